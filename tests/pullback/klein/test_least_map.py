"""The least map to a hypergeometric equation, in `classical_pullback()` and in the basis."""

import pickle
import random

import pytest
import sympy
from paper import TABLE_1
from planted import assert_basis, hypergeometric, map_degree, parameters, printed_size, transformed, x

import kovacic
import pullback

TYPES = [row[0] for row in TABLE_1]


def pulled(differences, f):
    return kovacic.solve(pullback.pull_back(hypergeometric(differences), f, variable="x"))


def assert_states_its_solutions(found):
    """factor · (r0 w + r1 w') solves the equation, for both solutions w of Gauss's equation at the argument."""
    a, b, c = (entry.to_sympy() for entry in found.parameters)
    f, factor, r0, r1 = (part.to_sympy() for part in (found.argument, found.factor, *found.coefficients))
    pair = sympy.hyper([a, b], [c], f), f ** (1 - c) * sympy.hyper([a - c + 1, b - c + 1], [2 - c], f)
    assert_basis(found.equation, [factor * (r0 * w + r1 * w.diff(x)) for w in pair])


@pytest.mark.parametrize("differences", TYPES)
def test_a_planted_map_comes_back(differences):
    rng = random.Random(differences)
    order = rng.sample(differences.split(), 3)
    c = rng.choice(["7", "a", "sqrt(2)", "(sqrt(2) + I)"])
    f = rng.choice([f"(x^2 + 4)/(x - {c})", f"{c}*x^2 - 3*x + 2/7", f"(x - {c})*(x + 3)*(x - 6)/10"])
    solution = pulled(order, f)
    found = solution.classical_pullback()
    assert (found.family, map_degree(found.argument)) == ("Gauss", map_degree(f))
    assert found.solutions == solution.basis_formulas()
    assert found.coefficients == (1, 0)
    assert printed_size(*found.solutions) <= 3 * len(f.replace(" ", "")) + 110
    assert solution.verify()


@pytest.mark.parametrize("differences", ["2/5 1/3 1/2", "31/5 7/3 9/2", "5/4 1/2 4/3"])
def test_a_hypergeometric_equation_gets_its_own_series(differences):
    a, b, c = map(sympy.Rational, parameters(differences))
    assert kovacic.solve(hypergeometric(differences)).basis()[0] == sympy.hyper([a, b], [c], x)


@pytest.mark.parametrize(
    ("differences", "f", "degree"),
    [
        ("1/3 2/5 1/2", "x^3*(x - 2)/(3*(x + 1)^2)", 4),  # only the fibre above 2/5 shows
        ("1/2 2/5 1/5", "x^2*(x^3 - sqrt(2))/7", 5),
        ("1/2 2/5 1/5", "(x + 1)^2/(4*x)", 1),  # itself hypergeometric
        ("1/3 1/2 11/5", "a*x^3*(x + 1)/(x - 1)^2", 4),
        ("9/4 1/3 1/2", "3*x^2", 1),  # A4, where a gauge transformation lowers the degree
    ],
)
def test_fibres_that_hide_ordinary_points(differences, f, degree):
    solution = pulled(differences, f)
    assert map_degree(solution.classical_pullback().argument) <= degree
    assert solution.verify()


def test_a_tetrahedral_equation_below_an_icosahedral_type():
    solution = pulled("1/3 1/2 7/5", "x^3*(x^2 + 5*x + 40)/1728")
    assert solution.group.projective == "A4"
    assert [map_degree(y.atoms(sympy.hyper).pop().argument) for y in solution.basis()] == [5, 5]


def test_conjugate_points_are_split_for_the_least_map_but_not_for_a_shorter_basis():
    solution = kovacic.solve("144(x^2 + 3)^2 y'' + (27x^2 - 303) y = 0")
    assert map_degree(solution.classical_pullback().argument) == 1
    assert [y.atoms(sympy.hyper).pop().argument for y in solution.basis()] == [-(x**2) / 3] * 2
    assert_states_its_solutions(solution.classical_pullback())


@pytest.mark.parametrize(
    ("differences", "f"), [("2/5 1/3 1/2", "(x^2 + 1)/(x - 7)"), ("1/5 1/3 3/5", "27*x^2*(1 - x)/4")]
)
def test_a_gauge_transformation_is_undone(differences, f):
    solution = kovacic.solve(transformed(pulled(differences, f).equation, x + 1, 1))
    found = solution.classical_pullback()
    assert map_degree(found.argument) == map_degree(f)
    assert_states_its_solutions(found)
    assert pickle.loads(pickle.dumps(solution)).verify()


def test_the_answer_that_a_person_would_write():
    solution = kovacic.solve("150x(6x^2-1) y'' + 10(55-186x^2) y' + 1891x y = 0")
    assert str(solution.basis_formulas()[0]) == "hyper([-31/60, -61/60], [-4/3], 6*x**2)"
    assert_states_its_solutions(solution.classical_pullback())


def test_other_finite_groups_need_no_special_function():
    with pytest.raises(kovacic.LimitError, match="no special function"):
        kovacic.solve(hypergeometric("1/2 1/2 1/3")).classical_pullback()


def test_the_basis_is_in_the_callers_symbol():
    for t in (sympy.Symbol("x", positive=True), sympy.Symbol("x", real=True)):
        coefficients = (c.subs(x, t) for c in transformed(hypergeometric("2/5 1/3 1/2"), x + 1, 1))
        assert sympy.Tuple(*kovacic.solve(tuple(coefficients), t).basis()).free_symbols == {t}
