"""Problems as text: every door reads them alike, and none loses a condition."""

import json
import signal
import subprocess
import sys

import pytest
import sympy

import kovacic
from kovacic.batches.files import questions
from kovacic.dsolver.typed_problems import typed_problem

x, a, y = sympy.Symbol("x"), sympy.Symbol("a"), sympy.Function("y")
WAVE = "y'' + y = 0, y(0) = 1, y'(0) = 2"


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("y'' + y = 0 with y(0) = 1 and y'(0) = 2.", WAVE),
        ("y'' + y = 0\ny(0) = 1\ny'(0) = 2", WAVE),
        (r"\frac{d^2y}{dx^2} + y = 0, \quad y(0) = 1 \qquad \frac{dy}{dx}(0) = 2", WAVE),
        ("(D^2 + 1)y = 0; y(0) = 1; y'(0) = 2", WAVE),
        ("dsolve('D2y + y = 0', 'y(0) = 1', 'Dy(0) = 2', 'x')", WAVE),
        ("desolve(diff(y,x,2) + y == 0, y, ics=[0, 1, 2])", WAVE),
        ("dsolve(y(x).diff(x, 2) + y(x), y(x), ics={y(0): 1, y(x).diff(x).subs(x, 0): 2})", WAVE),
        ("dsolve({diff(y(x),x$2) + y(x), y(0) = 1, D(y)(0) = 2});", WAVE),
        ("s = DSolve[{y''[x] == y[x], y[1] == E, y[Infinity] == 0}, y[x], x]", "y'' = y, y(1) = exp(1), y(oo) = 0"),
        ("y'' = y, y(1/2) = y'(1/2) = y_{0}", "y'' = y, y(1/2) = y_0, y'(1/2) = y_0"),
        ("x' = ax + by, y' = cx + dy", "x' = a*x + b*y, y' = c*x + d*y"),
        (r"\begin{align} \dot u &= v \\ -\dot v &= u \end{align}", "u'(t) = v(t), -v'(t) = u(t)"),
        ("y' + y = Acos(wt) + te^-t", "y' + y = A*cos(w*t) + t*exp(-t)"),
        ("y' = ry(1 - y/K)", "y' = r*y*(1 - y/K)"),
    ],
)
def test_it_is_the_problem(text, plain):
    assert typed_problem(text, None)[:3] == typed_problem(plain, None)[:3]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y'(x) = y(x-1), y(0) = 1", "applied to something other"),
        (r"y'' + y = \delta(t-\pi), y(0) = 0", "may be a function"),
        ("y'' + y = 0 y(0) = 1", "comma"),
        ("y'' + y = 0, y(0) = y(2 pi)", "must be constants"),
        ("y'' + y = 0, y*2 = 1", "a condition is written"),
        ("y'' + k y = 0, k = 2", "a condition is written"),
        ("y'' + y = besselj(x)", "argument"),
        ("y' = f(x) + f y", "both"),
        ("y' = (y + x + a)^3000", "limit"),
        ("y'' + y = exp(10^9 log(3))", "limit"),
        ("y'' + y = 2^(1/10^9)", "limit"),
    ],
)
def test_it_is_refused(text, cause):
    with pytest.raises(kovacic.KovacicError, match=cause):
        kovacic.dsolve(text)


def test_an_oversized_sympy_equation_is_refused():
    with pytest.raises(kovacic.LimitError):
        kovacic.dsolve(y(x).diff(x) - (y(x) + x + a) ** 3000)


def command(*arguments, before="pass"):
    start = f"import signal; {before}; from kovacic.cli import main; exit(main())"
    return subprocess.run([sys.executable, "-c", start, *arguments], capture_output=True, text=True, check=True)


def test_the_command_says_what_it_understood():
    done = command("dsolve", "u'' + u'/r = 0, u(0) = 1", "--json")
    record, err = json.loads(done.stdout), done.stderr
    assert record["equations"] == ["u'' + u'/r = 0", "u(0) = 1"]
    assert "u'' + u'/r = 0, u(0) = 1" in err
    assert "--var" in record["note"] and record["note"] in err


def test_solve_many_reads_what_solve_reads():
    sources = [y(x).diff(x, 2) + sympy.exp(x) * y(x), sympy.Matrix([[0, 1], [sympy.Symbol("x", positive=True), 0]])]
    for found, source in zip(kovacic.solve_many(sources, jobs=1), sources, strict=True):
        assert str(found) == str(kovacic.solve(source))


def test_a_row_whose_id_starts_with_a_hash():
    table = b"id,equation\n#1,y''=x y\n# a remark, with a comma\nb,y''=0\n"
    assert [question.id for question in questions(table.decode().splitlines(True), None)] == ["#1", "b"]


def test_a_title_with_a_word_that_looks_like_an_operator():
    table = b"Exercises: Do all\nid,equation\na,y''=x y\n"
    assert [question.id for question in questions(table.decode().splitlines(True), None)] == ["a"]


@pytest.mark.skipif(not hasattr(signal, "SIGCHLD"), reason="there are no child signals")
def test_the_command_where_child_signals_are_ignored():
    assert "cos(x)" in command("solve", "y'' + y", before="signal.signal(signal.SIGCHLD, signal.SIG_IGN)").stdout
