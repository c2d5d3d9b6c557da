"""A proof that a group of any order is finite: semi-invariant forms that no infinitesimal substitution keeps.

A solution Z of a first-order system gives the linear form Σ Zⱼ Xⱼ, and a polynomial in solutions gives a form F(x, X).
It is a semi-invariant if F is a radical times a polynomial in x. Series modulo primes propose F at one ordinary point.
The system gives its other Taylor coefficients exactly, and the proof is that they end.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import accumulate, chain, combinations_with_replacement, islice, product, takewhile
from math import comb, gcd, isqrt, lcm
from operator import itemgetter

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, nmod_mat, nmod_poly

from riccati.algebra.field import Field, known_rational
from riccati.algebra.lifting import until_repeated
from riccati.algebra.modular import Specialisation, lucky, modular_relations, specialisations
from riccati.algebra.number_field_lift import lifted_together
from riccati.algebra.poly import Poly, X, point_avoiding
from riccati.algebra.power_product import PowerProduct
from riccati.gauge.fuchsian_system import FuchsianSystem, fuchsian_system
from riccati.operators.operator import Operator
from riccati.operators.singular_points import SingularPoint
from riccati.operators.taylor import SPARE_TERMS

BUDGET = 4_000_000  # for the sum of the squares of the numbers of monomials, over all forms that are sought
MOST_PRIMES = 300  # for one form
HIGHEST, LONGEST = 24, 400  # forms are sought below this degree in X, and up to this one in x

Monomial = tuple[int, ...]  # the indices of its variables, in order


def _products(factors: Sequence[nmod_poly], monomials: Sequence[Monomial], length: int) -> Iterator[nmod_poly]:
    @cache
    def value(monomial: Monomial) -> nmod_poly:
        half = len(monomial) // 2
        return value(monomial[:half]).mul_low(value(monomial[half:]), length) if half else factors[monomial[0]]

    return map(value, monomials)


class _FormSearch:
    """For the forms of a `degree` that are polynomials in x of degree at most `bound`, where leading(0) is 1."""

    def __init__(self, system: FuchsianSystem, field: Field, degree: int, bound: int) -> None:
        self._system, self._field, self.degree, self._bound = system, field, degree, bound
        self._n = len(system.matrix)
        self.monomials: list[Monomial] = list(combinations_with_replacement(range(self._n), degree))
        self._conditions = len(self.monomials) // self._n + 1 + SPARE_TERMS  # at each point X

    def _solutions(self, image: Specialisation, length: int) -> list[nmod_mat]:
        """The Taylor coefficients of the fundamental matrix that starts with the identity."""
        n, leading, entries = (
            self._n,
            image(self._system.leading),
            [image(f) for row in self._system.matrix for f in row],
        )
        depth = max(leading.degree(), *(f.degree() + 1 for f in entries))
        matrices = [nmod_mat(n, n, [f[j] for f in entries], image.prime) for j in range(depth)]
        terms = [identity := nmod_mat(n, n, [int(k % (n + 1) == 0) for k in range(n * n)], image.prime)]
        for k in range(length - 1):
            parts = (a * z - z * (leading[j + 1] * (k - j)) for j, (a, z) in enumerate(zip(matrices, reversed(terms))))
            terms.append(sum(parts, identity * 0) * pow(k + 1, -1, image.prime))
        return terms

    def _kernel(self, image: Specialisation, seed: int = 0) -> list[nmod_poly]:
        """The weights of the monomials in those forms that look like polynomials at n general points X."""
        n, size = self._n, self._conditions
        length = self._bound + 1 + size
        points = nmod_mat(n, n, [image.sample(seed * n * n - k) for k in range(n * n)], image.prime)
        values = [(points * z).entries() for z in self._solutions(image, length)]
        linear = [nmod_poly(list(terms), image.prime) for terms in zip(*values)]
        tails = [linear[0] * 0] * len(self.monomials)
        for k in range(n):
            products = _products(linear[k * n : k * n + n], self.monomials, length)
            tails = [old.left_shift(size) + f.right_shift(self._bound + 1) for old, f in zip(tails, products)]
        return modular_relations(tails, n * size)

    def candidates(self, image: Specialisation) -> list[nmod_poly]:
        """The same, with so many terms that other points give no other forms."""
        for _ in range(3):
            if not (found := self._kernel(image)) or found == self._kernel(image, 1):
                return found
            self._conditions *= 2
        return []

    def tangents(self, weights: nmod_poly) -> list[list[int]]:
        """The coefficients of each Xᵢ ∂F/∂Xⱼ."""
        index, found = {monomial: k for k, monomial in enumerate(self.monomials)}, []
        for i, j in product(range(self._n), repeat=2):
            found.append([0] * len(index))
            for monomial, c in zip(self.monomials, weights.coeffs()):
                if j in monomial:
                    place = monomial.index(j)
                    moved = tuple(sorted((*monomial[:place], i, *monomial[place + 1 :])))
                    found[-1][index[moved]] = int(c) * monomial.count(j)
        return found

    def _ends(self, weights: Poly) -> bool:
        """Whether the series F with this first term ends, where leading · ∂F/∂x = Σ matrix[j][k] Xⱼ ∂F/∂Xₖ."""
        field, n, own = self._field, self._n, self._field.context.nvars()
        ring = fmpq_mpoly_ctx.get((*field.context.names(), *(f"X{j}" for j in range(n))), "lex")

        def inside(f: Poly) -> fmpq_mpoly:
            return field(f.raw).num.project_to_context(ring)

        def reduced(f: fmpq_mpoly) -> fmpq_mpoly:
            for relation in field.relations:
                f %= relation.project_to_context(ring)
            return f

        x, variables, slope = ring.gen(0), ring.gens()[own:], inside(self._system.leading.shifted(-1))
        columns = [
            sum(map(lambda f, v: inside(f) * v, column, variables), x * 0) for column in zip(*self._system.matrix)
        ]
        terms = field(weights.raw).num.terms()
        term = ring.from_dict({(0, *m[1:], *map(self.monomials[m[0]].count, range(n))): c for m, c in terms})
        rest = x * 0
        for k in range(self._bound + 1):
            rest += sum((column * term.derivative(own + j) for j, column in enumerate(columns)), slope * (term * -k))
            rest, term = divmod(rest, x)
            term = reduced(term) / (k + 1)
            if term.is_zero() and reduced(rest).is_zero():
                return True
        return False

    def proved(self, first: tuple[Specialisation, list[nmod_poly]], k: int) -> Poly | None:
        """The weights in the form whose image is the k-th candidate, if there is one."""
        later = islice(lucky(self._kernel, specialisations(self._field, above=first[0].prime)), MOST_PRIMES)
        images = ((image, found[k : k + 1]) for image, found in chain([first], later))
        forms = until_repeated(lifted_together(takewhile(itemgetter(1), images)))
        return next((weights for (weights,) in forms if self._ends(weights)), None)


def _scalar_part(point: SingularPoint) -> fmpq:
    """The exponent of a factor that all solutions seem to share: a repeated class, or what is prime to the rest."""
    ((turns, repeats),) = Counter(sorted(e - e.floor() for e in point.levels)).most_common(1)
    if repeats > 1:
        return turns
    own = gcd(int(turns.q), (point.local_order * len(point.levels)) ** turns.q.bit_length())
    foreign = int(turns.q) // own
    return fmpq(int(turns.p) * pow(own, -1, foreign) % foreign, foreign)


def _searches(operator: Operator, points: Sequence[SingularPoint]) -> Iterator[_FormSearch]:
    """From the cheapest up, with the scalar parts of the loops divided out.

    The characters χ that are tried are the powers of the determinant. The likeliest are 1, and those with χⁿ = detᵈ.
    """
    *finite, infinity = points
    n, shifts = operator.order, {p.polynomial or X: _scalar_part(p) for p in finite}
    exponents = {f: [e - shift for e in p.levels] for p, (f, shift) in zip(finite, shifts.items())}
    scale = PowerProduct.build(shifts.items())
    system = fuchsian_system(operator.twisted(-scale.logarithmic_derivative()), exponents)
    growth = system.growth - infinity.levels[0] - known_rational(scale.growth())
    determinant = {f: sum(own, fmpq(0)) for f, own in exponents.items()}
    origin = point_avoiding(system.leading, operator.polynomials[-1])
    order = lcm(*(int(e.q) for e in determinant.values()))
    trials = [(comb(n + d - 1, d) ** 2, d, k) for d in range(2, HIGHEST) for k in range(min(order, HIGHEST))]
    trials.sort(key=lambda trial: trial[0] * (order**2 if trial[2] and (n * trial[2] - trial[1]) % order else 1))
    for (_, d, k), spent in zip(trials, accumulate(cost for cost, *_ in trials)):
        character = PowerProduct.build((f, e * k - (e * k).floor()) for f, e in determinant.items())
        bound = int((growth * d - known_rational(character.growth())).floor())
        if spent <= BUDGET and 0 <= bound <= LONGEST:
            shift = character.logarithmic_derivative() * system.leading / d
            yield _FormSearch(system.shifted(shift.num / shift.den[0]).at(origin), operator.field, d, bound)


def finite_stabiliser(operator: Operator, points: Sequence[SingularPoint]) -> list[int] | None:
    """The degrees of proved forms whose stabiliser is finite, if some are found.

    The operator has no parameters, and its `points` are regular with rational exponents.
    """
    images = specialisations(operator.field, above=LONGEST + 4 * isqrt(BUDGET))
    return next(lucky(partial(_degrees, operator, points), images))[1]


def _degrees(operator: Operator, points: Sequence[SingularPoint], image: Specialisation) -> list[int] | None:
    """A form is lifted only if it makes the stabiliser smaller. Modulo a prime, that is never too small."""
    rows, rank, degrees = [list[int]() for _ in range(operator.order**2)], 0, list[int]()

    def joined(search: _FormSearch, weights: nmod_poly) -> tuple[list[list[int]], int]:
        longer = [old + new for old, new in zip(rows, search.tangents(weights))]
        return longer, nmod_mat(longer, image.prime).rank()

    for search in _searches(operator, points):
        for k, candidate in enumerate(found := search.candidates(image)):
            if joined(search, candidate)[1] > rank and (weights := search.proved((image, found), k)):
                (rows, rank), degrees = joined(search, image(weights)), [*degrees, search.degree]
            if rank == len(rows):
                return degrees
    return None
