"""Sources with steps and impulses, by superposition.

A step f(x)·H(x - a) adds H(x - a) times the solution for the source f that is at rest at a. An impulse g(x)·δ(x - a)
adds H(x - a) times the solution without a source whose highest derivative starts at g(a). Each is a smooth problem.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import DiracDelta, Expr, Heaviside, S
from sympy.simplify.fu import TR10i

from kovacic.dsolver.check import Demand, Equations
from kovacic.dsolver.forms.tidy import is_small, shortest
from riccati.errors import InputError

_NAME = sympy.Dummy()


class Response(NamedTuple):
    """The problem whose solution is switched on at a point."""

    at: Expr
    equations: Equations
    demands: list[Demand]


def _switch(node: Expr, x: sympy.Symbol) -> tuple[Expr, Expr] | None:
    """(a, c) if the argument is c·(x - a), for a c of known sign."""
    slope = node.args[0].diff(x)
    is_linear = not slope.has(x) and (slope.is_positive or slope.is_negative)
    return (sympy.expand(-node.args[0].subs(x, 0) / slope), slope) if is_linear else None


def _slope(source: Expr, node: Expr) -> Expr:
    """The derivative by a step or an impulse."""
    return source.xreplace({node: _NAME}).diff(_NAME).xreplace({_NAME: node})


def _response(equations: Equations, at: Expr, rates: list[Expr], jumps: list[Expr]) -> Response:
    demands = [
        Demand(k, order, at, jump if order == len(jet) - 1 else S.Zero)
        for k, (jet, jump) in enumerate(zip(equations.jets, jumps))
        for order in range(len(jet))
    ]
    return Response(at, equations._replace(rates=rates), demands)


def _stages(source: Expr, steps: dict[Expr, tuple[Expr, Expr]]) -> Iterator[tuple[Expr | None, Expr]]:
    """The source before all steps, and then each point with the source after it. Symbolic points come in any order."""
    points = list(sympy.ordered({at for at, _ in steps.values()}))
    if all(at.is_comparable for at in points):
        points.sort(key=float)
    elif points[1:] and any(_slope(source, node).has(*steps) for node in steps):
        raise InputError("steps at points that hold symbols must not be multiplied")
    for k, at in enumerate([None, *points]):
        yield at, source.xreplace({node: S(int((a in points[:k]) == (c > 0))) for node, (a, c) in steps.items()})


def superposition(equations: Equations) -> tuple[Equations, list[Response]]:
    """The equations without their steps and impulses, and the response to each."""
    x, rates = equations.x, sympy.ImmutableMatrix(equations.rates)
    rest = dict.fromkeys((y for jet in equations.jets for y in jet), S.Zero)
    if not (nodes := [node for node in sympy.ordered(rates.atoms(Heaviside, DiracDelta)) if node.has(x)]):
        return equations, []
    switches = {node: switch for node in nodes if (switch := _switch(node, x)) is not None}
    impulses = [node for node in nodes if isinstance(node, DiracDelta)]
    slopes = rates.jacobian(list(rest))
    if slopes.has(*rest, *nodes) or len(switches) < len(nodes) or any(node.args[1:] for node in impulses):
        if impulses:
            raise InputError("an impulse must stand in the source of a linear equation, as g(x) DiracDelta(x - a)")
        return equations, []
    source, free, nothing = rates.xreplace(rest), slopes * sympy.Matrix(list(rest)), [S.Zero] * len(rates)
    steps = {node: switch for node, switch in switches.items() if node not in impulses}
    stages = list(_stages(source.xreplace(dict.fromkeys(impulses, S.Zero)), steps))
    responses = [_response(equations, at, list(free + new - old), nothing) for (_, old), (at, new) in pairwise(stages)]
    for node in impulses:
        (at, slope), weights = switches[node], _slope(source, node)
        if weights.has(DiracDelta):
            raise InputError("impulses must not be multiplied")
        responses.append(_response(equations, at, list(free), list(weights.subs(x, at) / abs(slope))))
    return equations._replace(rates=list(free + stages[0][1])), responses


def switched_on(y: Expr, x: sympy.Symbol, at: Expr, demands: list[Demand]) -> Expr:
    """H(x - at)·y, with sines of x - at where that is shorter. At a condition's own point the step is still off."""
    y = shortest(y, TR10i(sympy.expand_mul(y))) if is_small(y) else y
    is_late = any(d.at == at and not d.order for d in demands) and y.subs(x, at) != 0
    return y * (Heaviside(x - at, 0) if is_late else Heaviside(x - at))
