"""Two linear equations of first order in SymPy, as one of second order."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Expr

from kovacic.conditions.fitting import Condition
from riccati.errors import InputError


class Elimination(NamedTuple):
    """(y, y') = rows · Y + offset, and y'' = weights · (y, y') + source."""

    rows: Expr
    offset: Expr
    weights: Expr
    source: Expr

    @staticmethod
    def of(equations: Sequence[Expr], functions: Sequence[Expr], x: Expr) -> Elimination:
        """With the first cyclic vector of (1, 0), (0, 1), (1, 1) and (1, x)."""
        values, slopes = (sympy.symbols("v:2", cls=sympy.Dummy) for _ in range(2))
        jets = {f.diff(x): s for f, s in zip(functions, slopes)} | dict(zip(functions, values))
        if any(d.derivative_count != 1 for e in equations for d in e.atoms(sympy.Derivative) if d.has(*functions)):
            raise InputError("the equations of a system must be of first order")
        left = sympy.Matrix([e.doit(integrals=False).xreplace(jets) for e in equations])
        leading, rest = left.jacobian(slopes), left.jacobian(values)
        if sympy.Tuple(*leading, *rest).has(*values, *slopes) or left.has(*(f.func for f in functions)):
            raise InputError("the equations of a system must be linear")
        if sympy.simplify(leading.det()) == 0:
            raise InputError("the system does not determine both derivatives")
        inverse = -leading.adjugate() / leading.det()
        a, b = inverse * rest, inverse * left.xreplace(dict.fromkeys([*values, *slopes], sympy.S.Zero))
        for v in (sympy.Matrix([vector]) for vector in ((1, 0), (0, 1), (1, 1), (1, x))):
            rows = v.col_join(v.diff(x) + v * a)
            if sympy.simplify(rows.det()) != 0:
                break
        offset = sympy.Matrix([0, (v * b)[0]])
        weights = ((rows[1, :].diff(x) + rows[1, :] * a) * rows.adjugate() / rows.det()).applyfunc(sympy.cancel)
        return Elimination(rows, offset, weights, (rows[1, :] * b - weights * offset)[0] + offset[1].diff(x))

    def conditions(self, given: Sequence[Sequence[Condition]], x: Expr) -> list[Condition]:
        """Those on y and y', from the values of both unknowns at one point."""
        if not any(given):
            return []
        if [[c.order for c in own] for own in given] != [[0], [0]] or given[0][0].at != given[1][0].at:
            raise InputError("a system takes the values of both functions at one point")
        at = given[0][0].at
        values = (self.rows * sympy.Matrix([own[0].value for own in given]) + self.offset).subs(x, at)
        if values.has(sympy.nan, sympy.zoo) or sympy.cancel(self.rows.det()).subs(x, at) == 0:
            raise InputError(f"the system cannot be reduced to one equation at {at}: use another point")
        return [Condition(k, at, values[k]) for k in (0, 1)]

    def unknowns(self, y: Expr, x: Expr) -> list[Expr]:
        inverse = (self.rows.adjugate() / self.rows.det()).applyfunc(sympy.factor)
        found = inverse * (sympy.Matrix([y, y.diff(x)]) - self.offset)
        return [min(f, sympy.expand_mul(f), key=sympy.count_ops) if sympy.count_ops(f) < 300 else f for f in found]
