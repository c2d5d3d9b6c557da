"""Kovacic's recurrence: the symmetric powers of an equation, and the binary forms of its semi-invariants.

For a product I = y₁⋯y_m of solutions with uᵢ = yᵢ'/yᵢ, let E_j be I times the j-th elementary symmetric
function of the uᵢ. Then (j + 1) E_{j+1} = E_j' + j p E_j + (m - j + 1) q E_{j-1}, and E_{m+1} = 0 is the m-th
symmetric power. With I = θ N and E_j = θ P_j / (j! S^j), all the P_j are polynomials.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add
from typing import Any, NamedTuple

from flint import fmpq_poly, fmpz, fmpz_poly

from riccati import limits
from riccati.algebra.field import QQ, Element, Raw
from riccati.algebra.linear import combination
from riccati.algebra.poly import ONE, Poly, product
from riccati.algebra.rational_function import RationalFunction
from riccati.numbers import integer
from riccati.operators.equation import Equation

Powers = tuple[dict[Poly, int], ...]


class Terms(NamedTuple):
    """P_j is `polynomials[j]`, times the powers in `powers[j]` if there are any."""

    polynomials: tuple[Poly, ...]
    powers: Powers | None


@dataclass(frozen=True)
class Recurrence:
    """The recurrence for one degree m and one θ. It holds S, S θ'/θ, S p and S² q, all polynomials."""

    degree: int
    scale: Poly
    twist: Poly
    p: Poly
    q: Poly

    @staticmethod
    def of(equation: Equation, degree: int, twist: RationalFunction) -> Recurrence:
        """The recurrence with θ'/θ = `twist`, whose denominator is cleared along with those of p and q."""
        p, q = equation.p, equation.q
        scale = equation.pole_polynomial
        for den in (p.den, twist.den):
            scale = scale if den is ONE else scale.lcm(den)
        cleared = (twist.num * (scale // twist.den), p.num * (scale // p.den), q.num * (scale * scale // q.den))
        return Recurrence.integral(degree, scale, *cleared)

    @staticmethod
    def integral(degree: int, scale: Poly, twist: Poly, p: Poly, q: Poly) -> Recurrence:
        """The recurrence with S scaled so that rational coefficients are integers, which spares FLINT its gcds."""
        first, second, square = [f.over_q.denom() if f.field is QQ else fmpz(1) for f in (twist, p, q)]
        c = first.lcm(second).lcm(square.isqrt() if square.is_square() else square)
        return Recurrence(degree, scale * c, twist * c, p * c if p else p, q * (c * c))

    def _unwrapped(self, start: Poly) -> list[Any]:
        """N, S, Sθ'/θ, Sp - S' and S²q for the inner loops: FLINT's own objects, of integers if all are."""
        found = [f.raw for f in (start, self.scale, self.twist, self.p - self.scale.derivative(), self.q)]
        integers = [f.numer() for f in found if isinstance(f, fmpq_poly) and f.denom() == 1]
        return integers if len(integers) == len(found) else found

    def _run(self, start: Poly) -> list[Any]:
        m, (current, scale, rate, step, q) = self.degree, self._unwrapped(start)
        terms = [current, current := scale * current.derivative() + rate * current]
        for j in range(m):
            rate = rate + step
            terms.append(current := scale * current.derivative() + rate * current + q * ((j + 1) * (m - j)) * terms[j])
        return terms

    def run(self, start: Poly) -> list[Poly]:
        """P_0 = N, P_1, ..., P_{m+1}."""
        return list(map(_wrapped, self._run(start)))

    def last(self, start: Poly) -> Poly:
        """P_{m+1}."""
        return _wrapped(self._run(start)[-1])

    def terms(self, start: Poly, poles: Sequence[Poly]) -> Terms | None:
        """P_0, ..., P_m, or None if P_{m+1} is not 0: that is, if θ N is no product of m solutions.

        Beyond Q, where products are dear, the powers of the `poles`, irreducible factors of S, are kept apart.
        """
        if self.degree <= 2 or Element not in [type(f.raw) for f in (start, self.scale, self.twist, self.p, self.q)]:
            found, powers = self.run(start), None
        else:
            found, powers = self._run_in_factors(start, poles)
        return None if found.pop() else Terms(tuple(found), powers)

    def _run_in_factors(self, start: Poly, poles: Sequence[Poly]) -> tuple[list[Poly], Powers]:
        def apart(f: Poly, known: Sequence[int]) -> tuple[Poly, list[int]]:
            rest, more = f.without_each(poles)
            return rest, list(map(add, known, more))

        def cofactor(exponents: Sequence[int], least: Sequence[int]) -> Poly:
            return product(g ** (k - low) for g, k, low in zip(poles, exponents, least))

        m, none, rate, step = self.degree, [0] * len(poles), self.twist, self.p - self.scale.derivative()
        slopes, (q, of_q) = [self.scale // g * g.derivative() for g in poles], apart(self.q, none)
        found = [apart(start, none)]
        for j in range(m + 1):
            (f, own), (earlier, before) = found[j], found[j - 1]
            term = self.scale * f.derivative() + (rate + combination(own, slopes)) * f
            if j and earlier and q:
                other = list(map(add, before, of_q))
                least = list(map(min, own, other)) if term else other
                term = term * cofactor(own, least) if term else term
                term, own = term + q * cofactor(other, least) * (j * (m - j + 1)) * earlier, least
            found.append(apart(term, own))
            rate = rate + step
        return [f for f, _ in found], tuple(dict(zip(poles, exponents)) for _, exponents in found[:-1])

    def operator(self) -> list[Poly]:
        """The operator that takes N to P_{m+1}."""
        m, (one, scale, rate, step, plain_q) = self.degree, self._unwrapped(ONE)
        previous: list[Any] = []
        zero, current = one * 0, [one]
        for j in range(m + 1):
            q = plain_q * (j * (m - j + 1))
            following = [
                scale * (c.derivative() + lower) + rate * c + q * earlier
                for c, lower, earlier in zip([*current, zero], [zero, *current], [*previous, zero, zero])
            ]
            previous, current, rate = current, following, rate + step
        return list(map(_wrapped, current))


def _wrapped(f: Raw | fmpz_poly) -> Poly:
    return Poly(fmpq_poly(f) if isinstance(f, fmpz_poly) else f)


def positive_degree(degree: object) -> int:
    """A user's degree of a symmetric power, as a positive integer within the limit."""
    m = integer(degree, "the degree", 1)
    limits.check(m, limits.RICCATI_DEGREE, "the degree of the symmetric power")
    return m
