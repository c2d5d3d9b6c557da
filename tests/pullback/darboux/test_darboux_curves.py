"""Darboux curves: genus, models, solutions, and the way between (x, u) and (t, s)."""

import pytest
import sympy
from paper import CURVES, TABLE_1
from planted import CONSTRUCTED, assert_basis, hypergeometric, with_quotient, x

import kovacic
import pullback
from pullback.models.uniformise import PlaneCurve
from riccati.algebra.bivariate import Bivariate

BY_ID = {case["id"]: case["coefficients"] for case in CONSTRUCTED}
t, s = sympy.symbols("t s")


def covering_degree(curve):
    if curve.genus > 1:
        return curve.x.degree()
    return sum(c * place.degree for place, c in curve.x.divisor().items() if c > 0)


@pytest.mark.parametrize(("differences", "_", "__", "genera"), TABLE_1)
def test_table_1(differences, _, __, genera):
    solution = kovacic.solve(hypergeometric(differences))
    for degree, genus in genera.items():
        curve = solution.darboux(degree)
        assert (curve.degree, curve.genus, covering_degree(curve)) == (degree, genus, degree)
        assert curve.verify()


@pytest.mark.parametrize(("differences", "_", "__", "genera"), TABLE_1)
def test_the_genus_again_from_puiseux_series_and_from_riemann_roch(differences, _, __, genera):
    degree, genus = next(iter(genera.items()))
    field = kovacic.solve(hypergeometric(differences)).darboux(degree).function_field
    assert (field.degree, field.genus) == (degree, genus)
    if degree < 12 or differences == "1/3 1/3 2/5":
        assert len(field.canonical_divisor().riemann_roch()) == genus


@pytest.mark.parametrize(("equation", "j", "_", "types"), CURVES.values(), ids=CURVES)
def test_j_invariants(equation, j, _, types):
    assert str(pullback.elliptic_curve(equation).j_invariant) == j
    for differences in types:
        assert str(kovacic.solve(hypergeometric(differences)).darboux().elliptic_curve.j_invariant) == j


def test_solutions_by_substitution_in_sympy():
    solution = kovacic.solve(hypergeometric("1/4 1/4 2/3"))
    curve = solution.darboux().to_sympy()
    p, q = (c.to_sympy().subs(x, curve["covering"]) for c in (solution.equation.p, solution.equation.q))
    for y in curve["solutions"]:
        u = sympy.cancel(sympy.expand_log(sympy.log(y), force=True).diff(t) / curve["covering"].diff(t))
        assert sympy.cancel(u.diff(t) / curve["covering"].diff(t) + u * u + p * u + q) == 0


@pytest.mark.parametrize(
    "name",
    [
        "shift-1",
        "moebius-8",
        "conjugate-1",
        "conjugate-4",
        "conjugate-9",
        "lame-1",
        "lame-3",
        "lame-5",
        "torsion-2",
        "cyclic-7",
        "field-1",
        "parameter-3",
    ],
)
def test_other_branch_points(name):
    curve = kovacic.solve(BY_ID[name]).darboux()
    assert curve.verify()
    assert covering_degree(curve) == curve.degree


@pytest.mark.parametrize(
    ("equation", "degree"),
    [
        (hypergeometric("1/3 1/3 1/2"), 4),
        (hypergeometric("4/3 1/3 3/2"), 4),
        (hypergeometric("4/3 2/3 1/2"), 12),
        (hypergeometric("1/3 1/3 2/3"), 6),
        (hypergeometric("2/3 1/4 1/4"), 12),
        (hypergeometric("1/2 3/2 1/3"), 3),
        (hypergeometric("1/2 3/2 1/3"), 6),
        (hypergeometric("1/3 1 1/3"), 1),
        (hypergeometric("1/3 1 1/3"), 3),
        (with_quotient(1 / x, x**3 + 1), 2),
        (with_quotient(1 / x, x**5 + 1), 2),
        (BY_ID["moebius-1"], 4),
        (BY_ID["shift-1"], 4),
        (BY_ID["conjugate-1"], 4),
        (hypergeometric("1/3 2/5 3/5"), 12),
    ],
)
def test_coordinates_go_both_ways(equation, degree):
    curve = kovacic.solve(equation).darboux(degree)
    field, given = curve.function_field, curve.equation
    assert curve.verify()
    assert not field.polynomial(curve.x, curve.u)
    assert (
        not curve.u.derivative() / curve.x.derivative()
        + curve.u * (curve.u + curve.x.apply(given.p))
        + curve.x.apply(given.q)
    )
    first, second = (*curve.coordinates, field(0))[:2]
    for function, expected in ((curve.x, field.x), (curve.u, field.y)):
        assert function.num(first, second) == expected * function.den(first)


def test_the_function_field_is_that_of_the_riccati_polynomial():
    for differences in ("1/3 1/3 1/2", "4/3 1/3 3/2", "2/3 1/3 1/3"):
        solution = kovacic.solve(hypergeometric(differences))
        assert solution.darboux().function_field.polynomial == solution.riccati().cleared()


@pytest.mark.parametrize(("d", "e", "rational"), [(13, 3, True), (1009, 1013, True), (-1, -1, False), (3, 5, False)])
def test_a_conic_is_parametrised_over_q_just_if_it_has_a_point(d, e, rational):
    a, b, c = sympy.symbols("a b c", integer=True)
    assert bool(sympy.diophantine(d * a**2 + e * b**2 - c**2) - {(0, 0, 0)}) == rational
    conic = pullback.plane_curve(f"s^2 = {d}*t^2 + ({e})")
    system = [conic(f).num for f in ("1", "t", "s")]
    model = PlaneCurve(conic.polynomial, conic.constants, 0, system, []).some_model()
    assert (model.curve.constants.total_degree == 1) == rational
    assert not model.pulled(conic.polynomial)


def test_shifted_equations_share_the_small_model():
    first, second = (kovacic.solve(hypergeometric(d)).darboux() for d in ("1/5 1/3 3/5", "16/5 7/3 8/5"))
    assert (first.curve, first.covering) == (second.curve, second.covering)


def test_small_coefficients():
    assert str(kovacic.solve(hypergeometric("1/5 1/2 1/3")).darboux().covering) == (
        "-1728*t*(t**2 + 11*t - 1)**5/(t**4 - 228*t**3 + 494*t**2 + 228*t + 1)**3"
    )
    assert str(kovacic.solve(hypergeometric("2/5 1/3 1/3")).darboux().curve) == "s**2 - t*(1 + 33*t - 9*t**2)"
    assert len(str(kovacic.solve(BY_ID["lame-1"]).darboux().curve)) < 25


def test_output_names_avoid_the_equations():
    solution = kovacic.solve(pullback.pull_back(hypergeometric("1/3 1/2 1/3"), "u*t + s", variable="t"))
    curve = solution.darboux()
    assert (curve.variables, solution.riccati().variable) == (("T", "S"), "U")
    assert curve.verify()


@pytest.mark.parametrize(
    "differences", ["1/3 1/2 1/3", "1/3 1/3 2/3", "1/4 1/2 1/3", "2/3 1/4 7/4", "1/2 1/2 2/5", "1/3 1 1/3"]
)
def test_nested_radicals(differences):
    solution = kovacic.solve(hypergeometric(differences))
    assert not sympy.Tuple(*solution.radicals()).atoms(sympy.Function)
    for point in (sympy.Rational(3, 7) + sympy.I / 3, -3 - 2 * sympy.I):
        assert_basis(solution.equation, solution.radicals(), point)


def test_a5_has_no_radicals():
    with pytest.raises(kovacic.DoesNotExistError, match="not solvable"):
        kovacic.solve(hypergeometric("1/2 1/3 1/5")).radicals()


@pytest.mark.parametrize(
    ("equation", "degree"),
    [
        (hypergeometric("1/3 1/2 1/3").normal_form(), 24),
        (hypergeometric("1/3 1/2 1/3"), 16),
        (hypergeometric("1/4 1/2 1/3"), 48),
        (hypergeometric("1/4 1/2 1/3").normal_form(), 48),
        (hypergeometric("1/5 1/2 1/3").normal_form(), 120),
        (hypergeometric("1/2 1/2 1/3").normal_form(), 12),
        (hypergeometric("1/2 1/2 1/3"), 6),
        (hypergeometric("1/2 1/2 2/3"), 3),
        (hypergeometric("1/2 1/2 1/2").normal_form(), 8),
        ("9x^2 y'' + 2y", 3),
    ],
)
def test_minimal_polynomial_of_a_solution(equation, degree):
    solution = kovacic.solve(equation)
    found = solution.minimal_polynomial()
    assert found.degree == degree
    # Y = y^step has Y'/Y = step·u, and that u must solve the Riccati equation.
    rows = Bivariate.cleared(found.coefficients)[0]
    field = pullback.FunctionField(rows, solution.equation.field, ("x", "Y"))
    u = field.y.derivative() / field.y / found.step
    assert not u.derivative() + u * (u + solution.equation.p) + solution.equation.q
