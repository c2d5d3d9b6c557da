"""`dsolve` on text, systems and SymPy's keywords, and the form of its answers."""

import json

import pytest
import sympy

import kovacic
from kovacic.batches.files import questions
from kovacic.batches.questions import written_dsolve
from kovacic.cli import main

x, y, z = sympy.Symbol("x"), sympy.Function("y"), sympy.Function("z")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("y' = (x + y)^2", "y(x) = -x + tan(C1 + x)"),
        ("y' = 10 - 5y^2/18, y(0) = 0", "y(x) = 6*tanh(5*x/3)"),
        ("y' = 1 - y^2, y(0) = 2", "y(x) = coth(x + acoth(2))"),
        ("y' = 1 - y^2, y(0) = -1", "y(x) = -1"),
        ("y'' + y = sin(x)", "y(x) = C1*cos(x) + C2*sin(x) - x*cos(x)/2"),
        ("y'' + w^2 y = a", "y(x) = C1*cos(w*x) + C2*sin(w*x) + a/w^2"),
        ("y' + 2y = 3 + sin(x)", "y(x) = C1*exp(-2*x) + 2*sin(x)/5 - cos(x)/5 + 3/2"),
        ("y' = y tan(x) + 1, y(0) = 1", "y(x) = (sin(x) + 1)*sec(x)"),
        ("y' = f(x) y", "y(x) = C1*exp(Integral(f(x), x))"),
        ("y'' + cot(x) y' + 6y = 0, y(0) = 1", "y(x) = 1 - 3*sin(x)^2/2"),
        ("{diff(y(x),x,x) + y(x) = x, y(0) = 2, D(y)(0) = 1}", "y(x) = x + 2*cos(x)"),
        ("DSolve[{y''[x] + y[x] == 0, y[0] == 1, y'[0] == 2}, y[x], x]", "y(x) = 2*sin(x) + cos(x)"),
        ("y'' = y, y(-1) = 1, y(oo) = 0", "y(x) = exp(-x - 1)"),
        ("x y'' + y' + x y = 0, y(0) = 1", "y(x) = besselj(0, x)"),
        ("x' = y, y' = t - x, x(0) = 1, y(0) = 0", "x(t) = t - sin(t) + cos(t)\ny(t) = -sin(t) - cos(t) + 1"),
    ],
)
def test_the_answer_to_text(text, expected):
    assert written_dsolve(text, None, "text") == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y'' + y^2 = 0", "not linear"),
        ("y'' = y, z(0) = 1", "a condition is written"),
        ("y'' = y, y(0) = 1, y(0) = 2", "two conditions"),
        ("y'' + y = 9^9^9", "limit"),
        ("y'' + y = __import__(x, 1)", "cannot stand"),
        ("y + x", "no derivative"),
        ("u' = u v, v' = u", "linear"),
    ],
)
def test_refusals_of_text(text, cause):
    with pytest.raises(kovacic.KovacicError, match=cause):
        written_dsolve(text, None, "text")


def test_the_command(capfd):
    assert main(["dsolve", "y' = y, y(0) = 2", "--json"]) == 0
    assert json.loads(capfd.readouterr().out)["solutions"] == {"y": "2*exp(x)"}
    assert main(["solve", "y'' + y = x"]) == 2
    assert "dsolve" in capfd.readouterr().err


@pytest.mark.parametrize("matrix", [[[1, -1 / x], [1 + x, -1]], [[1, 0], [0, 1]], [[0, 0], [x, 1]]])
def test_a_system(matrix):
    unknowns = sympy.Matrix([y(x), z(x)])
    system = list(unknowns.diff(x) - sympy.Matrix(matrix) * unknowns - sympy.Matrix([0, 0 if matrix[0][1] else x]))
    found = {eq.lhs: eq.rhs for eq in kovacic.dsolve(system, ics={y(1): 2, z(1): 3})}
    assert [complex(f.subs(x, 1)) for f in found.values()] == pytest.approx([2, 3])
    assert [complex(e.subs(found).doit().subs(x, 2)) for e in system] == pytest.approx([0, 0])


def test_sympys_keywords():
    airy = y(x).diff(x, 2) - x * y(x)
    assert kovacic.dsolve(airy, y(x), hint="2nd_power_series_ordinary", n=5).rhs.getO()
    assert kovacic.dsolve(airy, simplify=False, special=True).has(sympy.airyai)
    with pytest.raises(kovacic.InputError, match="no option"):
        kovacic.dsolve(airy, specail=True)


@pytest.mark.parametrize(
    "table",
    [
        "name,equation\r\nairy,\"diff(y(x),x,x) = x*y(x)\"\r\n,\r\n,y'' = y\r\n",
        "\ufeffsep=;\nName;Equation;note\nairy;y'' = x*y;a, b\n;y'' = y;\n",
        "Equations of 2026,\nid,equation\nairy,y'' = x*y\n,y'' = y\n",
        "equation\tid\ny'' = x*y\tairy\n\ny'' = y\n",
    ],
)
def test_tables(table):
    found = list(questions(table.splitlines(True), None))
    assert [question.id for question in found] == ["airy", 4]
    assert [kovacic.solve(question.equation).group.projective for question in found] == ["PSL2", "Gm"]


def test_a_row_that_is_cut_by_its_commas_is_refused():
    (found,) = questions(["id,equation\n", "1,y'' = y + 0*root(2,3)*y\n"], None)
    assert "more cells" in found.refusal.error


@pytest.mark.parametrize("c", [sympy.I, 1 + sympy.I, sympy.E, sympy.pi, sympy.sqrt(2), sympy.Symbol("a")], ids=str)
def test_sources_with_any_constant(c):
    for source in (sympy.exp(c * x), c * sympy.cos(2 * x + 1)):
        found = kovacic.dsolve(y(x).diff(x, 2) + y(x) - source).rhs
        residual = (found.diff(x, 2) + found - source).subs({x: 0.7, "a": 0.3, "C1": 1, "C2": 2})
        assert abs(residual.n()) < 1e-12
