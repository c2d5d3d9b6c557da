"""The last check of an answer, which uses nothing of the way that it was found.

The formulas are evaluated in balls, at samples of their symbols, and differentiated by differences. They must satisfy
the equations as posed, tend to the given values, and agree from point to point with a numerical integration.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

import sympy
from flint import acb, acb_mat, arb, fmpq
from sympy import Expr
from sympy.core.function import AppliedUndef

from kovacic.dsolver.analysis.cuts import Range, RealLine
from kovacic.dsolver.analysis.numerics import STEP_BITS, Sample, derivatives, sampled
from kovacic.dsolver.analysis.zeros import is_before
from riccati.formula.numeric import working_precision

Jet = list[acb]  # of each unknown in turn, the derivatives below its order
RESIDUAL = 1e-20  # relative errors: of the highest derivative,
VALUE = 1e-9  # of a condition,
STEP = 1e-6  # and of a step of numerical integration
ANGLE = 1e-30  # between solutions that count as independent
_OFFSET = sympy.Rational(1003, 1024)  # keeps the points of the check off special numbers
_DISTANCES = [sympy.Rational(k, 2) * _OFFSET for k in (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 18, 26)]
_FRACTIONS = [sympy.Rational(k, 64) * _OFFSET for k in (4, 12, 22, 32, 42, 52, 60, 64)]
_ENTIRE = (sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, AppliedUndef)


class Demand(NamedTuple):
    """A condition as posed: a derivative of the unknown with this index has a value at a point.

    The `offset` is a known function that is added to that derivative.
    """

    unknown: int
    order: int
    at: Expr
    value: Expr
    offset: Expr = sympy.S.Zero


class Equations(NamedTuple):
    """`jets` has for each unknown the symbols of its derivatives below its order, and `rates` the next derivative."""

    x: sympy.Symbol
    jets: Sequence[Sequence[sympy.Symbol]]
    rates: Sequence[Expr]

    @staticmethod
    def linear(operator: Sequence[Expr], source: Expr, x: sympy.Symbol) -> Equations:
        """Σ operator[k] · y^(k) = source, for a monic operator."""
        jets = sympy.symbols(f"y:{len(operator) - 1}", cls=sympy.Dummy)
        return Equations(x, [jets], [source - sympy.Add(*(c * y for c, y in zip(operator, jets)))])

    def seeds(self, formulas: Sequence[Expr]) -> list[int]:
        """One sample, and a second with the other signs if the equations or the formulas have symbols."""
        own = {self.x, *(y for jet in self.jets for y in jet)}
        return [0, 1] if sympy.Tuple(*self.rates, *formulas).free_symbols - own else [0]


class _Trial:
    """Formulas beside their equations, at one sample."""

    def __init__(self, equations: Equations, formulas: Sequence[Expr], seed: int) -> None:
        self.equations, self.formulas, self.sample = equations, formulas, Sample(seed)
        self.bits = STEP_BITS * (max(map(len, equations.jets)) + 3)

    def derivatives(self, k: int, order: int, z: acb, scale: arb | None = None) -> list[acb]:
        step = arb(2) ** -STEP_BITS * (scale or arb(1))
        return derivatives(lambda t: self.sample(self.formulas[k], {self.equations.x: t}), z, order, step)

    def jet(self, z: acb, scale: arb | None = None) -> Jet:
        return [c for k, jet in enumerate(self.equations.jets) for c in self.derivatives(k, len(jet) - 1, z, scale)]

    def slope(self, z: acb, jet: Jet) -> Jet:
        """The derivative of the jet, by the equations."""
        x, jets, rates = self.equations
        values = dict(zip((y for own in jets for y in own), jet)) | {x: z}
        return [c for own, rate in zip(jets, rates) for c in (*(values[y] for y in own[1:]), self.sample(rate, values))]

    def solves_at(self, at: Expr) -> bool | None:
        """None if the formulas or the equations have no value there. A steep solution gets a second, finer look."""
        verdict = None
        for bits, scale in ((self.bits, arb(1)), (5 * self.bits, arb(2) ** (-3 * STEP_BITS))):
            with working_precision(bits):
                z = self.sample(at)
                found = [self.derivatives(k, len(jet), z, scale) for k, jet in enumerate(self.equations.jets)]
                jet, slope = [c for own in found for c in own[:-1]], [c for own in found for c in own[1:]]
                if verdict := _agree(slope, self.slope(z, jet), RESIDUAL, _norm(jet) + scale * 1e-60):
                    break
        return verdict

    def tends_to(self, demand: Demand, direction: Expr) -> bool:
        """Whether the error is tiny close to the point, or else falls steadily on the way there."""
        errors = []
        for k in (2, 3, 4, 5, 8, 16, 64, 256) if demand.at.is_infinite else (64, 256, 1024):
            with working_precision(self.bits + 5 * k + (4**k if k < 6 else 0) * 2):
                distance = arb(2) ** (k if demand.at.is_infinite else -k)
                origin = acb(0) if demand.at.is_infinite else self.sample(demand.at)
                z = origin + self.sample(direction) * distance
                found = self.derivatives(demand.unknown, demand.order, z, min(distance, arb(1)))[-1]
                found += self.sample(demand.offset, {self.equations.x: z})
                value = self.sample(demand.value)
                error = abs(found - value) / (abs(value) + 1)
                if error < VALUE and not (demand.at.is_infinite and k < 4):
                    return True
                errors += [error] if error.rad() * 100 < error else []
        return len(errors) > 2 and all(later < earlier * 0.95 for earlier, later in pairwise(errors[-3:]))

    def _extrapolated(self, a: acb, b: acb, jet: Jet) -> Jet | None:
        """The jet carried from a to b by the method of Bulirsch and Stoer; None if that does not converge."""
        first, table = self.slope(a, jet), list[Jet]()
        for level in range(1, 7):
            h, before = (b - a) / (2 * level), jet
            current = [y + h * v for y, v in zip(jet, first)]
            for k in range(1, 2 * level):
                rate = self.slope(a + h * k, current)
                before, current = current, [(y + h * v * 2).mid() for y, v in zip(before, rate)]
            row = [current]
            for j, older in enumerate(table, 1):
                weight = fmpq((level - j) ** 2, level**2 - (level - j) ** 2)
                row.append([new + (new - old) * weight for new, old in zip(row[-1], older)])
            if level > 2 and _agree(row[-1], table[-1], STEP / 100, _norm(jet)):
                return row[-1]
            table = row
        return None

    def carried(self, a: acb, b: acb, jet: Jet, depth: int = 4) -> Jet | None:
        found = self._extrapolated(a, b, jet)
        if found is not None or not depth:
            return found
        middle = self.carried(a, (a + b) / 2, jet, depth - 1)
        return middle and self.carried((a + b) / 2, b, middle, depth - 1)

    def _follows(self, a: acb, start: Jet, b: acb, end: Jet, depth: int = 5) -> bool | None:
        """Whether one jet leads to the other; None at a pole or on a stiff stretch.

        Where solutions part quickly, a small error grows large. So a step that fails is halved: a true jump stays.
        """
        with working_precision(64):
            carried = self.carried(a, b, start)
        if carried is None or _agree(carried, end, STEP, _norm(start)) is not False:
            return carried is not None or None
        if not depth:
            return False
        middle = self.jet(z := (a + b) / 2)
        return self._follows(a, start, z, middle, depth - 1) and self._follows(z, middle, b, end, depth - 1)

    def first_jump(self, points: Sequence[Expr]) -> Expr | None:
        """The first point that is not reached from the one before, as far as the comparison can be made."""
        with working_precision(self.bits):
            jets = ((at, z, self.jet(z)) for at in points for z in [self.sample(at)])
            for (_, a, start), (at, b, end) in pairwise(takewhile(lambda item: _norm(item[2]).is_finite(), jets)):
                if not (verdict := self._follows(a, start, b, end)):
                    return None if verdict is None else at
        return None

    def is_continuous_at(self, at: Expr) -> bool:
        with working_precision(self.bits + 200):
            gap = arb(2) ** -40
            left, right = (self.jet(self.sample(at) + acb(gap) * sign, gap) for sign in (-1, 1))
            return all(_agree([a], [b], 1e-3, arb(1)) for a, b in zip(left, right))


def _norm(jet: Jet) -> arb:
    return sum(map(abs, jet), arb(0))


def _agree(first: Jet, second: Jet, tolerance: float, scale: arb) -> bool | None:
    """Within a tolerance relative to their size and a further scale; None if the balls are too wide to tell."""
    gap, allowed = _norm([a - b for a, b in zip(first, second)]), (_norm(second) + scale) * tolerance
    return True if gap <= allowed else False if gap > allowed else None


def is_basis(equations: Equations, basis: Sequence[Expr], points: Sequence[Expr]) -> bool:
    """Whether the formulas solve one linear equation at the points, and are independent at the first."""
    for seed in equations.seeds([*basis, *points]):
        trials = [_Trial(equations, [y], seed) for y in basis]
        if not all(trial.solves_at(at) for trial in trials for at in points):
            return False
        if not _are_independent(trials, points[0], None):
            return False
    return True


def _are_independent(trials: Sequence[_Trial], at: Expr, origin: _Trial | None) -> bool:
    """Whether the jets, less that of an origin, span a volume far above the error of their differences.

    Solutions can be all but parallel, as 1 and erf x are at 20, so further looks are taken with finer steps.
    """
    for finer in (0, 120, 1200):
        with working_precision(trials[0].bits + finer * (len(trials) + 2)):
            z, scale = trials[0].sample(at), arb(2) ** -finer
            base = origin.jet(z, scale) if origin else [acb(0)] * len(trials)
            jets = [[a - b for a, b in zip(trial.jet(z, scale), base)] for trial in trials]
            if abs(acb_mat([[c / _norm(jet) for c in jet] for jet in jets]).det()) > scale * ANGLE:
                return True
    return False


def solves(equations: Equations, formulas: Sequence[Expr], points: Sequence[Expr]) -> bool:
    """Whether the formulas satisfy the equations at the points."""
    trials = [_Trial(equations, formulas, seed) for seed in equations.seeds([*formulas, *points])]
    return all(trial.solves_at(at) for trial in trials for at in points)


def fails_at(equations: Equations, formulas: Sequence[Expr], at: Expr) -> bool:
    """Whether the formulas have a value at a point, and do not satisfy the equations there."""
    return any(_Trial(equations, formulas, seed).solves_at(at) is False for seed in equations.seeds([*formulas, at]))


def is_general(equations: Equations, formulas: Sequence[Expr], constants: Sequence[Expr], at: Expr) -> bool:
    """Whether the constants move the solution in independent directions."""
    values = {c: sampled(c, 0) for c in constants}
    for seed in equations.seeds([f.xreplace(values) for f in formulas]):
        changes = [{}, *({c: values[c] + 1} for c in constants)]
        origin, *trials = (_Trial(equations, [f.xreplace(values | c) for f in formulas], seed) for c in changes)
        if not _are_independent(trials, at, origin):
            return False
    return True


def _way(start: Expr, end: Expr) -> list[Expr]:
    """Points from near a finite start towards an end."""
    if end.is_finite and abs(end - start).evalf() < _DISTANCES[-1]:
        return [start + (end - start) * part for part in _FRACTIONS]
    near = [start + sympy.sign(end - start) * distance for distance in _DISTANCES]
    return [start + sympy.sign(end - start) / 1000, *near]


def _stretches(line: RealLine, points: Sequence[Expr], claimed: Range) -> Iterator[tuple[list[Expr], Expr | None]]:
    """Rows of points between singular ones that cover what is claimed, each with any singular point that it ends at."""
    if not all(z.is_comparable for z in points):
        yield from ((_way(a, b), None) for a, b in pairwise(points))
        return
    low, high = points[0], points[-1]
    if len(points) == 1:
        own = line.interval(low)
        low = own.low if is_before(claimed.low, own.low) else claimed.low
        high = own.high if is_before(own.high, claimed.high) else claimed.high
        if points[0].is_finite and line.is_singular(points[0]):
            yield from ((_way(points[0], end), None) for end in (low, high) if end != points[0])
            return
    centre = next((z for z in (*points, low, high) if z.is_finite), sympy.S.Zero)
    for direction, end in ((-1, low), (1, high)):
        start, lead = centre, [centre - direction * sympy.Rational(1, 10**6)] if low != centre != high else []
        while is_before(start, end, direction):
            stop = line.next_singular(start, direction)
            inside = is_before(stop, end, direction)
            yield [*lead, *_way(start, stop if inside else end)], stop if inside else None
            start, lead = stop, []


def objection(
    equations: Equations, formulas: Sequence[Expr], demands: Sequence[Demand], line: RealLine, claimed: Range
) -> str | None:
    """What is wrong with an answer to a problem with conditions, or None. `claimed` bounds where it is said to hold."""
    x, ends = equations.x, sympy.Tuple(*(part for demand in demands for part in demand[2:]))
    everything = sympy.Tuple(*formulas)
    is_entire = all(isinstance(f, _ENTIRE) for f in everything.atoms(sympy.Function) if f.has(x)) and all(
        f.exp.is_Integer and f.exp > 0 for f in everything.atoms(sympy.Pow) if f.base.has(x)
    )
    for seed in equations.seeds([*formulas, ends]):
        trial = _Trial(equations, formulas, seed)
        values = {
            s: sampled(s, seed) for s in sympy.Tuple(*(d.at for d in demands), *line.arguments).free_symbols - {x}
        }
        here = RealLine(x, [1 / h.xreplace(values) for h in line.arguments])
        points = list(dict.fromkeys(demand.at.xreplace(values) for demand in demands))
        points = sorted(points, key=float) if all(z.is_comparable for z in points) else points
        for demand in demands:
            if not all(
                trial.tends_to(demand, side) for side in _sides(demand.at.xreplace(values), points, here, claimed)
            ):
                return f"it misses the condition at {demand.at}"
        if (fault := _fault_between(trial, here, points, claimed, is_entire, bool(values))) is not None:
            return fault
    return None


def _sides(at: Expr, points: Sequence[Expr], line: RealLine, claimed: Range) -> list[Expr]:
    """The directions from a point in which its condition is tested: into what is claimed."""
    if at.is_infinite:
        return [sympy.sign(at)]
    if len(points) > 1:
        others = [z for z in points if z != at]
        return list(dict.fromkeys(sympy.sign(z - at) for z in others))
    sides = [sympy.S(side) for side, end in ((1, claimed.high), (-1, claimed.low)) if end != at]
    return sides[:1] if line.is_singular(at) else sides


def _fault_between(
    trial: _Trial, line: RealLine, points: Sequence[Expr], claimed: Range, is_entire: bool, is_sampled: bool
) -> str | None:
    """If the points or the singular points are a sample, no singular one is taken to lie between the conditions."""
    rows = list(_stretches(line, points, claimed)) or [([points[0] + _OFFSET / 1000], None)]
    for row, singular in rows:
        verdicts = [trial.solves_at(at) for at in dict.fromkeys([row[0], row[len(row) // 3]])]
        if False in verdicts or True not in verdicts:
            return "it does not satisfy the equation"
        if not is_entire and (jump := trial.first_jump(row)) is not None:
            return f"it jumps to another solution before {jump.evalf(3)}"
        if singular is not None and is_sampled:
            break
        if singular is not None and not trial.is_continuous_at(singular):
            return f"the singular point {singular} lies between the conditions"
    return None
