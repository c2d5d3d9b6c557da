"""The Wronskian of a basis without special functions in it, by Abel's formula."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import sympy
from sympy import Expr, S

from kovacic.dsolver.analysis.constants import determinant
from kovacic.dsolver.analysis.numerics import value_near
from kovacic.dsolver.analysis.series import CONSTANT, Approach, Unexpandable
from kovacic.dsolver.analysis.zeros import zeros
from kovacic.dsolver.charts import charts_of
from kovacic.dsolver.forms.recurrences import by_wronskians, slope
from kovacic.dsolver.forms.tidy import shortest, size, tidy, tidy_constant
from kovacic.dsolver.problem import Basis, Neighbourhood, Problem
from riccati.errors import InputError

LARGEST_BASIS = 200  # in operations; the Wronskian of a larger one stays a determinant


def jets(basis: Basis, x: sympy.Symbol) -> list[list[Expr]]:
    """The rows of the Wronskian matrix."""
    rows = [list(basis)]
    for _ in basis[1:]:
        rows.append([slope(y, x) for y in rows[-1]])
    return rows


def _origins(basis: Basis, x: sympy.Symbol, near: Expr) -> Iterator[Approach]:
    """The rational points next to a given one where a series in the basis may start, and then infinity."""
    for z in dict.fromkeys(node.argument for y in basis for node in sympy.ordered(y.atoms(sympy.hyper))):
        for part in zeros(z, x) or ():
            ends = ((part.after(near, direction), direction) for direction in (-1, 1))
            yield from (Approach(x, end, S(-direction)) for end, direction in ends if end.is_Rational)
    yield from (Approach(x, direction * S.Infinity, S(direction)) for direction in (1, -1))


def _by_abel(problem: Problem, whole: Expr, basis: Basis, near: Expr) -> Expr | None:
    """The Wronskian is a constant times exp(-∫p), and series give the constant where they start.

    On the way from there to the point a cut may be crossed, which changes the constant. A ball shows that it was not.
    """
    x, operator = problem.x, problem.operator[-2:]
    first_order = Problem(problem.line, operator, S.Zero, charts_of(operator, problem.integrator), problem.integrator)
    abel = next(first_order.bases_at(Neighbourhood(near, problem.line.interval(near), general=True)), None)
    if abel is None or abel[0].has(sympy.Integral):
        return None
    for point in _origins(basis, x, near):
        with suppress(Unexpandable, InputError):
            key, c = point.expansion(whole / abel[0]).leading()
            if key == CONSTANT and abs(value_near(whole / (c * abel[0]), x, near) - 1) < 1e-30:
                return tidy_constant(c) * abel[0]
    return None


@lru_cache(maxsize=32)
def _tidied(basis: Basis, x: sympy.Symbol) -> Expr:
    found = tidy(by_wronskians(determinant(jets(basis, x))), x)
    if size(found) < 60 and found.is_Add and not found.atoms(sympy.Function):  # radicals may cancel
        found = shortest(found, sympy.factor(found))
    is_circular = size(found) < 60 and found.has(sympy.sin, sympy.cos, sympy.tan, sympy.tanh) and found.has(x)
    return shortest(found, sympy.trigsimp(found)) if is_circular and not found.has(sympy.hyper) else found


def wronskian(problem: Problem, basis: Basis, near: Expr) -> Expr:
    """As a function of x, round an ordinary point."""
    x = problem.x
    if (
        sympy.Tuple(*basis).has(sympy.hyper)
        and near.is_comparable
        and not problem.plain
        and sum(map(size, basis)) < LARGEST_BASIS
    ):
        whole = determinant(jets(basis, x))
        return _by_abel(problem, whole, basis, near) or whole
    return _tidied(basis, x)
