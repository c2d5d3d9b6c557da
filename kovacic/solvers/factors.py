"""The factors of an equation, as a part of an answer."""

from __future__ import annotations

from dataclasses import dataclass

from riccati.factors.factorisation import Factorisation
from riccati.formula.report import Report, Rows
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.operators.sources import written_equation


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
