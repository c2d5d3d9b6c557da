"""Whatever a user brings, as a rational equation and the way back from it."""

from __future__ import annotations

from typing import NamedTuple

from riccati import limits
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.changes import algebraic_form, with_exponentials
from riccati.algebraic_forms.systems import System, is_zero
from riccati.equation.second_order import Equation
from riccati.errors import InputError
from riccati.formula.calculus import derivative, is_known, rebuilt
from riccati.formula.tree import ONE, ZERO, Formula, add, multiply, symbol
from riccati.reading.linear_form import (
    FREE,
    Matrix,
    Unreadable,
    not_homogeneous,
    not_linear,
    wrong_order,
)
from riccati.reading.operators import derivative_order, is_derivative
from riccati.reading.reader import product_advice, quoted

Form = dict[int, Formula]


class Reduction(NamedTuple):
    equation: Equation
    form: AlgebraicForm | None = None
    system: System | None = None


def _linear_form(node: Formula, y: str, x: str) -> Form:
    """The coefficient of each derivative of y, as a formula."""
    if node.head == y:
        return {0: ONE}
    if is_derivative(node):
        form = _linear_form(node.args[0], y, x)
        for _ in range(derivative_order(node.args[-1])):
            shifted = {k + 1: c for k, c in form.items() if k != FREE}
            form = _total([shifted, {k: derivative(c, x) for k, c in form.items()}])
            limits.check(sum(len(str(c)) for c in form.values()), limits.TEXT_LENGTH, "the size of a derivative")
        return form
    parts = [] if node.is_call("CRootOf") else [_linear_form(arg, y, x) for arg in node.args]
    linear = [part for part in parts if set(part) != {FREE}]
    if not linear:
        values = (part[FREE] for part in parts)
        return {FREE: rebuilt(node, lambda _: next(values))}
    if node.kind == "sum":
        return _total(parts)
    if node.kind != "product" or linear[1:]:
        raise not_linear(y, node)
    scale = [part.get(FREE) if set(part) == {FREE} else None for part in parts]
    return {k: multiply(*(c if f is None else f for f in scale)) for k, c in linear[0].items()}


def _total(forms: list[Form]) -> Form:
    return {k: add(*(form[k] for form in forms if k in form)) for form in forms for k in form}


def _is_unknown(node: Formula) -> bool:
    return node.kind == "call" and not is_known(node) and not node.is_call("CRootOf")


def _changed(refusal: Unreadable) -> AlgebraicForm:
    x, y = refusal.variable, refusal.function
    (tree,) = with_exponentials([refusal.tree], x)
    form = _linear_form(tree, y, x)
    if unknown := next((n for c in form.values() for n in c.walk() if _is_unknown(n)), None):
        advice = product_advice(unknown)
        raise InputError(
            f"the coefficients could not be made rational, as {quoted(unknown)} is not a known function{advice}"
        )
    form = {k: c for k, c in form.items() if not is_zero(c, x)}
    if max(form, default=FREE) != 2:
        raise wrong_order(max(form, default=FREE), y)
    if FREE in form:
        raise not_homogeneous(form[FREE])
    found = algebraic_form((form[2], form.get(1, ZERO), form.get(0, ZERO)), x, y)
    if found is None:
        raise InputError(f"the coefficients could not be made rational by a change of variable: {refusal.term} remains")
    return found


def reduction(refusal: Unreadable | Matrix) -> Reduction:
    """The rational equation for input that `Equation` refuses: a matrix, or other coefficients."""
    if isinstance(refusal, Unreadable):
        form = _changed(refusal)
        return Reduction(form.equation, form)
    a, b, c, d = with_exponentials(refusal.entries, refusal.variable)
    system = System.of(((a, b), (c, d)), refusal.variable)
    try:
        return Reduction(Equation(system.coefficients(), symbol(system.variable)), None, system)
    except Unreadable as inner:
        return reduction(inner)._replace(system=system)
