"""A basis of formal solutions at a point, written out to a relative order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from riccati.algebra.field import Scalar, lone_formula, scalar_formula
from riccati.algebra.named_roots import named_roots
from riccati.algebra.poly import Poly, X, polynomial_formula
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import INFINITY, Formula, add, call, multiply, symbol
from riccati.operators.formal_solutions import (
    ExponentialPart,
    LogSeries,
    ThetaOperator,
    exponent_classes,
    exponential_parts,
    frobenius,
)
from riccati.operators.operator import Operator


class LocalParameter:
    """t, whose q-th power is x - a, or 1/x at infinity."""

    def __init__(self, variable: str, point: Scalar | None, ramification: int) -> None:
        self._base = symbol(variable) if point is None else polynomial_formula(X - point, variable)
        self._unit = fmpq(-1 if point is None else 1, ramification)

    def power(self, e: Scalar | int) -> Formula:
        return self._base ** lone_formula(self._unit * e)

    def polynomial(self, f: Poly, sign: int = 1) -> Formula:
        """f(t) or f(1/t), from its largest term down."""
        terms = [multiply(scalar_formula(c), self.power(sign * k)) for k, c in enumerate(f.coefficients()) if c]
        return add(*terms[::sign])

    def solution(self, part: ExponentialPart, exponent: int, series: LogSeries) -> Formula:
        """Scaled so that its first term has the coefficient 1 in log(x - a)."""
        first = max(k for k, f in enumerate(series) if f[0])
        rows = (self.polynomial(f * self._unit ** (k - first)) for k, f in enumerate(series))
        total = add(*(multiply(row, call("log", self._base) ** k) for k, row in enumerate(rows)))
        polar = -part.rate.shifted(-1).integral()  # in 1/t
        exponential = call("exp", self.polynomial(polar, -1)) if polar else 1
        return multiply(exponential, self.power(part.rate[0] + exponent), total)


def classes_at(operator: Operator, point: Scalar | None) -> Iterator[ExponentialPart]:
    """Each exponential part and class of exponents, with all their conjugates."""
    parts = exponential_parts(ThetaOperator.at(operator.polynomials, point), operator.field, named_roots)
    return (part for whole in parts for part in exponent_classes(whole, named_roots))


def formal_basis(operator: Operator, point: Scalar | None, order: int) -> Iterator[Formula]:
    """Each solution has its terms below the relative order."""
    for part in classes_at(operator, point):
        t, length = LocalParameter(operator.variable, point, part.ramification), order * part.ramification
        yield from (t.solution(part, e, series) for e, series in frobenius(part, length))


@dataclass(frozen=True, repr=False)
class Series(Report):
    """Formal `solutions` at a `point`. Each is right but for a relative error of (x - point)^order, up to logarithms.

    At infinity the error is 1/x^order. At an irregular point the series are asymptotic, and need not converge.
    """

    function: str
    point: Formula
    order: int
    solutions: tuple[Formula, ...]

    @staticmethod
    def of(operator: Operator, function: str, point: Scalar | None, order: int) -> Series:
        written = INFINITY if point is None else scalar_formula(point)
        return Series(function, written, order, tuple(formal_basis(operator, point, order)))

    def record(self) -> dict[str, object]:
        """Its object in a JSON answer."""
        return {"point": str(self.point), "order": self.order, "solutions": list(map(str, self.solutions))}

    def rows(self) -> Rows:
        where = "infinity" if self.point == INFINITY else str(self.point)
        rows: Rows = [("series", f"at {where}, each to the relative order {self.order}")]
        return rows + [(f"{self.function}{k}", y) for k, y in enumerate(self.solutions, 1)]

    def to_sympy(self) -> tuple[SymPy, ...]:
        return tuple(y.to_sympy() for y in self.solutions)

    def to_sage(self) -> tuple[Sage, ...]:
        return tuple(y.to_sage() for y in self.solutions)


def terminating_basis(operator: Operator, point: Scalar | None, most: int) -> Sequence[Formula] | None:
    """The formal solutions, if each is a finite sum of at most so many terms; then they are true solutions."""
    found = []
    for part in classes_at(operator, point):
        depth = max(row.degree() for row in part.operator.rows)
        for e, series in frobenius(part, most + depth):
            if any(f.degree() >= most for f in series):
                return None
            found.append(LocalParameter(operator.variable, point, part.ramification).solution(part, e, series))
    return found
