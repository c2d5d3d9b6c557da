"""Sums and products over all the roots of a polynomial, recognised so that they can be differentiated as traces.

Substituting them root by root would need the splitting field, of degree up to n!.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable

from riccati.algebra.factorisation import norm
from riccati.algebra.field import Field
from riccati.algebra.poly import ZERO
from riccati.algebra.rational_function import RationalFunction
from riccati.equation.second_order import Equation
from riccati.formula.tree import Formula, add, call, multiply, symbol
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


def with_traces(formula: Formula, equation: Equation) -> Formula:
    """The formula with each full set of conjugate logarithms as Integral(derivative, x, the sum itself)."""
    if formula.is_call("CRootOf") or not any(n.is_call("CRootOf") for n in formula.outline()):
        return formula
    args = [with_traces(arg, equation) for arg in formula.args]
    if formula.kind not in ("sum", "product"):
        return Formula(formula.kind, formula.head, tuple(args))
    x, in_product = equation.variable, formula.kind == "product"
    own = {level.root for level in equation.field.tower()}
    families: dict[Hashable, dict[Formula, tuple[int, RationalFunction, Field]]] = defaultdict(dict)
    for k, arg in enumerate(args):
        roots = {node for node in arg.walk() if node.is_call("CRootOf")} - own
        pair = _logarithm(arg, in_product)
        if pair is None or len(roots) != 1 or x in pair[0].names() or not _is_polynomial(pair[1], x):
            continue
        (root,), reader = roots, Reader(x, equation.field, checked=False)
        for node in arg.walk():
            if node.kind == "power" and x not in node.names() and root not in node.walk():
                reader.scalar(node)
        base, _, f = reader.field, reader.scalar(root), reader.function(pair[1])
        rate, field = f.derivative() / f * reader.scalar(pair[0]), reader.field
        if field.base is base and field.root == root and str(root.args[1]).isdigit():
            shape = [(str(part.num), str(part.den)) for part in map(field, (rate.num.raw, rate.den.raw))]
            families[base, root.args[0], str(field.relations[0]), *shape].setdefault(root, (k, rate, field))
    replaced: dict[int, Formula | int] = {}
    for family in families.values():
        places, (_, rate, field) = [k for k, _, _ in family.values()], next(iter(family.values()))
        if len(places) == field.degree:
            members = [args[k] for k in places]
            whole = call("log", multiply(*members)) if in_product else add(*members)
            integral = call("Integral", _trace(rate, field).formula(), symbol(x), whole)
            replaced |= dict.fromkeys(places, int(in_product))
            replaced[places[0]] = call("exp", integral) if in_product else integral
    return (multiply if in_product else add)(*(replaced.get(k, arg) for k, arg in enumerate(args)))
