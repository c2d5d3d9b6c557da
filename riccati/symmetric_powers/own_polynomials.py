"""Darboux polynomials in the unknown of the user's Riccati equation, and the test whether a polynomial is one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from math import comb
from typing import Self

from riccati.algebra.poly import ONE
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.algebraic_forms.back import merged
from riccati.algebraic_forms.linearisation import with_functions
from riccati.algebraic_forms.own_unknown import OwnUnknown
from riccati.algebraic_forms.problem import rational_or_riccati
from riccati.algebraic_forms.reduction import Reduction
from riccati.algebraic_forms.systems import is_zero
from riccati.errors import InputError
from riccati.formula.calculus import derivative
from riccati.formula.tree import ZERO, Formula, add, symbol
from riccati.operators.names import read_with
from riccati.operators.riccati_equation import RiccatiEquation
from riccati.reading.convert import Converter
from riccati.reading.curves import read_bivariate
from riccati.reading.monomials import monomials
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial


class WrittenPolynomial(DarbouxPolynomial):
    """That of a Riccati equation whose coefficients are not rational. Its own are then known only as formulas."""

    @classmethod
    def written(cls, given: Reduction, coefficients: Sequence[Formula]) -> Self:
        return cls(given.equation, ONE, (), tuple(coefficients), None, given.riccati)

    @property
    def _riccati(self) -> RiccatiEquation:
        assert self.riccati_equation is not None
        return self.riccati_equation

    @property
    def degree(self) -> int:
        return len(self.coefficient_formulas) - 1

    @cached_property
    def _factored(self) -> tuple[PowerProduct | None, ...]:
        raise InputError("the coefficients are no rational functions: see coefficient_formulas")

    def curve_coefficients(self) -> list[Formula]:
        return list(self.coefficient_formulas)

    def _cofactor_terms(self) -> tuple[Formula, Formula]:
        a, b, _ = self._riccati.formulas
        return a * self.degree, b * self.degree + merged(-a * self.coefficient_formulas[-2], True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WrittenPolynomial) and str(self) == str(other)

    __hash__ = DarbouxPolynomial.__hash__

    def holds(self) -> bool:
        (a, b, c), x, m = self._riccati.formulas, self._riccati.variable, self.degree
        f = [*self.coefficient_formulas, ZERO]
        residuals = (
            derivative(f[k], x)
            + f[k] * (a * f[m - 1] + b * (k - m))
            + a * f[k - 1] * (k - 1 - m)
            + c * f[k + 1] * (k + 1)
            for k in range(m)
        )
        return all(is_zero(residual, x) for residual in residuals)


def in_own_unknown(polynomial: DarbouxPolynomial, given: Reduction) -> DarbouxPolynomial:
    """A polynomial of the linear equation, as one of the Riccati equation that was given, if one was."""
    if given.riccati is None:
        return polynomial
    if given.riccati.functions:
        return replace(polynomial, riccati_equation=given.riccati)
    own, m = OwnUnknown(given), polynomial.degree
    old = list(map(own.in_x, polynomial.coefficient_formulas))
    shifted = (
        add(*(old[j] * own.shift ** (j - k) * comb(j, k) for j in range(k + 1, m + 1)), old[k]) for k in range(m + 1)
    )
    return WrittenPolynomial.written(given, [own.simplified(c * own.scale ** (k - m)) for k, c in enumerate(shifted)])


def _positive_degree(variable: str) -> InputError:
    return InputError(f"a polynomial of positive degree in {variable} is due")


def _is_written_darboux(given: Reduction, formula: Formula, variable: str) -> bool:
    x = given.names[1]
    top, bottom = monomials(formula, variable, x)
    terms = {i: c for (i, _), c in top.items() if not is_zero(c, x)}
    if set(bottom) != {(0, 0)} or min(terms, default=0) < 0 or (m := max(terms, default=0)) < 1:
        raise _positive_degree(variable)
    return WrittenPolynomial.written(given, [terms.get(k, ZERO) / terms[m] for k in range(m + 1)]).holds()


def is_darboux(equation: object, polynomial: object, variable: str | None = None) -> bool:
    """Whether a polynomial over K(x), given as text, SymPy or a list of coefficients, is Darboux.

    INPUT:

    - `equation` -- a Riccati equation or such a vector field; or a linear equation, and then u = y'/y
    - `polynomial` -- in `variable`, which is by default the Riccati equation's unknown, or u

    OUTPUT: whether all its roots solve the Riccati equation

    EXAMPLES:

    >>> from riccati import is_darboux
    >>> is_darboux("y'' = (x^2 + 1) y", "u - x"), is_darboux("u' + u^2 = x^2 + 1", "u + x")
    (True, False)
    """
    given, convert = rational_or_riccati(equation), Converter()
    linear, riccati, x = given.equation, given.riccati, given.names[1]
    variable = variable or ("u" if riccati is None else riccati.unknown)
    if isinstance(polynomial, DarbouxPolynomial):
        polynomial = polynomial.coefficient_formulas
    if variable in (x, *linear.parameters):
        raise InputError(f"the equation already uses the name {variable}: pass another variable")
    if isinstance(polynomial, (list, tuple)):
        formula = add(*(convert(c, x) * symbol(variable) ** k for k, c in enumerate(polynomial)))
    else:
        formula = convert(polynomial)
    if riccati is not None and not riccati.functions:
        return _is_written_darboux(given, formula, variable)
    linear, reader = read_with(linear, [formula], x, [variable])
    top, bottom = read_bivariate(formula, reader, variable)
    if bottom.degree() > 0 or top.degree() < 1:
        raise _positive_degree(variable)
    riccati = riccati and with_functions(riccati, reader)
    rows = [RationalFunction(row) for row in top.rows]
    return DarbouxPolynomial.of(linear.over(reader.field), rows, None, riccati).holds()
