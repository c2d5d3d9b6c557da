"""Darboux (special) polynomials of the Riccati equation u' = a u² + b u + c."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, zip_longest
from math import factorial, lcm, prod
from typing import Self

from flint import fmpq, nmod_poly

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factored import SHORT_DEGREE, Products, unit_of, with_known_factors
from riccati.algebra.factorisation import factor
from riccati.algebra.field import QQ, Field, Scalar, join, lowered, rational_content
from riccati.algebra.modular import certainly_coprime_each, specialisations
from riccati.algebra.poly import ONE, Poly, X, point_avoiding, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.algebra.uncancelled import Line, Uncancelled
from riccati.errors import DoesNotExistError, VerificationError
from riccati.foreign import Sage
from riccati.formula.tree import ZERO, Formula, Printable, add, symbol
from riccati.homes import upward
from riccati.operators.equation import Equation
from riccati.operators.names import fresh_name
from riccati.operators.riccati_equation import Rate, RiccatiEquation
from riccati.symmetric_powers.recurrence import Powers, Terms

LONG = 40  # a numerator of higher degree is tested for common factors modulo a prime first


@dataclass(frozen=True, repr=False, eq=False)
class DarbouxPolynomial(Printable):
    """A monic polynomial P(u) over K(x) whose roots all solve the Riccati equation of `equation`.

    That is the one of u = y'/y, unless a `riccati_equation` was given. The polynomial in y'/y is held as Kovacic's
    recurrence leaves it: the coefficient of its power m - j is (-1)^j P_j / (j! S^j P_0).

    EXAMPLES:

    >>> from kovacic import solve
    >>> solve("4x y'' + 2y' = y").riccati()
    u**2 - 1/(4*x)
    """

    equation: Equation
    _scale: Poly
    _terms: tuple[Poly, ...]
    _written: tuple[Formula, ...] | None = None  # the coefficients as a stored answer has them
    _powers: Powers | None = None  # further factors of the P_j
    riccati_equation: RiccatiEquation | None = None

    @staticmethod
    def proved(equation: Equation, scale: Poly, terms: Terms | None) -> DarbouxPolynomial:
        """The polynomial from a run of Kovacic's recurrence, which must have ended in 0."""
        if terms is None:
            raise VerificationError("a semi-invariant fails Kovacic's recurrence")
        return DarbouxPolynomial(equation, scale, terms.polynomials, None, terms.powers)

    @classmethod
    def of(
        cls,
        equation: Equation,
        coefficients: Sequence[RationalFunction],
        written: tuple[Formula, ...] | None = None,
        riccati: RiccatiEquation | None = None,
    ) -> Self:
        """The polynomial with the given coefficients of u⁰, u¹, ..., made monic. It is not checked."""
        if riccati is not None:
            coefficients = [c * (-riccati.functions[0]) ** -k for k, c in enumerate(coefficients)]
        numerators = Bivariate.cleared(coefficients)[0].rows[::-1]
        terms = tuple(f * ((-1) ** j * factorial(j)) for j, f in enumerate(numerators))
        return cls(equation, ONE, terms, written, None, riccati)

    @property
    def degree(self) -> int:
        """The degree in u.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.riccati().degree
        4
        """
        return len(self._terms) - 1

    @property
    def variable(self) -> str:
        """The name of the unknown: the Riccati equation's own, or else u, unless the equation uses that.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.riccati().variable
        'u'
        """
        return fresh_name("u", self.equation) if self.riccati_equation is None else self.riccati_equation.unknown

    @property
    def field(self) -> Field:
        """The field of constants that the coefficients need.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' = 2y").riccati().field
        Q(sqrt(2))
        """
        return join(self.equation.field, *(f.field for f in self._terms))

    @property
    def rates(self) -> Sequence[RationalFunction]:
        """(a, b, c) in its equation u' = a u² + b u + c."""
        return (self.riccati_equation or RiccatiEquation.of(self.equation)).functions

    def _poles(self) -> list[Poly]:
        if self.equation.order == 2:
            return self.equation.finite_poles
        return [f for f, _ in factor(self.equation.polynomials[-1], self.equation.field)]

    @cached_property
    def _factored(self) -> tuple[PowerProduct | None, ...]:
        """The coefficients in lowest terms, with the denominators left in factors."""
        known = self._poles()
        known += [] if X in known else [X]
        scale = with_known_factors(self._scale, known)
        leading = with_known_factors(self._terms[0], [f for f, _ in scale])
        step, unit = unit_of(self._scale, scale), 1 / unit_of(self._terms[0], leading)
        below = [(f, k, n) for (f, n), (_, k) in zip_longest(leading, scale, fillvalue=(ONE, 0))]
        radical, found = product(f for f, _ in leading if f.degree() > 1), []
        long = [j for j, term in enumerate(self._terms) if j and term.degree() > LONG]
        coprime = dict(zip(long, certainly_coprime_each([self._terms[j] for j in long], radical, self.field)))
        for j, term in enumerate(self._terms):
            powers = [(f, -j * k - n) for f, k, n in below]
            if self._powers:
                powers = [(f, k + self._powers[j].get(f, 0) - self._powers[0].get(f, 0)) for f, k in powers]
            shared = ONE if coprime.get(j) else radical
            found.append(_reduced(term, powers, shared, unit, self.equation.variable) if j and term else None)
            unit = unit / (step * (-j - 1))
        if self.riccati_equation is not None:
            found = _over_powers(found, -self.rates[0], known, self.field is not self.equation.field)
        return (*found[:0:-1], PowerProduct(variable=self.equation.variable))

    @cached_property
    def coefficients(self) -> tuple[RationalFunction, ...]:
        """The coefficients of u⁰, ..., u^degree; the last is 1.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("4x y'' + 2y' = y").riccati().coefficients
        (-1/(4*x), 0, 1)
        """
        return tuple(NOUGHT.named(self.equation.variable) if c is None else c.expand() for c in self._factored)

    @cached_property
    def coefficient_formulas(self) -> tuple[Formula, ...]:
        """The same coefficients for reading: the singular factors stand apart, and short numerators are factored."""
        return self._written or tuple(self._formulas(self._factored))

    def _formulas(self, coefficients: Sequence[PowerProduct | None]) -> list[Formula]:
        most = None if self.degree <= 2 else SHORT_DEGREE if self.degree < 12 else 0
        products = [c.split(most) if c and most != 0 else c for c in coefficients]
        writer = Products(self.equation.variable)
        return [ZERO if c is None else writer.formula(c.constant, c.factors) for c in products]

    def leading(self) -> PowerProduct:
        """The leading coefficient of `curve()`: the least common denominator of those of the monic polynomial."""
        below: dict[Poly, int] = {}
        for f, k in (pair for c in self._factored if c for pair in c.integer_factors if pair[1] < 0):
            below[f] = max(below.get(f, 0), -k)
        if any(f.gcd(g).degree() > 0 for f, g in combinations(below, 2)):
            below = {Bivariate.cleared(self.coefficients)[1]: 1}
        unit = lcm(*(int(rational_content(c.constant).q) for c in self._factored if c))
        return PowerProduct.build(below.items(), 1, self.equation.variable).scaled(unit)

    def cleared(self) -> Bivariate:
        """The polynomial in x and u, with no denominator and no content."""
        common = self.leading().scaled(1)
        return Bivariate(ONE * 0 if c is None else (c * common).expand().num for c in self._factored)

    def curve_coefficients(self) -> list[Formula]:
        """Those of `curve()`, from u⁰ up."""
        common = self.leading()
        rows = [c and c * common for c in self._factored]
        if any(k < 0 for c in rows if c for _, k in c.integer_factors):
            rows = [c and PowerProduct.of(c.expand()) for c in rows]
        return self._formulas(rows)

    def curve(self) -> Formula:
        """The polynomial without denominators, whose zeros are the invariant curve.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("4x y'' + 2y' = y").riccati().curve()
        4*x*u**2 - 1
        """
        return self._sum(self.curve_coefficients())

    def _sum(self, coefficients: Sequence[Formula]) -> Formula:
        u = symbol(self.variable)
        return add(*reversed([c * u**k for k, c in enumerate(coefficients)]))

    def formula(self) -> Formula:
        """The polynomial as a formula in u and x."""
        return self._sum(self.coefficient_formulas)

    @property
    def cofactor(self) -> Formula:
        """The polynomial C with ∂P/∂x + u' ∂P/∂u = C P. For a vector field the derivative is that by the time.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.riccati().cofactor
        -4*u - (5*x - 3)/(x*(x - 1))
        """
        if self.equation.order != 2:
            raise DoesNotExistError("a Riccati polynomial has a cofactor at order 2 only")
        given = self.riccati_equation
        first, second = (c.formula() if given is None else given.in_time(c) for c in self._cofactor_terms())
        return first * symbol(self.variable) + second

    def _cofactor_terms(self) -> tuple[Rate, Rate]:
        a, b, _ = self.rates
        x = self.equation.variable
        return (a * self.degree).named(x), (b * self.degree - a * self.coefficients[-2]).named(x)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DarbouxPolynomial) and self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return self.degree

    def holds(self) -> bool:
        """Whether P divides its derivative along the Riccati equation, by exact substitution."""
        if self.equation.order == 1:
            return self.coefficients == self.equation.operator.terms
        line, m, nought = Line(), self.degree, Uncancelled(ONE * 0, {})
        poles = self.equation.finite_poles
        a, b, c = (Uncancelled(f.num, {}) * Uncancelled.of(PowerProduct.apart(f.den, poles) ** -1) for f in self.rates)
        f = [*(nought if g is None else Uncancelled.of(g) for g in self._factored), nought]
        for k in range(m):  # the coefficient of u^k in ∂P/∂x + u' ∂P/∂u - C P
            rate = line.total([b.scaled(k - m), a * f[m - 1]])
            neighbours = f[k - 1] * a.scaled(k - 1 - m), f[k + 1] * c.scaled(k + 1)
            if line.total([line.derivative(f[k]), f[k] * rate, *neighbours]).top:
                return False
        return True

    def is_squarefree(self) -> bool:
        """For a Darboux polynomial one point decides: solutions that meet at an ordinary point are equal."""
        image = next(specialisations(self.field))
        with suppress(ZeroDivisionError):  # a squarefree image is proof enough
            values = (
                0
                if c is None
                else prod(
                    (image(f)(image.sample(0)) ** k for f, k in c.integer_factors), start=image.scalar(c.constant)
                )
                for c in self._factored
            )
            reduced = nmod_poly(list(values), image.prime)
            if reduced.gcd(reduced.derivative()).degree() == 0:
                return True
        form = self.cleared()
        f = form.at_x(point_avoiding(self.equation.polynomials[2], form.rows[-1]))
        return f.gcd(f.derivative()).degree() == 0

    def verify(self) -> bool:
        """Proves by exact substitution that this is a Darboux polynomial.

        OUTPUT: True, or a `VerificationError`

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.riccati().verify()
        True
        """
        if self.degree < 1 or not self.holds():
            raise VerificationError("the Riccati polynomial is not a Darboux polynomial of the equation")
        return True

    def to_sage(self) -> Sage:
        """The polynomial in K(x)[u], in Sage.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.riccati().to_sage().degree()  # doctest: +SKIP
        4
        """
        return upward("riccati.bridges.sage", "SageConstants")(self.field).polynomial_over_line(
            self.coefficients, self.variable
        )


def _reduced(f: Poly, powers: list[tuple[Poly, int]], radical: Poly, unit: Scalar, variable: str) -> PowerProduct:
    """unit · f · Π gᵏ in lowest terms, for primitive bases g. What f shares with a long g divides `radical`."""
    rest, left, is_plain = f.primitive(), [], True
    unit, shared = unit * f.leading() / rest.leading(), ONE if radical is ONE else rest.gcd(radical)
    for g, k in powers:
        if g.degree() == 1 or (shared is not ONE and shared.gcd(g).degree() > 0):
            rest, multiplicity = rest.without(g)
            k, is_plain = k + multiplicity, is_plain and g.degree() == 1 and (not multiplicity or f.field is QQ)
            while k < 0 and g.degree() > 1 and (part := rest.gcd(g)).degree() > 0:  # g was too long to factor
                rest, k = rest // part, k + 1
                left.append((g // part, -1))
        left.append((g, k))
    if not is_plain:
        return PowerProduct.build([*left, (rest, 1)], unit, variable)
    left += [(rest, 1)] if rest.degree() > 0 else []
    return PowerProduct(tuple([(g, fmpq(k)) for g, k in left if k]), lowered(unit), variable)


def _over_powers(
    terms: list[PowerProduct | None], step: RationalFunction, known: list[Poly], may_split: bool
) -> list[PowerProduct | None]:
    """Each j-th term over the j-th power of the step, in lowest terms. A `known` factor splits over a larger field."""
    top, bottom = (PowerProduct.apart(f, known) for f in (step.num, step.den))
    unit = (top / bottom).split()
    found = [term and term / unit**j for j, term in enumerate(terms)]
    doubtful = product(f for f, _ in unit.factors if may_split or f not in known)
    for j, term in enumerate(found if doubtful.degree() > 0 else ()):
        others = [f for f, _ in term.factors if f not in dict(unit.factors)] if term else []
        if term and any(f.gcd(doubtful).degree() > 0 for f in others):
            found[j] = term.refined()
    return found
