"""Maps to Gauss's equation of which two whole fibres show as singular points. Any constants will do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from pullback.closed_forms.exponents import Exponents
from riccati.algebra.factorisation import factor
from riccati.algebra.poly import Poly, product
from riccati.algebra.rational_function import RationalFunction, value_at
from riccati.operators.poles import Pole

MOST_DIVISORS = 4_000  # up to each degree; a map whose fibres come later is found only if no gauge hides it
Divisor = Sequence[tuple[Pole, int]]


def _form(fibre: Divisor) -> Poly:
    return product(point.polynomial**m for point, m in fibre if point.polynomial)


def through_fibres(local: Exponents, first: Divisor, second: Divisor) -> Iterator[RationalFunction]:
    """The maps A/(vB) that take the other essential points to 1. If there are none, v is a critical value."""
    g = RationalFunction(_form(first), _form(second), coprime=True)
    taken = {point for point, _ in (*first, *second)}
    if not (rest := [point for point in local.essential if point not in taken]):
        critical = [None, *(f for f, _ in factor(g.derivative().num, local.equation.field))]
        yield from (g / v for v in dict.fromkeys(value_at(g, point) for point in critical) if v)
    elif (v := value_at(g, rest[0].polynomial)) and all(value_at(g, p.polynomial) == v for p in rest[1:]):
        yield g / v


def visible_maps(local: Exponents, degree: int) -> Iterator[RationalFunction]:
    """The maps A/(vB), for two disjoint fibres A and B of essential points."""
    count = sum(point.degree for point in local.essential)
    if not count / 3 <= degree <= 2 * (count - 2):
        return
    divisors = islice(local.multiplicities(degree), MOST_DIVISORS)
    fibres = [fibre for fibre in divisors if sum(point.degree * m for point, m in fibre) == degree]
    for first, second in combinations(fibres, 2):
        taken = {point for point, _ in (*first, *second)}
        rest = [point for point in local.essential if point not in taken]
        spare = degree - sum(point.degree for point in rest)  # for hidden points, which are at least double
        # By Hurwitz's formula the three fibres have at least degree + 2 points.
        if len(taken) == len(first) + len(second) and spare >= 0 and count + spare // 2 >= degree + 2:
            yield from through_fibres(local, first, second)
