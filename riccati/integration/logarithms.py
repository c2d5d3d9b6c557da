"""The integral of a rational function with simple poles, as logarithms and arctangents."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from riccati.algebra.extension import adjoin_root, adjoin_square_root, conjugate_roots
from riccati.algebra.factorisation import factor, root_of_linear
from riccati.algebra.field import Field, Scalar, as_rational, coordinates, lowered, rational_content, scalar_formula
from riccati.algebra.linear import relations
from riccati.algebra.poly import ONE, Poly, X, polynomial, polynomial_formula
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.errors import LimitError
from riccati.formula.tree import Formula, call, symbol

CONJUGATES = 12  # the most logarithms with algebraic coefficients that are written out for one factor


class Term(NamedTuple):
    """coefficient · function, where the function is a call of log, atan, Integral or a special function."""

    coefficient: Formula
    function: Formula


def split_residues(g: RationalFunction, field: Field) -> tuple[list[tuple[Poly, Scalar]], RationalFunction]:
    """The pairs (f, c) and the rest in g = Σ c f'/f + rest, where the rest's residues add up to 0 at each f."""
    pairs, rest = [], NOUGHT.named(g.variable)
    for f, _ in factor(g.den, field):
        if f.degree() == 1:
            pairs.append((f, lowered(g.num(root := root_of_linear(f)) / g.den.derivative()(root))))
            continue
        top = g.num % f * (g.den // f).inverse_mod(f) % f
        mean = lowered(top[f.degree() - 1] / (f.leading() * f.degree()))
        pairs += [(f, mean)] if mean else []
        rest = rest + RationalFunction(top - f.derivative() * mean, f)
    return pairs, rest


def conjugate_terms(rest: RationalFunction, field: Field) -> list[Term]:
    """The integral of the rest that `split_residues` leaves, with the poles grouped by residue (Rothstein–Trager)."""
    name, terms = rest.variable, []
    for f, _ in factor(rest.den, field):
        residue = rest.num * rest.den.derivative().inverse_mod(f) % f
        powers = [ONE]
        while len(powers) <= CONJUGATES + 1 and not (found := relations(powers, f.degree())):
            powers.append(powers[-1] * residue % f)
        try:
            written = _terms_at(f, residue, polynomial(found[0]), field, name) if found else None
        except LimitError:
            written = None
        if written is None:
            part = RationalFunction(residue * f.derivative() % f, f, name)
            written = [Term(scalar_formula(1), call("Integral", part.formula(), symbol(name)))]
        terms += written
    return terms


def _terms_at(f: Poly, residue: Poly, minimal: Poly, field: Field, name: str) -> list[Term] | None:
    if f.degree() == minimal.degree() == 3 and not f[1] and not f[2] and (c := as_rational(f[0] / f[3])) is not None:
        # The real cube root leaves a quadratic, and so a logarithm and an arctangent.
        real = adjoin_root(X**3 - abs(c), field)[0]
        return logarithmic_terms(RationalFunction(residue * f.derivative() % f, f, name), real)
    found = [_by_residue(f, residue, minimal, field, name)]
    if f.degree() == minimal.degree() > 2:
        found.append(_by_pole(f, residue, field, name))
    return min(filter(None, found), key=lambda terms: len(str(terms)), default=None)


def _by_pole(f: Poly, residue: Poly, field: Field, name: str) -> list[Term] | None:
    terms = []
    for larger, pole in conjugate_roots(f, field):
        if larger.root is None or larger.root.is_call("RootOf"):
            return None
        terms.append(Term(scalar_formula(residue(pole)), call("log", polynomial_formula(X - pole, name))))
    return terms


def _by_residue(f: Poly, residue: Poly, minimal: Poly, field: Field, name: str) -> list[Term] | None:
    terms = []
    for larger, value in conjugate_roots(minimal, field):
        if larger.root is None or larger.root.is_call("RootOf"):
            return None
        group = f.gcd(residue - value)
        if minimal.degree() == 2 and rational_content(square := lowered(larger.generator**2)) < 0:
            # With the generator iν, the two logarithms of a ± iνb make one arctangent.
            a, b = map(polynomial, zip(*(coordinates(c, larger, field) for c in group.coefficients())))
            nu = adjoin_square_root(-square, field)[1]
            weight, ratio = 2 * coordinates(value, larger, field)[1] * nu, RationalFunction(a, b * nu, name)
            sign = fmpq(-1 if rational_content(ratio.num.leading()) < 0 else 1)
            return [Term(scalar_formula(weight * sign), call("atan", (ratio * sign).formula()))]
        terms.append(Term(scalar_formula(value), call("log", polynomial_formula(group.monic(), name))))
    return terms


def logarithmic_terms(g: RationalFunction, field: Field) -> list[Term]:
    """The integral of a proper rational function with simple poles."""
    pairs, rest = split_residues(g, field)
    terms = [Term(scalar_formula(c), call("log", polynomial_formula(f, g.variable))) for f, c in pairs]
    return terms + conjugate_terms(rest, field)
