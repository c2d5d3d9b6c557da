"""The p-curvature of an operator modulo a small prime: the p-th power of d/dx, which is linear over the functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from flint import nmod_mat, nmod_poly

from riccati.algebra.field import Field
from riccati.algebra.modular import Specialisation, lucky, primes_from, specialisations
from riccati.algebra.poly import Poly
from riccati.operators.modular_solutions import at_ordinary_point

LEAST_PRIME = 41  # smaller ones often divide a denominator of an exponent, or make singular points meet


def _at_origin(operator: Sequence[nmod_poly]) -> nmod_mat:
    """The rows D^p, D^(p + 1), ... modulo the operator, at an ordinary point 0. Each step loses one term."""
    *lower, leading = operator
    prime, n = leading.modulus(), len(lower)
    length = prime + n
    reduction = [-c.mul_low(leading.inverse_series_trunc(length), length) for c in lower]
    row, values = [nmod_poly([int(j == 0)], prime) for j in range(n)], []
    for k in range(1, prime + n):
        shifted = zip(row, [leading * 0, *row], reduction)
        row = [c.derivative() + before + row[-1].mul_low(r, length - k) for c, before, r in shifted]
        values += [c[0] for c in row] if k >= prime else []
    return nmod_mat(n, n, values, prime)


def p_curvatures(
    operator: Sequence[Poly], field: Field, is_good: Callable[[Specialisation], bool] = bool
) -> Iterator[nmod_mat]:
    """Its value at an ordinary point, for one prime after another. The operator is given from its lowest term up."""

    def at(image: Specialisation) -> nmod_mat:
        image.faithful(operator[-1])
        return _at_origin(at_ordinary_point(operator, image))

    return (found for _, found in lucky(at, filter(is_good, specialisations(field, primes_from(LEAST_PRIME)))))
