"""Primitives that hold on an interval: in closed form if that is analytic there, and else as an `Integral`."""

from __future__ import annotations

from contextlib import suppress

import sympy
from sympy import Expr, S

from kovacic.dsolver.analysis.cuts import is_plain_at, obstacles
from kovacic.dsolver.analysis.series import Unexpandable
from kovacic.dsolver.check import Equations, solves
from kovacic.dsolver.errors import SignNeededError
from kovacic.dsolver.forms.branches import with_shortest_gauss
from kovacic.dsolver.forms.real_parts import NoRealForm
from kovacic.dsolver.forms.tidy import tidy
from kovacic.dsolver.problem import Neighbourhood, Problem


def _closed_at(problem: Problem, g: Expr, place: Neighbourhood) -> Expr | None:
    """A closed primitive that is analytic on the whole interval, and real if the integrand is."""
    x, probes = problem.x, problem.probes(place)
    closed = None if problem.plain else problem.integrator(g)
    if closed is None:
        return None
    forms, parts = [], problem.real_parts(probes[0])
    with suppress(Unexpandable, SignNeededError):
        forms.append(problem.germ(place)(closed))
    if problem.line.is_singular(place.centre) or is_plain_at(closed, x, place.centre):
        forms.append(closed)
    if parts is not None and not parts.is_complex(g):
        with suppress(NoRealForm):
            forms = [*(parts(f)[0] for f in forms[:1]), *forms]
    for form in dict.fromkeys(forms):
        found = tidy(problem.continuous(form, place, True), x)
        found = with_shortest_gauss(found, x).as_independent(x, as_Add=True)[1]
        holds = place.general or problem.line.range([found], place.centre, place.interval) == place.interval
        if (
            holds
            and all(h is not None for h, _ in obstacles(found, x))
            and solves(Equations.linear([0, 1], g, x), [found], probes)
        ):
            return found
    return None


def primitive(problem: Problem, g: Expr, place: Neighbourhood) -> Expr:
    """∫g on the interval of a place. An integral that remains starts at the centre, or if it diverges there, nearby."""
    x = problem.x
    if g == 0:
        return S.Zero
    if (closed := _closed_at(problem, g, place)) is not None:
        return closed
    c, g = tidy(g, x).as_independent(x, as_Add=False)
    if place.general:
        return c * sympy.Integral(g, x)
    t, start = sympy.Dummy("t"), place.centre
    if problem.is_degenerate(start):
        with suppress(Unexpandable):
            found = problem.germ(place)(sympy.Integral(g, x))
            if solves(Equations.linear([0, 1], g, x), [found], problem.probes(place)):
                return c * found
        start = problem.inside(place)
    return c * sympy.Integral(g.xreplace({x: t}), (t, start, x))
