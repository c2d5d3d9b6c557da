"""Kovacic's recurrence: the symmetric powers of an equation, and the binary forms of its semi-invariants.

For a product I = y₁⋯y_m of solutions with uᵢ = yᵢ'/yᵢ, let E_j be I times the j-th elementary symmetric
function of the uᵢ. Then (j + 1) E_{j+1} = E_j' + j p E_j + (m - j + 1) q E_{j-1}, and E_{m+1} = 0 is the m-th
symmetric power. With I = θ N and E_j = θ P_j / (j! S^j), all the P_j are polynomials.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from riccati import limits
from riccati.algebra.poly import ONE, ZERO, Poly
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.equation import Equation, as_equation
from riccati.errors import InputError
from riccati.operators import leading_part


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
        return Recurrence(degree, scale, *cleared)

    def terms(self, start: Poly) -> list[Poly] | None:
        """P_0 = N, P_1, ..., P_m, or None if P_{m+1} is not 0: that is, if θ N is no product of m solutions."""
        m, scale, q = self.degree, self.scale, self.q
        step, rate = self.p - scale.derivative(), self.twist
        terms = [start, scale * start.derivative() + rate * start]
        for j in range(1, m + 1):
            rate = rate + step
            terms.append(scale * terms[j].derivative() + rate * terms[j] + q * (j * (m - j + 1)) * terms[j - 1])
        return None if terms.pop() else terms

    def operator(self, depth: int | None = None) -> list[Poly]:
        """The operator that takes N to P_{m+1}; with `depth`, only so many terms of its expansion at infinity."""
        m, scale = self.degree, self.scale
        step, rate = self.p - scale.derivative(), self.twist
        growth = max(scale.degree() - 1, rate.degree(), step.degree(), (self.q.degree() + 1) // 2)
        previous: list[Poly] = []
        current = [ONE]
        for j in range(m + 1):
            q = self.q * (j * (m - j + 1))
            following = [
                scale * (c.derivative() + lower) + rate * c + q * earlier
                for c, lower, earlier in zip([*current, ZERO], [ZERO, *current], [*previous, ZERO, ZERO])
            ]
            if depth is not None:
                following = leading_part(following, (j + 1) * growth - depth)
            previous, current, rate = current, following, rate + step
        return current


def positive_degree(degree: object) -> int:
    """A user's degree of a symmetric power, as a positive integer within the limit."""
    if isinstance(degree, bool) or not hasattr(degree, "__index__") or degree.__index__() < 1:
        raise InputError(f"the degree must be a positive integer, not {degree!r}")
    limits.check(degree.__index__(), limits.RICCATI_DEGREE, "the degree of the symmetric power")
    return int(degree.__index__())


def symmetric_power(equation: Any, degree: int) -> tuple[RationalFunction, ...]:
    """The monic operator whose solutions are the products of `degree` solutions: its coefficients of 1, d/dx, ..."""
    equation = as_equation(equation)
    operator = Recurrence.of(equation, positive_degree(degree), NOUGHT).operator()
    return tuple(RationalFunction(c, operator[-1], equation.variable) for c in operator)
