"""An answer, put together from its pieces and passed through the last check."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, S

from kovacic.dsolver.analysis.cuts import Range, RealLine
from kovacic.dsolver.analysis.numerics import outer_integral
from kovacic.dsolver.analysis.zeros import is_before
from kovacic.dsolver.check import Demand, fails_at, is_general, objection, solves
from kovacic.dsolver.conditions.fitting import Fit, has_value
from kovacic.dsolver.errors import Rejected
from kovacic.dsolver.forms.tidy import shortest, tidy
from kovacic.dsolver.posed import Posed
from kovacic.dsolver.problem import Neighbourhood

_ELSEWHERE = [sympy.Rational(k, 1024) for k in (-3187, -709, 2341)]  # where a general solution is tried too
WHOLE_LINE = Range(-S.Infinity, S.Infinity)


def rejected(fault: str) -> Rejected:
    return Rejected(fault if "singular" in fault else f"no answer can be given: a formula was found, but {fault}")


class Answer(NamedTuple):
    """An equation for each unknown. If they are only known to hold locally, `remark` says where."""

    solutions: list[Expr]
    remark: str | None = None
    is_marked: bool = True  # whether the formulas say that too


def grouped(formula: Expr, constants: Sequence[Expr], x: sympy.Symbol) -> Expr:
    """A formula that is linear in the constants, with the factor of each one tidied."""
    free = [c for c in constants if formula.has(c)]
    rest = tidy(formula.xreplace(dict.fromkeys(free, S.Zero)), x)
    return sympy.Add(*(c * tidy(formula.diff(c), x) for c in free), rest)


def _patched(formula: Expr, x: sympy.Symbol, demands: Sequence[Demand]) -> list[tuple[Expr, Expr]]:
    """The cases that put in the given values where the formula is 0/0."""
    points = [d.at for d in demands if not (d.order or d.offset or d.at.is_infinite or has_value(formula, x, d.at))]
    return [
        (sum(d.value * (x - at) ** d.order / sympy.factorial(d.order) for d in demands if d.at == at), sympy.Eq(x, at))
        for at in points
    ]


def _by_cases(
    formulas: Sequence[Expr], joints: Sequence[Expr], position: Expr, bounds: Range
) -> list[tuple[Expr, Expr]]:
    """The cases of a `Piecewise` for formulas from left to right, which has no value beyond the bounds."""
    above = position > bounds.low if bounds.low.is_finite else sympy.true
    below = position < bounds.high if bounds.high.is_finite else sympy.true
    return [(f, above & cut) for f, cut in zip(formulas, [*(position <= z for z in joints), below])]


def _joined(cases: Sequence[tuple[Expr, Expr]]) -> Expr:
    return cases[0][0] if cases[0][1] is sympy.true else sympy.Piecewise(*cases, evaluate=False)


def _remark(problem: Posed, bounds: Range) -> str | None:
    x, back = problem.functions[0].args[0], problem.originals
    if bounds.doubts:
        places = [f"{h.xreplace(back)} = 0" if h is not None else "a function in it jumps" for h in bounds.doubts]
        return f"the formula is known to hold from the conditions up to the nearest point where {' or '.join(places)}"
    if bounds == WHOLE_LINE:
        return None
    ends = [*([bounds.low] if bounds.low.is_finite else []), x, *([bounds.high] if bounds.high.is_finite else [])]
    return f"the formula is known to hold only for {' < '.join(map(str, ends))}"


def _with_named_variables(formula: Expr, taken: set[str]) -> Expr:
    """The formula with a plain letter for the variable of its definite integrals, and others for those inside them."""
    if isinstance(formula, sympy.Integral) and isinstance(bound := formula.variables[-1], sympy.Dummy):
        t = sympy.Symbol(next(name for name in (*"tsuvw", *(f"t{k}" for k in range(99))) if name not in taken))
        integrand, (_, *ends) = outer_integral(formula)
        return sympy.Integral(_with_named_variables(integrand.xreplace({bound: t}), taken | {t.name}), (t, *ends))
    outermost = (node for node in formula.atoms(sympy.Integral) if node is not formula)
    return formula.xreplace({node: _with_named_variables(node, taken) for node in outermost})


def _answer(problem: Posed, formulas: Sequence[Expr], bounds: Range) -> Answer:
    formulas = [f.xreplace(problem.originals) for f in formulas]
    taken = {s.name for s in sympy.Tuple(*formulas, *problem.functions).free_symbols}
    taken |= {f.func.__name__ for f in problem.functions}
    values = (_with_named_variables(f, taken) for f in formulas)
    solutions = [sympy.Eq(f, value, evaluate=False) for f, value in zip(problem.functions, values)]
    return Answer(solutions, _remark(problem, bounds), not bounds.doubts)


def general_answer(problem: Posed, formulas: Sequence[Expr], place: Neighbourhood) -> Answer:
    """A general solution. If it fails beyond a singular point, as for a coefficient √(x²), it is confined."""
    equations, x = problem.equations, problem.equations.x
    if not solves(equations, formulas, [place.centre]):
        raise rejected("it does not satisfy the equation")
    if not is_general(equations, formulas, problem.constants, place.centre):
        raise rejected("its solutions are dependent")
    others = [
        z for z in _ELSEWHERE if z * problem.side >= 0 and not all(r.is_rational_function() for r in equations.rates)
    ]
    if not any(fails_at(equations, formulas, z) for z in others):
        return _answer(problem, formulas, WHOLE_LINE)
    if place.interval == WHOLE_LINE:
        raise rejected("it does not satisfy the equation on the whole line")
    confined = [_joined(_by_cases([f], [], sympy.re(x), place.interval)) for f in formulas]
    return _answer(problem, confined, place.interval)


def _bounds(problem: Posed, line: RealLine, fit: Fit, pieces: Sequence[Sequence[Expr]]) -> Range:
    """The ends of the range that are not those of the interval; and a singular point, if the formula fails past it."""
    (low, high, doubts), points = fit.range, {demand.at for demand in problem.demands}
    if len(points) > 1:
        return WHOLE_LINE._replace(doubts=doubts)
    step = sympy.Rational(709, 2**20)
    past_low = low in points and fails_at(problem.equations, pieces[0], low - step) if low.is_finite else False
    past_high = high in points and fails_at(problem.equations, pieces[-1], high + step) if high.is_finite else False
    return Range(
        low if past_low or is_before(fit.interval.low, low) else -S.Infinity,
        high if past_high or is_before(high, fit.interval.high) else S.Infinity,
        doubts,
    )


def fitted_answer(problem: Posed, line: RealLine, fit: Fit, pieces: Sequence[Sequence[Expr]]) -> Answer:
    """The solution of a problem with conditions, from the formulas of the unknowns on each piece of the fit.

    With initial values the cases are told by the real part, so that the formula holds off the real line too.
    """
    x, points = line.x, {demand.at for demand in problem.demands}
    if len(points) > 1 and all(z.is_extended_nonnegative for z in points):
        positive = sympy.Dummy(positive=True)
        pieces = [[shortest(f, f.xreplace({x: positive}).xreplace({positive: x})) for f in own] for own in pieces]
    bounds, formulas = _bounds(problem, line, fit, pieces), []
    for k, own in enumerate(zip(*pieces)):
        cases = _by_cases(own, fit.joints, x if len(points) > 1 else sympy.re(x), bounds)
        demands = [demand for demand in problem.demands if demand.unknown == k]
        formulas.append(_joined([*_patched(_joined(cases), x, demands), *cases]))
    if (fault := objection(problem.equations, formulas, problem.demands, line, fit.range)) is not None:
        raise rejected(fault)
    return _answer(problem, formulas, bounds)
