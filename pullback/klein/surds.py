"""The two special solutions of a finite dihedral equation, as products of powers of a ± b√D."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from riccati.algebra.field import Scalar
from riccati.algebra.poly import Poly, point_avoiding
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.cases.dihedral import DihedralPair, pairs_over_field
from riccati.gauge.reduction import coprime_pair, reduced
from riccati.integration.torsion import logarithms, primitive_pair
from riccati.operators.equation import area
from riccati.symmetric_powers.rational_solutions import normal_form_invariants

GAUGED_AREA = 100  # beyond it, the gauge transformation costs far more than the equation's own form


class Surds(NamedTuple):
    """common · Π (a ± b√D)^c over the `terms` (a, b, c) solves the normal form."""

    common: PowerProduct
    terms: list[tuple[Poly, Poly, fmpq]]


def own_surds(pair: DihedralPair) -> Surds:
    """From the logarithms of the equation itself."""
    assert pair.torsion is not None
    terms = logarithms(pair.torsion[1])
    norms = PowerProduct.build((term.norm(pair.radicand), -term.coefficient / 2) for term in terms)
    return Surds(pair.product.value ** fmpq(1, 2) * norms, [(a, b, c) for a, b, c in terms])


class Gauged(NamedTuple):
    """factor · (a ± b√D) times the two special solutions of `small` are those of the given normal form."""

    small: DihedralPair
    factor: PowerProduct
    a: Poly
    b: Poly


def gauged_pairs(pair: DihedralPair) -> Iterator[Gauged]:
    """The pairs of the smallest equation with the same radicand; none if the equation is that one."""
    gauge = reduced(pair.equation)
    pairs = pairs_over_field(normal_form_invariants(gauge.equation, 4)) if gauge.derived else []
    for small in (small for small in pairs if small.radicand == pair.radicand):
        # The logarithmic derivative of the small equation's solution is (I'/I ± g/√D)/2.
        even = small.product.value.logarithmic_derivative() * gauge.derived / 2 + gauge.plain
        common, a, b = coprime_pair(even, small.integrand * gauge.derived / RationalFunction(pair.radicand * 2))
        yield Gauged(small, gauge.factor * common, *primitive_pair(a, b))


def _oriented(terms: list[tuple[Poly, Poly, fmpq]], pair: DihedralPair) -> list[tuple[Poly, Poly, fmpq]]:
    """The terms, or their conjugates, so that the upper sign gives the solution that it gives in `own_surds`.

    The quotient s of the two products has √D s'/s = ±g, and one point where g is not zero shows the sign.
    """
    d, g = pair.radicand, pair.integrand
    at = point_avoiding(g.num, g.den, *(a * a - b * b * d for a, b, _ in terms))
    rate: Scalar = fmpq(0)
    for a, b, c in terms:
        wronskian = a(at) * b.derivative()(at) - a.derivative()(at) * b(at)
        norm = a(at) ** 2 - b(at) ** 2 * d(at)
        rate = rate + (wronskian * d(at) * 2 + a(at) * b(at) * d.derivative()(at)) * c / norm
    assert rate in (g(at), -g(at))
    return terms if rate == g(at) else [(a, -b, c) for a, b, c in terms]


def gauged_surds(pair: DihedralPair) -> Iterator[Surds]:
    """The form of the smallest equation, with small radicands, times one more factor."""
    for small, factor, a, b in gauged_pairs(pair) if area(pair.equation) <= GAUGED_AREA else ():
        common, terms = own_surds(small)
        yield Surds(common * factor, _oriented([*terms, (a, b, fmpq(1))], pair))
