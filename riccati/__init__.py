"""Linear equations, their operators and their Riccati equations: exponents, invariants and Darboux polynomials."""

from typing import TYPE_CHECKING

from riccati.homes import lazy_names
from riccati.pickles import add_former_modules

__all__ = [
    "AlgebraicForm",
    "DarbouxPolynomial",
    "DoesNotExistError",
    "Equation",
    "Formula",
    "InputError",
    "KovacicError",
    "LimitError",
    "Operator",
    "RationalFunction",
    "RiccatiEquation",
    "VerificationError",
    "exponential_solutions",
    "invariants",
    "is_darboux",
    "minimal_polynomials",
    "semi_invariants",
    "symmetric_power",
]

if TYPE_CHECKING:
    from riccati.algebra.rational_function import RationalFunction
    from riccati.algebraic_forms.algebraic_form import AlgebraicForm
    from riccati.any_order import exponential_solutions, invariants, semi_invariants, symmetric_power
    from riccati.errors import DoesNotExistError, InputError, KovacicError, LimitError, VerificationError
    from riccati.formula.tree import Formula
    from riccati.operators.equation import Equation
    from riccati.operators.operator import Operator
    from riccati.operators.riccati_equation import RiccatiEquation
    from riccati.orbits.minimal_polynomials import minimal_polynomials
    from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial
    from riccati.symmetric_powers.own_polynomials import is_darboux
else:
    __getattr__, __dir__ = lazy_names(__name__)

add_former_modules()
