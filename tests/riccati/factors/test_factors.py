"""Factors of planted products and sums."""

import random
from functools import reduce
from operator import mul

import pytest
import sympy
from higher import applied, gauged, generalised, random_gauge, random_irreducible, random_line
from planted import x

import kovacic
import pullback
from riccati import Operator

SHAPES = [(1, 2), (2, 1), (2, 2), (1, 3), (3, 1), (1, 2, 1), (2, 3), (3, 3), (2, 2, 2)]


def orders(operator):
    solution = kovacic.solve(operator)
    factors = solution.factors()
    assert reduce(mul, factors).monic() == operator.monic()
    assert solution.factors_complete
    assert solution.verify()
    return sorted(factor.order for factor in factors)


def planted(rng, shape, constants=()):
    return [random_line(rng, constants) if n == 1 else random_irreducible(rng, n, constants) for n in shape]


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("join", [mul, Operator.lclm], ids=["product", "sum"])
def test_over_the_rationals(shape, join):
    assert orders(reduce(join, planted(random.Random(str(shape)), shape))) == sorted(shape)


@pytest.mark.parametrize("shape", SHAPES[:4], ids=str)
@pytest.mark.parametrize("constants", [("sqrt(3)", "I"), ("a", "a + 2"), ("a", "b")], ids=str)
def test_over_other_constants(shape, constants):
    assert orders(reduce(mul, planted(random.Random(str(shape)), shape, constants * 3))) == sorted(shape)


@pytest.mark.parametrize("seed", range(3))
def test_equivalent_factors(seed):
    rng = random.Random(seed)
    plane = random_irreducible(rng, 2)
    assert orders(plane.lclm(gauged(plane, random_gauge(rng)))) == [2, 2]
    assert orders(plane * plane) == [2, 2]


def test_factors_that_need_algebraic_constants():
    conjugates = Operator("y'' = (x + sqrt(2)) y").lclm("y'' = (x - sqrt(2)) y")
    assert "sqrt" not in str(conjugates)
    assert orders(Operator(str(conjugates))) == [2, 2]
    assert orders(Operator("y''' = 2y")) == [1, 1, 1]


@pytest.mark.parametrize(
    ("upper", "lower", "expected"),
    [
        ("1/5 2/5 3/5 4/5", "1 1 1", [4]),
        ("1/5 2/5 3/5 7/3", "1 1 1/3", [1, 3]),
        ("a 1/2 1/3", "b 1", [3]),
        ("1/7 2/7 3/7 4/7 5/7 6/7", "1 1 1 1 1", [6]),
    ],
)
def test_a_hypergeometric_operator_splits_just_where_parameters_differ_by_an_integer(upper, lower, expected):
    assert orders(generalised(upper, lower)) == expected


def test_order_2():
    assert orders(Operator("y'' = (x^2 + 1) y")) == [1, 1]
    assert orders(Operator("y'' = x y")) == [2]


@pytest.mark.parametrize(
    "text",
    [
        "y^(4) + y' + y",
        "y''' + sqrt(2) y' + y",
        "y^(4) + a y",
        "y^(5) = a y",
        "y''' + a y'' + y",
        "y^(4) + a y'' + b^2 y",
        "y^(4) + a y' + y",
        "x^4 y^(4) + 8x^3 y''' + 12x^2 y'' + a y",
    ],
)
def test_new_constants_have_values_and_can_be_stored(text):
    solution, operator = kovacic.solve(text), Operator(text)
    first, *rest = solution.factors()
    assert len(rest) == operator.order - 1
    y = sympy.exp(x**2 / 3)
    gap = reduce(lambda f, factor: applied(factor, f), [*reversed(rest), first], y) - applied(operator, y)
    values = {root: root.eval_approx(30) for root in gap.atoms(sympy.CRootOf)}
    assert abs(gap.xreplace(values).subs({x: 0.5, "a": 0.3 + 0.2j, "b": 1.5}).evalf()) < 1e-9
    assert kovacic.from_json(solution.to_json("factors,closed_form")).verify()


def test_a_constant_with_no_radicals_is_stored_too():
    stored = kovacic.from_json(kovacic.solve("y^(5) + a y' + y").to_json("factors,closed_form"))
    assert "RootOf(_z**5 + a*_z - 1, 3)" in str(stored.factors())
    assert stored.verify()


def test_too_many_constants_leave_the_factors_incomplete_but_not_the_solutions():
    solution = kovacic.solve(pullback.pull_back("y^(6) + y' + y", "x^2"))
    assert (solution.group.projective, solution.factors_complete) == ("reducible", False)
    assert len(solution.closed_form_formulas()) == 6
    assert solution.verify()


def test_four_parameters():
    line = Operator("x y' = (c + d x) y")
    left, right = kovacic.solve(Operator("y'' = (a x + b) y") * line).factors()
    assert left.order == 2 and str(right.monic()) == str(line.monic())
