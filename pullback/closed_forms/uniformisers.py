"""Series modulo a prime at a singular point with the exponents 0 and d: a solution y, and the parameter q.

q is the d-th root of the quotient of the two local solutions, or its exponential if d is 0. A map f between two
equations with the same projective monodromy has Q(f) = c·q^m, for its multiplicity m and some constant c.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from operator import mul
from typing import NamedTuple

from flint import fmpq, nmod, nmod_poly

from pullback.closed_forms.branching import Triple
from riccati.algebra.series import exponential
from riccati.operators.modular_solutions import formal_solution


def residue(c: fmpq, prime: int) -> nmod:
    return nmod(c.p, prime) / nmod(c.q, prime)


def unit_power(f: nmod_poly, exponent: fmpq, length: int) -> nmod_poly:
    """A power of a series that starts with 1. Its p-th power is 1 to this length, so the exponent counts modulo p."""
    return f.pow_trunc(int(residue(exponent, f.modulus())), length)


def uniformised(operator: Sequence[nmod_poly], d: fmpq, length: int) -> tuple[nmod_poly, nmod_poly]:
    """y and q/x at 0. The derivative of the quotient is the Wronskian over y²."""
    y, prime = formal_solution(operator, length), operator[0].modulus()
    low = next(k for k, c in enumerate(operator[2].coeffs()) if c)
    p = operator[1].right_shift(low - 1).mul_low(operator[2].right_shift(low).inverse_series_trunc(length), length)
    wronskian = exponential(-p.right_shift(1), length)
    slope = wronskian.mul_low(y.mul_low(y, length).inverse_series_trunc(length), length)
    if not d:
        return y, exponential(slope.right_shift(1), length)
    e = residue(d, prime)
    return y, unit_power(nmod_poly([c * e / (e + k) for k, c in enumerate(slope.coeffs())], prime), 1 / d, length)


def powers_of(q: nmod_poly, length: int) -> list[nmod_poly]:
    found = [nmod_poly([1], q.modulus())]
    for _ in range(length - 1):
        found.append(found[-1].mul_low(q, length))
    return found


class GaussForms(NamedTuple):
    """F^w and z·F^w as series in Q, by their coefficients, for F = 2F1(a, b; c; z) and a weight w."""

    bottom: list[nmod]
    top: list[nmod]


@lru_cache(maxsize=256)
def gauss_forms(triple: Triple, weight: fmpq, prime: int, length: int) -> GaussForms:
    e0, e1, e2 = (residue(e, prime) for e in triple)
    a, b = (1 - e0 - e1 - e2) / 2, (1 - e0 - e1 + e2) / 2
    operator = [nmod_poly(c, prime) for c in ([-a * b], [1 - e0, -a - b - 1], [0, 1, -1])]
    series, unit = uniformised(operator, triple[0], length)
    form, powers = unit_power(series, weight, length), powers_of(unit.left_shift(1), length)

    def in_powers(f: nmod_poly) -> list[nmod]:
        found = []
        for k, power in enumerate(powers):
            found.append(f[k])
            f -= power * f[k]
        return found

    return GaussForms(in_powers(form), in_powers(form.left_shift(1)))


def at_multiple(weights: Sequence[nmod], c: nmod, powers: Sequence[nmod_poly]) -> nmod_poly:
    """Σ weights[j]·c^j·powers[j]."""
    return sum(map(mul, powers, (w * c**j for j, w in enumerate(weights))), powers[0] * 0)
