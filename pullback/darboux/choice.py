"""The constructions of a Darboux curve that are worth a try, and the shortest of their results.

From genus 2 on a plane model costs next to nothing, so several are written out. Up to genus 1 a model must be
computed, and it is that of the product with the least map.
"""

from __future__ import annotations

from collections.abc import Iterator

from pullback.darboux.constructions import Hyperelliptic, LineConstruction
from pullback.darboux.covering import Covering
from pullback.darboux.fibred import Fibred
from pullback.darboux.frames import CurveFrame, own_frame, smallest_frame, triangle_frame
from pullback.darboux.products import (
    TypeCovering,
    klein_product,
    least_product,
    on_small_model,
    small_model,
    triangle_product,
)
from pullback.klein.conjugate_quartics import axis_covering, with_vertex
from pullback.klein.fibre_product import FibreProduct
from pullback.klein.gauss_pullback import GaussPullback
from pullback.klein.larger_groups import octahedral_invariant
from pullback.klein.standard import standard_covering
from pullback.models.hyperelliptic import quadratic_model
from riccati import limits
from riccati.cases.decision import Imprimitive
from riccati.cases.groups import A4, S4, Family
from riccati.operators.equation import area
from riccati.orbits.minimal_polynomials import RiccatiSolutions

# In characters. A curve with fewer is not tried in a form that is hardly ever shorter:
GAUGED_LENGTH = 300  # with a gauge transformation
CONJUGATE_LENGTH = 200  # for A4, over the field of its two quartics


def _forms(frame: CurveFrame, product: FibreProduct) -> Iterator[Fibred]:
    """The product on its model up to genus 1, and else as a plane curve. In genus 2 it may show s² = f(t) too."""
    if product.genus <= 1:
        yield on_small_model(frame, product)
        return
    yield Fibred(frame, product, None)
    if product.genus == 2 and product.pullback.degree == 2 and not frame.gauge.derived:
        yield Fibred(frame, product, quadratic_model(product.polynomial, product.pullback.equation.field))


def _coverings(solutions: RiccatiSolutions, frame: CurveFrame, product: FibreProduct) -> list[Covering]:
    degree = product.degree
    if product.covering.group != A4 or frame.constants.contains(product.pullback.field):
        return [Covering(solutions, degree, found) for found in _forms(frame, product)]
    # The quartics are conjugate, but the curve is defined over the equation's own constants.
    folded = GaussPullback.of(octahedral_invariant(frame.solutions.absolute_invariant, frame.gauge.equation))
    if degree > 4:
        return _coverings(solutions, frame, FibreProduct(folded, standard_covering(S4, degree)))
    found = []
    if product.genus <= 1:
        axes = small_model(FibreProduct(folded, axis_covering()), frame.constants, frame.larger)
        found.append(Covering(solutions, degree, Fibred(frame, product, with_vertex(axes, product))))
    if not found or found[0].length > CONJUGATE_LENGTH:
        found += _coverings(solutions, frame._replace(constants=frame.larger), product)
    return found


def _plane_coverings(solutions: RiccatiSolutions, product: FibreProduct) -> list[Covering]:
    """From genus 2 on, by the equation's own least map; and by Klein's, if that leaves room for a shorter curve."""
    frame = own_frame(solutions)
    found = _coverings(solutions, frame, product)
    if isinstance(product.covering, TypeCovering) and area(solutions.equation) <= 1:
        klein = klein_product(solutions, product.degree)
        if klein.least_length() < min(covering.length for covering in found):
            found += _coverings(solutions, frame, klein)
    return found


def _fibred_coverings(solutions: RiccatiSolutions, degree: int) -> list[Covering]:
    """By the equation's own least map, and by that of the smallest equation."""
    group = solutions.group
    assert group is not None
    if group.family is Family.CYCLIC:
        return _coverings(solutions, own_frame(solutions), klein_product(solutions, degree))
    triangle = triangle_frame(solutions)
    if triangle is not None and (product := triangle_product(triangle.solutions, degree)).genus <= 1:
        return _coverings(solutions, triangle, product)
    is_own = triangle is not None and not triangle.gauge.derived
    own = least_product(solutions, degree) if group.is_polyhedral and not is_own else None
    found = _plane_coverings(solutions, own) if own is not None and own.genus > 1 else []
    if found and min(covering.length for covering in found) <= GAUGED_LENGTH:
        return found
    frame = triangle or smallest_frame(solutions)
    if found and not frame.gauge.derived:
        return found
    small = least_product(frame.solutions, degree)
    assert small is not None
    if own is not None and own.genus <= 1 and own.pullback.degree <= small.pullback.degree:
        return _coverings(solutions, own_frame(solutions), own)
    return found + _coverings(solutions, frame, small)


def shortest_covering(solutions: RiccatiSolutions, degree: int) -> Covering:
    """The Darboux curve of a degree, in the form with the fewest characters among those that are tried."""
    limits.check(degree, limits.RICCATI_DEGREE, "the degree of the covering")
    if degree == 1:
        return Covering(solutions, degree, LineConstruction(solutions.absolute_invariant))
    if degree == 2 and isinstance(solutions.structure, Imprimitive):
        return Covering(solutions, degree, Hyperelliptic(solutions.structure.pair))
    options = _fibred_coverings(solutions, degree)
    return min(options, key=lambda covering: covering.length) if options[1:] else options[0]


def standard_product(solutions: RiccatiSolutions, degree: int) -> Covering:
    """For a polyhedral hypergeometric equation: the curve by Klein's map, as a plane curve from genus 2 on."""
    frame = triangle_frame(solutions)
    assert frame is not None
    return Covering(solutions, degree, next(_forms(frame, triangle_product(frame.solutions, degree))))
