"""Results as JSON answers and as printed reports."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from kovacic.json_text import FORMAT
from kovacic.solution import Solution
from riccati.errors import InputError
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, call, number, symbol

if TYPE_CHECKING:
    from pullback.hypergeometric.evaluation import Evaluation

PARTS = ("group", "riccati", "klein", "darboux", "basis")


def chosen_parts(show: str | Iterable[str]) -> tuple[str, ...]:
    """The names in a comma-separated text or a list, checked."""
    names = [name.strip() for name in show.split(",")] if isinstance(show, str) else list(show)
    for name in names:
        if name not in PARTS:
            raise InputError(f"unknown part {name!r}: choose from {','.join(PARTS)}")
    return tuple(dict.fromkeys(names))


def usual_parts(solution: Solution) -> tuple[str, ...]:
    """What a mathematician would want to read first."""
    if solution.group.projective in ("A4", "S4", "A5"):
        return "group", "klein", "riccati", "darboux"
    return ("group", "basis", "riccati") if solution.group.liouvillian else ("group",)


def part(solution: Solution, name: str, degree: int | None) -> Any:
    """One part of a solution other than the group, or None if its group has no such part."""
    if not solution.group.liouvillian or (name in ("klein", "darboux") and solution.group.order is None):
        return None
    if name in ("riccati", "darboux"):
        return getattr(solution, name)(degree)
    return solution.klein() if name == "klein" else solution.basis_formulas()


def _text(formula: Formula | None) -> str | None:
    return None if formula is None else str(formula)


def _part_record(name: str, found: Any) -> Any:
    if found is None:
        return None
    if name == "basis":
        return [str(y) for y in found]
    if name == "riccati":
        return {"degree": found.degree, "coefficients": [str(c) for c in found.coefficient_formulas]}
    if name == "klein":
        numbers = [str(number(c)) for c in found.hypergeometric]
        return {"hypergeometric": numbers, "map": str(found.map), "factor": str(found.factor), "degree": found.degree}
    solutions = [str(y) for y in found.solutions]
    return {**_curve_record(found), "covering": str(found.covering), "solutions": solutions}


def _curve_record(found: Any) -> dict[str, Any]:
    return {
        "degree": found.degree,
        "genus": found.genus,
        "variables": list(found.variables),
        "curve": _text(found.curve),
    }


def solution_record(solution: Solution, show: str | Iterable[str] | None, degree: int | None) -> dict[str, Any]:
    stored = solution.__dict__.get("_stored")
    if stored is not None and show is None and degree is None:
        return dict(stored)
    names = [name for name in chosen_parts(PARTS if show is None else show) if name != "group"]
    parts = {name: part(solution, name, degree) for name in names}
    equation = solution.equation
    record = {
        "format": FORMAT,
        "id": None,
        "status": "ok",
        "seconds": round(solution.seconds, 6),
        "variable": str(equation.variable),
        "function": equation.function,
        "parameters": [str(name) for name in equation.parameters],
        "generic": bool(equation.parameters),
        "coefficients": [str(c) for c in equation.coefficients],
        "group": solution.group.record(),
    }
    if equation.variable_is_assumed:
        record["note"] = f"the text does not name the variable, so it is taken to be {equation.variable}: see --var"
    if not solution.group.liouvillian:
        record["argument"] = list(solution.argument())
    return record | {name: _part_record(name, found) for name, found in parts.items()}


def evaluation_record(evaluation: Evaluation, seconds: float = 0.0) -> dict[str, Any]:
    from kovacic.group import hypergeometric_group

    identity = {"s0": _text(evaluation.s0), "argument": str(evaluation.argument), "value": str(evaluation.value)}
    return {
        "format": FORMAT,
        "id": None,
        "status": "ok",
        "seconds": round(seconds, 6),
        "variable": "x",
        "parameters": [],
        "hyp2f1": [str(number(c)) for c in evaluation.parameters],
        "group": hypergeometric_group(*evaluation.parameters).record(),
        "evaluation": _curve_record(evaluation) | identity,
    }


class Sheet(Report):
    """The chosen parts of a solution, as the command prints them."""

    def __init__(self, solution: Solution, show: Iterable[str], degree: int | None) -> None:
        self._rows = solution.rows()
        for name in show:
            if name != "group":
                self._rows += _part_rows(solution, name, part(solution, name, degree))

    def rows(self) -> Rows:
        return self._rows


def _part_rows(solution: Solution, name: str, found: Any) -> Rows:
    y = solution.equation.function
    if found is None:
        return [(name, f"none, as the group is {solution.group.projective}")]
    if name == "basis":
        return [("" if k > 1 else "basis", call("Eq", symbol(f"{y}{k}"), f)) for k, f in enumerate(found, 1)]
    if name != "riccati":
        result: Rows = found.rows()
        return result
    u, m = symbol(found.variable), found.degree
    heading = ("Riccati", f"minimal polynomial of {u} = {y}'/{y}, of degree {m}")
    if m <= 2:
        return [heading, ("", found.formula())]
    terms = [c * u**k for k, c in enumerate(found.coefficient_formulas) if str(c) != "0"]
    return [heading, ("", terms.pop()), *(("", call("plus", term)) for term in reversed(terms))]
