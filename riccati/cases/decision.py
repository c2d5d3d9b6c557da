"""Kovacic's cases, decided in order: what kind of Riccati solution an equation has, or why it has none."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import lcm
from typing import TYPE_CHECKING

from riccati.cases.groups import DINF, PSL2, Family, FiniteGroup, ProjectiveGroup
from riccati.cases.polyhedral import INVARIANT_DEGREES, GroundForms
from riccati.cases.reducible import Delayed, ExponentialSolution, delayed_exponential_solutions
from riccati.operators.equation import Equation
from riccati.operators.poles import Pole
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial
from riccati.symmetric_powers.isomonodromy import is_isomonodromic, member
from riccati.symmetric_powers.rational_solutions import normal_form_invariants
from riccati.symmetric_powers.semi_invariant import SemiInvariant

if TYPE_CHECKING:
    from riccati.cases.dihedral import DihedralPair


@dataclass(frozen=True)
class Reducible:
    """There are exponential solutions: `solutions` is a basis of their span."""

    equation: Equation
    delayed: tuple[Delayed, ...]

    @cached_property
    def solutions(self) -> tuple[ExponentialSolution, ...]:
        return tuple(solution() for solution in self.delayed)

    @property
    def character_order(self) -> int | None:
        """The order of the group's diagonal part, None if infinite: y₁² is algebraic just as its exponents say."""
        differences = [pole.difference for pole in self.equation.poles]
        return None if None in differences else lcm(*(int(d.q) for d in differences if d is not None))


@dataclass(frozen=True)
class Imprimitive:
    """The equation is irreducible with quartic invariants: one, or two for D2."""

    equation: Equation
    quartics: tuple[SemiInvariant, ...]
    shortest: bool = True  # for D2: the shortest pair is first. A stored curve may be that of the other order.

    @cached_property
    def pair(self) -> DihedralPair:
        from riccati.cases.dihedral import DihedralPair, square_quartics  # late, for start-up time

        return DihedralPair(
            self.quartics[0] if len(self.quartics) == 1 else square_quartics(self.quartics, 1, self.shortest)[0]
        )

    @cached_property
    def order(self) -> int | None:
        """The n of Dn, or None for the infinite dihedral group."""
        from riccati.cases.dihedral import DihedralPair

        if len(self.quartics) == 2:
            return 2
        if (special := member(self.equation)) and self.pair.zeros > 2 and is_isomonodromic(self.equation):
            return DihedralPair(normal_form_invariants(special, 4)[0]).order
        return self.pair.order

    def quadratics(self) -> list[DarbouxPolynomial]:
        """The quadratic Riccati polynomials: one, or the three of D2 over the field that splits them."""
        from riccati.cases.dihedral import square_quartics

        squares = self.quartics if len(self.quartics) == 1 else square_quartics(self.quartics, 3, self.shortest)
        return [square.root(2).darboux_polynomial() for square in squares]


@dataclass(frozen=True)
class Primitive:
    """The projective group is A4, S4 or A5."""

    equation: Equation
    forms: GroundForms


@dataclass(frozen=True)
class Unsolvable:
    """There is no Liouvillian solution."""

    equation: Equation


Structure = Reducible | Imprimitive | Primitive | Unsolvable


def projective_group(found: Structure) -> ProjectiveGroup:
    if isinstance(found, Primitive):
        return found.forms.group
    if isinstance(found, Imprimitive):
        return DINF if found.order is None else FiniteGroup(Family.DIHEDRAL, found.order)
    if isinstance(found, Unsolvable):
        return PSL2
    n, diagonal = found.character_order, len(found.delayed) == 2
    if n is None:
        return ProjectiveGroup(Family.MULTIPLICATIVE if diagonal else Family.TRIANGULAR)
    if diagonal:
        return FiniteGroup(Family.CYCLIC, n)
    return ProjectiveGroup(Family.ADDITIVE) if n == 1 else ProjectiveGroup(Family.EXTENDED_ADDITIVE, n)


def obstruction(equation: Equation, group: ProjectiveGroup) -> Pole | None:
    """A point whose local monodromy cannot lie in Dinf, A4, S4 or A5, if there is one."""
    orders = (1, *group.stabilisers) if isinstance(group, FiniteGroup) else None
    for pole in equation.poles:
        difference = pole.difference
        if pole.order == 1 or (difference is not None and not difference):
            return pole
        if orders is not None and (difference is None or int(difference.q) not in orders):
            return pole
    return None


def may_be_dihedral(equation: Equation) -> bool:
    """Whether enough points can branch the double covering: it needs two, where a reflection or √x occurs."""
    halves = [p for p in equation.poles if (p.order > 2 and p.order % 2) or (p.difference and p.difference.q == 2)]
    return sum(pole.degree for pole in halves) >= 2


def structure(equation: Equation) -> Structure:
    """The first of Kovacic's cases that holds.

    For an irreducible equation an invariant of degree 4 means dihedral; failing that, one of degree 6, 8 or 12
    means A4, S4 or A5.
    """
    if solutions := delayed_exponential_solutions(equation):
        return Reducible(equation, tuple(solutions))
    if (
        may_be_dihedral(equation)
        and obstruction(equation, DINF) is None
        and (found := normal_form_invariants(equation, 4))
    ):
        return Imprimitive(equation, tuple(found))
    groups = {group: degree for group, degree in INVARIANT_DEGREES.items() if obstruction(equation, group) is None}
    special = member(equation) if groups and equation.parameters else None
    for group, degree in groups.items():
        if special and normal_form_invariants(special, degree) and is_isomonodromic(equation):
            return Primitive(equation, GroundForms(group, equation))
        if found := normal_form_invariants(equation, degree):
            return Primitive(equation, GroundForms(group, equation, found[0]))
    return Unsolvable(equation)
