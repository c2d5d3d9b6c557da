"""The data of an operator at a place. Conjugate points are one object: no splitting field is ever built.

Exponents may be algebraic, or hold parameters. They are compared by their level: a map to Q that is linear over Q,
takes 1 to 1, and is the same for conjugates. An integer that is a sum of exponents is also the sum of their levels.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import lcm
from typing import TYPE_CHECKING

from flint import fmpq

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.extension import adjoin_root, adjoin_square_root, residue_field
from riccati.algebra.factorisation import factor, root_of_linear
from riccati.algebra.field import Element, Field, Scalar, as_rational, lowered, scalar_formula
from riccati.algebra.named_roots import minimal_polynomial, named_roots
from riccati.algebra.poly import Poly, X, polynomial, polynomial_formula
from riccati.algebra.power_sums import power_sums
from riccati.algebra.rational_function import RECIPROCAL
from riccati.errors import LimitError
from riccati.foreign import SymPy
from riccati.formula.text import plain
from riccati.formula.tree import INFINITY, Formula, call, listing, symbol
from riccati.operators.arithmetic import indicial_polynomial
from riccati.operators.operator import Operator
from riccati.pickles import Reduced, Stored, stored

if TYPE_CHECKING:
    from riccati.operators.formal_solutions import ExponentialPart


def _mean(c: Element) -> Scalar:
    """The mean of the conjugates over the base of the field, by Newton's identities."""
    field = c.field
    sums = power_sums(list(map(field, reversed(minimal_polynomial(field).coefficients()))), field.degree)
    return lowered(sum((a * s for a, s in zip(c.split(1), sums)), field(0)) / field.degree)


def level(c: Scalar) -> fmpq:
    """The mean of the conjugates, at fixed rational values of the parameters."""
    c = lowered(c)
    while isinstance(c, Element) and c.is_algebraic():
        c = _mean(c)
    if not isinstance(c, Element):
        return c
    values = {f"p{k}": fmpq(373_117 + 101_021 * k, 1_000_003) for k in range(len(c.field.parameters))}
    top, bottom = (fmpq(1) if f is None else f.subs(values).leading_coefficient() for f in (c.num, c.den))
    if not bottom:
        raise LimitError("an exponent has a pole at the values of the parameters that bound the degrees")
    return top / bottom


def projective_order(exponents: list[fmpq]) -> int:
    """That of a diagonal matrix with these exponents, modulo the scalars."""
    return lcm(*(int((e - exponents[0]).q) for e in exponents))


def point_name(f: Poly | None, variable: str) -> str:
    """In words: the roots of an irreducible polynomial, or infinity for None."""
    if f is None:
        return "infinity"
    if f.degree() == 1:
        return f"{variable} = {plain(scalar_formula(root_of_linear(f)))}"
    written = plain(polynomial_formula(f, variable))
    return f"the roots of {written if len(written) < 60 else f'a factor of degree {f.degree()}'}"


def sorted_factors(f: Poly, field: Field) -> list[tuple[Poly, int]]:
    """By rising degree, with x first."""
    return sorted(factor(f, field), key=lambda pair: (pair[0].degree(), bool(pair[0][0])))


class SingularPoint(Stored):
    """An `operator` at the roots of an irreducible `polynomial`, or at infinity if that is None.

    EXAMPLES:

    >>> from riccati import Equation
    >>> point = Equation("x^2 y'' + x y' + (x^2 - n^2) y = 0").singular_points[0]
    >>> point.name, point.is_regular, point.exponents
    ('x = 0', True, (-n, n))
    """

    def __init__(self, operator: Operator, polynomial: Poly | None) -> None:
        self.operator, self.polynomial = operator, polynomial
        self.degree = 1 if polynomial is None else polynomial.degree()

    def __reduce__(self) -> Reduced:
        return stored(SingularPoint, self.operator, self.polynomial)

    @property
    def name(self) -> str:
        """The point in words, such as "x = 1" or "the roots of x^2 + 1"."""
        return point_name(self.polynomial, self.operator.variable)

    @cached_property
    def _root(self) -> tuple[Field, Scalar]:
        return adjoin_root(self.polynomial or X, self.operator.field)

    @property
    def point(self) -> Formula | None:
        """One of the conjugate points, or None for infinity."""
        return None if self.polynomial is None else scalar_formula(self._root[1])

    @cached_property
    def multiplicity(self) -> int:
        """That of a finite point in the leading coefficient."""
        return 0 if self.polynomial is None else self.operator.polynomials[-1].without(self.polynomial)[1]

    @property
    def is_singular(self) -> bool:
        operator = self.operator if self.polynomial else self.operator.composed(RECIPROCAL)
        return not operator.polynomials[-1] % (self.polynomial or X)

    @cached_property
    def _indicial(self) -> Bivariate:
        return indicial_polynomial(self.operator.polynomials, self.polynomial)

    @property
    def is_regular(self) -> bool:
        """Whether the operator satisfies Fuchs's condition here."""
        return self._indicial.degree() == self.operator.order

    @cached_property
    def shared_indicial(self) -> Poly | None:
        """The monic indicial polynomial, if the conjugate points are regular and share it."""
        ratios = [row.ratio(self._indicial.rows[-1]) for row in self._indicial.rows]
        return polynomial([c or 0 for c in ratios]) if self.is_regular and None not in ratios else None

    @cached_property
    def exponents(self) -> tuple[Formula, ...] | None:
        """The local exponents at `point`, or None at an irregular point."""
        if not self.is_regular:
            return None
        field, root = (self.operator.field, fmpq(0)) if self.shared_indicial else self._root
        f = self.shared_indicial or self._indicial.at_x(root).monic()
        if f.degree() == 2:
            difference = adjoin_square_root(lowered(f[1] * f[1] - f[0] * 4), field)[1]
            return scalar_formula((-f[1] - difference) / 2), scalar_formula((difference - f[1]) / 2)
        found = (e for g, k in factor(f, field) for _, e in named_roots(g, field) for _ in range(k))
        return tuple(map(scalar_formula, sorted(found, key=level)))

    @cached_property
    def parts(self) -> tuple[Scalar | None, list[ExponentialPart]]:
        """A root of the polynomial, and the exponential parts there."""
        from riccati.operators.formal_solutions import ThetaOperator, exponential_parts  # late, for start-up time

        field = self.operator.field
        field, root = (field, None) if self.polynomial is None else residue_field(self.polynomial, field)
        return root, list(exponential_parts(ThetaOperator.at(self.operator.polynomials, root), field))

    @cached_property
    def slope(self) -> fmpq:
        """The highest order of a pole in an exponent of e."""
        return fmpq(0) if self.is_regular else max(part.slope for part in self.parts[1])

    @cached_property
    def _levels(self) -> list[tuple[fmpq, bool]]:
        if self.shared_indicial:  # this needs no residue field
            return list(_levels(self.shared_indicial, self.operator.field))
        pairs = ((part, pair) for part in self.parts[1] for pair in _levels(part.operator.indicial, part.field))
        return [(e / part.ramification, rational) for part, (e, rational) in pairs for _ in range(part.conjugates)]

    @cached_property
    def levels(self) -> list[fmpq]:
        """Those of all the exponents, from the lowest up."""
        return sorted(e for e, _ in self._levels)

    @property
    def is_rational(self) -> bool:
        """Whether the point is regular, with rational exponents."""
        return self.is_regular and all(rational for _, rational in self._levels)

    @property
    def normal_levels(self) -> list[fmpq] | None:
        """Those of the normal form, up to one integer for all; None at an irregular point."""
        return None if self.slope else [e - sum(self.levels, fmpq(0)) / len(self.levels) for e in self.levels]

    @property
    def branches(self) -> bool:
        """For rational exponents and no logarithm: whether a solution does."""
        return any(e.q > 1 for e in self.levels)

    @property
    def local_order(self) -> int:
        """That of the projective monodromy, where the group is finite."""
        return projective_order(self.levels)

    def holomorphic_derivatives(self) -> int:
        """How many of y, y', ... are sure to have no pole.

        At a simple zero of the leading coefficient, all solutions but one are holomorphic, with the exponents 0, 1, ...
        """
        n = len(self.levels)
        if self.multiplicity != 1 or not self.is_rational:
            return 0
        return max(int((sum(self.levels, fmpq(0)) - (n - 1) * (n - 2) // 2).floor()) + 1, 0)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SingularPoint) and (self.polynomial, self.operator) == (
            other.polynomial,
            other.operator,
        )

    def __hash__(self) -> int:
        return hash(self.polynomial)

    def latex(self) -> str:
        """One of the conjugate points, and the exponents there."""
        where = call("Eq", symbol(self.operator.variable), self.point or INFINITY).latex()
        what = r"\text{irregular}" if self.exponents is None else listing(*self.exponents).latex()
        return rf"{where}\colon\ {what}"

    def _latex_(self) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> SymPy:
        """One of the conjugate points, and the exponents there or None."""
        return (self.point or INFINITY).to_sympy(), self.exponents and tuple(listing(*self.exponents).to_sympy())

    def __repr__(self) -> str:
        exponents = self.exponents
        return f"{self.name}: " + ("irregular" if exponents is None else "exponents " + ", ".join(map(str, exponents)))


def _levels(indicial: Poly, field: Field) -> Iterator[tuple[fmpq, bool]]:
    """For each root its level, and whether it is rational."""
    for f, multiplicity in factor(indicial, field):
        n = f.degree()
        mean = lowered(-f[n - 1] / (f[n] * n))
        yield from [(level(mean), n == 1 and as_rational(mean) is not None)] * (n * multiplicity)


class Singularities:
    """The singular points of an operator."""

    def __init__(self, operator: Operator) -> None:
        self.operator = operator
        self.infinity = SingularPoint(operator, None)

    @cached_property
    def finite(self) -> list[SingularPoint]:
        factors = sorted_factors(self.operator.polynomials[-1], self.operator.field)
        return [SingularPoint(self.operator, f) for f, _ in factors]

    @property
    def points(self) -> list[SingularPoint]:
        return [*self.finite, self.infinity]

    def at(self, f: Poly) -> SingularPoint:
        """At any irreducible polynomial."""
        return next((point for point in self.finite if point.polynomial == f), SingularPoint(self.operator, f))

    def factor_degree(self, r: int) -> int | None:
        """A bound on the degree of the coefficients of a right factor of order r; None if there can be none.

        Its coefficients are minors of a fundamental matrix over the Wronskian w. Its exponents are among the given
        ones, so Fuchs's relation bounds the number of zeros of w at ordinary points. At a singular point, the
        coefficients have poles of order at most r times the rank; or at most 1, at a simple zero of the leading one.
        """
        pairs = r * (r - 1) // 2
        orders = (point.degree * (sum(point.levels[:r], fmpq(0)) - (1 + point.slope) * pairs) for point in self.points)
        zeros = -sum(orders, fmpq(2 * pairs))
        if zeros < 0:
            return None
        poles = r * max(int(self.infinity.slope.ceil()) - 1, 0)
        for point in self.finite:
            if point.multiplicity == 1 and not point.slope:
                poles += point.degree * (point.holomorphic_derivatives() <= r)
            else:
                poles += point.degree * r * int(1 + point.slope.ceil())
        return int(zeros.floor()) + poles
