"""All semi-invariants of one degree at order 3: first the characters that they can have, then the forms of each.

For a reducible operator, a character is a product of those of the factors' own semi-invariants. For an irreducible one
its order divides a number that the group shows, and at each singular point it is an eigenvalue of the symmetric power.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations_with_replacement
from math import gcd

from flint import fmpq

from riccati.algebra.field import Field, join
from riccati.algebra.linear import relations
from riccati.algebra.named_roots import roots_in_one_tower
from riccati.algebra.poly import Poly
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.factors.exponential import inequivalent, rate_of
from riccati.factors.factorisation import absolute_factors, rational_factors
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.operators.singular_points import projective_order
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.orbits.ring_of_invariants import ground_forms, monomials_in
from riccati.third_order.characters import characters
from riccati.third_order.decision import Decision
from riccati.third_order.forms import Form, Frame, Search

# The order of each character divides this. The groups with a 3 may hold scalars that are no commutators.
CHARACTER_ORDERS = {"imprimitive": 6, "A5": 3, "F36": 4, "H72": 2, "H216": 3, "G168": 3, "A6": 1, "PSL2": 3, "PSL3": 1}
WITH_CONJUGATE_CHARACTERS = ("imprimitive", "F36", "H72", "H216")  # in the others, the degree decides the character


def _of_factors(factors: Sequence[Operator], degree: int) -> tuple[Field, list[RationalFunction]]:
    """The symmetric power has a filtration by the products of those of the factors."""
    field, lines = factors[0].field, [rate_of(line) for line in factors if line.order == 1]
    if len(lines) == 3:
        return field, [sum(choice, NOUGHT) for choice in combinations_with_replacement(lines, degree)]
    (plane,) = (Equation(operator) for operator in factors if operator.order == 2)
    forms = ground_forms(RiccatiSolutions(plane), degree)
    products = (f for k in range(degree + 1) for f in monomials_in(forms, plane, k))
    field = join(field, *(f.equation.field for f in forms))
    return field, [f.rate + lines[0] * (degree - f.degree) for f in products]


def _eigenvalues(degree: int, order: int, levels: list[fmpq] | None) -> list[fmpq]:
    """The exponents modulo the integers that a character of this order can have."""
    options = [fmpq(k, order) for k in range(order)]
    if levels is None:
        return options
    sums = (sum(choice, fmpq(0)) for choice in combinations_with_replacement(levels, degree))
    reduced = {e - e.floor() for e in sums}
    return [e for e in options if e in reduced]


def _of_exact_order(order: int, levels: list[fmpq] | None) -> list[fmpq]:
    """The same for a character of F36 of just this order. Each element of order 4 generates the quotient C4."""
    assert levels is not None
    local_order = projective_order(levels)
    return [e for k in range(4) if (e := fmpq(k, 4)).q == max(order * gcd(local_order, 4) // 4, 1)]


def _of_irreducible(operator: Operator, degree: int) -> tuple[Field, list[RationalFunction]]:
    """A character that is not over the constants tells conjugate singular points apart."""
    decision = Decision(operator)
    frame, is_torus = decision.frame, decision.name == "imprimitive" and decision.order is None
    options = partial(_eigenvalues, degree, 2 if is_torus else CHARACTER_ORDERS[decision.name])
    field = frame.field
    if decision.name in WITH_CONJUGATE_CHARACTERS and not is_torus:
        for point in frame.singularities.finite:
            if point.polynomial and options(point.normal_levels)[1:]:
                *_, (field, _) = roots_in_one_tower(point.polynomial, field)
    frame, shift = frame.over(field), operator.normal_rate() * degree
    kinds = [partial(_of_exact_order, k) for k in (1, 2, 4)] if decision.name == "F36" else [options]
    return field, [chi.logarithmic_derivative() - shift for kind in kinds for chi in characters(frame, kind)]


def with_independent_values(forms: Sequence[Form]) -> Iterator[Form]:
    """The value of a form is its coefficient of X0^m. It is 0 for a relation among the solutions."""
    values: list[Poly] = []
    for form in forms:
        more = [*values, form.layers[0][0]]
        if more[-1] and not relations(more, max(f.degree() for f in more) + 1):
            values = more
            yield form


def semi_invariant_forms(operator: Operator, degree: int) -> tuple[Frame, list[Form]]:
    """Forms whose values are a basis of the span of the exponential solutions of the symmetric power."""
    factors = absolute_factors(rational_factors(operator), operator.field).factors
    if factors[1:]:
        field, rates = _of_factors(factors, degree)
        rates = inequivalent(rates, field)
    else:
        field, rates = _of_irreducible(operator, degree)
    frame = Frame(operator.over(field))
    return frame, [form for rate in rates for form in with_independent_values(Search(frame, degree, rate).forms())]
