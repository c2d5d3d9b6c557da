"""Why each of Kovacic's cases fails for an equation with group PSL2, in words that a paper can cite."""

from riccati.cases.decision import may_be_dihedral, obstruction
from riccati.cases.groups import DINF
from riccati.cases.polyhedral import INVARIANT_DEGREES
from riccati.operators.equation import Equation
from riccati.operators.poles import Pole
from riccati.symmetric_powers.rational_solutions import valuation_bounds


def _local_reason(point: Pole) -> str:
    if point.order > 2:
        return f"the normal form has an irregular singularity at {point.name}"
    if point.difference is None:
        return f"the exponent difference at {point.name} is not rational"
    if point.order == 1 or not point.difference:
        return f"a solution has a logarithm at {point.name}"
    return f"the exponent difference at {point.name} is {point.difference}"


def _no_invariant(equation: Equation, degree: int) -> str:
    if valuation_bounds(equation, degree) is None:
        return f"the exponents leave no room for an invariant of degree {degree}"
    return f"the symmetric power of degree {degree} of the normal form has no rational solution"


def _reducible(equation: Equation) -> str:
    for pole in equation.poles:
        if pole.order > 2 and pole.order % 2:
            return f"the formal solutions at {pole.name} are ramified, so none is exponential"
    return "no choice of local exponents gives an exponential solution, over the constants or an extension of them"


def _dihedral(equation: Equation) -> str:
    if (point := obstruction(equation, DINF)) is not None:
        return _local_reason(point)
    if not may_be_dihedral(equation):
        return "fewer than two points have a half-odd exponent difference or ramified formal solutions"
    return _no_invariant(equation, 4)


def _polyhedral(equation: Equation) -> str:
    reasons: dict[str, list[str]] = {}
    for group, degree in INVARIANT_DEGREES.items():
        point = obstruction(equation, group)
        reasons.setdefault(_no_invariant(equation, degree) if point is None else _local_reason(point), []).append(
            group.name
        )
    if len(reasons) == 1:
        return next(iter(reasons))
    return "; ".join(f"for {' and '.join(groups)}, {reason}" for reason, groups in reasons.items())


def failed_cases(equation: Equation) -> tuple[str, str, str]:
    """One sentence for each case. They report the tests that the decision has made."""
    return (
        f"Not reducible (case 1): {_reducible(equation)}.",
        f"Not dihedral (case 2): {_dihedral(equation)}.",
        f"Not A4, S4 or A5 (case 3): {_polyhedral(equation)}.",
    )
