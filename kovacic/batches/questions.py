"""One question and its answer, as the command and the batch workers see them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from time import perf_counter
from typing import Literal, NamedTuple

from kovacic.solution.failure import Failure
from kovacic.solution.json_text import FORMAT, Record, dumps
from kovacic.solution.options import Options
from kovacic.solution.parts import PARTS
from kovacic.solution.records import evaluation_record
from kovacic.solution.result import Solution
from kovacic.solution.sheet import Sheet
from kovacic.solution.solving import solve
from riccati.formula.report import Report
from riccati.formula.text import plain, printable
from riccati.formula.tree import abridged


class Question(NamedTuple):
    """An equation, or the parameters of a 2F1, with the parts wanted. `refusal` marks a line that was unreadable."""

    id: object = None
    equation: object = None
    hyp2f1: Sequence[object] | None = None
    options: Options = Options()
    variable: str | None = None
    show: tuple[str, ...] | None = None
    refusal: Failure | None = None
    curve: object = None
    terms: object = None  # of a power series, which the equation then defines


Style = Literal["json", "text", "line", "latex"]


def computed(question: Question) -> Solution | Failure:
    """The `Solution`, with the wanted parts computed."""
    if question.refusal is not None:
        return question.refusal
    solution = solve(question.equation, question.variable, curve=question.curve)
    if solution.riccati_degrees:  # this decides the group, in the process that should
        solution.solver.degree(question.options.degree)
    for name in question.show or ():
        if name != "group":
            PARTS[name].of(solution.solver, question.options)
    return solution


def written(question: Question, style: Style) -> str | Failure:
    """The answer as the command prints it."""
    sheet: Report
    if question.terms is not None and question.refusal is None:
        from kovacic.one_series.result import power_series

        start = perf_counter()
        sheet = series = power_series(question.terms, question.equation, question.options.at)
        if style == "json":
            return dumps(series.record() | {"id": question.id, "seconds": round(perf_counter() - start, 6)})
    elif question.hyp2f1 is not None:
        from pullback.hypergeometric.evaluation import hyp2f1

        start = perf_counter()
        sheet = evaluation = hyp2f1(*question.hyp2f1)
        if style == "json":
            return dumps(evaluation_record(evaluation, perf_counter() - start) | {"id": question.id})
    else:
        if isinstance(solution := computed(question), Failure):
            return solution
        show = question.show or solution.solver.usual_parts(quick=style != "json")
        if style == "json":
            return dumps(solution.to_dict(show, **question.options._asdict()) | {"id": question.id})
        sheet = Sheet(solution, show, question.options, style == "text" and not question.show)
    if style == "line":
        return f"{_label(question)}: {sheet.line()}"
    if style == "latex":
        return str(sheet.latex())
    return (
        str(sheet)
        if question.show or question.hyp2f1 or question.terms
        else repr(sheet).replace("str() gives", "--show prints")
    )


def written_dsolve(text: str, variable: str | None, style: Style, tell: Callable[[str], None] | None = None) -> str:
    """The answer of `kovacic dsolve`. Before the work starts, `tell` is given the problem as it was understood."""
    from kovacic.dsolver.printing import in_latex, in_sympy_syntax, in_text
    from kovacic.dsolver.solver import answered
    from kovacic.dsolver.typed_problems import typed_problem

    start, problem = perf_counter(), typed_problem(text, variable)
    tell = tell or (lambda _: None)
    understood = abridged(", ".join(map(plain, problem.formulas)))
    tell(f"solving for {', '.join(map(str, problem.unknowns))}: {understood}")
    if problem.note is not None:
        tell(problem.note)
    solutions, remark, _ = answered(*problem.posed(), problem.ics, True, problem.signs)
    if remark is not None:
        tell(remark)
    if style != "json":
        return ", \\quad ".join(map(in_latex, solutions)) if style == "latex" else "\n".join(map(in_text, solutions))
    record: Record = {"format": FORMAT, "id": None, "status": "ok", "seconds": round(perf_counter() - start, 6)}
    record |= {"variable": str(problem.unknowns[0].args[0]), "equations": list(map(str, problem.formulas))}
    record |= {"note": problem.note, "solutions": {str(eq.lhs.func): in_sympy_syntax(eq.rhs) for eq in solutions}}
    return dumps(record | {"remark": remark})


def written_failure(question: Question, failure: Failure, style: Style) -> str:
    if style == "json":
        return dumps(failure.to_dict() | {"id": question.id})
    return f"{_label(question)}: {failure.status}: {printable(failure.error.partition(chr(10))[0].rstrip(':'))}"


def _label(question: Question) -> str:
    return printable(question.id if isinstance(question.id, str) else dumps(question.id))
