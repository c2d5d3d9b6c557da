"""The projective Galois group of an irreducible operator of order 3, from its invariants (after Singer and Ulmer).

With the Wronskian divided out, the group lies in SL3. In this order:

1. A cubic semi-invariant with a character of order 1 or 2 exists just for the imprimitive groups.
2. A quadratic one exists just for PSL2 and A5. A5 has a second sextic invariant beside its cube.
3. Otherwise the group is PSL3 or finite. Two sextic invariants mean F36. One of degree 9 means H72 if there is a
   sextic, and else H216. A sextic alone is that of G168 or of A6, and their covariants of degree 18 differ.

Each invariant that is used is proved, and each that is denied is excluded modulo a prime.
"""

from __future__ import annotations

from functools import cached_property
from itertools import permutations

from flint import fmpq

from riccati.algebra.linear import relations
from riccati.algebra.poly import point_avoiding
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators.operator import Operator
from riccati.third_order.characters import Options, characters, characters_of_roots, number_of_choices
from riccati.third_order.covariants import at_point, hessian, mixed_hessian
from riccati.third_order.forms import Form, Frame, Search
from riccati.third_order.groups import TERNARY_GROUPS
from riccati.third_order.imprimitive import Diagonal, Triangle, diagonal_part

THIRDS, HALVES = [fmpq(k, 3) for k in range(3)], [fmpq(0), fmpq(1, 2)]


def _of_a_conic(levels: list[fmpq] | None) -> list[fmpq]:
    """In some order of the local solutions it has the terms y1·y3 and y2²."""
    if levels is None:
        return THIRDS
    return [c for c in THIRDS if any((a + b - c).q == 1 == (2 * e - c).q for a, b, e in permutations(levels))]


def _of_a_triangle(levels: list[fmpq] | None) -> list[fmpq]:
    """A transposition has two opposite eigenvalues."""
    return HALVES if levels is None or any((a - b).q == 2 for a, b, _ in permutations(levels)) else HALVES[:1]


class Decision:
    """The `frame` is that of the solutions times exp ∫twist, which makes the Wronskian algebraic."""

    def __init__(self, operator: Operator) -> None:
        rate = operator.normal_rate()
        self.has_algebraic_wronskian = Hyperexponential.of(rate, operator.field).is_algebraic()
        self.twist = NOUGHT if self.has_algebraic_wronskian else rate
        self.frame, self._forms = Frame(operator.twisted(self.twist)), dict[int, list[Form]]()

    def search(self, degree: int, character: RationalFunction = NOUGHT) -> Search:
        """For the semi-invariants of the normal form whose character has this logarithmic derivative."""
        return Search(self.frame, degree, character - self.frame.operator.normal_rate() * degree)

    def invariants(self, degree: int) -> list[Form]:
        if degree not in self._forms:
            self._forms[degree] = self.search(degree).forms()
        return self._forms[degree]

    @cached_property
    def _most_sextics(self) -> int:
        return self.search(6).most()

    def with_character(self, degree: int, order: int, options: Options) -> tuple[list[Form], PowerProduct] | None:
        """The semi-invariants of a degree with a character whose order divides a number, and that character.

        It is over the constants, as no other one of its order has a semi-invariant of this degree.
        """
        if number_of_choices(self.frame, options) <= degree**2:  # with more, one search for its power is quicker
            possible = characters(self.frame, options)
        else:
            powers, unit = self.invariants(degree * order), self.search(degree * order).known
            possible = characters_of_roots(self.frame, options, powers, unit, order)
        for chi in possible:
            if found := self.search(degree, chi.logarithmic_derivative()).forms():
                return found, chi
        return None

    @cached_property
    def triangle(self) -> Triangle | None:
        found = self.with_character(3, 2, _of_a_triangle)
        return None if found is None else Triangle(*found)

    @cached_property
    def conic(self) -> Form | None:
        found = self.with_character(2, 3, _of_a_conic)
        return None if found is None else found[0][0]

    @cached_property
    def diagonal(self) -> Diagonal | None:
        return None if self.triangle is None else diagonal_part(self.frame, self.triangle)

    @property
    def may_be_finite(self) -> bool:
        """Whether the normal form is Fuchsian, with rational exponents."""
        return all(point.is_rational for point in self.frame.singularities.points)

    def _is_kleins(self, sextic: Form) -> bool:
        """A6 has only the invariants f³ and f·H in degree 18. For G168, the mixed Hessian of f and H is a third."""
        x = point_avoiding(self.frame.operator.polynomials[-1], sextic.rate.den)
        f = at_point(sextic, x, 5)
        h = hessian(f)
        # No invariant of degree 18 is divisible by X2, as a line has at least 21 images.
        return not relations([g.cut(1).vector() for g in (f * f * f, f * h, mixed_hessian(f, h))], 19)

    @cached_property
    def name(self) -> str:
        if self.triangle is not None:
            return "imprimitive"
        if self.conic is not None:
            return "A5" if self.may_be_finite and self._most_sextics > 1 and self.invariants(6)[1:] else "PSL2"
        if not self.may_be_finite:
            return "PSL3"
        sextics = self.invariants(6)
        if sextics[1:]:
            return "F36"
        if self.invariants(9):
            return "H72" if sextics else "H216"
        return "PSL3" if not sextics else "G168" if self._is_kleins(sextics[0]) else "A6"

    @property
    def order(self) -> int | None:
        """That of the projective group, if it is finite."""
        if self.triangle is None:
            return TERNARY_GROUPS[self.name].order
        return None if self.diagonal is None else self.diagonal.order * self.triangle.permutations
