"""The tree of a differential equation evaluated as a linear form in y, y', y'', ..."""

from __future__ import annotations

from typing import NamedTuple

from riccati.algebra.field import QQ, Field, parameter_field
from riccati.algebra.poly import ONE
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.errors import InputError, NotRationalError
from riccati.formula.tree import Formula, IntegerPolynomial
from riccati.reading.operators import derivative_order, one_side, operator_equation, order_check
from riccati.reading.reader import Reader, parameter_names, quoted
from riccati.reading.roles import usual_variable

FREE = -1  # the key of the term without y
Form = dict[int, RationalFunction]  # the coefficient of each derivative


class Understood(NamedTuple):
    """What the text of an equation says."""

    coefficients: tuple[RationalFunction, RationalFunction, RationalFunction]
    variable: str
    function: str
    field: Field
    assumed: bool  # that the variable occurs nowhere, while other names do


class Unreadable(NotRationalError):
    """The refusal of a coefficient, with the equation's `tree` for a change of variable."""

    tree: Formula
    function: str
    variable: str


class Matrix(InputError):
    """The refusal of a 2×2 matrix as an equation, with its `entries` row by row."""

    entries: list[Formula]
    variable: str


def variable_note(variable: str) -> str:
    """What an answer says where the variable was assumed."""
    return f"the text does not name the variable, so it is taken to be {variable}: see --var"


def wrong_order(order: int, function: str) -> InputError:
    found = f"is of order {order}" if order >= 0 else f"has no term in {function}"
    advice = " (dsolve takes those of order 1)" if order == 1 else ""
    return InputError(f"the equation must be of second order, but it {found}{advice}")


def not_homogeneous(term: Formula) -> InputError:
    return InputError(f"the equation is not homogeneous: it has the term {quoted(term)} (dsolve takes such equations)")


def not_linear(function: str, term: Formula) -> InputError:
    return InputError(
        f"the equation is not linear in {function}: it has the term {quoted(term)} (dsolve takes Riccati equations)"
    )


def _refuse_list(tree: Formula, variable: str | None) -> InputError:
    if any(node.is_call("Eq") or node.head in ("prime", "diff") for node in tree.walk()):
        return InputError("one equation is due: dsolve takes initial values and lists of equations")
    rows = [row.args if row.kind == "list" else () for row in tree.args]
    if [len(row) for row in rows] != [2, 2]:
        return InputError(f"a matrix must be 2×2, and {quoted(tree)} is not")
    error = Matrix("a matrix is no scalar equation: kovacic.solve takes it")
    error.entries, error.variable = (
        [c.substitute({}) for row in rows for c in row],
        choose_variable([], variable, tree.names(), ""),
    )
    return error


def _names_and_calls(tree: Formula) -> tuple[set[str], list[Formula]]:
    names, calls = set(), []
    for node in tree.outline():
        if node.kind == "symbol":
            names.add(node.name)
        elif node.kind == "call":
            calls.append(node)
    return names, calls


def understand(tree: Formula, variable: str | None, function: str | None = None) -> Understood:
    """The coefficients of a linear homogeneous second-order equation, or an error that says what else it is."""
    if tree.kind == "list":
        raise _refuse_list(tree, variable)
    given, tree = tree, one_side(tree)
    names, calls = _names_and_calls(tree)
    derivatives = [node for node in calls if node.head in ("prime", "diff")]
    if not derivatives:
        tree, function, variable = operator_equation(given, variable)
        calls, derivatives = [], []
    elif function is None:
        function = unknown_function(derivatives, variable)
    applied = [node for node in calls if node.head == function]
    arguments = [arg for node in applied for arg in node.args] + [d.args[1] for d in derivatives if d.head == "diff"]
    stated = variable is not None or bool(arguments)
    variable = choose_variable(
        arguments, variable, tree.names() - {function} if len(names) > 2 else names - {function}, function
    )
    plain = names <= {variable, function}
    reader = Reader(variable, QQ if plain else parameter_field(parameter_names([tree], [variable, function])))
    try:
        form = {order: c for order, c in _Evaluator(reader, function).form(tree).items() if c}
    except NotRationalError as cause:
        error = Unreadable(str(cause))
        error.term, error.tree, error.function, error.variable = cause.term, tree, function, variable
        raise error from None
    if (order := max(form, default=FREE)) != 2:
        raise wrong_order(order, function)
    if FREE in form:
        raise not_homogeneous(form[FREE].formula())
    assumed = not stated and variable not in names and bool(set(reader.field.parameters) - {"pi"})
    return Understood((form[2], form.get(1, NOUGHT), form.get(0, NOUGHT)), variable, function, reader.field, assumed)


def unknown_function(derivatives: list[Formula], variable: str | None) -> str:
    direct = set()
    for node in derivatives:
        operand = node.args[0]
        if operand.kind == "symbol" or (operand.kind == "call" and [arg.kind for arg in operand.args] == ["symbol"]):
            direct.add(operand.name)
    direct -= {variable}
    if not direct:
        direct = {node.name for node in derivatives[0].walk() if node.head == "y"}
    if len(direct) != 1:
        found = f"derivatives of {' and '.join(sorted(direct))}" if direct else "no derivative of a function"
        raise InputError(f"a second-order equation in one unknown function is due, but there are {found}")
    return str(direct.pop())


def choose_variable(arguments: list[Formula], given: str | None, names: set[str], function: str) -> str:
    """The function's argument or the name given; else x if it occurs; else a lone z or t; else x."""
    for argument in arguments:
        if argument.kind != "symbol":
            raise InputError(f"{function} is applied to {quoted(argument)}, which is not a variable")
    stated = {argument.name for argument in arguments} | ({given} if given else set())
    if len(stated) > 1:
        raise InputError(f"there must be one variable, but {' and '.join(sorted(stated))} are used as it")
    if function in stated:
        raise InputError(f"{function} cannot be both the function and the variable")
    return stated.pop() if stated else usual_variable(names, [function])


class _Evaluator:
    def __init__(self, reader: Reader, function: str) -> None:
        self.reader = reader
        self.function = function
        self.heads = function, "prime", "diff"

    def involves(self, node: Formula) -> bool:
        """Whether the unknown function or a derivative occurs."""
        found = [node]
        for part in found:
            if part.kind != "number":
                if part.head in self.heads:
                    return True
                found += (part.variable,) if isinstance(part, IntegerPolynomial) else part.args
        return False

    def form(self, node: Formula) -> Form:
        if node.head == self.function:
            return {0: RationalFunction(ONE, ONE, self.reader.variable)}
        if node.kind == "sum":
            total: Form = {}
            for term in node.args:
                for order, c in self.form(term).items():
                    total[order] = total[order] + c if order in total else c
            return total
        if node.kind == "product":
            return self.product(node)
        if node.kind == "call" and node.head in ("prime", "diff"):
            form, order = self.form(node.args[0]), derivative_order(node.args[-1])
            if node.args[0].head == self.function:
                return {order: form[0]}
            for _ in range(order):
                form = _derivative(form)
            order_check(max(form, default=0))
            return form
        if not self.involves(node):
            return {FREE: self.reader.function(node)}
        if node.kind == "power" and not self.involves(node.args[1]):
            base = self.form(node.args[0])
            if node.args[1].kind == "number" and node.args[1].value == 1:
                return base
            if set(base) == {FREE}:
                return {FREE: self.reader.function(base[FREE].formula() ** node.args[1])}
        raise not_linear(self.function, node)

    def product(self, node: Formula) -> Form:
        forms, constants = [], []
        for factor in node.args:
            if factor.kind != "number" and (factor.head in self.heads or self.involves(factor)):
                forms.append(self.form(factor))
            else:
                constants.append(factor)
        linear = [form for form in forms if set(form) != {FREE}]
        if len(linear) > 1:
            raise not_linear(self.function, node)
        scale = RationalFunction(*self.reader.product(constants), self.reader.variable)
        for form in forms:
            scale = scale * form[FREE] if set(form) == {FREE} else scale
        return (
            {order: scale if c.num is ONE is c.den else scale * c for order, c in linear[0].items()}
            if linear
            else {FREE: scale}
        )


def _derivative(form: Form) -> Form:
    result = {order + 1: c for order, c in form.items() if order != FREE}
    for order, c in form.items():
        if order == FREE or c.degree() > 0:
            result[order] = result[order] + c.derivative() if order in result else c.derivative()
    return result
