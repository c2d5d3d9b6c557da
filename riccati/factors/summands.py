"""Whether the solutions of a left factor A of L = A·R come from solutions of L without an integral.

They do if an operator S takes each solution z of A to a y with R(y) = z. Its coefficients are minors in the y and z
over the Wronskian of A, so the exponents bound their poles, and series make the choice of the y a linear problem.
"""

from __future__ import annotations

from flint import fmpq

from riccati.algebra.cyclic_vectors import determinant
from riccati.algebra.poly import Poly
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.algebra.series import quotient, truncated
from riccati.operators import arithmetic
from riccati.operators.operator import Operator
from riccati.operators.singular_points import Singularities, SingularPoint
from riccati.operators.taylor import SPARE_TERMS, AnySeries, Exact, Span, proved_span


def _least_order(whole: SingularPoint, left: SingularPoint) -> int:
    """Of the coefficients of S. In a minor, the solution with the highest exponent may give way to any y."""
    m = len(left.levels)
    return int((whole.levels[0] - left.levels[-1] - (whole.slope + left.slope) * fmpq(m * (m - 1), 2)).ceil())


def _jets(y: AnySeries, how_many: int) -> list[AnySeries]:
    found = [y]
    while len(found) < how_many:
        found.append(found[-1].derivative())
    return found


class _Section:
    def __init__(self, left: Operator, right: Operator) -> None:
        self.right = right.like(list(map(rational, right.polynomials)))
        self._whole = left * right
        self.left = self._whole // self.right
        own, whole = Singularities(self.left), Singularities(self._whole)
        points = dict.fromkeys(p.polynomial for p in (*own.finite, *whole.finite) if p.polynomial is not None)
        self.known = PowerProduct.build((f, _least_order(whole.at(f), own.at(f))) for f in points).expand()
        self.degree = left.order - 1 - _least_order(whole.infinity, own.infinity) - self.known.growth()

    def compute(self, series: Exact) -> Span:
        """Tuples of the numerators of S, and last the c with R·S = c."""
        m, r = self.left.order, self.right.order
        length = self.degree + 2 + r * m + SPARE_TERMS
        basis, right = series.solutions(self._whole.polynomials, length + m + r), self.right.polynomials
        images = [
            sum(
                (series.at_origin(c) * f for c, f in zip(right[1:], _jets(y, r + 1)[1:])),
                series.at_origin(right[0]) * y,
            )
            for y in basis[r:]
        ]
        rows = [tuple(truncated(f, length) for f in row) for row in zip(*(_jets(z, m) for z in images))]
        below = determinant(rows).mul_low(series.unit(self.known.num), length)
        scale = quotient(series.unit(self.known.den), below, length)
        zero = scale * 0

        def numerators(ys: list[AnySeries]) -> list[AnySeries]:
            """By Cramer's rule."""
            return [determinant([*rows[:k], tuple(ys), *rows[k + 1 :]]).mul_low(scale, length) for k in range(m)]

        free = ([w if i == j else zero for j in range(m)] for w in series.solutions(right, length) for i in range(m))
        family = [*([*numerators(ys), zero] for ys in free), [*numerators(basis[r:]), zero + 1]]
        weights = series.polynomial_weights(family, self.degree, length)
        members = [[sum((f * w[k] for k, f in enumerate(column)), zero) for column in zip(*family)] for w in weights]
        return [member for member in series.span(members, self.degree) if member[-1]]

    def operator(self, member: list[Poly]) -> Operator:
        return self.left.like([self.known * RationalFunction(f, member[-1]) for f in member[:-1]])

    def is_right(self, member: list[Poly]) -> bool:
        return bool(member[-1]) and not (self.right * self.operator(member) - rational(1)) % self.left


def summand(left: Operator, right: Operator) -> Operator | None:
    """The right factor of left·right whose solutions complete those of `right`; None if there is none."""
    section = _Section(left, right)
    if section.degree >= 0:
        for member in proved_span(section.compute, section.left.field, left.order + 1, section.is_right):
            return section.left.like(arithmetic.image(section.operator(member).terms, section.left.terms))
    return None
