"""The Risch equation Q' + uQ = r, modulo some integrands whose integrals are known."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from riccati.algebra.field import Scalar, scalar_formula
from riccati.algebra.poly import ONE
from riccati.algebra.rational_function import RationalFunction
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.logarithms import Term
from riccati.operators.polynomial_solutions import indicial_degrees, parametrised_solutions


class SpecialIntegrand(NamedTuple):
    """A multiple of the core whose integral is weight · term."""

    multiplier: RationalFunction
    weight: Scalar
    term: Term


def by_risch_equation(
    r: RationalFunction, core: Hyperexponential, specials: Sequence[SpecialIntegrand]
) -> tuple[RationalFunction, list[Term]] | None:
    """(Q, terms) with ∫ r·core = Q·core + Σ terms, for constant multiples of the special terms; or None.

    No exponent of the core may be an integer. Then each pole of Q is one order below that of the integrands.
    """
    sources = [*(special.multiplier for special in specials), r]
    common = ONE
    for source in sources:
        common = common.lcm(source.den)
    bound = common.gcd(common.derivative())
    u = core.logarithmic_derivative() - RationalFunction(bound.derivative(), bound)
    scale = u.den.lcm(common // bound)
    operator = [u.num * (scale // u.den), scale]
    cleared = [source.num * (scale * bound // source.den) for source in sources]
    for top, weights in parametrised_solutions(operator, max(indicial_degrees(operator), default=-1), cleared):
        if weight := weights[-1]:
            terms = [
                Term(scalar_formula(-c / weight * special.weight) * special.term.coefficient, special.term.function)
                for c, special in zip(weights, specials)
                if c
            ]
            return RationalFunction(top / weight, bound, r.variable), terms
    return None
