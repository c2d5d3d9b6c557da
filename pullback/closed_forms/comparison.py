"""The proof that a candidate is right: an identity of normal forms, or a gauge transformation between them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

from flint import fmpq

from pullback.closed_forms.classical_equations import Candidate, Found
from pullback.closed_forms.exponents import Exponents, parities
from pullback.transformations.equivalence import normal_form_maps
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT
from riccati.gauge.reduction import Gauge, identity, reduced
from riccati.operators.equation import Equation


class Side(NamedTuple):
    """An equation with the given one's projective monodromy, and the way back."""

    local: Exponents
    gauge: Gauge


class Comparison:
    """Of candidates with one irreducible equation. Unless `thorough`, only the gauge of its smallest form is tried."""

    def __init__(self, equation: Equation, thorough: bool = True) -> None:
        self.equation, self.local, self._thorough = equation, Exponents(equation), thorough

    @cached_property
    def small_gauge(self) -> Gauge:
        return reduced(self.equation) if self.equation.field is QQ else identity(self.equation)

    @cached_property
    def small(self) -> Exponents:
        return self.local if self.small_gauge.equation.r == self.equation.r else Exponents(self.small_gauge.equation)

    def side(self, gauge: Gauge) -> Side:
        return Side(self.local if gauge.equation.r == self.equation.r else Exponents(gauge.equation), gauge)

    def sides(self) -> Iterator[Side]:
        yield Side(self.local, identity(self.equation))
        if self.small is not self.local:
            yield Side(self.small, self.small_gauge)

    def direct(self, candidate: Candidate) -> Found | None:
        return Found(candidate, identity(self.equation)) if candidate.pulled_back() == self.equation.r else None

    def gauged(self, candidate: Candidate) -> Found | None:
        """The candidate with a transformation θ(a z + b z') from it. θ² is rational, with known or two-way orders."""
        target = self.small
        source = Equation.monic(NOUGHT, -candidate.pulled_back(), self.equation.field, self.equation.variable)
        if source.r == target.equation.r:
            return Found(candidate, self.small_gauge)
        if not self._thorough:
            return None
        sides = [(side, {p.polynomial: p for p in side.equation.poles}) for side in (Exponents(source), target)]
        options = {}
        for f in filter(None, sides[0][1] | sides[1][1]):
            if any(f in poles and poles[f].order > 2 for _, poles in sides):
                options[f] = {0, 1}
                continue
            first, second = (side.root(poles[f]) if f in poles else fmpq(1) for side, poles in sides)
            options[f] = {0} if first is None or second is None else parities(first, second)
        for orders in product(*options.values()):
            theta = PowerProduct.build((f, fmpq(k, 2)) for f, k in zip(options, orders))
            for pair in normal_form_maps(source, target.equation, theta.logarithmic_derivative()):
                entries, below = Bivariate.cleared(pair)
                factor = theta * PowerProduct.build([(entries.content(), 1), (below, -1)])
                plain, derived = entries.divided(entries.content()).padded(2)
                return Found(candidate, self.small_gauge.after(Gauge(source, factor, plain, derived)))
        return None
