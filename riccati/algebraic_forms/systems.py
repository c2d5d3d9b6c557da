"""A system Y' = A Y of two equations, as one equation of second order, by a cyclic vector."""

from __future__ import annotations

from dataclasses import dataclass

from riccati.algebraic_forms.generators import Generators
from riccati.formula.calculus import derivative
from riccati.formula.tree import ONE, ZERO, Formula, add, listing, symbol

Row = tuple[Formula, Formula]


def is_zero(formula: Formula, x: str) -> bool:
    found = Generators([formula], x)
    return found.is_zero(found.formulas[0])


@dataclass(frozen=True)
class System:
    """The `matrix` A, by its rows. The scalar unknown is y = v·Y for the cyclic `vector` v."""

    matrix: tuple[Row, Row]
    variable: str
    vector: Row

    @staticmethod
    def of(matrix: tuple[Row, Row], x: str) -> System:
        """With the first of (1, 0), (0, 1), (1, 1) and (1, x) that is cyclic. One of them always is."""
        options = (System(matrix, x, v) for v in ((ONE, ZERO), (ZERO, ONE), (ONE, ONE), (ONE, symbol(x))))
        return next(system for system in options if not is_zero(_determinant(*system.rows(2)), x))

    def rows(self, how_many: int) -> list[Row]:
        """The rows that give y, y', ... from Y."""
        found = [self.vector]
        while len(found) < how_many:
            v = found[-1]
            first, second = (
                add(derivative(v[j], self.variable), v[0] * self.matrix[0][j], v[1] * self.matrix[1][j]) for j in (0, 1)
            )
            found.append((first, second))
        return found

    def coefficients(self) -> tuple[Formula, Formula, Formula]:
        """(a2, a1, a0) of the equation of y."""
        plain, first, second = self.rows(3)
        return _determinant(plain, first), _determinant(second, plain), _determinant(first, second)

    def formula(self) -> Formula:
        return listing(*(listing(*row) for row in self.matrix))


def _determinant(a: Row, b: Row) -> Formula:
    return a[0] * b[1] - a[1] * b[0]
