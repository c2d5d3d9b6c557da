"""The poles of g dx on any curve: the exact part that removes the higher ones, and the radical with its residues."""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import partial, reduce
from itertools import count, islice
from typing import NamedTuple

from flint import fmpq, nmod_poly

from pullback.function_field.divisor import Divisor, Place
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.on_curves.abelian_integral import signed_length
from pullback.on_curves.equation import places_of_poles, slope_at
from pullback.on_curves.sections import ModularBranch, Sections, cartier_tests
from riccati.algebra.field import Scalar, as_rational, known_rational, lowered
from riccati.algebra.linear import kernel, padded
from riccati.algebra.poly import Poly
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.series import exponential


def simple_residues(g: Function) -> dict[Place, Scalar] | None:
    """None unless all poles of g dx are simple."""
    found: dict[Place, Scalar] = {}
    for place in places_of_poles(g):
        series = place.series(g) * slope_at(place)
        if series.valuation < -1:
            return None
        found[place] = fmpq(0) if series.valuation >= 0 else lowered(series.leading())
    return found


def rational_residues(g: Function) -> dict[Place, fmpq] | None:
    found = simple_residues(g)
    if found is None or any(as_rational(c) is None for c in found.values()):
        return None
    return {place: known_rational(c) for place, c in found.items()}


def exact_part(g: Function) -> Function | None:
    """An f for which g dx - df has only simple poles. It lies in the Riemann–Roch space of the higher poles."""
    curve = g.field
    orders = {place: -(place.series(g) * slope_at(place)).valuation - 1 for place in places_of_poles(g)}
    orders = {place: k for place, k in orders.items() if k > 0}
    space, rows = Divisor(curve, orders).riemann_roch(), list[tuple[Scalar, ...]]()
    for place, k in orders.items():
        polar = [*(place.series(f, k + 1).derivative() for f in space), place.series(g, k) * slope_at(place, k)]
        parts = (f.window(-k - 1, -1).coordinates(place.residue_field, curve.constants) for f in polar)
        rows += zip(*([c for part in column for c in padded(part, k)] for column in parts))
    for *weights, scale in kernel(rows, len(space) + 1):
        if scale:
            return sum((f * (-c / scale) for c, f in zip(weights, space)), curve(0))
    return None


def _power_series(rate: Function, germ: ModularBranch) -> list[nmod_poly]:
    return [exponential(germ(rate), germ.length)]


def _has_rate(rate: Function, f: Function) -> bool:
    return f.derivative() == f * rate


def function_with_rate(g: Function, residues: dict[Place, fmpq]) -> Function | None:
    """exp ∫g dx if it is in the field, for integer residues."""
    space = Sections(g.field, {place: int(c) for place, c in residues.items()}, partial(_power_series, g), 1)
    return next(iter(space.basis(partial(_has_rate, g))), None)


def _common_powers(residues: dict[Place, fmpq], at_branch_points: PowerProduct | None) -> PowerProduct:
    """The radical function of x that has these residues on most sheets; or at the branch points, given exponents."""
    sheets = defaultdict[Poly, Counter[fmpq]](Counter)
    for place, c in residues.items():
        if place.below is not None:
            sheets[place.below][c / place.ramification] += place.degree * place.ramification
    exponents = {f: max(found, key=lambda c: (found[c], -c)) for f, found in sheets.items()}
    if at_branch_points is not None:
        given = {f: as_rational(e) for f, e in at_branch_points.factors}
        exponents |= {at.below: given.get(at.below) or fmpq(0) for at in residues if at.below and at.ramification > 1}
    return PowerProduct.build(exponents.items())


class _Reduced(NamedTuple):
    """exp ∫g dx = on_line · (exp ∫rate dx)^content, where the `residues` of rate dx are coprime integers."""

    on_line: Radical
    content: fmpq
    rate: Function
    residues: dict[Place, fmpq]

    @staticmethod
    def of(g: Function, powers: PowerProduct) -> _Reduced:
        on_line = Radical.in_x(g.field, powers)
        rate = g - on_line.logarithmic_derivative()
        residues = (rational_residues(rate) if rate else None) or {}
        content = reduce(fmpq.gcd, residues.values(), fmpq(0)) or fmpq(1)
        return _Reduced(on_line, content, rate / content, {place: c / content for place, c in residues.items()})

    def size(self) -> fmpq:
        return sum((abs(c) * place.degree for place, c in self.residues.items()), fmpq(0))


def radical_by_series(g: Function, mean: PowerProduct) -> Radical | None:
    """exp ∫g dx, if that is algebraic. It is about to be multiplied by `mean`, and their product should be short.

    The search for a power of it in the field, and that for a prime against it, take turns.
    """
    if (residues := rational_residues(g)) is None:
        return None
    options = (_Reduced.of(g, _common_powers(residues, given)) for given in (mean**-1, None))
    on_line, content, rate, residues = min(options, key=_Reduced.size)
    if not rate:
        return on_line
    tests = cartier_tests(rate * rate, (), 1)
    for n in count(1):
        if not all(islice(tests, 3)):
            break
        if found := function_with_rate(rate * n, {place: c * n for place, c in residues.items()}):
            both = (Radical.of(f) ** (sign * content / n) for sign, f in ((1, found), (-1, found.inverse())))
            return min((on_line * power for power in both), key=signed_length)
    return None
