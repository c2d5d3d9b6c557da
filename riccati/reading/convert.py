"""Formulas from whatever a caller passes: text, numbers, SymPy and Sage expressions, or this library's results."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Complex, Real

from flint import fmpq_poly, fmpz_poly

from riccati import limits
from riccati.algebra.field import Element, scalar_formula
from riccati.algebra.poly import Poly, polynomial_formula
from riccati.errors import InputError
from riccati.foreign import SymPy, is_sage
from riccati.formula.tree import IMAGINARY_UNIT, PI, Formula, Printable, call, number, symbol
from riccati.numbers import exact_rational, shown
from riccati.pickles import Reduced, stored
from riccati.reading.letters import INFINITE, spelled
from riccati.reading.statement import parse


class Name(str):
    """A name that remembers the SymPy symbol it stands for, so that results come back in that symbol."""

    original: SymPy

    @staticmethod
    def of(written: str, original: SymPy) -> Name:
        name = Name(written)
        name.original = original
        return name

    def __reduce__(self) -> Reduced:
        return stored(Name.of, str(self), self.original)


def is_infinity(point: object) -> bool:
    """Whether a value names the point at infinity. The sphere has only one, so a sign does not matter."""
    written = str(point).strip().lstrip("+-−± ").lower()
    return written in ("zoo", "complexinfinity", "∞", "\\infty") or written in INFINITE


def _variable_of(value: object) -> object:
    if isinstance(value, Printable):
        return None if (name := value.own_variable()) is None else symbol(name)
    if is_sage(value):
        from riccati.reading.from_sage import ring_variable

        return ring_variable(value)
    return getattr(value, "gen", None) if getattr(value, "is_univariate", False) else None


class Converter:
    """Turns values into formulas. Distinct SymPy symbols get distinct names, even if they print alike."""

    def __init__(self, is_on_curve: bool = False) -> None:
        self.is_on_curve = is_on_curve  # then the generator of Sage's function field is known not to be a parameter
        self._names: dict[SymPy, str] = {}

    def name(self, value: object) -> str:
        """The name of a variable given as text or as a symbol."""
        formula = symbol(value) if isinstance(value, str) and value == "i" else self(value)
        if formula.kind != "symbol":
            raise InputError(f"the variable must be a name, not {shown(value)}")
        return formula.name

    def own_variable(self, values: Iterable[object]) -> str | None:
        """The variable of those of the values that know theirs, as polynomials and rational functions do.

        Any other name is a parameter. So values with different variables are refused, unless one of those is x.
        """
        found = sorted({self.name(own) for value in values if (own := _variable_of(value)) is not None})
        if found[1:] and "x" not in found:
            raise InputError(f"the coefficients are functions of {' and '.join(found)}: name the variable")
        return min(found, key=lambda name: name != "x", default=None)

    def __call__(self, value: object, variable: str = "x") -> Formula:
        if isinstance(value, str):
            return parse(value)
        if isinstance(value, Printable):
            if (lost := value.lost_in_formula()) is not None:
                raise InputError(f"{shown(value)} cannot stand here: {lost}")
            return value.formula()
        if (rational := exact_rational(value)) is not None:
            return number(rational)
        if is_sage(value):
            from riccati.reading.from_sage import from_sage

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

        if not original.is_commutative:
            raise InputError(f"the symbol {original} does not commute: for d/dx, use riccati.Operator")
        if original not in self._names:
            written = spelled(original.name) or "c"
            written = "c" + written if written[0].isdigit() else written
            while written in ("pi", *self._names.values()):
                written += "_"
            if original != sympy.Symbol(written):
                written = Name.of(written, original)
            self._names[original] = written
        return symbol(self._names[original])

    def _from_sympy(self, node: SymPy, depth: int) -> Formula:
        import sympy

        limits.check(depth, limits.NESTING, "the depth of nesting")
        if isinstance(node, sympy.Poly) and node.domain.characteristic():
            raise InputError(f"the constants must be complex numbers, and {node!s:.60} is over a finite field")
        if isinstance(node, (sympy.Poly, sympy.AlgebraicNumber)):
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
