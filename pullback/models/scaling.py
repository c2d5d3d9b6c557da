"""The scaling t → λt that makes the coefficients of some polynomials smallest."""

from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq

from riccati.algebra.coprime_base import coprime_base, valuation
from riccati.algebra.extension import split_square
from riccati.algebra.factorisation import roots
from riccati.algebra.field import QQ, Element, Scalar, lowered, rational_content
from riccati.algebra.multivariate import prime_powers
from riccati.algebra.poly import Poly, X


def _best_exponent(points: list[list[tuple[int, int]]], step: int) -> int:
    """A prime's exponent in λ, from its valuation in each term. The cost is convex, so descent finds its minimum."""

    def cost(e: int) -> int:
        lifted = [[v + i * e for i, v in row] for row in points]
        return sum(sum(row) - len(row) * min(row) for row in lifted)

    e = 0
    for direction in (step, -step):
        while cost(e + direction) < cost(e):
            e += direction
    return e


def _multiplicity(c: Scalar, p: Element) -> int:
    k = 0
    while isinstance(c, Element) and (c := c / p).den is None:
        k += 1
    return k


def _parameter_scale(polynomials: Sequence[Poly], step: int) -> Scalar:
    """The part of the best scale that is made of irreducible polynomials in the parameters."""
    rows = [[(i, c) for i, c in enumerate(f.primitive().coefficients()) if c] for f in polynomials]
    ends = (c for row in rows for _, c in (row[0], row[-1]) if isinstance(c, Element) and c.field.parameters)
    factors = (Element(c.field, g) for c in ends for g, _ in prime_powers(c.num))
    scale: Scalar = fmpq(1)
    for p in dict.fromkeys(g for g in factors if not g.is_algebraic()):
        scale = scale * p ** _best_exponent([[(i, _multiplicity(c, p)) for i, c in row] for row in rows], step)
    return lowered(scale)


def best_scale(polynomials: Sequence[Poly], step: int = 1) -> Scalar:
    """The step-th power λ for which the f(λt), each made primitive, have the least product of coefficients."""
    scale = _parameter_scale(polynomials, step)
    moved = [f.stretched(scale, 1).primitive() for f in polynomials]
    rows = [[(i, rational_content(c)) for i, c in enumerate(f.coefficients()) if c] for f in moved]
    for p in coprime_base([part for row in rows for _, c in (row[0], row[-1]) for part in (abs(c.p), c.q)]):
        scale = scale * fmpq(p) ** _best_exponent([[(i, valuation(c, p)) for i, c in row] for row in rows], step)
    return scale


def _natural_scale(polynomials: Sequence[Poly]) -> Scalar:
    """A constant that changes with the coordinate's scale: a ratio of coefficients, a root, or a square root."""
    ordered = sorted(polynomials, key=Poly.degree)
    for f in ordered:
        for low, high in pairwise(f.coefficients()):
            if low and high:
                return lowered(low / high)
    for f in (g.primitive() for g in ordered[:1]):
        if f.field is not QQ and (found := [root for root in roots(f, f.field) if root]):
            return found[0]
        if f.field is not QQ and f.degree() == 2:
            return split_square(f[0] / f[2])[0]
    return fmpq(1)


def normalising_scale(polynomials: Sequence[Poly]) -> Scalar:
    """A λ that rids the polynomials of an arbitrary scale, irrational or hard to factor, and then the best one."""
    scale = _natural_scale(polynomials)
    return scale * best_scale([f(X * scale) for f in polynomials])
