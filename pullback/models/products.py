"""Functions and divisors on a curve, as short products of powers."""

from __future__ import annotations

from math import lcm

from flint import fmpq

from pullback.function_field.divisor import Divisor, Place
from pullback.function_field.field import FunctionField
from pullback.function_field.radical import Radical
from pullback.models.compact import compact, with_divisor
from pullback.models.elliptic import EllipticCurve
from pullback.models.hyperelliptic import shortened
from pullback.models.short_functions import Prime, ShortFunctions
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import coordinates
from riccati.algebra.linear import kernel
from riccati.algebra.poly import ONE, ZERO, polynomial
from riccati.errors import DoesNotExistError, LimitError

TORSION_SEARCHED = 24  # beyond genus 1, a divisor of higher order is a `LimitError`


def _is_double_cover(curve: FunctionField) -> bool:
    f = curve.polynomial[0]
    return curve.polynomial.rows[1:] == (ZERO, ONE) and f.gcd(f.derivative()).degree() == 0


def _is_weierstrass(curve: FunctionField) -> bool:
    return _is_double_cover(curve) and curve.polynomial.width() == 3


def short_product(radical: Radical) -> Radical:
    """The same function. On s² = cubic(t) its factors are sought among the functions with few zeros."""
    curve = radical.field
    if _is_weierstrass(curve):
        return compact(radical, curve.constants).in_ascending_order()
    return shortened(radical) if _is_double_cover(curve) else radical.simplified()


def _prime(place: Place) -> Prime:
    curve, f = place.field, place.below
    assert f is not None
    if place.degree > f.degree():
        return Prime(f, None)
    t, s = (place.series(g)[0] for g in curve.gens())
    columns = [coordinates(c, place.residue_field, curve.constants) for c in (*(t**k for k in range(f.degree())), -s)]
    return Prime(f, polynomial(kernel(list(zip(*columns)), len(columns))[0][:-1]))


def _on_elliptic_curve(divisor: Divisor, unit: int) -> Radical:
    """By Abel's theorem there is one just if the points add up to one of finite order."""
    curve = divisor.field
    primes = {
        _prime(place): fmpq(c.numerator, c.denominator) for place, c in divisor.items() if place.below is not None
    }
    short, group = (
        ShortFunctions(-curve.polynomial[0], curve.constants),
        EllipticCurve(-curve.polynomial[0], curve.constants, curve.variables),
    )
    points = ((short.negated_sum(prime), int(c * unit)) for prime, c in primes.items())
    if sum((group(*point) * k for point, k in points if point is not None), group.zero).order() is None:
        raise DoesNotExistError("no multiple of the divisor is principal: its points add up to one of infinite order")
    return with_divisor(curve, primes).in_ascending_order().scaled(1)


def radical_with(divisor: Divisor) -> Radical:
    curve, unit = divisor.field, lcm(*(c.denominator for _, c in divisor.items()))
    if divisor.degree:
        raise DoesNotExistError(f"the divisor has degree {divisor.degree}, and that of a radical function has degree 0")
    if curve.degree == 1:
        powers = ((Bivariate([at.below]), fmpq(c.numerator, c.denominator)) for at, c in divisor.items() if at.below)
        return Radical.build(curve, powers).scaled(1)
    if _is_weierstrass(curve):
        return _on_elliptic_curve(divisor, unit)
    for n in range(unit, unit * TORSION_SEARCHED + 1, unit):
        for f in (divisor * -n).riemann_roch():
            return short_product(Radical.of(f) ** fmpq(1, n)).scaled(1)
    raise LimitError(f"no multiple of the divisor up to {unit * TORSION_SEARCHED} times is principal")
