"""Two independent Liouvillian solutions in closed form."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from kovacic.real_form import is_imaginary, real_pair
from pullback.klein import hypergeometric_basis, wronskian_root
from riccati.algebra.display import scalar_formula
from riccati.algebra.field import Scalar
from riccati.algebra.poly import Poly
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, rational
from riccati.dihedral import DihedralPair
from riccati.equation import Equation
from riccati.errors import DoesNotExistError
from riccati.formula.tree import HALF, Formula, add, call, multiply, symbol
from riccati.integration.hyperelliptic import Primitive, integrate_hyperelliptic
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.primitive import integrate, surd_formula
from riccati.integration.torsion import logarithms
from riccati.minimal import RiccatiSolutions
from riccati.structure import Imprimitive, Reducible, Unsolvable

Basis = tuple[Formula, Formula]


def basis(solutions: RiccatiSolutions) -> Basis:
    """Products of powers and exponentials where the group allows; factor · 2F1(map) for A4, S4 and A5."""
    found, equation = solutions.structure, solutions.equation
    if isinstance(found, Unsolvable):
        raise DoesNotExistError("the group is PSL2: no solution is Liouvillian")
    if isinstance(found, Imprimitive):
        return _dihedral(found.pair)
    if not isinstance(found, Reducible):
        return hypergeometric_basis(equation, solutions.absolute_invariant)
    functions = [y.function().normalised() for y in found.solutions]
    if len(functions) == 1:
        return functions[0].formula(), _by_reduction_of_order(equation, functions[0])
    field = functions[0].field
    if solutions.group is None and field is not equation.field and is_imaginary(field.generator**2):
        return real_pair(functions[0])
    return functions[0].formula(), functions[1].formula()


def _by_reduction_of_order(equation: Equation, first: Hyperexponential) -> Formula:
    """y₁ ∫ W/y₁², for the Wronskian W."""
    integrand = wronskian_root(equation) ** 2 * first**-2
    found = integrate(integrand)
    if found is None:
        return first.formula() * call("Integral", integrand.formula(), symbol(equation.variable))
    core, multiplier, terms = found
    if not terms:
        return (first * core).times(multiplier).normalised().formula()
    if len(terms) == 1 and not multiplier and equation.variable not in terms[0].coefficient.names():
        return first.formula() * terms[0].function
    lead = terms[0].coefficient.args[0] if terms[0].coefficient.kind == "product" else terms[0].coefficient
    scale = 1 / lead.head if lead.kind == "number" else fmpq(1)
    special = first.formula() * add(*(c * scale * function for c, function in terms))
    return special + (first * core).times(multiplier * scale).formula() if multiplier else special


def _dihedral(pair: DihedralPair) -> Basis:
    """(y₁y₂)^(1/2) exp(±½ ∫g/√D)."""
    equation, radicand, name = pair.equation, pair.radicand, pair.equation.variable
    if pair.torsion is None:
        primitive = integrate_hyperelliptic(pair.integrand, radicand, equation.field)
    else:
        terms: list[tuple[Poly, Poly, Scalar]] = [(a, b, c) for a, b, c in logarithms(pair.torsion[1])]
        primitive = Primitive(NOUGHT, terms, NOUGHT)
    exact, terms, rest = primitive
    norms = PowerProduct.build(((a * a - b * b * radicand).lowered(), -c / 2) for a, b, c in terms)
    common = wronskian_root(equation).times(pair.product.value ** fmpq(1, 2) * norms)
    outside = replace(common, powers=common.powers.refined()).normalised().formula()
    oscillating = not terms and is_imaginary(radicand.leading())
    root = rational(-radicand if oscillating else radicand, name).formula() ** HALF
    exponent = (exact.named(name) * fmpq(-1 if oscillating else 1, 2)).formula() * root
    if rest:
        exponent = exponent + call("Integral", (rest.named(name) * fmpq(1, 2)).formula() / root, symbol(name))
    if oscillating:
        exponent = -exponent if str(exponent).startswith("-") else exponent
        return outside * call("cos", exponent), outside * call("sin", exponent)
    first, second = (
        multiply(
            outside,
            *(surd_formula(a, b * sign, root, name) ** scalar_formula(c) for a, b, c in terms),
            call("exp", add(*(term * sign for term in _terms(exponent)))) if exact or rest else 1,
        )
        for sign in (1, -1)
    )
    return first, second


def _terms(formula: Formula) -> tuple[Formula, ...]:
    return formula.args if formula.kind == "sum" else (formula,)
