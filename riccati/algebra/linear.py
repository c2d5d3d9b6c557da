"""Linear algebra over the constants: by FLINT over Q, by Gaussian elimination otherwise."""

from collections.abc import Sequence
from itertools import chain
from typing import cast

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from riccati.algebra.field import Element, Number, Scalar, lowered
from riccati.algebra.poly import ONE, ZERO, Poly, polynomial

Rows = Sequence[Sequence[Number]]


def echelon(rows: Rows, width: int) -> list[list[Scalar]]:
    """The nonzero rows of the reduced row echelon form."""
    if not rows or not width:
        return []
    if not (rational := Element not in set(map(type, chain(*rows)))):
        rows = [[lowered(c) for c in row] for row in rows]
        rational = Element not in set(map(type, chain(*rows)))
    if rational:
        reduced, rank = fmpq_mat(cast("list[list[fmpq]]", [list(row) for row in rows])).rref()
        return [[reduced[i, j] for j in range(width)] for i in range(rank)]
    # Rows are held as polynomials, so that one FLINT call serves a whole row.
    pivots: dict[int, Poly] = {}
    for entries in rows:
        row = polynomial(entries)
        while row and (column := row.valuation()) in pivots:
            row = row - pivots[column] * row[column]
        if row:
            pivots[column] = row / row[column]
            if len(pivots) == width:
                break
    # From the last row up, only the columns without a pivot are left to compute.
    rests: dict[int, Poly] = {}
    for column in sorted(pivots, reverse=True):
        own = padded(pivots[column], width)
        free = polynomial([0 if k in pivots else c for k, c in enumerate(own)])
        rests[column] = free - combination([own[k] for k in rests], list(rests.values()))
    return [padded(rests[column] + ONE.shifted(column), width) for column in sorted(pivots)]


def padded(f: Poly, length: int) -> list[Scalar]:
    """The first `length` coefficients, zeros included."""
    coefficients = f.truncated(length).coefficients()
    return coefficients + [fmpq(0)] * (length - len(coefficients))


def kernel(rows: Rows, width: int) -> list[list[Scalar]]:
    """A basis of the solutions of rows · v = 0. Each vector ends in a 1, further right than the one before."""
    pivots = {next(j for j, c in enumerate(row) if c): row for row in echelon(rows, width)}
    return [
        [lowered(-pivots[j][free]) if j in pivots else fmpq(int(j == free)) for j in range(width)]
        for free in range(width)
        if free not in pivots
    ]


def relations(vectors: Sequence[Poly], length: int) -> list[list[Scalar]]:
    """A basis of the linear relations among the polynomials modulo x^length."""
    if length > 4 * len(vectors) and any(isinstance(vector.raw, Element) for vector in vectors):
        # Elimination over a tower is dear, and the first terms mostly have no other relations.
        likely = relations(vectors, 2 * len(vectors))
        if not any(combination(weights, vectors).truncated(length) for weights in likely):
            return likely
    return kernel(list(zip(*(padded(vector, length) for vector in vectors))), len(vectors))


def combination(weights: Sequence[Number], vectors: Sequence[Poly]) -> Poly:
    return sum((vector * weight for weight, vector in zip(weights, vectors) if weight), ZERO)


def integer_kernel(rows: Sequence[Sequence[int]], width: int) -> list[list[int]]:
    """An LLL-reduced basis of the lattice of integer vectors orthogonal to the independent rows."""
    weight = fmpz(2) ** (width + 20 + sum(max(map(abs, row)).bit_length() for row in rows))
    lattice = [[int(i == j) for j in range(width)] + [weight * row[i] for row in rows] for i in range(width)]
    reduced = fmpz_mat(lattice).lll().tolist()
    return [[int(c) for c in vector[:width]] for vector in reduced if not any(vector[width:])]
