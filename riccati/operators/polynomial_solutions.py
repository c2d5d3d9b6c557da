"""The polynomial and rational solutions of an operator, which is given by its polynomial coefficients."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial, reduce
from itertools import accumulate, islice, repeat
from math import factorial, gcd, lcm
from operator import mul
from typing import Any, TypeAlias

from flint import fmpq

from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import roots
from riccati.algebra.field import QQ, Element, Number, Scalar, as_fraction, as_integer, known_rational, lowered
from riccati.algebra.linear import combination, kernel, padded
from riccati.algebra.poly import ZERO, Poly, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.operators.arithmetic import Polynomials, indicial_polynomial, twisted_polynomials

Entry: TypeAlias = Any  # Python's or gmpy2's integers over Q, and else constants or polynomials


def _shift(operator: Polynomials) -> int:
    """The s for which the operator raises degrees by s, but for finitely many degrees."""
    return max(c.degree() - i for i, c in enumerate(operator) if c)


def indicial_degrees(operator: Polynomials) -> list[int]:
    """The degrees that a polynomial solution can have."""
    return sorted(-e for e in _integer_exponents(operator, None) if e <= 0)


def _integer_exponents(operator: Polynomials, f: Poly | None) -> list[int]:
    """Those that the roots of an irreducible polynomial share, or those at infinity."""
    indicial = indicial_polynomial(operator, f)
    shared = reduce(Poly.gcd, map(indicial.column, range(indicial.width() + 1)))
    return [k for root in roots(shared, shared.field) if (k := as_integer(root)) is not None]


def _values(weights: Sequence[Entry], length: int) -> list[Entry]:
    """Σ weights[i]·j(j - 1)⋯(j - i + 1) for j < length, by summing up its differences."""
    values: Iterable[Entry] = repeat(weights[-1] * factorial(len(weights) - 1))
    for i in reversed(range(len(weights) - 1)):
        values = accumulate(values, initial=weights[i] * factorial(i))
    return list(islice(values, length))


def _integer_type(length: int) -> Entry:
    """gmpy2's, whose arithmetic on single numbers is the quickest; but it takes longer to load than short work does."""
    if length < 400 and "gmpy2" not in sys.modules:
        return int
    from gmpy2 import mpz

    return mpz


def _integers(f: Poly, length: int, kind: Entry) -> list[Entry]:
    """The first coefficients of an integer polynomial."""
    found = [kind(int(c)) for c in f.over_q.numer().coeffs()[:length]]
    return found + [kind(0)] * (length - len(found))


def _equations(operator: Polynomials, degree: int, integral: bool) -> list[tuple[Entry, ...]]:
    """For j = degree, ..., -shift: the weights of N_j, N_{j+1}, ... in the coefficient of x^(j + shift) in L(N)."""
    shift, order = _shift(operator), len(operator) - 1
    depth = shift - min(c.valuation() - i for i, c in enumerate(operator) if c) + 1
    # With the falling factorials of j as weights, these add up to the terms of L(x^j) / x^j from x^shift down.
    rows = [c.shifted(order - i).reversed(shift + order) for i, c in enumerate(operator)]
    if integral:
        diagonals = [
            _values(column, degree + 1)
            for column in zip(*(_integers(row, depth, _integer_type(degree)) for row in rows))
        ]
    else:
        columns = zip(*(padded(row, depth) for row in rows))
        diagonals = [list(map(lowered, _values(column, degree + 1))) for column in columns]
    return list(zip(*(([0] * max(shift, 0) + row + [0] * k)[k:] for k, row in enumerate(diagonals))))[::-1]


class _Recursion:
    """Solves for N's coefficients from the highest down. The free ones are 0, but for that of equation `start`.

    Then `left` is what remains of each equation in L(N) - scale·source, from below. No fractions arise, of integers or
    of polynomials in the parameters: when a pivot does not divide, the recent coefficients are scaled up at once and
    the older ones at the end.
    """

    def __init__(
        self, equations: list[tuple[Entry, ...]], start: int | None, source: Sequence[Entry], integral: bool
    ) -> None:
        self._equations, self._start, self._source, self._integral = equations, start, source, integral
        self._convert: Callable[[Entry], Entry] = int if integral else lowered
        self._steps, scale = self._run(1 if integral else fmpq(1))
        self._later = list(accumulate((factor for _, _, factor in reversed(self._steps)), mul, initial=1))
        self.scale = self._convert(scale)
        self.left = [self._convert(rest * k) if rest else 0 for (_, rest, _), k in zip(self._steps[::-1], self._later)]

    def _run(self, scale: Entry) -> tuple[list[tuple[Entry, Entry, Entry]], Entry]:
        """For each equation the coefficient, the remainder and the factor; and the last scale."""

        equations, start, source = self._equations, self._start, self._source
        recent: list[Entry] = [0]  # the place of the coefficient sought, then the latest ones
        steps: list[tuple[Entry, Entry, Entry]] = [(0, 0, 1)] * (start or 0)
        for k in range(len(steps), len(equations)):
            pivot, total = equations[k][0], sum(map(mul, equations[k], recent))
            factor: Entry = 1
            if source:
                total -= scale * source[k]
            if not pivot:
                c = scale if k == start else 0
            elif self._integral:
                common = gcd(pivot, total % pivot)
                c, factor = total // -common, pivot // common
            else:
                c, factor = as_fraction(lowered(-total / pivot))
            if factor != 1:
                recent, scale = list(map(mul, recent, repeat(factor))), scale * factor
            recent.insert(1, c)
            del recent[len(equations[0]) :]
            steps.append((c, 0 if pivot else total, factor))
        return steps, scale

    @cached_property
    def coefficients(self) -> list[Entry]:
        """From below. With parameters and a short recurrence, it is quicker to start again from the last scale."""
        if isinstance(self.scale, Element) and len(self._equations[0]) <= 3:
            return [self._convert(c) for c, _, _ in reversed(self._run(self.scale)[0])]
        return [self._convert(c * k) for (c, _, _), k in zip(reversed(self._steps), self._later)]

    def multiples(self, weight: int) -> Iterator[Entry]:
        """Over Q: an integer multiple of the coefficients from below, in the integer type of the equations."""
        scales = accumulate((factor for _, _, factor in reversed(self._steps)), mul, initial=weight)
        return map(mul, (c for c, _, _ in reversed(self._steps)), scales)


def polynomial_solutions(operator: Polynomials, degree: int) -> list[Poly]:
    """A basis of the polynomials of at most the given degree that the operator annihilates, by rising degree."""
    return [solution() for solution, _ in delayed_solutions(operator, degree, [])]


def parametrised_solutions(
    operator: Polynomials, degree: int, sources: Sequence[Poly]
) -> list[tuple[Poly, list[Scalar]]]:
    """A basis of the pairs (N, c) with L(N) = Σ cᵢ·sourceᵢ, where `degree` bounds the indicial degrees."""
    return [(solution(), weights) for solution, weights in delayed_solutions(operator, degree, sources)]


def delayed_solutions(
    operator: Polynomials, degree: int, sources: Sequence[Poly]
) -> list[tuple[Callable[[], Poly], list[Scalar]]]:
    """The same, with a function that writes each N out: with parameters, that is most of the work.

    The coefficients of N follow from the highest down. Each root of the indicial polynomial at infinity frees
    one coefficient and gives one constraint, so the linear algebra at the end is tiny.
    """
    shift = _shift(operator)
    degree = max([degree, 0, *(source.degree() - shift for source in sources)])
    limits.check(degree, limits.SOLUTION_DEGREE, "the degree of a polynomial in the answer")
    integral = all(c.field is QQ for c in (*operator, *sources))
    common: Number = lcm(*(int(c.over_q.denom()) for c in (*operator, *sources))) if integral else 1
    for c in () if integral else (*operator, *sources):
        common = common * (as_fraction(c.raw * common)[1] if isinstance(c.raw, Element) else 1)
    equations = _equations([c * common for c in operator], degree, integral)
    runs = [_Recursion(equations, k, [], integral) for k in range(degree, -1, -1) if not equations[k][0]]
    free = len(runs)
    for source in sources:
        moved = (source * common).shifted(-min(shift, 0))
        terms = _integers(moved, len(equations), _integer_type(degree)) if integral else padded(moved, len(equations))
        runs.append(_Recursion(equations, None, terms[::-1], integral))

    def solution(weights: list[Scalar]) -> Poly:
        if integral:  # the runs are added up before they are converted
            terms = zip(*(run.multiples(int(known_rational(c))) for c, run in zip(weights, runs) if c))
            return polynomial([int(sum(column)) for column in terms][max(shift, 0) :])
        parts = (polynomial(run.coefficients[max(shift, 0) :]) if c else ZERO for c, run in zip(weights, runs))
        return combination(weights, list(parts))

    vectors = kernel([row for row in zip(*(run.left for run in runs)) if any(row)], len(runs))
    return [
        (partial(solution, weights), [c * run.scale for c, run in zip(weights, runs)][free:])
        for weights in (padded(polynomial(vector).primitive(), len(runs)) for vector in vectors)
    ]


def rational_solutions(operator: Polynomials, poles: Sequence[Poly]) -> list[RationalFunction]:
    """A basis of the rational solutions whose poles lie at the given irreducible polynomials."""
    exponents = [min(_integer_exponents(operator, f), default=None) for f in poles]
    if None in exponents:
        return []
    known = PowerProduct.build((f, k or 0) for f, k in zip(poles, exponents))
    moved = twisted_polynomials(operator, -known.logarithmic_derivative())
    moved = list(Bivariate(moved).divided(Bivariate(moved).content()).rows)
    degrees = indicial_degrees(moved)
    return [known.expand() * f for f in polynomial_solutions(moved, degrees[-1])] if degrees else []
