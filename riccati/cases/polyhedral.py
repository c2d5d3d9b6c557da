"""The ground forms of a tetrahedral, octahedral or icosahedral equation, and its Riccati minimal polynomials."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from flint import fmpq

from riccati.algebra.extension import adjoin_square_root
from riccati.algebra.field import Scalar
from riccati.algebra.poly import Poly, point_avoiding
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.series import unit_power
from riccati.cases.groups import A4, A5, S4, FiniteGroup
from riccati.operators.equation import Equation
from riccati.symmetric_powers.rational_solutions import known_invariant
from riccati.symmetric_powers.semi_invariant import SemiInvariant

Value = TypeVar("Value", bound=Any)
INVARIANT_DEGREES = {A4: 6, S4: 8, A5: 12}


def _ordinary_point(*forms: SemiInvariant) -> fmpq:
    return point_avoiding(forms[0].equation.pole_polynomial, *(form.polynomial for form in forms))


def klein_value(m: int, hessian: Value, jacobian: Value) -> Value:
    """The absolute invariant, from the covariants of the form of the m vertices, each over its power of that form."""
    found: Value = jacobian**2 * (m - 1) / (hessian**3 * (4 * (m - 2) ** 2)) + 1
    return found


def _klein_value(vertices: SemiInvariant, x: Scalar) -> Scalar:
    return klein_value(vertices.degree, *vertices.covariants_at(x))


@dataclass(frozen=True)
class GroundForms:
    """The semi-invariants that vanish at the solid's vertices, face centres and edge midpoints.

    All follow from the least invariant by Hessians, Jacobians and roots. The two quartics of A4 may need a
    quadratic extension of the constants.
    """

    group: FiniteGroup
    equation: Equation
    found: SemiInvariant | None = None  # the least invariant, unless it is only known to exist

    @cached_property
    def invariant(self) -> SemiInvariant:
        return self.found or known_invariant(self.equation, INVARIANT_DEGREES[self.group])

    @cached_property
    def vertices(self) -> SemiInvariant:
        if self.group == A5:
            return self.invariant
        return self.invariant.hessian().root(2) if self.group == S4 else self._quartic()

    @cached_property
    def faces(self) -> SemiInvariant:
        return self.invariant if self.group == S4 else self.vertices.hessian()

    @cached_property
    def edges(self) -> SemiInvariant:
        return self.invariant if self.group == A4 else self.vertices.jacobian(self.faces)

    def of_degree(self, m: int) -> Iterator[SemiInvariant]:
        """The ground forms of a degree, each computed only when it is reached."""
        vertex, edge, face = (self.group.order // k for k in self.group.stabilisers)
        if m == vertex:
            yield self.vertices
        if m in (face, edge):
            yield self.faces if m == face else self.edges

    def _quartic(self) -> SemiInvariant:
        """A quartic of A4: its cube is J + γ t², for the sextic t and its Jacobian J with its Hessian."""
        sextic = self.invariant
        hessian = sextic.hessian()
        jacobian = sextic.jacobian(hessian)
        ratio = (jacobian.value / sextic.value**2).expand()
        x = _ordinary_point(sextic, hessian, jacobian)
        psi = _klein_value(sextic, x)
        field, gamma = adjoin_square_root(ratio(x) ** 2 * psi / (psi - 1), sextic.equation.field)
        equation, quotient = sextic.equation.over(field), ratio + gamma
        # Away from the poles the numerator is a cube. A gcd would find its root too, but swells with parameters.
        cube, multiplicities = quotient.num.without_each(equation.finite_poles)
        factors = [*zip(equation.finite_poles, multiplicities), (_polynomial_root(cube, 3), 3), (quotient.den, -1)]
        return SemiInvariant.of(equation, 4, (PowerProduct.build(factors) * sextic.value**2) ** fmpq(1, 3))

    @cached_property
    def klein_map(self) -> PowerProduct:
        """ψ = const · vertices^k / faces³, with the exponent differences 1/k, 1/2, 1/3 at ψ = 0, 1, ∞."""
        return self._over_faces(self.vertices, self.group.stabilisers[0], 0)

    def klein_complement(self) -> PowerProduct:
        """1 - ψ = const · edges² / faces³."""
        return self._over_faces(self.edges.over(self.vertices.equation.field), 2, 1)

    def _over_faces(self, form: SemiInvariant, k: int, value: int) -> PowerProduct:
        # At an ordinary point at most one solution vanishes, and simply: the factors are squarefree and coprime.
        shape = form.value**k / self.faces.value**3
        x = _ordinary_point(self.vertices, self.faces, form)
        psi = _klein_value(self.vertices, x)
        return shape.scaled(shape.constant * (1 - psi if value else psi) / shape(x))


def _polynomial_root(f: Poly, k: int) -> Poly:
    """The monic polynomial whose k-th power is a constant multiple of f, from its expansion at infinity."""
    n = f.degree() // k
    root = unit_power(f.reversed(f.degree()).truncated(n + 1), fmpq(1, k), n + 1).reversed(n).lowered()
    assert f.ratio(root**k) is not None
    return root
