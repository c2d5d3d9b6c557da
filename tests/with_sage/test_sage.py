"""Against real Sage (passagemath). These run with a command of their own: see docs/sage.md."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest
from paper import CURVES
from passagemath_schemes import AA, QQ, Curve, FunctionField, NumberField, PolynomialRing, QQbar, QuadraticField
from passagemath_symbolics import SR, function
from planted import hypergeometric

import kovacic
import pullback
from riccati import Equation


def test_symbolic_equations():
    x, a = SR.var("x"), SR.var("a")
    y = function("y")(x)
    equation = 48 * x * (1 - x) * y.diff(x, 2) + (32 - 56 * x) * y.diff(x) + y == 0
    assert kovacic.solve(equation).group.projective == "A4"
    solution = kovacic.solve(y.diff(x, 2) == (a**2 * x**2 + a) * y)
    assert solution.equation.parameters == ("a",)
    for f in solution.to_sage():
        assert abs((f.diff(x, 2) - (a**2 * x**2 + a) * f).subs(a=2, x=QQ(1) / 3).n(200)) < 1e-50
    assert Equation(solution.equation.to_sage()) == solution.equation


def test_polynomial_coefficients():
    z = PolynomialRing(QQ, "r").gen()
    solution = kovacic.solve((z * (1 - z), QQ(2) / 3 - 7 * z / 6, QQ(1) / 48))
    assert (solution.group.projective, solution.equation.variable) == ("A4", "r")
    assert (
        Equation((1, 0, 2 / z**2))
        == Equation((1, 0, 2 / FunctionField(QQ, "r").gen() ** 2))
        == Equation("y'' + 2y/x^2")
    )
    x, a = PolynomialRing(QQ, "x,a").gens()
    assert Equation((x, a, 1)) == Equation("x y'' + a y' + y")


def test_number_fields_keep_their_embedding():
    z = PolynomialRing(QQ, "z").gen()
    cases = [
        (QuadraticField(5).gen(), "sqrt(5)"),
        (NumberField(z**2 - 5, "w", embedding=QQ(-2)).gen(), "-sqrt(5)"),
        (NumberField(z**3 - 2, "c", embedding=QQ(1)).gen(), "2^(1/3)"),
        (QQbar(-1).sqrt(), "I"),
    ]
    for number, text in cases:
        x = PolynomialRing(number.parent(), "x").gen()
        found, expected = Equation((1, 0, number * x)).q, Equation((1, 0, f"({text})*x")).q
        assert found.evaluate({"x": 1}, 30).overlaps(expected.evaluate({"x": 1}, 30))
    back = Equation("y'' + (sqrt(2) - 2^(1/3))*y").q.to_sage()
    assert abs(QQbar(back.numerator()[0]) - (2**0.5 - 2 ** (1 / 3))) < 1e-12


def test_riccati_polynomials_are_native_and_irreducible():
    polynomial = kovacic.solve(hypergeometric("1/3 1/2 1/3")).riccati().to_sage()
    assert polynomial.base_ring() == FunctionField(QQ, "x")
    assert (polynomial.degree(), polynomial.is_irreducible()) == (4, True)
    assert kovacic.solve("y'' = a^2 y").riccati().to_sage().degree() == 1


@pytest.mark.parametrize(
    ("differences", "degree"),
    [
        ("1/3 1/2 1/3", 4),
        ("1/3 1/3 2/3", 4),
        ("1/2 1/2 1/5", 2),
    ],
)
def test_sage_confirms_the_genus(differences, degree):
    curve = kovacic.solve(hypergeometric(differences)).darboux(degree)
    assert curve.function_field.to_sage().genus() == curve.genus


@pytest.mark.parametrize(
    ("differences", "degree"),
    [("1/3 1/3 2/3", 6), ("2/3 1/4 1/4", 12), ("1/3 1/3 2/5", 12), ("2/3 1/4 1/4", 24), ("1/3 1/3 2/5", 20)],
)
def test_sage_confirms_the_genus_of_a_model(differences, degree):
    curve = kovacic.solve(hypergeometric(differences)).darboux(degree)
    assert Curve(PolynomialRing(QQ, curve.variables)(str(curve.curve))).geometric_genus() == curve.genus


def test_functions():
    field = pullback.plane_curve("s^2 = t^3 + 1")
    t, s = (f.to_sage() for f in field.gens())
    assert field("(s + 1)/t").to_sage() == (s + 1) / t
    assert s**2 == t**3 + 1


@pytest.mark.parametrize(("_", "j", "torsion", "types"), CURVES.values(), ids=CURVES)
def test_elliptic_curves(_, j, torsion, types):
    curve = kovacic.solve(hypergeometric(types[0])).darboux().to_sage()
    assert curve.j_invariant() == QQ(j)
    assert tuple(sorted(curve.torsion_subgroup().invariants(), reverse=True)) == torsion


def test_the_manual():
    text = (Path(__file__).parents[2] / "docs/sage.md").read_text().replace("```", "\n")
    test = doctest.DocTestParser().get_doctest(text, {}, "sage.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert attempted and not failed


def test_preparsed_numbers():
    from sage.repl.preparse import preparse
    from sage.rings.integer import Integer
    from sage.rings.real_mpfr import create_RealNumber

    solution = kovacic.solve("x*(1-x)*y'' + (3/5 - 19/15*x)*y' + y/100")
    names = {"Integer": Integer, "RealNumber": create_RealNumber, "kovacic": kovacic, "s": solution}
    lines = {
        "s.basis_formulas()[0].evaluate({'x': 1/3}, digits=20).overlaps(s.basis_formulas()[0].evaluate({'x': '1/3'}))",
        "s.basis_formulas()[0].evaluate({'x': 0.1}, 30).overlaps(s.basis_formulas()[0].evaluate({'x': '1/10'}, 30))",
        "s.darboux(12).x^2 == s.darboux().x * s.darboux().x and s.equation.p^-1 == 1/s.equation.p",
        "((s.darboux().radicals[0]^(1/2))^2).divisor() == s.darboux().radicals[0].divisor()",
        "s.basis_formulas()[0]^(1/2) == s.basis_formulas()[0]^0.5",
        "2*s.darboux().elliptic_curve(0, 0) == s.darboux().elliptic_curve.zero",
        "(s.darboux().x.divisor()/2).degree == 0r",
        "next(kovacic.solve_many([(1, 0, 0.5)], timeout=121/2, jobs=1)).group.projective == 'Gm'",
    }
    for line in lines:
        assert eval(preparse(line), names), line


def test_closed_forms_matrices_and_monodromy():
    from passagemath_symbolics import SR
    from sage.matrix.constructor import matrix

    x = SR.var("x")
    assert str(kovacic.solve("x y'' + y' + x y").classical_pullback().to_sage()) == "(bessel_J(0, x), bessel_Y(0, x))"
    assert "hypergeometric_U" in str(kovacic.solve("x y'' + (2 - x) y' - y/3").classical_pullback().to_sage())
    assert kovacic.solve(matrix(SR, [[0, 1], [x, 0]])).equation == kovacic.solve("y'' = x y").equation
    assert kovacic.solve("48x(1-x) y'' + (32 - 56x) y' + y = 0").monodromy().to_sage().order() == 48
    for equation in ("48x(1-x) y'' + (32 - 56x) y' + y", "3600x(1-x) y'' + (2880 - 4680x) y' + 19y"):
        found = kovacic.solve(equation).monodromy()
        for g, loop in zip(found.to_sage().gens(), found.loops):
            assert (g.matrix() ** found.order).is_one()
            assert complex(g.matrix().trace()) == pytest.approx(complex(loop.balls().trace()))


def test_algebraic_numbers_in_expressions_stay_exact():
    t = SR.var("t")
    w = function("w")(t)
    for root, written in (
        (AA(2).sqrt(), "sqrt(2)"),
        (QQbar(-3).sqrt(), "sqrt(-3)"),
        (QuadraticField(5).gen(), "sqrt(5)"),
    ):
        assert Equation(w.diff(t, 2) == (2 * t**2 + root) * w) == Equation(f"w'' = (2t^2 + {written}) w")
        assert Equation((1, 0, root), "t") == Equation(f"w'' + {written} w", "t")
    assert str(kovacic.dsolve(w.diff(t) == AA(2).sqrt() * w, w, {w(t=0): 3})) == "Eq(w(t), 3*exp(sqrt(2)*t))"


def test_a_matrix_has_the_variable_of_its_ring():
    from sage.matrix.constructor import matrix

    assert kovacic.solve(matrix([[0, 1], [QQ["r"].gen(), 0]])).equation.variable == "r"


def test_the_examples_in_docstrings():
    root, runner = Path(kovacic.__file__).parent.parent, doctest.DocTestRunner()
    for path in (path for name in ("riccati", "pullback", "kovacic") for path in (root / name).rglob("*.py")):
        if "+SKIP" in path.read_text(encoding="utf-8"):
            module = import_module(".".join(path.relative_to(root).with_suffix("").parts))
            for test in doctest.DocTestFinder().find(module, globs={}):
                if [example for example in test.examples if example.options.pop(doctest.SKIP, None)]:
                    runner.run(test)
    assert runner.tries > 20
    assert not runner.failures


def test_assumptions_and_relative_embeddings_are_kept():
    x, n, k = SR.var("x"), SR.var("n", domain="integer"), SR.var("k")
    y = function("y")(x)
    assert kovacic.dsolve(y.diff(x, 2) + n**2 * y == 0, y, {y.subs(x=0): 0, y.subs(x=SR.pi()): 0}).rhs != 0
    (k < -1).assume()
    assert any(s.is_negative for s in kovacic.dsolve(y.diff(x) == k * y).free_symbols)
    (k < -1).forget()
    field = QuadraticField(2, "r")
    above = field.extension(field["z"].gen() ** 2 + 3, "w")
    _, p, q = Equation((1, field.gen(), above(field.gen()))).coefficients
    assert p == q


def ore(ring, twist):
    return import_module("sage.rings.polynomial.ore_polynomial_ring").OrePolynomialRing(ring, twist, "D").gen()


def test_operators_of_each_kind():
    line = PolynomialRing(QQ, "z").fraction_field()
    z, d, theta = line.gen(), ore(line, line.derivation()), ore(line, line.gen() * line.derivation())
    weyl = import_module("sage.algebras.weyl_algebra").DifferentialWeylAlgebra(PolynomialRing(QQ, "z"))
    w, dw = weyl.gens()
    bessel = Equation("z^2 y'' + z y' + z^2 y")
    assert [Equation(L) for L in (z**2 * d**2 + z * d + z**2, theta**2 + z**2, (w * dw) ** 2 + w**2)] == [bessel] * 3
    assert Equation(bessel.operator.to_sage()) == bessel


def test_an_operator_over_a_number_field_keeps_its_embedding():
    field = QuadraticField(2, "r")
    line = PolynomialRing(field, "z").fraction_field()
    (factor,) = kovacic.solve(ore(line, line.derivation(line.gen())) - field.gen()).factors()
    assert QQbar(factor.to_sage()[0].numerator()[0]) == -QQbar(2).sqrt()


def test_a_shift_is_a_recurrence():
    ring = PolynomialRing(QQ, "k")
    k = ring.gen()
    catalan = (k + 2) * ore(ring, ring.hom([k + 1])) - (4 * k + 2)
    found = kovacic.power_series([1], catalan)
    assert found.degree == 2 and kovacic.power_series(found.to_sage(20)) == found
    with pytest.raises(kovacic.InputError, match="shift"):
        kovacic.solve(catalan)


def test_an_operator_on_a_function_field():
    line = FunctionField(QQ, "x")
    x, s = line.gen(), line["s"].gen()
    field = line.extension(s**2 - x**3 + 1, "s")
    s, elliptic = field.gen(), import_module("passagemath_schemes").EllipticCurve([0, -1])
    found = kovacic.solve((1, 3 * x**2 / (2 * s**2), -3 * x / (16 * s**2)))
    assert found == kovacic.solve("y'' + 3x^2/(2 s^2) y' = 3x/(16 s^2) y", curve=elliptic)
    assert found == kovacic.solve(
        ore(field, field.derivation()) ** 2
        + 3 * x**2 / (2 * s**2) * ore(field, field.derivation())
        - 3 * x / (16 * s**2)
    )
    assert found.equation.base.to_sage() is field and found.darboux().to_sage().degree() == 2
    assert pullback.plane_curve(field).genus == field.genus()
    with pytest.raises(kovacic.InputError, match="on a curve"):
        Equation((1, s, 1))


def test_divisors_are_sages_own():
    field = pullback.plane_curve("s^2 = t^5 - t + 1")
    for f in map(field, ("s - 1", "(s + t)/(t^2 + 2)")):
        assert f.divisor().to_sage() == f.to_sage().divisor()
    with pytest.raises(kovacic.LimitError):
        (field.place("oo") * "1/2").to_sage()


def test_desolve_and_conditions_on_derivatives():
    x = SR.var("x")
    y = function("y")(x)
    assert str(kovacic.desolve(y.diff(x) == y, y)) == "_C*e^x"
    assert {str(c) for c in kovacic.desolve(y.diff(x, 2) == x * y, y).variables()} == {"_K1", "_K2", "x"}
    assert bool(kovacic.desolve(y.diff(x, 2), y, ics=[0, 1, 1, 3]) == 2 * x + 1)
    assert str(kovacic.dsolve(y.diff(x, 2) + y == 0, y, {y.subs(x=0): 0, y.diff(x).subs(x=0): 1}).rhs) == "sin(x)"
    typed = import_module("sage.rings.real_mpfr").create_RealNumber("0.1234567890123457")
    assert kovacic.desolve(y.diff(x), y, ics=[0, typed]) == QQ("1234567890123457/10000000000000000")


def test_every_result_converts_or_says_why_not():
    latex = import_module("passagemath_symbolics").latex
    found, riccati = kovacic.solve(hypergeometric("1/3 1/2 1/3")), kovacic.solve("u' = 1 + x^2 - u^2")
    curve, values = found.darboux(), kovacic.solve("y'' + (e - x^2) y").special_values()
    results = [found, found.group, found.riccati(), found.klein(), curve, curve.x, curve.x.divisor(), *curve.radicals]
    results += [
        *curve.x.divisor().support,
        found.monodromy(),
        found.equation,
        *found.factors(),
        found.minimal_polynomial(),
    ]
    results += [riccati.first_integral(), riccati.riccati_equation, kovacic.power_series([1], "y' = y")]
    klein = kovacic.solve("θ (θ - 1/7) (θ - 3/7) - x (θ - 1/42) (θ + 13/42) (θ + 9/14)").monodromy()
    for result in [*results, klein]:
        assert result.to_sage() is not None and "texttt" not in latex(result)
    with pytest.raises(kovacic.LimitError, match="no object"):
        values.to_sage()
    assert "texttt" not in latex(values)
