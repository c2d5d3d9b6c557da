"""Keeping an equation's names apart from new ones, and reading further input in its constants."""

from collections.abc import Iterable

from riccati.algebra.field import parameter_field
from riccati.errors import InputError
from riccati.formula.tree import Formula
from riccati.operators.equation import Equation
from riccati.reading.reader import Reader, parameter_names


def fresh_name(wanted: str, equation: Equation) -> str:
    """`wanted`, or a substitute if the equation uses that name. Substitutes for u, t and s never coincide."""
    taken = {equation.variable, *equation.parameters, *([equation.function] if wanted != "y" else [])}
    name = wanted if wanted not in taken else wanted.upper()
    k = 0
    while name in taken:
        k += 1
        name = f"{wanted}{k}"
    return name


def read_with(
    equation: Equation, formulas: Iterable[Formula], variable: str, others: Iterable[str] = ()
) -> tuple[Equation, Reader]:
    """The equation, over a field with the formulas' parameters too, and a reader for them in that field."""
    reserved = [variable, *others]
    if clash := set(reserved) & set(equation.parameters):
        raise InputError(f"{clash.pop()} is a parameter of the equation, and cannot be a variable too")
    new = [name for name in parameter_names(formulas, reserved) if name not in equation.parameters]
    if equation.variable in new:
        raise InputError(f"{equation.variable} is the equation's variable: write this in {' and '.join(reserved)}")
    if new:
        reader = Reader(equation.variable, parameter_field(tuple(sorted([*equation.parameters, *new]))))
        terms = [reader.function(c.formula()) for c in equation.operator.coefficients]
        equation = Equation.of(terms, reader.field, equation.variable, equation.function)
    return equation, Reader(variable, equation.field)
