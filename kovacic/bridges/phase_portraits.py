"""The real phase portrait of a Riccati equation, with its invariant algebraic curves."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from pullback.pictures.axes import given_or_new
from riccati.errors import InputError, KovacicError
from riccati.foreign import Axes
from riccati.formula.tree import ONE, Formula
from riccati.operators.riccati_equation import RiccatiEquation
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

SAMPLES = 240  # along each axis
Window = tuple[float, float]


def _real_value(formula: Formula, name: str, x: float) -> float:
    """Not a number at a pole, and where the value is not real."""
    with suppress(KovacicError):
        value = complex(formula.evaluate({name: x}, 8))
        return value.real if abs(value.imag) <= 1e-7 * abs(value) else float("nan")
    return float("nan")


def portrait(
    riccati: RiccatiEquation, curves: Sequence[DarbouxPolynomial], axes: Axes | None, across: Window, up: Window
) -> Axes:
    """A polynomial in u is sampled through its coefficients. A curve is its level 0, and a pole hides its column."""
    x, speed = riccati.variable, ONE if riccati.speed is None else riccati.speed.formula()
    if names := sorted(set().union(*(f.names() for f in (speed, *riccati.formulas))) - {x, "pi"}):
        raise InputError(f"a picture needs numbers, and the equation has the parameter {names[0]}")
    if not (across[0] < across[1] and up[0] < up[1]):
        raise InputError("a range of a picture is a pair of numbers, the smaller first")
    axes = given_or_new(axes)
    import numpy

    xs, us = numpy.linspace(*across, SAMPLES), numpy.linspace(*up, SAMPLES)

    def sampled(coefficients: Sequence[Formula]) -> numpy.ndarray:
        rows = numpy.array([[_real_value(c, x, float(point)) for point in xs] for c in coefficients])
        return numpy.asarray(numpy.polynomial.polynomial.polyval(us, rows)).T

    by_x, slope = sampled([speed]), sampled(riccati.formulas[::-1])
    if numpy.isnan(slope).all():
        raise InputError("the equation is not real, so it has no real phase portrait")
    axes.streamplot(xs, us, by_x, by_x * slope, color="0.65", linewidth=0.6, density=1.3, arrowsize=0.8)
    for k, curve in enumerate(curves):
        values = sampled(curve.curve_coefficients())
        if (values > 0).any() and (values < 0).any():
            axes.contour(xs, us, values, levels=[0], colors=f"C{k}", linewidths=1.8)
            axes.plot([], [], color=f"C{k}", label=f"invariant curve of degree {curve.degree} in {riccati.unknown}")
    axes.set(xlim=across, ylim=up, xlabel=x, ylabel=riccati.unknown)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper right")
    return axes
