"""`solve`, and the object that it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from time import perf_counter
from typing import TYPE_CHECKING, Any, TypeVar

from kovacic.group import GaloisGroup
from kovacic.json_text import dumps
from pullback.klein import KleinPullback
from pullback.standard import riccati_polynomials
from riccati.absolute_invariant import FiniteGroup
from riccati.algebra.modular import SECOND_PRIMES, using
from riccati.darboux_polynomial import DarbouxPolynomial
from riccati.equation import Equation
from riccati.errors import DoesNotExistError, VerificationError
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula
from riccati.minimal import RiccatiSolutions, checked_degree

if TYPE_CHECKING:
    from pullback.algebraic_forms import MinimalPolynomial
    from pullback.darboux import DarbouxCurve

Part = TypeVar("Part")


class Solution(Report):
    """An equation with its proved Galois group. Every other part is computed when first asked for, and kept.

    With parameters, everything holds for generic values of them.
    """

    equation: Equation
    group: GaloisGroup
    _parts: dict[tuple[str, int | None], Any]
    _seconds: list[float]

    def __init__(self, equation: Equation, group: GaloisGroup, parts: Any = (), seconds: float = 0.0) -> None:
        self.__dict__.update(equation=equation, group=group, _parts=dict(parts), _seconds=[seconds])

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Solution is immutable")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "_solutions"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, group=replace(state["group"], generic=bool(state["equation"].parameters)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and (self.equation, self.group) == (other.equation, other.group)

    def __hash__(self) -> int:
        return hash(self.equation)

    @cached_property
    def _solutions(self) -> RiccatiSolutions:
        """A stored or unpickled answer solves its equation again when it needs a part that it lacks."""
        return self._confirm(RiccatiSolutions(self.equation))

    def _kept(self, name: str, degree: int | None, compute: Callable[[], Part]) -> Part:
        if (name, degree) not in self._parts:
            start, before = perf_counter(), self._seconds[0]
            self._parts[name, degree] = compute()
            self._seconds[0] = before + perf_counter() - start
        result: Part = self._parts[name, degree]
        return result

    @property
    def seconds(self) -> float:
        """The computing time so far."""
        return self._seconds[0]

    @property
    def riccati_degrees(self) -> tuple[int, ...]:
        """The degrees of the algebraic solutions of the Riccati equation."""
        name = self.group.projective
        if self.group.is_finite:
            return FiniteGroup.named(name).riccati_degrees
        return () if name == "PSL2" else (2,) if name == "Dinf" else (1,)

    def _need_finite(self, what: str) -> None:
        if self.group.order is None:
            raise DoesNotExistError(f"the group {self.group.verdict} is infinite, and {what} needs a finite one")

    def _need_algebraic(self, what: str) -> None:
        self._need_finite(what)
        if not self.group.algebraic:
            raise DoesNotExistError(
                f"the Wronskian is not algebraic{self.group.proviso}, and {what} needs it to be: take the normal form"
            )

    def riccati(self, degree: int | None = None) -> DarbouxPolynomial:
        """The minimal polynomial of an algebraic u = y'/y of the given degree, the least by default."""
        m = checked_degree(degree, self.riccati_degrees, self.group.verdict)
        return self._kept("riccati", m, lambda: riccati_polynomials(self._solutions, m, 1)[0])

    def riccati_polynomials(self, degree: int | None = None) -> tuple[DarbouxPolynomial, ...]:
        """All minimal polynomials of a degree, such as A4's two quartics; of a pencil, one or two members."""
        m = checked_degree(degree, self.riccati_degrees, self.group.verdict)
        return self._kept("polynomials", m, lambda: tuple(riccati_polynomials(self._solutions, m, 3)))

    def klein(self) -> KleinPullback:
        """y = factor · H(map), for any solution H of the group's standard hypergeometric equation."""
        self._need_finite("Klein's pull-back")
        return self._kept("klein", None, lambda: KleinPullback.of(self.equation, self._solutions.absolute_invariant))

    def darboux(self, degree: int | None = None) -> DarbouxCurve:
        """The Darboux curve of the given degree, the least by default, with the radical solutions on it."""
        from pullback.darboux import DarbouxCurve

        self._need_finite("a Darboux curve")
        m = checked_degree(degree, self.riccati_degrees, self.group.verdict)
        return self._kept("darboux", m, lambda: DarbouxCurve.of(self._solutions, m))

    def basis_formulas(self) -> tuple[Formula, Formula]:
        """Two independent solutions, as formulas that print and evaluate without SymPy."""
        from kovacic.basis import basis

        if not self.group.liouvillian:
            raise DoesNotExistError(f"the group is {self.group.verdict}: no solution is Liouvillian")

        return self._kept("basis", None, lambda: basis(self._solutions))

    def basis(self) -> tuple[Any, Any]:
        """Two independent solutions, as SymPy expressions."""
        first, second = self.basis_formulas()
        return first.to_sympy(), second.to_sympy()

    def minimal_polynomial(self) -> MinimalPolynomial:
        """The minimal polynomial over C(x) of an algebraic solution y."""
        from pullback.algebraic_forms import minimal_polynomial

        self._need_algebraic("a minimal polynomial")
        return self._kept("minimal", None, lambda: minimal_polynomial(self._solutions))

    def radicals(self) -> tuple[Any, Any]:
        """Two independent solutions in nested radicals of x, as SymPy expressions: for Cn, Dn, A4 and S4."""
        from pullback.algebraic_forms import polyhedral_radicals

        self._need_finite("a formula in radicals")
        if self.group.projective == "A5":
            raise DoesNotExistError("A5 is not solvable, so the solutions are no nested radicals in x: see darboux()")
        if self.group.projective[0] in "CD":
            return self.basis()
        first, second = self._kept(
            "radicals", None, lambda: polyhedral_radicals(self.equation, self._solutions.absolute_invariant)
        )
        return first.to_sympy(), second.to_sympy()

    def argument(self) -> tuple[str, str, str]:
        """For PSL2: why each of Kovacic's three cases fails."""
        from kovacic.argument import failed_cases

        if self.group.liouvillian:
            raise DoesNotExistError(f"the group is {self.group.verdict}: one of Kovacic's cases holds")
        return self._kept("argument", None, lambda: failed_cases(self.equation))

    def verify(self) -> bool:
        """Proves the results again: returns True, or raises `VerificationError`.

        The group is decided anew, with other primes and samples. The least Riccati polynomial, Klein's pull-back,
        the basis, and every other part computed or stored so far are substituted into the equation exactly, and
        their degrees and genera are counted.
        """
        from kovacic import verification
        from kovacic.argument import failed_cases
        from kovacic.basis_check import verify_basis

        given = self.equation
        with using(SECOND_PRIMES):
            again = RiccatiSolutions(Equation.monic(given.p, given.q, given.field, given.variable, given.function))
            self._confirm(again)
        if self.group.liouvillian:
            self.riccati()
            self.basis_formulas()
        if self.group.order is not None:
            self.klein()
        for (name, degree), part in self._parts.items():
            if name in ("riccati", "polynomials"):
                for polynomial in part if name == "polynomials" else [part]:
                    verification.verify_degree(degree, polynomial.degree, again)
                    verification.verify_minimal(polynomial, again)
            elif name == "klein":
                verification.verify_klein(part, again.group)
            elif name == "basis":
                verify_basis(given, part)
            elif name == "radicals":
                verification.verify_radicals(part, self._solutions)
            elif name == "argument":
                if self.group.liouvillian or part != failed_cases(again.equation):
                    raise VerificationError("the stated argument is not the one that the equation gives")
            else:
                if name == "darboux":
                    verification.verify_degree(degree, part.degree, again)
                part.verify()
        return True

    def _confirm(self, solutions: RiccatiSolutions) -> RiccatiSolutions:
        if (found := GaloisGroup.of(solutions)) != self.group:
            raise VerificationError(f"the stated group is wrong: it is {found.description}")
        return solutions

    def to_dict(self, show: str | Iterable[str] | None = None, degree: int | None = None) -> dict[str, Any]:
        """The JSON answer as a dictionary, with the parts in `show`: by default all, or those that were stored."""
        from kovacic.answers import solution_record

        return solution_record(self, show, degree)

    def to_json(self, show: str | Iterable[str] | None = None, degree: int | None = None) -> str:
        """The JSON answer on one line. `kovacic.from_json` reads it back."""
        return dumps(self.to_dict(show, degree))

    def to_sympy(self) -> Any:
        """The general solution, as `sympy.dsolve` writes it."""
        from kovacic.sympy_solvers import general_solution

        return general_solution(self)

    def to_sage(self) -> tuple[Any, Any]:
        """The basis in Sage's symbolic ring."""
        first, second = self.basis_formulas()
        return first.to_sage(), second.to_sage()

    def rows(self) -> Rows:
        rows: Rows = [("equation", self.equation.formula())]
        if self.equation.parameters:
            rows.append(("parameters", f"{', '.join(self.equation.parameters)} (the answer is for generic values)"))
        if self.equation.variable_is_assumed:
            advice = "the text does not name it; --var or variable= names another"
            rows.append(("variable", f"{self.equation.variable} ({advice})"))
        rows += replace(self.group, generic=False).rows()
        if not self.group.liouvillian:
            rows += [("" if k else "because", line) for k, line in enumerate(self.argument())]
        return rows


def solve(equation: Any, variable: Any = None) -> Solution:
    """Decides the Galois group of a2 y'' + a1 y' + a0 y = 0, by Kovacic's cases and the exact order within them.

    `equation` is text, a SymPy or Sage equation, a triple (a2, a1, a0) or a `riccati.Equation`. `variable` names
    the variable where that is left open.
    """
    start = perf_counter()
    solutions = RiccatiSolutions(Equation(equation, variable))
    solution = Solution(solutions.equation, GaloisGroup.of(solutions), seconds=perf_counter() - start)
    solution.__dict__["_solutions"] = solutions
    return solution
