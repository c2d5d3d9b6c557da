"""Truncated Laurent series that keep track of their own precision."""

from __future__ import annotations

from collections.abc import Sequence

from riccati.algebra.field import Number, Scalar, lowered
from riccati.algebra.linear import relations
from riccati.algebra.poly import ZERO, Poly, constant
from riccati.local.frobenius import series_inverse


class Imprecise(ArithmeticError):
    """The series are too short to decide: compute more terms."""


class Laurent:
    """z^valuation · (terms + O(z^length)). The constant term of `terms` is nonzero unless `length` is 0."""

    __slots__ = ("length", "terms", "valuation")

    def __init__(self, terms: Poly, valuation: int, length: int) -> None:
        terms = terms.truncated(length)
        zeros = terms.valuation() if terms else length
        self.terms = terms.shifted(-zeros) if zeros and terms else terms
        self.valuation = valuation + zeros
        self.length = length - zeros

    @staticmethod
    def exact(terms: Poly, valuation: int, length: int) -> Laurent:
        """z^valuation times a polynomial, kept to `length` significant terms."""
        return Laurent(terms, valuation, length + (terms.valuation() if terms else 0))

    @property
    def precision(self) -> int:
        """The exponent of the error term."""
        return self.valuation + self.length

    def __getitem__(self, k: int) -> Scalar:
        if k >= self.precision:
            raise Imprecise
        return lowered(self.terms[k - self.valuation])

    def leading(self) -> Scalar:
        return self[self.valuation]

    def __add__(self, other: Laurent | Number) -> Laurent:
        if not isinstance(other, Laurent):
            if not other:
                return self
            other = Laurent(constant(other), 0, max(self.precision, 1))
        low = min(self.valuation, other.valuation)
        terms = self.terms.shifted(self.valuation - low) + other.terms.shifted(other.valuation - low)
        return Laurent(terms, low, min(self.precision, other.precision) - low)

    __radd__ = __add__

    def __neg__(self) -> Laurent:
        return self * -1

    def __sub__(self, other: Laurent | Number) -> Laurent:
        return self + -other

    def __mul__(self, other: Laurent | Number) -> Laurent:
        if not isinstance(other, Laurent):
            return Laurent(self.terms * other, self.valuation, self.length)
        length = min(self.length, other.length)
        return Laurent(self.terms.mul_low(other.terms, length), self.valuation + other.valuation, length)

    __rmul__ = __mul__

    def cut(self, length: int) -> Laurent:
        """The series with no more than so many terms."""
        return Laurent(self.terms, self.valuation, min(length, self.length))

    def inverse(self) -> Laurent:
        if not self.length:
            raise Imprecise
        return Laurent(series_inverse(self.terms, self.length), -self.valuation, self.length)

    def __truediv__(self, other: Laurent) -> Laurent:
        return self * other.inverse()

    def derivative(self) -> Laurent:
        return Laurent(
            self.terms * self.valuation + self.terms.derivative().shifted(1), self.valuation - 1, self.length
        )

    def powers(self, top: int) -> list[Laurent]:
        """The powers from 0 to `top`."""
        found = [Laurent(ZERO + 1, 0, self.length)]
        for _ in range(top):
            found.append(found[-1] * self)
        return found

    def window(self, low: int, high: int) -> Poly:
        """The terms from z^low up to but not including z^high, divided by z^low."""
        if high > self.precision:
            raise Imprecise
        return self.terms.shifted(self.valuation - low).truncated(high - low)


def linear_relations(series: Sequence[Laurent], terms: int) -> list[list[Scalar]]:
    """The linear relations that hold to `terms` terms past the lowest valuation."""
    low = min(f.valuation for f in series)
    return relations([f.window(low, low + terms) for f in series], terms)
