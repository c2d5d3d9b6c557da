"""Function fields and elliptic curves from equations that a user writes down."""

from __future__ import annotations

from pullback.function_field.field import FunctionField
from pullback.models.elliptic import EllipticCurve
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.poly import ZERO, Poly
from riccati.errors import InputError
from riccati.foreign import is_sage
from riccati.formula.tree import Formula
from riccati.reading.convert import Converter
from riccati.reading.curves import read_bivariate
from riccati.reading.reader import Reader
from riccati.reading.sage_operators import curve_relation


def read_curve(relation: Formula, reader: Reader, ordinate: str) -> Bivariate:
    """The polynomial of a curve given as an equation, or as an expression that equals 0."""
    if relation.is_call("Eq"):
        relation = relation.args[0] - relation.args[1]
    top, bottom = read_bivariate(relation, reader, ordinate)
    if bottom.degree() + bottom.width() or top.degree() < 2:
        raise InputError(
            f"a curve is a polynomial in {reader.variable} and {ordinate}, of degree at least 2 in {ordinate}"
        )
    return top


def radicand(curve: Bivariate, names: tuple[str, str]) -> Poly:
    """The squarefree f of a curve s² = f(t)."""
    f = -curve[0] / curve[2][0] if curve.degree() == 2 and curve[2].degree() == 0 and not curve[1] else ZERO
    if f.degree() < 1 or f.gcd(f.derivative()).degree() > 0:
        raise InputError(f"the curve must be {names[1]}^2 = f({names[0]}), with f a squarefree polynomial")
    return f


def irreducible(field: FunctionField) -> FunctionField:
    if not field.is_irreducible():
        raise InputError("the curve is reducible over the complex numbers, so it has no function field")
    return field


def _read(curve: object, variables: tuple[object, object]) -> FunctionField:
    convert = Converter()
    t, s = map(convert.name, variables)
    formula, (t, s) = curve_relation(curve, (t, s), convert) or (convert(curve), (t, s))
    reader = Reader.of([formula], t, [s])
    polynomial = read_curve(formula, reader, s)
    return FunctionField(polynomial, reader.field, (t, s))


def plane_curve(curve: object, variables: tuple[object, object] = ("t", "s")) -> FunctionField:
    """The function field of an absolutely irreducible curve F(t, s) = 0, given as text or in SymPy.

    INPUT:

    - `curve` -- the equation, or its left side
    - `variables` -- the names of (t, s)

    ERRORS: `InputError` if the curve is reducible.

    EXAMPLES:

    >>> from pullback import plane_curve
    >>> plane_curve("s^2 = t^5 - 1").genus
    2
    """
    return irreducible(_read(curve, variables))


def elliptic_curve(curve: object, variables: tuple[object, object] = ("t", "s")) -> EllipticCurve:
    """The elliptic curve s² = cubic(t), given as text or in SymPy.

    INPUT:

    - `curve` -- the equation
    - `variables` -- the names of (t, s)

    ERRORS: `InputError` unless it has that form, with distinct roots.

    EXAMPLES:

    >>> from pullback import elliptic_curve
    >>> elliptic_curve("s^2 = t^3 - t").torsion_group()
    (2, 2)
    """
    field = _read(curve, variables)
    polynomial = field.polynomial
    if is_sage(curve) and field.degree == 2:  # its Weierstrass form may have terms in s
        polynomial = Bivariate([polynomial[0] - polynomial[1] ** 2 / 4, ZERO, polynomial[2]])
    cubic = radicand(polynomial, field.variables)
    if cubic.degree() != 3:
        raise InputError(f"an elliptic curve needs a cubic in {field.variables[0]}, not degree {cubic.degree()}")
    return EllipticCurve(cubic, field.constants, field.variables)
