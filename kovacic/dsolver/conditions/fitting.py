"""Conditions as linear equations for the constants, and the solution that they leave on each piece.

At a singular point a condition also says that the solution has a limit, so every term of its expansion that has none
must be absent.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import Expr, S

from kovacic.dsolver.analysis.connection import ConnectionTerm, connection
from kovacic.dsolver.analysis.constants import check_size, determinant, is_finite, solved, vanishes
from kovacic.dsolver.analysis.cuts import Range, between, is_plain_at
from kovacic.dsolver.analysis.growth import UNIT, large_terms, leading_term, splittings
from kovacic.dsolver.analysis.series import Unexpandable, value_at
from kovacic.dsolver.analysis.zeros import is_before
from kovacic.dsolver.charts import single_series
from kovacic.dsolver.conditions.pieces import Piece, cheapest, covering, joint, pieces_at
from kovacic.dsolver.errors import Rejected, SignNeededError
from kovacic.dsolver.forms.recurrences import with_plain_constants
from kovacic.dsolver.forms.tidy import shortest, size, tidy_constant
from kovacic.dsolver.particular import Particular, particular
from kovacic.dsolver.problem import Basis, Problem
from kovacic.dsolver.wronskians import wronskian
from riccati.errors import InputError
from riccati.formula.special import JACOBI, WEIERSTRASS

Row = list[Expr]  # the coefficients of the constants, and last the term without them
NO_SOLUTION = "no solution meets these conditions"
_PENALTIES = {sympy.I: 100, sympy.Integral: 1000}  # in the choice of a basis, as numbers of operations
LONG = 60  # operations in a formula for a whole interval, beyond which a local one may be preferred
MOST_CROSSED = 8  # singular points between the conditions; with more the problem is refused


class Condition(NamedTuple):
    """Σ weights[k] · y^(k) + offset has this value at the point."""

    weights: tuple[Expr, ...]
    offset: Expr
    at: Expr
    value: Expr

    @staticmethod
    def on_derivative(order: int, at: Expr, value: Expr, offset: Expr = S.Zero) -> Condition:
        return Condition((*[S.Zero] * order, S.One), offset, at, value)


class Fit(NamedTuple):
    """A solution by its formulas, from left to right, and the `joints` between them.

    It is known to hold on `range`, and was sought on `interval`.
    """

    formulas: list[Expr]
    joints: list[Expr]
    range: Range
    interval: Range


def has_value(formula: Expr, x: sympy.Symbol, at: Expr) -> bool:
    """Whether the formula can be evaluated at the point as it stands."""
    outside = formula.replace(lambda node: isinstance(node, sympy.Integral), lambda _: sympy.Dummy())
    bases = (node.base for node in outside.atoms(sympy.Pow) if node.has(x) and not node.exp.is_positive)
    return is_finite(value_at(formula, x, at)) and not any(vanishes(value_at(h, x, at)) for h in bases)


def limit_at(problem: Problem, formula: Expr, at: Expr) -> Expr:
    """The value of a formula that is analytic at a point, though it may be written as 0/0."""
    return _short(_limit_rows(problem, [formula], at, S.One)[0][0])


def _limit_rows(problem: Problem, formulas: Sequence[Expr], at: Expr, direction: Expr) -> list[Row]:
    """The limits of the formulas at a point, and then the combinations that must vanish for a sum to have one."""
    x, is_ordinary = problem.x, not problem.line.is_singular(at)

    def is_plain(f: Expr) -> bool:
        return at.is_finite is not False and (
            is_plain_at(f, x, at) or (is_ordinary and f.has(sympy.Integral) and has_value(f, x, at))
        )

    formulas = [value_at(f, x, at) if is_plain(f) else f for f in formulas]
    try:
        point, parts = splittings(formulas, problem.point(at, direction))
        return list(large_terms(parts, point).values())
    except Unexpandable:
        if at.is_infinite or not all(has_value(f, x, at) for f in formulas):
            raise
        return [[value_at(f, x, at) for f in formulas]]


def _rows(problem: Problem, solution: Particular, condition: Condition, direction: Expr) -> list[Row]:
    x, weights = problem.x, list(enumerate(condition.weights))
    formulas = [sympy.Add(*(c * y.diff(x, k) for k, c in weights if c != 0)) for y in solution.basis]
    rest = sympy.Add(*(c * solution.derivative(k) for k, c in weights if c != 0), condition.offset)
    first, *others = _limit_rows(problem, [*formulas, rest], condition.at, direction)
    return [[*first[:-1], first[-1] - condition.value], *others]


def _in_next_basis(y: Expr, basis: Basis, x: sympy.Symbol, at: Expr) -> list[Expr] | None:
    """The coefficients of a solution where they have a short form: by Gauss's formulas, or if it is in the basis."""
    if y in basis:
        return [S(int(y == other)) for other in basis]
    old, *new = (ConnectionTerm.of(f.subs(x, at)) for f in (y, *basis))
    return None if old is None or None in new else connection(old, list(filter(None, new)))


def _jet_rows(problem: Problem, solution: Particular, at: Expr) -> list[Row]:
    conditions = (Condition.on_derivative(k, at, S.Zero) for k in range(len(solution.basis)))
    return [_rows(problem, solution, condition, S.One)[0] for condition in conditions]


def _by_jet(problem: Problem, basis: Basis, rows: Sequence[Row], jet: Sequence[Expr], at: Expr) -> list[Expr]:
    """The weights of the combination with a jet at an ordinary point, by Cramer's rule and Abel's formula."""
    x, square = problem.x, [row[:-1] for row in rows]
    below = determinant(square)
    if below.has(sympy.hyper, sympy.meijerg) and has_value(
        whole := wronskian(problem, basis, problem.beside(at, S.One)), x, at
    ):
        below = shortest(below, value_at(whole, x, at))
    replaced = ([[*row[:k], c, *row[k + 1 :]] for row, c in zip(square, jet)] for k in range(len(jet)))
    return [determinant(m) / below for m in replaced]


def _continued(problem: Problem, old: Particular, weights: Sequence[Expr], new: Particular, at: Expr) -> list[Expr]:
    """The weights in the next piece's basis that carry a solution on."""
    before, after = _jet_rows(problem, old, at), _jet_rows(problem, new, at)
    columns = [
        _in_next_basis(y, new.basis, problem.x, at)
        or _by_jet(problem, new.basis, after, [row[k] for row in before], at)
        for k, y in enumerate(old.basis)
    ]
    gap = [row[-1] - other[-1] for row, other in zip(before, after)]
    columns.append(_by_jet(problem, new.basis, after, gap, at) if any(gap) else gap)
    return [sympy.Add(*(c * w for c, w in zip(row, [*weights, 1]))) for row in zip(*columns)]


def _crossed(problem: Problem, low: Expr, high: Expr) -> list[Expr]:
    """The singular points of the homogeneous equation strictly inside a real interval."""
    found = [low if low.is_finite else problem.line.interval(low).high]
    while is_before(following := problem.line.next_singular(found[-1], 1), high):
        found.append(following)
        if len(found) > MOST_CROSSED:
            raise InputError(f"the singular point {found[1]} lies between the conditions")
    inside = [z for z in found if is_before(low, z) and is_before(z, high)]
    for z in inside:
        if not problem.own_line.is_singular(z) and _diverges(problem, z):
            raise InputError(f"the singular point {z} lies between the conditions")
    return list(filter(problem.own_line.is_singular, inside))


def _diverges(problem: Problem, at: Expr) -> bool:
    """True only if the source is not integrable at a point."""
    with suppress(Unexpandable, SignNeededError):
        point, (parts,) = splittings([problem.source * (problem.x - at)], problem.point(at))
        return not leading_term(parts, point)[0].is_smaller(UNIT)
    return False


def _is_single_valued(problem: Problem, basis: Basis, at: Expr) -> bool:
    with suppress(Unexpandable, SignNeededError):
        return all(e.is_Integer and not k for y in basis for e, k in problem.point(at).expansion(y, 1).stripped().terms)
    return False


class Fitting:
    """The pieces for some conditions, and on each the general solution in the constants of the first condition's.

    If it is `local`, there is one piece: the cheapest at the first point, however far it reaches.
    """

    def __init__(self, problem: Problem, conditions: Sequence[Condition], local: bool = False) -> None:
        self.problem, self.conditions = problem, conditions
        chart = sympy.Tuple(*next(problem.charts(), ()))
        if chart.has(sympy.Integral) and chart.has(*map(sympy.Function, (*JACOBI, *WEIERSTRASS))):
            raise InputError("conditions cannot be fitted to integrals of elliptic functions: leave them out")
        points = list(dict.fromkeys(condition.at for condition in conditions))
        self._is_real = all(z.is_comparable for z in points)
        self.points = sorted(points, key=float) if self._is_real else points
        self.interval = self._interval()
        nearest = local and cheapest(pieces_at(problem, self.points[0], self.interval), self._cost)
        self.pieces = [nearest] if nearest else self._pieces()
        self.joints = [joint(problem, left, right) for left, right in pairwise(self.pieces)]
        self.solutions = [particular(problem, piece.basis, piece.place()) for piece in self.pieces]

    def _interval(self) -> Range:
        """Between the conditions; or round one point, as far as the singular points; or to the real side of one."""
        line, first = self.problem.line, self.points[0]
        if self.points[1:] and self._is_real:
            return Range(first, self.points[-1])
        if self.points[1:]:
            first = next((z for z in self.points if z.is_comparable), first)
        whole = line.interval(first)
        if not (first.is_comparable and first.is_finite and line.is_singular(first)):
            return whole
        right, left = (self.problem.real_parts(self.problem.beside(first, S(side))) for side in (1, -1))
        return whole._replace(high=first) if left and not right else whole._replace(low=first)

    def direction(self, at: Expr) -> Expr:
        """The side from which a condition is approached."""
        return S(-1 if at == self.interval.high else 1)

    def _cost(self, basis: Basis) -> float:
        if not (self.points[1:] or self.problem.plain) and self.problem.line.is_on_cut(basis, self.points[0]):
            return float("inf")  # it would hold on the real line, but not round the point
        homogeneous = Particular(self.problem.x, basis, S.Zero, ())
        try:
            rows = [row for c in self.conditions for row in _rows(self.problem, homogeneous, c, self.direction(c.at))]
        except Unexpandable:
            return float("inf")
        return sum(size(c) for row in rows for c in row[:-1]) + sum(
            penalty for kind, penalty in _PENALTIES.items() if sympy.Tuple(*basis).has(kind)
        )

    def _centres(self) -> list[Expr]:
        finite = sorted((z for z in self.points if not z.is_infinite), key=self.problem.line.is_singular)
        if not self._is_real:
            return sorted(finite, key=lambda z: not z.is_comparable)[:1]
        if finite == self.points[:1] == self.points:
            return finite
        ordinary = [z for z in finite if not self.problem.line.is_singular(z)]
        middle = between(*self.interval[:2])
        return [*ordinary[:1], *([] if self.problem.line.is_singular(middle) else [middle]), *finite[len(ordinary) :]]

    def _pieces(self) -> list[Piece]:
        problem, interval = self.problem, self.interval
        crossed = _crossed(problem, *interval[:2]) if self.points[1:] and self._is_real else []

        def cost(basis: Basis) -> float:
            return self._cost(basis) if all(_is_single_valued(problem, basis, z) for z in crossed) else float("inf")

        pieces = covering(problem, crossed[:1] or self._centres(), interval, cost, self._is_real and not crossed)
        reaches = bool(pieces) and pieces[0]._replace(range=Range(pieces[0].end(-1), pieces[-1].end(1))).covers(
            interval
        )
        if crossed and not reaches:
            raise InputError(f"the singular point {crossed[0]} lies between the conditions")
        if not pieces:
            raise self.unknown_limits()
        if not reaches and self.points[1:] and all(z.is_number for z in self.points) == self._is_real:
            advice = "" if self._is_real else ": give real numbers there"
            raise InputError(
                f"no formula is known to hold all the way from {self.points[0]} to {self.points[-1]}{advice}"
            )
        return pieces

    def unknown_limits(self) -> Rejected:
        at = next(filter(self.problem.line.is_singular, self.points), self.points[0])
        check_size(at)
        return Rejected(f"no basis is known whose limits at {at} can be found: put the condition at another point")

    def index(self, at: Expr) -> int:
        """That of the piece which holds a point."""
        return sum(is_before(z, at) for z in self.joints)

    def weights(self, own: Sequence[Expr]) -> list[list[Expr]]:
        """Those on every piece, from those on the piece of the first condition."""
        start = self.index(self.conditions[0].at)
        found = {start: list(own)}
        for k in (*range(start + 1, len(self.pieces)), *reversed(range(start))):
            known = k - 1 if k > start else k + 1
            at = self.joints[min(k, known)]
            found[k] = _continued(self.problem, self.solutions[known], found[known], self.solutions[k], at)
        return [found[k] for k in range(len(self.pieces))]

    def values(self, constants: Sequence[Expr]) -> list[Expr]:
        """The constants that the conditions fix, in terms of those that stay free."""
        at, jet = self.points[0], {c.weights: c.value for c in self.conditions if c.offset == 0}
        orders = [Condition.on_derivative(k, at, S.Zero).weights for k in range(len(constants))]
        if not self.points[1:] and set(jet) == set(orders) and not self.problem.is_degenerate(at):
            solution = self.solutions[self.index(at)]
            rows = _jet_rows(self.problem, solution, at)
            return _by_jet(self.problem, solution.basis, rows, [jet[k] - row[-1] for k, row in zip(orders, rows)], at)
        weights, system = self.weights(constants), []
        for condition in self.conditions:
            k = self.index(condition.at)
            try:
                rows = _rows(self.problem, self.solutions[k], condition, self.direction(condition.at))
            except Unexpandable:
                raise self.unknown_limits() from None
            for row in rows:
                total = sympy.Add(*(c * w for c, w in zip(row, [*weights[k], 1])))
                system.append([*(total.diff(c) for c in constants), total.xreplace(dict.fromkeys(constants, S.Zero))])
        if (found := solved(system, constants)) is None:
            raise InputError(NO_SOLUTION)
        return found

    def fit(self, values: Sequence[Expr]) -> Fit:
        """The solution with these weights on the piece of the first condition."""
        formulas = []
        for solution, weights in zip(self.solutions, self.weights([_short(c) for c in values])):
            terms = (_short(w) * y for w, y in zip(weights, solution.basis))
            formulas.append(sympy.Add(*terms, solution.derivative(0)))
        doubts = tuple(h for piece in self.pieces for h in piece.range.doubts)
        return Fit(formulas, self.joints, Range(self.pieces[0].end(-1), self.pieces[-1].end(1), doubts), self.interval)


def _short(c: Expr) -> Expr:
    return tidy_constant(with_plain_constants(c))


def _as_series(problem: Problem, conditions: Sequence[Condition]) -> Fit | None:
    """For conditions at one singular point, if they leave a multiple of one hypergeometric series."""
    x, at = problem.x, conditions[0].at
    value = next((c.value for c in conditions if c[:2] == ((1,), 0)), None)
    if value is None or problem.source != 0 or (series := single_series(problem.operator, x, at)) is None:
        return None
    rows = (_rows(problem, Particular(x, (), value * series, ()), c, S.One)[0] for c in conditions)
    interval = problem.line.interval(at)._replace(low=at)
    return Fit([value * series], [], interval, interval) if all(vanishes(row[-1]) for row in rows) else None


def fitted(problem: Problem, constants: Sequence[Expr], conditions: Sequence[Condition]) -> Fit:
    """The solution of a linear equation, with as many of the constants fixed as the conditions allow.

    Conditions at one singular point mostly single out a power series. Its own formula is given, though it may be local,
    where that for the whole interval would be far longer.
    """

    def fit(local: bool) -> Fit:
        fitting = Fitting(problem, conditions, local)
        return fitting.fit(fitting.values(constants))

    at, *others = {condition.at for condition in conditions}
    if others or at.is_infinite or problem.plain or not problem.line.is_singular(at):
        return fit(False)
    chart = sympy.Tuple(*next(problem.charts(), ()))
    is_plain = 2 * size(chart) <= LONG and not chart.has(sympy.Integral, sympy.meijerg)
    if not is_plain and (series := _as_series(problem, conditions)) is not None:
        return series
    whole = fit(False)
    if (length := size(sympy.Tuple(*whole.formulas))) <= LONG:
        return whole
    local = _as_series(problem, conditions) or fit(True)
    if (end := local.range.high).has(sympy.CRootOf):  # a decimal just inside it is plainer
        local = local._replace(range=local.range._replace(high=sympy.Rational(str((end - (end - at) / 100).evalf(3)))))
    return local if 3 * size(local.formulas[0]) < length and not local.range.doubts else whole
