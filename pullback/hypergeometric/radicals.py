"""2F1 with a solvable finite group in nested radicals, on the branch that is right throughout the unit disc.

Every function is contiguous to one of the two local solutions at 0 of a main representative. Those are written
with each radicand equal to 1 at x = 0. On so small an equation a radicand, as a function of the root of x that
uniformises it, stays off the negative axis in the whole disc, so the principal branch is the analytic one. For
A4 and S4 there are finitely many such equations, and the tests go round the boundary of the disc for each.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from flint import fmpq

from pullback.hypergeometric.darboux_value import darboux_value
from pullback.hypergeometric.schwarz import least_differences, schwarz_type
from pullback.klein.contiguity import in_derivative_basis
from pullback.klein.nested_radicals import CUBE_ROOT_OF_UNITY, some_root
from pullback.klein.standard import Parameters, hypergeometric_equation, with_differences
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ, known_rational
from riccati.algebra.poly import X, point_avoiding, polynomial_formula
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RECIPROCAL, RationalFunction, rational
from riccati.cases.decision import Imprimitive, Primitive, structure
from riccati.cases.dihedral import DihedralPair
from riccati.cases.groups import S4
from riccati.cases.polyhedral import GroundForms
from riccati.errors import DoesNotExistError
from riccati.formula.tree import HALF, IMAGINARY_UNIT, ONE, ZERO, Formula, add, multiply, power, symbol
from riccati.integration.torsion import logarithms
from riccati.integration.wronskian import wronskian_root

_X = symbol("x")
Relation = tuple[RationalFunction, RationalFunction]  # (A, B) of A·F + B·F'


class Radicals(NamedTuple):
    """2F1 = plain · F + derived · dF/dx for F = `base`, all in the symbol x."""

    base: Formula
    plain: Formula = ONE
    derived: Formula = ZERO


def _at(whole: PowerProduct, point: int) -> fmpq:
    """The exponent of x - point."""
    return sum((e for f, e in whole.rational_factors if not f(point)), fmpq(0))


def _unit(whole: PowerProduct) -> Formula:
    """The product without its power of x, and with each factor scaled to be 1 at 0."""
    return multiply(*(polynomial_formula(f / f[0], "x", True) ** e for f, e in whole.rational_factors if f[0]))


def _lead(whole: PowerProduct) -> fmpq:
    """The first coefficient at 0 of a rational function."""
    return known_rational(PowerProduct(tuple((f, e) for f, e in whole.factors if f[0]), whole.constant)(fmpq(0)))


def _weighted(plain: RationalFunction, odd: RationalFunction, root: Formula) -> tuple[Formula, Formula, Formula]:
    """(c, a + b·root, a - b·root) with c (a ± b·root) = plain ± odd·root."""
    if not odd or not plain:
        return (plain.formula(), ONE, ONE) if plain else (odd.formula() * root, ONE, -ONE)
    pair = Bivariate.cleared([odd, plain])[0]
    b, a = pair.divided(pair.content()).primitive().rows
    even, surd = polynomial_formula(a, "x", True), rational(b).formula() * root
    return (plain / a).formula(), even + surd, even - surd


def _dihedral(pair: DihedralPair, gauge: PowerProduct, second: bool, relation: Relation) -> Formula:
    """From y± = (y₊y₋)^(1/2) (a ± b√D)^e / norm^(e/2), whose logarithmic derivatives are in K(x, √D) too."""
    assert pair.torsion is not None
    (term,), radicand = logarithms(pair.torsion[1]), pair.radicand
    a, b, e = term
    norm = PowerProduct.build([(term.norm(radicand), 1)]).factored(QQ)
    common = pair.product.value.factored(QQ) ** fmpq(1, 2) * gauge
    shape = PowerProduct.build([(radicand, 1)]).factored(QQ)
    root, plain, derived = _unit(shape ** fmpq(1, 2)), *relation
    # The series is y± without its power of x. Then plain + derived · d/dx multiplies it by even ± odd·√D.
    lowest = _at(common, 0) + (fmpq(1 if second else 0, 2) if not radicand[0] else 0)
    odd = derived * term.derivative(radicand) / (radicand * 2)
    if radicand[0]:
        # One of a ± b√D vanishes at 0. The other one, to the power ±e, gives both solutions.
        g = add(polynomial_formula(a / (2 * a[0]), "x", True), polynomial_formula(b / (2 * b[0]), "x", True) * root)
        sign = next(k for k in (1, -1) if bool(_at(common * norm ** (-k * e / 2), 0)) == second)
        outside = common * norm ** (-sign * e / 2)
        even = plain + derived * (common.logarithmic_derivative() - RECIPROCAL * _at(outside, 0))
        c, weight, _ = _weighted(even, odd * (sign * a[0] / b[0]), root)
        return multiply(c, weight, _unit(outside), g ** (sign * e))
    small = some_root(_lead(shape), 2, QQ) * _X**HALF
    c, *weights = _weighted(
        plain + derived * (common.logarithmic_derivative() - RECIPROCAL * lowest), odd, small * root
    )
    even_part, odd_part = (
        polynomial_formula(a / a[0], "x", True),
        polynomial_formula(b / a[0], "x", True) * small * root,
    )
    exponent = e
    if a.degree() == 1 and not norm.factors:  # a ± b√D is the square of a sum of two roots
        even_part, odd_part, exponent = root, small * known_rational(b[0] / a[0] / 2), 2 * e
    plus, minus = (weight * (even_part + odd_part * sign) ** exponent for sign, weight in zip((1, -1), weights))
    return (
        c
        * _unit(common * norm ** (-e / 2))
        * ((plus - minus) / (small * known_rational(2 * e * b[0] / a[0])) if second else (plus + minus) / 2)
    )


def _polyhedral(forms: GroundForms, gauge: PowerProduct, second: bool) -> Formula:
    """From the three quadratic forms qᵢ, with qᵢ² = A(1 + ωⁱσ): a solution's square is a combination of them.

    With t the sextic, W its Hessian and J their Jacobian, scaled so that T = γt² has T² - J² = W³, A³ = J + T
    and σ = W/A².
    """
    sextic = forms.vertices if forms.group == S4 else forms.invariant
    hessian = sextic.hessian()
    jacobian = sextic.jacobian(hessian)
    t, w, j = (form.value.factored(QQ).scaled(1) for form in (sextic, hessian, jacobian))
    x = point_avoiding(X * (X - 1), sextic.polynomial, hessian.polynomial, jacobian.polynomial)
    h, jac = sextic.covariants_at(x)
    ratio = t**4 / j**2  # becomes T²/J² = ψ/(ψ - 1), for the sextic's absolute invariant ψ
    ratio = ratio.scaled((1 + 64 * h**3 / (5 * jac**2)) / ratio(x))
    order, lead = _at(ratio, 0) / 2, _lead(ratio)
    large, small = (j, t**2) if order >= 0 else (t**2, j)
    size = some_root(lead if order >= 0 else 1 / lead, 2, QQ) * _X ** abs(order)
    at_one = PowerProduct.build([(X - 1, min(_at(large, 1), _at(small, 1)))])
    cube = (_unit(large / at_one) + size * _unit(small / at_one)) / (1 if order else 2)
    shape = w / at_one ** fmpq(2, 3)
    omega = [ONE, CUBE_ROOT_OF_UNITY, add(fmpq(-1, 2), -power(3, HALF) * IMAGINARY_UNIT / 2)]
    if order == 0:
        difference = PowerProduct.of(ratio.expand() - 1).factored(QQ)
        start = some_root(_lead(difference) / 4, 3, QQ) * _X ** (_at(difference, 0) / 3)
        q = [(1 + root * start * _unit(shape) * cube ** fmpq(-2, 3)) ** HALF for root in omega]
        square = add(*map(multiply, omega, q)) * fmpq(-8, 3) / start**2 if second else add(*q) / 3
    else:
        sign = -1 if order > 0 else 1
        sigma = _unit(shape) * cube ** fmpq(-2, 3) * sign
        q = [((1 + root * sigma) / (1 + root * sign)) ** HALF for root in omega[order > 0 :]]
        if order > 0:
            square = (q[1] - q[0]) * power(3, HALF) * IMAGINARY_UNIT * 3 / size if second else (q[0] + q[1]) / 2
        else:
            square = (q[1] + q[2] - q[0] * 2) * 12 / size**2 if second else (q[0] * 2 + q[1] + q[2]) / 4
    return _unit(at_one ** fmpq(1, 12) * gauge) * cube ** fmpq(1, 12) * square**HALF


def _from_local_solution(base: Parameters, second: bool, euler: fmpq, relation: Relation) -> Radicals:
    """A·G + B·G' for G = (1 - x)^euler · F, where F is 2F1(base) or the series of the other local solution at 0."""
    equation = hypergeometric_equation(*base)
    found, gauge = structure(equation), wronskian_root(equation).powers * PowerProduct.build([(X - 1, euler)])
    if isinstance(found, Imprimitive):
        return Radicals(_dihedral(found.pair, gauge, second, relation))
    assert isinstance(found, Primitive)
    return Radicals(_polyhedral(found.forms, gauge, second), relation[0].formula(), relation[1].formula())


def in_radicals(a: fmpq, b: fmpq, c: fmpq) -> Radicals | None:
    """2F1(a, b; c; x) in radicals, or None if it is not algebraic or its group is A5."""
    kind = schwarz_type(a, b, c)
    if kind.kind == "reducible":
        try:
            found = darboux_value(a, b, c, kind)
        except DoesNotExistError:
            return None
        t = _X if found.degree == 1 else 1 - (1 - _X) ** fmpq(1, found.degree)
        return Radicals(found.value.formula().substitute({"t": t}))
    if kind.group in ("A5", "PSL2", "Dinf"):
        return None
    # The long side of an isosceles triangle is kept away from ∞, which keeps the forms' zeros out of the disc.
    base = with_differences(*least_differences(a, b, c, (1, 0, 2)))
    options = []
    for second, euler in product((False, True), repeat=2):
        a0, b0, c0 = (base[0] + 1 - base[2], base[1] + 1 - base[2], 2 - base[2]) if second else base
        upper = (c0 - a0, c0 - b0) if euler else (a0, b0)
        for first, other in (upper, upper[::-1]):
            if all(shift.q == 1 for shift in (a - first, b - other, c - c0)):
                relation = in_derivative_basis((first, other, c0), (a, b, c))
                options.append(_from_local_solution(base, second, a0 + b0 - c0 if euler else fmpq(0), relation))
    return min(options, key=lambda found: (found.derived != ZERO, sum(len(str(part)) for part in found)))
