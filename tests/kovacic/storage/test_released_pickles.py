"""Results that were pickled with earlier releases open whole, and go on working."""

import io
import json
import pickle
import subprocess
import sys

import pytest
from planted import DATA

import kovacic
from kovacic.cli import main
from kovacic.solution.options import PART_NAMES
from riccati.pickles import restore

PATHS = sorted(DATA.glob("*.pickle"))
STORED = {(path.stem, name): entry for path in PATHS for name, entry in pickle.loads(path.read_bytes()).items()}
ANSWERS = [key for key in STORED if key[1].startswith("answer")]


class Names(pickle.Unpickler):
    def find_class(self, module, name):
        assert module.partition(".")[0] not in ("riccati", "pullback", "kovacic") or name.endswith(("restore", "Error"))
        return super().find_class(module, name)


def loaded(name):
    return pickle.loads(STORED["results-format-1", name][0])


def without_wording(text):
    """Since these were written, the words on an algebraic form say whose solutions are meant."""
    return text.replace(" of the algebraic form is", " is").replace(
        "this is the group of the algebraic", "that of the algebraic"
    )


@pytest.mark.parametrize("key", [key for key in STORED if key not in ANSWERS], ids=str)
def test_it_loads_and_says_the_same(key):
    result = pickle.loads(STORED[key][0])
    again = Names(io.BytesIO(pickle.dumps(result))).load()
    assert type(again) is type(result)
    assert str(again) == str(result)
    said = without_wording(str(result))  # where no group was stored, it is decided now, and more may be proved of it
    assert said.startswith(STORED[key][1]) if key[1] == "bare of higher order" else said == STORED[key][1]
    assert key[0] == "results-8cd2f6e" or not hasattr(result, "verify") or result.verify()


@pytest.mark.parametrize("key", ANSWERS, ids=str)
def test_a_released_answer_opens_whole(key):
    answer = kovacic.from_json(text := STORED[key][1])
    written = json.loads(text)
    shown = [name for name in PART_NAMES if name in written]
    assert answer.to_dict() == written
    assert {key[0] for key in answer.solver.parts} >= {name for name in shown if written[name] is not None}
    assert answer.verify()


def test_loading_needs_no_import():
    code = "import pickle, sys; [pickle.loads(b) for f in sys.argv[1:] for b, _ in pickle.load(open(f, 'rb')).values()]"
    assert subprocess.run([sys.executable, "-c", code, *PATHS]).returncode == 0


def test_a_later_version_is_refused():
    with pytest.raises(kovacic.InputError, match="version 3"):
        restore(3, "Formula", "symbol", "x")


def test_a_released_batch_file_gives_its_released_answers(capsys):
    assert main(["batch", str(DATA / "batch-format-1.txt"), "--json", "--jobs", "1"]) == 0
    now = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    then = kovacic.load_answers(DATA / "batch-format-1-answers.jsonl")
    assert [(answer["id"], str(kovacic.from_json(answer))) for answer in now] == [(k, str(a)) for k, a in then]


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
