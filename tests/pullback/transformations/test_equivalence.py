"""Planted gauge transformations are found again, and equations with other monodromy are told apart."""

import random

import pytest
import sympy
from planted import transformed

import pullback

x = sympy.Symbol("x")
SOURCES = {
    "finite": "48x(1-x) y'' + (32 - 56x) y' + y",
    "logarithmic": "4x(1-x) y'' + (4 - 8x) y' - y",
    "airy": "y'' = x y",
    "bessel": "x^2 y'' + x y' + (x^2 - n^2) y",
    "reducible": "y'' = (x^2 + 1) y",
    "constant": "y'' = y",
    "trivial": "y'' = 0",
}


@pytest.mark.parametrize("name", SOURCES)
def test_a_planted_transformation_is_found(name):
    pick = random.Random(name).randint
    target = transformed(SOURCES[name], x + pick(1, 5), (x**2 - pick(2, 5)) / (x - pick(6, 9)))
    found = pullback.gauge_equivalence(SOURCES[name], target)
    assert found.verify() and found.inverse().verify()
    small = pullback.smallest_equation(target)
    assert small.verify()
    assert len(str(small.source)) < len(str(small.target)) / 2


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("y'' = x y", "y'' = (x + 1) y"),
        ("y'' = 0", "x y'' + y' = 0"),
        ("y'' = y", "y'' = y'"),
        (SOURCES["finite"], SOURCES["logarithmic"]),
        (SOURCES["bessel"], "x^2 y'' + x y' + (x^2 - (n + 1/2)^2) y"),
    ],
)
def test_other_monodromy_is_not_equivalent(first, second):
    assert pullback.gauge_equivalence(first, second) is None


def test_bessel_functions_of_neighbouring_order():
    found = pullback.gauge_equivalence(SOURCES["bessel"], "x^2 y'' + x y' + (x^2 - (n + 1)^2) y")
    assert str(-found.coefficients[0] / found.coefficients[1]) == "n/x"
