"""Particular solutions of inhomogeneous equations: of the source's own shape, or else by variation of parameters."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import sympy
from sympy import Expr

from kovacic.dsolver.analysis.constants import determinant, masks, vanishes
from kovacic.dsolver.forms.tidy import as_sum_of_waves, by_kernels, cancelled, tidy
from kovacic.dsolver.primitives import primitive
from kovacic.dsolver.problem import Basis, Neighbourhood, Problem
from kovacic.dsolver.wronskians import jets, wronskian

MOST_UNKNOWNS = 40  # in an ansatz; a source that needs more goes to variation of parameters


def _shapes(source: Expr, x: Expr) -> dict[Expr, Expr]:
    """The terms of a source by their factor that is not rational. A sine and its cosine are one shape."""
    found: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(as_sum_of_waves(source)):
        kernel = sympy.powsimp(sympy.Mul(*(f for f in sympy.Mul.make_args(term) if not f.is_rational_function(x))))
        key = kernel.replace(sympy.sin, sympy.cos)
        found[key] = found.get(key, 0) + term
    return found


def _residual(
    operator: Sequence[Expr], rate: Expr, y: Expr, right: Expr, x: Expr, hidden: dict[Expr, Expr]
) -> tuple[Expr, dict[Expr, Expr]]:
    """The numerator of Σ operator[k]·(d/dx + rate)^k y - right, with symbols for some functions; and the values of
    the symbols that stand in it for the irrational constants.

    It is computed in SymPy's field of fractions, as its expressions are slow to differentiate.
    """
    given = x, *hidden.values(), sympy.S.One, *(f.diff(x) for f in hidden), rate, y, right, *operator
    field, elements = sympy.sfield([sympy.S(f).xreplace(hidden) for f in given], domain=sympy.QQ)
    n = len(hidden) + 1
    names, slopes, (rate, y, right, *operator) = elements[:n], elements[n : 2 * n], elements[2 * n :]
    total = operator[0] * y - right
    for c in operator[1:]:
        y = sum(y.diff(name) * slope for name, slope in zip(names, slopes)) + rate * y
        total += c * y
    constants = masks(c for c in field.symbols if not c.is_Symbol)
    return total.numer.as_expr(*(constants.get(c, c) for c in field.symbols)), {s: c for c, s in constants.items()}


def _by_undetermined_coefficients(operator: Sequence[Expr], kernel: Expr, source: Expr, x: Expr) -> Expr | None:
    """A solution of Σ operator[k]·y^(k) = source that is the kernel times a polynomial in x and 1/x.

    A sine of log x needs no more, unless it resonates: then log x is a factor too.
    """
    waves = [f for f in sympy.Mul.make_args(kernel) if f.func is sympy.cos]
    envelope = kernel / sympy.Mul(*waves)
    rate = sympy.cancel(envelope.diff(x) / envelope)
    forms = [waves[0], sympy.sin(waves[0].args[0])] if waves else [sympy.S.One]
    hidden = {f: sympy.Dummy() for f in forms if f != 1}
    right = sympy.powsimp(sympy.expand_mul(source / envelope)).xreplace(hidden)
    if forms[0].has(logarithm := sympy.log(x)):
        forms, hidden = [*forms, *(f * logarithm for f in forms)], hidden | {logarithm: sympy.Dummy()}
    rates = (rate, *(f.args[0].diff(x) for f in waves))
    if waves[1:] or not all(c.is_rational_function(x) for c in (*rates, right, *operator)):
        return None
    top, bottom = (sympy.degree(f, x) for f in sympy.fraction(sympy.together(right)))
    if not top.is_Integer or (top + bottom + 3) * len(forms) > MOST_UNKNOWNS:
        return None
    terms = [x**k * f for k, f in product(range(-bottom, top + 3), forms)]
    unknowns = sympy.symbols(f"c:{len(terms)}", cls=sympy.Dummy)
    guess = sympy.Add(*(c * f for c, f in zip(unknowns, terms)))
    residual, constants = _residual(operator, rate, guess, right, x, hidden)
    # Independent constants give short values quickly. Their relations matter only where those do not serve.
    for related in ({}, constants) if constants else ({},):
        equations = sympy.Poly(residual.xreplace(related), x, *hidden.values()).coeffs()
        for values in sympy.linsolve(equations, unknowns[::-1]):
            fixed = [sympy.factor(c.xreplace(dict.fromkeys(unknowns, sympy.S.Zero))) for c in values]
            if not any(vanishes(sympy.denom(c).xreplace(constants)) for c in fixed):
                found = guess.xreplace(dict(zip(unknowns[::-1], fixed)))
                return envelope * sympy.factor_terms(found.xreplace(constants))
    return None


def _of_own_shape(operator: Sequence[Expr], source: Expr, x: Expr) -> tuple[Expr, Expr]:
    """(y, rest), where y solves the equation whose source is less `rest`."""
    found = rest = sympy.S.Zero
    for kernel, terms in _shapes(source, x).items() if source != 0 else ():
        y = _by_undetermined_coefficients(operator, kernel, terms, x)
        found, rest = (found, rest + terms) if y is None else (found + y, rest)
    return found, source if found == 0 else rest


class Particular(NamedTuple):
    """The solution own + Σ basis[k] · primitives[k]."""

    x: sympy.Symbol
    basis: Basis
    own: Expr
    primitives: tuple[Expr, ...]

    def derivative(self, order: int) -> Expr:
        """Below the order of the equation, the derivatives of the primitives cancel."""
        below = min(order, max(len(self.basis) - 1, 0))
        varied = sympy.Add(*(y.diff(self.x, below) * f for y, f in zip(self.basis, self.primitives)))
        return self.own.diff(self.x, order) + varied.diff(self.x, order - below)

    def shortened(self) -> Expr:
        """The solution, less the multiples of the basis that are among its terms."""
        x = self.x
        terms = by_kernels(whole := tidy(self.derivative(0), x), x)
        kept = [c * f for f, c in terms.items() if all(cancelled(c * f / y).has(x) for y in self.basis)]
        return whole if len(kept) == len(terms) else tidy(sympy.Add(*kept), x)


def _integrands(problem: Problem, basis: Basis, source: Expr, near: Expr) -> list[Expr]:
    """Those of variation of parameters, by Cramer's rule."""
    if len(basis) == 1:
        return [source / basis[0]]
    rows, below = jets(basis, problem.x)[:-1], wronskian(problem, basis, near)
    minors = ([[*row[:k], *row[k + 1 :]] for row in rows] for k in range(len(basis)))
    return [(-1) ** (len(basis) + k + 1) * determinant(minor) * source / below for k, minor in enumerate(minors)]


def particular(problem: Problem, basis: Basis, place: Neighbourhood) -> Particular:
    """A solution of the inhomogeneous equation on the interval of a place, wherever the basis is analytic."""
    x = problem.x
    own, rest = _of_own_shape(problem.operator, problem.source, x)
    integrands = _integrands(problem, basis, rest, problem.probes(place)[0]) if rest != 0 else []
    return Particular(x, basis, own, tuple(primitive(problem, tidy(g, x), place) for g in integrands))
