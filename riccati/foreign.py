"""Names and a test for the objects of libraries that ship no types. None of these libraries is imported."""

from __future__ import annotations

from typing import Any, TypeAlias

SymPy: TypeAlias = Any  # an expression or an equation; where a docstring says so, a container of them
Sage: TypeAlias = Any  # an element or a parent
Axes: TypeAlias = Any  # of matplotlib
Array: TypeAlias = Any  # of NumPy


def is_sage(value: object) -> bool:
    return (type(value).__module__ or "").startswith(("sage.", "ore_algebra."))
