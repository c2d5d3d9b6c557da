"""The one way into a pickle and out of it.

A pickle holds `restore`, a version, a name from `homes`, and the arguments that rebuild the object. Version 1, which
the releases up to 647d19d wrote, named each class by its module instead.
"""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from riccati.errors import InputError
from riccati.homes import named

VERSION = 2
Reduced = tuple[object, ...]

# The modules that version 1 names and that are gone, and the classes whose state has changed since.
_FORMER_MODULES = """
riccati.darboux_polynomial riccati.equation riccati.equation.second_order riccati.equation.singular_points
riccati.exponential riccati.singularities pullback.algebraic_forms pullback.engine kovacic.answers
kovacic.answers.failure kovacic.answers.stored kovacic.bridges.dsolve kovacic.group kovacic.higher kovacic.higher.group
kovacic.questions kovacic.solution.any_order kovacic.solution.higher kovacic.solution.solution kovacic.sympy_solvers
"""
_MIGRATED = {"Solution": "FormerSolution", "HigherSolution": "FormerSolution"}
_MIGRATED |= {"HigherGroup": "FormerHigherGroup", "SingularPoint": "FormerSingularPoint"}


def stored(build: Callable[..., object], *arguments: object) -> Reduced:
    """The value of `__reduce__` for an object that this call rebuilds."""
    return restore, (VERSION, build.__qualname__, *arguments)


def restore(version: int, name: str, *arguments: object) -> Any:
    if version > VERSION:
        raise InputError(f"the pickle has version {version}, and this release reads those up to {VERSION}")
    return named(name)(*arguments)


class Stored:
    """A result that pickles as its class and its fields, if it is a dataclass, and without what it has cached."""

    __slots__ = ()

    def __reduce__(self) -> Reduced:
        return stored(type(self), *(getattr(self, name) for name in getattr(self, "__match_args__")))  # noqa: B009


def released(name: str) -> Any:
    """The `__getattr__` of a module that version 1 names."""
    return named(_MIGRATED.get(name, name))


def add_former_modules() -> None:
    for name in _FORMER_MODULES.split():
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name]).update(__getattr__=released, __path__=[])
