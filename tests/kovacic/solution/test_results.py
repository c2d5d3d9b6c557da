"""Results as objects: stored, pickled, verified and displayed."""

import json
import pickle
from itertools import combinations

import matplotlib
import pytest
import sympy
from matplotlib import pyplot
from planted import CONSTRUCTED, DATA, hypergeometric

import kovacic
import pullback

matplotlib.use("agg")
ALL = "group,riccati,klein,darboux,basis"
BY_ID = {case["id"]: case["coefficients"] for case in CONSTRUCTED}
EXAMPLES = [
    hypergeometric("2/5 1/3 1/3"),
    "y'' = (x^2 + 3) y",
    "y'' = x y",
    "y'' + (lambda + gamma*S)*y",
    BY_ID["conjugate-9"],
    BY_ID["parameter-1"],
]


def without_time(record):
    return {key: value for key, value in record.items() if key != "seconds"}


@pytest.mark.parametrize("equation", EXAMPLES, ids=range(len(EXAMPLES)))
def test_json_and_pickle_keep_everything(equation):
    solution = kovacic.solve(equation)
    stored = solution.to_json()
    for copy in (kovacic.from_json(stored), pickle.loads(pickle.dumps(solution))):
        assert copy.group == solution.group
        assert without_time(copy.to_dict(ALL)) == without_time(json.loads(stored))
        assert copy.verify()


def test_answers_stored_in_format_1_open_whole():
    path = DATA / "answers-format-1.jsonl"
    records = [json.loads(line) for line in path.read_text().splitlines()]
    loaded = kovacic.load_answers(path)
    assert [name for name, _ in loaded] == [record["id"] for record in records]
    assert {type(result) for _, result in loaded} == {kovacic.Solution, pullback.Evaluation, kovacic.Failure}
    for record, (_, result) in zip(records, loaded):
        assert result.error == record["error"] if isinstance(result, kovacic.Failure) else result.verify()
        if isinstance(result, kovacic.Solution):
            assert result.to_dict() == record


@pytest.mark.parametrize(
    ("path", "change"),
    [
        (("group", "projective"), lambda _: "S4"),
        (("riccati", "coefficients", 0), "2*{}".format),
        (("klein", "map"), "2*{}".format),
        (("klein", "factor"), "x*{}".format),
        (("darboux", "covering"), "2*{}".format),
        (("darboux", "solutions", 1), "t*{}".format),
        (("basis", 0), "x*{}".format),
        (("basis",), lambda pair: [pair[0], pair[0]]),
        (("darboux", "solutions"), lambda pair: [pair[0], pair[0]]),
    ],
)
@pytest.mark.parametrize("degree", [None, 20])
def test_verify_catches_an_altered_answer(path, change, degree):
    record = place = kovacic.solve(hypergeometric("1/5 1/2 2/5")).to_dict(degree=degree)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = change(place[path[-1]])
    with pytest.raises(kovacic.VerificationError):
        kovacic.from_json(record).verify()


@pytest.mark.parametrize(
    ("text", "cause"), [("{", "no stored answer"), ('{"format": 2}', "format 2"), ('{"format": 1}', "status")]
)
def test_what_is_no_stored_answer(text, cause):
    with pytest.raises(kovacic.InputError, match=cause):
        kovacic.from_json(text)


def test_json_is_in_sympys_syntax():
    solution = kovacic.solve("y'' + (lambda + gamma)*y")
    names = {name: sympy.Symbol(name) for name in solution.to_dict()["parameters"]}
    assert tuple(sympy.sympify(y, locals=names) for y in solution.to_dict()["basis"]) == solution.basis()


def test_results_are_immutable_and_kept():
    solution = kovacic.solve(hypergeometric("1/3 1/2 1/3"))
    assert solution.riccati() is solution.riccati(4)
    for result, name in [
        (solution, "group"),
        (solution.equation, "p"),
        (solution.group, "order"),
        (solution.klein(), "map"),
        (solution.darboux(), "genus"),
    ]:
        with pytest.raises(AttributeError):
            setattr(result, name, None)


@pytest.mark.parametrize(
    ("text", "part", "why"),
    [
        ("y'' + y", "klein", "infinite"),
        ("y'' + y", "darboux", "infinite"),
        ("y'' = x y", "basis", "PSL2"),
        ("y'' = x y", "riccati", "PSL2"),
        ("y'' - 2y' + y", "minimal_polynomial", "Wronskian"),
    ],
)
def test_a_part_that_does_not_exist_says_why(text, part, why):
    with pytest.raises(kovacic.DoesNotExistError, match=why):
        getattr(kovacic.solve(text), part)()


def test_everything_renders_as_latex():
    solution = kovacic.solve(hypergeometric("2/5 1/3 1/3"))
    curve = solution.darboux()
    results = [
        solution,
        solution.equation,
        solution.group,
        solution.riccati(),
        solution.klein(),
        curve,
        curve.model,
        curve.x,
    ]
    results += [
        curve.elliptic_curve,
        curve.radicals[0],
        curve.radicals[0].divisor(),
        kovacic.hyp2f1("3/10", "-1/30", "3/5"),
    ]
    for result in results:
        written = result._repr_latex_()
        assert written[0] == written[-1] == "$"
        assert written.count("{") == written.count("}")
        assert written.count(r"\left") == written.count(r"\right")
    assert kovacic.solve("y'' = lambda*a_1*y").equation.latex() == r"y'' - a_{1} \lambda y = 0"


def test_a_huge_result_is_abridged_and_says_how_to_get_it_all():
    polynomial = kovacic.solve(hypergeometric("21/2 1/3 1/5")).riccati()
    assert len(polynomial.latex()) > 50_000
    for shown in (repr(polynomial), polynomial._repr_latex_()):
        assert len(shown) < 3_000
        assert "abridged" in shown
        assert "str()" in shown


def test_the_dessin_has_an_edge_for_each_sheet():
    axes = kovacic.solve(hypergeometric("1/5 1/2 1/3")).darboux().plot()
    assert len(axes.lines) == 12 + 1
    assert [len(points.get_offsets()) for points in axes.collections] == [4, 6, 4]
    vertices = [complex(*point) for points in axes.collections[:2] for point in points.get_offsets()]
    for line in axes.lines[:12]:
        for end in (line.get_xydata()[0], line.get_xydata()[-1]):
            assert abs(complex(*end)) > 0.99 or min(abs(complex(*end) - vertex) for vertex in vertices) < 0.02
    pyplot.close("all")


def test_the_real_curve_carries_its_branch_points():
    axes = kovacic.solve(hypergeometric("2/5 1/3 1/3")).darboux().plot()
    points = [point for points in axes.collections for point in points.get_offsets()]
    assert len(points) >= 3
    assert all(s * s == pytest.approx(t * (1 + 33 * t - 9 * t * t), abs=1e-6) for t, s in points)
    pyplot.close("all")


def every_kind_of_result():
    solution = kovacic.solve(hypergeometric("2/5 1/3 1/3"))
    curve, numbers = solution.darboux(), ("3/10", "-1/30", "3/5")
    yield from (solution, solution.equation, solution.group, solution.riccati(), solution.klein(), curve, curve.model)
    yield from (curve.x, curve.elliptic_curve, *curve.elliptic_curve.torsion_points()[:2], curve.radicals[0])
    yield from (curve.x.divisor(), *curve.x.divisor().support, *solution.equation.singular_points)
    yield from (kovacic.hyp2f1(*numbers), pullback.schwarz_type(*numbers), pullback.kummer_solutions(*numbers)[0])
    yield pullback.pull_back_to_curve(solution.equation, "t^2")


def test_every_result_converts_and_is_equal_after_pickling():
    for result in every_kind_of_result():
        assert result.latex()
        assert result.to_sympy() is not None
        assert pickle.loads(pickle.dumps(result)) in {result}


@pytest.mark.parametrize("differences", ["2/5 1/3 1/3", "1/5 1/5 4/5"])
def test_tick_labels_do_not_collide(differences):
    axes = kovacic.solve(hypergeometric(differences)).darboux().plot()
    axes.figure.canvas.draw()
    for labels in (axes.get_xticklabels(), axes.get_yticklabels()):
        assert len(labels) >= 2
        assert not any(a.get_window_extent().overlaps(b.get_window_extent()) for a, b in combinations(labels, 2))
    pyplot.close("all")


def test_a_dessin_of_degree_1_has_its_edge():
    axes = kovacic.solve("y''").darboux().plot()
    assert (len(axes.lines), [len(points.get_offsets()) for points in axes.collections]) == (2, [1, 1])
    pyplot.close("all")
