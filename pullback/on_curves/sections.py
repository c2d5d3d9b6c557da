"""Functions on a curve that are combinations of given series, and differentials that cannot be logarithmic.

Both work with series at one point modulo a prime. An image may gain solutions and never loses them, so it excludes
rigorously. What it proposes is lifted, and then proved.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil, floor

from flint import nmod_poly

from pullback.function_field.divisor import Place
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.lifting import lifted
from riccati.algebra.modular import (
    Specialisation,
    UnluckyPrime,
    lucky,
    modular_relations,
    simple_roots,
    small_primes,
    specialisations,
)
from riccati.algebra.poly import Poly, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.series import inverse, quotient, shifted, simple_root

SPARE_TERMS = 4  # equations beyond the unknowns; too few only let a false kernel through to the exact check
POINTS_TRIED = 40  # for each prime


class ModularBranch:
    """The branch of the curve through a point modulo a prime, above which x is not branched and no `avoided` is 0."""

    def __init__(self, curve: FunctionField, image: Specialisation, length: int, avoided: Sequence[Bivariate]) -> None:
        self.image, self.length, prime = image, length, image.prime
        equation, *others = ([image(row) for row in f.rows] for f in (curve.polynomial, *avoided))
        for self.origin in map(image.sample, range(1000, 1000 + POINTS_TRIED)):
            fibre, *values = (nmod_poly([row(self.origin) for row in rows], prime) for rows in (equation, *others))
            if fibre.degree() == curve.degree and fibre.gcd(fibre.derivative()).degree() == 0:
                for root in simple_roots(fibre):
                    if all(f(root) for f in values):
                        rows = list(map(self.of_x, curve.polynomial.rows))
                        self.ordinate = simple_root(rows, nmod_poly([root], prime), 1, length)
                        return
        raise UnluckyPrime

    def of_x(self, f: Poly) -> nmod_poly:
        return self.image(f).compose(nmod_poly([self.origin, 1], self.image.prime))

    def of_polynomial(self, f: Bivariate) -> nmod_poly:
        total = self.ordinate * 0
        for row in reversed(f.rows):
            total = total.mul_low(self.ordinate, self.length) + self.of_x(row).truncate(self.length)
        return total

    def __call__(self, f: Function) -> nmod_poly:
        return quotient(self.of_polynomial(f.num), self.of_x(f.den), self.length)


@lru_cache(maxsize=16)
def _row_growths(curve: FunctionField) -> list[Fraction]:
    """For each coefficient of F(Y)/(Y - s), its largest degree at a place above infinity."""
    rows = curve.polynomial.rows
    tails = (curve(Bivariate(rows[j + 1 :])) for j in range(curve.degree))
    return [max(Fraction(-at.valuation(f), at.ramification) for at in curve.places_above(None)) for f in tails]


class Sections:
    """The functions with at least some valuations that, at a point, lie in the span of some series.

    `bounds` has every place where a pole is allowed, and all above infinity. If D(x) clears the finite poles, then by
    Lagrange's formula f = G(x, s)/(D F_s), for a polynomial G whose degrees the places above infinity bound.
    """

    def __init__(
        self,
        curve: FunctionField,
        bounds: Mapping[Place, int],
        span: Callable[[ModularBranch], list[nmod_poly]],
        size: int,
    ) -> None:
        self._curve, self._span, self._is_empty = curve, span, sum(v * at.degree for at, v in bounds.items()) > 0

        def order(f: Poly | None) -> Fraction:
            return max(Fraction(-bounds.get(at, 0), at.ramification) for at in curve.places_above(f))

        below = dict.fromkeys(at.below for at in bounds if at.below is not None)
        self._clearing = PowerProduct.build((f, ceil(order(f))) for f in below).scaled(1)
        growth = sum(k * f.degree() for f, k in self._clearing.integer_factors) + order(None)
        self._lengths = [max(floor(growth + extra) + 1, 0) for extra in _row_growths(curve)]
        self._terms = sum(self._lengths) + size + SPARE_TERMS
        if not self._is_empty:
            limits.check(sum(self._lengths[1:]) + size, limits.LINEAR_SYSTEM, "the number of unknowns on the curve")

    def _image(self, image: Specialisation) -> list[nmod_poly]:
        """An echelon basis of the G, each with its rows in one polynomial. The first row needs no unknowns."""
        n, (first, *lengths), stride = self._terms, self._lengths, max(self._lengths)
        germ = ModularBranch(self._curve, image, n, ())
        scale = germ.of_polynomial(self._curve.polynomial.derivative_y())
        for factor, k in self._clearing.integer_factors:
            reciprocal = inverse(base := germ.of_x(factor), n)
            scale = scale.mul_low((base if k > 0 else reciprocal).pow_trunc(abs(k), n), n)
        powers = [germ.ordinate.pow_trunc(j, n) for j in range(1, self._curve.degree)]
        given = [f.mul_low(scale, n) for f in self._span(germ)]
        columns = [*(shifted(f, k - first) for f, length in zip(powers, lengths) for k in range(length))]
        back, basis = nmod_poly([-germ.origin, 1], image.prime), list[nmod_poly]()
        for weights in modular_relations(columns + [shifted(f, -first) for f in given], n - first):
            rest, rows = sum((f * weights[len(columns) + i] for i, f in enumerate(given)), back * 0), []
            for j, (power, length) in enumerate(zip(powers, lengths)):
                rows.append(-shifted(weights, -sum(lengths[:j])).truncate(length))
                rest -= rows[-1].mul_low(power, n)
            moved = (row.compose(back) for row in (rest.truncate(first), *rows))
            f = sum((shifted(row, j * stride) for j, row in enumerate(moved)), back * 0)
            for other in basis:
                f -= other * f[other.degree()]
            if not f:
                raise UnluckyPrime
            f /= f.leading_coefficient()
            basis = [other - f * other[f.degree()] for other in basis] + [f]
        return sorted(basis, key=nmod_poly.degree)

    def most(self) -> int:
        """A bound on the dimension."""
        return 0 if self._is_empty else len(next(lucky(self._image, specialisations(self._curve.constants)))[1])

    def basis(self, holds: Callable[[Function], bool]) -> list[Function]:
        """A basis, where `holds` proves that a function is in the space."""
        curve, stride = self._curve, max(self._lengths)
        for candidates in () if self._is_empty else lifted(self._image, curve.constants):
            unit = curve.dual * (self._clearing**-1).expand()
            stacked = (f.primitive() for f in candidates)
            tops = (Bivariate(f.shifted(-j * stride).truncated(stride) for j in range(curve.degree)) for f in stacked)
            if all(map(holds, found := [unit * top for top in tops])):
                return found
        return []


def _is_fixed(square: Function, branched: Poly, terms: int, image: Specialisation) -> bool:
    """Whether Cartier's operator fixes the first terms of √square dx."""
    prime, reduced = image.prime, image.faithful(branched)
    if reduced.gcd(reduced.derivative()).degree() > 0:
        raise UnluckyPrime
    germ = ModularBranch(square.field, image, terms * prime, (square.num, Bivariate([square.den])))
    series = germ(square)
    root = simple_root([-series / series[0], series * 0, series**0], series**0, 1, germ.length)
    return all(root[k * prime + prime - 1] == root[k] * series[0] ** (prime // 2) for k in range(terms))


def cartier_tests(square: Function, branched: Iterable[Poly | None], denominator: int) -> Iterator[bool]:
    """Endless tests that hold if √square dx is a rational multiple of a logarithmic differential.

    Its residues have the `denominator`, and the root branches only above the polynomials that are given. A prime above
    twice the curve's degree, at which all branch points stay apart, is one of good reduction (Fulton, Beckmann). There
    torsion injects, so an integral differential of that kind is fixed by Cartier's operator. By the theorem of the
    Chudnovskys and André, some prime shows every failure.
    """
    curve = square.field
    points = product(filter(None, dict.fromkeys([*curve.critical_points, *branched])))
    primes = (p for p in small_primes() if p > 2 * curve.degree and denominator % p)
    for image in specialisations(curve.constants, primes):
        yield from (found for _, found in lucky(partial(_is_fixed, square, points, image.prime // 2), [image]))
