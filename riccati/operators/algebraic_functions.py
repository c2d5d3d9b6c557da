"""The roots of a polynomial in x and y, and the operators that they solve."""

from __future__ import annotations

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.poly import polynomial
from riccati.operators.operator import Operator

_RING = fmpq_mpoly_ctx.get(("y", "x"))


def _in_flint(f: Bivariate) -> fmpq_mpoly:
    return _RING.from_dict({(j, i): c for j, row in enumerate(f.rows) for i, c in enumerate(row.over_q.coeffs()) if c})


def irreducible_factors(f: Bivariate) -> list[Bivariate]:
    """Over Q: those that hold y."""
    found = []
    for g, _ in _in_flint(f).factor()[1]:
        terms, (m, n) = g.to_dict(), map(int, g.degrees())
        rows = (polynomial([terms.get((j, i), fmpq(0)) for i in range(n + 1)]) for j in range(m + 1))
        found += [Bivariate(rows)] if m else []
    return found


def roots_solve(f: Bivariate, operator: Operator, exponent: fmpq | int = 1) -> bool:
    """Whether a power y^e of each root of a squarefree polynomial P solves the operator. No root is 0 unless e is 1.

    The k-th derivative of y^e is y^(e - k)·Tₖ/P_y^(2k - 1).
    """
    first, second, *higher = operator.polynomials
    by_x, by_y = f.derivative_x(), f.derivative_y()
    bend, top = by_y.derivative_x() * by_y - by_y.derivative_y() * by_x, by_x * -exponent
    total = by_y * Y * first + top * second
    for k, weight in enumerate(higher, 1):
        derived = top.derivative_x() * Y * by_y - (top.derivative_y() * Y + top * (exponent - k)) * by_x
        turned = top * Y * bend * (2 * k - 1)
        total = (total * Y * by_y + derived * weight) * by_y - turned * weight
        top = derived * by_y - turned if higher[k:] else top
    return not total.remainder(f)[0] if f.rows[-1].degree() == 0 else total.is_multiple_of(f)
