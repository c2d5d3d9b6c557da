"""An integral on a curve as an exact part, logarithms and a rest, with its formula and that of its exponential."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from riccati.algebra.field import Field, Scalar, join, lone_formula, lowered
from riccati.algebra.rational_function import NOUGHT, RationalFunction, logarithmic_derivative
from riccati.formula.tree import ZERO, Formula, add, call, multiply, symbol
from riccati.integration.hermite import hermite_reduce
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.logarithms import logarithmic_terms


def signed_length(f: Formula | Radical) -> int:
    """A minus sign counts twice, so that bases tend to be positive."""
    return len(text := str(f)) + text.count("-")


class AbelianIntegral(NamedTuple):
    """exact + Σ c log f + ∫line dx + ∫rest dx, for the pairs (f, c) in `logarithms`, where f is a polynomial."""

    exact: Function
    logarithms: tuple[tuple[Function, Scalar], ...]
    line: RationalFunction
    rest: Formula = ZERO

    def plus(self, radical: Radical, c: Scalar) -> AbelianIntegral:
        """With c log(radical) added."""
        line, logarithms = self.line, self.logarithms
        for f, e in radical.simplified().factors:
            if f.degree():
                logarithms += ((radical.field(f), lowered(c * e)),)
            else:
                line += logarithmic_derivative(f[0]) * (c * e)
        return self._replace(logarithms=logarithms, line=line)

    def conjugated(self, k: int) -> AbelianIntegral:
        """On a double cover: with the k-th logarithm as that of the norm, less that of the conjugate."""
        (f, c), others = self.logarithms[k], self.logarithms[k + 1 :]
        norm, conjugate = f.field(f.norm()), -f + f.trace()
        found = self._replace(logarithms=self.logarithms[:k]).plus(Radical.of(conjugate), -c).plus(Radical.of(norm), c)
        return found._replace(logarithms=found.logarithms + others)

    def _field(self) -> Field:
        return join(self.exact.field.constants, self.line.field)

    def _others(self, on_line: RationalFunction) -> Formula:
        """The exact parts and the integral."""
        exact, x = self.exact, self.exact.field.variables[0]
        apart = on_line.named(x).formula() + exact.formula()
        integral = call("Integral", self.rest, symbol(x)) if self.rest != ZERO else ZERO
        return min(apart, (exact + on_line).formula(), key=signed_length) + integral

    def formula(self) -> Formula:
        exact, simple = hermite_reduce(self.line, self._field())
        on_line = logarithmic_terms(simple.named(self.exact.field.variables[0]), self._field())
        on_curve = (lone_formula(c) * call("log", Radical.of(f).scaled(1).formula()) for f, c in self.logarithms)
        return add(self._others(exact), *(c * f for c, f in on_line), *on_curve)

    def exponential(self) -> Formula:
        """Up to a constant."""
        line = Hyperexponential.of(self.line.named(self.exact.field.variables[0]), self._field())
        powers = (Radical.of(f).scaled(1).formula() ** lone_formula(c) for f, c in self.logarithms)
        exponent, others = self._others(line.exponent), replace(line, exponent=NOUGHT).transcendental_formula()
        on_line = line.powers.shortest().scaled(1).formula()
        return multiply(on_line, *powers, others, 1 if exponent == ZERO else call("exp", exponent))
