"""Darboux curves as plane curves with the normal form's radical solutions on them, one construction for each kind."""

from __future__ import annotations

from functools import cached_property

from flint import fmpq

from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.klein.standard import GENERIC
from pullback.klein.surds import Surds, gauged_surds, own_surds
from pullback.models.coordinates import best_model
from pullback.models.hyperelliptic import shortened
from pullback.models.on_elliptic import OnElliptic
from pullback.models.uniformise import NAMES, Model, PlaneCurve
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.factorisation import factor
from riccati.algebra.field import join
from riccati.algebra.poly import ONE, ZERO, Poly, X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import IDENTITY, RationalFunction
from riccati.cases.dihedral import DihedralPair
from riccati.formula.tree import Formula, symbol
from riccati.gauge.reduction import Gauge
from riccati.operators.equation import Equation
from riccati.orbits.absolute_invariant import AbsoluteInvariant

UNIT = PowerProduct()
LONG_SOLUTION = 500  # in characters: on an elliptic curve, a longer one is tried in other forms


class Construction:
    """A plane curve in (ξ, τ), where the equation's variable is x = coordinate(ξ), and its `model` if it has one.

    The solutions are those of the normal form in ξ.
    """

    plane: FunctionField
    genus: int
    coordinate: RationalFunction = IDENTITY
    model: Model | None = None
    gauge: Gauge | None = None
    is_octahedral = False

    def on_plane(self, k: int, outside: PowerProduct = UNIT) -> Radical:
        """The k-th solution times a radical function of ξ."""
        raise NotImplementedError

    def small_riccati(self, k: int, plane: FunctionField) -> Function:
        """z'/z for the k-th solution z of the small equation, from which `gauge` leads to the normal form."""
        return self.on_plane(k).on(plane).logarithmic_derivative()

    def solution(self, k: int, outside: PowerProduct) -> Radical:
        """The same in a short form on `curve`."""
        return self.shortened(self.pulled(self.on_plane(k, outside)))

    def pulled(self, radical: Radical) -> Radical:
        """A radical function on the plane curve, as one on `curve`."""
        if self.model is None:
            return radical
        total = Radical.build(self.curve, [])
        for f, e in radical.factors:
            on_model = self._elliptic.pulled(f) if self.genus == 1 else Radical.of(self.curve(self.model.pulled(f)))
            total = total * on_model**e
        return total

    @cached_property
    def _elliptic(self) -> OnElliptic:
        assert self.model is not None
        return OnElliptic(self.model, self.curve, self.plane)

    def abscissa_formula(self, named: FunctionField) -> Formula:
        return self._elliptic.x_formula(named) if self.genus == 1 else self.abscissa.on(named).formula()

    def composed(self, k: int, outside: PowerProduct, named: FunctionField) -> Formula | None:
        """In genus 1: the same solution, with its long factors left as polynomials in the plane coordinates."""
        return self._elliptic.composed(self.on_plane(k, outside), named)

    def curve_formula(self, names: tuple[str, str]) -> Formula | None:
        """s² - f(t), or None for the line."""
        if self.genus == 0:
            return None
        line = FunctionField(self.curve.polynomial, self.curve.constants, names)
        right = Radical.of(line(-line.polynomial[0])).simplified()
        return symbol(names[1]) ** 2 - (right.in_ascending_order() if self.genus == 1 else right).formula()

    @cached_property
    def curve(self) -> FunctionField:
        """The model, or else the plane curve, over all the constants."""
        if self.model is None:
            return self.plane
        return self.model.curve.over(join(self.model.curve.constants, self.plane.constants))

    def shortened(self, radical: Radical) -> Radical:
        if self.genus == 1:
            return self._elliptic.shortened(radical)
        if self.curve.degree == 2 and not self.curve.polynomial[1]:
            return shortened(radical)
        return radical.simplified()

    @cached_property
    def abscissa(self) -> Radical:
        """ξ on the curve."""
        if self.genus == 1:
            return self._elliptic.x
        return self.shortened(Radical.of(self.curve.x if self.model is None else self.curve(self.model.x)))


class LineConstruction(Construction):
    """The x-line itself, for a cyclic group."""

    def __init__(self, psi: AbsoluteInvariant) -> None:
        self.plane, self.genus, self._psi = FunctionField(Y, psi.equation.field, NAMES), 0, psi

    def on_plane(self, k: int, outside: PowerProduct = UNIT) -> Radical:
        psi = self._psi
        return Radical.in_x(self.plane, psi.factor * psi.map ** fmpq(k % GENERIC, psi.group.order) * outside)


def branch_points(equation: Equation) -> list[Poly | None]:
    return [pole.polynomial for pole in equation.poles if pole.difference is not None and pole.difference.q > 1]


class Hyperelliptic(Construction):
    """w² = D(x), for a dihedral group."""

    def __init__(self, pair: DihedralPair) -> None:
        radicand, equation = pair.radicand, pair.equation
        self._pair, self.genus = pair, (radicand.degree() - 1) // 2
        self.plane = FunctionField(Bivariate([-radicand, ZERO, ONE]), equation.field, NAMES)
        if self.genus <= 1:
            system = [*(Bivariate([X**k]) for k in range(radicand.degree() // 2 + 1)), Y]
            promising = [f for f, _ in factor(pair.integrand.den, equation.field)]
            plane = PlaneCurve(
                self.plane.polynomial, equation.field, self.genus, system, branch_points(equation), promising
            )
            self.model = best_model(plane)

    def _radical(self, surds: Surds, k: int) -> Radical:
        sign = -1 if k == 1 else 1
        terms = Radical.build(self.plane, ((Bivariate([a, b * sign]), c) for a, b, c in surds.terms))
        return Radical.in_x(self.plane, surds.common) * terms

    def on_plane(self, k: int, outside: PowerProduct = UNIT) -> Radical:
        options = [self._radical(surds, k) for surds in (self._forms if self.genus else [self._own])]
        best = min(options, key=lambda radical: len(str(radical.simplified()))) if options[1:] else options[0]
        return best * Radical.in_x(self.plane, outside)

    def solution(self, k: int, outside: PowerProduct) -> Radical:
        """In genus 1 the forms give one result, unless a factor is too long to have its divisor found."""
        if self.genus != 1:
            return super().solution(k, outside)

        def written(surds: Surds) -> Radical:
            return self.shortened(self.pulled(self._radical(surds, k) * Radical.in_x(self.plane, outside)))

        own = written(self._own)
        others = map(written, self._forms[1:]) if len(str(own)) > LONG_SOLUTION else ()
        options: list[Radical] = [own, *others]
        return min(options, key=lambda radical: len(str(radical)))

    @cached_property
    def _own(self) -> Surds:
        return own_surds(self._pair)

    @cached_property
    def _forms(self) -> list[Surds]:
        return [self._own, *gauged_surds(self._pair)]
