"""Differential operators, applied to what stands on their right: d/dx in any spelling, Dx, D and θ = x·Dx."""

from collections.abc import Callable

from riccati import limits
from riccati.errors import InputError
from riccati.formula.tree import Formula, call, symbol
from riccati.reading.letters import is_letter, stem
from riccati.reading.reader import quoted
from riccati.reading.roles import usual_variable

MOST_TERMS = 10_000  # of an operator that is multiplied out; with more it is refused
OPERATOR = "d/dx"  # the head of the parser's node for a bare operator; its arguments are the variable and the order
_NOTHING = Formula("product", None, ())


class NoDerivativeError(InputError):
    """What was given is a function, and no equation."""


def order_check(order: int) -> int:
    if order > limits.ORDER:
        raise InputError(f"the order of the equation is beyond the limit of {limits.ORDER}")
    return order


def derivative_order(formula: Formula) -> int:
    if formula.kind != "number" or formula.value.q != 1 or formula.value < 0:
        raise InputError(f"the order of a derivative must be a natural number, not {quoted(formula)}")
    return order_check(int(formula.value.p))


def is_derivative(node: Formula) -> bool:
    return node.is_call("prime") or node.is_call("diff")


def holds(node: Formula, heads: frozenset[str] | set[str]) -> bool:
    """Whether a symbol or a call with one of these names occurs."""
    return any(part.kind in ("symbol", "call") and part.head in heads for part in node.outline())


class _Action:
    """The action of a polynomial in one derivation, which is the node with this `head`."""

    def __init__(self, head: str, derivation: Callable[[Formula, Formula], Formula]) -> None:
        self.heads, self.derivation, self.terms = {head}, derivation, 0

    def apply(self, node: Formula, target: Formula) -> Formula:
        self.terms += 1
        limits.check(self.terms, MOST_TERMS, "the number of terms in the expanded operator")
        if not holds(node, self.heads):
            return Formula("product", None, (node, target))
        if node.head in self.heads:
            return self.derivation(node, target)
        if node.kind == "sum":
            return Formula("sum", None, tuple(self.apply(term, target) for term in node.args))
        factors = node.args
        if node.kind == "power" and node.args[1].kind == "number" and node.args[1].value.q == 1:
            factors = (node.args[0],) * derivative_order(node.args[1])
        elif node.kind != "product":
            raise InputError(f"{quoted(node)} is not a linear differential operator")
        order_check(sum(holds(factor, self.heads) for factor in factors))
        limits.check(len(factors), limits.NESTING, "the number of factors in an operator")
        for factor in reversed(factors):
            target = self.apply(factor, target)
        return target


def _checked(tree: Formula) -> Formula:
    """The tree, if it is within the limits when its shared subtrees are counted each time."""
    known: dict[int, tuple[int, int]] = {}

    def measure(node: Formula, depth: int) -> tuple[int, int]:
        limits.check(depth, 2 * limits.NESTING, "the depth of nesting")
        if id(node) not in known:
            parts = [measure(arg, depth + 1) for arg in node.args]
            known[id(node)] = 1 + sum(size for size, _ in parts), 1 + max((height for _, height in parts), default=0)
        return known[id(node)]

    size, height = measure(tree, 0)
    limits.check(height, 2 * limits.NESTING, "the depth of nesting")
    limits.check(size, limits.TEXT_LENGTH, "the size of the expanded operator")
    return tree


def one_side(tree: Formula) -> Formula:
    """The left side of an equation less its right side."""
    if not tree.is_call("Eq"):
        return tree
    left, right = tree.args
    return left if right.is_number(0) else Formula("sum", None, (left, -right))


def without_label(tree: Formula, functions: frozenset[str], variable: str) -> Formula:
    """The right side, if the left one only names it: any new name names an operator, and L or a word an expression."""
    left, right = tree.args if tree.is_call("Eq") else (tree, tree)
    label, *rest = left.args if left.kind == "product" else (left,)
    if label is right or label.kind not in ("symbol", "call") or label.name in (variable, "prime", "diff", *functions):
        return tree
    if holds(right, {label.name}) or not (holds(right, {"prime", "diff", OPERATOR}) or _operator_names(right, None)):
        return tree
    if rest or label.args:
        if stem(label.name) == "L" and holds(left, functions or {"y"}):
            raise InputError(f"{label.name} may name the operator or be a constant: leave it out, or move the term")
        return tree if functions or rest else right
    is_word = not is_letter(label.name) or stem(label.name) == "L"
    return right if is_word or not (functions or holds(right, {"y"})) else tree


def _dangles(node: Formula) -> bool:
    return node.kind == "product" and holds(node, {OPERATOR})


def with_applied_operators(tree: Formula, functions: frozenset[str], variable: str) -> Formula:
    """An equation in which each d/dx has acted on the factors to its right, as far as the unknown.

    With no unknown in it, the whole is an operator. One that is left with nothing to act on is refused.
    """
    action = _Action(OPERATOR, lambda node, target: call("diff", target, *node.args))

    def resolved(node: Formula) -> Formula:
        if node.head == OPERATOR or not holds(node, action.heads):
            return node
        if node.kind != "product":
            return Formula(node.kind, node.head, tuple(map(resolved, node.args)))
        factors = [part for f in map(resolved, node.args) for part in (f.args if _dangles(f) else (f,))]
        k = next((k for k, factor in enumerate(factors) if holds(factor, functions)), 0)
        operator, rest = Formula("product", None, tuple(factors[:k])), factors[k + 1 :]
        if not holds(operator, action.heads):
            return Formula("product", None, tuple(factors))
        if any(variable in factor.names() for factor in rest):
            raise InputError(f"a derivative may or may not act on {quoted(rest[0])}: write brackets")
        return _checked(Formula("product", None, (action.apply(operator, factors[k]), *rest)))

    if not holds(tree, functions):
        return _checked(action.apply(one_side(tree), symbol("y" if variable != "y" else "f")))
    if holds(tree := resolved(tree), action.heads):
        raise InputError(f"d/d{variable} acts on no unknown function: put what it acts on in brackets after it")
    return _checked(tree)


def _operator_names(tree: Formula, variable: str | None) -> set[str]:
    names = tree.names()
    found = {name for name in names if len(name) > 1 and name[0] == "D" and name[1:].lstrip("_")[:1].isalpha()}
    found = {n for n in found if (x := n[1:].lstrip("_")) == variable or (not variable and (x in names or len(x) == 1))}
    return found or names & {"theta", "vartheta"} - {variable} or names & {"D"}


def operator_equation(tree: Formula, variable: str | None) -> tuple[Formula, str, str]:
    """The equation, its function and its variable, for an operator in Dx, D or θ. As in ore_algebra, Dx*x is x*Dx + 1.

    The function is y. It is either written in every term that has the operator, or nowhere.
    """
    if len(found := _operator_names(tree, variable)) != 1:
        raise NoDerivativeError("the equation has no derivative")
    name = found.pop()
    euler = name[0] != "D"
    variable = (name[1:].lstrip("_") if not euler else "") or variable or usual_variable(tree.names(), [])
    function = next(f for f in ("y", "f", "w") if f != variable)
    written = holds(tree, {function})
    if not written and tree.is_call("Eq") and tree.args[0] == symbol(name) and not tree.args[1].is_number(0):
        raise InputError(f"{name} may be an operator or a derivative: write {name[1:]}' for the derivative")

    def derivation(_: Formula, target: Formula) -> Formula:
        if target is _NOTHING:
            raise InputError(f"{name} acts on nothing: write {function} after it")
        slope = call("diff", target, symbol(variable), 1)
        return Formula("product", None, (symbol(variable), slope)) if euler else slope

    applied = _Action(name, derivation).apply(one_side(tree), _NOTHING if written else symbol(function))
    return _checked(applied), function, variable
