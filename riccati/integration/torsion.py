"""Whether g dx/w on the curve w² = D is a rational multiple of a logarithmic differential.

It is one exactly when it has simple poles with rational residues, the divisor of the residues is torsion in the
Jacobian, and no holomorphic part is left. Both outcomes are proved, with no bound on the order:

- no: at an odd, unramified prime of good reduction, where the differential is integral, a logarithmic one is
  fixed by the Cartier operator. (Torsion injects under reduction, so at a prime that divides the order the
  differential is not integral.)
  By the theorem of the Chudnovskys and André, some prime shows every failure.
- yes: the order modulo a large prime is the only candidate, and the function is then found by Padé
  approximation and differentiated. If it is not there, the next prime is taken.

The two searches take turns until one ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count, islice
from math import gcd, lcm
from typing import NamedTuple, TypeVar

from flint import fmpq, nmod_poly

from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import factor, rational_square_root
from riccati.algebra.field import QQ, Field, Scalar, known_rational
from riccati.algebra.lifting import lifted
from riccati.algebra.linear import integer_kernel, kernel
from riccati.algebra.modular import Specialisation, UnluckyPrime, inverse_mod, lucky, small_primes, specialisations
from riccati.algebra.poly import ONE, Poly, X, point_avoiding, product
from riccati.algebra.rational_function import NOUGHT, RECIPROCAL, RationalFunction

FACTORED_POLES = 40  # the degree up to which the poles at ordinary points are factored
EXACT_DEGREE = 40  # of a divisor whose function is found without primes
P = TypeVar("P", Poly, nmod_poly)
Reduction = tuple[nmod_poly, list[tuple[nmod_poly, nmod_poly]]]
Vector = tuple[int, ...]  # a divisor Σ nᵢ Pᵢ, where a negative nᵢ stands for the opposite point


class Logarithm(NamedTuple):
    """coefficient · log((a + b w)/(a - b w))."""

    a: Poly
    b: Poly
    coefficient: fmpq

    def norm(self, radicand: Poly) -> Poly:
        return self.a * self.a - self.b * self.b * radicand

    def derivative(self, radicand: Poly) -> RationalFunction:
        """w times the derivative."""
        a, b = self.a, self.b
        top = (a * b.derivative() - a.derivative() * b) * radicand * 2 + a * b * radicand.derivative()
        return RationalFunction(top * self.coefficient, self.norm(radicand))


class Chart(NamedTuple):
    """g dx/√D in a coordinate where it has no pole at infinity: x itself, or 1/(x - centre)."""

    g: RationalFunction
    radicand: Poly
    centre: fmpq | None

    @staticmethod
    def of(g: RationalFunction, radicand: Poly) -> Chart:
        if 2 * g.growth() + 2 < radicand.degree():
            return Chart(g, radicand, None)
        centre, half = point_avoiding(g.den, radicand), (radicand.degree() + 1) // 2
        moved = -g(RECIPROCAL + centre) * RECIPROCAL ** (2 - half)
        return Chart(moved, radicand(X + centre).reversed(2 * half), centre)

    def points(self, finite: Sequence[Poly]) -> list[Poly]:
        """The polynomials in this coordinate of some points of the x-line, and of infinity."""
        if self.centre is None:
            return list(finite)
        return [X, *(g for f in finite if (g := f(X + self.centre).reversed(f.degree())).degree() > 0)]

    def back(self, a: Poly, b: Poly) -> tuple[Poly, Poly]:
        """a + b w in the coordinate x, up to a factor free of w."""
        if self.centre is not None:
            half = self.radicand.degree() // 2
            degree = max(a.degree(), b.degree() + half)
            a, b = a.reversed(degree)(X - self.centre), b.reversed(degree - half)(X - self.centre)
        return primitive_pair(a, b)


def primitive_pair(a: Poly, b: Poly) -> tuple[Poly, Poly]:
    """The canonical constant multiple of a + b w."""
    b, a = Bivariate([b, a]).primitive().padded(2)
    return a, b


def _pell(radicand: P, places: Sequence[tuple[P, P]], vector: Vector, one: P) -> tuple[P, P] | None:
    """(a, b) such that a + b w has the given zeros and only poles at infinity, if there is such a function.

    A place is (f, z) with z = 1/w modulo f and 0 modulo the other places. The polynomials are over the
    constants or over a prime field. Newton's method lifts w, and Euclid's algorithm gives the least a + b w.
    """
    modulus, z = one, one * 0
    for (f, inverse), n in zip(places, vector):
        if n:
            modulus, z = modulus * f ** abs(n), z + inverse * (1 if n > 0 else -1)
    for step in range(1, (max(map(abs, vector)) - 1).bit_length() + 1):
        partial = one
        for (f, _), n in zip(places, vector):
            partial = partial * f ** min(abs(n), 1 << step)
        z = z * ((3 - radicand * z * z) % partial) % partial / 2
    first, a, previous, b = modulus, -radicand * z % modulus, one * 0, one
    while 2 * a.degree() > modulus.degree():
        scale = 1 / a[a.degree()]
        a, b = a * scale, b * scale
        quotient, remainder = divmod(first, a)
        first, a, previous, b = a, remainder, b, previous - quotient * b
    return (a, b) if 2 * b.degree() + radicand.degree() <= modulus.degree() else None


def _scaled(vector: Vector, k: int) -> Vector:
    return tuple(n * k for n in vector)


@dataclass(frozen=True)
class TorsionGenerator:
    """A small torsion divisor E, the least j with jE the zeros of a + b w, and E's share of the residues."""

    vector: Vector
    order: int
    a: Poly
    b: Poly
    share: fmpq


class ResidueDivisor:
    """The divisor Σ ρᵢ (Pᵢ - P̄ᵢ) of rational residues of g dx/w at the given irreducible factors."""

    def __init__(self, chart: Chart, residues: Sequence[tuple[Poly, fmpq]], field: Field) -> None:
        self.chart, self.field = chart, field
        self.residues = [rho for _, rho in residues]
        self._poles = [f.monic() for f, _ in residues]
        self._images = specialisations(field)
        self._next_prime()

    def _places(self, convert: Callable[[Poly], P], inverse: Callable[[P, P], P], wanted: Vector) -> list[tuple[P, P]]:
        """The places that a vector has, as `_pell` takes them: over the constants, or modulo a prime."""
        g, found = self.chart.g, []
        whole = convert(product(f for f, n in zip(self._poles, wanted) if n))
        for pole, rho, n in zip(self._poles, self.residues, wanted):
            f = z = convert(pole)
            if n:
                others = whole // f
                z = convert(g.den.derivative() * rho) % f * inverse(convert(g.num) % f * others % f, f) % f * others
            found.append((f, z))
        return found

    def _reduction(self, wanted: Vector, image: Specialisation) -> Reduction:
        """D and the places, at a good prime."""
        return _good_reduction(self.chart.radicand, image), self._places(image, inverse_mod, wanted)

    def _next_prime(self) -> None:
        _, (self._radicand, self._reduced) = next(
            lucky(partial(self._reduction, (1,) * len(self._poles)), self._images)
        )
        self._tested: dict[Vector, int] = {}

    def _degree(self, vector: Vector) -> int:
        return sum(abs(n) * f.degree() for f, n in zip(self._poles, vector))

    def _order(self, vector: Vector, bound: int) -> int | None:
        """The least j ≤ bound for which j·vector is the zero divisor of a polynomial function modulo the prime."""
        for j in range(self._tested.get(vector, 0) + 1, bound + 1):
            if _pell(self._radicand, self._reduced, _scaled(vector, j), self._radicand**0):
                return j
            self._tested[vector] = j
        return None

    def function(self, vector: Vector) -> tuple[Poly, Poly] | None:
        """The exact (a, b) with the given zeros, in the coordinate x."""
        limits.check(self._degree(vector), limits.SOLUTION_DEGREE, "the degree of a function with a torsion divisor")
        if self.field is QQ and self._degree(vector) > EXACT_DEGREE:
            found = self._lifted(vector)
        else:
            found = _pell(self.chart.radicand, self._places(lambda f: f, Poly.inverse_mod, vector), vector, ONE)
        return None if found is None else self.chart.back(*found)

    def _lifted(self, vector: Vector) -> tuple[Poly, Poly] | None:
        """Over Q, where Euclid's remainders swell: from images modulo primes, and proved by its norm."""
        norm = product(f ** abs(n) for f, n in zip(self._poles, vector))

        def pair(image: Specialisation) -> tuple[nmod_poly, nmod_poly] | None:
            radicand, places = self._reduction(vector, image)
            return _pell(radicand, places, vector, radicand**0)

        for a, b in lifted(pair, QQ):
            if (a * a - b * b * self.chart.radicand).ratio(norm):
                return a, b
        return None

    @cached_property
    def _lattices(self) -> list[list[Vector]]:
        """Reduced bases of ever smaller lattices that hold the residues, cut out by ever longer relations."""
        common = lcm(*(int(rho.q) for rho in self.residues))
        width = len(self.residues)
        cuts = integer_kernel([[int(rho * common) for rho in self.residues]], width)
        return [list(map(tuple, integer_kernel(cuts[:k], width))) for k in range(width)]

    def generators(self, bound: int) -> list[TorsionGenerator] | None:
        """Small torsion divisors that span the residues, if there are any of order at most `bound`.

        Splitting the residues so keeps the functions small however large their denominators are.
        """
        room = 2 * bound * sum(f.degree() for f in self._poles)
        for basis in self._lattices if self._poles else [[]]:
            orders = []
            for vector in basis:
                order = self._order(vector, min(bound, room // self._degree(vector)))
                if order is None:
                    break
                orders.append(order)
            else:
                functions = [self.function(_scaled(vector, j)) for vector, j in zip(basis, orders)]
                if None in functions:
                    self._next_prime()
                    return None
                shares = kernel([[*row, -rho] for *row, rho in zip(*basis, self.residues)], len(basis) + 1)[0]
                return [
                    TorsionGenerator(v, j, *f, known_rational(c))
                    for v, j, f, c in zip(basis, orders, functions, shares)
                    if f and c
                ]
        return None

    def _combined(self, weights: Callable[[TorsionGenerator], int], generators: Sequence[TorsionGenerator]) -> Vector:
        return tuple(sum(weights(g) * g.vector[i] for g in generators) for i in range(len(self._poles)))

    def order(self, generators: Sequence[TorsionGenerator]) -> int:
        """The least n for which n times the residue divisor is principal.

        It is read modulo the prime: the divisor is known to be torsion, and torsion injects at odd good primes.
        """
        common = lcm(*(int(rho.q) for rho in self.residues))
        vector = self._combined(lambda g: _least(int(g.share * common), g.order), generators)
        j = self._order(vector, lcm(*(g.order for g in generators))) if any(vector) else 1
        assert j is not None
        return common * j // gcd(j, 2)

    def principal(self, generators: Sequence[TorsionGenerator], n: int) -> list[tuple[Poly, Poly, int]]:
        """Triples (a, b, k) such that Γ = Π (a + b w)^k makes Γ/Γ̄ a function with 2n times the residue divisor."""
        left = self._combined(lambda g: _least(int(2 * n * g.share), g.order), generators)
        found = []
        for g in generators:
            k = (int(2 * n * g.share) - _least(int(2 * n * g.share), g.order)) // g.order
            found += [(g.a, g.b if k > 0 else -g.b, abs(k))] if k else []
        if any(left):
            last = self.function(left)
            assert last is not None
            found.append((*last, 1))
        return found


def _least(n: int, modulus: int) -> int:
    return (n + modulus // 2) % modulus - modulus // 2


def logarithms(generators: Sequence[TorsionGenerator]) -> list[Logarithm]:
    return [Logarithm(g.a, g.b, g.share / g.order) for g in generators]


def _good_reduction(radicand: Poly, image: Specialisation) -> nmod_poly:
    reduced = image.faithful(radicand)
    if reduced.gcd(reduced.derivative()).degree() > 0:
        raise UnluckyPrime
    return reduced


def _cartier_tests(divisor: ResidueDivisor) -> Iterator[bool]:
    """For each good small prime, whether the Cartier operator fixes the differential."""
    g, radicand, _ = divisor.chart
    images = specialisations(divisor.field, small_primes())
    for image, (top, bottom, reduced) in lucky(
        lambda at: (at(g.num), at(g.den), _good_reduction(radicand, at)), images
    ):
        p = image.prime
        if bottom and all(rho.q % p for rho in divisor.residues):
            expanded = top * bottom ** (p - 1) * reduced ** (p // 2)
            yield all(expanded[k * p + p - 1] == top[k] for k in range(max(expanded.degree() // p, top.degree()) + 1))


def logarithmic_form(
    g: RationalFunction, radicand: Poly, field: Field, singular: Sequence[Poly] | None = None
) -> tuple[ResidueDivisor, list[TorsionGenerator]] | None:
    """The residue divisor, and the generators whose logarithms add up to ∫ g dx/√D; or None if none do.

    The differential must have simple poles with rational residues. If `singular` is given, they are ±1 but at its
    polynomials and at infinity, and then a long denominator is not factored.
    """
    chart = Chart.of(g, radicand)
    ordinary = chart.g.den.without_each(() if singular is None else chart.points(singular))[0]
    long = singular is not None and ordinary.degree() > (FACTORED_POLES if field is QQ else FACTORED_POLES // 8)
    residues = [(ordinary, fmpq(1))] if long else []
    for f, _ in factor(chart.g.den // ordinary if long else chart.g.den, field):
        square = residue_square(chart, f)
        rho = None if square is None else rational_square_root(known_rational(square))
        assert rho is not None
        residues.append((f, rho))
    divisor = ResidueDivisor(chart, residues, field)
    tests = _cartier_tests(divisor)
    for step in count(1):
        if not all(islice(tests, 3)):
            return None
        generators = divisor.generators(1 << step)
        if generators is not None:
            total = sum((term.derivative(radicand) for term in logarithms(generators)), NOUGHT)
            return (divisor, generators) if total == g else None
    raise AssertionError("unreachable")


def residue_square(chart: Chart, f: Poly) -> Scalar | None:
    """The square of the residue of the differential at a simple pole, if it is the same at every root of f."""
    g, radicand, _ = chart
    slope = g.den.derivative() % f
    return ((g.num % f) ** 2 % f).ratio(slope * slope * radicand % f)
