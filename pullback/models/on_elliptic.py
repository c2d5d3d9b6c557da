"""Radical functions of a plane curve's coordinates (x, y), carried to a Weierstrass model s² = cubic(t).

A polynomial in x and y either has its divisor written out, or stays as it is with formulas put in for x and y. The
first is short for the few and repeated zeros at special points. With many simple zeros its length grows as their
square, and the second is far shorter.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.models.compact import compact
from pullback.models.uniformise import Model
from riccati.algebra.bivariate import UNITY, Bivariate
from riccati.algebra.field import QQ, Scalar, join, scalar_formula
from riccati.formula.text import printed_length
from riccati.formula.tree import ZERO, Formula, multiply

FEW_ZEROS = 4  # a polynomial with no more zeros on the curve is always written out
MANY_ZEROS = 40  # and one with more never is
SHORT_COORDINATE = 80  # in characters


class _Fraction(NamedTuple):
    """A coordinate, as a polynomial in (t, s) over a product of such."""

    top: Bivariate
    bottom: Bivariate
    factors: Radical  # of the bottom


class OnElliptic:
    """`curve` is the model's field over all the constants, and `plane` that of the plane curve."""

    def __init__(self, model: Model, curve: FunctionField, plane: FunctionField) -> None:
        self._model, self._curve, self._plane = model, curve, plane

    def shortened(self, radical: Radical) -> Radical:
        """The compact form, by the points over the least field that holds the radical."""
        constants = self._model.curve.constants
        least = join(self._curve.polynomial.field, *(f.field for f, _ in radical.factors))
        return compact(radical, least if constants.contains(least) else constants).in_ascending_order()

    @cached_property
    def x(self) -> Radical:
        return self.shortened(Radical.of(self._curve(self._model.x)))

    @cached_property
    def y(self) -> Radical:
        return self.shortened(Radical.of(self._curve(self._model.y)))

    def _times(self, f: Bivariate, g: Bivariate) -> Bivariate:
        return (f * g).remainder(self._curve.polynomial)[0]

    def _fraction(self, expanded: Function, compact_form: Callable[[], Radical]) -> _Fraction:
        """A coordinate. Beyond Q only short polynomials have their divisors found, so there it is worth taking the
        compact form, if its two sides have fewer zeros in common.
        """
        below = Bivariate([expanded.den])
        plain = _Fraction(expanded.num, below, Radical.build(self._curve, [(below, 1)]))
        if self._model.curve.constants is QQ:
            return plain
        factors, sides = compact_form().factors, [UNITY * compact_form().constant, UNITY]
        for f, e in factors:
            sides[e < 0] = self._times(sides[e < 0], f ** abs(int(e)))
        if 2 * expanded.den.degree() < max(2 * sides[1][0].degree(), 2 * sides[1][1].degree() + 3):
            return plain
        return _Fraction(sides[0], sides[1], Radical.build(self._curve, ((f, -e) for f, e in factors if e < 0)))

    @cached_property
    def _x_fraction(self) -> _Fraction:
        return self._fraction(self._model.x, lambda: self.x)

    @cached_property
    def _y_fraction(self) -> _Fraction:
        return self._fraction(self._model.y, lambda: self.y)

    def _homogeneous(self, coefficients: Sequence[Bivariate], at: _Fraction) -> Bivariate:
        total, below = Bivariate([]), UNITY
        for k, c in enumerate(reversed(coefficients)):
            below = self._times(below, at.bottom) if k else below
            total = self._times(total, at.top) + self._times(c, below)
        return total

    def pulled(self, f: Bivariate) -> Radical:
        """A polynomial in x and y, as one in t and s over powers of their denominators."""
        rows, below = [Bivariate([row]) for row in f.rows], Radical.build(self._curve, [])
        if (width := f.width()) > 0:
            x = self._x_fraction
            rows = [self._homogeneous([UNITY * row[k] for k in range(width + 1)], x) for row in f.rows]
            below = x.factors**width
        if f.degree() > 0:
            y = self._y_fraction
            rows, below = [self._homogeneous(rows, y)], below * y.factors ** f.degree()
        return Radical.of(Function(self._curve, rows[0])) / below

    def _zeros(self, f: Bivariate) -> int:
        return f.width() * self._plane.degree + f.degree() * self._plane.polynomial.width()

    @cached_property
    def _centred(self) -> tuple[Scalar, Radical] | None:
        """(c, x - c), if the plane curve is symmetric about a line x = c other than the axis."""
        linear, square = map(self._plane.polynomial.column, (1, 2))
        if self._plane.polynomial.width() != 2 or not (twice := linear.ratio(square)):
            return None
        return -twice / 2, self.shortened(Radical.of(self._curve(self._model.x) + twice / 2))

    def x_formula(self, named: FunctionField) -> Formula:
        """x in the variables of `named`."""
        options = [self.x.on(named).formula()]
        if printed_length(options[0]) > SHORT_COORDINATE and self._centred is not None:
            options.append(self._centred[1].on(named).formula() + scalar_formula(self._centred[0]))
        return min(options, key=printed_length)

    def _composed(self, f: Bivariate, named: FunctionField) -> Formula:
        t, s = named.variables
        plane = FunctionField(self._plane.polynomial, self._plane.constants, (t, s))
        values = {
            t: self.x_formula(named) if f.width() else ZERO,
            s: self.y.on(named).formula() if f.degree() else ZERO,
        }
        return Radical.build(plane, [(f, 1)]).scaled(1).formula().substitute(values)

    def composed(self, radical: Radical, named: FunctionField) -> Formula | None:
        """A radical function of x and y in which each factor takes the shorter form; None if all are written out."""
        kept: list[Formula] = []
        rest = Radical.build(self._curve, [])
        for f, e in radical.factors:
            zeros = self._zeros(f)
            written = None if zeros > MANY_ZEROS else self.pulled(f)
            nested = self._composed(f, named) if zeros > FEW_ZEROS and f.degree() + f.width() > 1 else None
            if written is None and nested is None:
                written = self.pulled(f)
            if written is not None and (nested is None or printed_length(written.formula()) <= printed_length(nested)):
                rest = rest * written**e
            elif nested is not None:
                kept.append(nested ** fmpq(e))
        return multiply(self.shortened(rest).scaled(1).on(named).formula(), *kept) if kept else None
