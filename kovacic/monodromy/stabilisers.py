"""A chain of stabilisers for a finite group of ball matrices, by Schreier and Sims. It gives orders and orbits.

No element has an order above a `bound`, so one that is close to 1 is 1. That proves the relations of the chain:
every element is a product of one representative from each level. Balls then show that these products are distinct.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, islice
from math import prod

from flint import acb, acb_mat, arb

from kovacic.monodromy.finite import TooCoarse
from riccati import limits
from riccati.algebra.modular import scrambled

AT_ONCE = 3
APART = 2.0**-26  # the least distance between the keys of two points


def general_vector(n: int, seed: int) -> acb_mat:
    return acb_mat([[acb(scrambled(seed, k) % 1009 - 504, scrambled(k, seed, 1) % 1013 - 506) / 512] for k in range(n)])


def is_near(g: acb_mat, c: acb, bound: int) -> bool:
    """Whether its eigenvalues are too close to c to have a quotient, other than 1, whose order is within the bound."""
    return bool(sum(map(abs, (g - g**0 * c).entries()), arb(0)) * max(bound, 2) < abs(c))


def _eigenvectors(generators: Sequence[acb_mat]) -> list[acb_mat]:
    """Approximate ones. The roots of reflections come first, as their orbits are the shortest."""
    found = []
    for g in generators:
        values, vectors = g.mid().eig(right=True, algorithm="approx")
        repeats = [sum(abs(complex(a - b)) < 1e-6 for b in values) for a in values]
        columns = (acb_mat([[c] for c in column]) for column in vectors.mid().transpose().tolist())
        found += [((k, -max(repeats)), column) for k, column in zip(repeats, columns)]
    return [vector for _, vector in sorted(found, key=lambda pair: pair[0])]


class _Level:
    """The orbit of a `base` point: for each point an element that reaches it, filed by a number that stands for it."""

    def __init__(self, base: acb_mat, is_projective: bool) -> None:
        size = max(abs(c.mid()).mid() for c in base.entries())
        self.base, self._is_projective = base * acb(1 / size).mid(), is_projective
        self._probes = [general_vector(base.nrows(), seed).transpose() for seed in (1, 2)]
        self.generators, self.transversal = list[acb_mat](), list[acb_mat]()
        self._filed = defaultdict[int, list[tuple[complex, acb_mat]]](list)
        self.file(acb_mat(base.nrows(), base.nrows()) ** 0)

    def scaled(self, v: acb_mat) -> acb_mat:
        """The vector that stands for a point."""
        return v * (1 / (self._probes[1] * v)[0, 0]) if self._is_projective else v

    def key(self, v: acb_mat) -> complex:
        key = (self._probes[0] * self.scaled(v))[0, 0]
        if not key.rad() + abs(key) * 2.0**-52 < APART / 8:
            raise TooCoarse
        return complex(key)

    def file(self, g: acb_mat) -> None:
        limits.check(len(self.transversal), limits.ORBIT, "the length of an orbit")
        key = self.key(g * self.base)
        self._filed[round(key.real / APART / 64)].append((key, g.inv()))
        self.transversal.append(g)

    def back(self, g: acb_mat) -> acb_mat | None:
        """The inverse of the representative that takes the base point where g does, if there is one."""
        key = self.key(g * self.base)
        near = (pair for k in (0, 1, -1) for pair in self._filed.get(round(key.real / APART / 64) + k, ()))
        return next((inverse for known, inverse in near if abs(known - key) < APART), None)

    def extended(self, new: Sequence[acb_mat]) -> Iterator[acb_mat]:
        """Takes in some generators, and gives Schreier's new generators of the stabiliser."""
        self.generators += new
        waiting = [g * t for t in self.transversal for g in new]
        for h in waiting:
            if (inverse := self.back(h)) is None:
                self.file(h)
                waiting += [s * h for s in self.generators]
            else:
                yield inverse * h


class Chain:
    """For the linear group if the `first` base vector is given, and else for the projective one."""

    def __init__(self, generators: Sequence[acb_mat], bound: int, first: acb_mat | None = None) -> None:
        n, self._bound, self._is_projective = generators[0].nrows(), bound, first is None
        self._points = [*_eigenvectors(generators), *(general_vector(n, seed) for seed in (3, 4))]
        self._identity, self.levels = acb_mat(n, n) ** 0, [] if first is None else [_Level(first, False)]
        self._add(generators, 0)
        for k, level in enumerate(self.levels):
            self._check_distinct(level, self.levels[k + 1 :])

    def _holds(self, g: acb_mat, depth: int) -> bool:
        """Whether g is a product of representatives from a level down."""
        for level in self.levels[depth:]:
            if (inverse := level.back(g)) is None:
                return False
            g = inverse * g
        return is_near(g, g[0, 0].mid() if self._is_projective else acb(1), self._bound)

    def _add(self, elements: Iterable[acb_mat], depth: int) -> None:
        """Makes them elements of the group from a level down. The smallest balls become generators, a few at once."""
        missing = (g for g in sorted(elements, key=lambda g: float(g[0, 0].rad())) if not self._holds(g, depth))
        while new := list(islice(missing, AT_ONCE)):
            if depth == len(self.levels):
                known = ((t * level.base).mid() for level in self.levels for t in level.transversal[:40])
                options = (_Level(point, self._is_projective) for point in chain(known, self._points))
                if (level := next((level for level in options if level.back(new[0]) is None), None)) is None:
                    raise TooCoarse
                self.levels.append(level)
            self._add(self.levels[depth].extended(new), depth + 1)

    def _check_distinct(self, level: _Level, deeper: Sequence[_Level]) -> None:
        """The deeper levels keep the base point within a ball, whose images are too small to meet."""
        hull = level.base
        for other in reversed(deeper):
            images = (level.scaled(t * hull).entries() for t in other.transversal)
            hull = acb_mat([[reduce(acb.union, entries)] for entries in zip(*images)])
        for t in level.transversal:
            level.key(t * hull)

    def order(self) -> int:
        return prod(len(level.transversal) for level in self.levels)

    def stabiliser_has_fixed_vector(self) -> bool:
        """The mean of the group below the first level projects onto its fixed vectors."""
        means = (sum(level.transversal[1:], self._identity) / len(level.transversal) for level in self.levels[1:])
        return bool(prod(means, start=self._identity).trace().real > 0.5)
