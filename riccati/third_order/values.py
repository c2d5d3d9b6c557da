"""Exponential solutions beyond order 2, and at order 3 the values of semi-invariants, as results for the user."""

from __future__ import annotations

from dataclasses import dataclass

from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.cases.reducible import ExponentialSolution
from riccati.errors import DoesNotExistError, LimitError
from riccati.factors.exponential import exponential_basis
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial
from riccati.third_order.forms import Form, Frame, Search
from riccati.third_order.orbits import splits
from riccati.third_order.riccati_polynomial import ThirdOrderPolynomial
from riccati.third_order.semi_invariants import semi_invariant_forms, with_independent_values


@dataclass(frozen=True, repr=False)
class HigherExponentialSolution(ExponentialSolution):
    """polynomial · exp ∫twist, beyond order 2. At order 3 it is the value of a ternary `form` in solutions."""

    form: Form | None = None

    @property
    def rate(self) -> RationalFunction:
        return self.twist.named(self.equation.variable)

    def darboux_polynomial(self) -> DarbouxPolynomial:
        """The polynomial whose roots are the y'/y of the factors, if the form is a product of distinct solutions."""
        if self.form is None:
            raise LimitError("Riccati polynomials are computed at orders 2 and 3: see logarithmic_derivative")
        if not splits(frame := Frame(Operator(self.equation)), self.form):
            raise DoesNotExistError("this polynomial in solutions is no product of distinct ones")
        return ThirdOrderPolynomial.in_frame(self.equation, frame, self.form)


def _values(equation: Equation, frame: Frame, forms: list[Form]) -> list[ExponentialSolution]:
    given = equation.over(frame.field)
    return [HigherExponentialSolution(given, f.rate, f.layers[0][0].primitive(), f.degree, f) for f in forms]


def exponential_values(equation: Equation) -> list[ExponentialSolution]:
    """At order 3 they keep their linear forms, and so have Riccati polynomials."""
    if equation.order == 3:
        return semi_invariant_values(equation, 1)
    field, basis = exponential_basis(Operator(equation))
    return [HigherExponentialSolution(equation.over(field), rate, polynomial) for rate, polynomial in basis]


def semi_invariant_values(equation: Equation, degree: int) -> list[ExponentialSolution]:
    return _values(equation, *semi_invariant_forms(Operator(equation), degree))


def invariant_values(equation: Equation, degree: int) -> list[ExponentialSolution]:
    frame = Frame(Operator(equation))
    return _values(equation, frame, list(with_independent_values(Search(frame, degree, NOUGHT).forms())))
