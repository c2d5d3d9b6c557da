"""The singular points at order 2, where the normal form z'' = r z shows at once what Kovacic's cases need."""

from __future__ import annotations

from functools import cached_property

from flint import fmpq

from riccati.algebra.factorisation import rational_square_root, root_of_linear
from riccati.algebra.field import QQ, Scalar, as_rational
from riccati.algebra.poly import Poly, X, constant
from riccati.algebra.rational_function import RECIPROCAL, RationalFunction
from riccati.operators.operator import Operator
from riccati.operators.singular_points import SingularPoint, sorted_factors
from riccati.pickles import Reduced, stored

_ONE, _FOUR = fmpq(1), fmpq(4)


class Pole(SingularPoint):
    """`order` is that of the pole of r, in the coordinate 1/x at infinity.

    `difference` is the exponent difference, if the point is regular for the normal form and it is rational.
    """

    def __init__(self, operator: Operator, r: RationalFunction, polynomial: Poly | None, order: int) -> None:
        super().__init__(operator, polynomial)
        self._r, self.order = r, order
        self.difference: fmpq | None = fmpq(1) if order < 2 else None
        if order == 2:
            b = self._leading_constant()
            if b is not None and (b := as_rational(b)) is not None:
                self.difference = rational_square_root(b * _FOUR + _ONE)

    def __reduce__(self) -> Reduced:
        return stored(Pole, self.operator, self._r, self.polynomial, self.order)

    def _leading_constant(self) -> Scalar | None:
        """lim (x - c)² r at a double pole c, if it is the same at all conjugates."""
        r, f = self._r, self.polynomial
        if f is None:
            return r.num.leading() / r.den.leading()
        if self.degree == 1 and self.operator.field is QQ:
            c = root_of_linear(f)
            return r.num(c) / r.den.derivative().derivative()(c) * 2
        top, bottom = self._leading_ratio()
        return top.ratio(bottom)

    def _leading_ratio(self) -> tuple[Poly, Poly]:
        """lim (x - c)² r at a double pole c, as a fraction modulo the polynomial."""
        r, f = self._r, self.polynomial
        if f is None:
            return constant(r.num.leading()), constant(r.den.leading())
        return r.num % f, r.den.derivative().derivative() % f / 2

    @cached_property
    def difference_squared(self) -> Poly:
        """The square of the exponent difference at a regular point, as a polynomial in the point."""
        if self.difference is not None:
            return constant(self.difference**2)
        top, bottom = self._leading_ratio()
        modulus = self.polynomial or X
        return 1 + 4 * top * bottom.inverse_mod(modulus) % modulus

    @property
    def chart(self) -> tuple[RationalFunction, Poly]:
        """r and the point's polynomial in a coordinate where the point is finite: x, or 1/x at infinity."""
        if self.polynomial is not None:
            return self._r, self.polynomial
        return self._r(RECIPROCAL) * RECIPROCAL**4, X


def poles(operator: Operator, r: RationalFunction, denominator: Poly) -> tuple[Pole, ...]:
    """The points at the irreducible factors of a polynomial, and at infinity."""
    factors = sorted_factors(denominator, operator.field)
    finite = [Pole(operator, r, f, k if denominator is r.den else r.den.without(f)[1]) for f, k in factors]
    return (*finite, Pole(operator, r, None, max(r.growth() + 4, 0) if r else 0))
