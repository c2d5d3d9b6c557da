"""Factors over C(x), by Norton's test on a space of formal solutions at one singular point.

A space of dimension 1 or 2 either gives a factor or proves that there is none, and up to order 5 there always is one,
unless every solution is a rational multiple of one function. With a larger one, irreducibility is still proved, but a
factor may be missed, and then that is said. A factor is found modulo primes and proved by division.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.cyclic_vectors import determinant
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import factor
from riccati.algebra.field import Field, Scalar, join
from riccati.algebra.linear import combination
from riccati.algebra.named_roots import minimal_polynomial, named_roots, roots_in_one_tower
from riccati.algebra.poly import Poly, absolute_norm, point_avoiding, polynomial
from riccati.algebra.polynomial_matrices import first_relation
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.cases.reducible import delayed_exponential_solutions
from riccati.errors import LimitError
from riccati.factors.eigenspaces import Ansatz, Eigenspace
from riccati.operators import arithmetic
from riccati.operators.equation import Equation
from riccati.operators.formal_solutions import exponent_classes, integer_exponents
from riccati.operators.operator import Operator
from riccati.operators.singular_points import Singularities, SingularPoint

COMPLETE_ORDER = 4  # beyond it, a piece whose constants would pass the limit stays whole, and that is said


class Split(NamedTuple):
    """A monic `right` factor, perhaps over more constants; or None, and whether it is proved that there is none."""

    right: Operator | None
    proved: bool = True


class _Side:
    """An operator or its adjoint."""

    def __init__(self, operator: Operator) -> None:
        self.operator, self.singularities = operator, Singularities(operator)
        degrees = {r: self.singularities.factor_degree(r) for r in range(1, operator.order)}
        self.degrees = {r: degree for r, degree in degrees.items() if degree is not None}

    def annihilator(self, space: Eigenspace, vector: int, order: int) -> Operator | None:
        """The factor of an order that a vector solves, given that none of lower order does."""
        candidates = space.relations(Ansatz([vector], order, self.degrees[order])) if order in self.degrees else ()
        return next((found.monic() for (found,) in candidates if found.order and not self.operator % found), None)


class _NortonTest:
    def __init__(self, operator: Operator) -> None:
        self._own, self._n = _Side(operator.like(list(map(rational, operator.polynomials)))), operator.order

    @cached_property
    def _dual(self) -> _Side:
        return _Side(self._own.operator.adjoint())

    def _spaces_at(self, point: SingularPoint) -> Iterator[Eigenspace]:
        """Those with the fewest new constants and the shortest recurrences come first."""
        root, parts = point.parts
        classes = [part for whole in parts for part in exponent_classes(whole)]
        for part in sorted(classes, key=lambda part: (part.field.total_degree, max(integer_exponents(part)))):
            yield Eigenspace.of(self._own.operator, root, part)

    def _spaces(self) -> Iterator[Eigenspace]:
        """From the cheapest up. A point of higher degree is looked at only when those below have settled nothing."""
        points, field = self._own.singularities.points, self._own.operator.field
        for degree in sorted({point.degree for point in points}):
            waiting = []
            for space in (space for point in points if point.degree == degree for space in self._spaces_at(point)):
                if len(space.starts) == 1 and space.part.field.total_degree == degree * field.total_degree:
                    yield space
                else:
                    waiting.append(space)
            yield from sorted(waiting, key=lambda s: (len(s.starts) > 2, s.part.field.total_degree, len(s.starts)))

    def _by_single_vectors(self, space: Eigenspace) -> Operator | None:
        """The adjoint of a left factor of the adjoint is a right factor."""
        for r in self._own.degrees:
            if factors := list(filter(None, (self._own.annihilator(space, k, r) for k in range(len(space.starts))))):
                return min(factors, key=lambda found: max(c.degree() for c in found.polynomials))
        dual = space.dual(self._dual.operator)
        for r in (r for r in self._dual.degrees if self._n - r in self._own.degrees):
            if found := self._dual.annihilator(dual, 0, r):
                return (self._dual.operator // found).adjoint().monic()
        return None

    def _by_relation(self, relation: Sequence[Operator]) -> Operator | None:
        """For R·v + S·w = 0, where v and w each generate all solutions.

        Either R has a solution in common with the operator, or R⁻¹·S is an endomorphism that is no constant. Its
        eigenvalues c are those for which S - c·R has one.
        """
        operator, used = self._own.operator, [part for part in relation if part]
        if common := next((g for part in used if (g := operator.gcrd(part)).order), None):
            return common
        if len(used) != 2:
            return None
        r, s = (
            [row for _, row in zip(operator.terms[1:], arithmetic.remainders(a.terms, operator.terms))] for a in used
        )
        x = point_avoiding(*(c.den for row in r + s for c in row), determinant(list(map(tuple, r))).num)
        pencil = determinant([tuple(polynomial([b(x), -a(x)]) for a, b in zip(*rows)) for rows in zip(r, s)])
        field = join(used[0].field, used[1].field)
        larger, c = adjoin_root(min((f for f, _ in factor(pencil, field)), key=Poly.degree), field)
        common = operator.over(larger).gcrd(used[1] - used[0] * rational(c, operator.variable))
        return common if 0 < common.order < self._n else None

    def _on(self, space: Eigenspace) -> Split:
        if found := self._by_single_vectors(space):
            return Split(found)
        vectors = range(len(space.starts))
        for r, degree in self._own.degrees.items() if vectors[1:] else ():
            for relation in space.relations(Ansatz(vectors, r, degree)):
                if (found := self._by_relation(relation)) or len(vectors) > 2:
                    return Split(found, bool(found))
        return Split(None)

    def split(self) -> Split:
        if not self._own.degrees:
            return Split(None)
        return next((found for space in self._spaces() if (found := self._on(space)).proved), Split(None, False))


def _over_constants(right: Operator, field: Field) -> Operator:
    """The least left multiple with coefficients in a subfield: the operator of the sums of all conjugates."""
    if field.contains(larger := join(field, *(c.lowered().field for c in right.terms))):
        return Operator.of([c.lowered() for c in right.terms], field, right.variable)

    def coordinates(vector: arithmetic.Vector) -> list[RationalFunction]:
        cleared, below = Bivariate.cleared(vector)
        norm = absolute_norm(below)
        tops = (c * (norm // below) for c in cleared.padded(len(vector)))
        return [RationalFunction(part, norm) for top in tops for part in top.coordinates(larger, field)]

    terms = first_relation(map(coordinates, arithmetic.remainders(arithmetic.UNIT, right.terms)))
    return Operator.of(terms, field, right.variable)


def split(operator: Operator) -> Split:
    """A right factor. It is over the operator's own constants unless its conjugates span all solutions."""
    if operator.order < 2:
        return Split(None)
    if operator.order == 2:
        for solution in delayed_exponential_solutions(Equation(operator))[:1]:
            found = solution()
            return Split(operator.over(found.equation.field).like([-found.logarithmic_derivative, rational(1)]))
        return Split(None)
    right, proved = _NortonTest(operator).split()
    if right is None:
        return Split(None, proved)
    own = _over_constants(right, operator.field)
    return Split(own if own.order < operator.order else right)


class Factor(NamedTuple):
    """A monic operator that was not split over its own constants, and how it splits over others."""

    operator: Operator
    split: Split


def rational_factors(operator: Operator) -> list[Factor]:
    """Monic factors over the operator's own constants, from left to right."""
    operator = operator.monic()
    found = split(operator)
    if found.right is None or found.right.field is not operator.field:
        return [Factor(operator, found)]
    return rational_factors(operator // found.right) + rational_factors(found.right)


class Factorisation(NamedTuple):
    """Monic factors from left to right, over one tower of fields; `complete` if each is proved irreducible."""

    factors: list[Operator]
    complete: bool


def _conjugate(operator: Operator, level: Field, root: Scalar, field: Field) -> Operator:
    """With the generator of an extension replaced by a root of its polynomial, from another field."""
    assert level.base is not None
    base, powers = level.base, [root**k for k in range(level.degree)]

    def image(f: Poly) -> Poly:
        return combination(powers, f.lowered().coordinates(level, base))

    return Operator.of([RationalFunction(image(c.num), image(c.den)) for c in operator.terms], field, operator.variable)


def _by_conjugates(operator: Operator, right: Operator, level: Field, field: Field) -> list[Operator]:
    """Factors of an operator whose solutions are spanned by those of the conjugates of a right factor.

    Each conjugate is carried through the factors so far, and what is left of it is the next one.
    """
    factors: list[Operator] = []
    for larger, root in roots_in_one_tower(minimal_polynomial(level), field):
        new = _conjugate(right, level, root, larger)
        for known in reversed(factors):
            new = new.like(arithmetic.image(known.terms, new.terms)) if new.order else new
        factors[:0] = [new] if new.order else []
        if sum(known.order for known in factors) == operator.order:
            break
    return [known.over(factors[0].field) for known in factors]


def _first_level(right: Operator, field: Field) -> tuple[Field, bool]:
    """The lowest extension of a field in a factor's own, and whether that holds all its coefficients."""
    level = next(level for level in right.field.tower() if level.base is field)
    return level, all(level.contains(c.lowered().field) for c in right.terms)


def _over_more_constants(operator: Operator, right: Operator, field: Field) -> list[Factor]:
    """Finer factors, over an extension of a field. The search names a constant cheaply, so it is adjoined anew."""
    level, suffices = _first_level(right, operator.field)
    if suffices:
        return [finer for part in _by_conjugates(operator, right, level, field) for finer in rational_factors(part)]
    if field is operator.field:
        field, _ = next(roots_in_one_tower(minimal_polynomial(level), field))
    return rational_factors(operator.over(field))


def conjugate_summands(operator: Operator) -> list[Operator] | None:
    """For an operator with no factor over its constants: conjugate ones of which it is the direct sum, if it is.

    Each is over an extension of its own, so no splitting field is built.
    """
    if (right := split(operator).right) is None or right.field is operator.field:
        return None
    level, suffices = _first_level(right, operator.field)
    if not suffices or level.degree * right.order != operator.order:
        return None
    roots = named_roots(minimal_polynomial(level), operator.field)
    return [_conjugate(right, level, root, larger) for larger, root in roots]


def absolute_factors(pieces: Sequence[Factor], field: Field) -> Factorisation:
    """The pieces split further, from the right. Constants that one needs are kept for those on its left."""
    factors, complete = list[Operator](), True
    for operator, found in reversed(pieces):
        if found.right is None:
            factors, complete = [operator, *factors], complete and found.proved
            continue
        try:
            finer = _over_more_constants(operator, found.right, field)
            inner = absolute_factors(finer, finer[0].operator.field)
        except LimitError:
            if sum(piece.operator.order for piece in pieces) <= COMPLETE_ORDER:
                raise
            inner = Factorisation([operator], False)
        field = join(field, *(factor.field for factor in inner.factors))
        factors, complete = inner.factors + factors, complete and inner.complete
    return Factorisation([factor.over(field) for factor in factors], complete)
