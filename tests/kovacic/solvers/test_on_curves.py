"""Equations whose coefficients are functions on a plane curve."""

import json
import pickle
import random
from fractions import Fraction

import pytest
import sympy

import kovacic
import pullback
from kovacic import DoesNotExistError, InputError, LimitError, VerificationError, solve
from kovacic.cli import main
from tests.support.planted import hypergeometric

ELLIPTIC = "s^2 = x^3 + 1"
CURVES = {0: "s^2 = t^2 + 3", 1: "s^2 = t^3 + t + 3", 2: "s^2 = t^5 - t + 1", 3: "s^3 + t*s + t^4 + 1"}
TYPES = {"A4": "1/3 1/2 1/3", "S4": "1/4 1/2 1/3", "A5": "2/5 1/2 1/3", "D3": "1/2 1/2 1/3", "C3": "1/3 1 1/3"}
INFINITE = {"PSL2": "y'' = x y", "Gm": "y'' = y", "Ga": "x y'' + y'", "Borel": "y'' = (x^2 + 1) y"}
INFINITE |= {"Dinf": "2x y'' - y' + 2x^2 y", "Ga:C3": "3x(x - 1) y'' + 2(2x - 1) y'"}


def planted(equation, genus, seed):
    rng = random.Random(f"{equation} {genus} {seed}")
    covering = f"s + {rng.choice([2, 3, -2])} t + {rng.randint(3, 7)}"
    return pullback.pull_back_to_curve(equation, covering, CURVES[genus])


@pytest.mark.parametrize("genus", CURVES)
@pytest.mark.parametrize("group", TYPES)
def test_planted_finite_groups(group, genus):
    pulled = planted(hypergeometric(TYPES[group]), genus, 0)
    found = solve((1, *pulled.coefficients))
    assert (found.group.projective, found.group.algebraic) == (group, True)
    stored = kovacic.from_json(found.to_json("klein,darboux,basis" if (group, genus) == ("A5", 3) else None))
    assert (
        stored == found
        and ((group, genus) == ("A5", 3) or stored.verify())
        and stored.to_dict()["base"]["genus"] == genus
    )
    if group == "A5":  # the type's own 2F1, at a map as small as the planted one
        assert len(str(found.basis_formulas()[0])) < 150 and found.klein().degree == 7 * pulled.degree


@pytest.mark.parametrize("genus", [1, 2])
@pytest.mark.parametrize("group", INFINITE)
def test_planted_infinite_groups(group, genus):
    found = solve(planted(INFINITE[group], genus, 0).pulled_back)
    assert found.group.projective == group and kovacic.from_json(found.to_json()).verify()
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_hyperbolic_triangle_with_icosahedral_exponents():
    assert solve(planted(hypergeometric("1/5 2/3 3/5"), 1, 0).pulled_back).group.projective == "PSL2"


def test_torsion_decides_a_cyclic_group_without_branching():
    def group(curve):
        field = pullback.plane_curve(curve, ("x", "s"))
        rate = field("(s + 1)/(2 x s)") - field("1/(2x)")  # has residues ±1/2 above x = 0, and no other pole
        return solve((1, -rate.derivative() / rate, -rate * rate)).group.projective

    assert (group(ELLIPTIC), group("s^2 = x^3 + x + 1")) == ("C3", "Gm")


def test_the_genus_of_the_darboux_curve_is_that_on_the_line():
    octahedral = hypergeometric(TYPES["S4"])
    on_curve = solve(pullback.pull_back_to_curve(octahedral, "t + s", "s^2 = s t + t^3").pulled_back)
    on_line = solve(pullback.pull_back(octahedral, "x^3 - x"))  # by s = x t and t = x^2 - x
    assert [on_curve.darboux(m).genus - on_line.darboux(m).genus for m in (6, 8, 12)] == [0, 0, 0]


def test_radicals_bring_their_curve():
    x, y = sympy.Symbol("x"), sympy.Function("y")
    f = x + sympy.sqrt(x**2 + 1)
    p, q = (
        (32 - 56 * f) / (48 * f * (1 - f)) * f.diff(x) - f.diff(x, 2) / f.diff(x),
        f.diff(x) ** 2 / (48 * f * (1 - f)),
    )
    found = solve(y(x).diff(x, 2) + p * y(x).diff(x) + q * y(x))
    assert found.group.projective == "A4" and found.algebraic_form is None and found.verify()
    for w in found.basis():
        assert abs((w.diff(x, 2) + p * w.diff(x) + q * w).evalf(30, subs={x: sympy.Rational(-3, 4)})) < 1e-20


def test_two_radicals():
    rate = "(sqrt(x) + sqrt(x + 1))/(x (x + 1))"
    assert solve(f"(y'/({rate}))' = {rate} y").group.projective == "Gm"


def test_derivatives_are_taken_along_the_curve():
    texts = ["(s y')' = y/s", "s y'' + s' y' = y/s", "y'' + 3x^2/(2 s^2) y' = y/s^2"]
    assert len({solve(text, curve=ELLIPTIC) for text in texts}) == 1


@pytest.mark.parametrize(
    ("text", "curve", "cause"),
    [
        ("y'' = y/(s^2 - x^3 - 1)", ELLIPTIC, "0 on the whole curve"),
        ("y'' = s y", "s^2 = x^2", "reducible"),
        ("y''' = s y", ELLIPTIC, "order must be 2"),
        ("y'' = s y + 1", ELLIPTIC, "not homogeneous"),
        ("y'' = y", "a^2 = b^3 + 1", "one more name"),
    ],
)
def test_refusals(text, curve, cause):
    with pytest.raises(InputError, match=cause):
        solve(text, curve=curve)


def test_what_is_not_computed_is_a_limit():
    found = solve("y'' = s y", curve=ELLIPTIC)
    for part in (found.series, found.monodromy, found.closed_form):
        with pytest.raises(LimitError):
            part()


@pytest.mark.parametrize(
    "path", [("riccati", "coefficients", 0), ("klein", "map"), ("klein", "factor"), ("darboux", "curve"), ("basis", 0)]
)
def test_an_altered_answer_fails(path):
    entry = record = solve(planted(hypergeometric(TYPES["A4"]), 1, 0).pulled_back).to_dict()
    for key in path[:-1]:
        entry = entry[key]
    entry[path[-1]] = f"({entry[path[-1]]})*(s + 2)"
    with pytest.raises(VerificationError):
        kovacic.from_json(json.dumps(record)).verify()


def test_the_command_and_a_batch_line(tmp_path, capsys):
    assert main(["solve", "(s y')' = y/s", "--curve", ELLIPTIC]) == 0
    assert "exp(Integral(1/s, x))" in capsys.readouterr().out
    (path := tmp_path / "scan.jsonl").write_text(json.dumps({"equation": "y'' = s y", "curve": ELLIPTIC}))
    assert main(["batch", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["base"]["genus"] == 1


def test_divisors_give_radicals():
    for curve in ("s^2 = t^3 + 1", "s^2 = t^5 + 1"):
        field = pullback.plane_curve(curve)
        divisor = (field.place(0, 1) - field.place("oo")) * Fraction(2, 7) + field("t - 3").divisor() / 3
        assert divisor.radical().divisor() == divisor
        with pytest.raises(DoesNotExistError, match="degree"):
            field.place("oo").divisor().radical()
    field = pullback.plane_curve("s^2 = t^3 + t + 1")
    with pytest.raises(DoesNotExistError, match="infinite order"):
        (field.place(0, 1) - field.place("oo")).radical()


def test_a_product_is_the_same_function():
    f = 1 - solve(hypergeometric("2/5 1/3 1/3")).darboux().x
    assert f.factored().function() == f and len(str(f.factored())) < len(str(f))


@pytest.mark.parametrize(("high", "low"), [(24, 6), (24, 8), (12, 6), (6, 6)])
def test_maps_between_darboux_curves(high, low):
    found = solve(hypergeometric(TYPES["S4"]))
    source, target = found.darboux(high), found.darboux(low)
    if (high, low) == (12, 6):  # the stabiliser of an edge is not in that of a vertex
        with pytest.raises(DoesNotExistError):
            source.map_to(target)
    else:
        (t,) = source.map_to(target)
        assert t.apply(target.x.coefficients[0]) == source.x


@pytest.mark.parametrize(
    "curve", ["s^5 = t^2 - 1", "s^7 = t(t - 1)", "s^3 + t^3 = 1", "s^3 = t^2 + t s", "t s^2 + s = t^4"]
)
def test_hyperelliptic_models(curve):
    field = pullback.plane_curve(curve)
    model, (t, s) = field.hyperelliptic()
    assert model.genus == field.genus and s * s == t.apply(-model.polynomial[0]) and t.degree() == 2


def test_a_plane_quartic_is_not_hyperelliptic():
    with pytest.raises(DoesNotExistError):
        pullback.plane_curve("s^4 + t^4 = 1").hyperelliptic()


@pytest.mark.parametrize("curve", ["s^3 = t^2 + t", "s^4 = t^3 + t", "s^5 = t^2 + 1"])
@pytest.mark.parametrize(("n", "group"), [(3, "Borel"), (2, "PSL2")])
def test_triangular_groups_on_curves_of_higher_degree(curve, n, group):
    found = solve(pullback.pull_back_to_curve(f"y'' = (x^2 + {n}) y", "s + 1", curve).pulled_back)
    assert found.group.projective == group and found.verify()


@pytest.mark.parametrize(
    ("equation", "covering", "curve", "longest"),
    [
        ("y'' + y'/x + (1 - 9/(4x^2)) y", "s", "s^2 = t^2 + 4", 45),
        ("4x^2 y'' - 4x y' - 3y", "s + t", "s^2 = t^2 - 3", 30),
        ("(x^2 - 1) y'' + x y' - y", "s", "s^3 = t^3 - 3", 20),
        ("y'' + y'/x + (3 - 25/(4x^2)) y", "s t", "s^3 = t^3 - 1", 100),
        ("x^2 y'' + x y' - 2y", "s + t", "s^3 = t^2 + 1", 90),
        ("y'' + 3y' + 2y", "s + t", "s^4 = t^3 + 1", 20),
    ],
)
def test_exponential_solutions_are_short_and_free_of_integrals(equation, covering, curve, longest):
    found = solve(pullback.pull_back_to_curve(equation, covering, curve).pulled_back)
    written = list(map(str, found.basis_formulas()))
    assert all(len(y) <= longest and "Integral" not in y for y in written), written
    assert found.verify()


def test_the_argument_names_the_factors_on_the_line():
    found = solve("y'' = s y", curve="s^3 = x^4 + 1")
    assert found.group.projective == "PSL2" and "factors of its equation on the line" in found.argument()[0]
    assert kovacic.from_json(found.to_json()).verify()
