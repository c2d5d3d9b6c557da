"""The values of the parameters at which a change of variable turns constant, as exp(a·x) does for a = 0."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial, reduce

from kovacic.values.strata import in_powers, prime_factors
from riccati.algebra.field import Element, scalar_formula
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.generators import Generators, replaced
from riccati.algebraic_forms.problem import reduction
from riccati.algebraic_forms.reduction import Reduction
from riccati.algebraic_forms.systems import is_zero
from riccati.errors import InputError, UndefinedError
from riccati.formula.calculus import derivative
from riccati.formula.tree import Formula, number, symbol
from riccati.operators.equation import read
from riccati.reading.reader import Reader

_AT_ZERO: dict[str, int | None] = dict.fromkeys(("sin", "tan", "sinh", "tanh", "atan", "asin", "jacobi_sn"), 0)
_AT_ZERO |= dict.fromkeys(("exp", "cos", "sec", "cosh", "sech", "jacobi_cn", "jacobi_dn"), 1)
_AT_ZERO |= dict.fromkeys(("log", "cot", "csc", "coth", "csch", "wp", "wp_prime"))


def _rates(value: Formula, x: str) -> Iterator[Formula]:
    """Rational functions of which one vanishes identically wherever the value does not depend on x."""
    for node in value.walk():
        if node.kind == "power" and x in node.args[1].names():
            yield from (node.args[0] - 1, derivative(node.args[1], x))
        elif node.kind == "power" and x in node.args[0].names():
            yield node.args[1]
        if node.kind in ("call", "power") and x in node.args[0].names():
            inner = node.args[0]
            yield from [] if any(part.kind == "call" for part in inner.walk()) else [derivative(inner, x)]


def degenerate_values(form: AlgebraicForm) -> list[tuple[Element, dict[str, Formula]]] | None:
    """Each such hypersurface, and its solution for a parameter; None if one is not linear."""
    x, found = form.given_variable, dict[str, Element]()
    for rate in _rates(form.value, x):
        if not rate.names() - {x, "pi"}:
            continue
        (named,) = Generators([rate], x, True).formulas
        try:
            coefficients = Reader.of([named], x).function(named).num.coefficients()
        except InputError:
            return None
        for g in reduce(set.intersection, (set(prime_factors(c)) for c in coefficients if c)):
            found |= {str(scalar_formula(g)): g} if scalar_formula(g).names() <= rate.names() else {}
    solutions = [(g, _solution(g)) for _, g in sorted(found.items())]
    return solutions if all(values for _, values in solutions) else None


def _solution(g: Element) -> dict[str, Formula]:
    for name in g.field.parameters:
        if len(row := in_powers(g, name)) == 2 and not isinstance(row[1], Element):
            return {name: scalar_formula(-row[0] / row[1])}
    return {}


def specialised(form: AlgebraicForm, values: dict[str, Formula]) -> Reduction | None:
    """The given equation at these values, as a rational one; None if it is not defined or not of second order there."""
    x = form.given_variable
    try:
        coefficients = [replaced(c.substitute(values), partial(_at_zero, x=x)).substitute({}) for c in form.given]
        if is_zero(coefficients[0], x):
            return None
        return reduction(read(coefficients, symbol(x)))
    except UndefinedError:
        return None


def _at_zero(node: Formula, x: str) -> Formula | None:
    """The value of a function at 0."""
    if node.kind != "call" or node.name not in _AT_ZERO or not is_zero(node.args[0], x):
        return None
    if (value := _AT_ZERO[node.name]) is None:
        raise UndefinedError("division by zero")
    return number(value)
