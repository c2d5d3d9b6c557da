"""Rational polynomials from their monic images modulo primes. The results are candidates, to be proved."""

from collections.abc import Iterator

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_poly

MARGIN = 12  # bits by which a believable coefficient stays below the modulus
SAMPLES = 5  # coefficients that give the common denominator; the others add what it lacks


class Lift:
    """The Chinese remainder of echelon bases modulo several primes."""

    def __init__(self, prime: int, basis: list[nmod_poly]) -> None:
        self._restart(prime, basis)

    def _restart(self, prime: int, basis: list[nmod_poly]) -> None:
        self.modulus = fmpz(prime)
        self.residues = [_integral(f) for f in basis]

    def add(self, prime: int, basis: list[nmod_poly]) -> None:
        """Take in one more prime. A basis of another shape shows that one side was unlucky: the lift starts anew."""
        if [f.degree() for f in basis] != [f.degree() for f in self.residues]:
            self._restart(prime, basis)
            return
        inverse = pow(int(self.modulus % prime), -1, prime)
        self.residues = [
            old + _integral((new - nmod_poly(old, prime)) * inverse) * self.modulus
            for old, new in zip(self.residues, basis)
        ]
        self.modulus *= prime

    def candidates(self) -> list[fmpq_poly]:
        """A primitive polynomial for each member of the basis, or nothing while the modulus is too small."""
        found = [_reconstructed(f.coeffs(), self.modulus) for f in self.residues]
        return [] if any(f is None for f in found) else [f for f in found if f is not None]


def reconstructed(images: Iterator[tuple[int, list[nmod_poly]]], eager: bool = False) -> Iterator[list[fmpq_poly]]:
    """The candidates from more and more primes. A prime with an empty basis gives the empty one.

    Unless the images are so dear that it must be `eager`, they are sought ever more rarely, to save lattice reductions.
    """
    lift, due = None, 1
    for k, (prime, basis) in enumerate(images, 1):
        if lift is None:
            lift = Lift(prime, basis)
        else:
            lift.add(prime, basis)
        if k == due or eager:
            due += due // 4 + 1
            if (found := lift.candidates()) or not basis:
                yield found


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
