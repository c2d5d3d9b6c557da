"""Rational polynomials from their monic images modulo primes. The results are candidates, to be proved."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, TypeVar

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_poly

MARGIN = 12  # bits by which a believable coefficient stays below the modulus
SAMPLES = 5  # coefficients that give the common denominator; the others add what it lacks
Shape = TypeVar("Shape")


class Lift(NamedTuple):
    """The Chinese remainder of some polynomials modulo several primes."""

    modulus: fmpz
    residues: list[fmpz_poly]

    @staticmethod
    def of(images: Sequence[nmod_poly]) -> Lift:
        return Lift(fmpz(images[0].modulus()), list(map(_integral, images)))

    def joined(self, images: Sequence[nmod_poly]) -> Lift:
        """With one more prime."""
        prime = images[0].modulus()
        inverse = pow(int(self.modulus % prime), -1, prime)
        steps = (_integral((new - nmod_poly(old, prime)) * inverse) for old, new in zip(self.residues, images))
        return Lift(self.modulus * prime, [old + step * self.modulus for old, step in zip(self.residues, steps)])

    def candidate(self) -> fmpq_poly | None:
        """A primitive multiple of the first polynomial, or None while the modulus is too small."""
        return _reconstructed(self.residues[0].coeffs(), self.modulus)


def growing(images: Iterable[tuple[Shape, Sequence[nmod_poly]]]) -> Iterator[tuple[Shape, Lift]]:
    """The lifts from more and more primes, ever more rarely, to save lattice reductions.

    An image of another shape than the one before shows an unlucky prime, and the lift starts anew.
    """
    for shape, run in groupby(images, key=itemgetter(0)):
        lift, due = None, 1
        for count, (_, polynomials) in enumerate(run, 1):
            lift = Lift.of(polynomials) if lift is None else lift.joined(polynomials)
            if count == due:
                due += due // 8 + 1
                yield shape, lift


def _integral(f: nmod_poly) -> fmpz_poly:
    return fmpz_poly([int(c) for c in f.coeffs()])


def _denominator(residues: list[fmpz], modulus: fmpz, weight: fmpz) -> tuple[fmpz, fmpz] | None:
    """A d that makes the residues small, with their size, about weight · d; or None if none is believable."""
    size = len(residues) + 1
    lattice = [[weight, *residues]] + [[modulus * (i == j) for j in range(size)] for i in range(1, size)]
    shortest = fmpz_mat(lattice).lll().tolist()[0]
    height, volume = max(map(abs, shortest)), modulus.bit_length() * (size - 1) + weight.bit_length()
    if not shortest[0] or (residues and height.bit_length() * size > volume - 2 * MARGIN):
        return None
    return abs(shortest[0]) // weight, height


def _reconstructed(residues: list[fmpz], modulus: fmpz) -> fmpq_poly | None:
    """Finds the common denominator by lattice reduction on a few coefficients, which needs few primes."""
    half, bound = modulus // 2, modulus >> MARGIN
    found = _denominator([c for c in residues[: -1 : max(1, len(residues) // SAMPLES)] if c], modulus, fmpz(1))
    if found is None:
        return None
    common, height = found
    for c in residues:  # each may need a factor that the chosen ones did not
        if abs(scaled := (c * common + half) % modulus - half) > bound:
            if (found := _denominator([scaled], modulus, height)) is None:
                return None
            common, height = common * found[0], found[1]
    f = fmpz_poly([(c * common + half) % modulus - half for c in residues])
    return fmpq_poly(f // f.content()) if f.height_bits() <= bound.bit_length() else None
