"""Solutions in special functions: y = factor · (r0 F(f) + r1 F'(f))."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from pullback.closed_forms.algebraic_maps import AlgebraicPullback
from pullback.closed_forms.classical_equations import Found
from pullback.closed_forms.fuchsian import FoundOnCover, GaussSearch
from pullback.closed_forms.functions import LocalSolution, charts, length, real_near_zero
from pullback.closed_forms.search import classical_source
from pullback.klein.short_basis import least_basis
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import join
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import ONE, ZERO, Formula, call, listing, number, symbol
from riccati.gauge.reduction import Gauge
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.wronskian import wronskian_root
from riccati.operators.equation import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions


class Written(NamedTuple):
    """One solution, as factor · (r0 F + r1 dF/dx) and in the shortest form that neighbouring functions give."""

    family: str
    parameters: tuple[Formula, ...]
    argument: Formula
    factor: Formula
    coefficients: tuple[Formula, Formula]
    solution: Formula


def _split(
    equation: Equation, theta: Hyperexponential, pair: list[RationalFunction]
) -> tuple[Formula, Formula, Formula]:
    """θ·(a, b) as a factor and two coprime polynomials."""
    entries, below = Bivariate.cleared(pair)
    content, name = entries.content(), equation.variable
    powers = (theta.powers * PowerProduct.build([(content, 1), (below, -1)])).refined()
    a, b = (RationalFunction(f, variable=name).formula() for f in entries.divided(content).primitive().padded(2))
    return real_near_zero(replace(theta, powers=powers), name), a, b


def _written(equation: Equation, root: Hyperexponential, gauge: Gauge, branch: LocalSolution) -> Written:
    exponent = root.exponent + branch.exponent
    plain = exponent - (exponent.num // exponent.den)[0]
    exponent = min(plain, exponent, key=lambda f: length(f.formula())) if plain != exponent else plain
    theta = replace(root, powers=root.powers * gauge.factor * branch.powers, exponent=exponent)
    if not gauge.derived:
        factor = _split(equation, theta, [rational(gauge.plain), rational(0)])[0]
        return Written(branch.family, branch.parameters, branch.argument, factor, (ONE, ZERO), factor * branch.function)
    b = rational(gauge.derived)
    a = (branch.powers.logarithmic_derivative() + branch.exponent.derivative()) * b + gauge.plain
    options = []
    for u, v, neighbour in branch.slopes:
        factor, first, second = _split(equation, theta, [a + b * u, b * v])
        combination = first * branch.function + second * neighbour
        options.append(
            factor * (neighbour.args[-1] if first == ZERO and _is_scaled(neighbour, equation) else combination)
        )
    factor, first, second = _split(equation, theta, [a, b])
    return Written(branch.family, branch.parameters, branch.argument, factor, (first, second), min(options, key=length))


def _is_scaled(formula: Formula, equation: Equation) -> bool:
    return formula.kind == "product" and all(equation.variable not in f.names() for f in formula.args[:-1])


def _on_cover(equation: Equation, gauge: Gauge, pullback: AlgebraicPullback) -> Written:
    """The gauge transformation takes z = g·F(f) to g·((plain + derived·g'/g)·F + derived·dF/dx)."""
    cover, (v, exponent), (a, b, c) = pullback.cover, pullback.radical, pullback.parameters
    outside, surd = cover.split(v)
    root = wronskian_root(equation).times(gauge.factor * pullback.lower_powers * outside.scaled(1) ** exponent)
    derived = cover.field(gauge.derived)
    plain = derived * pullback.rate + gauge.plain
    function, raised = (call("hyper", listing(a + k, b + k), listing(c + k), pullback.argument) for k in (0, 1))
    common = cover.split(plain or derived)[0]  # is taken out of the sum
    factor = _split(equation, root.times(common), [rational(1), rational(0)])[0] * surd**exponent
    r0, r1, weight = (
        cover.written(g / common.expand()) for g in (plain, derived, derived * pullback.map.derivative() * (a * b / c))
    )
    solution = factor * (r0 * function + weight * raised)
    return Written("Gauss", tuple(map(number, (a, b, c))), pullback.argument, factor, (r0, r1), solution)


def bases(equation: Equation, found: Found | FoundOnCover) -> Iterator[tuple[Written, Written]]:
    """Two independent solutions for each chart of the classical functions."""
    if isinstance(found, FoundOnCover):
        for pullback in sorted((p for own in found.pullbacks for p in own.turned()), key=AlgebraicPullback.awkwardness):
            yield _on_cover(equation, found.gauge, pullback), _on_cover(equation, found.gauge, pullback.reflected())
        return
    (candidate, gauge), root = found, wronskian_root(equation)
    for chart in charts(candidate, join(equation.field, gauge.equation.field), equation.variable):
        first, second = (
            min((_written(equation, root, gauge, branch) for branch in ways), key=lambda y: length(y.solution))
            for ways in chart
        )
        alike = first.family in ("Gauss", "Kummer") and first.argument == second.argument
        yield (second, first) if alike and _count(second.factor) < _count(first.factor) else (first, second)


def _count(factor: Formula) -> int:
    return len(factor.args) if factor.kind == "product" else int(factor != ONE)


@dataclass(frozen=True, repr=False)
class ClassicalPullback(Report):
    """y = factor · (r0 w + r1 dw/dx), for w = F(argument) and any solution F of a classical equation.

    `family` is "Airy", "Bessel", "modified Bessel", "Kummer" or "Gauss", and `parameters` is (), (ν,), (a, b) or
    (a, b, c). Gauss's `argument` may hold one square root.
    `coefficients` is (r0, r1), and `solutions` are two independent ones in the usual functions.

    EXAMPLES:

    >>> from kovacic import solve
    >>> found = solve("y'' + x^3 y = 0").classical_pullback()
    >>> found.family, found.parameters, found.argument, found.factor
    ('Bessel', (1/5,), 2*x**(5/2)/5, sqrt(x))
    """

    equation: Equation
    family: str
    parameters: tuple[Formula, ...]
    argument: Formula
    factor: Formula
    coefficients: tuple[Formula, Formula]
    solutions: tuple[Formula, Formula]

    @staticmethod
    def of(equation: Equation) -> ClassicalPullback | None:
        """The pull-back for an equation whose group is PSL2, or None if none is found."""
        found = classical_source(equation)
        return None if found is None else ClassicalPullback._of_source(equation, found)

    @staticmethod
    def _of_source(equation: Equation, found: Found | FoundOnCover) -> ClassicalPullback:
        first, second = next(bases(equation, found))
        source = first.family, first.parameters, first.argument
        return ClassicalPullback(equation, *source, first.factor, first.coefficients, (first.solution, second.solution))

    @staticmethod
    def of_polyhedral(solutions: RiccatiSolutions) -> ClassicalPullback:
        """For A4, S4 and A5: the pull-back of a hypergeometric equation of any Schwarz type, by the least map."""
        equation, (pullback, gauge, first, formulas) = solutions.equation, least_basis(solutions)
        # The smallest equation need not be a pull-back along the least map: that may need another gauge transformation.
        if found := GaussSearch(equation).below_degree(pullback.degree):
            return ClassicalPullback._of_source(equation, found)
        root, pair = wronskian_root(equation), [rational(1), rational(0)]
        if gauge is not None:
            rate = (first.radical / (root.powers * gauge.factor)).logarithmic_derivative()
            pair = [rate * gauge.derived + gauge.plain, rational(gauge.derived)]
        factor, r0, r1 = _split(equation, replace(root, powers=first.radical), pair)
        parameters = tuple(map(number, first.parameters))
        return ClassicalPullback(equation, "Gauss", parameters, first.written_argument, factor, (r0, r1), formulas)

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        y, (r0, r1) = self.equation.function, self.coefficients
        rows: Rows = [("pull-back of", f"the {self.family} equation")]
        rows += [("parameters", listing(*self.parameters))] if self.parameters else []
        rows += [("argument", call("Eq", symbol("f"), self.argument)), ("factor", self.factor)]
        rows += [] if r1 == ZERO else [("gauge", listing(r0, r1))]
        return rows + [(f"{y}{k}", solution) for k, solution in enumerate(self.solutions, 1)]

    def to_sympy(self) -> tuple[SymPy, SymPy]:
        """The two solutions.

        EXAMPLES:

        >>> from kovacic import solve
        >>> airy = solve("y'' = x y")
        >>> airy.classical_pullback().to_sympy()
        (airyai(x), airybi(x))
        """
        return self.solutions[0].to_sympy(), self.solutions[1].to_sympy()

    def to_sage(self) -> tuple[Sage, Sage]:
        """The two solutions in Sage's symbolic ring.

        EXAMPLES:

        >>> from kovacic import solve
        >>> airy = solve("y'' = x y")
        >>> airy.classical_pullback().to_sage()  # doctest: +SKIP
        (airy_ai(x), airy_bi(x))
        """
        return self.solutions[0].to_sage(), self.solutions[1].to_sage()
