"""`verify()` accepts every right answer, and no false statement in one."""

from dataclasses import replace

import pytest
import sympy
from planted import hypergeometric

import kovacic
import pullback
from pullback.transformations.substitution import Calculus
from riccati import Equation

TETRAHEDRAL = hypergeometric("1/3 1/2 1/3")


def altered(equation, part, changes, degree=None):
    record = kovacic.solve(equation).to_dict(degree=degree)
    for key, value in changes.items():
        record[part][key] = value
    return kovacic.from_json(record)


@pytest.mark.parametrize(
    "text",
    [
        "(x^4+1)*y'' + a*y'",
        "(x^3-x^2)*y'' + exp(2*I*pi/3)*(y' - y/x)",
        "x*y'' + (1/300+3*x)*y'",
        "x*y'' + (1/300+2*x/3)*y'",
        "(x^3-sqrt(2))*y'' + (x+1)*y'",
        "(x^7+x+1)*y'' + y'",
        "(x^5-x-1)*y'' + (5*x^4-1)*y'",
        "(x^3+sqrt(2)*x+1)*y'' + y'",
    ],
)
def test_right_answers_pass(text):
    assert kovacic.solve(text).verify()


def test_a_relation_that_depends_on_the_parameters_is_checked_on_every_branch():
    root = "(-a**4)**(1/4)"
    powers = "*".join(f"(x - {root}*{k}/a)**({root}*{k}/4)" for k in ("1", "I", "(-1)", "(-I)"))
    assert altered("(x^4+1)*y'' + a*y'", "basis", {1: f"Integral({powers}, x)"}).verify()


@pytest.mark.parametrize(
    ("equation", "basis"),
    [
        ("y'' + y", ["cos(x)", "cos(-x)"]),
        ("y'' + y", ["cos(x)", "exp(I*x) + exp(-I*x)"]),
        ("y'' + y", ["cos(x)", "sin(x) + sin(-x)"]),
        ("y'' + y", ["cos(x)", "0*sin(x)"]),
        ("x*y'' + y'", ["1", "log(2*x) - log(x)"]),
        ("y'' + 2*x*y'", ["1", "erf(x) + erf(-x)"]),
        ("y''", ["1", "1**x"]),
    ],
)
def test_a_dependent_basis(equation, basis):
    with pytest.raises(kovacic.VerificationError):
        altered(equation, "basis", dict(enumerate(basis))).verify()


@pytest.mark.parametrize(
    ("part", "changes"),
    [
        ("riccati", {"coefficients": ["1"]}),
        ("riccati", {"coefficients": ["1"], "degree": 0}),
        ("riccati", {"degree": 6}),
        ("klein", {"degree": 77}),
        ("klein", {"hypergeometric": ["1", "1", "1"]}),
        ("darboux", {"genus": 5}),
        ("darboux", {"degree": 6}),
        ("group", {"order": 13}),
        ("group", {"algebraic": False}),
    ],
    ids=str,
)
def test_false_figures(part, changes):
    with pytest.raises(kovacic.VerificationError):
        altered(TETRAHEDRAL, part, changes).verify()


@pytest.mark.parametrize("degree", [6, 8, 12, 24])
def test_the_genus_of_each_curve_is_counted(degree):
    equation = hypergeometric("2/3 1/4 1/4")
    genus = kovacic.solve(equation).darboux(degree).genus
    assert altered(equation, "darboux", {}, degree).verify()
    with pytest.raises(kovacic.VerificationError, match="genus"):
        altered(equation, "darboux", {"genus": genus + 1}, degree).verify()


@pytest.mark.parametrize(("differences", "degree"), [("1/3 1/2 1/3", 12), ("1/2 1/2 1/3", 6), ("1/2 1 1/2", 2)])
def test_a_reducible_riccati_polynomial(differences, degree):
    equation, u = hypergeometric(differences), sympy.Symbol("u")
    halves = kovacic.solve(equation).riccati_polynomials(degree // 2)
    product = sympy.Poly(halves[0].to_sympy() * halves[-1].to_sympy(), u)
    coefficients = [str(sympy.factor(c)) for c in reversed(product.all_coeffs())]
    with pytest.raises(kovacic.VerificationError, match="irreducible"):
        altered(equation, "riccati", {"coefficients": coefficients}, degree).verify()


def test_a_false_argument():
    with pytest.raises(kovacic.VerificationError, match="argument"):
        altered("y'' = x y", "argument", {0: "Not reducible (case 1): it is evident."}).verify()


@pytest.mark.parametrize("key", ["degree", "genus"])
def test_false_figures_of_an_evaluation(key, capsys):
    from kovacic.cli import main

    main(["hyp2f1", "3/10", "-1/30", "3/5", "--json"])
    text = capsys.readouterr().out
    assert kovacic.from_json(text).verify()
    with pytest.raises(kovacic.VerificationError, match=key):
        kovacic.from_json(text.replace(f'"{key}": ', f'"{key}": 1')).verify()


@pytest.mark.parametrize("differences", ["1/3 1/2 2/3", "1/4 1/2 1/3", "1/2 1/2 1/3", "1/3 1 1/3"])
def test_radicals_and_minimal_polynomials_are_covered(differences):
    solution = kovacic.solve(hypergeometric(differences))
    solution.radicals()
    polynomial = solution.minimal_polynomial()
    assert solution.verify()
    with pytest.raises(kovacic.VerificationError):
        type(polynomial)(Equation("y'' = y"), polynomial.step, polynomial.coefficients).verify()


@pytest.mark.parametrize("k", [0, 1])
@pytest.mark.parametrize("spoiler", ["t", "s**(1/60)", "(s + t)"])
def test_each_solution_on_a_plane_curve_is_checked(k, spoiler):
    solution = kovacic.solve(pullback.pull_back(hypergeometric("1/5 1/2 1/3"), "x^3 + 2*x + 3"))
    solutions = solution.to_dict()["darboux"]["solutions"]
    assert solution.darboux().genus > 2 and solution.verify()
    solutions[k] += f"*{spoiler}"
    with pytest.raises(kovacic.VerificationError, match="does not satisfy"):
        altered(solution.equation, "darboux", {"solutions": solutions}).verify()


@pytest.mark.parametrize(
    ("equation", "show", "change"),
    [
        ("2x y'' + y' = 0", "monodromy", lambda r: r["monodromy"].update(name="the reflection group G19")),
        ("2x y'' + y' = 0", "monodromy", lambda r: r["monodromy"]["loops"][0].update(point="1")),
        ("x y'' + y' = 0", "monodromy", lambda r: r["monodromy"].update(scalars=1)),
        ("y'' = x y", "closed_form", lambda r: r.update(closed_form=None)),
        ("x y'' + y' = 0", "basis", lambda r: r.update(basis=["log(x)", "log(x**2)"])),
        ("[[0, 1], [x, 0]]", "group", lambda r: r.update(matrix=[["0", "1"], ["x + 1", "0"]])),
    ],
)
def test_no_stored_field_is_taken_on_trust(equation, show, change):
    record = kovacic.solve(equation).to_dict(show)
    assert kovacic.from_json(record).verify()
    change(record)
    with pytest.raises(kovacic.VerificationError):
        kovacic.from_json(record).verify()


@pytest.mark.parametrize("differences", ["1/5 1/2 1/3", "1/4 1/2 1/3", "1/3 1/2 1/3"])
def test_separated_variables_prove_the_right_equation_alone(differences, monkeypatch):
    equation = pullback.pull_back(hypergeometric(differences), "x^3 + 2*x + 3")
    curve = kovacic.solve(equation).darboux()
    for other in (Equation((1, equation.p + 1, equation.q)), Equation((1, equation.p, equation.q * 2))):
        with pytest.raises(kovacic.VerificationError):
            replace(curve, equation=other).verify()
    monkeypatch.delattr(Calculus, "solves")
    assert curve.genus > 1 and curve.verify()
