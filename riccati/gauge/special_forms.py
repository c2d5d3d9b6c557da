"""Equations that stand out among all with the same projective monodromy, for rational exponent differences.

Rounding each difference up or down gives a vector bundle of rank 2. An equation is a line bundle in it, spanned by a
pair (α, β), and the higher its degree, the fewer are its apparent points. Its slack is its degree less that of the
quotient. A line bundle of positive slack is unique. Pairs are found modulo primes and lifted; any pair gives a true
gauge transformation, so a wrong lift could only be a useless one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice, takewhile

from flint import fmpq, nmod_poly

from riccati import limits
from riccati.algebra.modular import Specialisation, inverse_mod, lucky, modular_relations, specialisations
from riccati.algebra.number_field_lift import lifted_together
from riccati.algebra.poly import X
from riccati.gauge.reduction import Gauge, Shifts, along, by_shifts, identity, roundings
from riccati.operators.equation import Equation, area
from riccati.operators.local_riccati import riccati_steps
from riccati.operators.poles import Pole

MOST_ROUNDINGS = 256  # all, for eight sets of conjugate points; with more, a special equation may be missed
FEW_ROUNDINGS = 16  # with no more, even a slack of 1 is followed up, which half of them have


class _Bundles:
    """For a Fuchsian equation with the pole polynomial S, where (α, β) stands for α y + β S y'."""

    def __init__(self, equation: Equation) -> None:
        self._equation, self._scale = equation, equation.pole_polynomial
        at_infinity = equation.poles[-1].chart[0]
        self._cleared = {True: equation.r * self._scale**2, False: at_infinity * X**2}
        self._rates: dict[tuple[int, Pole, int], nmod_poly] = {}

    def _lower_rate(self, image: Specialisation, point: Pole, difference: fmpq, k: int) -> nmod_poly:
        """S y'/y to the order k, for the solution with the lower exponent; at infinity as a form in 1/x."""
        if (key := (image.prime, point, k)) not in self._rates:
            is_finite = point.polynomial is not None
            f, scale = image.faithful(point.polynomial or X), image.faithful(self._scale if is_finite else X)
            cleared, start = self._cleared[is_finite], scale.derivative() * image.scalar((1 - difference) / 2) % f
            target = image(cleared.num) * inverse_mod(image(cleared.den), f**k) % f**k
            rate = riccati_steps(target, f, 1, start, k, scale, inverse_mod)
            self._rates[key] = rate if is_finite else image(self._scale.reversed(self._scale.degree())) * (1 - rate)
        return self._rates[key]

    def _pair(self, image: Specialisation, shifts: Shifts, slack: int) -> list[nmod_poly]:
        """The coprime (α, β) whose slack is at least this, or nothing."""
        n, total = self._scale.degree(), sum(k * point.degree for point, _, k in shifts)
        limits.check(total, limits.LINEAR_SYSTEM, "the sum of the exponent differences")
        top, one = (total + n - 1 - slack) // 2, nmod_poly([1], image.prime)
        unknowns = [(0, i) for i in range(top + 1)] + [(1, i) for i in range(top - n + 2)]
        columns = [one * 0] * len(unknowns)
        for point, difference, k in (shift for shift in shifts if shift[2]):
            modulus = image.faithful(point.polynomial or X) ** k
            weights, degrees = (one, self._lower_rate(image, point, difference, k)), (top, top - n + 1)
            values = (weights[j].left_shift(i if point.polynomial else degrees[j] - i) % modulus for j, i in unknowns)
            columns = [column.left_shift(modulus.degree()) + value for column, value in zip(columns, values)]
        for vector in modular_relations(columns, total)[:1]:
            alpha, beta = vector.truncate(top + 1), vector.right_shift(top + 1)
            return [alpha // alpha.gcd(beta), beta // alpha.gcd(beta)]
        return []

    def _least_area(self, image: Specialisation, alpha: nmod_poly, beta: nmod_poly) -> fmpq:
        """A lower bound on the area of a pair's equation, from the determinant of the transformation.

        A zero of order j at a singular point moves one exponent by j. Any other zero is a new apparent point.
        """
        scale, cleared = image(self._scale), self._cleared[True]
        rest = alpha * (alpha + (beta * scale).derivative()) - alpha.derivative() * beta * scale
        rest -= image(cleared.num) // image(cleared.den) * beta * beta
        at_infinity = 2 * max(alpha.degree(), beta.degree() + scale.degree() - 1) - rest.degree()
        least = fmpq(2)
        for pole in self._equation.poles:
            j = 0 if pole.polynomial else at_infinity
            while pole.polynomial and rest and not (parts := divmod(rest, image(pole.polynomial)))[1]:
                rest, j = parts[0], j + 1
            least += (abs((pole.difference or fmpq(0)) - j) - 1) * pole.degree
        return least + rest.degree()

    def special(self, options: Iterable[Shifts], slack: int, only_negative: bool = False) -> Iterator[Gauge]:
        """The transformations to the distinct equations with at least this slack."""
        seen: list[list[nmod_poly]] = []
        for shifts in options:
            images = lucky(partial(self._pair, shifts=shifts, slack=slack), specialisations(self._equation.field))
            first = image, pair = next(images)
            if not pair or (monic := [f / (pair[1] or pair[0]).leading_coefficient() for f in pair]) in seen:
                continue
            seen.append(monic)
            if only_negative and self._least_area(image, *pair) >= 0:
                continue
            if self._equation.parameters:
                yield by_shifts(self._equation, shifts)
                continue
            for alpha, beta in islice(lifted_together(takewhile(lambda item: item[1], chain([first], images))), 1):
                yield from filter(None, [along(self._equation, alpha, beta * self._scale)])


def of_negative_area(equation: Equation) -> Gauge | None:
    """The one equation of negative area with the same projective monodromy, if there is one.

    Round each difference d to ⌊d + t⌋. The slack of an equation's own line bundle, averaged over t in [0, 1), is minus
    its area. So for some t it is positive.
    """
    if area(equation) < 0:
        return identity(equation)
    points = [(pole, d) for pole in equation.poles if (d := pole.difference) is not None]
    thresholds = sorted({fmpq(0), *(d.ceil() - d for _, d in points)}, key=lambda t: abs(2 * t - 1))
    options = [[(pole, d, int((d + t).floor())) for pole, d in points] for t in thresholds]
    gauges = _Bundles(equation).special(options, 1, only_negative=True)
    return next((gauge for gauge in gauges if area(gauge.equation) < 0), None)


def with_few_apparent_points(equation: Equation) -> Iterator[Gauge]:
    """Those with fewer apparent points than a general equation with the same monodromy and small differences has."""
    options = list(islice(roundings(equation), MOST_ROUNDINGS))
    return _Bundles(equation).special(options, 1 if len(options) <= FEW_ROUNDINGS else 2)
