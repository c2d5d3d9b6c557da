"""Conditions in the form that `sympy.dsolve` takes them, turned into linear equations for the constants.

At a singular point a condition also says that the solution has a limit, so every term of the local series that has
none must be absent. Only where there is no such series, at an irregular point, are SymPy's limits used.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import Expr, S

from kovacic.conditions.connection import Term, connection
from kovacic.conditions.constants import NOT_FINITE, hidden, solved, tidied, vanishes
from kovacic.conditions.pieces import Piece, Problem, along, is_plain_at, near
from kovacic.conditions.series import CONSTANT, Point, Series, Unexpandable, is_smaller, value_at
from riccati.errors import InputError

Row = list[Expr]  # the coefficients of the constants, and last the term without them
NO_SOLUTION = "no solution meets these conditions"


class Condition(NamedTuple):
    """The derivative of this order has this value at the point."""

    order: int
    at: Expr
    value: Expr


def read_conditions(ics: Mapping[Expr, Expr], func: Expr) -> list[Condition]:
    """The conditions on y(a) and on y(x).diff(x, k).subs(x, a)."""
    found, x = [], func.args[0]
    for key, value in ics.items():
        if isinstance(key, sympy.Subs) and isinstance(key.expr, sympy.Derivative) and key.expr.expr.func == func.func:
            order, at = key.expr.derivative_count, key.point[0]
        elif isinstance(key, sympy.Derivative) and key.expr.func == func.func:
            order, at = key.derivative_count, key.expr.args[0]
        else:
            order, at = 0, key.args[0] if getattr(key, "func", None) == func.func else x
        if at.has(x) or not sympy.S(order).is_Integer:
            raise InputError(f"a condition must be on {func.func}(a) or {func}.diff({x}).subs({x}, a), not {key}")
        if not isinstance(value, Expr) or value.has(x, func.func, *NOT_FINITE):
            raise InputError(f"the value of {key} must be a finite constant, not {value}")
        if at.has(sympy.nan, sympy.zoo) or (at.has(S.Infinity, S.NegativeInfinity) and not at.is_extended_real):
            raise InputError(f"a condition must be at a finite point or at ±oo, not at {at}")
        found.append(Condition(int(order), at, value))
    return found


def _limit(formula: Expr, point: Point) -> Expr:
    """SymPy's limit; nan if it finds none that can be trusted."""
    x, s = point.x, point.parameter
    local = point.at + point.direction * s if point.is_finite else point.direction / s
    integrals = {integral: sympy.Dummy() for integral in formula.atoms(sympy.Integral) if x in integral.free_symbols}
    back = {symbol: value_at(integral, x, point.at) for integral, symbol in integrals.items()}
    for integral in integrals:
        integrand = integral.function.xreplace({integral.variables[0]: x})
        if _limit(integrand * (1 if point.is_finite else x**2), point) != 0:
            return sympy.nan
    formula = formula.xreplace(integrals)
    if formula.has(sympy.hyper, sympy.nan):
        return sympy.nan
    try:
        plain = sympy.S.NaN if point.is_finite else formula.subs(x, point.at)
        found = sympy.limit(formula.xreplace({x: local}), s, 0) if plain.has(*NOT_FINITE) else plain
    except (NotImplementedError, ValueError, TypeError, sympy.PoleError):
        return sympy.nan
    return sympy.nan if found.has(*back) and found.has(*NOT_FINITE) else found.xreplace(back)


def _rows_by_limits(formulas: Sequence[Expr], point: Point) -> list[Row]:
    """A lone solution that has no finite limit must be absent."""
    limits = [_limit(f, point) for f in formulas]
    unbounded = [k for k, c in enumerate(limits) if hidden(c, sympy.Integral).has(*NOT_FINITE)]
    if unbounded[1:] or len(formulas) - 1 in unbounded or any(c.has(sympy.nan, sympy.Limit) for c in limits):
        raise Unexpandable
    absent = [[S(int(k == j)) for k in range(len(formulas))] for j in unbounded]
    return [[S.Zero if k in unbounded else c for k, c in enumerate(limits)], *absent]


def _rows(problem: Problem, piece: Piece, order: int, at: Expr, direction: Expr) -> list[Row]:
    """The value of a derivative at a point, and then the combinations that must vanish for it to have one."""
    x, point = problem.x, problem.point(at, direction)
    formulas = [*(y.diff(x, order) for y in piece.basis), piece.slope.diff(x, order - 1) if order else piece.particular]
    try:
        series = [
            Series.constant(value_at(f, x, at))
            if point.is_finite and _is_plain(problem, f, at)
            else point.expansion(f, 0)
            for f in formulas
        ]
    except Unexpandable:
        return _rows_by_limits(formulas, point)
    keys = {key: None for f in series for key in f.terms if key != CONSTANT and not is_smaller(key, CONSTANT)}
    return [[f[key] for f in series] for key in (CONSTANT, *keys)]


def _is_plain(problem: Problem, formula: Expr, at: Expr) -> bool:
    return is_plain_at(formula, problem.x, at) or (
        formula.has(sympy.Integral) and not problem.is_singular(at) and has_value(formula, problem.x, at)
    )


def has_value(formula: Expr, x: sympy.Symbol, at: Expr) -> bool:
    """Whether the formula can be evaluated at the point as it stands."""
    outside = formula.replace(lambda node: isinstance(node, sympy.Integral), lambda _: sympy.Dummy())
    bases = (node.base for node in outside.atoms(sympy.Pow) if node.has(x) and not node.exp.is_positive)
    return not hidden(value_at(formula, x, at), sympy.Integral).has(*NOT_FINITE) and not any(
        vanishes(value_at(h, x, at)) for h in bases
    )


def _in_next_basis(y: Expr, basis: Sequence[Expr], x: sympy.Symbol, at: Expr) -> list[Expr] | None:
    """The coefficients of a solution where they have a short form: by Gauss's formulas, or if it is a multiple."""
    old, *new = (Term.of(f.subs(x, at)) for f in (y, *basis))
    if old is not None:
        return None if None in new else connection(old, list(filter(None, new)))
    if sympy.Tuple(y, *basis).has(sympy.hyper, sympy.Integral):
        return None
    for k, other in enumerate(basis):
        rate = sympy.Add(*(sign * f.diff(x) / f for sign, g in ((1, y), (-1, other)) for f in sympy.Mul.make_args(g)))
        if has_value(rate, x, at) and vanishes(rate.subs(x, at)):
            return [(y / other).subs(x, at) if j == k else S.Zero for j in range(len(basis))]
    return None


def _continued(problem: Problem, piece: Piece, weights: Sequence[Expr], following: Piece) -> list[Expr]:
    """The weights in the next piece's basis that carry the solution on."""
    old, new = ([_rows(problem, p, k, piece.end, S.One)[0] for k in range(len(weights))] for p in (piece, following))

    def by_jet(jet: Sequence[Expr]) -> list[Expr]:
        if len(jet) == 1:
            return [jet[0] / new[0][0]]
        (a, b, _), (c, d, _) = new
        return [(jet[0] * d - jet[1] * b) / (a * d - b * c), (jet[1] * a - jet[0] * c) / (a * d - b * c)]

    columns = [
        _in_next_basis(y, following.basis, problem.x, piece.end) or by_jet([row[k] for row in old])
        for k, y in enumerate(piece.basis)
    ]
    columns.append(by_jet([row[-1] - other[-1] for row, other in zip(old, new)]))
    return [sympy.Add(*(c * w for c, w in zip(row, [*weights, 1]))) for row in zip(*columns)]


def _combination(weights: Sequence[Expr], piece: Piece) -> Expr:
    found = sympy.Add(*(w * y for w, y in zip(weights, piece.basis)), piece.particular)
    forms = [found, *([sympy.expand_mul(found, deep=False)] if sympy.count_ops(found) < 200 else [])]
    if (below := sympy.denom(weights[0])).is_Add:
        forms.append(sympy.Add(*(w * below * y for w, y in zip(weights, piece.basis))) / below + piece.particular)
    return min(forms, key=sympy.count_ops)


def _patched(formula: Expr, x: sympy.Symbol, conditions: Sequence[Condition]) -> Expr:
    """The formula, with the given values put in where it is 0/0."""
    cases = [
        (
            sum(c.value * (x - at) ** c.order / sympy.factorial(c.order) for c in conditions if c.at == at),
            sympy.Eq(x, at),
        )
        for order, at, _ in conditions
        if not order and not at.is_infinite and not has_value(formula, x, at)
    ]
    return sympy.Piecewise(*cases, (formula, True)) if cases else formula


def _path(conditions: Sequence[Condition]) -> list[Expr]:
    points = list(dict.fromkeys(c.at for c in conditions))
    return sorted(points) if all(z.is_comparable for z in points) else points


def _at_ends(problem: Problem, piece: Piece, conditions: Sequence[Condition]) -> dict[Condition, list[Row]]:
    """The rows of the conditions at the ends of a piece, each seen from inside it."""
    span = piece.end - piece.start
    forward = sympy.sign(span) if span.is_number and span.is_finite and span != 0 else S.One
    sides = {piece.end: -forward, piece.start: forward}
    return {c: _rows(problem, piece, c.order, c.at, sides[c.at]) for c in conditions if c.at in sides}


def _pieces(problem: Problem, conditions: Sequence[Condition]) -> list[Piece]:
    points = _path(conditions)
    if len(points) == 1:
        return [near(problem, points[0])]

    def serves(piece: Piece) -> bool:
        try:
            _at_ends(problem, piece, conditions)
        except Unexpandable:
            return False
        return True

    return [piece for a, b in pairwise(points) for piece in along(problem, a, b, serves)]


def fitted(problem: Problem, constants: Sequence[Expr], conditions: Sequence[Condition]) -> Expr:
    """The solution of a linear equation, with as many of the constants fixed as the conditions allow."""
    x, pieces = problem.x, _pieces(problem, conditions)
    weights = [list(constants)]
    for piece, following in pairwise(pieces):
        same = (piece.basis, piece.particular) == (following.basis, following.particular)
        weights.append(weights[-1] if same else _continued(problem, piece, weights[-1], following))
    equations: dict[Condition, list[Expr]] = {}
    for piece, own in zip(pieces, weights):
        try:
            found = _at_ends(problem, piece, [c for c in conditions if c not in equations])
        except Unexpandable:
            raise InputError(f"the solutions' limits at {conditions[0].at} are not known: use another point") from None
        for condition, rows in found.items():
            equations[condition] = [sympy.Add(*(c * w for c, w in zip(row, [*own, 1]))) for row in rows]
            equations[condition][0] -= condition.value
    zero = dict.fromkeys(constants, S.Zero)
    system = [[*(e.diff(c) for c in constants), e.xreplace(zero)] for group in equations.values() for e in group]
    values = solved(system, constants)
    if values is None:
        raise InputError(NO_SOLUTION)
    cases: dict[Expr, Expr] = {}
    for piece, own in zip(pieces, weights):
        fixed = values if own is weights[0] else [tidied(w.xreplace(dict(zip(constants, values)))) for w in own]
        cases[_combination(fixed, piece)] = piece.end
    *first, last = cases
    if first and not all(end.is_comparable for end in cases.values()):
        raise InputError("no one formula holds along a path through all the conditions: give real numbers there")
    formula = sympy.Piecewise(*((y, x <= cases[y]) for y in first), (last, True)) if first else last
    if len(points := _path(conditions)) > 1 and all(z.is_extended_nonnegative for z in points):
        positive = sympy.Dummy(positive=True)
        formula = min(formula, formula.xreplace({x: positive}).xreplace({positive: x}), key=sympy.count_ops)
    return _patched(formula, x, conditions)


def _dominant_first(basis: Sequence[Expr], point: Point) -> list[Expr]:
    """A basis with different leading terms, the larger first."""
    first, second = basis
    (key, c), (other, d) = (point.expansion(y).leading() for y in basis)
    if key == other:
        return [first, second - first * d / c]
    return [second, first] if is_smaller(key, other) else [first, second]


def riccati_fitted(problem: Problem, q2: Expr, constant: Expr, conditions: Sequence[Condition]) -> Expr:
    """The solution -w'/(q2 w) of a Riccati equation, for the solutions w of the problem.

    It tends to the value v just if w'/q2 + v w is negligible beside w.
    """
    ((_, at, value),), x = conditions, problem.x
    point, basis = problem.point(at), near(problem, at).basis
    try:
        large, small = _dominant_first(basis, point)
        for w, other in ((large, small), (small, S.Zero)):
            key = point.expansion(w).leading()[0]
            reach = key[0].as_coeff_Add()[0] + 1
            series = [point.expansion(y.diff(x) / q2 + value * y, reach) for y in (other, w)]
            rows = [
                [f[k] for f in series] for k in {k: None for f in series for k in f.terms} if not is_smaller(k, key)
            ]
            if (values := solved(rows, [constant])) is not None:
                return _patched(_riccati_solution(w + values[0] * other, q2, x), x, conditions)
    except Unexpandable:
        first, second = basis
        candidates = [_riccati_solution(w, q2, x) for w in (first + constant * second, first, second)]
        limits = [_limit(y, point) for y in candidates]
        for y, limit in zip(candidates, limits):
            if not limit.has(*NOT_FINITE) and vanishes(limit - value):
                return _patched(y, x, conditions)
        raise InputError(f"no solution was found with this limit at {at}: use another point") from None
    raise InputError(NO_SOLUTION)


def _riccati_solution(w: Expr, q2: Expr, x: sympy.Symbol) -> Expr:
    found = -sympy.Add(*(f.diff(x) / f for f in sympy.Mul.make_args(w))) / q2
    if sympy.count_ops(found) > 80 or found.has(sympy.hyper, sympy.meijerg, sympy.Integral):
        return found
    return min(sympy.cancel(found), sympy.factor_terms(found), found, key=lambda y: sympy.count_ops(y))
