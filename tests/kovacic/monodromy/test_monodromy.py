"""The monodromy against the classical connection formulas, listed groups, and known functions."""

import pickle
import random
from functools import reduce
from itertools import combinations

import mpmath
import numpy
import pytest
import sympy
from flint import acb
from paper import TABLE_1
from planted import hypergeometric, parameters

import kovacic
import pullback
from kovacic.monodromy.continuation import Continuation
from kovacic.monodromy.loops import paths
from kovacic.monodromy.sheets import cycle_lengths
from riccati.formula.numeric import working_precision


def arrays(monodromy):
    return [numpy.array([[complex(c) for c in row] for row in loop.balls().tolist()]) for loop in monodromy.loops]


def traces(matrices):
    words = (word for k in (1, 2, 3) for word in combinations(matrices, k))
    return [numpy.trace(reduce(numpy.matmul, word)) for word in (*words, *((m, m) for m in matrices))]


def listed(matrices):
    found = {}
    for m in (waiting := [numpy.eye(2, dtype=complex)]):
        if found.setdefault(tuple(numpy.round(m + 0.123456789 + 0.3456789j, 5).flat), m) is m:
            waiting += [m @ g for g in matrices]
    return list(found.values())


@pytest.mark.parametrize(
    "differences", [row[0] for row in TABLE_1] + ["1/2 1/2 1/5", "5/2 7/3 4/3", "7/2 1/3 9/5", "1/7 2/5 1/3"]
)
def test_against_gausss_connection_formulas(differences):
    a, b, c = (mpmath.mpf(v.p) / v.q for v in map(sympy.Rational, parameters(differences)))
    g, r = mpmath.gamma, mpmath.rgamma
    # The solutions at 0, in those at 1.
    connection = numpy.array(
        [
            [g(c) * g(c - a - b) * r(c - a) * r(c - b), g(2 - c) * g(c - a - b) * r(1 - a) * r(1 - b)],
            [g(c) * g(a + b - c) * r(a) * r(b), g(2 - c) * g(a + b - c) * r(a - c + 1) * r(b - c + 1)],
        ],
        dtype=complex,
    )
    at_0, at_1 = (numpy.diag([1, complex(mpmath.expjpi(2 * e))]) for e in (1 - c, c - a - b))
    found = kovacic.solve(hypergeometric(differences)).monodromy()
    assert traces(arrays(found)) == pytest.approx(traces([at_0, numpy.linalg.inv(connection) @ at_1 @ connection]))
    assert found.order == (None if differences.startswith("1/7") else len(listed(arrays(found))))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "differences",
    ["1/2 1/3 1/3", "1/2 1/3 1/4", "1/2 1/3 2/5", "1/2 1/2 1/2", "1/2 1/2 1/4", "1/2 1/2 2/3", "1/4 1 1/4"],
)
def test_planted_pull_backs(differences, seed):
    rng = random.Random(f"{differences} {seed}")
    inner = f"({rng.randint(1, 5)} x^2 + {rng.randint(1, 5)})/(x - {rng.randint(1, 3)})"
    solution = kovacic.solve(pullback.pull_back(hypergeometric(differences), inner, f"(x + 1)^({seed}/3)"))
    found = solution.monodromy()
    continuation = Continuation(solution.equation, 40)
    with working_precision(continuation.precision):
        true = [
            numpy.array(path.matrix(continuation).tolist(), dtype=complex)
            for path in paths(solution.equation.singular_points)
        ]
    assert traces(arrays(found)) == pytest.approx(traces(true), abs=1e-6)
    assert found.order == len(listed(arrays(found))) == found.scalars * solution.group.order


@pytest.mark.parametrize(
    ("equation", "name", "order"),
    [
        (hypergeometric("1/2 1/3 1/5").normal_form(), "binary icosahedral", 120),
        (hypergeometric("1/3 1/3 1/2"), "the reflection group G5", 72),
        (hypergeometric("1/3 1/3 2/3"), "the reflection group G4", 24),
        (hypergeometric("1/4 1/3 1/2"), "the reflection group G10", 288),
        (hypergeometric("1/2 1/3 1/4"), "the reflection group G14", 144),
        (hypergeometric("1/5 1/2 1/3"), "the reflection group G17", 1200),
        (hypergeometric("1/2 1/3 1/5"), "the reflection group G21", 720),
        (hypergeometric("1/2 1/2 1/997"), "the reflection group G(1994, 1994, 2)", 3988),
        (hypergeometric("1/2 1/3 1/2"), "the reflection group G(3, 1, 2)", 18),
        (hypergeometric("1/2 1/2 1/1000").normal_form(), "binary dihedral", 4000),
        ("9x^2 y'' + 2y", "cyclic", 3),
        ("y''", "cyclic", 1),
    ],
)
def test_names(equation, name, order):
    solution = kovacic.solve(equation)
    found = solution.monodromy()
    assert (found.name, found.order, found.exact) == (name, order, True)
    assert kovacic.from_json(solution.to_json("monodromy")).verify() and pickle.loads(pickle.dumps(found)) == found


def test_the_product_is_the_loop_round_all_points():
    solution = kovacic.solve("(x^3 - x + 1)(x - 2) y'' + sqrt(2) x y' + (x - 1/3) y")
    found = solution.monodromy(25)
    base = found.loops[0].path[0]
    columns = [
        solution.continued(start, [base, "9 - 5I", "9 + 9I", "-9 + 9I", "-9 - 5I", base]) for start in ((1, 0), (0, 1))
    ]
    product = reduce(lambda a, b: a * b, (loop.matrix for loop in found.loops))
    assert all(product[i, j].overlaps(columns[j][i]) for i in (0, 1) for j in (0, 1))
    assert (found.order, found.exact, len(found.loops)) == (None, False, 4)


def test_an_irregular_point_and_stored_decimals():
    solution = kovacic.solve("x^4 y'' + x^3 y' + (1 - x^2/25) y")  # Bessel's equation of order 1/5, in 1/x
    (loop,) = solution.monodromy(40).loops
    with working_precision(200):
        assert abs(loop.matrix.trace() - 2 * (acb(2) / 5).cos_pi()) < 1e-35
    answer = solution.to_dict("monodromy")
    assert kovacic.from_json(answer).verify()
    answer["monodromy"]["loops"][0]["matrix"][0][0] += " + 0.000001"
    with pytest.raises(kovacic.VerificationError):
        kovacic.from_json(answer).verify()


def test_a_solution_at_the_end_of_a_path():
    with working_precision(200):
        y, slope = kovacic.solve("x y'' + y'").continued((0, 1), [1, "I", -1, "-I", 2], 40)
        assert y.overlaps(acb(2).log() + acb(0, 2) * acb.pi()) and y.rad() < 1e-39 and slope.contains(acb(1) / 2)
        assert kovacic.solve("y'' = 400y").continued((1, -20), [0, 1])[0].overlaps(acb(-20).exp())
    with pytest.raises(kovacic.InputError, match="singular point"):
        kovacic.solve("x y'' + y'").continued((0, 1), [1, -1])
    with pytest.raises(kovacic.InputError, match="values for the parameters a"):
        kovacic.solve("x y'' + a y").monodromy()


@pytest.mark.parametrize("differences", ["1/3 1/3 1/2", "2/3 1/4 1/4", "1/3 2/5 1/3", "1/2 1/2 1/4", "1/2 1/2 1/2"])
def test_the_sheets_of_darboux_curves(differences):
    solution = kovacic.solve(hypergeometric(differences))
    found = solution.monodromy()
    for degree in [m for m in solution.riccati_degrees if m <= 12]:
        curve = solution.darboux(degree)
        assert list(map(cycle_lengths, found.permutations(curve))) == [
            curve.function_field.branching(k) for k in (0, 1)
        ]
        assert found.to_sympy(curve).is_transitive()
    assert found.to_sympy(curve).order() == solution.group.order
    assert numpy.array(found.to_sympy()[0].n(), dtype=complex) == pytest.approx(arrays(found)[0])


def test_the_picture():
    pytest.importorskip("matplotlib").use("Agg")
    assert len(kovacic.solve(hypergeometric("1/2 1/3 1/3")).monodromy().plot().lines) == 4


@pytest.mark.parametrize("far", ["10^20", "10^30 I"])
def test_points_far_from_the_origin(far):
    near, moved = (kovacic.solve(f"(x - {c})(x - {c} - 1) y'' + (x - {c} - 1/2) y' - y/9") for c in (0, far))
    assert moved.monodromy().order == near.monodromy().order == 6
    assert kovacic.from_json(moved.to_json("monodromy")).verify()
