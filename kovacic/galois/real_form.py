"""Conjugate exponential solutions as cosines and sines, as a textbook has them."""

from __future__ import annotations

from dataclasses import replace

from riccati.algebra.extension import adjoin_square_root
from riccati.algebra.field import Field, as_integer, lowered, rational_content, scalar_formula
from riccati.algebra.poly import ONE, Poly
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.formula.tree import Formula, add, call
from riccati.integration.hermite import hermite_reduce
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.logarithms import logarithmic_terms


def _parts(f: Poly, field: Field) -> tuple[Poly, Poly]:
    """(a, b) with f = a + θ b, for the generator θ of a quadratic extension."""
    assert field.base is not None
    a, b = f.coordinates(field, field.base)
    return a, b


def _conjugate(f: Poly, field: Field) -> Poly:
    a, b = _parts(f, field)
    return a - b * field.generator


def real_pair(y: Hyperexponential) -> tuple[Formula, Formula]:
    """The two parts of y = M·(A + iνB)·exp(iφ), where iν generates y's field over the equation's."""
    field, base, name = y.field, y.field.base, y.variable
    assert base is not None
    whole = ONE
    for f, e in y.powers.factors:
        if f.field is field and (k := as_integer(e)):
            whole = whole * (f if k > 0 else _conjugate(f, field)) ** abs(k)
    u = replace(y, powers=y.powers / PowerProduct.build([(whole, 1)])).logarithmic_derivative()
    below = _conjugate(u.den, field) if u.den.field is field else ONE
    real, imaginary = (RationalFunction(part, (u.den * below).lowered(), name) for part in _parts(u.num * below, field))
    exact, simple = hermite_reduce(imaginary, base)
    nu = adjoin_square_root(-lowered(field.generator**2), base)[1]
    nu = -nu if rational_content(nu * (exact or simple).num.leading()) < 0 else nu
    scaled = [scalar_formula(nu) * c * function for c, function in logarithmic_terms(simple, base)]
    phase = add(scalar_formula(nu) * exact.formula(), *scaled)
    modulus = Hyperexponential.of(real, base).normalised().formula()
    a, b = _parts(whole, field)
    first, second = rational(a, name).formula(), scalar_formula(nu) * rational(b, name).formula()
    cosine, sine = call("cos", phase), call("sin", phase)
    return modulus * (first * cosine - second * sine), modulus * (first * sine + second * cosine)
