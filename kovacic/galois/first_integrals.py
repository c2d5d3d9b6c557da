"""A first integral of the Riccati equation, from its algebraic solutions.

For a Darboux polynomial P of degree m, the derivative of log P along u' = a u² + b u + c is m (a u + b) - a c, where c
is the second coefficient of the monic P. So a product of powers of such polynomials with total degree 0 is constant
but for exp ∫ of a rational function. For a finite group that is rational too, and the product is Klein's absolute
invariant. With one line or one conic there is no such product, and a quadrature takes its place.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from riccati.algebra.extension import adjoin_square_root, looks_negative
from riccati.algebra.field import Field, join, scalar_formula
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.cases.groups import A4, D2
from riccati.formula.tidy import collected
from riccati.formula.tree import Formula, add, call, symbol
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.primitive import integrate
from riccati.operators.riccati_equation import RiccatiEquation
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial


def special_curves(solutions: RiccatiSolutions, count: int = 3) -> Iterator[DarbouxPolynomial]:
    """Up to `count` polynomials of each degree that is below the group's order; for C1, two that span the pencil."""
    group = solutions.group
    for m in solutions.degrees:
        if group is None or m < group.order or m == 1:
            yield from solutions.polynomials(m, count=count)


def _primitive(h: Hyperexponential, scale: Formula) -> Formula:
    """scale · ∫h, in closed form where one is found."""
    if (found := integrate(h)) is None:
        return scale * call("Integral", h.formula(), symbol(h.variable))
    core, multiplier, terms = found
    exact = [collected(scale * core.times(multiplier).formula())] if multiplier else []
    return add(*exact, *(collected(scale * c) * function for c, function in terms))


def _rate(curve: DarbouxPolynomial) -> RationalFunction:
    """The derivative of the logarithm of the curve's equation, less m (a u + b)."""
    return curve.leading().logarithmic_derivative() - curve.rates[0] * curve.coefficients[-2]


def _by_two_curves(first: DarbouxPolynomial, second: DarbouxPolynomial, degree: int, field: Field) -> Formula:
    k, n = degree // first.degree, degree // second.degree
    factor = Hyperexponential.of((_rate(second) * n - _rate(first) * k).named(first.equation.variable), field)
    return factor.normalised().formula() * first.curve() ** k / second.curve() ** n


def _by_one_line(line: DarbouxPolynomial, field: Field) -> Formula:
    """For the solution u₁, the function E/(u - u₁) has the derivative -a E, where E = exp ∫(2 a u₁ + b)."""
    (a, b, _), x = line.rates, line.equation.variable
    weight = Hyperexponential.of((b - a * line.coefficients[0] * 2).named(x), field)
    above, integrand = weight.times(line.leading()), weight.times(a)
    scale = scalar_formula(integrand.powers.constant / above.powers.constant)
    return above.normalised().formula() / line.curve() + _primitive(integrand.normalised(), scale)


def _by_conic(
    u: Formula, a: RationalFunction, mean: RationalFunction, square: RationalFunction, field: Field
) -> Formula:
    """For the solutions mean ± S with S² = `square`, the function t = (u - mean)/S has t' = a S (t² - 1)."""
    is_real = not looks_negative(square.num.leading() / square.den.leading())
    whole = PowerProduct.of(square if is_real else -square).refined().split()
    unit = scalar_formula(adjoin_square_root(whole.constant, field)[1])
    root = Hyperexponential(field, whole ** fmpq(1, 2))
    half_gap, centred = unit * root.formula(), u - mean.formula()
    if not is_real:
        return call("atan", centred / half_gap) + _primitive(root.times(a), -unit)
    return call("log", (centred - half_gap) / (centred + half_gap)) + _primitive(root.times(a), unit * -2)


def first_integral(solutions: RiccatiSolutions, riccati: RiccatiEquation | None) -> Formula:
    """That of a Riccati equation with rational coefficients, or of u = y'/y. The group must not be PSL2."""
    found = special_curves(solutions, 2 if solutions.group in (A4, D2) or solutions.degrees[0] == 1 else 1)
    first, *others = (replace(curve, riccati_equation=riccati) for _, curve in zip(range(2), found))
    base, x, u = solutions.equation.field, solutions.equation.variable, symbol(first.variable)
    field = join(first.field, *(curve.field for curve in others))
    if solutions.group is not None:
        return _by_two_curves(first, others[0], solutions.group.order, field)
    if first.degree == 2:
        product, total, _ = first.coefficients
    elif not others:
        return _by_one_line(first, field)
    elif field is base or not looks_negative(field.generator**2):
        return _by_two_curves(first, others[0], 1, field)
    else:  # two lines that are complex conjugates
        c, d = first.coefficients[0], others[0].coefficients[0]
        product, total = (c * d).lowered(), (c + d).lowered()
    mean = (total * fmpq(-1, 2)).named(x)
    return _by_conic(u, first.rates[0], mean, (mean * mean - product).named(x), base)
