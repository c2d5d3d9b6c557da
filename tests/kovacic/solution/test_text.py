"""Text from outside stays text, names stay apart, and a damaged stored answer is refused."""

import contextlib
import copy
import json
import re

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from planted import DATA

import kovacic
from kovacic.cli import main
from riccati import Equation

STORED = [json.loads(line) for line in (DATA / "answers-format-1.jsonl").read_text().splitlines()]
x, y = sympy.Symbol("x"), sympy.Function("y")


def commands(latex):
    return set(re.findall(r"\\([A-Za-z]+)", latex))


def test_stored_words_do_not_become_latex():
    record = kovacic.solve("y'' = x y").to_dict()
    record["argument"][0], record["function"] = r"\input{notes} $ % ~ }", r"\write18{ls}"
    for result in (kovacic.from_json(record), kovacic.Failure("error", record["argument"][0], "input")):
        written = result.latex()
        assert not commands(written) & {"input", "write"}
        assert "$" not in written.replace(r"\$", "")


def test_nothing_steers_the_terminal(capsys, tmp_path):
    lines = [{"id": "a\nb: A5\x1b[2J", "equation": "y''"}, {"id": "\u202e\x9b", "equation": "y'' + \x1b[2J"}]
    (path := tmp_path / "scan.jsonl").write_text("\n".join(map(json.dumps, lines)))
    main(["batch", str(path)])
    main(["solve", "y'' + \x1b[2J"])
    main(["batch", "\x1b[2J"])
    out, err = capsys.readouterr()
    assert out.count("\n") == 2
    assert (out + err + str(kovacic.Failure("error", "\x1b[2J\r", "input"))).replace("\n", "").isprintable()


@pytest.mark.parametrize("names", [("α", "β"), ("α", "alpha"), ("a1", "a_1"), ("ж", "щ"), ("k'", "k"), ("{}", "[]")])
def test_distinct_names_look_distinct(names):
    first, second = map(sympy.Symbol, names)
    solution = kovacic.solve(y(x).diff(x, 2) - (first - second) * y(x))
    for written in (str(solution.equation.q), solution.equation.q.latex()):
        assert len({part.strip(" -") for part in re.split(" [-+] ", written.strip("-()"))}) == 2
    assert solution.equation.q.to_sympy().expand() == second - first
    assert kovacic.from_json(solution.to_json()).verify()


def test_greek_symbols_keep_their_letters():
    alpha, beta = sympy.symbols("α β")
    assert {"alpha", "beta"} <= commands(kovacic.solve(y(x).diff(x, 2) - (alpha - beta) * y(x)).latex())


def test_the_names_e_and_i_differ_from_the_constants():
    assert kovacic.solve("y'' = e*I*i*y'").basis_formulas()[1].latex().count(r"\mathrm") == 2


def test_an_assumed_variable_is_named(capsys):
    main(["solve", "delta'' + (2+3y)/(2y(1+y)) delta' - 3/(2y(1+y)) delta = 0"])
    assert "--var" in capsys.readouterr().out
    assert "--var" in kovacic.solve("y'' + r*y").to_dict()["note"]
    for solution in (kovacic.solve("y'' + y"), kovacic.solve("y'' + a*x*y"), kovacic.solve("y'' + r*y", "r")):
        assert "--var" not in str(solution)


def test_a_generic_verdict_says_so():
    solution = kovacic.solve("y'' + (e - x^2) y")
    assert "generic" in str(solution.group)
    assert "generic" in str(kovacic.from_json(solution.to_json()).group)
    for part in (solution.basis, solution.riccati, solution.klein):
        with pytest.raises(kovacic.DoesNotExistError, match="generic"):
            part()


def test_the_references_sympify_recipe():
    solution = kovacic.solve("s*t*(4*x*(1-x)*y'' + (2 - 4*x)*y') + s*t*y/9", "x")
    record = kovacic.solve(Equation(str(solution.equation).replace("x", "S"), "S")).to_dict()
    names = [record["variable"], *record["parameters"], *record["darboux"]["variables"]]
    found = sympy.sympify(record["basis"][0], locals={name: sympy.Symbol(name) for name in names})
    assert found.free_symbols == {sympy.Symbol("S")}


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("group", "projective"), "x"),
        (("group", "order"), "12"),
        (("klein", "hypergeometric"), ["1e999999999", "1", "1"]),
        (("klein", "hypergeometric"), ["1/0", "1", "1"]),
        (("coefficients", 0), "(x+1)^199999"),
        (("coefficients", 0), "0"),
        (("riccati", "coefficients", 0), "(x+1)^199999"),
        (("basis", 0), "system(x)"),
        (("basis", 0), "hyper(x)"),
        (("darboux", "variables"), ["t", "t"]),
        (("variable",), "x y"),
        (("riccati",), None),
    ],
    ids=str,
)
def test_a_damaged_answer(path, value):
    record = place = kovacic.solve("48x(1-x) y'' + (32 - 56x) y' + y = 0").to_dict()
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    with pytest.raises(kovacic.InputError, match="no stored answer"):
        kovacic.from_json(record)


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], (dict, list)):
            yield from places(node[key])


PIECES = [*"xts0129+-*/^(),[] I", "exp(", "log(", "hyper(", "sqrt(", "CRootOf(", "Integral(", "pi", "A4", "D3", "PSL2"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=7).map("".join)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6) | TEXTS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


@settings(max_examples=500, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(STORED), st.data())
def test_any_damage_is_refused_or_harmless(stored, data):
    record = copy.deepcopy(stored)
    place, key = data.draw(st.sampled_from(list(places(record))))
    old = place[key]
    if isinstance(old, str) and data.draw(st.booleans()):
        cut = data.draw(st.integers(0, len(old)))
        place[key] = old[:cut] + data.draw(TEXTS) + old[cut + data.draw(st.integers(0, 3)) :]
    elif data.draw(st.integers(0, 9)):
        place[key] = data.draw(VALUES)
    else:
        del place[key]
    try:
        result = kovacic.from_json(json.dumps(record))
    except kovacic.InputError as error:
        assert "no stored answer" in str(error)
        return
    with contextlib.suppress(kovacic.KovacicError):
        assert str(result).replace("\n", "").isprintable()
        assert result.latex().isascii() or not json.dumps(record, ensure_ascii=False).isascii()
        assert isinstance(result, kovacic.Failure) or result.verify()
