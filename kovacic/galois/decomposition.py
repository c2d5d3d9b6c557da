"""The Galois group from an operator's factors: in full up to order 3, and beyond as far as it is proved."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from math import lcm, prod
from typing import NamedTuple

from flint import fmpq, fmpz_mat

from kovacic.galois.finiteness import Finiteness
from kovacic.galois.group import GaloisGroup
from riccati.algebra.factorisation import root_of_linear
from riccati.algebra.field import Field, join
from riccati.algebra.poly import X
from riccati.algebra.rational_function import rational
from riccati.factors.exponential import rate_of
from riccati.factors.factorisation import Factor, Factorisation, absolute_factors, split
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.orbits.ring_of_invariants import ground_forms
from riccati.third_order.decision import Decision

ABELIAN_DEGREE = 12  # of the coefficients; beyond it an infinite group is not tested for being a direct sum


class _Torus(NamedTuple):
    """Whether the identity component is one, and what speaks against it if it is not."""

    holds: bool
    objection: str


class _Characters:
    """Some algebraic functions exp ∫rate, by their exponents modulo the integers."""

    def __init__(self, functions: Sequence[Hyperexponential], field: Field) -> None:
        exponents = [dict(f.powers.factored(field).rational_factors) for f in functions]
        points = list(dict.fromkeys(f for row in exponents for f in row))
        self._unit, self._size = lcm(*(int(e.q) for row in exponents for e in row.values())), len(points)
        self._rows = [[int(row.get(f, fmpq(0)) * self._unit) for f in points] for row in exponents]

    def _diagonal(self, last_column: Sequence[int]) -> list[int]:
        """That of Hermite's form of the lattice which they span with the rational functions."""
        rows = [[*row, c] for row, c in zip(self._rows, last_column)]
        rows += [[self._unit * (i == j) for j in range(self._size + 1)] for i in range(self._size)]
        return [int(row[k]) for k, row in enumerate(fmpz_mat(rows).hnf().tolist()[: self._size + 1])]

    def order(self) -> int:
        """That of the group which they generate."""
        return int(self._unit**self._size // prod(self._diagonal([0] * len(self._rows))[:-1]))

    def least_degree(self, degrees: Sequence[int]) -> int:
        """If they have these degrees: the least positive one of a product of their powers that is rational."""
        return self._diagonal(degrees)[-1]


def _order_of_a_sum(factors: Sequence[Operator]) -> int | None:
    """That of the projective group of a direct sum of order 3, which is the linear group of the rest over one line.

    For a finite linear group, the order of its scalars is the least degree of a rational invariant.
    """
    line, *rest = sorted(factors, key=lambda factor: factor.order)
    constants = join(*(factor.field for factor in factors))
    if rest[1:]:
        ratios = [Hyperexponential.of(rate_of(factor) - rate_of(line), constants) for factor in rest]
        return _Characters(ratios, constants).order() if all(f.is_algebraic() for f in ratios) else None
    solutions = RiccatiSolutions(Equation(rest[0].over(constants).twisted(-rate_of(line))))
    if not (group := GaloisGroup.of(solutions)).algebraic or group.order is None:
        return None
    forms = ground_forms(solutions, group.order)
    constants = join(*(form.equation.field for form in forms))
    characters = _Characters([Hyperexponential.of(form.rate, constants) for form in forms], constants)
    return group.order * characters.least_degree([form.degree for form in forms])


class Decomposition:
    """What is proved of an operator. Each part is computed when it is first needed."""

    def __init__(self, operator: Operator, known: Finiteness | None = None) -> None:
        self.operator, self.finiteness = operator, known or Finiteness(operator, small_group)

    @property
    def pieces(self) -> Sequence[Factor]:
        return self.finiteness.pieces

    @cached_property
    def factorisation(self) -> Factorisation:
        return absolute_factors(self.pieces, self.operator.field)

    @property
    def is_reducible(self) -> bool:
        return len(self.pieces) > 1 or self.pieces[0].split.right is not None

    @cached_property
    def decision(self) -> Decision:
        """For order 3. Its verdicts hold for an irreducible operator only."""
        return Decision(self.operator)

    def _has_algebraic_wronskian(self) -> bool:
        return Hyperexponential.of(self.operator.normal_rate(), self.operator.field).is_algebraic()

    def _with_finiteness(self, name: str | None, liouvillian: bool | None, abelian: bool | None) -> GaloisGroup:
        """Beyond order 3. Where the Wronskian is not algebraic, the normal form may still have a finite group."""
        is_plain, operator = self._has_algebraic_wronskian(), self.operator
        found = self.finiteness if is_plain else Finiteness(operator.twisted(operator.normal_rate()), small_group)
        if liouvillian is False or not found.verdict.algebraic:
            algebraic = found.verdict.algebraic if is_plain and liouvillian is not False else False
            return GaloisGroup(name, None, liouvillian, algebraic, abelian)
        return GaloisGroup(name, found.projective_order(), True, is_plain, True)

    def _is_abelian(self, groups: Sequence[GaloisGroup]) -> bool | None:
        """Whether the identity component is: it is for constant coefficients, and for a sum if each summand's is."""
        verdicts = [group.virtually_abelian for group in groups]
        if False in verdicts:
            return False
        if not any(c.degree() for c in self.operator.monic().terms):
            return True
        is_small = max(c.degree() for c in self.operator.polynomials) <= ABELIAN_DEGREE
        return (is_small and all(verdicts) and self.finiteness.is_direct_sum) or None

    def _by_kummer_covering(self) -> _Torus | None:
        """With one finite singular point, the group's components form a cyclic group.

        If the identity component is a torus, the equation is then induced from order 1 along x - a = tⁿ.
        """
        *finite, _ = self.finiteness.points
        if len(finite) != 1 or finite[0].polynomial is None or finite[0].degree > 1:
            return None
        covering = rational(X**self.operator.order + root_of_linear(finite[0].polynomial), self.operator.variable)
        right, is_proved = split(self.operator.composed(covering))
        while right is not None and right.order > 1:  # the pull-back is a sum of conjugate factors
            right, is_proved = split(right)
        if right is None and not is_proved:
            return None
        return _Torus(right is not None, "its pull-back along the cyclic covering has no factor of order 1")

    def _by_exterior_square(self) -> _Torus | None:
        """It has the same identity component, up to a finite kernel."""
        if (square := self.finiteness.square) is None:
            return None
        is_solvable = all(group.liouvillian for group in Decomposition(square.operator, square)._factor_groups)
        return _Torus(is_solvable, "a factor of its exterior square has the group PSL2 or PSL3")

    def _by_loops(self) -> _Torus | None:
        reason = None if self.operator.field.parameters else self.finiteness.loops.why_not_solvable()
        return None if reason is None else _Torus(False, reason)

    @cached_property
    def _torus(self) -> _Torus | None:
        """An irreducible group is reductive, so its identity component is solvable only if it is a torus."""
        known = self.finiteness
        if not known.is_irreducible:
            return None
        if not known.points[1:]:
            return _Torus(False, "no finite point is singular, so the group is connected")
        if known.logarithm:
            return _Torus(False, known.logarithm)
        proofs = self._by_kummer_covering, self._by_loops, self._by_exterior_square
        return next(filter(None, (proof() for proof in proofs)), None) if known.verdict.algebraic is False else None

    def _of_large_irreducible(self) -> GaloisGroup:
        """Beyond order 3: what is known without a proof of finiteness."""
        root = self.finiteness.root_group
        solvable = root.liouvillian if root is not None else self._torus.holds if self._torus else None
        abelian = solvable if root is None else root.virtually_abelian
        return GaloisGroup("irreducible" if self.pieces[0].split.proved else None, None, solvable, None, abelian)

    def _of_irreducible(self) -> GaloisGroup:
        if self.operator.order == 1:
            return GaloisGroup("C1", 1, True, self._has_algebraic_wronskian(), True)
        if self.operator.order > 3:
            known = self._of_large_irreducible()
            return self._with_finiteness(known.projective, known.liouvillian, known.virtually_abelian)
        if (root := self.finiteness.root_group) is not None and not root.liouvillian:  # so no conic needs to be sought
            return root
        order, solvable = self.decision.order, not self.decision.name.startswith("PSL")
        return GaloisGroup(
            self.decision.name, order, solvable, order is not None and self.decision.has_algebraic_wronskian, solvable
        )

    @cached_property
    def _factor_groups(self) -> list[GaloisGroup]:
        """Conjugate factors have like groups, so one of those of each piece is enough."""
        groups: list[GaloisGroup] = []
        for piece in self.finiteness.of_pieces:
            if (order := piece.operator.order) > 2 and (structure := Decomposition(piece.operator, piece)).is_reducible:
                groups += structure._factor_groups
            elif order > 1:
                groups.append(piece.small_group if order <= 3 else structure._of_large_irreducible())
        return groups

    def _of_reducible(self) -> GaloisGroup:
        groups = self._factor_groups
        verdicts = [group.liouvillian for group in groups]
        if False in verdicts:
            return GaloisGroup("reducible", None, False, False, False)
        if self.operator.order > 3:
            return self._with_finiteness("reducible", True if all(verdicts) else None, self._is_abelian(groups))
        is_sum = self.finiteness.is_direct_sum  # each piece is a sum of conjugates
        order = _order_of_a_sum(self.factorisation.factors) if is_sum and self.decision.may_be_finite else None
        algebraic = order is not None and self._has_algebraic_wronskian()
        return GaloisGroup("reducible", order, True, algebraic, True if is_sum else None)

    @cached_property
    def group(self) -> GaloisGroup:
        found = self._of_reducible() if self.is_reducible else self._of_irreducible()
        return replace(found, generic=bool(self.operator.field.parameters), dimension=self.operator.order)

    def argument(self) -> tuple[str, ...]:
        """Why not all solutions are Liouvillian."""
        if self.is_reducible:
            names = [group.projective for group in self._factor_groups if group.liouvillian is False]
            which = "is irreducible, and not solvable" if set(names) == {"irreducible"} else "is PSL2 or PSL3"
            return (f"A factor has no Liouvillian solution: its group {which}.",)
        if self.operator.order > 3 and self.finiteness.root_group is None and self._torus:
            return (f"It is irreducible, and the identity component is no torus: {self._torus.objection}.",)
        if self.operator.order > 3:
            return ("It is a symmetric power of an equation whose group is PSL2.",)
        shared = (
            "Not reducible: a formal solution that the local group singles out satisfies no equation of lower order "
            "within Fuchs's bound on the degree, and nor does the like solution of the adjoint.",
            "Not imprimitive: no cubic semi-invariant has a character of order 1 or 2.",
        )
        has_conic = self.finiteness.root_group is not None or self.decision.conic is not None
        conic = "A" if has_conic else "Not within PSL2: no"
        if not self.decision.may_be_finite:
            finite = "Not finite: the normal form has an irregular point, or an exponent that is not rational."
        elif has_conic:
            finite = "Not A5: the cube of that form is the only sextic invariant."
        else:
            finite = "Not finite: there is no invariant of degree 6 or 9."
        return *shared, f"{conic} quadratic form in the solutions is a semi-invariant.", finite


def small_group(known: Finiteness) -> GaloisGroup:
    """That of an operator up to order 3."""
    if known.operator.order == 2:
        return GaloisGroup.of(RiccatiSolutions(Equation(known.operator)))
    return Decomposition(known.operator, known).group
