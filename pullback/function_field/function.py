"""Rational functions on a curve: exact arithmetic and the derivation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import mul
from typing import TYPE_CHECKING

from riccati.algebra.bivariate import UNITY, Bivariate
from riccati.algebra.field import QQ
from riccati.algebra.modular_systems import solve_by_series
from riccati.algebra.poly import ONE, ZERO, Poly
from riccati.algebra.polynomial_matrices import eliminate, solve_columns
from riccati.algebra.power_sums import with_power_sums
from riccati.algebra.powers import square_and_multiply
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.errors import InputError
from riccati.foreign import Sage
from riccati.formula.tree import ZERO as NOTHING
from riccati.formula.tree import Formula, Printable
from riccati.homes import upward
from riccati.numbers import exact_integer, integer
from riccati.pickles import Reduced, stored

if TYPE_CHECKING:
    from pullback.function_field.divisor import Divisor, Place
    from pullback.function_field.field import FunctionField
    from pullback.function_field.radical import Radical

BAREISS_SIZE = 4_000  # of rows² × the sum of the degrees in x; a larger system is solved modulo primes


def _cancelled(num: Bivariate, den: Poly, parts: Iterable[Poly]) -> tuple[Bivariate, Poly]:
    """The fraction without the greatest common divisor of its denominator and some parts of its numerator."""
    common = den
    for f in parts:
        common = common.gcd(f) if common.degree() > 0 else common
    return (num.divided(common), den // common) if common.degree() > 0 else (num, den)


class Function(Printable):
    """num(x, y)/den(x) in lowest terms, with num of lower degree in y than the curve. It is immutable.

    EXAMPLES:

    >>> from pullback import plane_curve
    >>> K = plane_curve("s^2 = t^3 + 1")
    >>> t, s = K.gens()
    >>> s**2 - t**3
    1
    """

    __slots__ = ("den", "field", "num")

    def __init__(self, field: FunctionField, num: Bivariate, den: Poly = ONE) -> None:
        if num.degree() >= field.degree:
            num, scale = num.remainder(field.polynomial)
            den = den * scale
        if den.degree() > 0 and num.field.base is not None and (den := den.lowered()).field is QQ:
            # Most common factors are rational, and gcds over Q are far quicker.
            num, den = _cancelled(
                num, den, (f for row in num.rows for f in row.coordinates(num.field, num.field.tower()[-1]))
            )
        num, den = _cancelled(num, den, num.rows)
        normal = den.primitive()
        self.field = field
        self.num = num if normal == den else num * (normal.leading() / den.leading())
        self.den = normal

    def __reduce__(self) -> Reduced:
        return stored(Function, self.field, self.num, self.den)

    def lost_in_formula(self) -> str | None:
        """What its formula does not say."""
        return self.field.lost_in_formulas()

    def own_variable(self) -> str | None:
        """The variable of which it is a function."""
        return self.field.variables[0] if self.num.width() > 0 or self.den.degree() > 0 else None

    def __add__(self, other: object) -> Function:
        b = self.field(other)
        common = self.den.gcd(b.den)
        mine, theirs = self.den // common, b.den // common
        return Function(self.field, self.num * theirs + b.num * mine, self.den * theirs)

    __radd__ = __add__

    def __neg__(self) -> Function:
        return self * -1

    def __sub__(self, other: object) -> Function:
        return self + -self.field(other)

    def __rsub__(self, other: object) -> Function:
        return -self + other

    def __mul__(self, other: object) -> Function:
        b = self.field(other)
        return Function(self.field, self.num * b.num, self.den * b.den)

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> Function:
        """A quotient may be far smaller than the inverse of its denominator, so that is not computed."""
        b = self.field(other)
        if self.field.degree <= 2 or b.num.degree() <= 0:
            return self * b.inverse()
        return Function(self.field, *solve(b._multiples(), [self])[0])

    def __rtruediv__(self, other: object) -> Function:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Function:
        if exact_integer(exponent) is None:
            raise InputError("a function field has only integer powers: use field.radical for others")
        exponent = integer(exponent, "the exponent")
        return square_and_multiply(self.inverse() if exponent < 0 else self, abs(exponent), self.field(1), mul)

    def __eq__(self, other: object) -> bool:
        try:
            b = self.field(other)
        except InputError:
            return False
        return self.num == b.num and self.den == b.den

    def __hash__(self) -> int:
        return hash((self.num, self.den))

    def __bool__(self) -> bool:
        return bool(self.num)

    @property
    def coefficients(self) -> tuple[RationalFunction, ...]:
        """The coefficients of y⁰, y¹, ..., one for each power below the degree.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("(s + 1)/t").coefficients
        (1/t, 1/t)
        """
        name = self.field.variables[0]
        return tuple(RationalFunction(row, self.den, name) for row in self.num.padded(self.field.degree))

    def _multiples(self) -> list[Function]:
        found = [self]
        for _ in range(self.field.degree - 1):
            found.append(Function(self.field, Bivariate([ZERO, *found[-1].num.rows]), found[-1].den))
        return found

    def inverse(self) -> Function:
        """1 over the function, which must not be 0.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("s - 1").inverse()
        (s + 1)/t**3
        """
        if not self:
            raise InputError("division by the zero function")
        if self.num.degree() == 0:
            return Function(self.field, UNITY * self.den, self.num[0])
        if self.field.degree == 2:  # the conjugate over the norm
            (a, b), (f, g, h) = self.num.rows, self.field.polynomial.rows
            return Function(self.field, Bivariate([a * h - b * g, -b * h]) * self.den, a * (a * h - b * g) + b * b * f)
        return self.field(1) / self

    def norm(self) -> RationalFunction:
        """The product of the conjugates over K(x).

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("s - 1").norm()
        -t**3
        """
        columns = self._multiples()
        size = self.field.degree
        determinant = rational(eliminate([[f.num[i] for f in columns] for i in range(size)]), self.field.variables[0])
        for column in columns:
            determinant = determinant / column.den
        return determinant

    def trace(self) -> RationalFunction:
        """The sum of the conjugates over K(x).

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("s - 1").trace()
        -2
        """
        total = sum((t * row for t, row in zip(self.field.power_sums, self.num.rows)), NOUGHT)
        return (total / self.den).named(self.field.variables[0])

    def characteristic_polynomial(self) -> list[RationalFunction]:
        """Its coefficients over K(x) from the constant term up, by Newton's identities.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("s - 1").characteristic_polynomial()
        [-t**3, 2, 1]
        """
        return with_power_sums([f.trace() for f in accumulate([self] * self.field.degree, mul)])[::-1]

    def degree(self) -> int:
        """The degree as a map to the line: the number of poles.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("s").degree()
        3
        """
        if self.num.degree() <= 0:
            return self.coefficients[0].degree() * self.field.degree
        return Bivariate.cleared(self.characteristic_polynomial())[0].width()

    def derivative(self) -> Function:
        """d/dx.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("s").derivative()
        3*t**2*s/(2*(t + 1)*(t**2 - t + 1))
        """
        field, num, den = self.field, self.num, self.den
        result = Function(field, num.derivative_x() * den - num * den.derivative(), den * den)
        return result + field.slope * Function(field, num.derivative_y(), den) if num.degree() > 0 else result

    def apply(self, f: RationalFunction | Poly) -> Function:
        """f(self), with a single cancellation at the end."""
        if isinstance(f, RationalFunction):
            if self.num.degree() == 0 and self.num.width() + self.den.degree() > 0:
                return self.field(f(self.coefficients[0]))
            return self.apply(f.num) / self.apply(f.den)
        if self.field.polynomial.rows[-1].degree() > 0:
            return f(self)
        total, below = Bivariate([]), ONE
        for k, c in enumerate(reversed(f.coefficients())):
            below = below * self.den if k else below
            total = (total * self.num).remainder(self.field.polynomial)[0] + below * c
        return Function(self.field, total, below)

    def valuation(self, place: Place) -> int:
        """The order of vanishing at a place.

        INPUT:

        - `place` -- a `Place` of the same field

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("s - 1").valuation(K.place(0, 1))
        3
        """
        return place.valuation(self)

    def divisor(self) -> Divisor:
        """Zeros minus poles.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("s - 1").divisor()
        3*(0, 1) - 3*(oo, oo)
        """
        return self.field.divisor_of(self)

    def factored(self) -> Radical:
        """The function as a short product of powers. On s² = cubic(t), factors with few zeros are sought.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("(s - 1)^5 (s - t - 1)^3").factored()
        (1 - s)**5*(1 - s + t)**3
        """
        found: Radical = upward("pullback.models.products", "short_product")(self.field.radical((self, 1)))
        return found

    def formula(self) -> Formula:
        """The function as a formula in the two coordinates."""
        return self.field.radical((self, 1)).simplified().formula() if self else NOTHING

    def to_sage(self) -> Sage:
        """The element of `field.to_sage()`.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K("s - 1").to_sage()  # doctest: +SKIP
        s - 1
        """
        return upward("pullback.bridges.sage", "function_to_sage")(self)


def solve(basis: Sequence[Function], targets: Sequence[Function]) -> list[tuple[Bivariate, Poly]]:
    """For each target the (c, d) with target = Σ c[j]/d · basis[j], for a basis of the field over K(x)."""
    contents = [f.num.content() or ONE for f in basis]
    entries = [*(f.num.divided(c) for f, c in zip(basis, contents)), *(g.num for g in targets)]
    rows = [[f[i] for f in entries] for i in range(len(basis))]
    size, parameters = len(basis) ** 2 * sum(f.width() for f in entries), basis[0].field.constants.parameters
    is_large = size > BAREISS_SIZE and len(parameters) <= 1
    columns, determinant = (solve_by_series(rows) if is_large else None) or solve_columns(rows)
    scales, below = Bivariate.cleared([RationalFunction(f.den, c) for f, c in zip(basis, contents)])
    if not determinant:
        raise InputError("the functions are linearly dependent over the rational functions")
    return [
        (Bivariate(w * c for w, c in zip(weights, scales.rows)), determinant * below * g.den)
        for weights, g in zip(columns, targets)
    ]
