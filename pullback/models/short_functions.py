"""Divisors on s² = cubic(t) in Mumford's form, and short polynomials in (t, s) with given zeros."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache, reduce
from itertools import combinations_with_replacement, starmap
from math import inf
from typing import NamedTuple

from flint import fmpq

from pullback.models.elliptic import Coordinates, add_points, monomials
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import factor, root_of_linear, roots, square_root
from riccati.algebra.field import QQ, Field, Scalar, lowered
from riccati.algebra.linear import kernel, padded
from riccati.algebra.poly import ONE, ZERO, Poly, X, constant, polynomial

POOL = 18  # the number of rational points that short functions may pass through, beyond those needed
SMALL_HEIGHT = 150  # in characters


_written = lru_cache(maxsize=2048, typed=True)(repr)


class Prime(NamedTuple):
    """The points with f(t) = 0 and s = v(t), for an irreducible f; with v None, both points above each root."""

    f: Poly
    v: Poly | None

    @property
    def degree(self) -> int:
        return self.f.degree() * (2 if self.v is None else 1)

    def size(self) -> tuple[int, int, str]:
        """A deterministic order: by degree, then by written length."""
        f, v = _written(self.f), _written(self.v)
        return self.degree, len(f) + len(v.lstrip("-")), f"{f}, v={v})"

    def opposite(self) -> Prime:
        return self if self.v is None else Prime(self.f, -self.v)


def prime_of(point: tuple[Scalar, Scalar]) -> Prime:
    return Prime((X - point[0]).primitive(), constant(point[1]))


class _Points:
    """The rational points that have been met, by number, with their sums. Number 0 is the point at infinity."""

    def __init__(self, cubic: Poly) -> None:
        self._cubic, self._numbers = cubic, dict[object, int]()
        self.coordinates: list[Coordinates] = [None]
        self.heights = [(0, "")]
        self.sum, self.opposite = cache(self._sum), cache(self._opposite)

    def number(self, point: Coordinates) -> int:
        if point is None:
            return 0
        t, s = point  # FLINT's integers hash far more quickly than its fractions
        key = (t.p, t.q, s.p, s.q) if type(t) is fmpq and type(s) is fmpq else point
        if (k := self._numbers.setdefault(key, len(self.coordinates))) == len(self.coordinates):
            self.coordinates.append(point)
            self.heights.append(height(point))
        return k

    def finite(self, k: int) -> tuple[Scalar, Scalar]:
        point = self.coordinates[k]
        assert point is not None
        return point

    def _sum(self, i: int, j: int) -> int:
        return (
            self.sum(j, i) if j < i else self.number(add_points(self._cubic, self.coordinates[i], self.coordinates[j]))
        )

    def _opposite(self, i: int) -> int:
        return self.number((point := self.coordinates[i]) and (point[0], lowered(-point[1])))

    def by_height(self, points: Iterable[int]) -> list[int]:
        return sorted(points, key=self.heights.__getitem__)


class ShortFunctions:
    """The polynomials on one curve whose zeros are a few of the primes met and of the small rational points."""

    def __init__(self, cubic: Poly, constants: Field) -> None:
        self.cubic, self.constants = cubic, constants
        self._ordinates: dict[Poly, Poly] = {}
        self._rows: dict[tuple[Prime, int, int], list[tuple[Scalar, ...]]] = {}
        self._functions: dict[frozenset[tuple[Prime, int]], Bivariate] = {}
        self._points, self._pooled = _Points(cubic), POOL if constants is QQ else 6
        self.primes, self._numbers = list[Prime](), dict[Prime, int]()
        self._prime_at = cache(lambda k: self.number(prime_of(self._points.finite(k))))
        self._completing = cache(lambda k: self._points.number(self.negated_sum(self.primes[k])))

    def number(self, prime: Prime) -> int:
        """Its place in `primes`."""
        if (k := self._numbers.setdefault(prime, len(self.primes))) == len(self.primes):
            self.primes.append(prime)
        return k

    @cached_property
    def _two_torsion(self) -> list[int]:
        return [self._points.number((t, lowered(0))) for t in roots(self.cubic, self.constants)]

    def _factors(self, f: Poly) -> Iterator[tuple[Poly, int]]:
        for known in list(self._ordinates):
            f, k = f.without(known)
            if k:
                yield known, k
        yield from factor(f, self.constants)

    def zeros(self, g: Bivariate, largest: float = inf) -> Counter[Prime]:
        """The zeros of a + b s with coprime a and b ≠ 0: each lies above a factor of the norm, at s = -a/b.

        Nothing is returned if a factor's degree is above `largest`.
        """
        a, b = g.rows
        found = Counter[Prime]()
        factors = list(self._factors(a * a - b * b * self.cubic))
        for f, k in factors if all(f.degree() <= largest for f, _ in factors) else ():
            known = self._ordinates.get(f)
            if known is None:
                known = self._ordinates[f] = -a % f * b.inverse_mod(f) % f
            found[Prime(f, -known if (a + b * known) % f else known)] += k
        return found

    def fibre(self, g: Poly) -> Counter[Prime]:
        """The zeros of a polynomial in t. Call it after `zeros`, which learns how the fibres split."""
        found = Counter[Prime]()
        for f, k in self._factors(g):
            v = self._ordinates.get(f, None if self.cubic % f else ZERO)
            if v is None and f.degree() == 1 and (s := square_root(self.cubic(root_of_linear(f)), self.constants)):
                v = constant(s)
            found[Prime(f, v)] += k
            if v is not None:
                found[Prime(f, -v)] += k
        return found

    def _conditions(self, prime: Prime, order: int, pole: int) -> list[tuple[Scalar, ...]]:
        """The conditions on the monomials with poles up to `pole` for a zero of the given order."""
        if (prime, order, pole) not in self._rows:
            f, v = prime
            shape = monomials(pole)
            if v:
                modulus, inverse = f**order, (v * 2).inverse_mod(f) if order > 1 else ZERO
                for _ in range(order - 1):
                    v = (v - (v * v - self.cubic) * inverse) % modulus
                columns = [padded((v if j else ONE).shifted(i) % modulus, modulus.degree()) for i, j in shape]
            else:
                moduli = [f**order] * 2 if v is None else [f ** ((order + 1) // 2), f ** (order // 2)]
                columns = [
                    [
                        c
                        for k, m in enumerate(moduli)
                        for c in padded(ONE.shifted(i) % m if j == k else ZERO, m.degree())
                    ]
                    for i, j in shape
                ]
            self._rows[prime, order, pole] = list(zip(*columns))
        return self._rows[prime, order, pole]

    def through(self, zeros: Counter[Prime], spare: int = 0) -> Bivariate:
        """The polynomial with the least pole that has these zeros; with `spare` 0 they must add up to zero."""
        key = frozenset(zeros.items())
        if key not in self._functions:
            pole = sum(prime.degree * k for prime, k in zeros.items()) + spare
            shape = monomials(pole)
            weights = kernel([row for p, k in zeros.items() for row in self._conditions(p, k, pole)], len(shape))[0]
            rows = ([c for c, (_, j) in zip(weights, shape) if j == k] for k in (0, 1))
            self._functions[key] = Bivariate(map(polynomial, rows)).primitive()
        return self._functions[key]

    def negated_sum(self, prime: Prime) -> Coordinates:
        """The point that completes the prime to the zeros of a polynomial."""
        if prime.v is None:
            return None
        if prime.degree == 1:
            return root_of_linear(prime.f), lowered(-prime.v[0])
        a, b = self.through(Counter([prime]), 1).padded(2)
        rest = (a * a - b * b * self.cubic) // prime.f
        if rest.degree() == 0 or not b:
            return None
        t = root_of_linear(rest)
        return t, lowered(-a(t) / b(t))

    def _smallest(self, points: Iterable[int]) -> list[int]:
        """The points by rising height. Over an extension long ones are left out: their sums are dear, and longer."""
        found, heights = self._points.by_height(points), self._points.heights
        return found if self.constants.base is None else [k for k in found if heights[k][0] <= SMALL_HEIGHT]

    def _pool(self, needed: Iterable[int]) -> list[int]:
        """The given rational points, and the smallest that the group law makes of them."""
        kept = [k for i in needed if i for k in (i, self._points.opposite(i))] + self._two_torsion
        points = list(dict.fromkeys(kept))
        for _ in range(3 if self.constants is QQ else 1):
            sums = starmap(self._points.sum, combinations_with_replacement(self._smallest(points)[:POOL], 2))
            points = list(dict.fromkeys([*kept, *self._points.by_height({*sums, *points} - {0})[: self._pooled]]))
        return points

    def candidates(self, primes: Sequence[int]) -> Iterator[tuple[int, ...]]:
        """Small effective divisors that add up to zero: at most one large prime, and a few points of the pool.

        Each is given by the numbers of its primes. Some come more than once.
        """
        large = [k for k in primes if self.primes[k].degree > 1]
        points = self._pool(map(self._completing, [*large, *(k for k in primes if k not in large)]))
        small, allowed, add = self._smallest(points)[: self._pooled], {0, *points}, self._points.sum

        def completed(start: Sequence[int], subsets: Iterable[Sequence[int]]) -> Iterator[tuple[int, ...]]:
            total = self._points.opposite(self._completing(start[0])) if start else 0
            for chosen in subsets:
                if (last := self._points.opposite(reduce(add, chosen, total))) in allowed:
                    yield tuple(sorted([*start, *map(self._prime_at, (*chosen, last) if last else chosen)]))

        for k in large:
            prime = self.primes[k]
            yield from completed([k], [(), *([(point,) for point in small] if prime.degree <= 6 else [])])
            if prime.v and (other := self.number(prime.opposite())) in large:
                yield min(k, other), max(k, other)
            if prime.v == ZERO:
                yield k, k
        few = small[:8]
        subsets = [(p,) * k for p in points for k in range(1, 6 if p in few else 3)]
        subsets += [*combinations_with_replacement(points[:24], 2), *combinations_with_replacement(few, 3)]
        yield from completed([], subsets)


def height(point: tuple[Scalar, Scalar]) -> tuple[int, str]:
    """A deterministic measure of size that a point shares with its opposite."""
    t, s = map(repr, point)
    return len(t) + len(s.lstrip("-")), f"{t}, {s})"
