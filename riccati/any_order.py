"""Symmetric powers and their exponential solutions, each by the method for the equation's order.

The modules for higher orders are imported on first use, so that order 2 starts quickly.
"""

from __future__ import annotations

from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.cases.reducible import ExponentialSolution, delayed_exponential_solutions
from riccati.errors import InputError
from riccati.operators.equation import Equation, as_equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.orbits.ring_of_invariants import ground_forms, monomials_in
from riccati.symmetric_powers.recurrence import Recurrence, positive_degree


def _up_to_third_order(equation: object) -> Equation:
    if (given := as_equation(equation)).order not in (2, 3):
        raise InputError(f"the equation has order {given.order}, and invariants are computed at orders 2 and 3")
    return given


def exponential_solutions(equation: object) -> list[ExponentialSolution]:
    """A basis of the span of the solutions with rational logarithmic derivative, over the algebraic closure.

    INPUT:

    - `equation` -- in any form, and of any order

    OUTPUT: a list; each solution has a `logarithmic_derivative`

    EXAMPLES:

    >>> from riccati import exponential_solutions
    >>> exponential_solutions("y'' = (x^2 + 3) y")
    [x*exp(x**2/2)]
    >>> exponential_solutions("y''' - x y' = y'' - x y")
    [exp(x)]
    """
    if (given := as_equation(equation)).order == 2:
        return [solution() for solution in delayed_exponential_solutions(given)]
    from riccati.third_order.values import exponential_values

    return exponential_values(given)


def symmetric_power(equation: object, degree: int) -> tuple[RationalFunction, ...]:
    """The monic operator whose solutions are the products of `degree` solutions: its coefficients of 1, d/dx, ...

    INPUT:

    - `equation` -- in any form, and of any order
    - `degree` -- the number of factors

    EXAMPLES:

    >>> from riccati import symmetric_power
    >>> symmetric_power("y'' = x y", 2)
    (-2, -4*x, 0, 1)
    """
    if (given := as_equation(equation)).order != 2:
        return given.operator.symmetric_power(degree).terms
    operator = Recurrence.of(given, positive_degree(degree), NOUGHT).operator()
    return tuple(RationalFunction(c, operator[-1], given.variable) for c in operator)


def semi_invariants(equation: object, degree: int) -> list[ExponentialSolution]:
    """The forms of a degree in the solutions that have a rational logarithmic derivative: a basis of their span.

    At order 2 each is a product of solutions, whose logarithmic derivatives are the roots of its
    `darboux_polynomial()`. At order 3 only some are; and a form that vanishes on the solutions is left out.

    INPUT:

    - `equation` -- in any form, of order 2 or 3
    - `degree` -- the number of factors

    ERRORS: at order 3, `LimitError` if too many characters are possible, or their constants have too high a degree.

    EXAMPLES:

    >>> from riccati import semi_invariants
    >>> semi_invariants("48x(1-x) y'' + (32 - 56x) y' + y = 0", 4)
    [1, x**(1/3)]
    """
    m, given = positive_degree(degree), _up_to_third_order(equation)
    if given.order == 2:
        return monomials_in(ground_forms(RiccatiSolutions(given), m), given, m)
    from riccati.third_order.values import semi_invariant_values

    return semi_invariant_values(given, m)


def invariants(equation: object, degree: int) -> list[ExponentialSolution]:
    """A basis of the rational solutions of the symmetric power, for the equation as given.

    INPUT:

    - `equation` -- in any form, of order 2 or 3
    - `degree` -- of the power

    EXAMPLES:

    >>> from riccati import invariants
    >>> invariants("y'' = y", 2)
    [1]
    >>> invariants("y''' = y", 3)
    [1]
    """
    m, given = positive_degree(degree), _up_to_third_order(equation)
    if given.order == 2:
        return [f for f in semi_invariants(given, m) if f.function().is_rational()]
    from riccati.third_order.values import invariant_values

    return invariant_values(given, m)
