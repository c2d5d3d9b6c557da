"""The minimal polynomial of an algebraic u = y'/y, for an equation of order 3."""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import join
from riccati.algebra.rational_function import RationalFunction, logarithmic_derivative
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial
from riccati.third_order.decision import Decision
from riccati.third_order.forms import Form, Frame
from riccati.third_order.orbits import splits


def translated(coefficients: Sequence[RationalFunction], shift: RationalFunction) -> list[RationalFunction]:
    """The coefficients of P(u + shift), by Horner's rule."""
    found = list(coefficients)
    for i in range(len(found)) if shift else ():
        for j in range(len(found) - 2, i - 1, -1):
            found[j] += found[j + 1] * shift
    return found


class ThirdOrderPolynomial(DarbouxPolynomial):
    """Its roots are the y'/y of an orbit of lines. It is the product of their linear forms at X2 = 0, made monic."""

    @staticmethod
    def in_frame(equation: Equation, frame: Frame, form: Form) -> ThirdOrderPolynomial:
        first = form.layers[0].divided(form.layers[0].content()).primitive()
        terms = tuple(c * factorial(j) for j, c in enumerate(first.padded(form.degree + 1)))
        return ThirdOrderPolynomial(equation, frame.scale, terms)

    @staticmethod
    def of_form(equation: Equation, decision: Decision, form: Form) -> ThirdOrderPolynomial:
        found = ThirdOrderPolynomial.in_frame(equation, decision.frame, form)
        return found if not decision.twist else found.of(equation, translated(found.coefficients, decision.twist))

    def holds(self) -> bool:
        return orbit_of(self.equation, self.coefficients) is not None


def orbit_of(equation: Equation, coefficients: Sequence[RationalFunction]) -> tuple[Frame, Form] | None:
    """The product of distinct linear forms in solutions whose y'/y are the roots of a monic polynomial, if any.

    The product of the y has the sum of the roots as its logarithmic derivative.
    """
    field = join(equation.field, *(c.field for c in coefficients))
    frame, m = Frame(Operator(equation).over(field)), len(coefficients) - 1
    first, below = Bivariate.cleared([c * (-frame.scale) ** j for j, c in enumerate(reversed(coefficients))])
    form = frame.with_first_layer(m, -coefficients[-2] - logarithmic_derivative(below), first) if m > 0 else None
    return (frame, form) if form is not None and splits(frame, form) else None
