"""Taylor polynomials that nearly solve an operator, in Gaussian integers, with exactly what they leave of it.

All coefficients of a polynomial are packed into one integer, so a term of a solution costs two multiplications.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import factorial, perm
from operator import add, mul
from typing import NamedTuple

from gmpy2 import f_divmod_2exp, mpz, pack, unpack

Gaussian = list[int]  # a polynomial: the real and the imaginary part of each coefficient in turn


@lru_cache(maxsize=64)
def _falling_factorials(length: int, order: int) -> list[list[int]]:
    return [[perm(m, k) for m in range(length)] for k in range(order)]


class NearSolution(NamedTuple):
    """Its `terms`, and a bound on the sum of the absolute values of the coefficients of its image."""

    terms: Gaussian
    residual: int

    def jets(self, order: int) -> Iterator[tuple[int, int, int, int]]:
        """For y, y', ...: the real and imaginary parts of the sum of the terms from even powers, and from odd ones."""
        parts = [self.terms[start::4] for start in range(4)]
        for weights in _falling_factorials(1 << len(self.terms).bit_length(), order):
            a, b, c, d = (sum(map(mul, part, weights[start // 2 :: 2])) for start, part in enumerate(parts))
            yield a, b, c, d


class PackedOperator:
    """Σ operator[k]·Dᵏ, where the last starts with the real number `unit`. A solution has at most `length` terms.

    Its terms may have so many `bits`.
    """

    def __init__(self, operator: Sequence[Gaussian], length: int, bits: int) -> None:
        n, self._unit = len(operator) - 1, operator[-1][0]
        self._order, self._length, self._bits = n, length, bits
        self._slot = slot = (sum(sum(map(abs, f)) for f in operator) * length**n).bit_length() + bits + 2
        rows = [([0, 0] * (n - k) + f)[2:] for k, f in enumerate(operator)]  # from the equation after a term's own
        self._half, self._width = mpz(1) << slot - 1, max(2, *map(len, rows))
        self._bias = pack([self._half] * self._width, slot)
        turned = ([c for a, b in zip(row[::2], row[1::2]) for c in (-b, a)] for row in rows)
        # The image of t^m is a polynomial in m, so it comes from its forward differences.
        self._differences = [[self._packed(row) * factorial(k) for k, row in enumerate(own)] for own in (rows, turned)]
        self._images: list[tuple[int, int, int]] = []

    def _packed(self, row: Gaussian) -> int:
        padded = row + [0] * (self._width - len(row))
        return pack([c + self._half for c in padded], self._slot) - self._bias  # type: ignore[no-any-return]

    def _image(self, m: int) -> tuple[int, int, int]:
        """That of t^m: its lowest coefficient; and the others, packed, for t^m and for i·t^m."""
        while (k := len(self._images)) <= m:
            real, imaginary = self._differences
            self._images.append((self._unit * perm(k, self._order), real[0], imaginary[0]))
            self._differences = [[*map(add, row, row[1:]), row[-1]] for row in (real, imaginary)]
        return self._images[m]

    def solution(self, start: int, tolerance: int) -> NearSolution | None:
        """The one that starts with unit·t^start, to a residual near the tolerance; None if the terms do not fall."""
        n, slot, half = self._order, self._slot, self._half
        terms, both = [0] * (2 * n), half + (half << slot)
        terms[2 * start] = self._unit
        image = self._image(start)[1] * self._unit >> 2 * slot * (n - 1 - start)
        for m in range(n, self._length):
            pivot, real, imaginary = self._images[m] if m < len(self._images) else self._image(m)
            image, lowest = f_divmod_2exp(image + both, 2 * slot)
            b, a = f_divmod_2exp(lowest, slot)
            a, b = (half - a) // pivot, (half - b) // pivot
            terms += a, b
            image += real * a + imaginary * b
            if m % 4 == 0 and (abs(a) + abs(b)) * pivot < tolerance:
                if max(map(abs, terms)) >> self._bits:  # else no slot has overflowed
                    return None
                slots = unpack(image + self._bias, slot)
                if (rest := sum(abs(c - half) for c in slots)) < tolerance:
                    return NearSolution(terms, rest + 2 * m * pivot)  # each division left less than its pivot
        return None
