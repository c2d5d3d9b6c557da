"""Exact substitution of printed formulas into an equation: the proof behind `verify()`.

It works on the formulas themselves, and uses none of the algorithms that found them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from pullback.function_field.field import FunctionField
from riccati.algebra.bivariate import UNITY, Y
from riccati.algebra.field import Element, as_integer, parameter_field
from riccati.algebra.poly import ONE, ZERO, Poly
from riccati.equation.second_order import Equation
from riccati.errors import InputError, VerificationError
from riccati.formula.tree import Formula, symbol
from riccati.numbers import shown
from riccati.reading.curves import read_bivariate
from riccati.reading.reader import Reader
from riccati.reading.size import bounded_power


@dataclass(frozen=True)
class Value:
    """A function on the curve: `top` times powers of polynomials that are not 0 there. Nothing is ever cancelled.

    So no gcd is needed, and a sum is 0 just if the curve divides its `top`.
    """

    top: Poly
    powers: dict[Poly, int]

    def __mul__(self, other: Value) -> Value:
        powers = Counter(self.powers)
        powers.update(other.powers)
        return Value(self.top * other.top, {f: k for f, k in powers.items() if k})

    def scaled(self, k: int) -> Value:
        return Value(self.top * k, self.powers)


class Calculus:
    """Rational functions of t, or of (t, s) on an irreducible curve, with the derivation d/dt.

    Polynomials are in the last variable. On a curve, t counts as one more parameter.
    """

    def __init__(self, equation: Equation, variables: Sequence[str], curve: Formula | None = None) -> None:
        self.variables = variables[: 1 if curve is None else 2]
        self._reader = Reader(self.variables[-1], parameter_field((*self.variables[:-1], *equation.parameters)), False)
        self._values: dict[Formula, Value] = {}
        self._curve = None if curve is None else self._reader.fraction(curve)[0]

    def _reduced(self, f: Poly) -> Poly:
        """A shorter polynomial for the same function, where the curve is monic."""
        monic = self._curve is not None and as_integer(self._curve.leading()) is not None
        return f % self._curve if self._curve is not None and monic else f

    def is_zero(self, f: Value) -> bool:
        return not (f.top if self._curve is None else f.top % self._curve)

    def total(self, terms: Iterable[Value]) -> Value:
        kept = [term for term in terms if term.top]
        common = {f: min(term.powers.get(f, 0) for term in kept) for term in kept for f in term.powers}
        top = ZERO
        for term in kept:
            part = term.top
            for f, k in common.items():
                if extra := term.powers.get(f, 0) - k:
                    part = self._reduced(part * bounded_power(f, extra))
            top = top + part
        return Value(self._reduced(top), {f: k for f, k in common.items() if k})

    def power(self, f: Value, k: int) -> Value:
        if self.is_zero(f):
            if k < 0:
                raise InputError("it divides by zero")
            return Value(f.top if k else ONE, {})
        rest = Value(ONE, {g: e * k for g, e in f.powers.items() if k})
        return rest if f.top == ONE else rest * Value(ONE, {f.top: k})

    def value(self, formula: Formula) -> Value:
        if formula not in self._values:
            self._values[formula] = self._evaluated(formula)
        return self._values[formula]

    def _evaluated(self, formula: Formula) -> Value:
        inner = (n for n in formula.walk() if n.kind in ("power", "call") and n.names() & set(self.variables))
        if formula.kind != "product" and all(
            n.kind == "power" and n.args[0].kind == "symbol" and str(n.args[1]).isdigit() for n in inner
        ):
            return Value(self._reader.fraction(formula)[0], {})
        if formula.kind == "sum":
            return self.total(map(self.value, formula.args))
        if formula.kind == "product":
            found = Value(ONE, {})
            for factor in map(self.value, formula.args):
                found = found * (self.power(factor, 1) if factor.top.degree() > 0 else factor)
            return found
        if formula.kind != "power" or not formula.args[1].kind == "number" or formula.args[1].value.q > 1:
            raise InputError(f"{formula!s:.60} is not a rational function on the curve")
        return self.power(self.value(formula.args[0]), int(formula.args[1].value))

    def _slope(self, f: Poly) -> Value:
        if self._curve is None:
            return Value(f.derivative(), {})
        f_t, curve_t = (self._by_t(g) for g in (f, self._curve))
        along = self._curve.derivative()
        return Value(self._reduced(f_t * along - f.derivative() * curve_t), {along: -1})

    def _by_t(self, f: Poly) -> Poly:
        return Poly(f.raw.partial(self.variables[0])) if isinstance(f.raw, Element) else ZERO

    def derivative(self, f: Value) -> Value:
        terms = (self._slope(g).scaled(k) * Value(f.top, {g: -1}) for g, k in f.powers.items())
        return self.total([self._slope(f.top), *terms]) * Value(ONE, f.powers)

    def _constant(self, formula: Formula) -> Value:
        if formula.names() & set(self.variables):
            raise InputError(f"{formula!s:.60} is not constant")
        return self.value(formula)

    def _exponent_derivative(self, formula: Formula) -> Value:
        """The derivative of an exponent, which may hold arctangents, logarithms and integrals."""
        if formula.kind == "sum":
            return self.total(map(self._exponent_derivative, formula.args))
        factors = formula.args if formula.kind == "product" else ()
        if special := next((f for f in factors if f.kind == "call" and f.head in ("atan", "log", "Integral")), None):
            rest = Formula("product", None, tuple(f for f in factors if f is not special))
            return self._constant(rest) * self._exponent_derivative(special)
        if formula.is_call("Integral") and formula.args[1:] == (symbol(self.variables[0]),):
            return self.value(formula.args[0])
        if formula.is_call("log"):
            return self.logarithmic_derivative(formula.args[0])
        if formula.is_call("atan"):
            return self.derivative(self.value(formula.args[0])) * self.value((1 + formula.args[0] ** 2) ** -1)
        return self.derivative(self.value(formula))

    def logarithmic_derivative(self, formula: Formula) -> Value:
        """f'/f for a product of constant powers and exponentials."""
        if formula.kind == "product":
            return self.total(map(self.logarithmic_derivative, formula.args))
        if formula.kind == "power":
            return self.logarithmic_derivative(formula.args[0]) * self._constant(formula.args[1])
        if formula.is_call("exp"):
            return (
                self._exponent_derivative(formula.args[0]) if formula.names() & set(self.variables) else Value(ZERO, {})
            )
        if self.is_zero(f := self.value(formula)):
            raise VerificationError("a solution is 0")
        return self.derivative(f) * self.power(f, -1)

    def pulled_back(self, equation: Equation, covering: Formula) -> tuple[Value, Value]:
        """(p, q) of an equation pulled back along x = covering, for the derivation d/dt."""
        slope = self.derivative(self.value(covering))
        if self.is_zero(slope):
            raise VerificationError("the covering is constant")
        slope = self.power(slope, 1)
        p, q = (self.value(c.formula().substitute({equation.variable: covering})) for c in (equation.p, equation.q))
        return self.total([p * slope, self.derivative(slope).scaled(-1) * self.power(slope, -1)]), q * slope * slope

    def solves(self, coefficients: tuple[Value, Value], u: Value) -> bool:
        """Whether exp ∫u dt solves y'' + p y' + q y = 0."""
        p, q = coefficients
        return self.is_zero(self.total([self.derivative(u), u * self.total([u, p]), q]))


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
    polynomial, below = (Y, UNITY) if curve is None else read_bivariate(curve, reader, s)
    top, bottom = read_bivariate(covering, reader, "" if curve is None else s)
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
