"""The solver at order 1, where y'/y is rational."""

from __future__ import annotations

from kovacic.solvers.solver import Solver, kept
from riccati.orbits.minimal_polynomials import checked_degree
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial


class FirstOrderSolver(Solver):
    default_parts = ("group", "riccati", "basis")

    def computes(self, name: str) -> bool:
        return name == "riccati" or super().computes(name)

    def usual_parts(self, quick: bool) -> tuple[str, ...]:
        return "group", "basis"

    def degree(self, wanted: object) -> int:
        return checked_degree(wanted, (1,), self.group().verdict)

    @kept
    def riccati(self, degree: int) -> DarbouxPolynomial:
        return DarbouxPolynomial.of(self.equation, self.equation.operator.terms)
