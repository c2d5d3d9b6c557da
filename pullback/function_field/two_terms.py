"""Polynomials in x and y written as A(x) D(y) + B(x) C(y) in factors, where that is shorter than their expansion."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pullback.function_field.separated import separated
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import Scalar, lowered, rational_content, scalar_formula
from riccati.algebra.poly import Poly, X
from riccati.algebra.rational_function import rational
from riccati.formula.tree import Formula, add, multiply

Direction = tuple[Scalar, Scalar]


def _directions(first: Poly, second: Poly, hints: Iterable[Poly]) -> Iterator[Direction]:
    """The ratios first : second at infinity, at 0, and at the roots of each hint where they are constant."""
    n = max(first.degree(), second.degree())
    yield first[n], second[n]
    for f in (X, *hints):
        a, b = first % f, second % f
        if not a or not b or a.ratio(b) is not None:
            k = max(a.degree(), b.degree(), 0)
            yield a[k], b[k]


def short_formula(
    f: Bivariate, names: tuple[str, str], hints: tuple[Iterable[Poly], Iterable[Poly]], ascending: bool = False
) -> Formula:
    """The polynomial; `hints` are polynomials in x and in y that may divide a term."""
    whole = f.formula(names, ascending)
    if f.degree() < 1 or f.width() < 1 or (length := len(str(whole))) < 30 or (maps := separated(f)) is None:
        return whole
    (a, b), (c, d) = maps
    members: list[tuple[int, Direction, Formula, Formula]] = []
    for u, v in (*_directions(a, b, hints[0]), *_directions(c, d, hints[1])):
        if (u or v) and all(u * w != v * z for _, (z, w), _, _ in members):
            in_x, in_y = (
                rational((g * v - h * u).primitive(), name).formula()
                for g, h, name in ((a, b, names[0]), (c, d, names[1]))
            )
            members.append((len(str(in_x)) + len(str(in_y)), (u, v), in_x, in_y))
    if len(members) < 2:
        return whole
    (_, (u, v), x1, y1), (_, (z, w), x2, y2) = sorted(members, key=lambda member: member[0])[:2]

    def unit(g: Poly) -> Scalar:
        return g.leading() / g.primitive().leading()

    determinant = z * v - u * w
    first = unit(a * v - b * u) * unit(c * w - d * z) / -determinant
    second = unit(a * w - b * z) * unit(c * v - d * u) / determinant
    terms = sorted(((first, x1, y2), (second, x2, y1)), key=lambda term: rational_content(term[0]) < 0)
    found = add(*(multiply(scalar_formula(lowered(k)), g, h) for k, g, h in terms))
    return found if len(str(found)) < length else whole
