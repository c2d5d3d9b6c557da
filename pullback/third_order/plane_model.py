"""The radical solution on the curve of the Riccati polynomial P: a power of y is a known function of x times Λ/P_v.

Λ is Σ yᵢ^N Π (v - vⱼ), by Lagrange's formula. For three lines, it is read from the invariant Σ yᵢ^N. For a primitive
group, 1/y⁶ is the invariant of the sextic on the line, which is evaluated at many x modulo primes.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from math import comb
from typing import NamedTuple

from flint import nmod_mat, nmod_poly

from pullback.third_order.genus import plane_curve
from pullback.third_order.lines import on_line, sextics, transvectant
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.lifting import confirmed, lifted
from riccati.algebra.modular import Specialisation, UnluckyPrime, as_rows, inverse_mod, lucky, specialisations
from riccati.algebra.poly import ZERO, Poly
from riccati.algebra.rational_function import NOUGHT, RationalFunction, logarithmic_derivative
from riccati.third_order.decision import Decision
from riccati.third_order.forms import Form, Search
from riccati.third_order.imprimitive import lines


class Power(NamedTuple):
    """y^exponent = exp(∫rate) · numerator/P_v."""

    exponent: int
    rate: RationalFunction
    numerator: Bivariate


def _of_three_lines(decision: Decision, orbit: Form) -> Power:
    """The first layer of Σ (yᵢ·X)^N holds the moments Σ yᵢ^N vᵢ^k. Λ is the polynomial part of P times their series."""
    assert decision.triangle is not None
    basis, sign = partial(lines, decision.frame, orbit), decision.triangle.sign.logarithmic_derivative()
    frame = decision.frame.over(orbit.layers[0].field)
    searches = (
        (n, Search(frame, n, chi - frame.operator.normal_rate() * n))
        for n in count(3, 3)
        for chi in dict.fromkeys([NOUGHT, sign])
    )
    form = next(found for n, search in searches for found in search.forms([(n, 0, 0), (0, n, 0), (0, 0, n)], basis))
    moments, curve = [form.layers[0][k] / comb(form.degree, k) for k in range(3)], plane_curve(orbit)
    rows = (sum((curve[j + k + 1] * moment for k, moment in enumerate(moments)), ZERO) for j in range(3))
    return Power(form.degree, form.rate, Bivariate(rows))


class _SixthPower:
    def __init__(self, decision: Decision, orbit: Form, sextic: Form) -> None:
        frame = decision.frame
        self._orbit, self._sextic, self._curve = orbit, sextic, plane_curve(orbit)
        determinant = logarithmic_derivative(frame.scale) * 3 - frame.operator.normal_rate() * 3
        own = determinant * 6 - sextic.rate * 2
        # y⁶ over that is a function on the curve, and its poles have the bounds of a sextic semi-invariant's.
        search = Search(frame, 6, own)
        self.rate, self._known = search.rate, search.known.expand()
        # By Horner's rule Λ is Σ P_(j + k + 1)·(the k-th moment) at v^j, and each moment grows by one step more.
        growth = max(c.degree() + frame.step * (k - 1) for k, c in enumerate(self._curve.rows) if c and k)
        self._degree = search.first_degree + growth

    def _value(self, image: Specialisation, images: dict[Poly, nmod_poly], x: int) -> nmod_poly:
        """Λ at one x, as a polynomial in v."""

        def value(f: Poly) -> nmod_poly:
            return nmod_poly([images[f](x)], image.prime)

        m, v = self._orbit.degree, nmod_poly([0, 1], image.prime)
        curve = nmod_poly([images[c](x) for c in self._curve.rows], image.prime)
        second = nmod_poly(
            [images[c](x) * (-1) ** j for j, c in enumerate(self._orbit.layers[1].padded(m))][::-1], image.prime
        )
        if curve.degree() < m:
            raise UnluckyPrime
        w = second * inverse_mod(curve.derivative(), curve) % curve  # the gradient at a point of a line is that line
        binary = [c % curve for c in on_line(self._sextic, value, v, w)]
        below = transvectant(binary, binary) * value(self._known.num) % curve
        return curve.derivative() * value(self._known.den) * inverse_mod(below, curve) % curve

    def numerator(self, image: Specialisation) -> list[nmod_poly]:
        parts = (self._curve, self._orbit.layers[1], *self._sextic.layers)
        images = {
            f: image(f) for f in (ZERO, self._known.num, self._known.den, *(c for part in parts for c in part.rows))
        }
        points = [(image.sample(0) + k) % image.prime for k in range(self._degree + 1)]
        values = as_rows([self._value(image, images, x) for x in points], self._orbit.degree)
        vandermonde = nmod_mat([[pow(x, k, image.prime) for k in range(len(points))] for x in points], image.prime)
        flat = vandermonde.solve(values).entries()
        return [nmod_poly(flat[j :: self._orbit.degree], image.prime) for j in range(self._orbit.degree)]


def _of_a_primitive_group(decision: Decision, orbit: Form) -> Iterator[Power]:
    """Of a pencil of sextics, one member may vanish on the line."""
    options = [_SixthPower(decision, orbit, sextic) for sextic in sextics(decision)]
    field = decision.frame.over(orbit.layers[0].field).field
    tries = ((p, lucky(p.numerator, islice(specialisations(field), k))) for k in count(2) for p in options)
    power = options[0] if not options[1:] else next(p for p, images in tries if next(images, None))
    return (Power(6, power.rate, Bivariate(rows)) for rows in confirmed(lifted(power.numerator, field)))


def _holds(decision: Decision, curve: Bivariate, power: Power) -> bool:
    """Whether the logarithmic derivative is N·v/S, modulo P. The derivation times P_v is P_v ∂/∂x - P_x ∂/∂v."""
    scale, by_x, by_v = decision.frame.scale, curve.derivative_x(), curve.derivative_y()
    top, bottom = power.numerator, by_v
    derived_top, derived_bottom = (f.derivative_x() * by_v - f.derivative_y() * by_x for f in (top, bottom))
    gap = Bivariate([power.rate.num * scale, power.rate.den * -power.exponent]) * top * by_v
    total = (derived_top * (scale * power.rate.den) + gap) * bottom - derived_bottom * top * (scale * power.rate.den)
    return bool(top) and total.is_multiple_of(curve)


def power_of_solution(decision: Decision, orbit: Form) -> Power:
    """For the solution of the frame's operator that the root v belongs to. The result is proved."""
    if orbit.degree == 3:
        return _of_three_lines(decision, orbit)
    return next(
        power for power in _of_a_primitive_group(decision, orbit) if _holds(decision, plane_curve(orbit), power)
    )
