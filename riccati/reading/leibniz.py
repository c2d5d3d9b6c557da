"""Derivatives that are written as fractions, found among the tokens of any notation."""

import re
from typing import NamedTuple

from flint import fmpq

from riccati.reading.letters import is_letter
from riccati.reading.tokens import CLOSERS, CLOSING, Token, grouped, is_bracket, kinds_of, partners, syntax_error

_RUN_TOGETHER = re.compile(r"(?P<factor>[A-Za-z]{0,2}?)d(?P<order>[0-9]?)(?P<of>[A-Za-z]\w*|)")
_LONGEST_DENOMINATOR = 16
_LONGEST_HEAD = 8  # tokens in d^{2} y'' before a bracket


class _Above(NamedTuple):
    """A numerator `factor` dⁿ `operand`."""

    factor: list[Token]
    order: int
    operand: list[Token]


class _Below(NamedTuple):
    """A denominator d `variable`ⁿ, and the index after it."""

    variable: str
    order: int
    end: int


def _exponent(tokens: list[Token], at: int) -> tuple[int | None, int]:
    """The natural number in ^n or ^{n} at an index, if there is one, and the index after it."""
    kinds = kinds_of(tokens[at : at + 4])
    bracketed = len(kinds) == 4 and kinds[1] in CLOSING and kinds[3] in CLOSERS
    if kinds[:1] == ["^"] and kinds[1 + bracketed : 2 + bracketed] == ["number"]:
        n = tokens[at + 1 + bracketed].value
        if isinstance(n, fmpq) and n.q == 1 and 0 < n < 100:
            return int(n.p), at + 2 + 2 * bracketed
    return None, at


def _below(tokens: list[Token], at: int) -> _Below | None:
    """dx, dx² or dx2 from an index on, with brackets round any of its parts, as in (dx)² and d{x²}."""
    window = tokens[at : at + _LONGEST_DENOMINATOR]
    kinds = [*kinds_of(window), "end"]
    k = depth = next(k for k, kind in enumerate(kinds) if kind not in CLOSING)
    written = "d" if kinds[k] == "∂" else str(window[k].value) if kinds[k] == "name" else ""
    if written == "d":
        braced = kinds[k + 1] == "⟨"
        k, depth = k + 1 + braced, depth + braced
        written += str(window[k].value) if kinds[k] == "name" else ""
    if written[:1] != "d" or not written[1:2].isalpha() or not is_letter(written[1:]):
        return None
    order, k = _exponent(window, k + 1)
    for _ in range(depth):
        if kinds[k] not in CLOSERS:
            return None
        order, k = (order, k + 1) if order else _exponent(window, k + 1)
    return _Below(written[1:], order or 1, at + k)


def _above(tokens: list[Token], enclosed: bool) -> _Above | None:
    """d, dy, d²y, d2y, xdy, d y(x) or d(xy), filling the tokens. An `enclosed` numerator may have any product."""
    first, factor, order, operand = tokens[0], [], None, tokens[1:]
    if first.kind == "name" and first.value != "d":
        found = _RUN_TOGETHER.fullmatch(str(first.value))
        if found is None or (found["of"] and not is_letter(found["of"])):
            return None
        factor = [Token("name", letter, first.position) for letter in found["factor"]]
        order = int(found["order"]) if found["order"] else None
        operand = [Token("name", found["of"], first.position), *operand] if found["of"] else operand
    elif first.kind not in ("name", "∂"):
        return None
    if order is None:
        order, after = _exponent(operand, 0)
        operand = operand[after:]
    kinds = kinds_of(operand)
    rest = operand[1 + (kinds[1:2] == ["prime"]) :] if kinds[:1] == ["name"] else operand
    product = enclosed and kinds[:1] in (["name"], ["function"]) and not {"+", "-", "/", "*"} & set(kinds)
    return _Above(factor, order or 1, operand) if not rest or is_bracket(rest) or product else None


def _numerator(tokens: list[Token], bracket: int) -> tuple[int, _Above] | None:
    """The numerator that ends the tokens, with its index. Any bracket at their end opens at `bracket`."""
    for start in range(min(bracket, len(tokens)) - 1, max(bracket - _LONGEST_HEAD, 0) - 1, -1):
        in_line = tokens[-1].kind != "⟩" or kinds_of(tokens[start + 1 : start + 2]) == ["^"]
        if in_line and (above := _above(tokens[start:], False)):
            return start, above
    inside = tokens[bracket + 1 : -1]
    return (bracket, above) if inside and (above := _above(inside, True)) else None


def _derivative(above: _Above, variable: str, place: int) -> list[Token]:
    operand, kinds = above.operand, kinds_of(above.operand)
    if not operand:
        return [*above.factor, Token("d/dx", above.order, place, variable)]
    if kinds == ["name", "(", "name", ")"] and operand[2].value == variable:
        operand = operand[:1]
    inner = operand if len(operand) == 1 else grouped(operand, place)
    return [*above.factor, *inner, Token("prime", above.order, place, variable)]


def with_derivatives(tokens: list[Token], source: str) -> list[Token]:
    """The tokens with a `prime` or a `d/dx` for each quotient of differentials. One that is left over is refused."""
    found: list[Token] = []
    partner, moved, at = partners(tokens), dict[int, int](), 0
    while at < len(tokens):
        token = tokens[at]
        below = _below(tokens, at + 1) if token.kind == "/" and found else None
        bracket = moved.get(partner.get(at - 1, -1), len(found))
        if below is None or (numerator := _numerator(found, bracket)) is None:
            moved[at], at = len(found), at + 1
            found.append(token)
            continue
        (start, above), (variable, order, at) = numerator, below
        if order == 1 < above.order and variable.endswith(str(above.order)):
            variable, order = variable[:-1], above.order
        if order != above.order:
            raise syntax_error(source, found[start].position, "the orders above and below the bar differ")
        whole = start > 0 and found[start - 1].kind == "⟨" and kinds_of(tokens[at : at + 1]) == ["⟩"]
        found[start - whole :] = _derivative(above, variable, found[start].position)
        at += whole
    for token in found:
        if token.kind == "∂":
            raise syntax_error(source, token.position, "this differential is part of no derivative")
    return found
