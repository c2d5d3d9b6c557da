"""The tree of an equation of order 1 as a polynomial in u and u', with formulas for coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from riccati import limits
from riccati.errors import InputError
from riccati.formula.calculus import derivative
from riccati.formula.tree import ONE, Formula, add
from riccati.reading.operators import derivative_order, holds, is_derivative
from riccati.reading.reader import quoted

Monomials = dict[tuple[int, int], Formula]  # the coefficient of each uⁱ u'ʲ, where i may be negative
Quotient = tuple[Monomials, Monomials]
_UNIT: Monomials = {(0, 0): ONE}


def _total(terms: Iterable[tuple[tuple[int, int], Formula]]) -> Monomials:
    total: Monomials = {}
    for key, c in terms:
        total[key] = add(total[key], c) if key in total else c
    return {key: c for key, c in total.items() if not c.is_number(0)}


def _times(f: Monomials, g: Monomials) -> Monomials:
    if f is _UNIT or g is _UNIT:
        return g if f is _UNIT else f
    limits.check(len(f) * len(g), limits.RICCATI_DEGREE, "the number of terms in the unknown")
    return _total(((i + k, j + m), c * d) for (i, j), c in f.items() for (k, m), d in g.items())


def _sum(f: Quotient, g: Quotient) -> Quotient:
    if f[1] == g[1]:
        return _total([*f[0].items(), *g[0].items()]), f[1]
    return _total([*_times(f[0], g[1]).items(), *_times(g[0], f[1]).items()]), _times(f[1], g[1])


def _product(f: Quotient, g: Quotient) -> Quotient:
    return _times(f[0], g[0]), _times(f[1], g[1])


def _power(f: Quotient, k: int) -> Quotient:
    top, bottom = f
    if not top and k < 0:
        raise InputError("division by zero")
    if bottom is _UNIT and len(top) == 1:
        return {(i * k, j * k): c**k for (i, j), c in top.items()}, _UNIT
    limits.check(abs(k), limits.ORDER, "a power of a sum in the unknown")
    return reduce(_product, [f if k > 0 else (bottom, top)] * abs(k), (_UNIT, _UNIT))


def _derived(f: Monomials, x: str) -> Monomials:
    by_u = (((i - 1, 1), c * i) for (i, _), c in f.items())
    return _total([*by_u, *((key, derivative(c, x)) for key, c in f.items())])


def monomials(node: Formula, u: str, x: str) -> Quotient:
    """The numerator and the denominator of a rational function of u and u'."""
    if node.head == u:
        return {(1, 0): ONE}, _UNIT
    if not holds(node, {u, "prime", "diff"}):
        return _total([((0, 0), node.substitute({}))]), _UNIT
    if node.kind in ("sum", "product"):
        return reduce(_sum if node.kind == "sum" else _product, (monomials(arg, u, x) for arg in node.args))
    if node.kind == "power" and (e := node.args[1].substitute({})).kind == "number" and e.value.q == 1:
        return _power(monomials(node.args[0], u, x), int(e.value))
    if is_derivative(node):
        top, bottom = monomials(node.args[0], u, x)
        for _ in range(derivative_order(node.args[-1])):
            if bottom is not _UNIT or any(j for _, j in top):
                break
            top = _derived(top, x)
        else:
            return top, bottom
    raise InputError(f"the term {quoted(node)} is not polynomial in {u}")
