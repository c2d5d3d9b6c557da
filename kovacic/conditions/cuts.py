"""Whether a formula is analytic along a segment: no argument in it may cross its function's cut.

A real algebraic argument crosses only at its zeros and poles, which are isolated exactly. Any other argument is
enclosed in balls along the segment; where they do not keep clear of the cut, the answer is no, which costs the
caller another piece and never a wrong formula.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count

import sympy
from flint import acb, arb, fmpq
from sympy import Expr, S

from kovacic.conditions.classical import BESSEL, ELLIPTIC, branches_at_zero
from kovacic.conditions.constants import vanishes
from kovacic.conditions.series import value_at
from riccati.algebra.factorisation import factor
from riccati.algebra.field import QQ
from riccati.algebra.poly import absolute_norm
from riccati.errors import KovacicError
from riccati.formula.numeric import ball, working_precision
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader

_ENTIRE: tuple[type, ...] = (
    sympy.exp,
    sympy.sin,
    sympy.cos,
    sympy.sinh,
    sympy.cosh,
    sympy.erf,
    sympy.erfi,
    sympy.erfc,
    sympy.Si,
)
_ENTIRE += (sympy.airyai, sympy.airybi, sympy.airyaiprime, sympy.airybiprime)
_POLES = {sympy.tan: sympy.cos, sympy.sec: sympy.cos, sympy.cot: sympy.sin, sympy.csc: sympy.sin}
MOST_BALLS = 2_000


@dataclass(frozen=True)
class Obstacle:
    """`argument` must not vanish; nor, if it `branches`, be infinite or cross the negative axis."""

    argument: Expr | None  # None stands for a function whose cuts are not known
    branches: bool = True


def obstacles(node: Expr, x: sympy.Symbol, integrated: bool = False) -> Iterator[Obstacle]:
    """What can keep the formula from being analytic. Under an integral sign, every pole may branch."""
    if x not in node.free_symbols:
        return
    if isinstance(node, sympy.Integral):
        yield from obstacles(node.function.xreplace({node.variables[0]: x}), x, True)
        return
    z = node.args[-1] if node.args else x
    if node.is_Pow and node.base.has(x) and not (node.exp.is_Integer and node.exp > 0):
        yield Obstacle(node.base, integrated or not node.exp.is_Integer)
    elif isinstance(node, (sympy.log, sympy.Ei, sympy.expint, sympy.uppergamma, sympy.meijerg)):
        yield Obstacle(z)
    elif isinstance(node, BESSEL):
        yield from [Obstacle(z)] if branches_at_zero(node) else []
    elif isinstance(node, ELLIPTIC):
        yield Obstacle(1 - z)
    elif isinstance(node, sympy.atan):
        yield Obstacle(1 + z * z)
    elif isinstance(node, sympy.hyper):
        yield from [Obstacle(1 - z)] if len(node.ap) > len(node.bq) else []
    elif node.func in _POLES:
        yield Obstacle(_POLES[node.func](z), integrated)
    elif not (node.is_Pow or node.is_Add or node.is_Mul or node.is_Symbol or isinstance(node, _ENTIRE)):
        yield Obstacle(None)
    for arg in [z] if isinstance(node, sympy.meijerg) else node.args:
        yield from obstacles(arg, x, integrated)


def _norm(h: Expr, x: sympy.Symbol) -> Expr | None:
    """A polynomial whose roots include the zeros and poles of h, if h is rational in x and square roots."""
    found = S.One
    for part in sympy.Mul.make_args(h):
        part = part.base if part.is_Pow else part
        for side in sympy.fraction(sympy.together(part)) if part.is_Add else [part]:
            for _ in range(3):
                if roots := [f for f in side.atoms(sympy.Pow) if f.exp == S.Half and f.has(x)]:
                    root = next(sympy.ordered(roots))
                    side = sympy.numer(sympy.together(sympy.expand(side * side.xreplace({root: -root}))))
            if not side.is_polynomial(x):
                return None
            found *= side if side.has(x) else 1
    return found


@lru_cache(maxsize=256)
def real_roots(f: Expr, x: sympy.Symbol) -> tuple[Expr, ...] | None:
    """The real roots of a polynomial and of its conjugates; None unless its coefficients are algebraic numbers."""
    found: list[Expr] = []
    for part in sympy.Mul.make_args(f):
        convert = Converter()
        try:
            name, formula = convert.name(x), convert(part.base if part.is_Pow and part.exp.is_Integer else part)
            reader = Reader.of([formula], name)
            rational = absolute_norm(reader.function(formula).num.primitive())
        except KovacicError:
            return None
        if rational.field is not QQ:
            return None
        for g, _ in factor(rational, QQ):
            found += sympy.Poly([int(c) for c in reversed(g.over_q.coeffs())], x).real_roots()
    return tuple(dict.fromkeys(found))


@dataclass(frozen=True)
class Segment:
    """From `start` to `end`, for an equation whose singular points are the roots of the polynomial `singular`.

    If an end is a symbol, or the singular points move with parameters, none is taken to lie on the segment.
    """

    x: sympy.Symbol
    start: Expr
    end: Expr
    singular: Expr

    @cached_property
    def is_real(self) -> bool:
        return bool(self.start.is_comparable and self.end.is_comparable)

    @cached_property
    def is_numeric(self) -> bool:
        return all(end.is_number and end.is_finite for end in (self.start, self.end))

    def is_singular(self, at: Expr) -> bool:
        return (not at.is_finite and at.is_number) or vanishes(self.singular.subs(self.x, at))

    def _may_hold(self, at: Expr) -> bool:
        """Whether a real number may lie strictly inside."""
        if any(end.is_finite and vanishes(at - end) for end in (self.start, self.end)):
            return False
        if self.is_real:
            return bool(self.start < at) and bool(at < self.end)
        return not ((at - self.start) * (at - self.end)).is_positive and not self.is_singular(at)

    def critical_points(self, h: Expr) -> list[Expr] | None:
        """The zeros and poles of h strictly inside, or None if they cannot be listed."""
        norm = _norm(h, self.x)
        roots = None if norm is None else real_roots(norm, self.x)
        if roots is None:
            return None
        top, bottom = sympy.fraction(sympy.together(h))
        inside = filter(self._may_hold, roots)
        return [z for z in inside if any(vanishes(value_at(f, self.x, z)) for f in (top, bottom))]

    def middle(self, avoided: list[Expr]) -> Expr:
        """A simple point well inside, none of those given."""
        a, b = self.start, self.end
        if not self.is_real:
            return (a + b) / 2
        reach = sympy.ceiling(max([S.Zero, *(abs(z) for z in (a, b, *avoided) if z.is_finite)])) + 2
        a, b = max(a, -reach), min(b, reach)
        for k in count():
            nearest = sympy.floor((a + b) * 2**k / 2 + S.Half)
            for near in ((nearest + step) / 2**k for step in (0, 1, -1)):
                if abs(near - (a + b) / 2) < (b - a) / 4 and near not in avoided and not self.is_singular(near):
                    return near
        raise AssertionError("unreachable")

    def _in_balls(self, obstacle: Obstacle, low: fmpq, high: fmpq) -> acb:
        convert = Converter()
        name, formula = convert.name(self.x), convert(obstacle.argument)
        start, end = (ball(convert(z), {}) for z in (self.start, self.end))
        return ball(formula, {name: start + (end - start) * arb(low).union(arb(high))})

    def _is_clear_in_balls(self, obstacle: Obstacle) -> bool:
        waiting = [(fmpq(0), fmpq(1))]
        for _ in range(MOST_BALLS):
            if not waiting:
                return True
            low, high = waiting.pop()
            z = self._in_balls(obstacle, low, high)
            off_cut = not obstacle.branches or z.imag.is_zero() or z.real > 0 or not z.imag.contains(0)
            if not (z.is_finite() and off_cut and not z.contains(0)):
                if high - low < fmpq(1, 1 << 30):
                    return False
                waiting += [(low, (low + high) / 2), ((low + high) / 2, high)]
        return False

    def _is_real_or_linear(self, h: Expr) -> bool:
        """Whether h keeps its imaginary part along the real line, between its critical points."""
        if h.is_polynomial(self.x):
            return all(c.is_real for c in sympy.Poly(h, self.x).all_coeffs()[:-1])
        convert = Converter()
        at = self.middle([]) if self.is_real else next((z for z in (self.start, self.end) if z.is_comparable), S.One)
        return bool(ball(convert(h), {convert.name(self.x): ball(convert(at), {})}).imag.is_zero())

    def is_clear_of(self, obstacle: Obstacle) -> bool:
        """True only if the obstacle is not met strictly inside. A pole at a singular point does no harm."""
        h = obstacle.argument
        if h is None:
            return False
        try:
            with working_precision(128):
                points = self.critical_points(h) if self.is_real or not self.is_numeric else None
                if points is not None and not obstacle.branches:
                    return all(map(self.is_singular, points))
                if points is not None and (points or self._is_real_or_linear(h)):
                    return not points
                if h.free_symbols == {self.x} and self.is_numeric:
                    return self._is_clear_in_balls(obstacle)
        except KovacicError:  # balls cannot evaluate it
            pass
        norm = _norm(h, self.x) if h.free_symbols != {self.x} else None
        return norm is not None and all(
            sympy.rem(self.singular, f, self.x) == 0 for f, _ in sympy.factor_list(norm)[1] if f.has(self.x)
        )
