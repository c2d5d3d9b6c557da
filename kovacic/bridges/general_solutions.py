"""Solutions as `dsolve` writes them: of a solved Riccati equation, and with given first terms."""

from collections.abc import Sequence
from fractions import Fraction

import sympy
from sympy import Expr

from kovacic.dsolver.riccati_equations import RiccatiProblem
from kovacic.dsolver.solver import dsolve
from riccati.formula.to_sympy import free_constants
from riccati.formula.tree import symbol
from riccati.operators.operator import Operator
from riccati.operators.riccati_equation import RiccatiEquation


def general_solution(riccati: RiccatiEquation, basis: list[Expr]) -> Expr:
    """That of a solved equation, from the basis of its linear equation."""
    problem = RiccatiProblem(symbol(riccati.variable).to_sympy(), *(c.to_sympy() for c in riccati.formulas[::-1]))
    (constant,) = free_constants(sympy.Tuple(*problem), 1)
    return problem.by_tangent(constant, None) or problem.general(tuple(basis), constant)


def with_terms(operator: Operator, at: Fraction, terms: Sequence[Fraction]) -> Expr | None:
    """The solution with these first Taylor coefficients, just right of the point, if they single out one."""
    x, y = symbol(operator.variable).to_sympy(), sympy.Function("y")
    conditions = {
        y(x).diff(x, k).subs(x, sympy.Rational(at)): sympy.Rational(c) * sympy.factorial(k) for k, c in enumerate(terms)
    }
    found = dsolve(operator.applied("y"), y(x), conditions, special=True).rhs
    if isinstance(found, sympy.Piecewise):  # the point itself may have a piece of its own
        beside = sympy.Rational(at) + sympy.Rational(1, 10**30)
        found = next((piece for piece, where in found.args if where.subs(x, beside) is sympy.true), None)
    return found if found is not None and found.free_symbols <= {x} else None
