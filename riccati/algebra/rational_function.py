"""Rational functions of one variable."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeAlias, overload

from flint import fmpq, fmpz

from riccati.algebra.factored import cheap_factors, product_formula, unit_of
from riccati.algebra.field import Element, Field, Number, Scalar, join, lowered
from riccati.algebra.poly import ONE, ZERO, Poly, X, constant
from riccati.foreign import Sage
from riccati.formula.tree import Formula, Printable, number
from riccati.homes import upward
from riccati.numbers import exact_rational, integer
from riccati.pickles import Reduced, stored

Operand: TypeAlias = "RationalFunction | Poly | Number | Fraction"
_OPERANDS = (Poly, int, fmpq, fmpz, Element)


def _operand(value: object) -> Poly | Number | None:
    """A polynomial or constant as it is, a caller's number as an `fmpq`, and anything else as None."""
    return value if isinstance(value, _OPERANDS) else exact_rational(value)


class RationalFunction(Printable):
    """num/den in lowest terms with `den` primitive. `variable` is the name that it prints with.

    EXAMPLES:

    >>> from riccati import Equation
    >>> f = Equation("(x^2 - 1) y'' + 2x y' = 6y").p
    >>> f + 1
    (x**2 + 2*x - 1)/((x - 1)*(x + 1))
    """

    __slots__ = ("den", "num", "variable")

    def __init__(self, num: Poly, den: Poly = ONE, variable: str = "x", *, coprime: bool = False) -> None:
        if den is not ONE:
            if not den:
                raise ZeroDivisionError("division by zero")
            if not num:
                den = ONE
            elif not coprime and (common := num.gcd(den)).degree() > 0:
                num, den = num // common, den // common
            normal = ONE if den.degree() == 0 else den.primitive()
            if normal.raw != den.raw:
                num = num * (normal.leading() / den.leading())
            den = normal
        self.num = num
        self.den = den
        self.variable = variable

    def __reduce__(self) -> Reduced:
        return stored(RationalFunction, self.num, self.den, self.variable)

    def own_variable(self) -> str | None:
        """The variable of which it is a function."""
        return self.variable if self.degree() > 0 else None

    def named(self, variable: str) -> RationalFunction:
        """The same function, printed with another variable."""
        return self if variable is self.variable else self._reduced(self.num, self.den, variable)

    @staticmethod
    def _reduced(num: Poly, den: Poly, variable: str) -> RationalFunction:
        result = RationalFunction(num, ONE, variable)
        result.den = den if num else ONE
        return result

    @property
    def field(self) -> Field:
        """A field of constants that holds the coefficients.

        EXAMPLES:

        >>> from riccati import Equation
        >>> f = Equation("(x^2 - 1) y'' + 2x y' = 6y").p
        >>> f.field
        Q
        """
        return join(self.num.field, self.den.field)

    def lowered(self) -> RationalFunction:
        """The same function over the least field of its tower that holds it."""
        return self._reduced(self.num.lowered(), self.den.lowered(), self.variable)

    def __add__(self, other: Operand) -> RationalFunction:
        if not isinstance(other, RationalFunction):
            if (c := _operand(other)) is None:
                return NotImplemented
            return self._reduced(self.num + self.den * c, self.den, self.variable)
        if other.den is ONE:
            return self._reduced(self.num + self.den * other.num, self.den, self.variable)
        if self.den is ONE:
            return self._reduced(self.num * other.den + other.num, other.den, self.variable)
        common = self.den.gcd(other.den)
        mine, theirs = self.den // common, other.den // common
        num = self.num * theirs + other.num * mine
        cancelled = num.gcd(common)
        return RationalFunction(num // cancelled, mine * (other.den // cancelled), self.variable, coprime=True)

    __radd__ = __add__

    def __neg__(self) -> RationalFunction:
        return self._reduced(-self.num, self.den, self.variable)

    def __sub__(self, other: Operand) -> RationalFunction:
        return self + -other

    def __rsub__(self, other: Operand) -> RationalFunction:
        return -self + other

    def __mul__(self, other: Operand) -> RationalFunction:
        if isinstance(other, Poly):
            other = RationalFunction(other)
        if not isinstance(other, RationalFunction):
            if (c := _operand(other)) is None:
                return NotImplemented
            return self._reduced(self.num * c, self.den, self.variable)
        if self.den is ONE and other.den is ONE:
            return RationalFunction(self.num * other.num, ONE, self.variable)
        first, second = self.num.gcd(other.den), other.num.gcd(self.den)
        num, den = (self.num // first) * (other.num // second), (self.den // second) * (other.den // first)
        return RationalFunction(num, den, self.variable, coprime=True)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> RationalFunction:
        if isinstance(other, Poly):
            other = RationalFunction(other)
        if isinstance(other, RationalFunction):
            return self * other**-1
        c = _operand(other)
        return NotImplemented if c is None or isinstance(c, Poly) else self * (fmpq(1) / c)

    def __rtruediv__(self, other: Operand) -> RationalFunction:
        return self**-1 * other

    def __pow__(self, exponent: int) -> RationalFunction:
        exponent = integer(exponent, "the exponent of a rational function")
        num, den = (self.num, self.den) if exponent >= 0 else (self.den, self.num)
        k = abs(exponent)
        return RationalFunction(num**k, den if den is ONE else den**k, self.variable, coprime=True)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RationalFunction):
            return self.num == other.num and self.den == other.den
        return NotImplemented if (c := _operand(other)) is None else self.den == ONE and self.num == c

    def __hash__(self) -> int:
        return hash((self.num, self.den))

    def __bool__(self) -> bool:
        return bool(self.num)

    def degree(self) -> int:
        """The degree as a map of the projective line.

        EXAMPLES:

        >>> from riccati import Equation
        >>> f = Equation("(x^2 - 1) y'' + 2x y' = 6y").p
        >>> f.degree()
        2
        """
        return max(self.num.degree(), self.den.degree())

    def growth(self) -> int:
        """deg num - deg den: the order of the pole at infinity of a nonzero function."""
        return self.num.degree() - self.den.degree()

    def as_constant(self) -> Scalar | None:
        """The constant that the function is, or None."""
        return lowered(self.num[0]) if self.degree() <= 0 else None

    def derivative(self) -> RationalFunction:
        """The derivative by the variable.

        EXAMPLES:

        >>> from riccati import Equation
        >>> f = Equation("(x^2 - 1) y'' + 2x y' = 6y").p
        >>> f.derivative()
        -2*(x**2 + 1)/((x - 1)**2*(x + 1)**2)
        """
        if self.den is ONE:
            return RationalFunction(self.num.derivative(), ONE, self.variable)
        slope = self.den.derivative()
        common = self.den.gcd(slope)
        simple = self.den // common
        num = self.num.derivative() * simple - self.num * (slope // common)
        return RationalFunction(num, self.den * simple, self.variable, coprime=True)

    @overload
    def __call__(self, value: RationalFunction) -> RationalFunction: ...
    @overload
    def __call__(self, value: Number) -> Scalar: ...
    def __call__(self, value: RationalFunction | Number) -> RationalFunction | Scalar:
        """The value at a constant, or the composition with a rational function."""
        if not isinstance(value, RationalFunction):
            if not isinstance(value, Element):
                value = number(value).value
            return self.num(value) / self.den(value)
        n = self.degree()
        num, den = (f.homogeneous(value.num, value.den, n) for f in (self.num, self.den))
        return RationalFunction(num, den, value.variable, coprime=True)

    def formula(self) -> Formula:
        """The function in factors, as a formula."""
        if not self:
            return number(0)
        sides = ((self.num.primitive(), 1), (self.den, -1))
        factors = [(g.primitive(), k * sign) for f, sign in sides if f.degree() > 0 for g, k in cheap_factors(f)]
        unit = unit_of(self.num, factors) / self.den.leading()
        return product_formula(unit, [(g, fmpq(k)) for g, k in factors], self.variable)

    def to_sage(self) -> Sage:
        """The function in Sage's rational function field.

        EXAMPLES:

        >>> from riccati import Equation
        >>> f = Equation("(x^2 - 1) y'' + 2x y' = 6y").p
        >>> f.to_sage()  # doctest: +SKIP
        2*x/(x^2 - 1)
        """
        return upward("riccati.bridges.sage", "SageConstants")(self.field).rational_function(self)


def rational(value: Poly | Number, variable: str = "x") -> RationalFunction:
    """A polynomial or constant as a rational function."""
    return RationalFunction(value if isinstance(value, Poly) else constant(value), ONE, variable)


def logarithmic_derivative(f: Poly) -> RationalFunction:
    return RationalFunction(f.derivative(), f)


def value_at(f: RationalFunction, point: Poly | None) -> Scalar | None:
    """The finite value of a function at all the roots of a polynomial, or at infinity; None if it has none such."""
    if point is None:
        return None if f.growth() > 0 else f.num[f.den.degree()] / f.den.leading()
    top, bottom = f.num % point, f.den % point
    return None if not bottom else top.ratio(bottom) if top else top[0]


NOUGHT, IDENTITY, RECIPROCAL = rational(ZERO), rational(X), RationalFunction(ONE, X)
