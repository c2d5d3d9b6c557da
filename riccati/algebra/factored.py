"""Polynomials in factors, for reading."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import itemgetter

from flint import fmpq

from riccati.algebra.factorisation import factor, squarefree
from riccati.algebra.field import Field, Scalar, lone_formula, scalar_formula
from riccati.algebra.poly import Poly, polynomial_formula
from riccati.algebra.short_multiples import short_scale
from riccati.formula.text import printed_length
from riccati.formula.tidy import with_sign_inside
from riccati.formula.tree import Formula, multiply, power

# Polynomials are factored for display only up to these degrees: over Q, and (times the field's degree) otherwise.
FACTORED_DEGREE = 100  # beyond it only the singular factors and powers of x stand apart in print
FACTORED_NORM_DEGREE = 32  # the same over an extension, for the degree of the norm
SHORT_DEGREE = 24  # the same, for what is left when the singular factors are out
_ONE = fmpq(1)


def cheap_factors(f: Poly) -> list[tuple[Poly, int]]:
    """The factors of a primitive polynomial, as far as they are cheap to find."""
    return [(f, 1)] if f.degree() == 1 else list(_cheap_factors(f, f.field))


@lru_cache(maxsize=128)
def _cheap_factors(f: Poly, own: Field) -> list[tuple[Poly, int]]:
    if own.base is None:
        return factor(f, own) if f.degree() <= FACTORED_DEGREE else squarefree(f)
    small = f.degree() * own.total_degree <= (8 if own.parameters else FACTORED_NORM_DEGREE)
    return factor(f, own) if small else [(f, 1)]


def with_known_factors(f: Poly, known: Sequence[Poly], most: int | None = None) -> list[tuple[Poly, int]]:
    """The multiplicity of each known primitive factor, 0 included, and then the cheap factors of the rest.

    A rest of degree above `most` stays whole.
    """
    f, multiplicities = f.without_each(known)
    found = list(zip(known, multiplicities))
    if f.degree() <= 0:
        return found
    return found + (cheap_factors(f.primitive()) if most is None or f.degree() <= most else [(f.primitive(), 1)])


@lru_cache(maxsize=512)
def _base_length(f: Poly) -> int:
    length = printed_length(polynomial_formula(f * short_scale(f), "x"))
    return length + 2 * (length > 1)


def written_length(powers: Iterable[tuple[Poly, Scalar]]) -> int:
    """The characters that a product of powers takes, without spaces and with ^ for a power."""
    total = 0
    for f, exponent in powers:
        if (digits := str(exponent).lstrip("-")) != "0":
            total += _base_length(f) + 1 + (0 if digits == "1" else len(digits) + (1 if digits.isdigit() else 3))
    return total


def unit_of(f: Poly, factors: Sequence[tuple[Poly, int]]) -> Scalar:
    """The constant by which a polynomial differs from the product of its factors."""
    unit = f.leading()
    for g, k in factors:
        unit = unit / g.leading() ** k
    return unit


class Products:
    """Writes products of powers of polynomials. A polynomial that several of them share is written once."""

    def __init__(self, variable: str) -> None:
        self._variable = variable
        self._bases: dict[int, tuple[int, Formula, Poly]] = {}  # by identity: the rank in a product, and the formula

    def formula(self, constant: Scalar, factors: Sequence[tuple[Poly, Scalar]]) -> Formula:
        ranked, plain = [], type(constant) is fmpq and len(factors) > 1
        for f, e in factors:
            if (known := self._bases.get(id(f))) is None:
                known = self._bases[id(f)] = 2 * f.degree() + bool(f[0]), polynomial_formula(f, self._variable), f
            rank, base, _ = known
            if type(e) is fmpq and e and base.kind in ("sum", "symbol"):  # nothing can simplify
                ranked.append((rank, base if e == _ONE else Formula("power", None, (base, Formula("number", e)))))
            else:
                ranked.append((rank, power(base, lone_formula(e))))
                plain = False
        ranked.sort(key=itemgetter(0))
        if plain and constant and constant != _ONE:
            return Formula("product", None, (scalar_formula(constant), *map(itemgetter(1), ranked)))
        written = multiply(scalar_formula(constant), *map(itemgetter(1), ranked))
        return with_sign_inside(written) if len(ranked) == 1 else written


def product_formula(constant: Scalar, factors: Sequence[tuple[Poly, Scalar]], variable: str) -> Formula:
    return Products(variable).formula(constant, factors)


def factored_formula(f: Poly, known: Sequence[Poly], variable: str) -> Formula:
    """A polynomial with its known factors taken out, and the rest factored if it is short."""
    if f.degree() <= 0:
        return scalar_formula(f[0])
    factors = with_known_factors(f, known, SHORT_DEGREE)
    return product_formula(unit_of(f, factors), [(g, fmpq(k)) for g, k in factors if k], variable)
