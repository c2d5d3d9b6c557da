"""Problems for `dsolve` that are given as text: equations and their conditions, built in SymPy node by node."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Expr

from kovacic.dsolver.expansion import check_expansion, check_power
from riccati import limits
from riccati.algebraic_forms.generators import replaced
from riccati.errors import InputError
from riccati.formula.calculus import is_known
from riccati.formula.special import SPECIAL
from riccati.formula.to_sympy import to_sympy
from riccati.formula.tree import Formula, call, symbol
from riccati.reading.dialects import EULER
from riccati.reading.letters import ELEMENTARY, INFINITE, SPELLINGS, is_letter
from riccati.reading.linear_form import choose_variable, unknown_function, variable_note
from riccati.reading.operators import derivative_order, holds, is_derivative, operator_equation
from riccati.reading.reader import Reader, product_advice, quoted
from riccati.reading.statement import Statement, read_statement

_KNOWN = {*ELEMENTARY, *SPELLINGS.values(), *SPECIAL, "Si", "Ci", "Shi"} & set(dir(sympy.functions))
_OTHERS = (
    "ceil",
    "round",
    "fix",
    "lg",
    "Ai",
    "Bi",
    "SinIntegral",
    "CosIntegral",
    "ProductLog",
    "Ramp",
    "CubeRoot",
    "surd",
)


class _Condition(NamedTuple):
    function: str
    order: int
    at: Formula
    value: Formula

    def formula(self) -> Formula:
        written = self.function + "'" * self.order
        return call("Eq", call(written, self.at), self.value)


def _not_a_condition(item: Formula) -> InputError:
    return InputError(f"a condition is written y(a) = b or y'(a) = b, and {quoted(item)} is not")


def _condition(item: Formula, functions: Sequence[str], x: str) -> _Condition:
    """y(a) = b, a derivative at a point, or SymPy's y(x).diff(x).subs(x, a) = b."""
    (left, value), order, at = item.args, 0, None
    if left.is_call("subs") and len(left.args) == 3 and left.args[1] == symbol(x):
        left, _, at = left.args
    while is_derivative(left) and left.args[1:-1] in ((), (symbol(x),)):
        left, order = left.args[0], order + derivative_order(left.args[-1])
    if left.head not in functions or len(left.args) != 1 or (at is not None and left.args != (symbol(x),)):
        raise _not_a_condition(item)
    found = _Condition(left.name, order, left.args[0] if at is None else at, value)
    if any(holds(part, {x, *functions}) for part in (found.at, value)):
        raise InputError(
            f"the point and the value of a condition must be constants, and in {quoted(item)} they are not"
        )
    return found


def _function(node: Formula, x: str) -> Expr:
    """SymPy's function for a call. One that is not known is arbitrary, and must have the variable as its argument."""
    if node.name in _KNOWN:
        return getattr(sympy, node.name)
    if is_known(node) or (node.args == (symbol(x),) and not _is_foreign(node.name)):
        return sympy.Function(node.name)
    raise InputError(f"{quoted(node)} cannot stand in an equation{product_advice(node)}")


def _is_foreign(name: str) -> bool:
    """Whether a word is that of a function in SymPy, as it is in most systems, and so is no arbitrary one."""
    word = name.lower().replace("_", "")
    return not is_letter(name) and any(
        word == known.lower().replace("_", "") for known in (*dir(sympy.functions), *_OTHERS)
    )


def _built(node: Formula, functions: Sequence[str], x: str) -> Expr:
    if node.kind in ("symbol", "call") and node.name in functions:
        if node.args not in ((), (symbol(x),)):
            raise InputError(f"{node.name} is applied to something other than {x}")
        return sympy.Function(node.name)(sympy.Symbol(x))
    if node.kind == "symbol" and node.name in INFINITE:
        return sympy.oo
    if is_derivative(node):
        operand = _built(node.args[0], functions, x)
        for _ in range(derivative_order(node.args[-1])):
            check_expansion(operand := operand.diff(sympy.Symbol(x)))
        return operand
    if node.is_call("CRootOf"):
        Reader.of([node], "").scalar(node)  # which refuses one that is malformed or too large
        return to_sympy(node)
    if not node.args:
        return to_sympy(node)
    if node.kind == "list":
        raise InputError(f"{quoted(node)} cannot stand in an equation")
    function = _function(node, x) if node.kind == "call" else {"sum": sympy.Add, "product": sympy.Mul}.get(node.kind)
    args = [_built(arg, functions, x) for arg in node.args]
    if node.kind == "power" or node.is_call("exp"):
        check_power(*(args if node.kind == "power" else (sympy.E, *args)))
    return (function or sympy.Pow)(*args)


def _difference(equation: Formula, functions: Sequence[str], x: str) -> Expr:
    left, *right = (_built(side, functions, x) for side in (equation.args if equation.is_call("Eq") else (equation,)))
    return left - sum(right)


def _ics(conditions: Sequence[_Condition], x: str) -> dict[Expr, Expr]:
    ics, variable = {}, sympy.Symbol(x)
    for c in conditions:
        key = sympy.Function(c.function)(variable).diff(variable, c.order).subs(variable, _built(c.at, (), x))
        if key in ics:
            raise InputError(f"there are two conditions on {quoted(c.formula().args[0])}")
        ics[key] = _built(c.value, (), x)
    return ics


def _signed(inequalities: Sequence[Formula], symbols: set[Expr]) -> dict[Expr, Expr]:
    """The symbols with the signs that inequalities such as k > 0 or -1 > k give them."""
    found = {}
    for item in inequalities:
        left, right = item.args
        is_turned = right.kind == "symbol" and left.kind != "symbol"
        name, bound = (to_sympy(side) for side in ((right, left) if is_turned else (left, right)))
        sign = 1 if (item.name in ("Above", "AtLeast")) != is_turned else -1
        if not name.is_Symbol or not bound.is_comparable or bound * sign < 0:
            raise InputError(f"an inequality must give the sign of a name, as k > 0 does, and {quoted(item)} does not")
        if name not in symbols or name in found:
            raise InputError(f"{name} has two signs" if name in found else f"{name} has a sign, but does not occur")
        is_strict = item.name in ("Above", "Below") or bound != 0
        kind = ("positive" if sign > 0 else "negative") if is_strict else "nonnegative" if sign > 0 else "nonpositive"
        found[name] = sympy.Symbol(name.name, **{kind: True})
    return found


def _with_primes(node: Formula, functions: Sequence[str]) -> Formula | None:
    """A node as the problem is shown: y for y(x), and primes for every derivative."""
    if is_derivative(node):
        return call("prime", replaced(node.args[0], lambda inner: _with_primes(inner, functions)), node.args[-1])
    return symbol(node.name) if node.kind == "call" and node.name in functions else None


def _unknowns(statement: Statement) -> tuple[list[Formula], list[str], str | None]:
    """The equations with any operator in D applied, one unknown function for each, and the variable if it is stated."""
    equations, variable = statement.equations, statement.variable
    if not equations:
        raise InputError("there are conditions, but no equation")
    derivatives = [node for node in equations[0].walk() if is_derivative(node)]
    if not derivatives:
        equation, function, variable = operator_equation(equations[0], variable)
        equations, functions = [equation, *equations[1:]], [function]
    elif len(statement.functions) == 1 or len(statement.functions) == len(equations):
        functions = list(statement.functions)
    else:
        functions = [unknown_function(derivatives, variable)]
    if len(equations) > len(functions):
        raise _not_a_condition(equations[len(functions)])
    return equations, functions, variable


class TypedProblem(NamedTuple):
    """The arguments of `dsolve`; and to show what was understood, the problem as `formulas` and a `note`."""

    equations: list[Expr]
    unknowns: list[Expr]
    ics: dict[Expr, Expr]
    formulas: list[Formula]
    note: str | None
    signs: dict[Expr, Expr]  # for each symbol with a stated sign, the like one with that assumption

    def posed(self) -> tuple[Expr, Expr]:
        """The first two arguments of `dsolve`: lists for a system only."""
        return (self.equations, self.unknowns) if self.equations[1:] else (self.equations[0], self.unknowns[0])


def _variable(given: Sequence[Formula], functions: Sequence[str], stated: str | None) -> tuple[str, str | None]:
    """The variable, and a note if it was only assumed."""
    nodes = [node for item in given for node in item.walk() if node.kind == "call"]
    arguments = [n.args[1] if n.name == "diff" else n.args[0] for n in nodes if n.name in ("diff", *functions)]
    names = set().union(*(item.names() for item in given)) - set(functions)
    if both := sorted(names & {node.name for node in nodes}):
        raise InputError(f"{both[0]} stands both as a function and as a constant (for a product, write *)")
    x = choose_variable(arguments, stated, names, "x" if "x" in functions else functions[0])
    if x in functions:
        raise InputError(f"{x} cannot be both a function and the variable")
    is_assumed = stated is None and not arguments and x not in names and bool(names - {"pi"})
    return x, variable_note(x) if is_assumed else None


def typed_problem(text: str, variable: str | None) -> TypedProblem:
    """An equation or a system with any conditions after it, read as `Equation` reads text."""
    statement = read_statement(text, variable)
    size = sum(len(item.outline()) for item in (*statement.equations, *statement.conditions))
    limits.check(size, limits.PROBLEM_SIZE, "the number of symbols and operations in the problem")
    equations, functions, variable = _unknowns(statement)
    x, note = _variable(equations, functions, variable)
    euler = {} if any("e" in item.names() for item in (*equations, *statement.signs)) else {"e": EULER}
    written = (_condition(item, functions, x) for item in statement.conditions)
    conditions = [c._replace(at=c.at.substitute(euler), value=c.value.substitute(euler)) for c in written]
    ics = _ics(conditions, x)
    built = [_difference(item, functions, x) for item in equations]
    shown = [
        replaced(e if e.is_call("Eq") else call("Eq", e, 0), lambda n: _with_primes(n, functions)) for e in equations
    ]
    unknowns = [sympy.Function(name)(sympy.Symbol(x)) for name in functions]
    signs = _signed(statement.signs, sympy.Tuple(*built, *ics, *ics.values(), *unknowns).free_symbols)
    return TypedProblem(
        built, unknowns, ics, [*shown, *(c.formula() for c in conditions), *statement.signs], note, signs
    )
