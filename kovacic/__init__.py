"""Differential Galois theory of linear equations: the group, the Liouvillian solutions, Darboux curves."""

from typing import TYPE_CHECKING

from riccati.homes import lazy_names

__version__ = "0.1.0"
__all__ = [
    "DoesNotExistError",
    "Failure",
    "FirstIntegral",
    "GaloisGroup",
    "InputError",
    "KovacicError",
    "LimitError",
    "Locus",
    "Monodromy",
    "PowerSeries",
    "Solution",
    "SpecialValues",
    "VerificationError",
    "desolve",
    "dsolve",
    "from_json",
    "hyp2f1",
    "hyperexpand",
    "load_answers",
    "power_series",
    "solve",
    "solve_many",
]

if TYPE_CHECKING:
    from kovacic.batches.in_order import solve_many
    from kovacic.bridges.desolve import desolve
    from kovacic.bridges.hyperexpand import hyperexpand
    from kovacic.dsolver.solver import dsolve
    from kovacic.galois.group import GaloisGroup
    from kovacic.monodromy.result import Monodromy
    from kovacic.one_series.result import PowerSeries, power_series
    from kovacic.solution.failure import Failure
    from kovacic.solution.result import Solution
    from kovacic.solution.solving import solve
    from kovacic.solvers.first_integral import FirstIntegral
    from kovacic.storage.answers import from_json, load_answers
    from kovacic.values.loci import Locus, SpecialValues
    from pullback.hypergeometric.evaluation import hyp2f1
    from riccati.errors import DoesNotExistError, InputError, KovacicError, LimitError, VerificationError
else:
    __getattr__, __dir__ = lazy_names(__name__)
