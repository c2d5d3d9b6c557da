"""The terms of a power series over Q that solves an operator or a polynomial equation."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, nmod_poly

from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import roots
from riccati.algebra.field import QQ, as_integer, known_rational
from riccati.algebra.modular import Specialisation
from riccati.algebra.poly import ZERO, Poly, X, constant, polynomial
from riccati.algebra.rational_function import rational
from riccati.algebra.series import simple_root
from riccati.errors import InputError
from riccati.operators.formal_solutions import ThetaOperator
from riccati.operators.modular_solutions import theta_solution
from riccati.operators.operator import Operator


def due(more: int) -> InputError:
    return InputError(f"the terms leave the series open: {more} more {'is' if more == 1 else 'are'} due")


def contradiction(index: int) -> InputError:
    return InputError(f"the terms contradict the equation, at the coefficient of x^{index}")


def free_indices(indicial: Poly) -> list[int]:
    """The integer roots of an indicial polynomial."""
    return sorted(k for root in roots(indicial, QQ) if (k := as_integer(root)) is not None)


def continued_terms(
    rows: Sequence[Poly], start: Sequence[fmpq], length: int, first: int = 0, free: Poly = ZERO
) -> list[fmpq]:
    """By Σ rows[j](n - j) a(n - j) + free[n] = 0, which the given terms must satisfy from n = `first` on."""
    terms, weights = list(start), [(j, row.over_q) for j, row in enumerate(rows) if row]
    for n in range(first, length):
        rest = sum((f(n - j) * terms[n - j] for j, f in weights[1:] if j <= n), free.over_q[n])
        lead = weights[0][1](n)
        if rest + lead * terms[n] if n < len(terms) else rest and not lead:
            raise contradiction(n)
        if n >= len(terms):
            if not lead:
                raise due(free_indices(rows[0])[-1] + 1 - len(start))
            terms.append(-rest / lead)
    return terms


class Holonomic:
    """The series solution of an operator that starts with some terms. `known` reaches past every free coefficient."""

    def __init__(self, operator: Operator, start: Sequence[fmpq]) -> None:
        self.operator, self.theta = operator, ThetaOperator.at(operator.polynomials, fmpq(0))
        self.rows = self.theta.slices()
        self.determined = max([0, *(k + 1 for k in free_indices(self.rows[0]))])
        limits.check(self.determined, limits.SERIES_LENGTH, "the number of terms that fix the series")
        self.known = continued_terms(self.rows, start, max(len(start), self.determined))

    def terms(self, count: int) -> list[fmpq]:
        if count > len(self.known):
            self.known = continued_terms(self.rows, self.known, count, len(self.known))
        return self.known[:count]

    def series(self, length: int) -> Poly:
        return polynomial(self.terms(length))

    def image(self, image: Specialisation, length: int) -> nmod_poly:
        start = [int(image.scalar(c)) for c in self.known[: self.determined]]
        return theta_solution(list(map(image, self.theta.rows)), length, start)

    def is_solution_of(self, right: Operator) -> bool:
        """For a right factor R, the series R(y) solves the left one. So it is 0 if it has none of its exponents."""
        left, rest = divmod(self.operator, right.like([rational(f) for f in right.polynomials]))
        if rest:
            return False
        length = max([0, *free_indices(ThetaOperator.at(left.polynomials, fmpq(0)).indicial)]) + 1
        y, total = self.series(length + right.order), ZERO
        for f in right.polynomials:
            y, total = y.derivative(), total + f.mul_low(y, length)
        return not total


def tails(f: Bivariate, start: Sequence[fmpq]) -> Bivariate:
    """The polynomial for Y in y = start + x^k Y. Its degree in Y at x = 0 counts the roots that start so."""
    moved, shifted = Bivariate([polynomial(start), X ** len(start)]), Bivariate([])
    for row in reversed(f.rows):
        shifted = shifted * moved + row
    low = min(row.valuation() for row in shifted.rows if row)
    return Bivariate(row.shifted(-low) for row in shifted.rows)


def root_terms(f: Bivariate, start: Sequence[fmpq], length: int) -> list[fmpq]:
    """Those of the only root that starts so, by Newton's method."""
    rest = tails(f, start)
    line, more = rest.at_x(fmpq(0)), max(length - len(start), 1)
    tail = simple_root(rest.rows, constant(-line[0] / line[1]), 1, more)
    return [*start, *(known_rational(tail[k]) for k in range(more))]
