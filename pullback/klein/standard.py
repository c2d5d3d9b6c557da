"""Klein's standard equations, and their Darboux coverings of every degree."""

from __future__ import annotations

from functools import cached_property, lru_cache

from flint import fmpq

from pullback.models.scaling import best_scale
from riccati import limits
from riccati.algebra.field import QQ
from riccati.algebra.poly import ONE, Poly, X, point_avoiding, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.cases.groups import Family, FiniteGroup
from riccati.operators.equation import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

GENERIC = 2  # in place of the index 0 or 1 of a solution: one whose logarithmic derivative generates the field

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


def standard_differences(group: FiniteGroup) -> Parameters:
    at_zero, at_one, at_infinity = (fmpq(1, k) for k in group.stabilisers)
    return at_zero, at_one, at_infinity


def standard_parameters(group: FiniteGroup) -> Parameters:
    return with_differences(*standard_differences(group))


@lru_cache(maxsize=64)
def hypergeometric_solutions(differences: Parameters) -> RiccatiSolutions:
    """The solved normal form of the hypergeometric equation with these exponent differences at 0, 1 and ∞."""
    return RiccatiSolutions(hypergeometric_equation(*with_differences(*differences)).normal_form())


def fourth_transvectant(f: Poly, m: int) -> Poly:
    """That of a binary form of degree m with itself, up to a factor that depends on m alone."""
    d = [f]
    for _ in range(4):
        d.append(d[-1].derivative())
    return d[0] * d[4] * (m * (m - 1)) - d[1] * d[3] * (4 * (m - 1) * (m - 3)) + d[2] * d[2] * (3 * (m - 2) * (m - 3))


def _ground_form(m: int, order: int, through_axis: bool) -> Poly:
    """Klein's vertex form of degree m, in a coordinate that a rotation of the given order scales.

    These forms are the ones whose fourth transvectant with themselves vanishes, which fixes term after term.
    """
    low = int(through_axis)
    form = (1 + X**order).shifted(low)
    for n in range(low + 2 * order, m + 1, order):
        before, after = (fourth_transvectant(f, m)[n + low - 4] for f in (form, form + X**n))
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


class RationalCovering:
    """A Darboux covering z = φ(τ) of genus 0, for the hypergeometric equation with these exponent differences."""

    def __init__(self, group: FiniteGroup, differences: Parameters, function: RationalFunction) -> None:
        self.group, self.differences, self.function = group, differences, function
        self._solutions: dict[int, PowerProduct] = {}

    @cached_property
    def map(self) -> PowerProduct:
        return PowerProduct.of(self.function).refined().split()

    @cached_property
    def complement(self) -> PowerProduct:
        return PowerProduct.of(1 - self.function).refined().split()

    def normal_solution(self, k: int) -> PowerProduct:
        """The k-th radical solution of the normal form in τ of the pull-back."""
        raise NotImplementedError

    def solution(self, k: int) -> PowerProduct:
        """The k-th radical solution of the hypergeometric equation."""
        if k not in self._solutions:
            at_zero, at_one, _ = self.differences
            square = PowerProduct.of(self.function.derivative()) * self.map ** (at_zero - 1)
            square = square * self.complement ** (at_one - 1)
            self._solutions[k] = (square ** fmpq(1, 2) * self.normal_solution(k)).refined().split().scaled(1)
        return self._solutions[k]


class StandardCovering(RationalCovering):
    """That of the standard equation, where τ = ζ^order for Klein's coordinate ζ on the sphere."""

    def __init__(self, group: FiniteGroup, order: int, function: RationalFunction) -> None:
        super().__init__(group, standard_differences(group), function)
        self.order = order

    @cached_property
    def generic_point(self) -> fmpq:
        """A small τ in no special orbit."""
        return point_avoiding(self.function.num, self.function.den, self.function.num - self.function.den)

    def normal_solution(self, k: int) -> PowerProduct:
        """(dτ/dζ)^(1/2) times ζ for k = 0 and 1 for k = 1; at the greatest degree, ζ - c is the generic one."""
        if k == GENERIC and self.order == 1:
            return PowerProduct.build([(X - self.generic_point, 1)])
        return PowerProduct.build([(X, (1 + fmpq(-1 if k == 1 else 1, self.order)) / 2)])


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
