"""Closed forms: the textbook's for the classical equations, and planted pull-backs found again."""

import pickle
import random

import pytest
import sympy
from planted import hypergeometric, transformed

import kovacic
import pullback

x = sympy.Symbol("x")
TEXTBOOK = {
    "y'' = x y": "airyai(x), airybi(x)",
    "y'' + x y": "airyai(-x), airybi(-x)",
    "x y'' - y' = x^2 y": "airyaiprime(x), airybiprime(x)",
    "y'' = (a x + b) y": "airyai((a*x + b)/a**(2/3)), airybi((a*x + b)/a**(2/3))",
    "x^2 y'' + x y' + (x^2 - n^2) y": "besselj(n, x), bessely(n, x)",
    "x^2 y'' + x y' - (a^2 x^2 + n^2) y": "besseli(n, a*x), besselk(n, a*x)",
    "x y'' + y' - y": "besseli(0, 2*sqrt(x)), besselk(0, 2*sqrt(x))",
    "y'' + x^2 y": "sqrt(x)*besselj(1/4, x**2/2), sqrt(x)*bessely(1/4, x**2/2)",
    "x y'' + (b - x) y' - a y": "hyper([a], [b], x), x**(1 - b)*hyper([a - b + 1], [2 - b], x)",
    "x y'' + (2 - x) y' + k y": "hyper([-k], [2], x), meijerg([[k + 1], []], [[0, -1], []], x)",
    "(1 - x^2) y'' - 2x y' + n(n+1) y": "hyper([-n, n + 1], [1], (1 - x)/2), hyper([-n, n + 1], [1], (x + 1)/2)",
    "x(1 - x^2) y'' + (1 - 3x^2) y' - x y": "elliptic_k(x**2), elliptic_k(1 - x**2)",
    "x(1-x) y'' + (c - (a+b+1) x) y' - a b y": "hyper([a, b], [c], x), "
    "x**(1 - c)*hyper([a - c + 1, b - c + 1], [2 - c], x)",
}
BESSEL = "4x^2 y'' + 4x y' - (x + ({})^2) y"
CONFLUENT = ["y'' = x y", *(BESSEL.format(nu) for nu in ("0", "1/3", "2/5", "sqrt(2)"))]
CONFLUENT += ["x y'' + (1/2 - x) y' - y/5", "x y'' + (2 - x) y' - y/3", "x^2 y'' + (x^2 - x + 1/3) y"]
GAUSS = ["0 1/2 1/3", "0 0 0", "1/7 1/2 1/3", "0 1/4 1/2", "1/5 2/7 3/11"]
SEEDS = range(3)


def planted_map(rng, degree):
    """A map with repeated zeros or poles, and with conjugate ones."""

    def form(left):
        k = rng.randint(1, max(left, 1))
        d = rng.randint(1, min(max(left // k, 1), 2))
        return (x**d + rng.randint(-3, 3) * x ** (d - 1) + rng.randint(1, 9)) ** k * form(left - k * d) if left else 1

    f = sympy.cancel(rng.choice([1, -2, sympy.Rational(3, 5)]) * form(degree) / form(rng.randint(0, degree)))
    return f if f.has(x) else planted_map(rng, degree)


def planted(source, rng, degree, gauge):
    equation = pullback.pull_back(source, planted_map(rng, degree), (x - rng.randint(1, 5)) ** sympy.Rational(1, 3))
    return transformed(equation, x + rng.randint(-3, 3), rng.randint(1, 3)) if gauge else equation


def assert_solves(solution):
    """Numerically, by SymPy alone."""
    at = sympy.Rational(3, 7) + sympy.I / 3
    a2, a1, a0 = (c.to_sympy().subs(x, at) for c in solution.equation.coefficients)
    for y in solution.closed_form():
        terms = [(c * y.diff(x, k).subs(x, at)).n(30) for k, c in enumerate((a0, a1, a2))]
        assert abs(sum(terms)) < 1e-20 * sum(map(abs, terms))


@pytest.mark.parametrize(("equation", "expected"), TEXTBOOK.items())
def test_the_textbooks_form(equation, expected):
    solution = kovacic.solve(equation)
    assert ", ".join(solution.to_dict("closed_form")["closed_form"]) == expected
    assert kovacic.from_json(solution.to_json("closed_form")).verify()
    assert pickle.loads(pickle.dumps(solution)).classical_pullback() == solution.classical_pullback()
    if not solution.equation.parameters:
        assert_solves(solution)
        for formula, y in zip(solution.closed_form_formulas(), solution.closed_form()):
            assert complex(formula.evaluate({"x": "1/3"})) == pytest.approx(complex(y.subs(x, sympy.Rational(1, 3))))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("source", CONFLUENT)
def test_a_planted_confluent_pull_back_is_found(source, seed):
    rng = random.Random(f"{source} {seed}")
    solution = kovacic.solve(planted(source, rng, rng.randint(1, 5), seed % 2))
    assert solution.classical_pullback().family != "Gauss"
    assert solution.verify()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("differences", GAUSS)
def test_a_planted_pull_back_of_gauss_is_found(differences, seed):
    rng = random.Random(f"{differences} {seed}")
    solution = kovacic.solve(planted(hypergeometric(differences), rng, rng.randint(1, 4), seed % 2))
    assert solution.classical_pullback().family == "Gauss"
    assert solution.verify()


@pytest.mark.parametrize(
    ("source", "inner"),
    [("y'' = x y", "(x + 4)^2 (x + 7)^3"), (CONFLUENT[5], "(x + 11)^4"), (hypergeometric("0 1/2 1/3"), "x + 40")],
)
def test_verify_is_not_misled_by_large_arguments(source, inner):
    solution = kovacic.solve(pullback.pull_back(source, inner))
    assert "exp(-1" not in str(solution.closed_form_formulas())
    assert solution.verify() and solution.closed_form_formulas()[0].evaluate({"x": 2}).is_finite()


def test_aperys_numbers_need_a_map_of_degree_twelve():
    solution = kovacic.solve("x(x^2 + 11x - 1) y'' + (3x^2 + 22x - 1) y' + (x + 3) y")
    found = solution.classical_pullback()
    assert [str(c) for c in found.parameters] == ["1/12", "5/12", "1"]
    assert str(found.argument) == "1728*x**5*(1 - 11*x - x**2)/(x**4 + 12*x**3 + 14*x**2 - 12*x + 1)**3"
    assert [found.factor.to_sympy().diff(x, k).subs(x, 0) / sympy.factorial(k) for k in range(4)] == [1, 3, 19, 147]
    assert r"{}_2F_1" in found.latex()
    assert_solves(solution)


@pytest.mark.parametrize("k", [2, 3, 12])
def test_parameters_under_a_power_of_x(k):
    solution = kovacic.solve(pullback.pull_back("(1 - x^2) y'' - 2x y' + n(n+1) y", x**k))
    assert solution.closed_form() and solution.verify()


@pytest.mark.parametrize("equation", ["y'' = (x^3 + 1) y", "x(x - 1)(x - 3) y'' + (x^2 + 1) y' + (x + 1/5) y"])
def test_none_is_found_for_heuns_equations(equation):
    solution = kovacic.solve(equation)
    assert solution.closed_form() is None and solution.to_dict("closed_form")["closed_form"] is None
    assert "closed_form" not in solution.to_dict()


def test_a_liouvillian_equation_has_its_basis():
    solution = kovacic.solve("y'' + y")
    assert solution.closed_form() == solution.basis()


@pytest.mark.parametrize(
    "wrong",
    [
        ["besselj(1, x)", "bessely(0, x)"],
        ["besseli(0, x)", "besselk(0, x)"],
        ["besselj(0, x)", "2*besselj(0, x)"],
        ["besselj(0, x)", "2*besselj(1, x)/x - besselj(2, x)"],
    ],
)
def test_verify_refuses_a_wrong_closed_form(wrong):
    answer = kovacic.solve("x y'' + y' + x y").to_dict("group") | {"closed_form": wrong}
    with pytest.raises(kovacic.VerificationError):
        kovacic.from_json(answer).verify()
