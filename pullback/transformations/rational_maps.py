"""Pulling an equation back along a rational map, with a radical factor."""

from __future__ import annotations

from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.errors import InputError
from riccati.formula.tree import Formula
from riccati.operators.equation import Equation
from riccati.operators.names import read_with
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader


def map_variable(formula: Formula, equation: Equation, variable: object, convert: Converter) -> str:
    """The variable of a map: as given; else t or the equation's own if it occurs; else the only new name."""
    if variable is not None:
        return convert.name(variable)
    names = formula.names() - set(equation.parameters)
    for name in (equation.variable, "t"):
        names = {found for found in names if found == name} or names
    if len(names) != 1:
        raise InputError("the map must depend on one variable" + (": pass variable=" if names else ""))
    return names.pop()


def _logarithmic_derivative(formula: Formula, reader: Reader) -> RationalFunction:
    if reader.variable not in formula.names():
        if formula.kind == "number" and not formula.head:
            raise InputError("the factor is zero")
        return NOUGHT
    if formula.kind == "product":
        return sum((_logarithmic_derivative(factor, reader) for factor in formula.args), NOUGHT)
    if formula.kind == "power":
        result: RationalFunction = _logarithmic_derivative(formula.args[0], reader) * reader.scalar(
            formula.args[1], formula
        )
        return result
    if formula.is_call("exp"):
        return reader.function(formula.args[0]).derivative()
    f = reader.function(formula)
    if not f:
        raise InputError("the factor is zero")
    return f.derivative() / f


def pull_back(equation: object, map: object, factor: object = 1, variable: object = None) -> Equation:
    """The equation whose solutions are factor · y(map), for the solutions y of the given one, of any order.

    `map` is a rational function, and `factor` a product of powers of rational functions, and of exponentials.

    The result is in the map's variable, which `variable` may name.

    ERRORS: `InputError` if the map is constant or not rational.

    EXAMPLES:

    >>> from pullback import pull_back
    >>> pull_back("y'' = x y", "x^2")
    x*y'' - y' - 4*x**5*y = 0
    """
    convert = Converter()
    given, formulas = Equation(equation), [convert(map), convert(factor)]
    name = map_variable(formulas[0], given, convert.own_variable([map]) if variable is None else variable, convert)
    given, reader = read_with(given, [formulas[0], *_inner_parts(formulas[1])], name)
    inner, twist = reader.function(formulas[0]), _logarithmic_derivative(formulas[1], reader)
    return given.composed(inner, reader.field).twisted(twist)


def _inner_parts(formula: Formula) -> list[Formula]:
    return [formula, *(node.args[0] for node in formula.walk() if node.is_call("exp") and node.names() != {"pi"})]
