"""`solve`, which reads an equation and hands it to its solver."""

from __future__ import annotations

from contextlib import suppress
from time import perf_counter

from kovacic.galois.group import GaloisGroup
from kovacic.solution.result import Solution
from kovacic.solvers.choice import solver_for
from riccati.algebraic_forms.reduction import Reduction
from riccati.errors import LimitError
from riccati.operators.equation import Equation, read
from riccati.reading.linear_form import OtherCoefficients
from riccati.reading.sage_operators import function_field_of


def _is_connected(group: GaloisGroup) -> bool:
    """Then it stays the same over every finite extension of the coefficients."""
    return group.projective in ("Gm", "Ga", "Borel", "PSL2")


def _given(source: object, variable: object, curve: object) -> Reduction:
    if isinstance(source, Equation) and source.base is not None and curve is None:
        return Reduction(source)
    has_functions = isinstance(source, (tuple, list)) and any(hasattr(c, "divisor") for c in source)
    if curve is not None or has_functions or function_field_of(source) is not None:
        from pullback.on_curves.reading import on_curve, own_curve

        if (curve := own_curve(source) if curve is None else curve) is not None:
            return Reduction(on_curve(source, curve, variable))
    if isinstance(found := read(source, variable), Equation):
        return Reduction(found)
    from riccati.algebraic_forms.problem import NoAlgebraicForm, reduction

    try:
        return reduction(found)
    except NoAlgebraicForm as refusal:
        from pullback.on_curves.reading import by_radicals

        is_own = isinstance(found, OtherCoefficients) and found.function == refusal.equation[2]  # not a linearised one
        if not is_own or len(refusal.equation[0]) != 3 or (lifted := by_radicals(*refusal.equation)) is None:
            raise
    return Reduction(lifted)


def solve(equation: object, variable: object = None, *, curve: object = None) -> Solution:
    """Decides the Galois group of a linear equation: in full up to order 3, and beyond as far as it can be proved.

    Coefficients that are not rational are made so by a change of variable, if one is found.

    INPUT:

    - `equation` -- text, a SymPy or Sage equation, its coefficients from the highest down, an `Equation`, an
      `Operator`, or a matrix A for Y' = A Y. It may also be a Riccati equation u' = a u² + b u + c, or a
      vector field x'(t) = P(x), u'(t) = Q(x, u) of that kind
    - `variable` -- its name, where the equation leaves that open
    - `curve` -- a plane curve in x and s on which the coefficients are functions, with s' taken along it. Radicals and
      `Function`s among the coefficients bring their own

    OUTPUT: a `Solution`, which computes the other parts when they are asked for

    ERRORS: `InputError` if the equation cannot be read or is of another kind; `LimitError` if it is too large.

    EXAMPLES:

    >>> from kovacic import solve
    >>> solve("(1 - x^2) y'' - 2x y' + 6y = 0").group.projective
    'Ga'
    """
    start = perf_counter()
    given = _given(equation, variable, curve)
    solver = solver_for(given)(given, {}, perf_counter() - start)
    if given.equation.order > 2:  # the group waits until it is asked for, so a series needs no factors
        return Solution(solver)
    is_kept = _is_connected(solver.group()) or given.equation.order == 1
    if (form := given.form) is not None and not (given.system or given.riccati or is_kept):
        from pullback.on_curves.reading import instead_of

        with suppress(LimitError):  # the report then says that the group is that of the algebraic form
            if (lifted := instead_of(form)) is not None:
                return solve(lifted)
    return Solution(solver)
