"""The chosen parts of a solution, as the command prints them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from kovacic.solution.solution import Solution
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, call, symbol
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

if TYPE_CHECKING:
    from kovacic.solution.solution import Shown


class Options(NamedTuple):
    """What the parts depend on: the degree of a polynomial or curve, the bound for values, and a series's point."""

    degree: int | None
    bound: int
    at: object
    order: int

    def part(self, solution: Solution, name: str) -> Shown | None:
        return solution.part(name, self.degree, bound=self.bound, at=self.at, order=self.order)


class Sheet(Report):
    """The group of a solution, and its other parts in the order asked for."""

    def __init__(self, solution: Solution, show: Iterable[str], options: Options, advise: bool) -> None:
        self._rows = solution.rows()
        for name in show:
            if name != "group":
                self._rows += _part_rows(solution, name, options)
        if (
            advise
            and solution.equation.order == 2
            and solution.equation.parameters
            and solution.riccati_degrees[:1] != (1,)
        ):
            self._rows.append(("special values", "--show values finds where the group is smaller"))

    def rows(self) -> Rows:
        return self._rows


def _part_rows(solution: Solution, name: str, options: Options) -> Rows:
    found, y = options.part(solution, name), solution.equation.function
    form = solution.algebraic_form
    if found is None and name == "closed_form":
        return [("closed form", "none was found in Airy, Bessel or hypergeometric functions: see --show series")]
    if not solution.computes(name):
        return [(name, f"not computed for this equation of order {solution.equation.order}")]
    if found is None and name == "values":
        return [("special values", "none, as the equation has no parameters")]
    if found is None:
        return [(name, f"none, as the group is {solution.group.projective}")]
    if isinstance(found, tuple):
        return _function_rows(name.replace("_", " "), found, y if form is None else form.function)
    return _riccati_rows(found, y) if isinstance(found, DarbouxPolynomial) else found.rows()


def _function_rows(label: str, functions: Sequence[Formula], y: str) -> Rows:
    return [("" if k > 1 else label, call("Eq", symbol(f"{y}{k}"), f)) for k, f in enumerate(functions, 1)]


def _riccati_rows(found: DarbouxPolynomial, y: str) -> Rows:
    u, m = symbol(found.variable), found.degree
    heading = ("Riccati", f"minimal polynomial of {u} = {y}'/{y}, of degree {m}")
    if m <= 2:
        return [heading, ("", found.formula())]
    terms = [c * u**k for k, c in enumerate(found.coefficient_formulas) if str(c) != "0"]
    return [heading, ("", terms.pop()), *(("", call("plus", term)) for term in reversed(terms))]
