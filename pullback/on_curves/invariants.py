"""Invariants, covariants and exponential solutions of a normal form z'' = r z over the function field of a curve."""

from __future__ import annotations

from functools import partial
from math import lcm

from flint import fmpq, nmod_poly

from pullback.function_field.function import Function
from pullback.models.double_covers import square_root_generator
from pullback.on_curves.equation import CurveEquation
from pullback.on_curves.sections import ModularBranch, Sections
from riccati.algebra.field import Scalar, lowered
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.any_order import exponential_solutions
from riccati.errors import LimitError
from riccati.operators.equation import Equation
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


def _by_norm(equation: CurveEquation) -> list[Function]:
    """On w² = f(x), where r = a + b w: candidates for z'/z, from the exponential products z z̄ on the line.

    Let e1, e2, e3, e4 be z z̄, its derivative, w (z' z̄ - z z̄') and z' z̄'. They are all multiples of e1 by operators.
    """
    (f, w), field, x = square_root_generator(equation.base), equation.field, equation.variable
    a = equation.r.trace() * fmpq(1, 2)
    b = ((equation.r - a) * w).coefficients[0] / f
    if not b:
        on_line = exponential_solutions(Equation.monic(NOUGHT, -a, field, x))
        return [equation.base(z.logarithmic_derivative) for z in on_line]

    def operator(*terms: RationalFunction) -> Operator:
        return Operator.of(terms, field, x)

    derivation = operator(NOUGHT, rational(1))
    e4 = operator(-a, NOUGHT, rational(fmpq(1, 2)))
    e3 = operator(1 / b) * (operator(NOUGHT, a) - derivation * e4)
    whole = operator(RationalFunction(-f.derivative(), f * 2), rational(1)) * e3 - operator(b * f * 2)
    found = []
    for product in exponential_solutions(whole.equation()):
        rate, jet, odd = product.logarithmic_derivative, rational(1), NOUGHT
        for c in e3.terms:
            odd, jet = odd + c * jet, jet.derivative() + jet * rate
        found += [(w * (odd / f) + rate) * fmpq(1, 2)] if field.contains(rate.lowered().field) else []
    return found


def single_line(equation: CurveEquation) -> Function | None:
    """The solution of the Riccati equation in the field, given that there is no invariant of degree 2 or 4.

    A second exponential product of the same kind as z z̄ would make z⁴ an invariant, so no pencil is searched.
    """
    if fuchs_excludes(equation):
        return None
    if equation.base.degree > 2:
        raise LimitError("the group is infinite, but on this curve it is not decided whether it is triangular or PSL2")
    return next((u for u in _by_norm(equation) if u.derivative() + u * u == equation.r), None)
