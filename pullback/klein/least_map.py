"""The hypergeometric equation of which an equation with group A4, S4 or A5 is a pull-back along a map of least degree.

A map of degree n multiplies the area, 2 + Σ (difference - 1), by n. Where it takes m times a value with the exponent
difference e, the pull-back has the difference m·e. That leaves few triples of differences for each n, and few ways to
share the singular points among the three fibres.

Only above a difference 1/q can a fibre hide ordinary points. If two fibres hide none, they give the map f. Otherwise f
is a root of ψ₀(f) = ψ, for the two Klein maps. Either way it is proved by the identity of the normal forms.

Maps are sought over the equation's constants, then over a quadratic extension of those of Klein's map, and then for
the smallest equation. Among equals, those without a gauge transformation and without new constants come first.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement, islice, permutations
from math import gcd
from typing import NamedTuple

from flint import fmpq

from pullback.klein.gauss_pullback import GaussPullback
from pullback.klein.larger_groups import klein_maps
from pullback.klein.standard import Parameters, hypergeometric_solutions, with_differences
from pullback.transformations.decomposition import inner_maps
from riccati.algebra.field import Field, Scalar
from riccati.algebra.poly import ONE, Poly, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, value_at
from riccati.algebra.uncancelled import Line, Uncancelled
from riccati.cases.groups import A5, S4
from riccati.gauge.reduction import reduced
from riccati.operators.equation import Equation, area
from riccati.orbits.minimal_polynomials import RiccatiSolutions

UNIT = 60  # the differences of a polyhedral equation are counted in sixtieths
MOST_SHARINGS = 24  # beyond so many, the map is sought as a root of ψ₀(f) = ψ
DECOMPOSED_AREA = 4  # of the hypergeometric equation: above it ψ₀ is too long, and a map that needs it is missed
SHORT_KLEIN_DEGREE = 64  # beyond it, far from the smallest equation, a map with hidden fibres is missed

Triple = tuple[int, int, int]


class EssentialPoint(NamedTuple):
    """Conjugate singular points, with their exponent difference in sixtieths."""

    polynomial: Poly | None
    conjugates: int
    difference: int


Fibre = tuple[tuple[EssentialPoint, int], ...]  # its singular points, with their multiplicities
NO_FIBRES: Sequence[Fibre] = (), (), ()


def _singular_points(equation: Equation) -> list[EssentialPoint]:
    differences = ((pole, pole.difference) for pole in equation.poles)
    return [
        EssentialPoint(pole.polynomial, pole.degree, int(d * UNIT))
        for pole, d in differences
        if d is not None and d != 1
    ]


def _size(fibre: Fibre) -> int:
    return sum(point.conjugates * m for point, m in fibre)


def _capacities(points: Sequence[EssentialPoint]) -> dict[int, int]:
    """For each possible difference below, the degree of the largest fibre that singular points can make up above it."""
    found = {UNIT // q: 0 for q in (2, 3, 4, 5)}
    for point in points:
        for q in (2, 3, 4, 5):
            for e in range(UNIT // q, point.difference + 1, UNIT // q):
                if point.difference % e == 0 and gcd(e, UNIT) * q == UNIT:
                    found[e] = found.get(e, 0) + point.conjugates * point.difference // e
    return found


def triples(points: Sequence[EssentialPoint], total_area: int, degrees: Iterable[int]) -> Iterator[tuple[int, Triple]]:
    """Each degree with the triples of differences that the area allows."""
    capacities = _capacities(points)
    branched = {point.difference for point in points if point.difference % UNIT}
    for n in (n for n in degrees if total_area % n == 0):
        possible = sorted(e for e, capacity in capacities.items() if capacity >= n or UNIT % e == 0)
        for first, second in combinations_with_replacement(possible, 2):
            triple = first, second, UNIT + total_area // n - first - second
            if triple[2] >= second and triple[2] in possible and all(any(d % e == 0 for e in triple) for d in branched):
                yield n, triple


def _sharings(
    points: Sequence[EssentialPoint], triple: Triple, n: int, fibres: Sequence[Fibre]
) -> Iterator[Sequence[Fibre]]:
    """The ways to add the points to the three fibres. One with an integer difference may lie in none."""
    room = [n - _size(fibre) for fibre in fibres]
    for e, left in zip(triple, room):
        if UNIT % e and left > sum(p.conjugates * p.difference // e for p in points if p.difference % e == 0):
            return
    if not points:
        if all(left * e % UNIT == 0 for e, left in zip(triple, room)):  # an ordinary point has the multiplicity 1/e
            yield fibres
        return
    point, rest = points[0], points[1:]
    for k, e in enumerate(triple):
        m, remainder = divmod(point.difference, e)
        repeats = (e, fibres[k]) in zip(triple[:k], fibres)
        if not remainder and point.conjugates * m <= room[k] and not repeats:
            yield from _sharings(rest, triple, n, [*fibres[:k], (*fibres[k], (point, m)), *fibres[k + 1 :]])
    if point.difference % UNIT == 0:
        yield from _sharings(rest, triple, n, fibres)


def _from_fibres(equation: Equation, zeros: Fibre, ones: Fibre, poles: Fibre) -> RationalFunction | None:
    """The only possible map with the given zeros and poles, which is 1 at the given points too."""
    top, bottom = (product(p.polynomial**m for p, m in fibre if p.polynomial) for fibre in (zeros, poles))
    f = RationalFunction(top, bottom, equation.variable, coprime=True)
    if ones:
        value = value_at(f, ones[0][0].polynomial)
    else:  # the fibre consists of the critical points that are not singular
        critical = (top.derivative() * bottom - top * bottom.derivative()).without_each(equation.finite_poles)[0]
        value = value_at(f, critical if critical.degree() > 0 else None)
    return f / value if value else None


def _pulls_back(equation: Equation, differences: Parameters, f: RationalFunction) -> bool:
    """Whether r = r₀(f) f'² + h² - h', for h = f''/(2f') and the hypergeometric normal form's r₀."""
    line, (zeros, ones, poles) = Line(), (f.num, f.num - f.den, f.den)
    slope = zeros.derivative() * poles - zeros * poles.derivative()
    if not slope:
        return False
    e0, e1, e2 = (e * e for e in differences)
    top = ones * ones * (e0 - 1) + zeros * zeros * (e1 - 1) + zeros * ones * (e2 - e0 - e1 + 1)
    pulled = Uncancelled(top * slope * slope / 4, {zeros * ones: -2}) * Uncancelled(ONE, {poles: -2})
    h = line.total([line.rate({slope: fmpq(1, 2)}), line.rate({poles: -1})])
    given = Uncancelled(-equation.r.num, {equation.r.den: -1})
    return not line.total([pulled, h * h, line.derivative(h).scaled(-1), given]).top


def _in_factors(f: RationalFunction, equation: Equation) -> PowerProduct:
    top, bottom = (PowerProduct.apart(g, equation.finite_poles, equation.variable) for g in (f.num, f.den))
    return (top / bottom).refined()


def _pullback(equation: Equation, differences: Parameters, f: RationalFunction) -> GaussPullback:
    """The factor takes the exponents of H(f) to those of the normal form, (1 ± difference)/2."""
    function, at_infinity = _in_factors(f, equation), with_differences(*differences)[1]
    powers: list[tuple[Poly, Scalar]] = [(g, k * at_infinity) for g, k in function.rational_factors if k < 0]
    powers += [(p.polynomial, fmpq(UNIT - p.difference, 2 * UNIT)) for p in _singular_points(equation) if p.polynomial]
    factor = PowerProduct.build(powers, 1, equation.variable)
    return GaussPullback(equation, differences, function, factor, lambda: _in_factors(1 - f, equation))


def _by_decomposition(
    solutions: RiccatiSolutions, differences: Parameters, n: int, extend: bool
) -> Iterator[tuple[Equation, RationalFunction]]:
    if sum(differences) - 1 > DECOMPOSED_AREA or (source := hypergeometric_solutions(differences)).group is None:
        return
    equation, outer = solutions.equation, source.absolute_invariant.map.expand()
    for field, psi in klein_maps(solutions.absolute_invariant, source.group):
        for f in inner_maps(outer, psi, n, field, extend):
            if equation.field.contains(f.field):
                yield equation, f
            elif extend:
                yield equation.over(f.field), f


@lru_cache(maxsize=16)
def _pullback_of_type(solutions: RiccatiSolutions, triple: Triple, n: int, extend: bool) -> GaussPullback | None:
    equation, hidden = solutions.equation, extend
    sharings = list(islice(_sharings(_singular_points(equation), triple, n, NO_FIBRES), MOST_SHARINGS))
    for fibres in sharings:
        order = next((o for o in permutations(range(3)) if _size(fibres[o[0]]) == _size(fibres[o[2]]) == n), None)
        if order is None:
            hidden = True
        elif f := _from_fibres(equation, *(fibres[k] for k in order)):
            e0, e1, e2 = (fmpq(triple[k], UNIT) for k in order)
            if _pulls_back(equation, (e0, e1, e2), f):
                return _pullback(equation, (e0, e1, e2), f)
    if (hidden or len(sharings) == MOST_SHARINGS) and _has_short_klein_map(solutions):
        for larger, f in _by_decomposition(solutions, _differences(triple), n, extend):
            if _pulls_back(larger, _differences(triple), f):
                return _pullback(larger, _differences(triple), f)
    return None


def _differences(triple: Triple) -> Parameters:
    return fmpq(triple[0], UNIT), fmpq(triple[1], UNIT), fmpq(triple[2], UNIT)


def _klein_degree(solutions: RiccatiSolutions) -> int:
    assert solutions.group is not None
    return int(area(solutions.equation) * solutions.group.order / 2)


def _has_short_klein_map(solutions: RiccatiSolutions) -> bool:
    """Whether it is worth computing, beside that of the smallest equation."""
    equation = solutions.equation
    return _klein_degree(solutions) <= SHORT_KLEIN_DEGREE or area(equation) < 4 * area(reduced(equation).equation)


def _first_pullback(
    solutions: RiccatiSolutions, degrees: Iterable[int], wanted: Callable[[Parameters], bool] | None, extend: bool
) -> GaussPullback | None:
    points = _singular_points(solutions.equation)
    for n, triple in triples(points, int(area(solutions.equation) * UNIT), degrees):
        possible = extend or next(_sharings(points, triple, n, NO_FIBRES), None)
        if not possible or (wanted and not wanted(_differences(triple))):
            continue
        if found := _pullback_of_type(solutions, triple, n, extend):
            return found
    return None


def least_pullback(
    solutions: RiccatiSolutions, wanted: Callable[[Parameters], bool] | None = None, extend: bool = False
) -> GaussPullback | None:
    """The pull-back of least degree from a `wanted` hypergeometric equation, or else Klein's.

    Other maps than Klein's are over the equation's constants; with `extend`, also over a quadratic extension of those
    of Klein's map. If a gauge transformation makes the equation far smaller, Klein's map is not computed: then only a
    map with two fibres of singular points is found, or else None.
    """
    degree = _klein_degree(solutions)
    if found := _first_pullback(solutions, range(1, degree), wanted, extend):
        return found
    if not _has_short_klein_map(solutions):
        return None
    klein = GaussPullback.of(solutions.absolute_invariant)
    if solutions.equation.field.contains(klein.field):
        return klein
    return _first_pullback(solutions, [degree], wanted, False) or klein  # as small, and without the square root


def klein_field(solutions: RiccatiSolutions) -> Field:
    """The constants of Klein's map. For S4 and A5 they are the equation's own."""
    return solutions.equation.field if solutions.group in (S4, A5) else solutions.absolute_invariant.equation.field


@lru_cache(maxsize=8)
def smallest_solutions(solutions: RiccatiSolutions) -> RiccatiSolutions:
    """Those of the smallest equation with the same monodromy, over the constants of the given one's Klein map.

    The two maps need the same square root. Were it adjoined twice, the results could not be combined.
    """
    gauge = reduced(solutions.equation)
    if not gauge.derived:
        return solutions
    return RiccatiSolutions(gauge.equation.over(klein_field(solutions)))
