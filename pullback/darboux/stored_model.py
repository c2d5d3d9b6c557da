"""The exact objects of a stored Darboux curve whose coordinates are not those that would be chosen now."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from pullback.darboux.covering import Covering
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.field import join, known_rational
from riccati.algebra.poly import Poly, polynomial
from riccati.algebra.rational_function import RationalFunction
from riccati.errors import DoesNotExistError
from riccati.formula.tree import Formula
from riccati.reading.curves import read_bivariate
from riccati.reading.reader import Reader

GENERIC_TRIES = 12  # combinations of the two solutions that are tried for u


def _common_root(polynomials: Sequence[Sequence[Function]]) -> Function:
    """The one common root of polynomials over a function field, by Euclid's algorithm. Coefficients ascend."""
    a: list[Function] = []
    for b in map(list, polynomials):
        while len(a) != 2 and any(b):
            while not b[-1]:
                b.pop()
            scale = b[-1].inverse()
            b = [c * scale for c in b]
            while len(a) >= len(b):
                lead, shift = a[-1], len(a) - len(b)
                a = a[:shift] + [c - lead * d for c, d in zip(a[shift:-1], b)]
            a, b = b, a
    return -a[0]


class StoredModel:
    """Reads `curve`, `x` and `radicals` from the formulas, and finds `u` and `coordinates` from them."""

    def __init__(self, today: Covering, curve: Formula | None, covering: Formula, solutions: Sequence[Formula]) -> None:
        (t, s), self._today = today.variables, today
        reader = Reader(t, today.equation.field)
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

    @cached_property
    def u(self) -> Function:
        """The logarithmic derivative of a solution that is a root of the polynomial of `function_field`."""
        slope, shift = self.x.derivative(), self.x.apply(self._today.transcendental_rate)
        rates = [y.logarithmic_derivative() / slope + shift for y in self.radicals]
        if (ratio := (self.radicals[0] / self.radicals[1]).simplified()).is_rational():
            z = ratio.function()
            values = (sign * c for c in range(1, GENERIC_TRIES // 2 + 1) for sign in (1, -1))
            rates += [(rates[0] * z - rates[1] * c) / (z - c) for c in values]
        for u in rates:
            if not self._today.function_field.polynomial(self.x, u):
                return u
        raise DoesNotExistError(
            "no solution on this stored curve gives the Riccati polynomial: solve its equation again"
        )

    @cached_property
    def coordinates(self) -> tuple[Function, ...]:
        """t, and s unless the genus is 0, as the common roots of their relations with x and u."""
        field = self._today.function_field
        field = field.over(join(field.constants, self.curve.constants))
        pairs = [(self.x, field.x), (self.u, field.y), (self.x + self.u, field.x + field.y)]

        def in_t(f: Function, value: Function) -> list[Function]:
            rows: Sequence[Poly] = [-f.num[0], f.den]
            if f.num.degree() > 0:
                rows = Bivariate.cleared(f.characteristic_polynomial())[0].rows
            width = max(row.degree() for row in rows)
            return [value.apply(RationalFunction(polynomial([row[k] for row in rows]))) for k in range(width + 1)]

        relations = [in_t(*pairs[0])]
        t = _common_root(relations + [in_t(*pair) for pair in pairs[1:] if len(relations[0]) > 2])
        if self.curve.degree == 1:
            return (t,)
        in_s = [[t.apply(row) for row in self.curve.polynomial.rows]]
        for f, value in pairs[:2]:
            in_s.append([t.apply(f.num[0]) - value * t.apply(f.den), *map(t.apply, f.num.rows[1:])])
        return t, _common_root(in_s)
