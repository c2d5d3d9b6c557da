"""The absolute invariant of a finite projective group: the rational function that the Schwarz map lies over.

It takes the values 0, 1 and ∞ at the group's special orbits, and it is Klein's map to the standard equation.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq, fmpz

from riccati import limits
from riccati.algebra.bivariate import UNITY, Bivariate
from riccati.algebra.extension import adjoin_square_root
from riccati.algebra.poly import ONE, ZERO
from riccati.algebra.power_product import PowerProduct
from riccati.dihedral import DihedralPair
from riccati.equation import Equation
from riccati.integration.hyperexponential import Hyperexponential
from riccati.structure import Imprimitive, Primitive, Reducible, Structure

REFINED_DEGREE = 40  # over an extension, longer numerators are not searched for repeated factors


class FiniteGroup(NamedTuple):
    """A finite subgroup of PSL2, by its name and the orders of its stabilisers above 0, 1 and ∞."""

    name: str
    order: int
    stabilisers: tuple[int, int, int]

    @staticmethod
    def named(name: str) -> FiniteGroup:
        n = int(fmpz(name[1:]))
        if name[0] in "CD":
            return FiniteGroup(name, n, (n, 1, n)) if name[0] == "C" else FiniteGroup(name, 2 * n, (2, 2, n))
        order, k = {"A4": (12, 3), "S4": (24, 4), "A5": (60, 5)}[name]
        return FiniteGroup(name, order, (k, 2, 3))

    @property
    def riccati_degrees(self) -> tuple[int, ...]:
        """The degrees of the algebraic Riccati solutions: the lengths of the orbits on the sphere."""
        return tuple(sorted({self.order, *(self.order // k for k in self.stabilisers)}))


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


def finite_group(found: Structure) -> FiniteGroup | None:
    """The projective group, if it is finite."""
    if isinstance(found, Primitive):
        return FiniteGroup.named(found.forms.group)
    if isinstance(found, Imprimitive):
        return None if found.order is None else FiniteGroup.named(f"D{fmpz(found.order)}")
    if isinstance(found, Reducible) and len(found.solutions) == 2 and found.character_order is not None:
        return FiniteGroup.named(f"C{fmpz(found.character_order)}")
    return None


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
    return AbsoluteInvariant(equation, group, psi, first.scaled(1), _Complement(psi))


@dataclass(frozen=True)
class _Complement:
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
    for a, b, k in parts:
        square = Bivariate([a, b])
        while k:
            gamma = (gamma * square).remainder(curve)[0] if k & 1 else gamma
            k >>= 1
            square = (square * square).remainder(curve)[0] if k else square
    norm = PowerProduct.build([(a * a - b * b * radicand, k) for a, b, k in parts], 1, equation.variable).refined()
    below = norm.scaled(1) ** fmpq(1, 2)
    cosine = 1 / below.expand() * gamma[0]
    below = (below / PowerProduct.of(below.expand() / cosine.den)).refined()
    field, root = adjoin_square_root(norm.constant, equation.field)
    top = (cosine.den - cosine.num / root) / 2
    psi = PowerProduct.build([(top, 1)], 1, equation.variable) / below
    own = top.primitive().field
    if own.base is None or top.degree() <= (REFINED_DEGREE // 8 if own.parameters else REFINED_DEGREE):
        psi = psi.refined()
    return AbsoluteInvariant(equation.over(field), group, psi, pair.product.value ** fmpq(1, 2), _Complement(psi))
