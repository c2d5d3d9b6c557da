"""Groups, invariants and Riccati polynomials at order 3, from planted pull-backs and gauge transformations."""

import random

import mpmath
import pytest
import sympy
from higher import FINITE, finite, gauged, generalised, random_gauge, random_irreducible
from planted import hypergeometric, random_pullback, x

import kovacic
import pullback
import riccati
from riccati import DoesNotExistError, Operator
from riccati.algebra.lifting import confirmed
from riccati.algebra.poly import ONE
from riccati.third_order import imprimitive, orbits

DEGREES = {"imprimitive": 3, "A5": 6, "F36": 6, "H216": 9, "G168": 21, "A6": 36}


def facts(equation):
    group = kovacic.solve(equation).group
    return group.projective, group.order, group.liouvillian, group.algebraic


@pytest.mark.parametrize("name", FINITE)
def test_the_group_survives_transformations(name):
    rng, operator, expected = random.Random(name), finite(name), (name, FINITE[name][2], True, True)
    assert facts(operator) == facts(gauged(operator, random_gauge(rng))) == expected
    for constants in ((), ("sqrt(5)",) * 6, ("a",) * 6):
        assert facts(random_pullback(rng, operator, 1 + (not constants), constants)) == expected
    assert facts(pullback.pull_back(operator, "x", "exp(x)")) == (*expected[:3], False)


def test_a_cyclic_cover_takes_hesses_group_to_its_subgroup():
    assert facts(pullback.pull_back(generalised("-7/12 1/12 11/12", "1/4 1/2"), "1 - x^3"))[:2] == ("H72", 72)


@pytest.mark.parametrize("name", FINITE)
def test_near_misses_are_not_liouvillian(name):
    upper, lower, _ = FINITE[name]
    solution = kovacic.solve(generalised(upper + "+1/101", lower))
    assert solution.group.projective in ("PSL2", "PSL3")
    assert solution.argument()[-1].startswith("Not finite")
    with pytest.raises(DoesNotExistError):
        solution.riccati()


@pytest.mark.parametrize("seed", range(3))
def test_infinite_groups(seed):
    rng = random.Random(seed)
    square = gauged(random_irreducible(rng, 2).symmetric_power(2), random_gauge(rng))
    assert facts(square) == ("PSL2", None, False, False)
    assert facts(random_pullback(rng, "y''' = x y", 2)) == ("PSL3", None, False, False)
    cube_roots = random_pullback(rng, generalised("", "1/3 2/3"), 2)
    assert facts(cube_roots) == ("imprimitive", None, True, False)


@pytest.mark.parametrize(
    ("operator", "order"),
    [
        (Operator("3x y' = y").lclm("2x y' = y").lclm("y'"), 6),
        (Operator("3x y' = y").lclm("3(x - 1) y' = y").lclm("y'"), 9),
        (Operator("48x(1-x) y'' + (32 - 56x) y' + y").lclm("y'"), 48),
        (Operator("x y''' + 2y''"), None),
        (Operator("y''' = y"), None),
    ],
)
def test_orders_of_reducible_groups(operator, order):
    assert facts(operator) == ("reducible", order, True, order is not None)


def riccati_residual(operator, polynomial):
    """u'' + 3u u' + u³ + ... for a root u(x), with its derivatives by implicit differentiation."""
    with mpmath.workdps(150):
        at = mpmath.mpf(3) / 7
        functions = (sympy.lambdify(x, c.to_sympy(), "mpmath") for c in polynomial.coefficients)
        rows = list(zip(*(mpmath.diffs(f, at, 2) for f in functions)))
        root = mpmath.polyroots(rows[0][::-1], maxsteps=500, extraprec=500)[0]

        def partial(in_x, in_u):
            return sum(c * mpmath.ff(j, in_u) * root ** (j - in_u) for j, c in enumerate(rows[in_x]))

        slope = -partial(1, 0) / partial(0, 1)
        bend = -(partial(2, 0) + 2 * partial(1, 1) * slope + partial(0, 2) * slope**2) / partial(0, 1)
        jet = [bend + 3 * root * slope + root**3, slope + root**2, root, 1]
        return abs(mpmath.fdot(sympy.lambdify(x, [c.to_sympy() for c in operator.coefficients], "mpmath")(at), jet))


@pytest.mark.parametrize("name", ["imprimitive", "A5", "F36", "H216"])
def test_a_root_of_the_riccati_polynomial_solves_the_riccati_equation(name):
    rng = random.Random(name)
    operator = Operator(random_pullback(rng, gauged(finite(name), random_gauge(rng)), 1))
    found = kovacic.solve(operator).riccati()
    assert found.degree == DEGREES[name]
    assert riccati_residual(operator, found) < 1e-60


@pytest.mark.parametrize(("name", "degree"), [("G168", 21), ("G168", 24), ("A6", 36)])
def test_the_long_polynomials(name, degree):
    found = kovacic.solve(finite(name)).riccati(degree)
    assert found.degree == degree
    assert found.verify()


# The dimensions by Molien's series of the commutator subgroup, in the degrees 2, 3, 4, 6 and 9.
@pytest.mark.parametrize(
    ("name", "dimensions"),
    [("F36", [0, 2, 0, 4, 7]), ("H216", [0, 0, 0, 1, 1]), ("G168", [0, 0, 1, 1, 0]), ("A6", [0, 0, 0, 1, 0])],
)
def test_semi_invariants_have_moliens_dimensions(name, dimensions):
    operator = gauged(finite(name), random_gauge(random.Random(name)))
    assert [len(riccati.semi_invariants(operator, m)) for m in (2, 3, 4, 6, 9)] == dimensions


@pytest.mark.parametrize(
    ("operator", "dimension"),
    [
        (Operator("y'' = x y").symmetric_power(2), 0),
        (finite("A5"), 1),
        (Operator("y''' = y"), 6),
        (Operator("4x y'' + 2y' = y").lclm("y' = x y"), 2),
        (Operator(hypergeometric("1/2 1/3 1/3")) * Operator("y' = y"), 1),
    ],
)
def test_quadratic_semi_invariants_solve_the_symmetric_square(operator, dimension):
    found, square = riccati.semi_invariants(operator, 2), operator.symmetric_power(2)
    assert len(found) == dimension == len(riccati.exponential_solutions(square))
    assert not any(square % (1, f"-({f.logarithmic_derivative})") for f in found)
    rational = [f for f in found if f.to_sympy().is_rational_function(x)]
    assert len(riccati.invariants(operator, 2)) == len(rational)


def test_only_a_product_of_solutions_has_a_darboux_polynomial():
    (lines,) = riccati.semi_invariants(finite("H216"), 9)
    assert lines.darboux_polynomial() == kovacic.solve(finite("H216")).riccati()
    with pytest.raises(DoesNotExistError, match="no product"):
        riccati.semi_invariants(gauged(finite("G168"), "y' + y"), 4)[0].darboux_polynomial()


@pytest.mark.parametrize("n", [4, 7, 12, 25])
def test_large_diagonal_groups(n):
    """The group is the reflection group G(n, 1, 3), up to scalars."""
    roots = generalised(f"-1/{3 * n} {n - 1}/{3 * n} {2 * n - 1}/{3 * n}", f"{2 * n - 1}/{2 * n} {n - 1}/{2 * n}")
    assert facts(roots)[:2] == ("imprimitive", 6 * n * n)


def test_a_monomial_with_dependent_conjugates():
    equation = "91125x^2(x - 1) y''' + 6075x(74x - 45) y'' + 270(1373x - 300) y' + 17864y"
    assert facts(equation)[:2] == ("imprimitive", 675)


@pytest.mark.parametrize("inner", ["x", "1 - x^2", "x^2 + 3x"])
def test_both_searches_for_the_diagonal_group_agree(inner, monkeypatch):
    operator = pullback.pull_back(generalised("-1/21 6/21 13/21", "6/7 1/2"), inner)
    verdicts = set()
    for degree in (0, 100):
        monkeypatch.setattr(imprimitive, "FORM_DEGREE", degree)
        verdicts.add(facts(operator))
    assert verdicts == {("imprimitive", 294, True, True)}


@pytest.mark.parametrize(("name", "degree"), [("G168", 24), ("A6", 36)])
def test_a_wrong_combination_of_covariants_is_passed_over(name, degree, monkeypatch):
    expected, lifted = str(kovacic.solve(finite(name)).riccati(degree)), orbits.lifted

    def after_near_misses(*arguments):
        (right,) = next(confirmed(lifted(*arguments)))
        return [*([right + ONE.shifted(k)] for k in range(right.degree() + 1)), [right]]

    monkeypatch.setattr(orbits, "lifted", after_near_misses)
    assert str(kovacic.solve(finite(name)).riccati(degree)) == expected
