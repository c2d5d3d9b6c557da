"""The constant multiple of a polynomial that is shortest in print.

The canonical multiple has a leading coefficient free of algebraic numbers. To reach it, all the other coefficients are
divided by one, which can make each of them long.
"""

from __future__ import annotations

from functools import lru_cache

from flint import fmpq

from riccati.algebra.field import Element, Field, Scalar, as_fraction, lowered, rational_content
from riccati.algebra.poly import Poly

PIVOTS = 3  # so many of the lowest coefficients are each made rational in turn
PREFERENCE = 1.2  # the canonical multiple stays unless it is so many times as long


@lru_cache(maxsize=64)
def _atom_lengths(field: Field) -> list[int]:
    return [len(str(atom)) + 1 for atom in field.atoms]


def constants_length(f: Poly) -> int:
    """About the characters in the coefficients, found without writing them."""
    raw = f.lowered().raw
    if not isinstance(raw, Element):
        return len("".join([str(abs(c)) for c in raw.coeffs() if c]))
    atoms, parts = _atom_lengths(raw.field), (part for part in (raw.num, raw.den) if part is not None)
    terms = (term for part in parts for term in part.terms())
    return sum(len(str(abs(c))) + sum([n for n, k in zip(atoms, monomial[1:]) if k]) for monomial, c in terms)


def is_algebraic(f: Poly) -> bool:
    """Whether an algebraic number or function occurs in the coefficients."""
    return isinstance(f.raw, Element) and f.raw.is_algebraic()


@lru_cache(maxsize=512)
def _short_scale(f: Poly) -> Scalar:
    pivots = [c for c in f.coefficients()[:-1] if isinstance(c, Element) and c.is_algebraic()]
    options: list[Scalar] = [fmpq(1)]
    for c in pivots[:PIVOTS]:
        inverse = 1 / c
        quotient = (f * inverse).raw
        assert isinstance(quotient, Element)
        top, below = as_fraction(quotient)
        options.append(lowered(inverse * below / rational_content(top)))
    return min(options, key=lambda scale: constants_length(f * scale) * (1 if scale == 1 else PREFERENCE))


def short_scale(f: Poly) -> Scalar:
    """The constant that makes a primitive polynomial shortest. It is 1 unless the polynomial is algebraic."""
    return _short_scale(f) if is_algebraic(f) else fmpq(1)


def short_multiple(f: Poly) -> Poly:
    """The shortest multiple of any nonzero polynomial."""
    f = f.primitive()
    return f * short_scale(f) if is_algebraic(f) else f
