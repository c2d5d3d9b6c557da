"""Models s² = f(t) of a function field."""

from __future__ import annotations

from functools import reduce

from flint import fmpq

from pullback.function_field.divisor import Place
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.models.coordinates import square_part
from pullback.models.scaling import best_scale
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import factor, squarefree
from riccati.algebra.linear import relations
from riccati.algebra.poly import ONE, ZERO, Poly, X, point_avoiding, polynomial, product
from riccati.errors import DoesNotExistError

NEARBY = (0, 1, -1, 2, -2)  # abscissas at which a rational point is sought


def without_squares(f: Poly) -> tuple[Poly, Poly]:
    """(g, h) with f = g h² and a squarefree g."""
    root = product(g ** (k // 2) for g, k in squarefree(f))
    rest = f // (root * root)
    stretch = square_part(rest.leading() / rest.primitive().leading(), fmpq(1))
    return (rest / (stretch * stretch)).lowered(), root * stretch


def square_root_generator(curve: FunctionField) -> tuple[Poly, Function]:
    """For a curve of degree 2: a squarefree f(x), and a function whose square it is."""
    c, b, a = curve.polynomial.rows
    f, root = without_squares(b * b - a * c * 4)
    return f, Function(curve, Bivariate([b, a * 2]), root)


def _rational_place(curve: FunctionField) -> Place:
    """A place of degree 1, over more constants if none is seen."""
    special = [f for f in curve.critical_points if f is None or f.degree() == 1]
    for places in map(curve.places_above, (*special, *NEARBY)):
        for place in (place for place in places if place.degree == 1):
            return place
    x = point_avoiding(*filter(None, curve.critical_points))
    least = min((f for f, _ in factor(curve.polynomial.at_x(x), curve.constants)), key=Poly.degree)
    return min(curve.over(adjoin_root(least, curve.constants)[0]).places_above(x), key=lambda place: place.degree)


def _pencil(curve: FunctionField) -> tuple[Function, Function]:
    """t, and the h of a holomorphic differential h dx, which is dt/s if the curve is hyperelliptic.

    The canonical system is then the multiples of a pencil of degree 2. The two differentials that vanish most at a
    point have the coordinate of that pencil for their quotient.
    """
    if curve.genus == 2:
        first, second = curve.canonical_divisor().riemann_roch()
        return second / first, first
    place = _rational_place(curve)
    space = place.field.canonical_divisor().riemann_roch()
    if curve.genus == 1:
        return next(f for f in (place * 2).riemann_roch() if f.derivative()), space[0]
    last = space[0]
    while space[1:]:
        last, *others = sorted(space, key=place.valuation)
        head = place.series(last)
        space = [
            f - last * (g.leading() / head.leading()) if (g := place.series(f)).valuation == head.valuation else f
            for f in others
        ]
    return last / space[0], space[0]


def _radicand(t: Function, s: Function, most: int) -> Poly:
    """The f of degree at most `most` with s² = f(t)."""
    terms = [*(t**k for k in range(most + 1)), -s * s]
    common = reduce(Poly.lcm, (f.den for f in terms))
    tops = [f.num * (common // f.den) for f in terms]
    stride = max(top.width() for top in tops) + 1
    stacked = [sum((row.shifted(j * stride) for j, row in enumerate(top.rows)), ZERO) for top in tops]
    (weights,) = relations(stacked, stride * t.field.degree)
    return polynomial(weights[:-1]) / weights[-1]


def _tidy_coordinate(f: Poly, t: Function, s: Function, genus: int) -> tuple[Poly, Function, Function]:
    """With a rational branch point at infinity, the others centred and scaled, and no square factor."""
    constants = t.field.constants
    for g, _ in factor(f, constants) if f.degree() % 2 == 0 else ():
        if g.degree() == 1:
            t = 1 / (t + g[0] / g[1])
            f, s = f(X - g[0] / g[1]).reversed(2 * genus + 2), s * t ** (genus + 1)
            break
    centre = -f[f.degree() - 1] / (f.leading() * f.degree())
    moved = f(X + centre)
    if len(str(moved.primitive())) < len(str(f.primitive())):
        f, t = moved, t - centre
    scale = best_scale([f.primitive()])
    f, root = without_squares(f(X * scale))
    return f, t / scale, s / root[0]


def hyperelliptic(curve: FunctionField) -> tuple[FunctionField, tuple[Function, Function]]:
    if curve.degree == 2:
        (f, s), t = square_root_generator(curve), curve.x
    elif curve.genus == 0:
        s = next(g for g in _rational_place(curve).divisor().riemann_roch() if g.derivative())
        f, t = X, s * s
    else:
        t, h = _pencil(curve)
        if t.degree() != 2:
            raise DoesNotExistError(f"the curve has genus {curve.genus}, and is not hyperelliptic")
        s = t.derivative() / h
        f, t, s = _tidy_coordinate(_radicand(t, s, 2 * curve.genus + 2), t, s, curve.genus)
    names = [name for name in ("t", "s", "T", "S") if name not in curve.constants.parameters]
    return FunctionField(Bivariate([-f, ZERO, ONE]), t.field.constants, (names[0], names[1])), (t, s)
