"""Constants of which one must vanish wherever a family gains a Riccati solution: Kovacic's cases, with parameters.

A solution, or an invariant of degree 4 or 12, is a known factor times a polynomial. If the polynomial's degree depends
on the parameters, it is set to 0, 1, ... up to the bound. If not, a linear system must drop its rank.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce
from itertools import combinations, product
from operator import mul

from flint import fmpq, fmpq_mpoly

from kovacic.values.labels import LIOUVILLIAN, REDUCIBLE
from kovacic.values.strata import denominator, numerator, prime_factors, varies
from riccati import limits
from riccati.algebra.extension import adjoin_square_root, residue_field
from riccati.algebra.field import Element, Field, Scalar, as_integer, lowered
from riccati.algebra.poly import ZERO, Poly, X, absolute_norm, constant
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.cases.polar_parts import polar_parts
from riccati.errors import LimitError
from riccati.operators.equation import Equation
from riccati.operators.poles import Pole

LARGEST_SPLITTING = 4  # the degree of a pole's polynomial whose roots are told apart
MOST_POINTS = 12  # a locus of more points is stated by its equations alone, and may then be empty
_FINITE = ((4, 3), (6, 4), (12, 5))  # the least degree of a semi-invariant of A4, S4, A5, and the largest order


def resultant(a: Poly, b: Poly, field: Field) -> Scalar:
    """The resultant, up to the denominators."""
    if b.degree() <= 0:
        return b[0]
    return lowered(Element(field, field.reduced(field(a.raw).num.resultant(field(b.raw).num, 0))))


def meetings(equation: Equation) -> list[Scalar]:
    """Where singular points meet or go to infinity, or the normal form is infinite."""
    poles = equation.finite_poles
    found = [*(denominator(c) for c in equation.r.num.coefficients()), *(f.leading() for f in poles)]
    pairs = [*combinations(poles, 2), *((f, f.derivative()) for f in poles)]
    return found + [resultant(f, g % f, equation.field) for f, g in pairs]


def collisions(equation: Equation) -> list[Scalar]:
    """The `meetings`, and where the order of a pole drops."""
    top = equation.r.num
    drops = [top.leading(), *(resultant(f, top % f, equation.field) for f in equation.finite_poles)]
    return [c for c in drops if c] + meetings(equation)


def _size(c: Scalar) -> int:
    if not isinstance(c := lowered(c), Element):
        return 0
    return sum(sum(map(int, monomial[1 + c.field.height :])) for monomial, _ in c.num.terms())


@dataclass(frozen=True)
class Drop:
    """Away from the zeros of the `pivots`, there is a solution just where all the `remainders` vanish."""

    pivots: list[Scalar]
    remainders: list[Scalar]
    group: str = ""

    @cached_property
    def constants(self) -> list[Scalar]:
        first, *others = self.remainders
        if not isinstance(first, Element) or len(first.field.parameters) > 1:
            return [*self.pivots, first]
        scale = reduce(mul, self.pivots, fmpq(1))
        minors = (numerator(c * scale) for c in (first, *others[:2]))  # all vanish at a solution
        norms = (absolute_norm(constant(c))[0] for c in minors)
        common = reduce(fmpq_mpoly.gcd, (first.field(c).num for c in norms))
        return list(prime_factors(Element(first.field, common)))

    def is_crowded(self) -> bool:
        """Whether the remainders meet in codimension 2 or more, and may do so in too many points to solve each."""
        tops = [c.num for c in map(lowered, self.remainders) if isinstance(c, Element) and not c.field.height]
        if len(tops) < max(len(self.remainders), 2) or tops[0].total_degree() * tops[1].total_degree() <= MOST_POINTS:
            return False
        return sum(k > 0 for k in tops[0].degrees()) > 1


def _rank_drops(columns: Sequence[Poly], spare: int | None) -> Drop:
    """Where independent polynomials become dependent, by Bareiss's elimination from the top.

    Once the pivots are no longer numbers, only so many `spare` rows beyond the columns are kept, if they suffice.
    """
    table, found = list(columns), list[Scalar]()
    minor: Scalar = fmpq(1)  # the table is this multiple of the one that has fractions
    while len(table) > 1 and all(table):
        if spare is not None and minor == 1 and all(_size(column.leading()) for column in table):
            low = max(column.degree() for column in table) + 1 - len(table) - spare
            if not all(table := [column.shifted(-max(low, 0)) for column in table]):
                break
        pivot = table.pop(min(range(len(table)), key=lambda k: (_size(table[k].leading()), -table[k].degree())))
        i, lead = pivot.degree(), lowered(pivot.leading())
        found.append(lowered(lead / minor))
        if isinstance(found[-1], Element) or isinstance(minor, Element):
            table, minor = [(column * lead - pivot * column[i]) / minor for column in table], lead
        else:
            table = [column - pivot * (column[i] / lead) if column[i] else column for column in table]
    if not all(table):
        return _rank_drops(columns, None)
    return Drop(found, sorted((lowered(c / minor) for c in table[0].coefficients() if c), key=_size))


@lru_cache(maxsize=256)  # a family often has one equation on two strata, as for n and -1 - n
def _existence(equation: Equation, field: Field, n: int, rate: RationalFunction, degree: int) -> Drop:
    """For a solution of the n-th symmetric power that is exp(∫rate) times a polynomial of at most this degree."""
    limits.check(degree, limits.RICCATI_DEGREE, "the degree of a polynomial that is sought with parameters")
    scale = equation.pole_polynomial
    twist, square = (f.num / f.den[0] for f in (rate * scale, equation.r * scale * scale))
    columns = []
    for i in range(degree + 1):
        before, current = ZERO, X**i
        for k in range(n + 1):
            following = scale * current.derivative() + (twist - scale.derivative() * k) * current
            before, current = current, following - square * before * (k * (n - k + 1))
        columns.append(current)
    drop = _rank_drops(columns, 2 if len(field.parameters) == 1 else None)
    return replace(drop, group=REDUCIBLE if n == 1 else LIOUVILLIAN)


class Hypersurfaces:
    """The search on one stratum. `complete` turns false once the bound has cut something off."""

    def __init__(self, equation: Equation, bound: int, complete: bool) -> None:
        self.equation, self.bound, self.complete = equation, bound, complete
        self._points = [pole for pole in equation.poles if pole.order]
        regular = (p for p in self._points if p.order == 2 and p.difference is None)
        self._moving = [p for p in regular if any(map(varies, [*p.difference_squared.coefficients(), *_moved(p)]))]

    def _may_be_reducible(self) -> bool:
        if any(p.order > 2 and p.order % 2 for p in self._points):
            return False
        sums = {fmpq(1)}
        for p in self.equation.poles:
            if p.difference is None:
                return True
            sums = {s - (p.degree + p.difference * j) / 2 for s in sums for j in range(-p.degree, p.degree + 1, 2)}
        return any(s.q == 1 and s >= 0 for s in sums)

    def _split(self) -> Equation:
        """The equation over a field in which each point may take either of its polar parts."""
        equation = self.equation.normal_form()
        orbits = [p for p in self._points if p.degree > 1 and p.order > 1]
        # Of three alike points, two take the same part, and by conjugation the third is any one.
        once = len(orbits) == 1 and orbits[0].degree == 3 and orbits[0].difference is not None
        while orbits:
            if orbits[0].degree > LARGEST_SPLITTING:
                raise LimitError(f"{orbits[0].degree} conjugate singular points are too many to tell apart")
            assert orbits[0].polynomial is not None
            equation = equation.over(residue_field(orbits[0].polynomial, equation.field)[0])
            orbits = [] if once else [p for p in equation.poles if p.degree > 1 and p.order > 1]
        field = equation.field
        for p in equation.poles:
            if p.difference is None:
                r, f = p.chart
                square = p.difference_squared if p.order == 2 else r.num % f / (r.den // f**p.order % f)[0]
                field = adjoin_square_root(square[0], field)[0]
        return equation.over(field)

    def reducible(self) -> Iterator[Scalar | Drop]:
        if not self._may_be_reducible():
            return
        equation = self._split()
        for parts in product(*(polar_parts(pole, equation.field) for pole in equation.poles)):
            degree = lowered(1 - sum((part.residue for part in parts), fmpq(0)))
            if varies(degree):
                self.complete = False
                yield from (degree - k for k in range(self.bound + 1))
            elif (k := as_integer(degree)) is not None and k >= 0 and (self.complete or k <= self.bound):
                yield _existence(equation, equation.field, 1, sum((part.function() for part in parts), NOUGHT), k)

    def _invariant(self, n: int) -> list[Drop]:
        """For a rational solution of the n-th symmetric power, with each moving exponent difference generic."""
        orders = {}
        for p in self.equation.poles:
            d = p.difference
            least = 0 if d is None else max(j * d for j in range(n // 2 + 1) if (j * d).q == 1)
            orders[p] = p.order * n // 4 if p.order > 2 else n // 2 - int(least)
        degree = n - sum(k * p.degree for p, k in orders.items())
        known = PowerProduct.build((p.polynomial, k) for p, k in orders.items() if p.polynomial)
        # The invariant is at most the square or the cube of the semi-invariant that the bound is for.
        wanted = degree >= 0 and (self.complete or degree <= (2 if n == 4 else 3) * self.bound)
        return (
            [_existence(self.equation, self.equation.field, n, known.logarithmic_derivative(), degree)]
            if wanted
            else []
        )

    def _differences(self, point: Pole, n: int, largest: int) -> Iterator[Scalar]:
        """For a moving difference: its values with these denominators that keep a form of degree n within the bound."""
        self.complete = False
        others = sum((p.difference or 0) * p.degree for p in self._points if p.order <= 2)
        top = fmpq(2 * (self.bound - n), n) + sum(fmpq(max(p.order, 2) * p.degree, 2) for p in self._points) - others
        top = top / (point.degree if point.difference_squared.degree() <= 0 else 1)
        for d in sorted({fmpq(j, m) for m in range(1, largest + 1) for j in range(1, int((top * m).floor()) + 1)}):
            yield resultant(point.polynomial or X, point.difference_squared - d * d, self.equation.field)

    def _has_logarithm(self) -> bool:
        return any(p.order == 1 or p.difference == 0 for p in self._points)

    def _may_swap(self, point: Pole) -> bool:
        if point.order > 2:
            return point.order % 2 == 1
        return point in self._moving or (point.difference is not None and point.difference.q == 2)

    def dihedral(self) -> Iterator[Scalar | Drop]:
        if self._has_logarithm() or sum(p.degree for p in self._points if self._may_swap(p)) < 2:
            return
        yield from self._invariant(4)
        for point in self._moving:
            yield from self._differences(point, 2, 2)

    def polyhedral(self) -> Iterator[Scalar | Drop]:
        fixed = [p for p in self._points if p not in self._moving]
        if self._has_logarithm() or any(p.difference is None or p.difference.q > 5 for p in fixed):
            return
        if not self._moving:
            yield from self._invariant(12)
        for n, largest in _FINITE if self._moving else ():
            yield from self._differences(self._moving[0], n, largest)


def _moved(point: Pole) -> list[Scalar]:
    """The coefficients of the point's polynomial, if the exponent difference depends on the root."""
    return point.polynomial.monic().coefficients() if point.polynomial and point.difference_squared.degree() > 0 else []
