"""Integers as products of pairwise coprime ones, which takes no factoring of large numbers."""

from collections.abc import Sequence

from flint import fmpq, fmpz


def coprime_base(numbers: Sequence[fmpz]) -> list[fmpz]:
    """Pairwise coprime integers, primes as far as they are cheap to find, that the numbers are products of."""
    base: list[fmpz] = []
    waiting = [
        p for n in set(numbers) if n > 1 for p, _ in (n.factor() if n.bit_length() < 80 else n.factor_smooth(20))
    ]
    while waiting:
        n = waiting.pop()
        other = next((m for m in base if m.gcd(n) > 1), None)
        if other is None:
            base.append(n)
        elif other != n:
            base.remove(other)
            common = other.gcd(n)
            waiting += [m for m in (common, other // common, n // common) if m > 1]
    return base


def valuation(c: fmpq, p: fmpz) -> int:
    k = 0
    while c.p % p == 0:
        c, k = c / p, k + 1
    while c.q % p == 0:
        c, k = c * p, k - 1
    return k
