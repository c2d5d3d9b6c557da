"""`dsolve`: linear equations, Riccati equations and systems, in SymPy's own terms.

Each is brought to one linear `Problem`. Its `charts` are rewritten for the place where they are wanted, fitted to any
conditions, and turned into an answer, which must pass the `check`. One that fails is sought again in plainer terms.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import mpmath
import sympy
from sympy import Expr, S
from sympy.polys.polyerrors import BasePolynomialError

from kovacic.dsolver.analysis.cuts import RealLine
from kovacic.dsolver.analysis.series import Unexpandable
from kovacic.dsolver.answers import Answer, fitted_answer, general_answer, grouped, rejected
from kovacic.dsolver.charts import charts_of
from kovacic.dsolver.check import Demand
from kovacic.dsolver.conditions.fitting import Condition, Fit, fitted, has_value, limit_at
from kovacic.dsolver.errors import BeyondLimitsError, NotLiouvillianError, Rejected, SignNeededError, UnsupportedError
from kovacic.dsolver.impulses import superposition, switched_on
from kovacic.dsolver.integrals import Integrator
from kovacic.dsolver.particular import particular
from kovacic.dsolver.posed import Posed, not_linear, posed
from kovacic.dsolver.problem import Basis, Neighbourhood, Problem
from kovacic.dsolver.riccati_equations import RiccatiProblem
from kovacic.dsolver.systems import Elimination
from riccati.errors import InputError, KovacicError, LimitError
from riccati.formula.numeric import working_precision

REAL_CHARTS = 4  # are looked at for a real basis; if none is real, the first is taken


def _problem(line: RealLine, operator: Sequence[Expr], source: Expr, special: bool) -> Problem:
    integrator = Integrator(line.x, special)
    return Problem(line, operator, source, charts_of(operator, integrator), integrator)


def _general_basis(problem: Problem, place: Neighbourhood) -> Basis:
    """The first basis; or if the equation is real and that is not, a later one that is, and needs no new integral."""
    parts, found = problem.real_parts(place.centre), list[Basis]()
    for basis in islice(problem.bases_at(place), REAL_CHARTS):
        whole = sympy.Tuple(*basis)
        if (parts is None or not parts.is_complex(whole)) and not (found and whole.has(sympy.Integral)):
            return basis
        found.append(basis)
    if not found:
        raise rejected("its solutions are dependent, or do not satisfy the equation")
    return found[0]


def _general_solution(problem: Problem, place: Neighbourhood, constants: Sequence[Expr]) -> Expr:
    basis = _general_basis(problem, place)
    rest = particular(problem, basis, place)
    if len(basis) == 1 and rest.primitives and rest.primitives[0].has(sympy.Integral):
        return basis[0] * (constants[0] + rest.primitives[0]) + rest.own
    return sympy.Add(*(c * y for c, y in zip(constants, basis)), rest.shortened())


def _checked(problem: Problem, solve: Callable[[Problem], Answer]) -> Answer:
    """The answer; or if that is rejected, a plainer one; or else an error with the first objection."""
    try:
        return solve(problem)
    except Rejected as first:
        error = first
    try:
        return solve(replace(problem, plain=True))
    except InputError:
        pass
    symbols = sympy.Tuple(*problem.operator).free_symbols
    if unsigned := [s for s in sympy.ordered(symbols) if s.is_integer and s.is_nonnegative is None]:
        raise SignNeededError(f"no basis is known for all integers {unsigned[0]}: give its sign")
    raise error


def _without_false_poles(problem: Problem, formula: Expr, suspects: Sequence[Expr]) -> Expr:
    """The formula with its limit at each of some ordinary points where it is written as 0/0."""
    x, cases = problem.x, []
    for at in suspects:
        if not problem.line.is_singular(at) and not has_value(formula, x, at):
            with suppress(Unexpandable, SignNeededError):
                cases.append((limit_at(problem, formula, at), sympy.Eq(x, at)))
    return sympy.Piecewise(*cases, (formula, True), evaluate=False) if cases else formula


def _linear(given: Posed, problem: Problem, conditions: Sequence[Condition], system: Elimination | None) -> Answer:
    """For one linear equation, which may be that of a system."""
    x, constants = problem.x, given.constants

    def unknowns(y: Expr) -> list[Expr]:
        if system is None:
            return [grouped(y, constants, x) if conditions else y]
        formulas = (grouped(f, constants, x) for f in system.unknowns(y))
        return [_without_false_poles(problem, f, system.apparent_points()) for f in formulas]

    def solve(problem: Problem) -> Answer:
        if conditions:
            fit = fitted(problem, constants, conditions)
            return fitted_answer(given, problem.line, fit, list(map(unknowns, fit.formulas)))
        place = problem.general_place(given.side or 1)
        return general_answer(given, unknowns(_general_solution(problem, place, constants)), place)

    return _checked(problem, solve)


def _riccati(given: Posed, equation: RiccatiProblem, special: bool) -> Answer:
    if [demand.order for demand in given.demands] not in ([], [0]):
        raise InputError(f"a Riccati equation takes one condition, on {given.functions[0].func}(a)")
    line, (constant,) = RealLine(equation.x, equation[1:]), given.constants
    condition = next((Condition.on_derivative(*demand[1:]) for demand in given.demands), None)

    def solve(problem: Problem) -> Answer:
        tangent = None if problem.plain else equation.by_tangent(constant, condition)
        if condition is None:
            place = problem.general_place(given.side or 1)
            found = equation.general(_general_basis(problem, place), constant) if tangent is None else tangent
            return general_answer(given, [found], place)
        interval = line.interval(condition.at)
        fit = (
            equation.fitted(problem, constant, condition) if tangent is None else Fit([tangent], [], interval, interval)
        )
        return fitted_answer(given, line, fit, [[y] for y in fit.formulas])

    return _checked(_problem(line, equation.operator(), S.Zero, special), solve)


def _plain(c: Expr, x: sympy.Symbol) -> Expr:
    """A coefficient with what its numerator and its denominator share cancelled."""
    top, bottom = sympy.fraction(sympy.together(c))
    if not bottom.has(x):
        return c
    return sympy.factor(c) if c.is_rational_function(x) else sympy.cancel(sympy.expand(top) / sympy.expand(bottom))


def _smooth_answer(given: Posed, special: bool) -> Answer:
    x, jets, rates = given.equations
    if jets[1:]:
        system = Elimination.of(given.equations)
        problem = _problem(RealLine(x, rates), system.operator, system.source, special)
        return _linear(given, problem, list(map(system.condition, given.demands)), system)
    (jet,), (rate,) = jets, rates
    slopes = [sympy.expand(c) if (c := rate.diff(y)).has(*jet) else c for y in jet]
    if len(jet) == 1 and slopes[0].has(*jet):
        right = sympy.cancel(rate)
        if not right.is_polynomial(*jet) or sympy.degree(right, *jet) > 2:
            raise not_linear(given.functions[0], 1)
        q0, q1, q2 = (sympy.Poly(right, *jet).coeff_monomial(jet[0] ** k) for k in range(3))
        if q2 != 0:
            return _riccati(given, RiccatiProblem(x, q0, q1, q2), special)
        slopes, rate = [q1], right
    if any(c.has(*jet) for c in slopes):
        raise not_linear(given.functions[0], len(jet))
    operator, source = [*(_plain(-c, x) for c in slopes), S.One], rate.xreplace(dict.fromkeys(jet, S.Zero))
    conditions = [Condition.on_derivative(*demand[1:]) for demand in given.demands]
    return _linear(given, _problem(RealLine(x, [*operator, source]), operator, source, special), conditions, None)


def answer(given: Posed, special: bool) -> Answer:
    """The checked answer to a problem. A condition at the very point of an impulse holds just before it."""
    equations, responses = superposition(given.equations)
    x, own = equations.x, given._replace(originals={}, functions=[f.func(given.equations.x) for f in given.functions])
    parts = [_smooth_answer(own._replace(equations=r.equations, demands=r.demands), special) for r in responses]
    added = [(r.at, [eq.rhs for eq in part.solutions]) for r, part in zip(responses, parts)]

    def offset(d: Demand) -> Expr:
        return sympy.Add(*(sympy.Heaviside(d.at - at, 0) * ys[d.unknown].diff(x, d.order) for at, ys in added))

    demands = [demand._replace(offset=offset(demand)) for demand in given.demands]
    smooth = _smooth_answer(given._replace(equations=equations, demands=demands), special)
    steps = (sympy.Add(*(switched_on(ys[k], x, at, demands) for at, ys in added)) for k in range(len(given.functions)))
    solutions = [
        sympy.Eq(eq.lhs, eq.rhs + f.xreplace(given.originals), evaluate=False) for eq, f in zip(smooth.solutions, steps)
    ]
    return (
        next((part for part in (smooth, *parts) if part.remark), smooth)._replace(solutions=solutions)
        if parts
        else smooth
    )


def _may_be_liouvillian(given: Posed) -> bool:
    """Whether the conditions may single out a Liouvillian solution of an equation whose general one is not."""
    _, jets, rates = given.equations
    if len(jets) == len(jets[0]) == 1:  # a Riccati equation
        return False
    is_homogeneous = not any(rate.xreplace({y: S.Zero for jet in jets for y in jet}) != 0 for rate in rates)
    is_excluded = is_homogeneous and sum(map(len, jets)) == 2 and any(d.value != 0 for d in given.demands)
    return bool(given.demands) and not is_excluded


def answered(
    eq: Expr, func: Expr, ics: Mapping[Expr, Expr] | None, special: bool, signs: Mapping[Expr, Expr] | None = None
) -> Answer:
    """The answer to the arguments of `dsolve`, with every error a `NotImplementedError` too."""
    try:
        # Both precisions are one value for all threads, so problems take turns, and start from the same ones.
        with working_precision(53), mpmath.workprec(53):
            return answer(given := posed(eq, func, ics, signs), special)
    except NotLiouvillianError as error:
        if _may_be_liouvillian(given):
            raise BeyondLimitsError(f"{error} Whether the conditions single out one that is was not decided.") from None
        raise
    except KovacicError as error:
        if isinstance(error, NotImplementedError):
            raise
        raise (BeyondLimitsError if isinstance(error, LimitError) else UnsupportedError)(str(error)) from None
    except (BasePolynomialError, NotImplementedError) as error:
        raise UnsupportedError(f"SymPy cannot handle a step of the solution: {error}") from None


def dsolve(
    eq: Expr,
    func: Expr = None,
    ics: Mapping[Expr, Expr] | None = None,
    *,
    special: bool = False,
    hint: str = "default",
    simplify: bool = True,
    **options: object,
) -> Expr:
    """Solves an equation as `sympy.dsolve` does. No answer leaves without passing an independent numerical check.

    It takes linear equations of any order with any right-hand side, Riccati equations, and a list of linear equations
    of first order. With initial values the formula holds on the real interval between the singular points, or a
    warning says where; with boundary values it holds between them.

    INPUT:

    - `eq` -- an equation of SymPy or Sage, or text as `solve` reads it, with any conditions and signs after commas
    - `func` -- the unknown, such as y(x), where that is not evident
    - `ics` -- conditions, such as {y(0): 1}
    - `special` -- whether Airy, Bessel and hypergeometric functions may stand for solutions that are not Liouvillian
    - `hint` -- if given, the whole call goes to SymPy; else `simplify` and the other `options` do nothing

    OUTPUT: `Eq(y(x), ...)` with constants C1, C2, ...; for a system a list of them

    ERRORS: `DoesNotExistError` if it is proved that the solution is not Liouvillian and `special` is not set,
    `InputError` for other kinds of equation, and `LimitError`. Each is a `NotImplementedError` too, as SymPy's own are.

    EXAMPLES:

    >>> from kovacic import dsolve
    >>> dsolve("y'' + y = x, y(0) = 2, y'(0) = 1")
    Eq(y(x), x + 2*cos(x))
    >>> dsolve("y'' = x y", special=True)
    Eq(y(x), C1*airyai(x) + C2*airybi(x))
    """
    if hint != "default":
        if isinstance(eq, str):
            raise UnsupportedError("with a hint the call goes to SymPy, which takes no text")
        return sympy.dsolve(eq, func, hint=hint, simplify=simplify, ics=ics, **options)
    if unknown := sorted(set(options) - {"x0", "n", "xi", "eta", "prep"}):
        raise UnsupportedError(f"dsolve has no option {unknown[0]}")
    solutions, remark, is_marked = answered(eq, func, ics, special)
    if remark is not None and not is_marked:
        warnings.warn(remark, stacklevel=2)
    return solutions if solutions[1:] else solutions[0]
