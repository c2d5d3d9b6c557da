"""Polynomials over a number field from their images, with one embedding at each prime. They are candidates only."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import lru_cache

from flint import fmpq, fmpz, fmpz_mat, nmod_poly

from riccati.algebra.field import QQ, Field, Scalar, lowered
from riccati.algebra.modular import Specialisation
from riccati.algebra.poly import Poly, polynomial
from riccati.algebra.reconstruction import MARGIN, Lift


@lru_cache(maxsize=16)
def field_basis(field: Field) -> list[Scalar]:
    """The monomials in the generators; 1 is the first."""
    if field.base is None:
        return [fmpq(1)]
    return [field.generator**k * c for k in range(field.degree) for c in field_basis(field.base)]


class NumberFieldLift:
    """The Chinese remainder of the images of one monic polynomial, and of those of the field's basis. Immutable."""

    def __init__(self, image: Specialisation, f: nmod_poly, field: Field | None = None) -> None:
        self._field = field or image.field
        self._lift = Lift(image.prime, self._with_basis(image, f))

    def _with_basis(self, image: Specialisation, f: nmod_poly) -> list[nmod_poly]:
        return [f, *(nmod_poly([image.scalar(c), 1], image.prime) for c in field_basis(self._field)[1:])]

    def joined(self, image: Specialisation, f: nmod_poly) -> NumberFieldLift:
        """The lift with one more prime."""
        longer = copy(self)
        longer._lift = copy(self._lift)
        longer._lift.add(image.prime, self._with_basis(image, f))
        return longer

    def _element(self, residue: fmpz) -> tuple[Scalar, fmpz] | None:
        """(a, d) for a short a in the span of the basis with a ≡ d·residue, by lattice reduction."""
        modulus, images = self._lift.modulus, [f[0] for f in self._lift.residues[1:]]
        n = len(images)
        rows: list[list[int | fmpz]] = [[1, residue, *[0] * n], [0, modulus, *[0] * n]]
        rows += [[0, -image, *(int(i == j) for j in range(n))] for i, image in enumerate(images)]
        below, *weights = shortest = fmpz_mat(rows).lll().tolist()[0]
        if not below or max(map(abs, shortest)).bit_length() * (n + 2) > modulus.bit_length() - 2 * MARGIN:
            return None
        return sum((c * w for c, w in zip(field_basis(self._field), weights)), fmpq(0)), below

    def candidate(self) -> Poly | None:
        """A constant multiple of the polynomial, or None while the modulus is too small."""
        if self._field is QQ:
            return next(map(Poly, self._lift.candidates()), None)
        coefficients, common = list[Scalar](), fmpz(1)
        for residue in reversed(self._lift.residues[0].coeffs()):
            # The denominators that are known keep the next numerator from growing with them.
            found = self._element(residue * common % self._lift.modulus) if residue else (fmpq(0), fmpz(1))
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

    They are sought over each field of the tower from the `least` up, by default over the whole alone. An image of other
    degrees than the one before shows an unlucky prime, and the lift starts anew.
    """
    lifts, due, count, shape = list[NumberFieldLift](), 1, 0, list[int]()
    for image, parts in images:
        degrees = [f.degree() for f in parts]
        whole = stacked(parts, width := max(degrees) + 1)
        if degrees != shape:
            fields = [field for field in reversed(image.field.tower()) if field.contains(least or image.field)]
            lifts, due, count, shape = [NumberFieldLift(image, whole, field) for field in fields], 1, 1, degrees
        else:
            lifts, count = [lift.joined(image, whole) for lift in lifts], count + 1
        if count == due:
            due += due // 8 + 1
            for found in filter(None, (lift.candidate() for lift in lifts)):
                pieces = unstacked(found, width)
                yield pieces + [found * 0] * (len(parts) - len(pieces))
