"""Radical functions on a curve: products of rational powers of polynomials in its coordinates."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from flint import fmpq

from pullback.function_field.divisor import Divisor, rational_number
from pullback.function_field.function import Function
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import Number, Scalar, as_integer, known_rational, lowered, rational_content, scalar_formula
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.short_multiples import short_scale
from riccati.errors import InputError
from riccati.formula.tree import Formula, Printable, multiply, power

if TYPE_CHECKING:
    from pullback.function_field.field import FunctionField


@dataclass(frozen=True, repr=False)
class Radical(Printable):
    """constant · Π fᵢ(x, y)^eᵢ with rational eᵢ. Unless all are integers, it is meant up to a constant.

    EXAMPLES:

    >>> from pullback import plane_curve
    >>> K = plane_curve("s^2 = t^3 + 1")
    >>> K.radical(("t", "1/2")) * K.radical(("s - 1", "1/3"))
    sqrt(t)*(s - 1)**(1/3)
    """

    field: FunctionField
    factors: tuple[tuple[Bivariate, fmpq], ...]
    constant: Scalar
    ascending: bool = False

    def lost_in_formula(self) -> str | None:
        """What its formula does not say."""
        return self.field.lost_in_formulas()

    @staticmethod
    def build(field: FunctionField, factors: Iterable[tuple[Bivariate, Number]], constant: Number = 1) -> Radical:
        """The product of powers of polynomials, with equal bases merged."""
        exponents: dict[Bivariate, fmpq] = {}
        for f, exponent in factors:
            base = f.primitive()
            if (k := as_integer(exponent)) is not None:
                constant = constant * (f.leading() / base.leading()) ** k
            if base.degree() > 0 or base.width() > 0:
                exponents[base] = exponents.get(base, fmpq(0)) + known_rational(exponent)
        return Radical(field, tuple((f, e) for f, e in exponents.items() if e), lowered(constant))

    @staticmethod
    def of(f: Function) -> Radical:
        """A rational function as a product of powers."""
        if not f:
            raise InputError("the zero function is no radical function")
        content = f.num.content()
        parts = [(f.num.divided(content), 1), (Bivariate([content]), 1), (Bivariate([f.den]), -1)]
        return Radical.build(f.field, parts)

    @staticmethod
    def in_x(field: FunctionField, product: PowerProduct) -> Radical:
        """A product of powers of polynomials in the first coordinate."""
        return Radical.build(field, ((Bivariate([f]), e) for f, e in product.factors), product.constant)

    @staticmethod
    def in_y(field: FunctionField, product: PowerProduct) -> Radical:
        """A product of powers of polynomials in the second coordinate."""
        return Radical.build(field, ((Bivariate.in_y(f), e) for f, e in product.factors), product.constant)

    def __mul__(self, other: Radical) -> Radical:
        return Radical.build(self.field, self.factors + other.factors, self.constant * other.constant)

    def __truediv__(self, other: Radical) -> Radical:
        return self * other**-1

    def __pow__(self, exponent: object) -> Radical:
        power = rational_number(exponent)
        k = as_integer(power)
        factors = tuple((f, e * power) for f, e in self.factors if power)
        return Radical(self.field, factors, fmpq(1) if k is None else self.constant**k)

    def scaled(self, constant: Number) -> Radical:
        """The same powers with another constant."""
        return replace(self, constant=lowered(constant))

    def on(self, field: FunctionField) -> Radical:
        """The same function on the same curve, under other names or over more constants."""
        return replace(self, field=field)

    def is_rational(self) -> bool:
        """Whether every exponent is an integer.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> plane_curve("s^2 = t^3 + 1").radical(("t", "1/2")).is_rational()
        False
        """
        return all(e.q == 1 for _, e in self.factors)

    def simplified(self) -> Radical:
        """The same function with its polynomials in x alone made coprime, and factored where that is cheap."""
        parts = [(f, f.content(), e) for f, e in self.factors]
        line = PowerProduct.build((content, e) for _, content, e in parts).refined().split()
        mixed = Radical.build(self.field, ((f.divided(content), e) for f, content, e in parts), self.constant)
        result = Radical.in_x(self.field, line) * mixed
        return result if self.is_rational() else result.scaled(1)

    def function(self) -> Function:
        """The rational function, if every exponent is an integer.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> (K.radical(("s - 1", "1/3")) ** 3).function()
        s - 1
        """
        if not self.is_rational():
            raise InputError("a radical with fractional exponents is not in the function field")
        top, bottom = self.field(self.constant), self.field(1)
        for f, e in self.factors:
            top, bottom = (top * self.field(f) ** int(e), bottom) if e > 0 else (top, bottom * self.field(f) ** int(-e))
        return top / bottom

    def logarithmic_derivative(self) -> Function:
        """The derivative by x, over the function itself.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.radical(("t", "1/2")).logarithmic_derivative()
        1/(2*t)
        """
        field = self.field
        in_x = PowerProduct.build((f[0], e) for f, e in self.factors if not f.degree())
        in_y = PowerProduct.build((f.column(0), e) for f, e in self.factors if not f.width())
        mixed = (field(f).derivative() / field(f) * e for f, e in self.factors if f.degree() and f.width())
        return sum(mixed, field.times_slope(in_y.logarithmic_derivative()) + in_x.logarithmic_derivative())

    def divisor(self) -> Divisor:
        """Zeros minus poles, with rational multiplicities.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.radical(("s - 1", "1/2")).divisor()
        3/2*(0, 1) - 3/2*(oo, oo)
        """
        return sum((self.field(f).divisor() * e for f, e in self.factors), Divisor(self.field, {}))

    def in_ascending_order(self) -> Radical:
        """The same function, written with each polynomial from its lowest term up, and that term positive."""
        constant, factors = self.constant, []
        for f, e in self.factors:
            negative = rational_content(_lowest_coefficient(f)) < 0
            factors.append((-f if negative else f, e))
            constant = -constant if negative and self.is_rational() and e.p % 2 else constant
        return Radical(self.field, tuple(factors), constant, True)

    def formula(self) -> Formula:
        """The product as a formula in the two coordinates."""
        ordered = sorted(
            self.factors, key=lambda pair: (2 * pair[0].width() + 3 * pair[0].degree(), bool(pair[0][0][0]))
        )
        constant, powers = self.constant, []
        for f, e in ordered:
            scale = self._short_scale(f)
            powers.append(power(self.field.written(f if scale == 1 else f * scale, self.ascending), e))
            constant = constant / scale ** int(e) if self.is_rational() else constant
        return multiply(scalar_formula(constant), *powers)

    def _short_scale(self, f: Bivariate) -> Scalar:
        """The factor that makes a polynomial shortest, and leaves its first term positive."""
        scale = short_scale(f.stacked()) if f.field.base is not None else fmpq(1)
        first = _lowest_coefficient(f) if self.ascending else f.leading()
        return -scale if scale != 1 and rational_content(first * scale) < 0 else scale


def _lowest_coefficient(f: Bivariate) -> Scalar:
    i, j = min(((row.valuation(), j) for j, row in enumerate(f.rows) if row), key=lambda pair: (sum(pair), pair[0]))
    return f[j][i]
