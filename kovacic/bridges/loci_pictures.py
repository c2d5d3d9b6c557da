"""The real points of special loci, drawn with matplotlib."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import sympy

from kovacic.values.loci import SpecialValues
from pullback.pictures.axes import given_or_new
from riccati.errors import InputError
from riccati.foreign import Axes, SymPy
from riccati.formula.tree import number, symbol

REACH = 12  # of the integers that are drawn


def plot(values: SpecialValues, axes: Axes | None, window: Sequence[float]) -> Axes:
    """With one parameter, each group has a line of points; with two, the loci are curves and points in the plane."""
    names = values.family.parameters
    if len(names) not in (1, 2):
        raise InputError(f"a picture needs one or two parameters, not {len(names)}")
    axes = given_or_new(axes)
    import numpy

    symbols = [symbol(name).to_sympy() for name in names]
    groups = list(dict.fromkeys(locus.group for locus in values.loci))
    grid = numpy.meshgrid(*[numpy.linspace(window[0], window[1], 300)] * 2)
    for locus in values.loci:
        level, reach = groups.index(locus.group), REACH // max(len(locus.least), 1) ** 2
        for integers in product(*(range(-reach if least is None else least, reach + 1) for _, least in locus.least)):
            fixed = dict(zip(locus.integers, map(number, integers)))
            conditions = [f for c in locus.conditions if (f := c.substitute(fixed).to_sympy().expand()) != 0]
            if not conditions or any(c.is_number for c in conditions):
                continue
            if len(conditions) < len(names):
                axes.contour(
                    *grid, sympy.lambdify(symbols, conditions[0])(*grid), [0], colors=f"C{level}", linewidths=1
                )
            else:
                for point in _real_points(conditions, symbols):
                    axes.plot(*[*point, level][:2], ".", color=f"C{level}")
    for level, group in enumerate(groups):
        axes.plot([], [], ".", color=f"C{level}", label=group)
    axes.set(xlabel=names[0], xlim=window, **({"ylabel": names[1], "ylim": window} if names[1:] else {"yticks": []}))
    if groups:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return axes


def _real_points(conditions: Sequence[SymPy], symbols: Sequence[SymPy]) -> list[list[float]]:
    """The common real zeros of polynomials, numerically, if they are finitely many."""

    def zeros(f: SymPy, v: SymPy) -> list[float]:
        return [float(z) for z in dict.fromkeys(sympy.Poly(f, v).real_roots())] if f.has(v) else []

    def holds(condition: SymPy, point: Sequence[float]) -> bool:
        terms = [term.subs(dict(zip(symbols, point))) for term in sympy.Add.make_args(condition)]
        return bool(abs(sum(terms)) <= 1e-8 * sum(map(abs, terms)))

    if len(symbols) == 1:
        return [[z] for z in zeros(sympy.gcd_list(conditions), symbols[0])]
    options = (zeros(sympy.resultant(*conditions[:2], other).expand(), v) for v, other in (symbols, symbols[::-1]))
    return [list(point) for point in product(*options) if all(holds(c, point) for c in conditions)]
