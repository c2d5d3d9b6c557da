"""The solver for an equation of order 2 on a curve."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

from kovacic.galois.group import GaloisGroup
from kovacic.monodromy.result import Monodromy
from kovacic.solvers.solver import Basis, Solver, kept
from pullback.klein.standard import standard_parameters
from pullback.on_curves.basis import curve_basis
from pullback.on_curves.decision import CurveSolutions
from pullback.on_curves.differentials import Differential
from pullback.on_curves.equation import CurveEquation
from pullback.on_curves.invariants import fuchs_excludes
from pullback.on_curves.results import CurveKleinPullback, CurvePolynomial, RelativeDarbouxCurve
from pullback.on_curves.substitution import CurveCalculus
from riccati.errors import DoesNotExistError, VerificationError
from riccati.formula.tree import Formula
from riccati.orbits.minimal_polynomials import checked_degree
from riccati.reading.statement import are_alike


class CurveSolver(Solver):
    default_parts = ("group", "riccati", "klein", "darboux", "basis")
    equation: CurveEquation

    @cached_property
    def solutions(self) -> CurveSolutions:
        return CurveSolutions(self.equation)

    def decided(self) -> GaloisGroup:
        algebraic = self.solutions.group is not None and Differential(self.equation.p).radical is not None
        return GaloisGroup.of_image(self.solutions.projective, algebraic, bool(self.equation.parameters))

    def computes(self, name: str) -> bool:
        return name in self.default_parts or (name == "closed_form" and bool(self.group().liouvillian))

    def usual_parts(self, quick: bool) -> tuple[str, ...]:
        return ("group", "basis") if self.group().liouvillian else ("group",)

    def where(self) -> str:
        return "on a curve"

    def monodromy(self, digits: int) -> Monodromy:
        raise self._not_computed("the monodromy")

    def degree(self, wanted: object) -> int:
        return checked_degree(wanted, self.group().riccati_degrees, self.group().verdict)

    @kept
    def riccati(self, degree: int) -> CurvePolynomial:
        rate = next(self.solutions.semi_invariants(degree))
        return CurvePolynomial.of_rate(self.solutions.equation, degree, rate)

    @kept
    def polynomials(self, degree: int) -> tuple[CurvePolynomial, ...]:
        rates = list(self.solutions.semi_invariants(degree))
        return tuple(CurvePolynomial.of_rate(self.solutions.equation, degree, rate) for rate in rates)

    @kept
    def klein(self) -> CurveKleinPullback:
        self.need_finite("Klein's pull-back")
        return CurveKleinPullback.of_solutions(self.solutions)

    @kept
    def darboux(self, degree: int) -> Any:
        self.need_finite("a Darboux curve")
        return RelativeDarbouxCurve.of(self.solutions, degree)

    @cached_property
    def own_basis(self) -> Basis:
        """In the two coordinates."""
        return curve_basis(self.solutions)

    @kept
    def basis(self) -> Basis:
        if not self.group().liouvillian:
            raise DoesNotExistError(f"the group is {self.group().verdict}: no solution is Liouvillian")
        return tuple(map(self.equation.explicit, self.own_basis))

    general_basis = basis

    @kept
    def closed_form(self) -> Basis:
        if not self.group().liouvillian:
            raise self._not_computed("a basis in special functions")
        return self.basis()

    def _reasons(self) -> tuple[str, ...]:
        cause = "the factors of its equation on the line give no single exponential solution"
        if fuchs_excludes(self.equation):
            cause = "the local exponents leave no room for a single exponential solution"
        return (
            f"Not reducible (case 1): there is no invariant of degree 2, and {cause}.",
            "Not dihedral (case 2): there is no invariant of degree 4 on the curve.",
            "Not A4, S4 or A5 (case 3): there is no invariant of degree 6, 8 or 12 on the curve.",
        )

    def verify(self) -> None:
        """The least Riccati polynomial and Klein's pull-back are the witnesses of the group."""
        if self.group().liouvillian:
            self.riccati(self.degree(None))
        if self.group().is_finite:
            self.klein()
        super().verify()

    def verify_polynomials(self, again: Self, found: Sequence[CurvePolynomial], degree: int) -> None:
        for polynomial in found:
            self.verify_riccati(again, polynomial, degree)

    def verify_klein(self, again: Self, found: CurveKleinPullback) -> None:
        group = again.solutions.group
        if group is None or list(map(str, found.hypergeometric)) != list(map(str, standard_parameters(group))):
            raise VerificationError("Klein's pull-back does not start from the group's standard equation")
        found.verify()

    def verify_basis(self, again: Self, found: Sequence[Formula]) -> None:
        """With radicals for the second coordinate, the stated basis must be the one that is checked."""
        own = found if self.equation.ordinate is None else again.own_basis
        if not all(map(are_alike, found, map(self.equation.explicit, own))):
            raise VerificationError("the stated solutions are not those on the curve")
        CurveCalculus(self.equation).need_basis(own)
