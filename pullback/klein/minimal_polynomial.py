"""The minimal polynomial of an algebraic solution, from the invariant theory of its group.

The conjugates of y^k add up to the projection of that binary form on the invariants of degree k. These are monomials
in the ground forms, whose values are known. Newton's identities turn the sums into the polynomial.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import count, product
from math import comb, prod
from operator import mul

from flint import fmpq

from pullback.klein.graeffe import PowerOfRoot
from pullback.models.scaling import normalising_scale
from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import root_of_linear
from riccati.algebra.field import Scalar, join, known_rational, rational_content, scalar_formula
from riccati.algebra.linear import kernel, padded, relations
from riccati.algebra.poly import ONE, ZERO, Poly, X, constant, point_avoiding, polynomial
from riccati.algebra.poly import product as poly_product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.power_sums import with_power_sums
from riccati.algebra.powers import square_and_multiply
from riccati.algebra.rational_function import NOUGHT, RECIPROCAL, RationalFunction, rational
from riccati.algebra.series import quotient, unit_power
from riccati.cases.reducible import ExponentialSolution
from riccati.errors import InputError, LimitError, VerificationError
from riccati.foreign import Sage
from riccati.formula.tree import Formula, Printable, add, symbol
from riccati.homes import upward
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.wronskian import wronskian_root
from riccati.operators.algebraic_functions import roots_solve
from riccati.operators.equation import Equation
from riccati.operators.formal_solutions import ThetaOperator, continued
from riccati.operators.names import read_with
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.orbits.ring_of_invariants import ground_forms
from riccati.pickles import Reduced, stored
from riccati.reading.convert import Converter, is_infinity


@dataclass(frozen=True, repr=False)
class MinimalPolynomial(Printable):
    """Σ coefficients[k] · y^(k·step), the monic minimal polynomial over C(x) of a solution of `equation`.

    EXAMPLES:

    >>> from kovacic import solve
    >>> cubic = solve("(27x^2 + 4) y'' + 27x y' = 3y").minimal_polynomial(0, values=(0, -1))
    >>> cubic.coefficients, cubic.step
    ((x, 1, 0, 1), 1)
    """

    equation: Equation
    step: int
    coefficients: tuple[RationalFunction, ...]
    _source: PowerOfRoot | None = field(default=None, compare=False)  # y^step, by a far shorter polynomial

    def __reduce__(self) -> Reduced:
        return stored(MinimalPolynomial, self.equation, self.step, self.coefficients)

    @property
    def degree(self) -> int:
        """The degree in y.

        EXAMPLES:

        >>> from kovacic import solve
        >>> cubic = solve("(27x^2 + 4) y'' + 27x y' = 3y").minimal_polynomial(0, values=(0, -1))
        >>> cubic.degree
        3
        """
        return self.step * (len(self.coefficients) - 1)

    def formula(self) -> Formula:
        """The polynomial as a formula in y and x."""
        y, x = symbol(self.equation.function), self.equation.variable
        return add(*reversed([c.named(x).formula() * y ** (k * self.step) for k, c in enumerate(self.coefficients)]))

    def verify(self) -> bool:
        """Proves by exact substitution that the roots solve the equation.

        OUTPUT: True, or a `VerificationError`

        EXAMPLES:

        >>> from kovacic import solve
        >>> cubic = solve("(27x^2 + 4) y'' + 27x y' = 3y").minimal_polynomial(0, values=(0, -1))
        >>> cubic.verify()
        True
        """
        if (source := self._source) is None or not source.has(self.coefficients):
            source = PowerOfRoot(Bivariate.cleared(self.coefficients)[0], 1, rational(1))
        operator = self.equation.operator.twisted(source.scale.derivative() / source.scale / -self.step)
        if not roots_solve(source.polynomial, operator, fmpq(source.exponent, self.step)):
            raise VerificationError("the roots of the minimal polynomial do not satisfy the equation")
        return True

    def to_sage(self) -> Sage:
        """The polynomial in K(x)[y], in Sage.

        EXAMPLES:

        >>> from kovacic import solve
        >>> cubic = solve("(27x^2 + 4) y'' + 27x y' = 3y").minimal_polynomial(0, values=(0, -1))
        >>> cubic.to_sage()  # doctest: +SKIP
        y^3 + y + x
        """
        spread = [
            c * int(k % self.step == 0) for k in range(self.degree + 1) for c in [self.coefficients[k // self.step]]
        ]
        constants = upward("riccati.bridges.sage", "SageConstants")(join(*(c.field for c in spread)))
        return constants.polynomial_over_line([c.named(self.equation.variable) for c in spread], self.equation.function)


@dataclass(frozen=True)
class _Form:
    """A ground form: its value, and the binary form in the local solutions (z₁, z₂) that it is, at z₁ = 1."""

    degree: int
    value: PowerProduct
    binary: Poly

    def at(self, z1: Scalar, z2: Scalar) -> Scalar:
        return self.binary.homogeneous(constant(z2), constant(z1), self.degree)[0]


class _Invariants:
    """The semi-invariants of an equation's normal form, seen from a point. Each value starts with 1 there."""

    def __init__(self, solutions: RiccatiSolutions, forms: list[ExponentialSolution], at: Scalar) -> None:
        assert solutions.group is not None
        self.equation, self.order, self.at = solutions.equation, solutions.group.order, at
        self.field = join(*(f.equation.field for f in forms), constant(at).field)
        self.gauge = wronskian_root(self.equation).powers.factored(self.field)
        pole = next((p for p in self.equation.poles if p.polynomial is not None and not p.polynomial(at)), None)
        self.difference = fmpq(1) if pole is None or pole.difference is None else pole.difference
        self.forms = [self._form(f) for f in forms]

    def _form(self, f: ExponentialSolution) -> _Form:
        m, d = f.degree, self.difference
        value = Hyperexponential.of(f.twist, self.field).times(RationalFunction(f.polynomial)).powers.scaled(1)
        length = int((m * d).floor()) + 1
        limits.check(length, limits.SOLUTION_DEGREE, "the length of a local series")
        local = ThetaOperator.at(self.equation.normal_form().polynomials, self.at)
        low, high = (continued(local.shifted(constant((1 + e) / 2)), 0, [ONE], length)[0] for e in (-d, d))
        order, rest = _unit_series(value, self.at, length)
        first = int((known_rational(order) - m * (1 - d) / 2) / d)
        binary, ratio = ZERO, quotient(high, low, length)
        term = _truncated_power(low, m, length).mul_low(_truncated_power(ratio, first, length), length)
        step = _truncated_power(ratio, int(d.q), length)
        for j in range(first, m + 1, int(d.q)):  # the term is low^(m - j) high^j
            c = rest[shift := int((j - first) * d)]
            binary, rest = binary + X**j * c, rest - term.shifted(shift) * c
            term = term.mul_low(step, length - shift)
        return _Form(m, value, binary)

    def _value(self, powers: Sequence[int], forms: Sequence[_Form], gauge: PowerProduct) -> PowerProduct:
        """The monomial times a gauge to its degree."""
        k = sum(e * f.degree for e, f in zip(powers, forms))
        factors = [(g, c * e) for e, f in zip(powers, forms) for g, c in f.value.factors]
        return PowerProduct.build([*factors, *(gauge**k).factors], 1, self.equation.variable)

    def _of_degree(self, k: int, forms: Sequence[_Form]) -> Iterator[tuple[int, ...]]:
        """The monomials of a degree, up to functions of Klein's map. The first form may have a negative power."""
        first, *others = forms
        for rest in product(*(range(self.order // f.degree) for f in others)):
            e, remainder = divmod(k - sum(a * f.degree for a, f in zip(rest, others)), first.degree)
            yield from () if remainder else [(e, *rest)]

    def step(self, nonzero: Sequence[_Form]) -> int:
        """The least N for which y^N is rational in x and y'/y: the least degree of an invariant in these forms."""
        for k in range(1, limits.SOLUTION_DEGREE + 1):
            if any(self._value(e, nonzero, self.gauge**-1).is_rational() for e in self._of_degree(k, nonzero)):
                return k
        raise LimitError(f"the degree of the minimal polynomial is beyond the limit of {limits.SOLUTION_DEGREE:,}")

    def least_root(self, nonzero: Sequence[_Form]) -> tuple[int, tuple[int, ...]]:
        """The degree and the powers of the least monomial that has such an invariant as a power."""
        step = self.step(nonzero)
        roots = ((k, e) for k in range(1, step + 1) if step % k == 0 for e in self._of_degree(k, nonzero))
        return next((k, e) for k, e in roots if (self._value(e, nonzero, self.gauge**-1) ** (step // k)).is_rational())

    def _monomials(self, k: int, gauge: PowerProduct) -> list[tuple[int, ...]]:
        first, *others = self.forms
        ranges = (range(2 if i else k // f.degree + 1) for i, f in enumerate(others))
        split = (
            (divmod(k - sum(a * f.degree for a, f in zip(rest, others)), first.degree), rest)
            for rest in product(*ranges)
        )
        found = [(e, *rest) for (e, remainder), rest in split if e >= 0 and not remainder]
        return [powers for powers in found if self._value(powers, self.forms, gauge).is_rational()]

    def _mean(self, k: int, gauge: PowerProduct, value_at_y: Callable[[Sequence[int]], Scalar]) -> RationalFunction:
        """The mean of the conjugates of (gauge · z)^k, given the values of the invariant monomials at z."""
        own, dual = self._monomials(k, gauge), self._monomials(k, gauge**-1)
        binary = {e: padded(poly_product(f.binary**a for a, f in zip(e, self.forms)), k + 1) for e in {*own, *dual}}
        weights = [fmpq((-1) ** i, comb(k, i)) for i in range(k + 1)]

        def pairing(f: Sequence[Scalar], g: Sequence[Scalar]) -> Scalar:
            return sum((a * b * w for a, b, w in zip(f, reversed(g), weights) if a and b), fmpq(0))

        rows = [[*(pairing(binary[e], binary[other]) for e in own), -value_at_y(other)] for other in dual]
        total = NOUGHT.named(self.equation.variable)
        for e, c in zip(own, kernel(rows, len(own) + 1)[0]):
            if c:
                total = total + self._starting_with_1(self._value(e, self.forms, gauge)) * c
        return total

    def _starting_with_1(self, value: PowerProduct) -> RationalFunction:
        lowest = ((f(X + self.at), k) for f, k in value.integer_factors)
        return value.scaled(prod((f[f.valuation()] ** -k for f, k in lowest), start=fmpq(1))).expand()

    def polynomial(
        self, nonzero: Sequence[_Form], length: int, value_at_y: Callable[[Sequence[int]], Scalar]
    ) -> tuple[int, PowerOfRoot]:
        """The least N for which y^N has only `length` conjugates, and y^N itself.

        The forms that are `nonzero` at y give another gauge, for which a low power serves. That keeps the degrees of
        the projections small, and Graeffe's method raises the roots to the rest of the power.
        """
        step, (least, powers) = self.step(nonzero), self.least_root(nonzero)
        limits.check(step * length, limits.SOLUTION_DEGREE, "the degree of the minimal polynomial")
        value = self._value(powers, nonzero, PowerProduct())
        gauge = PowerProduct.build((f, (e - e.floor()) / least) for f, e in value.rational_factors)
        means = [self._mean(j * least, gauge, value_at_y) for j in range(1, length + 1)]
        # With a common denominator taken out, the power sums are polynomials.
        bases = {*dict(gauge.factors), *(f for form in self.forms for f, _ in form.value.factors)}
        orders = ((f, max(-(-c.den.without(f)[1] // j) for j, c in enumerate(means, 1))) for f in bases)
        below = PowerProduct.build(orders).expand()
        found = with_power_sums([(c * below**j).num * length for j, c in enumerate(means, 1)])
        scale = self._starting_with_1((self.gauge / gauge) ** step) / below ** (step // least)
        return step, PowerOfRoot(Bivariate(reversed(found)), step // least, scale)


def _unit_series(value: PowerProduct, at: Scalar, length: int) -> tuple[Scalar, Poly]:
    """(v, u) with the product a constant times t^v u(t), for t = x - at and u(0) = 1."""
    order, unit = list[Scalar](), ONE
    for f, e in ((f(X + at), e) for f, e in value.factors):
        order.append(e * f.valuation())
        unit = unit.mul_low(unit_power(f.shifted(-f.valuation()), e, length), length)
    return sum(order, fmpq(0)), unit


def _truncated_power(f: Poly, k: int, length: int) -> Poly:
    return square_and_multiply(f, k, ONE, lambda a, b: a.mul_low(b, length))


def _written(equation: Equation, step: int, source: PowerOfRoot, is_free: bool = False) -> MinimalPolynomial:
    """If the solution `is_free` up to a constant, that is chosen to make the polynomial short."""
    rows = enumerate(reversed(source.raised().rows))
    found = [(source.scale**j * f).lowered().named(equation.variable) for j, f in rows]
    if is_free:
        unit = normalising_scale([polynomial([c.num.leading() for c in reversed(found)])])
        unit = -unit if rational_content(found[1].num.leading() / unit) > 0 else unit
        found, source = [c / unit**j for j, c in enumerate(found)], source._replace(scale=source.scale / unit)
    return MinimalPolynomial(equation, step, tuple(reversed(found)), source)


def _ratio_at_roots(root: _Form, first: _Form, second: _Form, order: int) -> Scalar:
    """That of the second form's power of degree |G| to the first's. The three have one relation, seen in few terms."""
    for length in (4 << k for k in count()):
        powers = [_truncated_power(f.binary, order // f.degree, length) for f in (root, first, second)]
        if len(found := relations(powers, length)) <= 1:
            break
    return -found[0][1] / found[0][2]


def _of_least_degree(ring: _Invariants) -> tuple[int, PowerOfRoot]:
    """For a root of one of the ground forms, scaled so that the least monomial in the others is 1 there."""

    def others(root: _Form) -> list[_Form]:
        return [f for f in ring.forms if f is not root]

    root = min(ring.forms, key=lambda f: f.degree * ring.step(others(f)))
    (lowest, least), rest = ring.least_root(others(root)), others(root)
    kappa = _ratio_at_roots(root, rest[0], rest[1], ring.order) if len(rest) == 2 else fmpq(1)

    def value(powers: Sequence[int]) -> Scalar:
        kept = [e for e, f in zip(powers, ring.forms) if f is not root]
        if sum(kept) < sum(powers):
            return fmpq(0)
        multiple = sum(e * f.degree for e, f in zip(kept, rest)) // lowest
        return kappa ** ((kept[-1] - multiple * least[-1]) * rest[-1].degree // ring.order)

    return ring.polynomial(rest, root.degree, value)


def _of_solution(ring: _Invariants, c1: Scalar, c2: Scalar) -> tuple[int, PowerOfRoot]:
    """For the solution c₁z₁ + c₂z₂."""
    values = [f.at(-c2, c1) for f in ring.forms]
    length = min([ring.order, *(f.degree for f, c in zip(ring.forms, values) if not c)])
    nonzero = [f for f, c in zip(ring.forms, values) if c]
    return ring.polynomial(nonzero, length, lambda powers: reduce(mul, (c**e for c, e in zip(values, powers))))


def _cheapest_point(equation: Equation) -> Scalar:
    """Where the exponent difference is below 1, the binary forms are sparse and need few terms of the series."""
    points = {p.difference: p.polynomial for p in equation.poles if p.difference and p.polynomial and p.degree == 1}
    if points and (least := min(points)) < 1:
        return root_of_linear(points[least])
    return point_avoiding(equation.polynomials[2])


def minimal_polynomial(
    solutions: RiccatiSolutions, at: object = None, values: Sequence[object] | None = None, exponent: object = None
) -> MinimalPolynomial:
    """The polynomial of the solution with these (y, y') or this exponent at a point, or else of one of least degree.

    The solution with an exponent e starts with (x - at)^e, or with x^-e at infinity. All solutions must be algebraic.
    """
    equation = solutions.equation
    if at is None and values is None and exponent is None:
        forms = ground_forms(solutions, limits.SOLUTION_DEGREE)
        ring = _Invariants(solutions, forms, _cheapest_point(equation))
        return _written(equation, *_of_least_degree(ring), True)
    if at is None or (values is None) == (exponent is None):
        raise InputError(
            "a solution is chosen by a point `at`, and either its `values` (y, y') or its `exponent` there"
        )
    if values is not None and (isinstance(values, str) or not isinstance(values, Sequence) or len(values) != 2):
        raise InputError("`values` must be the pair (y, y')")
    if is_infinity(at):
        if values is not None:
            raise InputError("at infinity, a solution is chosen by its exponent")
        moved = minimal_polynomial(
            RiccatiSolutions(equation.composed(RECIPROCAL.named(equation.variable))), 0, None, exponent
        )
        return MinimalPolynomial(
            equation, moved.step, tuple(c(RECIPROCAL.named(equation.variable)) for c in moved.coefficients)
        )
    formulas = list(map(Converter(), [at, *(values or [exponent])]))
    larger, reader = read_with(equation, formulas, equation.variable)
    point, *given = map(reader.scalar, formulas)
    solutions = solutions if reader.field is equation.field else RiccatiSolutions(larger.over(reader.field))
    ring = _Invariants(solutions, ground_forms(solutions, limits.SOLUTION_DEGREE), point)
    weights = _by_values(solutions.equation, point, given) if values else _by_exponent(ring, given[0])
    return _written(solutions.equation, *_of_solution(ring, *weights))


def _by_values(equation: Equation, at: Scalar, values: Sequence[Scalar]) -> tuple[Scalar, Scalar]:
    if not equation.polynomials[2](at):
        raise InputError(f"{scalar_formula(at)} is a singular point: choose the solution there by its exponent")
    if not any(values):
        raise InputError("the values are those of the zero solution")
    return values[0], values[1] + equation.p(at) * values[0] / 2


def _by_exponent(ring: _Invariants, exponent: Scalar) -> tuple[Scalar, Scalar]:
    shift, d = _unit_series(ring.gauge, ring.at, 1)[0], ring.difference
    low, high = (shift + (1 + sign * d) / 2 for sign in (-1, 1))
    if exponent not in (low, high):
        raise InputError(f"the exponents at this point are {scalar_formula(low)} and {scalar_formula(high)}")
    if exponent == low and d.q == 1:
        raise InputError(
            f"many solutions have the exponent {scalar_formula(low)} here, as the other is an integer higher"
        )
    return fmpq(int(exponent == low)), fmpq(int(exponent == high))
