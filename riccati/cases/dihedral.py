"""Equations with a quadratic Riccati solution (Kovacic's case 2): the pair of solutions and the order of the group."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from riccati.algebra.extension import adjoin_root, split_square
from riccati.algebra.factorisation import factor, roots
from riccati.algebra.field import Field, Scalar
from riccati.algebra.linear import kernel
from riccati.algebra.poly import Poly, X, point_avoiding, polynomial, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.integration.torsion import ResidueDivisor, TorsionGenerator, logarithmic_form
from riccati.operators.equation import Equation
from riccati.symmetric_powers.semi_invariant import SemiInvariant

LONG = 60  # a degree of the quartic invariant's polynomial


@dataclass(frozen=True)
class DihedralPair:
    """Two solutions y₁, y₂ that the Galois group permutes up to scalars, given by the invariant (y₁y₂)².

    Their quotient s has s'/s = g/√D, for `integrand` g and the squarefree `radicand` D.
    """

    quartic: SemiInvariant

    @property
    def equation(self) -> Equation:
        return self.quartic.equation

    @cached_property
    def product(self) -> SemiInvariant:
        """y₁y₂, for the normal form."""
        return self.quartic.root(2)

    @property
    def zeros(self) -> int:
        """The number of zeros of y₁y₂ at ordinary points."""
        return _ordinary_degree(self.quartic) // 2

    @cached_property
    def _quotient(self) -> tuple[RationalFunction, Poly]:
        # (s'/s)² = const/(y₁y₂)², and the Hessian of y₁y₂ gives the constant.
        inverse = self.quartic.value.refined() ** -1
        x = point_avoiding(self.equation.pole_polynomial, self.quartic.polynomial)
        outside, inside = split_square(-self.product.covariants_at(x)[0] / inverse(x) * inverse.constant)
        radicand = product(f for f, e in inverse.integer_factors if e % 2) * inside
        halves = [(f, (e + 1) // 2) for f, e in inverse.integer_factors]
        return PowerProduct.build(halves, outside * inside, self.equation.variable).expand(), radicand

    @property
    def integrand(self) -> RationalFunction:
        return self._quotient[0]

    @property
    def radicand(self) -> Poly:
        return self._quotient[1]

    @cached_property
    def torsion(self) -> tuple[ResidueDivisor, list[TorsionGenerator]] | None:
        """The residue divisor of s'/s and its torsion generators, or None with a proof that s is transcendental."""
        if any(pole.difference is None for pole in self.equation.poles):
            return None
        return logarithmic_form(self.integrand, self.radicand, self.equation.field, self.equation.finite_poles)

    @cached_property
    def order(self) -> int | None:
        """The n of the projective group Dn, or None for the infinite dihedral group."""
        return None if self.torsion is None else self.torsion[0].order(self.torsion[1])


def _square_cubic(first: SemiInvariant, second: SemiInvariant) -> Poly:
    """The cubic whose roots λ make first + λ·second a square; a lost root is the second itself.

    A quartic is a square exactly when its Jacobian with its Hessian vanishes. On the pencil that Jacobian is a
    fixed function times a cubic in λ, which is interpolated at one point.
    """
    members = [first.with_polynomial(first.polynomial + second.polynomial * k) for k in range(4)]
    avoided = [first.equation.pole_polynomial, *(member.polynomial for member in members)]
    while True:
        x = point_avoiding(*avoided)
        values = [member.covariants_at(x)[1] * member.polynomial(x) ** 3 for member in members]
        if any(values):
            rows = [[*(fmpq(k) ** j for j in range(4)), -value] for k, value in enumerate(values)]
            return polynomial(kernel(rows, 5)[0][:4])
        avoided.append(X - x)


def _root_of_cubic(f: Poly, field: Field, equation: Equation) -> tuple[Field, Scalar]:
    """A root of an irreducible factor, in terms of a singular point if one generates its field.

    With parameters, an irreducible cubic is solved by Cardano's formula.
    """
    if f.degree() == 3 and not field.parameters:
        for pole in equation.poles:
            if pole.degree == 3 and pole.polynomial is not None:
                larger = adjoin_root(pole.polynomial, field)[0]
                if found := roots(f, larger):
                    return larger, found[0]
    if f.degree() < 3 or not field.parameters:
        return adjoin_root(f, field)
    centre = -f[2] / (3 * f[3])
    q, p, _, _ = f(X + centre).monic().coefficients()
    field, cube = (field, -q) if not p else adjoin_root(factor(X**2 + X * q - p**3 / 27, field)[0][0], field)
    field, root = adjoin_root(min((g for g, _ in factor(X**3 - cube, field)), key=Poly.degree), field)
    return field, centre + root - p / (3 * root)


def _ordinary_degree(invariant: SemiInvariant) -> int:
    """The number of its zeros at points that are not poles of the equation."""
    poles = invariant.equation.finite_poles
    return sum(f.degree() * k for f, k in invariant.value.integer_factors if f not in poles)


def square_quartics(pencil: Sequence[SemiInvariant], count: int, shortest: bool) -> list[SemiInvariant]:
    """The first `count` of the three squares among the quartic invariants of D2, over the least field that serves.

    With `shortest`, of a long pencil the rational one with the fewest zeros at ordinary points comes first.
    """
    first, second = pencil
    field, cubic = first.equation.field, _square_cubic(first, second)
    found = [second.polynomial] if cubic.degree() < 3 else []
    if shortest and second.polynomial.degree() > LONG:
        for root in roots(cubic, field):
            cubic = cubic // (X - root)
            found.append((first.polynomial + second.polynomial * root).primitive())
        found.sort(key=lambda f: _ordinary_degree(first.with_polynomial(f)))
    while len(found) < count:
        field, root = _root_of_cubic(min((f for f, _ in factor(cubic, field)), key=Poly.degree), field, first.equation)
        cubic = cubic // (X - root)
        found.append((first.polynomial + second.polynomial * root).primitive())
    return [first.over(field).with_polynomial(f) for f in found[:count]]


def pairs_over_field(quartics: Sequence[SemiInvariant]) -> list[DihedralPair]:
    """The pairs that need no further constants: the one of Dn, or up to three of D2."""
    if len(quartics) == 1:
        return [DihedralPair(quartics[0])]
    (first, second), cubic = quartics, _square_cubic(*quartics)
    found = [first.polynomial + second.polynomial * root for root in roots(cubic, first.equation.field)]
    return [
        DihedralPair(first.with_polynomial(f.primitive())) for f in found + [second.polynomial] * (cubic.degree() < 3)
    ]
