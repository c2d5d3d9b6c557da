"""Klein's pull-back, Darboux curves and their function fields, and algebraic hypergeometric functions."""

from typing import TYPE_CHECKING

from riccati.lazy import lazy_names

__all__ = [
    "CurvePullback",
    "DarbouxCurve",
    "Divisor",
    "EllipticCurve",
    "Evaluation",
    "Function",
    "FunctionField",
    "KleinPullback",
    "MinimalPolynomial",
    "Place",
    "Radical",
    "contiguous_relation",
    "elliptic_curve",
    "hyp2f1",
    "kummer_solutions",
    "plane_curve",
    "pull_back",
    "pull_back_to_curve",
    "schwarz_type",
]

if TYPE_CHECKING:
    from pullback.algebraic_forms import MinimalPolynomial
    from pullback.curves import elliptic_curve, plane_curve
    from pullback.darboux import DarbouxCurve
    from pullback.engine import CurvePullback, pull_back_to_curve
    from pullback.function_field.divisor import Divisor, Place
    from pullback.function_field.field import FunctionField
    from pullback.function_field.function import Function
    from pullback.function_field.radical import Radical
    from pullback.hypergeometric.evaluation import Evaluation, hyp2f1
    from pullback.hypergeometric.relations import contiguous_relation, kummer_solutions
    from pullback.hypergeometric.schwarz import schwarz_type
    from pullback.klein import KleinPullback
    from pullback.models.elliptic import EllipticCurve
    from pullback.transform import pull_back
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "pullback.algebraic_forms": "MinimalPolynomial",
            "pullback.darboux": "DarbouxCurve",
            "pullback.engine": "CurvePullback pull_back_to_curve",
            "pullback.function_field.divisor": "Divisor Place",
            "pullback.function_field.field": "FunctionField",
            "pullback.function_field.function": "Function",
            "pullback.function_field.radical": "Radical",
            "pullback.hypergeometric.evaluation": "Evaluation hyp2f1",
            "pullback.hypergeometric.relations": "contiguous_relation kummer_solutions",
            "pullback.hypergeometric.schwarz": "schwarz_type",
            "pullback.klein": "KleinPullback",
            "pullback.models.elliptic": "EllipticCurve",
            "pullback.curves": "elliptic_curve plane_curve",
            "pullback.transform": "pull_back",
        },
    )
