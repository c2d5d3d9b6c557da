"""The monodromy in Sage and in matplotlib."""

from __future__ import annotations

from math import lcm

from kovacic.monodromy.result import Monodromy
from pullback.pictures.axes import given_or_new
from riccati.bridges.sage import counted_group
from riccati.foreign import Axes, Sage
from riccati.formula.tree import Formula, multiply
from riccati.reading.from_sage import sage_name


def matrix_group(monodromy: Monodromy) -> Sage:
    entries = [c for loop in monodromy.loops for row in loop.entries for c in row]

    def half_turns(node: Formula) -> tuple[int, int]:
        first = node.args[0].args[0]
        return (int(first.value.p), int(first.value.q)) if first.kind == "number" else (1, 1)

    nodes = [node for c in entries for node in c.walk()]
    orders = [2 * half_turns(node)[1] for node in nodes if node.kind == "call"]
    orders += [{-1: 4, 2: 8, 5: 20}[int(node.args[0].value)] for node in nodes if node.kind == "power"]
    n = lcm(2, *orders)
    field = sage_name("rings.number_field.number_field", "CyclotomicField")(n)

    def unit(k: int, m: int) -> Sage:
        return field.gen() ** (k * n // m)

    def value(node: Formula) -> Sage:
        if node.kind == "number":
            return field(int(node.value.p)) / int(node.value.q)
        if node.kind == "sum":
            return sum(map(value, node.args))
        if node.kind == "product":
            return value(node.args[0]) * value(multiply(*node.args[1:]))
        if node.kind == "power":
            c = int(node.args[0].value)
            return unit(1, 4) if c < 0 else unit(1, 8) + unit(-1, 8) if c == 2 else 1 + 2 * (unit(1, 5) + unit(-1, 5))
        z = unit(half_turns(node)[0], 2 * half_turns(node)[1])
        return z if node.is_call("exp") else (z - 1 / z) / (2 * unit(1, 4))

    matrix = sage_name("matrix.constructor", "matrix")
    generators = [matrix(field, [list(map(value, row)) for row in loop.entries]) for loop in monodromy.loops]
    return counted_group(generators or [matrix(field, [[1, 0], [0, 1]])], monodromy.order)


def plot(monodromy: Monodromy, axes: Axes | None) -> Axes:
    axes = given_or_new(axes)
    for k, loop in enumerate(monodromy.loops):
        corners = [complex(z.evaluate()) for z in loop.path]
        centre = sum(corners[1:5]) / 4
        axes.plot([z.real for z in corners], [z.imag for z in corners], color=f"C{k}", label=f"{k + 1}: {loop.point}")
        axes.plot(centre.real, centre.imag, "x", color=f"C{k}")
    axes.set_aspect("equal", "datalim")
    if monodromy.loops:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return axes
