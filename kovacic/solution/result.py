"""The object that `solve` returns: the public face of a solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import deepcopy
from operator import mul
from typing import TYPE_CHECKING

from kovacic.galois.group import GaloisGroup
from kovacic.solution import records
from kovacic.solution.json_text import Record, answer_text, dumps
from kovacic.solution.options import DEFAULT_BOUND, DEFAULT_ORDER, Options, chosen_parts
from kovacic.solution.parts import PARTS
from kovacic.solvers.choice import solver_for
from kovacic.solvers.solver import Basis, Kept, Solver
from pullback.klein.klein_map import KleinPullback
from riccati.algebraic_forms.reduction import Reduction
from riccati.errors import LimitError
from riccati.foreign import Axes, Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import symbol
from riccati.homes import upward
from riccati.numbers import integer
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.operators.riccati_equation import RiccatiEquation
from riccati.pickles import Reduced, stored
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

if TYPE_CHECKING:
    from flint import acb
    from sympy import Equality, Expr

    from kovacic.monodromy.result import Monodromy
    from kovacic.solvers.first_integral import FirstIntegral
    from kovacic.values.loci import SpecialValues
    from pullback.closed_forms.classical_pullback import ClassicalPullback
    from pullback.darboux.curve import DarbouxCurve
    from pullback.klein.minimal_polynomial import MinimalPolynomial
    from riccati.algebraic_forms.algebraic_form import AlgebraicForm


class Solution(Report):
    """An equation with its proved Galois group. Every other part is computed when first asked for, and kept.

    With parameters, everything holds for generic values of them. `equation` is rational. Where there is an
    `algebraic_form`, only `basis`, `closed_form`, `series`, `radicals` and `fundamental_matrix` are in the user's
    variable. A part that is not computed at the equation's order raises `LimitError`.

    For a `riccati_equation` u' = a u² + b u + c, `equation` is that of y with u = -y'/(a y). The polynomials, the
    first integral and `to_sympy()` are then in the user's own unknown and variable.

    EXAMPLES:

    >>> from kovacic import solve
    >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
    >>> s.group.projective, s.riccati().degree, s.darboux().genus
    ('A4', 4, 0)
    """

    solver: Solver
    equation: Equation
    algebraic_form: AlgebraicForm | None
    riccati_equation: RiccatiEquation | None
    _stored: Record | None  # the JSON answer that it was read from

    def __init__(self, solver: Solver, answer: Record | None = None) -> None:
        vars(self).update(solver=solver, equation=solver.equation, algebraic_form=solver.given.form, _stored=answer)
        vars(self).update(riccati_equation=solver.given.riccati)

    def __reduce__(self) -> Reduced:
        return stored(_solution, self.solver.given, self.solver.parts, self.seconds, self._stored)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and (self.solver.given, self.group) == (other.solver.given, other.group)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Solution is immutable")

    def __hash__(self) -> int:
        return hash(self.equation)

    @property
    def group(self) -> GaloisGroup:
        """The `GaloisGroup`.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y''' = x y").group.projective
        'PSL3'
        """
        return self.solver.group()

    @property
    def seconds(self) -> float:
        """The computing time so far.

        EXAMPLES:

        >>> from kovacic import solve
        >>> airy = solve("y'' = x y")
        >>> airy.seconds > 0
        True
        """
        return self.solver.seconds

    @property
    def riccati_degrees(self) -> tuple[int, ...]:
        """The degrees of the algebraic solutions of the Riccati equation.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.riccati_degrees
        (4, 6, 12)
        """
        return self.group.riccati_degrees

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
        return self.solver.riccati(self.solver.degree(degree))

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
        return self.solver.polynomials(self.solver.degree(degree))

    def first_integral(self) -> FirstIntegral:
        """A Liouvillian first integral of the Riccati equation; for a linear equation, of that of u = y'/y.

        For a finite group it is a product of powers of Darboux polynomials, whose degree in u is the group's order.

        OUTPUT: a `FirstIntegral`

        ERRORS: `DoesNotExistError` for PSL2.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("u' = 1 + u^2").first_integral()
        atan(u) - x
        """
        return self.solver.first_integral()

    def invariant_curves(self) -> tuple[DarbouxPolynomial, ...]:
        """The irreducible invariant algebraic curves of the Riccati equation, apart from lines x = constant.

        For a finite group all other level curves of the `first_integral()` are invariant too, and these are the ones
        of lower degree. For C1 they are two that span the pencil.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("u' = 1 - u^2").invariant_curves()
        (u - 1, u + 1)
        """
        return self.solver.curves()

    def plot(
        self, axes: Axes | None = None, *, x: tuple[float, float] = (-4, 4), u: tuple[float, float] = (-4, 4)
    ) -> Axes:
        """Draws the real phase portrait of the Riccati equation, with its `invariant_curves()`.

        INPUT:

        - `axes` -- matplotlib's, to draw on; by default new ones
        - `x`, `u` -- the ranges of the variable and the unknown

        OUTPUT: the axes

        ERRORS: `InputError` if the equation has parameters, or is not real.

        EXAMPLES:

        >>> from kovacic import solve
        >>> axes = solve("u' = 1 + x^2 - u^2").plot()
        """
        curves = self.invariant_curves()
        riccati = self.riccati_equation or RiccatiEquation.of(self.equation)
        return upward("kovacic.bridges.phase_portraits", "portrait")(riccati, curves, axes, x, u)

    def klein(self) -> KleinPullback:
        """y = factor · H(map), for any solution H of the group's standard hypergeometric equation.

        OUTPUT: a `KleinPullback`

        ERRORS: `DoesNotExistError` if the group is infinite.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("x(1-x) y'' + (3/4 - 3x/2) y' + 7y/144 = 0").klein().map
        -4*x*(x - 1)
        """
        return self.solver.klein()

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
        return self.solver.darboux(self.solver.degree(degree))

    def basis_formulas(self) -> Basis:
        """`basis()`, as formulas that print and evaluate without SymPy.

        ERRORS: `DoesNotExistError` if no solution is Liouvillian.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' + y = 0").basis_formulas()
        (cos(x), sin(x))
        """
        return self.solver.basis()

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
        return self.solver.classical()

    def closed_form_formulas(self) -> Basis | None:
        """`closed_form()`, as formulas that print and evaluate without SymPy.

        EXAMPLES:

        >>> from kovacic import solve
        >>> airy = solve("y'' = x y")
        >>> airy.closed_form_formulas()
        (airyai(x), airybi(x))
        """
        return self.solver.closed_form()

    def closed_form(self) -> tuple[Expr, ...] | None:
        """A basis in SymPy: `basis()`, or else one in special functions or from the factors, or None if none is found.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("x y'' + y' + x y = 0").closed_form()
        (besselj(0, x), bessely(0, x))
        """
        found = self.closed_form_formulas()
        return None if found is None else tuple(y.to_sympy() for y in found)

    def factors(self) -> tuple[Operator, ...]:
        """Operators, from left to right, whose product is the equation's. Their constants may be algebraic.

        Each is irreducible over C(x) if `factors_complete`, as it always is up to order 4.

        OUTPUT: a tuple of `riccati.Operator`s; all but the first are monic

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve((1, -1, "-x", "x - 1")).factors()
        (Dx - 1, Dx**2 - x)
        """
        return self.solver.factors().operators

    @property
    def factors_complete(self) -> bool:
        """Whether each of the `factors()` is proved irreducible.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y^(6) = x y").factors_complete
        True
        """
        return self.solver.factors().complete

    def series_formulas(self, at: object = 0, order: int = DEFAULT_ORDER) -> Basis:
        """`series()`, as formulas that print and evaluate without SymPy.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' = x y").series_formulas(order=4)
        (1 + x**3/6, x*(1 + x**3/12))
        """
        return self.solver.series(*PARTS["series"].arguments(self.solver, Options(at=at, order=order))).solutions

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
        return tuple(y.to_sympy() for y in self.series_formulas(at, order))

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
        return self.solver.values(integer(bound, "the bound", 0))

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
        return self.solver.monodromy(integer(digits, "the number of digits", 1))

    def continued(self, values: Sequence[object], path: Sequence[object], digits: int = 15) -> tuple[acb, ...]:
        """Balls round (y, y', ...) at the end of a polygon, for the solution of `equation` with `values` at its start.

        INPUT:

        - `values` -- the numbers (y, y', ...), as many as the order
        - `path` -- the corners, as complex numbers
        - `digits` -- that are wanted

        ERRORS: `InputError` if the polygon meets a singular point, or there are parameters.

        EXAMPLES:

        >>> from kovacic import solve
        >>> y, slope = solve("y'' = y").continued((1, 1), (0, 1))
        >>> print(y.real.str(12, radius=False))
        2.71828182846
        """
        from kovacic.monodromy.continuation import continued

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
        return fundamental_matrix(pair, self.solver.given.system, self.solver.given.names[1])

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
        return self.solver.minimal(at, values, exponent)

    def radicals(self) -> tuple[Expr, ...]:
        """Two independent solutions in nested radicals of x, as SymPy expressions: for Cn, Dn, A4 and S4.

        ERRORS: `DoesNotExistError` for A5 and the infinite groups.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("(x^2 - 1) y'' + x y' = y/25").radicals()[0]
        (x + sqrt((x - 1)*(x + 1)))**(1/5)
        """
        return tuple(y.to_sympy() for y in self.solver.radicals())

    def argument(self) -> tuple[str, ...]:
        """Why not all solutions are Liouvillian; at order 2, why each of Kovacic's three cases fails.

        OUTPUT: a sentence for each case

        ERRORS: `DoesNotExistError` if all solutions are Liouvillian.

        EXAMPLES:

        >>> from kovacic import solve
        >>> airy = solve("y'' = x y")
        >>> airy.argument()[0][:22]
        'Not reducible (case 1)'
        """
        return self.solver.argument()

    def verify(self) -> bool:
        """Checks the results: returns True, or raises `VerificationError`.

        The least Riccati polynomial, Klein's pull-back, the basis, and every other formula computed or stored so far
        are substituted into the equation exactly, and their degrees and genera are counted.

        Verdicts have no such witness. The group and its argument, that a factor is irreducible, that no closed form
        was found, the special values and the monodromy are only computed again, by the same algorithms with other
        primes and samples. That shows an altered answer or an unlucky prime, but not a fault in an algorithm. An
        infinite group over Q is also held against the p-curvature.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.verify()
        True
        """
        self.solver.verify()
        return True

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
        solver, parts, options = self.solver, Record(), Options(degree, bound, at, order)
        names = [name for name in (solver.default_parts if show is None else chosen_parts(show)) if name != "group"]
        for name in names:
            found = PARTS[name].of(solver, options)
            parts |= {name: None} if found is None else PARTS[name].write(found)
        record = records.equation_record(self.equation, self.group, self.seconds) | records.origin_record(solver.given)
        if self.group.liouvillian is False:
            record["argument"] = list(self.argument())
        if omitted := [name for name in names if not PARTS[name].is_computed(solver)]:
            record["not_computed"] = omitted
        return record | parts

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

        basis, x = [y.to_sympy() for y in self.solver.general_basis()], symbol(self.solver.given.names[1]).to_sympy()
        if (riccati := self.riccati_equation) is not None:
            general = upward("kovacic.bridges.general_solutions", "general_solution")(riccati, basis)
            return sympy.Eq(sympy.Function(riccati.unknown)(x), general)
        terms = map(mul, free_constants(sympy.Tuple(*basis), len(basis)), basis)
        return sympy.Eq(sympy.Function(self.solver.given.names[0])(x), sympy.Add(*terms))

    def to_sage(self) -> tuple[Sage, ...]:
        """The basis in Sage's symbolic ring.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' + y = 0").to_sage()  # doctest: +SKIP
        (cos(x), sin(x))
        """
        return tuple(y.to_sage() for y in self.solver.general_basis())

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        of_riccati = [] if self.riccati_equation is None else PARTS["first_integral"].shown(self.solver, Options())
        return records.heading_rows(self.solver) + of_riccati


def _solution(given: Reduction, parts: Kept, seconds: float, answer: Record | None) -> Solution:
    return Solution(solver_for(given)(given, parts, seconds), answer)
