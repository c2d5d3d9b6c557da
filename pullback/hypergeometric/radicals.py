"""2F1 with a solvable finite group in nested radicals, on the branch that is right throughout the unit disc.

Every function is contiguous to one of the two local solutions at 0 of a main representative. Those are written
with each radicand equal to 1 at x = 0. On so small an equation a radicand, as a function of the root of x that
uniformises it, stays off the negative axis in the whole disc, so the principal branch is the analytic one. For
A4 and S4 there are finitely many such equations, and the tests go round the boundary of the disc for each.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from pullback.hypergeometric.darboux_value import darboux_value
from pullback.hypergeometric.schwarz import least_differences, schwarz_type
from pullback.klein.algebraic_solutions import CUBE_ROOT_OF_UNITY
from pullback.klein.contiguity import in_derivative_basis
from pullback.klein.standard import Parameters, hypergeometric_equation, with_differences
from riccati.algebra.extension import principal_root, rational_power_part
from riccati.algebra.field import QQ, known_rational
from riccati.algebra.poly import X, point_avoiding, polynomial_formula
from riccati.algebra.power_product import PowerProduct
from riccati.cases.decision import Imprimitive, Primitive, structure
from riccati.cases.dihedral import DihedralPair
from riccati.cases.groups import S4
from riccati.cases.polyhedral import GroundForms
from riccati.equation.wronskian import wronskian_root
from riccati.errors import DoesNotExistError
from riccati.formula.tree import HALF, IMAGINARY_UNIT, ONE, ZERO, Formula, add, multiply, power, symbol
from riccati.integration.torsion import logarithms

_X = symbol("x")


class Radicals(NamedTuple):
    """2F1 = plain · F + derived · dF/dx for F = `base`, all in the symbol x."""

    base: Formula
    plain: Formula = ONE
    derived: Formula = ZERO


def _at(product: PowerProduct, point: int) -> fmpq:
    """The exponent of x - point."""
    return sum((e for f, e in product.rational_factors if not f(point)), fmpq(0))


def _unit(product: PowerProduct) -> Formula:
    """The product without its power of x, and with each factor scaled to be 1 at 0."""
    return multiply(*(polynomial_formula(f / f[0], "x", True) ** e for f, e in product.rational_factors if f[0]))


def _lead(product: PowerProduct) -> fmpq:
    """The first coefficient at 0 of a rational function."""
    return known_rational(PowerProduct(tuple((f, e) for f, e in product.factors if f[0]), product.constant)(fmpq(0)))


def _root(c: fmpq, k: int) -> Formula:
    """A k-th root, real if there is one."""
    outside = rational_power_part(c, k) * (-1 if c < 0 and k % 2 else 1)
    return principal_root(c / outside**k, k, QQ) * outside


def _dihedral(pair: DihedralPair, gauge: PowerProduct, second: bool) -> Formula:
    """From y± = (y₊y₋)^(1/2) (a ± b√D)^e / norm^(e/2)."""
    assert pair.torsion is not None
    (term,), radicand = logarithms(pair.torsion[1]), pair.radicand
    a, b, e = term
    norm = PowerProduct.build([(term.norm(radicand), 1)]).factored(QQ)
    common = pair.product.value.factored(QQ) ** fmpq(1, 2) * gauge
    shape = PowerProduct.build([(radicand, 1)]).factored(QQ)
    root = _unit(shape ** fmpq(1, 2))
    if radicand[0]:
        # One of a ± b√D vanishes at 0. The other one, to the power ±e, gives both solutions.
        g = add(polynomial_formula(a / (2 * a[0]), "x", True), polynomial_formula(b / (2 * b[0]), "x", True) * root)
        sign = next(k for k in (1, -1) if bool(_at(common * norm ** (-k * e / 2), 0)) == second)
        return multiply(_unit(common * norm ** (-sign * e / 2)), g ** (sign * e))
    small = _root(_lead(shape), 2) * _X**HALF
    plus, minus = (
        add(polynomial_formula(a / a[0], "x", True), polynomial_formula(b * sign / a[0], "x", True) * small * root) ** e
        for sign in (1, -1)
    )
    result: Formula = _unit(common * norm ** (-e / 2)) * (
        (plus - minus) / (small * known_rational(2 * e * b[0] / a[0])) if second else (plus + minus) / 2
    )
    return result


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
    size = _root(lead if order >= 0 else 1 / lead, 2) * _X ** abs(order)
    at_one = PowerProduct.build([(X - 1, min(_at(large, 1), _at(small, 1)))])
    cube = (_unit(large / at_one) + size * _unit(small / at_one)) / (1 if order else 2)
    shape = w / at_one ** fmpq(2, 3)
    omega = [ONE, CUBE_ROOT_OF_UNITY, add(fmpq(-1, 2), -power(3, HALF) * IMAGINARY_UNIT / 2)]
    if order == 0:
        difference = PowerProduct.of(ratio.expand() - 1).factored(QQ)
        start = _root(_lead(difference) / 4, 3) * _X ** (_at(difference, 0) / 3)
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


def _local_solution(base: Parameters, second: bool) -> Formula:
    """2F1(base), or the series of the other local solution at 0."""
    equation = hypergeometric_equation(*base)
    found, gauge = structure(equation), wronskian_root(equation).powers
    if isinstance(found, Imprimitive):
        return _dihedral(found.pair, gauge, second)
    assert isinstance(found, Primitive)
    return _polyhedral(found.forms, gauge, second)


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
    for second in (False, True):
        a0, b0, c0 = (base[0] + 1 - base[2], base[1] + 1 - base[2], 2 - base[2]) if second else base
        for euler in (False, True):
            upper = (c0 - a0, c0 - b0) if euler else (a0, b0)
            for first, other in (upper, upper[::-1]):
                if all(shift.q == 1 for shift in (a - first, b - other, c - c0)):
                    plain, derived = in_derivative_basis((first, other, c0), (a, b, c))
                    function = _local_solution(base, second) * (1 - _X) ** (a0 + b0 - c0 if euler else 0)
                    return Radicals(function, plain.formula(), derived.formula())
    raise AssertionError("a main representative is contiguous to every equation of its type")
