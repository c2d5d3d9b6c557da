"""The last check rejects each kind of wrong answer, and `dsolve` falls back on a plainer one."""

import pytest
import sympy
from sympy import Rational, S, atan, cos, exp, log, oo, pi, sin, sqrt, tan

import kovacic
from kovacic.dsolver import problem
from kovacic.dsolver.analysis.cuts import Range, RealLine
from kovacic.dsolver.check import Demand, Equations, is_basis, objection

x, a = sympy.symbols("x a")
y = sympy.Function("y")


def fault(operator, formula, *demands, source=0):
    operator = list(map(S, operator))
    demands = [Demand(0, order, S(at), S(value)) for order, at, value in demands]
    equations, line = Equations.linear(operator, S(source), x), RealLine(x, [*operator, S(source)])
    return objection(equations, [formula], demands, line, Range(-oo, oo))


@pytest.mark.parametrize(
    ("operator", "right", "wrong", "demands", "cause"),
    [
        ([-log(a * x), 1], exp(x * log(a * x) - x + 1) / a, exp(x * log(x) - x + 1), [(0, 1, 1)], "equation"),
        ([-1 / (2 * x), 1], sqrt(x / a), sqrt(x) / sqrt(abs(a)), [(0, a, 1)], "misses"),
        ([1, 0, 1], sin(x), sqrt(1 - cos(x) ** 2), [(0, 0, 0), (1, 0, 1)], "misses"),
        ([1, 0, 1], sin(x), sqrt(1 - cos(x) ** 2), [(0, pi / 2, 1), (1, pi / 2, 0)], "jumps"),
        ([-1, 1], exp(x), exp(2 * atan(tan(x / 2))), [(0, 0, 1)], "jumps"),
        ([-1, 0, 1], exp(-x), exp(-x) + sympy.sinh(x) / 10**6, [(0, 0, 1), (0, oo, 0)], "misses"),
        ([-2 / x**2, 0, 1], x**2, (3 * x**2 + 1 / x) / 2, [(0, -1, 1), (0, 1, 1)], "misses"),
    ],
    ids=range(7),
)
def test_a_wrong_formula_is_rejected(operator, right, wrong, demands, cause):
    assert fault(operator, right, *demands) is None
    assert cause in fault(operator, wrong, *demands)


def test_a_pole_between_the_conditions_is_rejected():
    assert "singular point 0" in fault([-2 / x**2, 0, 1], (3 * x**2 + 1 / x) / 2, (0, -1, 1), (0, 1, 2))


def test_independence_is_told_from_near_dependence():
    equations = Equations.linear([0, 2 * x, 1], 0, x)
    assert is_basis(equations, [sympy.erf(x) + 1, sympy.erf(x) + 2], [Rational(20)])
    assert not is_basis(equations, [sympy.erf(x) - 1, sympy.erfc(x)], [Rational(1, 2)])


def test_a_spoiled_step_gives_a_plainer_answer(monkeypatch):
    monkeypatch.setattr(RealLine, "range", lambda self, formulas, centre, within: within)
    monkeypatch.setattr(problem, "without_jumps", lambda formula, *_: formula)
    found = kovacic.dsolve(y(x).diff(x) - y(x) / (2 + cos(x)), ics={y(0): 1}).rhs
    t = sympy.Symbol("t")
    assert found == exp(sympy.Integral(1 / (2 + cos(t)), (t, 0, x)))
