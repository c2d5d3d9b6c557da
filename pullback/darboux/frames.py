"""The equations with the same monodromy on which a Darboux curve may be built, and the constants that go with each."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from pullback.darboux.constructions import branch_points
from pullback.klein.least_map import klein_field, least_pullback, smallest_solutions
from pullback.klein.standard import hypergeometric_equation, with_differences
from riccati.algebra.factorisation import root_of_linear
from riccati.algebra.field import QQ, Field
from riccati.algebra.poly import X
from riccati.algebra.rational_function import IDENTITY, NOUGHT, RationalFunction
from riccati.cases.groups import A5, S4
from riccati.gauge.reduction import Gauge, identity, nearest, reduced
from riccati.operators.equation import Equation, area
from riccati.orbits.minimal_polynomials import RiccatiSolutions


class CurveFrame(NamedTuple):
    """An equation in ξ with the monodromy of the given one in x = coordinate(ξ).

    `gauge` leads from its `solutions` to those of the given equation's normal form in ξ. The given equation lies over
    `given`, and the curve over `constants`. All that the other results need lies in `larger`, so any further constant
    is adjoined to that: then every two of them lie in one tower.
    """

    solutions: RiccatiSolutions
    gauge: Gauge
    coordinate: RationalFunction
    given: Field
    constants: Field
    larger: Field


def own_frame(solutions: RiccatiSolutions) -> CurveFrame:
    """The equation itself."""
    return CurveFrame(solutions, identity(solutions.equation), IDENTITY, *_fields(solutions, solutions))


def smallest_frame(solutions: RiccatiSolutions) -> CurveFrame:
    """The smallest equation; or, if that is smaller still, the pull-back of the smallest hypergeometric one."""
    equation, found = solutions.equation, reduced(solutions.equation)
    pullback = least_pullback(solutions) if solutions.group in (S4, A5) else None
    if pullback is not None and max(pullback.differences) > 1:
        below = nearest(hypergeometric_equation(*with_differences(*pullback.differences)))
        if area(below.equation) * pullback.degree < area(found.equation):
            found = below.pulled_back(pullback.map.expand(), equation.field)
            return CurveFrame(RiccatiSolutions(found.equation), found, IDENTITY, *_fields(solutions, solutions))
    small = smallest_solutions(solutions)
    return CurveFrame(small, found, IDENTITY, *_fields(solutions, small))


def _fields(given: RiccatiSolutions, small: RiccatiSolutions) -> tuple[Field, Field, Field]:
    """A square root in Klein's map is one that the curve needs too, unless the group is A4."""
    assert given.group is not None
    own, larger = given.equation.field, klein_field(small)
    return own, own if given.group.is_polyhedral else larger, larger


def _triangle_coordinate(equation: Equation) -> RationalFunction | None:
    """The Möbius map that takes 0, 1, ∞ to the branch points, if they are three and lie in the field."""
    special = branch_points(equation)
    if len(special) != 3 or any(f is not None and f.degree() > 1 for f in special):
        return None
    finite = sorted((root_of_linear(f) for f in special if f is not None), key=lambda c: (c != 0, c != 1))
    if len(finite) == 2:
        return RationalFunction(X * (finite[1] - finite[0]) + finite[0])
    a, b, c = finite
    return RationalFunction(X * c * (b - a) + a * (c - b), X * (b - a) + (c - b))


@lru_cache(maxsize=64)
def _solved(r: RationalFunction) -> RiccatiSolutions:
    """Contiguous equations share their smallest one, and with it its curves."""
    return RiccatiSolutions(Equation.monic(NOUGHT, -r, QQ, "x"))


def triangle_frame(solutions: RiccatiSolutions) -> CurveFrame | None:
    """The smallest hypergeometric equation with the same monodromy, if there is one. Its curve is defined over Q."""
    equation, coordinate = solutions.equation, _triangle_coordinate(solutions.equation)
    if coordinate is None:
        return None
    found = nearest(equation.normal_form().composed(coordinate))
    small = _solved(found.equation.r.lowered())
    return CurveFrame(small, found._replace(equation=small.equation), coordinate, equation.field, QQ, equation.field)
