"""The fibre products that give an equation's Darboux curve, and their models up to genus 1."""

from __future__ import annotations

from functools import lru_cache

from flint import fmpq

from pullback.darboux.constructions import UNIT, branch_points
from pullback.darboux.fibred import Fibred
from pullback.darboux.frames import CurveFrame, triangle_frame
from pullback.klein.fibre_product import FibreProduct
from pullback.klein.gauss_pullback import GaussPullback
from pullback.klein.least_map import least_pullback
from pullback.klein.standard import (
    Parameters,
    RationalCovering,
    hypergeometric_solutions,
    standard_covering,
    standard_differences,
)
from pullback.models.coordinates import best_model
from pullback.models.uniformise import Model, PlaneCurve
from riccati.algebra.factorisation import factor
from riccati.algebra.field import Field
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT
from riccati.cases.groups import S4, FiniteGroup
from riccati.operators.equation import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions

# Of a hypergeometric equation whose own solutions are used: beyond it a gauge transformation is shorter.
LARGEST_AREA = 5  # of a Schwarz type; beyond it Klein's map serves, and the curve may be longer


def klein_product(solutions: RiccatiSolutions, degree: int) -> FibreProduct:
    """That of Klein's map with the standard covering."""
    psi = solutions.absolute_invariant
    return FibreProduct(GaussPullback.of(psi), standard_covering(psi.group, degree))


triangle_product = lru_cache(maxsize=128)(klein_product)  # the same for a smallest hypergeometric equation, kept


@lru_cache(maxsize=128)
def small_model(product: FibreProduct, constants: Field, larger: Field) -> Model:
    """The line or the Weierstrass model of a product over `constants`; without a point there, over `larger` or more."""
    equation = product.pullback.equation
    if equation.field is not constants:
        equation = Equation.monic(NOUGHT, -equation.r, constants, equation.variable)
    special = branch_points(equation)
    in_fibres = (f for fibre in product.fibres for f, _ in fibre if f is not None)
    promising = [g for f in in_fibres for g, _ in factor(f, constants)]
    system = product.linear_system()
    return best_model(PlaneCurve(product.polynomial, constants, product.genus, system, special, promising, larger))


def on_small_model(frame: CurveFrame, product: FibreProduct) -> Fibred:
    return Fibred(frame, product, small_model(product, frame.constants, frame.larger))


class TypeCovering(RationalCovering):
    """The covering of a hypergeometric equation of any Schwarz type, from its own curve of genus 0."""

    def __init__(self, group: FiniteGroup, differences: Parameters, curve: Fibred) -> None:
        assert curve.model is not None
        super().__init__(group, differences, curve.model.x.coefficients[0].named("x"))
        self._curve, self._normal = curve, dict[int, PowerProduct]()

    def normal_solution(self, k: int) -> PowerProduct:
        if k not in self._normal:
            in_z = PowerProduct.build((f[0], e) for f, e in self._curve.solution(k, UNIT).factors)
            self._normal[k] = (in_z / PowerProduct.of(self.function.derivative()) ** fmpq(1, 2)).refined()
        return self._normal[k]


@lru_cache(maxsize=256)
def _type_covering(differences: Parameters, degree: int) -> TypeCovering | None:
    """The Darboux covering of a hypergeometric equation, if it has one of this degree and of genus 0."""
    solutions = hypergeometric_solutions(differences) if sum(differences) - 1 <= LARGEST_AREA else None
    if solutions is None or solutions.group is None or degree not in solutions.degrees:
        return None
    frame = triangle_frame(solutions)
    assert frame is not None
    product = triangle_product(frame.solutions, degree)
    return None if product.genus else TypeCovering(solutions.group, differences, on_small_model(frame, product))


def least_product(solutions: RiccatiSolutions, degree: int) -> FibreProduct | None:
    """That of the least map to a type whose covering has genus 0; None if Klein's map is too long, and none is seen."""
    group = solutions.group
    assert group is not None
    if not group.is_polyhedral:
        return klein_product(solutions, degree)

    def serves(differences: Parameters) -> bool:
        """The stabilisers of S4 at the degrees 6 and 12 meet A4 in those of A4. The group A5 gives no such curve."""
        covering = _type_covering(differences, degree)
        return covering is not None and covering.group in (group, S4)

    pullback = least_pullback(solutions, serves)
    if pullback is None:
        return None
    if pullback.differences == standard_differences(group):
        return klein_product(solutions, degree)
    covering = _type_covering(pullback.differences, degree)
    assert covering is not None
    return FibreProduct(pullback, covering)
