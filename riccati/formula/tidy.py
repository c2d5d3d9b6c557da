"""Rewritings that make a formula read better and never change its value or its branch."""

from collections import Counter
from collections.abc import Sequence

from flint import fmpq

from riccati.formula.node import is_negative
from riccati.formula.tree import HALF, Formula, add, call, multiply, power, symbol

_LETTERS = ("alpha", "beta", "theta", "rho", "sigma", "eta", "kappa", "xi")


def with_sign_inside(formula: Formula) -> Formula:
    """1 - x for -(x - 1): a leading minus sign goes into the one sum of a product, if that has a negative term."""
    if formula.kind == "product" and is_negative(formula):
        sums = [factor for factor in formula.args if factor.kind == "sum"]
        if len(sums) == 1 and any(map(is_negative, sums[0].args)):
            terms = [-term for term in reversed(sums[0].args)]
            first = next(k for k, term in enumerate(terms) if not is_negative(term))
            flipped = add(terms.pop(first), *terms)
            return multiply(-1, *(flipped if factor is sums[0] else factor for factor in formula.args))
    return formula


def collected(formula: Formula) -> Formula:
    """A product with the rational powers of equal bases merged, and the square roots of positive integers too."""
    if formula.kind != "product":
        return formula
    exponents: dict[Formula, fmpq] = {}
    outside, radicand = fmpq(1), fmpq(1)
    for factor in formula.args:
        plain = factor.kind != "power" or factor.args[1].kind != "number"
        base, exponent = (factor, fmpq(1)) if plain else (factor.args[0], factor.args[1].value)
        if base.kind == "number" and exponent == HALF.value and base.value > 0 and base.value.q == 1:
            common = radicand.gcd(base.value)
            outside, radicand = outside * common, radicand * base.value / common**2
        elif factor == -1:  # beside I, it is no power of -1
            outside = -outside
        else:
            exponents[base] = exponents.get(base, fmpq(0)) + exponent
    return multiply(outside, power(radicand, HALF), *(power(base, exponent) for base, exponent in exponents.items()))


def with_named_roots(formulas: Sequence[Formula]) -> tuple[list[Formula], list[Formula]]:
    """The formulas with a Greek letter for each `CRootOf` that repeats, and the equations that define the letters."""
    counts = Counter(node for formula in formulas for node in formula.walk() if node.is_call("CRootOf"))
    repeated = [root for root, count in counts.items() if count > 1]
    if not repeated:
        return list(formulas), []
    taken = set().union(*(formula.names() for formula in formulas))
    names = dict(zip(repeated, (symbol(name) for name in _LETTERS if name not in taken)))

    def renamed(node: Formula) -> Formula:
        if node.is_call("CRootOf"):
            return names.get(node, node)
        return Formula(node.kind, node.head, tuple(map(renamed, node.args))) if node.args else node

    return list(map(renamed, formulas)), [call("Eq", name, root) for root, name in names.items()]
