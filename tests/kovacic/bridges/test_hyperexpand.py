"""`kovacic.hyperexpand`, against mpmath."""

import mpmath
import pytest
import sympy
from planted import x

import kovacic


@pytest.mark.parametrize(
    "numbers", ["9/4 -13/12 5/3", "-17/24 13/24 4/3", "7/12 23/12 11/4", "1/5 9/5 -1/2", "1 1/3 2"]
)
def test_hyperexpand(numbers):
    a, b, c = map(sympy.Rational, numbers.split())
    z = sympy.Symbol("z")
    found = kovacic.hyperexpand(1 + sympy.hyper([a, b], [c], -(z**2)))
    assert not found.atoms(sympy.Function)
    for point in (sympy.Rational(9, 10), sympy.I * 7 / 8, (3 - 2 * sympy.I) / 4):
        assert complex(found.subs(z, point).evalf(30)) == pytest.approx(
            1 + complex(mpmath.hyp2f1(a, b, c, complex(-(point**2))))
        )


def test_hyperexpand_leaves_the_rest_to_sympy():
    icosahedral = sympy.hyper([sympy.Rational(19, 60), sympy.Rational(-1, 60)], [sympy.Rational(4, 5)], x)
    for expr in (sympy.hyper([1, 1], [2], x), sympy.hyper([], [], x), icosahedral):
        assert kovacic.hyperexpand(expr) == sympy.hyperexpand(expr)


@pytest.mark.parametrize(
    "numbers", ["1/2 -1/6 2/3", "1/6 5/6 5/3", "1/3 2/3 3/2", "7/24 -1/24 3/4", "1 1 2", "1/2 1 5/2"]
)
@pytest.mark.parametrize("z", [-3, -1, 1, 2, sympy.I, 2 - 3 * sympy.I, -2 + sympy.I, sympy.Rational(1, 2)], ids=str)
def test_hyperexpand_gives_the_principal_value(numbers, z):
    a, b, c = map(sympy.Rational, numbers.split())
    if z != 1 or c - a - b > 0:
        found = kovacic.hyperexpand(sympy.hyper([a, b], [c], z))
        assert complex(found.evalf(30)) == pytest.approx(complex(mpmath.hyp2f1(a, b, c, complex(z))))


def test_hyperexpand_where_a_symbol_is_known_to_be_outside_the_disc():
    p, numbers = sympy.Symbol("p", positive=True), [sympy.Rational(1, 2), sympy.Rational(-1, 6), sympy.Rational(2, 3)]
    found = kovacic.hyperexpand(sympy.hyper(numbers[:2], numbers[2:], -1 - p))
    assert not found.has(sympy.hyper)
    assert complex(found.subs(p, 2).evalf(30)) == pytest.approx(complex(mpmath.hyp2f1(*numbers, -3)))


@pytest.mark.parametrize("numbers", ["1/5 4/5 1/2 3/4", "1/5 4/5 1/2 1/3", "1/4 7/12 4/3 8/9", "1 1/3 4/3 -1/8"])
def test_real_values_are_written_so(numbers):
    a, b, c, z = map(sympy.Rational, numbers.split())
    found = kovacic.hyperexpand(sympy.hyper([a, b], [c], z))
    assert not found.has(sympy.I, sympy.hyper) and float(found) == pytest.approx(float(mpmath.hyp2f1(a, b, c, z)))


def test_sympy_is_checked_at_one():
    assert kovacic.hyperexpand(sympy.hyper([1, 2, 4, 6], [3, 5, 7], 1)) == sympy.Rational(23, 10)
    divergent = sympy.hyper([sympy.Rational(1, 6), sympy.Rational(2, 3)], [sympy.Rational(-1, 2)], 1)
    assert kovacic.hyperexpand(divergent) == divergent


def test_what_sympy_leaves_is_expanded_and_what_it_cannot_finish_is_left():
    a, upper = sympy.Symbol("a"), [1, sympy.Rational(5, 4), sympy.Rational(11, 12)]
    assert not kovacic.hyperexpand(sympy.hyper(upper, [2, sympy.Rational(5, 3)], x)).has(sympy.hyper)
    far = sympy.hyper([a / 2, (a + 1) / 2 + 2], [a + 2], x)
    assert kovacic.hyperexpand(far) == far
