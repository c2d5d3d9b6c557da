"""Function fields and elliptic curves as Sage's own objects."""

from __future__ import annotations

from pullback.function_field.divisor import Divisor, Place
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.models.elliptic import EllipticCurve, Point
from riccati.algebra.rational_function import RationalFunction
from riccati.bridges.sage import SageConstants
from riccati.errors import LimitError
from riccati.foreign import Sage
from riccati.reading.from_sage import sage_name


def field_to_sage(field: FunctionField) -> Sage:
    constants, (x, y), rows = SageConstants(field.constants), field.variables, field.polynomial.rows
    if field.degree == 1:
        return constants.line(x)
    monic = constants.polynomial_over_line([RationalFunction(row, rows[-1], x) for row in rows], y)
    return constants.line(x).extension(monic, str(y))


def function_to_sage(f: Function) -> Sage:
    constants, field = SageConstants(f.field.constants), field_to_sage(f.field)
    return sum(field(constants.rational_function(c)) * field.gen() ** k for k, c in enumerate(f.coefficients))


def place_to_sage(place: Place) -> Sage:
    """The pole of a function that has no other."""
    space = (place * (place.field.genus // place.degree + 1)).riemann_roch()
    return function_to_sage(next(f for f in space if f.derivative())).poles()[0]


def divisor_to_sage(divisor: Divisor) -> Sage:
    if any(c.denominator > 1 for _, c in divisor.items()):
        raise LimitError("Sage's divisors have integer multiplicities: convert a multiple of this one")
    nought = field_to_sage(divisor.field).divisor_group().zero()
    return sum((place_to_sage(place).divisor(int(c)) for place, c in divisor.items()), nought)


def elliptic_curve_to_sage(curve: EllipticCurve) -> Sage:
    constants = SageConstants(curve.constants)
    d, c, b, a = map(constants.scalar, curve.cubic.coefficients())
    build = sage_name("schemes.elliptic_curves.constructor", "EllipticCurve")
    return build(constants.parent, [0, b, 0, a * c, a * a * d])


def point_to_sage(point: Point) -> Sage:
    curve, constants = elliptic_curve_to_sage(point.curve), SageConstants(point.curve.constants)
    if point.coordinates is None:
        return curve(0)
    return curve([constants.scalar(c * point.curve.cubic[3]) for c in point.coordinates])
