"""The result for an equation that got no answer."""

from __future__ import annotations

from dataclasses import dataclass

from kovacic.solution.json_text import FORMAT, Record, dumps
from riccati.errors import DoesNotExistError, KovacicError, LimitError, VerificationError
from riccati.foreign import SymPy
from riccati.formula.report import Report, Rows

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

    @property
    def exit_status(self) -> int:
        return EXIT_STATUS[self.cause]

    def rows(self) -> Rows:
        return [(self.status, self.error)]

    def to_dict(self) -> Record:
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
        return dumps(self.to_dict())

    def to_sympy(self) -> SymPy:
        raise DoesNotExistError(f"there is no answer to convert: {self.error}")
