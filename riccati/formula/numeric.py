"""Formulas evaluated in FLINT's ball arithmetic."""

import os
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache, reduce
from operator import add, mul

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from riccati import limits
from riccati.errors import InputError, LimitError
from riccati.formula.node import Node
from riccati.formula.special import CIRCULAR, HYPERBOLIC, SPECIAL, tricomi_entries
from riccati.numbers import integer

_NAMESAKES = "exp log asin acos atan asinh acosh atanh erfc gamma expint Si Ci Shi Chi"
_METHODS = {name: name.lower() for name in (*CIRCULAR, *HYPERBOLIC, *_NAMESAKES.split())} | {
    "lowergamma": "gamma_lower"
}
FUNCTIONS = frozenset({*_METHODS, *SPECIAL, "hyper"})  # which `ball` takes with any arguments


_lock = [threading.RLock()]
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _lock.append(threading.RLock()))


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """FLINT's precision for a block. It is one value for all threads, so they take turns."""
    with _lock[-1], ctx.workprec(bits):
        yield


def to_accuracy(compute: Callable[[], acb], digits: int) -> acb:
    """The ball that `compute` returns, at a working precision raised until it has `digits` digits.

    The value 0, and a value from inexact input, have no such ball: the last and smallest one is returned.
    """
    wanted = integer(digits, "the number of digits", 1)
    limits.check(wanted * 10 // 3, limits.NUMBER_BITS, "the precision in bits")
    bits = wanted * 333 // 100 + 8
    precision = bits + 32
    while True:
        with working_precision(precision):
            value = compute()
        if value.is_finite() and value.rel_accuracy_bits() >= bits:
            return value
        if precision > 8 * bits + 20_000:
            if value.is_finite():
                return value
            raise InputError("the formula has no finite value at this point")
        precision *= 2


def ball(formula: Node, values: Mapping[str, acb]) -> acb:
    """A ball around the value, at the working precision."""
    kind = formula.kind
    if kind == "number":
        return acb(formula.head)
    if kind == "symbol":
        if formula.head in values:
            return values[formula.name]
        if formula.head == "pi":
            return acb.pi()
        raise InputError(f"no value is given for {formula.head}")
    if kind == "call":
        return _call(formula, values)
    args = [ball(arg, values) for arg in formula.args]
    if kind == "power":
        return args[0] ** args[1]
    if kind == "list":
        raise LimitError("a list cannot be evaluated numerically")
    return reduce(add if kind == "sum" else mul, args)


def _hypergeometric(formula: Node, values: Mapping[str, acb]) -> acb:
    upper, lower = ([ball(entry, values) for entry in row.args] for row in formula.args[:2])
    z = ball(formula.args[2], values)
    if (len(upper), len(lower)) != (2, 1):
        return z.hypgeom(upper, lower)
    # No ball shows that a difference of parameters is an integer, and FLINT's transformations must know it.
    (a, b), (c,) = (row.args for row in formula.args[:2])
    signed = {"ab": ([a], b), "ac": ([a], c), "bc": ([b], c), "abc": ([a, b], c)}
    return z.hypgeom_2f1(*upper, *lower, **{flag: _differ_by_integer(*sides) for flag, sides in signed.items()})


def _call(formula: Node, values: Mapping[str, acb]) -> acb:
    name = formula.name
    if name == "CRootOf":
        return _indexed_root(formula, ctx.prec)
    if name == "RootOf":
        return _anonymous_root(formula, values)
    if name == "hyper":
        return _hypergeometric(formula, values)
    if name == "meijerg" and (entries := tricomi_entries(formula)):
        upper, lower, z = (ball(entry, values) for entry in entries)
        return z.hypgeom_u(-upper + 1, -lower + 1) * (-upper + 1).gamma() * (lower - upper + 1).gamma()
    args = [ball(arg, values) for arg in formula.args]
    if name in SPECIAL and len(args) == SPECIAL[name].arguments:
        special: Callable[..., acb] = getattr(args[-1], SPECIAL[name].flint)
        return special(1) if name.endswith("prime") else special(*args[:-1])
    if name not in _METHODS:
        raise LimitError(f"a formula with {name} cannot be evaluated numerically")
    method: Callable[..., acb] = getattr(args[-1], _METHODS[name])
    return method(*args[:-1])


def _as_polynomial(formula: Node, values: Mapping[str, acb]) -> acb_poly:
    """In the one name that has no value."""
    if formula.kind == "symbol" and formula.head not in values:
        return acb_poly([acb(0), acb(1)])
    if formula.kind in ("sum", "product"):
        return reduce(add if formula.kind == "sum" else mul, (_as_polynomial(arg, values) for arg in formula.args))
    if formula.kind == "power" and str(formula.args[1]).isdigit():
        return reduce(mul, [_as_polynomial(formula.args[0], values)] * int(formula.args[1].value))
    return acb_poly([ball(formula, values)])


def _anonymous_root(root: Node, values: Mapping[str, acb]) -> acb:
    """The roots are numbered in the order of a general linear form. Not a number where they cannot be told apart."""
    try:
        roots = _as_polynomial(root.args[0], values).roots(arb(2) ** -(ctx.prec // 2), 4 * ctx.prec)
    except ValueError:
        return acb("nan")
    return sorted(roots, key=lambda z: (z.real + z.imag / 1009).mid())[int(root.args[1].value)]


def _differ_by_integer(summands: list[Node], other: Node) -> bool:
    """True only if the sum less the other is an integer, as the terms show it."""
    total: dict[tuple[Node, ...], fmpq] = {}
    waiting = [*((node, fmpq(1)) for node in summands), (other, fmpq(-1))]
    while waiting:
        node, weight = waiting.pop()
        factors = node.args if node.kind == "product" else (node,)
        if factors[0].kind == "number":
            weight, factors = weight * factors[0].value, factors[1:]
        if len(factors) == 1 and factors[0].kind == "sum":
            waiting += [(term, weight) for term in factors[0].args]
        else:
            total[factors] = total.get(factors, fmpq(0)) + weight
    return all(not weight if factors else weight.q == 1 for factors, weight in total.items())


@lru_cache(maxsize=1024)
def _located(root: Node, digits: int) -> tuple[fmpq_poly, fmpq, fmpq]:
    """The polynomial of a `CRootOf`, and its value to `digits` places. SymPy defines the index, so it is asked."""
    import sympy

    from riccati.formula.to_sympy import to_sympy

    scale, value = to_sympy(root).as_coeff_Mul()
    step = sympy.Rational(1, 10**digits)
    near = scale * value.eval_rational(step, step) if isinstance(value, sympy.CRootOf) else scale * value
    polynomial = sympy.Poly(to_sympy(root.args[0]))
    coefficients = [fmpq(int(c.p), int(c.q)) for c in reversed(polynomial.all_coeffs())]
    real, imaginary = (sympy.Rational(part.n(2 * digits)) for part in near.as_real_imag())
    return fmpq_poly(coefficients), fmpq(int(real.p), int(real.q)), fmpq(int(imaginary.p), int(imaginary.q))


@lru_cache(maxsize=1024)
def _indexed_root(root: Node, precision: int) -> acb:
    """At the working precision, which is an argument for the sake of the cache."""
    digits = 3
    while True:
        polynomial, real, imaginary = _located(root, digits)
        roots = [z for z, _ in polynomial.complex_roots()]
        reach = (max(abs(z).upper() for z in roots) + 1) * fmpq(4, 10**digits)
        near = [z for z in roots if not abs(z - acb(real, imaginary)) > reach]
        if len(near) == 1:
            return near[0]
        digits *= 2
