"""The inner factors of a rational map: the f with whole = outer ∘ f."""

from __future__ import annotations

from collections.abc import Iterator

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import factor
from riccati.algebra.field import Field
from riccati.algebra.poly import Poly, X, constant, point_avoiding
from riccati.algebra.rational_function import RationalFunction
from riccati.algebra.series import pade, simple_root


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
        if g.degree() > 1 + extend:
            break
        root = simple_root(curve.rows, constant(adjoin_root(g, field)[1]), 1, length)
        if found := pade(root, length, degree, degree):
            yield RationalFunction(found[0](X - origin), found[1](X - origin), whole.variable).lowered()
