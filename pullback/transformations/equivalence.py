"""Gauge equivalence: equations whose solutions correspond by y = r0 w + r1 w', and so have the same monodromy.

In normal forms Z = a z + b z', and b is a sum of products of a solution of each equation. So b solves their symmetric
product, an equation of order 4, and its rational solutions are found from its exponents.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from flint import fmpq

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import as_rational
from riccati.algebra.poly import Poly
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.errors import InputError, VerificationError
from riccati.foreign import SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import call, symbol
from riccati.gauge.reduction import Gauge, reduced
from riccati.integration.wronskian import wronskian_root
from riccati.operators.equation import Equation, as_equation
from riccati.operators.names import read_with
from riccati.operators.polynomial_solutions import rational_solutions

Pair = tuple[RationalFunction, RationalFunction]


def derivative(pair: Pair, equation: Equation) -> Pair:
    """The coefficients of (a w + b w')', for the solutions w of the equation."""
    a, b = pair
    return a.derivative() - b * equation.q, a + b.derivative() - b * equation.p


@dataclass(frozen=True, repr=False)
class GaugeTransformation(Report):
    """y = r0 w + r1 w' takes the solutions w of `source` onto those of `target`; `coefficients` is (r0, r1).

    EXAMPLES:

    >>> from pullback import smallest_equation
    >>> gauge = smallest_equation("x y'' - y' = x^2 y")
    >>> gauge.coefficients, gauge.source
    ((0, 1), y'' - x*y = 0)
    """

    source: Equation
    target: Equation
    coefficients: Pair

    def inverse(self) -> GaugeTransformation:
        """The transformation back.

        EXAMPLES:

        >>> from pullback import smallest_equation
        >>> gauge = smallest_equation("x y'' - y' = x^2 y")
        >>> gauge.inverse().coefficients
        (0, 1/x)
        """
        (a, b), (c, d) = self.coefficients, derivative(self.coefficients, self.source)
        determinant = a * d - b * c
        return GaugeTransformation(self.target, self.source, (d / determinant, -b / determinant))

    def verify(self) -> bool:
        """Proves by substitution that solutions go to solutions, and that none is lost.

        OUTPUT: True, or a `VerificationError`

        EXAMPLES:

        >>> from pullback import smallest_equation
        >>> gauge = smallest_equation("x y'' - y' = x^2 y")
        >>> gauge.verify()
        True
        """
        first = derivative(self.coefficients, self.source)
        jets = zip(self.coefficients, first, derivative(first, self.source))
        if any(c + b * self.target.p + a * self.target.q for a, b, c in jets):
            raise VerificationError("the transformation does not take solutions to solutions")
        if self.coefficients[0] * first[1] == self.coefficients[1] * first[0]:
            raise VerificationError("the transformation loses a solution")
        return True

    def _names(self) -> tuple[str, str]:
        y, taken = self.target.function, (self.target.function, self.target.variable, *self.target.parameters)
        return y, next(
            name for name in (self.source.function, "w", "v", *(f"w{k}" for k in range(99))) if name not in taken
        )

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        (y, w), (r0, r1), source = self._names(), self.coefficients, self.source
        right = r0.formula() * symbol(w) + r1.formula() * call("prime", symbol(w), 1)
        small = Equation.monic(source.p, source.q, source.field, source.variable, w)
        return [("gauge", call("Eq", symbol(y), right)), ("where", small.formula())]

    def to_sympy(self) -> SymPy:
        """The equation y(x) = r0 w(x) + r1 w'(x).

        EXAMPLES:

        >>> from pullback import smallest_equation
        >>> gauge = smallest_equation("x y'' - y' = x^2 y")
        >>> gauge.to_sympy()
        Eq(y(x), Derivative(w(x), x))
        """
        import sympy

        x, (r0, r1) = symbol(self.target.variable).to_sympy(), (c.to_sympy() for c in self.coefficients)
        y, w = (sympy.Function(name)(x) for name in self._names())
        return sympy.Eq(y, r0 * w + r1 * w.diff(x))


def _least_exponents(small: Equation, theta: PowerProduct) -> PowerProduct:
    """The rational function that, times θ and the solutions of a normal form, makes an exponent 0 or else small."""
    exponents = dict(theta.factored(small.field).factors)
    differences = {pole.polynomial: pole.difference for pole in small.poles if pole.polynomial is not None}
    shifts: list[tuple[Poly, fmpq]] = []
    for f in {**exponents, **differences}:
        e, d = as_rational(exponents.get(f, 0)), differences.get(f, fmpq(1))
        if e is not None and d is not None:
            low, high = e + (1 - d) / 2, e + (1 + d) / 2
            shifts.append((f, -high if high.q == 1 < low.q else fmpq(-low.floor())))
    return PowerProduct.build(shifts, 1, small.variable)


def from_gauge(equation: Equation, gauge: Gauge) -> GaugeTransformation:
    """A transformation between normal forms, as one onto the given equation with rational coefficients."""
    whole = wronskian_root(equation).times(gauge.factor)
    rho = _least_exponents(gauge.equation, whole.powers)
    rate, name = whole.times(rho).logarithmic_derivative(), equation.variable
    small = gauge.equation.twisted(rate)
    pair, below = Bivariate.cleared(
        [(-rate * gauge.derived + gauge.plain) / rho.expand(), rational(gauge.derived) / rho.expand()]
    )
    r0, r1 = (RationalFunction(f, below.primitive(), name) for f in pair.primitive().padded(2))
    return GaugeTransformation(
        Equation.monic(small.p, small.q, equation.field, name, equation.function), equation, (r0, r1)
    )


def smallest_equation(equation: object) -> GaugeTransformation:
    """The transformation from a small equation with the same monodromy, its `source`, to the given one.

    Apparent singularities and integer shifts of rational exponent differences are taken out, as far as a linear
    system for each way of rounding them allows. An equation that this does not shorten is its own source.

    INPUT:

    - `equation` -- of order 2, in any form

    OUTPUT: a `GaugeTransformation`

    EXAMPLES:

    >>> from pullback import smallest_equation
    >>> smallest_equation("x y'' - y' = x^2 y").source
    y'' - x*y = 0
    """
    given = as_equation(equation)
    found = from_gauge(given, reduced(given))
    if len(str(found.source)) < len(str(given)):
        return found
    return GaugeTransformation(given, given, (rational(1, given.variable), NOUGHT.named(given.variable)))


def normal_form_maps(source: Equation, target: Equation, rate: RationalFunction) -> Iterator[Pair]:
    """The rational (a, b) for which θ (a z + b z') is an invertible map between the normal forms, where θ'/θ = rate.

    Something is yielded whenever there is such a map.
    """
    r, gap = source.r, target.r - source.r

    def slope(operator: list[RationalFunction]) -> list[RationalFunction]:
        """d/dx after an operator on b, with θ taken out."""
        return [c.derivative() + c * rate + lower for c, lower in zip([*operator, NOUGHT], [NOUGHT, *operator])]

    def total(*terms: tuple[RationalFunction, list[RationalFunction]]) -> list[RationalFunction]:
        length = max(len(operator) for _, operator in terms)
        return [sum((c * operator[k] for c, operator in terms if k < len(operator)), NOUGHT) for k in range(length)]

    # 2a' + b'' = gap·b, and a'' + 2r b' + r' b = gap·a.
    one, half = rational(1), rational(fmpq(1, 2))
    first = total((gap * half, [one]), (-half, slope(slope([one]))))
    second = total((one, slope(first)), (r * 2, slope([one])), (r.derivative(), [one]))
    plain = total((1 / gap, second)) if gap else total((-half, slope([one])))
    operator = total((one, slope(plain)), (-one, first)) if gap else second
    poles = dict.fromkeys(p.polynomial for e in (source, target) for p in e.poles if p.polynomial is not None)
    poles |= dict.fromkeys(f for f, _ in PowerProduct.build([(rate.den, 1)]).factored(target.field).factors)
    found = []
    if not gap:
        found += [(c, NOUGHT) for c in rational_solutions(Bivariate.cleared(slope([one]))[0].rows, list(poles))]
    for b in rational_solutions(Bivariate.cleared(operator)[0].rows, list(poles)):
        jet = [b]
        for _ in plain[1:]:
            jet.append(jet[-1].derivative())
        found.append((sum((c * f for c, f in zip(plain, jet)), NOUGHT), b))
    # The determinant is a quadratic form, so it is 0 everywhere if it is 0 on a basis and its sums.
    for a, b in (*found, *((a + c, b + d) for (a, b), (c, d) in combinations(found, 2))):
        if a * (a + b.derivative()) != b * (a.derivative() + r * b):
            yield a, b


def gauge_equivalence(source: object, target: object) -> GaugeTransformation | None:
    """A gauge transformation from the first equation to the second, or None with a proof that there is none.

    INPUT:

    - `source`, `target` -- equations of order 2, in any form

    OUTPUT: a `GaugeTransformation`, or None

    EXAMPLES:

    >>> from pullback import gauge_equivalence
    >>> gauge_equivalence("y'' = x y", "x y'' - y' = x^2 y").coefficients
    (0, 1)
    """
    first, second = as_equation(source), as_equation(target)
    if first.variable in second.parameters or second.variable in first.parameters:
        raise InputError("the variable of one equation is a parameter of the other")
    formulas = [c.named(second.variable).formula() for c in (first.p, first.q)]
    second, reader = read_with(second, formulas, second.variable)
    p, q = map(reader.function, formulas)
    first, second = Equation.monic(p, q, reader.field, second.variable, first.function), second.over(reader.field)
    for a, b in normal_form_maps(first, second, (second.p - p) / 2):
        pair, below = Bivariate.cleared([a + b * p / 2, b])
        r0, r1 = (RationalFunction(f, below.primitive(), second.variable) for f in pair.primitive().padded(2))
        return GaugeTransformation(first, second, (r0, r1))
    return None
