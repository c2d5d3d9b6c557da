"""Invariants: the rational solutions of a symmetric power of the normal form.

The exponents bound the valuations, so an invariant is N·Π fᵢ^kᵢ with deg N ≤ d. Modulo a prime, the products
of two series solutions turn "N has no term above d" into a linear system in m + 1 unknowns. An empty kernel
proves that there is no invariant. Otherwise N is lifted, and proved by Kovacic's recurrence. An unlucky prime can
only enlarge the kernel, and then exact linear algebra takes over. With large exponent differences, the invariant is
carried over from a smaller equation by a gauge transformation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice, takewhile
from math import factorial
from operator import itemgetter
from typing import TYPE_CHECKING

from flint import fmpq, nmod_mat, nmod_poly

from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import root_of_linear
from riccati.algebra.field import QQ
from riccati.algebra.linear import relations
from riccati.algebra.modular import Specialisation, UnluckyPrime, lucky, specialisations
from riccati.algebra.number_field_lift import lifted_together
from riccati.algebra.poly import ONE, Poly, X, polynomial
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RECIPROCAL
from riccati.operators.equation import Equation, area
from riccati.operators.polynomial_solutions import polynomial_solutions
from riccati.symmetric_powers.semi_invariant import SemiInvariant

if TYPE_CHECKING:
    from riccati.gauge.reduction import Gauge

SPARSE = 3  # with at most this many finite poles, the exact recurrence for N beats many primes
DIRECT_DEGREE = 600  # up to this degree it is not even worth a try modulo a prime first
FEW_TERMS = 3  # up to this degree the recurrence is simply run on each monomial
SPARE_TERMS = 4  # equations beyond the unknowns; too few only let a false kernel through to the exact check
MOST_PRIMES = 400  # then exact linear algebra takes over, and only time is lost
SHIFTED_POINTS = 8
SHIFTED_AREA = 3  # so much for each of them beyond two,
MOST_AREA = 1_000  # and this, where the gauge transformation nears its own limit.


def least_valuation(order: int, difference: fmpq | None, m: int) -> int | None:
    """The least integer exponent of the m-th symmetric power in the local coordinate, if it has one."""
    if order > 2:
        return m * order // 4 if m % 2 == 0 and m * order % 4 == 0 else None
    if order == 1:
        return m  # a logarithm is certain, and only the solution without it can occur
    if difference is None:
        return None if m % 2 else m // 2
    p, q = int(difference.p), int(difference.q)
    for k in range(m, -m - 1, -2):
        if k % q == 0 and (doubled := m - k // q * p) % 2 == 0:
            return doubled // 2
    return None


def valuation_bounds(equation: Equation, m: int) -> tuple[PowerProduct, int] | None:
    """(Π fᵢ^kᵢ, d), or None if the exponents alone leave no room for an invariant of degree m."""
    factors, room = [], m
    for point in equation.poles:
        valuation = least_valuation(point.order, point.difference, m)
        if valuation is None:
            return None
        room -= valuation * point.degree
        if point.polynomial is not None and valuation:
            factors.append((point.polynomial, fmpq(valuation)))
    return (PowerProduct(tuple(factors), variable=equation.variable), room) if room >= 0 else None


def _by_primes(template: SemiInvariant, room: int, lifts: bool) -> list[SemiInvariant] | None:
    """No invariant, if there is none modulo a prime; else, if it `lifts`, those that many primes give; or None."""
    m, images = template.degree, _modular_bases(template.equation, template.degree, template.radical, room)
    image, basis = next(images)
    if basis and basis[0].degree() * m // 6 > limits.SOLUTION_DEGREE:
        image, basis = next(images)  # one unlucky prime shall not bring a refusal
    if not basis:
        return []
    limits.check(basis[0].degree() * m // 6, limits.SOLUTION_DEGREE, "the degree of a polynomial in the answer")
    bases = takewhile(itemgetter(1), islice(chain([(image, basis)], images), MOST_PRIMES))
    for candidates in lifted_together(bases) if lifts else ():
        found = [template.with_polynomial(f.primitive()) for f in candidates]
        return found if all(invariant.holds for invariant in found) else None
    return None


def normal_form_invariants(equation: Equation, m: int) -> list[SemiInvariant]:
    """A basis of the invariants of the given degree of the normal form's Galois group.

    Each is a known product of powers times a polynomial N of bounded degree. Primes exclude N or propose it, unless the
    problem is small. What they leave is carried over from an equation with small exponents, or solved exactly.
    """
    bounds = valuation_bounds(equation, m)
    if bounds is None:
        return []
    known, room = bounds
    limits.check(room, limits.SEARCH_DEGREE, f"the degree of the polynomial in an invariant of degree {m}")
    template = SemiInvariant(equation, m, known, ONE)
    is_rational, is_sparse = equation.field is QQ, equation.pole_polynomial.degree() <= SPARSE
    shifted = m > 4 and _is_shifted(equation)  # the two quartics of D2 are not carried over: their basis would change
    is_small = is_rational and (room == 0 or (is_sparse and room <= DIRECT_DEGREE))
    if not is_small and (found := _by_primes(template, room, is_rational and not (is_sparse or shifted))) is not None:
        return found
    if shifted:
        from riccati.gauge.reduction import nearest  # late, for start-up time

        if (gauge := nearest(equation)).derived and area(gauge.equation) < area(equation):
            return [_carried_over(small, gauge, template) for small in normal_form_invariants(gauge.equation, m)]
    if room == 0:
        return [template] if template.holds else []
    return [template.with_polynomial(f.primitive()) for f in _exact_solutions(template, room)]


def _is_shifted(equation: Equation) -> bool:
    """Whether a gauge transformation is sure to make the equation far smaller, and is within the limits."""
    if any(pole.difference is None for pole in equation.poles):
        return False
    branch_points = sum(pole.degree for pole in equation.poles if pole.difference and pole.difference.q > 1)
    return bool(branch_points <= SHIFTED_POINTS and SHIFTED_AREA * (branch_points - 2) < area(equation) < MOST_AREA)


def _binary_form(terms: Sequence[Poly], a: Poly, b: Poly) -> Poly:
    """Σ terms[j] a^(m-j) b^j, by halves, so that few of the products are long."""
    if len(terms) == 1:
        return terms[0]
    half = len(terms) // 2
    return _binary_form(terms[:half], a, b) * a ** (len(terms) - half) + _binary_form(terms[half:], a, b) * b**half


def _carried_over(small: SemiInvariant, gauge: Gauge, template: SemiInvariant) -> SemiInvariant:
    """The product of the images of the solutions whose product is `small`, which is an invariant of even degree.

    That is factor^m Σ plain^(m-j) derived^j E_j, for the terms E_j = θ P_j / (j! S^j) of Kovacic's recurrence.
    """
    m, recurrence = small.degree, small.recurrence
    plain, derived = Bivariate([gauge.plain * recurrence.scale, gauge.derived]).primitive().padded(2)
    terms = [term * (factorial(m) // factorial(j)) for j, term in enumerate(recurrence.run(small.polynomial)[:-1])]
    total = _binary_form(terms, plain, derived)
    cofactor = gauge.factor**m * small.radical / PowerProduct.build([(recurrence.scale, m)]) / template.radical
    whole = cofactor.refined().expand()
    found = (total * whole.num).quotient(whole.den)
    assert found is not None
    return template.with_polynomial(found.primitive())


def known_invariant(equation: Equation, m: int) -> SemiInvariant:
    """The invariant of the given degree, where it is proved that there is just one."""
    bounds = valuation_bounds(equation, m)
    if bounds is not None and bounds[1] == 0:
        return SemiInvariant(equation, m, bounds[0], ONE)
    return normal_form_invariants(equation, m)[0]


def _exact_solutions(template: SemiInvariant, room: int) -> list[Poly]:
    """Every N of degree at most `room`, by exact linear algebra on the symmetric power."""
    equation, m = template.equation, template.degree
    if room <= FEW_TERMS:
        images = [template.recurrence.last(ONE.shifted(k)) for k in range(room + 1)]
        return list(map(polynomial, relations(images, max(f.degree() for f in images) + 1)))
    # The fewer exponents at infinity are integers, the fewer coefficients of N are free: the best point goes there.
    linear = (pole for pole in reversed(equation.poles) if pole.degree == 1 and pole.difference is not None)
    best = max(linear, key=lambda pole: pole.difference.q if pole.difference else 0, default=equation.poles[-1])
    if best.polynomial is None:
        return polynomial_solutions(
            replace(template, equation=equation.normal_form(), like=None).recurrence.operator(), room
        )
    centre = root_of_linear(best.polynomial)
    moved = Equation.monic(NOUGHT, -equation.r(RECIPROCAL + centre) * RECIPROCAL**4, equation.field, equation.variable)
    bounds = valuation_bounds(moved, m)
    assert bounds is not None and bounds[1] == room
    operator = SemiInvariant(moved, m, bounds[0], ONE).recurrence.operator()
    return [f.reversed(room)(X - centre) for f in polynomial_solutions(operator, room)]


def _modular_bases(
    equation: Equation, m: int, known: PowerProduct, room: int
) -> Iterator[tuple[Specialisation, list[nmod_poly]]]:
    """For prime after prime, an echelon basis of a space that holds the image of every N."""
    images = specialisations(equation.field, above=room + m + 2 + SPARE_TERMS)  # the series divide by less
    return lucky(partial(_modular_basis, equation, m, known, room), images)


def _modular_basis(
    equation: Equation, m: int, known: PowerProduct, room: int, image: Specialisation
) -> list[nmod_poly]:
    prime, length = image.prime, room + m + 2 + SPARE_TERMS
    origin = image.sample(0)
    move = nmod_poly([origin, 1], prime)

    def power(f: Poly, exponent: int) -> nmod_poly:
        moved = image(f).compose(move)
        if not moved[0]:
            raise UnluckyPrime
        return (moved.inverse_series_trunc(length) if exponent < 0 else moved).pow_trunc(abs(exponent), length)

    first, second = normal_series(
        image(equation.r.num).compose(move).mul_low(power(equation.r.den, -1), length), length
    )
    ratio = second.mul_low(first.inverse_series_trunc(length), length)
    term = first.pow_trunc(m, length)
    for base, exponent in known.integer_factors:
        term = term.mul_low(power(base, -exponent), length)
    products = [term]
    for _ in range(m):
        products.append(products[-1].mul_low(ratio, length))
    tails = [term[k] for k in range(room + 1, length) for term in products]
    null, nullity = nmod_mat(length - room - 1, m + 1, tails, prime).nullspace()
    back = nmod_poly([-origin, 1], prime)
    basis: list[nmod_poly] = []
    for column in range(nullity):
        f = sum((term * null[i, column] for i, term in enumerate(products)), nmod_poly([], prime))
        f = f.truncate(room + 1).compose(back)
        for other in basis:
            f -= other * f[other.degree()]
        f *= 1 / f.leading_coefficient()
        basis = [other - f * other[f.degree()] for other in basis] + [f]
    return sorted(basis, key=lambda f: -f.degree())


def normal_series(r: nmod_poly, length: int) -> tuple[nmod_poly, nmod_poly]:
    """The solutions 1 + O(x²) and x + O(x²) of y'' = r y, by Newton's method and variation of parameters."""
    prime = r.modulus()
    first = nmod_poly([1, 0, r[0] / 2, r[1] / 6], prime)
    second = nmod_poly([0, 1, 0, r[0] / 6], prime)
    targets = [length]
    while targets[-1] > 7:
        targets.append(targets[-1] // 2 + 1)
    for n in reversed(targets):
        improved = []
        for y in (first, second):
            error = r.mul_low(y, n) - y.derivative().derivative()
            with_first, with_second = first.mul_low(error, n).integral(), second.mul_low(error, n).integral()
            improved.append(y + second.mul_low(with_first, n) - first.mul_low(with_second, n))
        first, second = improved
    return first, second
