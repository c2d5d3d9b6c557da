"""Decisions about SymPy's constants, and linear equations in them. Symbols stand for generic values."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import mpmath
import sympy
from flint import acb
from sympy import Expr
from sympy.core.function import AppliedUndef

from kovacic.conditions.classical import BESSEL
from riccati import limits
from riccati.algebra.modular import scrambled
from riccati.errors import InputError, KovacicError
from riccati.formula.numeric import ball, working_precision
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader

NOT_FINITE = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds, sympy.Limit)
SIMPLIFIED_OPERATIONS = 120


def hidden(c: Expr, *kinds: type) -> Expr:
    """The constant with a symbol for each atom of these kinds."""
    return c.xreplace({atom: sympy.Dummy() for atom in sympy.ordered(c.atoms(*kinds))})


def _at_sample(c: Expr, seed: int) -> Expr:
    """The constant at pseudo-random values of its symbols, of the sign and kind that they are known to have."""
    c = hidden(c, AppliedUndef)
    values = {}
    for k, symbol in enumerate(sympy.ordered(c.free_symbols)):
        size = sympy.Integer(scrambled(seed, k) % 997 + 1)
        size = (2 * (size % 9) + 2 + bool(symbol.is_odd)) if symbol.is_integer else size / 499
        values[symbol] = -size if symbol.is_nonpositive else size
    return c.xreplace(values)


def enclosure(c: Expr, seed: int = 0, digits: int = 60) -> acb | None:
    """A ball round the constant at a sample, if FLINT has all its functions."""
    try:
        with working_precision(digits * 10 // 3):
            return ball(Converter()(_at_sample(c, seed)), {})
    except KovacicError:
        return None


@lru_cache(maxsize=256)
def _quadrature(integral: Expr, digits: int) -> Expr:
    ((t, start, end),) = integral.limits
    with mpmath.workdps(digits):
        f, *ends = (sympy.lambdify(t, part, "mpmath") for part in (integral.function, start, end))
        return sympy.sympify(mpmath.quad(f, [z(0) for z in ends]))


def _is_clearly_nonzero(c: Expr, seed: int, digits: int) -> bool:
    """By a ball; with integrals or rarer functions, by numerical values that agree at two precisions."""
    if (found := enclosure(c, seed, digits)) is not None:
        return bool(found.is_finite() and not found.contains(0))
    c = _at_sample(c, seed)
    try:
        rough, fine = (
            c.xreplace({f: _quadrature(f, n) for f in c.atoms(sympy.Integral)}).evalf(n, maxn=2 * n)
            for n in (digits // 4, digits // 2)
        )
        return bool(abs(rough - fine) < abs(fine) / 10**6)
    except (TypeError, ValueError, ZeroDivisionError, NameError, NotImplementedError):
        return False


def vanishes(c: Expr) -> bool:
    """Whether a constant is 0. A ball at a sample says no, and only exact work says yes.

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
    if sympy.simplify(hidden(c, sympy.Integral, sympy.hyper)) == 0:
        return True
    if any(_is_clearly_nonzero(c, seed, 200 * seed) for seed in (1, 2, 3)):
        return False
    bits = max((int(abs(n.p) // n.q).bit_length() for n in c.atoms(sympy.Rational)), default=0)
    limits.check(bits, 1_000, "the size in bits of a number that the conditions put into a function")
    raise InputError(f"the conditions cannot be fitted, as it cannot be decided whether {c!s:.200} is 0")


def sign_of_real_part(c: Expr) -> int:
    real = sympy.re(c)
    if real.is_positive or real.is_negative:
        return 1 if real.is_positive else -1
    if real.is_zero:
        return 0
    raise InputError(f"the answer depends on the sign of the real part of {c}: give its symbols values or signs")


def tidied(c: Expr) -> Expr:
    """The constant, simplified if that is quick and makes it shorter. SymPy may not touch a branch in doing so."""
    doubtful = {f for f in c.atoms(sympy.Pow) if not f.exp.is_integer and not f.base.is_positive and f.base != -1}
    atoms = doubtful | c.atoms(sympy.Integral, sympy.hyper, sympy.CRootOf, sympy.uppergamma, sympy.expint, sympy.gamma)
    atoms |= c.atoms(sympy.meijerg, *BESSEL)
    symbols = {atom: sympy.Dummy() for atom in sympy.ordered(atoms)}
    plain = c.xreplace(symbols)
    if c.is_Rational or sympy.count_ops(plain) > SIMPLIFIED_OPERATIONS:
        return c
    return min(sympy.simplify(plain), plain, key=sympy.count_ops).xreplace({s: atom for atom, s in symbols.items()})


def solved(rows: Sequence[Sequence[Expr]], unknowns: Sequence[Expr]) -> list[Expr] | None:
    """The values of the unknowns for the rows (a1, ..., an, b) of Σ aᵢ cᵢ + b = 0, or None if there are none.

    There are one or two unknowns, and the last is the one that stays free.
    """
    table, pivots = [list(row) for row in rows], dict[int, int]()
    for k in range(len(unknowns)):
        for row in table:
            row[k] = sympy.S.Zero if vanishes(row[k]) else row[k]
        chosen = next((i for i, row in enumerate(table) if row[k] != 0 and i not in pivots.values()), None)
        if chosen is not None:
            pivots[k] = chosen
            for i, row in enumerate(table):
                if row[k] != 0 and i not in pivots.values():
                    table[i] = [a * table[chosen][k] - b * row[k] for a, b in zip(row, table[chosen])]
    if not all(vanishes(row[-1]) for i, row in enumerate(table) if i not in pivots.values()):
        return None
    # Cramer's rule on the given rows keeps each value one plain quotient.
    free = [(k, c) for k, c in enumerate(unknowns) if k not in pivots]
    square = [[rows[i][k] for k in pivots] for i in pivots.values()]
    right = [-sum((rows[i][k] * c for k, c in free), rows[i][-1]) for i in pivots.values()]
    values = list(unknowns)
    for j, k in enumerate(pivots):
        replaced = [[*row[:j], c, *row[j + 1 :]] for row, c in zip(square, right)]
        values[k] = tidied(_determinant(replaced) / _determinant(square))
    return values


def _determinant(m: Sequence[Sequence[Expr]]) -> Expr:
    return m[0][0] if len(m) == 1 else m[0][0] * m[1][1] - m[0][1] * m[1][0]
