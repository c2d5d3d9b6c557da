"""Newton's identities, over any ring that holds Q. A monic polynomial is its coefficients from the highest down."""

from collections.abc import Sequence
from typing import Any


def power_sums(coefficients: Sequence[Any], how_many: int) -> list[Any]:
    """The sums of the roots' powers 0, 1, ..., `how_many` - 1."""
    zero, sums = coefficients[0] * 0, list[Any]()
    for j in range(1, how_many):
        known = sum((c * p for c, p in zip(coefficients[1:], reversed(sums))), zero)
        sums.append(-known - coefficients[j] * j if j < len(coefficients) else -known)
    return [coefficients[0] * (len(coefficients) - 1), *sums]


def with_power_sums(sums: Sequence[Any]) -> list[Any]:
    """The polynomial of degree n whose roots have these sums of their powers 1, ..., n."""
    found = [sums[0] ** 0]
    for j in range(1, len(sums) + 1):
        found.append(sum((c * p for c, p in zip(reversed(found), sums)), sums[0] * 0) / -j)
    return found
