"""The classical functions of closed forms at their singular points, in terms of series."""

from __future__ import annotations

import sympy
from sympy import Expr, S, digamma, factorial, gamma, log, pi

BESSEL = (sympy.besselj, sympy.bessely, sympy.besseli, sympy.besselk)
ELLIPTIC = (sympy.elliptic_k, sympy.elliptic_e)


def branches_at_zero(node: Expr) -> bool:
    """Whether a Bessel function, or the Meijer function of a closed form, is not entire."""
    return not (isinstance(node, (sympy.besselj, sympy.besseli)) and node.args[0].is_integer)


def as_gauss(node: Expr) -> Expr:
    """A complete elliptic integral as a 2F1."""
    return pi / 2 * sympy.hyper([S.Half if isinstance(node, sympy.elliptic_k) else -S.Half, S.Half], [1], node.args[0])


def _regular(order: Expr, z: Expr, sign: int) -> Expr:
    """I for the sign 1, and J for -1."""
    if order.is_Integer and order < 0:
        return sign**-order * _regular(-order, z, sign)
    return (z / 2) ** order / gamma(order + 1) * sympy.hyper([], [order + 1], sign * z**2 / 4)


def bessel_at_zero(node: Expr, terms: int) -> Expr:
    """A Bessel function by series. Y and K of integer order are cut off after this many terms beyond the pole."""
    (order, z), sign = node.args, 1 if isinstance(node, (sympy.besseli, sympy.besselk)) else -1
    if isinstance(node, (sympy.besselj, sympy.besseli)):
        return _regular(order, z, sign)
    if not order.is_Integer:
        plus, minus = _regular(order, z, sign), _regular(-order, z, sign)
        return (pi / 2 * (minus - plus) if sign > 0 else plus * sympy.cos(pi * order) - minus) / sympy.sin(pi * order)
    n = abs(int(order))
    pole = sum(factorial(n - k - 1) / factorial(k) * (-sign) ** k * (z / 2) ** (2 * k - n) for k in range(n))
    rest = sum(
        (digamma(k + 1) + digamma(n + k + 1) - 2 * log(z / 2))
        * sign**k
        * (z / 2) ** (2 * k + n)
        / factorial(k)
        / factorial(n + k)
        for k in range(terms)
    )
    return (pole + (-1) ** n * rest) / 2 if sign > 0 else -(pole + rest) / pi * (-1) ** (n if order < 0 else 0)


def tricomi_at_zero(node: Expr, terms: int) -> Expr:
    """meijerg([[α], []], [[β, β + n], []], z) by its residues, cut off after this many terms beyond the simple ones."""
    (low, high), z = sorted(node.bm), node.argument
    a, n = 1 - node.an[0], int(high - low)
    simple = sum(
        gamma(a + low + k) * factorial(n - k - 1) / factorial(k) * (-1) ** k * z ** (low + k) for k in range(n)
    )
    weights = (digamma(k + 1) + digamma(n + k + 1) - digamma(a + high + k) - log(z) for k in range(terms))
    double = (
        w * gamma(a + high + k) * z ** (high + k) / factorial(k) / factorial(n + k) for k, w in enumerate(weights)
    )
    return simple + (-1) ** n * sum(double)


def gauss_at_one(node: Expr, terms: int) -> Expr:
    """A 2F1 with an integer c - a - b in powers of 1 - z, cut off after this many terms with the logarithm."""
    (a, b), (c,), z = node.args
    n, w = int(c - a - b), 1 - z
    if n < 0:
        return w**n * gauss_at_one(sympy.hyper([c - a, c - b], [c], z), terms)
    finite = sum(sympy.rf(a, k) * sympy.rf(b, k) * factorial(n - k - 1) / factorial(k) * (-w) ** k for k in range(n))
    rest = sum(
        sympy.rf(a + n, k)
        * sympy.rf(b + n, k)
        / factorial(k)
        / factorial(k + n)
        * w**k
        * (log(w) - digamma(k + 1) - digamma(k + n + 1) + digamma(a + k + n) + digamma(b + k + n))
        for k in range(terms)
    )
    return gamma(c) * (finite / (gamma(a + n) * gamma(b + n)) - (-w) ** n * rest / (gamma(a) * gamma(b)))
