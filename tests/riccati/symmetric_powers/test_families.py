"""Equations with parameters and number fields, where exact work would swell."""

import random

import pytest
from planted import hypergeometric

import kovacic
import pullback
from riccati import DarbouxPolynomial, Equation
from riccati.symmetric_powers import rational_solutions
from riccati.symmetric_powers.isomonodromy import is_isomonodromic, member

TYPES = {"A4": "1/3 1/2 1/3", "S4": "1/4 1/2 1/3", "A5": "1/5 1/2 1/3"}
SHIFTED = {"A4": "13/3 7/2 4/3", "S4": "13/4 7/2 10/3", "A5": "11/5 5/2 14/3", "D5": "9/2 7/2 6/5"}


@pytest.mark.parametrize("group", SHIFTED)
@pytest.mark.parametrize("along", ["x^2 + a*x + b", "(x^2 + a)/(x + b + 5)"])
def test_a_pull_back_with_large_shifts_keeps_its_group(group, along):
    assert kovacic.solve(pullback.pull_back(hypergeometric(SHIFTED[group]), along)).group.projective == group


def test_a_family_is_not_judged_by_a_special_member():
    """The first member tried is a = 3, where this is an icosahedral Lamé equation."""
    text = "y'' + (3*(192*x^4-16*x^3+756*x^2+1077*x+230)/(25*(16*x^3-12*x-5)^2) + (a-3)/(16*x^3-12*x-5))*y"
    family = Equation(text)
    assert kovacic.solve(member(family)).group.projective == "A5"
    assert not is_isomonodromic(family)
    assert kovacic.solve(text).group.projective == "PSL2"


def test_a_member_has_distinct_singular_points():
    family = pullback.pull_back(hypergeometric(TYPES["A4"]), "x*(x - a + 3)")
    assert sum(pole.degree for pole in member(family).poles) == sum(pole.degree for pole in family.poles)
    assert is_isomonodromic(family)


@pytest.mark.parametrize("seed", range(9))
def test_the_recurrence_in_factors_gives_the_pulled_back_polynomial(seed):
    rng = random.Random(seed)
    source = hypergeometric(list(TYPES.values())[seed % 3])
    constant = ["a", "sqrt(2) + sqrt(3)", "exp(2*I*pi/7)"][seed // 3]
    along = f"(x^2 + ({constant})*x + {rng.randint(1, 5)})/(x - {rng.randint(6, 9)})"
    equation, inner = pullback.pull_back(source, along), Equation(f"y'' + ({along})*y").q
    found = kovacic.solve(equation).riccati()
    expected = [
        tuple(c(inner) * inner.derivative() ** (below.degree - k) for k, c in enumerate(below.coefficients))
        for below in kovacic.solve(source).riccati_polynomials()
    ]
    assert found.coefficients in expected
    assert found.verify() and found.is_squarefree()


@pytest.mark.parametrize("k", range(4))
def test_each_coefficient_is_checked(k):
    found = kovacic.solve(pullback.pull_back(hypergeometric(TYPES["A4"]), "x^2 + a")).riccati()
    wrong = [c + int(j == k) for j, c in enumerate(found.coefficients)]
    assert DarbouxPolynomial.of(found.equation, found.coefficients).holds()
    assert not DarbouxPolynomial.of(found.equation, wrong).holds()


def test_polynomial_solutions_of_high_degree_with_a_parameter():
    def equation(n):
        return ["x*(1 - x)", f"(a + {2 * n - 1})*x - {2 * n}", f"-{n}*(a + {n})"]

    assert kovacic.solve(equation(300)).group.projective == "Gm"
    assert kovacic.solve(equation(66)).verify()


@pytest.mark.parametrize("differences", ["201/2 1/2 1/3", "61/2 41/2 31/2", "1/2 1/2 401/2"])
def test_dihedral_equations_with_large_shifts(differences):
    solution = kovacic.solve(hypergeometric(differences))
    assert solution.group.projective == f"D{differences[-1]}"
    assert solution.darboux().genus == 0
    assert solution.verify()


def test_of_three_quadratics_the_short_one_comes_first():
    assert len(str(kovacic.solve(hypergeometric("1/2 1/2 401/2")).riccati())) < 80


@pytest.mark.parametrize("differences", [("21/2", "1/2", "a"), ("1/2", "17/2", "a + 1/3"), ("a", "1/2", "19/2")])
def test_infinite_dihedral_equations_with_large_shifts(differences):
    l, m, n = (f"({d})" for d in differences)
    solution = kovacic.solve(f"x*(1-x)*y'' + (1 - {l} - (2 - {l} - {m})*x)*y' = ((1 - {l} - {m})^2 - {n}^2)/4*y")
    assert solution.group.projective == "Dinf"
    assert "Integral" not in str(solution.basis_formulas())
    assert solution.verify()


def test_an_elliptic_darboux_curve_with_a_parameter_is_short():
    """From a tetrahedral solution of Painlevé VI."""
    t, y = "((a - 1)^2*(a + 2)/((a - 2)*(a + 1)^2))", "((a - 1)*(a + 2)/(a*(a + 1)))"
    p = f"2/(3*(x - {t})) - 1/(x - {y}) + 2/(3*(x - 1)) + 1/(3*x)"
    q = f"(a^2 - 4)*(1/(6*a*(a + 1)*(x - {y})) - 1/(12*(a + 1)^2*(x - {t})))/(x*(x - 1))"
    curve = kovacic.solve(["1", p, q]).darboux()
    assert curve.genus == 1 and curve.verify()
    assert len(str(curve.curve)) < 100 and max(len(str(y)) for y in curve.solutions) < 400


@pytest.mark.parametrize(
    ("differences", "inner", "degree"),
    [
        ("31/5 9/2 10/3", "x", 12),
        ("17/4 7/2 7/3", "x^2 + sqrt(2)", 8),
        ("13/3 9/2 10/3", "a*x + 1", 6),
        ("9/5 9/2 7/4", "x", 12),
    ],
)
def test_an_invariant_that_is_carried_over_is_the_one_of_the_recurrence(differences, inner, degree, monkeypatch):
    equation = pullback.pull_back(hypergeometric(differences), inner, variable="x")
    assert rational_solutions._is_shifted(equation)
    carried = rational_solutions.normal_form_invariants(equation, degree)
    monkeypatch.setattr(rational_solutions, "MOST_AREA", 0)
    assert carried == rational_solutions.normal_form_invariants(equation, degree)
    assert len(carried) == (differences != "9/5 9/2 7/4")
