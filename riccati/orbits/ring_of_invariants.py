"""All invariants and semi-invariants of a given degree, from the ground forms of the equation's group."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from flint import fmpq

from riccati.algebra.field import join
from riccati.algebra.poly import ONE
from riccati.algebra.rational_function import NOUGHT
from riccati.cases.decision import Imprimitive, Primitive, Reducible
from riccati.cases.reducible import ExponentialSolution
from riccati.operators.equation import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.symmetric_powers.semi_invariant import SemiInvariant


def ground_forms(solutions: RiccatiSolutions, degree: int) -> list[ExponentialSolution]:
    """Generators of the semi-invariants up to a degree. The square of a third one is a polynomial in the others."""
    found = solutions.structure
    forms: list[SemiInvariant] = []
    if isinstance(found, Reducible):
        return list(found.solutions)
    if isinstance(found, Primitive):
        forms = [found.forms.vertices, found.forms.faces, found.forms.edges]
    elif isinstance(found, Imprimitive):
        forms = [found.pair.product]
        if (n := found.order) is not None and n <= degree:
            psi = solutions.absolute_invariant
            forms += [
                SemiInvariant.of(psi.equation, n, psi.factor**n * z ** fmpq(1, 2)) for z in (psi.map, psi.complement())
            ]
    return [ExponentialSolution(f.equation, f.radical.logarithmic_derivative(), f.polynomial, f.degree) for f in forms]


def monomials_in(forms: Sequence[ExponentialSolution], equation: Equation, degree: int) -> list[ExponentialSolution]:
    """The monomials of a degree in the ground forms: a basis of the span of the semi-invariants."""
    equation = equation.over(join(equation.field, *(f.equation.field for f in forms)))
    found = []
    for powers in product(*(range(2 if k == 2 else degree // f.degree + 1) for k, f in enumerate(forms))):
        if sum(k * f.degree for k, f in zip(powers, forms)) == degree:
            twist, polynomial = NOUGHT, ONE
            for k, f in zip(powers, forms):
                twist, polynomial = twist + f.twist * k, polynomial * f.polynomial**k
            found.append(ExponentialSolution(equation, twist, polynomial, degree))
    return found
