"""Operators that are symmetric powers of one of order 2."""

from __future__ import annotations

from math import comb

from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.symmetric_powers.recurrence import Recurrence


def symmetric_root(operator: Operator) -> Equation | None:
    """The equation whose products of n - 1 solutions solve an operator of order n; None if there is none.

    In normal form, the third coefficient of the m-th power of z'' = r z is -r·(m + 2)(m + 1)m/6. So one r is tried.
    """
    m, rate = operator.order - 1, operator.normal_rate()
    normal = operator.monic().twisted(rate).terms
    root = Equation.monic(NOUGHT, normal[-3] / comb(m + 2, 3), operator.field, operator.variable)
    power = Recurrence.of(root, m, NOUGHT).operator()
    if any(RationalFunction(c, power[-1]) != own for c, own in zip(power, normal)):
        return None
    return root.twisted(-rate / m)
