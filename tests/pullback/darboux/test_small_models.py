"""Curves, solutions and minimal polynomials stay short where the equation has shifts and apparent singularities."""

import pytest
import sympy
from planted import curve_size, hypergeometric

import kovacic
import pullback

x = sympy.Symbol("x")


@pytest.mark.parametrize(("differences", "most"), [("2/3 1/4 1/4", 150), ("8/3 5/4 5/4", 400)])
def test_genus_two_is_short(differences, most):
    curve = kovacic.solve(hypergeometric(differences)).darboux(12)
    assert curve.genus == 2
    assert curve_size(curve) <= most


@pytest.mark.parametrize("differences", ["1/3 1/3 1/2", "1/3 1/3 2/3", "1/3 1/3 3/2"])
@pytest.mark.parametrize("degree", [4, 6, 12])
def test_tetrahedral_curves_with_conjugate_quartics(differences, degree):
    # The two points of order 3 are the roots of x² + 3.
    _, second, third = map(sympy.Rational, differences.split())
    r = 3 * (1 - second**2) / (x**2 + 3) ** 2 + (third**2 - 1) / (4 * (x**2 + 3))
    solution = kovacic.solve([1, 0, -r])
    curve = solution.darboux(degree)
    assert solution.group.projective == "A4"
    assert curve.verify()
    assert not curve.function_field.polynomial(curve.x, curve.u)
    if degree > 4:
        assert "sqrt(3)" not in f"{curve.curve} {curve.covering}" and "I" not in f"{curve.curve} {curve.covering}"


@pytest.mark.parametrize("inner", ["x^3 + x + 2", "(x^3 + 2)/(x + 1)"])
def test_riemann_roch_in_the_riccati_field(inner):
    equation = pullback.pull_back(hypergeometric("5/4 1/2 1/3"), inner)
    field = kovacic.solve(equation).darboux().function_field
    place = field.places_above("oo")[0]
    divisor = place * (2 * field.genus // place.degree + 1)
    space = divisor.riemann_roch()
    assert len(space) == divisor.degree + 1 - field.genus
    assert all(f.valuation(place) >= -divisor[place] for f in space)
    assert space[-1].degree() <= divisor.degree


def test_a_chosen_solution_has_its_own_minimal_polynomial():
    solution = kovacic.solve("(27x^2 + 4) y'' + 27x y' = 3y")
    y = sympy.Symbol("y")
    assert solution.minimal_polynomial().degree == 3
    assert solution.minimal_polynomial(0, values=(0, -1)).to_sympy().expand() == y**3 + y + x
    generic = solution.minimal_polynomial(0, values=(1, 1))
    assert generic.degree == 6 and generic.to_sympy().subs({x: 0, y: 1}) == 0
    by_exponent = kovacic.solve(hypergeometric("1/2 1/2 1/3")).minimal_polynomial(0, exponent=0)
    assert by_exponent.verify() and by_exponent.to_sympy().subs({x: 0, y: 1}) == 0


def test_short_radicals():
    value = kovacic.hyperexpand(sympy.hyper([sympy.S(1) / 3, sympy.S(2) / 3], [sympy.S(3) / 2], x))
    assert sympy.count_ops(value) <= 27
