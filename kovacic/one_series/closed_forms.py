"""Elementary formulas for a series in z = x - at. They hold near z = 0, where the base of each root is 1."""

from __future__ import annotations

from flint import fmpq

from kovacic.one_series.terms import Holonomic
from pullback.models.double_covers import without_squares
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ, Scalar, known_rational, scalar_formula
from riccati.algebra.poly import Poly, polynomial_formula
from riccati.algebra.rational_function import RationalFunction
from riccati.factors.exponential import rate_of
from riccati.formula.tree import HALF, Formula, call, multiply
from riccati.integration.hyperexponential import Hyperexponential


def _ascending(f: Poly, z: RationalFunction) -> Formula:
    return polynomial_formula(f(z.num), z.variable, True)


def _first_term(f: Poly) -> Scalar:
    return f[f.valuation()]


def hyperexponential(y: Holonomic, z: RationalFunction) -> Formula | None:
    """For an operator of order 1, if its exponents are rational."""
    found = Hyperexponential.of(rate_of(y.operator), QQ)
    if found.rest:
        return None
    powers = (_ascending(f / _first_term(f), z) ** e for f, e in found.powers.rational_factors)
    exponent = (found.exponent - found.exponent(fmpq(0)))(z).named(z.variable)
    lowest = scalar_formula(_first_term(y.series(y.determined)))
    return multiply(lowest, *powers, call("exp", exponent.formula()) if exponent else 1)


def quadratic_root(y: Holonomic, f: Bivariate, z: RationalFunction) -> Formula:
    """For a root of a y² + b y + c. Then 2a y + b is a polynomial times the root of a squarefree one."""
    c, b, a = f.rows
    discriminant = b * b - a * c * 4
    core, square = without_squares(discriminant)
    order = discriminant.valuation() // 2
    outside = square * (a * y.series(order + 1) * 2 + b)[order] / square[order]
    rows = Bivariate(g(z.num) for g in (-b, outside, a * 2)).primitive().rows
    plain, factor, below = (g if known_rational(_first_term(rows[2])) > 0 else -g for g in rows)
    root = polynomial_formula(factor, z.variable, True) * _ascending(core / core[0], z) ** HALF
    return (polynomial_formula(plain, z.variable, True) + root) / RationalFunction(below).named(z.variable).formula()
