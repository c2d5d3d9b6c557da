"""The formulas of a Darboux curve at order 3: on the line, on a cubic where that is short, or in x and y'/y."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.puiseux import Branch, branches
from pullback.function_field.radical import Radical
from pullback.models.compact import compact, with_divisor
from pullback.models.short_functions import Prime
from pullback.models.uniformise import PlaneCurve
from pullback.third_order.genus import genus, plane_curve
from pullback.third_order.plane_model import power_of_solution
from pullback.third_order.small_genus import SmallModel, small_models
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.extension import adjoin_root, adjoin_square_root
from riccati.algebra.factorisation import factor, rational_square_root
from riccati.algebra.field import Field, known_rational
from riccati.algebra.poly import ONE, ZERO, Poly, X, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.errors import LimitError
from riccati.formula.tidy import collected
from riccati.formula.tree import Formula, add, symbol
from riccati.integration.hyperexponential import Hyperexponential
from riccati.third_order.decision import Decision
from riccati.third_order.forms import Form

WIDEST = 100  # the degree of y'/y on a cubic; beyond it the solution is as long there as on the plane model, and dearer


class Formulas(NamedTuple):
    genus: int
    curve: Formula | None
    covering: Formula
    solutions: tuple[Formula, ...]


def _residue(f: RationalFunction, point: Poly) -> tuple[Poly, Poly]:
    """At the simple poles that are the roots of a polynomial, as a quotient of two polynomials in them."""
    return (ZERO, ONE) if f.den % point else (f.num % point, f.den.derivative() % point)


def _rational(top: Poly, below: Poly) -> fmpq:
    ratio = top.ratio(below)
    assert ratio is not None
    return known_rational(ratio)


def _divisor(rate: Function) -> dict[Prime, fmpq]:
    """The finite part of that of exp ∫(a + b·s) dt on s² = cubic(t). The residues are rational, and so give s."""
    (a, b), cubic, found = rate.coefficients, -rate.field.polynomial[0], {}
    for f, _ in factor(a.den.lcm(b.den), rate.field.constants):
        mean, (odd, below) = _rational(*_residue(a, f)), _residue(b, f)
        if not cubic % f:
            found[Prime(f, ZERO)] = mean * 2
        elif not odd:
            found[Prime(f, None)] = mean
        else:
            gap = rational_square_root(_rational(odd * odd * cubic % f, below * below % f)) or fmpq(0)
            ordinate = odd.inverse_mod(f) * below * gap % f
            found |= {Prime(f, ordinate): mean + gap, Prime(f, -ordinate): mean - gap}
    return {prime: c for prime, c in found.items() if c}


class OrbitConstruction:
    def __init__(self, decision: Decision, orbit: Form, names: tuple[str, str]) -> None:
        self._decision, self._orbit, self._names = decision, orbit, names
        self._frame, self._curve = decision.frame.over(orbit.layers[0].field), plane_curve(orbit)
        self.genus = genus(self._frame, orbit)
        self._special = [point.polynomial for point in self._frame.singularities.points if point.local_order > 1]

    def _places(self) -> list[Branch]:
        """A place of low degree, over no new constants for genus 1. For G168's 24 lines, three of one fibre."""
        field, plane = self._frame.field, PlaneCurve(self._curve, self._frame.field, self.genus, (), self._special)
        if self._orbit.degree == 24:
            f = next(point.polynomial for point in self._frame.singularities.points if point.local_order == 7)
            field, point = (field, None) if f is None else adjoin_root(f, field)
            found = branches(self._curve, None if point is None else (X - point).primitive(), field, most=1)
            return [branch for branch in found if branch.ramification == 1]
        if place := next(iter(plane.marked_branches()), None) or plane.rational_branch():
            return [place]
        return [] if self.genus else [plane.least_branch()]

    def _solves(self, model: SmallModel, v: Function) -> bool:
        """Whether exp ∫v/S dx is a solution."""
        u, slope, jet = v / model.x.apply(self._frame.scale), model.x.derivative().inverse(), [model.curve(1)]
        for _ in range(3):
            jet.append(jet[-1].derivative() * slope + jet[-1] * u)
        terms = [model.x.apply(c) * f for c, f in zip(self._frame.operator.polynomials, jet)]
        return not sum(terms[1:], terms[0])

    def _discriminant_root(self, field: Field) -> tuple[Field, Poly]:
        """For a cyclic cubic."""
        d, c, b, a = self._curve.padded(4)
        whole = PowerProduct.of(
            rational((b * c) ** 2 - (a * c**3 + b**3 * d) * 4 + a * d * (b * c * 18 - a * d * 27))
        ).refined()
        field, root = adjoin_square_root(whole.constant, field)
        return field, product(f ** (k // 2) for f, k in whole.integer_factors) * root

    @property
    def _is_cyclic(self) -> bool:
        return self._decision.triangle is not None and not self._decision.triangle.sign.factors

    def _with_conjugates(self, model: SmallModel) -> SmallModel:
        """The other two roots of a cyclic cubic differ by the root of its discriminant over its derivative."""
        field, root = self._discriminant_root(model.curve.constants)
        curve = model.curve.over(field)
        x, v = curve(model.x), curve(model.rates[0])
        gap = x.apply(root) / (x.apply(self._curve[3]) * self._curve.derivative_y()(x, v))
        mean = -x.apply(RationalFunction(self._curve[2], self._curve[3])) - v
        return SmallModel(curve, x, [v, (mean + gap) / 2, (mean - gap) / 2])

    def _radical(self, rate: Function, named: FunctionField) -> Formula:
        if not self.genus:
            found = Hyperexponential.of(rate.coefficients[0], named.constants)
            return found.powers.named(self._names[0]).short_bases().scaled(1).formula()
        return with_divisor(named, _divisor(rate)).formula()

    def _on_small_model(self) -> Formulas | None:
        is_wide = self.genus and self._orbit.degree != 24 and self._curve.width() > WIDEST
        if is_wide or not (places := self._places()):
            return None
        models = small_models(self._decision, self._orbit, self.genus, places, self._special)
        model = next(model for model in models if all(self._solves(model, v) for v in model.rates))
        model = self._with_conjugates(model) if self._is_cyclic else model
        named, x = FunctionField(model.curve.polynomial, model.curve.constants, self._names), model.x
        weight = x.derivative() / x.apply(self._frame.scale)
        solutions = tuple(self._radical(v * weight, named) for v in model.rates)
        if not self.genus:
            covering = PowerProduct.of(x.coefficients[0]).refined().named(self._names[0]).short_bases().formula()
            return Formulas(0, None, covering, solutions)
        t, s = self._names
        curve = symbol(s) ** 2 - rational(-named.polynomial[0], t).formula()
        return Formulas(1, curve, compact(Radical.of(named(x)), named.constants).formula(), solutions)

    def _in_plane(self, f: Bivariate, v: Formula) -> Formula:
        """A polynomial in x and v."""
        return add(
            *(collected(rational(c, self._names[0]).formula() * v**k) for k, c in reversed(list(enumerate(f.rows))))
        )

    def _on_plane_model(self) -> Formulas:
        """t is x, and s is y'/y."""
        if self._orbit.degree == 24:
            raise LimitError(f"the curve of degree 24 has genus {self.genus}, and is written only on a line or a cubic")
        t, s = self._names
        scale = rational(self._frame.scale, t).formula()
        v = scale * (symbol(s) + self._decision.twist.named(t).formula())
        exponent, rate, numerator = power_of_solution(self._decision, self._orbit)
        outside = (
            Hyperexponential.of(rate.named(t), self._frame.field).times(rational(numerator.content()))
            ** fmpq(1, exponent)
        ).normalised()
        top, slope = numerator.divided(numerator.content()).primitive(), self._curve.derivative_y()
        roots = [v]
        if self._is_cyclic:
            gap = RationalFunction(
                self._discriminant_root(self._frame.field)[1], self._curve[3], t
            ).formula() / self._in_plane(slope, v)
            mean = -RationalFunction(self._curve[2], self._curve[3], t).formula() - v
            roots += [(mean + gap) / 2, (mean - gap) / 2]
        quotients = (self._in_plane(top, root) / self._in_plane(slope, root) for root in roots)
        solutions = tuple(outside.formula() * quotient ** fmpq(1, exponent) for quotient in quotients)
        return Formulas(self.genus, self._in_plane(self._curve, v), symbol(t), solutions)

    def formulas(self) -> Formulas:
        """The solutions are those of the given equation: they take back what made its Wronskian algebraic."""
        found = (self._on_small_model() if self.genus <= 1 else None) or self._on_plane_model()
        if not (twist := self._decision.twist):
            return found
        x = self._frame.operator.variable
        back = Hyperexponential.of(-twist.named(x), self._frame.field).formula()
        if found.covering != symbol(self._names[0]) and any(node.is_call("Integral") for node in back.walk()):
            raise LimitError("the Wronskian keeps an integral: ask for the Darboux curve of the normal form")
        return found._replace(solutions=tuple(back.substitute({x: found.covering}) * y for y in found.solutions))
