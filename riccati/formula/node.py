"""Expression trees as plain data, which is all that their printers need."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self

from flint import fmpq


class Node:
    """An immutable expression tree.

    `kind` is "number" (`head` is its `value`), "symbol" or "call" (`head` is its `name`), or one of "sum",
    "product", "power" and "list". Powers are principal, and the imaginary unit is the power (-1)^(1/2).
    """

    __slots__ = ("args", "head", "kind")
    args: tuple[Self, ...]

    def __init__(self, kind: str, head: fmpq | str | None = None, args: tuple[Self, ...] = ()) -> None:
        self.kind = kind
        self.head = head
        self.args = args

    @property
    def value(self) -> fmpq:
        assert isinstance(self.head, fmpq)
        return self.head

    @property
    def name(self) -> str:
        assert isinstance(self.head, str)
        return self.head

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return (self.kind, self.head, self.args) == (other.kind, other.head, other.args)

    def __hash__(self) -> int:
        return hash(self.head if self.kind == "number" else (self.kind, self.head, self.args))

    def walk(self) -> Iterator[Self]:
        """Every subtree, parents first, from left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.args))

    def names(self) -> set[str]:
        """The names of the free symbols."""
        if self.kind == "symbol":
            return {self.name}
        if self.is_call("CRootOf"):
            return set()
        return set().union(*(arg.names() for arg in self.args))

    def is_call(self, name: str) -> bool:
        return self.kind == "call" and bool(self.head == name)

    def is_number(self, value: fmpq | int) -> bool:
        return self.kind == "number" and self.head == value

    def is_imaginary_unit(self) -> bool:
        return self.kind == "power" and self.args[0].is_number(-1) and self.args[1].is_number(ONE_HALF)


class Infinity(str):
    """The name of the point at infinity, as against a parameter that is spelled the same."""


ONE_HALF = fmpq(1, 2)


def is_negative(formula: Node) -> bool:
    """Whether the formula is written with a leading minus sign."""
    first = formula.args[0] if formula.kind == "product" else formula
    return first.kind == "number" and bool(first.value < 0)


def fraction(formula: Node) -> tuple[bool, list[Node], list[Node]]:
    """A product laid out for printing: whether it is negative, the factors above the bar, those below."""
    negative = False
    above: list[Node] = []
    below: list[Node] = []
    for factor in formula.args if formula.kind == "product" else (formula,):
        if factor.kind == "number":
            negative ^= factor.value < 0
            above += [Node("number", fmpq(abs(factor.value.p)))] if abs(factor.value.p) != 1 else []
            below += [Node("number", fmpq(factor.value.q))] if factor.value.q != 1 else []
        elif factor.kind == "power" and factor.args[1].kind == "number" and factor.args[1].value < 0:
            base, exponent = factor.args[0], Node("number", -factor.args[1].value)
            below.append(base if exponent.is_number(1) else Node("power", None, (base, exponent)))
        else:
            above.append(factor)
    return negative, above, below
