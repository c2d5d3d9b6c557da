"""Exact substitution of printed formulas into an equation: the proof behind `verify()`.

It works on the formulas themselves, and uses none of the algorithms that found them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from operator import add, mul
from typing import Any

from pullback.function_field.field import FunctionField
from riccati.algebra.bivariate import UNITY, Bivariate, Y
from riccati.algebra.field import Element, as_integer, parameter_field
from riccati.equation import Equation
from riccati.errors import InputError, VerificationError
from riccati.formula.tree import Formula, number, symbol
from riccati.numbers import shown
from riccati.reading.reader import Reader


class Calculus:
    """Rational functions of t, or of (t, s) on a curve, with the derivation d/dt."""

    variables: Sequence[str]

    def value(self, formula: Formula) -> Any:
        raise NotImplementedError

    def derivative(self, f: Any) -> Any:
        raise NotImplementedError

    def is_zero(self, f: Any) -> bool:
        return not f

    def _constant(self, formula: Formula) -> Any:
        if formula.names() & set(self.variables):
            raise InputError(f"{formula!s:.60} is not constant")
        return self.value(formula)

    def _exponent_derivative(self, formula: Formula) -> Any:
        """The derivative of an exponent, which may hold arctangents, logarithms and integrals."""
        if formula.kind == "sum":
            return reduce(add, map(self._exponent_derivative, formula.args))
        factors = formula.args if formula.kind == "product" else ()
        if special := next((f for f in factors if f.kind == "call" and f.head in ("atan", "log", "Integral")), None):
            rest = Formula("product", None, tuple(f for f in factors if f is not special))
            return self._constant(rest) * self._exponent_derivative(special)
        if formula.is_call("Integral") and formula.args[1:] == (symbol(self.variables[0]),):
            return self.value(formula.args[0])
        if formula.is_call("log"):
            return self.logarithmic_derivative(formula.args[0])
        if formula.is_call("atan"):
            inner = self.value(formula.args[0])
            return self.derivative(inner) / (1 + inner * inner)
        return self.derivative(self.value(formula))

    def logarithmic_derivative(self, formula: Formula) -> Any:
        """f'/f for a product of constant powers and exponentials."""
        if not formula.names() & set(self.variables) and formula.kind not in ("product", "power"):
            if not formula.is_call("exp") and self.is_zero(self.value(formula)):
                raise VerificationError("a solution is 0")
            return self.value(number(0))
        if formula.kind == "product":
            return reduce(add, map(self.logarithmic_derivative, formula.args))
        if formula.kind == "power":
            return self.logarithmic_derivative(formula.args[0]) * self._constant(formula.args[1])
        if formula.is_call("exp"):
            return self._exponent_derivative(formula.args[0])
        if self.is_zero(f := self.value(formula)):
            raise VerificationError("a solution is 0")
        return self.derivative(f) / f

    def composed(self, formula: Formula, name: str, inner: Formula) -> Any:
        return self.value(formula.substitute({name: inner}))

    def pulled_back(self, equation: Equation, covering: Formula) -> tuple[Any, Any]:
        """(p, q) of an equation pulled back along x = covering, for the derivation d/dt."""
        slope = self.derivative(self.value(covering))
        if self.is_zero(slope):
            raise VerificationError("the covering is constant")
        p, q = (self.composed(c.formula(), equation.variable, covering) for c in (equation.p, equation.q))
        return p * slope - self.derivative(slope) / slope, q * slope * slope

    def solves(self, coefficients: tuple[Any, Any], u: Any) -> bool:
        """Whether exp ∫u dt solves y'' + p y' + q y = 0."""
        p, q = coefficients
        return self.is_zero(self.derivative(u) + u * (u + p) + q)


class _InFunctionField(Calculus):
    """On the line or a double covering, where every function has a short canonical form."""

    def __init__(self, reader: Reader, variables: Sequence[str], curve: Bivariate) -> None:
        self.variables, self._reader = variables, reader
        self._field = FunctionField(curve, reader.field, (variables[0], variables[-1]))

    def value(self, formula: Formula) -> Any:
        if not formula.names() & set(self.variables[1:]):
            return self._field(self._reader.function(formula))
        if formula.kind == "symbol":
            return self._field.y
        if formula.kind == "power" and (k := as_integer(self._reader.scalar(formula.args[1]))) is not None:
            return self.value(formula.args[0]) ** k
        if formula.kind not in ("sum", "product"):
            raise VerificationError(f"{formula!s:.60} is not a rational function on the curve")
        return reduce(add if formula.kind == "sum" else mul, map(self.value, formula.args))

    def derivative(self, f: Any) -> Any:
        return f.derivative()

    def composed(self, formula: Formula, name: str, inner: Formula) -> Any:
        reader = Reader(name, self._reader.field, checked=False)
        outer, self._reader.field = reader.function(formula), reader.field
        return self.value(inner).apply(outer)


class _OnPlane(Calculus):
    """On a curve of higher degree: t and s count as two more parameters, and the curve divides whatever is 0."""

    def __init__(self, parameters: Sequence[str], variables: Sequence[str], curve: Formula) -> None:
        self.variables = variables
        self._reader = Reader("", parameter_field((*variables, *parameters)), checked=False)
        self._curve = self.value(curve)
        self._slope = -self._curve.partial(variables[0]) / self._curve.partial(variables[1])

    def value(self, formula: Formula) -> Any:
        value = self._reader.scalar(formula)
        return self._reader.field(value)

    def derivative(self, f: Any) -> Any:
        return f.partial(self.variables[0]) + f.partial(self.variables[1]) * self._slope

    def is_zero(self, f: Any) -> bool:
        den = (Element(f.field, f.num) / self._curve).den
        return den is None or bool(den.degrees()[1 - len(f.field.parameters)] <= 0)


def calculus(equation: Equation, variables: Sequence[str], curve: Formula | None = None) -> Calculus:
    """The calculus on a curve in the two variables, or on the line of the first."""
    reader = Reader(variables[0], parameter_field(equation.parameters), checked=False)
    if curve is None:
        return _InFunctionField(reader, variables[:1], Y)
    polynomial = Bivariate.read(curve, reader, variables[1])[0]
    if polynomial.degree() == 2:
        return _InFunctionField(reader, variables, polynomial)
    return _OnPlane(equation.parameters, variables, curve)


def verify_covering(
    parameters: Sequence[str],
    variables: Sequence[str],
    curve: Formula | None,
    covering: Formula,
    degree: int,
    genus: int,
) -> None:
    """Raises `VerificationError` unless the curve is irreducible, of this genus, with a covering of this degree."""
    t, s = variables
    reader = Reader(t, parameter_field(tuple(parameters)), checked=False)
    polynomial, below = (Y, UNITY) if curve is None else Bivariate.read(curve, reader, s)
    top, bottom = Bivariate.read(covering, reader, "" if curve is None else s)
    field = FunctionField(polynomial, reader.field, (t, s))
    if below.degree() + below.width() or field.degree < 1 or not (curve is None or field.is_irreducible()):
        raise VerificationError("the curve is not irreducible")
    if field.genus != genus or (curve is None) != (genus == 0):
        raise VerificationError(f"the curve's genus is {field.genus}, not {shown(genus)}")
    if (found := (field(top) / field(bottom)).degree()) != degree:
        raise VerificationError(f"the covering's degree is {found}, not {shown(degree)}")


@contextmanager
def verifying(what: str) -> Iterator[None]:
    """Reports a formula that cannot even be substituted as a failed check."""
    try:
        yield
    except (InputError, ZeroDivisionError) as error:
        raise VerificationError(f"{what} is not of a form that can be substituted: {error}") from None
