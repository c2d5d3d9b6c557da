"""Contiguous hypergeometric functions, in terms of one of them and its derivative."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from pullback.klein.standard import Parameters, hypergeometric_equation
from riccati import limits
from riccati.algebra.poly import ONE, Poly, X
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.errors import InputError, LimitError

SHIFT_LIMIT = 1_000  # of the parameters, in all; a longer contiguous relation is refused


def _steps(a: fmpq, b: fmpq, c: fmpq, target: Parameters) -> Iterator[tuple[Parameters, Poly, Poly, fmpq]]:
    """The neighbours G nearer to the target, each with d·G = f·F + g·F' as (G, f, g, d)."""
    if target[2] > c:
        yield (a, b, c + 1), ONE * c * (c - a - b), (1 - X) * c, (c - a) * (c - b)
    for k, (own, other) in enumerate(((a, b), (b, a))):
        if target[k] > own:
            yield (a + 1 - k, b + k, c), ONE * own, X, own
        if target[k] < own:
            yield (a - 1 + k, b - k, c), c - own - X * other, X * (1 - X), c - own
    if target[2] < c:
        yield (a, b, c - 1), ONE * (c - 1), X, c - 1


def in_derivative_basis(base: Parameters, target: Parameters) -> tuple[RationalFunction, RationalFunction]:
    """(A, B) with 2F1(target) = A·F + B·F' for F = 2F1(base), one unit step after another."""
    if any((new - old).q != 1 for new, old in zip(target, base)):
        raise InputError("contiguous functions have parameters that differ by integers")
    limits.check(int(sum(abs(new - old) for new, old in zip(target, base))), SHIFT_LIMIT, "the total shift")
    if any(c.q == 1 and c <= 0 for c in (base[2], target[2])):
        raise InputError("contiguous relations are not defined where c is an integer that is not positive")
    equation = hypergeometric_equation(*base)
    current, first, second = base, rational(1), NOUGHT
    while current != target:
        step = next((step for step in _steps(*current, target) if step[3]), None)
        if step is None:
            raise LimitError(
                "the equation is reducible, and no contiguous relation was found across its degenerate step"
            )
        current, f, g, d = step
        slope = first.derivative() - second * equation.q, first + second.derivative() - second * equation.p
        first, second = (first * f + slope[0] * g) / d, (second * f + slope[1] * g) / d
    return first, second
