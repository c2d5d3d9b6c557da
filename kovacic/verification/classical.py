"""The classical functions by their differential equations, and by the relations to their raised neighbours."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from flint import acb, fmpq

from riccati.errors import InputError
from riccati.formula.numeric import ball
from riccati.formula.special import CLASSICAL, tricomi_entries
from riccati.formula.tree import HALF, ONE, ZERO, Formula, add, call, listing, multiply

NEWTON_STEPS = 120  # a sample that is still poor after them is replaced by another
NAMES = ("hyper", "meijerg", *CLASSICAL)


def entries(node: Formula) -> list[Formula]:
    """The parameters and last the argument; for meijerg, those of the multiple of U(a, b, z) that it is."""
    if node.name.startswith("hyper"):
        return [*node.args[0].args, *node.args[1].args, node.args[2]]
    if not node.name.startswith("meijerg"):
        return list(node.args)
    if (found := tricomi_entries(node)) is None:
        raise InputError(f"{node!s:.60} is no confluent function")
    return [1 - found[0], 1 - found[1], found[2]]


def derived(node: Formula) -> Formula:
    """The derivative by the argument, as a function of its own."""
    return Formula("call", node.name + "'", node.args)


def underived(node: Formula) -> Formula:
    return Formula("call", node.name.rstrip("'"), node.args)


def second_derivative(node: Formula) -> Formula:
    """By the function's own equation."""
    *parameters, z = entries(node)
    if node.name.startswith("airy"):
        return z * node
    if node.name.startswith("bessel"):
        return (parameters[0] ** 2 / z**2 + (1 if node.name[-1] in "ik" else -1)) * node - derived(node) / z
    if len(parameters) == 2:
        return (node * parameters[0] - derived(node) * (parameters[1] - z)) / z
    a, b, c = parameters or (HALF, HALF, ONE)
    return (node * (a * b) - derived(node) * (c - z * (a + b + 1))) / (z * (1 - z))


def raised(node: Formula) -> tuple[Formula, Formula, Formula]:
    """(G, u, v) with F' = u·F + v·G, where G has each parameter one higher, or is Ai', Bi' or E."""
    *parameters, z = entries(node)
    if node.name.startswith("airy"):
        return call(node.name + "prime", z), ZERO, ONE
    if node.name == "elliptic_k":
        return call("elliptic_e", z), -HALF / z, HALF / (z * (1 - z))
    if node.name.startswith("bessel"):
        return call(node.name, parameters[0] + 1, z), parameters[0] / z, ONE if node.name == "besseli" else -ONE
    if node.name == "meijerg":
        rows = listing(listing(-parameters[0]), listing()), listing(listing(0, -parameters[1]), listing())
        return call("meijerg", *rows, z), ZERO, -ONE
    *upper, lower = parameters
    weight = upper[0] * (upper[1] if upper[1:] else 1) / lower
    return call("hyper", listing(*(a + 1 for a in upper)), listing(lower + 1), z), ZERO, weight


def base_of(node: Formula) -> Formula | None:
    """The function whose neighbour this is by its name."""
    if node.name == "elliptic_e":
        return call("elliptic_k", *node.args)
    return call(node.name.removesuffix("prime"), *node.args) if node.name.endswith("prime") else None


def with_small_argument(formula: Formula, point: dict[str, acb], x: str) -> dict[str, acb]:
    """The point with x moved by Newton's method until the classical functions have an argument near 1/2.

    Elsewhere they may be so large that a Wronskian cancels to any precision.
    """
    z = next((n.args[-1] for n in formula.walk() if n.kind == "call" and n.name in NAMES and x in n.names()), None)
    h, target = acb(fmpq(1, 1 << 20)), acb(fmpq(1, 2), fmpq(1, 5))
    if z is None:
        return point
    for _ in range(NEWTON_STEPS):
        here, there = (ball(z, point | {x: at}) for at in (point[x], point[x] + h))
        moved = (point[x] - (here / target).log() * h / (there / here).log() / 4).mid()
        point = point | {x: moved} if moved.is_finite() else point
    return point


def is_generalised(node: Formula) -> bool:
    """Whether this is a hypergeometric or Meijer function of order above 2. Primes on its name count powers of θ."""
    if node.kind != "call" or node.name.rstrip("'") not in ("hyper", "meijerg"):
        return False
    if node.name.startswith("hyper"):
        return [len(row.args) for row in node.args[:2]] not in ([2, 1], [1, 1])
    return tricomi_entries(node) is None


def theta_equation(node: Formula) -> list[Formula]:
    """The coefficients of 1, θ, θ², ... in Π (θ - b) ∓ z Π (θ + a), which annihilates a generalised function."""
    if node.name.startswith("hyper"):
        upper, exponents, sign = node.args[0].args, [ZERO, *(1 - b for b in node.args[1].args)], 1
    else:
        (first, _), (inner, outer) = (row.args for row in node.args[:2])
        upper, exponents, sign = tuple(1 - a for a in first.args), [*inner.args, *outer.args], (-1) ** len(inner.args)

    def expanded(shifts: Sequence[Formula]) -> list[Formula]:
        found = [ONE]
        for shift in shifts:
            found = [c * shift + lower for c, lower in zip([*found, ZERO], [ZERO, *found])]
        return found

    pairs = zip_longest(expanded([-b for b in exponents]), expanded(upper), fillvalue=ZERO)
    return [low - node.args[2] * high * sign for low, high in pairs]


def by_series(node: Formula) -> Formula:
    """A power of θ applied to a generalised hypergeometric function, in terms of its raised neighbours."""
    (upper, lower, z), weights = node.args, [ONE]
    for _ in range(node.name.count("'")):  # θ takes z^j F^(j) to j times that, plus the next
        weights = [c * j + before for j, (c, before) in enumerate(zip([*weights, ZERO], [ZERO, *weights]))]
    terms, scale = [], ONE
    for j, weight in enumerate(weights):
        rows = (listing(*(entry + j for entry in row.args)) for row in (upper, lower))
        terms.append(weight * scale * call("hyper", *rows, z))
        scale = multiply(scale, z, *(a + j for a in upper.args), *(1 / (b + j) for b in lower.args))
    return add(*terms)
