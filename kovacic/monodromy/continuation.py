"""Analytic continuation along a polygon, in balls.

On each step the solutions are approximated by Taylor polynomials. What these leave of the equation is a polynomial
that is computed in balls, and Gronwall's inequality turns it into a bound on the error.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import log2
from operator import mul
from typing import Generic, TypeVar

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from riccati import limits
from riccati.algebra.factorisation import factor
from riccati.algebra.field import QQ, scalar_formula
from riccati.algebra.poly import Poly
from riccati.errors import InputError
from riccati.formula.numeric import ball, working_precision
from riccati.operators.equation import Equation

REACH = 0.35  # of a step, over the distance to the nearest singular point
FLOAT_BITS = 44  # up to this accuracy, the approximations are made in floating point
Number = TypeVar("Number", complex, acb)
GROWTH = 5.0  # the solutions may grow by e to this power in one step


def in_balls(f: Poly) -> acb_poly:
    return acb_poly([ball(scalar_formula(c), {}) for c in f.coefficients()])


def complex_roots(f: Poly) -> list[acb]:
    """Disjoint balls round the roots of a squarefree polynomial, to about the working precision."""
    if f.lowered().field is QQ:
        return [z for z, _ in f.lowered().over_q.complex_roots()]
    bits = wanted = ctx.prec
    while True:
        with working_precision(bits := 2 * bits):
            try:
                return list(in_balls(f).roots(tol=arb(2) ** -wanted, maxprec=4 * bits))
            except ValueError:
                continue


def _norm(f: acb_poly) -> arb:
    return sum(map(abs, f.coeffs()), arb(0))


class _Approximation(Generic[Number]):
    """Series with no claim to accuracy, in floats or in the midpoints of balls. `operator` is (a2, a1, a0)."""

    def __init__(self, operator: Sequence[acb_poly], rounded: Callable[[acb | Number], Number]) -> None:
        self._rounded: Callable[[acb | Number], Number] = rounded
        first = operator[0][0]
        self._zero: Number = rounded(acb(0))
        self._rows: list[list[Number]] = [[rounded(c / first) for c in f.coeffs()] for f in operator]

    def _dot(self, row: Sequence[Number], terms: Sequence[Number]) -> Number:
        total: Number = sum(map(mul, row, reversed(terms)), self._zero)
        return total

    def quotient(self, k: int, length: int) -> acb_poly:
        """a1/a2 for k = 1, and a0/a2 for k = 2."""
        top, rest = self._rows[k], self._rows[0][1:]
        found: list[Number] = []
        for n in range(length if top else 0):
            found.append(self._rounded((top[n] if n < len(top) else self._zero) - self._dot(rest, found)))
        return acb_poly(list(map(acb, found)))

    def solution(self, start: tuple[int, int], length: int) -> acb_poly:
        a2: list[Number] = self._rows[0][1:]
        a1: list[Number] = self._rows[1]
        a0: list[Number] = self._rows[2]
        terms: list[Number] = [self._zero + c for c in start]
        slopes: list[Number] = [terms[1]]
        seconds: list[Number] = []
        for n in range(length):
            seconds.append(self._rounded(-(self._dot(a2, seconds) + self._dot(a1, slopes) + self._dot(a0, terms[:-1]))))
            slopes.append(seconds[-1] / (n + 1))
            terms.append(self._rounded(slopes[-1] / (n + 2)))
        return acb_poly(list(map(acb, terms)))


class Continuation:
    """For an equation without parameters, with a local error near 2^-bits. It is used at the precision `precision`."""

    def __init__(self, equation: Equation, bits: int) -> None:
        a0, a1, a2 = equation.polynomials
        self.bits, self.precision = bits, bits + 48 + 2 * a2.degree() + bits // 4
        self._steps = 0
        with working_precision(self.precision):
            self._operator = [in_balls(f) for f in (a2, a1, a0)]
            self._roots = [(z, k) for f, k in factor(a2, equation.field) for z in complex_roots(f)]

    def _step(self, z: acb, h: acb, distances: Sequence[arb], ratio: float) -> acb_mat | None:
        """The matrix that takes (y, y') from z to z + h; None if the step is too long."""

        length = int((self.bits + 8) / -log2(max(ratio, 0.2))) + 8
        a2, a1, a0 = (f(acb_poly([z, h])) * h**k for k, f in enumerate(self._operator))
        least = abs(self._operator[0][self._operator[0].degree()])
        for distance, (_, k) in zip(distances, self._roots):
            least *= (distance - abs(h)) ** k
        series: _Approximation[complex] | _Approximation[acb]
        if self.bits <= FLOAT_BITS:
            series = _Approximation((a2, a1, a0), complex)
        else:
            series = _Approximation((a2, a1, a0), acb.mid)
        near_p, near_q = series.quotient(1, length), series.quotient(2, length)
        off_p, off_q = _norm(a1 - a2 * near_p) / least, _norm(a0 - a2 * near_q) / least
        growth = (_norm(near_p) + off_p + (_norm(near_q) + off_q + 1).sqrt()).upper()
        if not growth < GROWTH:
            return None
        columns = []
        for start in ((1, 0), (0, 1)):
            y = series.solution(start, length + 8)
            slope = y.derivative()
            left = _norm(slope.derivative() + near_p * slope + near_q * y) + off_p * _norm(slope) + off_q * _norm(y)
            error = arb(0, (left * growth.exp()).upper())
            columns.append([f(acb(1)) + acb(error, error) for f in (y, slope)])
        (a, c), (b, d) = columns
        return acb_mat([[a, b * h], [c / h, d]])

    def _segment(self, start: acb, end: acb) -> list[acb_mat]:
        found, done, span, shrink = [], fmpq(0), end - start, 1.0
        if span.contains(0):  # the corners differ by less than the precision shows
            return [acb_mat([[acb("nan")] * 2] * 2)]
        while done < 1:
            self._steps += 1
            limits.check(self._steps, limits.CONTINUATION_STEPS, "the number of steps along the paths")
            z = start + span * done
            distances = [abs(z - root) for root, _ in self._roots]
            lengths = [float((d / abs(span)).lower()) for d in distances]
            if not min(lengths, default=1) > 2.0 ** (-self.precision // 2):
                raise InputError("the path meets a singular point")
            crowding = sum(k / d for d, (_, k) in zip(lengths, self._roots))
            size = min([1.0, *(REACH * d for d in lengths), *([3 / crowding] if crowding else [])]) * shrink
            part = min(fmpq(*size.as_integer_ratio()), 1 - done)
            step = self._step(z, span * part, distances, float(part) / min(lengths, default=1e9))
            if step is not None:
                found.append(step)
                done += part
            shrink = shrink * min(float(part) / size, 1) / 2 if step is None else min(1.0, shrink * 1.2)
        return found

    def along(self, path: Sequence[acb]) -> acb_mat:
        """The matrix that takes (y, y') at the first corner to (y, y') at the last."""
        steps = [step for start, end in pairwise(path) for step in self._segment(start, end)]
        while len(steps) > 1:  # in pairs, so that the balls grow least
            steps = [steps[k + 1] * steps[k] if steps[k + 1 : k + 2] else steps[k] for k in range(0, len(steps), 2)]
        return steps[0] if steps else acb_mat([[acb(1), acb(0)], [acb(0), acb(1)]])
