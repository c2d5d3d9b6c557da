"""The result for an equation that got no answer."""

from __future__ import annotations

from dataclasses import dataclass

from kovacic.solution.json_text import FORMAT, Record, dumps
from riccati.errors import InputError, KovacicError, LimitError, VerificationError
from riccati.foreign import SymPy
from riccati.formula.report import Report, Rows

EXIT_STATUS = {"input": 2, "limit": 3, "timeout": 3, "crash": 1}


@dataclass(frozen=True, repr=False)
class Failure(Report):
    """An equation that got no answer. It says nothing about the equation's solutions.

    `status` is "error" or "timeout", and `cause` is "input", "limit", "timeout" or "crash".

    EXAMPLES:

    >>> from kovacic import solve_many
    >>> (failure,) = solve_many(["y'' = y^2"])
    >>> failure.status, failure.cause
    ('error', 'input')
    """

    status: str
    error: str
    cause: str

    @staticmethod
    def of(error: BaseException) -> Failure:
        """The failure that an exception stands for."""
        if isinstance(error, (LimitError, MemoryError)):
            return Failure("error", str(error) or "the memory ran out", "limit")
        if isinstance(error, KovacicError) and not isinstance(error, VerificationError):
            return Failure("error", str(error), "input")
        return Failure("error", f"internal error, please report it: {type(error).__name__}: {error}", "crash")

    @property
    def exit_status(self) -> int:
        """The command's exit status for it."""
        return EXIT_STATUS[self.cause]

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        return [(self.status, self.error)]

    def to_dict(self) -> Record:
        """The JSON answer as a dictionary.

        EXAMPLES:

        >>> from kovacic import solve_many
        >>> (failure,) = solve_many(["y'' = y^2"])
        >>> failure.to_dict()["cause"]
        'input'
        """
        return {
            "format": FORMAT,
            "id": None,
            "status": self.status,
            "error": self.error,
            "cause": self.cause,
            "group": None,
        }

    def to_json(self) -> str:
        """The JSON answer on one line.

        EXAMPLES:

        >>> from kovacic import from_json, solve_many
        >>> (failure,) = solve_many(["y'' = y^2"])
        >>> from_json(failure.to_json()).cause
        'input'
        """
        return dumps(self.to_dict())

    def to_sympy(self) -> SymPy:
        """A failure has no formula, so this is an error.

        ERRORS: `InputError` if the input was the cause, and else `LimitError`, with the failure's message.

        EXAMPLES:

        >>> from kovacic import solve_many
        >>> (failure,) = solve_many([""])
        >>> failure.to_sympy()
        Traceback (most recent call last):
        riccati.errors.InputError: there is no answer to convert: the input is empty
        """
        raise (InputError if self.cause == "input" else LimitError)(f"there is no answer to convert: {self.error}")
