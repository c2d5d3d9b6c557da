"""Darboux curves at order 3. Their solutions are substituted in floating point too."""

import pickle
import random
from dataclasses import replace
from itertools import product

import matplotlib
import mpmath
import pytest
import sympy
from higher import finite, gauged, generalised, random_gauge
from matplotlib import pyplot
from planted import curve_size, random_pullback, x

import kovacic
import pullback
from riccati import LimitError, Operator, VerificationError

ELLIPTIC = generalised("-9/14 1/14 13/14", "1/7 5/7")


def assert_solutions(operator, curve):
    """In Taylor series of t at one point of the curve."""
    t, s = sympy.symbols(curve.variables)
    parts = curve.to_sympy()
    with mpmath.workdps(120):
        at = mpmath.mpc(3, 2) / 7
        if parts["curve"] is None:
            branch = mpmath.mpf
        else:
            plane = sympy.lambdify((t, s), parts["curve"], "mpmath")
            rows = sympy.lambdify(t, sympy.Poly(parts["curve"], s).all_coeffs(), "mpmath")
            start = mpmath.polyroots(rows(at), maxsteps=500, extraprec=400)[0]

            def branch(z):
                return mpmath.findroot(lambda w: plane(z, w), (start, start + 1e-60), verify=False)

        def jet(f):
            on_curve = sympy.lambdify((t, s), f, "mpmath")
            return list(mpmath.diffs(lambda z: on_curve(z, 0 if parts["curve"] is None else branch(z)), at, 3))

        x0, x1, x2, x3 = jet(parts["covering"])
        weights = [sympy.lambdify(x, c.to_sympy(), "mpmath")(x0) for c in operator.coefficients]
        for y0, y1, y2, y3 in map(jet, parts["solutions"]):
            first = y1 / x1
            second = (y2 - first * x2) / x1**2
            third = (y3 - first * x3 - 3 * second * x1 * x2) / x1**3
            terms = [a * b for a, b in zip(weights, (third, second, first, y0))]
            assert abs(sum(terms)) < 1e-40 * sum(map(abs, terms))


@pytest.mark.parametrize(
    ("name", "degree", "solutions"),
    [("imprimitive", 3, 3), ("A5", 6, 1), ("F36", 6, 1), ("H216", 9, 1), ("G168", 21, 1), ("G168", 24, 3)],
)
def test_curves_of_genus_0_are_short(name, degree, solutions):
    curve = kovacic.solve(finite(name)).darboux(degree)
    assert (curve.genus, curve.x.degree(), len(curve.solutions)) == (0, degree, solutions)
    assert curve_size(curve) < 600
    assert_solutions(finite(name), curve)
    assert pickle.loads(pickle.dumps(curve)).verify()


def test_valentiners_group():
    curve = kovacic.solve(finite("A6")).darboux()
    assert (curve.degree, curve.genus) == (36, 0)
    assert_solutions(finite("A6"), curve)


@pytest.mark.parametrize(
    ("name", "kind"), [*product(["imprimitive", "A5", "F36", "H216"], ["gauge", "field"]), ("A5", "quadratic")]
)
def test_planted_transformations(name, kind):
    rng, operator = random.Random(name + kind), finite(name)
    if kind == "gauge":
        operator = gauged(operator, random_gauge(rng))
    else:
        operator = Operator(random_pullback(rng, operator, *((2,) if kind == "quadratic" else (1, ("sqrt(2)",) * 6))))
    curve = kovacic.solve(operator).darboux()
    assert kind == "quadratic" or curve.genus == 0
    assert_solutions(operator, curve)
    assert curve.verify()


def test_a_cubic_with_three_radical_solutions():
    curve = kovacic.solve(ELLIPTIC).darboux(24)
    assert (curve.genus, len(curve.solutions)) == (1, 3)
    assert_solutions(ELLIPTIC, curve)
    assert [radical.divisor().degree for radical in curve.radicals] == [0, 0, 0]
    assert curve.verify()


def test_damage_is_found():
    curve = kovacic.solve(finite("G168")).darboux(24)
    first, second, _ = curve.solutions
    for change in (
        {"solutions": (first, second, second * 2)},
        {"solutions": (first, second, first * second)},
        {"solutions": (first,)},
        {"covering": curve.covering * 2},
        {"genus": 1},
        {"degree": 21},
    ):
        with pytest.raises(VerificationError):
            replace(curve, **change).verify()


def test_pictures():
    matplotlib.use("agg")
    for operator, degree in ((finite("H216"), 9), (ELLIPTIC, 24)):
        labels = kovacic.solve(operator).darboux(degree).plot().get_legend_handles_labels()[1]
        assert sum(label.startswith("above") for label in labels) == 3
    pyplot.close("all")


def test_parameters_are_refused():
    with pytest.raises(LimitError, match="number fields only"):
        kovacic.solve(random_pullback(random.Random(0), finite("A5"), 1, ("a",) * 20)).darboux()


@pytest.mark.parametrize("covering", ["x", "x^3 + x + 1"])
def test_u_is_a_root_of_the_riccati_polynomial(covering):
    imprimitive = "θ (θ - 1/3) (θ - 2/3) - x (θ + 1/7) (θ + 10/21) (θ + 17/21)"
    curve = kovacic.solve(pullback.pull_back(imprimitive, covering)).darboux()
    assert curve.function_field.degree == 3 and not curve.function_field.polynomial(curve.x, curve.u)


def test_a_wronskian_that_is_not_algebraic():
    found = kovacic.solve(pullback.pull_back(ELLIPTIC, "x", "exp(x)"))
    assert found.group.algebraic is False and found.riccati().verify()
