"""Polynomials in one variable over any field of constants.

`Poly` wraps FLINT's `fmpq_poly` while its coefficients are rational and an `Element` otherwise. This is the one
place where the two differ: every algorithm above it is written once.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from riccati.algebra.field import QQ, Element, Field, Scalar, as_rational, join, lowered, rational_content


class Poly:
    """An immutable univariate polynomial. `/` divides by a constant, and `//` and `%` by a polynomial."""

    __slots__ = ("_hash", "raw")
    _hash: int

    def __init__(self, raw: Any) -> None:
        self.raw = raw

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self.raw, Element):
            return Poly, (self.raw,)
        return _rational_polynomial, ([int(c) for c in self.raw.numer().coeffs()], int(self.raw.denom()))

    def __repr__(self) -> str:
        from riccati.algebra.display import polynomial_formula

        return repr(polynomial_formula(self, "x"))

    @property
    def field(self) -> Field:
        """A field that holds the coefficients."""
        return self.raw.field if isinstance(self.raw, Element) else QQ

    def __add__(self, other: Any) -> Poly:
        return Poly(self.raw + (other.raw if type(other) is Poly else other))

    __radd__ = __add__

    def __sub__(self, other: Any) -> Poly:
        return Poly(self.raw - (other.raw if type(other) is Poly else other))

    def __rsub__(self, other: Any) -> Poly:
        return Poly(other - self.raw)

    def __neg__(self) -> Poly:
        return Poly(-self.raw)

    def __mul__(self, other: Any) -> Poly:
        return Poly(self.raw * (other.raw if type(other) is Poly else other))

    __rmul__ = __mul__

    def __truediv__(self, constant: Scalar) -> Poly:
        return Poly(self.raw / constant)

    def __pow__(self, exponent: int) -> Poly:
        return Poly(self.raw**exponent)

    def __eq__(self, other: object) -> bool:
        return bool(self.raw == (other.raw if isinstance(other, Poly) else other))

    def __hash__(self) -> int:
        if not hasattr(self, "_hash"):
            first = as_rational(self[0])
            self._hash = hash((self.degree(), None if first is None else (first.p, first.q)))
        return self._hash

    def __bool__(self) -> bool:
        return bool(self.raw)

    def degree(self) -> int:
        """The degree, -1 for zero."""
        raw = self.raw
        return int(raw.num.degrees()[0] if type(raw) is Element else raw.degree())

    def __getitem__(self, k: int) -> Scalar:
        raw = self.raw
        if type(raw) is not Element:
            return raw[k]
        if k < 0:
            return fmpq(0)
        return raw.over(raw.num // raw.field.x**k % raw.field.x, raw.den)

    def coefficients(self) -> list[Scalar]:
        """The coefficients from the constant term up."""
        return self.raw.split(0) if isinstance(self.raw, Element) else list(self.raw.coeffs())

    def leading(self) -> Scalar:
        return self[self.degree()]

    def valuation(self) -> int:
        """The order of vanishing at 0 of a nonzero polynomial."""
        if isinstance(self.raw, Element):
            return int(self.raw.num.monomial(len(self.raw.num) - 1)[0])
        return next(k for k in range(self.degree() + 1) if self.raw[k])

    def lowered(self) -> Poly:
        """The same polynomial over the least field of its tower that holds it."""
        return constant(self.raw.lowered()) if isinstance(self.raw, Element) else self

    def derivative(self) -> Poly:
        return Poly(self.raw.derivative())

    def integral(self) -> Poly:
        raw = self.raw
        return Poly(raw.over(raw.num.integral(0), raw.den) if type(raw) is Element else raw.integral())

    def shifted(self, k: int) -> Poly:
        """The product with x^k; a negative k drops the lowest terms."""
        raw = self.raw
        if type(raw) is not Element:
            return Poly(raw.left_shift(k) if k >= 0 else raw.right_shift(-k))
        if k >= 0:
            return Poly(Element(raw.field, raw.num * raw.field.x**k, raw.den))
        return Poly(raw.over(raw.num // raw.field.x**-k, raw.den))

    def truncated(self, n: int) -> Poly:
        """The remainder modulo x^n."""
        raw = self.raw
        if n <= 0:
            return ZERO
        return Poly(raw.over(raw.num % raw.field.x**n, raw.den) if type(raw) is Element else raw.truncate(n))

    def mul_low(self, other: Poly, n: int) -> Poly:
        """The product modulo x^n."""
        if n <= 0 or isinstance(self.raw, Element) or isinstance(other.raw, Element):
            return (self.truncated(n) * other.truncated(n)).truncated(n)
        return Poly(self.raw.mul_low(other.raw, n))

    def reversed(self, degree: int) -> Poly:
        """x^degree p(1/x)."""
        raw = self.raw
        if isinstance(raw, Element):
            turned = polynomial(self.coefficients()[::-1])
        else:
            turned = Poly(fmpq_poly(fmpz_poly(raw.numer().coeffs()[::-1]), raw.denom()))
        return turned.shifted(degree - self.degree())

    def __call__(self, value: Any) -> Any:
        """The value at a constant, a polynomial, or anything else that adds and multiplies with constants."""
        if not isinstance(self.raw, Element):
            if isinstance(value, (int, fmpq)):
                return self.raw(fmpq(value))
            if isinstance(value, Poly) and not isinstance(value.raw, Element):
                return Poly(self.raw(value.raw))
        total = value * fmpq(0)
        for c in reversed(self.coefficients()):
            total = total * value + c
        return total

    def homogeneous(self, top: Any, bottom: Any, degree: int) -> Any:
        """bottom^degree p(top/bottom), by splitting the polynomial in halves."""
        if degree <= 0:
            return top * 0 + self[0]
        half = (degree + 1) // 2
        low = self.truncated(half).homogeneous(top, bottom, half - 1) * bottom ** (degree - half + 1)
        return low + self.shifted(-half).homogeneous(top, bottom, degree - half) * top**half

    def __divmod__(self, divisor: Poly) -> tuple[Poly, Poly]:
        if not isinstance(self.raw, Element) and not isinstance(divisor.raw, Element):
            quotient, remainder = divmod(self.raw, divisor.raw)
            return Poly(quotient), Poly(remainder)
        return _tower_division(self, divisor)

    def __floordiv__(self, divisor: Poly) -> Poly:
        if type(self.raw) is Element or type(divisor.raw) is Element:
            return _tower_division(self, divisor)[0]
        return Poly(self.raw // divisor.raw)

    def __mod__(self, divisor: Poly) -> Poly:
        if type(self.raw) is Element or type(divisor.raw) is Element:
            return _tower_division(self, divisor)[1]
        return Poly(self.raw % divisor.raw)

    def quotient(self, divisor: Poly) -> Poly | None:
        """The exact quotient, or None if there is a remainder."""
        if isinstance(self.raw, Element) or isinstance(divisor.raw, Element):
            quotient, remainder = _tower_division(self, divisor)
            return None if remainder else quotient
        try:
            return Poly(self.raw / divisor.raw)
        except DomainError:
            return None

    def without(self, factor: Poly) -> tuple[Poly, int]:
        """The nonzero polynomial with every power of a nonconstant factor divided out, and the multiplicity."""
        rest, multiplicity = self, 0
        while rest.degree() >= factor.degree() and (quotient := rest.quotient(factor)) is not None:
            rest, multiplicity = quotient, multiplicity + 1
        return rest, multiplicity

    def monic(self) -> Poly:
        result: Poly = self / self.leading()
        return result

    def primitive(self) -> Poly:
        """The canonical constant multiple: integer coefficients with no common factor, the leading one positive."""
        raw = self.raw
        if not isinstance(raw, Element):
            integral = raw.numer()
            content = integral.content()
            if integral.leading_coefficient() < 0:
                content = -content
            return Poly(fmpq_poly(integral if content == 1 else integral // content)) if content else self
        if not raw:
            return ZERO
        cleared = Element(raw.field, self.monic().raw.num)
        return Poly(cleared / rational_content(cleared)).lowered()

    def gcd(self, other: Poly) -> Poly:
        """The primitive greatest common divisor."""
        if not isinstance(self.raw, Element) and not isinstance(other.raw, Element):
            return Poly(fmpq_poly(self.raw.gcd(other.raw).numer()))
        if not self or not other:
            return (self + other).primitive()
        if self.degree() == 0 or other.degree() == 0:
            return ONE
        field = join(self.field, other.field)
        a, b = field(self.raw), field(other.raw)
        if not a.is_algebraic() and not b.is_algebraic():
            return Poly(Element(field, a.num.gcd(b.num))).primitive()
        from riccati.algebra.tower_gcd import tower_gcd

        return tower_gcd(self, other, field)

    def lcm(self, other: Poly) -> Poly:
        return self * (other // self.gcd(other))

    def inverse_mod(self, modulus: Poly) -> Poly:
        """The inverse modulo a coprime polynomial."""
        if not isinstance(self.raw, Element) and not isinstance(modulus.raw, Element):
            common, inverse, _ = (self.raw % modulus.raw).xgcd(modulus.raw)
            if common.degree() != 0:
                raise ZeroDivisionError("the polynomials are not coprime")
            return Poly(inverse)
        first, second, previous, inverse = modulus, self % modulus, ZERO, ONE
        while True:
            if not second:
                raise ZeroDivisionError("the polynomials are not coprime")
            scale = 1 / second.leading()
            second, inverse = second * scale, inverse * scale
            if second.degree() == 0:
                return Poly(inverse.raw)
            quotient, remainder = divmod(first, second)
            first, second, previous, inverse = second, remainder, inverse, previous - quotient * inverse

    def ratio(self, other: Poly) -> Scalar | None:
        """The constant self/other, or None if the quotient is not constant."""
        if not self:
            return fmpq(0)
        if self.degree() != other.degree():
            return None
        c = self.leading() / other.leading()
        return lowered(c) if self == other * c else None


def _tower_division(dividend: Poly, divisor: Poly) -> tuple[Poly, Poly]:
    n = divisor.degree()
    if n < 0:
        raise ZeroDivisionError("division by the zero polynomial")
    if dividend.degree() < n:
        return ZERO, dividend
    field = join(dividend.field, divisor.field)
    a, b = field(dividend.raw), field(divisor.raw)
    if not b.is_algebraic():
        # FLINT's multivariate division serves whenever it leaves a remainder of lower degree.
        quotient, remainder = divmod(a.num, b.num)
        if remainder.degrees()[0] < n:
            scaled = quotient if b.den is None else quotient * b.den
            return Poly(a.over(scaled, a.den)), Poly(a.over(remainder, a.den))
    # Pseudo-division by the primitive divisor, whose leading coefficient is free of generators: no gcd until the end.
    primitive = divisor.primitive()
    below, lead = field(primitive.raw), field(primitive.leading())
    whole, rest, scale = field(0), Element(field, a.num), field(1)
    while (k := int(rest.num.degrees()[0]) - n) >= 0:
        top = rest.num // field.x ** (k + n)
        term, remainder = divmod(top, lead.num)
        if not remainder.is_zero():
            term, whole, rest, scale = top, whole * lead, rest * lead, scale * lead
        step = Element(field, term * field.x**k)
        whole, rest = whole + step, rest - step * below
    den = scale.num if a.den is None else scale.num * a.den
    return Poly(a.over(whole.num, den)) * (lead / divisor.leading()), Poly(a.over(rest.num, den))


def _rational_polynomial(numerators: list[int], denominator: int) -> Poly:
    return Poly(fmpq_poly(numerators, denominator))


def constant(c: Scalar) -> Poly:
    """A constant as a polynomial."""
    return Poly(c if isinstance(c, (Element, fmpq_poly)) else fmpq_poly([c]))


def polynomial(coefficients: Sequence[Scalar]) -> Poly:
    """The polynomial with the given coefficients, from the constant term up."""
    kinds = set(map(type, coefficients))
    if Element not in kinds:
        if len(coefficients) <= 8 or fmpq not in kinds:
            return Poly(fmpq_poly(list(coefficients) if fmpq in kinds else fmpz_poly(list(coefficients))))
        # FLINT rescales the whole polynomial for each new denominator, so they are cleared first.
        common = fmpz(1)
        for c in coefficients:
            common = common.lcm(c.denominator)
        return Poly(fmpq_poly(fmpz_poly([c.numerator * (common // c.denominator) for c in coefficients]), common))
    if len(coefficients) == 1:
        return constant(coefficients[0])
    half = len(coefficients) // 2
    return polynomial(coefficients[:half]) + polynomial(coefficients[half:]).shifted(half)


def product(factors: Iterable[Poly]) -> Poly:
    total = ONE
    for factor in factors:
        total = total * factor
    return total


def point_avoiding(*polynomials: Poly) -> fmpq:
    """The first of 0, 1, -1, 2, -2, ... at which none of the nonzero polynomials vanishes."""
    points = (fmpq((k + 1) // 2 * (1 if k % 2 else -1)) for k in count())
    return next(x for x in points if all(f(x) for f in polynomials))


ZERO, ONE, X = polynomial([]), polynomial([1]), polynomial([0, 1])
