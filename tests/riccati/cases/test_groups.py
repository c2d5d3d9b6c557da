"""Every group by name, with its basis, on constructed and planted equations."""

import random

import pytest
import sympy
from paper import TABLE_1
from planted import CONSTRUCTED, assert_basis, hypergeometric, random_pullback, with_quotient, x

import kovacic
import pullback


@pytest.mark.parametrize("case", CONSTRUCTED, ids=lambda case: case["id"])
def test_constructed(case):
    solution = kovacic.solve(case["coefficients"])
    assert solution.group.projective == case["projective"]
    assert solution.group.algebraic == case.get("algebraic", solution.group.algebraic)
    assert solution.verify()
    if "genus" in case:
        assert solution.darboux().genus == case["genus"]


@pytest.mark.parametrize(
    ("text", "name", "order", "algebraic", "abelian"),
    [
        ("y''", "C1", 1, True, True),
        ("y'' - 2y' + y", "C1", 1, False, True),
        ("9x^2 y'' + 2y", "C3", 3, True, True),
        ("y'' + y", "Gm", None, False, True),
        ("x y'' + y'", "Ga", None, False, True),
        ("3x(x-1) y'' + (2x - 1) y'", "Ga:C3", None, False, True),
        ("y'' = (x^2 + 3) y", "Borel", None, False, False),
        ("2x y'' + y' - y", "Dinf", None, False, True),
        ("y'' = x y", "PSL2", None, False, False),
    ],
)
def test_properties(text, name, order, algebraic, abelian):
    assert kovacic.solve(text).group == kovacic.GaloisGroup(name, order, name != "PSL2", algebraic, abelian)


@pytest.mark.parametrize("constants", [(), ("sqrt(5)",), ("I", "2^(1/3)"), ("a",)], ids=str)
@pytest.mark.parametrize(
    ("differences", "name"),
    [
        ("1/2 1/3 1/3", "A4"),
        ("1/4 1/2 1/3", "S4"),
        ("1/2 1/5 1/3", "A5"),
        ("3/2 1/2 2/5", "D5"),
        ("1/7 1 1/7", "C7"),
        ("1/2 1/3 1/7", "PSL2"),
    ],
)
def test_planted_pullbacks(differences, name, constants):
    rng = random.Random(differences + str(constants))
    solution = kovacic.solve(random_pullback(rng, hypergeometric(differences), 1 if constants else 3, constants * 4))
    assert solution.group.projective == name
    assert solution.verify()


@pytest.mark.parametrize(("differences", "name", "degree", "_"), TABLE_1)
def test_klein(differences, name, degree, _):
    solution = kovacic.solve(hypergeometric(differences))
    klein = solution.klein()
    assert (solution.group.projective, klein.degree) == (name, degree)
    assert max(sympy.degree(part, x) for part in sympy.fraction(sympy.cancel(klein.map.to_sympy()))) == degree
    assert pullback.pull_back(klein.standard_equation, klein.map, klein.factor) == solution.equation
    assert_basis(solution.equation, solution.basis())


@pytest.mark.parametrize("inner", ["-2*sqrt(5)*x", "(x - 2)^2/(3*x^2 + sqrt(2)*x - 2)", "a + sqrt(3)*x"])
def test_dihedral_klein_map_over_an_extension(inner):
    assert kovacic.solve(pullback.pull_back(hypergeometric("12/5 1/2 1/2"), inner, variable="x")).klein().verify()


@pytest.mark.parametrize(
    ("g", "radicand", "name"),
    [
        (x, x**4 + 10 * x**2 - 96 * x - 71, "D8"),
        (x, x**4 + 10 * x**2 - 96 * x - 72, "Dinf"),
        (x + 1, x**4 + 10 * x**2 - 96 * x - 71, "Dinf"),  # torsion, but a holomorphic part is left
        (x / 997, x**4 + 10 * x**2 - 96 * x - 71, "D7976"),
        (1 / x, x**3 + 1, "D3"),
        (1 / x, x**5 + 1, "D5"),
        (1 / x, x**11 + 1, "D11"),
        (1 / x, x**3 + x + 1, "Dinf"),
        (1 / x, x**9 + x + 1, "Dinf"),
        (1 / x, x**3 + 2, "Dinf"),  # irrational residues
        (sympy.Symbol("a") / x, x**3 + sympy.Symbol("a") ** 2, "D3"),
        (1 / x, x**3 + sympy.Symbol("a") * x + 1, "Dinf"),
        (sympy.sqrt(2) / x, x**3 + 2, "D3"),
    ],
    ids=str,
)
def test_torsion_decides_the_dihedral_order(g, radicand, name):
    solution = kovacic.solve(with_quotient(g, radicand))
    assert solution.group.projective == name
    assert_basis(solution.equation, solution.basis())
    assert not solution.group.order or not sympy.Tuple(*solution.basis()).has(sympy.Integral)


def test_large_orders_stay_products_of_powers():
    equation = with_quotient(1 / (997 * (x - 1)) + 2 / (3 * (x - 4)), x)
    solution = kovacic.solve(equation)
    assert solution.group.projective == "D2991"
    assert max(len(str(y)) for y in (*solution.basis_formulas(), *solution.darboux().solutions)) < 200
    for differences in ("1/2 1/2 1/1009", "1/1009 1 1/1009"):
        assert len(kovacic.solve(hypergeometric(differences)).to_json()) < 1500


@pytest.mark.parametrize(
    ("text", "basis"),
    [
        ("y'' + y", "cos(x), sin(x)"),
        ("y'' + 2y' + 5y", "exp(-x)*cos(2*x), exp(-x)*sin(2*x)"),
        ("y'' + w^2 y", "cos(w*x), sin(w*x)"),
        ("y'' - 4y' + 4y", "exp(2*x), x*exp(2*x)"),
        ("y'' = a y", "exp(sqrt(a)*x), exp(-sqrt(a)*x)"),
        ("x^2 y'' = 2y", "1/x, x**2"),
        ("x^2 y'' - x y' + y", "x, x*log(x)"),
        ("x^2 y'' - x y' + 17y", "x*cos(4*log(x)), x*sin(4*log(x))"),
        ("x^2 y'' + x y' - a^2 y", "x**a, x**(-a)"),
        ("x^2 y'' = 1000000000*1000000001 y", "x**(-1000000000), x**1000000001"),
        ("(x-2)^2 y'' - (x-2) y' - 3y", "1/(x - 2), (x - 2)**3"),
        ("y'' + 2x y'", "1, erf(x)"),
        ("x y'' + (1 - x) y'", "1, Ei(x)"),
        ("x y'' + (x + 1 - a) y'", "1, uppergamma(a, x)"),
        ("(x^2+1) y'' + 2x y'", "1, atan(x)"),
        ("2x y'' + y' + 2y", "cos(2*sqrt(x)), sin(2*sqrt(x))"),
    ],
)
def test_textbook_forms(text, basis):
    assert set(map(str, kovacic.solve(text).basis_formulas())) == set(basis.split(", ", 1))


@pytest.mark.parametrize(
    ("text", "closed"),
    [
        ("y'' = (x^2 + 3) y", True),
        ("y'' = (x^2 - 9) y", True),
        ("(1 - x^2) y'' - 2x y' + 12y", True),
        ("x y'' + (1 - x) y' + 3y", True),
        ("y'' + 3x^2 y'", True),
        ("(x^3 - 2) y'' + 3x^2 y'", True),
        ("(x^3 - x - 1) y'' + (3x^2 - 1) y'", True),
        ("(x^2 + 1) y'' - x y' + y", True),
        ("y'' + (2x/(x^2 - 2) + 1/(2x + 1)) y'", True),  # nested radicals in the constants
        ("3(x^3 + 1) y'' + 3x^2 y'", True),  # Chebyshev's third case
        ("(x^2 + 1) y'' + x y' + 2y", True),
        ("(a x^2 + 1) y'' + a x y' + b y", True),
        ("x^2 y'' + (x^2 - 6) y", True),
        ("(x^2 + 1)^2 y'' + a y", True),
        ("2(x^3 + 1) y'' + 3x^2 y'", False),
        ("y'' - (x^2 + 1) y'", False),
        ("2(x^3 + 1) y'' + 3x^2 y' + y", False),
    ],
)
def test_integrals(text, closed):
    solution = kovacic.solve(text)
    assert sympy.Tuple(*solution.basis()).has(sympy.Integral) != closed
    assert_basis(solution.equation, solution.basis())
    assert solution.verify()


def test_an_integrand_is_scaled_to_a_usable_size():
    (integral,) = kovacic.solve("(x - 50) y'' + 700 y' - (x - 50) x y'").basis()[1].atoms(sympy.Integral)
    assert integral.function.subs(x, 0) == 1


def test_the_argument_for_psl2():
    assert kovacic.solve("y'' = x y").argument() == (
        "Not reducible (case 1): the formal solutions at infinity are ramified, so none is exponential.",
        "Not dihedral (case 2): fewer than two points have a half-odd exponent difference "
        "or ramified formal solutions.",
        "Not A4, S4 or A5 (case 3): the normal form has an irregular singularity at infinity.",
    )
    assert "the exponent difference at infinity is 1/7" in kovacic.solve(hypergeometric("1/2 1/3 1/7")).argument()[2]


def test_eight_parameters():
    text = "y'' + (g/x + d/(x-1) + e/(x-a)) y' + (b*c*x - q + h*x^2)/(x*(x-1)*(x-a)) y"
    solution = kovacic.solve(text)
    assert (solution.group.projective, len(solution.equation.parameters)) == ("PSL2", 8)
    assert "generic" in str(solution)


@pytest.mark.parametrize("differences", ["2000000001/2 1/3 1/5", "1000000000 1/3 2/3"])
def test_an_enormous_answer_is_a_limit_and_not_a_verdict(differences):
    with pytest.raises(kovacic.LimitError, match="limit"):
        kovacic.solve(hypergeometric(differences))


@pytest.mark.parametrize("differences", ["1/2 1/2 1000000000/3", "1000000000/3 1/2 1/2"])
def test_an_enormous_klein_map_is_a_limit_though_the_group_is_known(differences):
    solution = kovacic.solve(hypergeometric(differences))
    assert solution.group.projective == "D3"
    with pytest.raises(kovacic.LimitError, match="Klein's map"):
        solution.klein()
