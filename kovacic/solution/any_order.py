"""The parts that equations of every order have: factors, and series at a point."""

from __future__ import annotations

from dataclasses import dataclass

from riccati import limits
from riccati.algebra.field import Scalar
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.equation.names import read_with
from riccati.equation.second_order import Equation, written_equation
from riccati.errors import InputError
from riccati.formula.report import Report, Rows
from riccati.formula.tree import INFINITY, Formula, symbol
from riccati.operators.factorisation import Factorisation
from riccati.operators.operator import Operator
from riccati.operators.series_basis import Series
from riccati.reading.convert import Converter, is_infinity
from riccati.reading.reader import quoted


@dataclass(frozen=True, repr=False)
class Factors(Report):
    """The `operators` from left to right; `complete` if each is proved irreducible over C(x)."""

    function: str
    operators: tuple[Operator, ...]
    complete: bool

    @staticmethod
    def of(equation: Equation, found: Factorisation) -> Factors:
        """All are monic but the first, which has the equation's leading coefficient."""
        first, *rest = found.factors
        return Factors(equation.function, (equation.coefficients[0] * first, *rest), found.complete)

    def record(self) -> list[list[str]]:
        """Its list in a JSON answer."""
        return [[str(c) for c in operator.coefficients] for operator in self.operators]

    def rows(self) -> Rows:
        if len(self.operators) == 1:
            return [
                ("factors", "none: the operator is irreducible" if self.complete else "not found within the limits")
            ]
        names = [f"L{k}" for k in range(1, len(self.operators) + 1)]
        rows: Rows = [("factors", " ".join(names) + (", each irreducible" if self.complete else ", perhaps not all"))]
        applied = (written_equation([c.formula() for c in op.coefficients], self.function) for op in self.operators)
        return rows + [(f"{name} {self.function}", equation.args[0]) for name, equation in zip(names, applied)]


def written_point(at: object) -> Formula:
    return INFINITY if is_infinity(at) else Converter()(at)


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
    a2, a1, a0 = (c.to_sympy() for c in form.given)
    centre = point.to_sympy()
    outward, inward = (1 / t, 1 / x) if point == INFINITY else (centre + t, x - centre)
    try:
        local = [(c / a2).subs(x, outward) for c in (a1, a0)]
        pole = max([0, *(-int(c.leadterm(t)[1]) for c in local if c != 0)])
        terms = [sympy.series(c, t, 0, order + pole + 4).removeO().subs(t, inward) for c in local]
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
