"""Telling names from run-together products such as `xy''` and `ax^2`."""

from itertools import pairwise

from riccati.formula.latex import GREEK
from riccati.reading.tokens import Expanded, Token

# fmt: off
FUNCTIONS = frozenset({
    "sqrt", "cbrt", "root", "surd", "exp", "log", "ln", "abs", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh",
    "tanh", "coth", "sech", "csch", "asin", "acos", "atan", "arcsin", "arccos", "arctan", "erf", "erfi", "ei",
    "uppergamma", "hyper", "meijerg", "integral", "crootof", "rootof", "diff", "derivative", "eq",
    "rational", "integer",
})
# fmt: on


def _is_word(name: str) -> bool:
    """Whether the name is kept whole whatever letters it holds."""
    return not (1 < len(name) <= 4 and name.isalpha()) or name in GREEK or name.lower() in FUNCTIONS


def split_products(tokens: list[Token], variable: str | None) -> list[Token]:
    """The tokens with run-together products split into letters.

    A name of two to four letters is split if it ends in the variable or the unknown function, in a text that
    has no `*`. With a `*` anywhere, `kx` is a name: only `xy`, and a product that carries primes, are split.
    """
    names = {str(token.value) for token in tokens if token.kind == "name"}
    if all(map(_is_word, names)):
        return tokens
    expanded = [token.value for token in tokens if isinstance(token.value, Expanded)]
    names |= {"x"} if expanded else set()
    primed = {str(a.value) for a, b in pairwise(tokens) if a.kind == "name" and b.kind == "prime"}
    function = None
    for token in tokens:
        if token.kind == "leibniz" and isinstance(token.value, tuple):
            function, variable = token.value[0] or function, variable or token.value[1]
    last = {name if _is_word(name) else name[-1] for name in primed}
    if len(last) == 1 and (len(primed) > 1 or last <= names or last == {"y"}):
        function = last.pop()
    if variable is None:
        lone = names & {"z", "t"} - {function}
        variable = lone.pop() if len(lone) == 1 and "x" not in names else "x"
    starred = any(token.kind == "*" for token in tokens) or any(f.starred for f in expanded)

    def pieces(name: str) -> list[str]:
        if _is_word(name) or name in (variable, function):
            return [name]
        if "D" in name[-2:-1] and not primed and function is None:
            return [*name[:-2], name[-2:]]
        joined = set(name) <= {variable, function} or (name in primed and name[-1] == function)
        return list(name) if joined or (not starred and name[-1] in (variable, function)) else [name]

    return [
        part
        for token in tokens
        for part in (
            [Token("name", piece, token.position + k) for k, piece in enumerate(pieces(str(token.value)))]
            if token.kind == "name"
            else [token]
        )
    ]
