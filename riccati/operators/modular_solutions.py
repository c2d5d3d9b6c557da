"""Frobenius's method modulo a prime, for the solutions without a logarithm."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from operator import mul

from flint import nmod_poly

from riccati.algebra.field import Field
from riccati.algebra.modular import Specialisation, UnluckyPrime, lucky, specialisations
from riccati.algebra.poly import Poly

BLOCK = 24  # terms of a recurrence that Python finds between two of FLINT's products


def formal_solution(operator: Sequence[nmod_poly], length: int, start: Sequence[int] = (1,)) -> nmod_poly:
    """The power series solution at 0 with the given first terms, by the recurrence of its coefficients.

    The point may be singular, even irregular, if the indicial polynomial has no root at the later terms.
    """
    prime = int(operator[0].modulus())
    lists = [[int(c) for c in f.coeffs()] for f in operator]
    shift = min(next(k for k, c in enumerate(row) if c) - i for i, row in enumerate(lists) if row)
    # With θ = x d/dx, the operator is x^shift Σ rows[i](x) θ(θ - 1)...(θ - i + 1).
    rows = [([0] * max(-shift - i, 0) + row)[max(shift + i, 0) :] or [0] for i, row in enumerate(lists)]
    return _by_recurrence(rows, _falling_factorials(len(rows), length), start, prime)


@lru_cache(maxsize=32)
def _falling_factorials(how_many: int, length: int) -> list[tuple[int, ...]]:
    return [tuple(accumulate(range(n, n - how_many + 1, -1), mul, initial=1)) for n in range(length)]


def theta_solution(operator: Sequence[nmod_poly], length: int, start: Sequence[int]) -> nmod_poly:
    """The same for the operator Σ operator[i](x) θ^i, whose coefficients do not all vanish at 0."""
    rows = [[int(c) for c in f.coeffs()] or [0] for f in operator]
    powers = [tuple(n**i for i in range(len(rows))) for n in range(length)]
    return _by_recurrence(rows, powers, start, operator[0].modulus())


def _by_recurrence(
    rows: list[list[int]], actions: Sequence[Sequence[int]], start: Sequence[int], prime: int
) -> nmod_poly:
    """For an operator Σ rows[i](x)·Θᵢ, where Θᵢ multiplies x^n by actions[n][i].

    A long recurrence runs in blocks, and FLINT carries the effect of each block to the later ones.
    """
    firsts, tails = [row[0] for row in rows], [row[1:] for row in rows]
    size = BLOCK if max(map(len, rows)) > BLOCK else len(actions) + 1
    terms, carried = list[int](), nmod_poly([], prime)
    whole = [nmod_poly(row, prime) for row in rows] if size < len(actions) else []
    for low in range(0, len(actions), size):
        histories: list[list[int]] = [[] for _ in rows]
        for n, weights in enumerate(actions[low : low + size], low):
            if n < len(start):
                c = start[n]
            else:
                known = sum([sum(map(mul, tail, reversed(history))) for tail, history in zip(tails, histories)])
                if not (pivot := sum(map(mul, firsts, weights)) % prime):
                    raise UnluckyPrime
                c = -(known + int(carried[n - low]) if low else known) * pow(pivot, -1, prime) % prime
            for history, weight in zip(histories, weights):
                history.append(c * weight)
        terms += histories[0]
        carried = sum((f * nmod_poly(history, prime) for f, history in zip(whole, histories)), carried)
        carried = carried.right_shift(size)
    return nmod_poly(terms, prime)


def has_no_polynomial_solution(operator: Sequence[Poly], degree: int, field: Field) -> bool:
    """True only if no polynomial of at most this degree is a solution, as shown at an ordinary point modulo a prime.

    The image of such a polynomial would be a combination of the two series solutions with no higher terms.
    """

    def excludes(image: Specialisation) -> bool:
        moved = at_ordinary_point(operator, image)
        first, second = (formal_solution(moved, degree + 3, start) for start in ((1, 0), (0, 1)))
        return bool(first[degree + 1] * second[degree + 2] != first[degree + 2] * second[degree + 1])

    return next(lucky(excludes, specialisations(field, above=degree + 3)))[1]


def at_ordinary_point(operator: Sequence[Poly], image: Specialisation) -> list[nmod_poly]:
    """The image of an operator, with a pseudo-random point moved to 0."""
    moved = [image(c).compose(nmod_poly([image.sample(0), 1], image.prime)) for c in operator]
    if not moved[-1][0]:
        raise UnluckyPrime
    return moved
