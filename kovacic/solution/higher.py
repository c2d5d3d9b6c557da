"""The `Solution` of an equation of order 3 or more."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from kovacic.higher.group import HigherGroup, Structure
from kovacic.solution.any_order import Factors
from kovacic.solution.json_text import Record
from kovacic.solution.parts import Parts
from kovacic.solution.solution import Solution
from riccati.algebra.modular import SECOND_PRIMES, using
from riccati.algebraic_forms.systems import System, rational_system
from riccati.equation.second_order import Equation
from riccati.errors import DoesNotExistError, LimitError, VerificationError
from riccati.formula.report import Rows
from riccati.formula.tree import Formula
from riccati.numbers import integer, shown
from riccati.operators.operator import Operator
from riccati.orbits.minimal_polynomials import ImpossibleDegreeError, checked_degree
from riccati.third_order.decision import RICCATI_DEGREES

if TYPE_CHECKING:
    from kovacic.solution.solution import Shown
    from pullback.darboux.curve import DarbouxCurve
    from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial
    from riccati.third_order.forms import Form

QUICK_DEGREE = 60  # of the coefficients of an equation whose closed form is sought unasked; --show seeks any


class HigherSolution(Solution):
    """Beyond order 2 the group too is computed when it is first asked for, so a series needs no factors."""

    default_parts = ("group", "factors", "riccati", "klein", "darboux", "basis")

    def __init__(
        self,
        equation: Equation,
        group: HigherGroup | None = None,
        parts: Parts | None = None,
        stored: Record | None = None,
        system: System | None = None,
    ) -> None:
        vars(self).update(
            equation=equation, algebraic_form=None, _system=system, _stored=stored, _parts=parts or Parts()
        )
        self._parts.group.update({} if group is None else {None: group})

    def __getstate__(self) -> dict[str, object]:
        state = {"equation": self.equation, "_stored": self._stored, "_system": self._system}
        return state | {"_parts": self._parts.entries(), "_seconds": self.seconds}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        parts = Parts.of(state["_parts"], state["_seconds"])
        HigherSolution.__init__(self, state["equation"], None, parts, state["_stored"], state["_system"])

    @cached_property
    def _structure(self) -> Structure:
        return Structure(Operator(self.equation))

    @property
    def group(self) -> HigherGroup:  # type: ignore[override]
        """The `GaloisGroup`. A field that is not decided is None."""
        return self._kept(self._parts.group, None, lambda: self._structure.group)

    def _confirmed(self, structure: Structure) -> Structure:
        """A stated None claims nothing, so a later version may decide more."""
        found = structure.group
        for name, stated in self.group.record().items():
            is_open = stated is None and (name == "virtually_abelian" or self.equation.order > 3)
            if not is_open and stated != getattr(found, name):
                raise VerificationError(f"the stated group is wrong: it is {found.description}")
        return structure

    def _factors(self) -> Factors:
        return self._kept(self._parts.factors, None, lambda: Factors.of(self.equation, self._structure.factorisation))

    def _absent(self, what: str) -> NoReturn:
        raise LimitError(f"{what} is not computed at order {self.equation.order}")

    @property
    def riccati_degrees(self) -> tuple[int, ...]:
        """For an irreducible equation of order 3, those that `riccati` and `darboux` take."""
        return RICCATI_DEGREES.get(self.group.projective or "", ())

    def _degree(self, degree: int | None) -> int:
        if self.equation.order > 3:
            self._absent("a Riccati polynomial or a Darboux curve")
        if self.group.projective == "reducible":
            raise LimitError("the equation is reducible, and Riccati polynomials are computed for its factors() only")
        known, m = self.riccati_degrees, None if degree is None else integer(degree, "the degree")
        if m is not None and known and m not in known:
            if m < known[0] or (self.group.order or m) % m:  # the degree is the length of an orbit
                raise ImpossibleDegreeError(f"no Riccati solution has degree {shown(m)}: the least is {known[0]}")
            raise LimitError(f"for {self.group.verdict} only the degree {' or '.join(map(str, known))} is computed")
        return checked_degree(m, known, self.group.verdict)

    def _orbit(self, degree: int) -> Form:
        from riccati.third_order.orbits import orbit_form

        if degree not in self._orbits:
            self._orbits[degree] = orbit_form(self._confirmed(self._structure).decision, degree)
        return self._orbits[degree]

    @cached_property
    def _orbits(self) -> dict[int, Form]:
        return {}

    def riccati(self, degree: int | None = None) -> DarbouxPolynomial:
        from riccati.third_order.riccati_polynomial import ThirdOrderPolynomial

        m = self._degree(degree)
        return self._kept(
            self._parts.riccati,
            m,
            lambda: ThirdOrderPolynomial.of_form(self.equation, self._structure.decision, self._orbit(m)),
        )

    def darboux(self, degree: int | None = None) -> DarbouxCurve:
        from pullback.third_order.curve import ThirdOrderCurve

        m = self._degree(degree)
        self._need_finite("a Darboux curve")
        return self._kept(
            self._parts.darboux,
            m,
            lambda: ThirdOrderCurve.of_form(self.equation, self._structure.decision, self._orbit(m)),
        )

    def closed_form_formulas(self) -> tuple[Formula, ...] | None:  # type: ignore[override]
        from kovacic.higher.closed_forms import closed_basis

        def compute() -> tuple[Formula, ...] | None:
            found = closed_basis(self._structure.operator, self._structure.pieces)
            return None if found is None else tuple(found)

        kept: dict[None, Any] = self._parts.closed_form
        found: tuple[Formula, ...] | None = self._kept(kept, None, compute)
        return found

    def _general_basis(self) -> Sequence[Formula]:
        if (found := self.closed_form_formulas()) is None:
            raise LimitError("no closed form was found: series() gives the solutions at any point")
        return found

    def argument(self) -> tuple[str, ...]:  # type: ignore[override]
        if self.group.liouvillian is None:
            raise LimitError("it is not decided whether all solutions are Liouvillian")
        if self.group.liouvillian:
            raise DoesNotExistError(f"the group is {self.group.verdict}, and all solutions are Liouvillian")
        kept: dict[None, Any] = self._parts.argument
        found: tuple[str, ...] = self._kept(kept, None, self._structure.argument)
        return found

    def riccati_polynomials(self, degree: int | None = None) -> NoReturn:
        self._absent("the list of all Riccati polynomials")

    def klein(self) -> NoReturn:
        self._absent("Klein's pull-back")

    def basis_formulas(self) -> Sequence[Formula]:  # type: ignore[override]
        if self.group.liouvillian is False:
            raise DoesNotExistError(f"the group is {self.group.verdict}: not all solutions are Liouvillian")
        if self.group.liouvillian is None:
            raise LimitError("it is not decided whether all solutions are Liouvillian: see closed_form()")
        return self._general_basis()

    def classical_pullback(self) -> NoReturn:
        self._absent("a classical pull-back")

    def special_values(self, bound: int = 0) -> NoReturn:
        self._absent("the table of special values")

    def monodromy(self, digits: int = 15) -> NoReturn:
        self._absent("the monodromy")

    def continued(self, values: Sequence[object], path: Sequence[object], digits: int = 15) -> NoReturn:
        self._absent("numerical continuation")

    def minimal_polynomial(self, at: object = None, *, values: object = None, exponent: object = None) -> NoReturn:
        self._absent("the minimal polynomial of a solution")

    def radicals(self) -> NoReturn:
        self._absent("a basis in nested radicals")

    def _own_part(self, name: str, degree: int | None, bound: int) -> Shown | None:
        if name == "riccati" and self.riccati_degrees:
            return self.riccati(degree)
        return self.darboux(degree) if name == "darboux" and self.riccati_degrees and self.group.is_finite else None

    def computes(self, name: str) -> bool:
        if name in ("riccati", "darboux"):
            return self.equation.order == 3 and self.group.projective != "reducible"
        return name in ("group", "factors", "series", "closed_form")

    def usual_parts(self, quick: bool) -> tuple[str, ...]:
        """What a mathematician would want to read first. The polynomials of high degree are too long for that."""
        is_small = max(c.degree() for c in self.equation.coefficients) <= QUICK_DEGREE
        closed: tuple[str, ...] = ()
        with suppress(LimitError):
            closed = ("closed_form",) if quick and is_small and self.closed_form_formulas() else ()
        if self.group.projective == "reducible":
            return "group", "factors", *closed
        return "group", *closed, *(("riccati",) if self.riccati_degrees[:1] == (3,) else ())

    def verify(self) -> bool:
        from kovacic.verification.basis import is_beyond_balls, verify_basis

        parts, given = self._parts, self.equation
        with using(SECOND_PRIMES):
            again = self._confirmed(Structure(Operator(given)))
        stated: list[tuple[int, DarbouxPolynomial | DarbouxCurve]] = [*parts.riccati.items(), *parts.darboux.items()]
        for degree, found in stated:
            if degree != found.degree or degree not in self.riccati_degrees:
                raise VerificationError(f"a part of degree {found.degree} is stated as {degree}, or the group has none")
            found.verify()
        for basis in filter(None, parts.closed_form.values()):
            verify_basis(given, basis)
            if is_beyond_balls(basis) and str(basis) != str(HigherSolution(given).closed_form_formulas()):
                raise VerificationError("Meijer's functions are not those of the local exponents")
        if any(
            self.group.liouvillian is not False or reasons != again.argument() for reasons in parts.argument.values()
        ):
            raise VerificationError("the stated argument is not the one that the equation gives")
        if self._system is not None and rational_system(self._system.matrix, given.variable)[1] != given:
            raise VerificationError("the matrix does not give the stated equation")
        self._verify_any_order()
        return True

    def _group_rows(self) -> Rows:
        rows = replace(self.group, generic=False).rows()
        reasons = self.argument() if self.group.liouvillian is False else ()
        return rows + [("" if k else "because", line) for k, line in enumerate(reasons)]
