"""The order of a group that permutes three lines y1, y2, y3 of solutions.

Its diagonal part D is normalised by the cyclic permutation, so the characters y1^a·y2^b·y3^c that are trivial on D
are an ideal in Z[ω], and the order of D is its least norm. Such a character shows as an invariant made of the
permutations of its monomial. Their search takes turns with that for a prime whose p-curvature proves D infinite. One
of the two ends, as Grothendieck's conjecture holds for solvable groups (Chudnovsky, André).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count, islice, permutations
from math import isqrt, lcm
from typing import NamedTuple

from flint import fmpq, nmod_poly

from riccati.algebra.modular import Specialisation, UnluckyPrime, simple_roots
from riccati.algebra.poly import product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT
from riccati.factors.exponential import rational_multiples
from riccati.operators.p_curvature import p_curvatures
from riccati.operators.taylor import AnySeries, Exact
from riccati.third_order.forms import Form, Frame, Monomial, Search
from riccati.third_order.monomials import monomial_operator

FORM_DEGREE = 30  # beyond it, the search for a ternary form is slower than that with an operator of order 6


class Triangle(NamedTuple):
    """The cubic semi-invariants, which are y1·y2·y3 or a pencil with four such; and their character, the sign."""

    cubics: list[Form]
    sign: PowerProduct

    @property
    def permutations(self) -> int:
        return 6 if self.sign.factors else 3


class Diagonal(NamedTuple):
    """The order of D, and a monomial that is a generator of its ideal up to a power of y1·y2·y3."""

    order: int
    monomial: Monomial


def lines(frame: Frame, cubic: Form, series: Exact, length: int) -> list[AnySeries]:
    """The three solutions modulo a prime at which the triangle splits. The gradient on a side is that side."""
    first, second = ([series.at_origin(c)[0] for c in layer.padded(4)] for layer in cubic.layers[:2])
    binary = nmod_poly(first, first[0].modulus())
    if len(found := simple_roots(binary)) < 3:
        raise UnluckyPrime
    scale, basis = series.unit(frame.scale)[0], series.solutions(frame.operator.polynomials, length)
    solutions = []
    for root in found:  # the point (1, root, 0)
        slope, bend = binary.derivative()(root), nmod_poly(second, binary.modulus())(root)
        solutions.append(basis[0] * (-slope * root) + basis[1] * (slope / scale) + basis[2] * (bend / (scale**2 * 2)))
    return solutions


def _monomials(norm: int, is_symmetric: bool) -> Iterator[Monomial]:
    """Those of a norm, up to permutations and inversion. With transpositions, the ideal is its own conjugate."""
    for b in range(isqrt(norm) + 1):
        a = (b + isqrt(12 * norm - 3 * b * b)) // 2
        if a * a - a * b + b * b == 3 * norm and (not is_symmetric or b == 0 or a == 2 * b):
            yield a, b, 0


def _is_locally_trivial(monomial: Monomial, levels: list[fmpq]) -> bool:
    """False only if the character is not 1 on the part of a local monodromy group that is sure to lie in D.

    An element that exchanges two lines has opposite eigenvalues, and one that turns all three has order 3. With an
    element, D holds its cyclic turns; the orientation of the exponents is not known.
    """
    if all((3 * (e - levels[0])).q == 1 for e in levels):
        return True
    power = 2 if any((a - b).q == 2 for a, b, _ in permutations(levels)) else 1
    a, b, _ = monomial
    turns = (zip(cycle, [*cycle[1:], cycle[0]]) for cycle in (levels, levels[::-1]))
    return any(all((power * (a * e + b * f)).q == 1 for e, f in pairs) for pairs in turns)


def _is_good(frame: Frame, image: Specialisation) -> bool:
    """Whether the singular points stay distinct, and the exponents integral. Then finite means nilpotent curvature.

    For the cubic curve has good reduction, and the torsion of its Jacobian injects at an unramified odd prime.
    """
    points = frame.singularities.points
    whole = image.faithful(product(point.polynomial for point in points if point.polynomial))
    denominator = lcm(*(int(e.q) for point in points for e in point.levels))
    return bool(denominator % image.prime and whole.gcd(whole.derivative()).degree() == 0)


def _is_trivial(frame: Frame, triangle: Triangle, monomial: Monomial) -> bool:
    """Whether a character is 1 on D. Then some combination of the conjugates of its monomial is an invariant."""
    m, cubic = sum(monomial), triangle.cubics[0]
    rate = -frame.operator.normal_rate() * m
    if m > FORM_DEGREE:
        return any(rational_multiples(monomial_operator(frame, cubic, *monomial[:2]), rate))
    orbit, basis = sorted({(a, b, c) for a, b, c in permutations(monomial)}), partial(lines, frame, cubic)
    characters = dict.fromkeys([NOUGHT, triangle.sign.logarithmic_derivative()])
    return any(Search(frame, m, chi + rate).forms(orbit, basis) for chi in characters)


def diagonal_part(frame: Frame, triangle: Triangle) -> Diagonal | None:
    """None if it is infinite."""
    if triangle.cubics[1:]:
        return Diagonal(3, (3, 0, 0))
    points = frame.singularities.points
    if not all(point.is_rational for point in points):
        return None
    curvatures = p_curvatures(frame.operator.polynomials, frame.field, partial(_is_good, frame))
    for norm in count(1):
        for curvature in islice(curvatures, int(isqrt(norm) ** 2 == norm)):
            if any(curvature.charpoly().coeffs()[:3]):
                return None
        for monomial in _monomials(norm, triangle.permutations == 6):
            is_possible = all(_is_locally_trivial(monomial, point.normal_levels or []) for point in points)
            if is_possible and _is_trivial(frame, triangle, monomial):
                return Diagonal(norm, monomial)
    raise AssertionError("unreachable")
