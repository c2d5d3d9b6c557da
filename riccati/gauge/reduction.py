"""The simplest equation with the same projective monodromy, and so the same Darboux curves.

z = α y + β y' keeps the higher exponent at each singular point and raises the lower by k, if α + β u vanishes
to order k there for the lower solution's u. Choosing k near the exponent difference removes the apparent
singularities and the integer shifts, and the (α, β) of least degree brings back the fewest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache, wraps
from itertools import combinations, product
from typing import NamedTuple

from flint import fmpq

from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ, Field
from riccati.algebra.poly import ONE, ZERO, Poly, X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.gauge.order_basis import Congruence, pairs_satisfying
from riccati.operators.equation import Equation, area
from riccati.operators.local_riccati import local_riccati
from riccati.operators.poles import Pole

FLIPS = 5  # at most this many sets of conjugate points have their shift tried both ways
FLIPPED_WEIGHT = 60  # and only with so many singular points; beyond either, a smaller equation may be missed
Shifts = list[tuple[Pole, fmpq, int]]
Section = tuple[Poly, Poly]


def coprime_pair(first: RationalFunction, second: RationalFunction) -> tuple[PowerProduct, Poly, Poly]:
    """The common factor of two rational functions, and the coprime polynomials that it leaves."""
    pair, below = Bivariate.cleared([first, second])
    content = pair.content()
    a, b = pair.divided(content).padded(2)
    return PowerProduct.build([(content, 1), (below, -1)]), a, b


class Gauge(NamedTuple):
    """factor · (plain · z + derived · z') solves the given normal form when z solves the normal form `equation`."""

    equation: Equation
    factor: PowerProduct
    plain: Poly
    derived: Poly

    def after(self, inner: Gauge) -> Gauge:
        """The transformation from the equation that `inner` leads to, if that starts at this one's."""
        rate = inner.factor.logarithmic_derivative()
        a = rate * inner.plain + inner.plain.derivative() + inner.equation.r * inner.derived
        b = rate * inner.derived + inner.plain + inner.derived.derivative()
        common, plain, derived = coprime_pair(
            a * self.derived + self.plain * inner.plain, b * self.derived + self.plain * inner.derived
        )
        return Gauge(inner.equation, (self.factor * inner.factor * common).refined(), plain, derived)

    def pulled_back(self, f: RationalFunction, field: Field) -> Gauge:
        """The transformation between the normal forms of the two equations' pull-backs along a map."""
        slope = f.derivative()
        derived = rational(self.derived)(f) / slope
        plain = rational(self.plain)(f) + derived * slope.derivative() / (slope * 2)
        common, a, b = coprime_pair(plain, derived)
        return Gauge(self.equation.composed(f, field).normal_form(), (self.factor.composed(f) * common).refined(), a, b)


def identity(equation: Equation) -> Gauge:
    return Gauge(equation.normal_form(), PowerProduct(), ONE, ZERO)


def _weight(equation: Equation) -> int:
    """The degree of the pole polynomial, and more if infinity is irregular: by that less 1, y' outweighs y."""
    return equation.pole_polynomial.degree() + max((equation.poles[-1].order + 1) // 2 - 1, 0)


def _shifts(equation: Equation) -> Shifts:
    """Each point with its difference and its k. One k is rounded the other way if the parity asks for it."""
    points = [(pole, pole.difference) for pole in equation.poles if pole.difference is not None]
    shifts = [int((d - fmpq(1, 2)).ceil()) for _, d in points]
    odd = [i for i, (pole, d) in enumerate(points) if pole.degree % 2 and d.q > 1]
    if odd and (sum(k * pole.degree for k, (pole, _) in zip(shifts, points)) + _weight(equation)) % 2:
        i = max(odd, key=lambda i: (abs(points[i][1] - shifts[i]), i))
        shifts[i] += 1 if points[i][1] > shifts[i] else -1
    return [(pole, d, k) for (pole, d), k in zip(points, shifts)]


def _condition(point: Pole, difference: fmpq, k: int, scale: Poly, weight: int) -> Congruence:
    r, f = point.chart
    local = X if point.polynomial is None else scale
    lower = local_riccati(r, f, 1, local.derivative() * ((1 - difference) / 2) % f, k, local)
    return Congruence(point.polynomial, k, lower if point.polynomial else scale.reversed(weight) * (1 - lower))


def _sections(equation: Equation, shifts: Shifts, extra: int = 0) -> tuple[fmpq, list[Section]]:
    """The pairs (α, β) of least degree for the shifts, and half the change of the area that the first one brings."""
    scale, n = equation.pole_polynomial, _weight(equation)
    total = sum(k * pole.degree for pole, _, k in shifts)
    limits.check(total, limits.LINEAR_SYSTEM, "the sum of the exponent differences")
    top = (total + n - 1) // 2 + extra
    ramified = equation.poles[-1].order > 2 and equation.poles[-1].order % 2  # then y' weighs a half less
    conditions = [_condition(pole, d, k, scale, n) for pole, d, k in shifts if k]
    found = [(alpha, beta * scale) for alpha, beta in pairs_satisfying(conditions, top, n - 1, bool(ramified))]
    # A section of lower degree shows as its own multiples.
    multiples = sum(a * found[0][1] == b * found[0][0] for a, b in found[1:])
    return fmpq(top - multiples) - sum(min(fmpq(k), d) * pole.degree for pole, d, k in shifts), found


def along(equation: Equation, alpha: Poly, beta: Poly) -> Gauge | None:
    """The transformation to the equation of z = α y + β y', unless that loses a solution."""
    r, name = equation.r, equation.variable
    if not beta:
        return identity(equation)
    # z' = a y + b y' and z'' = c y + d y'.
    a, b = r * beta + alpha.derivative(), alpha + beta.derivative()
    c, d = a.derivative() + r * b, a + b.derivative()
    if not (determinant := (rational(alpha * b) - a * beta).num):
        return None
    slope = determinant.derivative()
    moved = Equation.monic(RationalFunction(-slope, determinant), (d * a - c * b) / determinant, equation.field, name)
    plain = rational(b) - RationalFunction(beta * slope, determinant * 2)
    factor = PowerProduct.build([(determinant, fmpq(-1, 2)), (plain.den, -1)], 1, name)
    small = Equation.monic(NOUGHT, -moved.r.lowered(), equation.field, name)
    return Gauge(small, factor.refined(), plain.num, -beta * plain.den)


def by_shifts(equation: Equation, shifts: Shifts) -> Gauge:
    """Only a reducible equation has sections that lose a solution, and then one of higher degree is taken."""
    for extra in range(3):
        found = _sections(equation, shifts, extra)[1]
        sums = ((a + c, b + d) for (a, b), (c, d) in combinations(found, 2))
        if gauge := next(filter(None, (along(equation, *section) for section in (*found, *sums))), None):
            return gauge
    return identity(equation)


def _kept(compute: Callable[[Equation], Gauge]) -> Callable[[Equation], Gauge]:
    """Keeps the last few results. Equal equations count as one only if they have one field and one SymPy symbol."""

    @lru_cache(maxsize=8)
    def by_key(equation: Equation, variable: tuple[str, object], field: Field) -> Gauge:
        return compute(equation)

    @wraps(compute)
    def kept(equation: Equation) -> Gauge:
        name = equation.variable
        return by_key(equation, (name, getattr(name, "original", None)), equation.field)

    return kept


@_kept
def nearest(equation: Equation) -> Gauge:
    """The transformation that brings each exponent difference as near to 0 as the parity allows."""
    return by_shifts(equation, _shifts(equation))


def roundings(equation: Equation) -> Iterator[Shifts]:
    """Each way to round the rational differences up or down."""
    points = [(pole, d) for pole in equation.poles if (d := pole.difference) is not None]
    for ks in product(*(sorted({int(d.floor()), int(d.ceil())}) for _, d in points)):
        yield [(pole, d, k) for (pole, d), k in zip(points, ks)]


def _flipped(equation: Equation) -> Gauge | None:
    """A smaller equation from rounding some differences the other way: a special one may have a section to spare."""
    points = [(pole, d) for pole in equation.poles if (d := pole.difference) is not None]
    if equation.field is not QQ or sum(d.q > 1 for _, d in points) > FLIPS or len(points) < len(equation.poles):
        return None
    if _weight(equation) > FLIPPED_WEIGHT:
        return None
    options = list(roundings(equation))
    change, k = min((_sections(equation, shifts)[0], k) for k, shifts in enumerate(options))
    return by_shifts(equation, options[k]) if change < 0 else None


@_kept
def reduced(equation: Equation) -> Gauge:
    """The transformation to the normal form of least area that is found; the identity if none is smaller."""
    found = nearest(equation)
    found = found if area(found.equation) < area(equation) else identity(equation)
    if (
        area(found.equation) > 1
        and (further := _flipped(found.equation))
        and area(further.equation) < area(found.equation)
    ):
        return found.after(further)
    return found
