"""Contiguous relations, and Kummer's 24 solutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from pullback.hypergeometric.schwarz import fractions, parameters, terminating_degree
from pullback.klein.klein_map import hyper
from pullback.klein.standard import Parameters, hypergeometric_equation
from riccati import limits
from riccati.algebra.poly import ONE, Poly, X
from riccati.algebra.rational_function import IDENTITY, NOUGHT, RECIPROCAL, RationalFunction, rational
from riccati.errors import DoesNotExistError, InputError
from riccati.formula.tree import Formula, Printable, call, symbol

SHIFT_LIMIT = 1_000


def _steps(a: fmpq, b: fmpq, c: fmpq, target: Parameters) -> Iterator[tuple[Parameters, Poly, Poly, fmpq]]:
    """The neighbours G nearer to the target, each with d·G = f·F + g·F' as (G, f, g, d)."""
    if target[2] > c:
        yield (a, b, c + 1), ONE * c * (c - a - b), (1 - X) * c, (c - a) * (c - b)
    for k, (own, other) in enumerate(((a, b), (b, a))):
        if target[k] > own:
            yield (a + 1 - k, b + k, c), ONE * own, X, own
        if target[k] < own:
            yield (a - 1 + k, b - k, c), c - own - X * other, X * (1 - X), c - own
    if target[2] < c:
        yield (a, b, c - 1), ONE * (c - 1), X, c - 1


def in_derivative_basis(base: Parameters, target: Parameters) -> tuple[RationalFunction, RationalFunction]:
    """(A, B) with 2F1(target) = A·F + B·F' for F = 2F1(base), one unit step after another."""
    if any((new - old).q != 1 for new, old in zip(target, base)):
        raise InputError("contiguous functions have parameters that differ by integers")
    limits.check(int(sum(abs(new - old) for new, old in zip(target, base))), SHIFT_LIMIT, "the total shift")
    if any(c.q == 1 and c <= 0 for c in (base[2], target[2])):
        raise InputError("contiguous relations are not defined where c is an integer that is not positive")
    equation = hypergeometric_equation(*base)
    current, first, second = base, rational(1), NOUGHT
    while current != target:
        step = next((step for step in _steps(*current, target) if step[3]), None)
        if step is None:
            raise DoesNotExistError(
                "the equation is reducible, and no contiguous relation leads across its degenerate step"
            )
        current, f, g, d = step
        slope = first.derivative() - second * equation.q, first + second.derivative() - second * equation.p
        first, second = (first * f + slope[0] * g) / d, (second * f + slope[1] * g) / d
    return first, second


@dataclass(frozen=True, repr=False)
class ContiguousRelation(Printable):
    """2F1(target) = coefficients[0] · 2F1(first) + coefficients[1] · 2F1(second), all at x."""

    target: tuple[Fraction, Fraction, Fraction]
    first: tuple[Fraction, Fraction, Fraction]
    second: tuple[Fraction, Fraction, Fraction]
    coefficients: tuple[RationalFunction, RationalFunction]

    def formula(self) -> Formula:
        left, f, g = (hyper(*parameters(*triple), symbol("x")) for triple in (self.target, self.first, self.second))
        return call("Eq", left, self.coefficients[0].formula() * f + self.coefficients[1].formula() * g)


def contiguous_relation(
    target: Sequence[object], first: Sequence[object], second: Sequence[object] | None = None
) -> ContiguousRelation:
    """The relation among three contiguous functions (a, b, c). By default `second` is `first` with a + 1."""
    if any(len(triple) != 3 for triple in (target, first, second or first)):
        raise InputError("a hypergeometric function is given by three parameters (a, b, c)")
    wanted, base = parameters(*target), parameters(*first)
    other = (base[0] + 1, base[1], base[2]) if second is None else parameters(*second)
    (a, b), (c, d) = in_derivative_basis(base, wanted), in_derivative_basis(base, other)
    if not d:
        raise DoesNotExistError("the two functions are proportional over the rational functions, so they are no basis")
    return ContiguousRelation(fractions(wanted), fractions(base), fractions(other), (a - b * c / d, b / d))


@dataclass(frozen=True, repr=False)
class KummerSolution(Printable):
    """factor · 2F1(parameters; argument), the local solution at `point` ("0", "1" or "oo") with `exponent`.

    The four with the same point and exponent are equal near that point: Euler's and Pfaff's transformations.
    """

    point: str
    exponent: Fraction
    factor: Formula
    parameters: tuple[Fraction, Fraction, Fraction]
    argument: RationalFunction

    def formula(self) -> Formula:
        return self.factor * hyper(*parameters(*self.parameters), self.argument.formula())


def kummer_solutions(a: object, b: object, c: object) -> list[KummerSolution]:
    """Kummer's solutions of the equation of 2F1(a, b; c; x), from the symmetries of its Riemann scheme.

    There are 24, less those that are not defined where an exponent difference is an integer.
    """
    a, b, c = parameters(a, b, c)
    x = symbol("x")
    zero, one, infinity = (fmpq(0), 1 - c), (fmpq(0), c - a - b), (a, b)
    charts = [
        ("0", IDENTITY, x, 1 - x, zero, one, infinity),
        ("1", 1 - IDENTITY, 1 - x, x, one, zero, infinity),
        ("oo", RECIPROCAL, x**-1, 1 - x**-1, infinity, one, zero),
    ]
    found = []
    for point, w, local, complement, here, near, far in charts:
        for alpha, other in (here, here[::-1]):
            for pfaff, (second, third) in enumerate(((near, far), (far, near))):
                for beta in second:
                    own = alpha + beta + third[0], alpha + beta + third[1], 1 + alpha - other
                    try:
                        terminating_degree(*own)
                    except InputError:
                        continue
                    factor = local**alpha * complement ** (-alpha - beta if pfaff else beta)
                    exponent = fractions((alpha, alpha, alpha))[0]
                    found.append(KummerSolution(point, exponent, factor, fractions(own), w / (w - 1) if pfaff else w))
    return found
