"""The shortest two of Kummer's 24 solutions of a hypergeometric equation, after a pull-back.

Let the forms A + B + C = 0 vanish on the three fibres, in any order, and let the differences there be α, β, γ. For
either sign of each of α and β, a solution is A^max(α, 0) B^max(β, 0) C^(-a) · 2F1(a, b; 1 + α; -A/C), times a factor
that depends on no choice. Here a and b are (1 + α + β ± γ)/2.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import permutations
from typing import NamedTuple

from flint import fmpq

from pullback.klein.gauss_pullback import GaussPullback
from pullback.klein.klein_map import hyper
from pullback.klein.standard import Parameters, with_differences
from riccati.algebra.factored import SHORT_DEGREE, written_length
from riccati.algebra.field import Field
from riccati.algebra.poly import Poly
from riccati.algebra.power_product import PowerProduct
from riccati.formula.tidy import with_sign_inside
from riccati.formula.tree import Formula


class PulledSolution(NamedTuple):
    """radical · 2F1(parameters; argument), with the argument in the form in which it is printed."""

    radical: PowerProduct
    parameters: Parameters
    argument: PowerProduct
    written_argument: Formula

    @property
    def function(self) -> Formula:
        return hyper(*self.parameters, self.written_argument)


Pair = tuple[PulledSolution, PulledSolution]


class _Option(NamedTuple):
    """A solution that is not yet written, with the characters that its radical and its parameters will take."""

    length: int
    exponents: dict[Poly, fmpq]
    parameters: Parameters


class _Solutions:
    def __init__(self, pullback: GaussPullback, outside: PowerProduct, constants: Field) -> None:
        self.differences, self.name = pullback.differences, outside.variable
        self.forms = [form.split(SHORT_DEGREE) for form in pullback.forms]
        b = with_differences(*self.differences)[1]
        common = outside * pullback.factor.split(SHORT_DEGREE) * self.forms[2] ** b
        # A map over more constants than `outside` may split its factors.
        splits = any(not constants.contains(f.field) for form in self.forms for f, _ in form.factors)
        self.common = common.factored(pullback.equation.field) if splits else common

    def argument(self, order: tuple[int, ...]) -> PowerProduct:
        ratio = self.forms[order[0]] / self.forms[order[2]]
        return ratio.scaled(-ratio.constant).named(self.name)

    def option(self, order: tuple[int, ...], signs: tuple[int, int]) -> _Option:
        alpha, beta, gamma = (self.differences[k] * sign for k, sign in zip(order, (*signs, 1)))
        a, b, c = with_differences(-alpha, -beta, gamma)
        exponents = defaultdict(fmpq, [(f, e) for f, e in self.common.factors if isinstance(e, fmpq)])
        for k, e in zip(order, (max(alpha, fmpq(0)), max(beta, fmpq(0)), -b)):
            for f, multiplicity in self.forms[k].rational_factors:
                exponents[f] += e * multiplicity
        length = written_length(exponents.items()) + len(f"{a}{b}{c}")
        return _Option(length, exponents, (a, b, c))

    def pair(self, order: tuple[int, ...]) -> list[_Option]:
        """For each exponent at the argument's zeros, the shorter of the two that Euler's transformation relates."""
        ways = ([self.option(order, (alpha, beta)) for beta in (-1, 1)] for alpha in (-1, 1))
        return [min(options, key=lambda option: option.length) for options in ways]

    def written(self, order: tuple[int, ...], option: _Option) -> PulledSolution:
        others = [(f, e) for f, e in self.common.factors if not isinstance(e, fmpq)]
        radical = PowerProduct.build([*option.exponents.items(), *others], 1, self.name)
        argument = self.argument(order)
        return PulledSolution(radical, option.parameters, argument, with_sign_inside(argument.short_bases().formula()))


def shortest_pair(pullback: GaussPullback, outside: PowerProduct, constants: Field, uses: int = 2) -> Pair:
    """Two independent solutions of the normal form, times `outside`, which is split over `constants`.

    The argument is to be printed `uses` times. The solution with the lower exponent at its zeros is the first.
    No difference may be an integer.
    """
    solutions = _Solutions(pullback, outside, constants)

    def cost(order: tuple[int, ...]) -> tuple[int, bool]:
        argument = solutions.argument(order)
        length = uses * argument.written_length() + sum(option.length for option in solutions.pair(order))
        return length, all(f[0] for f, _ in solutions.forms[order[0]].factors)

    best = min(permutations(range(3)), key=cost)
    first, second = (solutions.written(best, option) for option in solutions.pair(best))
    return first, second


def plain_pair(pullback: GaussPullback, outside: PowerProduct, constants: Field) -> Pair:
    """The two usual solutions at the zeros of the map itself, times `outside`."""
    solutions, order = _Solutions(pullback, outside, constants), (0, 1, 2)
    first, second = (solutions.written(order, solutions.option(order, (alpha, -1))) for alpha in (-1, 1))
    return first, second
