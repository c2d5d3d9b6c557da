"""The simplest equation with the same projective monodromy, and so the same Darboux curves.

z = α y + β y' keeps the higher exponent at each singular point and raises the lower by k, if α + β u vanishes
to order k there for the lower solution's u. Choosing k near the exponent difference removes the apparent
singularities and the integer shifts, and the (α, β) of least degree brings back the fewest.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from riccati import limits
from riccati.algebra.field import Scalar
from riccati.algebra.linear import kernel, padded
from riccati.algebra.poly import ONE, ZERO, Poly, X, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.equation.second_order import Equation
from riccati.equation.singular_points import SingularPoint
from riccati.local.series import local_riccati


class Gauge(NamedTuple):
    """factor · (plain · z + derived · z') solves the given normal form when z solves the normal form `equation`."""

    equation: Equation
    factor: PowerProduct
    plain: Poly
    derived: Poly


def identity(equation: Equation) -> Gauge:
    return Gauge(equation.normal_form(), PowerProduct(), ONE, ZERO)


def area(equation: Equation) -> fmpq:
    """2 + Σ (difference - 1): the degree of Klein's map, over half the order of the group."""
    return fmpq(2) + sum((pole.difference - 1) * pole.degree for pole in equation.poles if pole.difference is not None)


def _shifts(equation: Equation) -> list[tuple[SingularPoint, fmpq, int]]:
    """Each point with its difference and its k. One k is rounded the other way if the parity asks for it."""
    points = [(pole, pole.difference) for pole in equation.poles if pole.difference is not None]
    shifts = [int((d - fmpq(1, 2)).ceil()) for _, d in points]
    odd = [i for i, (pole, d) in enumerate(points) if pole.degree % 2 and d.q > 1]
    if odd and (sum(k * pole.degree for k, (pole, _) in zip(shifts, points)) + equation.pole_polynomial.degree()) % 2:
        i = max(odd, key=lambda i: (abs(points[i][1] - shifts[i]), i))
        shifts[i] += 1 if points[i][1] > shifts[i] else -1
    return [(pole, d, k) for (pole, d), k in zip(points, shifts)]


def _conditions(
    point: SingularPoint, difference: fmpq, k: int, scale: Poly, columns: list[tuple[bool, int]], top: int
) -> Iterator[tuple[Scalar, ...]]:
    r, f = point.chart
    local = X if point.polynomial is None else scale
    lower = local_riccati(r, f, 1, local.derivative() * ((1 - difference) / 2) % f, k, local)
    n, modulus = scale.degree(), f**k
    if point.polynomial is None:
        lower = scale.reversed(n) * (1 - lower)
        images = [lower.shifted(top - n + 1 - i) if derived else ONE.shifted(top - i) for derived, i in columns]
    else:
        images = [(lower if derived else ONE).shifted(i) for derived, i in columns]
    return zip(*(padded(image % modulus, modulus.degree()) for image in images))


def reduced(equation: Equation) -> Gauge:
    """The gauge transformation to a small equation, for an irreducible equation with finite monodromy."""
    scale, r, name = equation.pole_polynomial, equation.r, equation.variable
    shifts = _shifts(equation)
    total, n = sum(k * pole.degree for pole, _, k in shifts), scale.degree()
    limits.check(total, limits.LINEAR_SYSTEM, "the sum of the exponent differences")
    top = (total + n - 1) // 2
    columns = [(False, i) for i in range(top + 1)] + [(True, i) for i in range(top - n + 2)]
    columns.sort(key=lambda column: column[1] + column[0] * (n - 1))
    rows = [row for pole, d, k in shifts if k for row in _conditions(pole, d, k, scale, columns, top)]
    weights = dict(zip(columns, kernel(rows, len(columns))[0]))
    alpha, beta = (polynomial([weights.get((derived, i), 0) for i in range(top + 1)]) for derived in (False, True))
    beta = beta * scale
    if not beta:
        return identity(equation)
    # z' = a y + b y' and z'' = c y + d y'.
    a, b = r * beta + alpha.derivative(), alpha + beta.derivative()
    c, d = a.derivative() + r * b, a + b.derivative()
    determinant = (rational(alpha * b) - a * beta).num
    slope = determinant.derivative()
    moved = Equation.monic(RationalFunction(-slope, determinant), (d * a - c * b) / determinant, equation.field, name)
    plain = rational(b) - RationalFunction(beta * slope, determinant * 2)
    factor = PowerProduct.build([(determinant, fmpq(-1, 2)), (plain.den, -1)], 1, name)
    small = Equation.monic(NOUGHT, -moved.r.lowered(), equation.field, name)
    return Gauge(small, factor.refined(), plain.num, -beta * plain.den)
