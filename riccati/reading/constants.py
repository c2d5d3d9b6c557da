"""Which of the letters e, E, i, I and j are constants in a text. Each has one meaning throughout it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import pairwise

from riccati.formula.tree import IMAGINARY_UNIT, Formula
from riccati.reading.dialects import EULER, LATEX, Dialect
from riccati.reading.tokens import CLOSING, Token, kinds_of, partners, syntax_error

ALWAYS = {"%e": EULER, "%i": IMAGINARY_UNIT}  # Maxima's, and the upright letters of LaTeX
_LETTERS = frozenset("eEiIj")


def _exponent_names(tokens: list[Token], bases: Collection[str]) -> Iterator[str]:
    """The names in the exponents of some letters."""
    kinds, partner = [*kinds_of(tokens), "end", "end", "end"], partners(tokens)
    for at, token in enumerate(tokens):
        if token.kind == "name" and token.value in bases and kinds[at + 1] == "^":
            start = at + 2 + (kinds[at + 2] == "-")
            for inner in tokens[start : (partner.get(start, start) if kinds[start] in CLOSING else start) + 1]:
                yield from [str(inner.value)] if inner.kind == "name" else "x" * (inner.kind == "polynomial")


def _is_index(tokens: list[Token], letter: str) -> bool:
    """Whether a letter is used as no one uses the imaginary unit: in a square, in i(i + 1), or with a sign."""
    written = [token.value if token.kind == "name" else token.kind for token in tokens if token.kind != "*"]
    rests = (written[at + 1 : at + 3] for at, name in enumerate(written) if name == letter)
    return any(rest == ["(", letter] or rest[:1] in (["^"], [">"], ["<"], ["≥"], ["≤"]) for rest in rests)


def _by_use(tokens: list[Token], names: set[str], variable: str, dialect: Dialect) -> Iterator[tuple[str, Formula]]:
    """As in print: e with a name in its exponent, E with the variable there, and one of i and I."""
    if "e" in names and any(_exponent_names(tokens, "e")):
        yield "e", EULER
    if "E" in names and variable in _exponent_names(tokens, "E"):
        yield "E", EULER
    written = [token.value for token in tokens if token.kind != "*"]
    is_typeset = dialect is LATEX and "*" not in kinds_of(tokens)
    is_rigidity = "E" not in dialect.constants and ("E", "I") in pairwise(written)
    if "I" in names and not is_typeset and not is_rigidity:
        yield "I", IMAGINARY_UNIT
    elif "i" in names and not _is_index(tokens, "i"):
        yield "i", IMAGINARY_UNIT


def constants_in(
    tokens: list[Token], dialect: Dialect, functions: Collection[str], variable: str, source: str
) -> dict[str, Formula]:
    """The names that are constants, by the rules of the system that wrote the text, or else by their use."""
    names = {str(t.value) for t in tokens if t.kind == "name"} - {variable, *functions, *dialect.free}
    found = ALWAYS | {name: value for name, value in dialect.constants.items() if name in names}
    if names.isdisjoint(_LETTERS):
        return found
    found = dict(_by_use(tokens, names, variable, dialect)) | found
    doubtful = set(dialect.open) & set(found)
    if "j" in names - set(found) and "j" in _exponent_names(tokens, ("e", "%e")):
        doubtful.add("j")
    for token in tokens:
        if token.kind == "name" and token.value in doubtful:
            advice = f"write I, or Symbol('{token.value}')"
            raise syntax_error(source, token.position, f"this may be the imaginary unit or a name: {advice}")
    return found
