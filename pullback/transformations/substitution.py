"""Exact substitution of printed formulas into an equation: the proof behind `verify()`.

It works on the formulas themselves, and uses none of the algorithms that found them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, reduce
from itertools import combinations
from operator import mul

from flint import fmpq

from pullback.function_field.field import FunctionField
from riccati.algebra.bivariate import UNITY, Y
from riccati.algebra.field import Element, as_integer, as_rational, parameter_field
from riccati.algebra.linear import relations
from riccati.algebra.modular import multiplicity_bound
from riccati.algebra.poly import ONE, ZERO, Poly, constant, polynomial
from riccati.algebra.uncancelled import Line, Uncancelled, taken_out
from riccati.errors import InputError, VerificationError
from riccati.formula.tree import Formula, symbol
from riccati.numbers import shown
from riccati.operators.equation import Equation
from riccati.reading.curves import read_bivariate
from riccati.reading.reader import Reader
from riccati.reading.size import bounded_power

RELATION_DEGREE = 4  # that of z²(z - 1)², in a hypergeometric equation; beyond it a proof is only slower


def _apart(f: Uncancelled) -> tuple[Uncancelled, Uncancelled]:
    """The product of the powers that are free of the last variable, and the rest."""
    free = {g: k for g, k in f.powers.items() if g.degree() == 0}
    return Uncancelled(ONE, free), Uncancelled(f.top, {g: k for g, k in f.powers.items() if g not in free})


class Calculus(Line):
    """Rational functions of t, or of (t, s) on an irreducible curve, with the derivation d/dt.

    Polynomials are in the last variable. On a curve, t counts as one more parameter, and a function is 0 just if
    the curve divides its `top`.
    """

    def __init__(self, equation: Equation, variables: Sequence[str], curve: Formula | None = None) -> None:
        self.variables = variables[: 1 if curve is None else 2]
        self._reader = Reader(self.variables[-1], parameter_field((*self.variables[:-1], *equation.parameters)), False)
        self._values: dict[Formula, Uncancelled] = {}
        self._curve = None if curve is None else self._reader.fraction(curve)[0]
        self._bases: list[Poly] = []  # those met so far, of which the later ones are rid

    def _reduced(self, f: Poly) -> Poly:
        """A shorter polynomial for the same function, where the curve is monic and its variables do not separate."""
        if self._curve is None or self._pencils is not None or as_integer(self._curve.leading()) is None:
            return f
        return f % self._curve

    def is_zero(self, f: Uncancelled) -> bool:
        if self._curve is None or f.top.degree() < self._curve.degree():
            return not f.top
        if multiplicity_bound(f.top, self._curve, self._reader.field, 1) == 0:
            return False
        if self._pencils is None:
            return f.top.quotient(self._curve) is not None
        # As a form in C and D with coefficients of lower degree in s, it becomes the same form in A and B.
        (a, b, c, d), rest, total = self._pencils, f.top, ZERO
        for k in range(n := f.top.degree() // d.degree(), -1, -1):
            low = rest % d * (c**k).inverse_mod(d) % d
            rest, total = (rest - low * c**k) // d, total * a + low * b ** (n - k)
        return not total

    @cached_property
    def _pencils(self) -> tuple[Poly, Poly, Poly, Poly] | None:
        """(A, B, C, D) if the curve is A(t) D(s) = B(t) C(s), of degree above 2, with C of lower degree than D."""
        if self._curve is None or self._curve.degree() <= 2:
            return None
        a = constant(self._curve.leading())
        if not (c := self._by_t(self._curve) * a - self._curve * self._by_t(a)) or self._by_t(c := c.primitive()):
            return None
        b = constant(-self._curve[c.degree()] / c.leading())
        d = (self._curve + b * c) / a[0]
        return None if self._by_t(d) or d.gcd(c).degree() > 0 else (a, b, c, d)

    def _power(self, f: Poly, k: int) -> Poly:
        return bounded_power(f, k)

    def power(self, f: Uncancelled, k: int) -> Uncancelled:
        if self.is_zero(f):
            if k < 0:
                raise InputError("it divides by zero")
            return Uncancelled(f.top if k else ONE, {})
        f = taken_out(f, sorted(self._bases, key=Poly.degree, reverse=True))
        powers = {g: e * k for g, e in f.powers.items() if k}
        if f.top.degree() == 0 and (c := as_rational(f.top[0])) is not None and (abs(c) == 1 or abs(k) < 100):
            return Uncancelled(constant(c**k), powers)
        self._bases.append(f.top)
        return Uncancelled(ONE, powers) * Uncancelled(ONE, {f.top: k})

    def value(self, formula: Formula) -> Uncancelled:
        if formula not in self._values:
            self._values[formula] = self._evaluated(formula)
        return self._values[formula]

    def _evaluated(self, formula: Formula) -> Uncancelled:
        inner = (n for n in formula.outline() if n.kind in ("power", "call") and n.names() & set(self.variables))
        if formula.kind != "product" and all(
            n.kind == "power" and n.args[0].kind == "symbol" and str(n.args[1]).isdigit() for n in inner
        ):
            return Uncancelled(self._reader.fraction(formula)[0], {})
        if formula.kind == "sum":
            return self.total(map(self.value, formula.args))
        if formula.kind == "product":
            found = Uncancelled(ONE, {})
            for factor in map(self.value, formula.args):
                found = found * (self.power(factor, 1) if factor.top.degree() > 0 else factor)
            return found
        if formula.kind != "power" or not formula.args[1].kind == "number" or formula.args[1].value.q > 1:
            raise InputError(f"{formula!s:.60} is not a rational function on the curve")
        return self.power(self.value(formula.args[0]), int(formula.args[1].value))

    def _slope(self, f: Poly) -> Uncancelled:
        if self._curve is None:
            return Uncancelled(f.derivative(), {})
        return self.total([Uncancelled(self._by_t(f), {}), Uncancelled(f.derivative(), {}) * self._ordinate_slope])

    @cached_property
    def _ordinate_slope(self) -> Uncancelled:
        """ds/dt = -F_t/F_s. Where the variables separate, it is a product of short factors."""
        assert self._curve is not None
        if self._pencils is None:
            return Uncancelled(-self._by_t(self._curve), {self._curve.derivative(): -1})
        a, b, c, d = self._pencils
        parts = (
            (a, -2),
            (c, 2),
            (self._by_t(b) * a - b * self._by_t(a), 1),
            (d.derivative() * c - d * c.derivative(), -1),
        )
        return reduce(mul, (self._in_factors(f, k) for f, k in parts))

    def _in_factors(self, f: Poly, k: int) -> Uncancelled:
        raw = self._reader.field(f.raw)
        factors = [Poly(Element(raw.field, g)).lowered() for g, _ in raw.num.factor_squarefree()[1]]
        self._bases += [g for g in factors if not self.is_zero(Uncancelled(g, {}))]
        return self.power(Uncancelled(f, {}), k)

    def _by_t(self, f: Poly) -> Poly:
        return f.partial(self.variables[0])

    def _constant(self, formula: Formula) -> Uncancelled:
        if formula.names() & set(self.variables):
            raise InputError(f"{formula!s:.60} is not constant")
        return self.value(formula)

    def _exponent_derivative(self, formula: Formula) -> Uncancelled:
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

    def logarithmic_derivative(self, formula: Formula) -> Uncancelled:
        """f'/f for a product of constant powers and exponentials."""
        if formula.kind == "product":
            return self.total(map(self.logarithmic_derivative, formula.args))
        if formula.kind == "power":
            return self.logarithmic_derivative(formula.args[0]) * self._constant(formula.args[1])
        if formula.is_call("exp"):
            return (
                self._exponent_derivative(formula.args[0])
                if formula.names() & set(self.variables)
                else Uncancelled(ZERO, {})
            )
        if self.is_zero(f := self.value(formula)):
            raise VerificationError("a solution is 0")
        return self.derivative(f) * self.power(f, -1)

    def _covering_slope(self, covering: Formula) -> Uncancelled:
        slope = self.derivative(self.value(covering))
        if self.is_zero(slope):
            raise VerificationError("the covering is constant")
        return self.power(slope, 1)

    def pulled_back(self, equation: Equation, covering: Formula) -> tuple[Uncancelled, Uncancelled]:
        """(p, q) of an equation pulled back along x = covering, for the derivation d/dt."""
        slope = self._covering_slope(covering)
        p, q = (self.value(c.formula().substitute({equation.variable: covering})) for c in (equation.p, equation.q))
        return self.total([p * slope, self.derivative(slope).scaled(-1) * self.power(slope, -1)]), q * slope * slope

    def gauss_pulled_back(self, a: fmpq, b: fmpq, c: fmpq, z: Formula) -> tuple[Uncancelled, Uncancelled]:
        """The same for the hypergeometric equation.

        Then p is the logarithmic derivative of z^c (z - 1)^(a + b + 1 - c) / z', where most long factors cancel.
        """
        slope, zero, one = self._covering_slope(z), self.power(self.value(z), 1), self.power(self.value(z - 1), 1)
        exponents: dict[Poly, fmpq] = defaultdict(fmpq)
        for f, e in ((zero, c), (one, a + b + 1 - c), (slope, fmpq(-1))):
            for g, k in f.powers.items():
                exponents[g] += e * k
        return self.rate(exponents), (slope * slope * self.power(zero * one, -1)).scaled(a * b)

    def degree(self, formula: Formula) -> int | None:
        """On the line: that of a function as a map, if its factors are coprime as they are written."""
        powers = self.power(self.value(formula), 1).powers
        if any(f.gcd(g).degree() > 0 for f, g in combinations(powers, 2)):
            return None
        return max(sum(sign * k * f.degree() for f, k in powers.items() if sign * k > 0) for sign in (1, -1))

    def solves(self, coefficients: tuple[Uncancelled, Uncancelled], u: Uncancelled) -> bool:
        """Whether exp ∫u dt solves y'' + p y' + q y = 0."""
        return self.is_zero(self._riccati(coefficients, u))

    def _riccati(self, coefficients: tuple[Uncancelled, Uncancelled], u: Uncancelled) -> Uncancelled:
        p, q = coefficients
        return self.total([self.derivative(u), u * self.total([u, p]), q])

    def _relation(self, functions: Sequence[Uncancelled]) -> list[Uncancelled] | None:
        """Functions of t alone that give a linear relation among these of s alone: short forms in A and B."""
        if self._pencils is None or any(self._by_t(g) for f in functions for g in (f.top, *f.powers)):
            return None
        (a, b, c, d), cleared = self._pencils, self.numerators(functions)[0]
        for n in range(RELATION_DEGREE + 1):
            products = [f * c**k * d ** (n - k) for f in cleared for k in range(n + 1)]
            for weights in relations(products, max(f.degree() for f in products) + 1):
                forms = (polynomial(weights[k : k + n + 1]) for k in range(0, len(weights), n + 1))
                return [taken_out(Uncancelled(form.homogeneous(a, b, n), {}), self._bases) for form in forms]
        return None

    def _solves_apart(self, coefficients: tuple[Uncancelled, Uncancelled], y: Formula) -> bool:
        """A short proof where the variables of the curve and of y separate. False only says that it does not serve.

        With y'/y = a(t) + b(t)·v(s), Riccati's equation reads c0(t) + c1(t)·v(s) + c2(t)·w(s) = 0. It holds if the c
        are in proportion to a relation among 1, v and w.
        """
        factors, s = y.args if y.kind == "product" else (y,), self.variables[-1]
        a, bv = (
            self.total(self.logarithmic_derivative(f) for f in factors if (s in f.names()) == has_s)
            for has_s in (False, True)
        )
        b, v = _apart(bv)
        if self._by_t(v.top):
            return False
        c2, w = _apart(self.total([self.derivative(v), bv * v]) * b)
        if (relation := self._relation([Uncancelled(ONE, {}), v, w])) is None or self.is_zero(relation[2]):
            return False
        c0, c1 = self._riccati(coefficients, a), self.total([self.rate(b.powers), a.scaled(2), coefficients[0]]) * b
        return all(self.is_zero(self.total([c * relation[2], c2.scaled(-1) * r])) for c, r in zip((c0, c1), relation))

    def solve_both(self, coefficients: tuple[Uncancelled, Uncancelled], first: Formula, second: Formula) -> bool:
        """Whether two products of powers are solutions."""
        if self._pencils is not None and all(self._solves_apart(coefficients, y) for y in (first, second)):
            return True
        u, v = map(self.logarithmic_derivative, (first, second))
        return self.solves(coefficients, u) and self.solves_too(coefficients, v, u)

    def solves_too(self, coefficients: tuple[Uncancelled, Uncancelled], u: Uncancelled, known: Uncancelled) -> bool:
        """The same, given a `known` solution: by Abel's formula for their Wronskian, if that is shorter."""
        difference = self.total([u, known.scaled(-1)])
        if difference.top.degree() > u.top.degree():
            return self.solves(coefficients, u)
        difference = self.power(difference, 1)
        return self.is_zero(
            self.total([self.derivative(difference), difference * self.total([u, known, coefficients[0]])])
        )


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
