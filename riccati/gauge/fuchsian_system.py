"""A small first-order system for a Fuchsian operator with rational exponents: one without apparent singular points.

The operators B for which no B(y) has a finite pole form a module over K[x] (Deligne's lattice). Its basis of least
degree is found modulo primes. The system is then computed exactly from that basis, so only its size rests on them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from flint import fmpq, nmod_poly

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.lifting import confirmed, lifted
from riccati.algebra.poly import ZERO, Poly, X, polynomial, product
from riccati.algebra.polynomial_matrices import solve_columns
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.operators import arithmetic
from riccati.operators.operator import Operator

Exponents = dict[Poly, list[fmpq]]  # at the roots of each irreducible polynomial, from the lowest up


class FuchsianSystem(NamedTuple):
    """leading · Z' = matrix · Z, for Z = (B₁(y), B₂(y), ...). At infinity, Z outgrows y by at most x^`growth`."""

    leading: Poly
    matrix: list[list[Poly]]
    growth: int

    def shifted(self, f: Poly) -> FuchsianSystem:
        """That of Z/θ, where θ'/θ is f/leading."""
        rows = [[c - f * int(i == j) for j, c in enumerate(row)] for i, row in enumerate(self.matrix)]
        return self._replace(matrix=rows)

    def at(self, origin: fmpq) -> FuchsianSystem:
        """With an ordinary point moved to 0, and `leading` scaled to be 1 there."""
        (leading,), *rows = (
            [f(X + origin) / self.leading(origin) for f in row] for row in ([self.leading], *self.matrix)
        )
        return FuchsianSystem(leading, rows, self.growth)


def _derived(b: arithmetic.Vector, operator: Operator) -> list[RationalFunction]:
    """D·B modulo a monic operator."""
    return [c.derivative() + lower - b[-1] * a for c, lower, a in zip(b, [NOUGHT, *b], operator.terms)]


def _generators(operator: Operator, exponents: Exponents) -> Iterator[arithmetic.Vector]:
    """With θ = f·d/dx, each θ - e takes the first term from the solutions of one class. After all, f is divided out.

    So at each point, every term of every solution comes to the front in turn.
    """
    classes = {f: sorted({e - e.floor() for e in own}) for f, own in exponents.items()}
    steps = max(
        (len(classes[f]) * int(own[-1].floor() - own[0].floor() + 1) for f, own in exponents.items()), default=0
    )
    b = [PowerProduct.build((f, -own[0].floor()) for f, own in exponents.items()).expand()]
    b += [NOUGHT] * (operator.order - 1)
    for step in range(max(steps, operator.order)):
        yield b
        rate = PowerProduct.build((f, own[step % len(own)]) for f, own in classes.items()).logarithmic_derivative()
        scale = product(f for f, own in classes.items() if (step + 1) % len(own))
        b = [(d - c * rate) * scale for c, d in zip(b, _derived(b, operator))]


def _popov_form(rows: Sequence[nmod_poly], n: int) -> list[nmod_poly]:
    """The canonical basis of the span of rows of rank n, each with its entries interlaced (Mulders, Storjohann)."""
    basis: dict[int, nmod_poly] = {}
    for row in rows:
        while (degree := row.degree()) >= 0:
            if (known := basis.get(degree % n)) is None or known.degree() > degree:
                basis[degree % n], row = row / row[degree], row * 0 if known is None else known
            else:
                row -= known.left_shift(degree - known.degree()) * row[degree]
    for column, row in basis.items():
        for k in reversed(range(min(f.degree() for f in basis.values()), row.degree())):
            if (gap := k - basis[k % n].degree()) >= 0:
                row -= basis[k % n].left_shift(gap) * row[k]
        basis[column] = row
    return [basis[column] for column in sorted(basis)]


def _least_basis(operator: Operator, exponents: Exponents) -> tuple[list[list[RationalFunction]], int]:
    """With the highest weight in it, where x weighs 1 and D weighs -1."""
    n, generators = operator.order, list(_generators(operator, exponents))
    cleared, below = Bivariate.cleared([c for b in generators for c in b])
    entries = iter(cleared.padded(n * len(generators)))
    rows = [
        sum((f.stretched(fmpq(1), n).shifted(n * (n - 1 - k) + k) for k, f in enumerate(islice(entries, n))), ZERO)
        for _ in generators
    ]
    found = next(confirmed(lifted(lambda image: _popov_form(list(map(image, rows)), n), operator.field)))
    basis = [
        [RationalFunction(polynomial(terms[n * (n - 1 - k) + k :: n]), below) for k in range(n)]
        for terms in (row.primitive().coefficients() for row in found)
    ]
    return basis, max(c.growth() - k for b in basis for k, c in enumerate(b) if c)


def fuchsian_system(operator: Operator, exponents: Exponents) -> FuchsianSystem:
    """For the exponents at all finite singular points. Its own lie in [0, 1)."""
    operator, n = operator.monic(), operator.order
    basis, growth = _least_basis(operator, exponents)
    vectors = [*basis, *(_derived(b, operator) for b in basis)]
    rows, determinant = solve_columns([Bivariate.cleared(column)[0].padded(2 * n) for column in zip(*vectors)])
    cleared, leading = Bivariate.cleared([RationalFunction(f, determinant) for row in rows for f in row])
    entries = cleared.padded(n * n)
    return FuchsianSystem(leading, [entries[k : k + n] for k in range(0, n * n, n)], growth)
