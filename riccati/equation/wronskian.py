"""The Wronskian, by Abel's formula."""

from __future__ import annotations

from flint import fmpq

from riccati.equation.second_order import Equation
from riccati.integration.hyperexponential import Hyperexponential


def wronskian_root(equation: Equation) -> Hyperexponential:
    """exp(-∫p/2): the factor that turns solutions of the normal form into solutions of the equation."""
    return Hyperexponential.of(equation.p * fmpq(-1, 2), equation.field)
