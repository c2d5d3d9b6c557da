"""Expression trees, and the base class of everything that can be written as one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from flint import fmpq

from riccati.numbers import exact_rational, shown

ABRIDGED_LENGTH = 2_000


class Printable:
    """A mathematical object with a formula, and through it text, LaTeX, SymPy and numerical forms."""

    __slots__ = ()

    def formula(self) -> Formula:
        """The object as a mathematician would write it."""
        raise NotImplementedError

    def __str__(self) -> str:
        from riccati.formula.text import text

        return text(self.formula())

    def __repr__(self) -> str:
        return abridged(str(self))

    def latex(self) -> str:
        """The whole formula in LaTeX, without delimiters."""
        from riccati.formula.latex import latex

        return latex(self.formula())

    def _repr_latex_(self) -> str:
        from riccati.formula.latex import notebook

        return notebook([("", self.formula())])

    def to_sympy(self) -> Any:
        """The formula as a SymPy expression."""
        from riccati.formula.to_sympy import to_sympy

        return to_sympy(self.formula())

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def to_sage(self) -> Any:
        """The formula in Sage's symbolic ring."""
        from riccati.sage import symbolic

        return symbolic(self.formula())

    def evaluate(self, values: Mapping[str, Any] | None = None, digits: int = 15) -> Any:
        """A FLINT ball (`acb`) around the value at the named numbers, on principal branches."""
        from riccati.formula.numeric import evaluate

        return evaluate(self.formula(), values or {}, digits)


def abridged(whole: str) -> str:
    """The text itself, or its two ends and a note on how to get the rest."""
    if len(whole) <= ABRIDGED_LENGTH:
        return whole
    return f"{whole[:600]} ... {whole[-200:]}  [abridged from {len(whole):,} characters: str() gives all]"


class Formula(Printable):
    """An immutable expression tree.

    `kind` is "number" (`head` is an `fmpq`), "symbol" or "call" (`head` is the name), or one of "sum",
    "product", "power" and "list". Powers are principal, and the imaginary unit is the power (-1)^(1/2).
    """

    __slots__ = ("args", "head", "kind")

    def __init__(self, kind: str, head: Any = None, args: tuple[Formula, ...] = ()) -> None:
        self.kind = kind
        self.head = head
        self.args = args

    def formula(self) -> Formula:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.kind, self.head, self.args)

    def __eq__(self, other: object) -> bool:
        """Equality as trees; a rational number also equals the same `int` or `Fraction`."""
        if isinstance(other, Formula):
            return (self.kind, self.head, self.args) == (other.kind, other.head, other.args)
        if self.kind == "number" and (value := exact_rational(other)) is not None:
            return bool(self.head == value)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.head if self.kind == "number" else (self.kind, self.head, self.args))

    def __add__(self, other: Operand) -> Formula:
        return add(self, other)

    def __radd__(self, other: Operand) -> Formula:
        return add(other, self)

    def __neg__(self) -> Formula:
        return multiply(-1, self)

    def __sub__(self, other: Operand) -> Formula:
        return add(self, multiply(-1, other))

    def __rsub__(self, other: Operand) -> Formula:
        return add(other, -self)

    def __mul__(self, other: Operand) -> Formula:
        return multiply(self, other)

    def __rmul__(self, other: Operand) -> Formula:
        return multiply(other, self)

    def __truediv__(self, other: Operand) -> Formula:
        return multiply(self, power(other, -1))

    def __rtruediv__(self, other: Operand) -> Formula:
        return multiply(other, power(self, -1))

    def __pow__(self, other: Operand) -> Formula:
        return power(self, other)

    def walk(self) -> Iterator[Formula]:
        """Every subtree, parents first, from left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.args))

    def names(self) -> set[str]:
        """The names of the free symbols."""
        if self.kind == "symbol":
            return {self.head}
        if self.is_call("CRootOf"):
            return set()
        return set().union(*(arg.names() for arg in self.args))

    def is_call(self, name: str) -> bool:
        return self.kind == "call" and bool(self.head == name)

    def substitute(self, values: Mapping[str, Formula]) -> Formula:
        """The formula with the named symbols replaced, rebuilt by the simplifying constructors."""
        if self.kind == "symbol":
            return values.get(self.head, self)
        if not self.args:
            return self
        inner = {} if self.is_call("CRootOf") else values
        args = [arg.substitute(inner) for arg in self.args]
        if self.kind == "sum":
            return add(*args)
        if self.kind == "product":
            return multiply(*args)
        return power(*args) if self.kind == "power" else Formula(self.kind, self.head, tuple(args))


Operand: TypeAlias = "Formula | int | fmpq"


def number(value: Operand) -> Formula:
    """A rational number as a formula; a formula is returned as it is."""
    if isinstance(value, Formula):
        return value
    found = value if type(value) is fmpq else exact_rational(value)
    if found is None:
        raise TypeError(f"a formula cannot be combined with {shown(value)}")
    return Formula("number", found)


def symbol(name: str) -> Formula:
    return Formula("symbol", name)


def call(name: str, *args: Operand) -> Formula:
    return Formula("call", name, tuple(map(number, args)))


def listing(*args: Operand) -> Formula:
    return Formula("list", None, tuple(map(number, args)))


ZERO, ONE, HALF = number(0), number(1), number(fmpq(1, 2))
IMAGINARY_UNIT = Formula("power", None, (number(-1), HALF))
PI, INFINITY = symbol("pi"), symbol("oo")


def add(*operands: Operand) -> Formula:
    """The sum, flattened and without zeros."""
    terms: list[Formula] = []
    for operand in map(number, operands):
        if operand.kind == "sum":
            terms.extend(operand.args)
        elif operand.kind != "number" or operand.head != 0:
            terms.append(operand)
    if all(term.kind == "number" for term in terms):
        return number(sum(term.head for term in terms))
    return terms[0] if len(terms) == 1 else Formula("sum", None, tuple(terms))


def multiply(*operands: Operand) -> Formula:
    """The product, flattened, with its rational factor first."""
    coefficient = fmpq(1)
    factors: list[Formula] = []
    for operand in map(number, operands):
        for factor in operand.args if operand.kind == "product" else (operand,):
            if factor.kind == "number":
                coefficient *= factor.head
            else:
                factors.append(factor)
    if coefficient == 0 or not factors:
        return number(coefficient)
    if coefficient != 1:
        factors.insert(0, number(coefficient))
    return factors[0] if len(factors) == 1 else Formula("product", None, tuple(factors))


def power(base: Operand, exponent: Operand) -> Formula:
    """The principal power. Only integer exponents are moved inside, so the branch never changes."""
    b, e = number(base), number(exponent)
    if e == ZERO or b == ONE:
        return ONE
    if e == ONE:
        return b
    if e.kind == "number" and e.head.q == 1:
        if b.kind == "number" and b.head != 0 and abs(e.head) * b.head.height_bits() <= 1 << 16:
            return number(b.head ** int(e.head.p))
        if b.kind == "number" and b.head != 0 and e.head == -1:
            return number(1 / b.head)
        if b == IMAGINARY_UNIT:
            return (ONE, b, number(-1), -b)[int(e.head.p) % 4]
        if b.kind == "power":
            return power(b.args[0], multiply(b.args[1], e))
        if b.kind == "product":
            return multiply(*(power(factor, e) for factor in b.args))
    return Formula("power", None, (b, e))


def is_negative(formula: Formula) -> bool:
    """Whether the formula is written with a leading minus sign."""
    first = formula.args[0] if formula.kind == "product" else formula
    return first.kind == "number" and bool(first.head < 0)


def fraction(formula: Formula) -> tuple[bool, list[Formula], list[Formula]]:
    """A product laid out for printing: whether it is negative, the factors above the bar, those below."""
    negative = False
    above: list[Formula] = []
    below: list[Formula] = []
    for factor in formula.args if formula.kind == "product" else (formula,):
        if factor.kind == "number":
            negative ^= factor.head < 0
            above += [number(abs(factor.head.p))] if abs(factor.head.p) != 1 else []
            below += [number(factor.head.q)] if factor.head.q != 1 else []
        elif factor.kind == "power" and factor.args[1].kind == "number" and factor.args[1].head < 0:
            base, exponent = factor.args[0], -factor.args[1]
            below.append(base if exponent == ONE else Formula("power", None, (base, exponent)))
        else:
            above.append(factor)
    return negative, above, below
