"""The Wronskian, by Abel's formula."""

from __future__ import annotations

from functools import lru_cache

from flint import fmpq

from riccati.algebra.field import Field
from riccati.algebra.rational_function import RationalFunction
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators.equation import Equation


@lru_cache(maxsize=8)
def _root(p: RationalFunction, field: Field) -> Hyperexponential:
    return Hyperexponential.of(p * fmpq(-1, 2), field)


def wronskian_root(equation: Equation) -> Hyperexponential:
    """exp(-∫p/2): the factor that turns solutions of the normal form into solutions of the equation."""
    root, name = _root(equation.p, equation.field), equation.variable
    return Hyperexponential(root.field, root.powers.named(name), root.exponent.named(name), root.rest.named(name))
