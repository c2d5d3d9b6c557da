"""Conditions that are met one order at a time give the same basis as linear algebra."""

import random
from itertools import product

import pytest

from riccati.algebra.poly import X, polynomial
from riccati.gauge import order_basis
from riccati.gauge.order_basis import Congruence, pairs_satisfying


@pytest.mark.parametrize("seed", range(12))
def test_the_same_basis(seed, monkeypatch):
    rng = random.Random(seed)
    points = rng.sample([None, X, X * 2 - 3, X**2 + 1], 3)
    conditions = [Congruence(f, rng.randint(4, 9), polynomial([rng.randint(-2, 2) for _ in range(9)])) for f in points]
    lag, second_first = rng.randint(0, 3), rng.random() < 0.5
    top = (sum(c.order * (c.point.degree() if c.point else 1) for c in conditions) + lag) // 2 + 1
    quick = pairs_satisfying(conditions, top, lag, second_first)
    monkeypatch.setattr(order_basis, "LONG", 100)
    assert quick == pairs_satisfying(conditions, top, lag, second_first)
    assert len(quick) >= 2
    for (alpha, beta), (f, k, u) in product(quick, conditions):
        value = alpha + beta * u if f else alpha.reversed(top) + beta.reversed(top - lag) * u
        assert not value % (f or X) ** k
