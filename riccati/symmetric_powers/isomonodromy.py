"""The group of a family, from that of one member. With their parameters, the invariants can be far too long to find.

A Fuchsian family z'' = r z keeps its monodromy as a parameter a moves if some rational B satisfies
B''' - 4 r B' - 2 r' B = -2 ∂r/∂a: then ∂z/∂a = B z' - B' z/2 carries solutions to solutions. So the generic traces are
those of any member whose singular points stay distinct, and if the monodromy is irreducible, it is that member's.
"""

from __future__ import annotations

from itertools import islice

from flint import fmpq

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ, Element, join
from riccati.algebra.modular import primes_from
from riccati.algebra.poly import Poly
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.operators.arithmetic import twisted_polynomials
from riccati.operators.equation import Equation
from riccati.operators.polynomial_solutions import delayed_solutions

MEMBERS = 4  # that are tried, to find one whose singular points are distinct


def member(equation: Equation) -> Equation | None:
    """The normal form at small values of the parameters, where no two poles meet and none leaves for infinity.

    It is sought only if the exponent differences are rational, and the algebraic constants free of the parameters.
    """
    field, primes, r = equation.field, primes_from(3), equation.r
    if not field.parameters or any(pole.difference is None for pole in equation.poles):
        return None
    if any(k > 0 for relation in field.relations for k in relation.degrees()[1 + field.height :]):
        return None
    for _ in range(MEMBERS):
        values = {f"p{i}": fmpq(p) for i, p in enumerate(islice(primes, len(equation.parameters)))}
        num, den = _at(r.num, values), _at(r.den, values)
        if num is None or den is None or den.degree() < r.den.degree():
            continue
        constants = QQ if join(num.field, den.field) is QQ else field
        found = Equation.monic(NOUGHT, -RationalFunction(num, den), constants, equation.variable)
        if sum(pole.degree for pole in found.poles) == sum(pole.degree for pole in equation.poles):
            return found
    return None


def is_isomonodromic(equation: Equation) -> bool:
    """Whether a family with a `member` keeps its monodromy as any of the parameters moves."""
    return all(_has_deformation(equation, name) for name in equation.parameters)


def _at(f: Poly, values: dict[str, fmpq]) -> Poly | None:
    raw = f.raw
    if not isinstance(raw, Element) or not raw.field.parameters:
        return f
    below = fmpq(1) if raw.den is None else raw.den.subs(values).leading_coefficient()
    return Poly(Element(raw.field, raw.num.subs(values) / below)).lowered() if below else None


def _has_deformation(equation: Equation, name: str) -> bool:
    """Whether B exists for one parameter. Its poles have order n - 1, where the exponent difference n is whole."""
    r = equation.r
    source = RationalFunction(r.num.partial(name) * r.den - r.num * r.den.partial(name), r.den * r.den)
    if not source:
        return True
    whole = [(pole, int(d.p) - 1) for pole in equation.poles if (d := pole.difference) and d.q == 1]
    known = PowerProduct.build((pole.polynomial, -k) for pole, k in whole if pole.polynomial)
    cleared, below = Bivariate.cleared([r.derivative() * -2, r * -4, NOUGHT, rational(1)])
    operator = twisted_polynomials(cleared.rows, rate := -known.logarithmic_derivative())
    right = source * below * rate.den**3 / known.expand()
    degree = 2 + sum(k * pole.degree for pole, k in whole)
    solutions = delayed_solutions([c * right.den for c in operator], degree, [right.num])
    return any(weights[0] for _, weights in solutions)
