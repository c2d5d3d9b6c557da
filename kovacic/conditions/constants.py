"""Decisions about SymPy's constants, and linear equations in them. Symbols stand for generic values."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr
from sympy.core.evalf import PrecisionExhausted
from sympy.core.function import AppliedUndef

from riccati.algebra.modular import scrambled
from riccati.errors import InputError, KovacicError
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader

NOT_FINITE = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds, sympy.Limit)
SIMPLIFIED_OPERATIONS = 120


def _hidden(c: Expr, *kinds: type) -> tuple[Expr, dict[Expr, Expr]]:
    """The constant with a symbol for each atom of these kinds, and the way back."""
    symbols = {atom: sympy.Dummy() for atom in sympy.ordered(c.atoms(*kinds))}
    return c.xreplace(symbols), {symbol: atom for atom, symbol in symbols.items()}


def _at_sample(c: Expr, seed: int) -> Expr:
    """The constant at pseudo-random values of its symbols, of the sign and kind that they are known to have."""
    c = _hidden(c, AppliedUndef)[0]
    values = {}
    for k, symbol in enumerate(sympy.ordered(c.free_symbols)):
        size = sympy.Integer(scrambled(seed, k) % 997 + 1)
        size = (2 * (size % 9) + 2 + bool(symbol.is_odd)) if symbol.is_integer else size / 499
        values[symbol] = -size if symbol.is_nonpositive else size
    return c.xreplace(values)


def _is_clearly_nonzero(c: Expr, seed: int, digits: int) -> bool:
    try:
        value = _at_sample(c, seed).evalf(15, maxn=digits, strict=True)
    except (PrecisionExhausted, ValueError, ZeroDivisionError):
        return False
    return bool(value.is_number and value.is_finite and value != 0)


def vanishes(c: Expr) -> bool:
    """Whether a constant is 0. Significant digits at a sample say no, and only exact work says yes.

    If neither does, more samples and digits are tried, and at last an error says so: nothing is guessed.
    """
    if c.is_Rational:
        return bool(c == 0)
    if _is_clearly_nonzero(c, 0, 60):
        return False
    if sympy.expand(c) == 0:
        return True
    try:
        formula = Converter()(c)
        return not Reader.of([formula], "").scalar(formula)
    except KovacicError:  # it is not algebraic
        pass
    if sympy.simplify(_hidden(c, sympy.Integral, sympy.hyper)[0]) == 0:
        return True
    if any(_is_clearly_nonzero(c, seed, 200 * seed) for seed in (1, 2, 3)):
        return False
    raise InputError(f"the conditions cannot be fitted, as it cannot be decided whether {c!s:.200} is 0")


def sign_of_real_part(c: Expr) -> int:
    real = sympy.re(c)
    if real.is_positive or real.is_negative:
        return 1 if real.is_positive else -1
    if real.is_zero:
        return 0
    raise InputError(f"the answer depends on the sign of the real part of {c}: give its symbols values or signs")


def tidied(c: Expr) -> Expr:
    """The constant, simplified if that is quick and makes it shorter."""
    plain, back = _hidden(c, sympy.Integral, sympy.hyper, sympy.CRootOf)
    if c.is_Rational or sympy.count_ops(plain) > SIMPLIFIED_OPERATIONS:
        return c
    return min(sympy.simplify(plain), plain, key=sympy.count_ops).xreplace(back)


def solved(rows: Sequence[Sequence[Expr]], unknowns: Sequence[Expr]) -> list[Expr] | None:
    """The values of the unknowns for the rows (a1, ..., an, b) of Σ aᵢ cᵢ + b = 0, or None if there are none.

    The last unknowns are the ones that stay free.
    """
    waiting, pivots = [list(row) for row in rows], {}
    for k in range(len(unknowns)):
        waiting = [[*row[:k], sympy.S.Zero, *row[k + 1 :]] if vanishes(row[k]) else row for row in waiting]
        if (pivot := next((row for row in waiting if row[k] != 0), None)) is not None:
            pivots[k] = pivot
            others = (row for row in waiting if row is not pivot)
            waiting = [
                [a * pivot[k] - b * row[k] for a, b in zip(row, pivot)] if row[k] != 0 else row for row in others
            ]
    if not all(vanishes(row[-1]) for row in waiting):
        return None
    values = list(unknowns)
    for k, row in reversed(pivots.items()):
        values[k] = tidied(-sum((a * c for a, c in zip(row[k + 1 :], values[k + 1 :])), row[-1]) / row[k])
    return values
