"""The solver for each kind of equation."""

from __future__ import annotations

from kovacic.solvers.first_order import FirstOrderSolver
from kovacic.solvers.second_order import SecondOrderSolver
from kovacic.solvers.solver import Solver
from riccati.algebraic_forms.reduction import Reduction


def solver_for(given: Reduction) -> type[Solver]:
    if given.equation.base is not None:
        from kovacic.solvers.on_curve import CurveSolver

        return CurveSolver
    if given.equation.order == 3:
        from kovacic.solvers.third_order import ThirdOrderSolver  # late, for start-up time

        return ThirdOrderSolver
    return {1: FirstOrderSolver, 2: SecondOrderSolver}.get(given.equation.order, Solver)
