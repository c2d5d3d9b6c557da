"""One kind of result serves at every order."""

import pickle

import pytest
import sympy

import kovacic
from kovacic.solution.options import PART_NAMES
from kovacic.solution.parts import PARTS
from riccati import Equation, Operator

x = sympy.Symbol("x")
EQUATIONS = ["2x y' = y", "y' = a x y", "x y'' = y", "x y''' = y", "y^(4) = y"]


def test_the_table_has_every_part():
    assert ("group", *PARTS) == PART_NAMES


@pytest.mark.parametrize("equation", EQUATIONS)
def test_it_is_stored_read_back_and_verified(equation):
    found = kovacic.solve(equation)
    text = found.to_json("riccati,klein,darboux,basis,closed_form,factors,series")
    for again in (kovacic.from_json(text), pickle.loads(pickle.dumps(found))):
        assert (type(again), type(again.group)) == (kovacic.Solution, kovacic.GaloisGroup)
        assert (again, str(again), again.factors()) == (found, str(found), found.factors())
        assert again.verify()


def test_order_one():
    root, growth = kovacic.solve("2x y' = y"), kovacic.solve("y' = y")
    assert (root.basis(), root.riccati().to_sympy()) == ((sympy.sqrt(x),), sympy.Symbol("u") - 1 / (2 * x))
    assert (root.group.algebraic, growth.group.algebraic) == (True, False)
    answer = root.to_dict()
    answer["riccati"]["coefficients"][0] = "1/x"
    with pytest.raises(kovacic.VerificationError):
        kovacic.from_json(answer).verify()


def test_factors_are_equations():
    bases = [kovacic.solve(factor).basis() for factor in kovacic.solve("y'' = y").factors()]
    assert set(bases) == {(sympy.exp(x),), (sympy.exp(-x),)}
    assert kovacic.dsolve(Operator("y' = y")).rhs == sympy.Symbol("C1") * sympy.exp(x)


@pytest.mark.parametrize(
    ("equation", "points"),
    [
        ("x y''' = y", "(x = 0: exponents 0, 1, 2, infinity: irregular)"),
        ("(x^2 + 1) y' = y", "(the roots of x^2 + 1: exponents -I/2,)"),
        (
            "theta*(theta^2 - 2) - x*(theta + 1)^3",
            "(x = 0: exponents 0, sqrt(2), -sqrt(2), x = 1: exponents -1, 0, 1, ",
        ),
    ],
)
def test_singular_points(equation, points):
    assert str(Equation(equation).singular_points).startswith(points)
