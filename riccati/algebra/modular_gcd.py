"""Greatest common divisors over a number field, from images modulo primes. The results are candidates, to be proved.

Modulo a prime the tower is a product of finite fields. Euclid's algorithm runs in it as if it were one: where that
goes wrong, at a zero divisor, the candidate is wrong and time is lost.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product

from flint import fmpq_mpoly, nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from riccati.algebra.display import content
from riccati.algebra.field import Element, Field
from riccati.algebra.modular import large_primes
from riccati.algebra.reconstruction import growing

MOST_PRIMES = 2_000  # then Euclid's algorithm takes over, and only time is lost


class _ModularTower:
    """The polynomials over a tower without parameters, modulo a prime."""

    def __init__(self, field: Field, prime: int) -> None:
        self.prime, self.context = prime, nmod_mpoly_ctx.get(field.context.names(), modulus=prime, ordering="lex")
        self.x, self.relations = self.context.gen(0), [self.image(f) for f in field.relations]
        self.basis = _basis(field)

    def image(self, f: fmpq_mpoly) -> nmod_mpoly:
        """That of a primitive multiple."""
        return self.context.from_dict({monomial: int(c.p % self.prime) for monomial, c in (f / content(f)).terms()})

    def reduced(self, f: nmod_mpoly) -> nmod_mpoly:
        for relation in self.relations:
            f = f % relation
        return f

    def gcd(self, a: nmod_mpoly, b: nmod_mpoly) -> nmod_mpoly:
        """The last pseudo-remainder that is not 0."""
        while not b.is_zero():
            n = int(b.degrees()[0])
            lead = b // self.x**n
            while (k := int(a.degrees()[0])) >= n:
                a = self.reduced(a * lead - a // self.x**k * b * self.x ** (k - n))
            a, b = b, a
        return a

    def coordinates(self, f: nmod_mpoly, degree: int) -> list[int]:
        terms = f.to_dict()
        return [terms.get((k, *monomial), 0) for k in range(degree + 1) for monomial in self.basis]

    def monic(self, f: nmod_mpoly) -> nmod_poly:
        """The coordinates of the monic multiple, as one polynomial. The inverse solves a linear system."""
        n, degree = len(self.basis), int(f.degrees()[0])
        lead, monomials = f // self.x**degree, [self.context.from_dict({(0, *m): 1}) for m in self.basis]
        matrix = nmod_mat([self.coordinates(self.reduced(lead * m), 0) for m in monomials], self.prime).transpose()
        weights = matrix.solve(nmod_mat(n, 1, [1] + [0] * (n - 1), self.prime)).entries()
        inverse = self.context.from_dict({(0, *m): int(c) for m, c in zip(self.basis, weights)})
        return nmod_poly(self.coordinates(self.reduced(f * inverse), degree), self.prime)


def _basis(field: Field) -> list[tuple[int, ...]]:
    """The exponents of the monomials in the generators."""
    return list(product(*(range(level.degree) for level in field.tower()[:-1])))


def _images(a: Element, b: Element) -> Iterator[tuple[int, list[nmod_poly]]]:
    for prime in islice(large_primes(), MOST_PRIMES):
        ring = _ModularTower(a.field, prime)
        with suppress(ZeroDivisionError):
            image = ring.monic(ring.gcd(ring.image(a.num), ring.image(b.num)))
            yield image.degree(), [image]


def gcd_candidates(a: Element, b: Element) -> Iterator[Element]:
    """Ever likelier gcds of two nonzero polynomials over one number field."""
    field, basis = a.field, _basis(a.field)
    for flat in filter(None, (lift.candidate() for _, lift in growing(_images(a, b)))):
        terms = {(k // len(basis), *basis[k % len(basis)]): c for k, c in enumerate(flat.coeffs()) if c}
        yield Element(field, field.context.from_dict(terms))
