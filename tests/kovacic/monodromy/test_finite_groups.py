"""Finite groups beyond order 3: planted ones behind a pull-back, and near misses."""

import random
from functools import reduce
from operator import mul

import pytest
from flint import acb, acb_mat, fmpq
from higher import finite, gauged, generalised, random_gauge

import pullback
from kovacic import VerificationError, power_series, solve
from kovacic.galois import invariant_forms
from kovacic.monodromy.finite import TooCoarse
from kovacic.monodromy.generators import monodromy
from kovacic.monodromy.stabilisers import Chain
from kovacic.solvers.second_order import SecondOrderSolver
from riccati import Operator
from riccati.algebra.poly import X
from riccati.formula.numeric import working_precision
from riccati.operators.singular_points import Singularities

# Beukers and Heckman's group S5, and subgroups of W(F4) and W(B4), with their projective orders.
PLANTED = {
    "S5": (generalised("1/5 2/5 3/5 4/5", "1/4 1/2 3/4"), 120),
    "F4": (generalised("1/12 5/12 7/12 11/12", "1/3 1/2 2/3"), 288),
    "B4": (generalised("1/8 3/8 5/8 7/8", "1/4 1/2 3/4"), 32),
}


def hidden(operator, seed):
    rng = random.Random(seed)
    inner, factor = f"(x^2 + {rng.randint(2, 5)})/{rng.randint(6, 9)}", f"(x - 7)^({rng.randint(0, 4)}/5)"
    return Operator(pullback.pull_back(operator, inner, factor))


@pytest.mark.parametrize("name", PLANTED)
def test_planted_groups(name):
    operator, order = PLANTED[name]
    assert solve(operator).group.order == order
    group = solve(hidden(operator, name)).group
    assert (group.algebraic, group.order) == (True, order)


def test_a_gauge_transformation_and_a_number_field():
    operator, order = PLANTED["S5"]
    assert solve(gauged(hidden(operator, 1), random_gauge(random.Random(1)))).group.order == order
    assert solve(pullback.pull_back(operator, "x^2 + sqrt(2)")).group.order == order


@pytest.mark.parametrize("upper", ["1/6 2/5 3/5 5/6", "1/7 2/5 3/5 6/7"])
def test_near_misses_have_no_such_forms(upper, monkeypatch):
    monkeypatch.setattr(invariant_forms, "BUDGET", 30_000)
    operator = hidden(generalised(upper, "1/4 1/2 3/4"), upper)
    assert invariant_forms.finite_stabiliser(operator, Singularities(operator).points) is None
    assert solve(operator).group.algebraic is False


def test_a_wrong_form_is_not_proved():
    operator = hidden(PLANTED["S5"][0], 2)
    search = next(invariant_forms._searches(operator, Singularities(operator).points))
    image = next(invariant_forms.specialisations(operator.field))
    weights = search.proved((image, search.candidates(image)), 0)
    assert search._ends(weights) and not search._ends(weights + X)


def test_the_degree_of_a_series_is_the_length_of_its_orbit():
    operator = PLANTED["F4"][0]
    plain = power_series([1], operator)
    assert power_series([1], pullback.pull_back(operator, "x (1 + 3x)")).degree == plain.degree > 16


@pytest.mark.parametrize("operator", [finite("G168"), PLANTED["S5"][0]], ids=["G168", "S5"])
def test_exact_matrices_beyond_the_hypergeometric_groups(operator):
    found = solve(pullback.pull_back(operator, "x^2 + 2"))
    exact, near = found.monodromy(), monodromy(found.equation, None, 12)
    assert exact.order == exact.scalars * found.group.order
    rng, pairs = random.Random(0), list(zip(exact.loops, near.loops))
    for word in (rng.choices(pairs, k=rng.randint(1, 4)) for _ in range(30)):
        first, second = (reduce(mul, (loop.balls() for loop in loops)) for loops in zip(*word))
        assert first.trace().overlaps(second.trace())


def test_a_chain_tells_a_small_rotation_from_one():
    def group(n):
        return [acb_mat([[acb(fmpq(2, n)).exp_pi_i(), 0], [0, 1]]), acb_mat([[0, 1], [1, 0]])]

    with working_precision(200):
        assert Chain(group(700), 2000).order() == 1400
        with pytest.raises(TooCoarse):
            Chain(group(10**12), 10**13)


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("θ^4 - 5x(5θ+1)(5θ+2)(5θ+3)(5θ+4)", "logarithm"),
        ("y^(5) = x y", "connected"),
        (generalised("1/7 2/7 3/11 4/11", "1/2 2/3 3/4"), "dominant"),
    ],
    ids=range(3),
)
def test_irreducible_groups_that_are_not_solvable(equation, cause):
    found = solve(equation)
    assert found.group.liouvillian is found.group.virtually_abelian is False and cause in found.argument()[0]


def test_a_torus_is_not_called_unsolvable():
    for operator in (
        generalised("I/4 I/4+1/4 I/4+1/2 I/4+3/4", "1/4 1/2 3/4"),  # the conjugates of (1 - x^(1/4))^(-I)
        Operator("(θ - 1/4) (θ - 1/2) (θ - 3/4) θ - x"),
    ):
        assert solve(operator).group.projective == "irreducible" and solve(operator).group.liouvillian is not False


def test_a_slip_over_a_number_field_is_caught(monkeypatch):
    airy, equation = solve("y'' = x y").group, pullback.pull_back(generalised("-1/60 19/60", "4/5"), "x + sqrt(2)")
    monkeypatch.setattr(SecondOrderSolver, "decided", lambda _: airy)
    with pytest.raises(VerificationError, match="p-curvature"):
        solve(equation).verify()
