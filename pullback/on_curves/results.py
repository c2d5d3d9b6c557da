"""The Riccati polynomial, Klein's pull-back and the Darboux curve of an equation on a curve."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import factorial, gcd

from flint import fmpq

from pullback.function_field.function import Function
from pullback.klein.klein_map import KleinPullback
from pullback.klein.standard import standard_covering, standard_parameters
from pullback.on_curves.decision import CurveSolutions
from pullback.on_curves.differentials import Differential
from pullback.on_curves.equation import CurveEquation
from pullback.on_curves.invariants import recurrence
from pullback.on_curves.reading import CurveReader
from pullback.on_curves.substitution import CurveCalculus
from riccati import limits
from riccati.algebra.poly import ONE
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.errors import VerificationError
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, call, number
from riccati.operators.names import fresh_name
from riccati.reading.monomials import monomials
from riccati.symmetric_powers.own_polynomials import WrittenPolynomial


class CurvePolynomial(WrittenPolynomial):
    """A Darboux polynomial whose coefficients are `Function`s on the equation's curve."""

    equation: CurveEquation

    @staticmethod
    def of_rate(equation: CurveEquation, m: int, rate: Function) -> CurvePolynomial:
        """That of the m solutions whose product has this logarithmic derivative."""
        limits.check(m, limits.RICCATI_DEGREE, "the degree of the Riccati polynomial")
        *terms, last = recurrence(equation.p, equation.q, m, equation.base(1), rate)
        if last:
            raise VerificationError("a semi-invariant fails Kovacic's recurrence")
        coefficients = [(term * fmpq((-1) ** j, factorial(j))).formula() for j, term in enumerate(terms)]
        return CurvePolynomial(equation, ONE, (), tuple(reversed(coefficients)))

    @property
    def variable(self) -> str:
        return fresh_name("u" if "u" not in self.equation.base.variables else "v", self.equation)

    @cached_property
    def coefficients(self) -> tuple[Function, ...]:  # type: ignore[override]
        return tuple(CurveReader(self.equation.base).functions(self.coefficient_formulas))

    def _cofactor_terms(self) -> tuple[Formula, Formula]:
        return number(-self.degree), (self.coefficients[-2] - self.equation.p * self.degree).formula()

    def holds(self) -> bool:
        p, q, m, f = self.equation.p, self.equation.q, self.degree, [*self.coefficients, self.equation.base(0)]
        return f[m] == 1 and not any(
            f[k].derivative() + f[k] * (p * (m - k) - f[m - 1]) + f[k - 1] * (m - k + 1) - f[k + 1] * q * (k + 1)
            for k in range(m)
        )

    def to_sage(self) -> Sage:
        coefficients = [c.to_sage() for c in self.coefficients]
        return coefficients[0].parent()[self.variable](coefficients)


class CurveKleinPullback(KleinPullback):
    """Klein's pull-back, whose map is a function on the equation's curve."""

    equation: CurveEquation

    @staticmethod
    def of_solutions(solutions: CurveSolutions) -> CurveKleinPullback:
        assert solutions.group is not None
        a, b, c = (Fraction(int(e.p), int(e.q)) for e in standard_parameters(solutions.group))
        psi, factor = solutions.klein_product, solutions.klein_factor
        return CurveKleinPullback(solutions.equation, (a, b, c), psi.formula(), factor, solutions.klein_degree)

    def _map(self) -> Function:  # type: ignore[override]
        return CurveReader(self.equation.base).functions([self.map.formula()])[0]

    def verify(self) -> bool:
        calculus = CurveCalculus(self.equation)
        calculus.need_pullback(self._parameters(), self.map.formula(), calculus.rate(self.factor.formula()))
        if CurveSolutions(self.equation).klein_degree != self.degree:
            raise VerificationError("the degree of Klein's map is not the stated one")
        return True


def _ramification(branches: RationalFunction, k: int) -> int:
    """Where ψ takes a value k times, a branch of order e of the standard covering above it leaves gcd(e, k) points."""
    orders = [(f.degree(), e) for f, e in PowerProduct.of(branches).refined().integer_factors if e > 0]
    return sum(n * (e - gcd(e, k)) for n, e in [*orders, (1, branches.degree() - branches.num.degree())] if e)


def _genus(solutions: CurveSolutions, standard: RationalFunction) -> int:
    """By Hurwitz's formula. The exponent difference mostly settles the ramification; else the value of ψ does."""
    assert solutions.group is not None
    fibres = list(zip((standard, standard - 1, 1 / standard), solutions.group.stabilisers))

    def options(difference: fmpq) -> dict[int, int]:
        return {j: _ramification(f, int(difference * k)) for j, (f, k) in enumerate(fibres) if k % difference.q == 0}

    is_settled = all(len(set(options(at.difference).values())) == 1 for at in solutions.places if at.difference)
    psi, places = solutions.klein_product, solutions.places if is_settled else solutions.equation.places
    doubled = standard.degree() * (2 * places[0].place.field.genus - 2)
    for place, _, difference, _ in places:
        if difference is not None and difference.q > 1:
            found = options(difference)
            k = None if len(set(found.values())) == 1 else sum(place.valuation(f) * e for f, e in psi.factors)
            doubled += place.degree * found[min(found) if k is None else 0 if k > 0 else 2 if k < 0 else 1]
    return doubled // 2 + 1


@dataclass(frozen=True, repr=False)
class RelativeDarbouxCurve(Report):
    """The covering `curve` = 0 of the equation's curve, in the last of the `variables`. For degree 1 it is None.

    It is the fibre product of Klein's map with the standard covering. The `solutions` are radical functions on it.

    EXAMPLES:

    >>> from kovacic import solve
    >>> curve = solve("y'' + 3x^2/(2 s^2) y' = 3x/(16 s^2) y", curve="s^2 = x^3 - 1").darboux()
    >>> curve.degree, curve.variables
    (2, ('x', 's', 't'))
    """

    equation: CurveEquation
    degree: int
    genus: int
    variables: tuple[str, ...]
    curve: Formula | None
    solutions: tuple[Formula, ...]

    @staticmethod
    def of(solutions: CurveSolutions, degree: int) -> RelativeDarbouxCurve:
        """That of a finite group."""
        assert solutions.group is not None
        limits.check(degree, limits.RICCATI_DEGREE, "the degree of the covering")
        psi, standard, equation = (
            solutions.klein_product,
            standard_covering(solutions.group, degree),
            solutions.equation,
        )
        names = equation.base.variables
        if degree == 1:
            pair = (Differential(rate).exponential() for rate in solutions.semi_invariants(1))
            return RelativeDarbouxCurve(equation, 1, equation.base.genus, names, None, tuple(pair))
        t = next(name for name in ("t", "w", "v", "T") if name not in (*names, equation.function, *equation.parameters))
        top, bottom = (rational(f, t).formula() for f in (standard.function.num, standard.function.den))
        factor = solutions.klein_factor
        radicals = tuple(factor * standard.solution(k).named(t).formula() for k in (0, 1))
        genus = _genus(solutions, standard.function)
        return RelativeDarbouxCurve(equation, degree, genus, (*names, t), top - psi.formula() * bottom, radicals)

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        rows: Rows = [("Darboux curve", f"genus {self.genus}, covering of degree {self.degree} of the given curve")]
        if self.curve is not None:
            rows.append(("curve", call("Eq", self.curve, 0)))
        return rows + [(f"{self.equation.function}{k}", y) for k, y in enumerate(self.solutions, 1)]

    def to_sympy(self) -> dict[str, SymPy]:
        """`curve` and `solutions` as SymPy expressions.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' = 0", curve="s^2 = x^3 - 1").darboux().to_sympy()["curve"]
        """
        return {"curve": self.curve and self.curve.to_sympy(), "solutions": tuple(y.to_sympy() for y in self.solutions)}

    def to_sage(self) -> Sage:
        """The field, as an extension of Sage's function field of the equation's curve.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' = 0", curve="s^2 = x^3 - 1").darboux().to_sage().genus()  # doctest: +SKIP
        1
        """
        if self.curve is None:
            return self.equation.base.to_sage()
        t, rows = self.variables[-1], monomials(self.curve, self.variables[-1], "")[0]
        functions = CurveReader(self.equation.base).functions(
            rows.get((k, 0), number(0)) for k in range(self.degree + 1)
        )
        field = functions[0].field.to_sage()
        return field.extension(field[t]([(f / functions[-1]).to_sage() for f in functions]), t)

    def record(self) -> dict[str, object]:
        """Its object in a JSON answer."""
        shape = {"degree": self.degree, "genus": self.genus, "variables": list(self.variables)}
        return {**shape, "curve": self.curve and str(self.curve), "solutions": list(map(str, self.solutions))}

    def verify(self) -> bool:
        """Proves by substitution that the solutions are two independent ones. The genus is computed again.

        OUTPUT: True, or a `VerificationError`

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' = 0", curve="s^2 = x^3 - 1").darboux().verify()
        True
        """
        calculus, solutions = CurveCalculus(self.equation), CurveSolutions(self.equation)
        if solutions.group is None or self.degree not in solutions.group.riccati_degrees:
            raise VerificationError("the group has no orbit of the curve's degree")
        if self.curve is None:
            calculus.need_basis(self.solutions)
        else:
            calculus.need_covering(solutions.group, self.degree, self.variables[-1], self.curve, self.solutions)
        if (self.curve is None) != (self.degree == 1) or self.genus != self.of(solutions, self.degree).genus:
            raise VerificationError("the curve's genus or degree is not the stated one")
        return True
