"""Exponential solutions: the rational solutions of the Riccati equation (Kovacic's case 1).

A solution over the field of constants has one of at most two polar parts at each irreducible factor of the
poles. A conjugate pair over a quadratic extension is found from its product, an invariant of degree 2.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from math import lcm, prod

from flint import fmpq

from riccati import limits
from riccati.algebra.extension import adjoin_square_root
from riccati.algebra.factorisation import root_of_linear
from riccati.algebra.field import as_integer
from riccati.algebra.poly import ONE, Poly, point_avoiding
from riccati.algebra.rational_function import NOUGHT, RationalFunction, logarithmic_derivative
from riccati.cases.polar_parts import PolarPart, narrowed, polar_parts
from riccati.errors import LimitError
from riccati.formula.tree import Formula, Printable
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators.equation import Equation
from riccati.operators.modular_solutions import has_no_polynomial_solution
from riccati.operators.polynomial_solutions import delayed_solutions
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial
from riccati.symmetric_powers.rational_solutions import normal_form_invariants
from riccati.symmetric_powers.recurrence import Recurrence

ENUMERATED = 64  # with more combinations of polar parts, a series modulo a prime picks the few that can occur
TESTED_DEGREE = 30  # above this degree too, a series modulo a prime is tried before exact work


@dataclass(frozen=True, repr=False)
class ExponentialSolution(Printable):
    """polynomial · exp ∫(twist - degree · p/2): a solution of `equation`, or a product of `degree` solutions."""

    equation: Equation
    twist: RationalFunction
    polynomial: Poly
    degree: int = 1

    @property
    def rate(self) -> RationalFunction:
        """The logarithmic derivative without the polynomial."""
        return (self.twist - self.equation.p * fmpq(self.degree, 2)).named(self.equation.variable)

    @property
    def logarithmic_derivative(self) -> RationalFunction:
        """u = y'/y, for the equation as given."""
        return self.rate + logarithmic_derivative(self.polynomial)

    def function(self) -> Hyperexponential:
        """The function in closed form."""
        return Hyperexponential.of(self.rate, self.equation.field).times(RationalFunction(self.polynomial))

    def formula(self) -> Formula:
        return self.function().formula()

    def darboux_polynomial(self) -> DarbouxPolynomial:
        """The polynomial whose roots are the logarithmic derivatives of the factors."""
        recurrence = Recurrence.of(self.equation, self.degree, self.rate)
        return DarbouxPolynomial.proved(
            self.equation, recurrence.scale, recurrence.terms(self.polynomial, self.equation.finite_poles)
        )


Delayed = Callable[[], ExponentialSolution]


def delayed_exponential_solutions(equation: Equation) -> list[Delayed]:
    """A basis of their span, over the algebraic closure. Each is proved to exist; the function writes it out."""
    found = _solutions_over_field(equation)
    if found:
        return found
    if all(pole.degree == 1 and pole.difference is not None for pole in equation.poles):
        return []  # conjugate solutions would have the same polar parts
    for invariant in normal_form_invariants(equation, 2):
        # With I = y₁y₂, the Hessian is -(Wronskian)².
        x = point_avoiding(invariant.polynomial, equation.pole_polynomial)
        square = -invariant.covariants_at(x)[0] * (invariant.radical(x) * invariant.polynomial(x)) ** 2
        return _solutions_over_field(equation.over(adjoin_square_root(square, equation.field)[0]))
    return []


def _exponents_exclude(equation: Equation) -> bool:
    """Whether a few poles have rational exponent differences of which no signed sum leaves a degree for N."""
    shares = [(int(d.p) * pole.degree, int(d.q)) for pole in equation.poles if (d := pole.difference) is not None]
    if len(shares) < len(equation.poles) or 2 ** len(shares) > ENUMERATED:
        return False
    unit = lcm(*(q for _, q in shares))
    doubled = [unit * (2 - sum(pole.degree for pole in equation.poles))]
    for p, q in shares:
        doubled = [total + step for step in (p * unit // q, -p * unit // q) for total in doubled]
    return not [total for total in doubled if total >= 0 and total % (2 * unit) == 0]


def _solutions_over_field(equation: Equation) -> list[Delayed]:
    if _exponents_exclude(equation):
        return []
    options = []
    for point in sorted(equation.poles, key=lambda point: (point.order % 2 == 0, point.degree)):
        options.append(polar_parts(point, equation.field))
        if not options[-1]:
            return []
    try:
        return _search(equation, options)
    except LimitError:
        # An enormous integer exponent difference may belong to a plain power, as in Euler's equation.
        options = [polar_parts(parts[0].point, equation.field, both=True) for parts in options]
        found = _search(equation, options, small=True) if len(options) <= 8 else []
        if len(found) < 2 or found[0]().logarithmic_derivative == found[1]().logarithmic_derivative:
            raise
        return found


def _search(equation: Equation, options: list[list[PolarPart]], small: bool = False) -> list[Delayed]:
    candidates = []
    few = small or prod(map(len, options)) <= ENUMERATED
    for choice in product(*options) if few else narrowed(equation, options):
        degree = as_integer(1 - sum(part.residue for part in choice))
        if degree is not None and degree >= 0 and not (small and degree > TESTED_DEGREE):
            candidates.append((degree, choice))
    found: list[Delayed] = []
    for degree, choice in sorted(candidates, key=lambda pair: pair[0]):
        limits.check(degree, limits.SEARCH_DEGREE, "the degree of the polynomial in an exponential solution")
        twist = sum((part.function() for part in choice), NOUGHT)
        operator = equation.normal_form().twisted(-twist).polynomials
        if degree > TESTED_DEGREE and has_no_polynomial_solution(operator, degree, equation.field):
            continue
        solutions = [cache(solution) for solution, _ in delayed_solutions(operator, degree, [])]
        found += [partial(_written, equation, twist, solutions[: k + 1]) for k in range(len(solutions))]
        if len(found) >= 2:
            break
    return found


def _written(
    equation: Equation, twist: RationalFunction, solutions: Sequence[Callable[[], Poly]]
) -> ExponentialSolution:
    """The solution with the last of one or two polynomials."""
    *lower, last = (solution() for solution in solutions)
    return ExponentialSolution(
        equation, twist, (_most_divisible(lower[0], last, equation) if lower else last).primitive()
    )


def _most_divisible(first: Poly, second: Poly, equation: Equation) -> Poly:
    """Of a pencil, the member with the higher exponent at the rational pole where that shortens it most."""
    linear = [pole for pole in equation.poles if pole.polynomial is not None and pole.degree == 1 and pole.difference]
    if not linear:
        return second
    point = root_of_linear(max(linear, key=lambda pole: pole.difference or 0).polynomial or ONE)
    return second - first * (second(point) / first(point)) if first(point) else second
