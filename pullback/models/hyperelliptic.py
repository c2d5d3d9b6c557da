"""Curves s² = f(t) of genus above 1: the model of a curve that is quadratic in x, and short radical functions."""

from __future__ import annotations

from flint import fmpq

from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.models.double_covers import without_squares
from pullback.models.uniformise import Model, weierstrass_field
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.field import Field
from riccati.algebra.poly import X
from riccati.algebra.power_product import PowerProduct


def quadratic_model(curve: Bivariate, constants: Field) -> Model:
    """The model of a curve a(y) x² + b(y) x + c(y) = 0, with t = y and s the root of the discriminant's odd part."""
    c, b, a = map(curve.column, range(3))
    f, root = without_squares(b * b - a * c * 4)
    field = weierstrass_field(f, constants)
    below = Bivariate.in_y(root)
    inverse = below, below * Y, Bivariate.in_y(a) * (X * 2) + Bivariate.in_y(b)
    return Model(field, Function(field, Bivariate([-b, root]), a * 2), field.x, inverse)


def shortened(radical: Radical) -> Radical:
    """A short form of a radical function: up to a constant, a power of s may stand for one of f."""
    radical = radical.simplified()
    if radical.is_rational():
        return radical
    f = PowerProduct.build([(-radical.field.polynomial[0], 1)]).split()
    exponents = [dict(radical.factors).get(Bivariate([g]), fmpq(0)) for g, _ in f.factors]
    options = (
        radical * Radical.build(radical.field, [(Y, 2 * e)]) / Radical.in_x(radical.field, f**e)
        for e in set(exponents)
        if e
    )
    return min([radical, *(option.scaled(1) for option in options)], key=lambda option: len(str(option)))
