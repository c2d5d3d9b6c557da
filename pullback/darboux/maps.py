"""The map from one Darboux curve of an equation to another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import count

from flint import fmpq

from pullback.darboux.curve import DarbouxCurve
from pullback.function_field.function import Function
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import factor
from riccati.algebra.field import Field, join
from riccati.algebra.poly import Poly, X
from riccati.errors import DoesNotExistError, InputError, LimitError


def _at(f: Bivariate, x: Function, u: Function) -> Function:
    total = x.field(0)
    for row in reversed(f.rows):
        total = total * u + x.apply(row)
    return total


def _riccati_solutions(curve: DarbouxCurve, polynomial: Bivariate, constants: Field) -> Iterator[Function]:
    """Those on the curve that may be roots of the polynomial.

    The logarithmic derivatives of the two radical solutions are the only ones, unless the curve's degree is the group's
    order. Then the quotient σ of these is on the curve, and the polynomial at one point gives c in y₁ + c y₂.
    """
    model = curve.model.over(constants)
    x, slope = model(curve.x), model(curve.x.derivative().inverse())
    first, second = (model(y.logarithmic_derivative()) * slope for y in curve.radicals)
    # What the radicals leave out of the solutions is fixed by Abel's formula for the Wronskian.
    gap = first - second
    shift = (gap.derivative() * slope / gap + first + second + x.apply(curve.equation.p)) * fmpq(-1, 2)
    first, second = first + shift, second + shift
    yield from (first, second)
    ratio = (curve.radicals[1] / curve.radicals[0]).divisor()
    if not ratio.is_principal():
        return
    sigma = model(ratio.function())
    for place in (place for k in count(2) for place in model.places_above(fmpq(k))):
        functions = (
            x,
            first - second,
            sigma,
            slope,
            x.apply(polynomial.rows[-1]),
            x.apply(curve.equation.polynomials[-1]),
        )
        if not any(place.valuation(f) for f in functions) and all(
            place.valuation(u) >= 0 for u in (first, second) if u
        ):
            break
    at_x, u, v, value = (place.series(f)[0] if f else fmpq(0) for f in (x, first, second, sigma))
    condition = polynomial.at_x(at_x).homogeneous(X * (v * value) + u, X * value + 1, polynomial.degree())
    common = reduce(Poly.gcd, condition.coordinates(place.residue_field, constants))
    field, c = adjoin_root(min((f for f, _ in factor(common, constants)), key=Poly.degree), constants)
    yield model.over(field)((first + second * sigma * c) / (sigma * c + 1))


def curve_map(source: DarbouxCurve, target: DarbouxCurve) -> tuple[Function, ...]:
    """The target's field is K(x, u), so a root of its Riccati polynomial on the source gives the map."""
    if source.equation != target.equation or source.equation.order != 2:
        raise InputError("the curves must belong to the same equation of order 2")
    source, target = (replace(curve, riccati_equation=None) for curve in (source, target))
    polynomial, fields = target.function_field.polynomial, (source.model.constants, target.function_field.constants)
    if source.degree % target.degree == 0:
        if not any(a.contains(b) for a, b in (fields, fields[::-1])):
            raise LimitError("the two curves have different algebraic constants, and no common field is computed")
        for u in _riccati_solutions(source, polynomial, join(*fields)):
            if not _at(polynomial, x := u.field(source.x), u):
                return tuple(_at(f.num, x, u) / x.apply(f.den) for f in target.coordinates)
    raise DoesNotExistError(f"the curve of degree {source.degree} does not cover that of degree {target.degree}")
