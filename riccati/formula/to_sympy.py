"""Formulas as SymPy expressions, built node by node: no text is ever evaluated."""

from typing import Any

import sympy

from riccati.errors import InputError, LimitError
from riccati.formula.tree import INFINITY, Formula

FUNCTIONS = frozenset(
    ["exp", "log", "sin", "cos", "tan", "atan", "erf", "erfi", "Ei", "uppergamma", "hyper", "Integral", "CRootOf"]
)


def to_sympy(formula: Formula) -> Any:
    """The SymPy expression, with its factored shape kept. A name read from SymPy gives back its own symbol."""
    kind = formula.kind
    if kind == "number":
        return sympy.Rational(int(formula.head.p), int(formula.head.q))
    if kind == "symbol":
        own = getattr(formula.head, "original", None)
        if own is not None:
            return own
        return sympy.oo if formula is INFINITY else sympy.pi if formula.head == "pi" else sympy.Symbol(formula.head)
    if formula.is_call("RootOf"):
        raise LimitError(f"SymPy has no form for {formula}, a root of a polynomial with parameters")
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
    if formula.head in ("erf", "erfi", "Ei", "uppergamma"):
        return getattr(sympy, formula.head)(*args, evaluate=False)
    if formula.head not in FUNCTIONS:
        raise InputError(f"unknown function {formula.head}")
    return getattr(sympy, formula.head)(*args)
