"""The Darboux curve as a fibre product f(ξ) = φ(τ), with the radical solutions on it or on a model of it."""

from __future__ import annotations

from functools import cached_property

from flint import fmpq

from pullback.darboux.constructions import UNIT, Construction
from pullback.darboux.frames import CurveFrame
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.klein.balance import balanced
from pullback.klein.fibre_product import FibreProduct
from pullback.models.uniformise import NAMES, Model
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import join
from riccati.algebra.poly import X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.formula.tree import Formula
from riccati.gauge.reduction import Gauge


class Fibred(Construction):
    """Here f pulls a hypergeometric equation back to the frame's equation, and φ is its Darboux covering."""

    gauge: Gauge

    def __init__(self, frame: CurveFrame, product: FibreProduct, model: Model | None) -> None:
        self.gauge, self._product = frame.gauge, product
        self.coordinate, self.model, self.genus = frame.coordinate, model, product.genus
        self.is_octahedral = product.covering.group != frame.solutions.group  # A4, taken as a subgroup of S4
        self.plane = FunctionField(product.polynomial, join(frame.given, product.pullback.equation.field), NAMES)

    def curve_formula(self, names: tuple[str, str]) -> Formula | None:
        return self._product.formula(names) if self.model is None else super().curve_formula(names)

    def small_riccati(self, k: int, plane: FunctionField) -> Function:
        in_tau = self._product.covering.solution(k).logarithmic_derivative()
        return plane.times_slope(in_tau) + self._product.pullback.factor.logarithmic_derivative()

    def _hypergeometric_rate(self, k: int) -> RationalFunction:
        """H'/H for the k-th solution H of the hypergeometric equation, as a function of τ."""
        covering = self._product.covering
        return covering.solution(k).logarithmic_derivative() / covering.function.derivative()

    @cached_property
    def _weights(self) -> tuple[RationalFunction, RationalFunction]:
        """(a, b) such that the gauge transformation multiplies the solution by a(ξ) + b(ξ) H'/H."""
        pullback, gauge = self._product.pullback, self.gauge
        plain = pullback.factor.logarithmic_derivative() * gauge.derived + gauge.plain
        return plain, pullback.map.expand().derivative() * gauge.derived

    def _factors(self, k: int) -> tuple[PowerProduct, PowerProduct, Bivariate | None]:
        """The k-th solution as a function of ξ, times one of τ, times a polynomial from the gauge transformation."""
        pullback, covering = self._product.pullback, self._product.covering
        in_x, in_tau = pullback.factor * self.gauge.factor, covering.solution(k)
        if not self.gauge.derived:
            return in_x, in_tau, None
        (a, b), c = self._weights, self._hypergeometric_rate(k)
        # On the curve f = φ, so any function of that may move from c to b: the one that leaves c least is taken.
        phi = covering.function
        moved = min((X**i * (1 - X) ** j for i in (0, 1) for j in (0, 1)), key=lambda m: (c * m(phi)).degree())
        b, c = b / moved(pullback.map.expand()), c * moved(phi)
        top = Bivariate.in_y(c.den) * (a.num * b.den) + Bivariate.in_y(c.num) * (b.num * a.den)
        content = top.content()
        in_x = in_x * PowerProduct.build([(content, 1), (a.den, -1), (b.den, -1)])
        return in_x, (in_tau / PowerProduct.build([(c.den, 1)])).refined().split(), top.divided(content)

    def _on_plane(self, in_x: PowerProduct, in_tau: PowerProduct) -> Radical:
        if self.model is None:
            in_x, in_tau = in_x.shortest(), in_tau.shortest()
        return Radical.in_x(self.plane, in_x) * Radical.in_y(self.plane, in_tau)

    def _balanced(self, in_x: PowerProduct, in_tau: PowerProduct) -> tuple[PowerProduct, PowerProduct]:
        in_x = in_x.refined().split()
        cost_of_x = 1 if self.model is None else self._product.degree  # on a model, x has a long formula
        return balanced(in_x, in_tau, *self._product.forms, cost_of_x) if in_x.factors else (in_x, in_tau)

    def on_plane(self, k: int, outside: PowerProduct = UNIT) -> Radical:
        in_x, in_tau, mixed = self._factors(k)
        separate = self._on_plane(*self._balanced(in_x * outside, in_tau))
        return separate if mixed is None else separate * Radical.build(self.plane, [(mixed, 1)])

    def solution(self, k: int, outside: PowerProduct) -> Radical:
        if self.model is None:
            return self.on_plane(k, outside)
        if self.genus > 1:
            return super().solution(k, outside)
        if not self.gauge.derived:
            return self.shortened(self._small_solution(k, outside * self.gauge.factor))
        xi, z = self.curve(self.model.x), self.shortened(self._small_solution(k, PowerProduct()))
        rate = z.logarithmic_derivative() / xi.derivative()
        bracket = Radical.of(xi.apply(self.gauge.plain) + xi.apply(self.gauge.derived) * rate)
        return self.shortened(z * bracket * self._in_x(outside * self.gauge.factor))

    def _in_x(self, product: PowerProduct) -> Radical:
        return self.pulled(Radical.in_x(self.plane, product.refined()))

    def _small_solution(self, k: int, outside: PowerProduct) -> Radical:
        """On the model, the k-th solution of the frame's equation, times a function of ξ.

        It is θ(ξ) H(φ(τ)) for the pull-back's factor θ, and also (dξ/dτ)^(1/2) times a solution of the normal form
        in τ. Most zeros of the factors cancel, so the form with the fewer is taken.
        """
        assert self.model is not None
        product, covering = self._product, self._product.covering
        degrees = product.degree, product.pullback.degree  # of ξ and of τ

        def zeros(*parts: PowerProduct) -> int:
            return sum(n * f.degree() for n, part in zip(degrees, parts) for f, _ in part.factors)

        direct = self._balanced(product.pullback.factor * outside, covering.solution(k))
        normal = outside.refined(), covering.normal_solution(k)
        by_slope = zeros(*normal) + 2 * sum(degrees) < zeros(*direct)
        found = self.pulled(self._on_plane(*(normal if by_slope else direct)))
        return found * self._slope ** fmpq(1, 2) if by_slope else found

    @cached_property
    def _slope(self) -> Radical:
        """dξ/dτ on the model."""
        assert self.model is not None
        return Radical.of(self.curve(self.model.x).derivative()) / Radical.of(self.curve(self.model.y).derivative())
