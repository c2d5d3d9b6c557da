"""Formulas as SymPy expressions, built node by node: no text is ever evaluated."""

import sympy

from riccati.errors import InputError, LimitError
from riccati.foreign import SymPy
from riccati.formula.node import Infinity, Node
from riccati.formula.special import CIRCULAR, HYPERBOLIC, JACOBI, SPECIAL, WEIERSTRASS
from riccati.formula.text import text

FUNCTIONS = frozenset(
    ["exp", "log", "sin", "cos", "tan", "atan", "erf", "erfi", "Ei", "uppergamma", "hyper", "Integral", "CRootOf"]
) | {"meijerg", "asin", *SPECIAL, *CIRCULAR, *HYPERBOLIC}


def to_sympy(formula: Node) -> SymPy:
    """The SymPy expression, with its factored shape kept. A name read from SymPy gives back its own symbol."""
    kind = formula.kind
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
    args = [to_sympy(arg) for arg in formula.args]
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
    if formula.head in ("erf", "erfi", "Ei", "uppergamma", *SPECIAL):  # SymPy would move signs across branch cuts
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
