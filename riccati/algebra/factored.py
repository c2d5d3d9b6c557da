"""Polynomials in factors, for reading."""

from __future__ import annotations

from collections.abc import Sequence

from riccati.algebra.factorisation import factor, squarefree
from riccati.algebra.field import Scalar, lone_formula, scalar_formula
from riccati.algebra.poly import Poly, polynomial_formula
from riccati.formula.tidy import with_sign_inside
from riccati.formula.tree import Formula, multiply, power

# Polynomials are factored for display only up to these degrees: over Q, and (times the field's degree) otherwise.
FACTORED_DEGREE = 150
FACTORED_NORM_DEGREE = 32


def cheap_factors(f: Poly) -> list[tuple[Poly, int]]:
    """The factors of a primitive polynomial, as far as they are cheap to find."""
    own = f.field
    if own.base is None:
        return factor(f, own) if f.degree() <= FACTORED_DEGREE else squarefree(f)
    small = f.degree() * own.total_degree <= (8 if own.parameters else FACTORED_NORM_DEGREE)
    return factor(f, own) if small else [(f, 1)]


def product_formula(constant: Scalar, factors: Sequence[tuple[Poly, Scalar]], variable: str) -> Formula:
    ordered = sorted(factors, key=lambda pair: (pair[0].degree(), bool(pair[0][0])))
    powers = (power(polynomial_formula(f, variable), lone_formula(e)) for f, e in ordered)
    written = multiply(scalar_formula(constant), *powers)
    return with_sign_inside(written) if len(ordered) == 1 else written
