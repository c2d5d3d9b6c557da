"""The formal solutions at a point: exp(polar part)·t^e times a polynomial in log t over the power series in t.

Here t^q is x - a, or 1/x at infinity, and operators are polynomials in θ = t·d/dt. The slopes of Newton's polygon give
the first terms of the polar parts. Each is taken out in turn, until the slope is 0 and Frobenius's method applies.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from flint import fmpq

from riccati import limits
from riccati.algebra.extension import residue_field
from riccati.algebra.factorisation import factor, roots
from riccati.algebra.field import Field, Scalar, as_integer, lowered
from riccati.algebra.poly import ONE, ZERO, Poly, X, constant, polynomial

Roots = Callable[[Poly, Field], Iterable[tuple[Field, Scalar]]]
LogSeries = list[Poly]  # the series that multiply 1, log t, log² t, ...


def one_root(f: Poly, field: Field) -> list[tuple[Field, Scalar]]:
    return [residue_field(f, field)]


class ThetaOperator(NamedTuple):
    """Σ rows[i](t)·θ^i, where not all the rows vanish at t = 0."""

    rows: list[Poly]

    @staticmethod
    def of(rows: Sequence[Poly]) -> ThetaOperator:
        lowest = min(row.valuation() for row in rows if row)
        return ThetaOperator([row.shifted(-lowest) for row in rows])

    @staticmethod
    def at(operator: Sequence[Poly], point: Scalar | None) -> ThetaOperator:
        """The operator Σ operator[k](x)·D^k at a point, or at infinity. (x - a)^k·D^k is a falling factorial in θ."""
        n, degree = len(operator) - 1, max(c.degree() for c in operator)
        rows, falling = [ZERO] * (n + 1), ONE
        for k, c in enumerate(operator):
            local = ZERO if not c else c.reversed(degree).shifted(k) if point is None else c(X + point).shifted(n - k)
            rows = [row + local * falling[i] for i, row in enumerate(rows)]
            falling *= (-X if point is None else X) - k
        return ThetaOperator.of(rows)

    def ramified(self, q: int) -> ThetaOperator:
        """In the q-th root of t."""
        return ThetaOperator([row.stretched(fmpq(1), q) / q**i for i, row in enumerate(self.rows)])

    def shifted(self, rate: Poly) -> ThetaOperator:
        """With θ + rate(1/t) for θ: the operator of y/E, where θ(E)/E is rate(1/t).

        For a rate of degree p, `power` runs through t^(p·i)·(θ + rate)^i.
        """
        if not rate:
            return self
        p, n = rate.degree(), len(self.rows) - 1
        scaled, power, rows = rate.reversed(p), [ONE], [ZERO] * (n + 1)
        for i, row in enumerate(self.rows):
            rows = [old + row.shifted(p * (n - i)) * c for old, c in zip_longest(rows, power, fillvalue=ZERO)]
            pairs = zip([*power, ZERO], [ZERO, *power])
            power = [(c.derivative().shifted(1) - c * (p * i) + lower).shifted(p) + scaled * c for c, lower in pairs]
        return ThetaOperator.of(rows)

    def slice(self, j: int) -> Poly:
        """The polynomial in θ that multiplies t^j."""
        return polynomial([row[j] for row in self.rows]).lowered()

    def slices(self) -> list[Poly]:
        return [self.slice(j) for j in range(max(row.degree() for row in self.rows) + 1)]

    @property
    def indicial(self) -> Poly:
        return self.slice(0)

    def edges(self) -> Iterator[tuple[fmpq, Poly]]:
        """The positive slopes s of Newton's polygon, each with the polynomial of the c for which θ is about c/t^s."""
        heights = {i: row.valuation() for i, row in enumerate(self.rows) if row}
        i = self.indicial.degree()
        while later := {j: fmpq(height - heights[i], j - i) for j, height in heights.items() if j > i}:
            slope = min(later.values())
            on_edge = [i, *(j for j in later if later[j] == slope)]
            yield slope, sum((constant(self.rows[j][heights[j]]).shifted(j - i) for j in on_edge), ZERO)
            i = on_edge[-1]


class ExponentialPart(NamedTuple):
    """The solutions E·y, for the solutions y without an exponential factor of `operator`, where θ(E)/E = rate(1/t).

    The part stands for so many `conjugates`.
    """

    field: Field
    ramification: int
    rate: Poly
    operator: ThetaOperator
    conjugates: int = 1

    @property
    def slope(self) -> fmpq:
        return fmpq(max(self.rate.degree(), 0), self.ramification)

    def shifted(self, field: Field, term: Poly, conjugates: int = 1) -> ExponentialPart:
        """With one more term of the rate taken out."""
        return ExponentialPart(
            field, self.ramification, self.rate + term, self.operator.shifted(term), self.conjugates * conjugates
        )

    def ramified(self, q: int) -> ExponentialPart:
        rate = self.rate.stretched(fmpq(1), q) * q
        return ExponentialPart(self.field, self.ramification * q, rate, self.operator.ramified(q), self.conjugates)


def _refined(part: ExponentialPart, below: int | None, adjoin: Roots) -> Iterator[ExponentialPart]:
    if part.operator.indicial.degree() > 0:
        yield part
    for slope, edge in part.operator.edges():
        if below is None or slope < below:
            p, finer = int(slope.p), part.ramified(int(slope.q))
            for f, _ in factor(edge(X / slope.q), part.field):
                for field, c in adjoin(f, part.field):
                    yield from _refined(finer.shifted(field, constant(c).shifted(p), f.degree()), p, adjoin)


def exponential_parts(operator: ThetaOperator, field: Field, adjoin: Roots = one_root) -> Iterator[ExponentialPart]:
    """The parts, with one or with all of the roots of each polynomial that is met."""
    return _refined(ExponentialPart(field, 1, ZERO, operator), None, adjoin)


def exponent_classes(part: ExponentialPart, adjoin: Roots = one_root) -> Iterator[ExponentialPart]:
    """For each class of exponents modulo the integers, the part with the lowest of them taken out."""
    factors = [f.monic() for f, _ in factor(part.operator.indicial, part.field)]
    for f in factors:
        gaps = (as_integer((g[n - 1] - f[n - 1]) / n) if (n := g.degree()) == f.degree() else None for g in factors)
        if not any(gap is not None and gap > 0 and f(X + gap) == g for g, gap in zip(factors, gaps)):
            yield from (part.shifted(field, constant(e), f.degree()) for field, e in adjoin(f, part.field))


def integer_exponents(part: ExponentialPart) -> dict[int, int]:
    """Each with its multiplicity, from the lowest up."""
    indicial = part.operator.indicial
    rational = ZERO
    for coordinate in indicial.coordinates(part.field, part.field.tower()[-1]):
        rational = rational.gcd(coordinate)
    found = sorted(k for root in roots(rational, part.field.tower()[-1]) if (k := as_integer(root)) is not None)
    return {k: indicial.without(X - k)[1] for k in found}


def _applied(f: Poly, m: int, logarithms: Poly) -> Poly:
    """f(θ) applied to t^m times a polynomial in log t, over t^m: there θ is m + d/d(log t)."""
    if logarithms.degree() <= 0:
        return logarithms * f(m)
    found, moved = ZERO, f(X + m)
    for k in range(logarithms.degree() + 1):
        found, logarithms = found + logarithms * moved[k], logarithms.derivative()
    return found


def _solved(indicial: Poly, m: int, right: Poly) -> Poly:
    """The polynomial in log t that the indicial polynomial takes to a given one, with no term that it kills."""
    if right.degree() <= 0 and (pivot := indicial(m)):
        return right / pivot
    moved = indicial(X + m)
    multiplicity, found = moved.valuation(), ZERO
    unit = moved.shifted(-multiplicity)
    while right:  # the operator unit(d/d log t) is triangular
        term = constant(right.leading() / unit[0]).shifted(right.degree())
        found, right = found + term, right - _applied(unit, 0, term)
    for _ in range(multiplicity):
        found = found.integral()
    return found


def continued(operator: ThetaOperator, exponent: int, start: Sequence[Poly], length: int) -> LogSeries:
    """So many terms of a solution over t^exponent, from the first ones, which are polynomials in log t."""
    limits.check(length, limits.SOLUTION_DEGREE, "the number of terms of a series")
    depth = min(max(row.degree() for row in operator.rows), length - 1)
    slices, terms = [operator.slice(j) for j in range(depth + 1)], list(start)
    for m in range(len(start), length):
        known = (_applied(slices[j], exponent + m - j, terms[-j]) for j in range(1, min(m, depth) + 1) if terms[-j])
        terms.append(_solved(slices[0], exponent + m, -sum(known, ZERO)))
    return [polynomial([lowered(term[k]) for term in terms]) for k in range(max(map(Poly.degree, terms)) + 1)]


def frobenius(part: ExponentialPart, length: int) -> Iterator[tuple[int, LogSeries]]:
    """A basis of the solutions with integer exponents e: each starts with t^e·log^k t, and has so many terms."""
    for e, multiplicity in integer_exponents(part).items():
        yield from ((e, continued(part.operator, e, [X**k], length)) for k in range(multiplicity))
