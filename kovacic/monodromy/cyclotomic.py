"""Cyclotomic numbers, as polynomials in a primitive root of unity."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import lcm

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from kovacic.monodromy.finite import root_of_unity
from riccati.algebra.poly import ZERO, Poly, X
from riccati.formula.tree import Formula, add, number

RootSum = dict[fmpq, fmpq]  # the weight of each exp(2πi·turns)


def _mean(total: RootSum, n: int, p: int) -> RootSum:
    """That of the conjugates of a sum of n-th roots over the (n/p)-th roots."""
    found, m = defaultdict[fmpq, fmpq](fmpq), n // p
    for turns, c in total.items():
        if (k := int(turns * n)) % p == 0:
            found[turns] += c
        elif m % p:
            found[fmpq(k * pow(p, -1, m), m)] -= c / (p - 1)
    return found


class CyclotomicField:
    """That of the n-th roots of unity."""

    def __init__(self, n: int) -> None:
        self.n, self.modulus = n, Poly(fmpq_poly(fmpz_poly.cyclotomic(n)))

    def root(self, turns: fmpq) -> Poly:
        return X ** (int(turns * self.n) % self.n) % self.modulus

    def __call__(self, total: RootSum) -> Poly:
        return sum((self.root(turns) * c for turns, c in total.items()), ZERO)

    @staticmethod
    def least(rows: Sequence[Sequence[RootSum]]) -> tuple[CyclotomicField, list[list[Poly]]]:
        """The least one that holds a matrix, and the matrix in it."""
        field = CyclotomicField(lcm(*(int(turns.q) for row in rows for total in row for turns in total)))
        for p in (int(p) for p, k in fmpz(field.n).factor() for _ in range(k)):
            means = [[_mean(total, field.n, p) for total in row] for row in rows]
            if all(field(a) == field(b) for pair in zip(rows, means) for a, b in zip(*pair)):
                field, rows = CyclotomicField(field.n // p), means
        return field, [list(map(field, row)) for row in rows]

    def formula(self, f: Poly) -> Formula:
        terms = enumerate((f % self.modulus).over_q.coeffs())
        return add(*(number(c) * root_of_unity(fmpq(k, self.n)) for k, c in terms if c))
