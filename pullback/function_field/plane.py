"""Quick facts about a plane curve F(x, y) = 0 that need no places. Each may decline to answer."""

from __future__ import annotations

from itertools import islice
from math import gcd

from flint import nmod_mpoly_ctx, nmod_poly

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import factor, squarefree
from riccati.algebra.field import Field, Scalar
from riccati.algebra.linear import relations
from riccati.algebra.modular import UnluckyPrime, primes_from, simple_roots, specialisations
from riccati.algebra.poly import Poly, polynomial

Pencil = tuple[Poly, Poly]  # the numerator and denominator of a map


def certainly_irreducible(curve: Bivariate, constants: Field) -> bool:
    """True only if the curve is irreducible over C.

    It is if an image of the same degrees is irreducible over the prime field and has a smooth point there, since
    conjugate components would all pass through that point.
    """
    # python-flint cannot sort the factors modulo a prime of more than 31 bits.
    for image in islice(specialisations(constants, primes_from(1 << 30)), 3):
        try:
            rows = [image.faithful(row) for row in curve.rows]
        except UnluckyPrime:
            continue
        terms = {(i, j): int(c) for j, row in enumerate(rows) for i, c in enumerate(row.coeffs())}
        factors = nmod_mpoly_ctx.get(("x", "y"), modulus=image.prime).from_dict(terms).factor()[1]
        fibres = (nmod_poly([row(image.sample(-k)) for row in rows], image.prime) for k in range(4 * len(rows)))
        if [k for _, k in factors] == [1] and any(fibre and simple_roots(fibre) for fibre in fibres):
            return True
    return False


def _separated(curve: Bivariate) -> tuple[Pencil, Pencil] | None:
    """(ψ, φ) such that the curve is ψ(x) = φ(y), if there are such maps."""
    first = curve.rows[-1]
    second = next((row for row in curve.rows if row.ratio(first) is None), None)
    if second is None:
        return None
    found = [relations([first, second, row], curve.width() + 1) for row in curve.rows]
    if not all(found):
        return None
    a, b = (polynomial([relation[0][k] for relation in found]) for k in (0, 1))
    return (first, second), (-b, a)


def _fibre(pencil: Pencil, value: Scalar | None) -> list[tuple[int, int]]:
    """The numbers of points above a value, or above infinity for None, each with their ramification index."""
    top, bottom = pencil
    f = bottom if value is None else top - bottom * value
    lost = max(top.degree(), bottom.degree()) - f.degree()
    return [(g.degree(), k) for g, k in squarefree(f)] + ([(1, lost)] if lost else [])


def separated_genus(curve: Bivariate, constants: Field) -> int | None:
    """The genus of an irreducible curve ψ(x) = φ(y) whose φ has its critical values among the constants.

    Where ψ has index r and φ index a, the curve has gcd(r, a) points, and Hurwitz's formula does the rest.
    """
    maps = _separated(curve)
    if maps is None:
        return None
    psi, (top, bottom) = maps
    n = curve.degree()
    values: list[Scalar | None] = [None, *([top[n] / bottom[n]] if bottom[n] else [])]
    for g, _ in factor(top.derivative() * bottom - top * bottom.derivative(), constants):
        if bottom % g:
            if (value := (top % g).ratio(bottom % g)) is None:
                return None
            values += [] if value in values else [value]
    ramification = sum(
        points * sum(below * (a - gcd(a, r)) for below, r in _fibre(psi, value))
        for value in values
        for points, a in _fibre((top, bottom), value)
        if a > 1
    )
    return ramification // 2 - n + 1
