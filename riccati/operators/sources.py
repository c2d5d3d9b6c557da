"""The coefficients of an equation from any of its forms, and the equation written out from them."""

from __future__ import annotations

from collections.abc import Sequence

from riccati.errors import InputError
from riccati.formula.tree import Formula, Printable, add, call, listing, symbol
from riccati.reading.convert import Converter
from riccati.reading.linear_form import Understood, understand
from riccati.reading.operators import holds, order_check
from riccati.reading.statement import read_statement


class Linear:
    """What stands for an equation without being read, as an operator does."""

    def understood(self, variable: str | None, least: int) -> Understood:
        """Its coefficients, for an equation of at least an order in this variable."""
        raise NotImplementedError


def written_equation(coefficients: Sequence[Formula], function: str) -> Formula:
    """a2 y'' + a1 y' + a0 y = 0, or the like of any order."""
    unknowns = _derivatives(symbol(function), len(coefficients) - 1)
    return call("Eq", add(*(c * unknown for c, unknown in zip(coefficients, unknowns))), 0)


def _derivatives(y: Formula, order: int) -> list[Formula]:
    return [*(call("prime", y, k) for k in range(order, 0, -1)), y]


def understood(source: object, convert: Converter, variable: str | None, least: int = 1) -> Understood:
    """What an equation of at least an order says, in whatever form it is given."""
    if isinstance(source, str):
        return _from_text(source, variable, least)
    if (rows := _matrix_rows(source)) is not None:
        variable = variable or convert.own_variable(entry for row in rows for entry in row)
        return understand(listing(*(listing(*map(convert, row)) for row in rows)), variable)
    if isinstance(source, (tuple, list)):
        return _from_coefficients(source, convert, variable, least)
    if isinstance(source, Linear):
        return source.understood(variable, least)
    return understand(convert(source), variable, None, least)


def stated(source: object, convert: Converter, variable: str) -> tuple[Formula, tuple[str, ...]]:
    """One equation as a tree, before its coefficients are read; and the functions that a text differentiates."""
    if isinstance(source, str):
        equations, conditions, functions, _, signs = read_statement(source, variable)
        if conditions or signs or len(equations) != 1:
            raise InputError("one equation is due, with no conditions")
        return equations[0], functions
    if isinstance(source, (tuple, list)):
        return _with_derivatives([convert(c, variable) for c in source], variable), ()
    return source.formula() if isinstance(source, Printable) else convert(source), ()


def _matrix_rows(source: object) -> list[list[object]] | None:
    """The rows of nested lists, or of a matrix of SymPy, NumPy or Sage."""
    if not isinstance(source, (tuple, list)) and (bool(getattr(source, "shape", None)) or hasattr(source, "nrows")):
        source = getattr(source, "rows" if hasattr(source, "nrows") else "tolist")()
    if not isinstance(source, (tuple, list)) or not source:
        return None
    rows = [row.list() if hasattr(row, "dot_product") else row for row in source]
    return [list(row) for row in rows] if all(isinstance(row, (tuple, list)) for row in rows) else None


def _from_text(source: str, variable: str | None, least: int) -> Understood:
    equations, conditions, functions, variable, signs = read_statement(source, variable)
    if conditions or signs or not equations:
        raise InputError("one equation is due: dsolve takes initial values, signs and lists of equations")
    if equations[1:]:
        return understand(listing(*equations), variable)
    return understand(equations[0], variable, functions[0] if len(functions) == 1 else None, least)


def _from_coefficients(source: Sequence[object], convert: Converter, variable: str | None, least: int) -> Understood:
    if len(source) <= least:
        raise InputError(f"an equation has two coefficients (a1, a0) or more, not {len(source)}")
    order_check(len(source) - 1)
    if all(isinstance(c, str) and "=" in c for c in source):
        return _from_text(", ".join(map(str, source)), variable, least)
    variable = variable or convert.own_variable(source)
    coefficients = [convert(c, variable or "x") for c in source]
    if any(c.is_call("Eq") for c in coefficients) or all(holds(c, {"diff"}) for c in coefficients):
        return understand(listing(*coefficients), variable)
    return understand(_with_derivatives(coefficients, variable), variable, None, least)


def _with_derivatives(coefficients: Sequence[Formula], variable: str | None) -> Formula:
    names = set().union(*(c.names() for c in coefficients))
    y = symbol(next(name for k in range(len(names) + 2) if (name := "y" + "_" * k) not in (*names, variable)))
    unknowns = _derivatives(y, len(coefficients) - 1) if coefficients[1:] else [call("prime", y, 0)]
    terms = tuple(Formula("product", None, pair) for pair in zip(coefficients, unknowns))
    return Formula("sum", None, terms)
