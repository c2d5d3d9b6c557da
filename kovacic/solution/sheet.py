"""The chosen parts of a solution, as the command prints them."""

from __future__ import annotations

from collections.abc import Iterable

from kovacic.solution.options import Options
from kovacic.solution.parts import PARTS
from kovacic.solution.records import heading_rows
from kovacic.solution.result import Solution
from riccati.formula.report import Report, Rows


class Sheet(Report):
    """The group of a solution, and its other parts in the order asked for."""

    def __init__(self, solution: Solution, show: Iterable[str], options: Options, advise: bool) -> None:
        solver = solution.solver
        self._rows = heading_rows(solver)
        for name in (name for name in show if name != "group"):
            self._rows += PARTS[name].shown(solver, options)
        if advise and solver.computes("values") and solver.equation.parameters and 1 not in solution.riccati_degrees:
            self._rows.append(("special values", "--show values finds where the group is smaller"))

    def rows(self) -> Rows:
        return self._rows
