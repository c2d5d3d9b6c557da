"""The tokens of plain text: as people type it, in Unicode, or in the language of another system."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from flint import fmpq, fmpz

from riccati.formula.latex import GREEK
from riccati.numbers import from_decimal
from riccati.reading.letters import LETTERS, SAME, SIGNS, is_letter
from riccati.reading.tokens import DOT, Token, syntax_error


class Expanded(NamedTuple):
    """A polynomial's coefficients from the constant term up, and whether it has a product written with `*`."""

    coefficients: list[fmpz]
    starred: bool


_FRACTIONS = {"½": (1, 2), "⅓": (1, 3), "⅔": (2, 3), "¼": (1, 4), "¾": (3, 4), "⅕": (1, 5), "⅙": (1, 6), "⅛": (1, 8)}
_OPERATORS = {"**": "^", "==": "=", ";": ",", "&&": ",", ".*": "*", "./": "/", ".^": "^", ">=": "≥", "<=": "≤"}
_DOTS = {"\u0307": 1, "\u0308": 2}
_ALIASES = {"%i": "%i", "%e": "%e", "%pi": "pi", "Pi": "pi"}
_ESCAPES = {"ImaginaryI": "I", "ExponentialE": "E", "CurlyPhi": "varphi", "CurlyEpsilon": "varepsilon", "Equal": "="}
_ESCAPES |= {"HBar": "hbar", "ScriptL": "ell", "Prime": "'", "Infinity": "oo"}
_VARIANTS = {"ε": "ϵ", "φ": "ϕ"}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_DIGITS = "[1-9][0-9]{0,998}"
_TERM = rf"(?:(?:{_DIGITS}\*)?x(?:(?:\^|\*\*)[1-9][0-9]{{0,2}})?|{_DIGITS})"
_MONOMIAL = re.compile(r"(?=.)([-+]?)([0-9]*)\*?(x?)[*^]*([0-9]*)")
_ZERO = fmpz(0)
_GREEK = "".join(LETTERS)
_POLYNOMIAL = rf"\(-?{_TERM}(?: ?[-+] ?{_TERM})++\)"
_OPERATOR = r"\*\*|[=<>]=|@@|&&|\.[*/^]|[-+*/^()\[\]{},=$√;:∂<>≤≥]"
_INTEGER = r"[0-9]{1,18}+(?![0-9.eE])"
_QUOTED = r"""(?:Symbol|Function)\((?:'\w+'|"\w+")\)"""
_SUBSCRIPT = (
    rf"(?<=[^-+*/^=,(\[{{\s])_(?:\{{[^{{}}]{{1,40}}\}}|\(\w{{1,9}}\)|[0-9]++|[A-Za-z][A-Za-z0-9]*+|[-+±{_GREEK}])"
)
_NAME = rf"%?[A-Za-z_](?:[A-Za-z0-9]++|__|_(?![{{(±{_GREEK}]))*+|[{_GREEK}][0-9]*+"
_DECIMAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]+)?"
_PRIMES = r"""(?!'diff\()['"‴⁗](?: *+['"‴⁗])*+"""
_RAISED_PRIMES = re.compile(r"\( *+\w++\^(?: *+')++\)(?=\[)|\^\{'++\}")
_RAISED_ORDER = re.compile(r"(?<=y)\^(?:\((?:iv|IV)\)|\{(?:iv|IV)\}|\{\((?:iv|IV)\)\})|⁽[¹²³⁴⁵⁶⁷⁸⁹]⁾")
_ESCAPE = re.compile(r"\\\[([A-Z][A-Za-z]+)\]")


def _coefficients(written: str) -> list[fmpz] | None:
    """Those of an expanded polynomial from the constant term up, or None unless its degrees fall from term to term."""
    found: list[fmpz] = []
    above = 1_000
    for sign, digits, x, exponent in _MONOMIAL.findall(written.replace(" ", "")):
        k = int(exponent) if exponent else len(x)
        if k >= above:
            return None
        if not found:
            found = [_ZERO] * (k + 1)
        found[k], above = fmpz(int(sign + (digits or "1"))), k
    return found


def _order(primes: str) -> int:
    return primes.count("'") + 2 * primes.count('"') + 3 * primes.count("‴") + 4 * primes.count("⁗")


@cache
def _pattern(polynomials: bool) -> re.Pattern[str]:
    """Its groups are the space before a token, and one for each kind of token."""
    kinds = _POLYNOMIAL if polynomials else "(?!)", _OPERATOR, _INTEGER, _QUOTED, _SUBSCRIPT, _NAME, _PRIMES
    return re.compile(rf"(\s*+)(?:({')|('.join(kinds)})|({_DECIMAL}|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|\S))")


def _escape(found: re.Match[str]) -> str:
    word = found[1]
    name = word.removeprefix("Capital") if word.startswith("Capital") else word.lower()
    if word not in _ESCAPES and name not in GREEK:
        raise syntax_error(found.string, found.start(), f"the escape {found[0]} is not known")
    return _ESCAPES.get(word, name).rjust(len(found[0]))


def _machine_number(found: re.Match[str]) -> str:
    return (found[1] + (f"e{found[2]}" if found[2] else "")).ljust(len(found[0]))


def _upright(found: re.Match[str]) -> str:
    return unicodedata.normalize("NFKC", found[0])


def _as_primes(found: re.Match[str]) -> str:
    """y^(iv) or y⁽⁴⁾, in as many characters."""
    fours, rest = divmod(4 if found[0][0] == "^" else int(found[0][1].translate(_RAISED)), 4)
    return ("⁗" * fours + ("", "'", '"', "‴")[rest]).ljust(len(found[0]))


def normalised(source: str) -> str:
    """A text of the same length, without look-alike characters and Mathematica's escapes and marks of precision."""
    text = _ESCAPE.sub(_escape, source) if "\\" in source else source
    if "`" in text or ("[" in text and "*^" in text):
        text = re.sub(r"(?<![\w.])([0-9]++\.?[0-9]*+)(?:`++[0-9.]*+)?(?:\*\^(-?[0-9]+))?", _machine_number, text)
    if ("{" in text or "[" in text) and "'" in text:
        text = _RAISED_PRIMES.sub(lambda found: re.sub("[()^{}]", " ", found[0]), text)
    if "^" in text or "⁽" in text:
        text = _RAISED_ORDER.sub(_as_primes, text)
    if text.isascii() and "`" not in text:
        return text
    return re.sub("[\U0001d434-\U0001d467\U0001d6fc-\U0001d714ℎ]", _upright, text).translate(SAME)


class _Lexer:
    def __init__(self, source: str, text: str, typed: bool) -> None:
        self.source, self.text, self.typed = source, text, typed
        self.tokens: list[Token] = []
        self.variants = set() if text.isascii() else {a for a, b in _VARIANTS.items() if a in text and b in text}
        self.taken = -1  # the place of a sign that went into a subscript

    def read(self, position: int, end: int, polynomials: bool) -> None:
        tokens, matches = self.tokens, _pattern(polynomials).findall(self.text, position, end)
        for space, polynomial, operator, integer, quoted, subscript, name, primes, other in matches:
            if space:
                position += len(space)
                if "\n" in space:
                    tokens.append(Token("break", None, position))
            if operator:
                if position != self.taken:
                    tokens.append(Token(_OPERATORS.get(operator, operator), None, position))
            elif integer:
                tokens.append(Token("number", fmpq(int(integer)), position))
            elif name:
                tokens.append(Token("name", name if name in ("x", "y") else self.name(name, position), position))
            elif polynomial:
                self.polynomial(polynomial, position)
            elif primes:
                tokens.append(Token("prime", _order(primes), position))
            elif quoted:
                tokens.append(Token("symbol", quoted.partition("(")[2][1:-2], position))
            elif subscript:
                self.subscript(subscript[1:].strip("{}()"), position)
            else:
                self.other(other, position)
            position += len(operator or integer or name or polynomial or primes or quoted or subscript or other)

    def polynomial(self, written: str, position: int) -> None:
        end = position + len(written)
        if coefficients := _coefficients(written[1:-1]):
            inside = Token("polynomial", Expanded(coefficients, "*x" in written), position + 1)
            self.tokens += Token("(", None, position), inside, Token(")", None, end - 1)
        else:
            self.read(position, end, False)

    def other(self, written: str, position: int) -> None:
        """A long or decimal number, a raised one, or one character."""
        if written[-1] in "0123456789" or (written[1:] and written[-1] == "."):
            whole = written.isdigit() and (len(written) < 1000 or not self.typed)
            value = fmpq(fmpz(written)) if whole else from_decimal(written)
            self.tokens.append(Token("number", value, position))
        elif written[-1] in "⁰¹²³⁴⁵⁶⁷⁸⁹":
            exponent = fmpq(fmpz(written.translate(_RAISED)))
            self.tokens += Token("^", None, position), Token("number", exponent, position)
        elif written != "'":  # which is that of Maxima's 'diff
            self.character(written, position)

    def name(self, written: str, position: int) -> str:
        if written[0] in LETTERS:
            return "var" * (written[0] in self.variants) + LETTERS[written[0]] + written[1:]
        if written[0] == "%" and written not in _ALIASES:
            raise syntax_error(self.source, position, f"the constant {written:.20} is not known")
        if not self.typed or "_" not in written:
            return _ALIASES.get(written, written)
        if written[0] == "_" and not written.lstrip("_")[:1].isalpha():
            raise syntax_error(self.source, position, "this subscript belongs to no letter")
        end = position + len(written)
        sign = self.text[end : end + 1]
        if written[-1] == "_" and sign in ("+", "-") and is_letter(written) and written != "lambda_":
            self.taken = end
            return written + SIGNS[sign]
        return written

    def subscript(self, written: str, position: int) -> None:
        """Joins a subscript to the name before it, across any primes or a power. On ∂ it names the variable."""
        index = "".join(SIGNS.get(c, LETTERS.get(c, c)) for c in written if not c.isspace())
        kinds = [token.kind for token in self.tokens[-3:]]
        back = 2 if kinds[-1:] == ["prime"] else 3 if kinds[-2:] == ["^", "number"] else 1
        base = self.tokens[-back] if len(kinds) >= back else None
        if base is None or base.kind not in ("name", "∂") or not re.fullmatch("[A-Za-z0-9_]+", index):
            raise syntax_error(self.source, position, "a subscript of letters, digits and signs on a name is due")
        if base.kind == "name":
            base.value = f"{base.value}_{index}"
        else:
            base.kind, (base.variable, base.value) = "d/dx", differentiation(index, self.source, position)

    def character(self, written: str, position: int) -> None:
        letter, dots = unicodedata.normalize("NFD", written)[:-1], unicodedata.normalize("NFD", written)[-1]
        if written == ".":
            self.tokens.append(Token(written, None, position))
        elif written in _FRACTIONS and not self.text[position - 1 : position].isdigit():
            self.tokens.append(Token("number", fmpq(*_FRACTIONS[written]), position))
        elif dots in _DOTS and letter.isascii():
            self.tokens += [Token("name", letter, position)] if letter else []
            self.tokens.append(Token("prime", _DOTS[dots], position, DOT))
        else:
            raise syntax_error(self.source, position, f"unexpected character {written!a}")


def differentiation(index: str, source: str, position: int) -> tuple[str, int]:
    """The variable and the order that the subscript of ∂ stands for."""
    if index in GREEK or (len(set(index)) == 1 and index.isalpha()):
        return (index, 1) if index in GREEK else (index[0], len(index))
    raise syntax_error(source, position, "the subscript of a derivative must name one variable")


def plain_tokens(source: str, text: str, typed: bool) -> list[Token]:
    """The tokens of `text`, which is the `normalised` source. The library's own formulas are not `typed`."""
    lexer = _Lexer(source, text, typed)
    lexer.read(0, len(text.rstrip()), True)
    return lexer.tokens
