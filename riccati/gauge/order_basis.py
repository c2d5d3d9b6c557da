"""The pairs of polynomials (α, β) for which α + β u vanishes to given orders at given points.

They are a module with two generators. A long condition at a rational point is met one order at a time, by changing the
generators (Beckermann and Labahn). The others are left to linear algebra.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from riccati.algebra.factorisation import root_of_linear
from riccati.algebra.field import Scalar
from riccati.algebra.linear import combination, echelon, kernel, padded
from riccati.algebra.poly import ONE, ZERO, Poly, X, polynomial

LONG = 6  # an order of vanishing


class Congruence(NamedTuple):
    """α + β u is 0 modulo point^order. At infinity (None), u is in 1/x, and α and β are taken reversed."""

    point: Poly | None
    order: int
    u: Poly


class _Pair(NamedTuple):
    """(α, β) as forms: α has the given degree, and β one that is `lag` less. Their top terms may be 0."""

    alpha: Poly
    beta: Poly
    degree: int
    lag: int

    def value(self, condition: Congruence) -> Poly:
        if condition.point is not None:
            return (self.alpha + self.beta * condition.u) % condition.point**condition.order
        alpha, beta = self.alpha.reversed(self.degree), self.beta.reversed(self.degree - self.lag)
        return (alpha + beta * condition.u).truncated(condition.order)


def _met(generators: list[_Pair], condition: Congruence) -> list[_Pair]:
    """The generators of the pairs that also meet a condition at a rational point."""
    pairs, point = generators[:], condition.point
    values = [pair.value(condition) for pair in pairs]
    values = values if point is None else [f(X + root_of_linear(point)) for f in values]
    for left in range(condition.order, 0, -1):
        if not (active := [k for k in (0, 1) if values[k][0]]):
            values = [f.shifted(-1) for f in values]
            continue
        i = min(active, key=lambda k: pairs[k].degree)
        low, other, c = pairs[i], pairs[1 - i], values[1 - i][0] / values[i][0]
        if c:
            lift = ONE.shifted(other.degree - low.degree if point is None else 0) * c
            alpha, beta = other.alpha - low.alpha * lift, other.beta - low.beta * lift
            lead = alpha or beta
            scale = lead.primitive().leading() / lead.leading()  # keeps the coefficients from swelling
            pairs[1 - i] = _Pair(alpha * scale, beta * scale, other.degree, other.lag)
            values[1 - i] = (values[1 - i] - values[i] * c) * scale
        linear = ONE if point is None else point.monic()
        pairs[i] = _Pair(low.alpha * linear, low.beta * linear, low.degree + 1, low.lag)
        values[i], values[1 - i] = values[i].truncated(left - 1), values[1 - i].shifted(-1)
    return pairs


def _rows(
    condition: Congruence, pairs: list[_Pair], columns: list[tuple[int, int]], top: int
) -> Iterator[tuple[Scalar, ...]]:
    modulus, values = (condition.point or X) ** condition.order, [pair.value(condition) for pair in pairs]
    images = (values[k].shifted(i if condition.point else top - pairs[k].degree - i) for k, i in columns)
    return zip(*(padded(image % modulus, modulus.degree()) for image in images))


def pairs_satisfying(
    conditions: Sequence[Congruence], top: int, lag: int, second_first: bool
) -> list[tuple[Poly, Poly]]:
    """The reduced echelon basis of the pairs with deg α ≤ top and deg β ≤ top - lag, by rising degree.

    Of two with one degree, that led by α comes first, unless `second_first`.
    """
    pairs, others = [_Pair(ONE, ZERO, 0, lag), _Pair(ZERO, ONE, lag, lag)], []
    for condition in conditions:
        if condition.order >= LONG and (condition.point is None or condition.point.degree() == 1):
            pairs = _met(pairs, condition)
        else:
            others.append(condition)
    columns = [(k, i) for k, pair in enumerate(pairs) for i in range(top - pair.degree + 1)]
    alphas, betas = [pairs[k].alpha.shifted(i) for k, i in columns], [pairs[k].beta.shifted(i) for k, i in columns]
    vectors = kernel([row for condition in others for row in _rows(condition, pairs, columns, top)], len(columns))
    found = [(combination(vector, alphas), combination(vector, betas)) for vector in vectors]
    return _in_echelon_form(found, top, lag, second_first)


def _in_echelon_form(pairs: list[tuple[Poly, Poly]], top: int, lag: int, second_first: bool) -> list[tuple[Poly, Poly]]:
    terms = [(0, i) for i in range(top + 1)] + [(1, i) for i in range(top - lag + 1)]
    terms.sort(key=lambda term: (term[1] + lag * term[0], term[0] != second_first), reverse=True)
    length = max(top, top - lag) + 1
    coefficients = ([padded(f, length) for f in pair] for pair in pairs)
    rows = echelon([[pair[k][i] for k, i in terms] for pair in coefficients], len(terms))
    return [
        (polynomial([c.get((0, i), 0) for i in range(length)]), polynomial([c.get((1, i), 0) for i in range(length)]))
        for c in (dict(zip(terms, row)) for row in reversed(rows))
    ]
