"""A system of linear equations of first order in SymPy, as one equation."""

from __future__ import annotations

from typing import NamedTuple

import sympy
from sympy import Expr

from kovacic.dsolver.analysis.constants import inverted
from kovacic.dsolver.analysis.zeros import zeros
from kovacic.dsolver.check import Demand, Equations
from kovacic.dsolver.conditions.fitting import Condition
from kovacic.dsolver.forms.recurrences import in_two_orders
from riccati.algebra.cyclic_vectors import Connection
from riccati.errors import InputError


class Elimination(NamedTuple):
    """The unknowns are inverse · ((y, y', ...) - offset), where y solves the monic `operator` with this `source`."""

    x: sympy.Symbol
    inverse: Expr
    offset: Expr
    operator: tuple[Expr, ...]
    source: Expr

    @staticmethod
    def of(system: Equations) -> Elimination:
        """For Y' = aY + b: y = vY, with a cyclic vector v."""
        x, values, rates = system.x, [jet[0] for jet in system.jets], sympy.Matrix(system.rates)
        a, b = rates.jacobian(values), rates.xreplace(dict.fromkeys(values, sympy.S.Zero))
        connection = Connection(a.tolist(), x, lambda entry: entry.diff(x))
        n = len(values)
        jets = sympy.Matrix(connection.rows(connection.cyclic_vector(lambda c: sympy.simplify(c) == 0), n + 1))
        jets, offsets = jets if n == 2 else jets.applyfunc(sympy.cancel), [sympy.S.Zero]
        for k in range(n):
            offsets.append(offsets[-1].diff(x) + (jets[k, :] * b)[0])
        rows, offset = jets[:n, :], sympy.Matrix(offsets[:n])
        inverse = inverted(rows).applyfunc(sympy.factor)
        weights = (jets[n, :] * inverse).applyfunc(sympy.cancel)
        return Elimination(x, inverse, offset, (*-weights, sympy.S.One), offsets[n] - (weights * offset)[0])

    def condition(self, demand: Demand) -> Condition:
        if demand.order:
            raise InputError("a system takes values of its functions, and not of their derivatives")
        row = self.inverse[demand.unknown, :]
        return Condition(tuple(row), demand.offset - (row * self.offset)[0], demand.at, demand.value)

    def apparent_points(self) -> list[Expr]:
        """The real points where y and its derivatives do not determine the unknowns, as far as they can be listed."""
        below = dict.fromkeys(sympy.denom(entry) for entry in self.inverse)
        sets = (part for h in below for part in zeros(h, self.x) or () if part.period is None)
        return list(dict.fromkeys(z for part in sets for z in part.points))

    def unknowns(self, y: Expr) -> list[Expr]:
        jet = [y, *(in_two_orders(y.diff(self.x, k), y) for k in range(1, len(self.offset)))]
        return list(self.inverse * (sympy.Matrix(jet) - self.offset))
