"""SymPy's own expansions of hypergeometric functions: asked only where they end, and compared with the function."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

import sympy
from mpmath.libmp import NoConvergence
from sympy import Expr, S
from sympy.core.function import AppliedUndef
from sympy.polys.polyerrors import BasePolynomialError
from sympy.simplify.hyperexpand import FormulaCollection, Hyper_Function, devise_plan, reduce_order

from kovacic.dsolver.analysis.constants import masks
from kovacic.dsolver.analysis.growth import large_terms, splittings
from kovacic.dsolver.analysis.numerics import sampled
from kovacic.dsolver.analysis.series import Approach
from riccati.errors import KovacicError

LARGEST_PARAMETER = 40
MOST_STEPS = 7  # with rational parameters; with symbols, two are all that is sure to end soon
_FAILURES = (ArithmeticError, BasePolynomialError, KovacicError, NoConvergence, TypeError, ValueError)
_tables = cache(FormulaCollection)


def _is_within_reach(function: Expr) -> bool:
    """SymPy shifts the parameters of a formula in its tables step by step. Each step swells the result."""
    parameters = sympy.Tuple(*function.ap, *function.bq)
    if any(abs(c.as_coeff_Add()[0]) > LARGEST_PARAMETER for c in parameters) and not _ends(function):
        return False
    if isinstance(function, sympy.meijerg):
        return True
    reduced = reduce_order(Hyper_Function(function.ap, function.bq))[0]
    origin = _tables().lookup_origin(reduced)
    most = MOST_STEPS if not parameters.free_symbols else 1 if reduced.bq[1:] else 2
    return origin is None or _ends(function) or len(devise_plan(reduced, origin.func, sympy.Dummy())) <= most


def _ends(function: Expr) -> bool:
    return isinstance(function, sympy.hyper) and any(a.is_integer and a.is_nonpositive for a in function.ap)


def _diverges(function: Expr) -> bool:
    """True only if it is a series at 1 that has no sum."""
    if not isinstance(function, sympy.hyper) or function.argument != 1 or len(function.ap) <= len(function.bq):
        return False
    return not _ends(function) and bool(sympy.re(sum(function.bq) - sum(function.ap)).is_nonpositive)


def _samples(function: Expr) -> Iterator[dict[Expr, Expr]]:
    """Values of the symbols with either sign. If they can, they put the argument in the unit disc."""
    z, lower = function.argument, sympy.Tuple(*function.bq).free_symbols - sympy.Tuple(*function.ap).free_symbols
    for seed in (0, 1) if function.free_symbols else (0,):
        values = {s: sampled(s, seed * (s in z.free_symbols)) * (9 if s in lower else 1) for s in function.free_symbols}
        scalable = [s for s in z.free_symbols if not s.is_integer]
        scaled = (values | {s: values[s] * scale for s in scalable} for scale in (1, S.One / 8, S.One / 64, 8))
        yield next((option for option in scaled if abs(complex(z.xreplace(option))) < 0.9), values)


def _agrees(found: Expr, function: Expr) -> bool:
    for values in _samples(function):
        right, value = function.xreplace(values), found.xreplace(values).evalf(30)
        if _diverges(right) or not value.is_finite:
            return False
        if not abs(value - (right := right.evalf(30))) <= (abs(right) + S(10) ** -10) / 10**20:
            return False
    return True


def _candidates(function: Expr, options: dict[str, Expr]) -> Iterator[Expr]:
    """SymPy may not end at a number other than ±1. So its formula is taken there, or else the limit of that."""
    z, x = function.argument, sympy.Dummy()
    if not z.is_number or z in (1, -1):
        yield sympy.hyperexpand(function, **options)
    if z.is_number:
        formula = sympy.unpolarify(sympy.hyperexpand(function.func(*function.args[:-1], x), **options))
        # A sum has no sheets, and SymPy may not end on one with polar numbers.
        formula = formula.replace(
            sympy.log, lambda f: sympy.log(f.replace(sympy.exp_polar, sympy.exp) if f.is_Add else f)
        )
        yield formula.subs(x, z)
        point, parts = splittings([formula], Approach(x, z, -z))
        yield next(iter(large_terms(parts, point).values()))[0]


def checked_expansion(function: Expr, options: dict[str, Expr]) -> Expr:
    """An expansion of one `hyper` or `meijerg` that agrees with it at samples; or else the function itself."""
    if names := masks(function.atoms(AppliedUndef)):
        return checked_expansion(function.xreplace(names), options).xreplace({name: f for f, name in names.items()})
    with suppress(*_FAILURES):
        for found in _candidates(function, options) if _is_within_reach(function) and not _diverges(function) else ():
            if found == function or _agrees(found, function):
                return found
    return function
