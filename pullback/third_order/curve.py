"""The Darboux curve of an equation of order 3, with its radical solutions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

from flint import fmpq

from pullback.darboux.curve import DarbouxCurve
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.third_order.construction import OrbitConstruction
from pullback.third_order.genus import genus
from pullback.transformations.substitution import Calculus, verify_covering, verifying
from riccati.algebra.bivariate import Y
from riccati.algebra.poly import ONE
from riccati.algebra.rational_function import RationalFunction
from riccati.algebra.uncancelled import Uncancelled
from riccati.errors import LimitError, VerificationError
from riccati.formula.tree import Formula, symbol
from riccati.operators.equation import Equation
from riccati.operators.names import fresh_name
from riccati.operators.operator import Operator
from riccati.reading.curves import read_bivariate
from riccati.reading.reader import Reader
from riccati.third_order.decision import Decision
from riccati.third_order.forms import Form
from riccati.third_order.orbits import orbit_start
from riccati.third_order.riccati_polynomial import ThirdOrderPolynomial, orbit_of


class ThirdOrderCurve(DarbouxCurve):
    """It is the line for genus 0, and for genus 1 a cubic where that is short. Otherwise t is x, and s is y'/y.

    There are three `solutions` if the group on the curve is abelian, and else one.
    """

    @staticmethod
    def of_form(equation: Equation, decision: Decision, orbit: Form) -> ThirdOrderCurve:
        if equation.parameters:
            raise LimitError(
                "at order 3, the Darboux curve is computed over number fields only: give the parameters values"
            )
        names = fresh_name("t", equation), fresh_name("s", equation)
        found = OrbitConstruction(decision, orbit, names).formulas()
        return ThirdOrderCurve(equation, orbit.degree, found.genus, names, found.curve, found.covering, found.solutions)

    @property
    def _is_plane(self) -> bool:
        return self.curve is not None and self.covering == symbol(self.variables[0])

    @cached_property
    def _reader(self) -> Reader:
        """It knows the constants of all the formulas."""
        reader = Reader(self.variables[0], self.equation.field, checked=False)
        for node in (
            node for f in (self.curve, self.covering, *self.solutions) if f is not None for node in f.outline()
        ):
            if node.kind in ("power", "call") and not node.names():
                reader.scalar(node)
        return reader

    @cached_property
    def model(self) -> FunctionField:
        """The field as K(t) or K(t, s)."""
        polynomial = Y if self.curve is None else read_bivariate(self.curve, self._reader, self.variables[1])[0]
        return FunctionField(polynomial.divided(polynomial.content()), self._reader.field, self.variables)

    @cached_property
    def function_field(self) -> FunctionField:
        """K(x, u), where u is the logarithmic derivative of a solution."""
        decision = Decision(Operator(self.equation))
        found = ThirdOrderPolynomial.of_form(self.equation, decision, orbit_start(decision, self.degree))
        return FunctionField(found.cleared(), found.field, (self.equation.variable, found.variable))

    @property
    def x(self) -> Function:
        """The covering, as a function on the model."""
        return self.model(self.covering)

    @cached_property
    def radicals(self) -> tuple[Radical, ...]:
        """The algebraic parts of the solutions, as radical functions on the model, with divisors."""

        def powers(y: Formula) -> list[tuple[Formula, fmpq]]:
            factors = y.args if y.kind == "product" else (y,)
            pairs = (
                f.args if f.kind == "power" else (f, Formula("number", fmpq(1))) for f in factors if f.kind != "call"
            )
            return [(base, e.value) for base, e in pairs if e.kind == "number" and base.names()]

        return tuple(self.model.radical(*powers(y)) for y in self.solutions)

    @property
    def u(self) -> Function:
        """The Riccati solution, as a function on the model."""
        if self._is_plane:
            return self.model.y
        own = self.radicals[0].logarithmic_derivative() / self.x.derivative()
        if Decision(Operator(self.equation)).twist:
            raise LimitError("the Wronskian is not algebraic: take the curve of the normal form")
        return own

    @property
    def coordinates(self) -> tuple[Function, ...]:
        """t and s as elements of `function_field`, where the model is the plane one."""
        if not self._is_plane:
            raise LimitError("at order 3, the coordinates of a line or a cubic are not written in x and u")
        return self.function_field.gens()

    def _verify_plane(self, on_curve: Calculus, rates: Sequence[Uncancelled]) -> None:
        """s is a root of a Riccati polynomial, and the logarithmic derivative of the first solution."""
        rows = self.model.polynomial.rows
        coefficients = [RationalFunction(c, rows[-1], self.equation.variable) for c in rows]
        found = orbit_of(self.equation, coefficients) if len(rows) == self.degree + 1 else None
        if found is None or genus(Decision(found[0].operator).frame, found[1]) != self.genus:
            raise VerificationError("the curve is not that of a Riccati polynomial of its degree and genus")
        if not on_curve.is_zero(on_curve.total([rates[0], on_curve.value(-symbol(self.variables[1]))])):
            raise VerificationError("a solution on the Darboux curve does not satisfy the equation")

    def _solves(self, on_curve: Calculus, rate: Uncancelled) -> bool:
        slope = on_curve.power(on_curve.derivative(on_curve.value(self.covering)), -1)
        jet = [Uncancelled(ONE, {})]
        for _ in range(3):
            jet.append(on_curve.total([on_curve.derivative(jet[-1]), jet[-1] * rate]) * slope)
        weights = (
            c.formula().substitute({self.equation.variable: self.covering})
            for c in reversed(self.equation.coefficients)
        )
        return on_curve.is_zero(on_curve.total([on_curve.value(c) * f for c, f in zip(weights, jet)]))

    def verify(self) -> bool:
        """Proves the genus and the degree, and by substitution that the solutions are independent ones.

        Three radical solutions with distinct logarithmic derivatives are independent, as the group on the curve is
        then diagonal with distinct characters; a dependent third would share the character of both others.
        """
        with verifying("the Darboux curve"):
            on_curve = Calculus(self.equation, self.variables, self.curve)
            rates = others = list(map(on_curve.logarithmic_derivative, self.solutions))
            if len(rates) not in (1, 3) or (self.degree == 24 and len(rates) != 3):
                raise VerificationError("the Darboux curve has a wrong number of solutions")
            if self._is_plane:
                self._verify_plane(on_curve, rates)
                others = rates[1:]
            else:
                verify_covering((), self.variables, self.curve, self.covering, self.degree, self.genus)
            if not all(self._solves(on_curve, rate) for rate in others):
                raise VerificationError("a solution on the Darboux curve does not satisfy the equation")
        if any(on_curve.is_zero(on_curve.total([a, b.scaled(-1)])) for a, b in combinations(rates, 2)):
            raise VerificationError("the solutions on the Darboux curve are dependent")
        return True
