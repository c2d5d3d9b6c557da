"""Homomorphisms from the constants onto prime fields, to refute quickly and to find candidates."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from flint import fmpq, fmpq_mpoly, fmpz, nmod, nmod_poly

from riccati.algebra.field import Element, Field, Scalar
from riccati.algebra.poly import Poly, constant

WORD = 1 << 62


class UnluckyPrime(ArithmeticError):
    """Something that must be invertible is 0 at this specialisation: take the next."""


class Specialisation:
    """A prime, pseudo-random values of the parameters, and a simple root of each generator's polynomial."""

    def __init__(self, field: Field, prime: int) -> None:
        self.field = field
        self.prime = prime
        self._values = {f"p{i}": fmpq(self.sample(i + 1)) for i in range(len(field.parameters))}
        for level, relation in enumerate(reversed(field.relations), 1):
            image = self._univariate(relation, 1 + field.height - level)
            simple = [int(root) for root, multiplicity in image.roots() if multiplicity == 1]
            if not simple:
                raise UnluckyPrime
            self._values[f"g{level}"] = fmpq(min(simple))

    def sample(self, seed: int) -> int:
        """A reproducible pseudo-random residue."""
        return pow(self.prime % 1_000_003 + 7919 * seed + 2, 65_537, (1 << 61) - 1) % self.prime

    def _univariate(self, polynomial: fmpq_mpoly, index: int) -> nmod_poly:
        special = polynomial.subs(self._values)
        coefficients = [0] * (int(special.degrees()[index]) + 1)
        for monomial, c in special.terms():
            coefficients[monomial[index]] = int(c.p % self.prime) * self._inverse(c.q)
        return nmod_poly(coefficients, self.prime)

    def _inverse(self, n: fmpz) -> int:
        residue = int(n % self.prime)
        if not residue:
            raise UnluckyPrime
        return pow(residue, -1, self.prime)

    def __call__(self, f: Poly) -> nmod_poly:
        """The image of a polynomial; raises `UnluckyPrime` if a denominator vanishes."""
        if not isinstance(f.raw, Element):
            image, denominator = nmod_poly(f.raw.numer(), self.prime), f.raw.denom()
            return image if denominator == 1 else image * self._inverse(denominator)
        raw = self.field(f.raw)
        image = self._univariate(raw.num, 0)
        return image if raw.den is None else image * self._inverse(int(self._univariate(raw.den, 0)[0]))

    def faithful(self, f: Poly) -> nmod_poly:
        """The image of a polynomial, which must keep its degree."""
        image = self(f)
        if image.degree() != f.degree():
            raise UnluckyPrime
        return image

    def scalar(self, c: Scalar) -> nmod:
        return self(constant(c))[0]


_primes: list[int] = []


def _word_primes() -> Iterator[int]:
    for k in count():
        if k == len(_primes):
            _primes.append(next(primes_from(_primes[-1] + 1 if _primes else WORD)))
        yield _primes[k]


def primes_from(start: int) -> Iterator[int]:
    return (n for n in count(start | 1, 2) if fmpz(n).is_prime())


def specialisations(field: Field, primes: Iterator[int] | None = None) -> Iterator[Specialisation]:
    """Endless specialisations of the field, at word-size primes unless others are given."""
    for prime in primes or _word_primes():
        try:
            yield Specialisation(field, prime)
        except UnluckyPrime:
            continue


_first: dict[Field, Specialisation] = {}


def certainly_coprime(a: Poly, b: Poly, field: Field) -> bool:
    """True only if the polynomials are coprime, as shown by their images at one prime."""
    if field not in _first:
        if len(_first) > 64:
            _first.clear()
        _first[field] = next(specialisations(field))
    try:
        return bool(_first[field].faithful(a).gcd(_first[field].faithful(b)).degree() == 0)
    except UnluckyPrime:
        return False
