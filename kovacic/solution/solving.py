"""`solve`, which reads an equation and hands it to its solver."""

from __future__ import annotations

from time import perf_counter

from kovacic.solution.result import Solution
from kovacic.solvers.choice import solver_for
from riccati.algebraic_forms.reduction import Reduction
from riccati.operators.equation import Equation, read


def solve(equation: object, variable: object = None) -> Solution:
    """Decides the Galois group of a linear equation: in full up to order 3, and beyond as far as the factors show.

    At order 2, coefficients that are not rational are made so by a change of variable, if one is found.

    INPUT:

    - `equation` -- text, a SymPy or Sage equation, its coefficients from the highest down, an `Equation`, an
      `Operator`, or a matrix A for Y' = A Y. It may also be a Riccati equation u' = a u² + b u + c, or a
      vector field x'(t) = P(x), u'(t) = Q(x, u) of that kind
    - `variable` -- its name, where the equation leaves that open

    OUTPUT: a `Solution`, which computes the other parts when they are asked for

    ERRORS: `InputError` if the equation cannot be read or is of another kind; `LimitError` if it is too large.

    EXAMPLES:

    >>> from kovacic import solve
    >>> solve("(1 - x^2) y'' - 2x y' + 6y = 0").group.projective
    'Ga'
    """
    start = perf_counter()
    if isinstance(found := read(equation, variable), Equation):
        given = Reduction(found)
    else:
        from riccati.algebraic_forms.problem import reduction

        given = reduction(found)
    solver = solver_for(given)(given, {}, perf_counter() - start)
    if given.equation.order <= 2:  # beyond that the group waits until it is asked for, so a series needs no factors
        solver.group()
    return Solution(solver)
