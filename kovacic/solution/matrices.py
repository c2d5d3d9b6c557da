"""Fundamental matrices in SymPy, from two solutions of the scalar equation."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr

from riccati.algebraic_forms.systems import System
from riccati.formula.tree import symbol


def _combination(weights: Sequence[Expr], y: Expr, x: Expr) -> Expr:
    """a y + b y', as short as a few quick rewritings make it."""
    plain = weights[0] * y + weights[1] * y.diff(x)
    if sympy.count_ops(plain) > 150:
        return plain
    expanded = sympy.powsimp(sympy.expand_mul(plain), combine="exp")
    return min(plain, expanded, sympy.factor_terms(expanded), key=sympy.count_ops)


def fundamental_matrix(pair: Sequence[Expr], system: System | None, variable: str) -> Expr:
    """The columns Y for which (y, y') = T Y, where T holds the cyclic vector and its derivative."""
    x = symbol(variable).to_sympy()
    inverse = sympy.eye(2)
    if system is not None:
        (a, b), (c, d) = ([entry.to_sympy() for entry in row] for row in system.rows(2))
        inverse = (sympy.Matrix([[d, -b], [-c, a]]) / (a * d - b * c)).applyfunc(sympy.factor)
    return sympy.Matrix([[_combination(list(inverse.row(k)), y, x) for y in pair] for k in (0, 1)])
