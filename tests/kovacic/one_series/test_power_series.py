"""One series from terms, a recurrence, a polynomial or an operator; and finite groups beyond order 3."""

import json
import pickle
import random
from fractions import Fraction
from math import comb, factorial

import mpmath
import pytest
import sympy

import kovacic
import pullback
from kovacic import DoesNotExistError, InputError, LimitError, VerificationError, power_series, solve
from kovacic.cli import main
from kovacic.solvers.second_order import SecondOrderSolver
from riccati import Operator
from tests.support.planted import hypergeometric

x, y = sympy.symbols("x y")
QUINTIC = "θ^4 - 5x(5θ+1)(5θ+2)(5θ+3)(5θ+4)"


def planted(seed):
    rng = random.Random(seed)
    terms = (rng.choice([-2, -1, 1, 2, 3]) * x ** rng.randint(1, 2) * y**k for k in range(2 + seed % 3 + 1))
    return sympy.expand(1 - y + sum(terms))


@pytest.mark.parametrize("seed", range(6))
def test_a_planted_root_is_found_behind_a_larger_operator(seed):
    root = power_series([1], sympy.Eq(planted(seed), 0))
    found = power_series(root.terms(30), root.operator.lclm("Dx - x"))
    assert (found.operator, found.is_algebraic, found.degree) == (root.operator, True, 2 + seed % 3)
    assert not sympy.cancel(found.minimal_polynomial().to_sympy() / planted(seed)).has(y) and found.verify()


@pytest.mark.parametrize("seed", range(3))
def test_a_near_miss_is_transcendental(seed):
    root = power_series([1], sympy.Eq(planted(seed), 0))
    terms = [c + Fraction(1, factorial(n)) for n, c in enumerate(root.terms(30))]
    found = power_series(terms, root.operator.lclm("Dx - 1"))
    assert found.is_algebraic is False and found.operator.order == root.operator.order + 1
    with pytest.raises(DoesNotExistError):
        found.minimal_polynomial()


def test_every_kind_of_input_gives_the_same_series():
    a, n = sympy.Function("a"), sympy.Symbol("n")
    equations = ["y = 1 + x y^2", "(n + 2) a(n + 1) = (4n + 2) a(n)", "(n + 1) c_n = (4n - 2) c_{n-1}"]
    equations += ["x(4x - 1) y'' + (10x - 2) y' + 2y", sympy.Eq((n + 2) * a(n + 1), (4 * n + 2) * a(n))]
    first, *others = (power_series([1], equation) for equation in equations)
    guess = power_series(first.terms(20))
    assert [*others, guess] == [first] * 5 and (first.guessed, guess.guessed) == (False, True)


def test_a_recurrence_whose_first_terms_are_free():
    found = power_series([2, 1], "a(n + 2) = a(n + 1) + a(n)")
    assert list(map(int, found.terms(6))) == [2, 1, 3, 4, 7, 11] and found.degree == 1
    assert sympy.cancel(found.closed_form() - (2 - x) / (1 - x - x * x)) == 0


def test_another_point():
    found = power_series([2], "y^2 = x", at=4)
    assert found.terms(3) == [2, Fraction(1, 4), Fraction(-1, 64)] and str(found.minimal_polynomial()) == "y**2 - x"
    assert kovacic.from_json(found.to_json()) == found == pickle.loads(pickle.dumps(found))


def test_the_zero_series():
    found = power_series([0], "y' = y")
    assert (found.is_algebraic, found.degree) == (True, 1)


def test_a_large_degree_needs_no_polynomial():
    terms = [
        factorial(12 * n) * factorial(3 * n) // factorial(6 * n) // factorial(5 * n) // factorial(4 * n)
        for n in range(90)
    ]
    found = power_series(terms)
    assert (found.is_algebraic, found.degree) == (True, 216) and found.closed_form().has(sympy.hyper)
    with pytest.raises(LimitError):
        found.minimal_polynomial()


def test_without_a_local_obstruction():
    found = power_series([1], "θ (θ - 1/2) (θ - 1/3) (θ - 1/4) - x (θ + 1/5) (θ + 2/7) (θ + 3/5) (θ + 4/5)")
    assert found.is_algebraic is False and "interlace" in found.argument()[0]


@pytest.mark.parametrize(
    ("terms", "equation", "cause"),
    [
        ([1, 5], "y = 1 + x y^4", "contradict"),
        ([1, 2], "y' = y", "contradict"),
        ([1], "y'' = y", "1 more is due"),
        ([1, 1], "y' = y + 1", "contradict"),
        ([], "x^2 y' = x y + 1", "no solution"),
        ([0], "y^2 = x^2 + x^3", "2 roots"),
        ([1], "a(n + 2) = a(n)", "1 more is due"),
        ([1, 1, 2], None, "too few"),
        ([1], "a(n + 1) = a(n)^2", "linear"),
        ([1], "y' = k y", "rational numbers"),
        (["sqrt(2)"], "y' = y", "rational number"),
    ],
)
def test_refusals(terms, equation, cause):
    with pytest.raises(InputError, match=cause):
        power_series(terms, equation)


def test_the_command_and_a_batch_line(tmp_path, capsys):
    terms = [comb(2 * n, n) for n in range(12)]
    assert main(["series", ",".join(map(str, terms))]) == 0
    assert "guessed equation" in capsys.readouterr().out
    (path := tmp_path / "scan.jsonl").write_text(json.dumps({"terms": terms}))
    assert main(["batch", str(path), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["power_series"]["degree"] == 2 and kovacic.from_json(record).verify()
    record["power_series"]["algebraic"] = False
    with pytest.raises(VerificationError):
        kovacic.from_json(record).verify()


def test_groups_from_order_four_on():
    dihedral, cyclic = Operator(hypergeometric("1/2 1/2 1/3")), Operator(hypergeometric("1/5 1 1/5"))
    assert solve(dihedral.lclm(cyclic)).group.algebraic
    assert solve(dihedral.lclm(hypergeometric("1/2 1/7 1/3"))).group.algebraic is False
    assert solve(Operator(hypergeometric("1/2 1/5 1/3")).symmetric_power(3)).group.order == 60
    assert solve(Operator("Dx") * Operator("x*(x^3 - 1)*Dx + 1/2").lclm("Dx^2")).group.algebraic is False
    assert solve(QUINTIC).group.algebraic is False


def test_the_counted_order_is_that_of_the_exact_group():
    trees = power_series([1], "y = 1 + x y^5").operator
    assert solve(trees).group.order == solve(trees).monodromy().order == 120
    twice = Operator(hypergeometric("1/2 1/2 1/3"))
    assert solve(twice.lclm(twice.twisted(Operator("1/(x - 3)").coefficients[0]))).group.order == 6


def test_balls_prove_a_unitary_group_infinite():
    unitary = "θ (θ - 1/4) (θ - 1/2) (θ - 3/4) - x (θ - 1/7) (θ - 3/7) (θ - 4/7) (θ - 13/14)"
    assert solve(pullback.pull_back(unitary, "x^2 + 2")).group.algebraic is False


def test_exact_matrices_have_the_traces_of_the_balls():
    from kovacic.monodromy.generators import monodromy

    klein = "θ (θ - 1/7) (θ - 3/7) - x (θ - 1/42) (θ + 13/42) (θ + 9/14)"
    for equation in (
        klein,
        pullback.pull_back(klein, "(x - 1)/(x + 2)", "(x - 5)^(1/2)"),
        pullback.pull_back(klein, "1 - x"),
    ):
        found = solve(equation)
        exact, near = (
            [loop.balls() for loop in m.loops] for m in (found.monodromy(), monodromy(found.equation, None, 12))
        )
        words = [[a * b * b * a * c for a in row for b in row for c in row] for row in (exact, near)]
        assert found.monodromy().exact and all(a.trace().overlaps(b.trace()) for a, b in zip(*words))


def test_continuation_at_order_three():
    value = solve("y''' = y").continued((1, 1, 1), (0, "2 + I"), 30)[2]
    with mpmath.workdps(40):
        assert abs(mpmath.mpf(value.real.mid().str(40, radius=False)) - mpmath.exp(2 + 1j).real) < 1e-28


def test_a_slip_in_the_decision_is_caught(monkeypatch):
    airy = solve("y'' = x y").group
    monkeypatch.setattr(SecondOrderSolver, "decided", lambda _: airy)
    with pytest.raises(VerificationError, match="p-curvature"):
        solve(hypergeometric("1/2 1/5 1/3")).verify()


@pytest.mark.parametrize(
    ("terms", "equation", "expected", "degree"),
    [
        ([], "x (4x - 1) y' + (2x - 1) y + 1 = 0", [1, 1, 2, 5, 14], 2),
        ([0], "(1 - x) y' = 1", [0, 1, Fraction(1, 2), Fraction(1, 3), Fraction(1, 4)], None),
        ([], "x^2 y' - y + x = 0", [0, 1, 1, 2, 6], None),
    ],
)
def test_equations_with_a_free_term(terms, equation, expected, degree):
    found = power_series(terms, equation)
    assert (found.terms(5), found.degree, found.is_algebraic) == (expected, degree, degree is not None)


def test_degrees_beyond_the_search():
    assert power_series([1], "(n + 1) a(n + 1) = (n + 1/1000) a(n)").degree == 1000
    dihedral = power_series([1, 1], "(x^2 - 1) y'' + x y' = y/361")
    assert dihedral.is_algebraic and dihedral.minimal_polynomial().degree > 16 and dihedral.verify()
    assert power_series([1], "a(n + 1) = (n + 1) a(n)").record()["power_series"]["closed_form"] is None


def need_closed_form(found):
    step = sympy.Rational(1, 1000)
    value = sum(sympy.Rational(c) * step**k for k, c in enumerate(found.terms(20)))
    assert abs(sympy.N(found.closed_form().subs(x, sympy.Rational(found.at) + step), 20) - value) < 1e-15


@pytest.mark.parametrize(
    ("equation", "form"),
    [
        ("y = 1 + x y^2", "(1 - sqrt(1 - 4*x))/(2*x)"),
        ("y = 1 + x y + x^2 y^2", "(1 - x - sqrt(1 - 2*x - 3*x**2))/(2*x**2)"),
        ("(1 - x) y' = x y", "exp(-x)/(1 - x)"),
    ],
)
def test_elementary_closed_forms(equation, form):
    assert power_series([1], equation).record()["power_series"]["closed_form"] == form


@pytest.mark.parametrize("seed", range(8))
def test_planted_square_roots(seed):
    rng, at = random.Random(seed), seed % 2
    a, b, c, d, e = (rng.choice([-3, -2, -1, 1, 2, 3]) for _ in range(5))
    z = x - at
    plain, factor, core, below = a + z, b * z ** (seed % 3), 1 + c * z + 5 * z**2, d + e * z
    start = sympy.series(((plain + factor * sympy.sqrt(core)) / below).subs(x, x + at), x, 0, 4)
    found = power_series([start.coeff(x, k) for k in range(4)], (below * y - plain) ** 2 - factor**2 * core, at)
    assert found.degree == 2
    need_closed_form(found)


@pytest.mark.parametrize("seed", range(4))
def test_recurrences_with_a_free_term(seed):
    """Their closed forms have a removable singularity at 0, where `dsolve` gives the point a piece of its own."""
    a, b, c = (random.Random(seed + k).randint(1, 3) for k in range(3))
    terms = [Fraction(-2), Fraction(1)]
    for n in range(12):
        terms.append((a * terms[-1] + b * terms[-2] + c * n + 1) / (n + 3))
    found = power_series(terms[:2], f"(n + 3) a(n + 2) = {a} a(n + 1) + {b} a(n) + {c} n + 1")
    assert found.terms(14) == terms
    need_closed_form(found)
