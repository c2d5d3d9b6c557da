"""The equation of an answer, as it is printed and as it stands in JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from kovacic.galois.group import GaloisGroup, hypergeometric_group
from kovacic.solution.json_text import FORMAT, Record
from kovacic.solvers.solver import Solver
from riccati.algebra.factored import factored_formula
from riccati.algebraic_forms.reduction import Reduction
from riccati.formula.report import Rows
from riccati.formula.tree import add, call, number, symbol
from riccati.operators.equation import Equation
from riccati.reading.linear_form import variable_note

if TYPE_CHECKING:
    from pullback.hypergeometric.evaluation import Evaluation
    from pullback.on_curves.equation import CurveEquation


def equation_record(equation: Equation, group: GaloisGroup, seconds: float) -> Record:
    """The keys that every answer to an equation has."""
    if equation.base is None:
        poles = equation.finite_poles if equation.order == 2 else []
        coefficients = [factored_formula(c.num, poles, equation.variable) for c in equation.coefficients]
    else:
        coefficients = [c.formula() for c in equation.coefficients]
    record: Record = {
        "format": FORMAT,
        "id": None,
        "status": "ok",
        "seconds": round(seconds, 6),
        "variable": str(equation.variable),
        "function": equation.function,
        "parameters": [str(name) for name in equation.parameters],
        "generic": bool(equation.parameters),
        "coefficients": list(map(str, coefficients)),
        "group": group.record(),
    }
    if equation.variable_is_assumed:
        record["note"] = variable_note(equation.variable)
    return record


def heading_rows(solver: Solver) -> Rows:
    """The equation and its group."""
    reasons = solver.argument() if solver.group().liouvillian is False else ()
    because: Rows = [("" if k else "because", line) for k, line in enumerate(reasons)]
    return _origin_rows(solver.given) + solver.group_rows() + because


def _origin_rows(given: Reduction) -> Rows:
    """The equation as it was understood."""
    equation, form, system, riccati = given
    rows: Rows = []
    label = "equation" if riccati is None else "linear form"
    if riccati is not None:
        y = symbol(given.names[0])
        rows.append(("vector field" if riccati.time else "equation", riccati.formula()))
        rows.append(("unknown", call("Eq", symbol(riccati.unknown), -call("prime", y, 1) / y / riccati.formulas[0])))
    if system is not None:
        unknown = add(*(c * symbol(f"Y{k}") for k, c in enumerate(system.vector, 1)))
        rows += [("matrix", system.formula()), ("unknown", call("Eq", symbol(given.names[0]), unknown))]
    rows += [(label, equation.formula())] if form is None else [(label, form.given_formula()), *form.rows()]
    if equation.base is not None:
        rows += cast("CurveEquation", equation).rows()
    if equation.parameters:
        rows.append(("parameters", f"{', '.join(equation.parameters)} (the answer is for generic values)"))
    if equation.variable_is_assumed:
        advice = "the text does not name it; --var or variable= names another"
        rows.append(("variable", f"{equation.variable} ({advice})"))
    return rows


def origin_record(origin: Reduction) -> Record:
    """The keys that say how the rational equation came about. With a form, they state the equation as it was given."""
    equation, form, system, riccati = origin
    record: Record = {} if system is None else {"matrix": [[str(c) for c in row] for row in system.matrix]}
    if riccati is not None:
        record["riccati_equation"] = riccati.record()
    if equation.base is not None:
        record["base"] = cast("CurveEquation", equation).record()
    if form is None:
        return record | {"algebraic_form": None}
    change = {
        "variable": str(form.variable),
        "function": form.equation.function,
        "value": str(form.value),
        "factor": str(form.factor),
        "coefficients": [str(c) for c in form.coefficients],
        "constants": {name: str(value) for name, value in form.constants},
    }
    given = {
        "variable": str(form.given_variable),
        "function": form.function,
        "coefficients": list(map(str, form.given)),
    }
    return record | given | {"algebraic_form": change}


def evaluation_record(evaluation: Evaluation, seconds: float = 0.0) -> Record:
    from pullback.darboux.curve import curve_record

    identity = {
        "s0": evaluation.s0 and str(evaluation.s0),
        "argument": str(evaluation.argument),
        "value": str(evaluation.value),
    }
    return {
        "format": FORMAT,
        "id": None,
        "status": "ok",
        "seconds": round(seconds, 6),
        "variable": "x",
        "parameters": [],
        "hyp2f1": [str(number(c)) for c in evaluation.parameters],
        "group": hypergeometric_group(*evaluation.parameters).record(),
        "evaluation": curve_record(evaluation) | identity,
    }
