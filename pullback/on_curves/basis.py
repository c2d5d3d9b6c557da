"""Two Liouvillian solutions of an equation on a curve, as formulas in its coordinates."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.klein.klein_map import hyper
from pullback.klein.least_map import DECOMPOSED_AREA, UNIT, EssentialPoint, triples
from pullback.klein.standard import Parameters, hypergeometric_solutions, standard_differences, with_differences
from pullback.on_curves.decision import CurveSolutions
from pullback.on_curves.differentials import Differential
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import roots
from riccati.algebra.field import coordinates
from riccati.algebra.linear import kernel
from riccati.algebra.poly import constant, point_avoiding, polynomial
from riccati.algebra.rational_function import RationalFunction
from riccati.algebra.series import simple_root
from riccati.cases.groups import A4, DINF, S4, Family, FiniteGroup
from riccati.formula.tree import HALF, Formula, call, symbol

LARGEST_MAP = 12  # the degree of a map to another Schwarz type than Klein's; beyond it the basis is longer


def _inner_maps(outer: RationalFunction, whole: Function, degree: int) -> Iterator[Function]:
    """The f of this degree with whole = outer(f). Each root at one place gives a series, and f is G(x, s)/D(x)."""
    curve = whole.field
    avoided = (*filter(None, curve.critical_points), whole.den, whole.norm().num, (whole - 1).norm().num)
    place = curve.places_above(point_avoiding(*avoided))[0]
    sizes = [degree + 1, *[degree + curve.polynomial.width() + 1] * curve.degree]
    length = sum(sizes) + 4
    x, s, dual, value = (place.series(f, length).window(0, length) for f in (curve.x, curve.y, curve.dual, whole))
    equation = Bivariate.in_y(outer.num) - Bivariate.in_y(outer.den) * value
    for root in roots(equation.at_x(fmpq(0)), place.residue_field):
        heads = [-simple_root(equation.rows, constant(root), 1, length), dual]
        for _ in range(curve.degree - 1):
            heads.append(heads[-1].mul_low(s, length))
        series = (f.mul_low(x**k, length) for f, size in zip(heads, sizes) for k in range(size))
        columns = [
            [c for k in range(length) for c in coordinates(f[k], place.residue_field, curve.constants)] for f in series
        ]
        for weights in kernel(list(zip(*columns)), len(columns))[:1]:
            below, *rows = (polynomial(weights[sum(sizes[:j]) :][:size]) for j, size in enumerate(sizes))
            if below and (f := Function(curve, Bivariate(rows), below) * curve.dual).apply(outer) == whole:
                yield f


def _least_map(solutions: CurveSolutions, group: FiniteGroup) -> tuple[Parameters, Function] | None:
    """The Schwarz type with the least map, unless that is Klein's. The area leaves few to try."""
    places, area = solutions.places, solutions.klein_degree * 2 * UNIT // group.order
    points = [EssentialPoint(None, at.place.degree, int(at.difference * UNIT)) for at in places if at.difference]
    degrees = range(1, min(solutions.klein_degree, LARGEST_MAP + 1))
    for n, triple in triples([point for point in points if point.difference != UNIT], area, degrees):
        differences = fmpq(triple[0], UNIT), fmpq(triple[1], UNIT), fmpq(triple[2], UNIT)
        if sum(differences) - 1 > DECOMPOSED_AREA:
            continue
        source = hypergeometric_solutions(differences)
        if source.group == group or (source.group, group) == (S4, A4):
            psi = solutions.klein_map if source.group == group else solutions.octahedral_map
            outer, wholes = (
                source.absolute_invariant.map.expand().lowered(),
                [psi, 1 / psi] if source.group == A4 else [psi],
            )
            for whole in wholes if psi.field.constants.contains(outer.field) else ():
                for f in _inner_maps(outer, whole, n):
                    return min(_rotations(differences, f), key=lambda pair: len(str(pair[1])))
    return None


def _rotations(differences: Parameters, f: Function) -> Iterator[tuple[Parameters, Function]]:
    """The six maps that permute 0, 1 and ∞."""
    for _ in range(3):
        yield differences, f
        yield (differences[1], differences[0], differences[2]), 1 - f
        differences, f = (differences[2], differences[0], differences[1]), 1 / (1 - f)


def _finite(solutions: CurveSolutions, group: FiniteGroup) -> tuple[Formula, Formula]:
    if group.is_polyhedral:
        if (least := _least_map(solutions, group)) is None:
            differences, factor, argument = standard_differences(group), solutions.klein_factor, solutions.klein_product
        else:
            differences, z = least
            factor = Differential(solutions.factor_rate(z, *differences[:2])).exponential()
            argument = Radical.of(z).simplified()
        a, b, c = with_differences(*differences)
        shift, written = (argument ** (1 - c)).formula(), argument.formula()
        return factor * hyper(a, b, c, written), factor * shift * hyper(a + 1 - c, b + 1 - c, 2 - c, written)
    psi, factor = solutions.klein_map, solutions.klein_factor
    power = (1 - psi * 2).formula() + (psi * (psi - 1) * 4).formula() ** HALF
    return factor * power ** fmpq(1, 2 * group.n), factor * power ** fmpq(-1, 2 * group.n)


def curve_basis(solutions: CurveSolutions) -> tuple[Formula, Formula]:
    """Exponentials and a quadrature for the triangular groups, surds for the dihedral ones, and else 2F1s."""
    group, x = solutions.group, symbol(solutions.equation.variable)
    if group is not None and group.family is not Family.CYCLIC:
        return _finite(solutions, group)
    if solutions.projective == DINF:
        factor = Differential(next(solutions.semi_invariants(2)) / 2).exponential()
        integral = call("Integral", (solutions.square / 4).formula() ** HALF, x)
        return factor * call("exp", integral), factor * call("exp", -integral)
    rates = solutions.exponential_rates()
    first, *others = (Differential(rate).exponential() for rate in rates)
    if others:
        return first, others[0]
    integrand = Differential(-solutions.equation.p - rates[0] * 2)
    if (function := integrand.function()) is not None:
        return first, first * Differential(function).primitive()
    return first, first * call("Integral", integrand.exponential(), x)
