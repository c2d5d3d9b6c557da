"""Gcds and inverses in large number fields, from planted factors."""

import random

import pytest

import riccati
from riccati.algebra.field import QQ
from riccati.algebra.modular import FIRST_PRIMES, Primes, using
from riccati.algebra.poly import X, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.reading.reader import Reader
from riccati.reading.statement import parse

FIELDS = ["exp(2*I*pi/19)", "sqrt(2) sqrt(3) sqrt(5)", "CRootOf(3*x^3-x+5,0) I"]


def sampler(names):
    reader, rng = Reader("x", QQ), random.Random(names)
    generators = [reader.scalar(parse(name)) for name in names.split()]
    return lambda: sum(rng.randint(1, 9) * g ** rng.randint(1, 3) for g in generators) + rng.randint(-9, 9)


@pytest.mark.parametrize("primes", [FIRST_PRIMES, Primes(3, 3)])
@pytest.mark.parametrize("names", FIELDS)
def test_a_planted_gcd(names, primes):
    scalar = sampler(names)
    f, g, h = (polynomial([scalar() for _ in range(n)]) for n in (3, 4, 5))
    with using(primes):
        assert (f**3 * g).gcd(f**2 * h) == (f**2).primitive()


@pytest.mark.parametrize("names", FIELDS)
def test_the_inverse_of_a_long_number(names):
    c = sampler(names)() ** 30
    assert c * (1 / c) == 1
    assert 1 / (1 / c) == c


@pytest.mark.parametrize("primes", [FIRST_PRIMES, Primes(3, 3)])
def test_a_multiplicity_is_not_taken_from_the_prime(primes):
    rest = (X + 2) ** 7 * (X**120 + X + 1)  # modulo 3, both factors vanish at 1
    with using(primes):
        assert (rest * (X - 1) ** 5).without(X - 1) == (rest, 5)


def test_polynomials_print_as_their_shortest_multiples():
    f = riccati.Equation("y'' + (7*(sqrt(2) + I)*x^2 + 28*x + 2)*y").q
    assert str(f) != str(PowerProduct.of(f).short_bases()) == "7*(I + sqrt(2))*x**2 + 28*x + 2"


def test_minus_i_is_not_written_as_a_power():
    assert "**(3/2)" not in str(riccati.Equation("y'' + (11*sqrt(2) - I)*x*y").q)
