"""Functions as series modulo a prime, at one branch of a plane curve."""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod_poly

from pullback.function_field.puiseux import Branch
from riccati.algebra.modular import Specialisation
from riccati.algebra.poly import Poly, X
from riccati.algebra.series import EXACT, Laurent, simple_root

ModularSeries = Laurent[nmod_poly]


class BranchChart:
    """Functions on a curve as series at a branch, to a relative length."""

    def __init__(self, branch: Branch, image: Specialisation, length: int) -> None:
        self._branch, self._image, self._length = branch, image, length
        self._step = nmod_poly([0, image.scalar(branch.scale)], image.prime).left_shift(branch.ramification - 1)

    def of_image(self, f: nmod_poly) -> ModularSeries:
        """A polynomial in x."""
        if not f:
            return Laurent(f, 0, EXACT)
        if self._branch.centre is None:
            degree = f.degree()
            terms = (
                nmod_poly(f.coeffs()[::-1], f.modulus()).compose(self._step)
                / self._step.leading_coefficient() ** degree
            )
            found = Laurent(terms, -degree * self._branch.ramification, EXACT)
        else:
            found = Laurent(f.compose(self._step + self._image.scalar(self._branch.centre)), 0, EXACT)
        return Laurent(found.terms, found.valuation, self._length)

    def __call__(self, f: Poly) -> ModularSeries:
        return self.of_image(self._image(f))

    def by_x(self, f: ModularSeries) -> ModularSeries:
        return f.derivative() / self(X).derivative()

    def ordinate(self, branch: Branch) -> ModularSeries:
        """That of a branch with the same local parameter, by Newton's method."""
        root = simple_root(list(map(self._image, branch.equation.rows)), self._step * 0, 1, self._length)
        terms = self._image(branch.head) + self._image(branch.tail) * root
        return Laurent(terms, branch.low, branch.tail.degree() + self._length)


def aligned(series: Sequence[ModularSeries]) -> tuple[list[nmod_poly], int, int]:
    """The terms from the least order on; that order; and how many terms all of them know."""
    low, high = min(f.valuation for f in series), min(f.precision for f in series)
    return [f.window(low, high) for f in series], low, high - low


def echelon(series: Sequence[ModularSeries]) -> list[ModularSeries]:
    """A monic basis of the span, by rising order. Members that vanish to the whole precision are lost."""
    terms, low, length = aligned(series)
    pivots: dict[int, nmod_poly] = {}
    for f in terms:
        k = 0
        while f:
            if c := f[k]:
                if k not in pivots:
                    pivots[k] = f / c
                f -= pivots[k] * c
            k += 1
    return [Laurent(pivots[k], low, length) for k in sorted(pivots)]


def in_powers_of(z: ModularSeries, series: Sequence[ModularSeries]) -> list[ModularSeries]:
    """The same functions as series in another local parameter, which is monic."""
    length = min(z.length, max(f.length for f in series))
    step, powers, found = z.terms.left_shift(1), [z.terms**0], []
    for _ in range(length):
        powers.append(powers[-1].mul_low(step, length))
    for f in series:
        unit = z.terms if f.valuation < 0 else z.inverse().terms
        rest, coefficients = f.terms.mul_low(unit.pow_trunc(abs(f.valuation), length), length), []
        for k in range(min(length, f.length)):
            coefficients.append(rest[k])
            rest -= powers[k] * rest[k]
        found.append(Laurent(nmod_poly(coefficients, step.modulus()), f.valuation, len(coefficients)))
    return found
