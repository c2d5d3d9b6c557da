"""A system Y' = A Y as one equation, by a cyclic vector."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from riccati.algebra.cyclic_vectors import Connection
from riccati.algebra.poly import X
from riccati.algebra.polynomial_matrices import first_relation
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.algebraic_forms.generators import Generators
from riccati.formula.calculus import derivative
from riccati.formula.tree import Formula, listing, symbol
from riccati.operators.equation import Equation
from riccati.pickles import Stored
from riccati.reading.reader import Reader

Row = tuple[Formula, ...]


def is_zero(formula: Formula, x: str) -> bool:
    found = Generators([formula], x)
    return found.is_zero(found.formulas[0])


@dataclass(frozen=True)
class System(Stored):
    """The `matrix` A, by its rows. The scalar unknown is y = v·Y for the cyclic `vector` v."""

    matrix: tuple[Row, ...]
    variable: str
    vector: Row

    @staticmethod
    def of(matrix: tuple[Row, ...], x: str) -> System:
        return System(matrix, x, _connection(matrix, x).cyclic_vector(partial(is_zero, x=x)))

    def rows(self, how_many: int) -> list[Row]:
        """The rows that give y, y', ... from Y."""
        return _connection(self.matrix, self.variable).rows(self.vector, how_many)

    def coefficients(self) -> list[Formula]:
        """(a2, a1, a0) of the equation of y."""
        return _connection(self.matrix, self.variable).coefficients(self.vector)

    def formula(self) -> Formula:
        return listing(*(listing(*row) for row in self.matrix))


def _connection(matrix: tuple[Row, ...], x: str) -> Connection:
    return Connection(matrix, symbol(x), lambda entry: derivative(entry, x))


def rational_connection(matrix: tuple[Row, ...], x: str) -> tuple[Connection, Reader]:
    """The same over the rational functions, where entries cancel, and the reader that knows their constants."""
    reader = Reader.of([entry for row in matrix for entry in row], x)
    entries = [tuple(map(reader.function, row)) for row in matrix]
    return Connection(entries, rational(X, x), RationalFunction.derivative), reader


def rational_system(matrix: tuple[Row, ...], x: str, y: str = "y") -> tuple[System, Equation]:
    """A system with rational entries, and the equation of its scalar unknown."""
    connection, reader = rational_connection(matrix, x)
    n = len(matrix)
    relations = ((v, first_relation(connection.rows(v, n + 1))) for v in connection.candidates())
    vector, relation = next((v, relation) for v, relation in relations if len(relation) > n)
    return System(matrix, x, tuple(c.formula() for c in vector)), Equation.of(relation[::-1], reader.field, x, y)
