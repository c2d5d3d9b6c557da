"""Small pull-backs along maps that are not generic: every part comes, is short, and passes `verify()`."""

import random
from fractions import Fraction

import pytest
from paper import TABLE_1
from planted import curve_size, hypergeometric, transformed, x

import kovacic
import pullback
from pullback.darboux.constructions import Hyperelliptic

TYPES = [*(row[0] for row in TABLE_1[:4] * 3 + TABLE_1[4:]), "1/2 1/2 1/2", "1/2 1/2 1/3", "1/2 1/2 1/4"]
CONSTANTS = ["-7", "-3", "2", "5", "6", "I", "sqrt(2)", "sqrt(-3)", "2^(1/3)", "a"]
MAPS = [
    *("{c}*x^2", "{c}*x^3", "{c}*x^4", "{c}*x^2*(x - {k})", "{c}*(x - {k})^3/(x + 1)", "1 - (x^2 + {k})^2/{c}"),
    *("(x^2 + {c})^2/(4*{c}*x^2)", "(x + {c})^2/(4*{c}*x)", "{c}*(x - {k})^2/(x + 1)^2", "(x^2 + {c})/({k}*x)"),
    *("x*(4*x - 3)^2", "27*x^2*(1 - x)/4"),
]


def planted(seed):
    rng = random.Random(seed)
    differences = [Fraction(e) for e in rng.sample(rng.choice(TYPES).split(), 3)]
    shifts = rng.choice([(0, 0, 0)] * 4 + [(2, 0, 0), (1, 1, 0)])
    f = MAPS[seed % len(MAPS)].format(c=f"({rng.choice(CONSTANTS)})", k=rng.choice([2, 3, 4]))
    equation = pullback.pull_back(hypergeometric([e + k for e, k in zip(differences, shifts)]), f, variable="x")
    gauged = equation.field.total_degree == 1 and not any(shifts) and rng.random() < 0.2
    return transformed(equation, x + 1, 1) if gauged else equation


@pytest.mark.parametrize("seed", range(48))
def test_the_five_parts_and_the_small_degrees(seed):
    solution = kovacic.solve(planted(seed))
    assert solution.group.algebraic
    least = solution.darboux()
    assert curve_size(least) <= 3_000
    if least.degree <= 6:
        assert not least.function_field.polynomial(least.x, least.u)
    for degree in (m for m in solution.riccati_degrees if m <= 12):
        assert solution.darboux(degree).degree == degree
    assert str(kovacic.from_json(solution.to_json()).darboux()) == str(least)
    assert solution.verify()


@pytest.mark.parametrize(
    ("differences", "f", "most"),
    [
        ("1/4 2/3 1/4", "-7*x^2", 180),  # the quartics are conjugate, and the curve has no rational point
        ("1/4 2/3 1/4", "a*x^2", 260),
        ("1/4 1/2 1/3", "(x^2 + 3)^2/(12*x^2)", 260),
        ("2/5 1/3 1/2", "(x^2 + 1)/(x - 7)", 190),  # genus 11, through the least map
        ("1/2 1/3 1/5", "(x^2 + 9)/(x - sqrt(2) - I)", 260),
        ("7/3 1/5 1/2", "6*x^2", 2_000),  # elliptic, with 24 simple zeros
        ("5/2 1/4 1/3", "sqrt(2)*x^2*(x - 7)", 1_200),
        ("9/4 1/3 1/2", "-3*x^4", 900),  # a quartic twist of a curve over Q
        ("1/3 1/3 1/2", "(sqrt(2) + I)*x^2 - 3*x + 2/7", 2_000),
        ("11/5 2/3 1/5", "sqrt(2)*(x^2 + 11)/(x + 5)^2", 700),  # by the pull-back of a gauge transformation
    ],
)
def test_lengths(differences, f, most):
    curve = kovacic.solve(pullback.pull_back(hypergeometric(differences), f, variable="x")).darboux()
    assert curve_size(curve) <= most
    assert curve.verify()


@pytest.mark.parametrize("degree", [4, 6, 12])
def test_the_curve_and_the_riccati_polynomial_share_their_constants(degree):
    curve = kovacic.solve("18x(7x^2+1) y'' + 3(49x^2+3) y' = 7x y").darboux(degree)
    assert not curve.function_field.polynomial(curve.x, curve.u)
    assert curve.verify()


def test_a_composed_solution_is_the_exact_radical():
    curve = kovacic.solve(pullback.pull_back(hypergeometric("5/2 1/4 1/3"), "t*x^2*(x - 6)", variable="x")).darboux()
    assert (curve.genus, curve.variables) == (1, ("T", "s"))
    stored = kovacic.from_json(kovacic.solve(curve.equation).to_json()).darboux()
    assert stored.verify()
    given, slope = curve.equation, curve.x.derivative()
    u = curve.radicals[0].logarithmic_derivative() / slope
    assert not u.derivative() / slope + u * (u + curve.x.apply(given.p)) + curve.x.apply(given.q)


def test_a_fibre_product_has_the_types_own_solutions():
    curve = kovacic.solve(pullback.pull_back(hypergeometric("2/5 1/3 1/2"), "x^3 + x + 5", variable="x")).darboux()
    assert all(y.names() == {"s"} for y in curve.solutions)
    assert curve.model.polynomial.width() == 3


@pytest.mark.parametrize(
    ("f", "gauge"),
    [("1/(3 - x^2)", (x - 3, x**2)), ("x^3/(x - 2)", (0, 1)), ("(x^2 - 3)/x", (1, x**2 - 2)), ("x*(x - 5)", (x, 1))],
)
def test_the_forms_of_a_dihedral_solution_agree_on_the_sign_of_the_root(f, gauge):
    small = pullback.pull_back(hypergeometric("1/2 1/3 1/2"), f, variable="x")
    solution = kovacic.solve(transformed(small, *gauge))
    curve = Hyperelliptic(solution.solver.solutions.structure.pair)
    own, gauged = (curve._radical(surds, 0).logarithmic_derivative() for surds in curve._forms)
    assert own == gauged
    assert solution.darboux().verify()
