"""Where each public or stored name lives. It is loaded on first use, and moving it changes one line here."""

import sys
from collections.abc import Callable
from functools import reduce
from importlib import import_module
from typing import Any

_NAMES = {
    "riccati.errors": "DoesNotExistError InputError KovacicError LimitError VerificationError",
    "riccati.formula.node": "Infinity",
    "riccati.formula.tree": "Formula",
    "riccati.algebra.bivariate": "Bivariate",
    "riccati.algebra.field": "_element _field",
    "riccati.algebra.poly": "Poly _rational_polynomial",
    "riccati.algebra.power_product": "PowerProduct",
    "riccati.algebra.rational_function": "RationalFunction",
    "riccati.reading.convert": "Name",
    "riccati.operators.equation": "Equation",
    "riccati.operators.operator": "Operator",
    "riccati.operators.poles": "Pole",
    "riccati.operators.series_basis": "Series",
    "riccati.operators.singular_points": "SingularPoint",
    "riccati.integration.hyperexponential": "Hyperexponential",
    "riccati.algebraic_forms.algebraic_form": "AlgebraicForm",
    "riccati.algebraic_forms.reduction": "Reduction",
    "riccati.algebraic_forms.systems": "System",
    "riccati.symmetric_powers.darboux_polynomial": "DarbouxPolynomial",
    "riccati.symmetric_powers.own_polynomials": "WrittenPolynomial is_darboux",
    "riccati.operators.riccati_equation": "RiccatiEquation",
    "kovacic.solvers.first_integral": "FirstIntegral",
    "riccati.cases.reducible": "ExponentialSolution",
    "riccati.orbits.minimal_polynomials": "minimal_polynomials",
    "riccati.third_order.forms": "Form",
    "riccati.third_order.riccati_polynomial": "ThirdOrderPolynomial",
    "riccati.third_order.values": "HigherExponentialSolution",
    "riccati.any_order": "exponential_solutions invariants semi_invariants symmetric_power",
    "pullback.function_field.divisor": "Divisor Place _place",
    "pullback.function_field.field": "FunctionField",
    "pullback.function_field.function": "Function",
    "pullback.function_field.radical": "Radical",
    "pullback.models.curves": "elliptic_curve plane_curve",
    "pullback.models.elliptic": "EllipticCurve Point",
    "pullback.transformations.equivalence": "GaugeTransformation gauge_equivalence smallest_equation",
    "pullback.transformations.rational_maps": "pull_back",
    "pullback.klein.klein_map": "Factored KleinPullback",
    "pullback.klein.minimal_polynomial": "MinimalPolynomial",
    "pullback.on_curves.equation": "CurveEquation",
    "pullback.on_curves.results": "CurveKleinPullback CurvePolynomial RelativeDarbouxCurve",
    "pullback.darboux.curve": "DarbouxCurve",
    "pullback.darboux.engine": "CurvePullback pull_back_to_curve",
    "pullback.hypergeometric.evaluation": "Evaluation hyp2f1",
    "pullback.hypergeometric.relations": "ContiguousRelation KummerSolution contiguous_relation kummer_solutions",
    "pullback.hypergeometric.schwarz": "SchwarzType schwarz_type",
    "pullback.closed_forms.classical_pullback": "ClassicalPullback",
    "pullback.third_order.curve": "ThirdOrderCurve",
    "kovacic.galois.group": "GaloisGroup",
    "kovacic.values.loci": "Locus SpecialValues",
    "kovacic.one_series.result": "PowerSeries power_series restored_series",
    "kovacic.bridges.desolve": "desolve",
    "kovacic.monodromy.result": "Loop Monodromy",
    "kovacic.solvers.factors": "Factors",
    "kovacic.solution.failure": "Failure",
    "kovacic.solution.result": "Solution _solution",
    "kovacic.solution.solving": "solve",
    "kovacic.storage.answers": "DamagedError from_json load_answers",
    "kovacic.storage.migrations": "FormerHigherGroup FormerSingularPoint FormerSolution",
    "kovacic.dsolver.errors": "BeyondLimitsError NotLiouvillianError UnsupportedError",
    "kovacic.dsolver.solver": "dsolve",
    "kovacic.bridges.hyperexpand": "hyperexpand",
    "kovacic.batches.in_order": "solve_many",
}
HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}


def named(name: str) -> Any:
    """The class or function with a name, such as `Equation` or `Equation.of`."""
    path = name.split(".")
    if path[0] not in HOMES:
        raise AttributeError(name)
    return reduce(getattr, path, import_module(HOMES[path[0]]))


def lazy_names(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, for the names in its `__all__`."""
    module = sys.modules[package]

    def attribute(name: str) -> Any:
        if name not in module.__all__:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        setattr(module, name, value := named(name))
        return value

    return attribute, lambda: sorted(module.__all__)


def upward(module: str, name: str) -> Any:
    """A function of a higher layer, for methods such as `to_sage()`, `evaluate()` and `plot()`.

    These only convert a finished result, and no algorithm depends on them. Nothing else may reach upward.
    """
    return getattr(import_module(module), name)
