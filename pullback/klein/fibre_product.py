"""The fibre product f(x) = φ(τ) of a map to a hypergeometric equation with a Darboux covering of that equation."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import gcd

from pullback.function_field.separated import Fibre, adjoints
from pullback.klein.gauss_pullback import Forms, GaussPullback, fibre_forms
from pullback.klein.standard import RationalCovering
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factored import written_length
from riccati.algebra.field import known_rational, scalar_formula
from riccati.algebra.poly import polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.formula.tree import Formula, add

CONSTANT_LENGTH = 20  # in characters: by so much the constants may change which two fibres are the shortest


def _zeros(product: PowerProduct) -> Fibre:
    finite: Fibre = [(f, e) for f, e in product.integer_factors if e > 0]
    growth = int(known_rational(product.growth()))
    return [*finite, (None, -growth)] if growth < 0 else finite


def _fibres(function: PowerProduct, complement: PowerProduct) -> list[Fibre]:
    return [_zeros(function), _zeros(complement), _zeros(function**-1)]


def _difference(first: tuple[PowerProduct, PowerProduct], second: tuple[PowerProduct, PowerProduct]) -> Formula:
    """A multiple of the difference of two products. The first has a positive coefficient with no algebraic number."""
    weights = polynomial([-second[0].constant * second[1].constant, first[0].constant * first[1].constant]).primitive()
    terms = zip((first, second), (weights[1], weights[0]))
    return add(*(scalar_formula(c) * f.scaled(1).formula() * g.scaled(1).formula() for (f, g), c in terms))


@dataclass(frozen=True, eq=False)
class FibreProduct:
    pullback: GaussPullback
    covering: RationalCovering

    @property
    def degree(self) -> int:
        return self.covering.function.degree()

    @cached_property
    def polynomial(self) -> Bivariate:
        f, phi = self.pullback.map.expand(), self.covering.function
        return (Bivariate.in_y(phi.num) * f.den - Bivariate.in_y(phi.den) * f.num).primitive()

    @cached_property
    def genus(self) -> int:
        """By Hurwitz's formula: where f has index r and φ index a, the curve has gcd(r, a) points above x."""
        below = _fibres(self.covering.map, self.covering.complement)
        ramification = 0
        for pole in self.pullback.equation.poles:
            assert pole.difference is not None
            if pole.difference.q > 1:
                point, f = pole.polynomial, self.pullback.map
                order = known_rational(-f.growth() if point is None else sum(e for g, e in f.factors if not g % point))
                value = 0 if order > 0 else 2 if order < 0 else 1
                r = int(pole.difference / self.pullback.differences[value])
                ramification += pole.degree * sum((g.degree() if g else 1) * (a - gcd(a, r)) for g, a in below[value])
        return ramification // 2 - self.degree + 1

    @cached_property
    def fibres(self) -> list[Fibre]:
        """The fibres of f above 0, 1 and ∞; that above 1 only if φ branches there."""
        needed = self.covering.group.stabilisers[1] > 1
        return _fibres(self.pullback.map.refined(), self.pullback.complement() if needed else PowerProduct())

    @cached_property
    def forms(self) -> tuple[Forms, Forms]:
        """The three fibres of f, and those of φ, in factors."""
        zeros, ones, poles = (form.split() for form in self.pullback.forms)
        return (zeros, ones, poles), fibre_forms(self.covering.map, self.covering.complement)

    def formula(self, names: tuple[str, str]) -> Formula:
        """The curve as A(x) D(τ) - B(x) C(τ), in factors, for the two fibres that make it shortest."""
        in_x, in_tau = ([form.short_bases().named(name) for form in side] for side, name in zip(self.forms, names))
        lengths = [written_length(f.factors + g.factors) for f, g in zip(*self.forms)]
        options = []
        for i, j in combinations(range(3), 2):
            if lengths[i] + lengths[j] <= sum(lengths) - max(lengths) + CONSTANT_LENGTH:
                options += [_difference((in_x[m], in_tau[n]), (in_x[n], in_tau[m])) for m, n in ((i, j), (j, i))]
        return min(options, key=lambda formula: len(str(formula)))

    def least_length(self) -> int:
        """About the characters of the plane curve and of two solutions in τ alone, found without writing them."""
        parts = self.pullback.map, self.covering.map, self.covering.solution(0), self.covering.solution(1)
        return sum(written_length(part.factors) for part in parts)

    def linear_system(self) -> list[Bivariate]:
        """A complete linear system of small degree, at least 2·genus + 1, cut out by adjoint curves."""
        m, delta = self.degree, self.pullback.map.degree()
        width, height = (
            (delta - 1, m) if 3 <= delta <= m or m < 3 <= delta else (delta, m - 1) if m >= 3 else (delta, m)
        )
        return adjoints(list(zip(self.fibres, _fibres(self.covering.map, self.covering.complement))), width, height)
