"""The solver for an equation of any order. The kinds for which more is known derive from it.

The method `name` computes a part of the answer, and `verify_name` checks it, given a solver that has decided the group
again. What only some parts need is imported late, so that the command starts quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, wraps
from time import perf_counter
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, cast

from kovacic.galois.group import FIELDS, GaloisGroup
from riccati.algebra.field import QQ
from riccati.algebra.modular import SECOND_PRIMES, using
from riccati.algebraic_forms.reduction import Reduction
from riccati.errors import DoesNotExistError, LimitError, VerificationError
from riccati.formula.report import Rows
from riccati.formula.tree import Formula
from riccati.numbers import shown
from riccati.operators.operator import Operator

if TYPE_CHECKING:
    from kovacic.galois.decomposition import Decomposition
    from kovacic.monodromy.result import Monodromy
    from kovacic.solvers.factors import Factors
    from kovacic.solvers.first_integral import FirstIntegral
    from kovacic.values.loci import SpecialValues
    from pullback.closed_forms.classical_pullback import ClassicalPullback
    from pullback.darboux.curve import DarbouxCurve
    from pullback.klein.klein_map import KleinPullback
    from pullback.klein.minimal_polynomial import MinimalPolynomial
    from riccati.operators.series_basis import Series
    from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

QUICK_DEGREE = 60  # of the coefficients of an equation whose closed form is sought unasked; --show seeks any

WITNESS_PRIMES = 60  # at which verify() looks for a p-curvature that is not 0
Basis = tuple[Formula, ...]
Kept = dict[tuple[Any, ...], Any]  # each part, by its name and its arguments
Method = TypeVar("Method", bound=Callable[..., Any])


def kept(compute: Method) -> Method:
    """Makes a method a part: it is computed once, timed, stored and verified."""

    @wraps(compute)
    def part(solver: Solver, *arguments: object) -> object:
        if (key := (compute.__name__, *arguments)) not in solver.parts:
            start, before = perf_counter(), solver.seconds
            solver.parts[key] = compute(solver, *arguments)
            solver.seconds = before + perf_counter() - start
        return solver.parts[key]

    return cast("Method", part)


class Solver:
    """For what was `given`. The `parts` that it starts with are taken on trust until `verify()`."""

    default_parts: ClassVar[tuple[str, ...]] = ("group", "factors", "riccati", "klein", "darboux", "basis")

    def __init__(self, given: Reduction, parts: Kept | None = None, seconds: float = 0.0) -> None:
        self.given, self.equation, self.parts, self.seconds = given, given.equation, parts or {}, seconds

    @cached_property
    def decomposition(self) -> Decomposition:
        from kovacic.galois.decomposition import Decomposition

        return Decomposition(Operator(self.equation))

    def decided(self) -> GaloisGroup:
        """The group, whatever is stated."""
        return self.described(self.decomposition.group)

    def described(self, group: GaloisGroup) -> GaloisGroup:
        """The group with what its words need to know of the equation."""
        own = self.equation
        variable = own.variable if self.given.names[0] != own.function else None
        about = bool(own.parameters), variable, own.order
        if about == (group.generic, group.variable, group.dimension):
            return group
        return replace(group, generic=about[0], variable=variable, dimension=own.order)

    @kept
    def group(self) -> GaloisGroup:
        return self.decided()

    def confirm(self, found: GaloisGroup) -> None:
        """A stated None claims nothing, so a later release may decide more."""
        group = self.group()
        is_open = FIELDS if group.dimension > 3 else FIELDS[-1:]
        for name, stated in group.record().items():
            if stated != getattr(found, name) and (stated is not None or name not in is_open):
                raise VerificationError(f"the stated group is wrong: it is {found.description}")

    def computes(self, name: str) -> bool:
        """Whether a part of an answer is sought for this equation."""
        if name == "basis":
            return self.group().liouvillian is not None
        return name in ("group", "factors", "series", "closed_form", "monodromy")

    def usual_parts(self, quick: bool) -> tuple[str, ...]:
        """What a mathematician would want to read first; if `quick`, with a closed form that a short search finds."""
        parts = ("group", "factors") if self.group().projective == "reducible" else ("group",)
        with suppress(LimitError):
            if quick and max(c.degree() for c in self.equation.polynomials) <= QUICK_DEGREE and self.closed_form():
                return *parts, "closed_form"
        return parts

    def where(self) -> str:
        """Words on the kind of equation, for a part that is not computed."""
        return f"at order {self.equation.order}"

    def _not_computed(self, what: str) -> LimitError:
        return LimitError(f"{what} is not computed {self.where()}")

    def need_finite(self, what: str) -> None:
        if not self.group().is_finite:
            raise DoesNotExistError(f"the group {self.group().verdict} is infinite, and {what} needs a finite one")

    def degree(self, wanted: object) -> int:
        """That of a Riccati polynomial or a Darboux curve: the least, unless one is wanted."""
        raise self._not_computed("a Riccati polynomial or a Darboux curve")

    def riccati(self, degree: int) -> DarbouxPolynomial:
        raise self._not_computed("a Riccati polynomial")

    def polynomials(self, degree: int) -> tuple[DarbouxPolynomial, ...]:
        raise self._not_computed("the list of all Riccati polynomials")

    def darboux(self, degree: int) -> DarbouxCurve:
        raise self._not_computed("a Darboux curve")

    def klein(self) -> KleinPullback:
        raise self._not_computed("Klein's pull-back")

    def first_integral(self) -> FirstIntegral:
        raise self._not_computed("a first integral")

    def curves(self) -> tuple[DarbouxPolynomial, ...]:
        raise self._not_computed("the list of invariant curves")

    def classical(self) -> ClassicalPullback | None:
        raise self._not_computed("a classical pull-back")

    def values(self, bound: int) -> SpecialValues:
        raise self._not_computed("the table of special values")

    @kept
    def monodromy(self, digits: int) -> Monodromy:
        from kovacic.monodromy.generators import monodromy

        known = self.decomposition.finiteness
        if self.equation.parameters or known.local_obstruction or not known.is_irreducible:
            return monodromy(self.equation, None, digits)
        group = (known.rigid or known.verdict.bound) if known.verdict.algebraic else None
        return monodromy(self.equation, group, digits)

    def minimal(self, *choice: Any) -> MinimalPolynomial:
        raise self._not_computed("the minimal polynomial of a solution")

    def radicals(self) -> Basis:
        raise self._not_computed("a basis in nested radicals")

    @kept
    def factors(self) -> Factors:
        from kovacic.solvers.factors import Factors

        return Factors.of(self.equation, self.decomposition.factorisation)

    @kept
    def series(self, point: Formula, order: int) -> Series:
        from kovacic.solvers.series import series

        return series(self.equation, self.given.form, point, order)

    @cached_property
    def own_basis(self) -> Basis | None:
        """That of the rational equation."""
        from kovacic.solvers.closed_forms import closed_basis

        found = closed_basis(self.decomposition.operator, self.decomposition.pieces)
        return None if found is None else tuple(found)

    def _back(self, own: Sequence[Formula]) -> Basis:
        return tuple(own) if self.given.form is None else self.given.form.solutions(own)

    @kept
    def closed_form(self) -> Basis | None:
        return self.own_basis and self._back(self.own_basis)

    def general_basis(self) -> Basis:
        """The solutions that stand for the answer in SymPy and Sage."""
        if (found := self.closed_form()) is None:
            raise LimitError("no closed form was found: series() gives the solutions at any point")
        return found

    @kept
    def basis(self) -> Basis:
        if self.group().liouvillian is False:
            raise DoesNotExistError(f"the group is {self.group().verdict}: not all solutions are Liouvillian")
        if self.group().liouvillian is None:
            raise LimitError("it is not decided whether all solutions are Liouvillian: see closed_form()")
        return self.general_basis()

    @kept
    def argument(self) -> tuple[str, ...]:
        if self.group().liouvillian is None:
            raise LimitError("it is not decided whether all solutions are Liouvillian")
        if self.group().liouvillian:
            raise DoesNotExistError(f"the group is {self.group().verdict}, and all solutions are Liouvillian")
        return self._reasons()

    def _reasons(self) -> tuple[str, ...]:
        return self.decomposition.argument()

    def group_rows(self) -> Rows:
        form, rows = self.given.form, replace(self.group(), generic=False).rows()
        if form is not None and self.group().variable:
            own = "is solvable too, but may be smaller" if self.group().liouvillian else "may be smaller"
            if (self.group().liouvillian is False and self.equation.order == 2) or form.keeps_identity_component():
                own = "has the same identity component"
            rows.append(("", f"this is the group of the algebraic form; the equation's own {own}"))
        return rows

    def verify(self) -> None:
        again = type(self)(self.given)
        with using(SECOND_PRIMES):
            self.confirm(again.group())
        self._verify_given()
        self._verify_by_curvature()
        for (name, *arguments), part in list(self.parts.items()):
            if name != "group":
                getattr(self, f"verify_{name}")(again, part, *arguments)

    def _verify_given(self) -> None:
        from kovacic.verification.first_integrals import verify_reduction
        from kovacic.verification.parts import verify_change, verify_system

        if self.given.riccati is not None:
            verify_reduction(self.given)
        if self.given.system is not None:
            verify_system(self.given)
        if self.given.form is not None:
            verify_change(self.given.form)

    def _verify_by_curvature(self) -> None:
        """A second witness, which shares no step with the decision: an infinite group shows in the p-curvature.

        Over a number field only primes of degree 1 are drawn, and at all of those it may be 0 all the same. A group
        that is not solvable then shows in the exponents or in the monodromy.
        """
        from kovacic.galois.decomposition import small_group
        from kovacic.galois.finiteness import Finiteness, curvatures_vanish
        from kovacic.monodromy.words import Loops

        equation, group, over_q = self.equation, self.group(), self.equation.field is QQ
        is_infinite = group.algebraic is False and not group.is_finite if over_q else group.liouvillian is False
        if equation.base is not None or equation.parameters or not is_infinite:
            return
        normal = (operator := Operator(equation)).twisted(operator.normal_rate())
        if not over_q and Finiteness(normal, small_group).local_obstruction:
            return
        if curvatures_vanish(normal, WITNESS_PRIMES, 2) and (over_q or not Loops(equation).why_infinite()):
            raise VerificationError(
                f"the group is said to be infinite, but the p-curvature is 0 at {WITNESS_PRIMES} primes"
            )

    def verify_monodromy(self, again: Self, found: Monodromy, digits: int) -> None:
        from kovacic.verification.parts import verify_monodromy

        verify_monodromy(found, again.monodromy(digits))

    def verify_factors(self, again: Self, found: Factors) -> None:
        from kovacic.verification.operators import verify_factors

        with using(SECOND_PRIMES):
            verify_factors(Operator(self.equation), found.operators, found.complete)

    def verify_series(self, again: Self, found: Series, *_: object) -> None:
        from kovacic.solvers.series import at_point, series_equation
        from kovacic.verification.operators import verify_series

        equation = series_equation(self.equation, self.given.form, found.point, found.order)
        verify_series(*at_point(equation, found.point), found.order, found.solutions)

    def verify_closed_form(self, again: Self, found: Sequence[Formula] | None) -> None:
        if found is not None and found is not self.parts.get(("basis",)):
            self.verify_basis(again, found)

    def verify_basis(self, again: Self, found: Sequence[Formula]) -> None:
        from kovacic.verification.basis import is_beyond_balls, verify_basis
        from kovacic.verification.parts import verify_form

        own = found if self.given.form is None else self.own_basis or ()
        if self.given.form is not None:
            verify_form(self.given.form, found, own)
        verify_basis(self.equation, own)
        if is_beyond_balls(own) and str(own) != str(again.own_basis):
            raise VerificationError("Meijer's functions are not those of the local exponents")

    def verify_argument(self, again: Self, found: tuple[str, ...]) -> None:
        if self.group().liouvillian is not False or found != again.argument():
            raise VerificationError("the stated argument is not the one that the equation gives")

    def verify_riccati(self, again: Self, found: DarbouxPolynomial | DarbouxCurve, degree: int) -> None:
        if degree != found.degree or degree not in self.group().riccati_degrees:
            possible = ", ".join(map(shown, self.group().riccati_degrees)) or "none"
            raise VerificationError(
                f"a part of degree {shown(found.degree)} is stated as {shown(degree)}; possible are {possible}"
            )
        found.verify()

    verify_darboux = verify_riccati
