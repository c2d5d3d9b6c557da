"""Hermite reduction of g/√D for a rational function g and a squarefree polynomial D, which may be 1."""

from flint import fmpq

from riccati.algebra.factorisation import factor
from riccati.algebra.field import Field
from riccati.algebra.poly import ONE, Poly, constant
from riccati.algebra.rational_function import NOUGHT, RationalFunction


def hermite_reduce(
    g: RationalFunction, field: Field, radicand: Poly = ONE
) -> tuple[RationalFunction, RationalFunction]:
    """(Q, h) with g/√D = (Q √D)' + h/√D.

    h has only simple poles, none at a root of D, and grows more slowly than x^(deg D - 1) if D is not constant.
    """
    if radicand is ONE and g.num.degree() < g.den.degree() and g.den.gcd(g.den.derivative()).degree() == 0:
        return NOUGHT.named(g.variable), g
    half_slope = radicand.derivative() / 2
    exact = NOUGHT.named(g.variable)

    def remove(term: RationalFunction) -> None:
        nonlocal g, exact
        g, exact = g - (term.derivative() * radicand + term * half_slope), exact + term

    for f, _ in factor(g.den, field):
        cofactor, branched = radicand.without(f)
        while True:
            rest, order = g.den.without(f)
            if order + branched <= 1:
                break
            k = order - 1 + branched
            rate = rest % f * cofactor * f.derivative() * (fmpq(branched, 2) - k)
            remove(RationalFunction(g.num % f * rate.inverse_mod(f) % f, f**k))
    n = radicand.degree()
    if n == 0:
        remove(RationalFunction((g.num // g.den).integral() / radicand[0]))
    while n and g and (k := g.growth() - n + 1) >= 0:
        c = g.num.leading() / (g.den.leading() * radicand.leading() * (k + fmpq(n, 2)))
        remove(RationalFunction(constant(c).shifted(k)))
    return exact, g
