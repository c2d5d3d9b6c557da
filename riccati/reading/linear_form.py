"""The tree of a differential equation evaluated as a linear form in y, y', y'', ..."""

from __future__ import annotations

from collections.abc import Collection, Sequence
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
FIELD_KIND = (
    "one equation is due, or a vector field x'(t) = P(x), u'(t) = a(x) u² + b(x) u + c(x) with P and a not 0: "
    "dsolve takes initial values and linear systems"
)
Form = dict[int, RationalFunction]  # the coefficient of each derivative


class Understood(NamedTuple):
    """What the text of an equation says."""

    coefficients: tuple[RationalFunction, ...]  # from the highest down
    variable: str
    function: str
    field: Field
    assumed: bool  # that the variable occurs nowhere, while other names do


class OtherCoefficients(NamedTuple):
    """An equation that was read, but whose `term` is not rational, or not linear. A substitution may yet remove it."""

    tree: Formula
    function: str
    variable: str
    term: str
    is_unnamed: bool = False  # whether the variable is neither stated nor occurs


class VectorField(NamedTuple):
    """Two equations, each as one side, for two functions of the time."""

    trees: tuple[Formula, ...]
    functions: tuple[str, ...]
    time: str


class MatrixEntries(NamedTuple):
    """A square matrix A for Y' = A Y, by its rows."""

    rows: tuple[tuple[Formula, ...], ...]
    variable: str


class Unreduced(InputError):
    """The refusal, as an `Equation`, of input that `reduction` can go on from."""

    reading: OtherCoefficients | MatrixEntries | VectorField

    @staticmethod
    def of(reading: OtherCoefficients | MatrixEntries | VectorField, message: str) -> Unreduced:
        error = Unreduced(message)
        error.reading = reading
        return error


def variable_note(variable: str) -> str:
    """What an answer says where the variable was assumed."""
    return f"the text does not name the variable, so it is taken to be {variable}: see --var"


def wrong_order(order: int, function: str) -> InputError:
    found = f"is of order {order}" if order >= 0 else f"has no term in {function}"
    return InputError(f"the equation must hold a derivative, but it {found}")


def checked_order(nonzero: Collection[int], written: Collection[int], function: str, least: int = 1) -> int:
    """The highest of the derivatives that are left of those written."""
    if (order := max(nonzero, default=FREE)) < least:
        raise wrong_order(order, function)
    if order == 1 < max(written):
        raise InputError("the higher derivatives cancel, which leaves order 1: if that is meant, leave them out")
    return order


class NotHomogeneousError(InputError):
    """If all is rational, `terms` has the free term and then the coefficients of y, y', ..."""

    terms: Sequence[RationalFunction] = ()


def not_homogeneous(term: Formula, terms: Sequence[RationalFunction] = ()) -> InputError:
    advice = "dsolve takes such equations"
    error = NotHomogeneousError(f"the equation is not homogeneous: it has the term {quoted(term)} ({advice})")
    error.terms = terms
    return error


class NotLinearError(InputError):
    """The unknown occurs in another way than in a linear form."""


def not_linear(function: str, term: Formula) -> InputError:
    return NotLinearError(f"the equation is not linear in {function}: it has the term {quoted(term)}")


def _refuse_system(equations: tuple[Formula, ...], variable: str | None) -> InputError:
    calls = [node for tree in equations for node in tree.outline() if node.kind == "call"]
    derivatives = [node for node in calls if node.head in ("prime", "diff")]
    functions = sorted({d.args[0].name for d in derivatives if d.args[0].kind in ("symbol", "call")})
    if len(equations) != 2 or len(functions) != 2:
        return InputError(FIELD_KIND)
    arguments = [arg for node in calls if node.head in functions for arg in node.args]
    arguments += [d.args[1] for d in derivatives if d.head == "diff"]
    is_stated = arguments or variable or "t" in functions
    time = choose_variable(arguments, variable, set(), functions[0]) if is_stated else "t"
    reading = VectorField(tuple(map(one_side, equations)), tuple(functions), time)
    return Unreduced.of(reading, "one equation is due: kovacic.solve takes vector fields, and dsolve systems")


def _refuse_list(tree: Formula, variable: str | None) -> InputError:
    if any(node.is_call("Eq") or node.head in ("prime", "diff") for node in tree.walk()):
        return _refuse_system(tree.args, variable)
    rows = [row.args if row.kind == "list" else () for row in tree.args]
    if {len(row) for row in rows} != {len(rows)} or len(rows) < 2:
        return InputError(f"a matrix must be square, from 2×2 on, and {quoted(tree)} is not")
    order_check(len(rows))
    entries = tuple(tuple(c.substitute({}) for c in row) for row in rows)
    reading = MatrixEntries(entries, choose_variable([], variable, tree.names(), ""))
    return Unreduced.of(reading, "a matrix is no scalar equation: kovacic.solve takes it")


def _names_and_calls(tree: Formula) -> tuple[set[str], list[Formula]]:
    names, calls = set(), []
    for node in tree.outline():
        if node.kind == "symbol":
            names.add(node.name)
        elif node.kind == "call":
            calls.append(node)
    return names, calls


class _Named(NamedTuple):
    """An equation as one side, with the roles of its names."""

    tree: Formula
    function: str
    variable: str
    is_unnamed: bool  # whether the variable is neither stated nor occurs
    has_others: bool  # whether there are further names


def with_unknown(given: Formula, variable: str | None, function: str | None) -> _Named:
    tree = one_side(given)
    names, calls = _names_and_calls(tree)
    derivatives = [node for node in calls if node.head in ("prime", "diff")]
    is_stated = variable is not None
    if not derivatives:
        tree, function, variable = operator_equation(given, variable)
        calls, is_stated = [], is_stated or f"D{variable}" in names
        names -= {"D", "theta", "vartheta"}
    elif function is None:
        function = unknown_function(derivatives, variable)
    arguments = [arg for node in calls if node.head == function for arg in node.args]
    arguments += [d.args[1] for d in derivatives if d.head == "diff"]
    others = (tree.names() if len(names) > 2 else names) - {function}
    chosen = choose_variable(arguments, variable, others, function)
    is_unnamed = not is_stated and not arguments and chosen not in names
    return _Named(tree, function, chosen, is_unnamed, not names <= {chosen, function})


def understand(given: Formula, variable: str | None, function: str | None = None, least: int = 1) -> Understood:
    """The coefficients of a linear homogeneous equation of at least an order, or an error that says what else it is."""
    if given.kind == "list":
        raise _refuse_list(given, variable)
    tree, function, variable, is_unnamed, has_others = with_unknown(given, variable, function)
    reader = Reader(variable, parameter_field(parameter_names([tree], [variable, function])) if has_others else QQ)
    try:
        written = _Evaluator(reader, function).form(tree)
    except (NotRationalError, NotLinearError) as cause:
        term = cause.term if isinstance(cause, NotRationalError) else ""
        raise Unreduced.of(OtherCoefficients(tree, function, variable, term, is_unnamed), str(cause)) from None
    form = {order: c for order, c in written.items() if c}
    order = checked_order(form, written, function, least)
    if FREE in form:
        raise not_homogeneous(
            form[FREE].formula(), [form.get(k, NOUGHT).named(variable) for k in range(FREE, order + 1)]
        )
    assumed = is_unnamed and bool(set(reader.field.parameters) - {"pi"})
    coefficients = tuple([form.get(k, NOUGHT) for k in range(order, -1, -1)])
    return Understood(coefficients, variable, function, reader.field, assumed)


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
        raise InputError(f"an equation in one unknown function is due, but there are {found}")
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
