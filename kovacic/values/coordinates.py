"""A family in a variable and in parameters that make it sparse. The search costs far less there, and finds the same."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from kovacic.values.hypersurfaces import collisions
from kovacic.values.strata import prime_factors
from riccati.algebra.factorisation import root_of_linear
from riccati.algebra.field import Element, Field, Scalar, as_rational, lowered
from riccati.algebra.poly import Poly, X
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.operators.equation import Equation
from riccati.operators.poles import Pole

FEW_TERMS = 20  # in a normal form whose parameters are left as they are
MOST_SHEARS = 24  # are tried at each step; missing one costs time, and no value
Change = Mapping[str, Scalar]  # for each parameter a polynomial in them all


def _weight(point: Pole) -> tuple[int, fmpq]:
    return point.order, point.difference or fmpq(0)


def _with_worst_point_at_infinity(equation: Equation) -> Equation:
    """Of the singular points that are rational numbers, one of the highest order and difference goes to infinity."""
    *finite, infinity = equation.poles
    roots = ((pole, root_of_linear(pole.polynomial)) for pole in finite if pole.polynomial and pole.degree == 1)
    points = {at: _weight(pole) for pole, root in roots if (at := as_rational(root)) is not None}
    worst = (at for at, weight in points.items() if weight == max(points.values()) > _weight(infinity))
    moved = (equation.composed(RationalFunction(X * at + 1, X)) for at in worst)
    return min(moved, key=lambda option: _size(_centred(option)), default=equation)


def _centred(equation: Equation) -> Equation:
    """The equation shifted by a rational number, if it is sparser round the centre of some of its poles or zeros."""
    options = [equation]
    for f in (*equation.finite_poles, equation.pole_polynomial, equation.r.den, equation.r.num):
        n = f.degree()
        if n > 0 and (centre := as_rational(-f[n - 1] / (f.leading() * n))):
            options.append(equation.composed(rational(X + centre)))
    return min(options, key=_size)


def _polynomials(equation: Equation) -> list[fmpq_mpoly]:
    return [equation.field(f.raw).num for f in (equation.r.num, equation.r.den)]


def _size(equation: Equation) -> int:
    return sum(map(len, _polynomials(equation)))


def _composed(f: fmpq_mpoly, change: Change, field: Field) -> fmpq_mpoly:
    return f.compose(field.context.gens()[0], *(field(change[name]).num for name in field.parameters))


def changed(c: Element, change: Change) -> Element:
    """A rational function of the parameters, and perhaps a polynomial in x, after a change of the parameters."""
    top = Element(c.field, _composed(c.num, change, c.field))
    return top if c.den is None else top / Element(c.field, _composed(c.den, change, c.field))


class Sparse(NamedTuple):
    """`equation` is in new parameters with the old names, and `parameters` gives each of them in the old ones."""

    equation: Equation
    parameters: dict[str, Scalar]

    def shifted(self, name: str, term: Scalar) -> Sparse:
        """With name + term in the place of a parameter, for a term that is free of it."""
        old, field = self.equation, self.equation.field
        change: dict[str, Scalar] = {other: field.parameter(other) for other in field.parameters}
        change[name] = change[name] + term

        def moved(f: Poly) -> Poly:
            return Poly(changed(field(f.raw), change))

        p, q = (RationalFunction(moved(c.num), moved(c.den)) for c in (old.p, old.q))
        equation = Equation.monic(p.lowered(), q.lowered(), field, old.variable, old.function)
        return Sparse(equation, self.parameters | {name: self.parameters[name] - changed(field(term), self.parameters)})


def _straightened(family: Sparse) -> Sparse:
    """The linear factors of the constants at which singular points collide become parameters, as far as they can."""
    field, fixed = family.equation.field, list[str]()
    while True:
        factors = (g for c in collisions(family.equation) for g in prime_factors(c) if g.num.total_degree() == 1)
        pivots = ((g, name) for g in factors for name in field.parameters if name not in fixed and g.partial(name))
        if (pivot := next(pivots, None)) is None:
            return family
        g, name = pivot
        family = family.shifted(name, lowered(field.parameter(name) - g / g.partial(name)))
        fixed.append(name)


def _shears(equation: Equation) -> Iterator[tuple[str, Scalar]]:
    """The shifts of a parameter, by a multiple of another or by a constant, that cancel a term of the normal form."""
    field, found = equation.field, dict[tuple[int, int, fmpq], int]()
    for f in _polynomials(equation):
        terms = {tuple(map(int, monomial)): c for monomial, c in f.terms()}
        for monomial, c in terms.items():
            for i, j in permutations(range(len(monomial)), 2):  # for j = 0, which is the variable's place, a constant
                lower = tuple(k - (n == i) + (n == j != 0) for n, k in enumerate(monomial))
                raised = tuple(k + (n == i) - (n == j != 0) for n, k in enumerate(monomial))
                if i and lower in terms and raised not in terms:
                    key = i, j, -terms[lower] / (c * monomial[i])
                    found[key] = found.get(key, 0) + 1
    for i, j, c in sorted(found, key=found.__getitem__, reverse=True)[:MOST_SHEARS]:
        yield field.parameters[i - 1], field.parameter(field.parameters[j - 1]) * c if j else c


def _sheared(family: Sparse) -> Sparse:
    while True:
        options = (family.shifted(*shear) for shear in _shears(family.equation))
        best = min(options, key=lambda option: _size(option.equation), default=family)
        if _size(best.equation) >= _size(family.equation):
            return family
        family = best._replace(equation=_centred(best.equation))


def sparse(equation: Equation) -> Sparse:
    """The family after a Möbius map over Q; and after an affine change of parameters, if it is dense and that helps."""
    field = equation.field
    start = Sparse(_centred(_with_worst_point_at_infinity(equation)), {n: field.parameter(n) for n in field.parameters})
    if len(field.parameters) < 2 or _size(start.equation) <= FEW_TERMS:
        return start
    best = min(map(_sheared, (start, _straightened(start))), key=lambda family: _size(family.equation))
    return best if 3 * _size(best.equation) <= 2 * _size(start.equation) else start
