"""A tetrahedral equation as a pull-back of the standard equations of S4 and A5, which contain A4.

The octahedral group is the normaliser of A4, and its further elements invert Klein's map ψ. They exchange the two
icosahedral groups that contain A4.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from flint import fmpq

from pullback.klein.standard import fourth_transvectant, standard_covering
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import factor
from riccati.algebra.field import Field, Scalar
from riccati.algebra.poly import ONE, Poly, X, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.cases.groups import A4, A5, S4, FiniteGroup
from riccati.cases.polyhedral import GroundForms
from riccati.operators.equation import Equation
from riccati.orbits.absolute_invariant import AbsoluteInvariant, Complement
from riccati.symmetric_powers.semi_invariant import SemiInvariant

FOLD = RationalFunction(-((1 - X) ** 2), X * 4)  # the octahedral invariant as a function of the tetrahedral one


def octahedral_invariant(psi: AbsoluteInvariant, equation: Equation) -> AbsoluteInvariant:
    """-(1 - ψ)²/(4ψ). It lies over the constants of `equation`, even where ψ needs a square root."""
    folded = PowerProduct.of(FOLD(psi.map.expand()).lowered()).refined().named(equation.variable)
    halved = psi.factor * psi.map ** fmpq(1, 24)
    twist = PowerProduct.build((f.lowered(), e) for f, e in _descended(halved))
    return AbsoluteInvariant(equation, S4, folded, twist, Complement(folded))


def _descended(product: PowerProduct) -> list[tuple[Poly, Scalar]]:
    """The factors, with those of equal exponent multiplied together."""
    merged: dict[Scalar, Poly] = {}
    for f, e in product.refined().factors:
        merged[e] = merged.get(e, ONE) * f
    return [(f.primitive(), e) for e, f in merged.items()]


@cache
def _icosahedral_values() -> Poly:
    """The quadratic whose roots are the values of ψ at the vertices of the two icosahedra.

    The orbit above ψ = λ is a form of degree 12, and it is an icosahedron if its fourth transvectant vanishes.
    """
    phi = standard_covering(A4, A4.order).function
    constant, at_one, square = (fourth_transvectant(f, 12) for f in (phi.num, phi.num - phi.den, phi.den))
    k = square.degree()
    return polynomial([constant[k], at_one[k] - constant[k] - square[k], square[k]])


def _icosahedral_maps(psi: AbsoluteInvariant) -> Iterator[tuple[Field, RationalFunction]]:
    field, value = adjoin_root(factor(_icosahedral_values(), psi.equation.field)[0][0], psi.equation.field)
    equation = psi.equation.over(field)
    for root in (value, 1 / value):
        vertices = SemiInvariant.of(equation, 12, psi.factor**12 * PowerProduct.of(psi.map.expand() - root))
        yield field, GroundForms(A5, equation, vertices).klein_map.expand()


def klein_maps(psi: AbsoluteInvariant, group: FiniteGroup) -> Iterator[tuple[Field, RationalFunction]]:
    """All maps along which a group's standard equation pulls back to a polyhedral equation, each with its field."""
    field = psi.equation.field
    if group == psi.group:
        yield field, psi.map.expand()
    if (psi.group, group) == (A4, A4):
        yield field, 1 / psi.map.expand()
    elif (psi.group, group) == (A4, S4):
        yield field, FOLD(psi.map.expand())
    elif (psi.group, group) == (A4, A5):
        yield from _icosahedral_maps(psi)
