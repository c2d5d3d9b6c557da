"""Klein's standard equations, and their Darboux coverings of every degree."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import fmpq

from pullback.models.scaling import best_scale
from riccati import limits
from riccati.algebra.field import QQ
from riccati.algebra.poly import ONE, Poly, X, point_avoiding, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.cases.groups import Family, FiniteGroup
from riccati.equation.second_order import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

Parameters = tuple[fmpq, fmpq, fmpq]


def hypergeometric_equation(a: fmpq, b: fmpq, c: fmpq, variable: str = "x") -> Equation:
    """x(1 - x) y'' + (c - (a + b + 1) x) y' - a b y = 0."""
    leading = X * (1 - X)
    return Equation.monic(
        RationalFunction(c - X * (a + b + 1), leading), RationalFunction(ONE * -a * b, leading), QQ, variable
    )


def with_differences(at_zero: fmpq, at_one: fmpq, at_infinity: fmpq) -> Parameters:
    """(a, b, c) with 1 - c, c - a - b and a - b as given."""
    a = (1 - at_zero - at_one + at_infinity) / 2
    return a, a - at_infinity, 1 - at_zero


def standard_parameters(group: FiniteGroup) -> Parameters:
    return with_differences(*(fmpq(1, k) for k in group.stabilisers))


def _ground_form(m: int, order: int, through_axis: bool) -> Poly:
    """Klein's vertex form of degree m, in a coordinate that a rotation of the given order scales.

    These forms are the ones whose fourth transvectant with themselves vanishes, which fixes term after term.
    """

    def transvectant(f: Poly) -> Poly:
        d = [f]
        for _ in range(4):
            d.append(d[-1].derivative())
        return (
            d[0] * d[4] * (m * (m - 1)) - d[1] * d[3] * (4 * (m - 1) * (m - 3)) + d[2] * d[2] * (3 * (m - 2) * (m - 3))
        )

    low = int(through_axis)
    form = (1 + X**order).shifted(low)
    for n in range(low + 2 * order, m + 1, order):
        before, after = (transvectant(f)[n + low - 4] for f in (form, form + X**n))
        form = form + X**n * (before / (before - after))
    return form


def _polyhedral_covering(group: FiniteGroup, order: int) -> RationalFunction:
    m = group.order // group.stabilisers[0]
    f = _ground_form(m, order, order == group.stabilisers[0])
    hessian = f * f.derivative().derivative() * m - f.derivative() ** 2 * (m - 1)
    jacobian = f * hessian.derivative() * m - hessian * f.derivative() * (2 * m - 4)
    quotient = RationalFunction(jacobian**2 * (m - 1), hessian**3 * (4 * (m - 2) ** 2)) + 1
    top, bottom = (polynomial(g.coefficients()[::order]) for g in (quotient.num, quotient.den))
    covering = RationalFunction(top, bottom)
    scale = best_scale([f for f, _ in PowerProduct.of(covering).factored(QQ).factors])
    return covering(rational(X * scale))


@dataclass(frozen=True)
class StandardCovering:
    """z = φ(τ), where τ = ζ^order for Klein's coordinate ζ on the sphere that the group acts on."""

    group: FiniteGroup
    order: int
    function: RationalFunction

    @cached_property
    def map(self) -> PowerProduct:
        return PowerProduct.of(self.function).refined().split()

    @cached_property
    def complement(self) -> PowerProduct:
        return PowerProduct.of(1 - self.function).refined().split()

    @cached_property
    def generic_point(self) -> fmpq:
        """A small τ in no special orbit."""
        return point_avoiding(self.function.num, self.function.den, self.function.num - self.function.den)

    @cached_property
    def solution(self) -> PowerProduct:
        """One radical solution (dz/dζ)^(1/2) exp(-∫p/2) of the standard equation; ζ times it is the other."""
        a, b, c = standard_parameters(self.group)
        slope = PowerProduct.of(self.function.derivative()) * PowerProduct.build([(X, 1 - fmpq(1, self.order))])
        value = slope ** fmpq(1, 2) / self.map ** (c / 2) / self.complement ** ((a + b + 1 - c) / 2)
        return value.refined().split().scaled(1)


@lru_cache(maxsize=64)
def standard_covering(group: FiniteGroup, degree: int) -> StandardCovering:
    """The Darboux covering of the standard equation that has the given degree."""
    order, n = group.order // degree, group.stabilisers[2]
    if group.family is Family.CYCLIC:
        function = rational(X**degree)
    elif order == 1:
        least = standard_covering(group, group.riccati_degrees[0])
        function = least.function(rational(X**least.order))
    elif group.is_polyhedral:
        function = _polyhedral_covering(group, order)
    elif degree == 2:
        function = RationalFunction(-((1 - X) ** 2), X * 4)
    else:
        odd = polynomial(((1 + X) ** n).coefficients()[1::2])
        function = RationalFunction(-X * odd * odd, (1 - X) ** n)
    return StandardCovering(group, order, function)


def riccati_polynomials(solutions: RiccatiSolutions, degree: int, count: int) -> list[DarbouxPolynomial]:
    """The minimal polynomials; from the pencil of degree |G|, the one that the Darboux curve is built on."""
    if solutions.group is None or degree < solutions.group.order or degree == 1:
        return solutions.polynomials(degree, count=count)
    limits.check(degree, limits.RICCATI_DEGREE, "the degree of the Riccati polynomial")
    standard = standard_covering(solutions.group, degree)
    return solutions.polynomials(degree, standard.function(standard.generic_point))
