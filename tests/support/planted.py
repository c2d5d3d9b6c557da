"""Equations built from known solutions, and checks that share no code with the library."""

import json
from fractions import Fraction
from pathlib import Path

import mpmath
import sympy

import pullback
import riccati
from riccati import Equation

x = sympy.Symbol("x")
POINT = sympy.Rational(3, 7) + sympy.I / 3
DATA = Path(__file__).parent.parent / "data"
CONSTRUCTED = [json.loads(line) for line in (DATA / "constructed.jsonl").read_text().splitlines()]


def parameters(differences):
    at_zero, at_one, at_infinity = map(Fraction, differences.split() if isinstance(differences, str) else differences)
    a = (1 - at_zero - at_one + at_infinity) / 2
    return a, a - at_infinity, 1 - at_zero


def gauss(a, b, c):
    a, b, c = map(Fraction, (a, b, c))
    return Equation(("x*(1 - x)", f"{c} - ({a + b + 1})*x", -a * b))


def hypergeometric(differences):
    """The hypergeometric equation with these exponent differences at 0, 1 and infinity."""
    return gauss(*parameters(differences))


def random_polynomial(rng, degree, constants=()):
    terms = [rng.choice([-3, -2, -1, 1, 2, 3, *constants]) for _ in range(degree + 1)]
    return "(" + " + ".join(f"({c})*x^{k}" for k, c in enumerate(terms)) + ")"


def random_pullback(rng, equation, degree, constants=()):
    """A pull-back whose map has a simple pole at 5 and no other finite one, so that it keeps the group."""
    return pullback.pull_back(equation, f"{random_polynomial(rng, degree, constants)}/(x - 5)", "(x + 7)^(2/7)")


def with_riccati_solutions(u, v):
    """The equation of exp ∫u and exp ∫v."""
    p = sympy.cancel(-(u + v) - (u - v).diff(x) / (u - v))
    return Equation((1, p, sympy.cancel(-u.diff(x) - u * u - p * u)), x)


def with_quotient(g, radicand):
    """The equation of √s and 1/√s, where s'/s = g/√radicand."""
    square = sympy.sympify(g) ** 2 / radicand
    return Equation((1, sympy.cancel(-square.diff(x) / (2 * square)), sympy.cancel(-square / 4)), x)


def assert_basis(equation, basis, point=POINT):
    """Both functions solve the equation at a point, to 40 digits, and are independent there."""
    a2, a1, a0 = (c.to_sympy() for c in equation.coefficients)
    variable = sympy.Symbol(equation.variable)
    values = {
        sympy.Symbol(name): sympy.Rational(2 + k, 7) + sympy.I / (3 + k) for k, name in enumerate(equation.parameters)
    }
    jets = []
    for y in basis:
        for integral in y.atoms(sympy.Integral):  # any constant of integration serves
            f, step = integral.function, variable - point.evalf(80)
            value, slope = (g.subs(values).subs(variable, point).evalf(80) for g in (f, f.diff(variable)))
            y = y.xreplace({integral: 2 + value * step + slope * step**2 / 2})
        jet = sympy.Tuple(y, a0, a1, a2).subs(values)
        jet = jet.xreplace({root: root.eval_approx(80) for root in jet.atoms(sympy.CRootOf)})
        with mpmath.workdps(70):
            at = mpmath.mpmathify(point.evalf(70))
            f, *coefficients = (sympy.lambdify(variable, part, "mpmath") for part in jet)
            jets.append([*map(mpmath.mpmathify, mpmath.diffs(f, at, 2)), *(a(at) for a in coefficients)])
    with mpmath.workdps(70):
        for jet in jets:
            terms = [y * a for y, a in zip(jet[:3], jet[3:])]
            assert abs(sum(terms)) <= 1e-40 * (sum(map(abs, terms)) + abs(jet[0]))
        assert abs(jets[0][0] * jets[1][1] - jets[0][1] * jets[1][0]) > 1e-30 * abs(jets[0][0] * jets[1][1])


def transformed(source, r0, r1):
    """The coefficients of the equation of r0 w + r1 w', for the solutions w of an equation in x."""
    equation = riccati.Equation(source)
    domain = sympy.QQ.frac_field(*sympy.symbols(["x", *equation.parameters]))
    p, q, a, b = (domain.from_sympy(sympy.S(c)) for c in (equation.p.to_sympy(), equation.q.to_sympy(), r0, r1))
    rows, t = [(a, b)], domain.gens[0]
    for _ in range(2):
        a, b = rows[-1]
        rows.append((a.diff(t) - b * q, a + b.diff(t) - b * p))
    return [domain.to_sympy(rows[i][0] * rows[j][1] - rows[i][1] * rows[j][0]) for i, j in ((0, 1), (2, 0), (1, 2))]


def printed_size(*formulas):
    """The characters of formulas, without spaces and with ^ for a power."""
    return len("".join(str(f) for f in formulas if f is not None).replace(" ", "").replace("**", "^"))


def curve_size(curve):
    return printed_size(curve.curve, curve.covering, *curve.solutions)


def map_degree(formula):
    return max(sympy.degree(part, x) for part in sympy.fraction(sympy.together(sympy.sympify(formula))))
