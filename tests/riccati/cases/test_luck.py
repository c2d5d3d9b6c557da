"""Bad luck with a prime or a sample may cost time, but never changes an answer."""

import random
from fractions import Fraction

import pytest
from planted import CONSTRUCTED

import kovacic
from riccati import Equation, InputError
from riccati.algebra import modular
from riccati.algebra.modular import Primes, using
from riccati.algebra.rational_function import IDENTITY

TINY = Primes(3, 3)


def with_zero(residues, pole, zero):
    """The equation of exp ∫u, where u has these residues, a simple zero of the solution, and one more pole."""
    v = sum(c / (IDENTITY - point) for point, c in residues.items())
    u = v - v(zero) * (zero - pole) / (IDENTITY - pole) + 1 / (IDENTITY - zero)
    return Equation((1, 0, -u.derivative() - u * u))


def zero_above_pole(p):
    return with_zero(dict.fromkeys((0, 2, 3, 4, 5, 6), Fraction(1, 3)), 1, p + 1)


@pytest.mark.parametrize("start", [1 << 62, 1 << 61, 100, 1000])
def test_a_zero_that_meets_a_pole_modulo_the_first_prime(start):
    with using(Primes(start, 7)):
        assert kovacic.solve(zero_above_pole(next(modular.primes_from(start)))).group.liouvillian


@pytest.mark.parametrize("case", random.Random(1).sample(CONSTRUCTED, 70), ids=lambda case: case["id"])
def test_tiny_primes_give_the_same_group(case):
    with using(TINY):
        solution = kovacic.solve(case["coefficients"])
        assert solution.group.projective == case["projective"]
        assert not solution.group.liouvillian or solution.riccati().verify()


@pytest.mark.parametrize("seed", range(12))
def test_tiny_primes_find_planted_solutions_among_many_poles(seed):
    rng = random.Random(seed)
    poles = rng.sample(range(-40, 40), 8)
    residues = {c: Fraction(rng.choice([1, 2, 4, -1]), rng.choice([3, 5, 7])) for c in poles[1:]}
    with using(Primes(rng.randrange(3, 90), 3)):
        assert kovacic.solve(with_zero(residues, poles[0], 50)).group.liouvillian


@pytest.mark.parametrize("denominator", ["3*a - 5*b + 1", "a - b", "3*a - 2", "a + 10^9"])
def test_no_line_of_parameters_is_special(denominator):
    rest = "+".join(f"1/(x-{k})" for k in range(1, 6))
    for residue in (f"1/({denominator})", f"10^9*({denominator.replace('10^9', '1/10^9')})"):
        assert kovacic.solve(f"y'' + ({residue}/x + ({rest})/3)*y'").group.projective == "Borel"


@pytest.mark.parametrize(
    "constant",
    [
        "sqrt((a+200)^2) - a - 200",
        "sqrt((a+10^40)^2)",
        "sqrt(a) + sqrt(a + 10^9) + sqrt(a*(a + 10^9))",
        "sqrt(a) + sqrt(1/a)",
        "I + sqrt(a) + sqrt(-a)",
        "sqrt(2*(a+500)^2) + sqrt(2)",
    ],
)
def test_a_branch_that_depends_on_the_parameters_is_refused(constant):
    with pytest.raises(InputError, match="branch"):
        Equation(f"y'' = ({constant})*x*y")


@pytest.mark.parametrize(
    "zero",
    [
        "sqrt(a) - (a^(1/4))^2",
        "sqrt(2*a) - sqrt(2)*sqrt(a)",
        "a^(1/2)/a^(1/3) - a^(1/6)",
        "sqrt(sqrt(a)) - a^(1/4)",
        "sqrt(1 + sqrt(a)) - ((1 + sqrt(a))^(1/4))^2",
        "sqrt(pi^2) - pi",
        "exp(2*pi*I/61)^2 - exp(4*pi*I/61)",
    ],
)
def test_a_relation_among_principal_radicals_is_used(zero):
    assert not Equation(f"y'' = ({zero})*y").q


def test_norms_in_towers():
    assert kovacic.solve("((x+sqrt(5))^3-(1+sqrt(5)))*y'' + 2^(1/3)*y'").group.projective == "Borel"


def test_verify_decides_with_other_primes(monkeypatch):
    used, start = [], modular.Specialisation.__init__

    def noted(self, field, prime):
        used.append(prime)
        start(self, field, prime)

    monkeypatch.setattr(modular.Specialisation, "__init__", noted)
    solution = kovacic.solve(zero_above_pole(11))
    first = set(used)
    used.clear()
    assert solution.verify()
    assert first
    assert set(used) - first
