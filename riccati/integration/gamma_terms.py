"""Integrals of R·Π f^e·exp(g) as a multiple of the integrand plus erf, Ei and incomplete gamma terms.

For each value c that g takes at a special point, G = g - c gives integrands G^(a-1) G' exp(G) with known
integrals.
"""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from riccati.algebra.extension import adjoin_square_root
from riccati.algebra.factorisation import factor
from riccati.algebra.field import Field, Scalar, as_integer, as_rational, lowered, rational_content, scalar_formula
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.formula.tree import HALF, PI, Formula, call, multiply, power
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.logarithms import Term
from riccati.integration.risch import SpecialIntegrand, by_risch_equation


def integrate_with_gamma(r: RationalFunction, core: Hyperexponential) -> tuple[RationalFunction, list[Term]] | None:
    """(Q, terms) with ∫ r·core = Q·core + Σ terms, or None. No exponent of the core may be an integer."""
    return by_risch_equation(r, core, list(_specials(r, core)) if core.exponent and not core.rest else [])


def _levels(r: RationalFunction, core: Hyperexponential) -> list[Scalar]:
    """The values of g, where they lie in the field, at the integrand's singular points and g's critical points."""
    g = core.exponent
    points = [f for f, _ in core.powers.factors]
    points += [f for whole in (r.den, g.derivative().num) for f, _ in factor(whole, core.field)]
    values = [(g.num % f).ratio(g.den % f) for f in points if g.den % f]
    if g.growth() <= 0:
        values.append(lowered(g.num[g.den.degree()] / g.den.leading()))
    return list(dict.fromkeys(value for value in values if value is not None))


def _specials(r: RationalFunction, core: Hyperexponential) -> Iterator[SpecialIntegrand]:
    for level in _levels(r, core):
        shifted = (core.exponent - level).named(core.variable)
        factored = PowerProduct.of(shifted).factored(core.field)
        f, multiplicity = min(factored.integer_factors, key=lambda pair: abs(pair[1]))
        outside = call("exp", scalar_formula(level)) if level else scalar_formula(1)
        for j in range(abs(multiplicity)):
            a = lowered((dict(core.powers.factors).get(f, fmpq(0)) + j) / multiplicity)
            if (value := as_rational(a)) is not None:
                a = value - value.floor()
            else:  # the integer part that the integrand itself has at f
                a = a + (r.num.without(f)[1] - r.den.without(f)[1] + 1) // multiplicity
            radical = factored.scaled(1) ** a
            if (ratio := radical / core.powers).is_rational():
                weight, term = _gamma_integral(a, factored, radical, core.field)
                multiplier = ratio.expand() * shifted.derivative() / shifted
                yield SpecialIntegrand(multiplier, weight, Term(outside * term.coefficient, term.function))


def _gamma_integral(a: Scalar, g: PowerProduct, radical: PowerProduct, field: Field) -> tuple[Scalar, Term]:
    """∫ radical · exp(G) G'/G, where radical is G^a up to a constant, on the branch that its formula has."""
    if as_integer(a) is not None:
        return fmpq(1), Term(scalar_formula(1), call("Ei", g.formula()))
    if a == fmpq(1, 2):
        growing = rational_content(g.constant) > 0
        scale = adjoin_square_root(g.constant if growing else -g.constant, field)[1]
        scale = -scale if rational_content(scale) < 0 else scale
        return 1 / scale, Term(power(PI, HALF), call("erfi" if growing else "erf", radical.scaled(scale).formula()))
    exponent, opposite = scalar_formula(a), g.scaled(-g.constant)
    size = as_rational(opposite.constant)
    if size is not None and size > 0 and [e for _, e in g.factors] == [1]:
        correction: Formula = power(size, -exponent) if size >= 1 else power(1 / size, exponent)
    else:
        correction = multiply(radical.formula(), power(opposite.formula(), -exponent))
    return fmpq(-1), Term(correction, call("uppergamma", exponent, opposite.formula()))
