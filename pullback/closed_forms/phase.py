"""The square h of the phase g of an equation whose solutions grow like exp(±g), if it comes from a confluent one.

The irregular points give the poles of h, and the first half of the terms of each. Its zeros are the essential regular
points, and hidden ones whose multiplicities share a factor l ≥ 3. So h = c·A·H^l/B with finitely many A and l, and
the known terms are more than enough linear conditions on H (van Hoeij and Yuan, ISSAC 2010).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product as choices
from typing import NamedTuple

from flint import fmpq

from pullback.closed_forms.exponents import Exponents
from riccati.algebra.extension import residue_field
from riccati.algebra.factorisation import factor, roots
from riccati.algebra.field import Field, Scalar, coordinates
from riccati.algebra.linear import kernel, padded
from riccati.algebra.poly import Poly, X, polynomial, product
from riccati.algebra.rational_function import RationalFunction
from riccati.algebra.series import quotient, unit_power
from riccati.operators.poles import Pole


class PolarTerm(NamedTuple):
    """The first `length` terms of h's numerator at a root in `field`, or at infinity if that is None."""

    field: Field
    root: Scalar | None
    length: int
    numerator: Poly

    def local(self, form: Poly, degree: int) -> Poly:
        return (form.reversed(degree) if self.root is None else form(X + self.root)).truncated(self.length)


def _poles(points: Sequence[Pole], below: Poly, degree: int, constants: Field) -> Iterator[PolarTerm]:
    for point in points:
        (r, _), order = point.chart, point.order - 2
        for f in [None] if point.polynomial is None else [f for f, _ in factor(point.polynomial, constants)]:
            field, root = (constants, None) if f is None else residue_field(f, constants)
            length, move = (order + 1) // 2, X + (root or 0)
            rho = quotient(r.num(move), r.den(move).shifted(-point.order), length)
            terms = padded(unit_power(rho, fmpq(1, 2), length), length)
            g = polynomial([c / (j - fmpq(order, 2)) for j, c in enumerate(terms)])
            unit = (below.reversed(degree) if root is None else below(move)).shifted(-order)
            yield PolarTerm(field, root, length, g.mul_low(g, length).mul_low(unit, length) * rho[0])


def _interpolated(poles: Sequence[PolarTerm], values: Sequence[Poly], degree: int, constants: Field) -> Poly | None:
    """The one form of the degree with the given terms at the poles, if there is just one."""
    rows: list[tuple[Scalar, ...]] = []
    for pole, value in zip(poles, values):
        columns = [*(pole.local(X**i, degree) for i in range(degree + 1)), -value]
        rows += zip(
            *([c for a in padded(f, pole.length) for c in coordinates(a, pole.field, constants)] for f in columns)
        )
    found = kernel(rows, degree + 2)
    return polynomial(found[0][:-1]) if len(found) == 1 and found[0][-1] else None


def _quotients(poles: Sequence[PolarTerm], form: Poly, degree: int) -> list[Poly]:
    return [quotient(p.numerator, p.local(form, degree), p.length) for p in poles]


def _powers(
    poles: Sequence[PolarTerm], values: Sequence[Poly], degree: int, index: int, constants: Field
) -> Iterator[Poly]:
    """The forms c·H^index with the given terms. The first pole is rational, and H is 1 there."""
    c, units = values[0][0], [unit_power(f, fmpq(1, index), p.length) for f, p in zip(values, poles)]
    options = [roots(X**index - f[0] / c, p.field) for f, p in zip(values[1:], poles[1:])]
    for leading in choices([fmpq(1)], *options):
        if (found := _interpolated(poles, [u * w for u, w in zip(units, leading)], degree, constants)) is not None:
            yield found**index * c


def _with_hidden_zeros(local: Exponents, poles: Sequence[PolarTerm], degree: int) -> Iterator[Poly]:
    """The numerators c·A·H^l, for each divisor A on the essential points and each l that the exponents allow."""
    for fibre in local.multiplicities(degree, 1):
        zeros = product(point.polynomial**m for point, m in fibre if point.polynomial)
        left = degree - sum(point.degree * m for point, m in fibre)
        least = max([3, *(m + 1 for _, m in fibre)])
        indices = [k for k in range(least, left + 1) if left % k == 0 and local.shifted([*fibre, (None, k)])]
        values = _quotients(poles, zeros, degree - left) if indices or not left else []
        for index in indices if left else [1]:
            for rest in _powers(poles, values, left // index, index, poles[0].field):
                yield (zeros * rest).lowered()


def squared_phases(local: Exponents) -> Iterator[RationalFunction]:
    """Every h that the local data allow. A pole of r of order k is one of h of order k - 2."""
    constants, points = local.equation.field, sorted(local.irregular, key=lambda point: point.degree)
    below = product(point.polynomial ** (point.order - 2) for point in points if point.polynomial)
    degree = sum((point.order - 2) * point.degree for point in points)
    left = degree - sum(point.degree for point in local.essential)
    if left < 0:
        return
    poles = list(_poles(points, below, degree, constants))
    known_terms = sum((point.order - 1) // 2 * point.degree for point in points)
    if known_terms > left:  # they fix the numerator, given that it vanishes at the essential points
        zeros = product(point.polynomial for point in local.essential if point.polynomial)
        rest = _interpolated(poles, _quotients(poles, zeros, degree - left), left, constants)
        yield from [] if rest is None else [RationalFunction(zeros * rest, below)]
        return
    larger = poles[0].field  # H is sought where one pole is rational
    poles = poles if larger is constants else list(_poles(points, below, degree, larger))
    poles.sort(key=lambda pole: pole.field is not larger)
    tops = _with_hidden_zeros(local, poles, degree)
    yield from (RationalFunction(top, below) for top in tops if constants.contains(top.field))
