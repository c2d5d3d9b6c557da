"""Evaluations, relations and radicals of Gauss's function, against the paper and mpmath."""

import cmath
import dataclasses
import random
import statistics
from fractions import Fraction
from itertools import permutations, product

import mpmath
import pytest
import sympy
from paper import EVALUATIONS, TABLE_1
from planted import assert_basis, gauss, parameters, x

import kovacic
import pullback
from pullback.hypergeometric.radicals import in_radicals
from pullback.hypergeometric.schwarz import parameters as rationals
from riccati.reading.statement import parse


def assert_holds(evaluation):
    assert evaluation.verify()
    argument, value = (complex(ball) for ball in evaluation.evaluate("1e-7", 20))
    assert 0 < abs(argument) < 1
    assert complex(mpmath.hyp2f1(*evaluation.parameters, argument)) == pytest.approx(value, rel=1e-12)


def length(*texts):
    return len("".join(str(text or "") for text in texts).replace(" ", "").replace("**", "^"))


def test_the_papers_evaluations():
    ratios = []
    for numbers, degree, genus, *written in EVALUATIONS:
        found = kovacic.hyp2f1(*numbers.split())
        assert (found.degree, found.genus) == (degree, genus)
        assert_holds(found)
        ratios.append(length(found.curve, found.argument, found.value) / length(*written))
    assert max(ratios) <= 1.5
    assert statistics.median(ratios) <= 1


@pytest.mark.parametrize(("differences", "group", "_", "genera"), TABLE_1)
def test_contiguous_functions_of_each_type(differences, group, _, genera):
    rng = random.Random(differences)
    signed = [Fraction(d) * rng.choice([1, -1]) for d in rng.sample(differences.split(), 3)]
    a, b, c = (value + rng.randint(-1, 1) for value in parameters(signed))
    kind = pullback.schwarz_type(a, b, c)
    assert (kind.group, sorted(kind.differences)) == (group, sorted(map(Fraction, differences.split())))
    found = kovacic.hyp2f1(a, b, c)
    assert found.degree == max(genera) // c.denominator
    assert found.genus == genera[found.degree]
    assert_holds(found)


def test_large_shifts_share_the_curve_and_the_covering():
    first, second = kovacic.hyp2f1("3/10", "-1/30", "3/5"), kovacic.hyp2f1("53/10", "-151/30", "28/5")
    assert (first.curve, first.argument) == (second.curve, second.argument)
    argument, value = map(complex, second.evaluate("1e-7"))
    assert complex(mpmath.hyp2f1(*second.parameters, argument)) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("numbers", "kind", "degree"),
    [
        ("-3 1/2 5/7", "reducible", 1),
        ("-2 1/3 -4", "reducible", 1),
        ("0 1/3 1/5", "reducible", 1),
        ("1/3 5/2 1/2", "reducible", 1),
        ("1 1/3 2", "reducible", 3),
        ("2 1/2 4", "reducible", 2),
        ("3 2 1", "reducible", 1),
        ("1/5 7/10 7/5", "dihedral", 2),
        ("1/5 -1/5 1/2", "dihedral", 5),
        ("1/8 5/8 3/2", "dihedral", 4),
        ("1/4 3/4 1/2", "dihedral", 2),
    ],
)
def test_cyclic_and_dihedral(numbers, kind, degree):
    found = kovacic.hyp2f1(*numbers.split())
    assert (found.schwarz_type.kind, found.degree) == (kind, degree)
    assert_holds(found)


@pytest.mark.parametrize("numbers", ["1 1 2", "1/2 1/2 1", "1/2 1/2 3/2", "1 1/3 1/2", "1/7 1/5 1/3"])
def test_not_algebraic(numbers):
    with pytest.raises(kovacic.DoesNotExistError, match="not algebraic"):
        kovacic.hyp2f1(*numbers.split())


@pytest.mark.parametrize(
    ("numbers", "cause"),
    [("1/2 1/3 -2", "not defined"), ("-3 1/3 -2", "not defined"), ("a 1 2", "rational"), ("sqrt(2) 1 2", "rational")],
)
def test_bad_parameters(numbers, cause):
    with pytest.raises(kovacic.InputError, match=cause):
        kovacic.hyp2f1(*numbers.split())


def test_a_wrong_constant_or_solution_fails_verification():
    found = kovacic.hyp2f1("19/60", "-1/60", "4/5")
    for value in (found.value * 2, found.value * found.argument, found.value * parse("t^(1/5)").substitute({})):
        with pytest.raises(kovacic.VerificationError):
            dataclasses.replace(found, value=value).verify()


def test_evaluation_to_any_precision_and_no_further_than_it_holds():
    found = kovacic.hyp2f1("3/10", "-1/30", "3/5")
    assert found.evaluate("1e-6", 300)[1].rel_accuracy_bits() > 996
    with pytest.raises(kovacic.InputError, match="nearer to 0"):
        kovacic.hyp2f1("19/60", "-1/60", "4/5").evaluate(-1)


@pytest.mark.parametrize("seed", range(5))
def test_contiguous_relations(seed):
    rng = random.Random(seed)
    base = [Fraction(rng.randint(1, 20) * n + 1, n) - 10 for n in (3, 5, 7)]
    target, second = ([value + rng.randint(-4, 4) for value in base] for _ in range(2))
    left, right = (
        side.evaluate({"x": "1/3"}, 30) for side in pullback.contiguous_relation(target, base, second).formula().args
    )
    assert left.overlaps(right)


def test_kummers_solutions():
    solutions = pullback.kummer_solutions("1/3", "1/5", "1/7")
    assert len({str(y) for y in solutions}) == 24
    point = {"x": "3/5 + I/2"}
    for k in range(0, 24, 4):
        assert all(y.evaluate(point, 30).overlaps(solutions[k].evaluate(point, 30)) for y in solutions[k : k + 4])
    for k in range(0, 24, 8):
        assert_basis(gauss("1/3", "1/5", "1/7"), [solutions[k + 1].to_sympy(), solutions[k + 6].to_sympy()])


def solvable_parameters():
    """Both local solutions at 0 of every main representative of A4 and S4, and of some dihedral ones."""
    types = [row[0] for row in TABLE_1[:4]] + ["1/2 1/2 1/2", "1/2 1/2 1/3", "1/2 1/2 3/7"]
    for differences in types:
        for (first, *rest), sign in product(sorted(set(permutations(differences.split()))), (1, -1)):
            yield parameters([Fraction(first) * sign, *rest])


@pytest.mark.parametrize("numbers", list(solvable_parameters()), ids=lambda numbers: " ".join(map(str, numbers)))
def test_radicals_round_the_boundary_of_the_disc(numbers):
    found = in_radicals(*rationals(*numbers))
    base, plain, derived = (formula.to_sympy() for formula in found)
    function = sympy.lambdify(x, plain * base + derived * base.diff(x), "mpmath", cse=True)
    points = [r * cmath.exp(2j * cmath.pi * (k + 0.5) / n) for r, n in ((0.999, 24), (0.5, 4)) for k in range(n)]
    with mpmath.workdps(30):
        for z in map(mpmath.mpc, [*points, 0.999, -0.999, -0.1, 0.6, 0.9999 + 0.001j]):
            assert abs(function(z) / mpmath.hyp2f1(*numbers, z) - 1) < 1e-12
