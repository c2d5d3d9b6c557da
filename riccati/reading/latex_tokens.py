"""The tokens of LaTeX, as it is copied from a paper, a forum or Wikipedia.

Each command has a rule, or is refused. Letters side by side are a product. Accents, subscripts, primes and a power
attach to their base in any order. What only shapes the page is skipped, but for line breaks and wide spaces.
"""

from __future__ import annotations

import re

from flint import fmpq

from riccati import limits
from riccati.errors import InputError
from riccati.formula.latex import GREEK
from riccati.numbers import from_decimal
from riccati.reading.letters import ELEMENTARY, ELLIPTIC, LETTERS, SEPARATORS, SIGNS
from riccati.reading.plain_tokens import differentiation, plain_tokens
from riccati.reading.tokens import DOT, Token, grouped, is_bracket, kinds_of, syntax_error

_DISPLAYS = "equation|align|aligned|alignat|flalign|gather|gathered|displaymath|math|multline|split|eqnarray|d?cases"
_SKIPPED = (
    r"\s+|[$~]|(?<![0-9])%[^\n]*(?=\n)|</?math[^<>]{0,40}>|\\[][(),;:!> ]|\\(?:left|right)\s*\."
    r"|\\(?:left|right|middle|[bB]igg?[lrm]?|(?:display|text|script)style|nonumber|notag|thinspace|boxed)(?![A-Za-z])"
    r"|\\(?:label|tag|hspace|vspace|[hv]?phantom|color)\*?\s*\{[^{}]*\}|\\eqno.*"
    rf"|\\(?:begin|end)\{{(?:{_DISPLAYS})\*?\}}(?:(?<=at\}})\{{[0-9]\}})?"
    r"|\\begin\{array\}\{[lcr ]*\}|\\end\{array\}"
)
_BREAK = r"\\\\\*?(?:\[\s*-?[0-9.]+\s*(?:pt|mm|cm|em|ex|in)\s*\])?|\\(?:q?quad|cr|newline)(?![A-Za-z])"
_PIECE = re.compile(
    rf"(?P<skipped>{_SKIPPED})|(?P<break>{_BREAK})|\\(?:begin|end)\{{[A-Za-z*]+\}}|\\[A-Za-z]+|\\.|.", re.DOTALL
)
_LONG_WORDS = sorted({*ELEMENTARY, *(g for g in GREEK if len(g) > 2), "diff"} - {"abs", "tg", "ctg"}, key=len)[::-1]
_WORD = re.compile("|".join(word for word in _LONG_WORDS if word[:2] not in ("ac", "as", "at")))
_SYMBOLS = {"cdot": "*", "times": "*", "ast": "*", "div": "/", "{": "{", "}": "}", "lbrace": "{", "rbrace": "}"}
_SYMBOLS |= {"lbrack": "[", "rbrack": "]", "lparen": "(", "rparen": ")", "dd": "∂", "ud": "∂", "rmd": "∂"}
_SYMBOLS |= {"gt": ">", "lt": "<", "ge": "≥", "geq": "≥", "le": "≤", "leq": "≤"}
_NAMES = {"infty": "oo", "hslash": "hbar", "imath": "%i"}
_IN_SUBSCRIPTS = {"infty": "inf", "pm": "pm", "ast": "star", "star": "star", "max": "max", "min": "min"}
_IN_SUBSCRIPTS |= {"perp": "perp", "parallel": "parallel", "prime": "prime"}
_UPRIGHT = frozenset({"mathrm", "text", "textrm", "mbox", "operatorname", "mathit", "textit", "textnormal", "mathop"})
_UPRIGHT_CONSTANTS = {"i": "%i", "I": "%i", "e": "%e"}
_ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "widehat": "hat", "tilde": "tilde", "widetilde": "tilde"}
_ACCENTS |= {"mathcal": "cal", "mathscr": "scr", "mathfrak": "frak", "mathsf": "sf", "check": "check"}
_DOTS = {"dot": 1, "ddot": 2, "dddot": 3, "ddddot": 4}
_SHORT_HYPERBOLIC = {"sh": "sinh", "ch": "cosh", "th": "tanh", "cth": "coth"}
_NUMBER = re.compile(r"[0-9]+(?:\\,[0-9]{3}(?![0-9]))*(?:\.[0-9]+)?|\.[0-9]+")
_BEFORE_INDEX = re.compile(r"(?:(?<![\\A-Za-z^_])[A-Za-z]|_[0-9])$")
_PROSE = re.compile(rf"(?:{'|'.join(SEPARATORS)}|for|the|sn|[A-Za-z][a-z]{{5,}})(?![A-Za-z])")
_BRACED = re.compile(r"\s*(?:\{([A-Za-z ,;.~]+)\}|([A-Za-z]))")
_SWITCHED = re.compile(r"\s*(?:\{([A-Za-z]+)\}|([A-Za-z]+))")
_MATRICES = ("\\begin{matrix}", "\\begin{pmatrix}", "\\begin{bmatrix}")


class _LatexLexer:
    def __init__(self, source: str, text: str) -> None:
        self.source, self.text = source, text
        found = [m for m in _PIECE.finditer(text) if m.lastgroup != "skipped"]
        self.pieces = ["\\\\" if m.lastgroup and m[0][1] in "\\c" else "\n" if m.lastgroup else m[0] for m in found]
        self.pieces += ["", ""]
        self.places = [m.start() for m in found] + [len(text)] * 2
        self.commands = set(self.pieces)
        self.at = self.depth = 0

    def error(self, message: str, at: int | None = None) -> InputError:
        return syntax_error(self.source, self.places[self.at if at is None else at], message)

    def take(self, piece: str) -> bool:
        taken = self.pieces[self.at] == piece
        self.at += taken
        return taken

    def until(self, *ends: str) -> list[Token]:
        """The tokens before one of the ends, which is not taken."""
        start, tokens = self.at, list[Token]()
        while (piece := self.pieces[self.at]) not in ends:
            if not piece:
                raise self.error(f"this bracket or brace is never closed by '{ends[0]}'", start - 1)
            if self.take("\\over"):
                place = self.places[self.at - 1]
                self.deeper(1)
                tokens = _fraction(tokens, self.until(*ends), place)
                self.deeper(-1)
            elif not self.take("&"):
                if piece.endswith("frac") and tokens and tokens[-1].kind == "number" and self.is_mixed_number():
                    raise self.error("this may be a mixed number or a product: write + or \\cdot")
                tokens += self.item()
        return tokens

    def is_mixed_number(self) -> bool:
        return (
            re.match(r"\\[dt]?frac(\{[0-9]+\}|[0-9]){2}", self.text[self.places[self.at] : self.places[self.at] + 40])
            is not None
        )

    def enclosed(self, closing: str) -> list[Token]:
        tokens = self.until(closing)
        self.at += 1
        return tokens

    def deeper(self, levels: int) -> None:
        self.depth += levels
        limits.check(self.depth, limits.NESTING, "the depth of nesting")

    def argument(self) -> list[Token]:
        """A group in braces, or one character or command."""
        if self.pieces[self.at] in ("", "}"):
            raise self.error("an argument is missing")
        self.deeper(1)
        tokens = self.enclosed("}") if self.take("{") else self.base(alone=True)
        self.deeper(-1)
        return tokens

    def item(self) -> list[Token]:
        """A base with its scripts: the subscript goes into the name, and the primes before the power."""
        self.deeper(1)
        tokens, primes, power = self.base(), list[Token](), list[Token]()
        while (piece := self.pieces[self.at]) in ("_", "^", "'", '"', "\\prime"):
            place = self.places[self.at]
            self.at += 1
            if piece == "_":
                self.attach(tokens, self.subscript(), self.at - 1)
            elif piece != "^":
                primes.append(Token("prime", 1 + (piece == '"'), place))
            else:
                raised = self.argument()
                while raised and raised[0].kind == "prime":
                    primes.append(raised.pop(0))
                if raised and power:
                    raise self.error("a second superscript needs braces", self.at - 1)
                power = [Token("^", None, place), *grouped(raised, place)] if raised else power
        self.deeper(-1)
        order = sum(prime.value for prime in primes if isinstance(prime.value, int))
        return tokens + [Token("prime", order, prime.position) for prime in primes[:1]] + power

    def subscript(self) -> str:
        start, depth, index = self.at, 0, ""
        while depth or self.at == start or self.pieces[self.at - 1][1:] in _UPRIGHT:
            piece = self.pieces[self.at]
            word = piece[1:] if piece[:1] == "\\" else LETTERS.get(piece, piece)
            if piece in ("{", "}") and (depth or piece == "{"):
                depth += 1 if piece == "{" else -1
            elif word in SIGNS or word in _IN_SUBSCRIPTS or piece == "_":
                index += SIGNS.get(word) or _IN_SUBSCRIPTS.get(word, "_")
            elif word.removeprefix("var") in GREEK or (piece.isalnum() and piece.isascii()):
                index += word
            elif word not in _UPRIGHT and word != "rm":
                raise self.error("a subscript may hold letters, digits and signs")
            self.at += 1
        return index

    def attach(self, tokens: list[Token], index: str, at: int) -> None:
        kinds = kinds_of(tokens)
        if index and kinds == ["∂"]:
            base = tokens[0]
            base.kind, (base.variable, base.value) = "d/dx", differentiation(index, self.source, self.places[at])
        elif index and kinds[:1] == ["name"] and set(kinds[1:]) <= {"prime"}:
            tokens[0].value = f"{tokens[0].value}_{index}"
        else:
            raise self.error("this subscript belongs to no letter", at)

    def base(self, alone: bool = False) -> list[Token]:
        piece, place = self.pieces[self.at], self.places[self.at]
        if piece.isascii() and piece.isalnum():
            return [self.number(alone) if piece.isdigit() else self.letter(alone)]
        if piece == "." and self.pieces[self.at + 1].isdigit() and not self.text[place - 1 : place].isalpha():
            return [self.number(alone)]
        self.at += 1
        if piece == "{":
            return _group(self.enclosed("}"), place)
        if piece in ("\\\\", "\n"):
            return [Token("break", None, place)]
        if piece in ("}", "^", "_"):
            raise self.error("this brace was never opened" if piece == "}" else "a base is missing", self.at - 1)
        if piece in _MATRICES:
            return self.matrix(piece.replace("begin", "end"), place)
        if piece[0] == "\\":
            return self.command(piece[1:], place)
        if piece == "=":
            self.take("=")
        try:
            tokens = plain_tokens(piece, piece, True)
        except InputError:
            raise self.error(f"unexpected character {piece!a}", self.at - 1) from None
        return [Token(token.kind, token.value, place, token.variable) for token in tokens]

    def skip_to(self, end: int) -> None:
        while self.places[self.at] < end:
            self.at += 1

    def number(self, alone: bool) -> Token:
        place = self.places[self.at]
        found = _NUMBER.match(self.text, place, place + 1 if alone else len(self.text))
        if found is None:
            raise self.error("a number is due")
        if not alone and _BEFORE_INDEX.search(self.text, max(place - 3, 0), place):
            raise self.error("this may be a factor or an index: write braces or \\cdot")
        self.skip_to(found.end())
        return Token("number", from_decimal(re.sub(r"[^0-9.]", "", found[0])), place)

    def letter(self, alone: bool) -> Token:
        """A letter; or a word, if the letters spell a function or a Greek letter whose backslash was left out."""
        place = self.places[self.at]
        if not alone and (word := _WORD.match(self.text, place)):
            self.skip_to(word.end())
            return Token("function" if word[0] in ELEMENTARY else "name", word[0], place)
        if not alone and not self.text[place - 1 : place].isalpha() and (word := _PROSE.match(self.text, place)):
            if word[0] not in SEPARATORS:
                raise self.error("this word is no formula")
            self.skip_to(word.end())
            return Token(",", None, place)
        self.at += 1
        return Token("name", self.pieces[self.at - 1], place)

    def matrix(self, end: str, place: int) -> list[Token]:
        rows: list[list[Token]] = [[]]
        while not self.take(end):
            rows[-1] += self.until(end, "&", "\\\\")
            if self.take("&"):
                rows[-1].append(Token(",", None, place))
            elif self.take("\\\\"):
                rows.append([])
        listed = [token for row in rows if row for token in (Token(",", None, place), *grouped(row, place, "["))]
        return grouped(listed[1:], place, "[")

    def command(self, word: str, place: int) -> list[Token]:
        at = self.at - 1
        if word.removeprefix("var") in GREEK:
            letter = word.removeprefix("var")
            return [Token("name", word if letter == "pi" or f"\\{letter}" in self.commands else letter, place)]
        if word in _NAMES:
            return [Token("name", _NAMES[word], place)]
        if word in _SYMBOLS or word == "partial":
            return [Token(_SYMBOLS.get(word, "∂"), None, place)]
        if word == "prime":
            return [Token("prime", 1, place)]
        if word in ("frac", "dfrac", "tfrac", "cfrac", "nicefrac"):
            return _fraction(self.argument(), self.argument(), place)
        if word == "sqrt":
            index = self.enclosed("]") if self.take("[") else [Token("number", fmpq(2), place)]
            inverse = _fraction([Token("number", fmpq(1), place)], index, place)
            return grouped([*grouped(self.argument(), place), Token("^", None, place), *inverse], place)
        if word in _DOTS:
            return [*_group(self.argument(), place), Token("prime", _DOTS[word], place, DOT)]
        if word in ("dv", "odv", "pdv"):
            return self.derivative(place)
        if word in _ACCENTS:
            tokens = self.argument()
            self.attach(tokens, _ACCENTS[word], at)
            return tokens
        if word in _UPRIGHT or word == "rm":
            return self.upright(word, place)
        if word in ELEMENTARY or word in ELLIPTIC or word in _SHORT_HYPERBOLIC:
            return [Token("function", _SHORT_HYPERBOLIC.get(word, word), place)]
        raise self.error(f"the LaTeX command \\{word} has no meaning in a coefficient", at)

    def derivative(self, place: int) -> list[Token]:
        """\\dv[n]{y}{x} and the operator \\dv[n]{x}, as fractions."""
        order = [Token("^", None, place), *self.enclosed("]")] if self.take("[") else []
        first = self.argument()
        above, below = (first, self.argument()) if self.pieces[self.at] == "{" else ([], first)
        d = Token("∂", None, place)
        return _fraction([d, *order, *above], [d, *below, *order], place)

    def upright(self, font: str, place: int) -> list[Token]:
        """A word in an upright font: a differential, a constant, a function, a name, or one that parts equations."""
        at = self.at - 1
        found = (_SWITCHED if font == "rm" else _BRACED).match(self.text, place + len(font) + 1)
        if found is None:
            return _group(self.argument(), place)
        self.skip_to(found.end())
        word = " ".join((found[1] or found[2]).replace("~", " ").strip(" ,;").split())
        if word in (*SEPARATORS, "", "."):
            return [Token("," if word in SEPARATORS else "break", None, place)]
        if not word.isalpha() or word in ("for", "if", "in", "on", "at", "or", "when", "as"):
            raise self.error("this text is no formula", at)
        if word in ELEMENTARY or word in ELLIPTIC or (font == "operatorname" and word != "d"):
            return [Token("function", _SHORT_HYPERBOLIC.get(word, word), place)]
        if word[0] == "d" and len(word) <= 2:
            return [Token("∂", None, place), *(Token("name", letter, place) for letter in word[1:])]
        return [Token("name" if len(word) == 1 else "symbol", _UPRIGHT_CONSTANTS.get(word, word), place)]


def _fraction(top: list[Token], bottom: list[Token], place: int) -> list[Token]:
    return grouped([*grouped(top, place), Token("/", None, place), *grouped(bottom, place)], place)


def _group(tokens: list[Token], place: int) -> list[Token]:
    """What braces hold. They group a formula, but do nothing to a letter, a bracket, or whole equations."""
    kinds = kinds_of(tokens)
    if set(kinds[1:]) <= {"prime"} or is_bracket(tokens) or "=" in kinds or kinds[-1] in ("+", "-"):
        return tokens
    return tokens if kinds[0] in ("∂", "function") and kinds[1] == "^" else grouped(tokens, place)


def latex_tokens(source: str, text: str) -> list[Token]:
    """The tokens of `text`, which is the `normalised` source."""
    return _LatexLexer(source, text).until("")
