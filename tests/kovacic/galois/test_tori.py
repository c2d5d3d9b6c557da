"""Irreducible operators beyond order 3, whose identity component is a torus or is not."""

import random
from fractions import Fraction

import pytest

import pullback
from kovacic import solve
from riccati import Operator
from riccati.algebra.polynomial_matrices import first_relation
from riccati.algebra.rational_function import rational
from riccati.operators.arithmetic import orbit


@pytest.mark.parametrize("order", [4, 5, 6])
@pytest.mark.parametrize("is_induced", [True, False])
def test_one_finite_singular_point(order, is_induced):
    """Exponents that are equally spaced modulo 1 give exponentials in a root of x. One that is moved spoils that."""
    rng = random.Random(order)
    exponents = [Fraction(k, order) + rng.randrange(2) for k in range(order)]
    exponents[1] += Fraction(not is_induced, 11)
    operator = "".join(f"(θ - {e})" for e in exponents) + f" - {rng.randint(1, 5)}x"
    found = solve(pullback.pull_back(operator, "x - 2"))
    assert (found.group.projective, found.group.algebraic) == ("irreducible", False)
    assert found.group.liouvillian is found.group.virtually_abelian is is_induced
    assert found.verify()


def tensor_product(first, second):
    """The operator of the products y z, from their derivatives in the basis y z, y z', y' z, y' z'."""
    a, b = first.monic().terms, second.monic().terms

    def derive(vector):
        p, q, s, t = vector
        changes = -q * b[0] - s * a[0], p - q * b[1] - t * a[0], p - s * a[1] - t * b[0], q + s - t * (a[1] + b[1])
        return [c.derivative() + change for c, change in zip(vector, changes)]

    return first.like(first_relation(orbit(list(map(rational, (1, 0, 0, 0))), derive)))


@pytest.mark.parametrize(("other", "is_solvable"), [("y'' = x y", False), ("2x y'' + y' = y", True)])
def test_the_exterior_square_decides_a_tensor_product(other, is_solvable):
    found = solve(tensor_product(Operator("48x(1 - x) y'' + (32 - 56x) y' + y"), Operator(other)))
    assert (found.group.projective, found.group.liouvillian) == ("irreducible", is_solvable)
    assert is_solvable or "exterior square" in found.argument()[0]
