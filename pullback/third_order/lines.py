"""What an invariant form says about one line of the orbit, in any commutative ring that holds its coordinates.

The line of a solution y is X0 + v·X1 + w·X2 = 0, for v = S y'/y and w = S² y''/y. On it a form is a binary form, which
the line's stabiliser keeps. Its quadratic invariant is a constant times a power of (S³·Wronskian)/y. The stabiliser
also fixes one point off the line, which is the dual of y.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb, factorial
from typing import Any, TypeAlias

from flint import fmpq

from riccati.algebra.poly import Poly
from riccati.third_order.decision import THIRDS, Decision
from riccati.third_order.forms import Form

Element: TypeAlias = Any  # of a ring with integer multiples
Binary = list[Element]  # the coefficients of a^(k - j)·b^j


def _of_hesses_sextic(levels: list[fmpq] | None) -> list[fmpq]:
    """An element that fixes a line has the character's value as the sixth power of an eigenvalue, up to a sign."""
    assert levels is not None
    if all((e * 3).q == 1 for e in levels) and len({e - e.floor() for e in levels}) == 3:
        return THIRDS
    return [c for c in THIRDS if (levels[0] * 6 - c).q % 3]


def sextics(decision: Decision) -> list[Form]:
    """The sextic invariants of a primitive group. That of H216 has a character of order 3."""
    if decision.name != "H216":
        return decision.invariants(6)
    found = decision.with_character(6, 3, _of_hesses_sextic)
    assert found is not None
    return found[0]


def on_line(form: Form, value: Callable[[Poly], Element], v: Element, w: Element, order: int = 0) -> Binary:
    """The coefficient of Z^order in the form at (Z - v·a - w·b, a, b). `value` takes polynomials in x to the ring."""
    m, zero = form.degree, v * 0
    found: Binary = []
    for i in range(m, order - 1, -1):  # Horner's rule in X0
        terms = [value(form.layers[k][m - i - k]) * comb(i, order) for k in range(m - i + 1)]
        found = [c - v * same - w * lower for c, same, lower in zip(terms, [*found, zero], [zero, *found])]
    return found


def transvectant(f: Binary, g: Binary) -> Element:
    """The invariant pairing of two binary forms of one degree."""
    k = len(f) - 1
    terms = [a * b * ((-1) ** j * factorial(j) * factorial(k - j)) for j, (a, b) in enumerate(zip(f, reversed(g)))]
    return sum(terms[1:], terms[0])


def fixed_point(own: Binary, following: Binary, v: Element, w: Element) -> Sequence[Element]:
    """The point off the line, from two neighbouring coefficients of Z; all 0 if the invariant of the first is.

    Seen from that point, the second has no linear covariant with the first, as the stabiliser fixes no such form.
    """
    k = len(own) - 1
    by_first, by_second = [c * (k - j) for j, c in enumerate(own[:-1])], [c * j for j, c in enumerate(own) if j]
    z, a, b = transvectant(by_first, by_second), -transvectant(following, by_second), transvectant(following, by_first)
    return z - v * a - w * b, a, b
