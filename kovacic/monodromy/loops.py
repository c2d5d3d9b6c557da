"""Loops from one base point: straight to each singular point, once round it on a square, and straight back.

The base point lies below all the points, so the loops from left to right multiply to one round them all.
"""

from __future__ import annotations

from cmath import phase
from collections.abc import Iterable, Sequence
from math import floor, log2
from typing import NamedTuple

from flint import acb, acb_mat, fmpq

from kovacic.monodromy.continuation import Continuation, complex_roots
from riccati.algebra.field import Scalar, summand_formula
from riccati.errors import LimitError
from riccati.formula.numeric import working_precision
from riccati.formula.tree import IMAGINARY_UNIT, Formula, number
from riccati.operators.singular_points import SingularPoint

ASKEW = 0.0137 + 0.0071j
FINEST = 2.0**-40  # the least clearance, over the size of the picture, that floating point can be trusted with


class Path(NamedTuple):
    """A root `at` of `point`, and the corners of its loop. Each corner is a float, and stands for exactly that."""

    point: SingularPoint
    at: complex
    corners: tuple[complex, ...]

    def matrix(self, continuation: Continuation) -> acb_mat:
        base, *square = map(acb, self.corners)
        return continuation.round([base, square[0]], square)


def gaussian(z: complex, origin: Scalar) -> Formula:
    """The exact value of origin + z."""
    real, imaginary = (fmpq(*part.as_integer_ratio()) for part in (z.real, z.imag))
    return summand_formula(origin + real) + number(imaginary) * IMAGINARY_UNIT


def _rounded(z: complex, within: float) -> complex:
    unit = 2.0 ** floor(log2(within))
    return complex(round(z.real / unit) * unit, round(z.imag / unit) * unit)


def _clearance(start: complex, end: complex, others: Sequence[complex]) -> float:
    """The distance from a segment to the nearest of some points."""
    shares = (min(max(((z - start) / (end - start)).real, 0), 1) for z in others)
    return min((abs(start + (end - start) * t - z) for t, z in zip(shares, others)), default=abs(end - start))


def _base_point(points: Sequence[complex], nearest: Sequence[float], size: float, plain: bool) -> complex:
    """A simple point from which the straight ways to them pass the others most widely."""
    middle, heights = sorted(z.real for z in points)[len(points) // 2], sorted(z.imag for z in points)
    low = heights[0 if plain else len(points) // 2]
    depths = {size / 2, min(size / 2, 2 * sorted(nearest)[len(points) // 2])}
    options = [
        _rounded(complex(middle + depth * k / 7, low - depth), depth / 8) for depth in depths for k in range(-6, 7)
    ]

    def room(base: complex) -> float:
        return min(_clearance(base, z, _others(points, k)) / nearest[k] for k, z in enumerate(points))

    options = options if plain else [base + abs(base.imag - low) * ASKEW for base in options]
    return max(options, key=lambda base: (round(log2(room(base) + 1e-300)), -abs(base.real - middle)))


def _others(points: Sequence[complex], k: int) -> list[complex]:
    return [*points[:k], *points[k + 1 :]]


def _corners(base: complex, z: complex, radius: float, clearance: float, plain: bool) -> tuple[complex, ...]:
    """From the base point to a square round z, whose first corner is rounded so little that no point is passed."""
    towards = (base - z) / abs(base - z) * radius
    square = [z + towards * 1j**k for k in range(4)]
    if plain:
        square = [_rounded(w, min(radius, clearance if k == 0 else radius) / 4) for k, w in enumerate(square)]
    return base, *square, square[0]


def paths(singular: Iterable[SingularPoint], plain: bool = True) -> list[Path]:
    """One for each of the finite points, from left to right as the base point sees them.

    Unless they must be `plain`, the base point lies among them, so that the ways are shorter. And the corners are then
    general numbers, so that no other point is met.
    """
    with working_precision(64):
        found = [(p, complex(z)) for p in singular if p.polynomial for z in complex_roots(p.polynomial)]
    points = [z for _, z in found]
    if not points:
        return []
    nearest = [min((abs(z - w) for w in _others(points, k)), default=1.0) for k, z in enumerate(points)]
    size = max(nearest + [abs(z - points[0]) for z in points])
    if not min(nearest) > FINEST * (size + max(map(abs, points))):
        raise LimitError("the singular points lie too close together, for their size, to lay loops between them")
    base, result = _base_point(points, nearest, size, plain), []
    for k, (point, z) in enumerate(found):
        if not (clearance := _clearance(base, z, _others(points, k))) > FINEST * (size + abs(z)):
            raise LimitError("no base point was found that sees all the singular points apart")
        result.append(Path(point, z, _corners(base, z, min(nearest[k] / 3, abs(base - z) / 2), clearance, plain)))
    return sorted(result, key=lambda path: -phase(path.at - base))
