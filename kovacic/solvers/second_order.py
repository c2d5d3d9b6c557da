"""The solver at order 2: Kovacic's cases, and all that follows from the algebraic solutions of the Riccati equation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from kovacic.galois.group import GaloisGroup
from kovacic.solvers.solver import Basis, Solver, kept
from pullback.klein.klein_map import KleinPullback
from pullback.klein.standard import riccati_polynomials
from riccati.algebra.modular import SECOND_PRIMES, using
from riccati.cases.argument import failed_cases
from riccati.cases.groups import A4, A5, S4, FiniteGroup
from riccati.errors import DoesNotExistError, LimitError, VerificationError
from riccati.formula.tree import Formula
from riccati.orbits.minimal_polynomials import RiccatiSolutions, checked_degree
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

if TYPE_CHECKING:
    from kovacic.monodromy.result import Monodromy
    from kovacic.solvers.first_integral import FirstIntegral
    from kovacic.values.loci import SpecialValues
    from pullback.closed_forms.classical_pullback import ClassicalPullback
    from pullback.darboux.curve import DarbouxCurve
    from pullback.klein.minimal_polynomial import MinimalPolynomial

QUICK_DEGREE, QUICK_POINTS = 40, 4  # of an equation whose closed form is sought unasked; --show seeks any


class SecondOrderSolver(Solver):
    default_parts = ("group", "riccati", "klein", "darboux", "basis")

    @cached_property
    def solutions(self) -> RiccatiSolutions:
        """A stored answer solves its equation again when it needs a part that it lacks."""
        found = RiccatiSolutions(self.equation)
        if ("group",) in self.parts:
            self.confirm(GaloisGroup.of(found))
        return found

    def decided(self) -> GaloisGroup:
        return self.described(GaloisGroup.of(self.solutions))

    def computes(self, name: str) -> bool:
        return True

    def usual_parts(self, quick: bool) -> tuple[str, ...]:
        equation = self.equation
        if self.given.riccati is not None:
            return "group", "first_integral"
        if self.group().image in (A4, S4, A5):
            return "group", "klein", "riccati", "darboux"
        if self.group().liouvillian:
            return "group", "basis", "riccati"
        points = sum(pole.degree for pole in equation.poles if pole.order)
        is_small = equation.r.degree() <= QUICK_DEGREE and (not equation.field.atoms or points <= QUICK_POINTS)
        return ("group", "closed_form") if quick and is_small and self.closed_form() else ("group",)

    def degree(self, wanted: object) -> int:
        group = self.group()
        return checked_degree(wanted, group.riccati_degrees, group.verdict)

    @kept
    def riccati(self, degree: int) -> DarbouxPolynomial:
        return self._own(riccati_polynomials(self.solutions, degree, 1))[0]

    @kept
    def polynomials(self, degree: int) -> tuple[DarbouxPolynomial, ...]:
        return self._own(riccati_polynomials(self.solutions, degree, 3))

    def _own(self, polynomials: Iterable[DarbouxPolynomial]) -> tuple[DarbouxPolynomial, ...]:
        if self.given.riccati is None:
            return tuple(polynomials)
        from riccati.symmetric_powers.own_polynomials import in_own_unknown

        return tuple(in_own_unknown(found, self.given) for found in polynomials)

    @kept
    def curves(self) -> tuple[DarbouxPolynomial, ...]:
        from kovacic.galois.first_integrals import special_curves

        return self._own(special_curves(self.solutions))

    @kept
    def first_integral(self) -> FirstIntegral:
        from kovacic.solvers.first_integral import FirstIntegral

        if not self.group().liouvillian:
            raise DoesNotExistError(f"the group is {self.group().verdict}: no first integral is Liouvillian")
        return FirstIntegral.of(self.solutions, self.given)

    @kept
    def klein(self) -> KleinPullback:
        self.need_finite("Klein's pull-back")
        return KleinPullback.of(self.equation, self.solutions.absolute_invariant)

    @kept
    def darboux(self, degree: int) -> DarbouxCurve:
        from pullback.darboux.curve import DarbouxCurve

        self.need_finite("a Darboux curve")
        return replace(DarbouxCurve.of(self.solutions, degree), riccati_equation=self.given.rational_riccati)

    @cached_property
    def own_basis(self) -> Basis | None:
        """That of the rational equation, in Liouvillian or else in special functions."""
        from kovacic.galois.basis import basis

        if self.group().liouvillian:
            return basis(self.solutions)
        return None if (found := self.classical()) is None else found.solutions

    @kept
    def basis(self) -> Basis:
        if not self.group().liouvillian:
            raise DoesNotExistError(f"the group is {self.group().verdict}: no solution is Liouvillian")
        return self._back(self.own_basis or ())

    general_basis = basis

    @kept
    def closed_form(self) -> Basis | None:
        return self.basis() if self.group().liouvillian else self.own_basis and self._back(self.own_basis)

    @kept
    def classical(self) -> ClassicalPullback | None:
        from pullback.closed_forms.classical_pullback import ClassicalPullback

        if self.group().image in (A4, S4, A5):
            return ClassicalPullback.of_polyhedral(self.solutions)
        if self.group().liouvillian:
            raise LimitError(f"the group is {self.group().verdict}, so no special function is sought: see basis()")
        return ClassicalPullback.of(self.equation)

    @kept
    def values(self, bound: int) -> SpecialValues:
        from kovacic.values.search import special_values

        return special_values(self.solutions, bound, self.given.form).of_riccati(self.given.rational_riccati)

    @kept
    def monodromy(self, digits: int) -> Monodromy:
        from kovacic.monodromy.generators import monodromy

        image = self.group().image
        exact = image if self.group().algebraic and isinstance(image, FiniteGroup) else None
        return monodromy(self.equation, exact, digits)

    def minimal(self, *choice: Any) -> MinimalPolynomial:
        from pullback.klein.minimal_polynomial import minimal_polynomial

        if not (group := self.group()).algebraic:
            from riccati.any_order import exponential_solutions

            if any(y.function().is_algebraic() for y in exponential_solutions(self.equation)):
                raise LimitError(
                    "a minimal polynomial is computed only where all solutions are algebraic, and here only some are"
                )
            cause = "the Wronskian is not: take the normal form" if group.is_finite else "the group is infinite"
            raise DoesNotExistError(f"no solution is algebraic{group.proviso}, as {cause}")
        return minimal_polynomial(self.solutions, *choice)

    @kept
    def radicals(self) -> Basis:
        from pullback.klein.nested_radicals import polyhedral_radicals

        self.need_finite("a basis in radicals")
        if self.group().image == A5:
            raise DoesNotExistError("A5 is not solvable, so the solutions are no nested radicals in x: see darboux()")
        if self.group().image not in (A4, S4):
            return self.basis()
        return self._back(polyhedral_radicals(self.equation, self.solutions.absolute_invariant))

    def _reasons(self) -> tuple[str, ...]:
        return failed_cases(self.equation)

    def verify(self) -> None:
        """The least Riccati polynomial, Klein's pull-back and the basis are the witnesses of the group."""
        if self.group().liouvillian:
            self.riccati(self.degree(None))
            self.basis()
        if self.group().is_finite:
            self.klein()
        super().verify()

    def verify_riccati(self, again: Self, found: Any, degree: int) -> None:
        from kovacic.verification.parts import verify_minimal

        super().verify_riccati(again, found, degree)
        if self.given.riccati is self.given.rational_riccati:
            verify_minimal(found, again.solutions)
        elif found != again.riccati(degree) and found not in (*again.polynomials(degree), *again.curves()):
            raise VerificationError("the Riccati polynomial is not one that the algebraic form gives")

    def verify_curves(self, again: Self, found: Sequence[DarbouxPolynomial]) -> None:
        for curve in found:
            self.verify_riccati(again, curve, curve.degree)

    def verify_first_integral(self, again: Self, found: FirstIntegral) -> None:
        if found.is_rational != self.group().is_finite:
            raise VerificationError("the first integral is rational just if the group is finite")
        found.verify()

    def verify_polynomials(self, again: Self, found: Sequence[DarbouxPolynomial], degree: int) -> None:
        for polynomial in found:
            self.verify_riccati(again, polynomial, degree)

    def verify_klein(self, again: Self, found: KleinPullback) -> None:
        from kovacic.verification.parts import verify_klein

        verify_klein(found, again.solutions.group)

    def verify_closed_form(self, again: Self, found: Sequence[Formula] | None) -> None:
        from kovacic.verification.parts import verify_no_closed_form

        if found is None:
            verify_no_closed_form(again.solutions)
        super().verify_closed_form(again, found)

    def verify_classical(self, again: Self, found: ClassicalPullback | None) -> None:
        from kovacic.verification.basis import verify_basis

        if found is not None and found.solutions != self.parts.get(("closed_form",)):
            verify_basis(self.equation, found.solutions)

    def verify_radicals(self, again: Self, found: Basis) -> None:
        """Nested radicals are those of the standard equation, along Klein's map, which is verified by itself."""
        from kovacic.verification.parts import verify_standard_radicals

        if str(found) != str(again.radicals()):
            raise VerificationError("the nested radicals are not those of Klein's map")
        if self.group().image in (A4, S4):
            verify_standard_radicals(self.group().image)

    def verify_values(self, again: Self, found: SpecialValues, bound: int) -> None:
        from kovacic.verification.values import verify_values

        with using(SECOND_PRIMES):
            verify_values(found, again.solutions)
