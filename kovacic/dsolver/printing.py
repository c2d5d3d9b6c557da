"""The answers of `dsolve` as the command prints them."""

from __future__ import annotations

import builtins
import keyword

import sympy
from sympy import Expr
from sympy.printing.str import StrPrinter


def _on_real_line(equation: Expr) -> Expr:
    (x,) = equation.lhs.args
    return equation.rhs.xreplace({sympy.re(x): x})


def _with_unambiguous_e(formula: Expr) -> Expr:
    """The formula with exp(1) for Euler's number, if a symbol is called E."""
    clash = sympy.Symbol("E") in formula.free_symbols
    return formula.xreplace({sympy.E: sympy.Symbol("exp(1)")}) if clash else formula


def in_text(equation: Expr) -> str:
    return f"{equation.lhs} = {_with_unambiguous_e(_on_real_line(equation))}".replace("**", "^")


def in_latex(equation: Expr) -> str:
    return f"{sympy.latex(equation.lhs)} = {sympy.latex(_on_real_line(equation))}"


class _Sympifiable(StrPrinter):  # type: ignore[misc]
    """A name that `sympify` would take for something else is written `Symbol('name')` or `Function('name')`."""

    def _name(self, name: str, kind: str) -> str:
        is_taken = keyword.iskeyword(name) or name in sympy.__all__ or hasattr(builtins, name)
        return f"{kind}({name!r})" if is_taken else name

    def _print_Symbol(self, symbol: Expr) -> str:
        return self._name(symbol.name, "Symbol")

    def _print_AppliedUndef(self, call: Expr) -> str:
        return f"{self._name(call.name, 'Function')}({self.stringify(call.args, ', ')})"


def in_sympy_syntax(formula: Expr) -> str:
    """Text that `sympify` reads back."""
    return str(_Sympifiable().doprint(formula))
