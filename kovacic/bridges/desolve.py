"""`desolve`: `dsolve` with the arguments and the results of Sage's own."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from kovacic.dsolver.solver import dsolve
from riccati.bridges.sage import symbolic
from riccati.errors import InputError
from riccati.foreign import Sage, is_sage
from riccati.reading.convert import Converter
from riccati.reading.from_sage import sage_name, sage_to_sympy


def desolve(de: Sage, dvar: Sage, ics: Sequence[Sage] | None = None, ivar: Sage | None = None) -> Sage:
    """The solution of a linear or Riccati equation in Sage's symbolic ring, with special functions if need be.

    INPUT:

    - `de` -- the equation, or an expression that equals 0
    - `dvar` -- the unknown function, such as `y(x)`
    - `ics` -- `[x0, y0, y0', ...]`; at order 2 also `[x0, y0, x1, y1]`
    - `ivar` -- the variable, which `dvar` already shows

    OUTPUT: an expression. Its constants are `_C` at order 1, and else `_K1`, `_K2`, ...

    EXAMPLES:

    >>> from kovacic import desolve
    >>> from passagemath_symbolics import SR, function  # doctest: +SKIP
    >>> y = function("y")(x := SR.var("x"))  # doctest: +SKIP
    >>> desolve(y.diff(x, 2) + y == 0, y, ics=[0, 1, 2])  # doctest: +SKIP
    cos(x) + 2*sin(x)
    """
    if not is_sage(de):
        raise InputError("desolve takes Sage's symbolic expressions: see dsolve for text and SymPy")
    ring, convert = sage_name("symbolic.ring", "SR"), Converter()
    dvar, ivar = dvar if isinstance(dvar, (list, tuple)) else (dvar, ivar)
    equation, y, *values = (sage_to_sympy(ring(c), convert) for c in (de, dvar, *(ics or ())))
    if len(y.args) != 1 or (ivar is not None and str(ivar) != str(y.args[0])):
        raise InputError("the unknown must be a function of the one variable, such as y(x)")
    (x,), order = y.args, sympy.ode_order(equation, y)
    if order == 2 and len(values) == 4:
        conditions = {y.subs(x, at): value for at, value in (values[:2], values[2:])}
    elif len(values) in (0, *range(2, order + 2)):
        conditions = {y.diff(x, k).subs(x, values[0]): value for k, value in enumerate(values[1:])}
    else:
        raise InputError("ics must be [x0, y0, y0', ...] below the order, or at order 2 [x0, y0, x1, y1]")
    found = dsolve(equation, y, conditions or None, special=True).rhs
    constants = sorted(found.free_symbols - sympy.Tuple(equation, *values).free_symbols, key=str)
    # Sage's own conversion lacks Airy's functions, and the library's formulas have no steps or pieces.
    is_airy = found.has(sympy.airyai, sympy.airybi, sympy.airyaiprime, sympy.airybiprime) and not found.has(
        sympy.Integral
    )
    names = {ring.symbol(str(c)): ring.symbol("_C" if order == 1 else f"_K{k}") for k, c in enumerate(constants, 1)}
    return (symbolic(convert(found)) if is_airy else ring(found._sage_())).subs(names)
