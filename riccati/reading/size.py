"""Products and powers of input, refused before they are computed if they would pass the limits."""

from math import comb, prod

from flint import fmpq

from riccati import limits
from riccati.algebra.field import Element
from riccati.algebra.poly import Poly


def _measure(f: Poly) -> tuple[list[int], int, int]:
    """The degrees in each variable, the number of terms, and the bits of the largest coefficient."""
    raw = f.raw
    if not isinstance(raw, Element):
        return (
            [max(f.degree(), 0)],
            f.degree() + 1 - (f.valuation() if f else 0),
            max(raw.numer().height_bits(), raw.denom().bit_length()),
        )
    parts = [raw.num] if raw.den is None else [raw.num, raw.den]
    degrees = [int(max(0, *column)) for column in zip(*(part.degrees() for part in parts))]
    return degrees, max(map(len, parts)), max((c.height_bits() for part in parts for c in part.coeffs()), default=0)


def _check(degrees: list[int], terms: int, bits: int) -> None:
    limits.check(max(degrees), limits.INPUT_DEGREE, "the degree of a term")
    limits.check(bits, limits.NUMBER_BITS, "the size of a number in bits")
    size = min(terms, prod(d + 1 for d in degrees)) * (bits + 192 + 64 * len(degrees))
    limits.check(size, limits.INPUT_BITS, "a term's size in bits")


def checked_number(c: fmpq) -> fmpq:
    if c.height_bits() > limits.NUMBER_BITS:
        _check([0], 1, c.height_bits())
    return c


def checked_power(f: Poly, k: int) -> Poly:
    if k > 3 or not 1 <= f.degree() <= 20 or isinstance(f.raw, Element):
        degrees, terms, bits = _measure(f)
        limits.check(k, limits.NUMBER_BITS, "an exponent")
        _check([d * k for d in degrees], 1, 0)
        _check([d * k for d in degrees], comb(k + terms - 1, k) if terms else 0, k * (bits - 1 + terms.bit_length()))
    return f**k


def bounded_power(f: Poly, k: int) -> Poly:
    """A power in one of the library's own formulas, which may be far larger than any input."""
    degrees, terms, bits = _measure(f)
    limits.check(k * max(degrees), limits.SEARCH_DEGREE, "the degree of an expanded formula")
    if k > 1 and terms:
        dense = prod(d * k + 1 for d in degrees)
        size = (dense if terms > 1_000 else min(dense, comb(k + terms - 1, k))) * k * (bits + terms.bit_length() - 2)
        limits.check(size, 4 * limits.INPUT_BITS, "the size of an expanded formula in bits")
    return f**k


def checked_product(f: Poly, g: Poly) -> Poly:
    if f.degree() + g.degree() > 20 or isinstance(f.raw, Element) or isinstance(g.raw, Element):
        (first, m, a), (second, n, b) = _measure(f), _measure(g)
        if len(first) != len(second):
            first, second = [first[0], *[1 << 10] * 2], [second[0], 0, 0]
        _check([d + e for d, e in zip(first, second)], m * n, a + b)
    return f * g
