"""The exact objects of a stored Darboux curve whose coordinates are not those that would be chosen now."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import count

from flint import fmpq

from pullback.darboux.covering import Covering
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function, solve
from pullback.function_field.radical import Radical
from pullback.klein.least_map import klein_field
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.field import join, known_rational
from riccati.algebra.poly import ZERO, Poly, X
from riccati.algebra.rational_function import RationalFunction
from riccati.cases.groups import A4
from riccati.errors import InputError, LimitError
from riccati.formula.tree import Formula
from riccati.reading.curves import read_bivariate
from riccati.reading.reader import Reader

GENERIC_TRIES = 12  # combinations of the two solutions that are tried for u


def _with_abscissa(xi: Function) -> tuple[Function, Function]:
    """t and s in a model K(ξ, w) of their field, for a function ξ on the line, on s² = f(t), or with K(ξ) = K(t)."""
    curve = xi.field

    def field(relation: Bivariate) -> FunctionField:
        return FunctionField(relation.divided(relation.content()).primitive(), curve.constants, ("x", "w"))

    rational_part = Bivariate.in_y(xi.den) * X - Bivariate.in_y(xi.num[0])
    if xi.num.degree() > 0:  # ξ = (a + b s)/d, so t generates
        a, b, d = xi.num[0], xi.num[1], xi.den
        square, mixed, rest = d * d, a * d * -2, a * a + b * b * curve.polynomial[0]
        common = square.gcd(mixed).gcd(rest)
        square_row, mixed_row, rest_row = (Bivariate.in_y(f // common) for f in (square, mixed, rest))
        over = field((square_row * X + mixed_row) * X + rest_row)
        return over.y, (over.y.apply(d) * over.x - over.y.apply(a)) / over.y.apply(b)
    line = field(rational_part)
    if curve.degree == 1:
        return line.y, line(0)
    if line.degree == 1:  # t is a function of ξ, so s generates
        t = line.y.coefficients[0]
        over = field(Bivariate.cleared([RationalFunction(row)(t) for row in curve.polynomial.rows])[0])
        return over(t), over.y
    # ξ is a function of t. Then (t + k) s generates, if its square generates K(t).
    for k in count():
        square_of_w = line.y.apply(-curve.polynomial[0] * (X + k) ** 2)
        with suppress(InputError):  # the powers are dependent
            weights, below = solve([square_of_w**i for i in range(line.degree)], [line.y])[0]
            relation = Bivariate.cleared(square_of_w.characteristic_polynomial())[0]
            over = field(_in_square(relation))
            t_of_w = Function(over, _in_square(weights), below)
            return t_of_w, over.y / (t_of_w + k)
    raise AssertionError("unreachable")


def _value(rows: Sequence[Poly], x: Poly, y: Poly, modulus: Poly) -> Poly:
    """Σ rows[j](x) y^j, modulo a polynomial."""
    total = ZERO
    for row in reversed(rows):
        coefficient = ZERO
        for c in reversed(row.coefficients()):
            coefficient = (coefficient * x + c) % modulus
        total = (total * y + coefficient) % modulus
    return total


def _in_square(f: Bivariate) -> Bivariate:
    """f(x, y²)."""
    return Bivariate(entry for row in f.rows for entry in (row, ZERO))


class StoredModel:
    """Reads `curve`, `x` and `radicals` from the formulas, and finds `u` and `coordinates` from them."""

    def __init__(self, today: Covering, curve: Formula | None, covering: Formula, solutions: Sequence[Formula]) -> None:
        (t, s), self._today = today.variables, today
        # The stored constants are read on top of today's, so that the two can be combined.
        known = today.curve.constants
        reader = Reader(t, join(known, klein_field(today.riccati)) if today.riccati.group == A4 else known)
        rest = today.transcendental_factor(covering)
        others = rest.args if rest.kind == "product" else (rest,)
        powers = [
            [
                f.args if f.kind == "power" and f.args[1].kind == "number" else (f, None)
                for f in (y.args if y.kind == "product" else (y,))
                if f not in others and {t, s} & f.names() and not f.is_call("exp")
            ]
            for y in solutions
        ]
        relation = Y if curve is None else read_bivariate(curve, reader, s)[0]
        for formula in (covering, *(base for y in powers for base, _ in y)):
            read_bivariate(formula, reader, s)  # gathers the constants
        self.curve = FunctionField(relation, reader.field, (t, s))
        self.x = self.curve(covering)
        first, second = (
            self.curve.radical(*((f, 1 if e is None else known_rational(e.value)) for f, e in y)) for y in powers
        )
        self.radicals: tuple[Radical, Radical] = first, second

    def _riccati_solutions(self) -> Iterator[Function]:
        """Those of the two radical solutions; and if their quotient is rational, those of some combinations."""
        slope, shift, rates = self.x.derivative(), self.x.apply(self._today.transcendental_rate), []
        for y in self.radicals:
            rates.append(y.logarithmic_derivative() / slope + shift)
            yield rates[-1]
        if (ratio := (self.radicals[0] / self.radicals[1]).simplified()).is_rational():
            z = ratio.function()
            for c in (sign * c for c in range(1, GENERIC_TRIES // 2 + 1) for sign in (1, -1)):
                yield (rates[0] * z - rates[1] * c) / (z - c)

    def _is_root(self, u: Function) -> bool:
        """Whether a Riccati solution is a root of the Riccati polynomial P.

        P(x, u) solves a linear equation of first order, so its values in one fibre of ordinary points decide.
        """
        equation, polynomial = self._today.equation, self._today.function_field.polynomial
        singular = polynomial.rows[-1] * equation.p.den * equation.q.den
        for t in map(fmpq, count(2)):
            fibre = self.curve.polynomial.at_x(t)
            if fibre.degree() == self.curve.degree and self.x.den(t) and u.den(t):
                x0, u0 = (f.num.at_x(t) / f.den(t) for f in (self.x, u))
                if _value([singular], x0, u0, fibre).gcd(fibre).degree() == 0:
                    return not _value(polynomial.rows, x0, u0, fibre)
        raise AssertionError("unreachable")

    @cached_property
    def u(self) -> Function:
        """The logarithmic derivative of a solution that is a root of the polynomial of `function_field`."""
        for u in self._riccati_solutions():
            if self._is_root(u):
                return u
        raise LimitError("no solution on this stored curve gives the Riccati polynomial: solve its equation again")

    @cached_property
    def coordinates(self) -> tuple[Function, ...]:
        """t, and s unless the genus is 0. They go through a model over K(ξ), with the small equation's solution."""
        today, x, u = self._today, self.x, self.u
        field = today.function_field.over(join(today.function_field.constants, self.curve.constants))
        (a, b), (c, d) = ([x.apply(row) for row in f.padded(2)] for f in today.moebius)
        small = (a - c * u) / (d * u - b)
        t, s = _with_abscissa(x.apply(today.inverse_coordinate))
        targets = [t] if self.curve.degree == 1 else [t, s]
        return tuple(today.transported(targets, small.num(t, s) / t.apply(small.den), field))
