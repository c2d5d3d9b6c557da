"""Answers that can be evaluated where they are wanted, and that are the same on any machine."""

import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from math import comb

import mpmath
import pytest
import sympy
from sympy import DiracDelta, Heaviside, Integral, Rational, cos, exp, sin

import kovacic
from kovacic.dsolver.printing import in_sympy_syntax

x, y = sympy.Symbol("x"), sympy.Function("y")


@pytest.mark.parametrize("seed", range(8))
def test_a_planted_response_to_steps_and_impulses(seed):
    rng = random.Random(seed)
    p, q, a, b = rng.randint(-2, 2), rng.randint(-3, 3), Rational(rng.randint(1, 5), 2), rng.randint(3, 5)
    kink = rng.choice([sin(x - a), (x - a) * exp(x), x - a])
    parts = (cos(x), 1), (kink, Heaviside(x - a)), ((x - b) ** 2, Heaviside(x - b))
    source = sum((f.diff(x, 2) + p * f.diff(x) + q * f) * step for f, step in parts)
    source += kink.diff(x).subs(x, a) * 2 * DiracDelta(2 * x - 2 * a)
    ics = {y(0): 1, y(x).diff(x).subs(x, 0): 0}
    found = kovacic.dsolve(y(x).diff(x, 2) + p * y(x).diff(x) + q * y(x) - source, y(x), ics).rhs
    for at in (-1, a + Rational(1, 4), 6):
        planted = sum(f * step for f, step in parts).subs(x, at)
        assert complex(found.subs(x, at).evalf(30)) == pytest.approx(complex(planted), abs=1e-9)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("y'' + y = DiracDelta(x), y(0) = 0, y'(0) = 0", sin(x) * Heaviside(x)),
        ("y'' - y = DiracDelta(x), y(-oo) = 0, y(oo) = 0", -exp(-abs(x)) / 2),
        ("y'' = 8 Heaviside(1 - 2x), y(0) = 0, y(1) = 0", 4 * x**2 - 3 * x - (2 * x - 1) ** 2 * Heaviside(2 * x - 1)),
    ],
)
def test_conditions_with_steps(text, right):
    found = kovacic.dsolve(text).rhs
    for at in (Rational(-3, 2), Rational(1, 4), Rational(3, 4)):
        assert float(found.subs(x, at)) == pytest.approx(float(right.subs(x, at)))


def test_an_impulse_in_a_coefficient_is_refused():
    with pytest.raises(kovacic.InputError, match="source"):
        kovacic.dsolve("y'' + DiracDelta(x) y = 0")


def test_a_system_has_a_value_at_an_apparent_point():
    found = kovacic.dsolve("u' = (x - 1) v, v' = (x + 1) u, u(0) = 1, v(0) = 0", special=True)
    right = mpmath.odefun(lambda t, w: [(t - 1) * w[1], (t + 1) * w[0]], 0, [1, 0])(1)
    assert [float(eq.rhs.subs(x, 1)) for eq in found] == pytest.approx(list(map(float, right)))


TERMS = {
    "x(x^2+11x-1) y'' + (3x^2+22x-1) y' + (x+3) y": lambda n: sum(comb(n, k) ** 2 * comb(n + k, k) for k in range(31)),
    "x(27x-4) y'' + (54x-6) y' + 6y": lambda n: comb(3 * n, n) / (2 * n + 1),
    "2x^2(27x-1) y''' + 9x(30x-1) y'' + 6(38x-1) y' + 12y": lambda n: 4**n * comb(3 * n, n) / (n + 1) / (2 * n + 1),
}


@pytest.mark.parametrize("equation", TERMS)
def test_a_generating_function_is_one_series(equation):
    found = kovacic.dsolve(f"{equation} = 0, y(0) = 1", special=True).rhs
    assert len(found.atoms(sympy.hyper)) == 1 and len(str(found)) < 200
    assert float(found.subs(x, Rational(1, 100))) == pytest.approx(sum(TERMS[equation](n) / 100**n for n in range(30)))


INTEGRANDS = """sec(x)^3; sin(x)^4; x sec(x)^2; sin(x)/x; sin(x^2); x e^(a x) sin(b x); log(x)^3; log(log(x))/x;
x atan(x); asin(x)^2; erf(x); sqrt(1 - x^2); 1/sqrt(a^2 - x^2); sin(sqrt(x)); 1/(1 + x^4); sqrt(1 + e^x);
e^(2x) sin(e^x); sech(x); x^n log(x); sin(log(x))^2/x"""


@pytest.mark.parametrize("integrand", [text.strip() for text in INTEGRANDS.split(";")])
def test_textbook_integrals_are_closed_and_real(integrand):
    found = kovacic.dsolve(f"y' = {integrand}").rhs
    assert not found.has(Integral, sympy.I) and sympy.count_ops(found) < 70


def test_textbook_forms():
    assert not kovacic.dsolve("y^(6) + y = 0").has(sympy.CRootOf, sympy.I)
    assert sympy.count_ops(kovacic.dsolve("x^2 y'' + x y' + y = sin(log(x))").rhs) < 20


PROBLEMS = ["y'' + 3y' + 2y = sin(e^x)", "y'' + k^2 y = sec(k x)", "y'' + a y' = b sin(w x), y(0) = p, y'(0) = q"]


def test_threads_and_hash_seeds_change_nothing():
    with ThreadPoolExecutor(3) as pool:
        right = [str(found) for found in pool.map(kovacic.dsolve, PROBLEMS)]
    code = f"import kovacic\nfor text in {PROBLEMS[::-1]}: print(kovacic.dsolve(text))"
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=environment, check=True)
    assert done.stdout.splitlines()[::-1] == right and "Integral" not in done.stdout


def test_names_of_sympy_read_back():
    found = kovacic.dsolve("y' + N(x) y = Q(x) + sum + S").rhs
    assert sympy.sympify(in_sympy_syntax(found)) == found


def test_too_many_unknowns():
    with pytest.raises(kovacic.LimitError, match="unknown functions"):
        kovacic.dsolve(", ".join(f"u{k}' = u{k // 2 + 1}" for k in range(1, 31)))
