"""Pictures of Darboux coverings: the dessin in genus 0, and the real curve in genus 1."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from pullback.darboux.curve import DarbouxCurve
from pullback.function_field.radical import Radical
from pullback.models.short_functions import Prime, ShortFunctions
from pullback.pictures.axes import given_or_new
from riccati.algebra.factorisation import squarefree
from riccati.algebra.field import scalar_formula
from riccati.algebra.poly import Poly, X
from riccati.algebra.rational_function import RationalFunction
from riccati.errors import InputError, LimitError
from riccati.foreign import Array, Axes
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.operators.singular_points import Singularities, point_name

SAMPLES = 400
COLOURS = ("black", "white", "tab:red", "tab:blue", "tab:green", "tab:orange")


class _Point(NamedTuple):
    """The roots of an irreducible polynomial, or infinity for None."""

    polynomial: Poly | None
    name: str


def _branch_points(equation: Equation) -> list[Poly | None]:
    """Where the projective monodromy is not trivial."""
    if equation.order == 2:
        return [pole.polynomial for pole in equation.poles if pole.difference is not None and pole.difference.q > 1]
    operator = Operator(equation)
    normal = Singularities(operator.twisted(operator.normal_rate()))
    return [point.polynomial for point in normal.points if point.local_order > 1]


def plot(curve: DarbouxCurve, axes: Axes | None) -> Axes:
    """Draws on the given matplotlib axes, or on new ones, and returns them."""
    if curve.genus > 1:
        raise LimitError(f"pictures are drawn for genus 0 and 1, and this curve has genus {curve.genus}")
    if curve.equation.parameters:
        raise InputError("a picture needs numbers for the parameters")
    points = _branch_points(curve.equation) or [X, None]  # the dessin of a trivial covering is any one edge
    branched = [_Point(f, point_name(f, curve.equation.variable)) for f in points]
    axes = given_or_new(axes)
    (_real_curve if curve.genus else _dessin)(curve, branched, axes)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return axes


def _numbers(f: Poly, length: int = 0) -> Array:
    """The coefficients as complex numbers, highest first."""
    import numpy

    values = [complex(scalar_formula(c).evaluate()) for c in f.coefficients()]
    return numpy.array(values + [0] * (length - len(values)), dtype=complex)[::-1]


def _points_above(x: RationalFunction, pole: _Point) -> list[complex]:
    import numpy

    f = pole.polynomial
    above = x.den if f is None else f.homogeneous(x.num, x.den, f.degree())
    points = [t for g, _ in squarefree(above) for t in numpy.roots(_numbers(g))]
    return points + [numpy.inf] * (above.degree() < x.degree() * (1 if f is None else f.degree()))


def _into_disc(special: list[complex]) -> Callable[[Array], Array]:
    """A radial homeomorphism, with ∞ as the rim, that spreads the special points evenly. It keeps the dessin."""
    import numpy

    logs = numpy.unique(numpy.round([numpy.log(abs(t)) for t in special if 0 < abs(t) < numpy.inf] or [0], 3))
    knots = numpy.exp([logs[0] - 1.5, *logs, logs[-1] + 1.5])
    radii = numpy.linspace(0, 1, len(knots) + 2)[1:-1]

    def drawn(t: Array) -> Array:
        size = numpy.clip(abs(t), 1e-300, 1e300)
        middle = numpy.interp(numpy.log(size), numpy.log(knots), radii)
        inner = radii[0] * numpy.minimum(size, knots[0]) / knots[0]
        outer = 1 - radii[0] * knots[-1] / numpy.maximum(size, knots[-1])
        radius = numpy.where(size < knots[0], inner, numpy.where(size > knots[-1], outer, middle))
        return radius * numpy.exp(1j * numpy.angle(t))

    return drawn


def _edges(x: RationalFunction, branched: list[_Point], drawn: Callable[[Array], Array]) -> Iterator[list[Array]]:
    """For each step of the path through the branch points, its preimages, point by point."""
    import numpy

    n, polynomials = x.degree(), (pole.polynomial for pole in branched)
    values = [z for f in polynomials for z in ([None] if f is None else numpy.roots(_numbers(f)))]
    top, bottom = _numbers(x.num, n + 1), _numbers(x.den, n + 1)
    for start, end in pairwise(_path_through(values)):
        tracks: list[Array] = []
        for step in 1 / (1 + numpy.exp(-numpy.sinh(numpy.linspace(-4.0, 4.0, SAMPLES)))):
            roots = numpy.roots(top - bottom * start(step, end))
            if len(roots) == n:
                tracks.append(_matched(tracks[-1], drawn(roots)) if tracks else drawn(roots))
        yield tracks


def _dessin(curve: DarbouxCurve, branched: list[_Point], axes: Axes) -> None:
    """The preimage of a path through all branch points but one, which lies in the faces."""
    import numpy

    x, name, rim_angle = curve.x.coefficients[0], curve.variables[0], 0.0
    fibres = [_points_above(x, pole) for pole in branched]
    drawn = _into_disc([t for points in fibres for t in points])
    for tracks in _edges(x, branched, drawn):
        if abs(far := max([*tracks[0], *tracks[-1]], key=abs)) > 0.99:
            rim_angle = float(numpy.angle(far))
        axes.plot(numpy.real(tracks), numpy.imag(tracks), color="0.25", linewidth=1, zorder=1)
    rim = numpy.exp(2j * numpy.pi * numpy.linspace(0, 1, 200))
    axes.plot(rim.real, rim.imag, color="0.7", linestyle=":", label=f"{name} = ∞")
    for k, (pole, points) in enumerate(zip(branched, fibres)):
        shown = drawn(numpy.array([1e300 * numpy.exp(1j * rim_angle) if t == numpy.inf else t for t in points]))
        marker = "X" if k == len(fibres) - 1 > 1 else "o"
        style = {"facecolor": COLOURS[k % len(COLOURS)], "edgecolor": "black", "marker": marker}
        axes.scatter(shown.real, shown.imag, s=45, zorder=2, label=f"above {pole.name}", **style)
    axes.set(aspect="equal", title=f"Dessin of the covering of degree {curve.degree}\n({name}-plane, radii rescaled)")
    axes.set_axis_off()


class _Stop:
    """A branch value on the path, in the coordinate 1/(x - omitted) where the omitted value is at infinity."""

    def __init__(self, value: complex, omitted: complex | None) -> None:
        self.omitted = omitted
        self.position = value if omitted is None else 1 / (value - omitted)

    def __call__(self, step: float, end: _Stop) -> complex:
        position = self.position + (end.position - self.position) * step
        return position if self.omitted is None else self.omitted + 1 / (position or 1e-30)


def _path_through(values: list[complex | None]) -> list[_Stop]:
    omitted = values[-1] if len(values) > 2 else None
    kept = [z for z in (values[:-1] if len(values) > 2 else values) if z is not None]
    if len(kept) == 1:
        kept.append(kept[0] + 1e6)
    return sorted(
        (_Stop(z, omitted) for z in kept), key=lambda stop: (round(stop.position.real, 9), stop.position.imag)
    )


def _matched(previous: Array, current: Array) -> Array:
    """The current roots, each in the place of the previous root nearest to it."""
    import numpy

    distances, result = abs(previous[:, None] - current[None, :]), previous.copy()
    for _ in previous:
        i, j = numpy.unravel_index(numpy.argmin(distances), distances.shape)
        result[i], distances[i, :], distances[:, j] = current[j], numpy.inf, numpy.inf
    return result


def _zeros(radical: Radical, short: ShortFunctions) -> list[Prime]:
    divisor: dict[Prime, Array] = defaultdict(int)
    for f, e in sorted(radical.simplified().factors, key=lambda pair: -pair[0].degree()):
        for prime, k in (short.zeros(f) if f.degree() else short.fibre(f[0])).items():
            divisor[prime] += e * k
    return [prime for prime, c in divisor.items() if c > 0]


def _real_curve(curve: DarbouxCurve, branched: list[_Point], axes: Axes) -> None:
    import numpy

    exact = -curve.model.polynomial[0]
    cubic, short = _numbers(exact), ShortFunctions(exact, curve.model.constants)
    if abs(cubic.imag).max() > 1e-12 * abs(cubic).max():
        raise LimitError("the cubic is not real, and only real ones are drawn")
    abscissae = [t.real for t in numpy.roots(cubic) if abs(t.imag) < 1e-9 * abs(t) or not t]
    ends = list(abscissae)
    for k, pole in enumerate(branched):
        function = 1 / curve.x if pole.polynomial is None else curve.x.apply(pole.polynomial)
        points: list[tuple[Array, Array]] = []
        for f, v in _zeros(Radical.of(function), short):
            for t in numpy.roots(_numbers(f)):
                both = numpy.sqrt(complex(numpy.polyval(cubic, t)))
                points += [(t, both), (t, -both)] if v is None else [(t, numpy.polyval(_numbers(v, 1), t))]
        real = [(t.real, s.real) for t, s in points if abs(t.imag) + abs(s.imag) <= 1e-9 * (abs(t) + abs(s))]
        abscissae += [t for t, _ in real]
        label = f"above {pole.name}" + (
            f"\n({len(points) - len(real)} more not real)" if len(real) < len(points) else ""
        )
        colour = COLOURS[k % len(COLOURS)]
        axes.scatter(
            [t for t, _ in real], [s for _, s in real], s=45, facecolor=colour, edgecolor="black", zorder=3, label=label
        )
    # The special points may differ in size by powers of ten, so both axes turn logarithmic away from 0.
    unit = min((abs(t) for t in abscissae if t), default=1.0)
    reach = numpy.arcsinh(2 * max(*map(abs, abscissae), unit) / unit)
    grid = numpy.sort([*(unit * numpy.sinh(numpy.linspace(-reach, reach, 4000))), *ends])
    squares = numpy.where(numpy.isin(grid, ends), 0, numpy.polyval(cubic.real, grid))
    ordinates = numpy.sqrt(numpy.where(squares >= 0, squares, numpy.nan))
    axes.plot(grid, ordinates, grid, -ordinates, color="0.25", linewidth=1)
    axes.set_xscale("asinh", linear_width=unit)
    axes.set_yscale("asinh", linear_width=float(numpy.sqrt(abs(numpy.polyval(abs(cubic), unit)))))
    _thin_ticks(axes.xaxis, 6)
    _thin_ticks(axes.yaxis, 12)
    title = f"${curve.elliptic_curve.latex()}$\nreal points above the branch points"
    axes.set(xlabel=curve.variables[0], ylabel=curve.variables[1], title=title)


def _thin_ticks(axis: Axes, most: int) -> None:
    """Keeps the ticks, from 0 outwards, that are at least 1/most of the axis apart."""
    scaled, (low, high) = axis.get_transform().transform, axis.get_view_interval()
    gap, kept = (scaled(high) - scaled(low)) / most, list[float]()
    for tick in sorted(axis.get_majorticklocs(), key=abs):
        if low <= tick <= high and all(abs(scaled(tick) - scaled(other)) >= gap for other in kept):
            kept.append(tick)
    axis.set_ticks(sorted(kept))
