"""The search for a pull-back of Gauss's equation, where all singular points are regular."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from flint import fmpq

from pullback.closed_forms.algebraic_maps import AlgebraicPullback
from pullback.closed_forms.classical_equations import QUARTER, Candidate, Found, Gauss
from pullback.closed_forms.comparison import Comparison, Side
from pullback.closed_forms.gauss_maps import GaussMaps
from pullback.closed_forms.visible_fibres import visible_maps
from riccati.algebra.factorisation import square_root
from riccati.algebra.field import Scalar, lowered
from riccati.algebra.poly import X, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import IDENTITY, NOUGHT, RationalFunction
from riccati.gauge.reduction import Gauge, identity
from riccati.gauge.special_forms import of_negative_area, with_few_apparent_points
from riccati.operators.equation import Equation
from riccati.operators.symmetry import rotation_order

VISIBLE_DEGREE = 12  # of a map for A4, S4 or A5 that needs an unknown gauge; a larger one leaves a longer basis
GAUGED_DEGREE = 24  # the same for PSL2, where there is no form of negative area; the manual states it
MOST_MAPS = 200  # from visible fibres, that are tried with a gauge transformation; a later one is missed


class FoundOnCover(NamedTuple):
    """Pull-backs along algebraic maps to one equation, with a gauge transformation from that to the given one."""

    pullbacks: list[AlgebraicPullback]
    gauge: Gauge


class GaussSearch(Comparison):
    def _exact(self, f: RationalFunction, sides: Iterable[Side]) -> Found | None:
        """The first of the equations that is itself a pull-back of Gauss's along f."""
        for local, gauge in sides:
            fibres = (local.fibre(form, f.degree()) for form in (f.num, f.num - f.den, f.den))
            squares = [e for fibre in fibres if (e := local.exact(fibre)) is not None]
            if len(squares) == 3 and (candidate := Candidate(Gauss(*squares), f)).pulled_back() == local.equation.r:
                return Found(candidate, gauge)
        return None

    def _gauss(self, f: RationalFunction) -> Found | None:
        """The form along f without a gauge transformation, or else with any."""
        if found := self._exact(f, self.sides()):
            return found
        fibres = (self.small.fibre(form, f.degree()) for form in (f.num, f.num - f.den, f.den))
        triples = (triple for squares in product(*map(self.small.shifted, fibres)) for triple in self._shifts(squares))
        return next(filter(None, (self.gauged(Candidate(triple, f)) for triple in triples)), None)

    def _shifts(self, squares: Sequence[Scalar]) -> Iterator[Gauss]:
        """A shift of one difference by 1 changes the monodromy, unless a change of sign makes up for it."""
        yield Gauss(*squares)
        roots = [(k, e) for k, c in enumerate(squares) if (e := square_root(c, self.equation.field)) is not None]
        for k, e in roots[-1:] if QUARTER not in squares else ():
            shifted = [*squares[:k], lowered((1 - e) ** 2), *squares[k + 1 :]]
            yield Gauss(*shifted)

    @cached_property
    def _has_rational_differences(self) -> bool:
        return all(pole.difference is not None for pole in self.equation.poles)

    @cached_property
    def _hyperbolic(self) -> Side | None:
        """The equation of negative area with the same monodromy.

        Gauss's equation with rational differences is either unitary, or has such a form; and so then are, or have,
        its pull-backs. As that form is unique, it is a pull-back with no gauge transformation, or else none is.
        """
        gauge = of_negative_area(self.equation) if self._has_rational_differences else None
        return None if gauge is None else self.side(gauge)

    @cached_property
    def _symmetric_map(self) -> RationalFunction | None:
        """For an equation with a symmetry of rotation, a map through x^k."""
        if (k := rotation_order(self.equation.normal_form().operator)) <= 1:
            return None
        scaled = self.equation.r * X**2
        top, bottom = (polynomial(f.coefficients()[::k]) for f in (scaled.num, scaled.den))
        r = (RationalFunction(top, bottom) + fmpq(1 - k * k, 4)) / (X * k) ** 2
        inner = GaussSearch(Equation.monic(NOUGHT, -r, self.equation.field, self.equation.variable)).found()
        return inner.candidate.map(IDENTITY**k) if inner else None

    def _shortest(self, maps: Iterable[RationalFunction], sides: Sequence[Side]) -> Found | None:
        """Of maps of one degree: one without a gauge transformation, then the shortest, with the fewest minus signs."""

        def awkwardness(found: Found) -> tuple[bool, int, int]:
            f = found.candidate.map
            fibres = (PowerProduct.build([(g, 1)]).split() for g in (f.num, f.num - f.den, f.den))
            first, second, _ = sorted(map(str, fibres), key=len)
            return bool(found.gauge.derived), len(first + second), (first + second).count("-")

        options = [found for f in maps if (found := self._exact(f, sides))]
        return min(options, key=awkwardness) if options[1:] else next(iter(options), None)

    def _of_hyperbolic(self, side: Side) -> Found | None:
        sides = [Side(self.local, identity(self.equation)), side]
        if not GaussMaps.is_suited(side.local):
            return None
        maps = GaussMaps(side.local)
        for n in range(1, maps.largest_degree + 1):
            quick = (self._exact(f, sides) for f in (visible_maps(side.local, n) if n <= 2 else ()))
            if found := next(filter(None, quick), None) or self._shortest(maps.rational(n), sides):
                return found
        return self._first([self._symmetric_map]) if self.equation.parameters else None

    def _unitary_sides(self) -> list[Side]:
        """A pull-back hides so many points that it has fewer apparent ones than its gauge transforms in general."""
        if not self._has_rational_differences or self.equation.parameters:
            return []
        distinct: dict[RationalFunction, Side] = {}
        special = map(self.small_gauge.after, with_few_apparent_points(self.small.equation))
        for side in (*self.sides(), *map(self.side, special)):
            distinct.setdefault(side.local.equation.r, side)
        return [side for side in distinct.values() if GaussMaps.is_suited(side.local)]

    def _first(self, maps: Iterable[RationalFunction | None]) -> Found | None:
        return next(filter(None, map(self._gauss, filter(None, maps))), None)

    def _by_special_forms(self) -> Found | None:
        sides = self._unitary_sides()
        searches = [GaussMaps(side.local) for side in sides]
        degrees = range(1, max((maps.largest_degree for maps in searches), default=0) + 1)
        options = (self._shortest((f for maps in searches for f in maps.rational(n)), sides) for n in degrees)
        return next(filter(None, options), None)

    def _without_canonical_form(self) -> Found | None:
        """The maps of a few special equations; else those that two fibres show, with any gauge transformation."""
        least = [f for n in (1, 2) for f in visible_maps(self.local, n)]
        if found := next(filter(None, (self._exact(f, self.sides()) for f in least)), None) or self._by_special_forms():
            return found
        if found := self._first(least) or self._first([self._symmetric_map]):
            return found
        larger = (f for n in range(3, GAUGED_DEGREE + 1) for f in visible_maps(self.local, n))
        return self._first(islice(larger, MOST_MAPS))

    def found(self) -> Found | None:
        """The pull-back along a rational map of least degree over the equation's constants."""
        poles = [point for point in self.equation.poles if point.order]
        if len(poles) == 3 and all(point.degree == 1 for point in poles):
            self.local.essential = poles  # the group is irreducible
            return self._first(visible_maps(self.local, 1))
        if self._hyperbolic is not None:
            return self._of_hyperbolic(self._hyperbolic)
        has_logarithm = any(p.difference is not None and p.difference.q == 1 for p in self.local.essential)
        if self._has_rational_differences and has_logarithm:
            return None  # it is not unitary either
        return self._without_canonical_form()

    def below_degree(self, bound: int) -> Found | None:
        """The pull-back by the least map below a degree, of those with two fibres that show."""
        maps = (f for n in range(1, min(bound, VISIBLE_DEGREE + 1)) for f in visible_maps(self.local, n))
        return self._first(islice(maps, MOST_MAPS))

    def on_double_cover(self) -> FoundOnCover | None:
        """The pull-backs along the algebraic maps of least degree."""
        if (side := self._hyperbolic) is None or not GaussMaps.is_suited(side.local):
            return None
        for candidates in GaussMaps(side.local).algebraic():
            proved = (AlgebraicPullback.proved(side.local.equation, *candidate) for candidate in candidates)
            if pullbacks := list(filter(None, proved)):
                return FoundOnCover(pullbacks, side.gauge)
        return None
