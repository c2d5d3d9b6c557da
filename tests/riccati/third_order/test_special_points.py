"""Order 3 with many singular points, and with solutions that have double zeros."""

import pytest
import sympy
from higher import FINITE, finite, gauged
from planted import x

import kovacic
import pullback
from riccati import Operator

MANY = sympy.prod(x - k for k in range(-5, 6))


@pytest.mark.parametrize("name", ["imprimitive", "A5", "F36", "G168"])
def test_a_pull_back_with_many_singular_points(name):
    group = kovacic.solve(pullback.pull_back(finite(name), MANY / 7)).group
    assert (group.projective, group.order) == (name, FINITE[name][2])


def test_many_points_without_an_invariant():
    p = sympy.expand(MANY * (x - 7) * (x - 8) * (x - 9) * (x - 10))
    assert kovacic.solve((p, p.diff(x) / 2, 0, 1)).group.projective == "PSL3"


def test_a_double_zero_at_an_ordinary_point():
    cubic = ["216x^5+405x^4+972x^3-135x^2", "216x^4+810x^3+2916x^2-540x", "-60x^3-288x^2+486x-300", "-8x^3-9x^2+78x-61"]
    found = kovacic.solve(cubic)
    assert found.riccati() and found.verify()
    klein = "θ (θ - 1/7) (θ - 3/7) - x (θ - 1/42) (θ + 13/42) (θ - 5/14)"
    assert kovacic.solve(gauged(Operator(pullback.pull_back(klein, "1 - x^2")), "y' + y")).riccati().degree == 21
