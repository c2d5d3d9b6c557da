"""`hyperexpand`: Gauss's function in radicals, for SymPy."""

from typing import Any

import sympy

from pullback.hypergeometric.radicals import in_radicals
from pullback.hypergeometric.schwarz import parameters
from riccati.errors import InputError


def _expanded(function: Any) -> Any:
    numbers = [*function.ap, *function.bq]
    if (
        (len(function.ap), len(function.bq)) != (2, 1)
        or not all(c.is_Rational for c in numbers)
        or function.argument == 0
    ):
        return function
    try:
        found = in_radicals(*parameters(*numbers))
    except InputError:  # not defined: SymPy has its own word on that
        return function
    if found is None:
        return function
    x = sympy.Symbol("x")
    base, plain, derived = (formula.to_sympy() for formula in found)
    value = plain * base + derived * base.diff(x) if derived else plain * base
    return value.xreplace({x: sympy.unpolarify(function.argument)})


def hyperexpand(expr: Any, **options: Any) -> Any:
    """As `sympy.hyperexpand`, but an algebraic 2F1 with a solvable group becomes nested radicals.

    The radicals are principal, and the formula is right wherever the argument is in the open unit disc. At 0 it
    may have a removable singularity. Everything else is left to SymPy, with the given options.
    """
    try:
        expr = sympy.sympify(expr, strict=True)
    except sympy.SympifyError:
        raise InputError(f"hyperexpand takes a SymPy expression, not {type(expr).__name__}") from None
    return sympy.hyperexpand(expr.replace(lambda node: isinstance(node, sympy.hyper), _expanded), **options)
