"""The classes whose pickles of version 1 hold a state that they no longer have. Each turns into today's class."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from kovacic.galois.group import GaloisGroup
from kovacic.solution.result import Solution
from kovacic.solvers.choice import solver_for
from riccati.algebraic_forms.reduction import Reduction
from riccati.operators.equation import Equation
from riccati.operators.poles import Pole
from riccati.pickles import Stored

State = Mapping[str, Any]


class _Former(Stored):
    def migrated(self, state: State) -> object:
        raise NotImplementedError

    def __setstate__(self, state: State) -> None:
        found = self.migrated(state)
        vars(self).update(vars(found))
        self.__class__ = type(found)  # type: ignore[assignment]


class FormerSingularPoint(_Former):
    def migrated(self, state: State) -> Pole:
        equation = Equation.monic(state["_p"], state["_q"], state["_field"], state["_variable"])
        return Pole(equation.operator, state["_r"], state["polynomial"], state["order"])


class FormerHigherGroup(_Former):
    def migrated(self, state: State) -> GaloisGroup:
        """It did not hold its dimension, and all that matters is that this was more than 2."""
        return GaloisGroup(**state, dimension=3)


class FormerSolution(_Former):
    def migrated(self, state: State) -> Solution:
        """Minimal polynomials and nested radicals were only cached, and are computed again."""
        given = Reduction(state["equation"], *state.get("origin", (None, state.get("_system"))))
        seconds = state["_seconds"]
        solver = solver_for(given)(given, {}, seconds[0] if isinstance(seconds, list) else seconds)
        for (name, key), part in (*state["_parts"].items(), (("group", None), state.get("group"))):
            if name == "group" and part is not None:
                solver.parts["group",] = solver.described(part)
            elif name == "series":
                solver.parts[name, part.point, part.order] = part
            elif name not in ("group", "minimal", "radicals"):
                solver.parts[(name,) if key is None else (name, key)] = part
        return Solution(solver, state.get("_stored"))
