"""How far along the real line a formula is analytic: no argument in it may meet its function's cut.

A real argument meets the cut only at its zeros and poles, which are isolated exactly where they can be listed. Any
other argument is enclosed in balls, step by step. Where neither succeeds the range ends early, which costs the caller
another formula, and never a wrong one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import sympy
from flint import acb, arb, fmpq
from sympy import Expr, S
from sympy.core.function import AppliedUndef

from kovacic.dsolver.analysis.classical import BESSEL, ELLIPTIC, branches_at_zero
from kovacic.dsolver.analysis.constants import is_finite, vanishes
from kovacic.dsolver.analysis.numerics import Sample, value_near
from kovacic.dsolver.analysis.series import value_at
from kovacic.dsolver.analysis.zeros import nearest, norms, zeros
from riccati.formula.numeric import working_precision

_ENTIRE: tuple[type, ...] = (sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.Si, sympy.Shi, sympy.sinc)
_ENTIRE += (sympy.erf, sympy.erfi, sympy.erfc, sympy.fresnels, sympy.fresnelc, AppliedUndef, sympy.Derivative)
_ENTIRE += (sympy.airyai, sympy.airybi, sympy.airyaiprime, sympy.airybiprime, sympy.tanh, sympy.sech)  # on the line
_CUT_AT_ZERO: tuple[type, ...] = (sympy.log, sympy.Ei, sympy.Ci, sympy.Chi, sympy.expint, sympy.meijerg)
_CUT_AT_ZERO += (sympy.uppergamma, sympy.lowergamma)
_POLES = {sympy.tan: sympy.cos, sympy.sec: sympy.cos, sympy.cot: sympy.sin, sympy.csc: sympy.sin}
_POLES |= {sympy.coth: sympy.sinh, sympy.csch: sympy.sinh}
# The cut of f(z) is where 1 + sign·z^k is negative.
_INVERSE = {sympy.atan: (1, 2), sympy.asinh: (1, 2), sympy.acot: (1, -2), sympy.acoth: (-1, -2)}
_INVERSE |= dict.fromkeys((sympy.asin, sympy.acos, sympy.atanh, sympy.acosh), (-1, 2))
MOST_BALLS = 400  # for one argument in one direction
_BEYOND_ALL = 10**20
FARTHEST = 100  # that balls go towards infinity


class Obstacle(NamedTuple):
    """`argument` must not vanish; nor, if it `branches`, be infinite or cross the negative axis."""

    argument: Expr | None  # None stands for a function that may jump anywhere
    branches: bool = True


def obstacle_of(node: Expr) -> Obstacle | None:
    """That of the outermost operation of a formula."""
    z = node.args[-1] if node.args else node
    if node.is_Pow:
        harmless = node.exp.is_integer and node.exp.is_nonnegative
        return None if harmless else Obstacle(node.base, not node.exp.is_integer)
    if isinstance(node, _CUT_AT_ZERO) or (isinstance(node, BESSEL) and branches_at_zero(node)):
        return Obstacle(z)
    if isinstance(node, ELLIPTIC) or (isinstance(node, sympy.hyper) and len(node.ap) > len(node.bq)):
        return Obstacle(1 - z)
    if node.func in _INVERSE:
        return Obstacle(1 + _INVERSE[node.func][0] * z ** _INVERSE[node.func][1])
    if node.func in _POLES:
        return Obstacle(_POLES[node.func](z), False)
    known = node.is_Add or node.is_Mul or node.is_Symbol or isinstance(node, (*_ENTIRE, *BESSEL, sympy.hyper))
    return None if known else Obstacle(None)


def obstacles(node: Expr, x: sympy.Symbol, enclosed: bool = False) -> Iterator[Obstacle]:
    """What can keep the formula from being analytic. A pole that is `enclosed` in a function or an integral branches.

    A jump under an integral sign is no obstacle: it is the equation's own, and the integral is continuous.
    """
    if x not in node.free_symbols:
        return
    if isinstance(node, sympy.Integral):
        inner = obstacles(node.function.xreplace(dict.fromkeys(node.variables, x)), x, True)
        yield from (obstacle for obstacle in inner if obstacle.argument is not None)
        return
    if (own := obstacle_of(node)) is not None and (own.argument is None or own.argument.has(x)):
        yield own._replace(branches=own.branches or enclosed)
    if own != Obstacle(None):
        for arg in node.args[-1:] if node.is_Function else node.args[:1] if node.is_Derivative else node.args:
            yield from obstacles(arg, x, enclosed or node.is_Function or (node.is_Pow and arg is node.exp))


def is_plain_at(formula: Expr, x: sympy.Symbol, at: Expr) -> bool:
    """Whether no argument in the formula is at a pole or a branch point, nor about to cross its cut."""
    for h, branches in dict.fromkeys(obstacles(formula, x)):
        if h is not None:
            c = value_at(h, x, at)
            if not is_finite(c) or vanishes(c) or (branches and h.has(sympy.I) and c.is_number and c.is_negative):
                return False
    return is_finite(value_at(formula, x, at))


def between(a: Expr, b: Expr, avoided: Iterable[Expr] = ()) -> Expr:
    """A simple rational number well inside a real interval, and none of those given."""
    if a.is_infinite or b.is_infinite:
        a, b = (b - 4 if b.is_finite else S(-2), b) if a.is_infinite else (a, b)
        return between(a, b if b.is_finite else a + 4, avoided)
    low, high = (sympy.Rational(end.evalf(60)) for end in (a, b))
    centres = ((sympy.floor((low + high) * 2**k / 2 + S.Half), 2**k) for k in count())
    points = ((n + step) / scale for n, scale in centres for step in (0, 1, -1))
    return next(z for z in points if abs(2 * z - low - high) < (high - low) / 2 and z not in avoided)


class Range(NamedTuple):
    """An open real interval. It ends earlier at any zero of the `doubts`, which could not be placed."""

    low: Expr
    high: Expr
    doubts: tuple[Expr | None, ...] = ()


def _factors(h: Expr, x: sympy.Symbol) -> set[Expr]:
    """Formulas for the zeros and poles of h, which are the same whatever its sign, scale or power."""
    found = set()
    for part in norms(h, x) or ([h] if norms(h, x) is None else []):
        with suppress(sympy.PolynomialError):
            found |= {f for f, _ in sympy.factor_list(part)[1] if f.has(x)}
            continue
        found.add(part)
    return found


class RealLine:
    """The real line of an equation with these coefficients. Its singular points are where they meet an obstacle."""

    def __init__(self, x: sympy.Symbol, coefficients: Iterable[Expr]) -> None:
        self.x = x
        found = [(h, branches) for c in coefficients for h, branches in obstacles(c, x) if h is not None]
        self.arguments = list(dict.fromkeys(h for h, _ in found))
        self._branching = {h for h, branches in found if branches}

    def is_singular(self, at: Expr) -> bool:
        values = (value_at(h, self.x, at) for h in self.arguments)
        return bool(at.is_infinite) or any(not is_finite(c) or vanishes(c) for c in values)

    def is_on_cut(self, formulas: Iterable[Expr], at: Expr) -> bool:
        """Whether an argument that is not the equation's own is negative at a finite real point."""
        found = {
            h for f in formulas for h, branches in obstacles(f, self.x) if branches and h is not None
        } - self._branching
        numeric = (h for h in found if h.free_symbols == {self.x} and at.is_comparable and at.is_finite)
        return any(z.imag.contains(0) and z.real < 0 for h in numeric for z in [value_near(h, self.x, at)])

    def next_singular(self, start: Expr, direction: int) -> Expr:
        """The nearest singular point beyond a real number, among those that can be placed; or infinity."""
        factors = (f for h in self.arguments for f in ([h] if h.free_symbols == {self.x} else _factors(h, self.x)))
        sets = (part for f in factors for part in zeros(f, self.x) or ())
        return nearest([part.after(start, direction) for part in sets], direction)

    def interval(self, at: Expr) -> Range:
        """Between the singular points on either side of a point. For a point that is no real number, the whole line."""
        if not at.is_comparable:
            return Range(-S.Infinity, S.Infinity)
        if at.is_infinite:
            last = self.next_singular(sympy.sign(at) * _BEYOND_ALL, -int(sympy.sign(at)))
            return Range(last, at) if at > 0 else Range(at, last)
        return Range(self.next_singular(at, -1), self.next_singular(at, 1))

    def range(self, formulas: Iterable[Expr], centre: Expr, within: Range) -> Range:
        """The part of an interval round the centre where the formulas are analytic, but for poles and the centre."""
        found = dict.fromkeys(h for f in formulas for h, branches in obstacles(f, self.x) if branches)
        ends, doubts = {-1: within.low, 1: within.high}, []
        for h in found:
            reached = {direction: self._reach(h, centre, end, direction) for direction, end in ends.items()}
            doubts += [h] if None in reached.values() else []
            ends |= {direction: end for direction, end in reached.items() if end is not None}
        return Range(ends[-1], ends[1], tuple(doubts))

    def _foreign(self, h: Expr) -> Expr:
        """The part of h whose zeros need not be singular points."""
        own = {f for argument in self.arguments for f in _factors(argument, self.x)}
        return sympy.Mul(*(_factors(h, self.x) - own))

    def _reach(self, h: Expr | None, centre: Expr, end: Expr, direction: int) -> Expr | None:
        """The first point up to the end where an argument may meet the cut; None if that is not known."""
        x = self.x
        if h is None:
            return None
        if centre == end or h in self.arguments:
            return end
        if h.free_symbols != {x}:
            h = self._foreign(h)
            if h.free_symbols - {x}:
                return end if _is_positive_on_line(h, x) else None
        sets = zeros(h, x)
        if not centre.is_comparable:
            own_zero = h.is_polynomial(x) and sympy.degree(h, x) == 1 and vanishes(h.subs(x, centre))
            return end if own_zero or zeros(self._foreign(h), x) == () else None
        first = nearest([end, *(part.after(centre, direction) for part in sets or ())], direction)
        is_real = value_near(h, x, between(*(centre, first)[::direction])).imag.is_zero()
        if sets is not None and (is_real or _has_constant_imaginary_part(h, x)):
            return first
        if is_real and (self._foreign(h) == 1 or _is_positive_on_line(h, x)):
            return end
        return _by_balls(h, x, centre, first)


def _is_positive_on_line(h: Expr, x: sympy.Symbol) -> bool:
    return bool(h.xreplace({x: sympy.Dummy(real=True)}).is_positive)


def _has_constant_imaginary_part(h: Expr, x: sympy.Symbol) -> bool:
    moving = h.as_independent(x, as_Add=True)[1]
    return bool(value_near(moving, x, sympy.Rational(5, 17)).imag.is_zero() and moving.is_polynomial(x))


def _by_balls(h: Expr, x: sympy.Symbol, start: Expr, end: Expr) -> Expr | None:
    """The end, or a rational point before it, up to which balls keep h off 0 and from crossing the negative axis."""
    target = end if end.is_finite else sympy.floor(start) + FARTHEST * sympy.sign(end)
    done, step = fmpq(0), fmpq(1, 16)
    with working_precision(128):
        sample = Sample(enclosing=True)
        first, span = sample(start), sample(target - start)
        for _ in range(MOST_BALLS):
            step = min(step, 1 - done)
            z = sample(h, {x: first + span * acb(arb(done).union(arb(done + step)))})
            if z.is_finite() and not z.contains(0) and (z.imag.is_zero() or z.real > 0 or not z.imag.contains(0)):
                done, step = done + step, step * 2
            else:
                step /= 4
            if done == 1:
                return target
    if done == 0:
        return None
    reached = start + (target - start) * sympy.Rational(int(done.p), int(done.q))
    return between(*sorted([(start + 15 * reached) / 16, reached], key=float))
