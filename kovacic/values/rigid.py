"""The solvable members of the rigid families, for all integers at once.

They are Kimura's for Gauss's equation, and those of Martinet and Ramis for Whittaker's and Bessel's. A pull-back has
the same identity component, so it has Liouvillian solutions at the same values.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

from flint import fmpq

from kovacic.values.strata import Stratum, denominator, evaluated, numerator, prime_factors, symbols, varies
from pullback.closed_forms.search import Found, root_of
from riccati.algebra.extension import adjoin_square_root
from riccati.algebra.factorisation import rational_square_root, square_root
from riccati.algebra.field import Element, Field, Scalar, as_rational, lowered, parameter_field, rational_content
from riccati.algebra.rational_function import rational

HALF = fmpq(1, 2)
# Schwarz's list, up to signs, order and integers whose sum is even.
SCHWARZ = {
    "A4": ["1/2 1/3 1/3", "2/3 1/3 1/3"],
    "S4": ["1/2 1/3 1/4", "2/3 1/4 1/4"],
    "A5": [
        *("1/2 1/3 1/5", "2/5 1/3 1/3", "2/3 1/5 1/5", "1/2 2/5 1/5", "3/5 1/3 1/5"),
        *("2/5 2/5 2/5", "2/3 1/3 1/5", "4/5 1/5 1/5", "1/2 2/5 1/3", "3/5 2/5 1/3"),
    ],
}


class Family(NamedTuple):
    """Conditions in the parameters and some integers. `row` is the same for those that differ by signs and order."""

    conditions: list[Scalar]
    group: str
    row: str = ""


def degenerations(found: Found) -> list[Scalar]:
    """Where the map turns constant, the gauge transformation singular, or a constant infinite."""
    candidate, gauge = found
    f, a, b = candidate.map, gauge.plain, gauge.derived
    determinant = rational(a * (a + b.derivative()) - b * a.derivative()) - gauge.equation.r * b * b
    wronskian = f.num.derivative() * f.den - f.num * f.den.derivative()
    forms = [wronskian, determinant.num, *(g for g, _ in gauge.factor.factors)]
    nonzero = [min((c for c in g.coefficients() if c), key=lambda c: len(prime_factors(c))) for g in forms]
    finite = [*candidate.constants, *(c for g in (f.num, a, b) for c in g.coefficients())]
    return [*nonzero, *map(denominator, finite), *(candidate.constants[:1] if candidate.family == "Kummer" else ())]


def _rational_root(square: Scalar) -> fmpq | None:
    return None if (c := as_rational(square)) is None else rational_square_root(c)


class Rigid:
    """The families on a stratum where the equation is a pull-back of a classical one."""

    def __init__(self, stratum: Stratum, found: Found, integers: Sequence[str]) -> None:
        self._stratum, self._candidate, self._first = stratum, found[0], integers[0]
        self.field: Field = parameter_field((*stratum.ambient.parameters, *integers))
        self._names = symbols(self.field)
        self._integers = [self._names[name] for name in integers]
        self.denominators: list[Scalar] = []

    def _written(self, c: Scalar) -> Scalar:
        found = evaluated(self._stratum.written(c), self._names)
        self.denominators.append(denominator(found))
        return found

    def _root(self, square: Scalar) -> Scalar | None:
        root = square_root(square, self._stratum.field)
        return None if root is None else self._written(root)

    def _odd_sums(self, squares: Sequence[Scalar]) -> list[Element]:
        """The conditions for ±a ± b ± ... = 2k + 1."""
        field, roots, k = self.field, [], self._integers[0]
        for square in squares:
            if (root := self._root(square)) is None:
                field, root = adjoin_square_root(self._written(square), field)
            roots.append(root)
        found = []
        for signs in product([1], *[(1, -1)] * len(roots[1:])):
            terms = [lowered(e * sign) for e, sign in zip(roots, signs)]
            # Even integers in the sum are taken into k, and the sign of the rest is fixed.
            constant = sum((c for c in terms if not isinstance(c, Element)), fmpq(0))
            if varies(rest := lowered(sum(terms, -constant))):
                turn = 1 if rational_content(rest) > 0 else -1
                offset = (1 - constant * turn) / 2
                found += prime_factors(rest * turn - (k + offset - offset.floor()) * 2)
        return [g for g in dict.fromkeys(found) if g.partial(self._first)]

    def _congruent(self, square: Scalar, value: Scalar, symmetric: bool) -> Scalar:
        root = self._root(square) if symmetric else None
        root = -root if root is not None and rational_content(root) < 0 else root
        return numerator(lowered(self._written(square) - value * value if root is None else root - value))

    def _row(self, squares: Sequence[Scalar], row: Sequence[fmpq]) -> list[Scalar] | None:
        """The conditions for differences that are ±row plus integers, of even sum unless one entry is 1/2."""
        entries: dict[Scalar, fmpq] = {}
        parity = 0
        for square, a in zip(squares, row):
            d = entries.setdefault(square, a) if varies(square) else _rational_root(square)
            if d is None or (shift := next((s for s in (d - a, -d - a) if s.q == 1), None)) is None:
                return None
            parity += int(shift)
        values = dict(zip(entries, self._integers))
        if HALF not in row:
            odd = [square for square in entries if squares.count(square) % 2]
            if odd:
                values[odd[-1]] = values[odd[-1]] * 2 + parity % 2 + sum((values[s] for s in odd[:-1]), fmpq(0))
            elif parity % 2:
                return None
        return [self._congruent(square, values[square] + a, a == HALF) for square, a in entries.items()]

    def _gauss(self, squares: Sequence[Scalar]) -> Iterator[Family]:
        yield from (Family([g], "reducible", "sum") for g in self._odd_sums(squares))
        degree = self._candidate.map.degree()
        for k, third in enumerate(squares):
            conditions, d = self._row([*squares[:k], *squares[k + 1 :]], [HALF, HALF]), _rational_root(third)
            if conditions and (d is None or d.q > 1):
                free = self._stratum.dimension > len(conditions) and squares.count(third) == 1
                name = f"D{d.q}" if d is not None else "Dinf" if free or not varies(third) else "Dn"
                yield Family(conditions, name if degree == 1 else f"within {name}", "1/2 1/2")
        for name, rows in SCHWARZ.items():
            for row in rows:
                for order in dict.fromkeys(permutations(fmpq(*map(int, a.split("/"))) for a in row.split())):
                    if conditions := self._row(squares, order):
                        whole = degree == 1 or (name == "A5" and degree < 5)
                        yield Family(conditions, name if whole else f"within {name}", row)

    def _moved(self, family: Family, value: Scalar) -> list[Scalar]:
        return [numerator(evaluated(c, self._names | {self._first: value})) for c in family.conditions]

    def merged(self, families: Sequence[Family]) -> list[Family]:
        """The families, with those that differ by k → ±k + s taken together, for s an integer or else half of one."""
        k, kept = self._integers[0], list[Family]()
        for family in families:
            alike = [old for old in kept if (old.group, old.row) == (family.group, family.row)]
            shifts = (
                (old, s)
                for old in alike
                for s in range(-4, 5)
                for sign in (1, -1)
                if self._moved(old, k * sign + fmpq(s, 2)) == family.conditions
            )
            old, s = min(shifts, key=lambda pair: pair[1] % 2, default=(None, 0))
            if old is None:
                kept.append(family)
            elif s % 2:
                kept[kept.index(old)] = old._replace(conditions=self._moved(old, k / 2))
        return kept if len(kept) == len(families) else self.merged(kept)

    def families(self) -> Iterator[Family]:
        family, f, constants = self._candidate
        if family == "Gauss":
            yield from self._gauss([lowered(c) for c in constants])
        elif family == "Kummer":
            kappa, mu = 4 * constants[1] ** 2 / constants[0], 4 * constants[2]
            d = _rational_root(mu)
            split = (self._stratum.dimension == 1 or not varies(kappa)) if varies(mu) else d is not None and d.q == 1
            yield from (Family([g], "reducible" if split else "Borel") for g in self._odd_sums([kappa, mu]))
        elif varies(constants[0]):
            yield Family(
                [self._congruent(constants[0], self._integers[0] + HALF, True)], "Gm" if root_of(f, 2) else "Dinf"
            )
