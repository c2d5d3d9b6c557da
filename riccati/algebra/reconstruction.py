"""Rational polynomials from their monic images modulo primes. The results are candidates, to be proved."""

from collections.abc import Iterator

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_poly

MARGIN = 12  # bits by which a believable coefficient stays below the modulus
SAMPLES = 5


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


def lifted(images: Iterator[tuple[int, list[nmod_poly]]]) -> Iterator[list[fmpq_poly]]:
    """The candidates from more and more primes. They are sought ever more rarely, as lattice reduction is dear."""
    lift, due = None, 1
    for k, (prime, basis) in enumerate(images, 1):
        if lift is None:
            lift = Lift(prime, basis)
        else:
            lift.add(prime, basis)
        if k == due:
            due += due // 4 + 1
            if found := lift.candidates():
                yield found


def _integral(f: nmod_poly) -> fmpz_poly:
    return fmpz_poly([int(c) for c in f.coeffs()])


def _reconstructed(residues: list[fmpz], modulus: fmpz) -> fmpq_poly | None:
    """Finds the common denominator by lattice reduction on a few coefficients, which needs few primes."""
    half, bound = modulus // 2, modulus >> MARGIN
    chosen = [c for c in residues[: -1 : max(1, len(residues) // SAMPLES)] if c]
    while len(chosen) < 8 * SAMPLES:  # a factor that the chosen ones share is missed, until a witness joins them
        size = len(chosen) + 1
        lattice = [[fmpz(1), *chosen]] + [[modulus * (i == j) for j in range(size)] for i in range(1, size)]
        shortest = fmpz_mat(lattice).lll().tolist()[0]
        if size > 1 and max(map(abs, shortest)).bit_length() * size > (modulus.bit_length() * (size - 1)) - 2 * MARGIN:
            return None
        scaled = [(c * shortest[0] + half) % modulus - half for c in residues]
        large = next((k for k, c in enumerate(scaled) if abs(c) > bound), None)
        if large is None:
            f = fmpz_poly(scaled)
            return fmpq_poly(f // (f.content() * (1 if scaled[-1] > 0 else -1)))
        chosen.append(residues[large])
    return None
