"""Riccati minimal polynomials: the irreducible Darboux polynomials of each possible degree."""

from __future__ import annotations

from functools import cached_property
from itertools import islice

from flint import fmpq

from riccati import limits
from riccati.algebra.field import Number
from riccati.algebra.power_product import PowerProduct
from riccati.cases.decision import Imprimitive, Primitive, Reducible, projective_group, structure
from riccati.cases.groups import FiniteGroup
from riccati.errors import DoesNotExistError, InputError
from riccati.numbers import exact_integer, shown
from riccati.operators.equation import Equation
from riccati.orbits.absolute_invariant import AbsoluteInvariant, absolute_invariant
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial
from riccati.symmetric_powers.semi_invariant import SemiInvariant


def generic_proviso(parameters: object) -> str:
    """The words that follow every verdict on an equation with parameters."""
    return " for generic values of the parameters" if parameters else ""


class ImpossibleDegreeError(InputError, DoesNotExistError):
    """It is proved that no algebraic solution of the Riccati equation has the degree that was asked for."""


def checked_degree(degree: object, possible: tuple[int, ...], group: str) -> int:
    """The degree asked for, or the least; an error lists the possible ones."""
    if not possible:
        raise DoesNotExistError(f"the group is {group}: the Riccati equation has no algebraic solution")
    if degree is None:
        return possible[0]
    m = exact_integer(degree)
    if m is None or m not in possible:
        listed = ", ".join(map(shown, possible))
        raise (InputError if m is None else ImpossibleDegreeError)(
            f"no Riccati solution has degree {shown(degree)}: for {group:.100} the possible degrees are {listed}"
        )
    return m


class RiccatiSolutions:
    """The algebraic solutions of an equation's Riccati equation. They are the orbits of the projective group."""

    def __init__(self, equation: Equation) -> None:
        self.equation = equation
        self.structure = structure(equation)
        self.projective = projective_group(self.structure)
        self.group = self.projective if isinstance(self.projective, FiniteGroup) else None
        self.degrees = self.projective.riccati_degrees

    @cached_property
    def absolute_invariant(self) -> AbsoluteInvariant:
        if self.group is None:
            raise DoesNotExistError("the projective group is infinite, so it has no absolute invariant")
        return absolute_invariant(self.structure, self.group)

    def polynomials(self, degree: object = None, value: Number = -1, count: int = 3) -> list[DarbouxPolynomial]:
        """The first `count` minimal polynomials of a degree.

        Those of degree |G| make up a pencil: the member returned lies over `value` of the absolute invariant.
        """
        found = self.structure
        m = checked_degree(degree, self.degrees, self.projective.name + generic_proviso(self.equation.parameters))
        if isinstance(found, Reducible) and m == 1:
            return [y.darboux_polynomial() for y in found.solutions[:count]]
        if isinstance(found, Imprimitive) and m == 2:
            return [found.pair.product.darboux_polynomial()] if count == 1 else found.quadratics()
        limits.check(m, limits.RICCATI_DEGREE, "the degree of the Riccati polynomial")
        if isinstance(found, Primitive) and m < self.degrees[-1]:
            return [form.darboux_polynomial() for form in islice(found.forms.of_degree(m), count)]
        psi = self.absolute_invariant
        if m == psi.group.order:
            shapes = [PowerProduct.of(psi.map.expand() - value)]
        else:
            shapes = [psi.map ** fmpq(1, 2), *([psi.complement() ** fmpq(1, 2)] if count > 1 else [])]
        return [SemiInvariant.of(psi.equation, m, psi.factor**m * shape).darboux_polynomial() for shape in shapes]


def minimal_polynomials(equation: object, degree: int | None = None) -> list[DarbouxPolynomial]:
    """The Riccati minimal polynomials of a degree, the least by default; of a pencil, one member.

    INPUT:

    - `equation` -- a linear equation, a Riccati equation or such a vector field, in any form
    - `degree` -- the length of an orbit of the group

    ERRORS: `DoesNotExistError` if no algebraic Riccati solution has that degree.

    EXAMPLES:

    >>> from riccati import minimal_polynomials
    >>> minimal_polynomials("4x y'' + 2y' = y")
    [u**2 - 1/(4*x)]
    """
    from riccati.algebraic_forms.problem import rational_or_riccati
    from riccati.symmetric_powers.own_polynomials import in_own_unknown

    given = rational_or_riccati(equation)
    return [in_own_unknown(found, given) for found in RiccatiSolutions(given.equation).polynomials(degree)]
