"""What the regular singular points say about a map to a classical equation.

Where the map takes, m times, a value with the exponent difference e, the pull-back has the difference m·e. A gauge
transformation changes that by an integer. Differences are kept as squares, which lie in the field of constants.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import gcd

from flint import fmpq

from riccati.algebra.factorisation import square_root, squarefree
from riccati.algebra.field import Field, Scalar, as_integer, as_rational, lowered
from riccati.algebra.modular import Specialisation, inverse_mod, lucky, specialisations
from riccati.algebra.poly import Poly, X
from riccati.operators.equation import Equation
from riccati.operators.local_riccati import local_riccati, riccati_steps
from riccati.operators.poles import Pole

LONGEST_SERIES = 200  # a point with a larger integer difference is taken to have a logarithm
Fibre = Sequence[tuple[Pole | None, int]]  # points and multiplicities; None stands for ordinary points


def is_apparent(point: Pole) -> bool:
    """Whether the quotient of two solutions is single-valued round the point."""
    d = point.difference
    if point.order < 2 or d is None or d.q > 1 or not 0 < d <= LONGEST_SERIES:
        return point.order == 0
    r, f = point.chart
    u, scaled = local_riccati(r, f, 1, f.derivative() * ((1 - d) / 2), int(d), f), r * f * f
    error = (f * u.derivative() - f.derivative() * u + u * u) * scaled.den - scaled.num
    return not error % f ** (int(d) + 1)


def _seems_apparent(point: Pole, field: Field) -> bool:
    """The same test modulo a prime, for a finite point with a positive integer difference. Only "no" is proved."""
    (r, exact), d = point.chart, int(point.difference or 0)
    scaled = r * exact**2

    def vanishes(image: Specialisation) -> bool:
        f = image.faithful(exact)
        target = image(scaled.num) * inverse_mod(image(scaled.den), modulus := f ** (d + 1)) % modulus
        u = riccati_steps(target, f, 1, f.derivative() * image.scalar(fmpq(1 - d, 2)), d, f, inverse_mod)
        return not (f * u.derivative() - f.derivative() * u + u * u - target) % modulus

    return next(lucky(vanishes, specialisations(field)))[1]


class Exponents:
    """The singular points of a normal form, sorted into `irregular` ones and the `essential` regular ones."""

    def __init__(self, equation: Equation) -> None:
        self.equation = equation
        self.irregular = [point for point in equation.poles if point.order > 2]
        self._roots: dict[Pole, Scalar | None] = {}
        self._possible: dict[tuple[int, ...], bool] = {}

    @cached_property
    def essential(self) -> list[Pole]:
        """The regular points that no gauge transformation removes."""
        return [point for point in self.equation.poles if point.order <= 2 and not self._is_apparent(point)]

    def _is_apparent(self, point: Pole) -> bool:
        """For a Fuchsian equation no claim rests on this, so a prime may decide for many conjugate points."""
        d = point.difference
        if self.irregular or point.degree <= 4 or point.order < 2 or d is None or d.q > 1 or not d:
            return is_apparent(point)
        return d <= LONGEST_SERIES and _seems_apparent(point, self.equation.field)

    def root(self, point: Pole) -> Scalar | None:
        """The exponent difference up to its sign, if it lies in the field."""
        if point.difference is not None:
            return point.difference
        if point not in self._roots:
            square = point.difference_squared
            self._roots[point] = None if square.degree() > 0 else square_root(square[0], self.equation.field)
        return self._roots[point]

    def fibre(self, form: Poly, degree: int) -> Fibre:
        """The zeros of a polynomial, taken as a form of the given degree."""
        found: list[tuple[Pole | None, int]] = []
        at_infinity = degree - form.degree()
        for point in self.equation.poles:
            form, m = (form, at_infinity) if point.polynomial is None else form.without(point.polynomial)
            found += [(point, m)] if m else []
        return found + [(None, m) for _, m in squarefree(form)]

    def exact(self, fibre: Fibre) -> Scalar | None:
        """The square of the difference below the fibre, if there is no gauge transformation."""
        squares = [X**0 / m**2 if point is None else point.difference_squared / m**2 for point, m in fibre]
        return lowered(squares[0][0]) if all(f.degree() <= 0 and f == squares[0] for f in squares) else None

    def _agreeing(self, visible: Sequence[tuple[Pole, int]], hidden: int) -> list[Scalar]:
        """Each e² for which m·e is the visible difference, and hidden·e is 0, up to signs and integers."""
        roots = [(d, m) for point, m in visible if (d := self.root(point)) is not None]
        if len(roots) < len(visible):  # a difference outside the field is not shifted by an integer within it
            return [] if hidden or (square := self.exact(visible)) is None else [square]
        difference, multiplicity = roots[0]
        options = (_nearest((difference + j) / multiplicity) for j in range(multiplicity))
        fitting = (e for e in options if all(parities(e * m, d) for d, m in [*roots, (fmpq(0), hidden)]))
        return list(dict.fromkeys(lowered(e * e) for e in fitting))

    def shifted(self, fibre: Fibre) -> list[Scalar]:
        """The squares of all possible differences below the fibre, up to integers.

        A point that is not essential hides in the fibre: its multiplicity times the difference is an integer.
        A logarithm lies just above a logarithm, and cannot hide.
        """
        visible = sorted(((p, m) for p, m in fibre if p is not None and p in self.essential), key=lambda pair: pair[1])
        hidden = gcd(*(m for point, m in fibre if point not in self.essential))
        if not visible:
            return [fmpq(j, hidden) ** 2 for j in range(1, hidden // 2 + 1)]
        logarithmic = [point.difference is not None and point.difference.q == 1 for point, _ in visible]
        if any(logarithmic):
            return [fmpq(0)] if all(logarithmic) and not hidden else []
        return self._agreeing(visible, hidden)

    def multiplicities(self, degree: int, least: int = 0) -> Iterator[list[tuple[Pole, int]]]:
        """The divisors of at most this degree on the essential points, that could be part of one fibre."""

        def extended(known: tuple[int, ...], left: int) -> Iterator[list[tuple[Pole, int]]]:
            if len(known) == len(self.essential):
                yield self._divisor(known)
                return
            size = self.essential[len(known)].degree
            for m in range(least, left // size + 1):
                if not m or self._may_be_in_one_fibre((*known, m)):
                    yield from extended((*known, m), left - m * size)

        return extended((), degree)

    def _divisor(self, multiplicities: tuple[int, ...]) -> list[tuple[Pole, int]]:
        return [(point, m) for point, m in zip(self.essential, multiplicities) if m]

    def _may_be_in_one_fibre(self, multiplicities: tuple[int, ...]) -> bool:
        if multiplicities not in self._possible:
            self._possible[multiplicities] = bool(self.shifted(self._divisor(multiplicities)))
        return self._possible[multiplicities]


def _nearest(e: Scalar) -> Scalar:
    c = as_rational(e)
    return e if c is None else c - (c + fmpq(1, 2)).floor()


def parities(first: Scalar, second: Scalar) -> set[int]:
    """The parities of those of the sum and the difference that are integers."""
    return {k % 2 for c in (first + second, first - second) if (k := as_integer(c)) is not None}
