"""`dsolve` for text: equations and their conditions, parsed and then built in SymPy node by node."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Expr

from kovacic.bridges.dsolve import dsolve
from riccati import limits
from riccati.algebraic_forms.changes import with_exponentials
from riccati.errors import InputError
from riccati.formula.calculus import is_known
from riccati.formula.to_sympy import FUNCTIONS, to_sympy
from riccati.formula.tree import Formula, number, symbol
from riccati.reading.linear_form import choose_variable, derivative_order, unknown_function
from riccati.reading.parser import parse_equation
from riccati.reading.reader import quoted

_INFINITE = ("oo", "inf", "infinity", "Infinity")


class _Value(NamedTuple):
    """The left side of a condition."""

    function: str
    order: int
    at: Formula


def _value(node: Formula, functions: Sequence[str]) -> _Value | None:
    """y(a), y'(a), D(y)(a) or y[0], as the parser leaves them."""
    if node.kind == "symbol" and node.name.rpartition("_")[0] in functions and node.name.rpartition("_")[2].isdigit():
        return _Value(node.name.rpartition("_")[0], 0, number(int(node.name.rpartition("_")[2])))
    if node.kind == "call" and node.name in functions and len(node.args) == 1:
        return _Value(node.name, 0, node.args[0])
    if node.is_call("prime") and (inner := _value(node.args[0], functions)) is not None:
        return inner._replace(order=inner.order + derivative_order(node.args[1]))
    if node.is_call("diff") and node.args[0].kind == "symbol" and node.args[0].name in functions:
        return _Value(node.args[0].name, derivative_order(node.args[2]), node.args[1])
    if node.kind == "product" and len(node.args) == 2:
        head, order = node.args[0].args if node.args[0].is_call("prime") else (node.args[0], number(0))
        if head.kind == "symbol" and head.name in functions:
            return _Value(head.name, derivative_order(order), node.args[1])
    return None


def _built(node: Formula, functions: Sequence[str], x: str) -> Expr:
    if node.kind in ("symbol", "call") and node.name in functions:
        if node.args not in ((), (symbol(x),)):
            raise InputError(f"{node.name} is applied to something other than {x}")
        return sympy.Function(node.name)(sympy.Symbol(x))
    if node.kind == "symbol" and node.name in _INFINITE:
        return sympy.oo
    if node.is_call("prime") or node.is_call("diff"):
        if node.is_call("diff") and node.args[1] != symbol(x):
            raise InputError(f"there must be one variable, but {x} and {quoted(node.args[1])} are used as it")
        return _built(node.args[0], functions, x).diff(sympy.Symbol(x), derivative_order(node.args[-1]))
    if not node.args or node.is_call("CRootOf"):
        return to_sympy(node)
    if node.kind == "list" or (
        node.kind == "call"
        and node.name not in ("Eq", "abs", "erf")
        and not is_known(node)
        and node.args != (symbol(x),)
    ):
        raise InputError(f"{quoted(node)} cannot stand in an equation")
    args = [_built(arg, functions, x) for arg in node.args]
    if node.kind == "power":
        if args[1].is_Rational:  # SymPy would compute any power at once
            limits.check(abs(args[1].p) // args[1].q, limits.INPUT_DEGREE, "an exponent")
            bits = sum(int(c.p).bit_length() + int(c.q).bit_length() for c in args[0].atoms(sympy.Rational))
            limits.check(bits * abs(args[1].p) // args[1].q, limits.NUMBER_BITS, "the bits in a power")
        return sympy.Pow(*args)
    if node.kind != "call":
        return sympy.Add(*args) if node.kind == "sum" else sympy.Mul(*args)
    if node.name == "Eq":
        return args[0] - args[1]
    name = "Abs" if node.name == "abs" else node.name
    return (getattr(sympy, name) if name in (*FUNCTIONS, "Abs") else sympy.Function(name))(*args)


def solved_text(text: str, variable: str | None) -> list[Expr]:
    """The solution of an equation, or of a system, that is given as text with any conditions after it."""
    tree, multipliers, variable = parse_equation(text, variable)
    items = list(tree.args if tree.kind == "list" else (tree,))
    derivatives = [[n for n in item.walk() if n.is_call("prime") or n.is_call("diff")] for item in items]
    if not derivatives[0]:
        raise InputError("the first equation has no derivative")
    named = {n.args[0].name for found in derivatives[:2] for n in found if n.args[0].kind in ("symbol", "call")}
    functions = sorted(named - {"prime", "diff", variable})
    functions = functions if len(functions) == 2 <= len(items) else [unknown_function(derivatives[0], variable)]
    equations, conditions = items[: len(functions)], items[len(functions) :]
    nodes = [n for item in equations for n in item.walk() if n.kind == "call"]
    arguments = [n.args[1] if n.name == "diff" else n.args[0] for n in nodes if n.name in ("diff", *functions)]
    if arguments and any(n.name in functions for n in nodes) and not conditions and set(functions) & multipliers:
        raise InputError(f"{functions[0]} is applied to something other than the variable (for a product, write *)")
    names = set().union(*(item.names() for item in equations)) - set(functions)
    x = choose_variable(arguments, variable, names, "x" if "x" in functions else functions[0])
    ics = {}
    for item in conditions:
        if not item.is_call("Eq") or (left := _value(item.args[0], functions)) is None:
            raise InputError(f"a condition is written y(a) = b or y'(a) = b, and {quoted(item)} is not")
        y, at = sympy.Function(left.function)(sympy.Symbol(x)), _built(left.at, (), x)
        key = y.diff(sympy.Symbol(x), left.order).subs(sympy.Symbol(x), at)
        if key in ics:
            raise InputError(f"there are two conditions on {key}")
        ics[key] = _built(item.args[1], (), x)
    built = [_built(item, functions, x) for item in with_exponentials(equations, x)]
    unknowns = [sympy.Function(name)(sympy.Symbol(x)) for name in functions]
    if built[1:]:
        return list(dsolve(built, unknowns, ics, special=True))
    return [dsolve(built[0], unknowns[0], ics, special=True)]
