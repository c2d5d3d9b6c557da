"""Bases that cover a real interval, in as few analytic pieces as their formulas allow."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, S

from kovacic.dsolver.analysis.cuts import Range, between
from kovacic.dsolver.analysis.zeros import is_before
from kovacic.dsolver.forms.tidy import size
from kovacic.dsolver.problem import Basis, Neighbourhood, Problem

Cost = Callable[[Basis], float]  # of fitting the conditions with a basis; infinite if that cannot be done
COMPARED = 3  # bases that cover the interval; a later one is not looked at, though it might be shorter
MOST_PIECES = 3  # on each side of the first; beyond them the formula is said to be local
CHEAP = 12  # a cost that ends the comparison


class Piece(NamedTuple):
    """A basis that is made for a centre, and is analytic on the range."""

    basis: Basis
    centre: Expr
    direction: Expr
    range: Range

    def end(self, direction: int) -> Expr:
        return self.range.high if direction > 0 else self.range.low

    def covers(self, interval: Range) -> bool:
        return not is_before(interval.low, self.range.low) and not is_before(self.range.high, interval.high)

    def place(self) -> Neighbourhood:
        return Neighbourhood(self.centre, self.range._replace(doubts=()), self.direction)


def pieces_at(problem: Problem, centre: Expr, interval: Range) -> Iterator[Piece]:
    direction = S(-1 if centre == interval.high else 1)
    for basis in problem.bases_at(Neighbourhood(centre, interval, direction)):
        yield Piece(basis, centre, direction, problem.line.range(basis, centre, interval))


def cheapest(pieces: Iterable[Piece], cost: Cost) -> Piece | None:
    costs: dict[Piece, float] = {}
    for piece in pieces:
        if (c := cost(piece.basis)) < float("inf"):
            costs[piece] = c
            if c <= CHEAP or len(costs) == COMPARED:
                break
    return min(costs, key=costs.__getitem__, default=None)


def _is_simple(point: Expr) -> bool:
    return bool(point.is_finite and size(point) < 6 and not point.has(sympy.CRootOf))


def _following(problem: Problem, piece: Piece, interval: Range, direction: int) -> Piece | None:
    """The piece that holds the end of another inside it, and reaches farthest."""
    end, target = piece.end(direction), interval.high if direction > 0 else interval.low
    before = between(*(piece.centre, end)[::direction])
    close = between(*((before + 15 * end) / 16, end)[::direction])
    best = None
    for centre in (*([end] if _is_simple(end) else []), close):
        for found in pieces_at(problem, centre, interval):
            farther = is_before(end if best is None else best.end(direction), found.end(direction), direction)
            best = found if farther and not found.range.doubts else best
            if best is not None and best.end(direction) == target:
                return best
        if best is not None:
            break
    return best


def _chain(problem: Problem, first: Piece, interval: Range, direction: int) -> list[Piece]:
    """The pieces from the first to an end of the interval; none if they do not get there."""
    chain, target = [first], interval.high if direction > 0 else interval.low
    while is_before(chain[-1].end(direction), target, direction):
        following = _following(problem, chain[-1], interval, direction) if len(chain) <= MOST_PIECES else None
        if following is None:
            return []
        chain.append(following)
    return chain[1:]


def covering(problem: Problem, centres: Sequence[Expr], interval: Range, cost: Cost, split: bool) -> list[Piece]:
    """One piece for the whole interval, made for one of the centres or for a point where others end.

    Else, if it may be `split`, the pieces that continue the widest one at the first centre. They need not get through.
    """
    seen: list[Piece] = []

    def whole(centre: Expr) -> Piece | None:
        def candidates() -> Iterator[Piece]:
            for piece in pieces_at(problem, centre, interval):
                seen.append(piece)
                if piece.covers(interval) and not piece.range.doubts:
                    yield piece

        return cheapest(candidates(), cost)

    if (found := next(filter(None, map(whole, centres)), None)) is not None:
        return [found]
    ends = (end for piece in list(seen) for end in piece.range[:2] if end not in interval[:2] and _is_simple(end))
    if split and (found := next(filter(None, map(whole, list(dict.fromkeys(ends))[:2])), None)) is not None:
        return [found]
    usable = [
        piece
        for piece in seen
        if piece.centre == seen[0].centre and not (piece.covers(interval) and cost(piece.basis) == float("inf"))
    ]
    if not usable:
        return []
    first = max(usable, key=lambda piece: (not piece.range.doubts, _width(piece.range)))
    if first.range.doubts or not split:
        return [first]
    return [*reversed(_chain(problem, first, interval, -1)), first, *_chain(problem, first, interval, 1)]


def _width(interval: Range) -> float:
    return float(sympy.atan(interval.high) - sympy.atan(interval.low))


def joint(problem: Problem, left: Piece, right: Piece) -> Expr:
    """A simple point of two neighbouring pieces, between their centres, where the Wronskian does not vanish."""
    low = right.range.low if is_before(left.centre, right.range.low) else left.centre
    high = left.range.high if is_before(left.range.high, right.centre) else right.centre
    avoided: list[Expr] = []
    while problem.own_line.is_singular(found := between(low, high, avoided)):
        avoided.append(found)
    return found
