"""Local data, symmetric powers, invariants and Darboux polynomials."""

import random

import pytest
import sympy
from flint import fmpq_mpoly_ctx
from paper import TABLE_1
from planted import hypergeometric, random_pullback, with_riccati_solutions, x

import kovacic
import pullback
import riccati
from riccati import Equation

u = sympy.Symbol("u")


def is_irreducible(polynomial):
    """Over Q(x), by FLINT's bivariate factorisation."""
    terms = {
        (i, j): c for j, row in enumerate(polynomial.cleared().rows) for i, c in enumerate(row.lowered().coefficients())
    }
    return [k for _, k in fmpq_mpoly_ctx.get(("x", "u")).from_dict(terms).factor()[1]] == [1]


def test_singular_points_and_exponents():
    found = {
        p.name: p.exponents and tuple(map(str, p.exponents)) for p in hypergeometric("1/5 1/2 1/3").singular_points
    }
    assert found == {"x = 0": ("0", "1/5"), "x = 1": ("0", "1/2"), "infinity": ("-1/60", "19/60")}
    (roots, infinity) = Equation("(x^2+1)y'' + y' + x y").singular_points
    assert (roots.degree, str(roots.point), set(map(str, roots.exponents))) == (2, "I", {"0", "(I + 2)/2"})
    assert infinity.exponents is None
    assert Equation("x^4 y'' + 2x^3 y' + y").singular_points[0].is_regular is False
    assert len(Equation("x^4 y'' + 2x^3 y' + y").singular_points) == 1


def test_normal_form():
    assert Equation("x^2 y'' + x y' + (x^2 - n^2) y").normal_form() == Equation("y'' + (1 - (4n^2 - 1)/(4x^2)) y")


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_symmetric_power_annihilates_products(degree):
    first, second = x * sympy.exp(x), sympy.sqrt(x + 1)
    operator = riccati.symmetric_power(with_riccati_solutions(1 + 1 / x, 1 / (2 * x + 2)), degree)
    assert len(operator) == degree + 2
    y = first * second ** (degree - 1)
    assert sum((c.to_sympy() * y.diff(x, k) / y).subs(x, 3) for k, c in enumerate(operator)).expand() == 0


@pytest.mark.parametrize(("differences", "group", "_", "genera"), TABLE_1)
def test_minimal_polynomials_of_every_degree(differences, group, _, genera):
    solution = kovacic.solve(hypergeometric(differences))
    assert solution.riccati_degrees == tuple(genera)
    for degree in genera:
        polynomials = solution.riccati_polynomials(degree)
        assert len(set(polynomials)) == (2 if (group, degree) == ("A4", 4) else 1)
        for polynomial in polynomials:
            assert polynomial.degree == degree
            assert polynomial.holds()
            assert is_irreducible(polynomial)


@pytest.mark.parametrize(
    ("differences", "degrees"), [("1/2 1/2 2/5", (2, 5, 10)), ("1/2 1/4 3/2", (2, 4, 8)), ("1/3 1 1/3", (1, 3))]
)
def test_dihedral_and_cyclic_degrees(differences, degrees):
    solution = kovacic.solve(hypergeometric(differences))
    assert solution.riccati_degrees == degrees
    for degree in degrees:
        assert all(f.degree == degree and f.holds() and is_irreducible(f) for f in solution.riccati_polynomials(degree))


def test_another_degree_is_an_error_that_lists_them():
    with pytest.raises(riccati.InputError, match="12, 20, 30, 60"):
        kovacic.solve(hypergeometric("1/2 1/3 1/5")).riccati(6)


def test_conjugate_quartics_of_a4():
    solution = kovacic.solve(pullback.pull_back(hypergeometric("1/3 1/3 1/2"), "(1 + I*x)/2").normal_form().formula())
    first, second = solution.riccati_polynomials(4)
    assert solution.group.projective == "A4"
    assert first != second
    assert first.holds() and second.holds()
    assert first.field.total_degree == 2
    assert solution.riccati(6).field.total_degree == 1


@pytest.mark.parametrize("cubic", ["x^3 - x", "x^3 - 3*x + 1", "x^3 - 2", "x^3 + a*x + 1"])
def test_three_quadratics_of_d2(cubic):
    f = sympy.sympify(cubic)
    r = sympy.cancel(sympy.Rational(3, 16) * (f.diff(x) ** 2 / f**2 - sympy.Rational(3, 2) * f.diff(x, 2) / f))
    solution = kovacic.solve((1, 0, r))
    assert solution.group.projective == "D2"
    quadratics = solution.riccati_polynomials(2) if "a" not in cubic else [solution.riccati()]
    assert len(set(quadratics)) == len(quadratics)
    assert all(f.holds() for f in quadratics)


def test_cofactor():
    equation = hypergeometric("1/3 1/2 1/3")
    polynomial = kovacic.solve(equation).riccati()
    f, p, q = polynomial.to_sympy(), equation.p.to_sympy(), equation.q.to_sympy()
    assert sympy.cancel(f.diff(x) - (u * u + p * u + q) * f.diff(u) - polynomial.cofactor.to_sympy() * f) == 0


def test_is_darboux():
    assert riccati.is_darboux("y'' = (x^2 + 1) y", "u - x")
    assert riccati.is_darboux("y'' + y", u**2 + 1)
    assert riccati.is_darboux("y'' + y", "x*(u - I)^2")
    assert riccati.is_darboux("y''", "(x + c)*u - 1")
    assert not riccati.is_darboux("y'' = (x^2 + 1) y", "u + x")
    assert not riccati.is_darboux("y'' + y", [2, 0, 1])
    with pytest.raises(riccati.InputError, match="polynomial"):
        riccati.is_darboux("y'' + y", "1/u")


@pytest.mark.parametrize(
    ("differences", "invariant", "semi"),
    [  # the dimensions in degrees 2, 4, 6, 8, 12, from the Molien series of the binary groups
        ("1/2 1/3 1/3", [0, 0, 1, 1, 2], [0, 2, 1, 3, 4]),
        ("1/2 1/3 1/4", [0, 0, 0, 1, 1], [0, 0, 1, 1, 2]),
        ("1/2 1/3 2/5", [0, 0, 0, 0, 1], [0, 0, 0, 0, 1]),
        ("1/2 1/2 1/2", [0, 2, 1, 3, 4], [3, 5, 7, 9, 13]),
        ("1/2 1/3 1/7", [0, 0, 0, 0, 0], [0, 0, 0, 0, 0]),
    ],
)
def test_dimensions_of_invariants(differences, invariant, semi):
    equation, degrees = hypergeometric(differences).normal_form(), (2, 4, 6, 8, 12)
    assert [len(riccati.invariants(equation, m)) for m in degrees] == invariant
    found = [riccati.semi_invariants(equation, m) for m in degrees]
    assert list(map(len, found)) == semi
    assert all(f.darboux_polynomial().holds() for f in found[2])


def test_invariants_are_for_the_equation_as_given():
    assert {str(f) for f in riccati.invariants("2x y'' + y'", 2)} == {"1", "x"}


@pytest.mark.parametrize("seed", range(12))
def test_planted_exponential_solutions(seed):
    rng = random.Random(seed)

    def logarithmic_derivative():
        pole, quadratic = x - rng.randint(-3, 3), x**2 + rng.randint(1, 4)
        return (
            rng.randint(-2, 2) * x
            + sympy.Rational(rng.randint(-5, 5), 3) / pole
            + rng.randint(0, 1) / pole**2
            + rng.randint(1, 3) / quadratic
        )

    planted = logarithmic_derivative(), logarithmic_derivative() + 7
    found = [
        y.logarithmic_derivative.to_sympy() for y in riccati.exponential_solutions(with_riccati_solutions(*planted))
    ]
    assert {sympy.cancel(v) for v in found} == {sympy.cancel(v) for v in planted}


@pytest.mark.parametrize("extra", [0, "x", "1/x^2", "sqrt(2)/x", "a/x"])
def test_many_poles_need_no_search_over_signs(extra):
    terms = [f"{1 + 3 * (k % 2)}/(3*(x - {k}))" for k in range(1, 31 if extra == 0 else 9)]
    planted = f"({' + '.join(terms)} + {extra} + 2*x/(x^2 + 3))"
    v = Equation(("1", planted, "0")).p
    equation = Equation.monic(v * 0, -v.derivative() - v * v, v.field, "x")
    assert [y.logarithmic_derivative for y in riccati.exponential_solutions(equation)] == [v]
    near = Equation.monic(v * 0, equation.q + Equation("y'' + y/((x-1)(x-2)(x-3))").q, v.field, "x")
    assert riccati.exponential_solutions(near) == []


@pytest.mark.parametrize("seed", range(6))
def test_invariants_with_large_coefficients(seed):
    """Lifts that need many primes, with common factors in the sampled coefficients."""
    rng = random.Random(seed)
    equation = random_pullback(rng, hypergeometric([f"{1 + 4 * rng.randint(0, 2)}/2", "7/3", "2/5"]), 2)
    solution = kovacic.solve(equation)
    assert solution.group.projective == "A5"
    assert solution.riccati().holds()
