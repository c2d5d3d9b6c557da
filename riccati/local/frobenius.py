"""Exact power series at a point of the field of constants."""

from __future__ import annotations

from flint import fmpq

from riccati.algebra.field import Scalar, lowered
from riccati.algebra.linear import padded
from riccati.algebra.poly import ONE, Poly, X, constant, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction


def series_inverse(f: Poly, length: int) -> Poly:
    """1/f modulo x^length, by Newton's method."""
    inverse, known = constant(lowered(1 / f[0])), 1
    while known < length:
        known = min(2 * known, length)
        inverse = inverse.mul_low(2 - f.mul_low(inverse, known), known)
    return inverse


def polynomial_root(f: Poly, k: int) -> Poly:
    """The monic polynomial whose k-th power is a constant multiple of f, which must have one.

    It is read from its expansion at infinity, where k g' f = g f'.
    """
    n, weights = f.degree() // k, f.monic().coefficients()[::-1]
    terms = list[Scalar]([fmpq(1)])
    for m in range(1, n + 1):
        known = sum((weights[j] * terms[m - j] * (j * (k + 1) - k * m) for j in range(1, m + 1)), fmpq(0))
        terms.append(lowered(known / (k * m)))
    root = polynomial(terms[::-1])
    assert f.ratio(root**k) is not None
    return root


def taylor(f: RationalFunction, length: int) -> Poly:
    """A function that is finite at 0, modulo x^length."""
    return f.num.mul_low(series_inverse(f.den, length), length)


def exponential(rate: Poly, length: int) -> Poly:
    """The series with the constant term 1 and this logarithmic derivative."""
    weights, terms = padded(rate, length), list[Scalar]([fmpq(1)])
    for n in range(1, length):
        terms.append(lowered(sum((w * c for w, c in zip(weights, reversed(terms)) if w), fmpq(0)) / n))
    return polynomial(terms)


def unit_series(product: PowerProduct, at: Scalar, length: int) -> tuple[Scalar, Poly]:
    """(v, u) with the product a constant times t^v u(t), for t = x - at and u(0) = 1."""
    order: Scalar = fmpq(0)
    rate = ONE * 0
    for f, e in product.factors:
        moved = f(X + at)
        order, moved = order + e * moved.valuation(), moved.shifted(-moved.valuation())
        rate = rate + moved.derivative().mul_low(series_inverse(moved, length), length) * e
    return lowered(order), exponential(rate, length)


def frobenius(r: RationalFunction, at: Scalar, exponent: Scalar, length: int) -> Poly:
    """The u with u(0) = 1 for which t^exponent u(t) solves z'' = r z, at a regular point without a logarithm.

    Where the other exponent lies an integer higher, the term of that order is 0.
    """
    weights = padded(taylor(r(RationalFunction(X + at)) * X**2, length), length)
    terms = list[Scalar]([fmpq(1)])
    for n in range(1, length):
        pivot = (2 * exponent + n - 1) * n
        known = sum((w * c for w, c in zip(weights[1:], reversed(terms)) if w), fmpq(0))
        terms.append(lowered(known / pivot) if pivot else fmpq(0))
    return polynomial(terms)
