"""The semi-invariants of an equation of order 3, as ternary forms whose coefficients are functions of x.

A solution y gives the linear form y·X0 + S y'·X1 + S² y''·X2, where the polynomial S keeps the derivatives from growing
faster than y. A polynomial of degree m in solutions so gives a form of degree m. It is a semi-invariant just if that
form is a known `unit` times one with polynomial coefficients, whose degrees the exponents bound.

The terms without X2 are found from series. A recurrence gives the others, and its last steps are the proof.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import Field
from riccati.algebra.interpolation import interpolated
from riccati.algebra.poly import ZERO, Poly, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, logarithmic_derivative, rational
from riccati.operators.operator import Operator
from riccati.operators.singular_points import Singularities
from riccati.operators.taylor import SPARE_TERMS, AnySeries, Exact, Span, dimension_bound, proved_span
from riccati.pickles import Reduced, stored

Monomial = tuple[int, int, int]
Basis = Callable[[Exact, int], list[AnySeries]]  # three solutions, to a length


class Form(NamedTuple):
    """unit · Σ layers[k][j](x) · X0^(degree - j - k) · X1^j · X2^k, where unit'/unit is the `rate`."""

    degree: int
    rate: RationalFunction
    layers: list[Bivariate]

    def __reduce__(self) -> Reduced:
        return stored(Form, *self)


class Frame:
    """An operator of order 3, with the polynomial S."""

    def __init__(self, operator: Operator) -> None:
        self.operator, self.singularities = operator, Singularities(operator)
        self.field = operator.field
        needed = (p for p in self.singularities.finite if p.holomorphic_derivatives() < 3)
        self.scale = product(p.polynomial ** int(1 + p.slope.ceil()) for p in needed if p.polynomial)

    def over(self, field: Field) -> Frame:
        """The same over more constants. S stays as it is."""
        if self.field.contains(field):
            return self
        larger = Frame(self.operator.over(field))
        larger.scale = self.scale
        return larger

    @property
    def step(self) -> int:
        """By how much S·d/dx can raise the growth at infinity."""
        return max(self.scale.degree() - 1 + int(self.singularities.infinity.slope.ceil()), 0)

    @cached_property
    def _scaled(self) -> list[RationalFunction]:
        """The coefficients of the equation for (y, S y', S² y'')."""
        return [c * self.scale ** (3 - k) for k, c in enumerate(self.operator.monic().terms[:3])]

    def completed(self, degree: int, rate: RationalFunction, first: Bivariate) -> Form | None:
        """The semi-invariant with these terms free of X2, if there is one.

        S·d/dx acts on a linear form as X0 ∂1 + X1 (S' ∂1 + ∂2) + X2 (2S' ∂2 - b2 ∂2 - b1 ∂1 - b0 ∂0), and so on every
        form in solutions. The term X1 ∂2 gives each layer from the two before, and the terms free of X1 must agree.
        """
        cleared, below = Bivariate.cleared([*self._scaled, rate * self.scale])
        (b0, b1, b2, own), slope = cleared.padded(4), self.scale.derivative() * below
        layers, scale = [Bivariate([]), first], self.scale * below
        for k in range(degree + 1):
            before, layer, found = layers[-2], layers[-1], []
            for j in range(degree - k + 1):
                rest = scale * layer[j].derivative() + (own - slope * (j + 2 * k) + b2 * k) * layer[j]
                rest += (b1 * before[j + 1] - below * layer[j + 1]) * (j + 1) + b0 * before[j] * (degree - j - k + 1)
                if (entry := rest.quotient(below) if rest else ZERO) is None or (entry and not j):
                    return None
                found.append(entry / (k + 1))
            layers.append(Bivariate(found[1:]))
        return Form(degree, rate, layers[1:-1])

    def with_first_layer(self, degree: int, rate: RationalFunction, first: Bivariate) -> Form | None:
        """The same for a first layer with any common factor, which goes into the unit.

        Where y and y' both vanish and S does not, the later layers need some of that factor back: at most once for
        each solution. That is at an apparent singular point, or at an ordinary one where the unit now vanishes.
        """
        content = first.content()
        first, rate = first.divided(content).primitive(), rate + logarithmic_derivative(content)
        if found := self.completed(degree, rate, first):
            return found
        suspects = self.operator.polynomials[-1] * rate.den
        spare = suspects // suspects.gcd(suspects.derivative())
        spare = (spare // spare.gcd(self.scale)) ** degree
        if (found := self.completed(degree, rate - logarithmic_derivative(spare), first * spare)) is None:
            return None
        unused = Bivariate([spare, *(row for layer in found.layers for row in layer.rows)]).content()
        return Form(degree, found.rate + logarithmic_derivative(unused), [f.divided(unused) for f in found.layers])


class Search:
    """For the forms of a degree that are rational multiples of a function with this logarithmic derivative."""

    def __init__(self, frame: Frame, degree: int, rate: RationalFunction) -> None:
        limits.check(degree, limits.RICCATI_DEGREE, "the degree of an invariant")
        self._frame, self._degree = frame, degree
        own, theirs = frame.singularities, Singularities(frame.operator.like([-rate, rational(1)]))
        points = dict.fromkeys(p.polynomial for p in (*own.finite, *theirs.finite) if p.polynomial is not None)
        known = PowerProduct.build((f, (own.at(f).levels[0] * degree - theirs.at(f).levels[0]).ceil()) for f in points)
        self.known, self.rate = known, rate + known.logarithmic_derivative()
        growth = theirs.infinity.levels[0] - own.infinity.levels[0] * degree
        self.first_degree = int(growth.floor()) - sum(k * f.degree() for f, k in known.integer_factors)  # at X0^m
        self._bound = self.first_degree + frame.step * degree

    def _linear_forms(self, series: Exact, basis: Basis | None, length: int) -> list[tuple[AnySeries, AnySeries]]:
        """(y, S y') for each of three solutions, over the m-th root of the unit."""
        rate, scale = self.rate / self._degree, series.unit(self._frame.scale)
        (root,) = series.solutions([rate.num, rate.den], length)
        ys = basis(series, length + 1) if basis else series.solutions(self._frame.operator.polynomials, length + 1)
        return [(y.mul_low(root, length), (y.derivative() * scale).mul_low(root, length)) for y in ys]

    def _weights(
        self, series: Exact, monomials: Sequence[Monomial], basis: Basis | None
    ) -> tuple[list[AnySeries], list[tuple[AnySeries, AnySeries]]]:
        """The combinations of monomials whose value at one general X1/X0 is a polynomial; and the linear forms."""
        length = self._bound + 1 + len(monomials) + SPARE_TERMS
        pairs = self._linear_forms(series, basis, length)
        powers = _powers([y + slope * series.sample(1) for y, slope in pairs], monomials, length)
        family = [[powers[0][a].mul_low(powers[1][b], length).mul_low(powers[2][c], length)] for a, b, c in monomials]
        return series.polynomial_weights(family, self._bound, length), pairs

    def _first_layers(self, series: Exact, monomials: Sequence[Monomial], basis: Basis | None) -> Span:
        weights, pairs = self._weights(series, monomials, basis)
        values: list[list[AnySeries]] = [[] for _ in weights]
        for point in range(self._degree + 1) if weights else ():
            powers = _powers([y + slope * point for y, slope in pairs], monomials, self._bound + 1)
            for row, w in zip(values, weights):
                row.append(_value({monomial: w[k] for k, monomial in enumerate(monomials)}, powers, self._bound + 1))
        return series.span([interpolated(row) for row in values], self._bound) if weights else []

    @property
    def _monomials(self) -> list[Monomial]:
        m = self._degree
        return [(a, b, m - a - b) for a in range(m + 1) for b in range(m - a + 1)]

    def most(self) -> int:
        """A bound on the dimension."""
        if self._bound < 0:
            return 0
        return dimension_bound(lambda series: self._weights(series, self._monomials, None)[0], self._frame.field)

    def forms(self, monomials: Sequence[Monomial] | None = None, basis: Basis | None = None) -> list[Form]:
        """A basis; or of those that are combinations of some monomials in given solutions, modulo the primes."""
        proved: list[Form] = []

        def is_right(member: list[Poly]) -> bool:
            found = (
                self._frame.completed(self._degree, self.rate, Bivariate(member).primitive()) if any(member) else None
            )
            proved.extend([found] if found else [])
            return found is not None

        def compute(series: Exact) -> Span:
            if basis is not None and self._frame.field.parameters and type(series) is Exact:
                return self._first_layers(series, self._monomials, None)
            return self._first_layers(series, monomials or self._monomials, basis)

        size = len(proved_span(compute, self._frame.field, self._degree + 1, is_right)) if self._bound >= 0 else 0
        return proved[len(proved) - size :]


def _powers(bases: Sequence[AnySeries], monomials: Sequence[Monomial], length: int) -> list[list[AnySeries]]:
    found = []
    for k, f in enumerate(bases):
        found.append([f * 0 + 1])
        for _ in range(max(monomial[k] for monomial in monomials)):
            found[-1].append(found[-1][-1].mul_low(f, length))
    return found


def _value(weights: dict[Monomial, AnySeries], powers: Sequence[Sequence[AnySeries]], length: int) -> AnySeries:
    """Σ weight·monomial, with the powers of the first base taken out."""
    inner: dict[int, AnySeries] = {}
    for (a, b, c), weight in weights.items():
        if weight:
            inner[a] = powers[1][b].mul_low(powers[2][c], length) * weight + inner.get(a, 0)
    return sum((powers[0][a].mul_low(f, length) for a, f in inner.items()), powers[0][0] * 0)
