"""Planted maps to Gauss's equation, ramified and gauged, over Q and beyond; and maps with a square root."""

import random

import pytest
import sympy
from flint import fmpq
from planted import assert_basis, hypergeometric, map_degree

import kovacic
import pullback
from pullback.closed_forms.branching import arithmetic_triples
from pullback.transformations.equivalence import derivative
from riccati import Equation
from riccati.algebra.poly import ONE, polynomial
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.gauge.special_forms import of_negative_area
from riccati.operators.equation import area

HYPERBOLIC = ["0 1/2 1/3", "0 0 0", "1/7 1/2 1/3", "0 1/4 1/2", "1/5 2/7 3/11", "2/3 3/4 4/5", "1/3 1/3 1/4"]
UNITARY = ["1/2 1/3 2/7", "1/2 2/5 1/7", "1/2 1/3 3/8"]
BELYI = [lambda t: t * (1 - t) * 4, lambda t: t**3, lambda t: t * t * (3 - t * 2), lambda t: 1 / t, lambda t: 1 - t]
APERY = "x(x^2 - 34x + 1) y'' + (2x^2 - 51x + 1) y' + (x - 10) y/4"


def form(rng, left, surd):
    found = ONE
    while left:
        k = min(rng.choice([1, 2, 2, 3, 4, 6, 7, left]), left)
        d = rng.randint(1, min(left // k, 2))
        found *= polynomial([*(rng.randint(-5, 5) + surd * rng.randint(-1, 1) for _ in range(d)), 1]) ** k
        left -= k * d
    return found


def ramified_map(rng, degree, surd=0):
    """With multiple zeros and poles; or through Belyi maps, so that all three fibres hide points."""
    if rng.random() < 0.5:
        f = RationalFunction(form(rng, degree, surd) * 3, form(rng, rng.randint(0, degree), surd))
    else:
        f = RationalFunction(form(rng, rng.randint(1, 2), surd), form(rng, 1, surd))
        for _ in range(8 if f.degree() > 0 else 0):
            f = g if (g := rng.choice(BELYI)(f)).degree() <= degree else f
    return f if f.degree() > 0 else ramified_map(rng, degree, surd)


def gauged(equation, rng):
    rows = [(rational(polynomial([rng.randint(-3, 3), 1])), rational(rng.randint(1, 3)))]
    rows += [derivative(rows[0], equation)]
    rows += [derivative(rows[1], equation)]
    a2, a1, a0 = (rows[i][0] * rows[j][1] - rows[i][1] * rows[j][0] for i, j in ((0, 1), (2, 0), (1, 2)))
    return Equation.monic(a1 / a2, a0 / a2, equation.field, "x")


def assert_found(differences, f, rng, gauge):
    equation = hypergeometric(differences).composed(f)
    solution = kovacic.solve(gauged(equation, rng) if gauge else equation)
    found = solution.classical_pullback()
    assert found.family == "Gauss"
    assert map_degree(found.argument.to_sympy()) <= f.degree()
    assert f.degree() > 8 or solution.verify()


@pytest.mark.parametrize("degree", range(2, 25))
def test_planted_maps_of_each_degree(degree):
    rng = random.Random(degree)
    for gauge, bases in ((False, HYPERBOLIC + UNITARY), (True, HYPERBOLIC), (True, UNITARY)):
        assert_found(rng.choice(bases), ramified_map(rng, degree), rng, gauge)


@pytest.mark.parametrize("seed", range(6))
def test_planted_maps_over_number_fields(seed):
    rng = random.Random(seed)
    surd = Equation(f"y'' = {rng.choice(['sqrt(5)', 'I', '2^(1/3)'])} y").field.generator
    assert_found(rng.choice(HYPERBOLIC), ramified_map(rng, rng.randint(4, 7), surd), rng, seed % 2)


@pytest.mark.parametrize("seed", range(8))
def test_the_form_of_negative_area_is_that_of_the_pull_back(seed):
    rng = random.Random(seed)
    equation = hypergeometric(rng.choice(HYPERBOLIC[:5])).composed(ramified_map(rng, 7))
    assert area(equation) < 0
    assert of_negative_area(gauged(equation, rng)).equation.r == equation.r
    assert of_negative_area(gauged(hypergeometric(rng.choice(UNITARY)), rng)) is None


def test_takeuchis_list():
    triples = arithmetic_triples()
    assert (len(triples), sum(0 in triple for triple in triples)) == (85, 9)
    assert (fmpq(1, 11), fmpq(1, 3), fmpq(1, 2)) in triples


def test_a_point_of_more_than_half_the_degree():
    assert_found("1/2 1/7 1/4", Equation("y'' = x^7 (x - 3)^2/(2x + 1)^7 y").r, None, False)


def test_a_sunrise_integral_with_a_free_mass():
    base = pullback.pull_back(hypergeometric("0 0 1/2"), "64 m^2 x/(x^2 - 2(m^2 + 2) x + m^4 - 4m^2)^2")
    solution = kovacic.solve(base)
    assert map_degree(solution.classical_pullback().argument.to_sympy()) == 4
    assert solution.verify()


@pytest.mark.parametrize(
    ("inner", "gauge"), [("x", False), ("x", True), ("1/x + 3", True), ("x^2 + x", False), ("sqrt(3) x + 1", False)]
)
def test_aperys_square_root_needs_an_algebraic_map(inner, gauge):
    equation = pullback.pull_back(APERY, inner)
    solution = kovacic.solve(gauged(equation, random.Random(1)) if gauge else equation)
    argument = solution.classical_pullback().argument.to_sympy()
    assert len({p for p in argument.atoms(sympy.Pow) if p.free_symbols and not p.exp.is_Integer}) == 1
    assert kovacic.from_json(solution.to_json("closed_form")).verify()
    assert_basis(solution.equation, solution.closed_form())


def test_dsolve_fits_an_algebraic_map():
    x = sympy.Symbol("x")
    y = kovacic.dsolve(APERY + " = 0, y(1/100) = 1, y'(1/100) = 0", special=True).rhs
    expected, _ = kovacic.solve(APERY).continued((1, 0), ("1/100", "1/50"))
    assert complex(y.subs(x, sympy.Rational(1, 50)).n(20)) == pytest.approx(complex(expected))


def test_another_accessory_parameter_has_no_map():
    assert kovacic.solve(APERY.replace("10", "11")).closed_form() is None


def test_a_stored_none_denies_only_what_the_manual_says():
    assert kovacic.from_json(kovacic.solve(APERY).to_dict("group") | {"closed_form": None}).verify()
    with pytest.raises(kovacic.VerificationError):
        kovacic.from_json(kovacic.solve(hypergeometric("0 0 0")).to_dict("group") | {"closed_form": None}).verify()


def test_a_map_beside_two_images_of_one_shape():
    gauss = "x(1 - x) y'' + (1 - 2x) y' - 3y/16"
    found = kovacic.solve(pullback.pull_back(gauss, "-(8x^2 + 8x + 1)^2/(8x^2 - 1)^2")).classical_pullback()
    assert map_degree(str(found.argument)) == 4
