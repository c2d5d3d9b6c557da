"""Solutions for A4 and S4 as nested radicals in x."""

from __future__ import annotations

from flint import fmpq

from riccati.algebra.extension import principal_root, rational_power_part
from riccati.algebra.field import Field, Scalar, as_rational, lone_formula
from riccati.algebra.power_product import PowerProduct
from riccati.cases.groups import A4
from riccati.formula.tree import HALF, IMAGINARY_UNIT, Formula, add, power
from riccati.integration.wronskian import wronskian_root
from riccati.operators.equation import Equation
from riccati.orbits.absolute_invariant import AbsoluteInvariant

ROOT_OF_MINUS_3 = power(3, HALF) * IMAGINARY_UNIT
CUBE_ROOT_OF_UNITY = add(fmpq(-1, 2), ROOT_OF_MINUS_3 / 2)


def some_root(c: Scalar, k: int, field: Field) -> Formula:
    """A k-th root of a constant; of a rational one, the real root if there is one."""
    value = as_rational(c)
    if value is None:
        return lone_formula(c) ** fmpq(1, k)
    outside = rational_power_part(value, k) * (-1 if value < 0 and k % 2 else 1)
    return principal_root(value / outside**k, k, field) * outside


def _root(f: PowerProduct, k: int, equation: Equation) -> Formula:
    """A k-th root of a rational function, with whole powers outside it."""
    split = f.named(equation.variable).refined().split()
    outside = PowerProduct.build(
        ((g, e // k if e > 0 else -(-e // k)) for g, e in split.integer_factors), 1, equation.variable
    )
    inside = (split / outside**k).scaled(1).formula()
    return some_root(split.constant, k, equation.field) * outside.formula() * inside ** fmpq(1, k)


def polyhedral_radicals(equation: Equation, psi: AbsoluteInvariant) -> tuple[Formula, Formula]:
    """Two solutions for A4 or S4, right on every branch of their radicals.

    The three quadratic forms qᵢ that the group permutes have qᵢ² = A(1 + ωⁱσ)ωⁱ and Σ qᵢ² = 0, so that q₀ ± i q₁
    are squares of solutions. For A4, σ³ = -ψ. For S4, σ³ = (1 - ρ)/(1 + ρ) with ρ² = (ψ - 1)/ψ.
    """
    factor = wronskian_root(equation).times(psi.factor).normalised().formula()
    if psi.group == A4:
        sigma = _root(psi.map.scaled(-psi.map.constant), 3, equation)
    else:
        ratio = psi.complement() / psi.map
        rho = _root(ratio.scaled(-ratio.constant), 2, equation)
        sigma = ((1 - rho) / (1 + rho)) ** fmpq(1, 3)
        factor = factor * sigma ** fmpq(-1, 8)
    first, second = radicals_in_sigma(sigma)
    return factor * first, factor * second


def radicals_in_sigma(sigma: Formula) -> tuple[Formula, Formula]:
    """The square roots of q₀ ± i q₁, where -q₁² = -ω - ω²σ."""
    first, second = (1 + sigma) ** HALF, ((1 + sigma + ROOT_OF_MINUS_3 * (sigma - 1)) / 2) ** HALF
    return (first + second) ** HALF, (first - second) ** HALF
