"""Expression trees as plain data, which is all that their printers need."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self, cast

from flint import fmpq, fmpz

from riccati.pickles import Reduced, stored


class Node:
    """An immutable expression tree.

    `kind` is "number" (`head` is its `value`), "symbol" or "call" (`head` is its `name`), or one of "sum",
    "product", "power" and "list". Powers are principal, and the imaginary unit is the power (-1)^(1/2).
    """

    __slots__ = ("_hash", "args", "head", "kind")
    _hash: int
    args: tuple[Self, ...]

    def __init__(self, kind: str, head: fmpq | str | None = None, args: tuple[Self, ...] = ()) -> None:
        self.kind = kind
        self.head = head
        self.args = args

    @property
    def value(self) -> fmpq:
        """The rational number that a number stands for."""
        assert isinstance(self.head, fmpq)
        return self.head

    @property
    def name(self) -> str:
        """The name of a symbol, or of the function in a call."""
        assert isinstance(self.head, str)
        return self.head

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return (self.kind, self.head, self.args) == (other.kind, other.head, other.args)

    def __hash__(self) -> int:
        if isinstance(c := self.head, fmpq):
            return hash(c.p if c.q == 1 else c)  # as Python's own numbers; FLINT is slow to hash a fraction
        if not hasattr(self, "_hash"):
            self._hash = hash((self.kind, c, *self._sample()))
        return self._hash

    def _sample(self) -> tuple[object, ...]:
        """What is hashed of the arguments: of a sum, its two ends."""
        shown = (self.args[0], self.args[-1]) if self.kind == "sum" and self.args else self.args
        return tuple([(c.p, c.q) if isinstance(c := arg.head, fmpq) else arg for arg in shown])

    def walk(self) -> Iterator[Self]:
        """Every subtree, parents first, from left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.args))

    def outline(self) -> list[Self]:
        """Every subtree, parents first, but of an `Expansion` only the variable."""
        found = [self]
        for node in found:
            found += cast("tuple[Self]", (node.variable,)) if isinstance(node, Expansion) else node.args
        return found

    def names(self) -> set[str]:
        """The names of the free symbols."""
        if self.kind == "symbol":
            return {self.name}
        if self.is_call("CRootOf"):
            return set()
        return set().union(*(arg.names() for arg in self.args))

    def is_call(self, name: str) -> bool:
        """Whether this is a call of the named function."""
        return self.kind == "call" and bool(self.head == name)

    def is_number(self, value: fmpq | int) -> bool:
        """Whether this is the given rational number."""
        return self.kind == "number" and self.head == value

    def is_imaginary_unit(self) -> bool:
        """Whether this is the square root of -1."""
        return self.kind == "power" and self.args[0].is_number(-1) and self.args[1].is_number(ONE_HALF)


class Expansion(Node):
    """A polynomial with two or more terms and integer `coefficients`, from the constant term up: a sum.

    Long answers are mostly such sums, so they are printed from the coefficients, once. Their terms are built only when
    something reads `args`.
    """

    coefficients: list[fmpz]
    variable: Node
    written: str | None = None  # in brackets


class Infinity(str):
    """The name of the point at infinity, as against a parameter that is spelled the same."""

    def __reduce__(self) -> Reduced:
        return stored(Infinity, str(self))


ONE_HALF = fmpq(1, 2)


def is_negative(formula: Node) -> bool:
    """Whether the formula is written with a leading minus sign."""
    first = formula.args[0] if formula.kind == "product" else formula
    return first.kind == "number" and bool(first.value < 0)
