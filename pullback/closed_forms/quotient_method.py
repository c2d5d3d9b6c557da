"""Maps that pull Gauss's equation back to a given one, wherever their fibres hide (after Imamoglu and van Hoeij).

With its lower exponents made 0, the equation has the solution y = θ⁻¹·F(f), for F = 2F1(a, b; c; ·). The factor θ
vanishes just at the poles of f. So for a suitable weight w, both (F(f)/y)^w and f times that lie in a known space:
polynomials of the degree of f, or for a map on a double cover the A + B·√D of some degree. As f is a series with one
unknown constant c, that gives polynomials in c with a common root.

All this is done modulo primes. A map is held as its `relation`, the polynomial in z over K[x] that vanishes at z = f.
What is lifted is only a candidate, and a map that is missed is no proof that there is none.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from itertools import islice
from math import lcm
from operator import mul
from typing import NamedTuple

from flint import fmpq, nmod, nmod_poly

from pullback.closed_forms.branching import Triple, divides
from pullback.closed_forms.uniformisers import at_multiple, gauss_forms, powers_of, uniformised, unit_power
from riccati.algebra.modular import (
    Specialisation,
    UnluckyPrime,
    as_rows,
    lucky,
    modular_relations,
    simple_roots,
    specialisations,
)
from riccati.algebra.number_field_lift import candidate, stacked, unstacked, with_basis
from riccati.algebra.poly import ONE, Poly, X, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RECIPROCAL
from riccati.algebra.reconstruction import Lift
from riccati.operators.equation import Equation, area
from riccati.operators.poles import Pole

MOST_PRIMES = 300  # for one triple; a map whose coefficients need more than their 18,000 bits is missed
MOST_PAIRINGS = 32  # of images with the same shape at different primes; a map that needs more of them is missed
SPARE_TERMS = 4  # conditions on c; too few only let false candidates through

Relation = list[nmod_poly]
Shape = tuple[tuple[int, int, int], ...]  # for each singular point, its multiplicities over 0, 1 and ∞


class MapAnsatz(NamedTuple):
    """Maps of a degree, on the double cover with these branch points, or on the line if there are none.

    The first difference of the triple lies below the centre of the series.
    """

    triple: Triple
    degree: int
    branch_points: tuple[Pole, ...] = ()


class LocalQuotient(NamedTuple):
    """At x = origin + t^ramification: the solution y and the powers of the parameter q, as series in t."""

    origin: int
    ramification: int
    y: nmod_poly
    powers: list[nmod_poly]


class Space:
    """The functions A + B·√D with poles of order at most `growth` above infinity, or the polynomials if D is None."""

    def __init__(self, radicand: nmod_poly | None, growth: int, ramification: int, length: int, prime: int) -> None:
        self._radicand, self._growth, self._length = radicand, growth, length
        self._one = nmod_poly([1], prime)
        self._basis = [self._one.left_shift(ramification * i) for i in range(growth + 1)]
        if radicand is not None:
            unit = radicand.right_shift(ramification - 1).compose(self._one.left_shift(ramification))
            root = unit_power(unit, fmpq(1, 2), length).left_shift(ramification - 1)
            self._basis += [root * power for power in self._basis[: max(growth + 1 - (radicand.degree() + 1) // 2, 0)]]

    def conditions(self) -> list[nmod_poly]:
        """Series λ such that, for each member g of the space, the last term of λ·g is 0."""
        if self._radicand is None:
            return [self._one.left_shift(k) for k in range(self._length - self._growth - 1)]
        kernel, size = as_rows(self._basis, self._length).nullspace()
        rows = range(self._length - 1, -1, -1)
        return [nmod_poly([kernel[i, j] for i in rows], self._one.modulus()) for j in range(size)]

    def _parts(self, member: nmod_poly) -> tuple[nmod_poly, nmod_poly]:
        both = -modular_relations([*self._basis, member], self._length)[0].truncate(len(self._basis))
        return both.truncate(self._growth + 1), both.right_shift(self._growth + 1)

    def relation(self, top: nmod_poly, bottom: nmod_poly) -> Relation:
        """That of the quotient of two members: on a double cover, the norm of bottom·z - top."""
        if (d := self._radicand) is None:
            found = [-top, bottom]
        else:
            (a, b), (c, e) = self._parts(top), self._parts(bottom)
            found = [a * a - b * b * d, (b * e * d - a * c) * 2, c * c - e * e * d]
        common = reduce(nmod_poly.gcd, found)
        return [f // common for f in found]


class QuotientMethod:
    """For a Fuchsian equation whose exponent differences are rational, and are no positive integers at logarithms.

    The series are taken at the `centre`. If that is infinity, all is done in 1/x.
    """

    def __init__(self, equation: Equation, essential: Sequence[Pole], centre: Pole) -> None:
        self._equation, self._essential, self._centre = equation, essential, centre
        self._difference = self._centre.difference or fmpq(0)
        self._expansions: dict[tuple[int, int, int], LocalQuotient] = {}
        self._origins: dict[int, tuple[int, list[nmod_poly]]] = {}

    def _in_chart(self, point: Pole) -> Poly:
        """The point's polynomial, or 1 if it lies at infinity in the coordinate of the series."""
        if self._centre.polynomial is not None:
            return point.polynomial or ONE
        return X if point.polynomial is None else point.polynomial.reversed(point.degree)

    @cached_property
    def _operator(self) -> list[Poly]:
        """The equation with each lower exponent 0."""
        equation = self._equation.normal_form()
        if self._centre.polynomial is None:
            equation = equation.composed(RECIPROCAL).normal_form()
        lower = ((self._in_chart(p), (p.difference - 1) / 2) for p in self._equation.poles if p.difference is not None)
        return equation.twisted(PowerProduct.build(lower)).polynomials

    def _at_origin(self, image: Specialisation) -> tuple[int, list[nmod_poly]]:
        """A root of the centre's polynomial, and the operator moved there."""
        if image.prime not in self._origins:
            if not (origins := simple_roots(image.faithful(self._in_chart(self._centre)))):
                raise UnluckyPrime
            move = nmod_poly([origins[0], 1], image.prime)
            self._origins[image.prime] = origins[0], [image.faithful(c).compose(move) for c in self._operator]
        return self._origins[image.prime]

    def _expansion(self, image: Specialisation, ramification: int, length: int) -> LocalQuotient:
        key = image.prime, ramification, length
        if key not in self._expansions:
            origin, operator = self._at_origin(image)
            t = nmod_poly([0, 1], image.prime)
            y, unit = (f.compose(t**ramification) for f in uniformised(operator, self._difference, length))
            q = unit_power(unit, fmpq(1, ramification), length) * t
            self._expansions[key] = LocalQuotient(origin, ramification, y.truncate(length), powers_of(q, length))
        return self._expansions[key]

    def _weight(self, question: MapAnsatz) -> tuple[fmpq, int]:
        """w, and the order of θ^w at infinity.

        θ² is f'·f^(e0 - 1)·(1 - f)^(e1 - 1)·Π (x - s)^(1 - d), so a w that clears all denominators leaves no radical.
        On the line, θ is the a-th power of the denominator of f, which allows a lower w.
        """
        if not question.branch_points:
            return 2 / (1 - sum(question.triple, fmpq(0))), question.degree
        half = lcm(*(int(e.q) for e in (*question.triple, *(p.difference or fmpq(0) for p in self._essential))))
        return fmpq(2 * half), int(-half * area(self._equation))

    def _multiplicities(self, question: MapAnsatz) -> Sequence[int]:
        if self._difference:
            return [int(self._difference * (1 + (self._centre in question.branch_points)) / question.triple[0])]
        return range(1, question.degree // self._centre.degree + 1)

    def _radicand(self, image: Specialisation, question: MapAnsatz, expansion: LocalQuotient) -> nmod_poly | None:
        """D at the origin, with the lowest coefficient 1."""
        if not question.branch_points:
            return None
        whole = image.faithful(product(map(self._in_chart, question.branch_points)))
        moved = whole.compose(nmod_poly([expansion.origin, 1], image.prime))
        return moved / moved[expansion.ramification - 1]

    def _relations(
        self, image: Specialisation, question: MapAnsatz, multiplicities: Sequence[int], spare: int = SPARE_TERMS
    ) -> Iterator[Relation]:
        """The maps modulo a prime, in the coordinate of the series. Where the terms leave c open, more are taken."""
        prime, ramification = image.prime, 1 + (self._centre in question.branch_points)
        weight, growth = self._weight(question)
        length = growth * (2 if question.branch_points else 1) + 1 + spare * ramification
        expansion = self._expansion(image, ramification, length)
        space = Space(self._radicand(image, question, expansion), growth, ramification, length, prime)
        forms, inverse = gauss_forms(question.triple, weight, prime, length), unit_power(expansion.y, -weight, length)
        values = _last_terms([inverse.mul_low(condition, length) for condition in space.conditions()], expansion.powers)
        back = nmod_poly([-expansion.origin, 1], prime)
        for m in multiplicities:
            common = _gcd(nmod_poly(list(map(mul, form, row[::m])), prime) for row in values for form in forms)
            if not common and spare < 4 * growth:
                yield from self._relations(image, question, [m], max(2 * spare, 2 * m))
            for c in _roots(common, must_split=bool(question.branch_points)):
                bottom, top = (at_multiple(form, c, expansion.powers[::m]).mul_low(inverse, length) for form in forms)
                yield [f.compose(back) for f in space.relation(top, bottom)]

    def _shape(self, image: Specialisation, relation: Relation, degree: int) -> Shape | None:
        """None unless conjugate points have the same multiplicities, as they must for a map over the constants."""
        if max(f.degree() for f in relation) != degree:
            return None
        fibres, found = (relation[0], sum(relation[1:], relation[0]), relation[-1]), []
        for point in self._essential:
            f = image.faithful(self._in_chart(point))
            first, second, third = (_multiplicity(fibre, f, degree) for fibre in fibres)
            if min(first, second, third) < 0:
                return None
            found.append((first, second, third))
        return tuple(found)

    def _images(self, question: MapAnsatz) -> Iterator[tuple[Specialisation, list[tuple[Shape, nmod_poly]]]]:
        """For each lucky prime, the maps with their shapes."""

        def maps(image: Specialisation) -> list[tuple[Shape, nmod_poly]]:
            relations = self._relations(image, question, self._multiplicities(question))
            found = [(self._shape(image, f, question.degree), f) for f in relations]
            kept = [(shape, stacked(f, question.degree + 1)) for shape, f in found if shape is not None]
            return [pair for k, pair in enumerate(kept) if pair not in kept[:k]]

        return lucky(maps, islice(specialisations(self._equation.field), MOST_PRIMES * self._centre.degree))

    def questions(self, triple: Triple, degree: int, branch_points: tuple[Pole, ...]) -> list[MapAnsatz]:
        """One for each difference of the triple that can lie below the centre."""
        difference = self._difference * (1 + (self._centre in branch_points))
        turns = {e: (e, triple[k - 2], triple[k - 1]) for k, e in enumerate(triple) if divides(e, difference)}
        return [MapAnsatz(turned, degree, branch_points) for turned in turns.values()]

    def shapes(self, question: MapAnsatz) -> list[dict[Pole, tuple[int, int, int]]]:
        """The multiplicities of the maps modulo one prime. Parameters take random values."""
        _, found = next(self._images(question), (None, []))
        return [dict(zip(self._essential, shape)) for shape in dict.fromkeys(shape for shape, _ in found)]

    def _in_x(self, whole: Poly, degree: int) -> list[Poly]:
        """A stacked relation, out of the chart of the centre."""
        relation = unstacked(whole, degree + 1)
        return relation if self._centre.polynomial else [f.reversed(degree) for f in relation]

    def relations(self, question: MapAnsatz) -> Iterator[list[Poly]]:
        """The candidates over a number field, by their coefficients from z⁰ up.

        Images at different primes belong together only if they have one shape. Where several have, all pairings are
        followed. A shape that is absent at some prime is not that of a map over the constants.
        """
        lifts: list[tuple[Shape, Lift]] | None = None
        seen: list[Poly] = []
        for image, found in self._images(question):
            new = [(shape, with_basis(image, f)) for shape, f in found]
            if lifts is None:
                lifts = [(shape, Lift.of(f)) for shape, f in new]
            else:
                lifts = [(shape, lift.joined(f)) for shape, lift in lifts for own, f in new if own == shape]
            candidates = [(shape, whole) for shape, lift in lifts if (whole := candidate(lift, image.field))]
            done = {shape for shape, whole in candidates if whole in seen}  # one prime can mislead
            for whole in (whole for _, whole in candidates if whole not in seen):
                seen.append(whole)
                yield self._in_x(whole, question.degree)
            pairings = Counter(shape for shape, _ in lifts)
            lifts = [(shape, lift) for shape, lift in lifts if shape not in done and pairings[shape] <= MOST_PAIRINGS]
            if not lifts:
                return


def _multiplicity(fibre: nmod_poly, f: nmod_poly, degree: int) -> int:
    """That of the roots of f in a form, or of infinity if f is constant; -1 if they differ."""
    if f.degree() == 0:
        return degree - fibre.degree()
    m = 0
    while fibre and not fibre % f:
        fibre, m = fibre // f, m + 1
    return m if fibre.gcd(f).degree() == 0 else -1


def _last_terms(series: Sequence[nmod_poly], powers: Sequence[nmod_poly]) -> list[list[nmod]]:
    """For each series, the last terms of its products with the powers, by one product of matrices."""
    length = len(powers)
    turned = [nmod_poly([f[k] for k in range(length - 1, -1, -1)], f.modulus()) for f in series]
    flat = (as_rows(turned, length) * as_rows(powers, length).transpose()).entries()
    return [flat[k : k + length] for k in range(0, len(flat), length)]


def _gcd(polynomials: Iterator[nmod_poly]) -> nmod_poly:
    common = next(polynomials)
    for f in polynomials:
        if (common := common.gcd(f)).degree() == 0:
            break
    return common


def _roots(f: nmod_poly, must_split: bool) -> list[nmod]:
    """Those that are not 0. On a double cover c may be quadratic over the constants, so a prime may hide it."""
    factors = [g for g, _ in f.factor()[1]] if f.degree() > 0 else []
    if must_split and any(g.degree() == 2 for g in factors):
        raise UnluckyPrime
    return [-g[0] / g[1] for g in factors if g.degree() == 1 and g[0]]
