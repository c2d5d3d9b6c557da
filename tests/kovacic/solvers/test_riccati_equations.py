"""Riccati equations and vector fields: their polynomials, first integrals and invariant curves."""

import json
import pickle
import random

import pytest
import sympy
from sympy import Eq, Function, Rational

import kovacic
import pullback
import riccati
from kovacic import DoesNotExistError, InputError, VerificationError, solve
from tests.support.planted import hypergeometric

x, u, t = sympy.symbols("x u t")
TETRAHEDRAL = "48x(1-x)(u' + u^2) + (32 - 56x) u + 1 = 0"
BY_DIFFERENCES = {"A4": "1/3 1/2 1/3", "S4": "1/4 1/2 1/3", "A5": "1/5 1/2 1/3", "D2": "1/2 1/2 1/2"}
BY_DIFFERENCES |= {"D5": "1/2 1/2 2/5", "C3": "1/3 1 1/3", "C1": "1 1 1", "PSL2": "1/7 1/2 1/3"}
BY_EQUATION = {"Gm": "y'' = 2y", "Ga": "x y'' + y'", "Borel": "y'' = (x^2 + 1) y"}
BY_EQUATION |= {"Dinf": "2x y'' - y' + 2x^2 y", "Ga:C2": "4x(x - 1) y'' + 2(3x - 1) y'"}


def moved(group, seed):
    """The slope of u after a random Möbius change of y'/y."""
    rng = random.Random(f"{group} {seed}")
    linear = riccati.Equation(hypergeometric(BY_DIFFERENCES[group]) if group in BY_DIFFERENCES else BY_EQUATION[group])
    while True:
        a, b, c, d = (rng.randint(-2, 2) * x ** rng.randint(0, 1) + rng.randint(-1, 1) for _ in range(4))
        if sympy.expand(a * d - b * c) != 0:
            v = (a * u + b) / (c * u + d)
            rate = -(v**2) - linear.p.to_sympy() * v - linear.q.to_sympy() - v.diff(x)
            if sympy.degree(sympy.numer(slope := sympy.cancel(rate / v.diff(u))), u) == 2:
                return slope


def assert_integral(h, slope):
    residual = h.diff(x) / h.diff(u) + slope
    point = {name: Rational(3 + k, 11) for k, name in enumerate(sorted(residual.free_symbols, key=str))}
    assert abs(residual.evalf(40, subs=point)) < 1e-20


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("group", [*BY_DIFFERENCES, *BY_EQUATION])
def test_every_group_under_moebius_changes(group, seed):
    slope = moved(group, seed)
    found = solve(f"u' = {slope}")
    assert found.group.projective == group
    if group == "PSL2":
        assert found.to_dict("first_integral")["first_integral"] is None and not found.invariant_curves()
        return
    h, polynomial = found.first_integral(), found.riccati()
    assert h.is_rational == (found.group.order is not None)
    if group != "A5":  # SymPy takes long there; the exact check below remains
        assert_integral(h.to_sympy(), slope)
        p, point = polynomial.to_sympy(), {x: Rational(5, 7), u: Rational(2, 13)}
        assert abs((p.diff(x) + slope * p.diff(u) - polynomial.cofactor.to_sympy() * p).subs(point).evalf(40)) < 1e-15
    stored = kovacic.from_json(found.to_json("riccati,first_integral"))
    assert stored == found and stored.riccati() == polynomial and stored.verify()


@pytest.mark.parametrize(
    ("equation", "integral"),
    [
        ("u' = 1 + u^2", "atan(u) - x"),
        ("u'/u = 1 - u", "exp(x)*(u - 1)/u"),
        ("u'/(1 + u^2) = x", "atan(u) - x**2/2"),
        ("u' = 1 + x^2 - u^2", "exp(-x**2)/(u - x) - sqrt(pi)*erf(x)/2"),
        ("u' = u^2", "u/(x*u + 1)"),
    ],
)
def test_textbook_integrals(equation, integral):
    assert str(solve(equation).first_integral()) == integral


@pytest.mark.parametrize(
    "slope",
    [
        "a*u**2 + b/x**2",
        "a*u**2 + b",
        "sqrt(2)*u**2 + I*x*u",
        "exp(x)*u**2 + exp(-x)",
        "2/cos(x)**2 - u**2",
        "u**2 - u*sin(2*x) - cos(2*x)",
        "exp(2*x) + exp(x) - u**2",
        "(2 - x*u)/(x**2 - 1) - u**2",
    ],
)
def test_other_coefficients(slope):
    found = solve(f"u' = {slope}")
    assert_integral(found.first_integral().to_sympy(), sympy.sympify(slope))
    assert riccati.is_darboux(found.riccati_equation, found.riccati())
    assert not riccati.is_darboux(found.riccati_equation, found.riccati().formula() + 1)
    for copy in (kovacic.from_json(found.to_json("riccati,first_integral")), pickle.loads(pickle.dumps(found))):
        assert copy.verify() and str(copy) == str(found)


def test_a_vector_field_in_each_form():
    f, g = Function("x")(t), Function("w")(t)
    forms = ["x' = x, w' = w^2 - 1", ("w'(t) = w^2 - 1", "x'(t) = x"), [Eq(f.diff(t), f), Eq(g.diff(t), g**2 - 1)]]
    first, *others = map(solve, forms)
    assert others == [first] * 2 and first.riccati_equation.to_sympy() == forms[2]
    assert (str(first.riccati()), str(first.riccati().cofactor)) == ("w - 1", "w + 1")
    assert next(kovacic.solve_many(forms[:1])) == first


def test_the_report_names_the_curves():
    found = solve(TETRAHEDRAL)
    assert [curve.degree for curve in found.invariant_curves()] == [4, 4, 6]
    assert str(found).count("= 0\n") == 4 and str(found).endswith("x*(x - 1) = 0")
    assert "just one" in str(solve("u' = 1 + x^2 - u^2")) and "none" in str(solve("u' = x + u^2"))


def test_the_darboux_curve_is_in_the_own_unknown():
    found = solve("48x(1-x)(x w' + w + x^2 w^2) + (32 - 56x) x w + 1 = 0")
    curve, (a, b, c) = found.darboux(), found.riccati_equation.coefficients
    w, at = curve.u, curve.x.apply
    assert w.derivative() / curve.x.derivative() == at(a) * w * w + at(b) * w + at(c)
    field, (parameter,) = curve.function_field, curve.coordinates
    assert field.variables == ("x", "w") and parameter.apply(w.coefficients[0]) == field.y and field.genus == 0


def test_special_values_and_the_general_solution():
    (locus,) = solve("w' = 2w^2 + (e - x^2)/2").special_values().loci
    assert str(locus.solve(k=0).riccati()) == "w - x/2"
    assert str(solve("y' = 1 + y^2").to_sympy()) == "Eq(y(x), tan(C1 + x))"


def test_a_linear_equation_has_that_of_its_logarithmic_derivative():
    found = solve("y'' + y = 0")
    assert found.riccati_equation is None and str(found.first_integral()) == "atan(u) + x"
    with pytest.raises(DoesNotExistError):
        solve("y'' = x y").first_integral()


@pytest.mark.parametrize(
    ("key", "entry", "value"),
    [
        ("first_integral", "expression", "exp(2*x)*(u + 1)/(u - 1)"),
        ("first_integral", "expression", "exp(1/2)*(x - x + 1)"),
        ("first_integral", "rational", True),
        ("riccati_equation", "coefficients", ["-2", "0", "1"]),
        ("riccati", "coefficients", ["-2", "1"]),
    ],
)
def test_an_altered_answer_fails(key, entry, value):
    record = solve("u' = 1 - u^2").to_dict("riccati,first_integral")
    record[key][entry] = value
    with pytest.raises(VerificationError):
        kovacic.from_json(json.dumps(record)).verify()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y' = y^3", "Riccati equation"),
        ("y' = sin(y)", "not polynomial"),
        ("y y' = x", "Riccati equation"),
        ("y' = (x - x) y^2 + y", "no Riccati equation"),
        ("x' = y, y' = -x", "vector field"),
        ("x' = x y, y' = y^2 + x", "vector field"),
        ("x' = 1, u' = u^2 + t", "vector field"),
        ("x' = 0, u' = u^2", "vector field"),
    ],
)
def test_other_kinds_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        solve(text)


def test_the_phase_portrait():
    axes = solve("u' = 1 - u^2").plot()
    levels = [{round(v, 6) for _, v in c.get_paths()[0].vertices} for c in axes.collections[1:]]
    assert levels == [{1}, {-1}]
    with pytest.raises(InputError, match="parameter k"):
        solve("u' = k - u^2").plot()


@pytest.mark.parametrize(("differences", "inner"), [("1/2 1/3 1/3", "x^2 + sqrt(a) x"), ("1/2 1/3 1/5", "x + 2^(1/3)")])
def test_a_rational_first_integral_with_radical_constants(differences, inner):
    found = solve(pullback.pull_back(hypergeometric(differences), inner))
    assert found.first_integral().is_rational and found.first_integral().verify()
    record = found.to_dict("first_integral")
    record["first_integral"]["expression"] += "*x"
    with pytest.raises(VerificationError):
        kovacic.from_json(record).verify()
