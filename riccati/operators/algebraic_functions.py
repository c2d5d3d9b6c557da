"""The roots of a polynomial in x and y over Q, and the operators that they solve."""

from __future__ import annotations

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.poly import polynomial
from riccati.operators.operator import Operator

_RING = fmpq_mpoly_ctx.get(("y", "x"))


def _in_flint(f: Bivariate) -> fmpq_mpoly:
    return _RING.from_dict({(j, i): c for j, row in enumerate(f.rows) for i, c in enumerate(row.over_q.coeffs()) if c})


def irreducible_factors(f: Bivariate) -> list[Bivariate]:
    """Those that hold y."""
    found = []
    for g, _ in _in_flint(f).factor()[1]:
        terms, (m, n) = g.to_dict(), map(int, g.degrees())
        rows = (polynomial([terms.get((j, i), fmpq(0)) for i in range(n + 1)]) for j in range(m + 1))
        found += [Bivariate(rows)] if m else []
    return found


def roots_solve(f: Bivariate, operator: Operator) -> bool:
    """Whether all roots of a squarefree polynomial P solve the operator. The k-th derivative is Nₖ/P_y^(2k - 1)."""
    p, weights = _in_flint(f), [_in_flint(Bivariate([c])) for c in operator.polynomials]
    by_y, by_x = p.derivative(0), p.derivative(1)
    bend = by_y.derivative(1) * by_y - by_y.derivative(0) * by_x
    top, total = -by_x, weights[0] * _RING.gens()[0] * by_y - weights[1] * by_x
    for k, weight in enumerate(weights[2:], 1):
        top = (top.derivative(1) * by_y - top.derivative(0) * by_x) * by_y - top * bend * (2 * k - 1)
        total = total * by_y**2 + weight * top
    return not total % p
