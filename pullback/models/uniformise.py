"""A parametrisation or a Weierstrass model of a plane curve of genus 0 or 1, from one complete linear system.

At a rational place P, the members of the system that vanish most give the functions with poles at P alone.
The plane coordinates are then recognised as functions of these from enough terms of their series: a nonzero
function cannot vanish to an order above its degree, so the identities are proved.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from flint import fmpq

from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.puiseux import Branch, branches
from pullback.models.conic import rational_parameter
from pullback.models.elliptic import monomials
from pullback.models.rational_points import point_from_degrees, sieved_points, small_points
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import factor
from riccati.algebra.field import QQ, Field, Scalar, known_rational, lowered
from riccati.algebra.linear import echelon, padded
from riccati.algebra.poly import ONE, ZERO, Poly, X, constant, polynomial
from riccati.algebra.series import Laurent, linear_relations
from riccati.algebra.short_multiples import short_multiple

NAMES = ("t", "s")
CUBIC_TERMS = 8  # more than a cubic in the generators has poles


@dataclass(frozen=True)
class Model:
    """A curve in (t, s) with the plane coordinates `x` and `y` as functions on it.

    `inverse` is (D, T, S) with t = T(x, y)/D(x, y) and s = S(x, y)/D(x, y).
    """

    curve: FunctionField
    x: Function
    y: Function
    inverse: tuple[Bivariate, Bivariate, Bivariate]

    @property
    def cubic(self) -> Poly:
        return -self.curve.polynomial[0]

    def pulled(self, f: Bivariate) -> Function:
        """A polynomial in the plane coordinates, as a function on the model."""
        total, x = self.y.field(0), self.y.field(self.x)
        for row in reversed(f.rows):
            total = total * self.y + x.apply(row)
        return total

    def coordinates_at(self, branch: Branch) -> tuple[Scalar, Scalar] | None:
        """Up to genus 1: (t, s) at a branch of the plane curve, or None where t has its pole."""
        below = branch.significant(self.inverse[0])
        t, s = (branch.significant(f) / below if f else None for f in self.inverse[1:])
        if t is not None and t.valuation < 0:
            return None
        t0, s0 = (fmpq(0) if f is None or f.valuation > 0 else f.leading() for f in (t, s))
        return t0, s0


def weierstrass_field(cubic: Poly, constants: Field) -> FunctionField:
    return FunctionField(Bivariate([-cubic, ZERO, ONE]), constants, NAMES)


def _combine(weights: Sequence[Scalar], members: Sequence[Bivariate]) -> Bivariate:
    return sum((f * c for c, f in zip(weights, members) if c), Bivariate([]))


def most_vanishing(system: Sequence[Bivariate], branch: Branch, wanted: int) -> list[Bivariate]:
    """The members of highest order at the place, the highest first."""
    n = len(system)
    series = [branch.significant(f, n + 1) for f in system]
    low = min(f.valuation for f in series)
    rows = [
        padded(f.window(low, low + n + 1), n + 1) + [fmpq(int(i == k)) for i in range(n)] for k, f in enumerate(series)
    ]
    return [_combine(row[n + 1 :], system).primitive() for row in echelon(rows, 2 * n + 1)[: -wanted - 1 : -1]]


def _quotient(target: Laurent[Poly], basis: Sequence[Laurent[Poly]]) -> tuple[list[Scalar], list[Scalar]]:
    """Weights of the least numerator and denominator over the basis whose quotient is the target.

    For a target of degree d there are d + 1 members, so 2d + 2 terms outnumber the poles of a difference.
    """
    paired = [f for b in basis for f in (-b, target * b)]
    found = linear_relations(paired, 2 * len(basis))[0]
    return found[::2], found[1::2]


def _parametrised(curve: Bivariate, system: Sequence[Bivariate], branch: Branch) -> Model:
    below, above = most_vanishing(system, branch, 2)
    line, length = FunctionField(Y, branch.field, NAMES), 2 * max(curve.degree(), curve.width()) + 2
    t, found = branch.significant(above, length) / branch.significant(below, length), []
    for coordinate, degree in ((Bivariate([X]), curve.degree()), (Y, curve.width())):
        length = 2 * degree + 2
        top, bottom = _quotient(branch.significant(coordinate, length), t.cut(length).powers(degree))
        found.append(Function(line, Bivariate([polynomial(top)]), polynomial(bottom)))
    return Model(line, found[0], found[1], (below, above, Bivariate([])))


def _cubic_relation(t: Laurent[Poly], s: Laurent[Poly], top: int, last: bool) -> list[Scalar]:
    """The relation among 1, ..., t^top, s, s t, s², and if `last` also s t²."""
    t, s = t.cut(CUBIC_TERMS), s.cut(CUBIC_TERMS)
    return linear_relations([*t.powers(top), s, s * t, s * s, *([s * t * t] if last else [])], CUBIC_TERMS)[0]


def _natural_unit(curve: Bivariate, branch: Branch) -> Scalar:
    """The u for which dx/F_y starts like a multiple of dz/u, for the branch's parameter z.

    With t and s scaled by u² and u³, the cubic's coefficients are polynomials in those of the curve. In a number field
    no later scaling could find that out, since denominators are not evident there.
    """
    stacked = curve.stacked()
    slope = branch.significant(curve.derivative_y()).leading() * short_multiple(stacked).leading() / stacked.leading()
    return lowered(slope * branch.scale if branch.centre is None else slope / branch.scale)


def _weierstrass(curve: Bivariate, system: Sequence[Bivariate], branch: Branch) -> Model:
    f0, f1, f2 = most_vanishing(system, branch, 3)
    length = max(2 * max(curve.degree(), curve.width()) + 2, CUBIC_TERMS)
    below = branch.significant(f0, length).cut(length).inverse()
    t, s = (branch.significant(f, length) * below for f in (f1, f2))
    if t.valuation == -1:
        # f₀ has one more zero Q. The plane cubic in (t, s) shows which combination of them vanishes at Q.
        c = _cubic_relation(t, s, 3, True)
        f2, s = f2 + f1 * c[3], s + t * c[3]
        c = _cubic_relation(t, s, 2, True)
        f2, s = f2 + f0 * c[2], s + c[2]
        (f0, f1, f2), t, s = (f0 * f0, f0 * f2, f1 * f2), s, t * s
    # With both leading terms 1 the cubic is monic, and free of the members' arbitrary scales.
    (f1, t), (f2, s) = (
        (f * (1 / series.leading()), series * (1 / series.leading())) for f, series in ((f1, t), (f2, s))
    )
    # Their arbitrary lower terms go too, which with parameters would swell every product.
    f1, t = f1 - f0 * t[0], t - t[0]
    f2, s = f2 - f1 * s[-2], s - t * s[-2]
    f2, s = f2 - f0 * s[0], s - s[0]
    if branch.field.base is not None:
        unit = _natural_unit(curve, branch)
        f1, t, f2, s = f1 * unit**2, t * unit**2, f2 * unit**3, s * unit**3
    c = _cubic_relation(t, s, 3, False)
    half = polynomial(c[4:6]) / 2
    f2, s = f2 + f0 * half[0] + f1 * half[1], s + t * half[1] + half[0]
    field = weierstrass_field(half * half - polynomial(c[:4]), branch.field)
    found = []
    for coordinate, degree in ((Bivariate([X]), curve.degree()), (Y, curve.width())):
        length, shape = 2 * degree + 2, monomials(degree + 1)
        powers = t.cut(length).powers(degree // 2 + 1)
        basis = [powers[i] * s if j else powers[i] for i, j in shape]
        terms = [Bivariate([ZERO] * j + [ONE.shifted(i)]) for i, j in shape]
        top, bottom = (field(_combine(w, terms)) for w in _quotient(branch.significant(coordinate, length), basis))
        found.append(top / bottom)
    return Model(field, found[0], found[1], (f0, f1, f2))


@dataclass(frozen=True)
class PlaneCurve:
    """A plane curve of genus 0 or 1 with a complete linear system of degree at least 2·genus + 1.

    `special` are the irreducible polynomials in x (None for infinity) whose fibres should look simple in the
    model, in order of preference, and `promising` further ones above which a rational point may lie. If none is found,
    the constants are extended to `larger`, the field of whatever else the model is to meet, and only then beyond it.
    """

    polynomial: Bivariate
    constants: Field
    genus: int
    system: Sequence[Bivariate]
    special: Sequence[Poly | None]
    promising: Sequence[Poly | None] = ()
    larger: Field | None = None

    def rational_branches(self, points: Sequence[Poly | None] | Iterator[Poly]) -> Iterator[Branch]:
        for f in points:
            if f is None or f.degree() == 1:
                yield from branches(self.polynomial, f, self.constants, most=1)

    def marked_branches(self) -> list[Branch]:
        """The rational branches in the special fibres: an unramified one above x = 0 first, then by ramification."""
        found = list(self.rational_branches(self.special))
        return sorted(found, key=lambda b: (b.ramification, b.centre is None or b.centre != 0))

    def model_at(self, branch: Branch) -> Model:
        """The model in which the branch is the point at infinity."""
        return (_weierstrass if self.genus else _parametrised)(self.polynomial, self.system, branch)

    def rational_branch(self) -> Branch | None:
        """A rational branch above a special point or a small value of x."""
        points = small_points(4 if self.constants is QQ else 2)
        found = next(self.rational_branches([*self.promising, None, *points]), None)
        if found is None and self.genus and self.constants is QQ:
            return next(self.rational_branches(sieved_points(self.polynomial)), None)
        return found

    def some_model(self) -> Model:
        """A model over the constants if a rational point is found, and else over a least extension met.

        For genus 0 over Q the search is complete, by Legendre's theorem on conics. For genus 1, places of coprime
        degrees give a point too.
        """
        branch = self.rational_branch()
        if branch is None and self.genus == 1:
            points = point_from_degrees(
                FunctionField(self.polynomial, self.constants, NAMES), [*self.special, *self.promising]
            )
            branch = next(self.rational_branches(points), None)
        if branch is not None:
            return self.model_at(branch)
        model = self.model_at(self.least_branch())
        if self.genus == 0 and self.constants is QQ:
            t = rational_parameter(self._in_parameter(model))
            if t is not None:
                x = model.x.coefficients[0]
                top, bottom = (f.homogeneous(constant(t[0]), constant(t[1]), x.degree())[0] for f in (x.num, x.den))
                below = X - known_rational(top / bottom) if bottom else None
                return self.model_at(next(self.rational_branches([below])))
        return model

    def least_branch(self) -> Branch:
        points = [*self.special, *self.promising, None, *small_points(2)]
        field = self.larger or self.constants
        points = [g for f in points for g in ([None] if f is None else (g for g, _ in factor(f, field)))]
        for degree in count(2 if field is self.constants else 1):
            for f in points:
                if (size := 1 if f is None else f.degree()) <= degree:
                    for branch in branches(self.polynomial, f, field, degree // size, adjoin_root):
                        return branch
        raise AssertionError("unreachable")

    def _in_parameter(self, model: Model) -> list[Poly]:
        """The linear system as polynomials in t."""
        below = model.pulled(model.inverse[0])
        return [(model.pulled(f) / below).num[0] for f in self.system]
