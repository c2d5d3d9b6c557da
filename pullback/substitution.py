"""Exact substitution of printed formulas into an equation: the proof behind `verify()`.

It works on the formulas themselves and shares nothing with the algorithms that found them. The coordinates of
the curve are treated as two more parameters, and a result is 0 if the curve's polynomial divides it.
"""

from __future__ import annotations

from collections.abc import Sequence

from riccati.algebra.field import Element, Scalar, parameter_field
from riccati.equation import Equation
from riccati.formula.tree import Formula
from riccati.reading.reader import Reader


class Calculus:
    """Rational functions of t, or of (t, s) on a curve, with the derivation d/dt."""

    def __init__(self, equation: Equation, variables: Sequence[str], curve: Formula | None = None) -> None:
        self.equation, self.variables = equation, variables
        self._reader = Reader("", parameter_field((*variables, *equation.parameters)), checked=False)
        self._curve = None if curve is None else self.value(curve)
        if self._curve is not None:
            self._slope = -self._curve.partial(variables[0]) / self._curve.partial(variables[1])

    def value(self, formula: Formula) -> Element:
        value = self._reader.scalar(formula)
        return self._reader.field(value)

    def derivative(self, f: Element) -> Element:
        total = f.partial(self.variables[0])
        return total if self._curve is None else total + f.partial(self.variables[1]) * self._slope

    def is_zero(self, f: Element) -> bool:
        if self._curve is None or not f:
            return not f
        index = -len(f.field.parameters) + 1
        den = (Element(f.field, f.num) / self._curve).den
        return den is None or bool(den.degrees()[index] <= 0)

    def _formula_derivative(self, formula: Formula) -> Scalar:
        """The derivative of an exponent, which may hold arctangents, logarithms and integrals."""
        if formula.kind == "sum":
            return sum(map(self._formula_derivative, formula.args))
        special = (
            [f for f in formula.args if f.head in ("atan", "log", "Integral")] if formula.kind == "product" else []
        )
        if special:
            rest = Formula("product", None, tuple(f for f in formula.args if f is not special[0]))
            return self.value(rest) * self._formula_derivative(special[0])
        if formula.is_call("Integral"):
            return self.value(formula.args[0])
        if formula.is_call("log"):
            return self.logarithmic_derivative(formula.args[0])
        if formula.is_call("atan"):
            inner = self.value(formula.args[0])
            return self.derivative(inner) / (1 + inner * inner)
        return self.derivative(self.value(formula))

    def logarithmic_derivative(self, formula: Formula) -> Scalar:
        """f'/f for a product of constant powers and exponentials."""
        if not formula.names() & set(self.variables):
            return 0
        if formula.kind == "product":
            return sum(map(self.logarithmic_derivative, formula.args))
        if formula.kind == "power":
            return self.logarithmic_derivative(formula.args[0]) * self.value(formula.args[1])
        if formula.is_call("exp"):
            return self._formula_derivative(formula.args[0])
        f = self.value(formula)
        return self.derivative(f) / f

    def pulled_back(self, equation: Equation, covering: Formula) -> tuple[Element, Element]:
        """(p, q) of an equation pulled back along x = covering, for the derivation d/dt."""
        slope = self.derivative(self.value(covering))
        p, q = (self.value(c.formula().substitute({equation.variable: covering})) for c in (equation.p, equation.q))
        return p * slope - self.derivative(slope) / slope, q * slope * slope

    def solves(self, coefficients: tuple[Element, Element], u: Scalar) -> bool:
        """Whether exp ∫u dt solves y'' + p y' + q y = 0."""
        p, q = coefficients
        u = self._reader.field(u)
        return self.is_zero(self.derivative(u) + u * (u + p) + q)
