"""Semi-invariants with radical values, and their classical covariants."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from flint import fmpq

from riccati.algebra.field import Field, Scalar, as_integer
from riccati.algebra.poly import ONE, ZERO, Poly
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.errors import VerificationError
from riccati.formula.tree import Formula, Printable
from riccati.operators.equation import Equation
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial
from riccati.symmetric_powers.recurrence import Recurrence, Terms


@dataclass(frozen=True, repr=False)
class SemiInvariant(Printable):
    """A product of `degree` solutions of the normal form that equals radical · polynomial.

    The bases of `radical` divide the equation's pole polynomial. It is an invariant if the exponents are integers.
    """

    equation: Equation
    degree: int
    radical: PowerProduct
    polynomial: Poly
    like: SemiInvariant | None = field(default=None, compare=False)  # with the same recurrence, computed once

    @staticmethod
    def of(equation: Equation, degree: int, value: PowerProduct) -> SemiInvariant:
        """The semi-invariant with a given value, which is a polynomial away from the poles."""
        poles = equation.pole_polynomial
        singular, rest = [], ONE
        for f, exponent in value.refined().factors:
            common = f.gcd(poles)
            singular.append((common, exponent))
            if common.degree() < f.degree():
                k = as_integer(exponent)
                if k is None or k < 0:
                    raise VerificationError("a semi-invariant is singular at an ordinary point")
                rest = rest * (f // common) ** k
        return SemiInvariant(equation, degree, PowerProduct.build(singular, 1, equation.variable).scaled(1), rest)

    def with_polynomial(self, f: Poly) -> SemiInvariant:
        return SemiInvariant(self.equation, self.degree, self.radical, f, self.like or self)

    def over(self, larger: Field) -> SemiInvariant:
        if larger is self.equation.field:
            return self
        return SemiInvariant(self.equation.over(larger), self.degree, self.radical, self.polynomial)

    @cached_property
    def value(self) -> PowerProduct:
        """The value up to a constant: powers of the poles' irreducible factors, and a polynomial prime to them."""
        factors, rest = [], self.polynomial
        for pole in self.equation.poles:
            if pole.polynomial is not None:
                rest, multiplicity = rest.without(pole.polynomial)
                shares = (e for f, e in self.radical.factors if f.quotient(pole.polynomial) is not None)
                factors.append((pole.polynomial, sum(shares, fmpq(multiplicity))))
        return PowerProduct.build([*factors, (rest, 1)], 1, self.equation.variable).scaled(1)

    def formula(self) -> Formula:
        return self.value.split().scaled(1).formula()

    @cached_property
    def _twist(self) -> Poly:
        """S times the logarithmic derivative of the radical, for the pole polynomial S."""
        scale = self.equation.pole_polynomial
        return sum((f.derivative() * (scale // f) * e for f, e in self.radical.factors), ZERO)

    @cached_property
    def recurrence(self) -> Recurrence:
        """The recurrence for the equation as given, whose semi-invariant has the factor exp(-m ∫p/2) more."""
        if self.like is not None:
            return self.like.recurrence
        equation, scale = self.equation, self.equation.pole_polynomial
        if not equation.p:
            q = equation.q
            return Recurrence.integral(self.degree, scale, self._twist, ZERO, q.num * (scale * scale // q.den))
        twist = RationalFunction(self._twist, scale) - equation.p * fmpq(self.degree, 2)
        return Recurrence.of(equation, self.degree, twist)

    @cached_property
    def _terms(self) -> Terms | None:
        return self.recurrence.terms(self.polynomial, self.equation.finite_poles)

    @property
    def holds(self) -> bool:
        """Whether this really is a product of solutions, by Kovacic's recurrence."""
        return self._terms is not None

    def darboux_polynomial(self) -> DarbouxPolynomial:
        """The polynomial whose roots are the logarithmic derivatives of the factors, for the equation as given."""
        return DarbouxPolynomial.proved(self.equation, self.recurrence.scale, self._terms)

    def _slope(self) -> Poly:
        """I' S / radical."""
        return self.equation.pole_polynomial * self.polynomial.derivative() + self._twist * self.polynomial

    def _covariant(self, degree: int, radical: PowerProduct, order: int, polynomial: Poly) -> SemiInvariant:
        poles = [(pole.polynomial, -order * ((pole.order + 1) // 2)) for pole in self.equation.poles if pole.polynomial]
        return SemiInvariant(self.equation, degree, radical * PowerProduct.build(poles), polynomial.primitive())

    def hessian(self) -> SemiInvariant:
        """The Hessian m I I'' - (m - 1) I'² - m² r I², of degree 2m - 4."""
        m, f, r, scale = self.degree, self.polynomial, self.equation.r, self.equation.pole_polynomial
        first = self._slope()
        second = scale * first.derivative() + (self._twist - scale.derivative()) * first
        value = f * (second - f * (r.num * (scale * scale // r.den) * m)) * m - first * first * (m - 1)
        return self._covariant(2 * m - 4, self.radical**2, 2, value)

    def jacobian(self, other: SemiInvariant) -> SemiInvariant:
        """The Jacobian m I J' - n J I' with a semi-invariant J of degree n."""
        value = self.polynomial * other._slope() * self.degree - other.polynomial * self._slope() * other.degree
        return self._covariant(self.degree + other.degree - 2, self.radical * other.radical, 1, value)

    def root(self, k: int) -> SemiInvariant:
        """The semi-invariant whose k-th power this is."""
        return SemiInvariant.of(self.equation, self.degree // k, self.value ** fmpq(1, k))

    def covariants_at(self, x: Scalar) -> tuple[Scalar, Scalar]:
        """The Hessian over I², and the Jacobian of I and its Hessian over I³, at an ordinary point where I ≠ 0."""
        m, r = self.degree, self.equation.r
        v: Scalar = fmpq(0)
        dv = ddv = v
        for f, e in (*self.radical.factors, (self.polynomial, 1)):
            inverse, ratios = 1 / f(x), []
            for _ in range(3):
                f = f.derivative()
                ratios.append(f(x) * inverse)
            a, b, c = ratios
            v, dv, ddv = v + e * a, dv + e * (b - a * a), ddv + e * (c - 3 * a * b + 2 * a**3)
        r0 = r(x)
        r1 = (r.num.derivative()(x) - r0 * r.den.derivative()(x)) / r.den(x)
        h = m * dv + v * v - m * m * r0
        return h, m * (m * ddv + 2 * v * dv - m * m * r1) + 4 * v * h
