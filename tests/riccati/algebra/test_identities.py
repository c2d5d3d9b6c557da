"""Identities on random elements, over the rationals, number fields and parameters."""

import random
from itertools import islice

import pytest
from flint import fmpq

from riccati.algebra import series
from riccati.algebra.factorisation import factor
from riccati.algebra.lifting import lifted
from riccati.algebra.linear import kernel
from riccati.algebra.modular import specialisations
from riccati.algebra.modular_systems import solve_by_series
from riccati.algebra.poly import ONE, X, polynomial, product
from riccati.algebra.power_sums import power_sums, with_power_sums
from riccati.algebra.rational_function import IDENTITY, RationalFunction
from riccati.operators.operator import Operator
from riccati.operators.singular_points import SingularPoint
from riccati.reading.reader import Reader
from riccati.reading.statement import parse

RINGS = ["1", "sqrt(5)", "2^(1/3)", "sqrt(2), I", "a", "a, b", "sqrt(a)", "a, sqrt(3)"]


class Random:
    def __init__(self, names, seed):
        formulas = [parse(name) for name in names.split(",")]
        reader = Reader.of(formulas, "x")
        self.generators = [reader.scalar(formula) for formula in formulas]
        self.field, self.rng = reader.field, random.Random(f"{names} {seed}")

    def scalar(self):
        number = fmpq(self.rng.choice([-3, -2, -1, 1, 2, 5]), self.rng.choice([1, 1, 2, 3]))
        return number + self.rng.choice(self.generators) * self.rng.choice([0, 7, -11])

    def poly(self, degree):
        return polynomial([self.scalar() for _ in range(degree + 1)])

    def function(self):
        return RationalFunction(self.poly(1), self.poly(1))

    def operator(self, order):
        return Operator.of([RationalFunction(self.poly(1)) for _ in range(order + 1)], self.field, "x")


@pytest.fixture(params=[(names, seed) for names in RINGS for seed in range(2)], ids=str)
def draw(request):
    return Random(*request.param)


def test_constants_form_a_field(draw):
    a, b, c = draw.scalar(), draw.scalar(), draw.scalar()
    assert (a + b) * c == a * c + b * c
    assert a / b * b == a
    assert (a / c + b / a) * a * c == a * a + b * c


def test_division_gcd_and_factors(draw):
    f, g, h = draw.poly(3), draw.poly(2), draw.poly(2)
    quotient, remainder = divmod(f, g)
    assert (quotient * g + remainder, remainder.degree() < 2) == (f, True)
    assert (f * h).gcd(g * h) == (f.gcd(g) * h).primitive()
    assert product(p**k for p, k in factor(g * h * h, draw.field)).ratio(g * h * h)


def test_images_are_homomorphisms_and_lift(draw):
    f, g, image = draw.poly(2), draw.poly(2), next(specialisations(draw.field))
    assert image(f * g + f) == image(f) * image(g) + image(f)
    candidates = islice(lifted(lambda at: [at(f), at(g)], draw.field), 12)
    assert any(a * g == b * f for a, b in candidates)


def test_kernel(draw):
    rows = [[draw.scalar() for _ in range(4)] for _ in range(2)]
    vectors = kernel([*rows, [a + b for a, b in zip(*rows)]], 4)
    assert len(vectors) == 2
    assert not any(sum(a * c for a, c in zip(row, v)) for row in rows for v in vectors)


def test_rational_functions(draw):
    f, g = draw.function(), draw.function() + IDENTITY
    assert (f * g).derivative() == f.derivative() * g + f * g.derivative()
    assert f(g).derivative() == f.derivative()(g) * g.derivative()


def test_series_agree_with_their_images(draw):
    f, g, image = draw.poly(2), draw.poly(1), next(specialisations(draw.field))
    assert series.inverse(f, 5).mul_low(f, 5) == ONE
    assert (series.unit_power(f, fmpq(1, 2), 5) ** 2).truncated(5) == f / f[0]
    assert image(series.exponential(g, 5)) == series.exponential(image(g), 5)
    top, bottom = series.pade(series.quotient(f, g, 6), 6, 2, 2)
    assert top * g == bottom * f
    assert series.simple_root([-f * f, ONE * 0, ONE], f.truncated(1), 1, 6) == f
    for a, b in ((f, g), (image(f), image(g))):
        u, v = series.Laurent(a, -2, 5), series.Laurent(b, 1, 5)
        assert not (u / v * v - u)
        assert not (u * v).derivative() - u.derivative() * v - u * v.derivative()


def test_newtons_identities(draw):
    roots = [draw.scalar() for _ in range(3)]
    coefficients = product(X - c for c in roots).coefficients()[::-1]
    sums = power_sums(coefficients, 6)
    assert sums == [sum(c**k for c in roots) for k in range(6)]
    assert with_power_sums(sums[1:4]) == coefficients


def test_operators_form_a_ring(draw):
    a, b, f = draw.operator(2), draw.operator(1), draw.function()
    assert (a * b)(f) == a(b(f))
    assert (a * b).adjoint() == b.adjoint() * a.adjoint()
    assert divmod(a * b + f, b) == (a, Operator(f).over(draw.field))


@pytest.mark.parametrize("order", [1, 2, 3])
def test_twists_and_pull_backs_carry_solutions(draw, order):
    y, theta, inner = (RationalFunction(draw.poly(k)) for k in (2, 1, 2))
    operator = (draw.operator(order - 1) * Operator.of([-y.derivative(), y], draw.field, "x")).monic()
    assert not operator.twisted(theta.derivative() / theta)(theta * y)
    assert not operator.composed(inner)(y(inner))


def test_exponents_of_eulers_equation(draw):
    exponents, centre = [draw.scalar() for _ in range(3)], draw.scalar()
    a, b, c = (Operator.of([IDENTITY * 0 - e, IDENTITY - centre], draw.field, "x") for e in exponents)
    assert SingularPoint(a * b * c, X - centre).shared_indicial == product(X - e for e in exponents)
    assert SingularPoint(a * b * c, None).shared_indicial == product(X + e for e in exponents)


def test_a_planted_solution_of_a_linear_system(draw):
    columns, below = [[draw.poly(1) for _ in range(3)] for _ in range(2)], draw.poly(1)
    matrix = [[draw.poly(2) for _ in range(3)] for _ in range(3)]
    images = [[sum((a * w for a, w in zip(row, column)), X * 0) for column in columns] for row in matrix]
    found, common = solve_by_series([[*(a * below for a in row), *image] for row, image in zip(matrix, images)])
    assert common.degree() <= 1
    assert all(f * below == w * common for pair in zip(found, columns) for f, w in zip(*pair))


def test_a_singular_system_is_left_to_elimination():
    assert solve_by_series([[X, X + 1, ONE], [X * X, X * X + X, ONE]]) is None
