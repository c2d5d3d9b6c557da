"""Formulas as SymPy expressions, built node by node: no text is ever evaluated."""

from collections.abc import Mapping
from functools import cmp_to_key, lru_cache

import sympy

from riccati.errors import InputError, LimitError
from riccati.foreign import SymPy
from riccati.formula.node import Infinity, Node
from riccati.formula.special import ARGUMENTS, JACOBI, SPECIAL, WEIERSTRASS
from riccati.formula.text import text

FUNCTIONS = frozenset({*ARGUMENTS, "hyper", "meijerg", "Integral", "CRootOf"})


def to_sympy(formula: Node) -> SymPy:
    """The SymPy expression, with its factored shape kept. A name read from SymPy gives back its own symbol.

    SymPy would isolate each `CRootOf` numerically to ask for the signs of the terms that hold it. So the expression is
    built on symbols, and the roots take their places afterwards; as do the powers with a root in the exponent.
    """
    nodes = formula.outline()
    parts = {node: _root(node) for node in nodes if node.is_call("CRootOf")}
    if not parts:
        return _built(formula, {})
    for node in nodes:
        if node.kind == "power" and any(inner.is_call("CRootOf") for inner in node.args[1].outline()):
            parts[node] = sympy.Pow(*map(to_sympy, node.args), evaluate=False)
    symbols = {
        node: sympy.Dummy() if isinstance(part, (sympy.CRootOf, sympy.Pow)) else part for node, part in parts.items()
    }
    return _with_roots(_built(formula, symbols), {symbols[node]: part for node, part in parts.items()})


@lru_cache(maxsize=256)
def _root(formula: Node) -> SymPy:
    return sympy.CRootOf(*(_built(arg, {}) for arg in formula.args))


def _with_roots(expr: SymPy, known: dict[SymPy, SymPy]) -> SymPy:
    """The expression with the `known` parts replaced, its terms in SymPy's order, and nothing evaluated."""
    if isinstance(expr, list):
        return [_with_roots(entry, known) for entry in expr]
    if expr not in known:
        args = [_with_roots(arg, known) for arg in expr.args]
        if all(new is old for new, old in zip(args, expr.args)):
            return expr
        if expr.is_Add or expr.is_Mul:
            args.sort(key=lambda arg: (not arg.is_Number, cmp_to_key(sympy.Basic.compare)(arg)))
        lazy = expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function or expr.is_Relational
        known[expr] = expr.func(*args, evaluate=False) if lazy else expr.func(*args)
    return known[expr]


def _built(formula: Node, roots: Mapping[Node, SymPy]) -> SymPy:
    kind = formula.kind
    if roots and kind in ("call", "power") and formula in roots:
        return roots[formula]
    if kind == "number":
        return sympy.Rational(int(formula.value.p), int(formula.value.q))
    if kind == "symbol":
        own = getattr(formula.head, "original", None)
        if own is not None:
            return own
        return (
            sympy.oo
            if isinstance(formula.head, Infinity)
            else sympy.pi
            if formula.head == "pi"
            else sympy.Symbol(formula.head)
        )
    if formula.is_call("RootOf"):
        raise LimitError(f"SymPy has no form for {text(formula)}, a root of a polynomial with parameters")
    args = [_built(arg, roots) for arg in formula.args]
    if kind == "sum":
        return sympy.Add(*args)
    if kind == "product":
        return sympy.Mul(*args)
    if kind == "power":
        return sympy.Pow(*args)
    if kind == "list":
        return args
    if formula.head == "Eq":
        return sympy.Eq(*args, evaluate=False)
    if formula.head in SPECIAL:  # SymPy would move signs across branch cuts
        return getattr(sympy, formula.name)(*args, evaluate=False)
    if formula.head in (*JACOBI, *WEIERSTRASS):  # SymPy does not know them
        return sympy.Function(formula.name)(*args)
    if formula.head not in FUNCTIONS:
        raise InputError(f"unknown function {formula.head}")
    return getattr(sympy, formula.name)(*args)


def free_constants(expr: sympy.Basic, how_many: int) -> list[sympy.Symbol]:
    """The first of C1, C2, ... that do not occur in the expression."""
    taken = {s.name for s in expr.free_symbols}
    names = [name for k in range(1, len(taken) + how_many + 1) if (name := f"C{k}") not in taken]
    return [sympy.Symbol(name) for name in names[:how_many]]
