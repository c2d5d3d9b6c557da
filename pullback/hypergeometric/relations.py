"""Contiguous relations, and Kummer's 24 solutions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from pullback.hypergeometric.schwarz import fractions, parameters, terminating_degree
from pullback.klein.contiguity import in_derivative_basis
from pullback.klein.klein_map import hyper
from riccati.algebra.rational_function import IDENTITY, RECIPROCAL, RationalFunction
from riccati.errors import InputError
from riccati.formula.tree import Formula, Printable, call, symbol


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
    """The relation among three contiguous functions (a, b, c). By default `second` is `first` with a + 1.

    INPUT:

    - `target`, `first`, `second` -- rational triples (a, b, c) that differ by integers

    OUTPUT: a relation whose `coefficients` (p, q) give F(target) = p F(first) + q F(second)

    ERRORS: `InputError` if the triples are not contiguous, or the last two are no basis; `LimitError` if the equation
    is reducible, and no relation is found.

    EXAMPLES:

    >>> from pullback import contiguous_relation
    >>> contiguous_relation(("1/4", "11/12", "2/3"), ("1/4", "-1/12", "2/3")).coefficients
    (4, -3)
    """
    if any(len(triple) != 3 for triple in (target, first, second or first)):
        raise InputError("a hypergeometric function is given by three parameters (a, b, c)")
    wanted, base = parameters(*target), parameters(*first)
    other = (base[0] + 1, base[1], base[2]) if second is None else parameters(*second)
    (a, b), (c, d) = in_derivative_basis(base, wanted), in_derivative_basis(base, other)
    if not d:
        raise InputError("the two functions are proportional over the rational functions, so they are no basis")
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

    INPUT:

    - `a`, `b`, `c` -- rational numbers

    OUTPUT: a list; each solution has a `point`, an `exponent`, a `factor`, `parameters` and an `argument`

    EXAMPLES:

    >>> from pullback import kummer_solutions
    >>> kummer_solutions("1/4", "-1/12", "2/3")[1]
    sqrt(1 - x)*hyper([3/4, 5/12], [2/3], x)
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
