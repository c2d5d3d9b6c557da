"""Numbers of every type, and of any length."""

import json
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from flint import fmpq
from planted import hypergeometric

import kovacic
from kovacic.cli import main
from riccati import Equation, InputError, LimitError
from riccati.numbers import exact_rational


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (1 / 3, "1/3"),
        (-22 / 7, "-22/7"),
        (2 / 37, "2/37"),
        (0.1, "1/10"),
        (0.3333, "3333/10000"),
        (0.123456789012, "123456789012/1000000000000"),
        (1e-30, f"1/{10**30}"),
        (numpy.float32(1 / 3), "1/3"),
        (numpy.int8(-7), "-7"),
        (Decimal("0.3333333333333333"), f"{10**16 // 3}/{10**16}"),
        (sympy.Float(1 / 3), "1/3"),
        (sympy.Float("0.3333333333333333"), f"{10**16 // 3}/{10**16}"),
    ],
    ids=repr,
)
def test_what_a_number_means(value, meant):
    assert exact_rational(value) == fmpq(meant)


def test_every_small_fraction_survives_as_a_float():
    assert all(exact_rational(p / q) == fmpq(p, q) for q in range(1, 200) for p in (1, 7, -101, 997))


def test_floats_in_equations():
    x, y = sympy.Symbol("x"), sympy.Function("y")
    assert kovacic.solve(y(x).diff(x, 2) - (x**2 / 9 + 1 / 3) * y(x)).group.liouvillian
    assert not kovacic.solve("y'' = (x^2/9 + 0.3333333333333333) y").group.liouvillian
    assert kovacic.hyp2f1(1 / 4, -1 / 12, 2 / 3) == kovacic.hyp2f1("1/4", "-1/12", "2/3")
    assert Equation((1, 0, 0.5j)) == Equation("y'' + I/2*y")
    with pytest.raises(InputError, match="nan"):
        Equation((1, 0, float("nan")))


@pytest.mark.parametrize("kind", [Fraction, numpy.int64, numpy.float64, float, sympy.Integer, Decimal])
def test_numbers_work_wherever_one_is_due(kind):
    solution, two = kovacic.solve(hypergeometric("2/5 1/3 1/3")), kind(2)
    curve, formula, p = solution.darboux(kind(12)), solution.basis_formulas()[0], solution.equation.p
    assert formula.evaluate({"x": two}, kind(20)).overlaps(formula.evaluate({sympy.Symbol("x"): 2}))
    for result in (formula, p, curve.x, curve.radicals[0]):
        assert result**two == result**2
    for result in (formula, p, curve.x, curve.x.divisor(), curve.elliptic_curve(0, 0)):
        assert result * two == result * 2
    assert (p(two), p / two + two) == (p(2), p / 2 + 2)
    assert curve.radicals[0] ** Fraction(1, 2) == curve.radicals[0] ** 0.5


def answers(capsys, tmp_path, text):
    (path := tmp_path / "scan.jsonl").write_text(text)
    main(["batch", str(path), "--json", "--show", "riccati"])
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


@pytest.mark.parametrize("frame", ["{}", "[{}]"])
def test_json_numbers_are_exact(capsys, tmp_path, frame):
    (found,) = answers(capsys, tmp_path, frame.format('{"id": 1.5, "coefficients": [1, 0, 1e-400]}'))
    assert (found["id"], found["group"]["projective"], found["coefficients"][0]) == (1.5, "Gm", str(10**400))


def test_a_degree_as_spreadsheets_write_it(capsys, tmp_path):
    lines = [json.dumps({"equation": str(hypergeometric("1/3 1/2 1/3")), "degree": d}) for d in (6.0, "6", 6.5)]
    found = answers(capsys, tmp_path, "\n".join(lines))
    assert [a["riccati"]["degree"] for a in found[:2]] == [6, 6]
    assert "integer" in found[2]["error"]


@pytest.mark.parametrize(
    "text", ["x*y'' + (1 - 1/10^5000)*y'", "y'' + 10^5000*y", "2*x*(x-1)*y'' + (2*x-1)*y' = y/10^10000/2"]
)
def test_numbers_of_more_than_4300_digits(text):
    solution = kovacic.solve(text)
    assert len(str(solution)) > 5000
    assert len(solution.latex()) > 5000
    stored = kovacic.from_json(solution.to_json("group,riccati,basis"))
    assert (stored.group, stored.riccati_degrees) == (solution.group, solution.riccati_degrees)
    with pytest.raises(InputError, match="possible degrees" if solution.group.liouvillian else "PSL2"):
        solution.riccati(7)


@pytest.mark.parametrize(
    "constant",
    [
        "exp(2*pi*I/251) + exp(2*pi*I/241)",
        "2^(1/256) + 3^(1/256)",
        "+".join(f"sqrt(a{k})" for k in range(9)),
        f"({'+'.join(f'a{k}' for k in range(64))})^4",
    ],
    ids=lambda constant: constant[:20],
)
def test_limits_on_constants(constant):
    with pytest.raises(LimitError, match="limit"):
        kovacic.solve(f"y'' = ({constant})*x*y")


def test_a_product_that_would_not_fit_in_memory():
    with pytest.raises(LimitError, match="product"):
        kovacic.solve(f"y'' + ({'+'.join(f'a{k}' for k in range(64))})^3*y'")
