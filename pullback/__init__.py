"""Klein's pull-back, Darboux curves and their function fields, and algebraic hypergeometric functions."""

from typing import TYPE_CHECKING

from riccati.homes import lazy_names

__all__ = [
    "ClassicalPullback",
    "CurvePullback",
    "DarbouxCurve",
    "Divisor",
    "EllipticCurve",
    "Evaluation",
    "Function",
    "FunctionField",
    "GaugeTransformation",
    "KleinPullback",
    "MinimalPolynomial",
    "Place",
    "Radical",
    "contiguous_relation",
    "elliptic_curve",
    "gauge_equivalence",
    "hyp2f1",
    "kummer_solutions",
    "plane_curve",
    "pull_back",
    "pull_back_to_curve",
    "schwarz_type",
    "smallest_equation",
]

if TYPE_CHECKING:
    from pullback.closed_forms.classical_pullback import ClassicalPullback
    from pullback.darboux.curve import DarbouxCurve
    from pullback.darboux.engine import CurvePullback, pull_back_to_curve
    from pullback.function_field.divisor import Divisor, Place
    from pullback.function_field.field import FunctionField
    from pullback.function_field.function import Function
    from pullback.function_field.radical import Radical
    from pullback.hypergeometric.evaluation import Evaluation, hyp2f1
    from pullback.hypergeometric.relations import contiguous_relation, kummer_solutions
    from pullback.hypergeometric.schwarz import schwarz_type
    from pullback.klein.klein_map import KleinPullback
    from pullback.klein.minimal_polynomial import MinimalPolynomial
    from pullback.models.curves import elliptic_curve, plane_curve
    from pullback.models.elliptic import EllipticCurve
    from pullback.transformations.equivalence import GaugeTransformation, gauge_equivalence, smallest_equation
    from pullback.transformations.rational_maps import pull_back
else:
    __getattr__, __dir__ = lazy_names(__name__)
