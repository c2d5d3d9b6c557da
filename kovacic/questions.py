"""One question and its answer, as the command and the batch workers see them."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any, Literal, NamedTuple

from kovacic.answers import FORMAT, Sheet, evaluation_record, part, usual_parts
from kovacic.solution import solve
from riccati.errors import KovacicError, LimitError, VerificationError
from riccati.formula.report import Report, Rows
from riccati.minimal import checked_degree

EXIT_STATUS = {"input": 2, "limit": 3, "timeout": 3, "crash": 1}


@dataclass(frozen=True, repr=False)
class Failure(Report):
    """An equation that got no answer. It says nothing about the equation's solutions.

    `status` is "error" or "timeout", and `cause` is "input", "limit", "timeout" or "crash".
    """

    status: str
    error: str
    cause: str

    @staticmethod
    def of(error: BaseException) -> Failure:
        if isinstance(error, (LimitError, MemoryError)):
            return Failure("error", str(error) or "the memory ran out", "limit")
        if isinstance(error, KovacicError) and not isinstance(error, VerificationError):
            return Failure("error", str(error), "input")
        return Failure("error", f"internal error, please report it: {type(error).__name__}: {error}", "crash")

    def rows(self) -> Rows:
        return [(self.status, self.error)]

    def to_dict(self) -> dict[str, Any]:
        """The JSON answer as a dictionary."""
        return {
            "format": FORMAT,
            "id": None,
            "status": self.status,
            "error": self.error,
            "cause": self.cause,
            "group": None,
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())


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


def guarded(compute: Callable[..., Any], *arguments: Any) -> Any:
    """The result of a call, or the `Failure` that stands for its error."""
    try:
        return compute(*arguments)
    except Exception as error:
        return Failure.of(error)


def computed(question: Question) -> Any:
    """The `Solution` with the wanted parts computed, or the `Evaluation`."""
    if question.refusal is not None:
        return question.refusal
    if question.hyp2f1 is not None:
        from pullback.hypergeometric.evaluation import hyp2f1

        return hyp2f1(*question.hyp2f1)
    solution = solve(question.equation, question.variable)
    if question.degree is not None and solution.group.liouvillian:
        checked_degree(question.degree, solution.riccati_degrees, solution.group.projective)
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
            return json.dumps(evaluation_record(result, perf_counter() - start) | {"id": question.id})
        sheet = result
    else:
        show = question.show or usual_parts(result)
        if style == "json":
            return json.dumps(result.to_dict(show, question.degree) | {"id": question.id})
        sheet = Sheet(result, show, question.degree)
    if style == "line":
        return f"{question.id}: {sheet.line()}"
    if style == "latex":
        return str(sheet.latex())
    return str(sheet) if question.show or question.hyp2f1 else repr(sheet).replace("str() gives", "--show prints")


def written_failure(question: Question, failure: Failure, style: Style) -> str:
    if style == "json":
        return json.dumps(failure.to_dict() | {"id": question.id})
    return f"{question.id}: {failure.status}: {failure.error.splitlines()[0].rstrip(':')}"
