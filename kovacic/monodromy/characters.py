"""Exact matrices for a finite irreducible group of ball matrices, from its character.

The traces of an element's powers give its eigenvalues, and so its own trace exactly. For the projector E onto an
eigenline, the numbers tr(E w⁻¹ g w') are then the entries of g between the vectors w·E and w'·E.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from flint import acb, acb_mat, fmpq

from kovacic.monodromy.cyclotomic import CyclotomicField, RootSum
from kovacic.monodromy.finite import Entries, TooCoarse
from kovacic.monodromy.stabilisers import general_vector, is_near
from riccati import limits
from riccati.algebra.polynomial_matrices import solve_columns


def _powers(g: acb_mat, bound: int) -> list[acb_mat]:
    """All the distinct ones, from 1 on. Each is the product of two halves, so that the balls grow least."""
    found = [g**0, g]
    while not is_near(found[-1], acb(1), bound):
        limits.check(k := len(found), limits.FIELD_DEGREE, "the order of an element")
        if not (power := found[k // 2] * found[k - k // 2]).trace().rad() < 1:
            raise TooCoarse
        found.append(power)
    return found[:-1]


def _eigenvalues(g: acb_mat, bound: int) -> RootSum:
    """Their multiplicities are the Fourier transform of the traces of the powers."""
    m = len(traces := [power.trace() for power in _powers(g, bound)])
    counts = [(c / m).real.unique_fmpz() for c in acb.dft(traces)]
    if None in counts:
        raise TooCoarse
    return {fmpq(k, m): fmpq(c) for k, c in enumerate(counts) if c}


class _Eigenline:
    """That of the simple eigenvalue exp(2πi·turns) of an element."""

    def __init__(self, g: acb_mat, turns: fmpq, bound: int) -> None:
        self._powers, self._turns, self._bound = _powers(g, bound), turns, bound
        terms = (power * acb(-2 * k * turns).exp_pi_i() for k, power in enumerate(self._powers))
        self.vector = sum(terms, g * 0) * general_vector(g.nrows(), 0)

    def pairing(self, word: acb_mat) -> RootSum:
        """tr(E·word), times the element's order."""
        found = Counter[fmpq]()
        for k, power in enumerate(self._powers):
            found.update({e - self._turns * k: int(c) for e, c in _eigenvalues(power * word, self._bound).items()})
        return {e: fmpq(c) for e, c in found.items()}


def _spanning(vector: acb_mat, generators: Sequence[acb_mat]) -> list[acb_mat]:
    """Short words that take a vector to a basis."""
    n, words = vector.nrows(), [generators[0] ** 0]
    for word in (g * known for known in words for g in generators):
        rows = acb_mat([(w * vector).entries() for w in (*words, word)])
        if len(words) < n and not (rows * rows.conjugate().transpose()).det().contains(0):
            words.append(word)
    if len(words) < n:
        raise TooCoarse
    return words


def exact_matrices(
    generators: Sequence[acb_mat], words: Iterable[acb_mat], bound: int
) -> tuple[list[Entries], acb_mat] | None:
    """A conjugate of the generators, and a vector with a short orbit; None if no word has a simple eigenvalue."""
    spectra = ((word, _eigenvalues(word, bound)) for word in words)
    lines = (_Eigenline(word, e, bound) for word, spectrum in spectra for e, c in spectrum.items() if c == 1)
    if (line := next(lines, None)) is None:
        return None
    basis, n = _spanning(line.vector, generators), generators[0].nrows()
    sums = [[line.pairing(u.inv() * g * w) for g in (basis[0], *generators) for w in basis] for u in basis]
    field, rows = CyclotomicField.least(sums)
    columns, determinant = solve_columns(rows)
    scale = determinant.inverse_mod(field.modulus)
    blocks = (zip(*columns[k : k + n]) for k in range(0, len(columns), n))
    return [tuple(tuple(field.formula(f * scale) for f in row) for row in block) for block in blocks], line.vector
