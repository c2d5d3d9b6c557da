"""The inner factors of a rational map: the f with whole = outer ∘ f."""

from __future__ import annotations

from collections.abc import Iterator

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import factor
from riccati.algebra.field import Field, Scalar
from riccati.algebra.linear import relations
from riccati.algebra.poly import ZERO, Poly, X, constant, point_avoiding, polynomial
from riccati.algebra.rational_function import RationalFunction
from riccati.local.frobenius import series_inverse


def _series_root(curve: Bivariate, start: Scalar, length: int) -> Poly:
    """The power series y(x) on the curve that starts with a simple root above x = 0, by Newton's method."""
    root, known = constant(start), 1
    while known < length:
        known, value, slope = min(2 * known, length), ZERO, ZERO
        for row in reversed(curve.rows):
            slope = slope.mul_low(root, known) + value
            value = value.mul_low(root, known) + row.truncated(known)
        root = root - value.mul_low(series_inverse(slope, known), known)
    return root


def _pade(series: Poly, degree: int) -> tuple[Poly, Poly] | None:
    """The fraction of at most this degree that has the first 2·degree + 2 terms of the series, if there is one."""
    tails = [series.shifted(k - degree - 1) for k in range(degree + 1)]
    if not (found := relations(tails, degree + 1)):
        return None
    bottom = polynomial(found[0])
    return series.mul_low(bottom, degree + 1), bottom


def inner_maps(
    outer: RationalFunction, whole: RationalFunction, degree: int, field: Field, extend: bool
) -> Iterator[RationalFunction]:
    """Candidates, among which is every inner map of this degree over the field. `outer` branches only over 0, 1, ∞.

    Where `whole` takes no such value, each root of outer(z) = whole is simple, and so fixes the series of a map. With
    `extend`, one of each pair of conjugate maps over a quadratic extension follows.
    """
    origin, length = point_avoiding(whole.num, whole.den, whole.num - whole.den), 2 * degree + 2
    top, bottom = (f(X + origin).truncated(length) for f in (whole.num, whole.den))
    curve = Bivariate.in_y(outer.num) * bottom - Bivariate.in_y(outer.den) * top
    for g in sorted((g for g, _ in factor(curve.at_x(origin * 0), field)), key=Poly.degree):
        if g.degree() <= 1 + extend and (found := _pade(_series_root(curve, adjoin_root(g, field)[1], length), degree)):
            yield RationalFunction(found[0](X - origin), found[1](X - origin), whole.variable).lowered()
