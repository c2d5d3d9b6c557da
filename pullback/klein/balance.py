"""On the curve f(x) = φ(τ), powers of f and of 1 - f may be written on either side. Here the shortest way is found."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations

from flint import fmpq

from pullback.klein.gauss_pullback import Forms
from riccati.algebra.factored import written_length
from riccati.algebra.poly import Poly
from riccati.algebra.power_product import PowerProduct

Weights = dict[int, fmpq]  # by the fibre; they add up to 0


def _moved(product: PowerProduct, forms: Forms, weights: Weights, sign: int) -> dict[Poly, fmpq]:
    exponents = defaultdict(fmpq, product.rational_factors)
    for k, weight in weights.items():
        for f, multiplicity in forms[k].rational_factors:
            exponents[f] += sign * weight * multiplicity
    return exponents


def balanced(
    in_x: PowerProduct, in_tau: PowerProduct, forms_in_x: Forms, forms_in_tau: Forms, cost_of_x: int
) -> tuple[PowerProduct, PowerProduct]:
    """The same product, with powers of the three fibres taken from x to τ. Products and forms are split alike.

    A character in x counts `cost_of_x` times.
    """
    exponents = dict(in_x.rational_factors)
    cancelling = [
        dict.fromkeys([fmpq(0), *(exponents[f] / m for f, m in form.rational_factors if f in exponents)])
        for form in forms_in_x
    ]
    options: list[Weights] = [
        {i: a, j: b, 3 - i - j: -a - b}
        for i, j in combinations(range(3), 2)
        for a in cancelling[i]
        for b in cancelling[j]
    ]

    def sides(weights: Weights) -> list[dict[Poly, fmpq]]:
        return [_moved(in_x, forms_in_x, weights, -1), _moved(in_tau, forms_in_tau, weights, 1)]

    def length(weights: Weights) -> int:
        first, second = (written_length(side.items()) for side in sides(weights))
        return first * cost_of_x + second

    best = min({frozenset(w.items()): w for w in options}.values(), key=length)
    first, second = (PowerProduct(tuple((f, e) for f, e in side.items() if e)) for side in sides(best))
    return first, second
