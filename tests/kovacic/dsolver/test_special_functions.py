"""`dsolve(..., special=True)`, against numerical integration and known series."""

import mpmath
import pytest
import sympy
from flint import acb
from sympy import I, Rational, besselj, besselk, oo, pi

import kovacic
from kovacic.dsolver.analysis.classical import bessel_at_zero, gauss_at_one, tricomi_at_zero
from kovacic.dsolver.analysis.numerics import Sample
from riccati.formula.numeric import working_precision

x, y = sympy.Symbol("x"), sympy.Function("y")
Y, D, DD = y(x), y(x).diff(x), y(x).diff(x, 2)
LEGENDRE, ELLIPTIC = (1 - x**2, -2 * x, 1), (x * (1 - x**2), 1 - 3 * x**2, -x)


@pytest.mark.parametrize(
    ("coefficients", "at"),
    [
        ((1, 0, -x), 0),
        ((x, 1, x), -1),
        ((1, 0, x**2), 0),
        ((x, 1, -1), -2),
        ((x, 2 - x, -Rational(1, 3)), -1),
        (LEGENDRE, 3),
        (ELLIPTIC, 2),
    ],
)
def test_initial_values_hold_on_a_disc(coefficients, at):
    a2, a1, a0 = coefficients
    found = kovacic.dsolve(a2 * DD + a1 * D + a0 * Y, ics={y(at): 1, D.subs(x, at): 2}, special=True).rhs
    p, q = (sympy.lambdify(x, sympy.S(c) / a2) for c in (a1, a0))
    for step in (I / 5, -(1 + I) / 7):
        h = complex(step)

        def rate(t, w, h=h):
            return [h * w[1], -h * (p(at + h * t) * w[1] + q(at + h * t) * w[0])]

        expected = mpmath.odefun(rate, 0, [1, 2], tol=1e-9, degree=8)(1)[0]
        assert complex(found.subs(x, at + step).n()) == pytest.approx(complex(expected))


def test_conditions_at_singular_points():
    def solved(equation, ics):
        return kovacic.dsolve(equation, ics=ics, special=True).rhs

    assert solved(x * DD + D + x * Y, {y(0): 1}) == besselj(0, x)
    assert solved(x * DD + D - x * Y, {y(1): 1, y(oo): 0}) == besselk(0, x) / besselk(0, 1)
    assert solved(ELLIPTIC[0] * DD + ELLIPTIC[1] * D - x * Y, {y(0): 1}) == 2 * sympy.elliptic_k(x**2) / pi
    legendre = solved((1 - x**2) * DD - 2 * x * D + Y, {y(1): 1})
    assert legendre.func is sympy.hyper and legendre.subs(x, 1).argument == 0


@pytest.mark.parametrize("equation", [x * D - Y**2 - 8 * Y - 12 * x, D - Y**2 - x**2, D - Y**2 - x, DD - x * Y - 1])
def test_riccati_and_inhomogeneous_equations(equation):
    found = kovacic.dsolve(equation, special=True).rhs
    residual = equation.subs(Y, found).doit(integrals=False)
    residual = residual.xreplace(dict.fromkeys(residual.atoms(sympy.Integral), 0))
    assert abs(residual.subs({"C1": 2, "C2": 5, x: Rational(3, 7)}).n(30, chop=True)) < 1e-20
    assert sympy.count_ops(found) < 60


def test_the_error_says_whether_special_functions_would_do():
    with pytest.raises(kovacic.DoesNotExistError, match="special=True"):
        kovacic.dsolve(DD - x * Y)
    for special in (False, True):
        with pytest.raises(kovacic.LimitError if special else kovacic.DoesNotExistError) as caught:
            kovacic.dsolve(DD - (x**3 + 1) * Y, special=special)
        assert "special=True" not in str(caught.value)


THIRD = Rational(1, 3)
SERIES = [(bessel_at_zero, f(n, x, evaluate=False)) for f in (sympy.bessely, besselk) for n in (0, 1, -1, 2, THIRD)]
SERIES += [(tricomi_at_zero, sympy.meijerg([[THIRD], []], [[0, n], []], x)) for n in (0, -1, -2)]
SERIES += [(gauss_at_one, sympy.hyper([THIRD, 2 * THIRD + n], [2], 1 - x)) for n in (-1, 0, 1, 2)]


@pytest.mark.parametrize(("expanded", "function"), SERIES)
def test_the_series_at_a_logarithmic_point(expanded, function):
    at = {x: Rational(1, 20)}
    assert complex(expanded(function, 8).subs(at).n()) == pytest.approx(complex(function.subs(at).n()), rel=1e-8)


@pytest.mark.parametrize(
    "function",
    [
        sympy.meijerg([["1/3"], []], [[1, 0], ["1/8"]], "x"),
        sympy.meijerg([["1/3", "1/4", "1/5"], []], [[0, 0], ["1/2"]], "x/4"),
        sympy.meijerg([["1/3", "1/4", "1/5"], []], [[0, "1/7"], ["1/2"]], "2*x"),
        sympy.hyper(["1/3", "1/3", "1/5"], ["1/2", "3/4"], "2*x"),
    ],
)
def test_the_last_check_evaluates_generalised_functions(function):
    expected = complex(function.subs("x", 1 + sympy.I / 2).evalf(15))
    with working_precision(200):
        found = Sample()(function, {sympy.Symbol("x"): acb(1, 0.5)})
    assert abs(complex(found) - expected) < 1e-12 * abs(expected)
