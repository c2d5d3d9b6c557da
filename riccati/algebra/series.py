"""Power series and Laurent series, over the constants or modulo a prime. A power series is held as a polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Generic, TypeAlias, TypeVar

from flint import nmod_poly

from riccati.algebra.field import lowered
from riccati.algebra.linear import relations
from riccati.algebra.modular import UnluckyPrime
from riccati.algebra.poly import Poly, constant

Ring = TypeVar("Ring", Poly, nmod_poly)
Coefficient: TypeAlias = Any  # a constant, or a residue
EXACT = 1 << 30  # the precision of 0 itself


def truncated(f: Ring, length: int) -> Ring:
    if isinstance(f, Poly):
        return f.truncated(length)
    return f if length > f.degree() else f.truncate(max(length, 0))


def shifted(f: Ring, k: int) -> Ring:
    """The product with x^k; a negative k drops the lowest terms."""
    if not f or not k:
        return f
    return f.shifted(k) if isinstance(f, Poly) else f.left_shift(k) if k > 0 else f.right_shift(-k)


def inverse(f: Ring, length: int) -> Ring:
    """1/f modulo x^length, by Newton's method."""
    if not f[0]:
        raise UnluckyPrime
    if not isinstance(f, Poly):
        return f.inverse_series_trunc(length)
    found, known = constant(lowered(1 / f[0])), 1
    while known < length:
        known = min(2 * known, length)
        found = found.mul_low(2 - f.mul_low(found, known), known)
    return found


def quotient(top: Ring, bottom: Ring, length: int) -> Ring:
    return top.mul_low(inverse(bottom, length), length)


def exponential(rate: Ring, length: int) -> Ring:
    """The series with the constant term 1 and this logarithmic derivative, by Newton's method."""
    target, found, known = truncated(rate, length - 1).integral(), rate**0, 1
    while known < length:
        known = min(2 * known, length)
        found = found.mul_low(target - quotient(found.derivative(), found, known - 1).integral() + 1, known)
    return found


def unit_power(f: Ring, exponent: Coefficient, length: int) -> Ring:
    """(f/f(0))^exponent."""
    rate: Ring = quotient(f.derivative(), f, length) * exponent
    return exponential(rate, length)


def simple_root(rows: Sequence[Ring], root: Ring, known: int, length: int) -> Ring:
    """More terms of a series y with Σ rows[j]·y^j = 0 and a simple first term, by Newton's method."""
    while known < length:
        n, value, slope = min(2 * known, length), root * 0, root * 0
        for row in reversed(rows if root[0] else rows[: n + 1]):
            slope, value = slope.mul_low(root, n) + value, value.mul_low(root, n) + truncated(row, n)
        root, known = root - value.mul_low(inverse(slope, n - known), n), n
    return root


def pade(series: Ring, length: int, top: int, bottom: int) -> tuple[Ring, Ring] | None:
    """A fraction within the given degrees that agrees with the series to `length` > top + bottom terms, if any."""
    first, second, previous, current = shifted(series**0, length), series, series * 0, series**0
    while second.degree() > top:
        scale: Coefficient = second[second.degree()]
        second, current = second / scale, current / scale
        multiple, remainder = divmod(first, second)
        first, second, previous, current = second, remainder, current, previous - multiple * current
    return (second, current) if current.degree() <= bottom else None


class Imprecise(ArithmeticError):
    """The series are too short to decide: compute more terms."""


class Laurent(Generic[Ring]):
    """z^valuation · (terms + O(z^length)). The constant term of `terms` is nonzero unless `length` is 0."""

    __slots__ = ("length", "terms", "valuation")

    def __init__(self, terms: Ring, valuation: int, length: int) -> None:
        terms = truncated(terms, length)
        zeros = terms.valuation() if isinstance(terms, Poly) and terms else length
        if not isinstance(terms, Poly):
            zeros = next((k for k in range(terms.degree() + 1) if terms[k]), length)
        self.terms: Ring = shifted(terms, -zeros)
        self.valuation, self.length = valuation + zeros, length - zeros

    @property
    def precision(self) -> int:
        """The exponent of the error term."""
        return self.valuation + self.length

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __getitem__(self, k: int) -> Coefficient:
        if k >= self.precision:
            raise Imprecise
        c: Coefficient = self.terms[k - self.valuation if k >= self.valuation else self.terms.degree() + 1]
        return lowered(c) if isinstance(self.terms, Poly) else c

    def leading(self) -> Coefficient:
        return self[self.valuation]

    def __add__(self, other: Laurent[Ring] | Coefficient) -> Laurent[Ring]:
        if not isinstance(other, Laurent):
            other = Laurent(self.terms**0 * other, 0, EXACT)
        low = min(self.valuation, other.valuation)
        terms = shifted(self.terms, self.valuation - low) + shifted(other.terms, other.valuation - low)
        return Laurent(terms, low, min(self.precision, other.precision) - low)

    __radd__ = __add__

    def __neg__(self) -> Laurent[Ring]:
        return self * -1

    def __sub__(self, other: Laurent[Ring] | Coefficient) -> Laurent[Ring]:
        return self + -other

    def __mul__(self, other: Laurent[Ring] | Coefficient) -> Laurent[Ring]:
        if not isinstance(other, Laurent):
            return Laurent(self.terms * other, self.valuation, self.length if other else EXACT)
        length = min(self.length, other.length)
        terms = self.terms.mul_low(other.terms, length) if length else self.terms * 0
        return Laurent(terms, self.valuation + other.valuation, length)

    __rmul__ = __mul__

    def cut(self, length: int) -> Laurent[Ring]:
        """The series with no more than so many terms."""
        return Laurent(self.terms, self.valuation, min(length, self.length))

    def inverse(self) -> Laurent[Ring]:
        if not self:
            raise Imprecise
        return Laurent(inverse(self.terms, self.length), -self.valuation, self.length)

    def __truediv__(self, other: Laurent[Ring]) -> Laurent[Ring]:
        return self * other.inverse()

    def derivative(self) -> Laurent[Ring]:
        terms = self.terms * self.valuation + shifted(self.terms.derivative(), 1)
        return Laurent(terms, self.valuation - 1, self.length)

    def monic(self) -> Laurent[Ring]:
        return self * (1 / self.terms[0])

    def one(self) -> Laurent[Ring]:
        """1, to the same relative precision."""
        return Laurent(self.terms**0, 0, self.length)

    def powers(self, top: int) -> list[Laurent[Ring]]:
        """The powers from 0 to `top`."""
        found = [self.one()]
        for _ in range(top):
            found.append(found[-1] * self)
        return found

    def window(self, low: int, high: int) -> Ring:
        """The terms from z^low up to but not including z^high, divided by z^low."""
        if high > self.precision:
            raise Imprecise
        return truncated(shifted(self.terms, self.valuation - low), high - low)


def linear_relations(series: Sequence[Laurent[Poly]], terms: int) -> list[list[Coefficient]]:
    """The linear relations that hold to `terms` terms past the lowest valuation."""
    low = min(f.valuation for f in series)
    return relations([f.window(low, low + terms) for f in series], terms)
