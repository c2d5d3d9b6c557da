"""What can be asked of an answer. The command reads this before it loads any mathematics."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from riccati.errors import InputError

DEFAULT_BOUND = 10  # on the degree of the polynomial factor, for special values
DEFAULT_ORDER = 6  # of a series
PART_NAMES = (
    "group",
    "riccati",
    "klein",
    "darboux",
    "basis",
    "closed_form",
    "values",
    "monodromy",
    "factors",
    "series",
    "first_integral",
)


class Options(NamedTuple):
    """What the parts depend on: the degree of a polynomial or curve, the bound for values, and a series's point."""

    degree: int | None = None
    bound: int = DEFAULT_BOUND
    at: object = 0
    order: int = DEFAULT_ORDER


def chosen_parts(show: str | Iterable[str]) -> tuple[str, ...]:
    """The names in a comma-separated text or a list, checked."""
    names = [name.strip() for name in show.split(",")] if isinstance(show, str) else list(show)
    for name in names:
        if name not in PART_NAMES:
            raise InputError(f"unknown part {name!r}: choose from {','.join(PART_NAMES)}")
    return tuple(dict.fromkeys(names))
