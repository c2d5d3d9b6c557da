"""Constants, polynomials and rational functions, by randomised identities in each kind of field."""

import pickle
import random

import pytest
import sympy
from flint import fmpq

from riccati import InputError
from riccati.algebra.extension import adjoin_square_root, conjugate_roots
from riccati.algebra.factorisation import factor, squarefree
from riccati.algebra.field import scalar_formula
from riccati.algebra.linear import kernel
from riccati.algebra.poly import X, polynomial, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.reading.reader import Reader
from riccati.reading.statement import parse

FIELDS = ["1", "sqrt(5)", "I 2^(1/3)", "CRootOf(x^3-3*x+1,1)", "exp(2*pi*I/5)", "a b", "a sqrt(a+1)", "a sqrt(2)"]


def read(texts):
    formulas = [parse(text) for text in texts]
    reader = Reader.of(formulas, "x")
    values = [reader.scalar(formula) for formula in formulas]
    return reader.field, values


@pytest.fixture(params=FIELDS)
def sample(request):
    field, generators = read(request.param.split())
    rng = random.Random(request.param)

    def scalar():
        return sum(rng.randint(-2, 2) * g for g in generators) + fmpq(rng.randint(1, 9), 11)

    return field, scalar, lambda degree: polynomial([scalar() for _ in range(degree + 1)])


def test_division_and_gcd(sample):
    _, scalar, poly = sample
    c = scalar()
    assert c * (1 / c) == 1
    f, g, common = poly(3), poly(2), poly(1)
    quotient, remainder = divmod(f, g)
    assert quotient * g + remainder == f
    assert remainder.degree() < 2
    assert (f * common).gcd(g * common) == common.primitive()
    assert f * f.inverse_mod(g) % g == 1
    assert (f * c).primitive() == f.primitive()


def test_factorisation_finds_planted_factors(sample):
    field, _, poly = sample
    f, g = poly(1), poly(1) * X + 17
    whole = f**2 * g
    assert product(h**k for h, k in factor(whole, field)).primitive() == whole.primitive()
    assert (f.primitive(), 2) in factor(whole, field)
    assert (f.primitive(), 2) in squarefree(whole)


def test_products_of_powers_keep_their_constant(sample):
    field, scalar, poly = sample
    f, g = poly(1), poly(1)
    function = RationalFunction(f**2 * g * scalar(), poly(1))
    whole = PowerProduct.of(function)
    assert whole.refined().expand() == whole.split().expand() == whole.factored(field).expand() == function


def test_printing_and_pickling_keep_the_value(sample):
    field, _, poly = sample
    function = RationalFunction(poly(2), poly(1))
    assert pickle.loads(pickle.dumps(function)) == function
    assert Reader("x", field).function(parse(str(function))) == function


def test_kernel(sample):
    _, scalar, _ = sample
    rows = [[scalar() for _ in range(4)] for _ in range(2)]
    vectors = kernel([*rows, [a + b for a, b in zip(*rows)]], 4)
    assert len(vectors) == 2
    assert all(sum(a * b for a, b in zip(row, vector)) == 0 for row in rows for vector in vectors)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(2)*sqrt(3)", "sqrt(6)"),
        ("sqrt(-2)*sqrt(-3)", "-sqrt(6)"),
        ("sqrt(3+2*sqrt(2))", "1+sqrt(2)"),
        ("sqrt(3-2*sqrt(2))", "sqrt(2)-1"),
        ("(-8)^(1/3)", "1+sqrt(3)*I"),
        ("exp(2*pi*I/3)", "(-1+sqrt(-3))/2"),
        ("4*cos(pi/5)", "1+sqrt(5)"),
        ("2*sin(-pi/3)", "-sqrt(3)"),
        ("CRootOf(x^2-2,0)", "-sqrt(2)"),
        ("CRootOf(x^2+1,0)", "-I"),
        ("sqrt(exp(2*pi*I/5)+exp(-2*pi*I/5)-3)/I", "sqrt((7-sqrt(5))/2)"),
        ("(a^(1/4))^2", "sqrt(a)"),
    ],
)
def test_dependent_constants_keep_their_embedding(left, right):
    _, (a, b) = read([left, right])
    assert a == b


def test_a_branch_that_depends_on_a_parameter_is_refused():
    with pytest.raises(InputError, match="branch"):
        read(["sqrt(a^2)"])


def test_no_extension_for_a_square():
    field, (c,) = read(["3+2*sqrt(2)"])
    larger, root = adjoin_square_root(c, field)
    assert larger is field
    assert root * root == c


def test_roots_over_a_number_field_have_the_right_values():
    field, (c,) = read(["sqrt(2)"])
    values = [complex(scalar_formula(root).evaluate()) for _, root in conjugate_roots(X**3 + X * c + 1, field)]
    assert len({round(z.real, 6) + round(z.imag, 6) * 1j for z in values}) == 3
    assert all(abs(z**3 + z * 2**0.5 + 1) < 1e-12 for z in values)


def test_indexed_roots_agree_with_sympy():
    for k in range(5):
        expected = complex(sympy.CRootOf(sympy.Symbol("x") ** 5 - sympy.Symbol("x") + 1, k).evalf(8))
        assert abs(complex(parse(f"CRootOf(x^5-x+1, {k})").evaluate()) - expected) < 1e-6
