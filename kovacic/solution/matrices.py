"""Fundamental matrices in SymPy, from a basis of the scalar equation."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import sympy
from sympy import Expr

from riccati.algebra.cyclic_vectors import determinant
from riccati.algebraic_forms.systems import System, rational_connection
from riccati.errors import NotRationalError
from riccati.formula.tree import symbol


def _combination(weights: Sequence[Expr], y: Expr, x: Expr) -> Expr:
    """a y + b y' + ..., as short as a few quick rewritings make it."""
    plain = sympy.Add(*(weight * y.diff(x, k) for k, weight in enumerate(weights) if weight != 0))
    if sympy.count_ops(plain) > 150:
        return plain
    expanded = sympy.powsimp(sympy.expand_mul(plain), combine="exp")
    return min(plain, expanded, sympy.factor_terms(expanded), key=sympy.count_ops)


def _rows(system: System, n: int) -> Expr:
    """T. Beyond 2×2, rational entries are kept in lowest terms."""
    with suppress(NotRationalError):
        if n > 2:
            connection, reader = rational_connection(system.matrix, system.variable)
            rows = connection.rows(tuple(map(reader.function, system.vector)), n)
            return sympy.Matrix([[entry.named(system.variable).to_sympy() for entry in row] for row in rows])
    return sympy.Matrix([[entry.to_sympy() for entry in row] for row in system.rows(n)])


def fundamental_matrix(basis: Sequence[Expr], system: System | None, variable: str) -> Expr:
    """The columns Y for which (y, y', ...) = T Y, where T holds the cyclic vector and its derivatives."""
    x, n = symbol(variable).to_sympy(), len(basis)
    inverse = sympy.eye(n)
    if system is not None:
        rows = _rows(system, n)
        inverse = (rows.adjugate() / determinant(rows.tolist())).applyfunc(sympy.factor)
    return sympy.Matrix([[_combination(list(inverse.row(k)), y, x) for y in basis] for k in range(n)])
