"""Whether all solutions of an operator of any order are algebraic. What is not proved is None, with its reason."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from itertools import combinations, islice
from math import lcm
from operator import mul
from typing import NamedTuple

from kovacic.galois.group import GaloisGroup
from kovacic.monodromy.rigid import RigidGroup
from kovacic.monodromy.words import counted_order, why_infinite
from riccati.algebra.modular import Specialisation
from riccati.algebra.polynomial_matrices import first_relation
from riccati.algebra.rational_function import NOUGHT, rational
from riccati.factors.factorisation import Factor, rational_factors
from riccati.factors.summands import summand
from riccati.factors.symmetric_roots import symmetric_root
from riccati.operators import arithmetic
from riccati.operators.equation import Equation
from riccati.operators.formal_solutions import exponent_classes, frobenius, integer_exponents
from riccati.operators.operator import Operator
from riccati.operators.p_curvature import p_curvatures
from riccati.operators.singular_points import Singularities, SingularPoint

PRIMES_TRIED = 6  # if the p-curvature is 0 at so many, no proof of an infinite group is sought
CHEAP_POINT = 3  # the degree up to which a point is searched for logarithms before anything else is done
EXTERIOR_DEGREE = 22  # of the coefficients of an operator of order 4 whose exterior square is factored
SUMMED_DEGREE = 24  # and of one of higher order that is tested for being a direct sum; beyond, nothing is decided
SmallGroup = Callable[[Operator], GaloisGroup]  # that of an operator up to order 3


class Verdict(NamedTuple):
    """If all solutions are `algebraic`, the exponent of the linear group divides `bound`, which is 0 if unknown."""

    algebraic: bool | None
    reason: str
    bound: int = 0


def _has_logarithm(point: SingularPoint) -> bool:
    if len(set(point.levels)) < len(point.levels):
        return True
    for part in (part for whole in point.parts[1] for part in exponent_classes(whole)):
        spread = max(exponents := integer_exponents(part)) - min(exponents)
        if spread and any(any(series[1:]) for _, series in frobenius(part, spread + 1)):
            return True
    return False


def curvatures_vanish(operator: Operator, how_many: int, allowed: int = 0) -> bool:
    """At all but an `allowed` number of primes that keep the singular points apart. This is evidence, and no proof."""
    leading = operator.polynomials[-1]
    points = leading // leading.gcd(leading.derivative())

    def is_good(image: Specialisation) -> bool:
        try:
            return (f := image.faithful(points)).gcd(f.derivative()).degree() <= 0
        except ZeroDivisionError:
            return False

    found = islice(p_curvatures(operator.polynomials, operator.field, is_good), how_many)
    return len(list(islice((m for m in found if m.rank()), allowed + 1))) <= allowed


def exterior_square(operator: Operator) -> Operator:
    """The operator of the Wronskians of two solutions."""
    n, terms = operator.order, operator.monic().terms
    pairs = list(combinations(range(n), 2))

    def derive(vector: arithmetic.Vector) -> arithmetic.Vector:
        found = {pair: c.derivative() for pair, c in zip(pairs, vector)}
        for (i, j), c in zip(pairs, vector):
            raised = [(k, -c * a) for k, a in enumerate(terms[:-1])] if j == n - 1 else [(j + 1, c)]
            for (a, b), weight in (((i + 1, j), c), *(((i, k), w) for k, w in raised)):
                if a != b:
                    found[min(a, b), max(a, b)] += weight if a < b else -weight
        return list(found.values())

    return operator.like(first_relation(arithmetic.orbit([rational(1), *[NOUGHT] * (len(pairs) - 1)], derive)))


def is_direct_sum(factors: Sequence[Operator]) -> bool:
    return all(summand(left, reduce(mul, factors[k:])) for k, left in enumerate(factors[:-1], 1))


class Finiteness:
    """The local data come first, then the factors, the rigid groups, a small source, and last the monodromy."""

    def __init__(
        self, operator: Operator, small: SmallGroup, pieces: Callable[[], Sequence[Factor]] | None = None
    ) -> None:
        self.operator, self._small, self._pieces = operator, small, pieces
        self.points = Singularities(operator).points
        self._is_large = operator.order > 4 and max(c.degree() for c in operator.polynomials) > SUMMED_DEGREE

    @cached_property
    def pieces(self) -> Sequence[Factor]:
        return rational_factors(self.operator) if self._pieces is None else self._pieces()

    @cached_property
    def local_obstruction(self) -> str | None:
        for point in self.points:
            if not point.is_rational:
                return f"{point.name} {'has an exponent that is not rational' if point.is_regular else 'is irregular'}"
        return self._logarithm(
            [p for p in self.points if p.degree <= CHEAP_POINT or len(set(p.levels)) < len(p.levels)]
        )

    def _logarithm(self, points: Sequence[SingularPoint]) -> str | None:
        return next((f"a solution has a logarithm at {point.name}" for point in points if _has_logarithm(point)), None)

    @property
    def is_irreducible(self) -> bool:
        return len(self.pieces) == 1 and self.pieces[0].split == (None, True)

    @cached_property
    def rigid(self) -> RigidGroup | None:
        """The group by its exponents, if they determine it."""
        if self.local_obstruction or (found := RigidGroup.of(self.points)) is None or not self.is_irreducible:
            return None
        return None if self._logarithm([p for p in self.points if p.degree > CHEAP_POINT]) else found

    @cached_property
    def _root_group(self) -> GaloisGroup | None:
        """That of the equation of which it is a symmetric power, if there is one."""
        root = symmetric_root(self.operator)
        return None if root is None else self._small(Operator(root))

    def _linear_bound(self, projective: int) -> int:
        """A scalar's order divides n times that of the determinant."""
        return projective * self.operator.order * lcm(*(int(sum(p.levels[1:], p.levels[0]).q) for p in self.points))

    def _of(self, operator: Operator, pieces: Sequence[Factor] | None = None) -> Verdict:
        return Finiteness(operator, self._small, None if pieces is None else lambda: pieces).verdict

    def _by_factors(self) -> Verdict:
        """A piece with no factor over its own constants is the sum of the conjugates of one over more."""
        verdicts = []
        for piece in self.pieces:
            right = piece.split.right
            verdicts.append(self._of(piece.operator, [piece]) if right is None else self._of(right))
            if verdicts[-1].algebraic is False:
                return Verdict(False, f"not all solutions of a factor are algebraic: {verdicts[-1].reason}")
        undecided = next((verdict for verdict in verdicts if verdict.algebraic is None), None)
        if self._is_large and self.pieces[1:]:
            return undecided or Verdict(None, "the operator is too large to be tested for being a direct sum")
        if not is_direct_sum([piece.operator for piece in self.pieces]):
            return Verdict(False, "the operator is not the direct sum of its factors")
        return undecided or Verdict(
            True, "it is a direct sum of operators with finite groups", lcm(*(v.bound for v in verdicts))
        )

    def _by_small_group(self, group: GaloisGroup, what: str) -> Verdict:
        reason = f"the projective group of {what} is {group.projective}"
        return Verdict(False, reason) if group.order is None else Verdict(True, reason, self._linear_bound(group.order))

    def _by_exterior_square(self) -> Verdict | None:
        """SL4 is a double cover of SO6, so the square decides. It is of use where it has small factors."""
        if self.operator.order != 4 or max(c.degree() for c in self.operator.polynomials) > EXTERIOR_DEGREE:
            return None
        square = Finiteness(exterior_square(self.operator), self._small)
        if any((piece.split.right or piece.operator).order > 3 for piece in square.pieces):
            return None
        square._is_large = False
        found = square._by_factors()
        return Verdict(found.algebraic, f"its exterior square shows it: {found.reason}", 2 * found.bound)

    def projective_order(self) -> int | None:
        """That of a group which is proved finite; None if it is too large to be listed, or has parameters."""
        if self.rigid is not None:
            return None if self.rigid.orders is None else self.rigid.orders[0] // self.rigid.orders[1]
        if self.is_irreducible and self._root_group is not None:
            return self._root_group.order
        if self.operator.field.parameters or not self.verdict.bound:
            return None
        return counted_order(Equation(self.operator), self.verdict.bound)

    @cached_property
    def verdict(self) -> Verdict:
        operator = self.operator
        if self.local_obstruction:
            return Verdict(False, self.local_obstruction)
        if operator.order <= 3:
            return self._by_small_group(self._small(operator), "the operator")
        if self.pieces[1:] or self.pieces[0].split.right is not None:
            return self._by_factors()
        if self.rigid is not None:
            if not self.rigid.is_finite:
                return Verdict(
                    False, "the group is hypergeometric, and its exponents do not interlace (Beukers, Heckman)"
                )
            return Verdict(True, "the group is hypergeometric, and its exponents interlace (Beukers, Heckman)")
        if self._root_group is not None:
            return self._by_small_group(self._root_group, "its symmetric root")
        if operator.field.parameters:
            return Verdict(None, "the exponents are rational, and with parameters the monodromy is not computed")
        if curvatures_vanish(operator, PRIMES_TRIED):
            evidence = f"the p-curvature is 0 at {PRIMES_TRIED} primes, but no proof of a finite group was found"
            return self._by_exterior_square() or Verdict(None, evidence)
        if reason := why_infinite(Equation(operator)):
            return Verdict(False, reason)
        return Verdict(None, "the p-curvature is not 0, but the monodromy gave no proof")
