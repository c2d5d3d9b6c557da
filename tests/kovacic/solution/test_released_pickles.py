"""Results that were pickled with earlier releases open whole, and go on working."""

import pickle
import subprocess
import sys

import pytest
from planted import DATA

import kovacic

PATH = DATA / "results-format-1.pickle"
PICKLES = pickle.loads(PATH.read_bytes()) | pickle.loads((DATA / "later-results-format-1.pickle").read_bytes())


def loaded(name):
    return pickle.loads(PICKLES[name][0])


@pytest.mark.parametrize("name", PICKLES)
def test_it_loads_and_says_the_same(name):
    result = loaded(name)
    assert str(result) == str(pickle.loads(pickle.dumps(result))) == PICKLES[name][1]
    assert not hasattr(result, "verify") or result.verify()


def test_loading_needs_no_import():
    code = f"import pickle; [pickle.loads(b) for b, _ in pickle.load(open({str(PATH)!r}, 'rb')).values()]"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_solutions_keep_their_parts_and_compute_more():
    solution = loaded("icosahedral")
    assert solution.darboux() == loaded("darboux")
    assert solution.to_dict() | {"seconds": 0} == loaded("stored").to_dict() | {"seconds": 0, "algebraic_form": None}
    assert solution == loaded("bare") == kovacic.solve(solution.equation)
    assert loaded("bare").riccati() == loaded("riccati")
    assert solution.riccati(20).degree == 20
    assert "generic" in str(loaded("unsolvable").group)


def test_objects_of_a_curve_still_fit_together():
    assert loaded("function").divisor() == loaded("divisor")
    assert loaded("divisor")[loaded("place")] == loaded("function").valuation(loaded("place"))
    assert (loaded("point") * 2, loaded("darboux").x) == (loaded("elliptic curve").zero, loaded("function"))


def stored_curves():
    for name in ("curves-format-1.jsonl", "later-curves-format-1.jsonl"):
        for _, answer in kovacic.load_answers(DATA / name):
            yield answer.darboux(answer.to_dict()["darboux"]["degree"])


def test_most_stored_curves_are_in_former_coordinates():
    assert sum(curve != kovacic.solve(curve.equation).darboux(curve.degree) for curve in stored_curves()) >= 6


@pytest.mark.parametrize("curve", list(stored_curves()))
def test_a_stored_curve_keeps_its_exact_objects(curve):
    assert curve.verify()
    t, s = curve.coordinates
    assert not curve.function_field.polynomial(curve.x, curve.u)
    assert not curve.model.polynomial(t, s)
    assert curve.u.num(t, s) == t.field.y * curve.u.den(t)
    assert curve.u * curve.x.derivative() in [y.logarithmic_derivative() for y in curve.radicals]


def test_a_stored_curve_of_d2_keeps_its_own_quadratic():
    answer = kovacic.from_json((DATA / "four-group-format-1.json").read_text())
    curve = answer.darboux()
    assert curve.covering != kovacic.solve(answer.equation).darboux().covering
    assert not curve.function_field.polynomial(curve.x, curve.u)
