"""A basis in closed form for an operator of any order, from its factors.

Each factor, from the right, adds its own solutions. Where the product splits, they are those of another right factor.
Where it does not, they pass through the factors on the right by variation of parameters, and keep an integral.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from operator import mul

from kovacic.galois.basis import basis, times_integral
from kovacic.solvers.squares import as_square, square_basis
from pullback.closed_forms.classical_pullback import ClassicalPullback
from pullback.closed_forms.functions import real_near_zero
from pullback.closed_forms.generalised import hypergeometric_basis
from riccati.algebra.factorisation import root_of_linear
from riccati.errors import InputError
from riccati.factors.factorisation import Factor, absolute_factors, conjugate_summands, rational_factors
from riccati.factors.summands import summand
from riccati.factors.symmetric_roots import symmetric_root
from riccati.formula.calculus import logarithmic_derivative
from riccati.formula.tidy import collected
from riccati.formula.tree import ONE, ZERO, Formula, add, call, multiply, symbol
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.operators.series_basis import terminating_basis
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.reader import Reader
from riccati.third_order.decision import Decision

MOST_TERMS = 24  # of a formal solution that ends; a longer one is left to the factors, and may keep an integral
Basis = Sequence[Formula]


def _of_second_order(equation: Equation) -> Basis | None:
    solutions = RiccatiSolutions(equation)
    if solutions.degrees:
        return basis(solutions)
    found = ClassicalPullback.of(equation)
    return None if found is None else found.solutions


def _wronskian(operator: Operator) -> Hyperexponential:
    return Hyperexponential.of(-operator.normal_rate() * operator.order, operator.field).normalised()


def _terminating(operator: Operator) -> Basis | None:
    """Euler's equations, those with constant coefficients, and the like."""
    leading = operator.polynomials[-1]
    point = leading // leading.gcd(leading.derivative())
    if point.degree() > 1:
        return None
    return terminating_basis(operator, root_of_linear(point) if point.degree() else None, MOST_TERMS)


def _of_a_power(operator: Operator) -> Basis | None:
    if (root := symmetric_root(operator)) is None or (pair := _of_second_order(root)) is None:
        return None
    m = operator.order - 1
    return [_product(operator.variable, pair[0] ** (m - k), pair[1] ** k) for k in range(m + 1)]


def _of_a_gauged_square(operator: Operator) -> Basis | None:
    square = as_square(Decision(operator)) if operator.order == 3 else None
    pair = None if square is None else _of_second_order(square.equation)
    return None if square is None or pair is None else square_basis(square, pair)


def _of_a_factor(operator: Operator, splits: bool) -> Basis | None:
    """For one that is not split over its own constants, but perhaps over others."""
    if operator.order == 1:
        return [_wronskian(operator).formula()]
    if operator.order == 2:
        return _of_second_order(Equation(operator))
    if not splits:
        if found := _of_a_power(operator) or hypergeometric_basis(operator, True):
            return found
        return _of_a_gauged_square(operator) if symmetric_root(operator) is None else None  # else the same root
    if found := _terminating(operator):
        return found
    if summands := conjugate_summands(operator):
        bases = [closed_basis(part, rational_factors(part)) for part in summands]
        return [y for own in bases for y in own or ()] if all(bases) else None
    factors = absolute_factors(rational_factors(operator), operator.field).factors
    return _assembled([(factor, False) for factor in factors])


def _exponential(exponents: Sequence[Formula], x: str) -> Formula:
    """The exponential of a sum, which is taken over one denominator where that is shorter."""
    total = add(*exponents)
    with suppress(InputError):
        total = min(total, Reader.of([total], x).function(total).formula(), key=lambda f: len(str(f)))
    return ONE if total == ZERO else call("exp", total)


def _product(x: str, *factors: Formula) -> Formula:
    """With like powers and the exponentials merged, and the powers first."""
    whole = multiply(*factors)
    parts = whole.args if whole.kind == "product" else (whole,)
    exponential = _exponential([part.args[0] for part in parts if part.is_call("exp")], x)
    merged = [exponential, *(part for part in parts if not part.is_call("exp"))]
    return collected(multiply(*sorted(merged, key=lambda part: sum(node.kind == "call" for node in part.walk()))))


def _times_integral(outside: Formula, integrand: Formula, x: str) -> Formula:
    return _product(x, outside, call("Integral", integrand, symbol(x)))


def _integrated(outside: Formula, integrand: Formula, x: str) -> Formula:
    """The same up to a constant factor, and closed where the integrand is hyperexponential and has a plain integral."""
    try:
        rates = [logarithmic_derivative(f, x) for f in (outside, integrand)]
        reader = Reader.of(rates, x)
        first, second = (Hyperexponential.of(reader.function(rate).named(x), reader.field) for rate in rates)
    except InputError:
        return _times_integral(outside, integrand, x)
    found = times_integral(first.normalised(), second.normalised(), x)
    has_new_roots = any(node.is_call("CRootOf") and node not in reader.field.atoms for node in found.walk())
    return _times_integral(outside, integrand, x) if has_new_roots else found


def _through(factor: Operator, sources: Basis) -> Basis | None:
    """Solutions of factor(y) = source, each up to a constant, for a monic factor whose own have order 1 or 2."""
    x, reciprocal = factor.variable, _wronskian(factor) ** -1
    if factor.order > 2:
        finer = absolute_factors(rational_factors(factor), factor.field).factors
        return _through_all(finer, sources) if finer[1:] else None
    if (own := _of_a_factor(factor, False)) is None:
        return None
    if factor.order == 1:
        return [_integrated(own[0], _product(x, g, reciprocal.formula()), x) for g in sources]
    (u, v), w = own, real_near_zero(reciprocal, x)
    return [_times_integral(v, _product(x, u, g, w), x) - _times_integral(u, _product(x, v, g, w), x) for g in sources]


def _through_all(factors: Sequence[Operator], sources: Basis | None) -> Basis | None:
    for factor in factors:
        sources = sources and _through(factor, sources)
    return sources


def _new_solutions(left: Operator, splits: bool, right: Sequence[Operator]) -> Basis | None:
    """Those that a factor adds to the ones on its right. As many of these as possible are split off."""
    for k in range(len(right), 0, -1):
        if (own := summand(left, reduce(mul, right[:k]))) is not None:
            left, right = own, right[k:]
            break
    return _through_all(right, _of_a_factor(left, splits))


def _assembled(factors: Sequence[tuple[Operator, bool]]) -> Basis | None:
    solutions: list[Formula] = []
    for k, (left, splits) in reversed(list(enumerate(factors))):
        if (new := _new_solutions(left, splits, [factor for factor, _ in factors[k + 1 :]])) is None:
            return None
        solutions += new
    return solutions


def closed_basis(operator: Operator, pieces: Sequence[Factor]) -> Basis | None:
    """From the factors over its own constants. None says only that none was found."""
    found = _assembled([(piece.operator, piece.split.right is not None) for piece in pieces])
    if pieces[1:] and (found is None or any(node.is_call("Integral") for y in found for node in y.walk())):
        plainer = _terminating(operator) or _of_a_power(operator) or hypergeometric_basis(operator, False)
        return plainer or found
    return found
