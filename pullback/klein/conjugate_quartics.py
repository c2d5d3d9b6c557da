"""Tetrahedral equations whose two quartics are conjugate, with their curves over the constants that they have.

Conjugation inverts Klein's map ψ, so -(1 - ψ)²/(4ψ) needs no extension. That is the absolute invariant of S4, which
contains A4. The curves of degrees 6 and 12 are its fibre products with the octahedral coverings. That of degree 4
has a point for each axis of the tetrahedron, and only the solutions on it must tell the two ends apart.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from pullback.klein.fibre_product import FibreProduct
from pullback.klein.larger_groups import FOLD
from pullback.klein.standard import StandardCovering, standard_covering
from pullback.models.uniformise import Model
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.field import Scalar, join
from riccati.algebra.linear import relations
from riccati.algebra.poly import ONE, X, polynomial
from riccati.algebra.rational_function import RationalFunction
from riccati.cases.groups import A4, S4


@cache
def _opposite() -> Scalar:
    """The κ for which τ and κ/τ are the two ends of an axis: it takes the zeros of the covering to its poles."""
    phi = standard_covering(A4, 4).function
    zero, pole = (f // f.gcd(f.derivative()) for f in (phi.num.shifted(-phi.num.valuation()), phi.den))
    return zero[0] * pole[0] / (zero[1] * pole[1])


@cache
def axis_covering() -> StandardCovering:
    """The octahedral invariant as a function of σ = τ + κ/τ."""
    folded, top = FOLD(standard_covering(A4, 4).function), X * X + _opposite()
    monomials = [top**k * X ** (4 - k) for k in range(5)]
    (weights,) = relations([*(-m * folded.den for m in monomials), *(m * folded.num for m in monomials)], 17)
    return StandardCovering(S4, 6, RationalFunction(polynomial(weights[:5]), polynomial(weights[5:])))


def with_vertex(model: Model, product: FibreProduct) -> Model:
    """A model of the curve of axes, as one of the tetrahedral fibre product: τ is the common root of two equations."""
    curve = model.curve.over(join(model.curve.constants, product.pullback.equation.field))
    x, sigma, kappa = curve(model.x), curve(model.y), _opposite()
    constant, linear = curve(0), curve(0)
    for row in reversed(product.polynomial.rows):
        constant, linear = x.apply(row) - linear * kappa, constant + linear * sigma
    n = max(f.degree() for f in model.inverse)
    first, second, third = (
        sum(((Y * Y + ONE * kappa) ** j * Y ** (n - j) * row for j, row in enumerate(f.rows)), Bivariate([]))
        for f in model.inverse
    )
    return replace(model, y=-constant / linear, inverse=(first, second, third))
