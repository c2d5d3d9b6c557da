"""The general solution of a solved Riccati equation, as `dsolve` writes it."""

import sympy
from sympy import Expr

from kovacic.dsolver.riccati_equations import RiccatiProblem
from riccati.formula.to_sympy import free_constants
from riccati.formula.tree import symbol
from riccati.operators.riccati_equation import RiccatiEquation


def general_solution(riccati: RiccatiEquation, basis: list[Expr]) -> Expr:
    """That of a solved equation, from the basis of its linear equation."""
    problem = RiccatiProblem(symbol(riccati.variable).to_sympy(), *(c.to_sympy() for c in riccati.formulas[::-1]))
    (constant,) = free_constants(sympy.Tuple(*problem), 1)
    return problem.by_tangent(constant, None) or problem.general(tuple(basis), constant)
