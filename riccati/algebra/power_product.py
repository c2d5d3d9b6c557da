"""Products of powers of polynomials: factored rational functions, and radical functions of x."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from flint import fmpq

from riccati import limits
from riccati.algebra.factored import cheap_factors, product_formula, unit_of, written_length
from riccati.algebra.factorisation import factor, squarefree
from riccati.algebra.field import Field, Number, Scalar, as_integer, as_rational, known_rational, lowered
from riccati.algebra.poly import Poly, X, constant, product
from riccati.algebra.rational_function import NOUGHT, RationalFunction, logarithmic_derivative
from riccati.algebra.short_multiples import constants_length, short_scale
from riccati.formula.tree import Formula, Printable


@dataclass(frozen=True, repr=False)
class PowerProduct(Printable):
    """constant · Π fᵢ^eᵢ with distinct primitive polynomials fᵢ and constant exponents eᵢ.

    With an exponent that is not an integer, the product is meant up to a constant factor.
    """

    factors: tuple[tuple[Poly, Scalar], ...] = ()
    constant: Scalar = field(default=fmpq(1))
    variable: str = field(default="x", compare=False)

    @staticmethod
    def build(factors: Iterable[tuple[Poly, Number]], constant: Number = 1, variable: str = "x") -> PowerProduct:
        """The product of any nonzero polynomials; what is split off a base goes to the constant if it can."""
        exponents: dict[Poly, Number] = {}
        for f, exponent in factors:
            base = f.primitive()
            if (k := as_integer(exponent)) is not None and base != f:
                constant = constant * (f.leading() / base.leading()) ** k
            if base.degree() > 0:
                exponents[base] = exponents.get(base, 0) + exponent
        return PowerProduct(tuple((f, lowered(e)) for f, e in exponents.items() if e), lowered(constant), variable)

    @staticmethod
    def of(function: RationalFunction) -> PowerProduct:
        return PowerProduct.build([(function.num, 1), (function.den, -1)], 1, function.variable)

    @staticmethod
    def apart(f: Poly, known: Sequence[Poly], variable: str = "x") -> PowerProduct:
        """A nonzero polynomial with the powers of some known factors taken out."""
        rest, multiplicities = f.without_each(known)
        return PowerProduct.build([*zip(known, multiplicities), (rest, 1)], 1, variable)

    def named(self, variable: str) -> PowerProduct:
        return replace(self, variable=variable)

    def scaled(self, constant: Number) -> PowerProduct:
        """The same powers with another constant."""
        return replace(self, constant=lowered(constant))

    def __mul__(self, other: PowerProduct) -> PowerProduct:
        exponents = dict(self.factors)
        for f, e in other.factors:
            exponents[f] = lowered(exponents[f] + e) if f in exponents else e
        factors = tuple([(f, e) for f, e in exponents.items() if e])
        return PowerProduct(factors, lowered(self.constant * other.constant), self.variable)

    def __truediv__(self, other: PowerProduct) -> PowerProduct:
        return self * other**-1

    def __pow__(self, exponent: Number) -> PowerProduct:
        k = as_integer(exponent)
        factors = tuple((f, lowered(e * exponent)) for f, e in self.factors if exponent)
        return PowerProduct(factors, fmpq(1) if k is None else self.constant**k, self.variable)

    def is_rational(self) -> bool:
        return all(as_integer(e) is not None for _, e in self.factors)

    def is_radical(self) -> bool:
        return all(as_rational(e) is not None for _, e in self.factors)

    @property
    def rational_factors(self) -> list[tuple[Poly, fmpq]]:
        """The factors of a radical function."""
        return [(f, known_rational(e)) for f, e in self.factors]

    @property
    def integer_factors(self) -> list[tuple[Poly, int]]:
        """The factors of a rational function."""
        return [(f, int(known_rational(e))) for f, e in self.factors]

    def growth(self) -> Scalar:
        """The exponent of x at infinity."""
        return sum((e * f.degree() for f, e in self.factors), fmpq(0))

    def degree(self) -> int:
        """The degree as a map, of a rational function with coprime factors."""
        return max(sum(sign * e * f.degree() for f, e in self.integer_factors if sign * e > 0) for sign in (1, -1))

    def expand(self) -> RationalFunction:
        """The rational function, if every exponent is an integer."""
        if not self.is_rational():
            raise ValueError("a radical function has no expansion")
        limits.check(self.degree(), limits.SEARCH_DEGREE, "the degree of the expanded function")
        num, den = (product(f ** (sign * e) for f, e in self.integer_factors if sign * e > 0) for sign in (1, -1))
        return RationalFunction(num * self.constant, den, self.variable)

    def __call__(self, value: Scalar) -> Scalar:
        """The value of a rational function at a constant."""
        total = self.constant
        for f, e in self.integer_factors:
            total = total * f(value) ** e
        return total

    def logarithmic_derivative(self) -> RationalFunction:
        return sum((logarithmic_derivative(f) * e for f, e in self.factors), NOUGHT).named(self.variable)

    def composed(self, inner: RationalFunction) -> PowerProduct:
        """The product at x = inner."""
        tops = [(f.homogeneous(inner.num, inner.den, f.degree()), e) for f, e in self.factors]
        return PowerProduct.build([*tops, (inner.den, -self.growth())], self.constant, inner.variable)

    def _split_by(self, pieces: Callable[[Poly], list[tuple[Poly, int]]]) -> PowerProduct:
        """The same function with each base replaced by its primitive pieces."""
        splits = [(f, e, pieces(f)) for f, e in self.factors]
        if all(found == [(f, 1)] for f, _, found in splits):
            return self
        parts: list[tuple[Poly, Scalar]] = []
        for f, e, found in splits:
            parts += [*((g, e * k) for g, k in found), (constant(unit_of(f, found)), e)]
        return PowerProduct.build(parts, self.constant, self.variable)

    def refined(self) -> PowerProduct:
        """The same function with squarefree, pairwise coprime factors."""
        done: list[tuple[Poly, Scalar]] = []
        for whole, exponent in sorted(self.factors, key=lambda pair: pair[0].degree()):
            for k, (known, e) in enumerate(done):
                whole, multiplicity = whole.without(known)
                done[k] = known, e + exponent * multiplicity
            for f, multiplicity in squarefree(whole):
                merged = []
                for known, e in done:
                    common = known.gcd(f)
                    if common.degree() > 0:
                        f, known = f // common, known // common
                        merged.append((common, e + exponent * multiplicity))
                    merged.append((known, e))
                done = [(g.primitive(), e) for g, e in (*merged, (f, exponent * multiplicity)) if g.degree() > 0]
        result = PowerProduct.build(done, 1, self.variable)
        if not self.is_rational():
            return result
        unit = self.constant
        for f, k in self.integer_factors + (result**-1).integer_factors:
            unit = unit * f.leading() ** k
        return result.scaled(unit)

    def factored(self, constants: Field) -> PowerProduct:
        """The same function with factors that are irreducible over the field."""
        return self._split_by(lambda f: factor(f, constants))

    def split(self, most: int | None = None) -> PowerProduct:
        """The same function with every factor split that is cheap to split, or only those up to a degree."""
        return self._split_by(lambda f: cheap_factors(f) if most is None or f.degree() <= most else [(f, 1)])

    def shortest(self) -> PowerProduct:
        """The same function in factors, but with those of one exponent multiplied out where that is shorter."""
        whole, alike = self.split(), defaultdict[Scalar, list[Poly]](list)
        for f, e in whole.factors:
            alike[e] += [f] if f != X else []
        merged = {e: product(bases) for e, bases in alike.items() if len(bases) > 1}
        shorter = {
            e: f for e, f in merged.items() if written_length([(f, e)]) < written_length((g, e) for g in alike[e])
        }
        if not shorter:
            return whole
        kept = [(f, e) for f, e in whole.factors if f == X or e not in shorter]
        return PowerProduct.build([*kept, *((f, e) for e, f in shorter.items())], whole.constant, self.variable)

    def short_bases(self) -> PowerProduct:
        """For printing only: the `shortest` form, with each base as its shortest multiple and so not primitive."""
        whole = self.shortest()
        return PowerProduct(tuple((f * short_scale(f), e) for f, e in whole.factors), whole.short_unit(), self.variable)

    def short_unit(self) -> Scalar:
        """The constant, once the bases are their shortest multiples."""
        unit = self.constant
        for f, k in self.integer_factors if self.is_rational() else ():
            unit = unit / short_scale(f) ** k
        return lowered(unit)

    def written_length(self) -> int:
        """About the characters of the formula."""
        unit = self.short_unit()
        own = 0 if unit == 1 else constants_length(constant(unit)) + 1 if unit != -1 else 1
        return own + written_length(self.factors)

    def formula(self) -> Formula:
        return product_formula(self.constant, self.factors, self.variable)
