"""`power_series`, and the object that it returns."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq

from kovacic.galois.decomposition import small_group
from kovacic.galois.finiteness import PRIMES_TRIED, Finiteness, Verdict, curvatures_vanish
from kovacic.one_series.closed_forms import hyperexponential, quadratic_root
from kovacic.one_series.reading import Defined, defined, guessed, read_terms
from kovacic.one_series.relations import least_operator, minimal_polynomial
from kovacic.one_series.terms import Holonomic
from kovacic.solution.json_text import FORMAT, Record, dumps
from kovacic.solution.solving import solve
from pullback.closed_forms.generalised import two_term_series
from pullback.function_field.divisor import as_fraction, rational_number
from pullback.klein.minimal_polynomial import MinimalPolynomial
from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.modular import SECOND_PRIMES, using
from riccati.algebra.poly import X
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.errors import DoesNotExistError, KovacicError, LimitError, VerificationError
from riccati.foreign import Sage
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, add, call, symbol
from riccati.homes import upward
from riccati.numbers import integer
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.pickles import Reduced, stored

if TYPE_CHECKING:
    from sympy import Expr

PRINTED_DEGREE = 16  # up to this degree, the report and the JSON answer have the minimal polynomial
HIGHEST_DEGREE = 128  # of a minimal polynomial that is sought at all
SOUGHT_DEGREES = (2, 4, 8, PRINTED_DEGREE)  # where the group does not give the degree


class PowerSeries(Report):
    """A series Σ a(n) (x - `at`)ⁿ over Q. If its equation was `guessed`, all else is proved from that guess.

    EXAMPLES:

    >>> from kovacic import power_series
    >>> trees = power_series([1], "(n + 2) a(n + 1) = (4n + 2) a(n)")
    >>> trees.is_algebraic, trees.degree, trees.guessed
    (True, 2, False)
    """

    def __init__(self, given: Defined, at: fmpq, guessed: bool, answer: Record | None = None) -> None:
        self._given, self._at, self.guessed, self._stored = given, at, guessed, answer
        self.at = as_fraction(at)

    def __reduce__(self) -> Reduced:
        series = self._given.series
        start = list(map(str, series.terms(series.determined)))
        return stored(restored_series, series.operator, start, str(self._at), self.guessed, self._stored)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PowerSeries) or (self.at, self.operator) != (other.at, other.operator):
            return False
        return self.terms(self._least.determined) == other.terms(self._least.determined)

    def __hash__(self) -> int:
        return hash(self.operator)

    @cached_property
    def _least(self) -> Holonomic:
        series = self._given.series
        return series if self._given.polynomial is not None or not any(series.known) else least_operator(series)

    @cached_property
    def _back(self) -> RationalFunction:
        return rational(X - self._at, self._given.series.operator.variable)

    def terms(self, count: int) -> list[Fraction]:
        """The first coefficients.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> list(map(int, power_series([1], "y = 1 + x y^2").terms(6)))
        [1, 1, 2, 5, 14, 42]
        """
        limits.check(count := integer(count, "the number of terms", 0), limits.SEARCH_DEGREE, "the number of terms")
        return [Fraction(int(c.p), int(c.q)) for c in self._given.series.terms(count)]

    @cached_property
    def operator(self) -> Operator:
        """The `Operator` of least order that it solves, with polynomial coefficients.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1, 1], "y'' = y").operator
        Dx - 1
        """
        found = self._least.operator.composed(self._back) if self._at else self._least.operator
        return found.like([rational(f, found.variable) for f in found.polynomials])

    def recurrence(self) -> Formula:
        """That of the least operator. It holds for every integer n, where a(n) is 0 for negative n.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1], "y' = y").recurrence()
        (n + 1)*a(n + 1) - a(n) = 0
        """
        rows, n = self._least.rows, symbol("n")
        shifts = ((row, len(rows) - 1 - j) for j, row in enumerate(rows))
        return call("Eq", add(*(rational(row(X + k), "n").formula() * call("a", n + k) for row, k in shifts)), 0)

    @cached_property
    def _finiteness(self) -> Finiteness:
        return Finiteness(self._least.operator, small_group)

    @cached_property
    def _group_degree(self) -> int | None:
        return self._finiteness.degree() if self._finiteness.verdict.algebraic else None

    @cached_property
    def _polynomial(self) -> Bivariate | None:
        """The minimal polynomial, if it is given or small."""
        if self._given.polynomial is not None or not any(self._least.known):
            return self._given.polynomial or Bivariate([X * 0, X**0])
        if self._finiteness.local_obstruction or not curvatures_vanish(self._least.operator, PRIMES_TRIED, 2):
            return None
        is_plain = self._least.operator.order == 1 or self._finiteness.rigid is not None
        known = self._group_degree if is_plain else None
        return minimal_polynomial(self._least, [known] * (known <= PRINTED_DEGREE) if known else SOUGHT_DEGREES)

    @cached_property
    def _verdict(self) -> Verdict:
        """The conjugates of an algebraic series span the solutions of its least operator."""
        if self._polynomial is not None:
            return Verdict(True, f"It is a root of a polynomial of degree {self._polynomial.degree()}.")
        algebraic, reason, _ = self._finiteness.verdict
        opening = {True: "All", False: "Not all", None: "It is not decided whether all"}[algebraic]
        return Verdict(algebraic, f"{opening} solutions of its least operator are algebraic: {reason}.")

    @property
    def is_algebraic(self) -> bool | None:
        """True or False with a proof, and else None.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1], "y' = y").is_algebraic
        False
        """
        return self._verdict.algebraic

    @property
    def degree(self) -> int | None:
        """That over C(x); None if the series is transcendental, or if the degree is large and was not found.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1], "(n + 1) a(n + 1) = (n + 1/3) a(n)").degree
        3
        """
        return self._polynomial.degree() if self._polynomial is not None else self._group_degree

    def argument(self) -> tuple[str, ...]:
        """Why it is algebraic, why it is not, or what is missing.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1], "y' = y").argument()
        ('Not all solutions of its least operator are algebraic: infinity is irregular.',)
        """
        return (self._verdict.reason,)

    def minimal_polynomial(self) -> MinimalPolynomial:
        """The `MinimalPolynomial` over C(x).

        ERRORS: `DoesNotExistError` for a transcendental series; `LimitError` if the polynomial is not found.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1], "(n + 2) a(n + 1) = (4n + 2) a(n)").minimal_polynomial()
        y**2 - y/x + 1/x
        """
        if self.is_algebraic is False:
            raise DoesNotExistError(f"the series is transcendental. {self._verdict.reason}")
        if self._polynomial is None and self.operator.order == 2 and self._least.operator.polynomials[2][0]:
            return solve(self.operator).minimal_polynomial(self.at, values=self.terms(2))  # from the invariants
        degrees = [self.degree] * (self.degree <= HIGHEST_DEGREE) if self.degree else [2 * PRINTED_DEGREE]
        if (found := self._polynomial or minimal_polynomial(self._least, degrees)) is None:
            raise LimitError("the minimal polynomial, if there is one, is too large to be found")
        coefficients = (RationalFunction(row, found.rows[-1])(self._back) for row in found.rows)
        return MinimalPolynomial(Equation(self.operator), 1, tuple(coefficients))

    @cached_property
    def _quick_form(self) -> Formula | None:
        """A rational function, a square root, a product of powers and an exponential, or one pFq."""
        if self.degree == 1:
            return (-self.minimal_polynomial().coefficients[0]).named(self._back.variable).formula()
        if self._least.operator.order == 1 and (found := hyperexponential(self._least, self._back)):
            return found
        if self._polynomial is not None and self.degree == 2:
            return quadratic_root(self._least, self._polynomial, self._back)
        series = (self._least, self._given.series)
        return next(filter(None, (two_term_series(y.rows, y.terms(y.determined), self._back) for y in series)), None)

    def closed_form(self) -> Expr | None:
        """Near the point: an elementary formula, one pFq, or for order 2 what `dsolve` fits; None if none is found.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1], "y = 1 + x y^3").closed_form()
        hyper((1/3, 2/3), (3/2,), 27*x/4)
        """
        if self._quick_form is not None:
            return self._quick_form.to_sympy()
        with suppress(KovacicError):
            if self.operator.order <= 2:
                start = self.terms(self._least.determined)
                return upward("kovacic.bridges.general_solutions", "with_terms")(self.operator, self.at, start)
        return None

    def _short_polynomial(self) -> MinimalPolynomial | None:
        return self.minimal_polynomial() if self._polynomial and self._polynomial.degree() <= PRINTED_DEGREE else None

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        label = "guessed equation" if self.guessed else "least equation"
        answer = {True: "yes", False: "no", None: "not decided"}[self.is_algebraic]
        rows: Rows = [
            ("series", ", ".join(map(str, self.terms(8))) + ", ..."),
            (label, Equation(self.operator).formula()),
        ]
        rows += [
            ("algebraic", answer + (f", of degree {self.degree}" if self.degree else "")),
            ("because", self._verdict.reason),
        ]
        if (found := self._short_polynomial()) is not None:
            rows.append(("polynomial", found.formula()))
        return rows + ([] if self._quick_form is None else [("closed form", self._quick_form)])

    def to_sympy(self) -> Expr:
        """The first eight terms, with their error term.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1, 1], "y'' = 0").to_sympy()
        1 + x + O(x**8)
        """
        import sympy

        x, at = symbol(self._back.variable).to_sympy(), sympy.Rational(self.at)
        return sum(sympy.Rational(c) * (x - at) ** k for k, c in enumerate(self.terms(8))) + sympy.Order(
            (x - at) ** 8, (x, at)
        )

    def to_sage(self, precision: int = 20) -> Sage:
        """The element of Sage's ring of power series over Q, in the distance from the point.

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1], "y' = y").to_sage(3)  # doctest: +SKIP
        1 + x + 1/2*x^2 + O(x^3)
        """
        return upward("riccati.bridges.sage", "power_series")(self.terms(precision), self._back.variable)

    def _record(self) -> Record:
        found, form = self._short_polynomial(), self._quick_form
        return {
            "guessed": self.guessed,
            "operator": [str(c) for c in self.operator.coefficients],
            "algebraic": self.is_algebraic,
            "degree": self.degree,
            "minimal_polynomial": found and [str(c.named(self._back.variable)) for c in found.coefficients],
            "closed_form": form and str(form),
        }

    def to_json(self) -> str:
        """The JSON answer on one line. `kovacic.from_json` reads it back.

        EXAMPLES:

        >>> from kovacic import from_json, power_series
        >>> from_json(power_series([1], "y' = y").to_json()).terms(3)
        [Fraction(1, 1), Fraction(1, 1), Fraction(1, 2)]
        """
        return dumps(self.record())

    def record(self) -> Record:
        """The JSON answer as a dictionary."""
        if self._stored is not None:
            return dict(self._stored)
        record: Record = {
            "format": FORMAT,
            "id": None,
            "status": "ok",
            "variable": self._back.variable,
            "at": str(self.at),
        }
        record["terms"] = list(map(str, self._least.terms(self._least.determined)))
        return record | {"argument": list(self.argument()), "power_series": self._record()}

    def verify(self) -> bool:
        """Substitutes the terms and the polynomial into the operator, and decides all else again with other primes.

        OUTPUT: True, or a `VerificationError`

        EXAMPLES:

        >>> from kovacic import power_series
        >>> power_series([1], "y = 1 + x y^3").verify()
        True
        """
        series, stated = self._given.series, self.record()["power_series"]
        if not series.is_solution_of(self._least.operator):
            raise VerificationError("the series does not solve the stated operator")
        with using(SECOND_PRIMES):
            again = PowerSeries(Defined(series, self._given.polynomial), self._at, self.guessed)._record()
        assert isinstance(stated, dict)
        if wrong := [
            key for key, value in again.items() if stated.get(key) not in (None, value) and key != "closed_form"
        ]:
            raise VerificationError(f"the stated '{wrong[0]}' of the series is wrong")
        if stated.get("closed_form") not in (None, again["closed_form"]) and again["closed_form"] is not None:
            raise VerificationError("the stated closed form is not that of the recurrence")
        return (found := self._short_polynomial()) is None or found.verify()


def restored_series(
    operator: Operator, terms: Sequence[str], at: str, guess: bool, answer: Record | None
) -> PowerSeries:
    """From its operator in the distance from the point."""
    return PowerSeries(Defined(Holonomic(operator, read_terms(terms))), rational_number(at), guess, answer)


def power_series(terms: object, equation: object = None, at: object = 0) -> PowerSeries:
    """The power series over Q that starts with some terms and satisfies an equation.

    INPUT:

    - `terms` -- its first coefficients
    - `equation` -- a linear differential equation, a polynomial in x and y, or a recurrence in n; by default it is
      guessed from the terms
    - `at` -- the rational point of the expansion

    OUTPUT: a `PowerSeries`

    ERRORS: `InputError` if the terms contradict the equation, or are too few to fix the series or to guess.

    EXAMPLES:

    >>> from kovacic import power_series
    >>> power_series([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786]).degree
    2
    """
    start, point = read_terms(terms), rational_number(at)
    return PowerSeries(guessed(start) if equation is None else defined(start, equation, point), point, equation is None)
