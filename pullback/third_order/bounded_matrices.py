"""The matrices of rational functions that act boundedly on the solutions near every finite point, modulo a prime.

Such a matrix A acts on (y, y', y''). With the dual y* of a line y of the orbit, y*·A·y is a function on the Darboux
curve without finite poles. These functions do not depend on the gauge, and their degree is the least possible.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from flint import fmpq, nmod_poly

from riccati.algebra.modular import Specialisation, inverse_mod, modular_relations
from riccati.algebra.poly import X
from riccati.operators.singular_points import SingularPoint
from riccati.third_order.forms import Frame

ENTRIES = list(product(range(3), repeat=2))


class _Local:
    """At the roots of f, or at infinity in f = 1/x. The k-th derivative of f^e·Y has the factor f^(e - sign·k)."""

    def __init__(self, frame: Frame, point: SingularPoint, image: Specialisation) -> None:
        self.point, self._image = point, image
        self.f, self.sign = image.faithful(point.polynomial or X), 1 if point.polynomial else -1
        operator = frame.operator.polynomials
        width = max(c.degree() for c in operator)
        rows = [
            image(c if point.polynomial else c.reversed(width)) * self.f ** (3 - self.sign * k)
            for k, c in enumerate(operator)
        ]
        while not any(row % self.f for row in rows):
            rows = [row // self.f for row in rows]
        self._rows = rows

    @property
    def pole(self) -> int:
        """A bound on the order of the poles of A."""
        levels = self.point.levels
        if self.point.holomorphic_derivatives() >= 3:
            return int(sum(levels, fmpq(-3)))  # the order of the Wronskian
        return int((levels[-1] - levels[0]).floor()) + 2

    def _jet(self, e: fmpq, y: nmod_poly) -> list[nmod_poly]:
        found = [y]
        for k in range(3):
            rate = self.f.derivative() * self._image.scalar(e - self.sign * k)
            found.append((self.f * found[-1].derivative() + rate * found[-1]) * self.sign)
        return found

    def _residual(self, e: fmpq, y: nmod_poly, order: int) -> nmod_poly:
        return sum((row * c for row, c in zip(self._rows, self._jet(e, y))), y * 0) // self.f**order % self.f

    def _solution(self, e: fmpq, terms: int) -> list[nmod_poly]:
        """Frobenius's method in powers of f. There is no logarithm, so nothing is left where the pivot vanishes."""
        y = self.f**0
        for j in range(1, terms):
            if pivot := self._residual(e, self.f**j, j):
                y -= self.f**j * (self._residual(e, y, j) * inverse_mod(pivot, self.f) % self.f)
        return self._jet(e, y)[:3]

    def conditions(self, order: int) -> Iterator[tuple[list[nmod_poly], nmod_poly]]:
        """For A = N/f^order: weights and a modulus with Σ weight·N = 0, for each entry of A in the local basis."""
        levels = self.point.levels
        needed = {(j, i): order + 2 + int((levels[j] - levels[i]).ceil()) for j, i in ENTRIES}
        ys = [self._solution(e, max(needed.values())) for e in levels]
        duals = [
            [u[a - 2] * v[a - 1] - u[a - 1] * v[a - 2] for a in range(3)]
            for u, v in zip([*ys[1:], ys[0]], [ys[2], *ys])
        ]
        for (j, i), k in needed.items():
            if k > 0:
                yield (
                    [duals[j][a] * ys[i][b] * self.f ** (2 + self.sign * (a - b)) % self.f**k for a, b in ENTRIES],
                    self.f**k,
                )


def bounded_matrices(frame: Frame, image: Specialisation) -> tuple[list[Sequence[nmod_poly]], nmod_poly]:
    """A basis of those that grow at most like x: the nine numerators of each, and their denominator."""
    *finite, far = (_Local(frame, point, image) for point in frame.singularities.points)
    below = prod((local.f**local.pole for local in finite), start=far.f**0)
    degree = below.degree() + far.pole + 1
    columns, length = [below * 0] * (9 * (degree + 1)), 0
    for local in (*finite, far):
        for weights, modulus in local.conditions(local.pole):
            values = []
            for weight in weights:
                multiples = [weight]
                for _ in range(degree):
                    multiples.append(multiples[-1].left_shift(1) % modulus)
                values += multiples[:: local.sign]
            columns = [column + value.left_shift(length) for column, value in zip(columns, values)]
            length += modulus.degree()
    found = modular_relations(columns, length)
    return [[f.right_shift(k * (degree + 1)).truncate(degree + 1) for k in range(9)] for f in found], below
