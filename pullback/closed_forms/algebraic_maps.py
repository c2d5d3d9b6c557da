"""Pull-backs of Gauss's equation along a map f = (P + Q·√D)/N, and their solutions θ⁻¹·2F1(f)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count, permutations, product

from flint import fmpq

from pullback.closed_forms.branching import Triple
from pullback.closed_forms.classical_equations import Gauss
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.extension import looks_negative, split_square
from riccati.algebra.factorisation import square_root
from riccati.algebra.linear import relations
from riccati.algebra.poly import ONE, ZERO, Poly, X, polynomial, polynomial_formula
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.formula.tidy import with_sign_inside
from riccati.formula.tree import HALF, Formula, add, multiply
from riccati.formula.tree import ONE as UNIT
from riccati.operators.equation import Equation, area


class DoubleCover:
    """K(x, √D), and the way its functions are written."""

    def __init__(self, radicand: Poly, equation: Equation) -> None:
        self.radicand, self._name = radicand, equation.variable
        self.field = FunctionField(Bivariate([-radicand, ZERO, ONE]), equation.field, (self._name, " "))

    def conjugate(self, f: Function) -> Function:
        return Function(self.field, Bivariate([f.num[0], -f.num[1]]), f.den)

    def with_rate(self, rate: Function, growth: int) -> Function | None:
        """The v = A + B·√D with v'/v = rate and poles of at most this order at infinity, if there is one."""
        d, powers = self.radicand, [X**i for i in range(growth + 1)]
        p, q, n = rate.num[0] * d * 2, rate.num[1] * d * 2, rate.den
        # For rate = (P + Q·√D)/N, the two parts of 2D·N·(v' - rate·v) are polynomials.
        images = [(n * d * a.derivative() * 2 - p * a, -q * a) for a in powers]
        for b in powers[: max(growth + 1 - (d.degree() + 1) // 2, 0)]:
            images.append((-q * d * b, n * (d * b.derivative() * 2 + d.derivative() * b) - p * b))
        width = max(f.degree() for pair in images for f in pair) + 1
        for weights in relations([first + second.shifted(width) for first, second in images], 2 * width):
            return Function(
                self.field, Bivariate([polynomial(weights[: growth + 1]), polynomial(weights[growth + 1 :])])
            )
        return None

    def _polynomial(self, f: Poly) -> Formula:
        return polynomial_formula(f, self._name, ascending=bool(f[0]))

    def split(self, f: Function) -> tuple[PowerProduct, Formula]:
        """A nonzero function as a rational one times A + B·√D, with coprime A and B that start with plus signs."""
        if not f.num[1]:
            return PowerProduct.build([(f.num[0], 1), (f.den, -1)], 1, self._name), UNIT
        rest = f.num.divided(f.num.content()).primitive()
        first = rest[0] or rest[1]
        a, b = (rest * (-1 if looks_negative(first[first.valuation()]) else 1)).rows
        root = self._polynomial(self.radicand) ** HALF
        sign = -1 if looks_negative(b[b.valuation()]) else 1
        surd = multiply(sign, min(self._factored(b * sign), self._polynomial(b * sign), key=_length), root)
        outside = PowerProduct.build([(f.num[1] // b, 1), (f.den, -1)], 1, self._name)
        return outside, add(min(self._polynomial(a), self._factored(a), key=_length), surd) if a else surd

    def _factored(self, f: Poly) -> Formula:
        return with_sign_inside(RationalFunction(f, variable=self._name).formula())

    def written(self, f: Function) -> Formula:
        if not f:
            return UNIT * 0
        outside, surd = self.split(f)
        return outside.split().formula() * surd

    def vanishes_at_zero(self, f: Function) -> bool:
        """Whether a function vanishes at x = 0, where √D is the principal root."""
        root = square_root(self.radicand[0], self.field.constants)
        if root is None or not f.den[0]:
            return not f.num[0][0] and not f.num[1][0]
        return not f.num[0][0] + f.num[1][0] * (-root if looks_negative(root) else root)


def _length(formula: Formula) -> int:
    return len(str(formula))


class AlgebraicPullback:
    """The root f of a quadratic relation, with the exponent differences over f = 0, 1 and ∞."""

    def __init__(self, equation: Equation, cover: DoubleCover, triple: Triple, f: Function) -> None:
        self.equation, self.cover, self.triple, self.map = equation, cover, triple, f

    @staticmethod
    def proved(equation: Equation, triple: Triple, relation: Sequence[Poly]) -> AlgebraicPullback | None:
        """The pull-back, if its normal form is the equation's."""
        c, b, a = relation
        if not (discriminant := b * b - a * c * 4):
            return None
        whole = PowerProduct.build([(discriminant, 1)]).refined()
        outside, inside = split_square(whole.constant)
        square = PowerProduct.build(((f, k // 2) for f, k in whole.integer_factors), outside).expand().num
        radicand = PowerProduct.build(((f, k % 2) for f, k in whole.integer_factors), inside).expand().num
        if radicand.degree() < 1:
            return None
        cover = DoubleCover(radicand, equation)
        f = Function(cover.field, Bivariate([-b, square]), a * 2)
        slope = f.derivative()
        half = slope.derivative() / (slope * 2)
        r = f.apply(Gauss(*(e * e for e in triple)).r()) * slope * slope + half * half - half.derivative()
        return AlgebraicPullback(equation, cover, triple, f) if r == cover.field(equation.r) else None

    def turned(self) -> Iterator[AlgebraicPullback]:
        """The same pull-back along each of Kummer's six arguments, and along their conjugates."""
        for f, (i, j, k) in product((self.map, self.cover.conjugate(self.map)), permutations(range(3))):
            forms = f, f - 1, self.cover.field(1)
            g = forms[i] * (1 if {i, k} in ({0, 2}, {0, 1}) else -1) / forms[k]
            yield AlgebraicPullback(self.equation, self.cover, (self.triple[i], self.triple[j], self.triple[k]), g)

    def reflected(self) -> AlgebraicPullback:
        """The pull-back along 1 - f. Its 2F1 is a second solution with the same factor, as the group is irreducible."""
        return AlgebraicPullback(
            self.equation, self.cover, (self.triple[1], self.triple[0], self.triple[2]), 1 - self.map
        )

    @cached_property
    def argument(self) -> Formula:
        return self.cover.written(self.map)

    def awkwardness(self) -> tuple[bool, int]:
        """Least for the argument that a paper would print: it vanishes at x = 0, and is short."""
        return not self.cover.vanishes_at_zero(self.map), _length(self.argument)

    @property
    def parameters(self) -> Triple:
        """(a, b, c) of the 2F1 whose lower exponents at 0 and 1 are 0."""
        e0, e1, e2 = self.triple
        return (1 - e0 - e1 - e2) / 2, (1 - e0 - e1 + e2) / 2, 1 - e0

    @cached_property
    def lower_powers(self) -> PowerProduct:
        """The product of the (x - s)^e for the lower exponents e of the normal form."""
        differences = ((pole.polynomial, pole.difference or fmpq(0)) for pole in self.equation.poles)
        return PowerProduct.build((f, (1 - d) / 2) for f, d in differences if f)

    @cached_property
    def rate(self) -> Function:
        """g'/g, for the g with which g·2F1(f) solves the normal form."""
        f, (e0, e1, _) = self.map, self.triple
        slope = f.derivative()
        return (slope / f * (1 - e0) + slope / (f - 1) * (1 - e1) - slope.derivative() / slope) / 2

    @cached_property
    def radical(self) -> tuple[Function, fmpq]:
        """(v, e) with g = lower_powers·v^e, for the v = A + B·√D of least degree.

        v is a power of a function that vanishes just at the poles of f. The search ends at the latest when that power
        clears the denominators of all exponent differences.
        """
        rate = self.lower_powers.logarithmic_derivative() - self.rate
        growths = ((k, -area(self.equation) * k / 2) for k in count(1))
        found = ((self.cover.with_rate(rate * k, int(growth)), k) for k, growth in growths if growth.q == 1)
        return next((v, fmpq(-1, k)) for v, k in found if v is not None)
