"""Formulas evaluated at the numbers that a caller gives."""

from __future__ import annotations

from collections.abc import Mapping

from flint import acb, arb

from riccati.formula.numeric import ball, to_accuracy
from riccati.formula.tree import Formula
from riccati.reading.convert import Converter


def as_ball(value: object) -> acb:
    """A number as a ball at the working precision. It is read as in an equation, so "0.1" and 1/3 are exact."""
    if isinstance(value, (acb, arb)) or type(value).__name__ in ("mpf", "mpc"):
        return acb(value)
    return ball(Converter()(value), {})


def evaluate(formula: Formula, values: Mapping[object, object], digits: int) -> acb:
    """A ball around the value with `digits` correct digits."""
    names = {key if isinstance(key, str) and key.isascii() else Converter().name(key): v for key, v in values.items()}
    return to_accuracy(lambda: ball(formula, {name: as_ball(value) for name, value in names.items()}), digits)
