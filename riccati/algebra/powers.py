"""Powers by repeated squaring, in any monoid."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def square_and_multiply(base: T, exponent: int, one: T, times: Callable[[T, T], T]) -> T:
    """The power with an exponent that is not negative."""
    total = base if exponent else one
    for bit in bin(exponent)[3:]:
        total = times(total, total)
        total = times(total, base) if bit == "1" else total
    return total
