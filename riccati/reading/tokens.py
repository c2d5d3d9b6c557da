"""Splitting typed or pasted text into tokens."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from flint import fmpq, fmpz

from riccati import limits
from riccati.errors import InputError
from riccati.formula.latex import GREEK
from riccati.numbers import from_decimal


@dataclass(slots=True)
class Token:
    """`kind` is "number", "name", "symbol" (a quoted name), "prime", "leibniz", "end", or the operator itself.

    An expanded polynomial in x that fills a bracket, as most of a long text does, is one token: a "polynomial".
    """

    kind: str
    value: object
    position: int


class Expanded(NamedTuple):
    """A polynomial's coefficients from the constant term up, and whether it has a product written with `*`."""

    coefficients: list[fmpz]
    starred: bool


# fmt: off
_LETTERS = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ϵ": "epsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "µ": "mu", "ν": "nu", "ξ": "xi", "π": "pi",
    "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "phi", "ϕ": "phi", "χ": "chi", "ψ": "psi",
    "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Σ": "Sigma", "Φ": "Phi",
    "Ψ": "Psi", "Ω": "Omega", "ℓ": "ell", "ħ": "hbar", "ℏ": "hbar", "ⅈ": "I", "ϑ": "vartheta", "℘": "wp",
}
_FRACTIONS = {"½": (1, 2), "⅓": (1, 3), "⅔": (2, 3), "¼": (1, 4), "¾": (3, 4), "⅕": (1, 5), "⅙": (1, 6), "⅛": (1, 8)}
# fmt: on
_OPERATORS = {"**": "^", "==": "="}
_PRIMES = {"'": 1, '"': 2, "‴": 3}
_ALIASES = {"%i": "I", "%pi": "pi", "Pi": "pi", "%e": "e"}
_SAME = str.maketrans("−–—‐·⋅×∗÷∕⁄’‘′´`ʹ″“”＝₀₁₂₃₄₅₆₇₈₉\u200b\ufeff", "----****///''''''\"\"\"=0123456789  ")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_LETTER = f"(?:{'|'.join(sorted(GREEK, key=len, reverse=True))}|[A-Za-z{''.join(_LETTERS)}])"
_ORDER = r"(?:\^|\*\*)?[0-9²³]"
_LEIBNIZ = (
    rf"|(?P<leibniz>(?P<open>\()?d(?P<above>{_ORDER})?\s?(?P<of>{_LETTER})?(?:\({_LETTER}\))?(?(open)\))\s*/\s*"
    rf"(?P<reopen>\()?d(?P<by>{_LETTER})(?P<below>{_ORDER})?(?(reopen)\))(?![0-9_]))"
)
_DIGITS = "[1-9][0-9]{0,998}"
_TERM = rf"(?:(?:{_DIGITS}\*)?x(?:(?:\^|\*\*)[1-9][0-9]{{0,2}})?|{_DIGITS})"
_MONOMIAL = re.compile(r"(?=.)([-+]?)([0-9]*)\*?(x?)[*^]*([0-9]*)")
_POLYNOMIAL = rf"(?P<polynomial>(?<=\()-?{_TERM}(?: ?[-+] ?{_TERM})++(?=\)))|"
_ZERO = fmpz(0)
_FIRST = (
    r"(?P<integer>[0-9]+(?![0-9.eE]))|(?P<operator>\*\*|==|@@|[-+*/^)\[\]{},=$√]|\((?!d))"
    r"|(?P<decimal>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
)
_LAST = (
    r"|(?P<quoted>(?:Symbol|Function)\((?P<quote>['\"])(?P<inside>\w+)(?P=quote)\))"
    rf"|(?P<name>%?[A-Za-z_][A-Za-z0-9_]*|[{''.join(_LETTERS)}](?:_?[0-9]+)?)"
    r"|(?P<noun>'(?=diff\())|(?P<prime>['\"‴]+)|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<other>\S))"
)
_LABEL = re.compile(r"\s*[A-Za-z]\w*\s*:=?")


def syntax_error(source: str, position: int, message: str) -> InputError:
    """An error that shows the text near a position, with a caret under the place."""
    start = max(0, position - 40)
    shown = "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in source[start : position + 30])
    lead = "..." if start else ""
    tail = "..." if position + 30 < len(source) else ""
    caret = " " * (len(lead) + position - start)
    return InputError(f"{message} at column {position + 1}:\n  {lead}{shown}{tail}\n  {caret}^")


def _name(written: str) -> str:
    return _LETTERS[written[0]] + written[1:] if written[0] in _LETTERS else _ALIASES.get(written, written)


def spelled(name: str) -> str:
    """A symbol's name in letters, digits and underscores, with Greek letters spelled out."""
    written = "".join(_LETTERS.get(letter, letter) for letter in name.translate(_SAME))
    return "".join(letter for letter in written.replace("'", "_prime") if letter.isalpha() or letter in "0123456789_")


def _leibniz(found: re.Match[str], source: str) -> tuple[str | None, str, int]:
    above, below = (int((found[part] or "1")[-1].translate(_RAISED)) for part in ("above", "below"))
    if above != below:
        raise syntax_error(source, found.start("leibniz"), "the orders above and below the bar differ")
    return found["of"] and _name(found["of"]), _name(found["by"]), above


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


@cache
def _pattern(leibniz: bool, polynomials: bool) -> re.Pattern[str]:
    """Leibniz's part is slow to compile, so it is there only for a text that may need it."""
    return re.compile(rf"\s*(?:{_POLYNOMIAL * polynomials}{_FIRST}{_LEIBNIZ * leibniz}{_LAST}")


def tokenise(source: str, limit: int | None = limits.TEXT_LENGTH) -> list[Token]:
    """The tokens of a text, less a leading label such as `ode :=` and a closing `;`, `:` or `$`."""
    if limit is not None:
        limits.check(len(source), limit, "the length of the text")
    plain = (source if source.isascii() and "`" not in source else source.translate(_SAME)).rstrip()
    plain = plain.rstrip(";:$").rstrip()
    label = _LABEL.match(plain) if ":" in plain else None
    matches = _pattern("d" in plain, True).finditer(plain, label.end() if label else 0)
    return [*_tokens(matches, source, plain, limit is None), Token("end", None, len(plain))]


def _tokens(matches: Iterator[re.Match[str]], source: str, plain: str, any_length: bool) -> list[Token]:
    tokens: list[Token] = []
    for found in matches:
        kind = found.lastgroup or ""
        written, position = found[kind], found.start(kind)
        if kind == "operator":
            tokens.append(Token(_OPERATORS.get(written, written), None, position))
        elif kind == "integer" and (len(written) < 1000 or any_length):
            tokens.append(Token("number", fmpq(int(written) if len(written) < 19 else fmpz(written)), position))
        elif kind == "name":
            tokens.append(Token("name", _name(written), position))
        elif kind == "polynomial" and (coefficients := _coefficients(written)):
            tokens.append(Token("polynomial", Expanded(coefficients, "*x" in written), position))
        elif kind == "polynomial":
            tokens += _tokens(_pattern(False, False).finditer(plain, position, found.end()), source, plain, any_length)
        elif kind in ("integer", "decimal"):
            tokens.append(Token("number", from_decimal(written), position))
        elif kind == "prime":
            tokens.append(Token("prime", sum(map(_PRIMES.__getitem__, written)), position))
        elif kind == "leibniz":
            tokens.append(Token("leibniz", _leibniz(found, source), position))
        elif kind == "quoted":
            tokens.append(Token("symbol", found["inside"], position))
        elif kind == "raised":
            tokens += [Token("^", None, position), Token("number", fmpq(fmpz(written.translate(_RAISED))), position)]
        elif written in ("(", "."):
            tokens.append(Token(written, None, position))
        elif written in _FRACTIONS and not plain[position - 1 : position].isdigit():
            tokens.append(Token("number", fmpq(*_FRACTIONS[written]), position))
        elif kind != "noun":
            raise syntax_error(source, position, f"unexpected character {written!a}")
    return tokens
