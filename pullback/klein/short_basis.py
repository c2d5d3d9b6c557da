"""Solutions for A4, S4 and A5 from Klein's map of the smallest equation with the same monodromy.

Each is r0 H(ψ) + r1 H'(ψ). In place of H' stands whichever contiguous function leaves the shortest coefficients.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product

from flint import fmpq

from pullback.klein.contiguity import in_derivative_basis
from pullback.klein.klein_map import hyper
from pullback.klein.standard import Parameters, standard_parameters
from pullback.transformations.gauge import Gauge
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.poly import X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.errors import DoesNotExistError, InputError
from riccati.formula.tree import Formula, add
from riccati.integration.hyperexponential import Hyperexponential
from riccati.orbits.absolute_invariant import AbsoluteInvariant

Neighbour = tuple[Parameters, RationalFunction, PowerProduct]


@cache
def _neighbours(base: Parameters) -> list[Neighbour]:
    """The (parameters, m, k) of contiguous G with F' = m F + k G, and k a product of powers of z and 1 - z."""
    found: dict[RationalFunction, Neighbour] = {}
    for i, j, k in sorted(product((0, 1, -1), repeat=3), key=lambda shift: sum(map(abs, shift)))[1:]:
        target = base[0] + i, base[1] + j, base[2] + k
        try:
            plain, derived = in_derivative_basis(base, target)
        except (DoesNotExistError, InputError):
            continue
        if (
            derived
            and (weight := PowerProduct.of(1 / derived).split())
            and all(f in (X, X - 1) for f, _ in weight.factors)
        ):
            rate = -plain / derived
            if (rate * X * (X - 1)).degree() <= 1 and rate.den.degree() <= 2:
                found.setdefault(rate, (target, rate, weight))
    return list(found.values())


def combination(outside: Hyperexponential, terms: list[tuple[RationalFunction, Formula]]) -> Formula:
    """outside · Σ r f up to a constant, with the common factor of the r taken out of the sum."""
    kept = [(r, f) for r, f in terms if r]
    tops, below = Bivariate.cleared([r for r, _ in kept])
    content, name = tops.content(), outside.variable
    whole = outside.times(RationalFunction(content, below))
    front = replace(whole, powers=whole.powers.refined()).normalised().formula()
    rows = Bivariate(tops.divided(content).rows[::-1]).primitive().rows[::-1]
    return front * add(*(rational(row, name).formula() * f for row, (_, f) in zip(rows, kept)))


def contiguous_form(
    outside: Hyperexponential, plain: RationalFunction, derived: RationalFunction, base: Parameters, psi: PowerProduct
) -> Formula:
    """outside · (plain · F(ψ) + derived · dF(ψ)/dx), for F = 2F1(base), up to a constant."""
    inner, argument = psi.expand(), psi.named(outside.variable).split().formula()
    first, slope = hyper(*base, argument), derived * inner.derivative()

    def options() -> Iterator[tuple[int, list[tuple[RationalFunction, Formula]]]]:
        for target, rate, weight in _neighbours(base) if derived else ():
            a, b = plain + slope * rate(inner), slope * weight.expand()(inner)
            size = (
                sum(
                    f.degree()
                    for r in (a / b, b / a)
                    if a
                    for f, _ in PowerProduct.build([(r.num, 1)]).refined().factors
                )
                if a
                else 0
            )
            yield size, [(a, first), (b, hyper(*target, argument))]

    ranked = sorted(options(), key=lambda option: option[0])[:2] or [(0, [(plain, first)])]
    return min((combination(outside, terms) for _, terms in ranked), key=lambda formula: len(str(formula)))


def gauged_basis(outside: Hyperexponential, gauge: Gauge, psi: AbsoluteInvariant) -> tuple[Formula, Formula]:
    """outside times the image under the gauge transformation of the small equation's two solutions at ψ = 0."""
    a, b, c = standard_parameters(psi.group)
    found = []
    for e, base in ((fmpq(0), (a, b, c)), (1 - c, (a + 1 - c, b + 1 - c, 2 - c))):
        radical = psi.factor * psi.map**e
        plain = radical.logarithmic_derivative() * gauge.derived + gauge.plain
        found.append(
            contiguous_form(outside.times(radical * gauge.factor), plain, rational(gauge.derived), base, psi.map)
        )
    return found[0], found[1]
