"""Whether all solutions of an operator of any order are algebraic. What is not proved is None, with its reason."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, reduce
from itertools import combinations, islice
from math import lcm, prod
from operator import mul
from typing import NamedTuple

from kovacic.galois.group import GaloisGroup
from kovacic.galois.invariant_forms import finite_stabiliser
from kovacic.monodromy.rigid import RigidGroup
from kovacic.monodromy.words import Loops
from riccati.algebra.modular import Specialisation
from riccati.algebra.poly import X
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
from riccati.orbits.minimal_polynomials import RiccatiSolutions

PRIMES_TRIED = 6  # if the p-curvature is 0 at so many, no proof of an infinite group is sought
CHEAP_POINT = 3  # the degree up to which a point is searched for logarithms before anything else is done
EXTERIOR_DEGREE = 22  # of the coefficients of an operator of order 4 whose exterior square is factored, over numbers
SUMMED_SIZE = 300  # the order times the degree of an operator that is tested for being a direct sum
SmallGroup = Callable[["Finiteness"], GaloisGroup]  # that of an operator up to order 3


class Verdict(NamedTuple):
    """If all solutions are `algebraic`, no element of the linear group has an order above `bound`."""

    algebraic: bool | None
    reason: str
    bound: int = 0


def _has_logarithm(point: SingularPoint) -> bool:
    if point.is_rational and len(set(point.levels)) < len(point.levels):
        return True
    for part in (part for whole in point.parts[1] for part in exponent_classes(whole)):
        spread = max(exponents := integer_exponents(part)) - min(exponents)
        if sum(exponents.values()) > 1 and any(any(series[1:]) for _, series in frobenius(part, spread + 1)):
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


class Finiteness:
    """The local data come first, then the factors, the rigid groups, a small source, forms, and the monodromy."""

    def __init__(self, operator: Operator, small: SmallGroup, pieces: Sequence[Factor] | None = None) -> None:
        self.operator, self._small = operator, small
        if pieces is not None:
            self.pieces = pieces

    @cached_property
    def points(self) -> list[SingularPoint]:
        return Singularities(self.operator).points

    @cached_property
    def pieces(self) -> Sequence[Factor]:
        return rational_factors(self.operator)

    @cached_property
    def loops(self) -> Loops:
        return Loops(Equation(self.operator))

    @cached_property
    def of_pieces(self) -> list[Finiteness]:
        """One with no factor over its own constants is the sum of the conjugates of one that stands for it."""
        return [
            Finiteness(piece.split.right or piece.operator, self._small, None if piece.split.right else [piece])
            for piece in self.pieces
        ]

    @cached_property
    def is_direct_sum(self) -> bool:
        """That of the pieces."""
        factors = [piece.operator for piece in self.pieces]
        return all(summand(left, reduce(mul, factors[k:])) for k, left in enumerate(factors[:-1], 1))

    @cached_property
    def logarithm(self) -> str | None:
        """One that is cheap to see."""
        return self._logarithm(p for p in self.points if p.degree <= CHEAP_POINT or len(set(p.levels)) < len(p.levels))

    def _logarithm(self, points: Iterable[SingularPoint]) -> str | None:
        return next((f"a solution has a logarithm at {point.name}" for point in points if _has_logarithm(point)), None)

    @cached_property
    def local_obstruction(self) -> str | None:
        for point in self.points:
            if not point.is_rational:
                return f"{point.name} {'has an exponent that is not rational' if point.is_regular else 'is irregular'}"
        return self.logarithm

    @property
    def is_irreducible(self) -> bool:
        return len(self.pieces) == 1 and self.pieces[0].split == (None, True)

    @cached_property
    def rigid(self) -> RigidGroup | None:
        """The group by its exponents, if they determine it."""
        if self.local_obstruction or (found := RigidGroup.of(self.points)) is None or not self.is_irreducible:
            return None
        return None if self._logarithm(p for p in self.points if p.degree > CHEAP_POINT) else found

    @cached_property
    def root_group(self) -> GaloisGroup | None:
        """That of the equation of which it is a symmetric power, if there is one."""
        root = symmetric_root(self.operator)
        return None if root is None else GaloisGroup.of(RiccatiSolutions(root))

    @cached_property
    def small_group(self) -> GaloisGroup:
        """Up to order 3."""
        return self._small(self)

    @property
    def _conductor(self) -> int:
        """Each character that is a product of local eigenvalues has an order that divides this."""
        return lcm(*(int(e.q) for point in self.points for e in point.levels))

    def _by_factors(self) -> Verdict:
        verdicts = []
        for piece in self.of_pieces:
            verdicts.append(piece.verdict)
            if verdicts[-1].algebraic is False:
                return Verdict(False, f"not all solutions of a factor are algebraic: {verdicts[-1].reason}")
        undecided = next((verdict for verdict in verdicts if verdict.algebraic is None), None)
        if self.pieces[1:] and self.operator.order * max(c.degree() for c in self.operator.polynomials) > SUMMED_SIZE:
            return undecided or Verdict(None, "the operator is too large to be tested for being a direct sum")
        if not self.is_direct_sum:
            return Verdict(False, "the operator is not the direct sum of its factors")
        copies = (piece.operator.order if piece.split.right else 1 for piece in self.pieces)
        bound = prod(verdict.bound**k for verdict, k in zip(verdicts, copies))
        return undecided or Verdict(True, "it is a direct sum of operators with finite groups", bound)

    def _by_small_group(self, group: GaloisGroup, what: str) -> Verdict:
        """A scalar's order divides n times that of the determinant."""
        reason = f"the projective group of {what} is {group.projective}"
        return Verdict(group.is_finite, reason, (group.order or 0) * self.operator.order * self._conductor)

    def _by_exponents(self, group: RigidGroup) -> Verdict:
        """The eigenvalues of an element generate a field of degree below 2ⁿ over that of the traces."""
        reason = f"the group is hypergeometric, and its exponents {'' if group.is_finite else 'do not '}interlace"
        return Verdict(group.is_finite, f"{reason} (Beukers, Heckman)", 8 * 2**self.operator.order * group.conductor)

    def _by_forms(self) -> Verdict | None:
        """In an eigenbasis of an element that keeps the forms, n independent monomials bound its order (Hadamard)."""
        if (degrees := finite_stabiliser(self.operator, self.points)) is None:
            return None
        listed = " and ".join(map(str, dict.fromkeys(degrees)))
        bound = self._conductor * max(degrees) ** self.operator.order
        return Verdict(True, f"its semi-invariants of degree {listed} have a finite stabiliser", bound)

    @cached_property
    def square(self) -> Finiteness | None:
        """At order 4: the exterior square, if its factors have order at most 3. SL4 is a double cover of SO6."""
        most = EXTERIOR_DEGREE // (1 + 4 * len(self.operator.field.parameters))
        if self.operator.order != 4 or max(c.degree() for c in self.operator.polynomials) > most:
            return None
        found = Finiteness(exterior_square(self.operator), self._small)
        return None if any((piece.split.right or piece.operator).order > 3 for piece in found.pieces) else found

    def _by_exterior_square(self) -> Verdict | None:
        if self.square is None:
            return None
        algebraic, reason, bound = self.square.verdict
        return None if algebraic is None else Verdict(algebraic, f"its exterior square shows it: {reason}", 2 * bound)

    def _by_loops(self) -> Verdict | None:
        return Verdict(False, reason) if (reason := self.loops.why_infinite()) else None

    def projective_order(self) -> int | None:
        """That of a group which is proved finite; None if it is too large to be found, or has parameters."""
        if self.rigid is not None:
            return None if self.rigid.orders is None else self.rigid.orders[0] // self.rigid.orders[1]
        if self.is_irreducible and self.root_group is not None:
            return self.root_group.order
        return None if self.operator.field.parameters else self.loops.projective_order(self.verdict.bound)

    def degree(self) -> int | None:
        """For such a group: that of the solution which is meromorphic at 0, if there is just one and it is found."""
        if self.operator.order == 1:
            return self._conductor
        if self.rigid is not None and self.rigid.points[0].polynomial == X:
            return self.rigid.degree()
        return self.loops.number_of_conjugates(self.verdict.bound)

    @cached_property
    def verdict(self) -> Verdict:
        operator = self.operator
        if self.local_obstruction:
            return Verdict(False, self.local_obstruction)
        if operator.order <= 3:
            return self._by_small_group(self.small_group, "the operator")
        if self.pieces[1:] or self.pieces[0].split.right is not None:
            return self._by_factors()
        if self.rigid is not None:
            return self._by_exponents(self.rigid)
        if self.root_group is not None:
            return self._by_small_group(self.root_group, "its symmetric root")
        if operator.field.parameters:
            return Verdict(None, "the exponents are rational, and with parameters the monodromy is not computed")
        is_likely = curvatures_vanish(operator, PRIMES_TRIED, 1)
        proofs = self._by_forms, self._by_exterior_square, self._by_loops
        found = next(filter(None, (proof() for proof in (proofs if is_likely else reversed(proofs)))), None)
        evidence = f"the p-curvature is {'' if is_likely else 'not '}0 at the primes tried"
        return found or Verdict(None, f"{evidence}, but neither invariants nor the monodromy gave a proof")
