"""The functions that coefficients and closed forms hold: SymPy's name of each, and what other systems call it."""

from typing import NamedTuple, TypeVar

from riccati.formula.node import Node

Tree = TypeVar("Tree", bound=Node)


CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
HYPERBOLIC = ("sinh", "cosh", "tanh", "coth", "sech", "csch")
JACOBI = ("jacobi_sn", "jacobi_cn", "jacobi_dn")  # of (u, m), where m is the square of the modulus
WEIERSTRASS = ("wp", "wp_prime")  # of (u, g2, g3)
ARGUMENTS = dict.fromkeys((*CIRCULAR, *HYPERBOLIC, "exp", "log", "atan", "asin"), 1)
ARGUMENTS |= dict.fromkeys(JACOBI, 2) | dict.fromkeys(WEIERSTRASS, 3)


class SpecialFunction(NamedTuple):
    arguments: int
    latex: str  # with a place for the order, if there is one
    sage: str
    flint: str  # a method of the last argument


CLASSICAL = {
    **{f"bessel{c}": SpecialFunction(2, c.upper() + "_{%s}", f"bessel_{c.upper()}", f"bessel_{c}") for c in "jyik"},
    **{f"airy{c}i": SpecialFunction(1, rf"\operatorname{{{c.upper()}i}}", f"airy_{c}i", f"airy_{c}i") for c in "ab"},
    **{
        f"airy{c}iprime": SpecialFunction(1, rf"\operatorname{{{c.upper()}i}}'", f"airy_{c}i_prime", f"airy_{c}i")
        for c in "ab"
    },
    **{f"elliptic_{c}": SpecialFunction(1, c.upper(), f"elliptic_{c}c", f"elliptic_{c}") for c in "ke"},
}
SPECIAL = CLASSICAL | {  # with those that primitives need
    **{name: SpecialFunction(1, rf"\operatorname{{{name}}}", name, name.lower()) for name in ("erf", "erfi", "Ei")},
    "uppergamma": SpecialFunction(2, r"\Gamma", "gamma_inc", "gamma_upper"),
}


def tricomi_entries(node: Tree) -> tuple[Tree, Tree, Tree] | None:
    """(1 - a, 1 - b, z) for meijerg([[1 - a], []], [[0, 1 - b], []], z), which is Γ(a) Γ(a - b + 1) U(a, b, z)."""
    groups = [group for row in node.args[:2] if row.kind == "list" for group in row.args if group.kind == "list"]
    if len(node.args) != 3 or [len(group.args) for group in groups] != [1, 0, 2, 0]:
        return None
    first, second = groups[2].args
    if not first.is_number(0) and not second.is_number(0):
        return None
    return groups[0].args[0], second if first.is_number(0) else first, node.args[2]
