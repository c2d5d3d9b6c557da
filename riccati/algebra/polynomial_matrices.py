"""Square systems over K[x], by fraction-free elimination."""

from __future__ import annotations

from riccati.algebra.poly import ONE, ZERO, Poly


def eliminate(rows: list[list[Poly]]) -> Poly:
    """Bareiss's fraction-free elimination in place; returns the determinant of the leading square block."""
    previous, sign = ONE, 1
    for k in range(len(rows)):
        choices = [i for i in range(k, len(rows)) if rows[i][k]]
        if not choices:
            return ZERO
        best = min(choices, key=lambda i: rows[i][k].degree())
        rows[k], rows[best], sign = rows[best], rows[k], sign if best == k else -sign
        pivot = rows[k]
        for row in rows[k + 1 :]:
            row[k + 1 :] = [_exact(a * pivot[k] - b * row[k], previous) for a, b in zip(row[k + 1 :], pivot[k + 1 :])]
        previous = pivot[k]
    return previous * sign


def _exact(f: Poly, divisor: Poly) -> Poly:
    quotient = f.quotient(divisor)
    assert quotient is not None
    return quotient


def solve_columns(rows: list[list[Poly]]) -> tuple[list[list[Poly]], Poly]:
    """For the rows of [A | B] with A square: the columns of d·A⁻¹B, and the determinant d. None are given if d is 0."""
    size, determinant, columns = len(rows), eliminate(rows), []
    for k in range(size, len(rows[0])) if determinant else ():
        weights = [ZERO] * size
        for i in reversed(range(size)):
            known = sum((rows[i][j] * weights[j] for j in range(i + 1, size)), ZERO)
            weights[i] = _exact(rows[i][k] * determinant - known, rows[i][i])
        columns.append(weights)
    return columns, determinant
