"""Closed forms, `dsolve`, the command and stored answers beyond order 2."""

import json
import pickle
import random

import mpmath
import pytest
import sympy
from higher import assert_fundamental, finite, gauged, generalised, random_gauge, random_irreducible, random_line
from planted import x

import kovacic
import pullback
from kovacic.cli import main
from riccati import Equation, InputError, Operator, VerificationError

BESSEL = Operator("x^2 y'' + x y' + (x^2 - 1/9) y")


def closed_form(operator):
    solution = kovacic.solve(operator)
    basis = solution.closed_form()
    assert_fundamental(operator, basis)
    assert solution.verify()
    return sympy.Tuple(*basis)


@pytest.mark.parametrize("seed", range(4))
def test_a_sum_needs_no_integral(seed):
    rng = random.Random(seed)
    other = random_line(rng) if seed % 2 else BESSEL
    assert not closed_form(random_irreducible(rng, 2).lclm(other)).has(sympy.Integral)


@pytest.mark.parametrize("seed", range(4))
def test_products(seed):
    rng = random.Random(seed)
    line, plane = random_line(rng), random_irreducible(rng, 2)
    assert closed_form(line * plane if seed % 2 else plane * line).has(sympy.airyai)


@pytest.mark.parametrize("degree", [2, 3])
def test_symmetric_powers(degree):
    power = Operator(pullback.pull_back(BESSEL.symmetric_power(degree), "x^2 + 1", "x^(1/5)"))
    assert closed_form(power).has(sympy.besselj)


@pytest.mark.parametrize("seed", range(3))
def test_squares_up_to_a_gauge_transformation(seed):
    rng = random.Random(seed)
    assert closed_form(gauged(random_irreducible(rng, 2).symmetric_power(2), random_gauge(rng))).has(sympy.airyai)


@pytest.mark.parametrize("inner", ["x", "x/(2x + 3)", "x^3/2"])
@pytest.mark.parametrize("parameters", [("1/5 1/7 a", "1/2 1/3"), ("1/5", "1/2 1/3 1/7")], ids=str)
def test_generalised_hypergeometric_equations(inner, parameters):
    assert closed_form(Operator(pullback.pull_back(generalised(*parameters), inner))).has(sympy.hyper)


def test_a_series_whose_parameters_cancel_is_elementary():
    operator = generalised("1/7 2/3 4/5", "2/3 4/5")
    assert closed_form(operator)[0] == (1 - x) ** sympy.Rational(-1, 7)
    assert kovacic.from_json(kovacic.solve(operator).to_json("closed_form")).verify()


def test_none_found():
    assert kovacic.solve("(x^2 + 1)(x + 3) y''' + y' + x^4 y").closed_form() is None


@pytest.mark.parametrize("seed", range(4))
def test_initial_values_agree_with_numerical_integration(seed):
    rng, y = random.Random(seed), sympy.Function("y")
    roots = [rng.choice(["y' = y", "y' + 2y", "y'' + 4y", "y'' + 2y' + 2y"]) for _ in range(2)]
    operator = (Operator(roots[0]) * roots[1]).lclm("2(x + 2) y' = y")
    values = [rng.randint(-2, 3) for _ in range(operator.order)]
    conditions = {y(x).diff(x, k).subs(x, 0): value for k, value in enumerate(values)}
    found = kovacic.dsolve(operator.to_sympy(), y(x), conditions).rhs
    weights = sympy.lambdify(x, [c.to_sympy() for c in operator.monic().coefficients[:0:-1]], "mpmath")
    flow = mpmath.odefun(lambda z, jet: [*jet[1:], -mpmath.fdot(weights(z), jet)], 0, values)
    assert abs(found.subs(x, 1).evalf(20) - flow(1)[0]) < 1e-10


def test_the_weight_of_an_exponential_needs_only_its_own_root():
    found = kovacic.dsolve("y^(4) + y' + y = 0, y(0) = 1, y'(0) = 0, y''(0) = 2, y'''(0) = 1").rhs
    assert [len(term.atoms(sympy.CRootOf)) for term in found.args] == [1] * 4
    near = found.xreplace({root: root.eval_approx(20) for root in found.atoms(sympy.CRootOf)})
    assert all(abs(near.diff(x, k).subs(x, 0).expand() - c) < 1e-15 for k, c in enumerate([1, 0, 2, 1]))


def test_nested_integrals_pass_the_last_check():
    y, operator = sympy.Function("y"), Operator("y' = x^2 y") * "2(x + 3) y' = y" * "y' = x y"
    found = kovacic.dsolve(operator.to_sympy(), y(x), {y(x).diff(x, k).subs(x, 0): k + 1 for k in range(3)}).rhs
    assert any(integral.function.has(sympy.Integral) for integral in found.atoms(sympy.Integral))
    assert [found.diff(x, k).subs(x, 0).replace(sympy.Integral, lambda *_: 0).expand() for k in range(3)] == [1, 2, 3]


def test_sources_boundary_values_and_systems():
    assert kovacic.dsolve("y^(4) = 24, y(0) = y'(0) = 0, y(1) = y'(1) = 0").rhs.factor() == x**2 * (x - 1) ** 2
    found = kovacic.dsolve("u' = v, v' = w, w' = -v, u(0) = 1, v(0) = 0, w(0) = 1")
    assert [equation.rhs for equation in found] == [2 - sympy.cos(x), sympy.sin(x), sympy.cos(x)]
    matrix = sympy.Matrix([[1, x, 0], [0, 0, 1], [0, 1, 0]])
    fundamental = kovacic.solve(matrix).fundamental_matrix()
    assert (fundamental.diff(x) - matrix * fundamental).expand().is_zero_matrix
    assert fundamental.det().simplify() != 0


@pytest.mark.parametrize(
    "form",
    [
        "y'''' = x y'",
        "y^(4) = x y'",
        "y^(iv) - x y'",
        "y⁽⁴⁾ = x y′",
        "y_xxxx = x y_x",
        r"\frac{d^4y}{dx^4} = x \frac{dy}{dx}",
        "y^{(4)} = x y'",
        "diff(y(x), x$4) = x*diff(y(x), x)",
        "D[y[x], {x, 4}] == x y'[x]",
        "Dx^4 - x*Dx",
        "theta*(theta - 1)*(theta - 2)*(theta - 3) - x^4*theta",
    ],
)
def test_notations(form):
    assert Equation(form) == Equation((1, 0, 0, "-x", 0))


PARTS = "group,factors,series,closed_form,riccati,darboux,klein,basis"


@pytest.mark.parametrize("operator", [finite("F36"), BESSEL.lclm("y' = a y"), Operator("y^(4) = x y")], ids=range(3))
def test_stored_answers(operator):
    solution = kovacic.solve(operator)
    record = solution.to_dict(PARTS)
    assert (record["klein"], len(record["coefficients"])) == (None, operator.order + 1)
    assert record["basis"] == (record["closed_form"] if solution.group.liouvillian else None)
    for copy in (kovacic.from_json(json.dumps(record)), pickle.loads(pickle.dumps(solution))):
        assert copy.to_dict(PARTS) | {"seconds": 0} == record | {"seconds": 0}
        assert copy.verify()


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record["group"].update(order=72),
        lambda record: record["group"].update(projective="A5"),
        lambda record: record["factors"][0].__setitem__(3, "1"),
        lambda record: record["series"]["solutions"].__setitem__(0, "1 + x"),
        lambda record: record["closed_form"].__setitem__(0, record["closed_form"][1]),
        lambda record: record["riccati"]["coefficients"].__setitem__(0, "1/x"),
        lambda record: record["darboux"].update(covering="t**6"),
    ],
)
def test_damaged_answers_fail(damage):
    record = kovacic.solve(finite("F36")).to_dict(PARTS)
    damage(record)
    with pytest.raises(VerificationError):
        kovacic.from_json(json.dumps(record)).verify()


def test_a_false_claim_of_irreducibility_fails():
    record = kovacic.solve("y''' = x y'").to_dict("factors")
    with pytest.raises(VerificationError):
        kovacic.from_json(json.dumps(record | {"factors": [record["coefficients"]]})).verify()


@pytest.mark.parametrize("part", ["klein", "radicals", "classical_pullback", "riccati"])
def test_parts_that_are_not_computed_at_an_order(part):
    with pytest.raises(kovacic.LimitError, match="order 4"):
        getattr(kovacic.solve("y^(4) = x y"), part)()


def test_the_command(tmp_path, capsys):
    (path := tmp_path / "scan.txt").write_text("y''' = x y'\ny'' = x y\ny^(30) = y\n")
    assert main(["batch", str(path), "--json", "--show", "factors,series", "--at", "1", "--order", "2"]) == 2
    third, second, refused = map(json.loads, capsys.readouterr().out.splitlines())
    assert (third["factors"], second["factors"]) == ([["1", "0", "-x"], ["1", "0"]], [["1", "0", "-x"]])
    assert (third["series"]["point"], third["series"]["order"], refused["status"]) == ("1", 2, "error")
    with pytest.raises(InputError, match="limit of 24"):
        kovacic.solve([1] * 26)
