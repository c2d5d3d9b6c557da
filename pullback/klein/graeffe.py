"""The polynomial of a power of an algebraic function, by Graeffe's method."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, repeat
from typing import NamedTuple

from flint import fmpq, fmpz

from riccati.algebra.bivariate import UNITY, Bivariate, Y
from riccati.algebra.linear import relations
from riccati.algebra.poly import ONE
from riccati.algebra.power_sums import power_sums, with_power_sums
from riccati.algebra.powers import square_and_multiply
from riccati.algebra.rational_function import RationalFunction

POINT = fmpq(101)  # at which the values are told apart


def _raised(f: Bivariate, p: int) -> Bivariate:
    """The monic polynomial of the p-th powers of the roots. For 2 and 3 it is the norm from y to y^p, written out."""
    if p > 3:
        return Bivariate(with_power_sums(power_sums(f.rows[::-1], f.degree() * p + 1)[p::p])[::-1])
    if p == 2:
        a, b = (Bivariate(f.rows[k::2]) for k in range(2))
        return b * b * Y - a * a if f.degree() % 2 else a * a - b * b * Y
    a, b, c = (Bivariate(f.rows[k::3]) for k in range(3))
    return a * (a * a - b * c * Y * 3) + (b * b * b + c * c * c * Y) * Y


class PowerOfRoot(NamedTuple):
    """scale · v^`exponent`, for the roots v of a monic `polynomial` over K[x]."""

    polynomial: Bivariate
    exponent: int
    scale: RationalFunction

    def raised(self) -> Bivariate:
        """The polynomial of v^exponent."""
        found = self.polynomial
        for prime, times in reversed(fmpz(self.exponent).factor()):
            for _ in range(times):
                found = _raised(found, int(prime))
        return found

    def has(self, coefficients: Sequence[RationalFunction]) -> bool:
        """True only if its values are distinct, and are the roots of a monic polynomial. It is by substitution."""
        n = self.polynomial.degree()
        rows = [c / self.scale ** (n - k) for k, c in enumerate(coefficients)]
        if len(rows) != n + 1 or any(c.den.degree() for c in rows):
            return False

        def times(f: Bivariate, g: Bivariate) -> Bivariate:
            return (f * g).remainder(self.polynomial)[0]

        power, total = square_and_multiply(Y, self.exponent, UNITY, times), Bivariate([])
        for c in reversed(rows):
            total = times(total, power) + c.num / c.den[0]
        value, modulus = power.at_x(POINT), self.polynomial.at_x(POINT)
        powers = list(accumulate(repeat(value, n - 1), lambda f, g: f * g % modulus, initial=ONE))
        return not total and not relations(powers, n)
