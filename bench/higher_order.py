"""Operators beyond order 2, and the time that FriCAS takes to factor them."""

import re
import shutil
import tempfile
from typing import NamedTuple

from peers import output

import kovacic
import pullback
from riccati import Operator

AIRY, BESSEL = Operator("y'' = x y"), Operator("x^2 y'' + x y' + (x^2 - 1/9) y")
APERY = Operator("x(x^2 + 11x - 1) y'' + (3x^2 + 22x - 1) y' + (x + 3) y")
GAUSS = Operator("x(1 - x) y'' + (1/3 - 2x) y' - y/5")
QUINTIC = Operator("theta^4 - 5x (5 theta + 1) (5 theta + 2) (5 theta + 3) (5 theta + 4)")
KLEIN = "theta (theta - 1/7) (theta - 3/7) - x (theta - 1/42) (theta + 13/42) (theta + 9/14)"
HESSE = "theta (theta - 1/3) (theta - 5/6) - x (theta - 11/18) (theta - 5/18) (theta + 1/18)"
VALENTINER = "theta (theta - 1/2) (theta - 3/4) - x (theta - 59/60) (theta - 7/12) (theta - 11/60)"


class Row(NamedTuple):
    """An equation as text, with the orders of its factors or the degree of its Riccati polynomial."""

    name: str
    text: str
    expected: object


FACTORED = [
    Row(name, str(operator.equation()), orders)
    for name, operator, orders in [
        ("Airy times Bessel", AIRY * BESSEL, [2, 2]),
        ("Airy plus Bessel", AIRY.lclm(BESSEL), [2, 2]),
        ("Gauss between two lines", Operator("(x + 2) y' = y/2") * GAUSS * "(x^2 + 1) y' = x y/3", [1, 1, 2]),
        ("Gauss plus Apéry", GAUSS.lclm(APERY), [2, 2]),
        ("conjugate factors", Operator("y'' = (x + sqrt(2)) y").lclm("y'' = (x - sqrt(2)) y"), [2, 2]),
        ("the quintic's periods", QUINTIC, [4]),
        ("Apéry's fourth power", APERY.symmetric_power(4), [5]),
        ("Gauss times the quintic", GAUSS * QUINTIC, [2, 4]),
        ("three planes", GAUSS.lclm(APERY).lclm(BESSEL), [2, 2, 2]),
    ]
]
THIRD_ORDER = [
    Row(name + suffix, str(pullback.pull_back(text, inner)), degree)
    for name, text, degree in [("H216", HESSE, 9), ("G168", KLEIN, 21), ("A6", VALENTINER, 36)]
    for suffix, inner in [("", "x"), (", quadratic pull-back", "(x^2 + 2)/(x - 3)")]
]
FRICAS = """F := EXPR INT
U := UP(x, F)
R := LODO1 FRAC U
z : FRAC U := x::U
Dx : R := D()
L : R := {operator};
split := (p: SUP F, k: List F): Factored SUP F +-> factorPolynomial(p)$F
factor(Dx^2 - z::R, split, [])$LODOF2(x, 0);
output("START")
)set messages time on
found := factor(L, split, [])$LODOF2(x, 0);
)set messages time off
output("ORDERS", [degree f for f in found])
)quit
"""


def factor_orders(text: str) -> list[int]:
    return sorted(factor.order for factor in kovacic.solve(text).factors())


def by_fricas(row: Row, timeout: float) -> str:
    """Its package for van Hoeij's method, after a small operator has loaded the code."""
    coefficients = (str(c).replace("x", "z") for c in reversed(Operator(row.text).coefficients))
    operator = " + ".join(f"(({c})::FRAC U)::R*Dx^{k}" for k, c in enumerate(coefficients)).replace("**", "^")
    with tempfile.NamedTemporaryFile("w", suffix=".input") as script:
        print(FRICAS.format(operator=operator), file=script, flush=True)
        printed = output(["fricas", "-nosman", "-eval", f")read {script.name} )quiet"], timeout)
    if printed is None:
        return "time-out"
    found = re.search(r"START.*?([\d.]+) sec.*ORDERS \[([\d, ]+)\]", printed, re.DOTALL)
    if found is None:
        return "error"
    is_right = sorted(map(int, found[2].split(","))) == row.expected
    return f"{float(found[1]) * 1000:,.0f}" + ("" if is_right else " incomplete")


def peer_cells(timeout: float) -> dict[str, list[str]]:
    return {row.name: [by_fricas(row, timeout) if shutil.which("fricas") else "not run"] for row in FACTORED}
