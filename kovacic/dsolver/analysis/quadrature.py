"""Numerical integrals along segments, by Gauss's rule with bisection. The errors are estimates, not bounds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq

Integrand = Callable[[acb], acb]
NODES = 8
TOLERANCE = 1e-14
MOST_SEGMENTS = 600  # beyond this an integral counts as divergent, and is not a number
OFF_CENTRE = fmpq(15, 32)  # halving would let the two sides of a pole cancel
PANEL_NODES = 24
SHORTEST_PANEL = 1e-6  # as a part of the way; where a singular point needs less, the value is integrated on its own
COARSEST_PANEL = 2**30  # in steps of the integral outside; differences need more than such a panel knows
FAR = 2**4000  # stands for infinity
_HALF_AS_FAR = arb(FAR // 2)


@cache
def _nodes(bits: int, count: int = NODES) -> list[tuple[arb, arb]]:
    return [arb.legendre_p_root(count, k, weight=True) for k in range(count)]


@cache
def _lagrange_basis(bits: int) -> list[acb_poly]:
    nodes = [acb(t) for t, _ in _nodes(bits, PANEL_NODES)]
    products = (acb_poly.from_roots(nodes[:k] + nodes[k + 1 :]) for k in range(PANEL_NODES))
    return [f * (acb(1) / f(t)) for f, t in zip(products, nodes)]


def _gauss(f: Integrand, a: acb, b: acb) -> acb:
    centre, radius = (a + b) / 2, (b - a) / 2
    return sum((f(centre + radius * t) * weight for t, weight in _nodes(ctx.prec)), acb(0)).mid() * radius


def _adaptive(f: Integrand, a: acb, b: acb) -> acb:
    total, size, waiting = acb(0), arb(0), [(a, b, _gauss(f, a, b))]
    for _ in range(MOST_SEGMENTS):
        low, high, rough = waiting.pop(0)
        middle = (low + (high - low) * OFF_CENTRE).mid()
        left, right = _gauss(f, low, middle), _gauss(f, middle, high)
        if not (left + right).is_finite():
            break
        if abs(left + right - rough) > (size + abs(left) + abs(right)) * TOLERANCE:
            waiting += [(low, middle, left), (middle, high, right)]
        else:
            total, size = total + left + right, size + abs(left) + abs(right)
        if not waiting:
            return total.mid()
    return acb("nan")


def is_far(z: acb) -> bool:
    return bool(abs(z) > _HALF_AS_FAR)


def integral(f: Integrand, a: acb, b: acb) -> acb:
    """∫ f from a to b. An end that `is_far` is reached through t = a ± (1 - u)/u."""
    if is_far(a) and is_far(b):
        return acb(0) if a.overlaps(b) else integral(f, acb(0), b) - integral(f, acb(0), a)
    if is_far(a):
        return -integral(f, b, a)
    if is_far(b):
        direction = b / FAR
        return _adaptive(lambda u: f(a + direction * (acb(1) - u) / u) / (u * u), acb(0), acb(1)) * direction
    return acb(0) if a.overlaps(b) else _adaptive(f, a, b)


class _Panel(NamedTuple):
    """A primitive on a segment, as a polynomial in (z - centre)/radius. The floats serve to find it."""

    centre: acb
    radius: acb
    polynomial: acb_poly
    floats: tuple[complex, complex]

    @staticmethod
    def fitted(f: Integrand, a: acb, b: acb, value: acb) -> _Panel | None:
        """With a value at a. None if the interpolant of f misses f at b, where its error is largest."""
        centre, radius, last = (a + b) / 2, (b - a) / 2, f(b).mid()
        values = [f(centre + radius * t).mid() for t, _ in _nodes(ctx.prec, PANEL_NODES)]
        interpolant = sum((g * c for g, c in zip(_lagrange_basis(ctx.prec), values)), acb_poly([]))
        size = abs(value / radius) + max(abs(c).mid() for c in values)
        if not abs(interpolant(acb(1)) - last) <= size * TOLERANCE / 10:
            return None
        primitive = interpolant.integral() * radius
        return _Panel(centre, radius, primitive + (value - primitive(acb(-1))), (complex(centre), complex(radius)))

    def holds(self, z: acb, rough: complex) -> bool:
        if abs(rough - self.floats[0]) > 2 * abs(self.floats[1]) + 1e-12 * abs(rough):
            return False
        u = (z - self.centre) / self.radius
        return bool(abs(u.real) < 1 + 1e-9 and abs(u.imag) < 1e-9)

    def __call__(self, z: acb) -> acb:
        return self.polynomial((z - self.centre) / self.radius).mid()


class NumericalPrimitive:
    """One primitive of a function. Each value is reached from the nearest known one.

    So the values at close points differ by a tiny integral that is accurate to many digits, as differences need.
    `steps` is shared with other primitives, and has the lengths of the segments that they are just integrating over.
    Inside one of those, values come from polynomials on panels, so that the time is linear in the depth of nesting.
    """

    def __init__(self, f: Integrand, steps: list[arb]) -> None:
        self._f, self._steps = f, steps
        self._known: list[tuple[acb, acb]] = []
        self._panels: list[_Panel] = []

    @contextmanager
    def _integrating(self, a: acb, b: acb) -> Iterator[None]:
        self._steps.append(abs(b - a))
        try:
            yield
        finally:
            self._steps.pop()

    def __call__(self, z: acb) -> acb:
        if not self._known:
            self._known.append((z, acb(0)))
        is_nested = bool(self._steps) and abs(z) < 1 / SHORTEST_PANEL
        if is_nested and (panel := self._panel_at(z)) is not None:
            return panel(z)
        start, value = min(self._known, key=lambda pair: self._distance(pair[0], z))
        if z.overlaps(start):
            return value
        if is_nested and not is_far(start) and self._lay_panels(start, value, z):
            return self._known[-1][1]
        step = abs(z - start)
        is_tiny = len(self._known) > 1 and step * 2**40 < abs(start - self._known[0][0]) and not is_far(z)
        with self._integrating(start, z):
            found = value + (_gauss(self._f, start, z) if is_tiny else integral(self._f, start, z))
        if found.is_finite() and not is_tiny:
            self._known.append((z, found))
        return found

    def _panel_at(self, z: acb) -> _Panel | None:
        rough, most = complex(z), self._steps[-1] * COARSEST_PANEL
        return next((p for p in reversed(self._panels) if p.holds(z, rough) and abs(p.radius) < most), None)

    def _lay_panels(self, start: acb, value: acb, z: acb) -> bool:
        """Up to z, which then is known; False if the function is not smooth on the way."""
        ends, least = [z], abs(z - start) * SHORTEST_PANEL
        for _ in range(MOST_SEGMENTS):
            if not abs(ends[-1] - start) > least:
                break
            with self._integrating(start, ends[-1]):
                panel = _Panel.fitted(self._f, start, ends[-1], value)
            if panel is None:
                ends.append((start + (ends[-1] - start) * OFF_CENTRE).mid())
                continue
            self._panels.append(panel)
            start, value = ends[-1], panel(ends.pop())
            if not ends:
                self._known.append((z, value))
                return True
        return False

    @staticmethod
    def _distance(known: acb, z: acb) -> arb:
        """Infinity counts as near every point on its side that has no close neighbour, so that tails stay small."""
        if is_far(known) and not is_far(z) and (known * z).real > 0:
            return arb(1)
        return abs(known - z).mid()
