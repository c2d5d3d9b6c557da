"""Whether a relation among principal radicals of parameters holds for all values, or depends on them.

Radicands that differ by a positive factor have the same logarithm up to a constant, so their radicals are powers of
one root w = z^(1/L). If the roots of the different radicands are independent, they make up an irreducible variety.
A relation that holds near one point then holds everywhere, and one sample decides it. Otherwise, as for √(a²) = a
or √(ab) = √a √b, nothing is claimed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from math import gcd, lcm

from flint import fmpq

from riccati.algebra.extension import is_negative_real
from riccati.algebra.field import Element, Scalar, lowered, scalar_formula
from riccati.algebra.poly import X, absolute_norm
from riccati.formula.tree import IMAGINARY_UNIT, PI, Formula, number


@dataclass
class _Root:
    """radicand^(1/index), with the `spellings` of its radicand that were met."""

    radicand: Element
    index: int = 1
    spellings: set[Formula] = field(default_factory=set)

    def divisor(self) -> dict[str, int]:
        """The irreducible factors of the radicand's norm, with their exponents."""
        norm = absolute_norm(X - self.radicand)
        value = norm[0] / norm.leading()
        if not isinstance(value, Element):
            return {}
        sides = [(value.num, 1), *([] if value.den is None else [(value.den, -1)])]
        return {str(f): sign * int(k) for side, sign in sides for f, k in side.factor()[1]}

    def uses(self, other: _Root) -> bool:
        inner = (node for spelling in self.spellings for node in spelling.walk())
        return any(_is_radical(node) and node.args[0] in other.spellings for node in inner)


def _varies(formula: Formula) -> bool:
    return bool(formula.names() - {"pi"})


def _is_radical(node: Formula) -> bool:
    return node.kind == "power" and node.args[1].kind == "number" and node.args[1].value.q > 1 and _varies(node)


def _is_positive(c: Scalar) -> bool:
    c = lowered(c)
    return not scalar_formula(c).names() and is_negative_real(-c) if isinstance(c, Element) else bool(c > 0)


def _roots(formulas: Iterable[Formula], value: Callable[[Formula], Scalar]) -> list[_Root]:
    roots: list[_Root] = []
    for node in {node: None for formula in formulas for node in formula.walk() if _is_radical(node)}:
        base, exponent = node.args[0], node.args[1].value
        while _is_radical(base) and 0 < base.args[1].value < fmpq(1):
            base, exponent = base.args[0], fmpq(1, exponent.q * base.args[1].value.q)
        radicand = lowered(value(base))
        if isinstance(radicand, Element):
            root = next((root for root in roots if _is_positive(radicand / root.radicand)), None)
            if root is None:
                roots.append(root := _Root(radicand))
            root.index = lcm(root.index, int(exponent.q))
            root.spellings.add(base)
    return roots


def are_independent(formulas: Iterable[Formula], value: Callable[[Formula], Scalar]) -> bool:
    """True only if the radicals of parameters in the formulas are independent; `value` evaluates a radicand.

    They are if, in some order, each root ramifies totally where the earlier ones are units.
    """
    left = [(root, root.divisor()) for root in _roots(formulas, value)]

    def may_come_last(root: _Root, divisor: dict[str, int]) -> bool:
        others = [pair for pair in left if pair[0] is not root]
        own = (k for f, k in divisor.items() if not any(f in theirs for _, theirs in others))
        return gcd(root.index, *own) == 1 and not any(other.uses(root) for other, _ in others)

    while left:
        last = next((pair for pair in left if may_come_last(*pair)), None)
        if last is None:
            return False
        left = [pair for pair in left if pair is not last]
    return True


def _as_power(root: Formula) -> tuple[Formula, fmpq] | None:
    """(z, e) for a radical z^e, and (-1, q) for exp(iπq) as the reader writes it."""
    if root.kind == "power" and root.args[1].kind == "number":
        return root.args[0], root.args[1].value
    if root.is_call("exp") and root.args[0].args[-2:] == (IMAGINARY_UNIT, PI) and len(root.args[0].args) == 3:
        turns = root.args[0].args[0]
        return (number(-1), turns.value) if turns.kind == "number" else None
    return None


def exponent_over(root: Formula, known: Formula) -> int | None:
    """A positive k with root = known^k, if the two are written as powers of one base that show it."""
    if root == known:
        return 1
    first, second = _as_power(root), _as_power(known)
    if first is None or second is None or first[0] != second[0]:
        return None
    if first[0] != number(-1):
        return int(k.p) if (k := first[1] / second[1]).q == 1 and k > 0 else None
    order = int((second[1] / 2).q)
    return next((k for k in range(1, order + 1) if ((k * second[1] - first[1]) / 2).q == 1), None)
