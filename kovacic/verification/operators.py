"""The checks of factors and of formal series, at any order."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from math import lcm
from operator import mul
from typing import NamedTuple

from flint import acb, fmpq

from pullback.transformations.substitution import verifying
from riccati.algebra.field import Scalar, parameter_field, scalar_formula
from riccati.algebra.poly import X, polynomial_formula
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.algebraic_forms.generators import replaced
from riccati.errors import VerificationError
from riccati.factors.factorisation import split
from riccati.formula.numeric import ball, working_precision
from riccati.formula.tree import ONE, ZERO, Formula, add, multiply, number, symbol
from riccati.operators.operator import Operator
from riccati.reading.reader import Reader

_T = " t"  # the local parameter, by a name that no equation has


def verify_factors(operator: Operator, factors: Sequence[Operator], complete: bool) -> None:
    """They multiply to the operator. If they are said to be irreducible, the search for a factor is run on each."""
    if any(factor.order < 1 for factor in factors) or reduce(mul, factors) != operator:
        raise VerificationError("the product of the factors is not the operator")
    if complete and any(split(factor) != (None, True) for factor in factors):
        raise VerificationError("a factor is not irreducible")


class _LocalSolution:
    """A stated solution as E(t) times a polynomial in log t over the Laurent polynomials in t."""

    def __init__(self, operator: Operator, point: Scalar | None, solution: Formula) -> None:
        x = operator.variable
        self._base = symbol(x) if point is None else polynomial_formula(X - point, x)
        factors = solution.args if solution.kind == "product" else (solution,)
        outside = [f for f in factors if f.is_call("exp") or self._exponent(f) is not None]
        inside = multiply(*(f for f in factors if f not in outside))
        inner = (node for f in (inside, *(f for f in outside if f.kind == "call")) for node in f.walk())
        self.q = lcm(
            *(int(e.value.q) for node in inner if (e := self._exponent(node)) is not None and e.kind == "number")
        )
        self._step = -self.q if point is None else self.q
        self._x = symbol(_T) ** self._step + (0 if point is None else scalar_formula(point))
        self._reader = Reader(_T, operator.field, checked=False)
        self.rate = sum((self._rate(f) for f in outside), NOUGHT)
        self.terms = self._by_logarithms(inside)
        self._operator = [self._read(c.formula()) for c in operator.terms]

    def _exponent(self, node: Formula) -> Formula | None:
        if node.kind == "power" and str(node.args[0]) == str(self._base):
            return node.args[1]
        return ONE if node.kind in ("symbol", "sum") and str(node) == str(self._base) else None

    def _read(self, formula: Formula) -> RationalFunction:
        def local(node: Formula) -> Formula | None:
            if node.is_call("CRootOf"):
                return node
            if (e := self._exponent(node)) is not None:
                return symbol(_T) ** (e * self._step)
            return self._x if node.kind == "symbol" and node.name in self._variable else None

        return self._reader.function(replaced(formula, local))

    @property
    def _variable(self) -> set[str]:
        return self._base.names() - self._x.names()

    def _rate(self, factor: Formula) -> RationalFunction:
        if factor.is_call("exp"):
            return self._read(factor.args[0]).derivative()
        return self._reader.function(self._exponent(factor) or ZERO) * self._step / X

    def _by_logarithms(self, inside: Formula) -> list[RationalFunction]:
        """The coefficients of the powers of log t."""

        def rows(node: Formula) -> dict[int, Formula]:
            if not any(part.is_call("log") for part in node.walk()):
                return {0: node}
            if node.is_call("log") and self._exponent(node.args[0]) == ONE:
                return {1: number(self._step)}
            if node.kind == "sum":
                parts = list(map(rows, node.args))
                return {k: add(*(part[k] for part in parts if k in part)) for part in parts for k in part}
            is_power = node.kind == "power" and str(node.args[1]).isdigit() and node.args[1].value < 100
            if node.kind != "product" and not is_power:
                raise VerificationError("a series is no polynomial in the logarithm")
            return reduce(_times, map(rows, node.args[:1] * int(node.args[1].value) if is_power else node.args))

        found = rows(inside)
        return [self._read(found.get(k, ZERO)) for k in range(max(found) + 1)]

    def image(self, terms: Sequence[RationalFunction]) -> list[RationalFunction]:
        """The operator applied to E times a polynomial in log t, over E."""
        found, slope = [NOUGHT] * len(terms), rational(X) ** (1 - self._step) / self._step
        for c in self._operator:
            found = [total + c * f for total, f in zip(found, terms)]
            higher = [*(f * k / X for k, f in enumerate(terms) if k), NOUGHT]
            terms = [(f.derivative() + self.rate * f + g) * slope for f, g in zip(terms, higher)]
        return found


def _times(a: dict[int, Formula], b: dict[int, Formula]) -> dict[int, Formula]:
    return {k: add(*(f * b[k - i] for i, f in a.items() if k - i in b)) for k in {i + j for i in a for j in b}}


def _valuation(terms: Sequence[RationalFunction]) -> float:
    return min((f.num.valuation() - f.den.valuation() for f in terms if f), default=float("inf"))


class _Start(NamedTuple):
    """How a solution starts: exp(polar part)·z^exponent·log^power z, in the local coordinate z."""

    power: int
    rate: dict[fmpq, Formula]  # z·d/dz of the logarithm of the first two factors, by the exponents of z
    parameters: tuple[str, ...]

    def differs(self, other: _Start) -> bool:
        if self.power != other.power or self.rate.keys() != other.rate.keys():
            return True
        gaps = [c - other.rate[e] for e, c in self.rate.items()]
        # Balls tell conjugate constants apart without a field that holds both.
        with working_precision(128):
            samples = {name: acb(k + 2, 1) ** acb(fmpq(1, 2)) for k, name in enumerate(self.parameters)}
            if any(abs(ball(gap, samples)) > 0 for gap in gaps):
                return True
        return any(map(Reader("", parameter_field(self.parameters), checked=False).scalar, gaps))


def _start(y: _LocalSolution, first: int, parameters: tuple[str, ...]) -> _Start:
    rate = (y.rate * X + first) / y.q
    unit, pole = rate.den.without(X)
    polar = rate.num * unit.inverse_mod(X ** (pole + 1)) % X ** (pole + 1)
    terms = {fmpq(k - pole, y.q): scalar_formula(c) for k, c in enumerate(polar.coefficients()) if c}
    return _Start(max(k for k, f in enumerate(y.terms) if _valuation([f]) == first), terms, parameters)


def verify_series(operator: Operator, point: Scalar | None, order: int, solutions: Sequence[Formula]) -> None:
    """Each leaves a residual no larger than that of a term of the relative order, and their first terms differ.

    Frobenius's recurrence then removes the residual by terms of that order, so each is the start of a formal solution.
    """
    if order < 1:
        raise VerificationError("the order of a series must be positive")
    starts = []
    with verifying("a series"):
        for solution in solutions:
            y = _LocalSolution(operator, point, solution)
            if not any(y.terms):
                raise VerificationError("a series is 0")
            first = int(_valuation(y.terms))
            # Of n + 1 neighbouring powers, one is no exponent, and shows how far the operator moves a term.
            moves = (_valuation(y.image([rational(X) ** k])) - k for k in range(operator.order + 1))
            if _valuation(y.image(y.terms)) < min(moves) + first + order * y.q:
                raise VerificationError("a series does not satisfy the equation to its order")
            starts.append(_start(y, first, operator.field.parameters))
        if len(starts) != operator.order or not all(a.differs(b) for a, b in combinations(starts, 2)):
            raise VerificationError("the series are no basis")
