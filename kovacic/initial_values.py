"""Initial and boundary conditions, in the form that `sympy.dsolve` takes them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from riccati.errors import InputError

_NOT_FINITE = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)


def _condition(key: Any, func: Any) -> tuple[int, Any]:
    """The order of the derivative and the point, from y(a) or y(x).diff(x, k).subs(x, a)."""
    if isinstance(key, sympy.Subs) and isinstance(key.expr, sympy.Derivative) and key.expr.expr.func == func.func:
        return int(key.expr.derivative_count), key.point[0]
    if isinstance(key, sympy.Derivative) and key.expr.func == func.func and key.expr != func:
        return int(key.derivative_count), key.expr.args[0]
    if getattr(key, "func", None) == func.func and not key.has(func.args[0]):
        return 0, key.args[0]
    raise InputError(
        f"a condition must be on {func.func}(a) or {func}.diff({func.args[0]}).subs({func.args[0]}, a), not {key}"
    )


def _definite(expr: Any, x: Any, start: Any) -> Any:
    """The expression with each indefinite integral taken from `start`."""

    def from_start(integral: Any) -> Any:
        dummy = sympy.Dummy("t")
        return sympy.Integral(integral.function.subs(x, dummy), (dummy, start, x))

    return expr.replace(lambda node: isinstance(node, sympy.Integral) and node.limits == ((x,),), from_start)


def _at(expr: Any, x: Any, point: Any) -> Any:
    """The value at a point, or the limit from the right where the formula is 0/0."""
    value = expr.subs(x, point)
    value = value.replace(
        lambda node: isinstance(node, sympy.Integral) and len(set(node.limits[0][1:])) == 1, lambda _: sympy.S.Zero
    )
    value = value.replace(lambda node: isinstance(node, sympy.hyper) and node.argument == 0, lambda _: sympy.S.One)
    if value.has(*_NOT_FINITE) and not expr.has(sympy.Integral, sympy.hyper):
        return sympy.limit(expr, x, point)
    return value


def _rows(expr: Any, constants: Sequence[Any], x: Any, point: Any, value: Any) -> list[Any]:
    """The linear conditions for expr(point) = value. A lone term that is infinite there must be absent."""
    parts = [_at(expr.diff(c), x, point) for c in constants]
    free = _at(expr.subs(dict.fromkeys(constants, 0)), x, point)
    infinite = [c for c, part in zip(constants, parts) if part.has(*_NOT_FINITE, sympy.Limit, sympy.AccumBounds)]
    unknown = any(
        part.has(sympy.nan, sympy.Limit, sympy.hyper, sympy.Integral) and part.has(*_NOT_FINITE, sympy.Limit)
        for part in parts
    )
    if len(infinite) > 1 or unknown or free.has(*_NOT_FINITE, sympy.Limit):
        raise InputError(
            f"the formula for the solutions is singular at {x} = {point}: put the conditions at another point"
        )
    return [*infinite, sum((c * part for c, part in zip(constants, parts) if c not in infinite), free - value)]


def fitted(
    top: Any, bottom: Any, constants: Sequence[Any], func: Any, ics: Mapping[Any, Any], limit: Any = None
) -> Any:
    """The solution top/bottom, both linear in the constants, with as many of them fixed as the conditions allow.

    `limit` is the solution of a Riccati equation that no finite constant gives.
    """
    if not ics:
        return top / bottom
    if not isinstance(ics, Mapping):
        raise InputError("ics must be a dictionary such as {y(0): 1}")
    x = func.args[0]
    conditions = [(*_condition(key, func), sympy.sympify(value, strict=True)) for key, value in ics.items()]
    if limit is not None and [order for order, _, _ in conditions] != [0]:
        raise InputError(f"a Riccati equation takes one condition, on {func.func}(a)")
    top, bottom = (_definite(part, x, conditions[0][1]) for part in (top, bottom))
    rows = []
    for order, point, value in conditions:
        if limit is not None and sympy.simplify(_at(limit, x, point) - value) == 0:
            return limit
        expr, target = (top.diff(x, order), value) if limit is None else (top - bottom * value, 0)
        rows += _rows(expr, constants, x, point, target)
    # Unevaluated numbers are hidden from the linear solver, which would try to simplify them.
    opaque = {atom: sympy.Dummy() for atom in sympy.Tuple(*rows).atoms(sympy.Integral, sympy.hyper)}
    found = sympy.linsolve([sympy.expand(row.xreplace(opaque)) for row in rows], list(constants))
    if not found:
        raise InputError("no solution meets these conditions")
    values = next(iter(found)).xreplace({dummy: atom for atom, dummy in opaque.items()})
    return (top / bottom).xreplace(dict(zip(constants, values)))
