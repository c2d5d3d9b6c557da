"""The symmetry of a normal form under rotations of the variable."""

from math import gcd

from flint import fmpq

from riccati.operators.formal_solutions import ThetaOperator
from riccati.operators.operator import Operator


def rotation_order(normal: Operator) -> int:
    """The greatest k for which an operator in θ = x d/dx has functions of x^k as coefficients; 0 for constants."""
    rows = ThetaOperator.at(normal.polynomials, fmpq(0)).rows
    return gcd(*(j for row in rows for j, c in enumerate(row.coefficients()) if c))
