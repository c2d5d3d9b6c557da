"""One question and its answer, as the command and the batch workers see them."""

from __future__ import annotations

from time import perf_counter
from typing import Any, Literal, NamedTuple

from kovacic.answers import Sheet, evaluation_record, part, usual_parts
from kovacic.failure import Failure
from kovacic.json_text import dumps
from kovacic.solution import solve
from riccati.formula.text import printable
from riccati.minimal import checked_degree


class Question(NamedTuple):
    """An equation, or the parameters of a 2F1, with the parts wanted. `refusal` marks a line that was unreadable."""

    id: Any = None
    equation: Any = None
    hyp2f1: Any = None
    degree: int | None = None
    variable: str | None = None
    show: tuple[str, ...] | None = None
    refusal: Failure | None = None


Style = Literal["json", "text", "line", "latex"]


def computed(question: Question) -> Any:
    """The `Solution` with the wanted parts computed, or the `Evaluation`."""
    if question.refusal is not None:
        return question.refusal
    if question.hyp2f1 is not None:
        from pullback.hypergeometric.evaluation import hyp2f1

        return hyp2f1(*question.hyp2f1)
    solution = solve(question.equation, question.variable)
    if question.degree is not None and solution.group.liouvillian:
        checked_degree(question.degree, solution.riccati_degrees, solution.group.verdict)
    for name in question.show or ():
        if name != "group":
            part(solution, name, question.degree)
    return solution


def written(question: Question, style: Style) -> str | Failure:
    """The answer as the command prints it."""
    start = perf_counter()
    result = computed(question)
    if isinstance(result, Failure):
        return result
    if question.hyp2f1 is not None:
        if style == "json":
            return dumps(evaluation_record(result, perf_counter() - start) | {"id": question.id})
        sheet = result
    else:
        show = question.show or usual_parts(result)
        if style == "json":
            return dumps(result.to_dict(show, question.degree) | {"id": question.id})
        sheet = Sheet(result, show, question.degree)
    if style == "line":
        return f"{_label(question)}: {sheet.line()}"
    if style == "latex":
        return str(sheet.latex())
    return str(sheet) if question.show or question.hyp2f1 else repr(sheet).replace("str() gives", "--show prints")


def written_failure(question: Question, failure: Failure, style: Style) -> str:
    if style == "json":
        return dumps(failure.to_dict() | {"id": question.id})
    return f"{_label(question)}: {failure.status}: {printable(failure.error.partition(chr(10))[0].rstrip(':'))}"


def _label(question: Question) -> str:
    return printable(question.id if isinstance(question.id, str) else dumps(question.id))
