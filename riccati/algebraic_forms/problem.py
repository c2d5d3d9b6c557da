"""Whatever a user brings, as a rational equation and the way back from it."""

from __future__ import annotations

from riccati import limits
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.changes import algebraic_form, system_form
from riccati.algebraic_forms.linearisation import linearisation
from riccati.algebraic_forms.reduction import Reduction
from riccati.algebraic_forms.systems import Row, System, is_zero, rational_system
from riccati.errors import InputError, NotRationalError
from riccati.formula.calculus import derivative, is_known, rebuilt
from riccati.formula.tree import ONE, ZERO, Formula, add, multiply, symbol
from riccati.operators.equation import Equation, Reading, as_equation, read
from riccati.reading.linear_form import (
    FREE,
    MatrixEntries,
    OtherCoefficients,
    Unreduced,
    checked_order,
    not_homogeneous,
    not_linear,
)
from riccati.reading.operators import derivative_order, is_derivative
from riccati.reading.reader import product_advice, quoted

Form = dict[int, Formula]
_REMAINS = "the coefficients could not be made rational by a change of variable: {} remains"


class NoAlgebraicForm(InputError):
    """The refusal of an `equation`, which is held as its coefficients, its variable and its unknown."""

    equation: tuple[tuple[Formula, ...], str, str]


def _differentiated(form: Form, x: str) -> Form:
    """By Leibniz's rule."""
    shifted = {k + 1: c for k, c in form.items() if k != FREE}
    found = _total([shifted, {k: derivative(c, x) for k, c in form.items()}])
    limits.check(sum(len(str(c)) for c in found.values()), limits.TEXT_LENGTH, "the size of a derivative")
    return found


def _is_free(form: Form) -> bool:
    return set(form) == {FREE}


def _linear_form(node: Formula, y: str, x: str) -> Form:
    """The coefficient of each derivative of y, as a formula."""
    if node.head == y:
        return {0: ONE}
    if is_derivative(node):
        form = _linear_form(node.args[0], y, x)
        for _ in range(derivative_order(node.args[-1])):
            form = _differentiated(form, x)
        return form
    parts = [] if node.is_call("CRootOf") else [_linear_form(arg, y, x) for arg in node.args]
    linear = [part for part in parts if not _is_free(part)]
    if not linear:
        values = (part[FREE] for part in parts)
        return {FREE: rebuilt(node, lambda _: next(values))}
    if node.kind == "sum":
        return _total(parts)
    if node.kind != "product" or linear[1:]:
        raise not_linear(y, node)
    return {k: multiply(*(part[FREE] if _is_free(part) else c for part in parts)) for k, c in linear[0].items()}


def _total(forms: list[Form]) -> Form:
    return {k: add(*(form[k] for form in forms if k in form)) for form in forms for k in form}


def _is_unknown(node: Formula) -> bool:
    return node.kind == "call" and not is_known(node) and not node.is_call("CRootOf")


def _changed(given: OtherCoefficients) -> AlgebraicForm:
    x, y = given.variable, given.function
    form = _linear_form(given.tree, y, x)
    if unknown := next((n for c in form.values() for n in c.walk() if _is_unknown(n)), None):
        advice = product_advice(unknown)
        raise InputError(
            f"the coefficients could not be made rational, as {quoted(unknown)} is not a known function{advice}"
        )
    written, form = form, {k: c for k, c in form.items() if not is_zero(c, x)}
    order = checked_order(form, written, y)
    if FREE in form:
        raise not_homogeneous(form[FREE])
    coefficients = tuple(form.get(k, ZERO) for k in range(order, -1, -1))
    if (found := algebraic_form(coefficients, x, y)) is None:
        error = NoAlgebraicForm(_REMAINS.format(given.term))
        error.equation = coefficients, x, y
        raise error
    return found


def large_system(matrix: tuple[Row, ...], x: str) -> Reduction:
    """Beyond 2×2 the variable is changed first, as the cyclic vector is found over the rational functions."""
    try:
        system, equation = rational_system(matrix, x)
    except NotRationalError as cause:
        if (found := system_form(matrix, x)) is None:
            raise InputError(_REMAINS.format(cause.term)) from None
        return Reduction(found[0].equation, *found)
    return Reduction(equation, None, system)


def reduction(given: Reading) -> Reduction:
    """The rational equation for what was read: linearised, with a change of variable or a cyclic vector."""
    if isinstance(given, Equation):
        return Reduction(given)
    if not isinstance(given, MatrixEntries):
        if (found := linearisation(given)) is not None:
            return reduction(found[1])._replace(riccati=found[0])
        assert isinstance(given, OtherCoefficients)
        form = _changed(given)
        return Reduction(form.equation, form)
    if len(given.rows) > 2:
        return large_system(given.rows, given.variable)
    (a, b), (c, d) = given.rows
    system = System.of(((a, b), (c, d)), given.variable)
    return reduction(read(system.coefficients(), symbol(system.variable)))._replace(system=system)


def rational_or_riccati(source: object) -> Reduction:
    """A linear equation with rational coefficients, or any Riccati equation."""
    try:
        return Reduction(as_equation(source))
    except Unreduced as refusal:
        if isinstance(refusal.reading, MatrixEntries) or (found := linearisation(refusal.reading)) is None:
            raise
    return reduction(found[1])._replace(riccati=found[0])
