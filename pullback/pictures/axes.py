"""Axes to draw on. matplotlib is an optional extra."""

from riccati.errors import InputError
from riccati.foreign import Axes


def given_or_new(axes: Axes | None) -> Axes:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise InputError("plot() needs matplotlib: pip install 'kovacic[plot]'") from None
    return pyplot.subplots(figsize=(6.5, 5.5), layout="constrained")[1] if axes is None else axes
