"""How the monodromy permutes the sheets of a Darboux curve: as it permutes an orbit of lines in the solutions."""

from __future__ import annotations

from cmath import sqrt
from collections.abc import Iterator, Sequence
from itertools import combinations

Matrix = tuple[complex, complex, complex, complex]
Line = tuple[complex, complex]
Permutation = tuple[int, ...]
TOLERANCE = 1e-7


def _times(m: Matrix, n: Matrix) -> Matrix:
    return m[0] * n[0] + m[1] * n[2], m[0] * n[1] + m[1] * n[3], m[2] * n[0] + m[3] * n[2], m[2] * n[1] + m[3] * n[3]


def _fixed_lines(m: Matrix) -> Iterator[Line]:
    a, b, c, d = m
    gap = sqrt((a - d) ** 2 + 4 * b * c)
    for value in ((a + d + gap) / 2, (a + d - gap) / 2) if abs(gap) > 1e-4 else ():
        yield max((b, value - a), (value - d, c), key=lambda v: abs(v[0]) + abs(v[1]))


def _on_orbit(matrices: Sequence[Matrix], start: Line, degree: int) -> list[Permutation] | None:
    orbit, images = [start], [list[int]() for _ in matrices]
    for u, v in orbit:
        for (a, b, c, d), row in zip(matrices, images):
            s, t = a * u + b * v, c * u + d * v
            size = abs(s) + abs(t)
            alike = (k for k, (p, q) in enumerate(orbit) if abs(p * t - q * s) < TOLERANCE * size * (abs(p) + abs(q)))
            row.append(next(alike, len(orbit)))
            orbit += [(s / size, t / size)] if row[-1] == len(orbit) else []
        if len(orbit) > degree:
            return None
    return [tuple(row) for row in images] if len(orbit) == degree else None


def cycle_lengths(permutation: Permutation) -> list[int]:
    """Largest first."""
    left, found = set(permutation), []
    while left:
        k, before = min(left), len(left)
        while k in left:
            left.remove(k)
            k = permutation[k]
        found.append(before - len(left))
    return sorted(found, reverse=True)


def actions(matrices: Sequence[Matrix], degree: int) -> Iterator[list[Permutation]]:
    """The permutations on each orbit of this length; some come more than once."""
    elements = [*matrices, *(_times(m, n) for m, n in combinations(matrices, 2))]
    lines = [(0.83 + 0.31j, 0.17 - 0.59j), *(line for m in elements for line in _fixed_lines(m))]
    yield from filter(None, (_on_orbit(matrices, line, degree) for line in lines))
    word = matrices[0]
    for k in range(1, 400):  # a walk through the group meets every kind of axis
        word = _times(word, matrices[hash((k, k * k)) % len(matrices)])
        yield from filter(None, (_on_orbit(matrices, line, degree) for line in _fixed_lines(word)))
