"""Names that would pass for parameters, but are signs that a text has been misread."""

import re

from riccati.reading.dialects import PLAIN, Dialect
from riccati.reading.letters import FUNCTIONS, is_letter, stem
from riccati.reading.tokens import STARTS_FACTOR, Token, kinds_of, syntax_error

# fmt: off
_PROSE = frozenset({
    "the", "of", "for", "if", "is", "in", "let", "find", "solve", "when", "equation", "plus", "minus", "times", "over",
    "equals", "prime", "squared", "double", "nan", "zoo",
})
# fmt: on
_NO_CONSTANTS = frozenset({"sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "ln", "sqrt"})
_SHORT_FUNCTIONS = frozenset({"sn", "cn", "dn", "sh", "ch", "th", "lg"})
_NEAR = 24  # tokens between the two differentials of a fraction


def _is_derivative(name: str, functions: list[str], variable: str) -> bool:
    """Whether a name is a derivative in another notation than the text's: y_x, y_tt, D2y or D_x."""
    for y in functions:
        index = name[len(y) + 1 :] if name.startswith(f"{y}_") else ""
        if re.fullmatch(rf"[xt]+|([a-z])\1|(?:{re.escape(variable)})+", index) or name in (f"D2{y}", f"D_{variable}"):
            return True
    return False


def _is_differential(tokens: list[Token], at: int, of: list[str]) -> bool:
    """Whether d and one of the names, together or apart, start at an index."""
    names = [str(token.value) for token in tokens[at : at + 8] if token.kind == "name"]
    return tokens[at].kind == "name" and any(f"d{name}" in (names[0], "".join(names[:2])) for name in of)


def _is_loose_quotient(tokens: list[Token], at: int, functions: list[str], variable: str) -> bool:
    """Whether dy stands here over dx within one term, though no derivative was recognised, as in dy/(x dx)."""
    divided = False
    for k in range(at + 1, min(at + _NEAR, len(tokens))):
        if tokens[k].kind in ("+", "-", "=", ","):
            break
        divided |= tokens[k].kind == "/"
        if divided and _is_differential(tokens, k, [variable]):
            return _is_differential(tokens, at, functions) or tokens[at].value == "d"
    return False


def _stands_before(tokens: list[Token], at: int, variable: str) -> bool:
    """Whether the variable follows a name, or its power, with nothing between."""
    after = at + 3 if kinds_of(tokens[at + 1 : at + 2]) == ["^"] else at + 1
    return any(token.value == variable for token in tokens[after : after + 1])


def _is_lost_power(token: Token, names: set[str], starred: bool, source: str) -> bool:
    """Whether a name such as x2 may be a power from a PDF: it has no sibling such as x1, and no printed subscript."""
    found = re.fullmatch("([A-Za-z]+)([2-9])", str(token.value))
    if not found or not is_letter(letter := found[1]) or re.match(r"\w+[₂-₉]", source[token.position :][:9]):
        return False
    indices = "[01]" if letter in names else f"[^{found[2]}]"  # x2 and x3 are powers of x, but g2 and g3 are names
    has_sibling = any(re.fullmatch(rf"{letter}_?(?=\d){indices}", name) for name in names)
    return not has_sibling and (letter in names or not starred)


def _doubt(tokens: list[Token], at: int, functions: list[str], variable: str, dialect: Dialect) -> str | None:
    """Why a name is no parameter, as far as it and its neighbours show."""
    name, following = str(tokens[at].value), tokens[at + 1].kind if at + 1 < len(tokens) else "end"
    is_title = not at and not dialect.code and following in STARTS_FACTOR - {"(", "["} and name.istitle()
    if (name.lower() in _PROSE and following not in ("*", "^", ")", "/")) or (is_title and _is_long(name)):
        return "this word is no formula"
    if is_title and name[0] == "D" and name != f"D{variable}" and all(token.kind == "name" for token in tokens):
        return "this word is no formula"
    if name in _NO_CONSTANTS and following not in ("^", *STARTS_FACTOR):
        return f"the function {name} has no argument"
    if name != stem(name) in _NO_CONSTANTS and following not in ("(", "["):
        return f"{name} may be a function: write its argument in brackets"
    if name in _SHORT_FUNCTIONS and name not in functions and _stands_before(tokens, at, variable):
        return f"{name} may be a function: write its arguments in brackets"
    if ("_" in name or name[0] == "D") and _is_derivative(name, functions, variable):
        return "this may be a derivative: write all derivatives in one way"
    if name[0] == "d" and _is_loose_quotient(tokens, at, functions, variable):
        return "this is no derivative: put its factors before the fraction"
    return None


def _is_long(name: str) -> bool:
    return len(name) > 3 and not is_letter(name) and name.lower() not in FUNCTIONS


def check_names(tokens: list[Token], functions: list[str], variable: str, dialect: Dialect, source: str) -> None:
    """Refuses a word of prose, a derivative in a second notation, a loose differential, and a flattened power."""
    kinds, names = set(kinds_of(tokens)), {variable, *(str(token.value) for token in tokens if token.kind == "name")}
    is_flat = dialect is PLAIN and "^" not in kinds and "^" not in source
    for at, token in enumerate(tokens):
        if token.kind != "name":
            continue
        if (doubt := _doubt(tokens, at, functions, variable, dialect)) is not None:
            raise syntax_error(source, token.position, doubt)
        if is_flat and token.value not in functions and _is_lost_power(token, names, "*" in source, source):
            raise syntax_error(source, token.position, "this may be a power: write ^, or _ for a subscript")
