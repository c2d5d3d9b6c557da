"""A normal form with finite monodromy as a pull-back of a hypergeometric equation, by the three fibres of the map."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from pullback.klein.standard import Parameters, standard_differences
from riccati.algebra.field import Field, join
from riccati.algebra.poly import constant
from riccati.algebra.power_product import PowerProduct
from riccati.operators.equation import Equation
from riccati.orbits.absolute_invariant import AbsoluteInvariant

Forms = tuple[PowerProduct, PowerProduct, PowerProduct]


def fibre_forms(function: PowerProduct, complement: PowerProduct) -> Forms:
    """Polynomials A, B, C in factors with A + B + C = 0, for function = -A/C and complement = -B/C."""
    zeros, ones = (
        PowerProduct(tuple((g, e) for g, e in f.rational_factors if e > 0), f.constant) for f in (function, complement)
    )
    return zeros, ones, PowerProduct(tuple((g, -e) for g, e in function.rational_factors if e < 0), fmpq(-1))


@dataclass(frozen=True, eq=False)
class GaussPullback:
    """`factor` · H(`map`) solves the normal form of `equation`, for each solution H of a hypergeometric equation.

    That is the one with the exponent `differences` at 0, 1 and ∞, and the exponent 0 at both 0 and 1. The factors of
    the map are squarefree and coprime, and `complement` computes 1 - map in such factors.
    """

    equation: Equation
    differences: Parameters
    map: PowerProduct
    factor: PowerProduct
    complement: Callable[[], PowerProduct]

    @staticmethod
    def of(psi: AbsoluteInvariant) -> GaussPullback:
        """Klein's pull-back."""
        return GaussPullback(psi.equation, standard_differences(psi.group), psi.map, psi.factor, psi.complement)

    @property
    def degree(self) -> int:
        return self.map.degree()

    @property
    def field(self) -> Field:
        """The least field of the equation's tower that holds the map."""
        polynomials = constant(self.map.constant), *(f for f, _ in self.map.factors)
        return join(*(f.lowered().field for f in polynomials))

    @cached_property
    def forms(self) -> Forms:
        """The fibres above 0, 1 and ∞, as three polynomials that add up to 0."""
        return fibre_forms(self.map, self.complement())
