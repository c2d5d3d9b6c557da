"""The constructions of a Darboux curve that are worth a try, and the shortest of their results."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import lru_cache

from flint import fmpq

from pullback.darboux.constructions import Hyperelliptic, Line, branch_points
from pullback.darboux.covering import Covering
from pullback.darboux.fibred import Fibred, Frame
from pullback.klein.conjugate_quartics import axis_covering, with_vertex
from pullback.klein.fibre_product import FibreProduct
from pullback.klein.gauss_pullback import GaussPullback
from pullback.klein.larger_groups import octahedral_invariant
from pullback.klein.least_map import least_pullback, smallest_solutions
from pullback.klein.standard import (
    Parameters,
    RationalCovering,
    hypergeometric_equation,
    hypergeometric_solutions,
    standard_covering,
    standard_differences,
    with_differences,
)
from pullback.models.coordinates import best_model
from pullback.models.hyperelliptic import hyperelliptic_model, may_be_hyperelliptic, quadratic_model
from pullback.models.uniformise import Model, PlaneCurve
from pullback.transformations import gauge
from riccati import limits
from riccati.algebra.factorisation import factor, root_of_linear
from riccati.algebra.field import QQ, Field, join
from riccati.algebra.poly import X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import IDENTITY, NOUGHT, RationalFunction
from riccati.cases.decision import Imprimitive
from riccati.cases.groups import A4, A5, S4, Family
from riccati.equation.second_order import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions

LARGEST_AREA = 5  # of a hypergeometric equation whose own solutions are used: they lengthen with the area
PLAIN_LENGTH = 300  # in characters: the solutions after a gauge transformation are hardly ever shorter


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


def _triangle_frame(solutions: RiccatiSolutions) -> Frame | None:
    """The smallest hypergeometric equation with the same monodromy, if there is one. Its curve is defined over Q."""
    equation, coordinate = solutions.equation, _triangle_coordinate(solutions.equation)
    if coordinate is None:
        return None
    found = gauge.nearest(equation.normal_form().composed(coordinate))
    small = _solved(found.equation.r.lowered())
    return Frame(small, found._replace(equation=small.equation), coordinate, equation.field)


def _own_frame(solutions: RiccatiSolutions) -> Frame:
    return Frame(solutions, gauge.identity(solutions.equation), IDENTITY, solutions.equation.field)


def _smallest_frame(solutions: RiccatiSolutions) -> Frame:
    """The smallest equation; or, if that is smaller still, the pull-back of the smallest hypergeometric one."""
    equation, found = solutions.equation, gauge.reduced(solutions.equation)
    pullback = least_pullback(solutions) if solutions.group in (S4, A5) else None
    if pullback is not None and sum(pullback.differences) > 2:
        below = gauge.nearest(hypergeometric_equation(*with_differences(*pullback.differences)))
        if gauge.area(below.equation) * pullback.degree < gauge.area(found.equation):
            found = below.pulled_back(pullback.map.expand(), equation.field)
            return Frame(RiccatiSolutions(found.equation), found, IDENTITY, equation.field)
    return Frame(smallest_solutions(solutions), found, IDENTITY, equation.field)


class TypeCovering(RationalCovering):
    """The covering of any Schwarz type, from the model of genus 0 of its fibre product."""

    def __init__(self, solutions: RiccatiSolutions, differences: Parameters, construction: Fibred) -> None:
        assert solutions.group is not None and construction.model is not None
        super().__init__(solutions.group, differences, construction.model.x.coefficients[0].named("x"))
        self._construction, self._normal = construction, dict[int, PowerProduct]()

    def normal_solution(self, k: int) -> PowerProduct:
        if k not in self._normal:
            in_z = PowerProduct.build((f[0], e) for f, e in self._construction.solution(k, PowerProduct()).factors)
            self._normal[k] = (in_z / PowerProduct.of(self.function.derivative()) ** fmpq(1, 2)).refined()
        return self._normal[k]


@lru_cache(maxsize=256)
def _type_covering(differences: Parameters, degree: int) -> TypeCovering | None:
    """The Darboux covering of a hypergeometric equation, if it has one of this degree and of genus 0."""
    solutions = hypergeometric_solutions(differences) if sum(differences) - 1 <= LARGEST_AREA else None
    if solutions is None or solutions.group is None or degree not in solutions.degrees:
        return None
    frame = _triangle_frame(solutions)
    assert frame is not None
    product = _klein_product(frame.solutions, degree)
    return None if product.genus else TypeCovering(solutions, differences, Fibred(frame, product, _small_model(product, QQ, QQ)))


@lru_cache(maxsize=128)
def _klein_product(solutions: RiccatiSolutions, degree: int) -> FibreProduct:
    psi = solutions.absolute_invariant
    return FibreProduct(GaussPullback.of(psi), standard_covering(psi.group, degree))


def _plane_curve(product: FibreProduct, constants: Field, larger: Field) -> PlaneCurve:
    fibres = (f for fibre in product.fibres for f, _ in fibre if f is not None)
    promising = [g for f in fibres for g, _ in factor(f, constants)]
    system = product.linear_system() if product.genus <= 1 else product.canonical_system()
    equation = product.pullback.equation
    if equation.field is not constants:
        equation = Equation.monic(NOUGHT, -equation.r, constants, equation.variable)
    special = branch_points(equation)
    return PlaneCurve(product.polynomial, constants, product.genus, system, special, promising, larger)


@lru_cache(maxsize=128)
def _small_model(product: FibreProduct, constants: Field, larger: Field) -> Model:
    return best_model(_plane_curve(product, constants, larger))


def _least_product(solutions: RiccatiSolutions, degree: int) -> FibreProduct | None:
    """The fibre product along the least map to a type whose covering has genus 0, or None if that map is too long."""
    group = solutions.group
    assert group is not None
    if not group.is_polyhedral:
        return _klein_product(solutions, degree)

    def serves(differences: Parameters) -> bool:
        """The stabilisers of S4 at the degrees 6 and 12 meet A4 in its own; those of A5 give no curve of A4."""
        covering = _type_covering(differences, degree)
        return covering is not None and covering.group in (group, S4)

    pullback = least_pullback(solutions, serves)
    if pullback is None:
        return None
    if pullback.differences == standard_differences(group):
        return _klein_product(solutions, degree)
    covering = _type_covering(pullback.differences, degree)
    assert covering is not None
    return FibreProduct(pullback, covering)


def _on_product(frame: Frame, product: FibreProduct, larger: Field) -> Iterator[Fibred]:
    """The product on its model up to genus 1, and else as a plane curve and perhaps as s² = f(t)."""
    own = QQ if frame.solutions.equation.field is QQ else frame.constants
    tetrahedral = None
    if product.covering.group == A4 and not own.contains(product.pullback.field):
        # The quartics are conjugate, but the curve is defined over the equation's own constants.
        wider = GaussPullback.of(octahedral_invariant(frame.solutions.absolute_invariant, frame.gauge.equation))
        if product.degree > 4:
            product = FibreProduct(wider, standard_covering(S4, product.degree))
        else:
            tetrahedral, product = product, FibreProduct(wider, axis_covering())
    elif not product.covering.group.is_polyhedral:
        own = product.pullback.equation.field
    if product.genus <= 1:
        model = _small_model(product, own, join(own, larger))
        yield Fibred(frame, product, model) if tetrahedral is None else Fibred(frame, tetrahedral, with_vertex(model, tetrahedral))
        return
    yield Fibred(frame, tetrahedral or product, None)
    models = []
    if product.pullback.degree == 2 and not frame.gauge.derived and (own is QQ or product.genus == 2):
        models.append(quadratic_model(product.polynomial, own))
    if os.environ.get("SERIES") and product.genus < max(product.polynomial.degree(), product.polynomial.width()) and not own.parameters:
        if product.genus == 2 or may_be_hyperelliptic(product.polynomial, product.canonical_images, own):
            models.append(hyperelliptic_model(_plane_curve(product, own, join(own, larger))))
    for model in filter(None, models):
        yield Fibred(frame, product, model) if tetrahedral is None else Fibred(frame, tetrahedral, with_vertex(model, tetrahedral))


def _larger(solutions: RiccatiSolutions, frame: Frame) -> Field:
    """The constants that the Riccati polynomials may need."""
    if solutions.group == A4 and frame.solutions.equation.field is not QQ or frame.solutions is solutions:
        pass
    small = frame.solutions
    return join(frame.constants, small.absolute_invariant.equation.field if small.group == A4 else small.equation.field)


def _fibred_coverings(solutions: RiccatiSolutions, degree: int) -> Iterator[Covering]:
    group = solutions.group
    assert group is not None

    def coverings(frame: Frame, product: FibreProduct) -> list[Covering]:
        return [Covering(solutions, degree, found) for found in _on_product(frame, product, _larger(solutions, frame))]

    triangle = None if group.family is Family.CYCLIC else _triangle_frame(solutions)
    if triangle is not None and (product := _klein_product(triangle.solutions, degree)).genus <= 1:
        yield from coverings(triangle, product)
        return
    found: list[Covering] = []
    direct = None
    if group.family is Family.CYCLIC or (group.is_polyhedral and (triangle is None or triangle.gauge.derived)):
        direct = _least_product(solutions, degree)
    if direct is not None and (direct.genus > 1 or not group.is_polyhedral):
        yield from (found := coverings(_own_frame(solutions), direct))
        if not group.is_polyhedral or min(covering.length for covering in found) <= PLAIN_LENGTH:
            return
    frame = triangle or _smallest_frame(solutions)
    if found and not frame.gauge.derived:
        return
    small = _least_product(frame.solutions, degree)
    assert small is not None
    if direct is not None and direct.genus <= 1 and direct.pullback.degree <= small.pullback.degree:
        frame, small = _own_frame(solutions), direct
    yield from coverings(frame, small)


def shortest_covering(solutions: RiccatiSolutions, degree: int) -> Covering:
    """The Darboux curve of a degree, in the form with the fewest characters among those that are tried."""
    limits.check(degree, limits.RICCATI_DEGREE, "the degree of the covering")
    if degree == 1:
        return Covering(solutions, degree, Line(solutions.absolute_invariant))
    if degree == 2 and isinstance(solutions.structure, Imprimitive):
        return Covering(solutions, degree, Hyperelliptic(solutions.structure.pair))
    options = list(_fibred_coverings(solutions, degree))
    if os.environ.get("TRACE"):
        print("  ", solutions.group.name, degree, "g", options[0].genus, [(("G" if c.construction._gauge.derived else "")+("H" if c.construction.model else "P")+str(c.construction._product.pullback.degree), c.length) for c in options])
    return min(options, key=lambda covering: covering.length) if options[1:] else options[0]


def standard_product(solutions: RiccatiSolutions, degree: int) -> Covering:
    """For a polyhedral hypergeometric equation: the curve by Klein's map, with no other model from genus 2 on."""
    frame = _triangle_frame(solutions)
    assert frame is not None
    product = _klein_product(frame.solutions, degree)
    model = _small_model(product, QQ, QQ) if product.genus <= 1 else None
    return Covering(solutions, degree, Fibred(frame, product, model))
