"""What an answer or an error says is true, and an object keeps its meaning on the way in."""

import pytest
import sympy
from higher import finite

import kovacic
import pullback
from kovacic import DoesNotExistError, InputError, LimitError, VerificationError, solve
from riccati import Equation, Operator

x, r = sympy.symbols("x r")


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (LimitError, lambda: solve(finite("G168")).klein()),
        (LimitError, lambda: solve(finite("H216")).riccati(12)),
        (DoesNotExistError, lambda: solve(finite("H216")).riccati(6)),
        (DoesNotExistError, lambda: solve(finite("H216")).riccati(10)),
        (DoesNotExistError, lambda: solve("4x y'' + 2y' = y").riccati(3)),
        (LimitError, lambda: solve("y''' = y").riccati()),
        (DoesNotExistError, lambda: solve("y''' = x y").basis()),
        (LimitError, lambda: solve("(1 - x^2) y'' - 2x y' + 6y").minimal_polynomial()),
        (DoesNotExistError, lambda: solve("y'' = y").minimal_polynomial()),
        (LimitError, lambda: solve("y'' = y").classical_pullback()),
        (LimitError, lambda: kovacic.dsolve("y'' - x y = 2 - x^3, y(0) = 0, y'(0) = 0")),
        (DoesNotExistError, lambda: kovacic.dsolve("y'' = x y, y(0) = 1, y'(0) = 0")),
    ],
)
def test_only_a_proof_denies(error, call):
    with pytest.raises(error):
        call()


def test_json_tells_what_is_not_computed_from_what_is_not_there():
    record = solve("y''' = x y").to_dict("riccati,klein")
    assert (record["riccati"], record["klein"], record["not_computed"]) == (None, None, ["klein"])


def test_algebraic_in_the_new_variable():
    assert str(solve("y'' + tan(x) y' = 0").group).endswith("of the algebraic form are algebraic in z")


def test_an_operator_does_not_commute_with_a_symbol():
    d = Operator("y'")
    assert x * d**2 * x - d == Operator("x^2 y'' + (2x - 1) y'")


def test_a_coefficient_keeps_its_variable():
    own = Equation("y''(r) = r y(r)")
    assert Equation((1, 0, own.q)).variable == Equation((1, 0, sympy.Poly(r))).variable == "r"


def test_a_function_on_a_curve_is_no_expression():
    t, s = pullback.plane_curve("s^2 = t^3 + 1").gens()
    assert sympy.Symbol("t") * s == t * s
    with pytest.raises(InputError, match="curve"):
        pullback.pull_back("y'' = x y", s)


@pytest.mark.parametrize("c", [sympy.Poly(x, modulus=5), sympy.Symbol("D", commutative=False)], ids=str)
def test_foreign_rings_are_refused(c):
    with pytest.raises(InputError, match=r"finite field|commute"):
        Equation((1, 0, c))


def test_a_symbol_named_e_is_a_parameter():
    e = sympy.Symbol("E")
    first, _ = solve((1, -sympy.log(e), -(e ** (2 * x)))).basis()
    assert e in first.free_symbols


@pytest.mark.parametrize(
    ("equation", "point", "order", "solutions"),
    [
        ("y'' = y", "0", 3, ["1 + x + x**2/2", "exp(x)"]),
        ("y'' = x y", "0", 0, ["exp(1/x)", "x**5"]),
        ("x^2 y'' + x y' = 2y", "0", 2, ["x**sqrt(2)", "x**(2/sqrt(2))"]),
        ("x^2 y'' + x y' = 2y", "0", 2, ["x**sqrt(2)", "x**CRootOf(x**2 - 2, 1)"]),
        ("y'' = x y", "oo", 2, ["exp(-2*x**(3/2)/3)/x**(1/4)", "exp(2*x**(3/2)/3)*(1 + 5/(48*x**(3/2)))/x**(1/4)"]),
    ],
)
def test_a_spoiled_series_is_caught(equation, point, order, solutions):
    record = solve(equation).to_dict("series") | {"series": {"point": point, "order": order, "solutions": solutions}}
    with pytest.raises(VerificationError):
        kovacic.from_json(record).verify()


def test_factors_with_another_product_are_caught():
    record = solve("y''' = y'").to_dict("factors")
    record["factors"][0] = [f"x*({c})" for c in record["factors"][0]]
    with pytest.raises(VerificationError, match="product"):
        kovacic.from_json(record).verify()


def test_a_root_does_not_bind_the_variable():
    found = solve("y^(5)(z) + a y'(z) + y(z)")
    assert found.closed_form_formulas() and found.verify()


def test_a_product_over_conjugate_factors():
    found = solve(Operator("y' = x y") * "y''' = 2y")
    assert len(found.closed_form_formulas()) == 4 and found.verify()
