"""Exponential solutions of an operator of any order.

The line of such a solution is one of the operator's factors of order 1, up to a rational function. So it is a rational
multiple of a solution of one of them, and the exponents bound its numerator and its denominator.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from riccati.algebra.field import Field
from riccati.algebra.poly import Poly
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.errors import LimitError
from riccati.factors.factorisation import absolute_factors, rational_factors
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators.operator import Operator
from riccati.operators.singular_points import Singularities
from riccati.operators.taylor import SPARE_TERMS, Exact, Span, proved_span


def rate_of(factor: Operator) -> RationalFunction:
    """y'/y for the solutions of an operator of order 1."""
    return -factor.terms[0] / factor.terms[1]


def inequivalent(rates: Iterable[RationalFunction], field: Field) -> list[RationalFunction]:
    """One of each class of logarithmic derivatives, modulo those of rational functions."""
    found: list[RationalFunction] = []
    for rate in rates:
        if not any(Hyperexponential.of(rate - known, field).is_rational() for known in found):
            found.append(rate)
    return found


def rational_multiples(operator: Operator, rate: RationalFunction) -> Iterator[tuple[RationalFunction, Poly]]:
    """A basis of the solutions that are rational multiples of exp ∫rate."""
    singularities = Singularities(operator.twisted(-rate))
    known = PowerProduct.build((p.polynomial, p.levels[0].ceil()) for p in singularities.finite if p.polynomial)
    degree = int((-singularities.infinity.levels[0]).floor()) - known.expand().growth()
    if degree < 0:
        return
    rate += known.logarithmic_derivative()
    twisted = operator.twisted(-rate)

    def compute(series: Exact) -> Span:
        length = degree + 1 + operator.order + SPARE_TERMS
        basis = series.solutions(twisted.polynomials, length)
        weights = series.polynomial_weights([[y] for y in basis], degree, length)
        return series.span([[sum((y * w[k] for k, y in enumerate(basis)), basis[0] * 0)] for w in weights], degree)

    for (f,) in proved_span(compute, operator.field, 1, lambda member: not twisted(rational(member[0]))):
        yield rate, f.primitive()


def exponential_basis(operator: Operator) -> tuple[Field, list[tuple[RationalFunction, Poly]]]:
    """The constants, and a basis of the span of the exponential solutions, each as exp ∫rate times a polynomial."""
    factors, complete = absolute_factors(rational_factors(operator), operator.field)
    if not complete:
        raise LimitError("a factor of the operator is not proved irreducible, so a solution could be missed")
    field = factors[0].field
    rates = inequivalent((rate_of(factor) for factor in reversed(factors) if factor.order == 1), field)
    return field, [pair for rate in rates for pair in rational_multiples(operator.over(field), rate)]
