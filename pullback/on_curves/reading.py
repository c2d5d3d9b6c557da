"""An equation on a curve from what a user gives: a relation, the library's functions, or radicals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import count

from flint import fmpq

from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.models.curves import irreducible, read_curve
from pullback.models.elliptic import EllipticCurve
from pullback.on_curves.equation import CurveEquation
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import coordinates, parameter_field, scalar_formula
from riccati.algebra.linear import kernel
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.generators import Generators
from riccati.errors import InputError, UndefinedError
from riccati.formula.tree import Formula, add, symbol
from riccati.operators.sources import stated
from riccati.reading.convert import Converter
from riccati.reading.curves import read_bivariate
from riccati.reading.linear_form import FREE, not_homogeneous, not_linear, with_unknown
from riccati.reading.operators import derivative_order, holds, is_derivative
from riccati.reading.reader import Reader, parameter_names
from riccati.reading.roles import usual_variable
from riccati.reading.sage_operators import curve_relation, function_field_of

Form = dict[int, Function]  # the coefficient of each derivative


def _total(*forms: Form) -> Form:
    return {k: reduce(Function.__add__, (form[k] for form in forms if k in form)) for form in forms for k in form}


class CurveReader:
    """Formulas as functions on a curve. Their constants are adjoined as they come."""

    def __init__(self, curve: FunctionField) -> None:
        self._curve, self._reader = curve, Reader(curve.variables[0], curve.constants)

    @staticmethod
    def of(relation: Formula, names: tuple[str, str], parameters: tuple[str, ...]) -> CurveReader:
        reader = Reader(names[0], parameter_field(parameters))
        polynomial = read_curve(relation, reader, names[1])
        return CurveReader(irreducible(FunctionField(polynomial, reader.field, names)))

    def _on_all_constants(self, functions: Iterable[Function]) -> list[Function]:
        functions, field = list(functions), self._reader.field
        return list(map(self._curve if field is self._curve.constants else self._curve.over(field), functions))

    def functions(self, formulas: Iterable[Formula]) -> list[Function]:
        """Over all the constants that they need."""
        return self._on_all_constants([self.function(formula) for formula in formulas])

    def fraction(self, formula: Formula) -> tuple[Function, Function]:
        """A numerator and a denominator."""
        top, bottom = map(self._curve, read_bivariate(formula, self._reader, self._curve.variables[1]))
        if not bottom:
            raise UndefinedError(f"{formula!s:.60} divides by a function that is 0 on the whole curve")
        return top, bottom

    def function(self, formula: Formula) -> Function:
        top, bottom = self.fraction(formula)
        return top / bottom

    def form(self, node: Formula, y: str) -> Form:
        """A linear form in y and its derivatives."""
        s = self._curve.variables[1]
        if node.head in (y, s):
            return {0: self._curve(1)} if node.head == y else {FREE: self._curve.y}
        if not holds(node, {y, "prime", "diff"}) and not any(part.is_call(s) for part in node.outline()):
            return {FREE: self.function(node)}
        if is_derivative(node):
            form = self.form(node.args[0], y)
            for _ in range(derivative_order(node.args[-1])):
                shifted = {k + 1: c for k, c in form.items() if k != FREE}
                form = _total(shifted, {k: c.derivative() for k, c in form.items()})
            return form
        parts = [self.form(arg, y) for arg in node.args]
        if node.kind == "sum":
            return _total(*parts)
        linear, free = ([part for part in parts if (set(part) == {FREE}) == side] for side in (False, True))
        if node.kind == "power" and not linear:
            return {FREE: self.function(parts[0][FREE].formula() ** node.args[1])}
        if node.kind != "product" or linear[1:]:
            raise not_linear(y, node)
        scale = reduce(Function.__mul__, (part[FREE] for part in free), self._curve(1))
        return {k: c * scale for k, c in linear[0].items()} if linear else {FREE: scale}

    def equation(self, form: Form, y: str, ordinate: Formula | None = None) -> CurveEquation:
        form = {k: c for k, c in zip(form, self._on_all_constants(form.values())) if c}
        if (order := max(form, default=0)) != 2:
            raise InputError(f"on a curve the order must be 2, and it is {max(order, 0)}")
        if FREE in form:
            raise not_homogeneous(form[FREE].formula())
        inverse = form[2].inverse()
        return CurveEquation(inverse * form.get(1, 0), inverse * form.get(0, 0), y, ordinate)


def own_curve(source: object) -> object:
    """That of the library's or Sage's functions among the coefficients, if they are on another curve than the line."""
    fields = list(filter(None, map(function_field_of, source if isinstance(source, (tuple, list)) else [source])))
    if fields:
        if any(field is not fields[0] for field in fields):
            raise InputError("the coefficients belong to different curves")
        return fields[0]
    curves = [c.field for c in source if isinstance(c, Function)] if isinstance(source, (tuple, list)) else []
    if any(curve.polynomial != curves[0].polynomial for curve in curves):
        raise InputError("the coefficients belong to different curves")
    return curves[0] if curves and curves[0].degree > 1 else None


def _ordinate(relation: Formula, x: str) -> str:
    others = relation.names() - {x}
    if "s" not in others and len(others) != 1:
        raise InputError(
            f"a curve is a polynomial in the variable {x} and one more name, which is s if there are several"
        )
    return "s" if "s" in others else others.pop()


def on_curve(source: object, curve: object, variable: object) -> CurveEquation:
    """An equation whose coefficients are rational in the two coordinates of a curve."""
    convert = Converter(is_on_curve=True)
    x = None if variable is None else convert.name(variable)
    curve = curve.function_field if isinstance(curve, EllipticCurve) else curve
    if isinstance(curve, FunctionField):
        relation, (x, s) = curve.polynomial.formula(curve.variables), (x or curve.variables[0], curve.variables[1])
        source = (
            [c.formula() if isinstance(c, Function) else c for c in source]
            if isinstance(source, (tuple, list))
            else source
        )
    elif (found := curve_relation(curve, (x or "x", "s"), convert)) is not None:
        relation, (x, s) = found
    else:
        relation = convert(curve)
        x = x or usual_variable(relation.names() - {"s"}, [])
        s = _ordinate(relation, x)
    tree, functions = stated(source, convert, x)
    unknowns = [name for name in functions if name != s]
    if functions and not unknowns:
        raise InputError(f"{s} cannot be both the unknown and a coordinate of the curve")
    tree, y, x, *_ = with_unknown(tree, x, unknowns[0] if len(unknowns) == 1 else None)
    reader = CurveReader.of(relation, (x, s), parameter_names([tree, relation], [x, s, y]))
    return reader.equation(reader.form(tree, y), y)


def radicals_in(formulas: Sequence[Formula], x: str) -> list[Formula] | None:
    """The radicals of x in them; None if x occurs in any other function."""
    moving = [n for f in formulas for n in f.outline() if n.kind in ("power", "call") and x in n.names()]
    if any(n.kind == "call" or n.args[1].kind != "number" for n in moving):
        return None
    return list(dict.fromkeys(n.args[0] ** fmpq(1, n.args[1].value.q) for n in moving if n.args[1].value.q > 1))


def by_radicals(coefficients: Sequence[Formula], x: str, y: str) -> CurveEquation | None:
    """The equation (a2, a1, a0) on the curve of its radicals, or None if the coefficients are not algebraic.

    With x for a parameter, the radicals generate a tower. A combination of them is its primitive element.
    """
    if not (radicals := radicals_in(coefficients, x)):
        return None
    names = parameter_names(coefficients, [x])
    s = next(name for k in count() if (name := f"s{k or ''}") not in (x, y, *names))
    tower = Reader("", parameter_field(tuple(sorted([x, *names]))))
    for constant in (
        n for f in coefficients for n in f.outline() if n.kind in ("power", "call") and x not in n.names()
    ):
        tower.scalar(constant)
    base = tower.field
    roots = []
    for radical in sorted(radicals, key=lambda f: -f.args[1].value.q):
        known = tower.field
        tower.scalar(radical)
        roots += [] if tower.field is known else [radical]
    values = list(map(tower.scalar, coefficients))
    n = tower.field.total_degree // base.total_degree
    for step in count(1):
        ordinate = add(*(f * step**k for k, f in enumerate(roots)))
        element = tower.scalar(ordinate)
        columns = [coordinates(c, tower.field, base) for c in (*(element**k for k in range(n + 1)), *values)]
        relations = kernel(list(zip(*columns)), len(columns))
        if not any(relation[n:] == [0] * (len(columns) - n) for relation in relations):
            break
    minimal, *written = ([scalar_formula(c) for c in relation[: n + 1]] for relation in relations)
    line = Reader(x, parameter_field(names))
    polynomial = Bivariate.cleared(list(map(line.function, minimal)))[0].formula((x, s))
    reader = CurveReader.of(polynomial, (x, s), names)
    a2, a1, a0 = (reader.function(add(*(c * symbol(s) ** k for k, c in enumerate(row)))) for row in written)
    return reader.equation({2: a2, 1: a1, 0: a0}, y, ordinate)


def instead_of(form: AlgebraicForm) -> CurveEquation | None:
    """The given equation on the curve of its radicals, unless the new variable generates the same field."""
    x = form.given_variable
    if not (radicals := radicals_in(form.given, x)):
        return None
    if radicals_in([form.value], x):
        found = Generators([form.value, symbol(x), *radicals], x)
        if all(found.in_terms_of(f, found.formulas[0], " z") for f in found.formulas[1:]):
            return None
    return by_radicals(form.given, x, form.function)
