"""Integrals of formulas with a rational logarithmic derivative.

Each result is the integrand itself times something that has no branch of its own to choose, so it is right on
whatever branch the integrand is taken.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from riccati.algebra.factorisation import factor, root_of_linear, squarefree
from riccati.algebra.field import Scalar, as_integer, lowered, summand_formula
from riccati.algebra.poly import ONE, Poly, X, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.errors import KovacicError
from riccati.formula.calculus import logarithmic_derivative
from riccati.formula.tree import Formula, add, call, listing, symbol
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.logarithms import Term
from riccati.integration.primitive import rational_part
from riccati.integration.risch import SpecialIntegrand, by_risch_equation
from riccati.reading.reader import Reader


def as_hyperexponential(g: Formula, x: str) -> Hyperexponential | None:
    """The formula up to a constant factor, or None if its logarithmic derivative is not rational."""
    try:
        rate = logarithmic_derivative(g, x)
        reader = Reader.of([rate], x)
        return Hyperexponential.of(reader.function(rate).named(x), reader.field)
    except KovacicError:
        return None


def without_multiple_poles(g: Formula, x: str) -> Formula | None:
    """∫g by Hermite's reduction, so that the remaining integrand has at most simple poles; None if it has no others.

    For g = W/y², the zeros of the solution y are double poles without residues, and they vanish altogether.
    """
    if (h := as_hyperexponential(g, x)) is None:
        return None
    u, exact, rest = h.logarithmic_derivative(), NOUGHT, rational(1)
    poles = {f: k for f, e in h.powers.factors if (k := as_integer(-e) or 0) > 1 and f.gcd(h.exponent.den) == ONE}
    for f, order in poles.items():
        others = product(other**k for other, k in poles.items() if other != f)
        weight = f * others * (others * f.derivative()).inverse_mod(f)
        for k in range(order, 1, -1):
            # rest·g = v/f^k is the derivative of -v/((k - 1) f' f^(k-1)), up to a pole of lower order.
            step = rest * weight / (1 - k)
            exact, rest = exact + step, rest - step.derivative() - step * u
    if not exact:
        return None
    return exact.named(x).formula() * g + (call("Integral", rest.named(x).formula() * g, symbol(x)) if rest else 0)


class _Binomial(NamedTuple):
    """The branch points of an integrand as the zeros of t = zero/pole, of 1/t, and of 1 - c·tⁿ = ring/poleⁿ."""

    zero: Poly
    pole: Poly
    ring: Poly

    def argument(self) -> RationalFunction | None:
        """c·tⁿ, if the ring has that shape."""
        n, origin = self.ring.degree(), root_of_linear(self.zero)
        if not self.ring(origin):
            return None
        quotient = RationalFunction(self.ring, self.pole**n)
        found = 1 - quotient / quotient(origin)
        return found if (found / RationalFunction(self.zero, self.pole) ** n).as_constant() else None


def _binomials(r: RationalFunction, core: Hyperexponential) -> Iterator[_Binomial]:
    """The ways to see the branch points as those of t^a (1 - c·tⁿ)^b. If b is an integer, the ring is a pole of r."""
    points = sorted((g for f, _ in core.powers.factors for g, _ in factor(f, core.field)), key=lambda f: bool(f[0]))
    lines = [f for f in points if f.degree() == 1]
    for zero in lines:
        for pole in (ONE, *(f for f in lines if f != zero)):
            ring = product(f for f in points if f not in (zero, pole))
            rings = [ring] if ring.degree() else [f.without(zero)[0] for f, _ in squarefree(r.den)]
            yield from (_Binomial(zero, pole, f) for f in rings if f.degree() > 0)
    if (n := (ring := product(points)).degree()) > 1:  # t = 0 may be the centre of the branch points
        yield _Binomial((X * ring.leading() * n + ring[n - 1]).primitive(), ONE, ring)


def _exponent(h: Hyperexponential, f: Poly) -> Scalar:
    return next((e for g, e in h.powers.factors if g.gcd(f).degree()), fmpq(0))


def _beta_integrals(h: Hyperexponential, core: Hyperexponential, binomial: _Binomial) -> Iterator[SpecialIntegrand]:
    """∫ t^(a-1) (1 - z)^b dt = t^a (1 - z)^(b+1) 2F1(1, 1 + b + a/n; 1 + a/n; z)/a for z = c·tⁿ, over the core."""
    (zero, pole, ring), z, x = binomial, binomial.argument(), h.variable
    t, n, b = RationalFunction(zero, pole), ring.degree(), _exponent(h, ring)
    for j in range(n) if z is not None else ():
        a = lowered(_exponent(h, zero) + 1 + j)
        integrand = PowerProduct.build([(zero, a - 1), (ring, b), (pole, 1 - a - b * n)])
        ratio, whole = (integrand / core.powers).refined().scaled(1), as_integer(a / n)
        if z is not None and ratio.is_rational() and (whole is None or whole > 0):
            upper, lower = listing(1, summand_formula(1 + b + a / n)), listing(summand_formula(1 + a / n))
            outside = (ratio.expand() * t * (1 - z)).named(x).formula()
            function = call("hyper", upper, lower, z.named(x).formula())
            yield SpecialIntegrand(ratio.expand() * t.derivative(), 1 / a, Term(outside, function))


def by_gauss_functions(g: Formula, x: str) -> Formula | None:
    """∫g in 2F1s, if g is a rational function times t^a (1 - c·tⁿ)^b for a Möbius map t, with no other residues."""
    h = as_hyperexponential(g, x)
    if h is None or h.exponent or h.rest or (parts := rational_part(h)) is None:
        return None
    r, core = parts
    for binomial in _binomials(r, core):
        specials = list(_beta_integrals(h, core, binomial))
        if specials and (found := by_risch_equation(r, core, specials)):
            exact, terms = found
            return g * (1 / r).named(x).formula() * add(exact.named(x).formula(), *(c * f for c, f in terms))
    return None
