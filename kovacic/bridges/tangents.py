"""Riccati equations whose linear equation has a constant normal form, solved as a textbook does: by tan or tanh."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr

from kovacic.conditions.constants import NOT_FINITE
from kovacic.conditions.fitting import Condition


def by_tangent(p: Expr, q: Expr, q2: Expr, x: Expr, constant: Expr, conditions: Sequence[Condition]) -> Expr | None:
    """-w'/(q2 w) for the solutions of w'' + p w' + q w = 0; None if that form does not serve."""
    r = sympy.cancel(p**2 / 4 + p.diff(x) / 2 - q)
    if r.has(x) or r == 0 or not all(c.is_rational_function(x) for c in (p, q2)):
        return None
    circular = r.could_extract_minus_sign()
    k, mean = sympy.sqrt(-r if circular else r), sympy.cancel(p / (2 * q2))
    function, scale = (sympy.tan, k / q2) if circular else (sympy.tanh, -k / q2)
    if not conditions:
        return mean + scale * function(k * x + constant)
    ((_, at, value),) = conditions
    start = sympy.simplify((value - mean.subs(x, at)) / scale.subs(x, at))
    if at.is_infinite or sympy.Tuple(start, scale.subs(x, at)).has(*NOT_FINITE) or not start.is_comparable:
        return None
    if circular or abs(start) < 1:
        return mean + scale * function(k * (x - at) + (sympy.atan if circular else sympy.atanh)(start))
    return mean + scale * (start if abs(start) == 1 else sympy.coth(k * (x - at) + sympy.acoth(start)))
