"""The absolute invariant of a finite projective group: the rational function that the Schwarz map lies over.

It takes the values 0, 1 and ∞ at the group's special orbits, and it is Klein's map to the standard equation.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import fmpq

from riccati import limits
from riccati.algebra.bivariate import UNITY, Bivariate
from riccati.algebra.extension import adjoin_square_root
from riccati.algebra.poly import ONE, ZERO
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.powers import square_and_multiply
from riccati.cases.decision import Imprimitive, Primitive, Reducible, Structure
from riccati.cases.groups import FiniteGroup
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators.equation import Equation

if TYPE_CHECKING:
    from riccati.cases.dihedral import DihedralPair

LONG = 100  # a longer numerator is first rid of the poles, which leaves a square
REFINED_DEGREE = 40  # over an extension, longer numerators are not searched for repeated factors


@dataclass(frozen=True)
class AbsoluteInvariant:
    """ψ = `map`, such that `factor` · H(ψ) solves the normal form for each solution H of the standard equation.

    `equation` is over the field that ψ needs. `complement` computes 1 - ψ in factors.
    """

    equation: Equation
    group: FiniteGroup
    map: PowerProduct
    factor: PowerProduct
    complement: Callable[[], PowerProduct]


def absolute_invariant(found: Structure, group: FiniteGroup) -> AbsoluteInvariant:
    if isinstance(found, Primitive):
        forms = found.forms
        factor = forms.faces.value ** fmpq(1, forms.faces.degree)
        return AbsoluteInvariant(forms.vertices.equation, group, forms.klein_map, factor, forms.klein_complement)
    if isinstance(found, Imprimitive):
        return _dihedral(found.pair, group)
    assert isinstance(found, Reducible)
    equation = found.solutions[0].equation
    first, second = (
        Hyperexponential.of(y.twist.named(equation.variable), equation.field).powers
        * PowerProduct.build([(y.polynomial, 1)])
        for y in found.solutions
    )
    psi = ((second / first) ** group.order).refined().scaled(1)
    return AbsoluteInvariant(equation, group, psi, first.scaled(1), Complement(psi))


@dataclass(frozen=True)
class Complement:
    """Computes 1 - ψ in factors."""

    psi: PowerProduct

    def __call__(self) -> PowerProduct:
        return PowerProduct.of(1 - self.psi.expand()).refined()


def _dihedral(pair: DihedralPair, group: FiniteGroup) -> AbsoluteInvariant:
    """ψ = (2 - sⁿ - s⁻ⁿ)/4, with sⁿ = Γ/√(ΓΓ̄) for a polynomial Γ in x and √D."""
    assert pair.torsion is not None
    divisor, generators = pair.torsion
    equation, radicand = pair.equation, pair.radicand
    parts = divisor.principal(generators, group.order // 2)
    # The norm of a unit is constant, so the size of Γ is read from its factors.
    doubled = sum(k * max(2 * a.degree(), 2 * b.degree() + radicand.degree()) for a, b, k in parts)
    limits.check(doubled // 2, limits.SOLUTION_DEGREE, "the degree of Klein's map")
    curve, gamma = Bivariate([-radicand, ZERO, ONE]), UNITY

    def times(f: Bivariate, g: Bivariate) -> Bivariate:
        return (f * g).remainder(curve)[0]

    for a, b, k in parts:
        gamma = times(gamma, square_and_multiply(Bivariate([a, b]), k, UNITY, times))
    norm = PowerProduct.build([(a * a - b * b * radicand, k) for a, b, k in parts], 1, equation.variable).refined()
    below = norm.scaled(1) ** fmpq(1, 2)
    cosine = 1 / below.expand() * gamma[0]
    below = (below / PowerProduct.of(below.expand() / cosine.den)).refined()
    field, root = adjoin_square_root(norm.constant, equation.field)
    top = (cosine.den - cosine.num / root) / 2
    own = top.primitive().field
    psi = PowerProduct.apart(top, equation.finite_poles if top.degree() > LONG else [], equation.variable) / below
    if own.base is None or top.degree() <= (REFINED_DEGREE // 8 if own.parameters else REFINED_DEGREE):
        psi = psi.refined()
    return AbsoluteInvariant(equation.over(field), group, psi, pair.product.value ** fmpq(1, 2), Complement(psi))
