"""The solver at order 3. An irreducible equation has Riccati polynomials and Darboux curves, from an orbit of lines."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from kovacic.solvers.solver import Solver, kept
from riccati.errors import LimitError
from riccati.numbers import integer, shown
from riccati.orbits.minimal_polynomials import ImpossibleDegreeError, checked_degree
from riccati.third_order.forms import Form
from riccati.third_order.orbits import completed, orbit_start
from riccati.third_order.riccati_polynomial import ThirdOrderPolynomial

if TYPE_CHECKING:
    from pullback.darboux.curve import DarbouxCurve


class ThirdOrderSolver(Solver):
    def computes(self, name: str) -> bool:
        return self.group().projective != "reducible" if name in ("riccati", "darboux") else super().computes(name)

    def usual_parts(self, quick: bool) -> tuple[str, ...]:
        """The polynomials of higher degree are too long to be read."""
        return super().usual_parts(quick) + ("riccati",) * (self.group().riccati_degrees == (3,))

    def degree(self, wanted: object) -> int:
        group = self.group()
        if group.projective == "reducible":
            raise LimitError("the equation is reducible, and Riccati polynomials are computed for its factors() only")
        known, m = group.riccati_degrees, None if wanted is None else integer(wanted, "the degree")
        if m is not None and known and m not in known:
            if m < known[0] or (group.order or m) % m:  # the degree is the length of an orbit
                raise ImpossibleDegreeError(f"no Riccati solution has degree {shown(m)}: the least is {known[0]}")
            raise LimitError(f"for {group.verdict} only the degree {' or '.join(map(str, known))} is computed")
        return checked_degree(m, known, group.verdict)

    @cached_property
    def _orbits(self) -> dict[int, Form]:
        self.confirm(self.decided())
        return {}

    def _orbit(self, degree: int) -> Form:
        if degree not in self._orbits:
            self._orbits[degree] = orbit_start(self.decomposition.decision, degree)
        return self._orbits[degree]

    @kept
    def riccati(self, degree: int) -> ThirdOrderPolynomial:
        return ThirdOrderPolynomial.of_form(self.equation, self.decomposition.decision, self._orbit(degree))

    @kept
    def darboux(self, degree: int) -> DarbouxCurve:
        from pullback.third_order.curve import ThirdOrderCurve

        self.need_finite("a Darboux curve")
        decision = self.decomposition.decision
        return ThirdOrderCurve.of_form(self.equation, decision, completed(decision.frame, self._orbit(degree)))
