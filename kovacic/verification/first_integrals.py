"""Exact substitution of a first integral into its Riccati equation, and of that into its linear equation."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from kovacic.verification.basis import is_arithmetic, on_every_branch, summed
from kovacic.verification.conjugates import with_traces
from kovacic.verification.parts import verify_change
from pullback.transformations.substitution import verifying
from riccati.algebra.field import parameter_field
from riccati.algebra.poly import ZERO, Poly
from riccati.algebraic_forms.reduction import Reduction
from riccati.algebraic_forms.systems import is_zero
from riccati.errors import VerificationError
from riccati.formula.calculus import derivative, logarithmic_derivative
from riccati.formula.tree import Formula
from riccati.operators.riccati_equation import RiccatiEquation, linearised
from riccati.reading.reader import Reader

_NOT_CONSTANT = "the first integral is not constant along the solutions, or is free of u"


def verify_reduction(given: Reduction) -> None:
    """The Riccati equation gives the linear one, and that its algebraic form."""
    equation, form, riccati, x = given.equation, given.form, given.riccati, given.names[1]
    if form is not None:
        verify_change(form)
    if riccati is not None:
        a2, a1, a0 = form.given if form else (c.formula() for c in equation.coefficients)
        with verifying("the Riccati equation"):
            a, b, c = riccati.formulas
            p, q = linearised(a, b, c, logarithmic_derivative(a, x))
            if is_zero(a, x) or not is_zero(a1 - p * a2, x) or not is_zero(a0 - q * a2, x):
                raise VerificationError("the Riccati equation does not give the stated linear equation")


def _verify_rational(h: Formula, slope: Formula, variables: tuple[str, str], parameters: Sequence[str]) -> None:
    """Each factor divides its derivative as a polynomial in u, and the quotients add up to 0.

    The product holds u if a factor does that is prime to the others.
    """
    x, u = variables
    reader = Reader(u, parameter_field(tuple(dict.fromkeys((x, *parameters, "pi")))), checked=False)
    factors = (f for f in (h.args if h.kind == "product" else (h,)) if not f.names().isdisjoint(variables))
    written = [(f.args[0], f.args[1].value) if f.kind == "power" else (f, fmpq(1)) for f in factors]
    powers = [pair for formula, k in written for pair in zip(reader.fraction(formula), (k, -k))]
    rate, total = reader.function(slope), ZERO
    for f, k in powers:
        if not f or (cofactor := (f.partial(x) * rate.den + f.derivative() * rate.num).quotient(f)) is None:
            raise VerificationError(_NOT_CONSTANT)
        total += cofactor * k
    first, *others = sorted((f for f, _ in powers), key=Poly.degree, reverse=True) or [ZERO]
    if total or first.degree() < 1 or any(first.gcd(f).degree() > 0 for f in others):
        raise VerificationError(_NOT_CONSTANT)


def verify_first_integral(given: Reduction, h: Formula, is_rational: bool) -> None:
    """∂h/∂x + u' ∂h/∂u = 0, and ∂h/∂u ≠ 0. A product is replaced by its logarithm, so that no power is expanded."""
    equation, x = given.equation, given.equation.variable
    riccati = given.riccati or RiccatiEquation.of(equation)
    u, slope = riccati.unknown, riccati.slope()
    if is_rational != is_arithmetic(h, {x, u}):
        raise VerificationError("the first integral is not of the stated kind")
    with verifying("the first integral"):
        if is_rational:
            _verify_rational(h, slope, (x, u), equation.parameters)
            return
        h = with_traces(h, equation)
        is_product = h.kind != "sum"
        across = logarithmic_derivative(h, u) if is_product else derivative(h, u)
        along = logarithmic_derivative(h, x) if is_product else h
        for ring in on_every_branch((x, u), equation.parameters, [along, across]):
            by_x = ring.expanded(along) if is_product else ring.derivative(ring.expanded(along))
            by_u = ring.expanded(across)
            if len(by_u) != 1 or summed([*by_x.items(), *ring.times(by_u, ring.expanded(slope)).items()]):
                raise VerificationError(_NOT_CONSTANT)
