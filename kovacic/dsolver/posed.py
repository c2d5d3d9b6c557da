"""A problem as the user poses it, brought to equations for the highest derivatives and a list of conditions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, S
from sympy.core.function import AppliedUndef

from kovacic.dsolver.analysis.constants import NOT_FINITE, determinant, inverted
from kovacic.dsolver.check import Demand, Equations
from kovacic.dsolver.expansion import check_expansion
from kovacic.dsolver.typed_problems import typed_problem
from riccati import limits
from riccati.errors import InputError
from riccati.foreign import is_sage
from riccati.formula.to_sympy import free_constants
from riccati.numbers import shown
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.reading.convert import Converter
from riccati.reading.from_sage import sage_to_sympy


class Posed(NamedTuple):
    """The equations are in a variable without assumptions, with which SymPy would turn powers into absolute values.

    Each negative symbol is minus a positive one, so that the signs show. `originals` undoes both changes.
    """

    equations: Equations
    demands: list[Demand]
    functions: list[Expr]
    constants: list[Expr]
    originals: dict[Expr, Expr]
    side: int  # the sign of the variable, or 0


def _exact(value: Expr) -> Expr:
    """A number or a SymPy object, with its floats as the rational numbers that they stand for."""
    if not isinstance(value, sympy.Basic):
        if isinstance(value, str):
            raise InputError(f"a number or a SymPy expression is due, not the text {shown(value)}")
        if not hasattr(value, "operator"):
            return Converter()(value).to_sympy()
        value = sage_to_sympy(value, Converter())
    if isinstance(value, sympy.Expr):
        check_expansion(value)
    return value.xreplace({c: Converter()(c).to_sympy() for c in value.atoms(sympy.Float)})


def _expression(eq: Expr) -> Expr:
    eq = _exact(eq) if is_sage(eq) else eq.to_sympy() if isinstance(eq, (Operator, Equation)) else eq
    if not isinstance(eq, (sympy.Equality, sympy.Expr)) or eq.is_Matrix:
        raise InputError(f"dsolve takes text or an equation of SymPy or Sage, not {type(eq).__name__}")
    expr = _exact(eq.lhs) - _exact(eq.rhs) if isinstance(eq, sympy.Equality) else _exact(eq)
    if expr.has(sympy.nan, sympy.zoo):
        raise InputError("the equation is not defined: it divides by zero")
    return expr


def _checked_unknown(func: Expr) -> Expr:
    if not isinstance(func, AppliedUndef) or len(func.args) != 1 or not func.args[0].is_Symbol:
        raise InputError(f"the unknown must be a function of one variable, such as y(x), not {func}")
    return func


def _unknowns(expressions: Sequence[Expr], func: Expr, is_system: bool) -> list[Expr]:
    derivatives = (d for e in expressions for d in sympy.ordered(e.atoms(sympy.Derivative)))
    found = list(dict.fromkeys(f for d in derivatives for f in sympy.ordered(d.atoms(AppliedUndef))))
    if not is_system:
        if func is None and len(found) != 1:
            raise InputError(f"the equation has derivatives of {len(found)} functions: name the unknown one")
        return [_checked_unknown(found[0] if func is None else func)]
    found = found if func is None else func
    if not isinstance(found, (list, tuple)) or len(expressions) < 2 or len(found) != len(expressions):
        raise InputError("a system must have two equations of first order in two functions, or more in as many")
    if len({_checked_unknown(f).args for f in found}) != 1:
        raise InputError("the functions of a system must have one variable")
    return list(found)


def _demands(ics: Mapping[Expr, Expr], functions: Sequence[Expr]) -> Iterator[Demand]:
    """The conditions on y(a) and on y(x).diff(x, k).subs(x, a)."""
    heads, func = [f.func for f in functions], functions[0]
    (x,) = func.args
    for key, value in ics.items():
        inner = key.expr if isinstance(key, sympy.Subs) else key
        applied, order = (inner.expr, inner.derivative_count) if isinstance(inner, sympy.Derivative) else (inner, 0)
        is_known = applied.func in heads and len(applied.args) == 1 and S(order).is_Integer
        at = (key.point[0] if isinstance(key, sympy.Subs) else applied.args[0]) if is_known else x
        if at.has(x):
            raise InputError(f"a condition must be on {func.func}(a) or {func}.diff({x}).subs({x}, a), not {key}")
        if not isinstance(value, Expr) or value.has(x, *heads, *NOT_FINITE):
            raise InputError(f"the value of {key} must be a finite constant, not {value}")
        if at.has(sympy.nan, sympy.zoo) or (at.has(S.Infinity, S.NegativeInfinity) and not at.is_extended_real):
            raise InputError(f"a condition must be at a finite point or at ±oo, not at {at}")
        yield Demand(heads.index(applied.func), int(order), at, value)


def _in_jets(expressions: Sequence[Expr], functions: Sequence[Expr], most: int) -> tuple[Expr, list[list[Expr]]]:
    """A column of the expressions, with symbols for the derivatives of each function up to an order."""
    x, jets = functions[0].args[0], [sympy.symbols(f"y:{most + 1}", cls=sympy.Dummy) for _ in functions]
    column = sympy.Matrix(expressions).applyfunc(
        lambda e: e.replace(lambda node: isinstance(node, sympy.Derivative), lambda node: node.doit(deep=False))
    )
    orders = [S(d.derivative_count) for d in column.atoms(sympy.Derivative) if d.expr in functions]
    if any(order not in range(most + 1) for order in orders):
        if functions[1:]:
            raise InputError("the equations of a system must be of first order")
        raise InputError(f"the order of the equation is not a number up to the limit of {limits.ORDER}")
    column = column.xreplace({f.diff(x, k): y for f, jet in zip(functions, jets) for k, y in enumerate(jet)})
    for f in functions:
        if column.has(f.func):
            raise InputError(f"{f.func} is applied to something other than {x}")
    return column, [list(jet) for jet in jets]


def _single_equation(expression: Expr, func: Expr) -> Equations:
    orders = (d.derivative_count for d in expression.atoms(sympy.Derivative))
    most = sum(k for k in map(S, orders) if k.is_Integer)  # derivatives may be nested
    (expr,), (jets,) = _in_jets([expression], [func], min(max(int(most), 2), limits.ORDER))
    order = next((k for k in range(len(jets) - 1, 0, -1) if sympy.expand(expr.diff(jets[k])) != 0), 0)
    if not order:
        raise InputError(f"the equation must be linear, or a Riccati equation, but it has no derivative of {func}")
    expr = expr.xreplace(dict.fromkeys(jets[order + 1 :], S.Zero))
    leading = sympy.expand(c) if (c := expr.diff(jets[order])).has(*jets) else c
    if leading.has(*(jets if order > 1 else jets[1:])):
        raise not_linear(func, order)
    return Equations(func.args[0], [jets[:order]], [-expr.xreplace({jets[order]: S.Zero}) / leading])


def not_linear(func: Expr, order: int) -> InputError:
    if order == 1:
        return InputError(f"a first-order equation must be a Riccati equation: {func}' quadratic in {func}")
    return InputError(f"the equation is not linear in {func}, nor a Riccati equation")


def _system(expressions: Sequence[Expr], functions: Sequence[Expr]) -> Equations:
    limits.check(len(functions), limits.UNKNOWNS, "the number of unknown functions")
    left, jets = _in_jets(expressions, functions, 1)
    values, slopes = zip(*jets)
    leading = left.jacobian(slopes)
    if sympy.Tuple(*leading, *left.jacobian(values)).has(*values, *slopes):
        raise InputError("the equations of a system must be linear")
    if sympy.simplify(determinant(leading.tolist())) == 0:
        raise InputError("the system does not determine all the derivatives")
    rates = -inverted(leading) * left.xreplace(dict.fromkeys(slopes, S.Zero))
    return Equations(functions[0].args[0], [[y] for y in values], list(rates))


def _from_text(
    text: str, func: Expr, ics: Mapping[Expr, Expr]
) -> tuple[Expr, Expr, Mapping[Expr, Expr], dict[Expr, Expr]]:
    """The arguments and signs of a text. `func` may name its variable, and `ics` give conditions if it has none."""
    first = func[0] if isinstance(func, (list, tuple)) and func else func
    problem = typed_problem(text, None if first is None else _checked_unknown(first).args[0].name)
    if first is not None and first not in problem.unknowns:
        raise InputError(f"{first} is not an unknown of the text: its names have no assumptions")
    if ics and problem.ics:
        raise InputError("give the conditions in the text or in ics, not in both")
    return *problem.posed(), ics or problem.ics, problem.signs


def _replacements(symbols: set[Expr], x: sympy.Symbol, signs: Mapping[Expr, Expr]) -> Iterator[tuple[Expr, Expr]]:
    """Each symbol that is worked with in another form, and that form."""
    for given in symbols:
        signed = signs.get(given, given)
        if given == x:
            yield from [(x, sympy.Dummy(x.name))] if x != sympy.Symbol(x.name) else []
        elif signed.is_nonpositive:
            kind = {"positive" if signed.is_negative else "nonnegative": True, "integer": signed.is_integer}
            yield given, -sympy.Dummy(given.name, **kind)
        elif signed != given:
            yield given, signed


def _undone(replacements: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
    return dict((form, given) if form.is_Symbol else (-form, -given) for given, form in replacements.items())


def _side(variable: sympy.Symbol) -> int:
    return -1 if variable.is_nonpositive else int(bool(variable.is_nonnegative))


def posed(eq: Expr, func: Expr, ics: Mapping[Expr, Expr] | None, signs: Mapping[Expr, Expr] | None = None) -> Posed:
    """The arguments of `dsolve`, checked. `signs` gives for some symbols the like ones with assumptions."""
    if ics and not isinstance(ics, Mapping):
        raise InputError("ics must be a dictionary such as {y(0): 1}")
    func = _exact(func) if is_sage(func) else func
    if isinstance(eq, str):
        eq, func, ics, signs = _from_text(eq, func, ics or {})
    ics = {_exact(key): _exact(value) for key, value in (ics or {}).items()}
    is_system = isinstance(eq, (list, tuple))
    expressions = [_expression(e) for e in (eq if is_system else [eq])]
    functions = _unknowns(expressions, func, is_system)
    demands = list(_demands(ics, functions))
    x, jets, rates = _system(expressions, functions) if is_system else _single_equation(expressions[0], functions[0])
    everything = sympy.Tuple(x, *expressions, *(part for demand in demands for part in demand[2:]))
    new = dict(_replacements(everything.free_symbols, x, signs or {}))
    equations = Equations(new.get(x, x), jets, [rate.xreplace(new) for rate in rates])
    demands = [demand._replace(at=demand.at.xreplace(new), value=demand.value.xreplace(new)) for demand in demands]
    constants = free_constants(everything, sum(map(len, jets)))
    return Posed(equations, demands, functions, constants, _undone(new), _side((signs or {}).get(x, x)))
