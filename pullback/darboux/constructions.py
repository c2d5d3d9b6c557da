"""Darboux curves as plane curves with the normal form's radical solutions on them, one construction for each kind."""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import islice

from flint import fmpq

from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.klein.conjugate_quartics import axis_covering, octahedral_invariant, with_vertex
from pullback.klein.fibre_product import FibreProduct
from pullback.klein.standard import standard_covering
from pullback.klein.surds import Surds, surd_forms
from pullback.models.compact import compact
from pullback.models.coordinates import best_model
from pullback.models.hyperelliptic import hyperelliptic_model, may_be_hyperelliptic, shortened
from pullback.models.uniformise import NAMES, Model, PlaneCurve
from pullback.transformations import gauge
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.factorisation import factor, root_of_linear
from riccati.algebra.field import QQ, Field, join
from riccati.algebra.poly import ONE, ZERO, Poly, X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import IDENTITY, NOUGHT, RationalFunction
from riccati.cases.decision import Imprimitive
from riccati.cases.dihedral import DihedralPair
from riccati.cases.groups import A4, S4, Family
from riccati.equation.second_order import Equation
from riccati.integration.torsion import Logarithm
from riccati.orbits.absolute_invariant import AbsoluteInvariant
from riccati.orbits.minimal_polynomials import RiccatiSolutions

GENERIC = 2  # in place of the index 0 or 1 of a solution: one whose logarithmic derivative generates the field


class Construction:
    """A plane curve in (ξ, τ), where the equation's variable is x = coordinate(ξ), and its `model` if it has one.

    The solutions are those of the normal form in ξ.
    """

    plane: FunctionField
    genus: int
    coordinate: RationalFunction = IDENTITY
    model: Model | None = None
    is_octahedral = False

    def on_plane(self, k: int) -> Radical:
        raise NotImplementedError

    def small_riccati(self, k: int, plane: FunctionField) -> tuple[Function, gauge.Gauge | None]:
        """z'/z for the k-th solution z of the small equation, and the transformation that z still needs."""
        return self.on_plane(k).on(plane).logarithmic_derivative(), None

    def on_model(self, k: int) -> Radical:
        assert self.model is not None
        total = Radical.of(self.curve(1))
        for f, e in self.on_plane(k).factors:
            total = total * Radical.of(self.curve(self.model.pulled(f))) ** e
        return total

    @cached_property
    def curve(self) -> FunctionField:
        """The model, or else the plane curve, over all the constants."""
        if self.model is None:
            return self.plane
        return self.model.curve.over(join(self.model.curve.constants, self.plane.constants))

    def shortened(self, radical: Radical) -> Radical:
        if self.genus == 1 and self.model is not None:
            return compact(radical, self.model.curve.constants).in_ascending_order()
        if self.curve.degree == 2 and not self.curve.polynomial[1]:
            return shortened(radical, self.model is not None)
        return radical.simplified()

    @cached_property
    def abscissa(self) -> Radical:
        """ξ on the curve."""
        return self.shortened(Radical.of(self.curve.x if self.model is None else self.curve(self.model.x)))


class Line(Construction):
    """The x-line itself, for a cyclic group."""

    def __init__(self, psi: AbsoluteInvariant) -> None:
        self.plane, self.genus, self._psi = FunctionField(Y, psi.equation.field, NAMES), 0, psi

    def on_plane(self, k: int) -> Radical:
        return Radical.in_x(self.plane, self._psi.factor * self._psi.map ** fmpq(k % GENERIC, self._psi.group.order))


def _special(equation: Equation) -> list[Poly | None]:
    return [pole.polynomial for pole in equation.poles if pole.difference is not None and pole.difference.q > 1]


def surd_radical(field: FunctionField, terms: list[Logarithm], sign: int) -> Radical:
    """exp(±Σ terms) on the curve w² = D."""
    radicand = -field.polynomial[0]
    factors = [(Bivariate([term.a, term.b * sign]), 2 * term.coefficient) for term in terms]
    return Radical.build(field, factors + [(Bivariate([term.norm(radicand)]), -term.coefficient) for term in terms])


class Hyperelliptic(Construction):
    """w² = D(x), for a dihedral group."""

    def __init__(self, pair: DihedralPair) -> None:
        radicand, equation = pair.radicand, pair.equation
        self._pair, self.genus = pair, (radicand.degree() - 1) // 2
        self.plane = FunctionField(Bivariate([-radicand, ZERO, ONE]), equation.field, NAMES)
        if self.genus <= 1:
            system = [*(Bivariate([X**k]) for k in range(radicand.degree() // 2 + 1)), Y]
            promising = [f for f, _ in factor(pair.integrand.den, equation.field)]
            plane = PlaneCurve(self.plane.polynomial, equation.field, self.genus, system, _special(equation), promising)
            self.model = best_model(plane)

    def on_plane(self, k: int) -> Radical:
        sign = -1 if k == 1 else 1
        options = [
            Radical.in_x(self.plane, common)
            * Radical.build(self.plane, ((Bivariate([a, b * sign]), c) for a, b, c in terms))
            for common, terms in self._forms
        ]
        return min(options, key=lambda radical: len(str(radical.simplified()))) if options[1:] else options[0]

    @cached_property
    def _forms(self) -> list[Surds]:
        return list(islice(surd_forms(self._pair), 1 if self.genus <= 1 else None))


def _triangle_coordinate(equation: Equation) -> RationalFunction | None:
    """The Möbius map that takes 0, 1, ∞ to the branch points, if they are three and lie in the field."""
    special = _special(equation)
    if len(special) != 3 or any(f is not None and f.degree() > 1 for f in special):
        return None
    finite = sorted((root_of_linear(f) for f in special if f is not None), key=lambda c: (c != 0, c != 1))
    if len(finite) == 2:
        return RationalFunction(X * (finite[1] - finite[0]) + finite[0])
    a, b, c = finite
    return RationalFunction(X * c * (b - a) + a * (c - b), X * (b - a) + (c - b))


def _model(product: FibreProduct, planar: bool) -> Model | None:
    swells = product.klein.equation.parameters and (product.genus > 2 or product.polynomial.degree() > 6)
    if product.genus > 1 and (planar or swells):
        return None
    if product.genus >= max(product.polynomial.degree(), product.polynomial.width(), 2):
        return None  # by Castelnuovo's inequality, both coordinates would be functions of the hyperelliptic one
    psi = product.klein
    constants = psi.equation.field
    promising = (g for fibre in product.fibres for f, _ in fibre if f is not None for g, _ in factor(f, constants))
    if product.genus > 2 and not may_be_hyperelliptic(product.polynomial, product.canonical_images, constants):
        return None
    system = product.linear_system() if product.genus <= 1 else product.canonical_system()
    plane = PlaneCurve(product.polynomial, constants, product.genus, system, _special(psi.equation), list(promising))
    return best_model(plane) if product.genus <= 1 else hyperelliptic_model(plane)


@lru_cache(maxsize=128)
def _product_with_model(
    small: Equation, constants: Field, degree: int, planar: bool
) -> tuple[FibreProduct, Model | None]:
    """The fibre product of a small equation. Equations that differ by a gauge transformation share it."""
    psi = RiccatiSolutions(small).absolute_invariant
    product = FibreProduct(psi, standard_covering(psi.group, degree))
    if psi.group != A4 or psi.equation.field is constants:
        return product, _model(product, planar)
    # The quartics are conjugate, but the curve is defined over the equation's own constants.
    wider = octahedral_invariant(psi, small)
    if degree > 4:
        product = FibreProduct(wider, standard_covering(S4, degree))
        return product, _model(product, planar)
    model = _model(FibreProduct(wider, axis_covering()), planar)
    return product, None if model is None else with_vertex(model, product)


class Fibred(Construction):
    """The fibre product of Klein's map with a standard covering.

    Klein's map is that of the smallest equation with the same monodromy, with its branch points at 0, 1 and ∞ if they
    are three: its curve is then defined over Q. With `planar`, a genus above 1 gets no other model.
    """

    def __init__(self, solutions: RiccatiSolutions, degree: int, planar: bool) -> None:
        equation, group = solutions.equation, solutions.group
        assert group is not None
        triangle = _triangle_coordinate(equation) if group.family is not Family.CYCLIC else None
        if triangle is not None:
            found = gauge.nearest(equation.normal_form().composed(triangle))
            self._gauge = found._replace(equation=Equation.monic(NOUGHT, -found.equation.r.lowered(), QQ, "x"))
            self.coordinate = triangle
        else:
            if not group.is_polyhedral:  # Klein's map may need more constants
                equation = solutions.absolute_invariant.equation
            self._gauge = gauge.identity(equation) if group.family is Family.CYCLIC else gauge.reduced(equation)
        self._product, self.model = _product_with_model(
            self._gauge.equation, self._gauge.equation.field, degree, planar
        )
        self.genus = self._product.genus
        self.is_octahedral = self._product.klein.group != group  # A4, taken as a subgroup of S4
        constants = join(equation.field, self._product.klein.equation.field)
        self.plane = FunctionField(self._product.polynomial, constants, NAMES)

    def _line(self, k: int) -> PowerProduct:
        """ζ for the solution 0 and 1 for the solution 1; at the greatest degree, ζ - c for the generic one."""
        standard = self._product.standard
        if k == GENERIC and standard.order == 1:
            return PowerProduct.build([(X - standard.generic_point, 1)])
        return PowerProduct.build([(X, fmpq(int(k != 1), standard.order))])

    def small_riccati(self, k: int, plane: FunctionField) -> tuple[Function, gauge.Gauge | None]:
        in_tau = (self._product.standard.solution * self._line(k)).refined()
        klein, c = self._product.klein, in_tau.logarithmic_derivative() / self._product.standard.function.derivative()
        rate = plane(Bivariate.in_y(c.num)) / plane(Bivariate.in_y(c.den)) * klein.map.expand().derivative()
        return rate + klein.factor.logarithmic_derivative(), self._gauge

    def on_plane(self, k: int) -> Radical:
        klein, standard, (_, factor, plain, derived) = self._product.klein, self._product.standard, self._gauge
        in_tau = (standard.solution * self._line(k)).refined().split()
        z = Radical.in_x(self.plane, klein.factor * factor) * Radical.in_y(self.plane, in_tau)
        if not derived:
            return z
        # z'/z = a(ξ) + b(ξ) c(τ), since dτ/dξ = ψ'(ξ)/φ'(τ).
        a = klein.factor.logarithmic_derivative() * derived + plain
        # On the curve ψ = φ, so any function of that may move from c to b: the one that leaves c least is taken.
        psi, phi = klein.map.expand(), standard.function
        c = in_tau.logarithmic_derivative() / phi.derivative()
        moved = min((X**i * (1 - X) ** j for i in (0, 1) for j in (0, 1)), key=lambda m: (c * m(phi)).degree())
        b, c = psi.derivative() * derived / moved(psi), c * moved(phi)
        top = Bivariate.in_y(c.den) * (a.num * b.den) + Bivariate.in_y(c.num) * (b.num * a.den)
        content = top.content()
        in_x = PowerProduct.build([(content, 1), (a.den, -1), (b.den, -1)])
        in_tau = (in_tau / PowerProduct.build([(c.den, 1)])).refined().split()
        mixed = Radical.build(self.plane, [(top.divided(content), 1)])
        return Radical.in_x(self.plane, klein.factor * factor * in_x) * Radical.in_y(self.plane, in_tau) * mixed

    def on_model(self, k: int) -> Radical:
        assert self.model is not None
        xi, tau, (_, factor, plain, derived) = self.model.x, self.model.y, self._gauge
        # With ζ = τ^(1/order), the solutions are (dξ/dζ)^(1/2) times 1 and ζ.
        line = self._line(k) * PowerProduct.build([(X, (1 - fmpq(1, self._product.standard.order)) / 2)])
        slope = tau.field(xi).derivative()
        z = (Radical.of(slope) / Radical.of(tau.derivative())) ** fmpq(1, 2)
        for f, e in line.factors:
            z = z * Radical.of(tau.apply(f)) ** e
        z = self.shortened(z) if derived else z
        result, xi = z.on(self.curve), self.curve(xi)
        if derived:
            result = result * Radical.of(xi.apply(plain) + xi.apply(derived) * (z.logarithmic_derivative() / slope))
        for f, e in factor.factors:
            result = result * Radical.of(xi.apply(f)) ** e
        return result


def construction(solutions: RiccatiSolutions, degree: int, planar: bool) -> Construction:
    if degree == 1:
        return Line(solutions.absolute_invariant)
    if degree == 2 and isinstance(solutions.structure, Imprimitive):
        return Hyperelliptic(solutions.structure.pair)
    return Fibred(solutions, degree, planar)
