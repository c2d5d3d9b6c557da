"""Large linear systems over K[x] whose solutions are far smaller than their determinants, by series modulo primes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from flint import nmod_poly

from riccati.algebra.field import QQ, join
from riccati.algebra.lifting import confirmed, lifted
from riccati.algebra.modular import Specialisation, UnluckyPrime, lucky, specialisations
from riccati.algebra.poly import ZERO, Poly
from riccati.algebra.series import pade

SPARE_TERMS = 4  # beyond those that a fraction needs; too few only let a false one through to the exact check


def _series_solutions(rows: list[list[nmod_poly]], length: int) -> list[nmod_poly]:
    """The columns of A⁻¹B one after the other, by Gauss's elimination on [A | B]. A must be invertible at 0."""
    size, rows = len(rows), [[f.truncate(length) for f in row] for row in rows]
    for k in range(size):
        if (best := next((i for i in range(k, size) if rows[i][k][0]), None)) is None:
            raise UnluckyPrime
        rows[k], rows[best] = rows[best], rows[k]
        unit = rows[k][k].inverse_series_trunc(length)
        rows[k][k + 1 :] = pivot = [f.mul_low(unit, length) for f in rows[k][k + 1 :]]
        for row in rows[k + 1 :]:
            row[k + 1 :] = [a - b.mul_low(row[k], length) for a, b in zip(row[k + 1 :], pivot)]
    for k in reversed(range(size)):
        for row in rows[:k]:
            row[size:] = [a - b.mul_low(row[k], length) for a, b in zip(row[size:], rows[k][size:])]
    return [row[j] for j in range(size, len(rows[0])) for row in rows]


class _Images:
    """The least denominator, and the numerators over it. The series grow until they show these."""

    def __init__(self, rows: Sequence[Sequence[Poly]]) -> None:
        self._rows, self._degree = rows, 16

    def __call__(self, image: Specialisation) -> list[nmod_poly]:
        origin, x = image.sample(0), nmod_poly([0, 1], image.prime)
        moved = [[image(f).compose(x + origin) for f in row] for row in self._rows]
        while True:
            degree, length = self._degree, 2 * self._degree + 1 + SPARE_TERMS
            series = _series_solutions(moved, length)
            mixture = sum((f * image.sample(k) for k, f in enumerate(series, 1)), x * 0)
            if (fraction := pade(mixture, length, degree, degree)) is not None:
                found = [fraction[1], *(f.mul_low(fraction[1], length) for f in series)]
                if all(f.degree() <= degree for f in found):
                    self._degree = max(f.degree() for f in found) or 1
                    return [f.compose(x - origin) for f in found]
            self._degree *= 2


def solve_by_series(rows: Sequence[Sequence[Poly]]) -> tuple[list[list[Poly]], Poly] | None:
    """For the rows of [A | B]: the columns of d·A⁻¹B and the least d, proved by multiplying out; or None."""
    size, field, images = len(rows), join(QQ, *(f.field for row in rows for f in row)), _Images(rows)
    if not any(lucky(images, islice(specialisations(field), 2))):  # A may be singular
        return None
    for below, *weights in islice(confirmed(lifted(images, field)), 3):
        columns = [weights[k : k + size] for k in range(0, len(weights), size)]
        products = ((row, column, row[j]) for j, column in enumerate(columns, size) for row in rows)
        if below and all(sum((a * w for a, w in zip(row, column)), ZERO) == b * below for row, column, b in products):
            return columns, below
    return None
