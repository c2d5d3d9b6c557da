"""Names that load their modules on first use: public ones, those in old pickles, and conversions that reach upward."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType
from typing import Any


def lazy_names(package: str, homes: Mapping[str, str]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`; `homes` maps each module to the names in it, apart by spaces."""
    modules = {name: module for module, names in homes.items() for name in names.split()}

    def attribute(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = getattr(import_module(modules[name]), name)
        setattr(sys.modules[package], name, value)
        return value

    return attribute, lambda: sorted(sys.modules[package].__all__)


def forwarded(module: str, names: str) -> Callable[[str], Any]:
    """A module's `__getattr__` that finds the given names in another module."""

    def attribute(name: str) -> Any:
        if name not in names.split():
            raise AttributeError(name)
        return getattr(import_module(module), name)

    return attribute


def former_modules(homes: Mapping[str, tuple[str, str]]) -> None:
    """Keeps released pickles loading. Each key is a module that they name, with the new home of its classes."""
    for former, (module, names) in homes.items():
        stand_in = sys.modules[former] = ModuleType(former)
        stand_in.__getattr__ = forwarded(module, names)  # type: ignore[method-assign]


def upward(module: str, name: str) -> Any:
    """A function of a higher layer, for the released methods `to_sage()`, `evaluate()` and `plot()`.

    These only convert a finished result, and no algorithm depends on them. Nothing else may reach upward.
    """
    return getattr(import_module(module), name)
