"""A construction of a Darboux curve turned into results for the equation as given."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from flint import fmpq, nmod, nmod_poly

from pullback.darboux.constructions import LONG_SOLUTION, Construction
from pullback.darboux.fibred import Fibred
from pullback.function_field.field import FunctionField, ReducedBasis
from pullback.function_field.function import Function
from pullback.function_field.moebius import transported
from pullback.function_field.radical import Radical
from pullback.klein.standard import GENERIC, riccati_polynomials, standard_covering
from pullback.transformations.equivalence import derivative
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ, as_rational, join, scalar_formula
from riccati.algebra.modular import Specialisation, lucky, specialisations
from riccati.algebra.poly import X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import IDENTITY, NOUGHT, RationalFunction, rational
from riccati.cases.groups import A4, D2, Family
from riccati.formula.text import printed_length
from riccati.formula.tree import Formula, call, symbol
from riccati.integration.wronskian import wronskian_root
from riccati.operators.equation import area
from riccati.operators.names import fresh_name
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

EXPANDED_ZEROS = 40  # of a solution on an elliptic curve: beyond Q, one with more is not expanded


class Covering:
    """The exact objects behind a `DarbouxCurve`, each computed when it is first needed."""

    def __init__(self, solutions: RiccatiSolutions, degree: int, construction: Construction) -> None:
        self.riccati, self.degree, self.equation = solutions, degree, solutions.equation
        self.construction = construction
        self.genus = self.construction.genus
        self.variables = fresh_name("t", self.equation), fresh_name("s", self.equation)
        found = self.construction.curve
        self.curve = FunctionField(found.polynomial, found.constants, self.variables)
        self._radicals: dict[int, Radical] = {}
        whole = wronskian_root(self.equation)
        self._algebraic = PowerProduct.build((f, e) for f, e in whole.powers.factors if as_rational(e) is not None)
        self._transcendental = replace(whole, powers=whole.powers / self._algebraic)

    @cached_property
    def abscissa(self) -> Radical:
        """ξ on the curve."""
        return self.construction.abscissa.on(self.curve)

    @cached_property
    def _xi(self) -> Function:
        model = self.construction.model
        return self.curve.x if model is None else self.curve(model.x)

    @cached_property
    def x(self) -> Function:
        """The equation's variable, on the curve."""
        return self._xi.apply(self.construction.coordinate)

    @cached_property
    def curve_formula(self) -> Formula | None:
        return self.construction.curve_formula(self.variables)

    @cached_property
    def x_formula(self) -> Formula:
        """x as a Möbius transform of the product that shows the branching, or as one product if that is shorter."""
        mu, xi = self.construction.coordinate, self.abscissa
        if mu == IDENTITY:
            return self.construction.abscissa_formula(self.curve)
        shift, rest = divmod(mu.num, mu.den)
        if mu.den.degree() == 0:
            written = xi.scaled(xi.constant * shift[1]).formula() + scalar_formula(shift[0])
        else:
            below = xi.scaled(xi.constant * mu.den[1]).formula() + scalar_formula(mu.den[0])
            written = scalar_formula(rest[0]) / below + scalar_formula(shift[0])
        options = [written, self.x.formula()] if self.genus == 0 else [written]
        return min(options, key=lambda formula: len(str(formula)))

    @cached_property
    def _outside(self) -> PowerProduct:
        """The radical function of ξ that turns the construction's solutions into those of the equation."""
        mu = self.construction.coordinate
        if mu == IDENTITY:
            return self._algebraic
        return self._algebraic.composed(mu) * PowerProduct.of(mu.derivative()) ** fmpq(1, 2)

    def radical(self, k: int) -> Radical:
        """The k-th solution, without the factor of exp(-∫p/2) that is not algebraic."""
        if k not in self._radicals:
            self._radicals[k] = self.construction.solution(k, self._outside).on(self.curve).scaled(1)
        return self._radicals[k]

    @property
    def _order(self) -> tuple[int, int]:
        return (1, 0) if isinstance(self.construction, Fibred) else (0, 1)

    @property
    def radicals(self) -> tuple[Radical, Radical]:
        return self.radical(self._order[0]), self.radical(self._order[1])

    @cached_property
    def _least_composed_length(self) -> int:
        """After a gauge transformation, the formula of x stands many times in a composed solution."""
        gauge = self.construction.gauge
        return LONG_SOLUTION + (10 * printed_length(self.x_formula) if gauge is not None and gauge.derived else 0)

    def _radical_formula(self, k: int) -> Formula:
        """In genus 1, a solution with many zeros may be far shorter as a function of the plane coordinates."""
        if self.genus != 1:
            return self.radical(k).formula()
        too_long = self.curve.constants is not QQ and area(self.equation) * self.degree / 2 > EXPANDED_ZEROS
        expanded = None if too_long else self.radical(k).formula()
        if expanded is None or printed_length(expanded) > self._least_composed_length:
            composed = self.construction.composed(k, self._outside, self.curve)
            # The expanded form shows the divisor, so the other must be clearly shorter.
            if composed is not None and (
                expanded is None or 4 * printed_length(composed) < 3 * printed_length(expanded)
            ):
                return composed
        return self.radical(k).formula()

    @cached_property
    def solution_formulas(self) -> tuple[Formula, Formula]:
        rest = self.transcendental_factor(self.x_formula)
        return self._radical_formula(self._order[0]) * rest, self._radical_formula(self._order[1]) * rest

    @cached_property
    def length(self) -> int:
        """The characters of the curve, the covering and the solutions."""
        return sum(
            printed_length(f) for f in (self.curve_formula, self.x_formula, *self.solution_formulas) if f is not None
        )

    @property
    def transcendental_rate(self) -> RationalFunction:
        """The logarithmic derivative of the factor of exp(-∫p/2) that is not algebraic."""
        return self._transcendental.logarithmic_derivative()

    def transcendental_factor(self, covering: Formula) -> Formula:
        """That factor, on the curve."""
        written = self._transcendental.formula()
        if any(node.is_call("Integral") for node in written.walk()):
            integrand = self.x.apply(self.transcendental_rate) * self.x.derivative()
            return call("exp", call("Integral", integrand.formula(), symbol(self.variables[0])))
        return written.substitute({self.equation.variable: covering})

    def _plane_riccati(self, k: int) -> tuple[Bivariate, Bivariate]:
        """y'/y for the k-th solution, as a fraction in the plane coordinates."""
        found, mu = self.construction, self.construction.coordinate
        curve = found.plane.polynomial
        along_x, along_y = curve.derivative_y(), -curve.derivative_x()
        top, bottom = Bivariate([]), Bivariate([X**0])
        for f, e in found.on_plane(k).factors:
            top, bottom = top * f + (f.derivative_x() * along_x + f.derivative_y() * along_y) * bottom * e, bottom * f
        slope = mu.derivative()
        extra, scale = slope.derivative() / (slope * slope * 2) - self.equation.p(mu) * fmpq(1, 2), 1 / slope
        bottom = bottom * along_x
        return top * (scale.num * extra.den) + bottom * (extra.num * scale.den), bottom * (scale.den * extra.den)

    def _candidates(self) -> list[DarbouxPolynomial]:
        """The polynomials that u may satisfy, as the small equation may label the orbits otherwise."""
        group = self.riccati.group
        assert group is not None
        if self.construction.is_octahedral and self.degree == group.order:
            return self.riccati.polynomials(self.degree, -1)  # the midpoints of the octahedron's edges
        found = riccati_polynomials(self.riccati, self.degree, 1 if self.degree <= 2 else 3)
        if self.degree == group.order and (group == A4 or group.family is Family.DIHEDRAL):
            standard = standard_covering(group, self.degree)
            z = standard.function(standard.generic_point)
            others = [1 / z, 1 - z, 1 - 1 / z, 1 / (1 - z), z / (z - 1)]
            values = others if group == D2 else [others[0 if group == A4 else 1]]
            found += [self.riccati.polynomials(self.degree, value)[0] for value in dict.fromkeys(values) if value != z]
        return found

    def _satisfied(self, candidates: list[DarbouxPolynomial], k: int) -> DarbouxPolynomial:
        """The one candidate that the k-th solution satisfies: the others are excluded at points modulo primes.

        The right one vanishes at every point where the curve keeps its degree, so no prime can exclude it.
        """
        plane, mu = self.construction.plane, self.construction.coordinate
        top, bottom = self._plane_riccati(k) if len(candidates) > 1 else (plane.polynomial, plane.polynomial)

        def left(image: Specialisation) -> list[DarbouxPolynomial]:
            def at(f: Bivariate, x: nmod | int) -> nmod_poly:
                return nmod_poly([image(row)(x) for row in f.rows], image.prime)

            xi = image.sample(0)
            x, fibre = image(mu.num)(xi) / image(mu.den)(xi), at(plane.polynomial, xi)
            roots = fibre.roots()[:1] if fibre.degree() == plane.degree else ()
            values = [at(top, xi)(tau) / at(bottom, xi)(tau) for tau, _ in roots]
            return [f for f in candidates if not any(map(at(f.cleared(), x), values))]

        images = lucky(left, specialisations(join(plane.constants, *(f.field for f in candidates))))
        while len(candidates) > 1:
            _, candidates = next(images)
        return candidates[0]

    @cached_property
    def generator(self) -> tuple[int, DarbouxPolynomial]:
        """Which solution gives u, and the minimal polynomial of u."""
        candidates = self._candidates()
        satisfied = self._satisfied(candidates, GENERIC)
        if self.degree == 4 and self.riccati.group == A4:
            return GENERIC if satisfied is candidates[0] else 1, candidates[0]
        return GENERIC, satisfied

    @cached_property
    def function_field(self) -> FunctionField:
        polynomial, equation = self.generator[1], self.equation
        constants = join(polynomial.field, self.curve.constants)
        names = equation.variable, polynomial.variable
        integral = self._reduced_basis if self.degree > 1 else None
        return FunctionField(polynomial.cleared(), constants, names, (equation.p, equation.q), integral)

    @cached_property
    def inverse_coordinate(self) -> RationalFunction:
        """ξ as a function of x."""
        mu = self.construction.coordinate
        return RationalFunction(X * mu.den[0] - mu.num[0], mu.num[1] - X * mu.den[1])

    @cached_property
    def moebius(self) -> tuple[Bivariate, Bivariate]:
        """u as a quotient of two linear polynomials in the small equation's Riccati solution, over K[x]."""
        mu, gauge = self.construction.coordinate, self.construction.gauge
        slope = mu.derivative()
        shift = slope.derivative() / (slope * 2) - self.equation.p(mu) * slope / 2
        top, bottom = [shift, rational(1)], [rational(1), NOUGHT]
        if gauge is not None:
            bottom = [rational(gauge.plain), rational(gauge.derived)]
            rate = shift + gauge.factor.logarithmic_derivative()
            top = [c + b * rate for b, c in zip(bottom, derivative((bottom[0], bottom[1]), gauge.equation))]
        entries = Bivariate.cleared([c(self.inverse_coordinate) for c in (*top, *(b * slope for b in bottom))])[0]
        a, b, c, d = entries.divided(entries.content()).padded(4)
        return Bivariate([a, b]), Bivariate([c, d])

    def transported(self, targets: Sequence[Function], small: Function, field: FunctionField) -> list[Function]:
        """Functions on a curve with the abscissa ξ and the small equation's Riccati solution, in K(x, u)."""
        mu, inverse = self.construction.coordinate, self.inverse_coordinate
        if self.degree == 1:
            return [field(f.coefficients[0](inverse)) for f in targets]
        if mu == IDENTITY:
            return transported(targets, small, self.moebius, field, lambda f: f, lambda f: f)
        return transported(targets, small, self.moebius, field, lambda f: f(inverse), lambda f: f(mu))

    def _in_riccati_field(self, targets: Sequence[Function]) -> list[Function]:
        """Functions on the plane curve as functions of x and u."""
        small = self.construction.small_riccati(self.generator[0], targets[0].field)
        return self.transported(targets, small, self.function_field)

    def _reduced_basis(self) -> ReducedBasis:
        plane, mu = self.construction.plane.over(self.function_field.constants), self.construction.coordinate
        assert plane.reduced_basis is not None
        functions, degrees = zip(*plane.reduced_basis)
        pole = mu.num[1] - X * mu.den[1]  # where the plane's coordinate is infinite
        return [(f * pole**k, k) for f, k in zip(self._in_riccati_field(functions), degrees)]

    @cached_property
    def u(self) -> Function:
        """The Riccati solution, on the curve."""
        gauge = self.transcendental_rate
        return self.radical(self.generator[0]).logarithmic_derivative() / self.x.derivative() + self.x.apply(gauge)

    @cached_property
    def coordinates(self) -> tuple[Function, ...]:
        """t, and s unless the genus is 0, as functions of x and u."""
        found = self.construction
        plane = found.plane.over(self.function_field.constants)
        count = 2 if self.genus else 1
        targets = [plane.x, plane.y][:count]
        if found.model is not None:
            below, *tops = map(plane, found.model.inverse)
            targets = [top / below for top in tops[:count]]
        return tuple(self._in_riccati_field(targets))
