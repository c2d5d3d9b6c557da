"""Polynomials over a number field from their images, with one embedding at each prime. They are candidates only."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import starmap

from flint import fmpq, fmpz, fmpz_mat, nmod_poly

from riccati.algebra.field import QQ, Field, Scalar, lowered
from riccati.algebra.modular import Specialisation
from riccati.algebra.poly import Poly, polynomial
from riccati.algebra.reconstruction import MARGIN, Lift, growing


@lru_cache(maxsize=16)
def field_basis(field: Field) -> list[Scalar]:
    """The monomials in the generators; 1 is the first."""
    if field.base is None:
        return [fmpq(1)]
    return [field.generator**k * c for k in range(field.degree) for c in field_basis(field.base)]


def _element(residue: fmpz, lift: Lift, field: Field) -> tuple[Scalar, fmpz] | None:
    """(a, d) for a short a in the field with a ≡ d·residue, by lattice reduction."""
    modulus, n = lift.modulus, field.total_degree - 1
    rows: list[list[int | fmpz]] = [[1, residue, *[0] * n], [0, modulus, *[0] * n]]
    rows += [[0, -image[0], *(int(i == j) for j in range(n))] for i, image in enumerate(lift.residues[1 : n + 1])]
    below, *weights = shortest = fmpz_mat(rows).lll().tolist()[0]
    if not below or max(map(abs, shortest)).bit_length() * (n + 2) > modulus.bit_length() - 2 * MARGIN:
        return None
    return sum((c * w for c, w in zip(field_basis(field), weights)), fmpq(0)), below


def with_basis(image: Specialisation, f: nmod_poly) -> list[nmod_poly]:
    """What is lifted for one monic polynomial: it, and the images of the tower's basis."""
    return [f, *(nmod_poly([image.scalar(c)], image.prime) for c in field_basis(image.field)[1:])]


def candidate(lift: Lift, field: Field) -> Poly | None:
    """A constant multiple of that polynomial, over a field of the tower; None while the modulus is too small."""
    if field is QQ:
        return None if (whole := lift.candidate()) is None else Poly(whole)
    coefficients, common = list[Scalar](), fmpz(1)
    for residue in reversed(lift.residues[0].coeffs()):
        # The denominators that are known keep the next numerator from growing with them.
        found = _element(residue * common % lift.modulus, lift, field) if residue else (fmpq(0), fmpz(1))
        if found is None:
            return None
        common *= found[1]
        coefficients.append(lowered(found[0] / common))
    return polynomial(coefficients[::-1])


def stacked(parts: Sequence[nmod_poly], width: int) -> nmod_poly:
    """Polynomials of degree below the width as one, scaled to be monic."""
    whole = sum((f.left_shift(k * width) for k, f in enumerate(parts)), parts[0] * 0)
    return whole / whole.leading_coefficient()


def unstacked(whole: Poly, width: int) -> list[Poly]:
    return [whole.shifted(-k).truncated(width) for k in range(0, whole.degree() + 1, width)]


def lifted_together(
    images: Iterable[tuple[Specialisation, Sequence[nmod_poly]]], least: Field | None = None
) -> Iterator[list[Poly]]:
    """Ever likelier candidates for some polynomials that are known up to one common factor at each prime.

    They are sought over each field of the tower from the `least` up, by default over the whole alone.
    """

    def shaped(image: Specialisation, parts: Sequence[nmod_poly]) -> tuple[tuple[Field, list[int]], list[nmod_poly]]:
        degrees = [f.degree() for f in parts]
        return (image.field, degrees), with_basis(image, stacked(parts, max(degrees) + 1))

    for (whole, degrees), lift in growing(starmap(shaped, images)):
        fields = (field for field in reversed(whole.tower()) if field.contains(least or whole))
        for found in filter(None, (candidate(lift, field) for field in fields)):
            pieces = unstacked(found, max(degrees) + 1)
            yield pieces + [found * 0] * (len(degrees) - len(pieces))
