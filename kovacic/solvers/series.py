"""The formal solutions of an equation at a point, in the user's variable."""

from __future__ import annotations

from riccati import limits
from riccati.algebra.field import Scalar
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.errors import InputError
from riccati.formula.tree import INFINITY, Formula, symbol
from riccati.operators.equation import Equation
from riccati.operators.names import read_with
from riccati.operators.operator import Operator
from riccati.operators.series_basis import Series
from riccati.reading.reader import quoted


def at_point(equation: Equation, point: Formula) -> tuple[Operator, Scalar | None]:
    """The operator, over a field that holds the point too."""
    if point == INFINITY:
        return Operator(equation), None
    if equation.variable in point.names():
        raise InputError(f"the point of a series must be a constant or oo, not {quoted(point)}")
    equation, reader = read_with(equation, [point], equation.variable)
    value = reader.scalar(point)
    return Operator(equation).over(reader.field), value


def expanded_equation(form: AlgebraicForm, point: Formula, order: int) -> Equation:
    """The given equation, with so many terms of its coefficients as decide those of the solutions."""
    import sympy

    x, t = symbol(form.given_variable).to_sympy(), sympy.Dummy("t", positive=True)
    leading, *lower = (c.to_sympy() for c in form.given)
    centre = point.to_sympy()
    outward, inward = (1 / t, 1 / x) if point == INFINITY else (centre + t, x - centre)
    try:
        local = [(c / leading).subs(x, outward) for c in lower]
        pole = max([0, *(-int(c.leadterm(t)[1]) for c in local if c != 0)])
        terms = [sympy.series(c, t, 0, order + pole + 2 * len(lower)).removeO().subs(t, inward) for c in local]
        return Equation((1, *terms), x)
    except (InputError, TypeError, ValueError, NotImplementedError, sympy.PoleError):
        advice = f"solve the algebraic form, whose series are in {form.variable}"
        raise InputError(f"the coefficients have no Laurent series with algebraic terms at {point}: {advice}") from None


def series_equation(equation: Equation, form: AlgebraicForm | None, point: Formula, order: int) -> Equation:
    """The rational equation that has the series in the user's variable."""
    limits.check(order, limits.SOLUTION_DEGREE, "the order of a series")
    return equation if form is None else expanded_equation(form, point, order)


def series(equation: Equation, form: AlgebraicForm | None, point: Formula, order: int) -> Series:
    operator, value = at_point(series_equation(equation, form, point, order), point)
    return Series.of(operator, equation.function if form is None else form.function, value, order)
