"""Second-order linear equations and their Riccati equations: exponents, invariants and Darboux polynomials."""

from typing import TYPE_CHECKING

from riccati.lazy import lazy_names

__all__ = [
    "DarbouxPolynomial",
    "DoesNotExistError",
    "Equation",
    "Formula",
    "InputError",
    "KovacicError",
    "LimitError",
    "RationalFunction",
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
    from riccati.darboux_polynomial import DarbouxPolynomial, is_darboux
    from riccati.equation import Equation
    from riccati.errors import DoesNotExistError, InputError, KovacicError, LimitError, VerificationError
    from riccati.exponential import exponential_solutions
    from riccati.formula.tree import Formula
    from riccati.invariant_theory import invariants, semi_invariants
    from riccati.minimal import minimal_polynomials
    from riccati.recurrence import symmetric_power
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "riccati.algebra.rational_function": "RationalFunction",
            "riccati.darboux_polynomial": "DarbouxPolynomial is_darboux",
            "riccati.equation": "Equation",
            "riccati.errors": "DoesNotExistError InputError KovacicError LimitError VerificationError",
            "riccati.exponential": "exponential_solutions",
            "riccati.formula.tree": "Formula",
            "riccati.invariant_theory": "invariants semi_invariants",
            "riccati.minimal": "minimal_polynomials",
            "riccati.recurrence": "symmetric_power",
        },
    )
