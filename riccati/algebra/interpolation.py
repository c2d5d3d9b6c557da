"""Polynomials over a field with parameters from their images at many values of them. They are candidates only.

At each prime the coefficients are interpolated as sums of monomials in the parameters and the generators, over one
denominator. The weights are rational numbers, and are lifted.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations_with_replacement, count
from math import prod
from typing import Any

from flint import fmpq, nmod_poly

from riccati import limits
from riccati.algebra.field import QQ, Field, Scalar
from riccati.algebra.modular import Specialisation, UnluckyPrime, as_rows, lucky, modular_relations, specialisations
from riccati.algebra.number_field_lift import field_basis, lifted_together, stacked, unstacked
from riccati.algebra.poly import ZERO, Poly, polynomial

MOST_PARAMETERS = 2  # with more, the monomials are so many that exact linear algebra is mostly quicker
SPARE_SAMPLES = 3

Compute = Callable[[Specialisation], Sequence[nmod_poly] | None]


def interpolated(values: Sequence[Any]) -> list[Any]:
    """The coefficients of the polynomial with these values at 0, 1, 2, ..., by Newton's divided differences."""
    differences = list(values)
    for k in range(1, len(values)):
        differences[k:] = [(b - a) / k for a, b in zip(differences[k - 1 :], differences[k:])]
    found: list[Any] = []
    for k, difference in reversed(list(enumerate(differences))):
        found = [lower - c * k for c, lower in zip([*found, difference * 0], [difference, *found])]
    return found


class _NoImage(Exception):
    """There is nothing to lift."""


class _Interpolation:
    """At one prime. Each sample is the monic polynomial that holds all parts."""

    def __init__(self, compute: Compute, first: Specialisation) -> None:
        self._compute, self._field, self._prime = compute, first.field, first.prime
        self._samples, self._draws = list[tuple[Specialisation, nmod_poly]](), count(1)
        self.shape = [f.degree() for f in self._parts(first)]

    def _parts(self, image: Specialisation) -> Sequence[nmod_poly]:
        if not (parts := self._compute(image)):
            raise _NoImage
        return parts

    def _sampled(self, size: int) -> list[tuple[Specialisation, nmod_poly]]:
        """The values of the parameters at which a generator has no root are passed over."""
        limits.check(size, limits.SOLUTION_DEGREE, "the number of values of the parameters that an answer needs")
        while len(self._samples) < size:
            try:
                image = Specialisation(self._field, self._prime, next(self._draws))
                parts = self._parts(image)
            except UnluckyPrime:
                continue
            if [f.degree() for f in parts] != self.shape:
                raise UnluckyPrime
            self._samples.append((image, stacked(parts, max(self.shape) + 1)))
        return self._samples[:size]

    def _column(self, c: Scalar, size: int) -> list[int]:
        return [int(image.scalar(c)) for image, _ in self._sampled(size)]

    def weights(self, plain: Sequence[Scalar], monomials: Sequence[Scalar]) -> list[nmod_poly] | None:
        """Those of the monomials in each coefficient, if the denominator is a sum of the `plain` ones."""
        size = len(plain) + len(monomials) + SPARE_SAMPLES * self._field.total_degree**2
        samples, columns = self._sampled(size), {c: self._column(c, size) for c in monomials}
        mixture = [f(self._samples[0][0].sample(-1)) for _, f in samples]
        tops = [nmod_poly(columns[c], self._prime) for c in monomials]
        multiples = [nmod_poly([a * b for a, b in zip(mixture, columns[c])], self._prime) for c in plain]
        if not (found := modular_relations(tops + multiples, size)):
            return None
        if found[0].degree() < len(tops):  # the prime does not have all the conjugates of the constants
            raise UnluckyPrime
        below = [sum(found[0][len(tops) + k] * columns[c][i] for k, c in enumerate(plain)) for i in range(size)]
        length, matrix = samples[0][1].degree() + 1, as_rows(tops, size)
        values = as_rows([f * d for (_, f), d in zip(samples, below)], length)
        flat = (matrix * matrix.transpose()).solve(matrix * values).entries()
        return [nmod_poly(flat[j::length], self._prime) for j in range(length)]


def _monomials(field: Field, degree: int) -> tuple[list[Scalar], list[Scalar]]:
    """Those in the parameters, by rising degree; and their products with the field's basis."""
    parameters = list(map(field.parameter, field.parameters))
    choices = (chosen for k in range(degree + 1) for chosen in combinations_with_replacement(parameters, k))
    plain: list[Scalar] = [prod(chosen, start=field(1)) for chosen in choices]
    return plain, [c * b for c in plain for b in field_basis(field)]


def interpolated_together(compute: Compute, field: Field) -> Iterator[list[Poly]]:
    """Ever likelier candidates for polynomials that are known up to one factor. They end if an image is empty."""
    shape, degree = list[int](), 0

    def weights(image: Specialisation) -> list[nmod_poly]:
        nonlocal shape, degree
        samples = _Interpolation(compute, image)
        while (found := samples.weights(*_monomials(field, degree))) is None:
            degree += degree // 3 + 1
        shape = samples.shape
        return found

    images = ((Specialisation(QQ, image.prime), found) for image, found in lucky(weights, specialisations(field)))
    with suppress(_NoImage):
        for rows in lifted_together(images):
            monomials = _monomials(field, degree)[1]
            whole = polynomial([sum((c * w for c, w in zip(monomials, f.coefficients())), fmpq(0)) for f in rows])
            parts = unstacked(whole, max(shape) + 1)
            yield parts + [ZERO] * (len(shape) - len(parts))
