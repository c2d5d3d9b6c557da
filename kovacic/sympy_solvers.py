"""`dsolve`: linear second-order and Riccati equations, in SymPy's own terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from kovacic.initial_values import fitted
from kovacic.questions import Failure
from kovacic.solution import Solution, solve
from kovacic.worker import isolated
from pullback.klein import wronskian_root
from riccati.equation import Equation
from riccati.errors import DoesNotExistError, InputError
from riccati.formula.tree import symbol

INTEGRATION_SECONDS = 10.0  # then the integrals of variation of parameters stay unevaluated


class UnsupportedError(InputError, NotImplementedError):
    """Also a `NotImplementedError`, which is what callers of `sympy.dsolve` catch."""


class NotLiouvillianError(DoesNotExistError, NotImplementedError):
    """The group is PSL2, so there is no formula for `dsolve` to return."""


def _constants(expr: Any, how_many: int) -> list[Any]:
    taken = {s.name for s in expr.free_symbols}
    names = [name for k in range(1, len(taken) + how_many + 1) if (name := f"C{k}") not in taken]
    return [sympy.Symbol(name) for name in names[:how_many]]


def general_solution(solution: Solution) -> Any:
    (first, second), x = solution.basis(), symbol(solution.equation.variable).to_sympy()
    c1, c2 = _constants(sympy.Tuple(first, second), 2)
    return sympy.Eq(sympy.Function(solution.equation.function)(x), c1 * first + c2 * second)


def _unknown(expr: Any, func: Any) -> Any:
    if func is None:
        found = {f for derivative in expr.atoms(sympy.Derivative) for f in derivative.atoms(AppliedUndef)}
        if len(found) != 1:
            raise UnsupportedError(f"the equation has derivatives of {len(found)} functions: name the unknown one")
        func = found.pop()
    if not isinstance(func, AppliedUndef) or len(func.args) != 1 or not func.args[0].is_Symbol:
        raise UnsupportedError(f"the unknown must be a function of one variable, such as y(x), not {func}")
    return func


def _in_jets(expr: Any, func: Any) -> tuple[Any, list[Any]]:
    """The expression with symbols for y, y' and y''."""
    x, jets = func.args[0], sympy.symbols("y:3", cls=sympy.Dummy)
    expr = expr.replace(lambda node: isinstance(node, sympy.Derivative), lambda node: node.doit(deep=False))
    orders = [sympy.S(d.derivative_count) for d in expr.atoms(sympy.Derivative) if d.expr == func]
    if any(order not in (1, 2) for order in orders):
        raise UnsupportedError("the equation must be of second order, or a Riccati equation, but its order is higher")
    expr = expr.xreplace({func.diff(x, k): jet for k, jet in enumerate(jets)})
    if expr.has(func.func):
        raise UnsupportedError(f"{func.func} is applied to something other than {x}")
    return expr, list(jets)


def _ratio(top: Any, bottom: Any, x: Any) -> Any:
    """top/bottom, with a common factor that is not rational cancelled."""
    ratio = top / bottom
    return ratio if ratio.is_rational_function(x) else sympy.cancel(sympy.expand(top) / sympy.expand(bottom))


def _basis(p: Any, q: Any, x: Any) -> tuple[Any, Any]:
    try:
        solution = solve((1, p, q), x)
    except InputError as error:
        raise UnsupportedError(str(error)) from None
    if not solution.group.liouvillian:
        raise NotLiouvillianError(
            " ".join(["There is no Liouvillian solution: the group is PSL2.", *solution.argument()])
        )
    return solution.basis()


def _integrated(integrands: Sequence[Any], x: Any) -> list[Any]:
    """SymPy's integrals, each kept only if differentiation confirms it. It runs in a worker, as it may not end."""
    found = []
    for integrand in map(sympy.simplify, integrands):
        integral = sympy.integrate(integrand, x, conds="none")
        right = not integral.has(sympy.Piecewise) and sympy.simplify(integral.diff(x) - integrand) == 0
        found.append(integral if right else sympy.Integral(integrand, x))
    return found


def _integrals(integrands: Sequence[Any], x: Any) -> list[Any]:
    if not sympy.Tuple(*integrands).has(sympy.hyper, sympy.Integral):
        # Undefined functions do not pickle, and there is nothing to integrate in them.
        simple = sympy.Tuple(*integrands).atoms(AppliedUndef)
        found = None if simple else isolated(_integrated, (integrands, x), INTEGRATION_SECONDS)
        if found is not None and not isinstance(found, Failure):
            return list(found)
    return [sympy.Integral(integrand, x) for integrand in integrands]


def _particular(basis: tuple[Any, Any], source: Any, x: Any) -> Any:
    """A solution of y'' + p y' + q y = source, by variation of parameters."""
    first, second = basis
    wronskian = first * second.diff(x) - first.diff(x) * second
    if sympy.count_ops(wronskian) < 60 and not wronskian.has(sympy.hyper):
        wronskian = sympy.trigsimp(sympy.factor_terms(sympy.expand(wronskian)))
    u, v = _integrals([-second * source / wronskian, first * source / wronskian], x)
    found = first * u + second * v
    if found.has(sympy.Integral) or sympy.count_ops(found) > 60:
        return found
    return min(found, sympy.expand(found), sympy.trigsimp(sympy.expand(found)), key=sympy.count_ops)


def _second_order(expr: Any, jets: list[Any], func: Any, ics: Mapping[Any, Any]) -> Any:
    x = func.args[0]
    a0, a1, a2 = coefficients = [sympy.expand(c) if (c := expr.diff(jet)).has(*jets) else c for jet in jets]
    if any(c.has(*jets) for c in coefficients):
        raise UnsupportedError(f"the equation is not linear in {func}, nor a Riccati equation")
    p, source = _ratio(a1, a2, x), -expr.xreplace(dict.fromkeys(jets, sympy.S.Zero)) / a2
    basis = _basis(p, _ratio(a0, a2, x), x)
    c1, c2 = _constants(expr, 2)
    general = c1 * basis[0] + c2 * basis[1] + (_particular(basis, source, x) if source != 0 else 0)
    return fitted(general, sympy.S.One, [c1, c2], func, ics)


def _first_order(expr: Any, jets: list[Any], func: Any, ics: Mapping[Any, Any]) -> Any:
    """y' = q0 + q1 y + q2 y², through y = -w'/(q2 w), or by an integrating factor if q2 is 0."""
    x, (y, slope, _) = func.args[0], jets
    leading = sympy.expand(expr.diff(slope))
    right = None if leading.has(slope) else sympy.cancel(-expr.xreplace({slope: sympy.S.Zero}) / leading, y).as_poly(y)
    if right is None or right.degree() > 2:
        raise UnsupportedError(f"a first-order equation must be a Riccati equation: {func}' quadratic in {func}")
    q0, q1, q2 = (right.coeff_monomial(y**k) for k in range(3))
    (c1,) = _constants(expr, 1)
    if q2 == 0:
        homogeneous = wronskian_root(Equation((1, -2 * q1, 0), x)).to_sympy()
        integral = _integrals([q0 / homogeneous], x)[0] if q0 != 0 else 0
        return fitted(homogeneous * (c1 + integral), sympy.S.One, [c1], func, ics)
    first, second = _basis(sympy.cancel(-q1 - q2.diff(x) / q2), sympy.cancel(q0 * q2), x)
    u = sympy.cancel(first.diff(x) / first) if sympy.count_ops(first) < 40 else first.diff(x) / first
    ratio = sympy.powsimp(sympy.expand_mul(second / first)) if sympy.count_ops(second) < 60 else second / first
    # With w = first · (C1 + ratio), y = -u/q2 - ratio'/(q2 (C1 + ratio)). C1 = ∞ gives -u/q2.
    special, top, bottom = -u / q2, -ratio.diff(x) / q2, c1 + ratio
    if not ics:
        return special + top / bottom
    return fitted(special * bottom + top, bottom, [c1], func, ics, special)


def dsolve(eq: Any, func: Any = None, ics: Mapping[Any, Any] | None = None) -> Any:
    """Solves an equation as `sympy.dsolve` does, and returns `Eq(y(x), ...)` with constants C1 and C2.

    It takes linear second-order equations with rational coefficients and any right-hand side, and Riccati
    equations. If it is proved that there is no Liouvillian solution it raises `DoesNotExistError`, and for
    other kinds of equation `InputError`. Both are `NotImplementedError`s too, as SymPy's own are.
    """
    if not isinstance(eq, (sympy.Equality, sympy.Expr)):
        raise UnsupportedError(f"dsolve takes one SymPy equation, not {type(eq).__name__}: kovacic.solve reads text")
    expr = eq.lhs - eq.rhs if isinstance(eq, sympy.Equality) else eq
    expr = expr.xreplace({c: sympy.Rational(str(c)) for c in expr.atoms(sympy.Float)})
    func = _unknown(expr, func)
    expr, jets = _in_jets(expr, func)
    for method, jet in ((_second_order, jets[2]), (_first_order, jets[1])):
        if sympy.expand(expr.diff(jet)) != 0:
            return sympy.Eq(func, method(expr, jets, func, ics or {}), evaluate=False)
    raise UnsupportedError(
        f"the equation must be of second order, or a Riccati equation, but it has no derivative of {func}"
    )
