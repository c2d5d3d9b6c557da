"""Invariants, covariants and exponential solutions of a normal form z'' = r z over the function field of a curve."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import lcm

from flint import nmod_poly

from pullback.function_field.function import Function
from pullback.on_curves.equation import CurveEquation
from pullback.on_curves.sections import ModularBranch, Sections
from riccati.algebra.field import Scalar, lowered
from riccati.algebra.polynomial_matrices import first_relation
from riccati.errors import LimitError
from riccati.factors.factorisation import split
from riccati.operators.arithmetic import orbit
from riccati.operators.operator import Operator
from riccati.symmetric_powers.rational_solutions import least_valuation, normal_series


def constant_of(f: Function) -> Scalar:
    """The value of a function that is known to be constant."""
    assert f.num.degree() + f.num.width() + f.den.degree() <= 0
    return lowered(f.num[0][0] / f.den[0])


def recurrence(p: Function, q: Function, m: int, start: Function, rate: Function) -> list[Function]:
    """Kovacic's recurrence for the product start · exp ∫rate of m solutions. The last of its m + 2 terms is then 0.

    Term j is j! times the sum of the products in which j factors are differentiated, over exp ∫rate.
    """
    terms = [start.field(0), start]
    for j in range(m + 1):
        terms.append(terms[-1].derivative() + (rate + p * j) * terms[-1] + q * terms[-2] * (j * (m - j + 1)))
    return terms[1:]


def _products(r: Function, m: int, germ: ModularBranch) -> list[nmod_poly]:
    first, second = normal_series(germ(r), germ.length)
    ratio, found = (
        second.mul_low(first.inverse_series_trunc(germ.length), germ.length),
        [first.pow_trunc(m, germ.length)],
    )
    for _ in range(m):
        found.append(found[-1].mul_low(ratio, germ.length))
    return found


def invariants(equation: CurveEquation, m: int, known: int = 0) -> list[Function]:
    """A basis of the invariants of an even degree; or nothing, if there are no more than a `known` number.

    The exponents bound their valuations. A solution is that in the local parameter, times the root of dx by it.
    """
    bounds, r, nought = {}, equation.r, equation.base(0)
    for point in equation.places:
        if (least := least_valuation(point.order, point.difference, m)) is None:
            return []
        bounds[point.place] = least + point.slope * m // 2
    space = Sections(equation.base, bounds, partial(_products, r, m), m + 1)
    if known and space.most() <= known:
        return []
    found = space.basis(lambda f: not recurrence(nought, -r, m, f, nought)[-1])
    return found if len(found) > known else []


def hessian(v: Function, m: int, r: Function) -> Function:
    """That of a semi-invariant of degree m with the logarithmic derivative v, over its square."""
    return v.derivative() * m + v * v - r * (m * m)


def jacobian(v: Function, m: int, h: Function) -> Function:
    """That of the semi-invariant and its Hessian, over its cube."""
    return h.derivative() * m + v * h * 4


def fuchs_excludes(equation: CurveEquation) -> bool:
    """Whether the local data show that no single exponential solution exists.

    It would be defined over the constants, and its valuations in local parameters would add up to 1 - genus.
    """
    if any(point.order > 2 and point.order % 2 for point in equation.places):
        return True
    differences = [(point.difference, point.place.degree) for point in equation.places if point.difference is not None]
    if len(differences) < len(equation.places):
        return False
    unit = lcm(*(int(d.q) for d, _ in differences))
    doubled = {unit * (2 - 2 * equation.base.genus - sum(n for _, n in differences))}
    for d, n in differences:
        doubled = {total + sign * int(d * unit) * n for total in doubled for sign in (1, -1)}
    return not any(total >= 0 and total % (2 * unit) == 0 for total in doubled)


def _derivatives(a: Function, b: Function, r: Function) -> Iterator[tuple[Function, Function]]:
    """Those of a z + b z', from the 0-th on, each as its two coefficients."""
    return orbit((a, b), lambda pair: (pair[0].derivative() + pair[1] * r, pair[0] + pair[1].derivative()))


def single_line(equation: CurveEquation) -> Function | None:
    """The solution of the Riccati equation in the field, given that there is no invariant of degree 2 or 4.

    Over the x-line, z solves an equation L of order at most twice the curve's degree. Let L = Q R, with Q irreducible.
    Then R z = a z + b z' generates a module that is still semisimple on the curve. For a triangular group that is
    the one line, and -a/b is the answer.
    """
    if fuchs_excludes(equation):
        return None
    r, a, b = equation.r, equation.base(1), equation.base(0)
    coordinates = ([*f.coefficients, *g.coefficients] for f, g in _derivatives(a, b, r))
    left = Operator.of(first_relation(coordinates), equation.field, equation.variable)
    while (found := split(left)).right is not None:
        terms = list(zip(found.right.terms, _derivatives(a, b, r)))
        a, b = (sum((pair[k] * c for c, pair in terms), equation.base(0)) for k in (0, 1))
        if b and (u := -a / b).derivative() + u * u == r:
            return u
        left = left.over(found.right.field) // found.right
    if not found.proved:
        raise LimitError("the group is infinite, but on this curve it is not decided whether it is triangular or PSL2")
    return None
