"""Exact generators of a finite monodromy group, from balls.

The normal form's group is conjugate to a known binary group, so each trace is one of finitely many numbers, and a ball
that meets only one of them proves it. Traces of short words fix a set of generators up to conjugation.
"""

from __future__ import annotations

from cmath import exp, phase, pi
from collections.abc import Collection, Sequence
from functools import cache
from itertools import chain, combinations
from math import acos, gcd, lcm, sin, sqrt
from typing import NamedTuple

from flint import acb, acb_mat, fmpq

from riccati.cases.groups import A4, A5, D2, S4, Family, FiniteGroup
from riccati.formula.tree import HALF, IMAGINARY_UNIT, ONE, PI, ZERO, Formula, call, multiply, number

Quaternion = tuple[complex, complex]  # the first row of a matrix in SU(2)
Entries = tuple[tuple[Formula, ...], ...]
_SIZES = [(0.0, ZERO), (1.0, ONE), (sqrt(0.5), number(2) ** HALF / 2)]
_SIZES += [(2 * sin(k * pi / 5) / sqrt(5), 2 * call("sin", PI * fmpq(k, 5)) * number(5) ** HALF / 5) for k in (1, 2)]
# Shephard and Todd's numbers, by the projective group, the number of scalars, and whether a reflection has order 4.
_NUMBERS = {
    "A4": {(2, False): 4, (6, False): 5, (4, False): 6, (12, False): 7},
    "S4": {(4, True): 8, (8, True): 9, (12, True): 10, (24, True): 11},
    "A5": {(10, False): 16, (20, False): 17, (30, False): 18, (60, False): 19},
}
_NUMBERS["S4"] |= {(2, False): 12, (4, False): 13, (6, False): 14, (12, False): 15}
_NUMBERS["A5"] |= {(6, False): 20, (12, False): 21, (4, False): 22}
_BINARY = {"A4": "binary tetrahedral", "S4": "binary octahedral", "A5": "binary icosahedral", "D2": "quaternion"}


class TooCoarse(ArithmeticError):
    """The balls do not tell the possible traces apart."""


class LinearGroup(NamedTuple):
    generators: list[Entries]
    order: int
    name: str | None


def root_of_unity(turns: fmpq) -> Formula:
    """exp(2πi · turns)."""
    turns -= (turns - fmpq(1, 2)).ceil()
    plain = {fmpq(0): ONE, fmpq(1, 2): -ONE, fmpq(1, 4): IMAGINARY_UNIT, fmpq(-1, 4): -IMAGINARY_UNIT}
    return plain.get(turns) or call("exp", multiply(2 * turns, IMAGINARY_UNIT, PI))


def _trace(m: acb_mat, n: int, possible: Collection[int] | None = None) -> int:
    """The k from 0 to n with the trace 2 cos(πk/n), given that there is one, and that it is among the `possible`."""
    trace = m[0, 0] + m[1, 1]
    if not trace.is_finite() or not trace.real.rad() < 1:
        raise TooCoarse
    guess = round(acos(min(max(float(trace.real.mid()) / 2, -1), 1)) * n / pi)
    options = range(max(guess - 1, 0), min(guess + 1, n) + 1) if possible is None else possible
    near = [k for k in options if trace.overlaps(acb(fmpq(k, n)).cos_pi() * 2)]
    if len(near) != 1 or (possible is None and near != [guess]):
        raise TooCoarse
    return near[0]


def _times(a: Quaternion, b: Quaternion) -> Quaternion:
    return a[0] * b[0] - a[1] * b[1].conjugate(), a[0] * b[1] + a[1] * b[0].conjugate()


class _Table:
    """A binary polyhedral group in Klein's coordinates. `angles` are the k with the traces 2 cos(πk/60)."""

    def __init__(self, generators: Sequence[Quaternion]) -> None:
        def key(q: Quaternion) -> tuple[int, ...]:
            return tuple(round(c * 1000 + 0.25) for z in q for c in (z.real, z.imag))

        self.elements: list[Quaternion] = [(1, 0)]
        index = {key(self.elements[0]): 0}
        for known in self.elements:
            for new in (_times(known, g) for g in generators):
                if index.setdefault(key(new), len(index)) == len(self.elements):
                    self.elements.append(new)
        self._key, self._index = key, index
        self.angles = [round(acos(min(max(q[0].real, -1), 1)) * 60 / pi) for q in self.elements]
        self.minus = index[key((-1, 0))]
        self._products: dict[tuple[int, int], int] = {}

    def times(self, i: int, j: int) -> int:
        if (i, j) not in self._products:
            self._products[i, j] = self._index[self._key(_times(self.elements[i], self.elements[j]))]
        return self._products[i, j]

    def entries(self, i: int, turns: fmpq) -> Entries:
        def written(z: complex) -> Formula:
            size = min(_SIZES, key=lambda pair: abs(pair[0] - abs(z)))[1]
            return size * root_of_unity(turns + fmpq(round(phase(z) * 20 / pi), 40))

        a, b = self.elements[i]
        return (written(a), written(b)), (written(-b.conjugate()), written(a.conjugate()))

    def generated(self, generators: Sequence[tuple[int, fmpq]]) -> tuple[dict[int, fmpq], int]:
        """For elements times roots of unity: a root for each element that occurs, and the number of scalars."""
        reached, scalars = {0: fmpq(0)}, 1
        for i in (waiting := [0]):
            for g, turns in [*generators, (self.minus, fmpq(1, 2))]:
                j, total = self.times(i, g), reached[i] + turns
                waiting += [] if j in reached else [j]
                scalars = lcm(scalars, int((reached.setdefault(j, total) - total).q))
        return reached, scalars


@cache
def _table(name: str) -> _Table:
    five = exp(2j * pi / 5)
    generators: dict[str, list[Quaternion]] = {
        "D2": [(1j, 0), (0, 1)],
        "A4": [(1j, 0), ((1 + 1j) / 2, (1 + 1j) / 2)],
        "S4": [(exp(1j * pi / 4), 0), ((1 + 1j) / 2, (1 + 1j) / 2)],
        "A5": [(-(five**3), 0), ((five**4 - five) / sqrt(5), (five**2 - five**3) / sqrt(5))],
    }
    return _Table(generators[name])


def _non_commuting(matrices: Sequence[acb_mat], angles: Sequence[int], possible: set[int]) -> tuple[int, int, int]:
    """The places of two matrices that do not commute, and the angle of their product, in units of π/60.

    Two commute just if that angle is the sum or the difference of theirs.
    """
    moving = sorted((k for k, angle in enumerate(angles) if angle % 60), key=lambda k: gcd(angles[k], 60))
    for i, j in combinations(moving, 2):
        both = _trace(matrices[i] * matrices[j], 60, possible)
        if not any((both + s * angles[i] + t * angles[j]) % 120 == 0 for s in (1, -1) for t in (1, -1)):
            return i, j, both
    raise AssertionError("the group is not abelian")


def _matched(matrices: Sequence[acb_mat], table: _Table) -> list[int]:
    """Elements of the table with the same traces.

    Two matrices that do not commute span all matrices with 1 and their product, so four traces fix any other.
    """
    possible = set(table.angles)
    plain = [_trace(m, 60, possible) for m in matrices]
    i, j, both = _non_commuting(matrices, plain, possible)
    words = matrices[i], matrices[j], matrices[i] * matrices[j]
    traces = [(angle, *(_trace(m * word, 60, possible) for word in words)) for angle, m in zip(plain, matrices)]
    everything = sorted(range(len(table.elements)), key=lambda k: round(abs(table.elements[k][1]), 6))
    for a in (k for k in everything if table.angles[k] == plain[i]):
        for b in (k for k in everything if (table.angles[k], table.angles[table.times(a, k)]) == (plain[j], both)):
            own = (0, a, b, table.times(a, b))
            known = {tuple(table.angles[table.times(k, word)] for word in own): k for k in everything}
            if all(row in known for row in traces):
                return [known[row] for row in traces]
    raise AssertionError("the traces are not those of the group")


def _polyhedral(matrices: Sequence[acb_mat], turns: Sequence[fmpq], group: FiniteGroup) -> LinearGroup:
    table = _table(group.name)
    generators = list(zip(_matched(matrices, table), turns))
    reached, scalars = table.generated(generators)
    eigenvalues = ((i, sign * fmpq(table.angles[i], 120)) for i in reached for sign in (1, -1) if table.angles[i] % 60)
    reflections = [(i, t) for i, t in eigenvalues if ((t - reached[i]) * scalars).q == 1]
    name = _BINARY[group.name] if all(t.q <= 2 for t in turns) else None
    if (span := table.generated(reflections))[1] == scalars and len(span[0]) == len(reached):
        number = _NUMBERS.get(group.name, {}).get((scalars, any((2 * t).q == 4 for _, t in reflections)))
        imprimitive = "G(4, 4, 2)" if scalars == 2 else "G(4, 2, 2)"  # over D2 there are no others
        name = "the reflection group " + (f"G{number}" if number else imprimitive)
    return LinearGroup([table.entries(i, t) for i, t in generators], group.order * scalars, name)


class _MonomialMatrix(NamedTuple):
    """The matrix diag(e(u), e(v)) for e(t) = exp(2πi·t); if it `swaps` the axes, these are off the diagonal."""

    swaps: bool
    u: fmpq
    v: fmpq

    def entries(self) -> Entries:
        first, second = root_of_unity(self.u), root_of_unity(self.v)
        return ((ZERO, first), (second, ZERO)) if self.swaps else ((first, ZERO), (ZERO, second))


def _on_axes(matrices: Sequence[acb_mat], turns: Sequence[fmpq], group: FiniteGroup) -> list[_MonomialMatrix]:
    """The generators of a cyclic or dihedral group in the eigenbasis of a rotation, read from traces alone.

    A matrix of SL2 with the eigenvalues e(±u) has the angle u. The `turns` are those of the Wronskian's root.
    """
    dihedral = group.family is Family.DIHEDRAL
    steps = 2 * (group.order // (1 + dihedral))  # so that the trace 0 is among the candidates

    def angle(m: acb_mat) -> fmpq:
        return fmpq(_trace(m, steps), 2 * steps)

    # Every swap has the angle 1/4. So a matrix with another angle, and not ±1, is a rotation and shows the axes.
    words = chain(matrices, (a * b for a, b in combinations(matrices, 2)))
    axis = next((m for m in words if angle(m).q > (4 if dihedral else 2) or angle(m).q == 3), matrices[0])
    swaps = [dihedral and angle(m).q == 4 and angle(m * axis).q == 4 for m in matrices]
    first = next((m for m, swap in zip(matrices, swaps) if swap), matrices[0])
    found = []
    for m, swap, t in zip(matrices, swaps, turns):
        # With first = [[0, 1], [-1, 0]], a swap is a rotation times that.
        rotation = m * first * -1 if swap else m
        # The trace leaves the sign of the angle open, and that of the product with the axis settles it.
        u, product = angle(rotation), angle(rotation * axis)
        u = u if any((u + angle(axis) + sign * product).q == 1 for sign in (1, -1)) else -u
        found.append(_MonomialMatrix(swap, t + u, t - u + fmpq(int(swap), 2)))
    return found


def _diagonal_part(generators: Sequence[_MonomialMatrix]) -> list[tuple[fmpq, fmpq]]:
    """Schreier's generators of the subgroup of diagonal matrices, whose index is 1 or 2."""
    found = [(u, v) for swaps, u, v in generators if not swaps]
    if (first := next((g for g in generators if g.swaps), None)) is None:
        return found
    found += [(u + first.v, v + first.u) for swaps, u, v in generators if swaps]
    return found + [(v, u) for u, v in found]


def _order_and_exponent(lattice: Sequence[tuple[fmpq, fmpq]]) -> tuple[int, int]:
    """Of the subgroup of (Q/Z)² with these generators. The order is the index of Z², from the gcd of the minors."""
    exponent = lcm(*(int(c.q) for pair in lattice for c in pair))
    whole = [(int(u * exponent), int(v * exponent)) for u, v in lattice] + [(exponent, 0), (0, exponent)]
    return exponent**2 // gcd(*(a * d - b * c for (a, b), (c, d) in combinations(whole, 2))), exponent


def _dihedral_name(swap: _MonomialMatrix, lattice: Sequence[tuple[fmpq, fmpq]], size: int) -> str | None:
    """G(m, p, 2) has all diagonal matrices of m-th roots of unity whose determinant is an (m/p)-th root."""
    determinants, second = lcm(*(int((u + v).q) for u, v in lattice)), lcm(*(int(v.q) for _, v in lattice))
    has_reflection = ((swap.u + swap.v) * determinants).q == 1
    if has_reflection and size // second == determinants:
        return f"the reflection group G({size // determinants}, {size // determinants**2}, 2)"
    return None


def _monomial(matrices: Sequence[acb_mat], turns: Sequence[fmpq], group: FiniteGroup) -> LinearGroup:
    """For a cyclic or dihedral group. The diagonal matrices form a lattice, so no element needs to be listed."""
    generators = _on_axes(matrices, turns, group)
    entries, lattice = [g.entries() for g in generators], _diagonal_part(generators)
    size, exponent = _order_and_exponent(lattice)
    if group.family is not Family.DIHEDRAL:
        return LinearGroup(entries, size, "cyclic" if size == exponent else "abelian")
    if all(t.q <= 2 for t in turns):
        return LinearGroup(entries, 2 * size, "binary dihedral")
    return LinearGroup(entries, 2 * size, _dihedral_name(next(g for g in generators if g.swaps), lattice, size))


def identified(matrices: Sequence[acb_mat], turns: Sequence[fmpq], group: FiniteGroup) -> LinearGroup:
    """The group of the normal form's matrices, each multiplied by exp(2πi · turns)."""
    if not matrices:
        return LinearGroup([], 1, "cyclic")
    return (_polyhedral if group in (A4, S4, A5, D2) else _monomial)(matrices, turns, group)
