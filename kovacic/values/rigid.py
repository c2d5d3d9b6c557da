"""The solvable members of the rigid families, for all integers at once.

They are Kimura's for Gauss's equation, and those of Martinet and Ramis for Whittaker's and Bessel's. A pull-back has
the same identity component, so it has Liouvillian solutions at the same values. Its group may be smaller, though, so
only for an equation that is itself Gauss's do the tables tell where a dihedral group turns reducible.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

from flint import fmpq

from kovacic.values.cosets import Coset, Form
from kovacic.values.differences import Differences
from kovacic.values.labels import BOREL, DIHEDRAL, REDUCIBLE, within
from kovacic.values.strata import Stratum, denominator, prime_factors
from pullback.closed_forms.classical_equations import Candidate, Found, Gauss, Whittaker
from pullback.closed_forms.confluent import root_of
from riccati.algebra.field import Scalar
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


class RigidFamily(NamedTuple):
    """Congruences on the exponent differences. `row` is the same for those that differ by signs and order."""

    coset: Coset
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
    finite = [*candidate.source, *(c for g in (f.num, a, b) for c in g.coefficients())]
    scale = [candidate.source.scale] if isinstance(candidate.source, Whittaker) else []
    return [*nonzero, *map(denominator, finite), *scale]


def _combined(weights: Sequence[fmpq], forms: Sequence[Form], constant: fmpq) -> Form:
    *coefficients, last = (sum((w * c for w, c in zip(weights, column)), fmpq(0)) for column in zip(*forms))
    return *coefficients, last + constant


class Rigid:
    """The families on a stratum where the equation is a pull-back of a classical one.

    A family's group is that at its generic points for every value of its integers, unless a whole component lies on
    one of the hypersurfaces in `exceptional`. The caller looks at those.
    """

    def __init__(self, stratum: Stratum, candidate: Candidate, integers: Sequence[str]) -> None:
        self._candidate, source = candidate, candidate.source
        squares: Sequence[Scalar] = source
        if isinstance(source, Whittaker):  # (2κ)² and (2μ)²
            squares = 4 * source.weight**2 / source.scale, 4 * source.order_squared
        self.differences = Differences(stratum, squares, integers)
        self.exceptional: list[Scalar] = []

    def _coset(self, forms: Sequence[Form]) -> Coset | None:
        """Where the forms are integers; None if that is nowhere, or if it does not depend on the parameters."""
        coset = Coset.of(forms)
        return coset if coset is not None and coset.forms and all(map(self.differences.moves, coset.forms)) else None

    def _odd_sums(self) -> Iterator[Coset]:
        """Where ±a ± b ± ... is an odd integer."""
        forms = self.differences.forms
        for signs in product([HALF], *[(HALF, -HALF)] * len(forms[1:])):
            if (coset := self._coset([_combined(signs, forms, -HALF)])) is not None:
                yield coset

    def _shifts(self, forms: Sequence[Form], row: Sequence[fmpq]) -> Iterator[Coset]:
        """Where the differences are ±row plus integers, of even sum unless one entry is 1/2."""
        for signs in product(*((1,) if a == HALF else (1, -1) for a in row)):
            shifts = [_combined([fmpq(sign)], [form], -a) for sign, form, a in zip(signs, forms, row)]
            parity = [] if HALF in row else [_combined([HALF] * len(row), shifts, fmpq(0))]
            # A constant difference that is not rational never is such a number.
            is_possible = all(self.differences.moves(form) or not any(form[:-1]) for form in forms)
            if is_possible and (coset := self._coset([*shifts, *parity])) is not None:
                yield coset

    def _stays_generic(self, form: Form, held: Sequence[Form]) -> bool:
        """Whether a form is no rational number on any component of a locus on which others are held constant."""
        if not self.differences.moves(form):
            return any(form[:-1])
        minor = self.differences.jacobian(held, form)
        self.exceptional += [minor] if minor else []
        return bool(minor) and (len(held) == 1 or not prime_factors(minor))

    def _dihedral(self) -> Iterator[RigidFamily]:
        """Two differences are half-integers. The third gives the order; if it is an integer, a sum is odd."""
        forms = self.differences.forms
        for k, third in enumerate(forms):
            if (value := self.differences.value(k)) is not None and value.q == 1:
                continue
            for coset in self._shifts([*forms[:k], *forms[k + 1 :]], [HALF, HALF]):
                name = f"D{value.q}" if value else "Dinf" if self._stays_generic(third, coset.forms) else DIHEDRAL
                yield RigidFamily(coset, name if self._candidate.map.degree() == 1 else within(name), "1/2 1/2")

    def _gauss(self) -> Iterator[RigidFamily]:
        yield from (RigidFamily(coset, REDUCIBLE, "sum") for coset in self._odd_sums())
        yield from self._dihedral()
        degree = self._candidate.map.degree()
        for name, rows in SCHWARZ.items():
            # The pull-back's group has an index of at most the degree, and A5 has no subgroup of index below 5.
            group = name if degree == 1 or (name == "A5" and degree < 5) else within(name)
            for row in rows:
                for order in dict.fromkeys(permutations(fmpq(*map(int, a.split("/"))) for a in row.split())):
                    yield from (RigidFamily(coset, group, row) for coset in self._shifts(self.differences.forms, order))

    def _is_borel(self) -> bool:
        """Both Stokes matrices are trivial only if both 2κ ± 2μ are odd, with opposite signs.

        Then 2κ and 2μ are integers, and μ is not 0.
        """
        kappa, mu = self.differences.forms
        values = [self.differences.value(k) for k in (0, 1)]
        if values[1] == 0 or any(c is not None and c.q > 1 for c in values):
            return True
        moving, other = (kappa, mu) if self.differences.moves(kappa) else (mu, kappa)
        return self._stays_generic(other, [moving])

    def _unmerged(self) -> Iterator[RigidFamily]:
        if isinstance(self._candidate.source, Gauss):
            yield from self._gauss()
        elif isinstance(self._candidate.source, Whittaker):
            yield from (RigidFamily(coset, BOREL if self._is_borel() else REDUCIBLE) for coset in self._odd_sums())
        else:
            group = "Gm" if root_of(self._candidate.map, 2) else "Dinf"
            yield from (RigidFamily(coset, group) for coset in self._shifts(self.differences.forms, [HALF]))

    def _joined(self, first: RigidFamily, second: RigidFamily) -> RigidFamily | None:
        """One family for two: if the first holds the second and says no less, or if they interlace."""
        # Two rows of Schwarz's list have no equation in common, even up to signs.
        if first[1:] != second[1:] and DIHEDRAL not in second.group:
            return None
        images = self.differences.images(second.coset)
        if any(image.lies_in(first.coset) for image in images):
            return first
        unions = (first.coset.union(image) for image in images if first.group == second.group)
        return next((first._replace(coset=union) for union in unions if union is not None), None)

    def families(self) -> list[RigidFamily]:
        """None of them is empty for a linear reason, or lies in another with the same group."""
        waiting = list(dict.fromkeys(f._replace(coset=self.differences.images(f.coset)[0]) for f in self._unmerged()))
        rows = list(dict.fromkeys(family.row for family in waiting))
        kept: list[RigidFamily] = []
        while waiting:
            new = waiting.pop(0)
            joins = ((old, self._joined(old, new) or self._joined(new, old)) for old in kept)
            old, joined = next((pair for pair in joins if pair[1] is not None), (None, None))
            if old is None or joined is None:
                kept.append(new._replace(coset=self.differences.images(new.coset)[0]))
            elif joined != old:
                kept.remove(old)
                waiting.insert(0, joined)
        return sorted(kept, key=lambda f: (rows.index(f.row), f.coset.offsets()))
