"""Function fields, elliptic curves and the pull-back engine, against the paper's tables."""

import pickle
import random
from fractions import Fraction

import pytest
from paper import CURVES, EVALUATIONS
from planted import gauss, hypergeometric

import kovacic
import pullback
from riccati.reading.statement import parse

C3, C6 = (pullback.plane_curve(CURVES[name][0]) for name in ("C3", "C6"))


def common_zeros(field, *functions):
    first, *others = (field(f).divisor() for f in functions)
    return sum(place.divisor() for place, c in first.items() if c > 0 and all(other[place] > 0 for other in others))


def test_principal_divisors_on_c3():
    origin, point = C3.place("oo"), C3.place
    roots = common_zeros(C3, "1+33*t-9*t^2")
    r = common_zeros(C3, "81*t^4+6156*t^3+4446*t^2-684*t+1", "150*s-(27*t^3+1989*t^2+741*t-7)")
    opposite = common_zeros(C3, "81*t^4+6156*t^3+4446*t^2-684*t+1", "150*s+(27*t^3+1989*t^2+741*t-7)")
    minus, plus = point("-1/9", "-5/9"), point("-1/9", "5/9")
    table = {
        "s": point(0) + roots - 3 * origin,
        "1+33*t-9*t^2": 2 * roots - 4 * origin,
        "1-9*s+54*t": 3 * minus - 3 * origin,
        "1+9*s+54*t": 3 * plus - 3 * origin,
        "1+9*t": minus + plus - 2 * origin,
        "s+5*t": point(0) + plus + point(1, -5) - 3 * origin,
        "1+21*s-117*t+9*t*s-234*t^2": r + minus - 5 * origin,
        "1-21*s-117*t-9*t*s-234*t^2": opposite + plus - 5 * origin,
        EVALUATIONS[14][4]: point(0) + origin + 5 * roots - 3 * r,
    }
    assert r.degree == 4
    for function, divisor in table.items():
        assert C3(function).divisor() == divisor
        assert (divisor.function() / C3(function)).derivative() == 0


def test_principal_divisors_on_c6():
    origin, point = C6.place("oo"), C6.place
    p, q, r = (common_zeros(C6, *fs) for fs in (["1+t-t^2"], ["1-4*t-t^2", "1+s-2*t"], ["1-4*t-t^2", "1-s-2*t"]))
    table = {
        "s": point(0) + p - 3 * origin,
        "1+t-t^2": 2 * p - 4 * origin,
        "1-s": point(-1, 1) + 2 * point(1, 1) - 3 * origin,
        "1+s": point(-1, -1) + 2 * point(1, -1) - 3 * origin,
        "1+s+2*t": 3 * point(-1, 1) - 3 * origin,
        "1-s+2*t": 3 * point(-1, -1) - 3 * origin,
        "1-4*t-t^2": q + r - 4 * origin,
        "1+s-2*t": q + point(1, 1) - 3 * origin,
        "1-s-2*t": r + point(1, -1) - 3 * origin,
    }
    for function, divisor in table.items():
        assert C6(function).divisor() == divisor


@pytest.mark.parametrize(("equation", "_", "torsion", "__"), CURVES.values(), ids=CURVES)
def test_table_2(equation, _, torsion, __):
    assert pullback.elliptic_curve(equation).torsion_group() == torsion


def test_group_law():
    curve = pullback.elliptic_curve(CURVES["C4"][0])
    a = curve("1/5", "3/5")
    assert (a * 5, a * 5 + curve(0, 0)) == (curve("1/125", "57/625"), curve(-25, 285))
    assert (a.order(), curve(0, 0).order(), a - a) == (None, 2, curve.zero)
    assert ((a * 2).place() - 2 * a.place() + curve.zero.place()).is_principal()
    assert not (a.place() - curve.zero.place()).is_principal()
    assert len(pullback.elliptic_curve("s^2 = t^3 - t + 0*I").torsion_points()) == 8
    with pytest.raises(kovacic.InputError, match="not on the curve"):
        curve(1, 2)


@pytest.mark.parametrize(
    ("curve", "genus"),
    [
        ("s^2 = t^3 + t^2", 0),
        ("s^2 = t^6 + 1", 2),
        ("s^3*t + s + t^3", 3),
        ("(s^2 - t^3)^2 = 4*t^5*s + t^7", 0),
        ("s^3 = t^4 - a", 3),
        ("s^3 = t*(t - sqrt(2))", 1),
    ],
)
def test_riemann_roch_theorem(curve, genus):
    field, rng = pullback.plane_curve(curve), random.Random(curve)
    places = [place for point in (0, 1, "oo") for place in field.places_above(point)]
    canonical = field.canonical_divisor()
    assert (field.genus, canonical.degree) == (genus, 2 * genus - 2)
    for _ in range(3):
        divisor = sum(rng.randint(-1, 2) * place for place in places)
        space = divisor.riemann_roch()
        assert len(space) - len((canonical - divisor).riemann_roch()) == divisor.degree + 1 - genus
        assert all(f.valuation(place) >= -divisor[place] for f in space for place in places)


def test_arithmetic_and_the_derivation_on_a_darboux_field():
    solution = kovacic.solve(hypergeometric("1/4 1/2 1/3"))
    field = solution.darboux().function_field
    x, u = field.gens()
    f, g = u**2 + x, 1 / (u - 1)
    assert (f / g) * g == f
    assert (f * g).derivative() == f.derivative() * g + f * g.derivative()
    assert u.derivative() == -field(field.polynomial.derivative_x()) / field(field.polynomial.derivative_y())
    assert (f * g).norm() == f.norm() * g.norm()
    assert u.characteristic_polynomial() == list(solution.riccati().coefficients)
    assert [field.branching(point) for point in (0, 1, "oo", 2)] == [[4, 1, 1], [2, 2, 2], [3, 3], [1] * 6]
    assert u.divisor().degree == 0
    assert pickle.loads(pickle.dumps(u.divisor())) == u.divisor()
    first, second = (place for place in field.places_above(0) if place.ramification == 1)
    assert (first - second).function().divisor() == first - second


@pytest.mark.parametrize("curve", ["s^2 = t^2", "s^2 = 2*t^2", "(s - t)^2", "s*(s^2 - t)"])
def test_reducible_curves_are_refused(curve):
    with pytest.raises(kovacic.InputError, match="reducible"):
        pullback.plane_curve(curve)


@pytest.mark.parametrize("k", [8, 12, 14, 16, 18, 22, 24])
def test_the_engine_finds_the_papers_solutions_on_its_coverings(k):
    numbers, degree, _, curve, argument, value = EVALUATIONS[k]
    pulled = pullback.pull_back_to_curve(gauss(*numbers.split()), argument, curve)
    assert pulled.degree == degree
    field, p, q = pulled.curve, *pulled.coefficients
    factors = [(f.args[0], f.args[1].head) if f.kind == "power" else (f, 1) for f in _factors(value)]
    assert field.radical(*factors).divisor() in [y.divisor() for y in pulled.solutions]
    for y in pulled.solutions:
        u = y.logarithmic_derivative()
        assert not u.derivative() + u * (u + p) + q


def _factors(text):
    formula = parse(text).substitute({})
    return formula.args if formula.kind == "product" else [formula]


def test_exponents_on_c3():
    pulled = pullback.pull_back_to_curve(gauss("3/10", "-1/30", "3/5"), EVALUATIONS[14][4], CURVES["C3"][0])
    assert pulled.exponents[pulled.curve.place(0)] == (0, Fraction(2, 5))
    found = sorted((place.degree, *map(str, pair)) for place, pair in pulled.exponents.items())
    assert found == [(1, "0", "2/5"), (1, "0", "2/5"), (2, "0", "2"), (4, "-1/10", "9/10")]
    assert {c for y in pulled.solutions for _, c in y.divisor().items()} == {Fraction(2, 5), Fraction(-1, 10)}


def test_a_cyclic_covering_that_is_no_darboux_covering():
    pulled = pullback.pull_back_to_curve(hypergeometric("1/4 1/2 1/3"), "108*t^2*(t^2-1)^4/(t^4+14*t^2+1)^3")
    assert (pulled.degree, pulled.is_cyclic) == (12, True)
    assert {str(y) for y in pulled.solutions} == {"(t**4 + 14*t**2 + 1)**(-1/8)", "sqrt(t)/(t**4 + 14*t**2 + 1)**(1/8)"}


def test_trivial_monodromy_on_the_curve():
    solution = kovacic.solve(hypergeometric("1/3 1/3 2/3"))
    first, second = pullback.pull_back_to_curve(solution.equation, solution.darboux(12)).solutions
    assert first.divisor() != second.divisor()


@pytest.mark.parametrize(("covering", "curve"), [("t^2", None), ("s", "s^2 = t^3 + 1")])
def test_the_engine_says_when_the_monodromy_is_not_cyclic(covering, curve):
    pulled = pullback.pull_back_to_curve(hypergeometric("1/5 1/2 1/3"), covering, curve)
    assert not pulled.is_cyclic
    with pytest.raises(kovacic.DoesNotExistError, match=r"not finite cyclic"):
        _ = pulled.solutions
