"""Solutions for A4, S4 and A5 as 2F1s of the least map, in the shortest of Kummer's forms.

After a gauge transformation each is r0 H(f) + r1 H'(f). In place of H' stands whichever contiguous function leaves the
shortest coefficients.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

from pullback.klein.contiguity import in_derivative_basis
from pullback.klein.gauss_pullback import GaussPullback
from pullback.klein.klein_map import hyper
from pullback.klein.kummer import PulledSolution, plain_pair, shortest_pair
from pullback.klein.larger_groups import octahedral_invariant
from pullback.klein.least_map import least_pullback, smallest_solutions
from pullback.klein.standard import Parameters
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.poly import X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.errors import InputError, LimitError
from riccati.formula.tree import Formula, add
from riccati.gauge.reduction import Gauge, reduced
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.wronskian import wronskian_root
from riccati.operators.equation import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions

GAUGED_LENGTH = 240  # in characters: a basis with a gauge transformation has four 2F1s, and is hardly ever shorter

Neighbour = tuple[Parameters, RationalFunction, PowerProduct]


@cache
def _neighbours(base: Parameters) -> list[Neighbour]:
    """The (parameters, m, k) of contiguous G with F' = m F + k G, and k a product of powers of z and 1 - z."""
    found: dict[RationalFunction, Neighbour] = {}
    for i, j, k in sorted(product((0, 1, -1), repeat=3), key=lambda shift: sum(map(abs, shift)))[1:]:
        target = base[0] + i, base[1] + j, base[2] + k
        try:
            plain, derived = in_derivative_basis(base, target)
        except (InputError, LimitError):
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


def _contiguous_form(outside: Hyperexponential, gauge: Gauge, solution: PulledSolution) -> Formula:
    """outside times the image of a solution of the small equation, up to a constant."""
    radical, base, inner = solution.radical, solution.parameters, solution.argument.expand()
    plain = (radical / (outside.powers * gauge.factor)).logarithmic_derivative() * gauge.derived + gauge.plain
    argument, slope = solution.written_argument, inner.derivative() * gauge.derived
    options = []
    for target, rate, weight in _neighbours(base):
        a, b = plain + slope * rate(inner), slope * weight.expand()(inner)
        size = sum(_distinct_zeros(r) for r in (a / b, b / a)) if a else 0
        options.append((size, [(a, hyper(*base, argument)), (b, hyper(*target, argument))]))
    ranked = sorted(options, key=lambda option: option[0])[:2]
    whole = replace(outside, powers=radical)
    return min((combination(whole, terms) for _, terms in ranked), key=lambda formula: len(str(formula)))


def _distinct_zeros(f: RationalFunction) -> int:
    return f.num.degree() - f.num.gcd(f.num.derivative()).degree()


class HypergeometricBasis(NamedTuple):
    """Two `formulas` that solve an equation: the images under `gauge` of two of Kummer's solutions, pulled back."""

    pullback: GaussPullback
    gauge: Gauge | None
    first: PulledSolution
    formulas: tuple[Formula, Formula]

    @staticmethod
    def of(equation: Equation, pullback: GaussPullback, gauge: Gauge | None = None) -> HypergeometricBasis:
        outside = wronskian_root(equation)
        if gauge is None:
            pair = shortest_pair(pullback, outside.powers, equation.field)
            rest = outside.transcendental_formula()
            first, second = (y.radical.short_bases().scaled(1).formula() * rest * y.function for y in pair)
            return HypergeometricBasis(pullback, None, pair[0], (first, second))
        # The coefficients that the transformation brings cannot be foreseen, so two pairs are written out.
        powers, options = outside.powers * gauge.factor, []
        for pair in dict.fromkeys(
            [shortest_pair(pullback, powers, equation.field, 4), plain_pair(pullback, powers, equation.field)]
        ):
            first, second = (_contiguous_form(outside, gauge, y) for y in pair)
            options.append(HypergeometricBasis(pullback, gauge, pair[0], (first, second)))
        return min(options, key=lambda basis: basis.length)

    @property
    def length(self) -> int:
        return sum(len(str(y)) for y in self.formulas)


def _bases(equation: Equation, side: RiccatiSolutions, gauge: Gauge | None) -> Iterator[HypergeometricBasis]:
    """By the least map. If that is Klein's for A4 and holds a square root, by the octahedral one too."""
    if (pullback := least_pullback(side)) is not None:
        yield HypergeometricBasis.of(equation, pullback, gauge)
        if not equation.field.contains(pullback.field):
            own = equation if gauge is None else gauge.equation
            yield HypergeometricBasis.of(
                equation, GaussPullback.of(octahedral_invariant(side.absolute_invariant, own)), gauge
            )


def shortest_basis(solutions: RiccatiSolutions) -> HypergeometricBasis:
    """By the equation's own least map, or by that of the smallest equation if that is shorter."""
    equation = solutions.equation
    options = list(_bases(equation, solutions, None))
    if all(basis.length > GAUGED_LENGTH for basis in options) and (gauge := reduced(equation)).derived:
        options += _bases(equation, smallest_solutions(solutions), gauge)
    return min(options, key=lambda basis: basis.length)


def least_basis(solutions: RiccatiSolutions) -> HypergeometricBasis:
    """By the map of least degree, which may bring a gauge transformation or else a square root, if it must."""
    gauge = reduced(solutions.equation)
    options = [(least_pullback(solutions), None), (least_pullback(solutions, extend=True), None)]
    gauged = [(least_pullback(smallest_solutions(solutions)), gauge)] if gauge.derived else []
    found = ((pullback, way) for pullback, way in (*options, *gauged) if pullback is not None)
    return HypergeometricBasis.of(solutions.equation, *min(found, key=lambda pair: pair[0].degree))
