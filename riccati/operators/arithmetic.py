"""The ring K(x)[D], where D·f = f·D + f'. An element is the tuple of its coefficients of 1, D, D², ..."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, zip_longest
from typing import TypeVar

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.poly import ONE, ZERO, Poly, X, constant
from riccati.algebra.polynomial_matrices import first_relation
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational

Terms = tuple[RationalFunction, ...]
Vector = Sequence[RationalFunction]
Member = TypeVar("Member")  # of any differential module
Polynomials = Sequence[Poly]  # an element whose denominators are cleared
UNIT: Terms = (rational(1),)


def trimmed(terms: Iterable[RationalFunction]) -> Terms:
    kept = list(terms)
    while kept and not kept[-1]:
        kept.pop()
    return tuple(kept)


def total(a: Vector, b: Vector) -> Terms:
    return trimmed(f + g if f and g else f or g for f, g in zip_longest(a, b, fillvalue=NOUGHT))


def scaled(f: RationalFunction, a: Vector) -> Terms:
    return trimmed(f * c if c else c for c in a)


def monic(a: Vector) -> Terms:
    return tuple(a) if a[-1].num == a[-1].den else (*(c / a[-1] for c in a[:-1]), *UNIT)


def derived(a: Vector) -> Terms:
    """D·a."""
    return total([c.derivative() for c in a], [NOUGHT, *a])


def product(a: Vector, b: Vector) -> Terms:
    found: Terms = ()
    for k, c in enumerate(a):
        b = derived(b) if k else b
        found = total(found, scaled(c, b))
    return found


def right_division(a: Vector, b: Vector) -> tuple[Terms, Terms]:
    """(q, r) with a = q·b + r, and r of lower order than b."""
    multiples, rest = [tuple(b)], tuple(a)
    while len(multiples) <= len(a) - len(b):
        multiples.append(derived(multiples[-1]))
    quotient = [NOUGHT] * len(multiples)
    while (k := len(rest) - len(b)) >= 0:
        quotient[k] = rest[-1] / b[-1]
        rest = total(rest[:-1], scaled(-quotient[k], multiples[k][:-1]))
    return trimmed(quotient), rest


def right_gcd(a: Vector, b: Vector) -> Terms:
    """The monic operator of the common solutions."""
    while b:
        a, b = (b := monic(b)), right_division(a, b)[1]
    return monic(a) if a else ()


def adjoint(a: Vector) -> Terms:
    """Σ (-D)^k·a[k], by Horner's rule."""
    found: Terms = ()
    for c in reversed(a):
        found = total([-f for f in derived(found)], [c])
    return found


def twisted_polynomials(a: Polynomials, rate: RationalFunction) -> list[Poly]:
    """`twisted` without fractions: times S^n, for the order n and the denominator S of the rate."""
    scale, order, found, power = rate.den, len(a) - 1, [ZERO] * len(a), [ONE]
    for i, c in enumerate(a):
        weight, shift = c * scale ** (order - i), rate.num + scale.derivative() * i
        found = [old + weight * new for old, new in zip_longest(found, power, fillvalue=ZERO)]
        power = [scale * (g.derivative() + lower) - shift * g for g, lower in zip([*power, ZERO], [ZERO, *power])]
    return found


def twisted(a: Vector, rate: RationalFunction) -> Terms:
    """The operator of θ·y for the solutions y, where θ'/θ is the rate: D becomes D - rate."""
    if len(a) == 3 and a[2].num == a[2].den:
        return a[0] - rate.derivative() + rate * (rate - a[1]), a[1] - rate * 2, a[2]
    cleared, below = Bivariate.cleared(a)
    below *= rate.den ** (len(a) - 1)
    return tuple(RationalFunction(c, below) for c in twisted_polynomials(cleared.rows, rate))


def composed(a: Vector, inner: RationalFunction) -> Terms:
    """The operator of y(inner), times s^n for the slope s of the map. `power` runs through s^k·(D/s)^k."""
    found: Terms = ()
    power, slope = UNIT, inner.derivative()
    bend = slope.derivative() / slope
    for k, c in enumerate(a):
        power = total(derived(power), scaled(bend * (1 - k), power)) if k else power
        found = total(found, scaled(c(inner) * slope ** (len(a) - 1 - k), power))
    return found


def indicial_polynomial(a: Polynomials, f: Poly | None) -> Bivariate:
    """At the roots of an irreducible polynomial, over K[x] modulo it; or at infinity, where x^-e has the exponent e."""
    if f is None:
        shift = max(c.degree() - k for k, c in enumerate(a) if c)
        weights = {k: constant(c[shift + k]) for k, c in enumerate(a)}
    else:
        parts = [(k, *c.without(f)) for k, c in enumerate(a) if c]
        lowest = min(order - k for k, _, order in parts)
        leading = {k: rest % f for k, rest, order in parts if order - k == lowest}
        weights = {k: rest * (f.derivative() ** (k - min(leading)) % f) % f for k, rest in leading.items()}
    found, falling = Bivariate([]), ONE
    for k in range(len(a)):
        found, falling = found + Bivariate.in_y(falling) * weights.get(k, ZERO), falling * ((X if f else -X) - k)
    return found


def padded(a: Vector, length: int) -> list[RationalFunction]:
    return [*a, *[NOUGHT] * (length - len(a))]


def combined(weights: Vector, vectors: Iterable[Vector]) -> list[RationalFunction]:
    """Σ weights[k]·vectors[k], for vectors of one length."""
    return [sum((w * c for w, c in zip(weights, column) if w and c), NOUGHT) for column in zip(*vectors)]


def orbit(start: Member, derive: Callable[[Member], Member]) -> Iterator[Member]:
    while True:
        yield start
        start = derive(start)


def remainders(a: Vector, modulus: Vector) -> Iterator[Vector]:
    """a, D·a, D²·a, ... modulo an operator, as vectors: the derivatives of a(y) in those of its solution y."""
    n = len(modulus) - 1
    return orbit(padded(right_division(a, modulus)[1], n), lambda v: padded(right_division(derived(v), modulus)[1], n))


def image(a: Vector, modulus: Vector) -> Terms:
    """The monic operator of the a(y), for the solutions y of another."""
    return tuple(first_relation(remainders(a, modulus)))


def left_lcm(a: Vector, b: Vector) -> Terms:
    """The monic operator of the sums of solutions."""
    return tuple(first_relation([*u, *v] for u, v in zip(remainders(UNIT, a), remainders(UNIT, b))))


def symmetric_power(a: Vector, degree: int) -> Terms:
    """The monic operator of the products of so many solutions. It works on the monomials in y, y', ..."""
    *lower, _ = monic(a)
    n = len(lower)
    index = {monomial: k for k, monomial in enumerate(combinations_with_replacement(range(n), degree))}

    def derive(vector: Vector) -> Vector:
        found = [c.derivative() for c in vector]
        for monomial, c in ((monomial, vector[k]) for monomial, k in index.items() if vector[k]):
            for i in set(monomial):
                rest, weight = list(monomial), c * monomial.count(i)
                rest.remove(i)
                for j, term in [(i + 1, weight)] if i + 1 < n else [(j, -weight * f) for j, f in enumerate(lower)]:
                    found[index[tuple(sorted([*rest, j]))]] += term
        return found

    return tuple(first_relation(orbit(padded(UNIT, len(index)), derive)))
