"""Formulas from whatever a caller passes: text, numbers, SymPy and Sage expressions, or this library's results."""

from __future__ import annotations

from numbers import Complex, Real

from flint import fmpq_poly, fmpz_poly

from riccati import limits
from riccati.algebra.field import Element, scalar_formula
from riccati.algebra.poly import Poly, polynomial_formula
from riccati.errors import InputError
from riccati.foreign import SymPy
from riccati.formula.tree import IMAGINARY_UNIT, PI, Formula, Printable, call, number, symbol
from riccati.numbers import exact_rational, shown
from riccati.reading.from_sage import from_sage, is_sage
from riccati.reading.letters import spelled
from riccati.reading.statement import parse


class Name(str):
    """A name that remembers the SymPy symbol it stands for, so that results come back in that symbol."""

    original: SymPy


class Converter:
    """Turns values into formulas. Distinct SymPy symbols get distinct names, even if they print alike."""

    def __init__(self) -> None:
        self._names: dict[SymPy, str] = {}

    def name(self, value: object) -> str:
        """The name of a variable given as text or as a symbol."""
        formula = self(value)
        if formula.kind != "symbol":
            raise InputError(f"the variable must be a name, not {shown(value)}")
        return formula.name

    def __call__(self, value: object, variable: str = "x") -> Formula:
        if isinstance(value, str):
            return parse(value)
        if isinstance(value, Printable):
            return value.formula()
        if (rational := exact_rational(value)) is not None:
            return number(rational)
        if is_sage(value):
            return from_sage(value, self)
        if isinstance(value, Element):
            return scalar_formula(value)
        if isinstance(value, (Poly, fmpq_poly, fmpz_poly)):
            return polynomial_formula(value if isinstance(value, Poly) else Poly(fmpq_poly(value)), variable)
        if isinstance(value, Complex) and not isinstance(value, Real):
            return self(value.real) + self(value.imag) * IMAGINARY_UNIT
        if hasattr(value, "free_symbols"):
            return self._from_sympy(value, 0)
        raise InputError(f"cannot read {shown(value)} (of type {type(value).__name__}) as an exact formula")

    def _symbol(self, original: SymPy) -> Formula:
        import sympy

        if original not in self._names:
            written = spelled(original.name) or "c"
            written = "c" + written if written[0].isdigit() else written
            while written in ("pi", *self._names.values()):
                written += "_"
            if original != sympy.Symbol(written):
                written = Name(written)
                written.original = original
            self._names[original] = written
        return symbol(self._names[original])

    def _from_sympy(self, node: SymPy, depth: int) -> Formula:
        import sympy

        limits.check(depth, limits.NESTING, "the depth of nesting")
        if isinstance(node, sympy.Poly):
            node = node.as_expr()
        if isinstance(node, sympy.AlgebraicNumber):
            node = node.as_expr()
        if isinstance(node, (sympy.Rational, sympy.Float)) and (rational := exact_rational(node)) is not None:
            return number(rational)
        if isinstance(node, sympy.Symbol):
            return self._symbol(node)
        known = {sympy.I: IMAGINARY_UNIT, sympy.pi: PI}
        if isinstance(node, sympy.Atom) and node in known:
            return known[node]
        if node is sympy.E:
            return call("exp", 1)
        if node in (sympy.GoldenRatio, sympy.TribonacciConstant):
            return self._from_sympy(node.rewrite(sympy.sqrt), depth)
        if isinstance(node, sympy.CRootOf):
            return call("CRootOf", Converter()(node.expr), node.index)
        if isinstance(node, sympy.Derivative):
            tree = self._from_sympy(node.expr, depth + 1)
            for variable, order in node.variable_count:
                tree = call("diff", tree, self._from_sympy(variable, depth), self._from_sympy(order, depth))
            return tree
        if not isinstance(node, (sympy.Add, sympy.Mul, sympy.Pow, sympy.Function, sympy.Equality, sympy.Tuple)):
            raise InputError(f"the coefficients must be rational, with exact finite constants, and {node!s:.60} is not")
        args = tuple(self._from_sympy(arg, depth + 1) for arg in node.args)
        for kind, name in ((sympy.Add, "sum"), (sympy.Mul, "product"), (sympy.Pow, "power"), (sympy.Tuple, "list")):
            if isinstance(node, kind):
                return Formula(name, None, args)
        return Formula("call", "Eq" if isinstance(node, sympy.Equality) else type(node).__name__, args)
