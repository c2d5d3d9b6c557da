"""The object that `solve` returns, as it is at order 2."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from operator import mul
from time import perf_counter
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from kovacic.galois.group import GaloisGroup
from kovacic.solution import records
from kovacic.solution.json_text import Record, answer_text, dumps
from kovacic.solution.part_names import DEFAULT_BOUND, DEFAULT_ORDER, DEFAULT_PARTS, chosen_parts
from kovacic.solution.parts import Pair, Parts
from pullback.klein.klein_map import KleinPullback
from pullback.klein.standard import riccati_polynomials
from riccati.algebra.modular import SECOND_PRIMES, using
from riccati.any_order import exponential_solutions
from riccati.cases.argument import failed_cases
from riccati.cases.groups import A4, A5, S4, FiniteGroup
from riccati.equation.second_order import Equation
from riccati.errors import DoesNotExistError, LimitError, VerificationError
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, add, call, symbol
from riccati.numbers import integer
from riccati.orbits.minimal_polynomials import RiccatiSolutions, checked_degree
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

if TYPE_CHECKING:
    from flint import acb
    from sympy import Equality, Expr

    from kovacic.monodromy.result import Monodromy
    from kovacic.solution.any_order import Factors
    from kovacic.values.loci import SpecialValues
    from pullback.closed_forms.classical_pullback import ClassicalPullback
    from pullback.darboux.curve import DarbouxCurve
    from pullback.klein.minimal_polynomial import MinimalPolynomial
    from riccati.algebraic_forms.algebraic_form import AlgebraicForm
    from riccati.algebraic_forms.systems import System
    from riccati.operators.operator import Operator
    from riccati.operators.series_basis import Series

    Shown = Report | DarbouxPolynomial | tuple[Formula, ...]

Key = TypeVar("Key")
Part = TypeVar("Part")
QUICK_DEGREE, QUICK_POINTS = 40, 4  # of an equation whose closed form is sought unasked; --show seeks any


class Solution(Report):
    """An equation with its proved Galois group. Every other part is computed when first asked for, and kept.

    With parameters, everything holds for generic values of them. `equation` is rational. Where there is an
    `algebraic_form`, only `basis`, `closed_form`, `series`, `radicals` and `fundamental_matrix` are in the user's
    variable. A part that is not computed at the equation's order raises `LimitError`.

    EXAMPLES:

    >>> from kovacic import solve
    >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
    >>> s.group.projective, s.riccati().degree, s.darboux().genus
    ('A4', 4, 0)
    """

    # The modules behind the later parts are imported on first use, so that the command starts quickly.

    default_parts: ClassVar[tuple[str, ...]] = DEFAULT_PARTS
    equation: Equation
    group: GaloisGroup
    algebraic_form: AlgebraicForm | None
    _system: System | None
    _parts: Parts
    _found: RiccatiSolutions | None
    _stored: Record | None

    def __init__(
        self,
        equation: Equation,
        group: GaloisGroup,
        parts: Parts | None = None,
        found: RiccatiSolutions | None = None,
        stored: Record | None = None,
        form: AlgebraicForm | None = None,
        system: System | None = None,
    ) -> None:
        new_variable = equation.variable if form is not None and form.function != equation.function else None
        if (group.generic, group.variable) != (bool(equation.parameters), new_variable):
            group = replace(group, generic=bool(equation.parameters), variable=new_variable)
        vars(self).update(equation=equation, group=group, algebraic_form=form, _system=system)
        vars(self).update(_parts=parts or Parts(), _found=found, _stored=stored)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Solution is immutable")

    def __getstate__(self) -> dict[str, object]:
        state: dict[str, object] = {"equation": self.equation, "group": self.group, "_stored": self._stored}
        state |= {"origin": (self.algebraic_form, self._system)}
        return state | {"_parts": self._parts.entries(), "_seconds": [self.seconds]}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        parts = Parts.of(state["_parts"], state["_seconds"][0])
        parts.radicals.clear()  # earlier releases wrote them at more length, and they are quickly written again
        Solution.__init__(
            self, state["equation"], state["group"], parts, None, state.get("_stored"), *state.get("origin", ())
        )

    def __eq__(self, other: object) -> bool:
        names = "equation", "group", "algebraic_form", "_system"
        return isinstance(other, Solution) and all(getattr(self, name) == getattr(other, name) for name in names)

    def __hash__(self) -> int:
        return hash(self.equation)

    @cached_property
    def _solutions(self) -> RiccatiSolutions:
        """A stored or unpickled answer solves its equation again when it needs a part that it lacks."""
        return self._found or self._confirm(RiccatiSolutions(self.equation))

    def _kept(self, kept: dict[Key, Part], key: Key, compute: Callable[[], Part]) -> Part:
        if key not in kept:
            start, before = perf_counter(), self.seconds
            kept[key] = compute()
            self._parts.seconds = before + perf_counter() - start
        return kept[key]

    @property
    def seconds(self) -> float:
        """The computing time so far.

        EXAMPLES:

        >>> from kovacic import solve
        >>> airy = solve("y'' = x y")
        >>> airy.seconds > 0
        True
        """
        return self._parts.seconds

    @property
    def riccati_degrees(self) -> tuple[int, ...]:
        """The degrees of the algebraic solutions of the Riccati equation.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.riccati_degrees
        (4, 6, 12)
        """
        return self.group.image.riccati_degrees

    def _need_finite(self, what: str) -> None:
        if self.group.order is None:
            raise DoesNotExistError(f"the group {self.group.verdict} is infinite, and {what} needs a finite one")

    def _need_algebraic(self, what: str) -> None:
        if self.group.algebraic:
            return
        if any(y.function().is_algebraic() for y in exponential_solutions(self.equation)):
            raise LimitError(f"{what} is computed only where all solutions are algebraic, and here only some are")
        cause = "the Wronskian is not: take the normal form" if self.group.is_finite else "the group is infinite"
        raise DoesNotExistError(f"no solution is algebraic{self.group.proviso}, as {cause}")

    def riccati(self, degree: int | None = None) -> DarbouxPolynomial:
        """The minimal polynomial of an algebraic u = y'/y of the given degree, the least by default.

        INPUT:

        - `degree` -- one of `riccati_degrees`

        OUTPUT: a `DarbouxPolynomial`

        ERRORS: `DoesNotExistError` if no algebraic u has that degree.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("4x y'' + 2y' = y").riccati()
        u**2 - 1/(4*x)
        """
        m = checked_degree(degree, self.riccati_degrees, self.group.verdict)
        return self._kept(self._parts.riccati, m, lambda: riccati_polynomials(self._solutions, m, 1)[0])

    def riccati_polynomials(self, degree: int | None = None) -> tuple[DarbouxPolynomial, ...]:
        """All minimal polynomials of a degree, such as A4's two quartics; of a pencil, one or two members.

        INPUT:

        - `degree` -- one of `riccati_degrees`, the least by default

        ERRORS: `DoesNotExistError` if no algebraic u has that degree.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' = y").riccati_polynomials()
        (u - 1, u + 1)
        """
        m = checked_degree(degree, self.riccati_degrees, self.group.verdict)
        return self._kept(self._parts.polynomials, m, lambda: tuple(riccati_polynomials(self._solutions, m, 3)))

    def klein(self) -> KleinPullback:
        """y = factor · H(map), for any solution H of the group's standard hypergeometric equation.

        OUTPUT: a `KleinPullback`

        ERRORS: `DoesNotExistError` if the group is infinite.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("x(1-x) y'' + (3/4 - 3x/2) y' + 7y/144 = 0").klein().map
        -4*x*(x - 1)
        """
        self._need_finite("Klein's pull-back")
        return self._kept(
            self._parts.klein, None, lambda: KleinPullback.of(self.equation, self._solutions.absolute_invariant)
        )

    def darboux(self, degree: int | None = None) -> DarbouxCurve:
        """The Darboux curve of the given degree, the least by default, with the radical solutions on it.

        INPUT:

        - `degree` -- one of `riccati_degrees`

        OUTPUT: a `DarbouxCurve`

        ERRORS: `DoesNotExistError` if the group is infinite, or no algebraic u has that degree.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.darboux().covering
        -4*t*(t - 2)**3/(4*t + 1)**3
        """
        from pullback.darboux.curve import DarbouxCurve

        self._need_finite("a Darboux curve")
        m = checked_degree(degree, self.riccati_degrees, self.group.verdict)
        return self._kept(self._parts.darboux, m, lambda: DarbouxCurve.of(self._solutions, m))

    def basis_formulas(self) -> Pair:
        """Two independent solutions, as formulas that print and evaluate without SymPy.

        ERRORS: `DoesNotExistError` if no solution is Liouvillian.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' + y = 0").basis_formulas()
        (cos(x), sin(x))
        """
        from kovacic.galois.basis import basis

        if not self.group.liouvillian:
            raise DoesNotExistError(f"the group is {self.group.verdict}: no solution is Liouvillian")

        return self._kept(self._parts.basis, None, lambda: self._back(basis(self._solutions)))

    def _back(self, pair: Pair) -> Pair:
        return pair if self.algebraic_form is None else self.algebraic_form.solutions(pair)

    def basis(self) -> tuple[Expr, ...]:
        """A basis of Liouvillian solutions, as SymPy expressions.

        ERRORS: `DoesNotExistError` if not all solutions are Liouvillian; `closed_form()` may still answer. Beyond
        order 2, `LimitError` if that is not decided, or no formula is found.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("x y'' + (1 - x) y' + y = 0").basis()
        (x - 1, (x - 1)*Ei(x) - exp(x))
        """
        return tuple(y.to_sympy() for y in self.basis_formulas())

    def classical_pullback(self) -> ClassicalPullback | None:
        """For PSL2: the equation as a pull-back of Airy's, Bessel's, Kummer's or Gauss's, or None if none is found.

        For A4, S4 and A5 there always is one: that of the 2F1, of any Schwarz type, whose map has the least degree.

        OUTPUT: a `ClassicalPullback`, or None

        ERRORS: `LimitError` for the other groups, whose `basis()` needs no special function.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("150x(6x^2 - 1) y'' + 10(55 - 186x^2) y' + 1891x y").classical_pullback().argument
        6*x**2
        """
        from pullback.closed_forms.classical_pullback import ClassicalPullback

        if self.group.image in (A4, S4, A5):
            return self._kept(self._parts.classical, None, lambda: ClassicalPullback.of_polyhedral(self._solutions))
        if self.group.liouvillian:
            raise LimitError(f"the group is {self.group.verdict}, so no special function is sought: see basis()")
        return self._kept(self._parts.classical, None, lambda: ClassicalPullback.of(self.equation))

    def closed_form_formulas(self) -> Pair | None:
        """`closed_form()`, as formulas that print and evaluate without SymPy.

        EXAMPLES:

        >>> from kovacic import solve
        >>> airy = solve("y'' = x y")
        >>> airy.closed_form_formulas()
        (airyai(x), airybi(x))
        """

        def compute() -> Pair | None:
            if self.group.liouvillian:
                return self.basis_formulas()
            found = self.classical_pullback()
            return None if found is None else self._back(found.solutions)

        return self._kept(self._parts.closed_form, None, compute)

    def closed_form(self) -> tuple[Expr, ...] | None:
        """A basis in SymPy: `basis()`, or else one in special functions or from the factors, or None if none is found.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("x y'' + y' + x y = 0").closed_form()
        (besselj(0, x), bessely(0, x))
        """
        found = self.closed_form_formulas()
        return None if found is None else tuple(y.to_sympy() for y in found)

    def _factors(self) -> Factors:
        from kovacic.solution.any_order import Factors
        from riccati.operators.factorisation import absolute_factors, rational_factors
        from riccati.operators.operator import Operator

        def compute() -> Factors:
            pieces = rational_factors(Operator(self.equation))
            return Factors.of(self.equation, absolute_factors(pieces, self.equation.field))

        return self._kept(self._parts.factors, None, compute)

    def factors(self) -> tuple[Operator, ...]:
        """Operators, from left to right, whose product is the equation's. Their constants may be algebraic.

        Each is irreducible over C(x) if `factors_complete`, as it always is up to order 4.

        OUTPUT: a tuple of `riccati.Operator`s; all but the first are monic

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve((1, -1, "-x", "x - 1")).factors()
        (Dx - 1, Dx**2 - x)
        """
        return self._factors().operators

    @property
    def factors_complete(self) -> bool:
        """Whether each of the `factors()` is proved irreducible.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y^(6) = x y").factors_complete
        True
        """
        return self._factors().complete

    def _series(self, at: object, order: int) -> Series:
        from kovacic.solution.any_order import series, written_point

        point, n = written_point(at), integer(order, "the order of a series", 1)
        return self._kept(
            self._parts.series, (str(point), n), lambda: series(self.equation, self.algebraic_form, point, n)
        )

    def series_formulas(self, at: object = 0, order: int = DEFAULT_ORDER) -> tuple[Formula, ...]:
        """`series()`, as formulas that print and evaluate without SymPy.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' = x y").series_formulas(order=4)
        (1 + x**3/6, x*(1 + x**3/12))
        """
        return self._series(at, order).solutions

    def series(self, at: object = 0, order: int = DEFAULT_ORDER) -> tuple[Expr, ...]:
        """A basis of formal solutions at any point, with their exponential parts and logarithms.

        At an irregular point the series are asymptotic, and need not converge.

        INPUT:

        - `at` -- a constant, or infinity
        - `order` -- each solution is right but for a relative error of (x - at)^order, or 1/x^order, up to logarithms

        OUTPUT: as many SymPy expressions as the equation has order

        ERRORS: `InputError` if a coefficient has no Laurent series at the point.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("x y'' + y' = y").series(order=2)
        (x + 1, -2*x + (x + 1)*log(x))
        >>> solve("y'' = x y").series("oo", 1)
        (exp(-2*x**(3/2)/3)/x**(1/4), exp(2*x**(3/2)/3)/x**(1/4))
        """
        return self._series(at, order).to_sympy()

    def special_values(self, bound: int = DEFAULT_BOUND) -> SpecialValues:
        """The values of the parameters at which a Riccati solution appears, or one of lower degree.

        Where it cannot be proved that all are found, `bound` limits the degree of the polynomial factor.

        INPUT:

        - `bound` -- an integer that is not negative

        OUTPUT: a `SpecialValues`

        ERRORS: `InputError` if the equation has no parameters; `LimitError` if it is not over Q.

        EXAMPLES:

        >>> from kovacic import solve
        >>> print(solve("y'' + (e - x^2) y = 0").special_values().loci[0])
        Borel: e = 2*k + 1
        """
        from kovacic.values.search import special_values

        degree = integer(bound, "the bound", 0)
        return self._kept(
            self._parts.values, degree, lambda: special_values(self._solutions, degree, self.algebraic_form)
        )

    def monodromy(self, digits: int = 15) -> Monodromy:
        """A loop round each singular point, and its matrix: exact if all solutions are algebraic, else in balls.

        INPUT:

        - `digits` -- of the matrices, where they are not exact

        OUTPUT: a `Monodromy`

        ERRORS: `InputError` if the equation has parameters; `LimitError` if the continuation is too long.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.monodromy().name
        'the reflection group G6'
        """
        from kovacic.monodromy.generators import monodromy

        wanted = integer(digits, "the number of digits", 1)
        group = self.group.image if self.group.algebraic and isinstance(self.group.image, FiniteGroup) else None
        return self._kept(
            self._parts.monodromy, 15 if group else wanted, lambda: monodromy(self.equation, group, wanted)
        )

    def continued(self, values: Sequence[object], path: Sequence[object], digits: int = 15) -> tuple[acb, acb]:
        """Balls round (y, y') at the end of a polygon, for the solution of `equation` with `values` at its start.

        INPUT:

        - `values` -- the numbers (y, y')
        - `path` -- the corners, as complex numbers
        - `digits` -- that are wanted

        ERRORS: `InputError` if the polygon meets a singular point, or there are parameters.

        EXAMPLES:

        >>> from kovacic import solve
        >>> y, slope = solve("y'' = y").continued((1, 1), (0, 1))
        >>> print(y.real.str(12, radius=False))
        2.71828182846
        """
        from kovacic.monodromy.generators import continued

        return continued(self.equation, values, path, integer(digits, "the number of digits", 1))

    def fundamental_matrix(self) -> SymPy:
        """A SymPy matrix whose columns are independent solutions of the system, or (y, y') for one equation.

        ERRORS: `LimitError` if no closed form is found.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("[[0, 1], [-1, 0]]").fundamental_matrix().tolist()
        [[cos(x), sin(x)], [-sin(x), cos(x)]]
        """
        from kovacic.solution.matrices import fundamental_matrix

        if (pair := self.closed_form()) is None:
            raise LimitError("no closed form was found: series() gives the solutions at any point")
        return fundamental_matrix(pair, self._system, self._names[1])

    @property
    def _names(self) -> tuple[str, str]:
        """The user's function and variable."""
        form = self.algebraic_form
        return (
            (self.equation.function, self.equation.variable) if form is None else (form.function, form.given_variable)
        )

    def minimal_polynomial(
        self, at: object = None, *, values: Sequence[object] | None = None, exponent: object = None
    ) -> MinimalPolynomial:
        """The minimal polynomial over C(x) of a solution: by default, of one of least degree.

        Else it is the one with the `values` (y, y') at an ordinary point, or that starts with (x - at)^exponent.

        INPUT:

        - `at` -- a point
        - `values`, `exponent` -- at most one of them

        OUTPUT: a `MinimalPolynomial`

        ERRORS: `DoesNotExistError` if no solution is algebraic, and `LimitError` if only some are.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("(27x^2 + 4) y'' + 27x y' = 3y").minimal_polynomial(0, values=(0, -1))
        y**3 + y + x
        """
        from pullback.klein.minimal_polynomial import minimal_polynomial

        self._need_algebraic("a minimal polynomial")
        if at is not None or values is not None or exponent is not None:
            return minimal_polynomial(self._solutions, at, values, exponent)
        return self._kept(self._parts.minimal, None, lambda: minimal_polynomial(self._solutions))

    def radicals(self) -> tuple[Expr, ...]:
        """Two independent solutions in nested radicals of x, as SymPy expressions: for Cn, Dn, A4 and S4.

        ERRORS: `DoesNotExistError` for A5 and the infinite groups.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("(x^2 - 1) y'' + x y' = y/25").radicals()[0]
        (x + sqrt((x - 1)*(x + 1)))**(1/5)
        """
        from pullback.klein.nested_radicals import polyhedral_radicals

        self._need_finite("a basis in radicals")
        if self.group.image == A5:
            raise DoesNotExistError("A5 is not solvable, so the solutions are no nested radicals in x: see darboux()")
        if self.group.image not in (A4, S4):
            return self.basis()
        first, second = self._back(
            self._kept(
                self._parts.radicals,
                None,
                lambda: polyhedral_radicals(self.equation, self._solutions.absolute_invariant),
            )
        )
        return first.to_sympy(), second.to_sympy()

    def argument(self) -> tuple[str, str, str]:
        """For PSL2: why each of Kovacic's three cases fails.

        OUTPUT: three sentences

        ERRORS: `DoesNotExistError` if one of the cases holds.

        EXAMPLES:

        >>> from kovacic import solve
        >>> airy = solve("y'' = x y")
        >>> airy.argument()[0][:22]
        'Not reducible (case 1)'
        """
        if self.group.liouvillian:
            raise DoesNotExistError(f"the group is {self.group.verdict}: one of Kovacic's cases holds")
        return self._kept(self._parts.argument, None, lambda: failed_cases(self.equation))

    def verify(self) -> bool:
        """Checks the results: returns True, or raises `VerificationError`.

        The least Riccati polynomial, Klein's pull-back, the basis, and every other formula computed or stored so far
        are substituted into the equation exactly, and their degrees and genera are counted.

        Verdicts have no such witness. The group and its argument, that a factor is irreducible, that no closed form
        was found, the special values and the monodromy are only computed again, by the same algorithms with other
        primes and samples. That shows an altered answer or an unlucky prime, but not a fault in an algorithm.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.verify()
        True
        """
        given = self.equation
        with using(SECOND_PRIMES):
            again = RiccatiSolutions(Equation.monic(given.p, given.q, given.field, given.variable, given.function))
            self._confirm(again)
        if self.group.liouvillian:
            self.riccati()
            self.basis_formulas()
        if self.group.order is not None:
            self.klein()
        self._verify_algebraic_parts(again)
        self._verify_solutions(again)
        self._verify_other_parts(again)
        self._verify_any_order()
        return True

    def _verify_any_order(self) -> None:
        from kovacic.solution.any_order import at_point, series_equation
        from kovacic.verification.operators import verify_factors, verify_series
        from riccati.operators.operator import Operator

        with using(SECOND_PRIMES):
            for factors in self._parts.factors.values():
                verify_factors(Operator(self.equation), factors.operators, factors.complete)
        for found in self._parts.series.values():
            equation = series_equation(self.equation, self.algebraic_form, found.point, found.order)
            verify_series(*at_point(equation, found.point), found.order, found.solutions)

    def _verify_algebraic_parts(self, again: RiccatiSolutions) -> None:
        from kovacic.verification import parts as checks

        parts = self._parts
        for degree, found in (*((m, (f,)) for m, f in parts.riccati.items()), *parts.polynomials.items()):
            for polynomial in found:
                checks.verify_degree(degree, polynomial.degree, again)
                checks.verify_minimal(polynomial, again)
        for degree, curve in parts.darboux.items():
            checks.verify_degree(degree, curve.degree, again)
            curve.verify()
        for klein in parts.klein.values():
            checks.verify_klein(klein, again.group)
        for minimal in parts.minimal.values():
            minimal.verify()

    def _verify_solutions(self, again: RiccatiSolutions) -> None:
        from kovacic.verification import parts as checks
        from kovacic.verification.basis import verify_basis

        parts = self._parts
        pairs = list(filter(None, (*parts.basis.values(), *parts.closed_form.values())))
        if self.algebraic_form is not None:
            stated, pairs = pairs, self._own_solutions() if pairs else []
            checks.verify_form(self.algebraic_form, stated, pairs)
        classical = (found.solutions for found in parts.classical.values() if found is not None)
        for pair in dict.fromkeys((*pairs, *classical)):
            verify_basis(self.equation, pair)
        for pair in parts.radicals.values():
            checks.verify_radicals(pair, self._solutions)
        if None in parts.closed_form.values():
            checks.verify_no_closed_form(again)

    def _verify_other_parts(self, again: RiccatiSolutions) -> None:
        from kovacic.verification import parts as checks
        from kovacic.verification.values import verify_values

        parts = self._parts
        for values in parts.values.values():
            with using(SECOND_PRIMES):
                verify_values(values, again)
        if self._system is not None:
            checks.verify_system(self._system, self.algebraic_form, self.equation)
        for digits, stated in parts.monodromy.items():
            checks.verify_monodromy(stated, Solution(self.equation, self.group).monodromy(digits))
        for argument in parts.argument.values():
            if self.group.liouvillian or argument != failed_cases(again.equation):
                raise VerificationError("the stated argument is not the one that the equation gives")

    def _own_solutions(self) -> list[Pair]:
        """The basis or closed form of the rational equation."""
        from kovacic.galois.basis import basis

        if self.group.liouvillian:
            return [basis(self._solutions)]
        return [] if (found := self.classical_pullback()) is None else [found.solutions]

    def _confirm(self, solutions: RiccatiSolutions) -> RiccatiSolutions:
        if (found := GaloisGroup.of(solutions)) != self.group:
            raise VerificationError(f"the stated group is wrong: it is {found.description}")
        return solutions

    def part(
        self,
        name: str,
        degree: int | None = None,
        *,
        bound: int = DEFAULT_BOUND,
        at: object = 0,
        order: int = DEFAULT_ORDER,
    ) -> Shown | None:
        """A part by its name in `--show`, or None if the equation has no such part."""
        if name == "closed_form":
            return self.closed_form_formulas()
        if name in ("factors", "series"):
            return self._factors() if name == "factors" else self._series(at, order)
        return self._own_part(name, degree, bound)

    def computes(self, name: str) -> bool:
        """Whether a part that is None was sought."""
        return True

    def usual_parts(self, quick: bool) -> tuple[str, ...]:
        """What a mathematician would want to read first; if `quick`, with a closed form that a short search finds."""
        equation, group = self.equation, self.group.image
        if isinstance(group, FiniteGroup) and group.is_polyhedral:
            return "group", "klein", "riccati", "darboux"
        if self.group.liouvillian:
            return "group", "basis", "riccati"
        points = sum(pole.degree for pole in equation.poles if pole.order)
        is_small = equation.r.degree() <= QUICK_DEGREE and (not equation.field.atoms or points <= QUICK_POINTS)
        return ("group", "closed_form") if quick and is_small and self.closed_form_formulas() else ("group",)

    def _own_part(self, name: str, degree: int | None, bound: int) -> Shown | None:
        if name == "monodromy":
            return self.monodromy()
        if name == "values":
            return self.special_values(bound) if self.equation.parameters else None
        if name == "group" or not self.group.liouvillian:
            return None
        if name in ("klein", "darboux"):
            return None if self.group.order is None else self.klein() if name == "klein" else self.darboux(degree)
        return self.riccati(degree) if name == "riccati" else self.basis_formulas()

    def to_dict(
        self,
        show: str | Iterable[str] | None = None,
        degree: int | None = None,
        *,
        bound: int = DEFAULT_BOUND,
        at: object = 0,
        order: int = DEFAULT_ORDER,
    ) -> Record:
        """The JSON answer as a dictionary, with the parts in `show`: by default five, or those stored.

        INPUT:

        - `show` -- the names of parts, as a list or with commas
        - `degree` -- of the Riccati polynomial and the Darboux curve
        - `bound` -- for the special values
        - `at`, `order` -- for the series

        ERRORS: `InputError` for an unknown part.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' = y").to_dict("basis")["basis"]
        ['exp(x)', 'exp(-x)']
        """
        if self._stored is not None and show is None and degree is None:
            return deepcopy(self._stored)
        names = chosen_parts(self.default_parts if show is None else show)
        parts = {name: self.part(name, degree, bound=bound, at=at, order=order) for name in names if name != "group"}
        record = records.equation_record(self.equation, self.group, self.seconds)
        record |= records.origin_record(self.algebraic_form, self._system)
        if self.group.liouvillian is False:
            record["argument"] = list(self.argument())
        if "factors" in parts:
            record["factors_complete"] = self.factors_complete
        if omitted := [name for name in parts if not self.computes(name)]:
            record["not_computed"] = omitted
        return record | {name: records.part_record(part) for name, part in parts.items()}

    def to_json(
        self,
        show: str | Iterable[str] | None = None,
        degree: int | None = None,
        *,
        bound: int = DEFAULT_BOUND,
        at: object = 0,
        order: int = DEFAULT_ORDER,
    ) -> str:
        """The JSON answer on one line. `kovacic.from_json` reads it back.

        INPUT:

        - `show`, `degree`, `bound`, `at`, `order` -- as for `to_dict`

        EXAMPLES:

        >>> from kovacic import from_json, solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> from_json(s.to_json("riccati")) == s
        True
        """
        return (answer_text if self._stored is None else dumps)(
            self.to_dict(show, degree, bound=bound, at=at, order=order)
        )

    def to_sympy(self) -> Equality:
        """The general solution, as `sympy.dsolve` writes it.

        ERRORS: `DoesNotExistError` if no solution is Liouvillian.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' + y = 0").to_sympy()
        Eq(y(x), C1*cos(x) + C2*sin(x))
        """
        import sympy

        from riccati.formula.to_sympy import free_constants

        basis, x = [y.to_sympy() for y in self._general_basis()], symbol(self._names[1]).to_sympy()
        terms = map(mul, free_constants(sympy.Tuple(*basis), len(basis)), basis)
        return sympy.Eq(sympy.Function(self._names[0])(x), sympy.Add(*terms))

    def _general_basis(self) -> Sequence[Formula]:
        return self.basis_formulas()

    def to_sage(self) -> tuple[Sage, ...]:
        """The basis in Sage's symbolic ring.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' + y = 0").to_sage()  # doctest: +SKIP
        (cos(x), sin(x))
        """
        return tuple(y.to_sage() for y in self._general_basis())

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        form = self.algebraic_form
        rows: Rows = []
        if self._system is not None:
            unknown = add(*(c * symbol(f"Y{k}") for k, c in enumerate(self._system.vector, 1)))
            rows += [("matrix", self._system.formula()), ("unknown", call("Eq", symbol(self._names[0]), unknown))]
        rows += (
            [("equation", self.equation.formula())]
            if form is None
            else [("equation", form.given_formula()), *form.rows()]
        )
        if self.equation.parameters:
            rows.append(("parameters", f"{', '.join(self.equation.parameters)} (the answer is for generic values)"))
        if self.equation.variable_is_assumed:
            advice = "the text does not name it; --var or variable= names another"
            rows.append(("variable", f"{self.equation.variable} ({advice})"))
        return rows + self._group_rows()

    def _group_rows(self) -> Rows:
        form, rows = self.algebraic_form, replace(self.group, generic=False).rows()
        if form is not None and form.function != self.equation.function:
            same = not self.group.liouvillian or form.keeps_identity_component()
            own = "has the same identity component" if same else "is solvable too, but may be smaller"
            rows.append(("", f"this is the group of the algebraic form; the equation's own {own}"))
        if not self.group.liouvillian:
            rows += [("" if k else "because", line) for k, line in enumerate(self.argument())]
        return rows
