"""The checks of a solution's parts that need its group. Each part's own `verify()` does the substitution."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from operator import mul

from flint import fmpq

from kovacic.monodromy.result import Monodromy
from kovacic.verification.basis import verify_basis
from pullback.closed_forms.fuchsian import GaussSearch
from pullback.closed_forms.search import is_confluent, rational_source
from pullback.klein.klein_map import KleinPullback
from pullback.klein.nested_radicals import radicals_in_sigma
from pullback.klein.standard import hypergeometric_equation, standard_parameters
from pullback.transformations.substitution import verifying
from riccati.algebra.poly import X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.reduction import Reduction
from riccati.algebraic_forms.systems import System, is_zero, rational_system
from riccati.cases.groups import A4, C2, S4, Family, FiniteGroup, ProjectiveGroup
from riccati.errors import VerificationError
from riccati.formula.calculus import derivative, logarithmic_derivative
from riccati.formula.tree import ONE, ZERO, Formula, add, symbol
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.reader import Reader
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial


def verify_minimal(polynomial: DarbouxPolynomial, solutions: RiccatiSolutions) -> None:
    """A Darboux polynomial whose degree is the length of an orbit is monic and irreducible over C(x).

    Its roots are a union of orbits. Distinct orbits add up to the length of another one only for C2 and Dn, where
    two of half the group's order do. The sum of the roots tells such a pair from one orbit.
    """
    if polynomial.coefficient_formulas[-1] != ONE:
        raise VerificationError("the Riccati polynomial is not monic")
    group, m = solutions.group, polynomial.degree
    reducible = not polynomial.is_squarefree()
    if group is not None and m == group.order and (group == C2 or group.family is Family.DIHEDRAL):
        halves = (replace(f, riccati_equation=polynomial.riccati_equation) for f in solutions.polynomials(m // 2))
        for first, second in combinations(halves, 2):
            difference = (first.coefficients[-2] + second.coefficients[-2]).formula() - polynomial.coefficient_formulas[
                -2
            ]
            reducible |= not Reader(solutions.equation.variable, polynomial.field, checked=False).function(difference)
    if reducible:
        raise VerificationError("the Riccati polynomial is not irreducible")


def verify_klein(klein: KleinPullback, group: FiniteGroup | None) -> None:
    if group is None or klein.standard_equation != hypergeometric_equation(*standard_parameters(group), "z"):
        raise VerificationError("Klein's pull-back does not start from the group's standard equation")
    klein.verify()


@cache
def verify_standard_radicals(group: ProjectiveGroup) -> None:
    """The radicals in σ solve the standard equation, pulled back to the σ-line."""
    equation = hypergeometric_equation(*standard_parameters(A4 if group == A4 else S4))
    if group == A4:
        equation = equation.composed(rational(-(X**3)))
    else:
        pulled = equation.composed(RationalFunction((1 + X**3) ** 2, X**3 * 4))
        equation = pulled.twisted(PowerProduct.build([(X, fmpq(1, 8))]))
    verify_basis(equation, radicals_in_sigma(symbol("x")))


def verify_change(form: AlgebraicForm) -> None:
    """Substitutes y = factor · w(value) into the given equation, by way of the system of (w, w', ...)."""
    x, n, z = form.given_variable, form.equation.order, {form.variable: form.value} | dict(form.constants)
    with verifying("the algebraic form"):
        rate, slope = logarithmic_derivative(form.factor, x), derivative(form.value, x)
        last = [-c.formula().substitute(z) for c in form.equation.operator.monic().terms[:n]]
        companion = [*([ONE * int(j == i + 1) for j in range(n)] for i in range(n - 1)), last]
        matrix = tuple(
            tuple(c * slope + rate * int(i == j) for j, c in enumerate(row)) for i, row in enumerate(companion)
        )
        system = System(matrix, x, (ONE, *[ZERO] * (n - 1)))
        if is_zero(form.given[0] * slope, x) or not _solves(system, form.given):
            raise VerificationError("the change of variable does not give the algebraic form")


def _solves(system: System, coefficients: Sequence[Formula]) -> bool:
    """Whether the scalar unknown of a system solves an equation."""
    columns = zip(*reversed(system.rows(len(coefficients))))
    return all(is_zero(add(*map(mul, coefficients, column)), system.variable) for column in columns)


def verify_form(form: AlgebraicForm, stated: Sequence[Formula], own: Sequence[Formula]) -> None:
    """The stated solutions must be those that the change of variable gives."""
    if not own or list(map(str, stated)) != list(map(str, form.solutions(own))):
        raise VerificationError("the stated solutions are not those that the algebraic form gives")


def verify_system(given: Reduction) -> None:
    """The matrix gives the stated equation."""
    equation, form, system, _ = given
    assert system is not None
    with verifying("the matrix"):
        if form is None and equation.order > 2:
            is_right = rational_system(system.matrix, system.variable)[1] == equation
        else:
            is_right = _solves(system, form.given if form else [c.formula() for c in equation.coefficients])
    if not is_right:
        raise VerificationError("the matrix does not give the stated equation")


def verify_no_closed_form(solutions: RiccatiSolutions) -> None:
    """For a Fuchsian equation, None denies only the maps of degree 1 and 2 that its singular points show."""
    given = solutions.equation
    if solutions.degrees or (rational_source(given) if is_confluent(given) else GaussSearch(given).below_degree(3)):
        raise VerificationError("no closed form is stated, but there is one")


def verify_monodromy(stated: Monodromy, found: Monodromy) -> None:
    """Against a new continuation: the same group and loops, and matrices that are equal or, as balls, overlap."""

    def exact_part(m: Monodromy) -> tuple[object, ...]:
        loops = [(loop.point, list(map(str, loop.path)), loop.texts() if m.exact else None) for loop in m.loops]
        return m.order, m.scalars, m.name, loops

    overlap = all(a.balls().overlaps(b.balls()) for a, b in zip(stated.loops, found.loops))
    if exact_part(stated) != exact_part(found) or not overlap:
        raise VerificationError("the stated monodromy is not the one that continuation gives")
