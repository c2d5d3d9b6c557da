"""Sums and products over all the roots of a polynomial, recognised so that they can be differentiated as traces.

Substituting them root by root would need the splitting field, of degree up to n!.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from riccati.algebra.factorisation import norm
from riccati.algebra.field import Field
from riccati.algebra.poly import ZERO
from riccati.algebra.rational_function import RationalFunction
from riccati.formula.tree import Formula, add, call, multiply, symbol
from riccati.operators.equation import Equation
from riccati.reading.reader import Reader


def _logarithm(node: Formula, in_product: bool) -> tuple[Formula, Formula] | None:
    """(c, f) for the factor f^c of a product, or the term c·log(f) of a sum."""
    if in_product:
        return (node.args[1], node.args[0]) if node.kind == "power" else None
    if node.kind == "product" and node.args[-1].is_call("log"):
        return multiply(*node.args[:-1]), node.args[-1].args[0]
    return None


def _is_polynomial(f: Formula, x: str) -> bool:
    inner = (node for node in f.walk() if node.kind in ("power", "call") and x in node.names())
    return x in f.names() and all(node.kind == "power" and str(node.args[1]).isdigit() for node in inner)


def _trace(g: RationalFunction, field: Field) -> RationalFunction:
    assert field.base is not None
    den = norm(g.den, field)
    num = g.num * (den // g.den)
    diagonal = ((num * field.generator**k).coordinates(field, field.base)[k] for k in range(field.degree))
    return RationalFunction(sum(diagonal, ZERO), den, g.variable)


class _Conjugate(NamedTuple):
    """A logarithm with one indexed root: its derivative, over the field that this root generates."""

    root: Formula
    rate: RationalFunction
    field: Field

    def family(self) -> Hashable:
        """The same for all conjugates: the polynomial of the root, and the derivative as a polynomial in it."""
        shape = [(str(part.num), str(part.den)) for part in map(self.field, (self.rate.num.raw, self.rate.den.raw))]
        return self.field.base, self.root.args[0], str(self.field.relations[0]), *shape


def _conjugate(node: Formula, in_product: bool, equation: Equation) -> _Conjugate | None:
    x, pair = equation.variable, _logarithm(node, in_product)
    roots = {part for part in node.walk() if part.is_call("CRootOf")} - {level.root for level in equation.field.tower()}
    if pair is None or len(roots) != 1 or x in pair[0].names() or not _is_polynomial(pair[1], x):
        return None
    (root,), reader = roots, Reader(x, equation.field, checked=False)
    for part in node.walk():  # the other radicals come first, so that the root is on top of the tower
        if part.kind == "power" and x not in part.names() and root not in part.walk():
            reader.scalar(part)
    base, _, f = reader.field, reader.scalar(root), reader.function(pair[1])
    rate, field = f.derivative() / f * reader.scalar(pair[0]), reader.field
    is_on_top = field.base is base and field.root == root and str(root.args[1]).isdigit()
    return _Conjugate(root, rate, field) if is_on_top else None


def _full_sets(args: Sequence[Formula], in_product: bool, equation: Equation) -> Iterator[tuple[list[int], _Conjugate]]:
    """The places of each set that has all conjugates of a logarithm, and one of them."""
    families: dict[Hashable, dict[Formula, tuple[int, _Conjugate]]] = defaultdict(dict)
    for k, arg in enumerate(args):
        if (found := _conjugate(arg, in_product, equation)) is not None:
            families[found.family()].setdefault(found.root, (k, found))
    for family in families.values():
        _, first = next(iter(family.values()))
        if len(family) == first.field.degree:
            yield [k for k, _ in family.values()], first


def with_traces(formula: Formula, equation: Equation) -> Formula:
    """The formula with each full set of conjugate logarithms as Integral(derivative, x, the sum itself)."""
    if formula.is_call("CRootOf") or not any(n.is_call("CRootOf") for n in formula.outline()):
        return formula
    args = [with_traces(arg, equation) for arg in formula.args]
    if formula.kind not in ("sum", "product"):
        return Formula(formula.kind, formula.head, tuple(args))
    in_product, replaced = formula.kind == "product", dict[int, Formula | int]()
    for places, (_, rate, field) in _full_sets(args, in_product, equation):
        members = [args[k] for k in places]
        whole = call("log", multiply(*members)) if in_product else add(*members)
        integral = call("Integral", _trace(rate, field).formula(), symbol(equation.variable), whole)
        replaced |= dict.fromkeys(places, int(in_product))
        replaced[places[0]] = call("exp", integral) if in_product else integral
    return (multiply if in_product else add)(*(replaced.get(k, arg) for k, arg in enumerate(args)))
