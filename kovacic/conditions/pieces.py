"""The general solution near a point or along a path, in as few analytic pieces as its formulas allow."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain

import sympy
from sympy import Expr, S

from kovacic.conditions.constants import NOT_FINITE, hidden, vanishes
from kovacic.conditions.cuts import Segment, obstacles
from kovacic.conditions.germ import Germ, may_be_negative
from kovacic.conditions.series import Point, Unexpandable, value_at
from riccati.errors import InputError

Basis = tuple[Expr, ...]
DEEPEST = 14  # halvings of a segment


@dataclass(frozen=True)
class Problem:
    """A linear equation in x, by its solutions and the polynomial whose roots are its singular points.

    `charts` yields bases, of which some one is analytic at any ordinary point once it is rewritten there.
    `particular` gives for a basis the pairs (y, g) with Σ y ∫g a particular solution, and that sum in closed form.
    """

    x: sympy.Symbol
    singular: Expr
    charts: Callable[[], Iterator[Basis]]
    particular: Callable[[Basis], tuple[list[tuple[Expr, Expr]], Expr | None]] | None = None

    def point(self, at: Expr, direction: Expr = S.One) -> Point:
        infinite = at.has(S.Infinity, S.NegativeInfinity)
        return Point(self.x, at, sympy.sign(at) if infinite else direction, sympy.Dummy("s", positive=True))

    def is_singular(self, at: Expr) -> bool:
        return Segment(self.x, at, at, self.singular).is_singular(at)


@dataclass(frozen=True)
class Piece:
    """A basis and a particular solution that are analytic from `start` to `end`. `slope` is the latter's derivative."""

    start: Expr
    end: Expr
    basis: Basis
    particular: Expr = S.Zero
    slope: Expr = S.Zero


def is_plain_at(formula: Expr, x: sympy.Symbol, at: Expr) -> bool:
    """Whether no argument in the formula is at a pole or a branch point, nor about to cross its cut."""
    for obstacle in obstacles(formula, x):
        if (h := obstacle.argument) is None:
            continue
        c = value_at(h, x, at)
        if c.has(*NOT_FINITE) or vanishes(c):
            return False
        if obstacle.branches and c.is_number and may_be_negative(c) and h.has(sympy.I):
            return False
    return not hidden(value_at(formula, x, at), sympy.Integral).has(*NOT_FINITE)


def _completed(problem: Problem, basis: Basis, centre: Expr, segment: Segment) -> Piece:
    """The piece with its particular solution: in closed form if that is analytic here, else by integrals."""
    if problem.particular is None:
        return Piece(segment.start, segment.end, basis)
    x, (pairs, closed) = problem.x, problem.particular(basis)
    if closed is not None:
        found = list(obstacles(closed, x))
        if segment.start == segment.end:
            rough = problem.is_singular(centre) or not all(is_plain_at(g, x, centre) for _, g in pairs)
            analytic = all(o.argument is not None for o in found) and is_plain_at(closed, x, centre)
        else:
            rough, analytic = False, all(map(segment.is_clear_of, found))
        if rough or analytic:
            return Piece(segment.start, segment.end, basis, closed, closed.diff(x))
    t = sympy.Dummy("s")
    integrals = [(y, sympy.Integral(g.subs(x, t), (t, centre, x))) for y, g in pairs]
    total = sympy.Add(*(y * integral for y, integral in integrals))
    slope = sympy.Add(*(y.diff(x) * integral for y, integral in integrals)) if len(basis) > 1 else total.diff(x)
    return Piece(segment.start, segment.end, basis, total, slope)


def _germs(problem: Problem, point: Point) -> Iterator[Basis]:
    for chart in problem.charts():
        try:
            yield tuple(map(Germ(point, problem.is_singular(point.at)), chart))
        except Unexpandable:
            continue


def near(problem: Problem, at: Expr) -> Piece:
    """The piece round one point; at infinity, on the way there."""
    point = problem.point(at)
    if not point.is_finite:
        far = _beyond(problem, point)
        return along(problem, min(far, at), max(far, at), lambda _: True)[-1 if at > 0 else 0]
    basis = next(_germs(problem, point), None)
    if basis is None:
        raise InputError(f"the solutions have no expansion at {at}: put the conditions at another point")
    return _completed(problem, basis, at, Segment(problem.x, at, at, problem.singular))


def _critical(problem: Problem, segment: Segment) -> list[Expr]:
    formulas = (y for chart in problem.charts() for y in chart)
    found = {o.argument for y in formulas for o in obstacles(y, problem.x) if o.argument is not None}
    points = chain.from_iterable(segment.critical_points(h) or () for h in sympy.ordered(found))
    return sorted(set(points))


def _beyond(problem: Problem, point: Point) -> Expr:
    """A point past all the critical ones, towards an infinite point."""
    line = Segment(problem.x, -S.Infinity, S.Infinity, problem.singular)
    return point.direction * (sympy.floor(max([S.Zero, *(z * point.direction for z in _critical(problem, line))])) + 1)


def _is_single_valued(basis: Basis, point: Point) -> bool:
    try:
        return all(e.is_Integer and not k for y in basis for e, k in point.expansion(y, 1).stripped().terms)
    except Unexpandable:
        return False


def _candidates(problem: Problem, segment: Segment) -> Iterator[tuple[Basis, Expr]]:
    """The bases, each rewritten at some centre, that are analytic strictly inside the segment."""
    a, b, x = segment.start, segment.end, problem.x
    critical = _critical(problem, segment) if segment.is_real else []
    inner = [(z, S.One) for z in (*critical[:4], *([segment.middle(critical)] if segment.is_real else []))]
    forward = S.One if not segment.is_numeric or segment.is_real else sympy.sign(b - a)
    ends = [(z, d) for z, d in ((a, forward), (b, -forward)) if not z.is_infinite]
    ordinary = [end for end in ends if not problem.is_singular(end[0])]
    first = ordinary if len(ends) == 2 else inner[-1:]
    for centre, direction in dict.fromkeys([*first, *inner, *ends]):
        point = problem.point(centre, direction)
        for basis in _germs(problem, point):
            own = {
                h for y in basis for o in obstacles(y, x) if (h := o.argument) is not None and _is_linear_at(h, point)
            }
            if own and centre not in (a, b) and problem.is_singular(centre) and not _is_single_valued(basis, point):
                continue
            found = dict.fromkeys(o for y in basis for o in obstacles(y, x) if o.argument not in own)
            if all(map(segment.is_clear_of, found)):
                yield basis, centre


def _is_linear_at(h: Expr, point: Point) -> bool:
    return bool(sympy.expand(h - (point.x - point.at) / point.direction) == 0)


def along(problem: Problem, start: Expr, end: Expr, serves: Callable[[Piece], bool], depth: int = 0) -> list[Piece]:
    """Pieces that cover a segment, in order. `serves` says whether a piece has a limit at the conditions it meets."""
    segment = Segment(problem.x, start, end, problem.singular)
    for basis, centre in _candidates(problem, segment):
        if serves(piece := _completed(problem, basis, centre, segment)):
            return [piece]
    if not segment.is_real:
        raise InputError(f"no formula is known to hold all the way from {start} to {end}: give real numbers there")
    singular = segment.critical_points(problem.singular) or []
    if depth == (DEEPEST // 2 if singular else DEEPEST):
        where = f"the singular point {singular[0]} lies" if singular else "no formula is known to hold all the way"
        raise InputError(f"{where} between the conditions")
    middle = segment.middle(_critical(problem, segment))
    return [*along(problem, start, middle, serves, depth + 1), *along(problem, middle, end, serves, depth + 1)]
