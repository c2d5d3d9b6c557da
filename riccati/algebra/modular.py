"""Homomorphisms from the constants onto prime fields, to refute quickly and to find candidates.

Every specialisation extends to a place of the field of constants, so whatever is solvable over the field has a
solvable image once it is scaled to be primitive. An image may gain solutions, and never loses them. Callers draw
only that conclusion, and raise `UnluckyPrime` where a prime is too small or divides something that they invert.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, reduce
from itertools import count
from math import inf
from typing import NamedTuple, Protocol, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz, nmod, nmod_mat, nmod_poly

from riccati.algebra.field import Element, Field, Scalar


class Primes(NamedTuple):
    """Where the searches start: for primes of the size of a word, and for those that must be small."""

    large: int
    small: int


FIRST_PRIMES, SECOND_PRIMES = Primes(1 << 62, 7), Primes(1 << 61, 37)
Found = TypeVar("Found")
_in_use = ContextVar("primes", default=FIRST_PRIMES)


@contextmanager
def using(primes: Primes) -> Iterator[None]:
    """Makes this thread draw other primes, and with them other samples. No answer depends on the choice."""
    token = _in_use.set(primes)
    try:
        yield
    finally:
        _in_use.reset(token)


def scrambled(*seeds: int) -> int:
    """A reproducible pseudo-random number below 2^127. No polynomial relation ties its values together."""
    state = 0
    for seed in seeds:
        state = pow((state ^ seed) + 0x9E3779B97F4A7C15, 257, (1 << 127) - 1)
    return state


class Polynomial(Protocol):
    """What is needed of a `Poly` here, which itself uses this module for its gcds."""

    raw: fmpq_poly | Element

    def degree(self) -> int: ...


class UnluckyPrime(ZeroDivisionError):
    """Something that must be invertible is 0 at this specialisation: take the next."""


def simple_roots(f: nmod_poly) -> list[int]:
    """The simple roots in the prime field. FLINT would factor the whole polynomial, so the rest is removed first."""
    if f.degree() > 4:
        x = nmod_poly([0, 1], f.modulus())
        linear = f.gcd(x.pow_mod(int(f.modulus()), f) - x)
        f = linear // linear.gcd(f.derivative())
    return [int(root) for root, multiplicity in f.roots() if multiplicity == 1]


def inverse_mod(f: nmod_poly, modulus: nmod_poly) -> nmod_poly:
    """The inverse of the image of a unit."""
    common, found, _ = f.xgcd(modulus)
    if common.degree() != 0:
        raise UnluckyPrime
    return found


def as_rows(series: Sequence[nmod_poly], length: int) -> nmod_mat:
    """The matrix of the first coefficients of some polynomials."""
    entries: list[nmod | int] = []
    for f in series:
        coefficients = f.coeffs()[:length]
        entries += [*coefficients, *[0] * (length - len(coefficients))]
    return nmod_mat(len(series), length, entries, series[0].modulus())


def modular_relations(vectors: Sequence[nmod_poly], length: int) -> list[nmod_poly]:
    """A basis of the linear relations among polynomials modulo x^length, each held as a polynomial.

    Their degrees rise, and each is monic and has no term in the degree of another.
    """
    if not vectors:
        return []
    kernel, size = as_rows(vectors, max(length, 1)).transpose().nullspace()
    found = (nmod_poly([kernel[i, j] for i in range(len(vectors))], vectors[0].modulus()) for j in range(size))
    return [f / f.leading_coefficient() for f in found]


class Specialisation:
    """A prime, pseudo-random values of the parameters, and a simple root of each generator's polynomial.

    Each `draw` has other values, and chooses among the roots.
    """

    def __init__(self, field: Field, prime: int, draw: int = 0) -> None:
        self.field = field
        self.prime = prime
        self._values = {f"p{i}": fmpq(self.sample(i + 1 + (draw << 8))) for i in range(len(field.parameters))}
        for level, relation in enumerate(reversed(field.relations), 1):
            simple = simple_roots(self._univariate(relation, 1 + field.height - level))
            if not simple:
                raise UnluckyPrime
            self._values[f"g{level}"] = fmpq(sorted(simple)[scrambled(draw, level) % len(simple) if draw else 0])

    def sample(self, seed: int) -> int:
        """A reproducible pseudo-random residue."""
        return scrambled(self.prime, seed) % self.prime

    def _univariate(self, polynomial: fmpq_mpoly, index: int) -> nmod_poly:
        special = polynomial.subs(self._values)
        coefficients = [0] * (int(special.degrees()[index]) + 1)
        for monomial, c in special.terms():
            coefficients[monomial[index]] = int(c.p % self.prime) * self._inverse(c.q)
        return nmod_poly(coefficients, self.prime)

    def _inverse(self, n: fmpz | int) -> int:
        residue = int(n % self.prime)
        if not residue:
            raise UnluckyPrime
        return pow(residue, -1, self.prime)

    def __call__(self, f: Polynomial) -> nmod_poly:
        """The image of a polynomial; raises `UnluckyPrime` if a denominator vanishes."""
        return self._image(f.raw)

    def _image(self, f: fmpq_poly | Element) -> nmod_poly:
        if not isinstance(f, Element):
            image, denominator = nmod_poly(f.numer(), self.prime), f.denom()
            return image if denominator == 1 else image * self._inverse(denominator)
        raw = self.field(f)
        image = self._univariate(raw.num, 0)
        return image if raw.den is None else image * self._inverse(int(self._univariate(raw.den, 0)[0]))

    def faithful(self, f: Polynomial) -> nmod_poly:
        """The image of a polynomial, which must keep its degree."""
        image = self(f)
        if image.degree() != f.degree():
            raise UnluckyPrime
        return image

    def scalar(self, c: Scalar) -> nmod:
        return self._image(c if isinstance(c, Element) else fmpq_poly([c]))[0]


@lru_cache(maxsize=4096)
def _next_prime(start: int) -> int:
    return next(n for n in count(start | 1, 2) if fmpz(n).is_prime())


def primes_from(start: int) -> Iterator[int]:
    """The odd primes from a number on."""
    while True:
        yield (prime := _next_prime(max(start, 3)))
        start = prime + 1


def small_primes() -> Iterator[int]:
    """Odd primes for work whose cost grows with the prime itself."""
    return primes_from(_in_use.get().small)


def large_primes() -> Iterator[int]:
    """Primes of the size of a word."""
    return primes_from(_in_use.get().large)


def specialisations(field: Field, primes: Iterator[int] | None = None, above: int = 2) -> Iterator[Specialisation]:
    """Endless specialisations of the field, at word-size primes `above` a bound unless others are given.

    By Chebotarev's theorem, at least one prime in as many as the field's degree serves.
    """
    for prime in primes or primes_from(max(_in_use.get().large, above + 1)):
        if (found := (_kept if field.total_degree > 8 else _at_prime)(field, prime)) is not None:
            yield found


def lucky(
    compute: Callable[[Specialisation], Found], images: Iterable[Specialisation]
) -> Iterator[tuple[Specialisation, Found]]:
    """The results at the images in turn. One where the computation divides by 0 is passed over."""
    for image in images:
        try:
            found = compute(image)
        except ZeroDivisionError:
            continue
        yield image, found


def _at_prime(field: Field, prime: int) -> Specialisation | None:
    try:
        return Specialisation(field, prime)
    except UnluckyPrime:
        return None


_kept = lru_cache(maxsize=8192)(_at_prime)  # for a large field most primes are unlucky, and each costs a search


@lru_cache(maxsize=64)
def _first(field: Field, start: int) -> Specialisation:
    return next(specialisations(field, primes_from(start)))


def certainly_coprime(a: Polynomial, b: Polynomial, field: Field) -> bool:
    """True only if the polynomials are coprime: a common factor would divide their images, as the degrees stay."""
    return certainly_coprime_each([a], b, field)[0]


def certainly_coprime_each(polynomials: Sequence[Polynomial], b: Polynomial, field: Field) -> list[bool]:
    """The same for several polynomials. Mostly all are prime to b, and then one gcd, of their product, shows it."""
    if not polynomials:
        return []
    image = _first(field, _in_use.get().large)
    try:
        modulus, images = image.faithful(b), [image.faithful(f) for f in polynomials]
    except UnluckyPrime:
        return [False] * len(polynomials)
    shared = reduce(lambda f, g: f * g % modulus, images).gcd(modulus)
    return [shared.degree() == 0 or f.gcd(shared).degree() == 0 for f in images]


def multiplicity_bound(f: Polynomial, g: Polynomial, field: Field, most: float = inf) -> int | None:
    """How often the image of a nonconstant g divides that of f, up to `most`; or None if the prime is unlucky.

    g divides f no more often, since an exact division stays so where the divisor keeps its degree.
    """
    image = _first(field, _in_use.get().large)
    try:
        rest, divisor, k = image(f), image.faithful(g), 0
    except UnluckyPrime:
        return None
    while rest and k < most and not (parts := divmod(rest, divisor))[1]:
        rest, k = parts[0], k + 1
    return k if rest else None
