"""Operators and polynomials that a series satisfies, by Hermite–Padé approximation modulo primes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from flint import fmpq, nmod_poly

from kovacic.one_series.terms import Holonomic, free_indices, tails
from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ
from riccati.algebra.hermite_pade import least_relation
from riccati.algebra.lifting import lifted, until_repeated
from riccati.algebra.modular import Specialisation, lucky, modular_relations, specialisations
from riccati.algebra.poly import Poly, polynomial
from riccati.algebra.rational_function import rational
from riccati.factors.factorisation import split
from riccati.operators.algebraic_functions import irreducible_factors, roots_solve
from riccati.operators.formal_solutions import ThetaOperator
from riccati.operators.operator import Operator
from riccati.operators.singular_points import Singularities

SPARE_TERMS = 4  # equations beyond the unknowns: a guess needs so many
UNKNOWNS = 3_000  # the most in one linear system; beyond it the minimal polynomial is not sought
Source = Callable[[Specialisation, int], nmod_poly]
Family = Callable[[nmod_poly, int, int], list[nmod_poly]]


def derivatives(y: nmod_poly, top: int, length: int) -> list[nmod_poly]:
    return [y, *derivatives(y.derivative(), top - 1, length)] if top else [y]


def powers(y: nmod_poly, top: int, length: int) -> list[nmod_poly]:
    return [y.pow_trunc(k, length) if k else y**0 for k in range(top + 1)]


def _relation(members: Sequence[nmod_poly], degree: int, length: int) -> list[nmod_poly]:
    """The least relation with coefficients up to a degree, to `length` terms; or nothing."""
    columns = [f.left_shift(k) for f in members for k in range(degree + 1)]
    for found in modular_relations(columns, length)[:1]:
        rows = [found.right_shift(j * (degree + 1)).truncate(degree + 1) for j in range(len(members))]
        return rows[: found.degree() // (degree + 1) + 1]
    return []


def candidates(source: Source, family: Family, top: int, degree: int, length: int) -> Iterator[list[Poly]]:
    """None at all only if there is no relation. The later primes need only the shape that the first has shown."""

    def members(image: Specialisation) -> list[nmod_poly]:
        """In the shape that is known so far."""
        return family(source(image, length + top), top, length)

    def first(image: Specialisation) -> list[nmod_poly]:
        """An order basis shows far sooner than a matrix that there is none."""
        series = members(image)
        return [] if least_relation(series, degree, length) is None else _relation(series, degree, length)

    rows = next(lucky(first, specialisations(QQ)))[1]
    if rows:
        spare = length - (top + 1) * (degree + 1)
        top, degree = len(rows) - 1, max(f.degree() for f in rows)
        length = min(length, 2 * (top + 1) * (degree + 1) + spare)
        yield from until_repeated(lifted(lambda image: _relation(members(image), degree, length), QQ))


def _operator(rows: Sequence[Poly], variable: str) -> Operator:
    return Operator.of([rational(f, variable) for f in rows], QQ, variable)


def _right_factor(y: Holonomic, order: int, degree: int) -> Operator | None:
    """One within these bounds that the series solves; None with a proof that there is none."""
    size = (order + 1) * (degree + 1)
    limits.check(size, 2 * UNKNOWNS, "the number of unknowns for the least operator")
    for spare in (y.determined + 8 << k for k in count()):
        limits.check(size + spare, limits.SERIES_LENGTH, "the length of a series")
        rows = None
        for rows in candidates(y.image, derivatives, order, degree, size + spare):
            if rows[1:] and y.is_solution_of(found := _operator(rows, y.operator.variable)):
                return found
        if rows is None:
            break
    return None


def least_operator(y: Holonomic) -> Holonomic:
    """Small factors are tried first. Fuchs's relation bounds the degrees of the others."""
    operator = y.operator
    bounds = {r: Singularities(operator).factor_degree(r) for r in range(1, operator.order)}
    shapes = [(r, degree) for r, degree in bounds.items() if degree is not None]
    own = max(f.degree() for f in operator.polynomials)
    small = [(r, min(degree, own + 4)) for r, degree in shapes[-1:]]
    found = next(filter(None, (_right_factor(y, *shape) for shape in small)), None)
    if found is None and shapes and split(operator) != (None, True):
        found = next(filter(None, (_right_factor(y, *shape) for shape in shapes)), None)
    if found is None:
        return y
    needed = max([0, *free_indices(ThetaOperator.at(found.polynomials, fmpq(0)).indicial)]) + 1
    return least_operator(Holonomic(found, y.terms(max(needed, y.determined))))


def _proved_polynomial(y: Holonomic, rows: Sequence[Poly]) -> Bivariate | None:
    """A root that solves the operator, and starts with the terms that fix the series, is the series."""
    for f in irreducible_factors(Bivariate(rows)):
        lengths = (y.determined + 1 << k for k in count())
        roots = next(n for length in lengths if (n := tails(f, y.terms(length)).at_x(fmpq(0)).degree()) <= 1)
        if roots == 1 and roots_solve(f, y.operator):
            return f
    return None


def minimal_polynomial(y: Holonomic, degrees: Sequence[int]) -> Bivariate | None:
    """If it has at most one of these degrees in y. The lowest exponents bound the poles, and so its degree in x."""
    height = sum((max(-point.levels[0], fmpq(0)) * point.degree for point in Singularities(y.operator).points), fmpq(0))
    for m in degrees:
        most = int((height * m).floor())
        for degree in dict.fromkeys(min(most, limit, UNKNOWNS // (m + 1)) for limit in (12, 40, most)):
            length = (m + 1) * (degree + 1) + y.determined + 16
            for rows in candidates(y.image, powers, m, degree, length):
                if (found := _proved_polynomial(y, rows)) is not None:
                    return found
    return None


def guesses(terms: Sequence[fmpq], family: Family) -> Iterator[list[Poly]]:
    """Relations that the terms overdetermine, by rising order or degree in y."""
    series = polynomial(terms)
    for top in range(1, limits.ORDER + 1):
        length = len(terms) - (top if family is derivatives else 0)
        degree = min(length - SPARE_TERMS, UNKNOWNS) // (top + 1) - 1
        if degree < 0:
            return
        yield from (
            rows for rows in candidates(lambda image, _: image(series), family, top, degree, length) if rows[1:]
        )
