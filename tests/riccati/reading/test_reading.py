"""Equations as people type them, and input to refuse."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from riccati import Equation, InputError, KovacicError, LimitError
from riccati.reading.statement import parse

TETRAHEDRAL = ("x*(1-x)", "2/3-7*x/6", "1/48")


@pytest.mark.parametrize(
    "text",
    [
        "x(1-x)y'' + (2/3 - 7x/6)y' + y/48 = 0",
        "x*(1-x)*y''+(2/3-7/6*x)*y'=-y/48",
        "48x(1−x) y″ + (32 − 56x) y′ + y = 0",
        "48·x·(1-x)·y’’ + (32-56·x)·y’ + y = 0",
        "(48x - 48x²)y\" + (32 - 56x)y' + y",
        "48xy'' - 48x^2y'' + 32y' - 56xy' + y = 0",
        "ode := 48*x*(1-x)*diff(y(x),x$2) + (32-56*x)*diff(y(x),x) + y(x);",
        "48*x*(1-x)*(D@@2)(y)(x) + (32-56*x)*D(y)(x) + y(x) = 0:",
        "48*x*(1-x)*D(D(y))(x) + (32-56*x)*D(y)(x) + y(x) = 0",
        "48*x*(1-x)*'diff(y,x,2) + (32-56*x)*'diff(y,x) + y = 0$",
        "48 x (1 - x) y''[x] + (32 - 56 x) y'[x] + y[x] == 0",
        "48 x (1 - x) D[y[x], {x, 2}] + (32 - 56 x) D[y[x], x] + y[x] == 0",
        "48 x (1 - x) Derivative[2][y][x] + (32 - 56 x) Derivative[1][y][x] + y[x] == 0",
        "Eq(48*x*(1 - x)*Derivative(y(x), (x, 2)) + (32 - 56*x)*Derivative(y(x), x) + y(x), 0)",
        "x*(1-x)*f(x).diff(x, 2) + (Rational(2, 3)-7*x/6)*f(x).diff(x) + f(x)/48",
        "(-48*x^2 + 48*x)*Dx^2 + (-56*x + 32)*Dx + 1",
        "Dx*48*x*(1-x)*Dx + (40*x - 16)*Dx + 1",
        "48x(1-x) d^2y/dx^2 + (32-56x) dy/dx + y = 0",
        "48x(1-x) d²y/dx² + (32-56x)(dy/dx) + y = 0",
        "d/dx(48x(1-x) dy/dx) + (40x-16) (dy)/(dx) + y = 0",
        "(48x(1-x)y')' + (40x - 16)y' + y = 0",
        "0.48*x*(1-x)*y'' + (.32 - 0.56*x)*y' + 1e-2*y = 0",
        "48*z*(1-z)*w'' + (32-56*z)*w' + w = 0",
        "48t(1-t)x'' + (32-56t)x' + x = 0",
        "48ξ(1-ξ)ψ''(ξ) + (32-56ξ)ψ'(ξ) + ψ(ξ) = 0",
        "x[1-x]y'' + {⅔ - 7x/6}y' + y/48",
    ],
)
def test_notations(text):
    assert Equation(text) == Equation(TETRAHEDRAL)


@pytest.mark.parametrize(
    ("text", "given_variable", "variable", "parameters"),
    [
        ("y'' + t*x*y", None, "x", ("t",)),
        ("y'' + t*y", None, "t", ()),
        ("y'' + t*z*y", None, "x", ("t", "z")),
        ("y'' + t*x*y", "t", "t", ("x",)),
        ("y''(r) + x*r*y(r)", None, "r", ("x",)),
        ("x'' + k*x", None, "t", ("k",)),
        ("y'' + (ax^2 + bx)y", None, "x", ("a", "b")),
        ("diff(y(x), x, x) + (kappa_x^2 + x)*y(x) = 0", None, "x", ("kappa_x",)),
        ("y'' + n(n+1)y/x^2", None, "x", ("n",)),
        ("y'' + (λ + N*x + S + D*x^2 + gamma + pi + E)*y", None, "x", ("D", "E", "N", "S", "gamma", "lambda", "pi")),
        ("y'' + D(x+1)^2 y", None, "x", ("D",)),
        ("y'' + exp(2*pi*I/3)*y", None, "x", ()),
    ],
)
def test_names(text, given_variable, variable, parameters):
    equation = Equation(text, given_variable)
    assert (equation.variable, equation.parameters) == (variable, parameters)
    assert Equation(str(equation), variable) == equation


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("1/2 x", "x/2"),
        ("-x^2", "-(x^2)"),
        ("2^3^2", "512"),
        ("x^-2", "1/x^2"),
        ("a(x+1)^2", "a*(x+1)^2"),
        ("√2x", "sqrt(2)*x"),
    ],
)
def test_precedence(typed, meant):
    assert Equation(f"y'' = ({typed})y") == Equation(f"y'' = ({meant})*y")


def test_other_sources():
    x, y = sympy.Symbol("x"), sympy.Function("y")
    expected = Equation(TETRAHEDRAL)
    assert Equation((x * (1 - x), "2/3 - 7x/6", Fraction(1, 48))) == expected
    assert (
        Equation(sympy.Eq(sympy.Derivative(48 * x * (1 - x) * y(x).diff(x), x) + (40 * x - 16) * y(x).diff(x), -y(x)))
        == expected
    )
    assert Equation(expected.to_sympy()) == expected
    assert Equation("y'' + (sqrt(2) + sqrt(3)*x)*y") == Equation("y'' + (x*sqrt(3) + sqrt(2))*y") != expected
    assert Equation((1, 0, 0.1)) == Equation("10y'' + y")


def test_symbols_that_print_alike_stay_apart():
    a, other = sympy.Symbol("a"), sympy.Symbol("a", positive=True)
    assert Equation((1, 0, a - other)).q.to_sympy() == a - other


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y'' + y^2", "not linear"),
        ("y*y'' + x", "not linear"),
        ("y'' + sin(y)", "not linear"),
        ("y'' + 1/y", "not linear"),
        ("y^(25) + x*y", "limit of 24"),
        ("0*y'' + y' + y", "order 1"),
        ("x + 1", "no derivative"),
        ("y'' + y = x", "not homogeneous"),
        ("y'' + sin(x)*y", r"rational in x, and sin\(x\)"),
        ("y'' + sin x/2 y", "brackets"),
        ("y'' + sqrt(x)*y", r"sqrt\(x\)"),
        ("y'' + x^n*y", r"x\^n"),
        ("y'' + e^x y", r"exp\(x\)"),
        ("y'' + q(x) y", r"q\(x\)"),
        ("y'' + S(1)/2*y", r"S\(1\)"),
        ("y'' + log(2)*y", r"log\(2\)"),
        ("y''(x) + y(x - 1)", "applied to something other"),
        ("y'' + z'", "one unknown function"),
        ("diff(y,x,2) + diff(y,t)", "one variable"),
        ("y'' + y/(x-x)", "zero"),
        ("y'' + (x+1*y = 0", "never closed"),
        ("y'' + 2 3 y", "operator is missing"),
        ("y'' + 0,5 y", "unexpected ','"),
        ("y'' = y = 0", "unexpected '='"),
        ("", "empty"),
        ("y'' + __import__('os').getpid()*y", "unexpected"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        Equation(text)


def test_a_syntax_error_points_at_the_place():
    with pytest.raises(InputError) as caught:
        Equation("y'' + x ? y")
    _, line, caret = str(caught.value).split("\n")
    assert line[caret.index("^")] == "?"


@pytest.mark.parametrize(
    "term",
    [
        "x^1000000000",
        "9^9^9^9",
        "1e999999999",
        "(x+1)^9000*(x+2)^9000",
        "(a+b+c+d+e+f+x)^200",
        "2^(1/100000)",
        "(" * 500 + "x" + ")" * 500,
        "x+" * 600_000 + "1",
    ],
    ids=lambda term: term[:20],
)
def test_limits(term):
    with pytest.raises(LimitError, match="limit"):
        Equation(f"y'' + ({term})*y")


PIECES = [*"xxyyy'''()()[]{}+-*/^=,.$ 0123aIDd²√λ\"", "y''", "diff(", "sqrt(", "Dx", "dy/dx", "CRootOf(", "exp(", "pi"]


@settings(max_examples=1500, derandomize=True, deadline=None, database=None)
@given(st.one_of(st.text(max_size=30), st.lists(st.sampled_from(PIECES), max_size=14).map("".join)), st.booleans())
def test_any_text_is_read_back_or_refused(text, as_coefficient):
    try:
        equation = Equation(f"y'' + ({text})*y" if as_coefficient else text)
    except KovacicError as error:
        assert str(error)
    else:
        assert Equation(str(equation), equation.variable) == equation


TREES = st.recursive(
    st.sampled_from(["x", "a", "2", "3", "sqrt(2)"]),
    lambda inner: (
        st.tuples(inner, st.sampled_from(["+", "-", "*", "/", "* -"]), inner).map(" ".join)
        | inner.map("({})".format)
        | st.tuples(inner, st.sampled_from(["2", "-1"])).map(lambda pair: "({})**{}".format(*pair))
    ),
    max_leaves=8,
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(TREES)
def test_formulas_mean_what_they_mean_to_python(text):
    try:
        expected = eval(text, {"x": 0.37, "a": 1.21, "sqrt": lambda n: n**0.5})
    except ZeroDivisionError:
        return
    written = str(parse(text).substitute({}))
    assert complex(parse(written).evaluate({"x": "0.37", "a": "1.21"})) == pytest.approx(expected, abs=1e-9)
