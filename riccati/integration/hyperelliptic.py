"""Elementary integrals of g(x)/√D(x)."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from riccati.algebra.extension import adjoin_root, adjoin_square_root
from riccati.algebra.factorisation import factor, rational_square_root
from riccati.algebra.field import Field, Scalar, as_rational, lowered
from riccati.algebra.poly import Poly
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.integration.hermite import hermite_reduce
from riccati.integration.torsion import Chart, Logarithm, ResidueDivisor, logarithms, primitive_pair, residue_square

TORSION_SEARCHED = (2, 8, 32)  # when only a formula is at stake, higher orders are left as an Integral
SPLIT_FIELD_DEGREE = 8  # so are integrals whose residues need a field of higher degree


class HyperellipticIntegral(NamedTuple):
    """exact · √D + Σ c·log((a + b √D)/(a - b √D)) + ∫ rest/√D, for the triples (a, b, c) in `logarithms`."""

    exact: RationalFunction
    logarithms: list[tuple[Poly, Poly, Scalar]]
    rest: RationalFunction


def integrate_hyperelliptic(g: RationalFunction, radicand: Poly, field: Field) -> HyperellipticIntegral:
    """∫ g/√D for a squarefree D, by Hermite reduction and torsion divisors.

    The residues are sorted into classes of rational multiples, and each class must be torsion by itself. On a
    curve of genus 0 that always holds. `rest` is 0 if the integral was found to be elementary.
    """
    exact, rest = hermite_reduce(g, field, radicand)
    found = _logarithms(rest, radicand, field) if rest and 2 * rest.growth() + 2 <= radicand.degree() else None
    return HyperellipticIntegral(exact, [], rest) if found is None else HyperellipticIntegral(exact, found, NOUGHT)


def _logarithms(g: RationalFunction, radicand: Poly, field: Field) -> list[tuple[Poly, Poly, Scalar]] | None:
    chart = Chart.of(g, radicand)
    classes: dict[Scalar, list[tuple[Poly, fmpq]]] = {}
    for f, _ in factor(chart.g.den, field):
        square = residue_square(chart, f)
        if square is None:
            if f.degree() * field.total_degree > SPLIT_FIELD_DEGREE or (field.parameters and f.degree() > 2):
                return None
            return _logarithms(g, radicand, adjoin_root(f, field)[0])
        for c in (fmpq(1), *classes, square):
            if (ratio := as_rational(square / c)) is not None and (rho := rational_square_root(ratio)) is not None:
                classes.setdefault(c, []).append((f, rho))
                break
    parts: list[tuple[Scalar, Logarithm]] = []
    for c, residues in classes.items():
        divisor = ResidueDivisor(chart._replace(radicand=chart.radicand * c), residues, field)
        generators = next(filter(None, map(divisor.generators, TORSION_SEARCHED)), None)
        if generators is None:
            return None
        parts += [(c, term) for term in logarithms(generators)]
    if sum((term.derivative(radicand * c) for c, term in parts), NOUGHT) != g:
        return None
    found = []
    for c, term in parts:
        field, root = adjoin_square_root(c, field)
        found.append((*primitive_pair(term.a, term.b * root), lowered(root * term.coefficient)))
    return found
