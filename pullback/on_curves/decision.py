"""Kovacic's cases over the function field of a curve, and Klein's map for the finite groups."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import count, islice
from math import lcm, prod

from flint import fmpq

from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.on_curves.differentials import Differential
from pullback.on_curves.equation import CurveEquation
from pullback.on_curves.invariants import constant_of, hessian, invariants, jacobian, single_line
from pullback.on_curves.sections import cartier_tests
from riccati.algebra.extension import adjoin_root, adjoin_square_root
from riccati.algebra.factorisation import factor, square_root
from riccati.algebra.field import Scalar, lowered
from riccati.algebra.linear import kernel
from riccati.algebra.poly import Poly, polynomial
from riccati.cases.groups import A4, D2, DINF, PSL2, S4, Family, FiniteGroup, ProjectiveGroup
from riccati.cases.polyhedral import INVARIANT_DEGREES, klein_value
from riccati.formula.tree import Formula

EXPANDED_DEGREE = 24  # up to this degree, Klein's map is multiplied out


def _rate(f: Function) -> Function:
    return f.derivative() / f


def _at_one_place(*functions: Function) -> list[Scalar]:
    """The leading coefficients at a place where none of the nonzero functions is 0 or infinite."""
    curve = functions[0].field
    places = (place for k in count() for place in curve.places_above(k))
    expansions = ([place.series(f) for f in functions] for place in places)
    return next([f.leading() for f in series] for series in expansions if not any(f.valuation for f in series))


class CurveSolutions:
    """The projective group, from the invariants of the normal form.

    `invariant` is the least one, and `line` the only z'/z of a triangular group. For Cn and Dn, `powers` are the
    invariants of degree 2n. Constants that Klein's map needs are adjoined to `equation` when it is computed.
    """

    def __init__(self, equation: CurveEquation) -> None:
        self.equation, self.powers = equation, list[Function]()
        self.line: Function | None = None
        self._given, self.places = equation, equation.places
        self.projective = self._decided()
        self.group = self.projective if isinstance(self.projective, FiniteGroup) else None

    def _decided(self) -> ProjectiveGroup:
        equation = self.equation
        is_fuchsian = all(point.difference is not None for point in equation.places)
        for m in (2, 4, *(INVARIANT_DEGREES.values() if is_fuchsian else ())):
            if found := invariants(equation, m):
                return self._by_invariants(found, m)
        self.line = single_line(equation)
        return PSL2 if self.line is None else self._triangular(self.line)

    def _by_invariants(self, found: list[Function], m: int) -> ProjectiveGroup:
        r, self.powers = self.equation.r, found
        options = [f for f in (*found, sum(found[1:], found[0])) if hessian(_rate(f), m, r)] if found[1:] else found
        self.invariant = min(options, key=self._needs_root) if m == 2 else options[0]
        self.rate = _rate(self.invariant)
        if len(found) > 1:
            return FiniteGroup(Family.CYCLIC, 1) if m == 2 else D2
        if not hessian(self.rate, m, r):  # it is a power of one solution
            self.line = self.rate / m
            return ProjectiveGroup(Family.ADDITIVE) if m == 2 else ProjectiveGroup(Family.EXTENDED_ADDITIVE, m // 2)
        if m > 4:
            return next(group for group, degree in INVARIANT_DEGREES.items() if degree == m)
        family = Family.CYCLIC if m == 2 else Family.DIHEDRAL
        self.square = -hessian(self.rate * fmpq(2, m), 2, r)  # of σ'/σ, for the quotient σ of the two solutions
        if (n := self._order(self.square, family)) is not None:
            return FiniteGroup(family, n)
        return ProjectiveGroup(Family.MULTIPLICATIVE) if m == 2 else DINF

    def _wronskian_square(self, product: Function) -> Scalar:
        """That of the two solutions with this product."""
        return constant_of(-hessian(_rate(product), 2, self.equation.r) * product * product)

    def _needs_root(self, product: Function) -> bool:
        return square_root(self._wronskian_square(product), self.equation.field) is None

    def _triangular(self, line: Function) -> ProjectiveGroup:
        n = self._order(line * line * 4, Family.EXTENDED_ADDITIVE)
        return ProjectiveGroup(Family.TRIANGULAR) if n is None else ProjectiveGroup(Family.EXTENDED_ADDITIVE, n)

    def _order(self, square: Function, family: Family) -> int | None:
        """The n of the group, or None if the differential √square dx is proved not to be logarithmic.

        It is the least for which there is an invariant of degree 2n besides a power of the product of two solutions.
        """
        points = self.equation.places
        orders = [int(point.difference.q) for point in points if point.difference is not None]
        if len(orders) < len(points):
            return None
        is_dihedral = family is Family.DIHEDRAL
        step = lcm(*(k for k in orders if k > 2 or not is_dihedral))
        tests = cartier_tests(square, (point.place.below for point, k in zip(points, orders) if k > 1), step)
        for n in (n for n in count(step, step) if n > 1 + is_dihedral):
            if not all(islice(tests, 3)):
                break
            known = int(family is Family.CYCLIC or (is_dihedral and n % 2 == 0))
            if found := invariants(self.equation, 2 * n, known):
                self.powers = found
                return n
        return None

    def root(self, c: Scalar) -> Scalar:
        """A square root, which is adjoined to the constants."""
        field, root = adjoin_square_root(c, self.equation.field)
        self.equation = self.equation.over(field)
        return root

    @cached_property
    def gap(self) -> Function:
        """σ'/σ, for a group with two exponential solutions."""
        return self.invariant.inverse() * self.root(self._wronskian_square(self.invariant))

    def _cyclic_map(self, n: int) -> Function:
        """σⁿ. Over the n-th power of the product, an invariant is a σⁿ + b σ⁻ⁿ + c, and d/d log σⁿ parts these."""
        unit = (self.gap * n).inverse()
        odd = next(filter(None, ((f / self.invariant**n).derivative() * unit for f in self.powers)))
        even = odd.derivative() * unit
        psi = even + odd if even + odd else even - odd
        return Function(psi.field, psi.num.primitive(), psi.den)

    def _square_quartic(self) -> Function:
        """One of the three squares in the pencil of D2: the Jacobian with the Hessian is cubic on it, and 0 there."""
        first, second = self.powers
        members = [first + second * k for k in range(4)]
        values = [jacobian(v := _rate(f), 4, hessian(v, 4, self.equation.r)) * f**3 for f in members]
        unit = next(filter(None, values))
        rows = [[*(fmpq(k) ** j for j in range(4)), -constant_of(f / unit)] for k, f in enumerate(values)]
        if (cubic := polynomial(kernel(rows, 5)[0][:4])).degree() < 3:
            return second
        field, root = adjoin_root(
            min((f for f, _ in factor(cubic, self.equation.field)), key=Poly.degree), self.equation.field
        )
        self.equation = self.equation.over(field)
        return first + second * root

    def _dihedral_map(self, n: int) -> Function:
        """(2 - σⁿ - σ⁻ⁿ)/4, in the same way. Only the square of σ'/σ is in the field."""
        quartic = self._square_quartic() if n == 2 else self.invariant
        rate = _rate(quartic)
        square = -hessian(rate / 2, 2, self.equation.r) * (n * n)
        for f in self.powers:
            odd = (f.derivative() - f * rate * fmpq(n, 2)) / quartic ** (n // 2)
            cosine = odd if n % 2 else (odd.derivative() - odd * _rate(square) / 2) / square
            if cosine:
                break
        size = self.root(constant_of(cosine * cosine - cosine.derivative() ** 2 / square))
        return (1 - cosine / size) / 2

    @cached_property
    def _vertices(self) -> tuple[Function, int, Radical, Radical]:
        """The vertex form's logarithmic derivative, its degree, its k-th power, and the cube of its Hessian.

        Klein's map is a constant times the quotient of the last two. For S4 the Hessian of the invariant is the
        form's square. For A4 the cubes of the two quartics are J ± γ t², for the sextic t and its Jacobian J.
        """
        assert self.group is not None
        r, v, m, form = self.equation.r, self.rate, INVARIANT_DEGREES[self.group], self.invariant
        h = hessian(v, m, r)
        if self.group != A4:
            square = Radical.of(form * form * h)
            if self.group == S4:
                return v + _rate(h) / 2, 6, square**2, Radical.of(form) ** 3
            return v, m, Radical.of(form) ** 5, square**3
        ratio = (j := jacobian(v, m, h)) * form
        at_h, at_j, at_ratio = _at_one_place(h, j, ratio)
        psi = klein_value(m, at_h, at_j)
        gamma = self.root(lowered(at_ratio**2 * psi / (psi - 1)))
        square = Radical.of(form) ** 2
        conjugate = ratio.derivative() / (ratio * ratio - lowered(gamma**2)) * (ratio - gamma)
        return (v * 2 + conjugate) / 3, 4, Radical.of(ratio + gamma) * square, Radical.of(ratio - gamma) * square

    @cached_property
    def _covariants(self) -> tuple[Function, Function]:
        v, m, *_ = self._vertices
        return (h := hessian(v, m, self.equation.r)), jacobian(v, m, h)

    @cached_property
    def klein_product(self) -> Radical:
        """The absolute invariant of a finite group, as a product of powers."""
        assert self.group is not None
        if not self.group.is_polyhedral or self.klein_degree <= EXPANDED_DEGREE:
            return Radical.of(self.klein_map).simplified()
        return self._polyhedral_map()

    def _polyhedral_map(self) -> Radical:
        _, m, top, bottom = self._vertices
        shape = (top / bottom).on(curve := self.equation.base).simplified()
        h, j, *bases = _at_one_place(*map(curve, (*self._covariants, *(f for f, _ in shape.factors))))
        value = prod((c ** int(e) for c, (_, e) in zip(bases, shape.factors)), start=fmpq(1))
        return shape.scaled(klein_value(m, h, j) / value)

    @cached_property
    def klein_map(self) -> Function:
        """The same, multiplied out."""
        group = self.group
        assert group is not None
        if group.is_polyhedral:
            return self._polyhedral_map().function()
        psi = self._cyclic_map(group.n) if group.family is Family.CYCLIC else self._dihedral_map(group.n)
        return self.equation.base(psi)

    @property
    def klein_degree(self) -> int:
        """By Hurwitz's formula: the standard equation has the area 2/|G|."""
        assert self.group is not None
        excess = sum((at.difference - 1) * at.place.degree for at in self.places if at.difference)
        return int((2 - 2 * self._given.base.genus + excess) * self.group.order / 2)

    def factor_rate(self, z: Function, at_zero: fmpq, at_one: fmpq) -> Function:
        """F'/F, where F · H(z) solves the equation, and H has the exponent 0 and these differences at 0 and 1."""
        slope = z.derivative()
        outer = slope / z * (1 - at_zero) + slope / (z - 1) * (1 - at_one)
        return (outer - _rate(slope) - self.equation.p) / 2

    @cached_property
    def klein_rate(self) -> Function:
        """That of Klein's factor. It is the m-th root of the product of the m solutions that lie over infinity."""
        assert self.group is not None
        if self.group.is_polyhedral:
            v, m, *_ = self._vertices
            return self.equation.base((v * 2 + _rate(self._covariants[0])) / (2 * m - 4) - self.equation.p / 2)
        return self.factor_rate(self.klein_map, *(fmpq(1, k) for k in self.group.stabilisers[:2]))

    @cached_property
    def klein_factor(self) -> Formula:
        """exp ∫`klein_rate`. For a long map it is the root of the form of the faces, which needs no places."""
        assert self.group is not None
        if not self.group.is_polyhedral or self.klein_degree <= EXPANDED_DEGREE:
            return Differential(self.klein_rate).exponential()
        faces, gauge = self._vertices[3] ** fmpq(1, self.group.order), Differential(self._given.p * fmpq(-1, 2))
        if gauge.radical is None:
            return faces.simplified().formula() * gauge.exponential()
        return (faces * gauge.radical).simplified().formula()

    @cached_property
    def octahedral_map(self) -> Function:
        """For A4: the absolute invariant of the S4 that contains it."""
        h = hessian(self.rate, 6, self._given.r)
        return klein_value(6, h, jacobian(self.rate, 6, h))

    def semi_invariants(self, m: int) -> Iterator[Function]:
        """The logarithmic derivatives of the products of the solutions in an orbit of length m; of a pencil, one."""
        half = self.equation.p / 2
        if m == 1:
            yield from self.exponential_rates()
        elif self.group is not None:
            at_zero, at_one, at_infinity = self.group.stabilisers
            if self.group.is_polyhedral and m * at_zero == self.group.order:
                vertices = self._vertices[0]
                yield self.equation.base(vertices - half * m)
                at_zero = 0
            k, special = self.group.order // m, ((at_infinity, None), (at_zero, 0), (at_one, 1))
            values = [value for order, value in special if order == k]
            for value in values or [-1] * (k == 1):
                yield self.klein_rate * m + (0 if value is None else _rate(self.klein_map - value) / k)
        else:
            yield self.rate / 2 - half * 2

    def exponential_rates(self) -> list[Function]:
        """y'/y for the exponential solutions of a reducible equation; of a pencil, for two."""
        half = self._given.p / 2
        if self.line is not None:
            return [self.line - half]
        gap = self.gap
        return [self.equation.base((self.rate + gap * sign) / 2 - half) for sign in (-1, 1)]
