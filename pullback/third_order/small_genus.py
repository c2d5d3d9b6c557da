"""A Darboux curve of genus 0 or 1 as the line or as s² = cubic(t), from series at one of its places modulo primes.

The bounded matrices give functions of low degree. Their Wronskians separate the branches that they do not, and so soon
span a complete linear system. Its members that vanish most at the place give t and s. These are scaled by the place's
own parameter, so the model is the same at each prime, and is lifted. It is only a candidate.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from itertools import tee
from math import prod
from typing import NamedTuple

from flint import nmod_poly

from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.puiseux import Branch
from pullback.models.coordinates import small_parametrisation, small_weierstrass
from pullback.models.uniformise import NAMES, Model, weierstrass_field
from pullback.third_order.bounded_matrices import ENTRIES, bounded_matrices
from pullback.third_order.expansions import BranchChart, ModularSeries, aligned, echelon, in_powers_of
from pullback.third_order.lines import fixed_point, on_line, sextics
from riccati import limits
from riccati.algebra.bivariate import UNITY, Bivariate, Y
from riccati.algebra.hermite_pade import least_relation
from riccati.algebra.lifting import confirmed
from riccati.algebra.modular import Specialisation, UnluckyPrime, lucky, modular_relations, specialisations
from riccati.algebra.number_field_lift import lifted_together
from riccati.algebra.poly import ONE, Poly, X
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.algebra.series import EXACT, Imprecise, Laurent, simple_root
from riccati.errors import LimitError
from riccati.third_order.decision import Decision
from riccati.third_order.forms import Form

MOST_ROUNDS = 3  # of Wronskians; each doubles the degree, and a curve that needs more gets no such model
SPARE_TERMS = 8

Images = Iterator[tuple[Specialisation, list[nmod_poly]]]  # a copy of one starts again where that stands


class SmallModel(NamedTuple):
    """x, and the S·y'/y of each radical solution that was asked for, on the line or the cubic."""

    curve: FunctionField
    x: Function
    rates: list[Function]


def _relation(series: Sequence[ModularSeries]) -> nmod_poly | None:
    """The first linear relation, if the series are long enough to make it believable."""
    terms, _, length = aligned(series)
    if length < len(series) + SPARE_TERMS:
        raise Imprecise
    return next(iter(modular_relations(terms, length)), None)


def _without_constant(t: ModularSeries) -> ModularSeries:
    found: ModularSeries = t.monic() - t.monic()[0]
    return found


def _weierstrass(first: ModularSeries, second: ModularSeries) -> tuple[ModularSeries, ModularSeries, nmod_poly] | None:
    """t, s and the cubic, from the next two functions of a complete system over its first member."""
    t, s = first, second
    if t.valuation == -1:  # both have one more pole, which the plane cubic shows how to remove
        if (c := _relation([*t.powers(3), s, s * t, s * s, s * t * t])) is None or c.degree() < 7:
            return None
        s += t * c[3]
        if (c := _relation([*t.powers(2), s, s * t, s * s, s * t * t])) is None:
            return None
        t, s = s + s.one() * c[2], t * (s + s.one() * c[2])
    t, s = _without_constant(t), s.monic()
    if (c := _relation([*t.powers(3), s, s * t, s * s])) is None or c.degree() < 6:
        return None
    half = c.truncate(6).right_shift(4) / 2
    return t, s + t * half[1] + s.one() * half[0], half * half - c.truncate(4)


def _expressed(f: ModularSeries, s: ModularSeries | None, degree: int) -> list[nmod_poly] | None:
    """The least (a, b, c) in t with f = (a + b·s)/c and c monic, for a function of at most this degree.

    The series are in the parameter whose inverse is t on the line, and √t on a cubic.
    """
    generators = [Laurent(f.terms**0, 0, EXACT), *([s] if s else []), -f]
    terms, _, length = aligned(generators)
    if length < len(generators) * ((degree := degree + bool(s) * 2) + 1) + SPARE_TERMS:
        raise Imprecise
    if (found := least_relation(terms, degree, length, 1 + bool(s))) is None:
        return None
    *top, below = (g.reverse(max(h.degree() for h in found)) for g in found)
    return [g / below.leading_coefficient() for g in (top[0], top[1] if s else below * 0, below)] if below else None


class _ModelSearch:
    """At the first of some branches, which all have one local parameter."""

    def __init__(self, decision: Decision, orbit: Form, genus: int, places: Sequence[Branch]) -> None:
        self._frame, self._orbit, self._genus, self._places = decision.frame, orbit, genus, places
        self._forms = [] if orbit.degree == 24 else [orbit] if orbit.degree == 3 else sextics(decision)
        self._width, self._rounds = orbit.layers[0].width(), 0
        self._length = (2 + genus) * max(orbit.degree, self._width) + 3 * orbit.degree + 4 * SPARE_TERMS

    def _dual(
        self, chart: BranchChart, lines: Sequence[tuple[ModularSeries, ModularSeries]]
    ) -> Sequence[ModularSeries]:
        """The point that the stabiliser of the first line fixes. For G168's 24, the other two lines meet in it."""
        v, w = lines[0]
        if not self._forms:
            (a, b), (c, d) = lines[1:]
            return a * d - b * c, b - d, c - a
        order = int(self._orbit.degree == 3)
        layers = ([on_line(form, chart, v, w, order + k) for k in (0, 1)] for form in self._forms)
        points = (fixed_point(own, following, v, w) for own, following in layers)
        if (point := next((point for point in points if any(point)), None)) is None:
            raise Imprecise
        return point

    def _functions(
        self, chart: BranchChart, image: Specialisation, rates: Sequence[ModularSeries]
    ) -> list[ModularSeries]:
        """1, x, and the y*·A·y for the bounded matrices A."""
        scale, slope = chart(self._frame.scale), chart(self._frame.scale.derivative())
        lines = [(v, scale * chart.by_x(v) - slope * v + v * v) for v in rates]
        (v, w), (a, b, c) = lines[0], self._dual(chart, lines)
        matrices, below = bounded_matrices(self._frame, image)
        unit = scale.one() / ((a + b * v + c * w) * chart.of_image(below))
        dual, jet = (a, b * scale, c * scale * scale), (scale.one(), v / scale, w / (scale * scale))
        projector = [dual[i] * jet[j] * unit for i, j in ENTRIES]
        terms = ([chart.of_image(entry) * weight for entry, weight in zip(matrix, projector)] for matrix in matrices)
        return [scale.one(), chart(X), *(sum(row[1:], row[0]) for row in terms)]

    def _model(self, system: Sequence[ModularSeries], targets: Sequence[ModularSeries]) -> list[nmod_poly] | None:
        """The cubic, or 1; and then (a, b, c) for each target, of which x is the first. None if t is no coordinate."""
        if len(system) < 2 + self._genus:
            return None
        t, s, cubic = _without_constant(system[-2] / system[-1]), None, system[0].terms * 0 + 1
        if self._genus:
            if (found := _weierstrass(system[-2] / system[-1], system[-3] / system[-1])) is None:
                return None
            t, s, cubic = found
        if t.valuation != -1 - self._genus:
            return None
        root = simple_root([-t.terms, t.terms * 0, t.terms**0], t.terms**0, 1, t.length) if s else t.terms
        parts, moved = [cubic], in_powers_of(Laurent(root, -1, t.length).inverse(), [*targets, *([s] if s else [])])
        for k, f in enumerate(moved[: len(targets)]):
            if (expressed := _expressed(f, s and moved[-1], self._width if k else self._orbit.degree)) is None:
                return None
            parts += expressed
        return parts

    def _at_length(self, image: Specialisation) -> list[nmod_poly]:
        chart = BranchChart(self._places[0], image, self._length)
        rates = list(map(chart.ordinate, self._places))
        system = echelon(self._functions(chart, image, rates))
        for k in range(MOST_ROUNDS + 1):
            if k >= self._rounds and (found := self._model(system, [chart(X), *rates])) is not None:
                self._rounds = k
                return found
            mixed = ([f * image.sample(-i - 1000 * k) for i, f in enumerate(system)] for k in range(1, 5))
            pairs = [(f, f.derivative()) for f in (*(sum(terms[1:], terms[0]) for terms in mixed), *system)]
            system = echelon([a * slope_b - slope_a * b for a, slope_a in pairs[:4] for b, slope_b in pairs[4:]])
        raise LimitError("no parameter was found for the Darboux curve")

    def _at(self, image: Specialisation) -> list[nmod_poly]:
        try:
            return self._at_length(image)
        except Imprecise:
            self._length += self._length // 2
            limits.check(self._length, limits.SOLUTION_DEGREE, "the length of a series on the Darboux curve")
            raise UnluckyPrime from None

    def images(self) -> Images:
        return lucky(self._at, specialisations(self._places[0].field))


def _lifted(images: Iterable[tuple[Specialisation, Sequence[nmod_poly]]]) -> list[Poly]:
    return next(confirmed(lifted_together(images)))


def _lifted_function(images: Images) -> RationalFunction:
    """x on the line, from its squarefree factors. They need far fewer primes than their product does."""

    def factors(parts: list[nmod_poly]) -> list[tuple[nmod_poly, int]]:
        top, below = (sorted(f.factor_squarefree()[1], key=lambda pair: pair[1]) for f in (parts[1], parts[3]))
        return [(parts[0] * parts[1].leading_coefficient(), 1), *top, *((f, -k) for f, k in below)]

    _, first = next(copy(images))
    one, *bases = _lifted((image, [parts[0], *(f for f, _ in factors(parts))]) for image, parts in copy(images))
    return prod((RationalFunction(f, one) ** k for f, (_, k) in zip(bases, factors(first))), start=rational(1))


class _Coordinates(NamedTuple):
    """A `curve` with small coordinates, and the first ones in them: t is the `abscissa`, and s is s times `stretch`."""

    curve: FunctionField
    abscissa: RationalFunction
    stretch: Poly

    @staticmethod
    def of(images: Images, genus: int, place: Branch, special: Sequence[Poly | None]) -> _Coordinates:
        """On the line, an unramified place above x = 0 gets t = 0."""
        own = UNITY, Bivariate([X]), Y
        if genus:
            (cubic,) = _lifted((image, parts[:1]) for image, parts in copy(images))
            curve = weierstrass_field(cubic.monic(), place.field)
            moved = small_weierstrass(Model(curve, curve.x, curve.y, own), None)
            return _Coordinates(moved.curve, moved.x.coefficients[0], moved.y.coefficients[1].num)
        line = FunctionField(Y, place.field, NAMES)
        is_pinned = place.ramification == 1 and place.centre is not None and not place.centre
        first = Model(line, line(_lifted_function(images)), line.x, own)
        moved = small_parametrisation(first, special, [None] if is_pinned else None)
        return _Coordinates(line, moved.y.coefficients[0], ONE)

    def _moved(self, image: Specialisation, parts: Sequence[nmod_poly]) -> list[nmod_poly]:
        """(a, b, c) for a function (a + b·s)/c."""
        top, below, degree = image(self.abscissa.num), image(self.abscissa.den), max(f.degree() for f in parts)
        found, power = [top * 0] * 3, top**0
        for k in range(degree, -1, -1):
            found, power = [total * top + power * f[k] for total, f in zip(found, parts)], power * below
        return [found[0], found[1] * image(self.stretch), found[2]]

    def function(self, images: Images, k: int) -> Function:
        """The k-th that the images express."""

        def moved() -> Iterator[tuple[Specialisation, list[nmod_poly]]]:
            for image, parts in copy(images):
                with suppress(UnluckyPrime):
                    yield image, self._moved(image, parts[3 * k + 1 : 3 * k + 4])

        *top, below = _lifted(moved())
        return Function(self.curve, Bivariate(top), below)


def small_models(
    decision: Decision, orbit: Form, genus: int, places: Sequence[Branch], special: Sequence[Poly | None]
) -> Iterator[SmallModel]:
    """Candidates from ever new primes. For G168's 24 lines, the later places are the rest of the first one's triangle.

    The coordinates are made small first, from the fibres over the `special` points, as the functions are then short.
    """
    source = _ModelSearch(decision, orbit, genus, places).images()
    while True:
        (images,) = tee(source, 1)
        coordinates = _Coordinates.of(images, genus, places[0], special)
        x, *rates = (coordinates.function(images, k) for k in range(len(places) + 1))
        yield SmallModel(coordinates.curve, x, rates)
