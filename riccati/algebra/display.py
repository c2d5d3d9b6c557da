"""Constants and polynomials as formulas, in the user's own constants."""

from flint import fmpq_mpoly

from riccati.algebra.field import Element, Field, Scalar, lowered, rational_content
from riccati.algebra.poly import Poly
from riccati.formula.tidy import collected, with_sign_inside
from riccati.formula.tree import Formula, add, multiply, number, power, symbol

FACTORED_TERMS = 60


def _expanded(value: fmpq_mpoly, field: Field) -> Formula:
    atoms = [level.root for level in field.tower() if level.root is not None]
    atoms += [symbol(name) for name in field.parameters]
    order = [*range(field.height - 1, -1, -1), *range(field.height, len(atoms))]
    terms = [
        multiply(c, *(power(atoms[i], int(monomial[i + 1])) for i in order if monomial[i + 1]))
        for monomial, c in value.terms()
    ]
    return add(*(map(collected, terms) if field.height > 1 else terms))


def _factored(value: fmpq_mpoly, field: Field) -> Formula:
    """The shorter of the factored and the expanded form."""
    content = rational_content(Element(field, value))
    whole = multiply(content, _expanded(value / content, field))
    if not field.parameters or not 1 < len(value) <= FACTORED_TERMS:
        return whole
    unit, factors = value.factor()
    split = multiply(unit, *(power(_expanded(f, field), int(k)) for f, k in sorted(factors, key=lambda f: len(f[0]))))
    return split if len(str(split)) <= len(str(whole)) else whole


def scalar_formula(c: Scalar) -> Formula:
    """A constant as a formula, factored where it has parameters."""
    c = lowered(c)
    if not isinstance(c, Element):
        return number(c)
    top = _factored(c.num, c.field)
    return top if c.den is None else top / _factored(c.den, c.field)


def lone_formula(c: Scalar) -> Formula:
    """A constant that stands by itself, as an exponent or a radicand."""
    return with_sign_inside(scalar_formula(c))


def summand_formula(c: Scalar) -> Formula:
    """A constant as it should stand in a sum: with no bracket around the whole."""
    c = lowered(c)
    if isinstance(c, Element) and c.den is None:
        expanded, factored = _expanded(c.num, c.field), scalar_formula(c)
        return expanded if len(str(expanded)) <= len(str(factored)) + 2 else factored
    return scalar_formula(c)


def polynomial_formula(f: Poly, name: str, ascending: bool = False) -> Formula:
    """A polynomial, expanded in the named variable."""
    variable = symbol(name)
    terms = [
        multiply(scalar_formula(c), power(variable, k)) if k else summand_formula(c)
        for k, c in enumerate(f.coefficients())
        if c
    ]
    return add(*(terms if ascending else reversed(terms)))
