"""Differential Galois theory of a2 y'' + a1 y' + a0 y = 0: the group, the Liouvillian solutions, Darboux curves."""

from typing import TYPE_CHECKING

from riccati.lazy import lazy_names

__version__ = "0.1.0"
__all__ = [
    "DoesNotExistError",
    "Failure",
    "GaloisGroup",
    "InputError",
    "KovacicError",
    "LimitError",
    "Solution",
    "VerificationError",
    "dsolve",
    "from_json",
    "hyp2f1",
    "hyperexpand",
    "load_answers",
    "solve",
    "solve_many",
]

if TYPE_CHECKING:
    from kovacic.batch import solve_many
    from kovacic.failure import Failure
    from kovacic.group import GaloisGroup
    from kovacic.solution import Solution, solve
    from kovacic.stored import from_json, load_answers
    from kovacic.sympy_hyper import hyperexpand
    from kovacic.sympy_solvers import dsolve
    from pullback.hypergeometric.evaluation import hyp2f1
    from riccati.errors import DoesNotExistError, InputError, KovacicError, LimitError, VerificationError
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "kovacic.batch": "solve_many",
            "kovacic.group": "GaloisGroup",
            "kovacic.failure": "Failure",
            "kovacic.solution": "Solution solve",
            "kovacic.stored": "from_json load_answers",
            "kovacic.sympy_solvers": "dsolve",
            "kovacic.sympy_hyper": "hyperexpand",
            "pullback.hypergeometric.evaluation": "hyp2f1",
            "riccati.errors": "DoesNotExistError InputError KovacicError LimitError VerificationError",
        },
    )
