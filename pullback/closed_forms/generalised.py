"""Generalised hypergeometric equations P(θ) y = z Q(θ) y, in a power z of a Möbius map of x, and up to a factor.

The map takes two points to 0 and ∞. The symmetry of the equation's normal form under rotations gives the power. At
most one singular point is then left, where the local exponents give the few factors that can serve.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, permutations
from math import prod
from typing import NamedTuple

from flint import fmpq

from pullback.closed_forms.functions import entry, real_near_zero, written
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import factor, roots
from riccati.algebra.field import Field, Scalar, as_integer, as_rational, join, lowered
from riccati.algebra.named_roots import roots_in_one_tower
from riccati.algebra.poly import ONE, Poly, X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction, logarithmic_derivative, rational
from riccati.formula.tree import Formula, call, listing
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators.formal_solutions import ThetaOperator, exponential_parts
from riccati.operators.operator import Operator
from riccati.operators.singular_points import SingularPoint, level
from riccati.operators.symmetry import rotation_order

MOST_TERMS = 12  # of a series that ends and is written as a polynomial
MOST_POINTS = 4  # rational singular points that are tried as 0 and ∞; a square of a Möbius map has no more


def _elementary(upper: Sequence[Scalar], z: RationalFunction, name: str) -> Formula:
    """1F0 or 0F0."""
    return written(1 - z, name) ** entry(-upper[0]) if upper else call("exp", written(z, name))


def _series(upper: Sequence[Scalar], lower: Sequence[Scalar], z: RationalFunction, name: str) -> Formula:
    """pFq without its equal parameters. A short polynomial is written out, up to a constant factor."""
    above, below = (list((Counter(a) - Counter(b)).elements()) for a, b in ((upper, lower), (lower, upper)))
    if (degree := next((n for n in range(MOST_TERMS) if -n in above), None)) is None:
        if not below:
            return _elementary(above, z, name)
        return call("hyper", listing(*map(entry, above)), listing(*map(entry, below)), written(z, name))
    total = rational(1)
    for k in reversed(range(degree)):
        total = total * z * (prod(a + k for a in above) / prod((b + k for b in below), start=fmpq(k + 1))) + 1
    return PowerProduct.of(total).scaled(1).named(name).formula()


class Hypergeometric(NamedTuple):
    """exp(∫rate) times the solutions of Π (θ - e) y = z Π (θ + a) y, for the `exponents` e and the `upper` a."""

    field: Field
    argument: RationalFunction
    rate: RationalFunction
    exponents: list[Scalar]
    upper: list[Scalar]

    @property
    def has_logarithms(self) -> bool:
        return any(as_integer(a - b) is not None for a, b in permutations(self.exponents, 2))

    def _solution(self, k: int, name: str) -> Formula:
        """A series for the highest exponent of a class; for the m-th, Meijer's function with m of the class."""
        e, z = self.exponents[k], self.argument
        above = [
            j for j, f in enumerate(self.exponents) if (gap := as_integer(f - e)) is not None and (gap, j) > (0, k)
        ]
        outside = real_near_zero(
            Hyperexponential.of((self.rate + z.derivative() / z * e).named(name), self.field), name
        )
        upper = sorted((lowered(a + e) for a in self.upper), key=level)
        others = {j: lowered(f - e) for j, f in enumerate(self.exponents) if j != k}
        if not above:
            return outside * _series(upper, sorted((lowered(1 - f) for f in others.values()), key=level), z, name)
        first, rest = ([entry(f) for j, f in others.items() if (j in above) == wanted] for wanted in (True, False))
        rows = listing(listing(*(entry(1 - a) for a in upper)), listing()), listing(listing(*first, 0), listing(*rest))
        return outside * call("meijerg", *rows, written(z * (-1) ** (len(above) + 1), name))

    def solutions(self, name: str) -> list[Formula]:
        return [self._solution(k, name) for k in range(len(self.exponents))]


def _theta(operator: Operator) -> ThetaOperator:
    return ThetaOperator.at(operator.polynomials, fmpq(0))


def _all_roots(f: Poly, field: Field) -> tuple[Field, list[Scalar]]:
    found = list(roots_in_one_tower(f, field))
    return join(field, *(larger for larger, _ in found)), sorted((root for _, root in found), key=level)


def _rates(normal: Operator, k: int) -> Iterator[RationalFunction]:
    """The logarithmic derivatives of the factors (x^k - c)^e or exp(c·x^k) that the solutions may have."""
    others = normal.polynomials[-1].shifted(-normal.polynomials[-1].valuation())
    if others.degree() == 0:
        yield NOUGHT
        for part in exponential_parts(ThetaOperator.at(normal.polynomials, None), normal.field):
            if part.ramification == 1 and part.rate.degree() == k and part.field is normal.field:
                yield rational(X ** (k - 1) * -part.rate[k])
    elif (f := others // others.gcd(others.derivative())).degree() == k:
        indicial = SingularPoint(normal, factor(f, normal.field)[0][0]).shared_indicial
        yield from (logarithmic_derivative(f) * e for e in roots(indicial or ONE, normal.field))


def _centred(operator: Operator) -> Hypergeometric | None:
    """The form in a power of x itself."""
    rate = operator.normal_rate()
    normal = operator.twisted(rate)
    k = rotation_order(normal)
    for own in _rates(normal, k) if k else ():
        theta = _theta(normal.twisted(-own))
        if all(not c for row in theta.rows for j, c in enumerate(row.coefficients()) if j not in (0, k)):
            low, high = (theta.slice(j)(X * k) for j in (0, k))
            if low.degree() == operator.order:
                field, exponents = _all_roots(low, operator.field)
                field, upper = _all_roots(high(-X), field)
                return Hypergeometric(
                    field, rational(X**k * (-high.leading() / low.leading())), own - rate, exponents, upper
                )
    return None


def _centres(invariants: Sequence[RationalFunction], poles: Poly, field: Field) -> tuple[Field, list[Scalar | None]]:
    """0, ∞ and the rational singular points of the normal form, with three conjugate ones split; and its centroids."""
    if 3 >= poles.degree() > len(roots(poles, field)) > 0:
        field = _all_roots(poles, field)[0]
    forms = [f for f in (poles, *(c.num for c in invariants)) if f.degree() > 0]
    centroids = (lowered(-f[f.degree() - 1] / (f.leading() * f.degree())) for f in forms)
    return field, list(dict.fromkeys([fmpq(0), None, *roots(poles, field)[:MOST_POINTS], *centroids]))


def _is_one_orbit(poles: Poly, back: RationalFunction) -> bool:
    """Whether the roots and perhaps ∞, seen through a Möbius map, are those of x^k - c apart from 0 and ∞."""
    finite = poles.homogeneous(back.num, back.den, poles.degree())
    return any(sum(map(bool, f.coefficients())) <= 2 for f in (finite, finite * back.den))


def _is_regular_off(invariants: Sequence[RationalFunction], poles: Poly, point: Scalar | None) -> bool:
    """Whether the normal form has no irregular point but this one, by Fuchs's criterion."""
    for weight, c in enumerate(reversed(invariants), 2):
        below = c.den if point is None else c.den.without((X - point).primitive())[0]
        if c and (poles**weight % below or (point is not None and c.growth() > -weight)):
            return False
    return True


def _forms(operator: Operator) -> Iterator[Hypergeometric]:
    invariants = operator.monic().twisted(operator.normal_rate()).terms[:-2]
    poles = Bivariate.cleared(invariants)[1]
    poles //= poles.gcd(poles.derivative())
    field, points = _centres(invariants, poles, operator.field)
    possible = [point for point in points if _is_regular_off(invariants, poles, point)]
    for zero, pole in (pair for pair in permutations(points, 2) if pair[1] in possible):
        (a, b), (c, d) = ((1, 0) if point is None else (-point, 1) for point in (zero, pole))
        w, back = RationalFunction(X * b + a, X * d + c), RationalFunction(X * c - a, b - X * d)
        if _is_one_orbit(poles, back) and (found := _centred(operator.over(field).composed(back))):
            yield found._replace(argument=found.argument(w), rate=found.rate(w) * w.derivative())


def bounded_series(operator: Operator, point: Scalar) -> Formula | None:
    """The solution that is 1 at a regular singular point, if all others are unbounded there and it is one pFq.

    It is one if the recurrence of the series at the point has only two terms.
    """
    theta = ThetaOperator.at(operator.polynomials, point)
    steps = sorted({j for row in theta.rows for j, c in enumerate(row.coefficients()) if c})
    if len(steps) != 2 or theta.indicial.degree() < operator.order or theta.indicial[0]:
        return None
    low, high = (theta.slice(j)(X * steps[1]) for j in steps)
    field, lower = _all_roots(low.shifted(-1)(1 - X), operator.field)
    if not all((b := as_rational(c)) is not None and b >= 1 for c in lower) or high.degree() > operator.order:
        return None
    z = rational((X - point) ** steps[1] * (-high.leading() / low.leading()))
    upper = _all_roots(high(-X), field)[1]
    return call("hyper", *(listing(*map(entry, row)) for row in (upper, lower)), written(z, operator.variable))


def _rational_roots(f: Poly) -> list[fmpq]:
    return sorted(root for root, k in f.over_q.roots() for _ in range(k))


def two_term_series(rows: Sequence[Poly], start: Sequence[fmpq], z: RationalFunction) -> Formula | None:
    """The series in z with these first terms, if Σ rows[j](n - j) a(n - j) = 0 has two terms and makes it one pFq."""
    steps, (low, *others) = [j for j, row in enumerate(rows) if row], [n for n, c in enumerate(start) if c] or [-1]
    if len(steps) != 2 or low < 0 or any((n - low) % steps[1] for n in others):
        return None
    below, above = (rows[j](X * steps[1] + low) for j in steps)
    lower, upper = (_rational_roots(f) for f in (below(1 - X), above(-X)))
    if above.degree() > below.degree():  # the series diverges
        return None
    if len(lower) + len(upper) < below.degree() + above.degree() or any(b.q == 1 and b <= 0 for b in lower):
        return None
    lower.remove(fmpq(1))
    scale, name = -above.leading() / below.leading(), z.variable
    rest = [list((Counter(a) - Counter(b)).elements()) for a, b in ((upper, lower), (lower, upper))]
    series = call("hyper", *(listing(*map(entry, row)) for row in rest), written(z ** steps[1] * scale, name))
    return (z**low * start[low]).named(name).formula() * (
        series if rest[1] or rest[0][1:] else _elementary(rest[0], z ** steps[1] * scale, name)
    )


def hypergeometric_basis(operator: Operator, is_irreducible: bool) -> Sequence[Formula] | None:
    """Series are preferred, and then those at x = 0. Meijer's functions serve an irreducible operator only."""
    forms = _forms(operator)
    if (first := next(forms, None)) is None:
        return None
    plain = next((form for form in chain([first], forms) if not form.has_logarithms), first if is_irreducible else None)
    return None if plain is None else plain.solutions(operator.variable)
