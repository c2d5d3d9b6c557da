"""A linear equation with its charts, and the bases that these give near a point."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import sympy
from sympy import Expr, S

from kovacic.dsolver.analysis.cuts import Range, RealLine, between, is_plain_at
from kovacic.dsolver.analysis.germ import Germ
from kovacic.dsolver.analysis.series import Approach, Unexpandable
from kovacic.dsolver.check import Equations, is_basis
from kovacic.dsolver.errors import SignNeededError
from kovacic.dsolver.expansion import check_power
from kovacic.dsolver.forms.arctangents import without_jumps
from kovacic.dsolver.forms.branches import plainest, with_entire_gamma, without_roots_of_squares
from kovacic.dsolver.forms.real_parts import NoRealForm, RealParts
from kovacic.dsolver.integrals import Integrator

Basis = tuple[Expr, ...]
_PART = sympy.Rational(613, 1024)  # of the way to a singular point: no formula is likely to vanish just there


@dataclass(frozen=True)
class Neighbourhood:
    """Where formulas are wanted: round a centre, looking in a direction, and if possible on the whole interval.

    For a `general` solution the centre only says where it is to be real.
    """

    centre: Expr
    interval: Range
    direction: Expr = S.One
    general: bool = False


@dataclass(frozen=True)
class Problem:
    """Σ operator[k] · y^(k) = source, for a monic operator. `line` has the singular points of the problem as posed.

    `charts` yields bases with different cuts. If `plain`, none is beautified, and no integral is evaluated.
    """

    line: RealLine
    operator: Sequence[Expr]
    source: Expr
    charts: Callable[[], Iterator[Basis]]
    integrator: Integrator
    plain: bool = False

    @property
    def x(self) -> sympy.Symbol:
        return self.line.x

    @cached_property
    def own_line(self) -> RealLine:
        """That of the homogeneous equation, where the Wronskian may vanish."""
        return RealLine(self.x, self.operator)

    @cached_property
    def _homogeneous(self) -> Equations:
        return Equations.linear(self.operator, S.Zero, self.x)

    def is_degenerate(self, at: Expr) -> bool:
        """Whether a point is singular, for the problem or only for this equation."""
        return self.line.is_singular(at) or self.own_line.is_singular(at)

    def point(self, at: Expr, direction: Expr = S.One) -> Approach:
        return Approach(self.x, at, sympy.sign(at) if at.is_infinite else direction)

    def beside(self, at: Expr, direction: Expr, distance: Expr = S.One / 64) -> Expr:
        """An ordinary point within a distance, and before the next singular one."""
        if at.is_comparable and direction in (1, -1):
            gap = abs(self.line.next_singular(at, int(direction)) - at)
            distance = distance if gap.is_infinite else min(distance, sympy.Rational(gap.evalf(3)))
        return at + direction * distance * _PART

    def inside(self, place: Neighbourhood) -> Expr:
        """A simple ordinary point near a singular centre."""
        far = self.beside(place.centre, place.direction, S(4))
        return between(*sorted([place.centre, far], key=float)) if far.is_comparable else far

    def probes(self, place: Neighbourhood) -> list[Expr]:
        """The points at which a formula for a place is substituted into its equation."""
        if place.general:
            return [place.centre]
        sides = [place.direction] if self.line.is_singular(place.centre) else [place.direction, -place.direction]
        return [self.beside(place.centre, side) for side in sides]

    def real_parts(self, at: Expr) -> RealParts | None:
        """None unless the equation is real near the point."""
        parts = RealParts(self.x, at)
        is_real = not at.has(sympy.I) and not parts.is_complex(sympy.Tuple(*self.operator, self.source))
        return parts if is_real else None

    def germ(self, place: Neighbourhood, real_roots: bool = False) -> Germ:
        point = self.point(place.centre, place.direction)
        return Germ(point, self.line.is_singular(place.centre), place.general, real_roots)

    def continuous(self, formula: Expr, place: Neighbourhood, closed: bool) -> Expr:
        """The formula without jumping arctangents. A general solution keeps those that do not wind."""
        is_wanted = not place.general or formula.has(sympy.sin, sympy.cos, sympy.tan)
        return without_jumps(formula, self.line, place.centre, place.interval, closed) if is_wanted else formula

    def bases_at(self, place: Neighbourhood) -> Iterator[Basis]:
        """For each chart, the best of its forms that is analytic round the centre and is a basis there.

        With conditions, the charts that are on their cut at the centre come last, as they stand.
        """
        probes, unmoved = self.probes(place), []
        for chart in list(self.charts())[-1:] if self.plain and len(self.operator) == 2 else self.charts():
            for power in () if place.general else sympy.Tuple(*chart).atoms(sympy.Pow):
                check_power(S.One, power.exp)
            forms = (basis for basis in self._forms(chart, place) if is_basis(self._homogeneous, basis, probes))
            if (found := next(forms, None)) is not None:
                yield found
            elif not place.general:
                unmoved.append(chart)
        for chart in unmoved:
            usable = self.line.is_singular(place.centre) or all(is_plain_at(y, self.x, place.centre) for y in chart)
            indefinite = any(len(node.limits[-1]) == 1 for y in chart for node in y.atoms(sympy.Integral))
            if usable and not indefinite and is_basis(self._homogeneous, chart, probes):
                yield chart

    def _forms(self, chart: Basis, place: Neighbourhood) -> Iterator[Basis]:
        x = self.x
        starts = [tuple(without_roots_of_squares(with_entire_gamma(y, x), x) for y in chart)] if not self.plain else []
        for start, real_roots in (*((start, True) for start in starts), (chart, False)):
            try:
                basis = tuple(map(self.germ(place, real_roots), start))
            except (Unexpandable, SignNeededError):
                continue
            for form in () if self.plain else (*self._real_bases(basis, place), basis):
                yield tuple(plainest(self.continuous(y, place, place.general), x) for y in form)
            yield basis
        if place.general:
            yield chart

    def _real_bases(self, basis: Basis, place: Neighbourhood) -> Iterator[Basis]:
        """The real and the imaginary part of a solution of a real equation are solutions."""
        parts = self.real_parts(self.probes(place)[0])
        if parts is not None and parts.is_complex(sympy.Tuple(*basis)):
            with suppress(NoRealForm):
                pairs = [[part for part in parts(plainest(y, self.x)) if part != 0] for y in basis]
                first = tuple(pair[0] for pair in pairs)
                solutions = [part for pair in pairs for part in pair]
                yield from dict.fromkeys(
                    [*([first] if min(map(len, pairs)) == 1 else []), *combinations(solutions, len(basis))]
                )

    def general_place(self, side: int) -> Neighbourhood:
        """The first interval from 0 towards a side in which the equation is real, or else the first."""
        starts = [S.Zero]
        while len(starts) < 4 and (following := self.line.next_singular(starts[-1], side)).is_finite:
            starts.append(following)
        points = [self.beside(start, S(side), S.One) for start in starts]
        points = [z if z.is_Rational else sympy.Rational(z.evalf(12)) for z in points]
        centre = next(filter(self.real_parts, points), points[0])
        return Neighbourhood(centre, self.line.interval(centre), general=True)
