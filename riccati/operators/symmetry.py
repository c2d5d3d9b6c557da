"""The symmetry of a normal form under rotations of the variable."""

from math import gcd

from riccati.algebra.poly import X
from riccati.operators.equation import Equation


def rotation_order(equation: Equation) -> int:
    """The greatest k for which x² r is a function of x^k; 0 if it is constant."""
    scaled = equation.r * X**2
    return gcd(*(i for f in (scaled.num, scaled.den) for i, c in enumerate(f.coefficients()) if c))
