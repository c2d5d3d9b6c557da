"""Riemann–Roch spaces, by linear conditions on Puiseux series.

If d(x) clears the finite poles of f, then d·f is a combination over K[x] of a reduced integral basis, of bounded
degrees. Conditions are then needed only above the divisor.

Where no such basis is at hand, Lagrange's formula gives d·f = c(x) + G(x, y)/F_y with polynomials c and
G, deg_y G ≤ n - 2. Such a function is regular wherever the roots of F are distinct, so conditions are needed
only above the critical points, the divisor and infinity.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import ceil, floor

from pullback.function_field.divisor import Divisor, Place
from pullback.function_field.function import Function
from riccati import limits
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.field import Scalar, known_rational
from riccati.algebra.linear import kernel, padded
from riccati.algebra.poly import Poly, X, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.series import Laurent


def riemann_roch(divisor: Divisor) -> list[Function]:
    field = divisor.field
    allowed = Divisor(field, {place: floor(c) for place, c in divisor.items()})
    if allowed.degree < 0:
        return []
    return by_lagrange(allowed) if field.reduced_basis is None else _by_basis(allowed, field.reduced_basis)


def _rows(
    place: Place, heads: Sequence[Laurent[Poly]], lengths: Sequence[int], low: int, target: int
) -> list[tuple[Scalar, ...]]:
    """The conditions for Σ cᵢ(x)·headᵢ, with so many coefficients in each cᵢ, to vanish up to order `target`."""
    x, columns = place.polynomial_series(Bivariate([X]), target - low), []
    for series, n in zip(heads, lengths):
        for _ in range(n):
            parts = series.window(low, target).coordinates(place.residue_field, place.field.constants)
            columns.append([c for part in parts for c in padded(part, target - low)])
            series = series * x
    return [row for row in zip(*columns) if any(row)]


def _by_basis(allowed: Divisor, basis: Sequence[tuple[Function, int]]) -> list[Function]:
    field = allowed.field
    below = dict.fromkeys(place.below for place in allowed.support)
    orders = {f: max(ceil(allowed[place] / place.ramification) for place in field.places_above(f)) for f in below}
    clearing = PowerProduct.build((f, k) for f, k in orders.items() if f is not None)
    growth = int(known_rational(clearing.growth())) + orders.get(None, 0)
    lengths = [max(growth - degree + 1, 0) for _, degree in basis]
    limits.check(sum(lengths), limits.LINEAR_SYSTEM, "the number of unknowns for the Riemann–Roch space")
    rows = []
    for f, k in orders.items():
        for place in field.places_above(f):
            low = -growth * place.ramification if f is None else 0
            if (target := low + k * place.ramification - int(allowed[place])) > low:
                rows += _rows(place, [place.series(b, target - low) for b, _ in basis], lengths, low, target)
    d = clearing.expand()
    found = []
    for vector in kernel(rows, sum(lengths)):
        weights = [polynomial(vector[sum(lengths[:j]) : sum(lengths[: j + 1])]) for j in range(len(lengths))]
        used = [(c, b) for c, (b, _) in zip(weights, basis) if c]
        common = reduce(Poly.lcm, (b.den for _, b in used))
        top = sum((b.num * (c * (common // b.den)) for c, b in used), Bivariate([]))
        g = Function(field, top * d.den, common * d.num)
        found.append(Function(field, g.num.primitive(), g.den))
    return found


def by_lagrange(allowed: Divisor) -> list[Function]:
    """The space of a divisor with integer coefficients. On a reducible curve, it has the locally constant functions."""
    field = allowed.field
    below = dict.fromkeys([*field.critical_points, *(place.below for place in allowed.support)])
    clearing = PowerProduct.build(
        (f, max(ceil(allowed[place] / place.ramification) for place in field.places_above(f))) for f in below if f
    )
    growth = int(known_rational(clearing.growth())) + max(
        allowed[place] / place.ramification for place in field.places_above(None)
    )
    # The number of coefficients of c, and of the coefficient of each power of y in G.
    lengths = [max(floor(growth + extra) + 1, 0) for extra in (Fraction(0), *_row_growths(allowed))]
    limits.check(sum(lengths), limits.LINEAR_SYSTEM, "the number of unknowns for the Riemann–Roch space")
    if not any(lengths):
        return []
    d = field(clearing.expand())
    rows = [
        row
        for f in below
        for place in field.places_above(f)
        for row in _conditions(place, place.valuation(d) - int(allowed[place]), lengths)
    ]
    basis = []
    for vector in kernel(rows, sum(lengths)):
        c, *g = (polynomial(vector[sum(lengths[:j]) : sum(lengths[: j + 1])]) for j in range(len(lengths)))
        f = (Function(field, Bivariate(g)) * field.dual + c) / d
        basis.append(Function(field, f.num.primitive(), f.den))
    return basis


def _row_growths(divisor: Divisor) -> list[Fraction]:
    """For each j ≤ n - 2, a bound on the degree at infinity of the coefficient of Y^j in F(Y)/(Y - y)."""
    field = divisor.field
    rows = field.polynomial.rows
    if field.degree == 1:
        return []
    sizes = [Fraction(-place.valuation(field.y), place.ramification) for place in field.places_above(None)]

    def bound(j: int, size: Fraction) -> Fraction:
        terms = [(i > j, row.degree() + (i - j - 1) * size) for i, row in enumerate(rows) if row]
        return min(max(degree for upper, degree in terms if upper == side) for side in (False, True))

    return [max(bound(j, size) for size in sizes) for j in range(field.degree - 1)]


def _conditions(place: Place, target: int, lengths: list[int]) -> list[tuple[Scalar, ...]]:
    """The linear conditions for c + G/F_y to vanish to order `target`."""
    field = place.field
    polynomials = [Bivariate([X]), Y if field.degree > 1 else Bivariate([X]), field.polynomial.derivative_y()]
    vx, vy, vf = (place.polynomial_series(f).valuation for f in polynomials)
    starts = [0, *(j * vy - vf for j in range(len(lengths) - 1))]
    low = min(start + min(0, (n - 1) * vx) for start, n in zip(starts, lengths) if n)
    if low >= target:
        return []
    x, y, slope = (place.polynomial_series(f, target - low) for f in polynomials)
    heads = [x.one(), *(power / slope for power in y.powers(len(lengths) - 2))]
    return _rows(place, heads, lengths, low, target)
