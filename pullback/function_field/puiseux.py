"""The branches of a plane curve F(x, y) = 0 above a point, by Duval's rational Newton–Puiseux method."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from math import gcd

from flint import fmpq

from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.extension import residue_field
from riccati.algebra.factorisation import factor
from riccati.algebra.field import Field, Scalar, lowered
from riccati.algebra.poly import ONE, ZERO, Poly, X, polynomial
from riccati.algebra.series import Laurent, simple_root

Adjoin = Callable[[Poly, Field], tuple[Field, Scalar]]


class Branch:
    """x = centre + scale·z^ramification (1/x at infinity), and y = z^low·(head + tail·Y) with G(z, Y) = 0.

    `field` is the residue field. G comes from `equation`, which is only called when a series is needed.
    """

    def __init__(
        self, field: Field, centre: Scalar | None, scale: Scalar, ramification: int,
        low: int, head: Poly, tail: Poly, equation: Callable[[], Bivariate],
    ) -> None:  # fmt: skip
        self.field, self.centre, self.scale, self.ramification = field, centre, scale, ramification
        self.low, self.head, self.tail = low, head, tail
        self._make_equation = equation
        self._root, self._known = ZERO, 1

    @cached_property
    def equation(self) -> Bivariate:
        return self._make_equation()

    def refined(self, field: Field, root: Scalar, m: int, q: int, equation: Callable[[], Bivariate]) -> Branch:
        """The branch after z → root^v z^q and Y → z^m (root^u + Y)."""
        u, v = _bezout(m, q)
        head, tail = (f.stretched(lowered(root**v), q) * root ** (v * self.low) for f in (self.head, self.tail))
        head, tail = head.shifted(max(-m, 0)), tail.shifted(max(m, 0))
        scale = lowered(self.scale * root ** (v * self.ramification))
        low = self.low * q + min(m, 0)
        return Branch(field, self.centre, scale, self.ramification * q, low, head + tail * root**u, tail, equation)

    def of_x(self, f: Poly, length: int) -> Laurent[Poly]:
        """A polynomial in x, to `length` significant terms."""
        if self.centre is None:
            moved, low = f.reversed(f.degree()) * self.scale ** -f.degree(), -f.degree()
        else:
            moved = f(X + self.centre) if self.centre else f
            low = moved.valuation() if moved else 0
            moved = moved.shifted(-low) * self.scale**low
        terms = moved.truncated(length // self.ramification + 1).stretched(self.scale, self.ramification)
        return Laurent(terms, low * self.ramification, length)

    def y(self, length: int) -> Laurent[Poly]:
        """y with `length` terms of Y, by Newton's method."""
        if self._known < length:
            self._root, self._known = simple_root(self.equation.rows, self._root, self._known, length), length
        return Laurent(self.head + self.tail * self._root.truncated(length), self.low, self.tail.degree() + length)

    def expand(self, f: Bivariate, length: int) -> Laurent[Poly]:
        """A nonzero polynomial in x and y, computed with `length` terms; cancellation may leave fewer."""
        total = self.of_x(f.rows[-1], length)
        y = self.y(length) if f.degree() else total
        for row in reversed(f.rows[:-1]):
            total = total * y + self.of_x(row, length) if row else total * y
        return total

    def significant(self, f: Bivariate, length: int = 1) -> Laurent[Poly]:
        """A polynomial that is not 0 on the curve, with at least `length` significant terms."""
        spare = 1
        while (series := self.expand(f, length + spare)).length < length:
            spare = max(2 * spare, length + spare - series.length if series.length else 0)
        return series


def _bezout(m: int, q: int) -> tuple[int, int]:
    """(u, v) with u q - v m = 1 and 0 ≤ v < q."""
    v = -pow(m, -1, q) % q
    return (1 + v * m) // q, v


def _edges(g: Bivariate, top: int) -> Iterator[tuple[int, int, Poly]]:
    """The edges of the Newton polygon up to degree `top`: the roots' valuation m/q and the edge's polynomial."""
    heights = {j: row.valuation() for j, row in enumerate(g.rows[: top + 1]) if row}
    j = min(heights)
    while j < top:
        end = max((k for k in heights if k > j), key=lambda k: (fmpq(heights[j] - heights[k], k - j), k))
        steps = gcd(heights[j] - heights[end], end - j)
        m, q = (heights[j] - heights[end]) // steps, (end - j) // steps
        yield m, q, polynomial([g[j + k * q][heights[j] - k * m] for k in range(steps + 1)])
        j = end


def _substituted(g: Bivariate, root: Scalar, m: int, q: int) -> Bivariate:
    u, v = _bezout(m, q)
    lowest = min(q * row.valuation() + m * j for j, row in enumerate(g.rows) if row)
    rows = [row.stretched(lowered(root**v), q).shifted(m * j - lowest) for j, row in enumerate(g.rows)]
    start = lowered(root**u)
    for i in range(len(rows)):
        for j in range(len(rows) - 2, i - 1, -1):
            rows[j] = rows[j] + rows[j + 1] * start
    return Bivariate(rows)


def _branches(parent: Branch, top: int, most: int | None, adjoin: Adjoin) -> Iterator[Branch]:
    g = parent.equation
    if not g[0]:
        yield Branch(
            parent.field,
            parent.centre,
            parent.scale,
            parent.ramification,
            parent.low,
            parent.head,
            parent.tail,
            lambda: Y,
        )
    for m, q, edge in _edges(g, top):
        for f, multiplicity in sorted(factor(edge, parent.field), key=lambda pair: pair[0].degree()):
            if most is not None and f.degree() > most:
                continue
            field, root = adjoin(f, parent.field)
            child = parent.refined(field, root, m, q, partial(_substituted, g, root, m, q))
            left = None if most is None else most // f.degree()
            yield from [child] if multiplicity == 1 else _branches(child, multiplicity, left, adjoin)


def branches(
    curve: Bivariate, f: Poly | None, constants: Field, most: int | None = None, adjoin: Adjoin = residue_field
) -> Iterator[Branch]:
    """The branches above the roots of an irreducible polynomial, or above infinity for None.

    There is one for each place, with no conjugates. Only those of degree at most `most` over f are computed.
    """
    if f is None:
        field, centre, local = constants, None, Bivariate(row.reversed(curve.width()) for row in curve.rows)
    else:
        field, centre = adjoin(f, constants)
        local = Bivariate(row(X + centre) for row in curve.rows)
    return _branches(Branch(field, centre, fmpq(1), 1, 0, ZERO, ONE, lambda: local), curve.degree(), most, adjoin)
