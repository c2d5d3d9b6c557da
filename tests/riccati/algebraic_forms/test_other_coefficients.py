"""Coefficients that are not rational: planted changes of variable, classical equations, and refusals."""

import pickle
import random

import pytest
import sympy
from sympy import I, Rational

import kovacic

x, z = sympy.symbols("x z")
VARIABLES = "exp(2*x) cos(3*x) sin(x)**2 tan(x/2) tanh(x) cosh(x) log(x) x**(1/3) sqrt(x**2+1) exp(x**2) sin(1/x) x**a"
SOURCES = [(0, z), (0, 1), (1 / z, 1 - 1 / (4 * z**2)), (2 * z / (z**2 - 1), -2 / (z**2 - 1)), (0, -(z**2) - 3)]
FACTORS = [1, 1, sympy.exp(x**2), sympy.cos(x)]
POINTS = [Rational(3, 7) + I / 3, Rational(9, 4) + I / 5, -Rational(5, 3) - I / 7]


def assert_solves(coefficients, pair):
    values = {s: Rational(k + 2, 7) for k, s in enumerate(sympy.ordered(sympy.Tuple(*coefficients).free_symbols - {x}))}
    for at in POINTS:
        jets = [[y.diff(x, k) for k in (2, 1, 0)] for y in pair]
        jets = [
            [f.xreplace(dict.fromkeys(f.atoms(sympy.Integral), 1)).subs(values | {x: at}).n(25) for f in jet]
            for jet in jets
        ]
        for jet in jets:
            terms = [sympy.S(c).subs(values | {x: at}).n(25) * f for c, f in zip(coefficients, jet)]
            assert abs(sum(terms).n()) <= 1e-15 * sum(abs(term.n()) for term in terms)
        assert at != POINTS[0] or abs((jets[0][1] * jets[1][2] - jets[0][2] * jets[1][1]).n()) > 1e-20


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("variable", VARIABLES.split())
def test_a_planted_change_of_variable_is_undone(variable, seed):
    rng, f = random.Random(f"{variable} {seed}"), sympy.sympify(variable)
    p, q = (sympy.S(c).subs(z, f) for c in rng.choice(SOURCES))
    p, q, factor = p * f.diff(x) - f.diff(x, 2) / f.diff(x), q * f.diff(x) ** 2, sympy.S(rng.choice(FACTORS))
    rate = factor.diff(x) / factor
    coefficients = 1, p - 2 * rate, q - rate.diff(x) + rate * (rate - p)
    solution = kovacic.solve(coefficients)
    assert_solves(coefficients, solution.closed_form())
    assert kovacic.from_json(solution.to_json("closed_form")).verify()


@pytest.mark.parametrize(
    ("equation", "variable", "expected"),
    [
        ("y'' + tan(x) y' + cos(x)^2 y", "sin(x)", "cos(sin(x)), sin(sin(x))"),
        ("y'' + (e^(2x) - v^2) y", "exp(2*x)", "besselj(v, exp(x)), bessely(v, exp(x))"),
        ("y'' + 2 cot(x) y' + 3y", "x", "cos(2*x)/sin(x), sin(2*x)/sin(x)"),
        ("y'' + 2 sech(x)^2 y = y", "tanh(x)", None),
        ("y'' = 2 y/sin(x)^2", "cos(x)", None),
        ("4y'' + 4 tan(x) y' = (5 tan(x)^2 + 2) y", "sin(x)", None),
        ("y'' = c x^a y", "x**(a + 2)", None),
        ("y'' + (k^2 + 2 sech(x)^2) y", "tanh(x)", None),
        ("y'' + (2a log(x) + 1/x) y' + (a^2 log(x)^2 + a log(x)/x + a/x) y", "x", None),
        ("y'' = 2^x y", "exp(x*log(2))", None),
    ],
)
def test_classical_equations(equation, variable, expected):
    solution = kovacic.solve(equation)
    form = solution.algebraic_form
    assert str(form.value) == variable
    assert expected in (None, ", ".join(map(str, solution.closed_form_formulas())))
    assert "I" not in str(solution.closed_form_formulas())
    assert_solves([c.to_sympy() for c in form.given], solution.closed_form())
    assert solution.verify() and pickle.loads(pickle.dumps(solution)) == solution
    assert "identity component" in str(solution)
    assert not solution.group.liouvillian or solution.to_sympy().lhs == sympy.Function("y")(x)


def test_the_conventions_for_jacobis_functions():
    maple = kovacic.solve("diff(y(x),x,x) = (2*k^2*JacobiSN(x, k)^2 + h)*y(x)")
    assert maple == kovacic.solve("y''[x] == (2 k^2 JacobiSN[x, k^2]^2 + h) y[x]")
    assert maple.group.liouvillian and maple.verify()
    assert not kovacic.solve("y''[x] == (2 k^2 JacobiSN[x, k]^2 + h) y[x]").group.liouvillian


def test_lames_equation_as_books_print_it():
    solution = kovacic.solve(r"\frac{d^2y}{dx^2} = \left(\frac34 \wp(x, g_2, g_3)\right) y")
    assert (solution.group.projective, solution.darboux().genus) == ("D2", 0)
    assert kovacic.solve("y'' = (39/100 wp(x, 3, 5/4) + 3/100) y").group.projective == "A5"


def test_constants_are_named_and_their_relations_kept():
    solution = kovacic.solve("y'' = log(2) y")
    assert "log(2)" in str(solution.basis()) and "transcendental" in str(solution)
    assert kovacic.from_json(solution.to_json()).verify()
    for one in (
        "sin(a)^2 + cos(a)^2",
        "log(4)/log(2) - 1",
        "exp(2)/exp(1)^2",
        "cosh(a)^2 - sinh(a)^2",
        "tan(pi/4)",
        "-cosh(I pi)",
        "1 + atan(0)",
    ):
        assert kovacic.solve(f"y'' = (x^2 + {one}) y").group.projective == "Borel"


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("y'' + (x + exp(x)) y", "could not be made rational"),
        ("y'' + q(x) y", r"could not be made rational.*q\*"),
        ("y'' + sin(x) y = cos(x)", "not homogeneous"),
        ("y'' + log(0) y", "logarithm of 0"),
        ("y'' + tan(pi/2) y", "zero"),
        ("y'' + exp(log(3)) y", "may be algebraic"),
        ("y'' + sin(x) y^2", "not linear"),
        ("(sin(x)^2 + cos(x)^2 - 1) y'' + y'", "leaves order 1"),
        ("y'' + y/(sin(x)^2 + cos(x)^2 - 1)", "zero"),
    ],
)
def test_refusals(equation, cause):
    with pytest.raises(kovacic.InputError, match=cause):
        kovacic.solve(equation)


def test_verify_refuses_a_wrong_change_of_variable():
    answer = kovacic.solve("y'' + tan(x) y' + cos(x)^2 y").to_dict()
    for wrong in ({"algebraic_form": answer["algebraic_form"] | {"value": "cos(x)"}}, {"basis": ["cos(x)", "sin(x)"]}):
        with pytest.raises(kovacic.VerificationError):
            kovacic.from_json(answer | wrong).verify()


@pytest.mark.parametrize(
    "matrix",
    [
        [[1, -1 / x], [1 + x, -1]],
        [[1, 0], [x, 2]],
        [[1 / x, 1], [0, 0]],
        [[1, 0], [0, 2]],
        [[x, 0], [0, x]],
        [[0, 1], [x, 0]],
        [[0, sympy.cos(x)], [-sympy.cos(x), 0]],
    ],
)
def test_a_fundamental_matrix(matrix):
    a = sympy.Matrix(matrix)
    solution = kovacic.solve(a)
    assert solution == kovacic.solve(matrix)
    assert solution.equation == kovacic.solve(str(a)).equation
    assert kovacic.from_json(solution.to_json()).fundamental_matrix().equals(solution.fundamental_matrix())
    found = solution.fundamental_matrix()
    assert abs(found.det().subs(x, 2).n()) > 1e-9
    assert (found.diff(x) - a * found).subs(x, 2).n(30).norm() < 1e-20


def test_other_notations_of_a_matrix():
    forms = ["{{0, 1}, {-t, 0}}", "matrix([0, 1], [-t, 0])", r"\begin{pmatrix} 0 & 1 \\ -t & 0 \end{pmatrix}"]
    assert {str(kovacic.solve(form).equation) for form in forms} == {"y'' + t*y = 0"}
    with pytest.raises(kovacic.InputError, match="2×2"):
        kovacic.solve("[[1, 2, 3], [4, 5, 6]]")


@pytest.mark.parametrize(
    ("equation", "value", "liouvillian"),
    [
        ("y' = sin(x) y", "x", True),
        ("y''' = exp(x) y", "exp(x)", False),
        ("y''' + (8/cosh(x)^2 - 4) y' = 8 sinh(x)/cosh(x)^3 y", "tanh(x)", True),
        ("y''' = (8 wp(x, 4, 1) + 1) y' + 4 wp_prime(x, 4, 1) y", "wp(x, 4, 1)", True),
        ("[[0,1,0], [0,0,exp(t)], [1,0,0]]", "exp(t)", False),
        ("[[0,1,0,0], [1/cosh(t)^2,0,1,0], [0,0,0,1], [1,0,2,0]]", "tanh(t)", False),
        ("[[0,0,1,0], [0,0,0,1], [2 wp(t,4,1) + 1,0,0,0], [0,6 wp(t,4,1),0,0]]", "wp(t, 4, 1)", True),
    ],
)
def test_every_order(equation, value, liouvillian):
    found = kovacic.solve(equation)
    assert (str(found.algebraic_form.value), found.group.liouvillian) == (value, liouvillian)
    assert kovacic.from_json(found.to_json("group,factors" + ",basis" * (found.equation.order < 4))).verify()


def test_the_fundamental_matrix_of_a_large_system():
    t = sympy.Symbol("t")
    matrix = sympy.Matrix([[0, sympy.exp(t), 0], [0, 0, 1], [0, 0, 2]])
    found = kovacic.solve(matrix).fundamental_matrix()
    assert sympy.simplify(found.diff(t) - matrix * found).is_zero_matrix and sympy.simplify(found.det()) != 0


def test_no_stray_constant_in_a_quadrature():
    found = kovacic.solve("y'' + (a cos(x) - a^2 sin(x)^2) y = 0")
    assert not found.basis()[1].has(sympy.I) and found.verify()
