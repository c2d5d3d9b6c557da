"""A series from its first terms and an operator, a polynomial, a recurrence, or nothing more."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import accumulate, repeat
from typing import NamedTuple

from flint import fmpq

from kovacic.one_series.relations import derivatives, guesses, powers
from kovacic.one_series.terms import Holonomic, continued_terms, contradiction, due, free_indices, root_terms, tails
from pullback.function_field.divisor import rational_number
from pullback.function_field.field import FunctionField
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ
from riccati.algebra.poly import Poly, X, polynomial
from riccati.algebra.polynomial_matrices import first_relation
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.errors import InputError
from riccati.formula.calculus import derivative
from riccati.formula.tree import number
from riccati.operators.algebraic_functions import irreducible_factors
from riccati.operators.equation import Equation
from riccati.operators.formal_solutions import ThetaOperator
from riccati.operators.operator import Operator
from riccati.operators.sources import Linear
from riccati.reading.convert import Converter
from riccati.reading.curves import read_bivariate
from riccati.reading.linear_form import NotHomogeneousError
from riccati.reading.operators import holds, one_side
from riccati.reading.reader import Reader
from riccati.reading.roles import usual_variable
from riccati.reading.sage_operators import recurrence
from riccati.reading.statement import parse

_TERM = re.compile(r"(?<![A-Za-z_])(?!n\b)([A-Za-z]\w*?)(?:_?[(\[{]\s*n\s*([-+]\s*[0-9]{1,4})?\s*[)\]}]|_n\b)")
_SHIFT_FIRST = re.compile(r"(?<=[(\[{])\s*(-?[0-9]{1,4})\s*\+\s*n(?=\s*[)\]}])")
_DERIVATIVE = re.compile(r"['′″θ∂]|\b(?:D[a-z]?|diff|Derivative|theta)\b|\bd(?:\^?[0-9]*y|/d)|\\frac\{d|\^\([0-9]+\)")


class Defined(NamedTuple):
    """A series in the distance from its point, with its minimal polynomial if that was given or guessed."""

    series: Holonomic
    polynomial: Bivariate | None = None


def read_terms(terms: object) -> list[fmpq]:
    terms = terms.padded_list() if hasattr(terms, "padded_list") else terms  # Sage's power series
    listed = re.split(r"[,\s]+", terms.strip("[]() \n,")) if isinstance(terms, str) else terms
    if not isinstance(listed, Iterable):
        raise InputError("the terms must be a list of rational numbers")
    return [fmpq(c) if type(c) is int else rational_number(c) for c in listed if not (isinstance(c, str) and not c)]


def _needed(operator: Operator) -> int:
    return max([0, *free_indices(ThetaOperator.at(operator.polynomials, fmpq(0)).indicial)]) + 1


def _by_polynomial(f: Bivariate, terms: Sequence[fmpq], x: str) -> Defined:
    """The first relation among the derivatives of the root is its least operator."""
    counts = {g: tails(g, terms).at_x(fmpq(0)).degree() for g in irreducible_factors(f)}
    if sum(counts.values()) > 1:
        raise InputError(
            f"the terms leave the series open: {sum(counts.values())} roots start so, and more terms are due"
        )
    if not any(counts.values()):
        starts = (k for k in range(len(terms)) if tails(f, terms[: k + 1]).at_x(fmpq(0)).degree() < 1)
        raise contradiction(next(starts, 0))
    g = max(counts, key=counts.__getitem__)
    field = FunctionField(g, QQ, (x, "y"))
    jets = accumulate(repeat(None), lambda y, _: y.derivative(), initial=field.y)
    operator = Operator.of(
        first_relation(y.coefficients for y in jets) if field.y else [rational(0), rational(1)], QQ, x
    )
    return Defined(Holonomic(operator, root_terms(g, terms, _needed(operator))), g)


def _read_recurrence(text: str) -> tuple[list[Poly], Poly]:
    """The rows and g in Σ rows[j](n - j) a(n - j) + g(n) = 0."""
    if len({found[1] for found in _TERM.finditer(text)}) > 1:
        raise InputError("a recurrence in one sequence is due")
    shifts = {found[0]: int((found[2] or "0").replace(" ", "")) for found in _TERM.finditer(text)}
    top, depth = max(shifts.values()), max(shifts.values()) - min(shifts.values())
    side = one_side(parse(_TERM.sub(lambda found: f" a_{top - shifts[found[0]]} ", text)))
    names, reader = [f"a_{j}" for j in range(depth + 1)], Reader("n", QQ)
    weights = [derivative(side, name) for name in names]
    if not side.names() <= {"n", *names} or any(w.names() - {"n"} for w in weights):
        raise InputError("the recurrence must be linear in a(n + k), with coefficients rational in n")
    free = side.substitute(dict.fromkeys(names, number(0)))
    cleared = Bivariate.cleared(list(map(reader.function, (*weights, free))))[0]
    if reader.field is not QQ or not cleared[0]:
        raise InputError("the recurrence must have rational numbers, and its last term must not cancel")
    return [cleared[j](X + j - top) for j in range(depth + 1)], cleared[depth + 1](X - top)


def _homogeneous(operator: Operator, free: RationalFunction) -> Operator:
    """One of the next order for the solutions of L(y) = c f, with any constant c."""
    return operator.like([-free.derivative(), free]) * operator


def _by_recurrence(text: str, terms: Sequence[fmpq]) -> Defined:
    """It holds wherever no index is negative. Its operator leaves a rational function; one more order removes it."""
    rows, g = _read_recurrence(text)
    depth = len(rows) - 1
    if len(terms) < depth:
        raise due(depth - len(terms))
    x, theta, operator = Operator("x"), Operator("x*Dx"), Operator("0", "x")
    for j, row in enumerate(rows):
        operator += x**j * sum((theta**k * rational(c) for k, c in enumerate(row.coefficients())), x * 0)
    first = [sum((rows[j](fmpq(n - j)) * terms[n - j] for j in range(n + 1)), fmpq(0)) for n in range(depth)]

    def free_terms(length: int) -> Poly:
        return polynomial([*(-c for c in first), *(g(fmpq(n)) for n in range(depth, length))])

    below, above = (1 - X) ** (g.degree() + 1), depth + g.degree() + 1  # the numerator has so many terms
    rest = RationalFunction(free_terms(above).mul_low(below, above), below)
    if rest or not operator.order:
        operator = _homogeneous(operator, rest or rational(1))
    length = max(len(terms), _needed(operator))
    return Defined(Holonomic(operator, continued_terms(rows, terms, length, depth, free_terms(length))))


def _over_rationals(operator: Operator) -> Operator:
    if operator.field is not QQ:
        raise InputError("a power series is taken over the rational numbers, with no parameters")
    return operator


def _with_free_term(form: Sequence[RationalFunction], terms: Sequence[fmpq], at: fmpq) -> Defined:
    """For f + L(y) = 0. One more order removes f, and the terms that fix the series are those of the given equation."""
    x, cleared = form[0].variable, Bivariate.cleared(form)[0]
    free, *own = (f(X + at) for f in cleared.rows)
    operator = _over_rationals(Operator.of(list(map(rational, own)), cleared.field, x))
    whole = _homogeneous(operator, rational(free))
    shift = min(f.valuation() - k for k, f in enumerate(own) if f)
    if free.valuation() < shift:
        raise InputError("the equation has no solution that is a power series at this point")
    rows = ThetaOperator.at(own, fmpq(0)).slices()
    return Defined(
        Holonomic(whole, continued_terms(rows, terms, max(len(terms), _needed(whole)), 0, free.shifted(-shift)))
    )


def _by_operator(equation: object, terms: Sequence[fmpq], at: fmpq) -> Defined:
    try:
        operator = _over_rationals(Equation(equation).operator)
    except NotHomogeneousError as refusal:
        return _with_free_term(refusal.terms, terms, at)
    return Defined(Holonomic(operator.composed(rational(X + at, operator.variable)) if at else operator, terms))


def defined(terms: Sequence[fmpq], equation: object, at: fmpq) -> Defined:
    """The series that an equation of any of the three kinds defines."""
    equation = recurrence(equation, Converter()) or equation
    is_text = isinstance(equation, str)
    is_operator = isinstance(equation, (Linear, list, tuple)) or (is_text and bool(_DERIVATIVE.search(str(equation))))
    formula = None if is_text or is_operator else Converter()(equation)
    if is_operator or (formula is not None and holds(formula, {"prime", "diff"})):
        return _by_operator(equation, terms, at)
    text = _SHIFT_FIRST.sub(lambda found: f"n {int(found[1]):+}", str(equation if formula is None else formula))
    if _TERM.search(text):
        return _by_recurrence(text, terms)
    side = one_side(parse(text) if formula is None else formula)
    x = usual_variable(side.names(), ["y"])
    if len(unknowns := side.names() - {x}) != 1:
        raise InputError("the equation must be a differential equation, a recurrence in n, or a polynomial in x and y")
    top = read_bivariate(side, reader := Reader(x, QQ), unknowns.pop())[0]
    if reader.field is not QQ or top.degree() < 1:
        raise InputError("a polynomial in x and y over the rational numbers is due")
    return _by_polynomial(Bivariate(row(X + at) for row in top.rows), terms, x)


def guessed(terms: Sequence[fmpq]) -> Defined:
    """By the first operator, or else polynomial, that all the terms satisfy and that they overdetermine."""
    for rows in guesses(terms, derivatives):
        with suppress(InputError):
            return Defined(Holonomic(Operator.of(list(map(rational, rows)), QQ, "x"), terms))
    for rows in guesses(terms, powers):
        with suppress(InputError):
            return _by_polynomial(Bivariate(rows), terms, "x")
    raise InputError(f"{len(terms)} terms are too few to guess an equation, if the series has one: give more terms")
