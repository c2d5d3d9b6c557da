"""Maps f = N/D over Q that pull Gauss's equation back to a given one, wherever their fibres hide.

The quotient of two local solutions gives a parameter q at a singular point, and Q at 0 for Gauss's equation. Then
Q(f) = c·q^m for some constant c (Imamoglu and van Hoeij, 2017). With its lower exponents made 0, the equation has the
solution y = D^(-a)·2F1(a, b; ·; f). So D = (2F1/y)^(1/a) is a series whose coefficients are polynomials in c. Those
beyond the degree have c as a common root. All this is done modulo primes, and the lifted map is only a candidate.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement, islice, product
from operator import mul

from flint import fmpq, nmod, nmod_poly

from pullback.closed_forms.exponents import Exponents
from riccati.algebra.field import QQ
from riccati.algebra.modular import Specialisation, UnluckyPrime, simple_roots, specialisations
from riccati.algebra.poly import Poly, X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RECIPROCAL, RationalFunction
from riccati.algebra.reconstruction import Lift
from riccati.equation.singular_points import SingularPoint
from riccati.gauge.reduction import area
from riccati.local.series import formal_solution

LARGEST_DEGREE = 200
LARGEST_ORDER = 12  # of a visible multiplicity away from a logarithm, and of a fibre that is wholly hidden
MOST_TRIPLES = 400
MOST_PRIMES = 60
SPARE_TERMS = 4
Triple = tuple[fmpq, fmpq, fmpq]


def _exponential(rate: nmod_poly, length: int) -> nmod_poly:
    """The series with the constant term 1 and this logarithmic derivative."""
    prime, weights, terms = rate.modulus(), [int(c) for c in rate.coeffs()], [1]
    for n in range(1, length):
        terms.append(sum(map(mul, weights, reversed(terms))) * pow(n, -1, prime) % prime)
    return nmod_poly(terms, prime)


def _uniformised(operator: Sequence[nmod_poly], d: nmod, length: int) -> tuple[nmod_poly, list[nmod_poly]]:
    """At a point with the exponents 0 and d: the series solution, and the powers of the parameter q."""
    y, prime = formal_solution(operator, length), d.modulus()
    low = next(k for k, c in enumerate(operator[2].coeffs()) if c)
    p = operator[1].right_shift(low - 1).mul_low(operator[2].right_shift(low).inverse_series_trunc(length), length)
    slope = _exponential(-p.right_shift(1), length).mul_low(y.mul_low(y, length).inverse_series_trunc(length), length)
    if d:
        unit = nmod_poly([c * d / (d + k) for k, c in enumerate(slope.coeffs())], prime).pow_trunc(int(1 / d), length)
    else:
        unit = _exponential(slope.right_shift(1), length)
    powers = [nmod_poly([1], prime)]
    for _ in range(length - 1):
        powers.append(powers[-1].mul_low(unit.left_shift(1), length))
    return y, powers


def _in_powers(f: nmod_poly, powers: Sequence[nmod_poly]) -> list[nmod]:
    found = []
    for k, power in enumerate(powers):
        found.append(f[k])
        f -= power * f[k]
    return found


class QuotientMethod:
    """The search for a Fuchsian equation over Q with rational exponent differences."""

    def __init__(self, local: Exponents) -> None:
        self._local = local
        self._points = {p: p.difference for p in local.equation.poles if p.difference is not None}
        self._visible = {p: d for p, d in self._points.items() if d.q > 1 or not d}
        self._series: dict[tuple[int, int], tuple[int, nmod_poly, list[nmod_poly]]] = {}

    @cached_property
    def _centre(self) -> SingularPoint:
        return min(self._visible, key=lambda p: (bool(p.difference), p.degree, p.polynomial is None))

    def _may_fill(self, triple: Triple, degree: int) -> bool:
        """Whether the visible points can be shared among the fibres so that hidden ones make up the rest."""
        apparent = sum(d * p.degree for p, d in self._points.items() if d.q == 1 and d > 1)
        homes = (
            [(k, (d / e if e else fmpq(1)) * p.degree) for k, e in enumerate(triple) if _divides(e, d)]
            for p, d in self._visible.items()
        )
        for choice in islice(product(*homes), MOST_TRIPLES):
            left = [fmpq(degree) - sum(size for home, size in choice if home == k) for k in range(3)]
            if all(
                rest >= 0 and ((rest * e).q == 1 and (e.p == 1 or rest * e <= apparent) if e else rest < degree)
                for rest, e in zip(left, triple)
            ):
                return True
        return False

    @cached_property
    def triples(self) -> dict[int, list[Triple]]:
        """By the degree of the map, which Hurwitz's formula gives: the differences that Gauss's equation can have."""
        equation, found = self._local.equation, defaultdict[int, list[Triple]](list)
        if equation.field is not QQ or len(self._points) < len(equation.poles) or not self._visible:
            return {}
        if any(point not in self._visible for point in self._local.essential):
            return {}
        orders, size = range(1, LARGEST_ORDER + 1), area(equation)
        options = {d / m for d in self._visible.values() for m in orders}
        options |= {e for d in {fmpq(1), *self._points.values()} for m in orders if d.q == 1 and (e := d / m).q > 1}
        covered = {e: {p for p, d in self._visible.items() if _divides(e, d)} for e in options}
        for first in {self._visible[self._centre] / m for m in orders}:
            for second, third in combinations_with_replacement(sorted(options), 2):
                excess = first + second + third - 1
                if not excess or (n := size / excess).q > 1 or not 1 < n <= LARGEST_DEGREE:
                    continue
                whole = len(covered[first] | covered[second] | covered[third]) == len(self._visible)
                if whole and self._may_fill((first, second, third), int(n)):
                    found[int(n)].append((first, second, third))
        kept = [(n, triple) for n in sorted(found) for triple in sorted(found[n])][:MOST_TRIPLES]
        return {n: [triple for m, triple in kept if m == n] for n, _ in kept}

    @cached_property
    def _operator(self) -> list[Poly]:
        """The equation with each lower exponent 0, in 1/x if the centre is infinity."""
        equation = self._local.equation.normal_form()
        if self._centre.polynomial is None:
            equation = equation.composed(RECIPROCAL).normal_form()
        lower = (
            (p.polynomial, (p.difference - 1) / 2) for p in equation.poles if p.polynomial and p.difference is not None
        )
        return equation.twisted(PowerProduct.build(lower)).operator()

    def _modulo(self, image: Specialisation, triple: Triple, n: int) -> Iterator[tuple[nmod_poly, nmod_poly]]:
        prime, length, d = image.prime, n + 1 + SPARE_TERMS, self._visible[self._centre]
        if (prime, n) not in self._series:
            if not (origins := simple_roots(image.faithful(self._centre.polynomial or X))):
                raise UnluckyPrime
            operator = [image.faithful(c).compose(nmod_poly([origins[0], 1], prime)) for c in self._operator]
            self._series[prime, n] = origins[0], *_uniformised(operator, image.scalar(d), length)
        origin, y, powers = self._series[prime, n]
        e0, e1, e2 = map(image.scalar, triple)
        a, b = (1 - e0 - e1 - e2) / 2, (1 - e0 - e1 + e2) / 2
        gauss = [nmod_poly(c, prime) for c in ([-a * b], [1 - e0, -a - b - 1], [0, 1, -1])]
        series, standard = _uniformised(gauss, e0, length)
        series, inverse = series.pow_trunc(int(1 / a), length), y.pow_trunc(int(-1 / a), length)
        top, bottom = _in_powers(series.left_shift(1), standard), _in_powers(series, standard)
        terms = [power.mul_low(inverse, length) for power in powers]
        back = nmod_poly([-origin, 1], prime)
        for m in [int(d / triple[0])] if d else range(1, n // self._centre.degree + 1):
            common = nmod_poly([], prime)
            for weights, k in product((bottom, top), range(n + 1, length)):
                common = common.gcd(nmod_poly([w * term[k] for w, term in zip(weights, terms[::m])], prime))
                if common.degree() == 0:
                    break
            for c, _ in common.roots() if common.degree() > 0 else ():
                num, den = (
                    sum((term * (w * c**j) for j, (w, term) in enumerate(zip(weights, terms[::m]))), common * 0)
                    for weights in (top, bottom)
                )
                if c:
                    yield num.compose(back), den.compose(back)

    def maps(self, n: int) -> Iterator[RationalFunction]:
        """Candidates of a degree. Images at different primes are matched by their orders at the singular points."""
        for triple in self.triples.get(n, ()):
            lifts: dict[tuple[int, ...], Lift] | None = None
            for image in islice(specialisations(QQ), MOST_PRIMES * self._centre.degree):
                try:
                    found = {self._shape(image, pair): pair for pair in self._modulo(image, triple, n)}
                except (UnluckyPrime, ZeroDivisionError):
                    continue
                joined = {key: num + den.left_shift(n + 1) for key, (num, den) in found.items()}
                monic = {key: [f / f.leading_coefficient()] for key, f in joined.items()}
                if lifts is None:
                    lifts = {key: Lift(image.prime, f) for key, f in monic.items()}
                else:
                    lifts = {key: lift for key, lift in lifts.items() if key in monic}
                    for key, lift in lifts.items():
                        lift.add(image.prime, monic[key])
                for key in sorted(lifts):
                    for both in map(Poly, lifts[key].candidates()):
                        del lifts[key]
                        f = RationalFunction(both.truncated(n + 1), both.shifted(-n - 1))
                        yield f if self._centre.polynomial else f(RECIPROCAL)
                if not lifts:
                    break

    def _shape(self, image: Specialisation, pair: tuple[nmod_poly, nmod_poly]) -> tuple[int, ...]:
        forms, n = (*pair, pair[0] - pair[1]), max(f.degree() for f in pair)
        points = [p.polynomial for p in self._visible if p.polynomial]
        if self._centre.polynomial is None:
            points = [X, *(f.reversed(f.degree()) for f in points)]
        return tuple(k for f in forms for k in (f.degree(), *(f.gcd(image(g).pow_mod(n, f)).degree() for g in points)))


def _divides(e: fmpq, d: fmpq) -> bool:
    return bool(d and (d / e).q == 1) if e else not d
