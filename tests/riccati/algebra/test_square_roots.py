"""Planted square roots are found again."""

from riccati.algebra.factorisation import square_root
from riccati.reading.reader import Reader
from riccati.reading.statement import parse


def test_square_roots_in_a_tower_with_parameters():

    formulas = [parse(c) for c in ("2^(1/3)", "sqrt(a)", "sqrt(a + 2^(1/3))")]
    reader = Reader.of(formulas, "x")
    c, u, v = map(reader.scalar, formulas)
    for root in (c + 1, u * c, v, u + c * v + 2, 1 / (u + v)):
        assert square_root(root * root, reader.field) in (root, -root)
        assert square_root(root * root * 5, reader.field) is None
