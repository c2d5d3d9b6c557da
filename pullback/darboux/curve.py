"""The Darboux curve of an algebraic Riccati solution, with the equation's radical solutions on it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

from pullback.darboux.choice import shortest_covering
from pullback.darboux.covering import Covering
from pullback.darboux.stored_model import StoredModel
from pullback.function_field.field import FunctionField, ReducedBasis
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.models.curves import radicand
from pullback.models.elliptic import EllipticCurve
from pullback.transformations.substitution import Calculus, verify_covering, verifying
from riccati.algebra.bivariate import Bivariate
from riccati.cases.decision import Imprimitive
from riccati.cases.groups import D2
from riccati.errors import DoesNotExistError, VerificationError
from riccati.foreign import Axes, Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, call, symbol
from riccati.homes import upward
from riccati.operators.equation import Equation
from riccati.operators.riccati_equation import RiccatiEquation
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.pickles import Reduced, stored


@dataclass(frozen=True, repr=False)
class DarbouxCurve(Report):
    """The curve `curve` = 0 in `variables` (the t-line if that is None), on which x = `covering`.

    It is s² = cubic(t) for genus 1, and from genus 2 on the shortest plane model that was found. The two `solutions`
    are radical functions, times the factor of exp(-∫p/2) that is not algebraic. `degree` is that of the covering.

    EXAMPLES:

    >>> from kovacic import solve
    >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
    >>> curve = s.darboux()
    >>> curve.genus, curve.covering, curve.solutions[0]
    (0, -4*t*(t - 2)**3/(4*t + 1)**3, (4*t + 1)**(-1/4))
    """

    equation: Equation
    degree: int
    genus: int
    variables: tuple[str, str]
    curve: Formula | None
    covering: Formula
    solutions: tuple[Formula, ...]
    riccati_equation: RiccatiEquation | None = None
    _source: Covering | None = field(default=None, compare=False)

    @staticmethod
    def of(solutions: RiccatiSolutions, degree: int) -> DarbouxCurve:
        """The shortest model that is found for a degree."""
        exact = shortest_covering(solutions, degree)
        shape = solutions.equation, degree, exact.genus, exact.variables
        return DarbouxCurve(*shape, exact.curve_formula, exact.x_formula, exact.solution_formulas, None, exact)

    def __reduce__(self) -> Reduced:
        shape = self.equation, self.degree, self.genus, self.variables
        return stored(type(self), *shape, self.curve, self.covering, self.solutions, self.riccati_equation)

    @cached_property
    def _exact(self) -> Covering:
        """For a stored or unpickled curve, the exact objects are computed again."""
        if self._source is not None:
            return self._source
        exact = shortest_covering(RiccatiSolutions(self.equation), self.degree)
        if exact.riccati.group != D2 or self._is_written_by(exact):
            return exact
        other = RiccatiSolutions(self.equation)
        assert isinstance(other.structure, Imprimitive)
        other.structure = replace(other.structure, shortest=False)
        return shortest_covering(other, self.degree)

    def _is_written_by(self, exact: Covering) -> bool:
        return (str(exact.curve_formula), str(exact.x_formula)) == (str(self.curve), str(self.covering))

    @cached_property
    def _model(self) -> Covering | StoredModel:
        exact = self._exact
        return exact if self._is_written_by(exact) else StoredModel(exact, self.curve, self.covering, self.solutions)

    def _in_own_unknown(self, f: Function) -> Function:
        """A function of x and y'/y as one in `function_field`."""
        if self.riccati_equation is None:
            return f
        step = -self.riccati_equation.functions[0]
        return Function(self.function_field, *Bivariate.cleared([c * step**k for k, c in enumerate(f.coefficients)]))

    @cached_property
    def function_field(self) -> FunctionField:
        """K(x, u), where u is the logarithmic derivative of a solution, or the unknown of the `riccati_equation`.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> curve.function_field.branching(0)
        [3, 1]
        """
        linear = self._exact.function_field
        if self.riccati_equation is None:
            return linear
        own = replace(self._exact.generator[1], riccati_equation=self.riccati_equation)

        def integral() -> ReducedBasis:
            return [(self._in_own_unknown(f), degree) for f, degree in linear.reduced_basis or ()]

        names = self.equation.variable, own.variable
        return FunctionField(own.cleared(), linear.constants, names, None, integral if self.degree > 1 else None)

    @property
    def model(self) -> FunctionField:
        """The same field as K(t) or K(t, s).

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> curve.model.genus
        0
        """
        return self._model.curve

    @property
    def x(self) -> Function:
        """The covering, as a function on the model.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> curve.x.degree()
        4
        """
        return self._model.x

    @property
    def u(self) -> Function:
        """The Riccati solution, as a function on the model.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> curve.u.field is curve.model
        True
        """
        if self.riccati_equation is None:
            return self._model.u
        return self._model.u * self.x.apply(-1 / self.riccati_equation.functions[0])

    @property
    def coordinates(self) -> tuple[Function, ...]:
        """t, and s unless the genus is 0, as elements of `function_field`.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> curve.coordinates[0].degree()
        1
        """
        return tuple(map(self._in_own_unknown, self._model.coordinates))

    @property
    def radicals(self) -> tuple[Radical, ...]:
        """The algebraic parts of the solutions, as radical functions on the model, with divisors.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> curve.radicals[0].divisor()
        1/4*(oo) - 1/4*(-1/4)
        """
        return self._model.radicals

    @property
    def elliptic_curve(self) -> EllipticCurve:
        """For genus 1: the curve with its j-invariant and group law.

        ERRORS: `DoesNotExistError` for any other genus.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("x(1-x) y'' + (3/5 - 19x/15) y' + y/100 = 0").darboux().elliptic_curve.j_invariant
        488095744/125
        """
        if self.genus != 1:
            raise DoesNotExistError(f"the curve has genus {self.genus}, so it is not elliptic")
        return EllipticCurve(radicand(self.model.polynomial, self.variables), self.model.constants, self.variables)

    def map_to(self, other: DarbouxCurve) -> tuple[Function, ...]:
        """The variables of another Darboux curve of the same equation, as functions on the `model` of this one.

        ERRORS: `DoesNotExistError` if this curve does not cover the other.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.darboux(12).map_to(s.darboux(4))[0].degree()
        3
        """
        found: tuple[Function, ...] = upward("pullback.darboux.maps", "curve_map")(self, other)
        return found

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        where = f"the {self.variables[0]}-line, " if self.curve is None else ""
        rows: Rows = [("Darboux curve", f"{where}genus {self.genus}, covering of degree {self.degree}")]
        if self.curve is not None:
            rows.append(("curve", curve_equation(self.curve)))
        rows.append(("covering", call("Eq", symbol(self.equation.variable), self.covering)))
        if self.riccati_equation is not None:
            rows.append(("solution", call("Eq", symbol(self.riccati_equation.unknown), self.u.formula())))
        name = self.equation.function
        return rows + [(f"{name}{k}", y) for k, y in enumerate(self.solutions, 1)]

    def to_sympy(self) -> dict[str, SymPy]:
        """`curve`, `covering` and `solutions` as SymPy expressions.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> curve.to_sympy()["covering"]
        -4*t*(t - 2)**3/(4*t + 1)**3
        """
        curve = None if self.curve is None else self.curve.to_sympy()
        return {
            "curve": curve,
            "covering": self.covering.to_sympy(),
            "solutions": tuple(y.to_sympy() for y in self.solutions),
        }

    def record(self) -> dict[str, object]:
        """Its object in a JSON answer."""
        return curve_record(self) | {"covering": str(self.covering), "solutions": [str(y) for y in self.solutions]}

    def to_sage(self) -> Sage:
        """Sage's `EllipticCurve` for genus 1, and otherwise the model as a `FunctionField`.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> curve.to_sage()  # doctest: +SKIP
        Rational function field in t over Rational Field
        """
        return (self.elliptic_curve if self.genus == 1 else self.model).to_sage()

    def plot(self, axes: Axes | None = None) -> Axes:
        """Draws the covering's dessin for genus 0, and the real curve with its branch points for genus 1.

        INPUT:

        - `axes` -- matplotlib's, to draw on; by default new ones

        OUTPUT: the axes

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> axes = curve.plot()
        """
        return upward("pullback.pictures.coverings", "plot")(self, axes)

    def verify(self) -> bool:
        """Proves the genus and the degree, and by substitution that the solutions are two independent ones.

        OUTPUT: True, or a `VerificationError`

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> curve = s.darboux()
        >>> curve.verify()
        True
        """
        with verifying("the Darboux curve"):
            verify_covering(
                self.equation.parameters, self.variables, self.curve, self.covering, self.degree, self.genus
            )
            on_curve = Calculus(self.equation, self.variables, self.curve)
            coefficients = on_curve.pulled_back(self.equation, self.covering)
            first, second = map(on_curve.logarithmic_derivative, self.solutions)
        if not on_curve.solve_both(coefficients, *self.solutions):
            raise VerificationError("a solution on the Darboux curve does not satisfy the equation")
        if on_curve.is_zero(on_curve.total([first, second.scaled(-1)])):
            raise VerificationError("the solutions on the Darboux curve are dependent")
        return True


class OnCurve(Protocol):
    """A result that lives on a covering of the line."""

    @property
    def degree(self) -> int: ...
    @property
    def genus(self) -> int: ...
    @property
    def variables(self) -> tuple[str, str]: ...
    @property
    def curve(self) -> Formula | None: ...


def curve_record(found: OnCurve) -> dict[str, object]:
    """The keys of a JSON answer that describe the curve."""
    curve = None if found.curve is None else str(found.curve)
    return {"degree": found.degree, "genus": found.genus, "variables": list(found.variables), "curve": curve}


def curve_equation(curve: Formula) -> Formula:
    """F = 0, with the first term of F alone on the left."""
    if curve.kind == "sum" and len(curve.args) == 2:
        return call("Eq", curve.args[0], -curve.args[1])
    return call("Eq", curve, 0)
