"""The fibre product ψ(x) = φ(τ) of Klein's map with a standard covering: its genus and its adjoint curves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import gcd

from flint import nmod_poly

from pullback.function_field.separated import Fibre, adjoints, adjoints_modulo
from pullback.klein.standard import StandardCovering
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import known_rational
from riccati.algebra.modular import Specialisation, UnluckyPrime
from riccati.algebra.power_product import PowerProduct
from riccati.orbits.absolute_invariant import AbsoluteInvariant


def _zeros(product: PowerProduct) -> Fibre:
    finite: Fibre = [(f, e) for f, e in product.integer_factors if e > 0]
    growth = int(known_rational(product.growth()))
    return [*finite, (None, -growth)] if growth < 0 else finite


def _fibres(function: PowerProduct, complement: PowerProduct) -> list[Fibre]:
    return [_zeros(function), _zeros(complement), _zeros(function**-1)]


@dataclass(frozen=True)
class FibreProduct:
    klein: AbsoluteInvariant
    standard: StandardCovering

    @property
    def degree(self) -> int:
        return self.standard.function.degree()

    @cached_property
    def polynomial(self) -> Bivariate:
        psi, phi = self.klein.map.expand(), self.standard.function
        return (Bivariate.in_y(phi.num) * psi.den - Bivariate.in_y(phi.den) * psi.num).primitive()

    @cached_property
    def genus(self) -> int:
        """By Hurwitz's formula: where ψ has index r and φ index a, the curve has gcd(r, a) points above x."""
        below = _fibres(self.standard.map, self.standard.complement)
        ramification = 0
        for pole in self.klein.equation.poles:
            assert pole.difference is not None
            if pole.difference.q > 1:
                f, psi = pole.polynomial, self.klein.map
                order = known_rational(-psi.growth() if f is None else sum(e for g, e in psi.factors if not g % f))
                value = 0 if order > 0 else 2 if order < 0 else 1
                r = int(pole.difference * self.klein.group.stabilisers[value])
                ramification += pole.degree * sum((g.degree() if g else 1) * (a - gcd(a, r)) for g, a in below[value])
        return ramification // 2 - self.degree + 1

    @cached_property
    def fibres(self) -> list[Fibre]:
        """The fibres of ψ above 0, 1 and ∞; that above 1 only if φ branches there."""
        needed = self.klein.group.stabilisers[1] > 1
        return _fibres(self.klein.map.refined(), self.klein.complement() if needed else PowerProduct())

    def linear_system(self) -> list[Bivariate]:
        """A complete linear system of small degree, at least 2·genus + 1, cut out by adjoint curves."""
        m, delta = self.degree, self.klein.map.degree()
        width, height = (
            (delta - 1, m) if 3 <= delta <= m or m < 3 <= delta else (delta, m - 1) if m >= 3 else (delta, m)
        )
        return self.adjoints(width, height)

    def canonical_system(self) -> list[Bivariate]:
        """The G for which G dx/F_τ is a basis of the holomorphic differentials."""
        return self.adjoints(self.klein.map.degree() - 1, self.degree - 1)

    def canonical_images(self, image: Specialisation) -> list[list[nmod_poly]]:
        """The same modulo a prime, each G by its rows."""
        found = adjoints_modulo(self._paired, self.klein.map.degree() - 1, self.degree - 1, image)
        if len(found) != self.genus:
            raise UnluckyPrime
        return found

    def adjoints(self, width: int, height: int) -> list[Bivariate]:
        return adjoints(self._paired, width, height)

    @property
    def _paired(self) -> list[tuple[Fibre, Fibre]]:
        return list(zip(self.fibres, _fibres(self.standard.map, self.standard.complement)))
