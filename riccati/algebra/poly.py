"""Polynomials in one variable over any field of constants.

`Poly` wraps FLINT's `fmpq_poly` while its coefficients are rational and an `Element` otherwise. This is the one
place where the two differ: every algorithm above it is written once.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, count, repeat
from operator import mul
from typing import Any, Protocol, Self, TypeVar, cast, overload

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from riccati.algebra.division import divided, exact_quotient, primitive_part
from riccati.algebra.field import (
    QQ,
    Element,
    Field,
    Number,
    Raw,
    Scalar,
    join,
    lowered,
    product_of,
    raw_coordinates,
    scalar_formula,
    summand_formula,
)
from riccati.algebra.modular import certainly_coprime, multiplicity_bound
from riccati.algebra.modular_gcd import gcd_candidates
from riccati.formula.tree import Formula, IntegerPolynomial, add, monomial, multiply, symbol
from riccati.pickles import Reduced, stored

EUCLID_DEGREE = 3  # up to which Euclid's remainders do not swell


class _Algebra(Protocol):
    def __add__(self, other: Self | Scalar, /) -> Self: ...
    def __mul__(self, other: Self | Scalar, /) -> Self: ...


Algebra = TypeVar("Algebra", bound=_Algebra)


class Poly:
    """An immutable univariate polynomial. `/` divides by a constant, and `//` and `%` by a polynomial."""

    __slots__ = ("_hash", "raw")
    _hash: int

    def __init__(self, raw: Raw) -> None:
        self.raw = raw

    def __reduce__(self) -> Reduced:
        if isinstance(self.raw, Element):
            return stored(Poly, self.raw)
        return stored(_rational_polynomial, [int(c) for c in self.raw.numer().coeffs()], int(self.raw.denom()))

    def __repr__(self) -> str:

        return repr(polynomial_formula(self, "x"))

    @property
    def field(self) -> Field:
        """A field that holds the coefficients."""
        return self.raw.field if isinstance(self.raw, Element) else QQ

    def __add__(self, other: Poly | Number) -> Poly:
        return Poly(self.raw + (other.raw if isinstance(other, Poly) else other))

    __radd__ = __add__

    def __sub__(self, other: Poly | Number) -> Poly:
        return Poly(self.raw - (other.raw if isinstance(other, Poly) else other))

    def __rsub__(self, other: Number) -> Poly:
        return Poly(other - self.raw)

    def __neg__(self) -> Poly:
        return Poly(-self.raw)

    def __mul__(self, other: Poly | Number) -> Poly:
        return Poly(self.raw * (other.raw if isinstance(other, Poly) else other))

    __rmul__ = __mul__

    def __truediv__(self, constant: Number) -> Poly:
        return Poly(self.raw / constant)

    def __pow__(self, exponent: int) -> Poly:
        return self if exponent == 1 else Poly(self.raw**exponent)

    def __eq__(self, other: object) -> bool:
        return bool(self.raw == (other.raw if isinstance(other, Poly) else other))

    def __hash__(self) -> int:
        if not hasattr(self, "_hash"):
            first = lowered(self[0])
            self._hash = hash((self.degree(), first if isinstance(first, Element) else (first.p, first.q)))
        return self._hash

    def __bool__(self) -> bool:
        return bool(self.raw)

    def degree(self) -> int:
        """The degree, -1 for zero."""
        raw = self.raw
        return int(raw.num.degrees()[0]) if isinstance(raw, Element) else raw.degree()

    def __getitem__(self, k: int) -> Scalar:
        raw = self.raw
        if not isinstance(raw, Element):
            return raw[k]
        if k < 0:
            return fmpq(0)
        return raw.over(raw.num // raw.field.x**k % raw.field.x, raw.den)

    def coefficients(self) -> list[Scalar]:
        """The coefficients from the constant term up."""
        return list(self.raw.split(0) if isinstance(self.raw, Element) else self.raw.coeffs())

    def leading(self) -> Scalar:
        return self[self.degree()] if isinstance(self.raw, Element) else self.raw.leading_coefficient()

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

    def partial(self, name: str) -> Poly:
        """The derivative with respect to a parameter on which no generator depends."""
        return Poly(self.raw.partial(name)) if isinstance(self.raw, Element) and name in self.field.parameters else ZERO

    def integral(self) -> Poly:
        raw = self.raw
        return Poly(raw.over(raw.num.integral(0), raw.den) if isinstance(raw, Element) else raw.integral())

    def shifted(self, k: int) -> Poly:
        """The product with x^k; a negative k drops the lowest terms."""
        raw = self.raw
        if not isinstance(raw, Element):
            return Poly(raw.left_shift(k) if k >= 0 else raw.right_shift(-k))
        if k >= 0:
            return Poly(Element(raw.field, raw.num * raw.field.x**k, raw.den))
        return Poly(raw.over(raw.num // raw.field.x**-k, raw.den))

    def truncated(self, n: int) -> Poly:
        """The remainder modulo x^n."""
        raw = self.raw
        if n <= 0:
            return ZERO
        if not isinstance(raw, Element):
            return Poly(raw.truncate(n))
        return self if self.degree() < n else Poly(raw.over(raw.num % raw.field.x**n, raw.den))

    def mul_low(self, other: Poly, n: int) -> Poly:
        """The product modulo x^n."""
        if n <= 0:
            return ZERO
        if not isinstance(self.raw, Element) and not isinstance(other.raw, Element):
            return Poly(self.raw.mul_low(other.raw, n))
        field = join(self.field, other.field)
        a, b, modulus = field(self.truncated(n).raw), field(other.truncated(n).raw), field.x**n
        low = (Element(field, a.num) * Element(field, b.num)).num % modulus
        return Poly(a.over(low, product_of(a.den, b.den)))

    def reversed(self, degree: int) -> Poly:
        """x^degree p(1/x)."""
        raw = self.raw
        if isinstance(raw, Element):
            turned = polynomial(self.coefficients()[::-1])
        else:
            turned = Poly(fmpq_poly(fmpz_poly(raw.numer().coeffs()[::-1]), raw.denom()))
        return turned.shifted(degree - self.degree())

    @overload
    def __call__(self, value: Number) -> Scalar: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, value: Algebra) -> Algebra: ...
    def __call__(self, value: Any) -> Any:
        """The value at a constant, a polynomial, or anything else that adds and multiplies with constants."""
        if not isinstance(self.raw, Element):
            if isinstance(value, (int, fmpq)):
                return self.raw(fmpq(value))
            if isinstance(value, Poly) and not isinstance(value.raw, Element):
                return Poly(self.raw(value.raw))
        if isinstance(value, Poly) and self.degree() > 8:  # by halves, for few long products
            half = self.degree() // 2
            return self.truncated(half)(value) + self.shifted(-half)(value) * value**half
        total = value * fmpq(0)
        for c in reversed(self.coefficients()):
            total = total * value + c
        return total

    def stretched(self, c: Scalar, k: int) -> Poly:
        """p(c x^k)."""
        if c == 1 and k == 1:
            return self
        terms: list[Number] = [0] * (k * self.degree() + 1)
        terms[::k] = map(mul, self.coefficients(), accumulate(repeat(c), mul, initial=c**0))
        return polynomial(terms) if self else self

    def homogeneous(self, top: Poly, bottom: Poly, degree: int) -> Poly:
        """bottom^degree p(top/bottom), by splitting the polynomial in halves."""
        if degree <= 0:
            return constant(self[0])
        half = (degree + 1) // 2
        low = self.truncated(half).homogeneous(top, bottom, half - 1) * bottom ** (degree - half + 1)
        return low + self.shifted(-half).homogeneous(top, bottom, degree - half) * top**half

    @property
    def over_q(self) -> fmpq_poly:
        """FLINT's own object, for a polynomial whose coefficients must be rational."""
        raw = self.lowered().raw if isinstance(self.raw, Element) else self.raw
        assert isinstance(raw, fmpq_poly)
        return raw

    def coordinates(self, field: Field, subfield: Field) -> list[Poly]:
        """The coordinates of a polynomial over `field` in the tower's basis over `subfield`."""
        return [self] if field is subfield else [Poly(c).lowered() for c in raw_coordinates(self.raw, field, subfield)]

    def __divmod__(self, divisor: Poly) -> tuple[Poly, Poly]:
        if not isinstance(self.raw, Element) and not isinstance(divisor.raw, Element):
            quotient, remainder = divmod(self.raw, divisor.raw)
            return Poly(quotient), Poly(remainder)
        return _tower_division(self, divisor)

    def __floordiv__(self, divisor: Poly) -> Poly:
        if isinstance(self.raw, Element) or isinstance(divisor.raw, Element):
            return _tower_division(self, divisor)[0]
        return Poly(self.raw // divisor.raw)

    def __mod__(self, divisor: Poly) -> Poly:
        if isinstance(self.raw, Element) or isinstance(divisor.raw, Element):
            return _tower_division(self, divisor)[1]
        return Poly(self.raw % divisor.raw)

    def quotient(self, divisor: Poly) -> Poly | None:
        """The exact quotient, or None if there is a remainder."""
        if isinstance(self.raw, Element) or isinstance(divisor.raw, Element):
            return _tower_quotient(self, divisor)
        if self.raw.degree() > 40 and divisor.degree() > 1 and multiplicity_bound(self, divisor, QQ, 1) == 0:
            return None
        try:
            return Poly(self.raw / divisor.raw)
        except DomainError:
            return None

    def without(self, factor: Poly) -> tuple[Poly, int]:
        """The nonzero polynomial with every power of a nonconstant factor divided out, and the multiplicity."""
        rest, multiplicity = self, 0
        if self.degree() > 100 and factor.degree() > 0:  # one long division in place of many
            most = multiplicity_bound(self, factor, join(self.field, factor.field))
            if most == 0:
                return self, 0
            if most is not None and (whole := self.quotient(factor**most)) is not None:
                return whole, most
        while rest.degree() >= factor.degree() and (quotient := rest.quotient(factor)) is not None:
            rest, multiplicity = quotient, multiplicity + 1
        return rest, multiplicity

    def without_each(self, factors: Iterable[Poly]) -> tuple[Poly, list[int]]:
        """The same for several factors in turn."""
        rest, multiplicities = self, []
        for factor in factors:
            rest, k = rest.without(factor)
            multiplicities.append(k)
        return rest, multiplicities

    def monic(self) -> Poly:
        return self / self.leading()

    def primitive(self) -> Poly:
        """The canonical constant multiple: integer coefficients with no common factor, the leading one positive."""
        raw = self.raw
        if not isinstance(raw, Element):
            integral = raw.numer()
            content = integral.content()
            if integral.leading_coefficient() < 0:
                content = -content
            return Poly(fmpq_poly(integral if content == 1 else integral // content)) if content else self
        return Poly(primitive_part(raw)).lowered() if raw else ZERO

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
        return _tower_gcd(self, other, field)

    def lcm(self, other: Poly) -> Poly:
        return self * (other // self.gcd(other))

    def inverse_mod(self, modulus: Poly) -> Poly:
        """The inverse modulo a coprime polynomial."""
        if not isinstance(self.raw, Element) and not isinstance(modulus.raw, Element):
            common, found, _ = (self.raw % modulus.raw).xgcd(modulus.raw)
            if common.degree() != 0:
                raise ZeroDivisionError("the polynomials are not coprime")
            return Poly(found)
        first, second, previous, inverse = modulus, self % modulus, ZERO, ONE
        while True:
            if not second:
                raise ZeroDivisionError("the polynomials are not coprime")
            scale = 1 / second.leading()
            second, inverse = second * scale, inverse * scale
            if second.degree() == 0:
                return inverse
            quotient, remainder = divmod(first, second)
            first, second, previous, inverse = second, remainder, inverse, previous - quotient * inverse

    def ratio(self, other: Poly) -> Scalar | None:
        """The constant self/other, or None if the quotient is not constant."""
        if not self:
            return fmpq(0)
        if self.degree() != other.degree():
            return None
        c = self.leading() / other.leading()
        return lowered(c) if self.degree() == 0 or self == other * c else None


def _tower_division(dividend: Poly, divisor: Poly) -> tuple[Poly, Poly]:
    n = divisor.degree()
    if n < 0:
        raise ZeroDivisionError("division by the zero polynomial")
    if dividend.degree() < n:
        return ZERO, dividend
    field = join(dividend.field, divisor.field)
    quotient, remainder = divided(field(dividend.raw), field(divisor.raw))
    return Poly(quotient), Poly(remainder)


def _tower_quotient(dividend: Poly, divisor: Poly) -> Poly | None:
    """The exact quotient. Most that are asked for do not exist, and that is found out early."""
    field = join(dividend.field, divisor.field)
    if divisor.degree() > 0:
        if not (below := field(divisor.raw)).is_algebraic():
            whole = exact_quotient(field(dividend.raw), below)
            return None if whole is None else Poly(whole)
        if multiplicity_bound(dividend, divisor, field, 1) == 0:
            return None
    quotient, remainder = _tower_division(dividend, divisor)
    return None if remainder else quotient


def _euclid(first: Poly, second: Poly) -> Poly:
    while second:
        second = second.primitive()
        first, second = second, first % second
    return first


def absolute_norm(f: Poly) -> Poly:
    """The norm down to Q(parameters), up to a constant, from the least field that holds each step."""
    while isinstance(raw := f.lowered().raw, Element) and raw.is_algebraic():
        f = Poly(raw.norm())
    return f.lowered()


def _tower_gcd(a: Poly, b: Poly, field: Field) -> Poly:
    """The primitive gcd of two nonconstant polynomials with algebraic coefficients.

    FLINT finds what is evident with the generators taken as variables. Euclid's remainders swell, so beyond small
    degrees it is not run as it stands. Over a number field a common divisor is lifted from primes. With parameters,
    Euclid runs modulo the factors that the two norms share.
    """
    if certainly_coprime(a, b, field):
        return ONE
    if (evident := (top := field(a.raw).num).gcd(other := field(b.raw).num)).degrees()[0] > 0:
        a, b, common = (Poly(Element(field, f)) for f in (top / evident, other / evident, evident))
        return (common * a.gcd(b)).primitive()
    if min(a.degree(), b.degree()) <= (EUCLID_DEGREE if field.parameters or field.total_degree <= 2 else 1):
        return _euclid(a, b)
    if not field.parameters:
        for common in map(Poly, gcd_candidates(field(a.raw), field(b.raw))):
            if common.degree() == 0:  # so it was the first prime that was unlucky
                break
            if (first := a.quotient(common)) is not None and (second := b.quotient(common)) is not None:
                return (common * first.gcd(second)).primitive()
        return _euclid(a, b)
    a, b = sorted((a.primitive(), b.primitive()), key=Poly.degree)
    found = ONE
    for factor, _ in field(absolute_norm(a).gcd(absolute_norm(b)).raw).num.factor()[1]:
        shared = Poly(Element(field, factor)).lowered()
        while (shared := _euclid(_euclid(shared, a % shared), b % shared)).degree() > 0:
            a, b, found = a // shared, b // shared, found * shared
    return found.primitive()


def _rational_polynomial(numerators: list[int], denominator: int) -> Poly:
    return Poly(fmpq_poly(numerators, denominator))


def constant(c: Number | fmpq_poly) -> Poly:
    """A constant as a polynomial."""
    return Poly(c if isinstance(c, (Element, fmpq_poly)) else fmpq_poly([c]))


def polynomial(coefficients: Sequence[Number]) -> Poly:
    """The polynomial with the given coefficients, from the constant term up."""
    kinds = set(map(type, coefficients))
    if Element not in kinds:
        rationals = cast("list[fmpq]", list(coefficients))
        if fmpq not in kinds:
            return Poly(fmpq_poly(fmpz_poly(cast("list[int]", rationals))))
        if len(rationals) <= 8:
            return Poly(fmpq_poly(rationals))
        # FLINT rescales the whole polynomial for each new denominator, so they are cleared first.
        common = fmpz(1)
        for c in rationals:
            common = common.lcm(c.denominator)
        return Poly(fmpq_poly(fmpz_poly([c.numerator * (common // c.denominator) for c in rationals]), common))
    if len(coefficients) == 1:
        return constant(coefficients[0])

    if len(coefficients) > 64 and not any(isinstance(c, Element) and c.den is not None for c in coefficients):
        field = join(*{c.field for c in coefficients if isinstance(c, Element)})
        terms = {(k, *m[1:]): a for k, c in enumerate(coefficients) if c for m, a in field(c).num.terms()}
        return Poly(Element(field, field.context.from_dict(terms)))
    half = len(coefficients) // 2
    return polynomial(coefficients[:half]) + polynomial(coefficients[half:]).shifted(half)


def product(factors: Iterable[Poly]) -> Poly:
    total = ONE
    for factor in factors:
        total = factor if total is ONE else total * factor
    return total


def point_avoiding(*polynomials: Poly) -> fmpq:
    """The first of 0, 1, -1, 2, -2, ... at which none of the nonzero polynomials vanishes."""
    points = (fmpq((k + 1) // 2 * (1 if k % 2 else -1)) for k in count())
    return next(x for x in points if all(f(x) for f in polynomials))


ZERO, ONE, X = polynomial([]), polynomial([1]), polynomial([0, 1])


def _term(c: Scalar, variable: Formula, k: int) -> Formula:
    if isinstance(c, fmpq):
        return monomial(c, variable, k)
    return multiply(scalar_formula(c), variable**k) if k else summand_formula(c)


def polynomial_formula(f: Poly, name: str, ascending: bool = False) -> Formula:
    """A polynomial, expanded in the named variable."""
    variable = symbol(name)
    if not ascending and isinstance(f.raw, fmpq_poly) and f.raw.denom() == 1:
        integers = f.raw.numer().coeffs()
        if any(integers[:-1]):
            return IntegerPolynomial(integers, variable)
    terms = [_term(c, variable, k) for k, c in enumerate(f.coefficients()) if c]
    return add(*(terms if ascending else reversed(terms)))
