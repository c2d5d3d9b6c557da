"""Two independent Liouvillian solutions in closed form."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from kovacic.galois.real_form import real_pair
from pullback.klein.klein_map import hypergeometric_basis
from pullback.klein.short_basis import shortest_basis
from pullback.klein.surds import gauged_pairs, gauged_surds, own_surds
from riccati.algebra.extension import adjoin_square_root, looks_negative
from riccati.algebra.field import QQ, Field, Scalar, lone_formula, lowered, rational_content, scalar_formula
from riccati.algebra.poly import Poly, point_avoiding, polynomial_formula
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import rational
from riccati.cases.decision import Imprimitive, Reducible, Unsolvable
from riccati.cases.dihedral import DihedralPair
from riccati.errors import DoesNotExistError
from riccati.formula.tidy import collected
from riccati.formula.tree import HALF, Formula, add, call, multiply, symbol
from riccati.integration.hyperelliptic import HyperellipticIntegral, integrate_hyperelliptic
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.primitive import integrate, surd_formula
from riccati.integration.torsion import primitive_pair
from riccati.integration.wronskian import wronskian_root
from riccati.operators.equation import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions

Basis = tuple[Formula, Formula]
LARGEST_LOGARITHM = 70  # an integrand that is larger or smaller than exp of this is scaled
MANY_ZEROS = 32  # of the product of a dihedral pair; beyond Q, an eighth of this


def basis(solutions: RiccatiSolutions) -> Basis:
    """Products of powers and exponentials where the group allows; 2F1s of a rational map for A4, S4 and A5."""
    found, equation = solutions.structure, solutions.equation
    if isinstance(found, Unsolvable):
        raise DoesNotExistError("the group is PSL2: no solution is Liouvillian")
    if isinstance(found, Imprimitive):
        return _dihedral(found.pair) if solutions.group is None else _finite_dihedral(found.pair)
    if not isinstance(found, Reducible):
        return shortest_basis(solutions).formulas
    functions = [y.function().normalised() for y in found.solutions]
    if len(functions) == 1:
        return functions[0].formula(), _by_reduction_of_order(equation, functions[0])
    field = functions[0].field
    if solutions.group is None and field is not equation.field and looks_negative(field.generator**2):
        return real_pair(functions[0])
    return functions[0].formula(), functions[1].formula()


def _length(pair: Basis) -> int:
    return sum(len(str(y)) for y in pair)


def charts(solutions: RiccatiSolutions) -> Iterator[Basis]:
    """The basis; then for A4, S4 and A5, those where Klein's map is 0, 1, ∞. One is analytic at any ordinary point."""
    yield basis(solutions)
    for point in (0, 1, None) if solutions.group is not None and solutions.group.is_polyhedral else ():
        yield hypergeometric_basis(solutions.equation, solutions.absolute_invariant, point)


def _by_reduction_of_order(equation: Equation, first: Hyperexponential) -> Formula:
    """y₁ ∫ W/y₁², for the Wronskian W."""
    return times_integral(first, wronskian_root(equation) ** 2 * first**-2, equation.variable)


def times_integral(first: Hyperexponential, integrand: Hyperexponential, x: str) -> Formula:
    """A constant multiple of first·∫integrand, in closed form where one is found."""
    found = integrate(integrand)
    if found is None:
        return first.formula() * call("Integral", _well_scaled(integrand), symbol(x))
    core, multiplier, terms = found
    if not terms:
        return (first * core).times(multiplier).normalised().formula()
    if len(terms) == 1 and not multiplier and x not in terms[0].coefficient.names():
        return first.formula() * terms[0].function
    lead = terms[0].coefficient.args[0] if terms[0].coefficient.kind == "product" else terms[0].coefficient
    scale = 1 / lead.value if lead.kind == "number" else fmpq(1)
    if len(terms) == 1:
        special = collected(terms[0].coefficient * scale * first.formula() * terms[0].function)
    else:
        special = first.formula() * add(*(c * scale * function for c, function in terms))
    return special + (first * core).times(multiplier * scale).formula() if multiplier else special


def _well_scaled(h: Hyperexponential) -> Formula:
    """The integrand; scaled to be 1 at a small ordinary point if its size there would defeat numerical quadrature."""
    if h.field.parameters or h.rest:
        return h.formula()
    x = point_avoiding(h.exponent.den, *(f for f, _ in h.powers.factors))
    if abs(abs(h.evaluate({h.variable: x}, 3)).log()) < LARGEST_LOGARITHM:
        return h.formula()
    powers = (polynomial_formula(f / f(x), h.variable, True) ** scalar_formula(e) for f, e in h.powers.factors)
    return multiply(*powers, replace(h, exponent=h.exponent - h.exponent(x)).transcendental_formula())


def _finite_dihedral(pair: DihedralPair) -> Basis:
    name, gauge, options = pair.equation.variable, wronskian_root(pair.equation), []
    root = rational(pair.radicand, name).formula() ** HALF
    for common, terms in (own_surds(pair), *gauged_surds(pair)):
        factor = replace(gauge, powers=(gauge.powers * common).refined()).normalised().formula()
        first, second = (
            multiply(factor, *(surd_formula(a, b * sign, root, name) ** c for a, b, c in terms)) for sign in (1, -1)
        )
        options.append((first, second))
    return min(options, key=_length)


def _primitive(pair: DihedralPair) -> tuple[Poly, HyperellipticIntegral]:
    """D, and ∫g/√D. Where logarithms occur, a constant factor of D moves out into their coefficients.

    Where y₁y₂ has many zeros, their logarithm comes from a gauge transformation, and the rest from the small equation.
    """
    radicand, field = pair.radicand, pair.equation.field
    many = pair.zeros > (MANY_ZEROS if field is QQ else MANY_ZEROS // 8)
    gauged = next(gauged_pairs(pair), None) if many else None
    g, extra = (pair.integrand, []) if gauged is None else (gauged.small.integrand, [(gauged.a, gauged.b)])
    found = integrate_hyperelliptic(g, radicand, field)
    unit = lowered(radicand.leading() / radicand.primitive().leading())
    if found.logarithms and unit != 1 and (unit != -1 or looks_negative(found.logarithms[0][2] ** 2)):
        field, root = adjoin_square_root(unit, field)
        radicand, extra = radicand.primitive(), [primitive_pair(a, b * root) for a, b in extra]
        found = integrate_hyperelliptic(g / root, radicand, field)
    return radicand, found._replace(logarithms=[*found.logarithms, *((a, b, fmpq(1)) for a, b in extra)])


def _dihedral(pair: DihedralPair) -> Basis:
    """(y₁y₂)^(1/2) exp(±½ ∫g/√D), or the cosine and sine where the integral is imaginary."""
    equation, name = pair.equation, pair.equation.variable
    radicand, (exact, terms, rest) = _primitive(pair)
    common = wronskian_root(equation).times(pair.product.value ** fmpq(1, 2))

    def outside(factor: PowerProduct) -> Formula:
        return replace(common, powers=(common.powers * factor).refined()).normalised().formula()

    def trigonometric(phase: Formula) -> Basis:
        phase = -phase if str(phase).startswith("-") else phase
        amplitude = outside(PowerProduct())
        return amplitude * call("cos", phase), amplitude * call("sin", phase)

    def algebraic_part(sign: int) -> Formula:
        """½ (exact √D + ∫rest/√D); for sign -1, that over i, written with √(-D)."""
        root = rational(radicand * sign, name).formula() ** HALF
        integral = call("Integral", (rest.named(name) * fmpq(1, 2)).formula() / root, symbol(name)) if rest else 0
        return collected((exact.named(name) * fmpq(sign, 2)).formula() * root) + integral

    if not terms and looks_negative(radicand.leading()):
        return trigonometric(algebraic_part(-1))
    root = rational(radicand, name).formula() ** HALF
    if len(terms) == 1 and not exact and _is_real_unit(*terms[0], radicand, equation.field):
        a, b, c = terms[0]
        nu = adjoin_square_root(-c * c, equation.field)[1]
        b = -b if rational_content(b.leading()) < 0 else b
        return trigonometric(scalar_formula(nu) * call("log", surd_formula(a, b, root, name)))
    factor = outside(PowerProduct.build(((a * a - b * b * radicand).lowered(), -c / 2) for a, b, c in terms))
    exponent = algebraic_part(1)
    summands = exponent.args if exponent.kind == "sum" else (exponent,)
    first, second = (
        multiply(
            factor,
            *(surd_formula(a, b * sign, root, name) ** lone_formula(c) for a, b, c in terms),
            call("exp", add(*(term * sign for term in summands))) if exact or rest else 1,
        )
        for sign in (1, -1)
    )
    return first, second


def _is_real_unit(a: Poly, b: Poly, c: Scalar, radicand: Poly, field: Field) -> bool:
    """Whether (a + b√D)^c is an imaginary power of a function over the field whose norm is constant."""
    inside = field.contains(b.lowered().field) and field.contains(rational(lowered(c * c)).field)
    return inside and looks_negative(c * c) and (a * a - b * b * radicand).degree() == 0
