"""LaTeX as it is copied from a paper or a forum, and Mathematica's escapes, turned into text for the parser."""

from __future__ import annotations

import re

from riccati import limits
from riccati.errors import InputError
from riccati.formula.latex import GREEK
from riccati.formula.special import CIRCULAR, HYPERBOLIC
from riccati.reading.tokens import syntax_error

_FUNCTIONS = (*CIRCULAR, *HYPERBOLIC, "exp", "log", "ln", "arctan", "arcsin")
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\s+|.", re.DOTALL)
_FRAME = re.compile(
    r"\\(?:begin|end)\{(?:equation|align|aligned|gather|displaymath|multline|split|eqnarray)\*?\}"
    r"|\\(?:label|tag)\*?\{[^{}]*\}|\\[][()]|\\\\|\\(?:left|right)\.|[$&~]"
)
_MATRIX = re.compile(r"\\begin\{([pb]?matrix)\}(.*?)\\end\{\1\}", re.DOTALL)
_SILENT = re.compile(r"\s+|\\(?:[,;:! ]|q?quad|left|right|[bB]igg?[lr]?|(?:display|text)style|nonumber|notag)")
_WORDS = {"cdot": "*", "times": "*", "{": "(", "}": ")", "lbrack": "(", "rbrack": ")", "prime": "'", "partial": " d "}
_WORDS |= {"wp": " wp", "varepsilon": " epsilon ", "varphi": " phi ", "vartheta": " theta ", "varrho": " rho "}
_FONTS = ("mathrm", "text", "operatorname", "mathit", "textrm", "rm")
_NAME = r"([A-Za-z]+(?:_\w+)?)"
_ABOVE = re.compile(rf"\s*d\s*(?:\^\(\s*(\d)\s*\))?\s*{_NAME}?\s*(?:\(\s*\w+\s*\))?\s*")
_BELOW = re.compile(rf"\s*d\s+{_NAME}\s*(?:\^\(\s*(\d)\s*\))?\s*")
_ESCAPES = {"ImaginaryI": "I", "ExponentialE": "E", "CurlyPhi": "phi", "CurlyEpsilon": "epsilon", "Equal": "="}
_ESCAPES |= {"HBar": "hbar", "ScriptL": "ell", "Prime": "'"}


def _escape(found: re.Match[str]) -> str:
    word = found[1]
    name = word.removeprefix("Capital") if word.startswith("Capital") else word.lower()
    if word not in _ESCAPES and name not in GREEK:
        raise syntax_error(found.string, found.start(), f"the escape {found[0]} is not known")
    return " " + _ESCAPES.get(word, name)


class _Translator:
    def __init__(self, source: str, variable: str | None) -> None:
        self._source, self._time = source, variable or "t"
        self._tokens = [found for found in _TOKEN.finditer(source) if not _SILENT.fullmatch(found[0])]
        self._at = self._depth = 0

    def _peek(self) -> str:
        return self._tokens[self._at][0] if self._at < len(self._tokens) else ""

    def _take(self, token: str) -> bool:
        taken = self._peek() == token
        self._at += taken
        return taken

    def _error(self, message: str, at: int) -> InputError:
        return syntax_error(self._source, self._tokens[min(at, len(self._tokens) - 1)].start(), message)

    def until(self, closing: str) -> str:
        start, parts = self._at - 1, []
        while self._peek() != closing:
            if not self._peek():
                raise self._error(f"this bracket or brace is never closed by '{closing}'", start)
            parts.append(self._item())
        self._at += 1
        return "".join(parts)

    def _argument(self) -> str:
        """A group in braces, or one token."""
        if self._take("{"):
            return self.until("}")
        if self._peek() in ("", "}"):
            raise self._error("an argument is missing", self._at)
        return self._item(alone=True)

    def _item(self, alone: bool = False) -> str:
        self._depth += 1
        limits.check(self._depth, limits.NESTING, "the depth of nesting")
        found = self._translated(alone)
        self._depth -= 1
        return found

    def _translated(self, alone: bool) -> str:
        token = self._peek()
        self._at += 1
        if token == "{":
            inside = self.until("}")
            return inside if re.fullmatch(r"\s*[A-Za-z]\w*\s*'*\s*", inside) else f"({inside})"
        if token == "}":
            raise self._error("this brace was never opened", self._at - 1)
        if token == "^":
            return self._raised()
        if token[0] == "\\" and token[1:] not in GREEK:
            return self._command(token[1:])
        if not token.lstrip("\\").isalpha():
            spaced = (
                token.isdigit()
                and self._at > 1
                and self._tokens[self._at - 2].end() < self._tokens[self._at - 1].start()
            )
            grouped = (
                self._at > 1
                and "\\" in self._source[self._tokens[self._at - 2].end() : self._tokens[self._at - 1].start()]
            )
            return " " + token if spaced and not grouped else token
        name = token.lstrip("\\")
        if not alone and self._take("_"):
            name += "_" + re.sub(r"\W", "", self._argument())
        return (
            f" {name}*"
            if name in ("gamma", "zeta", "Gamma") and self._peek() == "(" and not self._is_lone()
            else f" {name} "
        )

    def _is_lone(self) -> bool:
        return self._at + 2 < len(self._tokens) and self._tokens[self._at + 2][0] == ")"

    def _raised(self) -> str:
        inside = self._argument()
        return inside.replace(" ", "") if re.fullmatch(r"[\s']+", inside) else f"^({inside})"

    def _command(self, word: str) -> str:
        if word in _WORDS:
            return _WORDS[word]
        if word in ("frac", "dfrac", "tfrac", "cfrac"):
            top, bottom = self._argument(), self._argument()
            if (above := _ABOVE.fullmatch(top)) and (below := _BELOW.fullmatch(bottom)):
                return f" d^{above[1] or 1}{above[2] or ''}/d{below[1]}^{below[2] or 1} "
            return f"*(({top})/({bottom}))"
        if word == "sqrt":
            index = self.until("]") if self._take("[") else "2"
            return f" root({self._argument()}, {index})" if index != "2" else f" sqrt({self._argument()})"
        if word in ("dot", "ddot"):
            name = self._argument()
            self._at += 3 * (self._peek() == "(" and self._is_lone() and self._tokens[self._at + 1][0] == self._time)
            return f" diff({name}, {self._time}, {len(word) - 2})"
        if word in _FONTS:
            name = self._argument().replace(" ", "")
            return self._function(name) if name in _FUNCTIONS else " I " if name == "i" else f" {name} "
        if word in _FUNCTIONS:
            return self._function(word)
        raise self._error(f"the LaTeX command \\{word} has no meaning in a coefficient", self._at - 1)

    def _function(self, name: str) -> str:
        """As in print, sin² 2x cos x is sin(2x)² cos(x)."""
        exponent = self._raised() if self._take("^") else ""
        if "-" in exponent:
            raise self._error(f"a negative power of {name} may mean its inverse: write a fraction", self._at - 1)
        if closing := {"(": ")", "[": "]", "{": "}", "\\{": "\\}"}.get(self._peek()):
            self._at += 1
            return f" {name}({self.until(closing)}){exponent}"
        inside = ""
        while (
            (token := self._peek()).isalnum() or token[1:] in (*GREEK, "frac", "tfrac", "sqrt") or token in ("^", ".")
        ):
            # A letter after the variable's may be the unknown function.
            if re.search(r"\b(?:[xzt]|theta|phi)\b", inside) and token != "^":
                break
            inside += self._item()
        return f" {name}({inside}){exponent}"


def from_latex(source: str, variable: str | None) -> str:
    """The same formula in the parser's own notation. In LaTeX, letters side by side are a product."""
    text = re.sub(r"\\\[([A-Z][A-Za-z]+)\]", _escape, source)
    if "\\" in text or text.lstrip().startswith("$"):
        text = _MATRIX.sub(
            lambda m: "[[" + m[2].strip().removesuffix("\\\\").replace("\\\\", "],[").replace("&", ",") + "]]", text
        )
        text = _FRAME.sub(" ", text).rstrip().rstrip(".,;")
        text = _Translator(text, variable).until("")
        text = re.sub(r"(^|[-+*/^=,(\[])\s*\*", r"\1", text)
    # y^(2) is a derivative, unless the text writes its derivatives in another way.
    order = re.compile(r"\b([A-Za-z]+)\s*\^[({]\s*\(\s*(\d)\s*\)\s*[)}]")
    letters = {found[1] for found in order.finditer(text)} - {variable or "x"}
    primed = set(re.findall(r"([A-Za-z]+)\s*'", text))
    if len(letters) == 1 and primed <= letters and not re.search(r"D|diff|theta|θ|/\s*d", text):
        text = order.sub(lambda found: found[1] + "'" * int(found[2]) if found[1] in letters else found[0], text)
    return text
