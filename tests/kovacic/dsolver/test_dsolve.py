"""`kovacic.dsolve`, checked by substitution."""

import pytest
import sympy
from sympy import Derivative, Eq, Rational, cos, exp, sin

import kovacic

x, C1, C2 = sympy.symbols("x C1 C2")
y = sympy.Function("y")
f, df, ddf = y(x), y(x).diff(x), y(x).diff(x, 2)


def assert_solves(equation, solution):
    residual = (
        (equation.lhs - equation.rhs if isinstance(equation, Eq) else equation)
        .subs(f, solution.rhs)
        .doit(integrals=False, deep=True)
    )
    assert solution.lhs == f
    assert abs(residual.subs({C1: 2, C2: 3}).subs(x, Rational(3, 7)).evalf(30, chop=1e-25)) < 1e-20


def test_as_sympy_writes_it():
    assert kovacic.dsolve(ddf + f) == Eq(f, C1 * cos(x) + C2 * sin(x))
    assert kovacic.dsolve(Eq(ddf, -f), f, ics={y(0): 0, df.subs(x, 0): 1}) == Eq(f, sin(x))
    assert kovacic.dsolve(ddf + f, f, {y(0): 1, y(sympy.pi / 2): 2}) == Eq(f, cos(x) + 2 * sin(x))
    assert kovacic.dsolve(ddf + f, ics={y(0): 0}) == Eq(f, C2 * sin(x))
    assert kovacic.solve(ddf + f).to_sympy() == kovacic.dsolve(ddf + f)


def test_the_users_own_symbols():
    t, w, c = sympy.Symbol("τ", real=True), sympy.Symbol("lambda", positive=True), sympy.Symbol("C1")
    g = sympy.Function("g", real=True)
    found = kovacic.dsolve(g(t).diff(t, 2) + w**2 * c**2 * g(t))
    assert found == Eq(g(t), C2 * cos(c * w * t) + sympy.Symbol("C3") * sin(c * w * t))


@pytest.mark.parametrize(
    ("equation", "constants"),
    [
        (Eq(ddf, (x**2 + 3) * f), 2),
        (Derivative((1 - x**2) * Derivative(f, x), x) + 6 * f, 2),
        (exp(x) * ddf + exp(x) * f, 2),
        (Eq(ddf + f, x * exp(x)), 2),
        (Eq(x**2 * ddf - 2 * f, sympy.log(x)), 2),
        (Eq(df, -(f**2) + x * f + 1), 1),
        (Eq(df, 1 + f**2), 1),
        (Eq(x * df + x * f**2, 2 / x), 1),
        (Eq(df + f / x, x), 1),
    ],
    ids=str,
)
def test_general_solutions(equation, constants):
    found = kovacic.dsolve(equation)
    assert found.rhs.free_symbols == {x, *(C1, C2)[:constants]}
    assert not found.has(sympy.Integral)
    assert_solves(equation, found)


def test_an_arbitrary_right_hand_side():
    g = sympy.Function("g")(x)
    found = kovacic.dsolve(Eq(ddf + f, g), f).rhs
    assert sympy.simplify(found.diff(x, 2) + found - g) == 0


@pytest.mark.parametrize("start", [0, 1])
def test_riccati_initial_values(start):
    equation = Eq(df, -(f**2) + x * f + 1)
    found = kovacic.dsolve(equation, ics={y(0): start})
    assert found.rhs.subs(x, 0) == start
    assert_solves(equation, found)


def test_initial_values_with_an_integral():
    found = kovacic.dsolve(ddf - (x**2 + 1) * df, ics={y(0): 2, df.subs(x, 0): 3}).rhs
    assert found.diff(x).subs(x, 0) == 3
    assert found.subs(x, 0).doit() == 2


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        (ddf - x * f, "no Liouvillian"),
        (ddf + f**2, "not linear"),
        (f.diff(x, 3) + x * f, r"Not all solutions are Liouvillian.*series\(\)"),
        (f.diff(x, 3) + x * sin(x) * f, "could not be made rational"),
        (ddf + (x**4 + x) * f / (x - 1), r"series\(\)"),
        (df - f**3, "Riccati"),
        (ddf + x * sin(x) * f, r"sin\(x\)"),
        (17, "text or an equation"),
        (df + sin(x * f**2), "Riccati"),
        (df - sympy.sqrt(f), "Riccati"),
        (ddf + x**20_000 * f, "limit"),
        (ddf + sin(sympy.Symbol("τ") * x) * f, "τ"),
        (Derivative((1 - x**2) * df, x) + sympy.Symbol("ν", integer=True) * f, "generic values of ν"),
    ],
    ids=str,
)
def test_refusals(equation, cause):
    with pytest.raises(NotImplementedError, match=cause) as caught:
        kovacic.dsolve(equation)
    assert isinstance(caught.value, kovacic.KovacicError)
