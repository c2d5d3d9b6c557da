"""Series solutions modulo a prime, by substitution."""

import random

import pytest
from flint import nmod_poly

from riccati.operators.modular_solutions import BLOCK, formal_solution

PRIME = 2**61 - 1


@pytest.mark.parametrize("degree", [2, BLOCK - 3, BLOCK, 4 * BLOCK + 1])
@pytest.mark.parametrize("length", [5, BLOCK, BLOCK + 1, 6 * BLOCK + 7])
def test_series_solve_their_operator(degree, length):
    rng = random.Random(degree * length)
    operator = [nmod_poly([rng.randrange(1, PRIME) for _ in range(degree + 1)], PRIME) for _ in range(4)]
    y = formal_solution(operator, length, (1, 2, 3))
    assert y.coeffs()[:3] == [1, 2, 3]
    total = y * 0
    for c in operator:
        total, y = total + c * y, y.derivative()
    assert not total.truncate(length - 3)
