"""Analytic continuation along a polygon, in balls.

On each step the solutions are approximated by Taylor polynomials. What these leave of the equation is a polynomial
that is computed in balls, and Gronwall's inequality turns it into a bound on the error.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from math import factorial, log2, perm
from operator import mul

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from riccati import limits
from riccati.algebra.factorisation import factor
from riccati.algebra.field import QQ, scalar_formula
from riccati.algebra.poly import Poly
from riccati.errors import InputError
from riccati.formula.numeric import ball, working_precision
from riccati.operators.equation import Equation

REACH = 0.35  # of a step, over the distance to the nearest singular point
BOUNDING_TERMS = 16  # of the series by which the coefficients of the monic equation are bounded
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


def _centres(terms: Sequence[acb]) -> acb_poly:
    return acb_poly(acb_mat(1, len(terms), terms).mid().entries())


def _near_inverse(f: acb_poly, length: int) -> acb_poly:
    """1/f by Newton's method, with no claim to accuracy."""
    if length == 1:
        return _centres([1 / f[0]])
    found = _near_inverse(f, (length + 1) // 2)
    return _centres((found * (2 - acb_poly((f * found).coeffs()[:length]))).coeffs()[:length])


@lru_cache(maxsize=64)
def _falling_factorials(length: int, order: int) -> acb_mat:
    return acb_mat([[perm(i, k) for k in range(order, -1, -1)] for i in range(length)])


def _near_solutions(operator: Sequence[acb_poly], length: int) -> list[acb_poly]:
    """Those whose values (y, y', ...) at 0 are the unit vectors, with no claim to accuracy.

    One recurrence gives them all. `weights` has for each term its weight in the equation for the term so much later.
    """
    n, width = len(operator) - 1, max(2, *(f.length() + k for k, f in enumerate(operator)))
    rows = [[acb()] * k + f.coeffs() + [acb()] * (width - k - f.length()) for k, f in enumerate(operator)]
    weights = (_falling_factorials(length, n) * (acb_mat(rows) * (-1 / operator[0][0])).mid()).entries()
    terms = [acb(int(i == j)) / factorial(i) for i in range(n) for j in range(n)]
    for m in range(n, length):
        depth = min(m, width - 1)
        row = acb_mat(1, depth, weights[m * width - depth * (width - 1) : m * width : width - 1])
        terms += (row * acb_mat(depth, n, terms[(m - depth) * n :]) / perm(m, n)).mid().entries()
    return [acb_poly(terms[j::n]) for j in range(n)]


class Continuation:
    """For an equation without parameters, with a local error near 2^-bits. It is used at the precision `precision`."""

    def __init__(self, equation: Equation, bits: int) -> None:
        self.order, leading = equation.order, equation.polynomials[-1]
        self.bits, self.precision = bits, bits + 48 + 2 * leading.degree() + bits // 4
        self._steps = 0
        with working_precision(self.precision):
            self._operator = [in_balls(f) for f in reversed(equation.polynomials)]
            self._roots = [(z, k) for f, k in factor(leading, equation.field) for z in complex_roots(f)]

    def _step(self, z: acb, h: acb, distances: Sequence[arb], ratio: float) -> acb_mat | None:
        """The matrix that takes (y, y', ...) from z to z + h; None if the step is too long.

        With the j-th derivative weighed by λ⁻ʲ, the system has a norm of at most max(λ, Σ |pₖ| λ^(1 - k)).
        """
        n, length = self.order, int((self.bits + 8) / -log2(max(ratio, 0.2))) + 4 * self.order
        operator = [f(acb_poly([z, h])) * h**k for k, f in enumerate(self._operator)]
        least = abs(self._operator[0][self._operator[0].degree()])
        for distance, (_, k) in zip(distances, self._roots):
            least *= (distance - abs(h)) ** k
        reciprocal = _near_inverse(operator[0], BOUNDING_TERMS)
        near = [_centres((f * reciprocal).coeffs()[:BOUNDING_TERMS]) for f in operator[1:]]
        sizes = [(_norm(p) + _norm(f - operator[0] * p) / least).upper() for f, p in zip(operator[1:], near)]
        weight = max([arb(1), *(size.root(k).upper() for k, size in enumerate(sizes, 1) if size > 1)])
        growth = max(weight, sum((size / weight**k for k, size in enumerate(sizes)), arb(0)).upper())
        if not all(size.is_finite() for size in sizes) or not growth < GROWTH + n:
            return None
        columns = []
        for start, y in enumerate(_near_solutions(operator, length + 8 + n)):
            jet = [y]
            for _ in range(n):
                jet.append(jet[-1].derivative())
            left = _norm(sum(map(mul, operator, reversed(jet)), acb_poly())) / least
            error = arb(0, (left * growth.exp()).upper())
            columns.append([(f(acb(1)) + acb(error, error)) * h ** (start - k) for k, f in enumerate(jet[:n])])
        return acb_mat(columns).transpose()

    def _segment(self, start: acb, end: acb) -> list[acb_mat]:
        found, done, span, shrink = [], fmpq(0), end - start, 1.0
        if span.contains(0):  # the corners differ by less than the precision shows
            return [acb_mat([[acb("nan")] * self.order] * self.order)]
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
        """The matrix that takes (y, y', ...) at the first corner to its value at the last."""
        steps = [step for start, end in pairwise(path) for step in self._segment(start, end)]
        while len(steps) > 1:  # in pairs, so that the balls grow least
            steps = [steps[k + 1] * steps[k] if steps[k + 1 : k + 2] else steps[k] for k in range(0, len(steps), 2)]
        return steps[0] if steps else acb_mat(self.order, self.order) ** 0
