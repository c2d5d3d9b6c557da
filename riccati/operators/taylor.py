"""Polynomials among the combinations of some series at an ordinary point: one method, modulo a prime or exactly.

A polynomial combination has a polynomial image, so a prime that shows none proves that there is none. Otherwise the
images are lifted. With many parameters the same steps are run in exact arithmetic.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

from flint import fmpq

from riccati import limits
from riccati.algebra.field import Field, Scalar
from riccati.algebra.interpolation import MOST_PARAMETERS
from riccati.algebra.lifting import lifted
from riccati.algebra.linear import relations
from riccati.algebra.modular import Specialisation, UnluckyPrime, lucky, modular_relations, specialisations
from riccati.algebra.poly import Poly, X, constant, polynomial
from riccati.algebra.series import shifted, truncated
from riccati.operators.formal_solutions import ThetaOperator, continued
from riccati.operators.modular_solutions import formal_solution

SPARE_TERMS = 3  # conditions beyond the unknowns; at a general point none would be needed

AnySeries: TypeAlias = Any  # a `Poly` or an `nmod_poly`, in t = x - origin
Span = list[list[AnySeries]]  # a basis of tuples of polynomials in x


class Exact:
    """Series over the constants."""

    def __init__(self, origin: int) -> None:
        self.origin = origin

    def image(self, f: Poly) -> AnySeries:
        return f

    def sample(self, seed: int) -> int:
        return self.origin + seed

    def relations(self, vectors: Sequence[AnySeries], length: int) -> list[AnySeries]:
        return list(map(polynomial, relations(vectors, length)))

    def _solution(self, operator: Sequence[AnySeries], start: Sequence[int], length: int) -> AnySeries:
        return continued(ThetaOperator.at(operator, fmpq(0)), 0, list(map(constant, start)), length)[0]

    def at_origin(self, f: Poly) -> AnySeries:
        return self.image(f)(self.image(X + self.origin))

    def unit(self, f: Poly) -> AnySeries:
        """The same for a polynomial that must not vanish there."""
        if not (found := self.at_origin(f))[0]:
            raise UnluckyPrime
        return found

    def scalar(self, c: Scalar) -> AnySeries:
        return self.image(constant(c))[0]

    def solutions(self, operator: Sequence[Poly], length: int) -> list[AnySeries]:
        """The basis whose first terms are 1, t, t², ..."""
        limits.check(length, limits.SERIES_LENGTH, "the length of a series")
        moved, n = [*map(self.at_origin, operator[:-1]), self.unit(operator[-1])], len(operator) - 1
        return [self._solution(moved, [int(i == j) for j in range(n)], length) for i in range(n)]

    def polynomial_weights(self, family: Sequence[Sequence[AnySeries]], degree: int, length: int) -> list[AnySeries]:
        """The combinations of tuples of series in which no entry has a term above the degree, below the length."""
        size = length - degree - 1
        tails = (
            [shifted(shifted(truncated(f, length), -degree - 1), k * size) for k, f in enumerate(member)]
            for member in family
        )
        return self.relations([sum(tail[1:], tail[0]) for tail in tails], size * len(family[0]))

    def span(self, members: Sequence[Sequence[AnySeries]], degree: int) -> Span:
        """Tuples of polynomials in x again, in reduced echelon form. That is the same for any origin and prime."""
        back, width, rows = self.image(X - self.origin), degree + 1, list[AnySeries]()
        for member in members:
            parts = [shifted(truncated(f, width)(back), k * width) for k, f in enumerate(member)]
            row = sum(parts[1:], parts[0])
            for known in rows:
                row -= known * row[known.degree()]
            if row:
                row /= row[row.degree()]
                rows = [*(known - row * known[row.degree()] for known in rows), row]
        rows.sort(key=lambda row: row.degree())
        return [[truncated(shifted(row, -k * width), width) for k in range(len(members[0]))] for row in rows]


class Modular(Exact):
    """Series modulo a prime, at a pseudo-random origin."""

    def __init__(self, specialisation: Specialisation) -> None:
        self.specialisation, self.origin = specialisation, specialisation.sample(0)

    def image(self, f: Poly) -> AnySeries:
        return self.specialisation(f)

    def sample(self, seed: int) -> int:
        return self.specialisation.sample(-seed)

    def relations(self, vectors: Sequence[AnySeries], length: int) -> list[AnySeries]:
        return modular_relations(vectors, length)

    def _solution(self, operator: Sequence[AnySeries], start: Sequence[int], length: int) -> AnySeries:
        return formal_solution(operator, length, start)


def _candidates(compute: Callable[[Exact], Span], field: Field) -> Iterator[list[Poly]]:
    """They end where a prime shows nothing."""

    def flat(series: Exact) -> list[AnySeries]:
        return [f for member in compute(series) for f in member]

    if len(field.parameters) <= MOST_PARAMETERS:
        yield from lifted(lambda image: flat(Modular(image)), field)
        return
    for origin, (_, found) in enumerate(lucky(lambda image: compute(Modular(image)), specialisations(field))):
        if not found:
            return
        with suppress(UnluckyPrime):
            yield flat(Exact(origin))


def proved_span(
    compute: Callable[[Exact], Span], field: Field, size: int, is_right: Callable[[list[Poly]], bool]
) -> list[list[Poly]]:
    """The basis of tuples of a size that `compute` gives, each member proved. No image has a lower dimension."""
    for flat in _candidates(compute, field):
        members = [flat[k : k + size] for k in range(0, len(flat), size)]
        if all(map(is_right, members)):
            return members
    return []


def dimension_bound(compute: Callable[[Exact], Sequence[object]], field: Field) -> int:
    """The length of the basis modulo a prime."""
    return len(next(lucky(lambda image: compute(Modular(image)), specialisations(field)))[1])
