"""What words in the loops prove in balls: that the group is infinite or not solvable, or the order of a finite one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial, reduce
from itertools import accumulate, chain, count, islice, repeat
from operator import mul
from typing import TypeVar

from flint import acb, acb_mat

from kovacic.monodromy.characters import exact_matrices
from kovacic.monodromy.continuation import Continuation
from kovacic.monodromy.finite import Entries, TooCoarse
from kovacic.monodromy.loops import Path, paths
from kovacic.monodromy.stabilisers import Chain, general_vector
from riccati.algebra.modular import scrambled
from riccati.algebra.poly import X
from riccati.errors import InputError, LimitError
from riccati.formula.numeric import working_precision
from riccati.operators.equation import Equation
from riccati.operators.singular_points import SingularPoint

BUDGET = 4_000_000  # of loops × order × (degree + 20) × bits, about half a minute; beyond it nothing is decided
WORD_BITS, CHAIN_BITS = 48, 80
WORDS, POWERS = 40, 3000  # that are tried, and the powers of each of the first few
NARROW = 0.26  # n - |trace| is more than this, if two of n numbers on the unit circle are 60° apart
Found = TypeVar("Found")


def _unimodular(matrix: acb_mat) -> acb_mat:
    """A multiple whose determinant has modulus 1."""
    return matrix * acb(1 / abs(matrix.det()).root(matrix.nrows()))


def _nearly_unitary(generators: list[acb_mat]) -> list[acb_mat]:
    """The same in a basis that is orthonormal for an averaged Hermitian form. There balls grow least in a product."""
    n = generators[0].nrows()
    form, basis = generators[0] ** 0, (generators[0] ** 0).tolist()
    for word in islice(_words([g.mid() for g in generators]), WORDS):
        form = ((form + word.conjugate().transpose() * form * word) * 0.5).mid()

    def inner(u: Sequence[acb], v: Sequence[acb]) -> acb:
        return (acb_mat([u]).conjugate() * form * acb_mat([v]).transpose())[0, 0].mid()

    for k in range(n):
        for u in basis[:k]:
            share = inner(u, basis[k])
            basis[k] = [(b - a * share).mid() for a, b in zip(u, basis[k])]
        length = abs(inner(basis[k], basis[k])).sqrt()
        basis[k] = [(b / length).mid() for b in basis[k]]
    change = acb_mat(basis).transpose()
    return [change.solve(g * change, nonstop=True) for g in generators]


def _words(generators: Sequence[acb_mat]) -> Iterator[acb_mat]:
    for seed in count():
        word = generators[scrambled(seed) % len(generators)]
        for k in range(1 + seed % 8):
            word = word * generators[scrambled(seed, k) % len(generators)]
        yield word


def _is_noncentral(a: acb_mat, generators: Sequence[acb_mat]) -> bool:
    """Whether it is sure not to commute with one of its conjugates."""
    conjugates = (g * a * g.inv() for g in generators)
    return any(not c.contains(0) for b in conjugates for c in (a * b - b * a).entries())


def _narrow_power(word: acb_mat) -> int | None:
    """In floating point: an exponent for which the eigenvalues lie close together."""
    n, angles = word.nrows(), [complex(z) for z in word.mid().eig(algorithm="approx")]
    values = [z / abs(z) for z in angles if z]
    powers = accumulate(repeat(values, POWERS), lambda a, b: list(map(mul, a, b)))
    return next((k for k, row in enumerate(powers, 1) if 1e-3 < n - abs(sum(row)) < 0.9 * NARROW), None)


def _why_infinite(generators: Sequence[acb_mat]) -> str | None:
    n, words = generators[0].nrows(), list(islice(_words(generators), WORDS))
    if any(abs(word.trace()) > n or abs((word**4).trace()) > n for word in words):
        return "a word in the loops has an eigenvalue off the unit circle"
    generators = _nearly_unitary(list(generators))
    for word in islice(_words(generators), WORDS // 4):
        if (
            (k := _narrow_power(word))
            and abs((power := word**k).trace()) > n - NARROW
            and _is_noncentral(power, generators)
        ):
            return "two words in the loops have eigenvalues within 60°, and do not commute (Frobenius)"
    return None


def _why_not_solvable(generators: Sequence[acb_mat]) -> str | None:
    """A torus with a dominant eigenvalue has lines as its weight spaces, and the group permutes these n lines."""
    n, words = generators[0].nrows(), list(islice(_words(generators), WORDS))
    probes = [general_vector(n, seed).transpose() for seed in (1, 2)]
    for word in sorted((w for w in words if abs((w**4).trace()) > n), key=lambda w: abs(w.trace()).mid())[:8]:
        with suppress(ValueError):  # an eigenvalue is multiple
            values, vectors = word.eig(right=True)
            k = max(range(n), key=lambda k: abs(complex(values[k])))
            if all(abs(values[k]) > abs(other) for other in (*values[:k], *values[k + 1 :])):
                images, distinct = (g * acb_mat([[row[k]] for row in vectors.tolist()]) for g in words), list[acb]()
                for key in ((probes[0] * v)[0, 0] / (probes[1] * v)[0, 0] for v in images):
                    distinct += [key] * (key.is_finite() and not any(map(key.overlaps, distinct)))
                if len(distinct) > n:
                    return f"a word in the loops has a dominant eigenvalue, whose line has more than {n} images"
    return None


class Loops:
    """The matrices of an equation's loops. Each is computed once, when a proof needs it, and within one budget."""

    def __init__(self, equation: Equation) -> None:
        self._equation, self._degree, self._budget = equation, equation.polynomials[-1].degree(), BUDGET
        self._continuation, self._matrix = cache(partial(Continuation, equation)), cache(self._computed)

    def _round(self, is_wanted: Callable[[SingularPoint], bool]) -> Iterator[Path]:
        """In a finite group, no solution branches at the points that are left out here."""
        points = [point for point in self._equation.singular_points if not point.is_rational or point.branches]
        yield from (path for path in paths(points, plain=False) if is_wanted(path.point))

    def _computed(self, loop: Path, bits: int) -> acb_mat:
        self._budget -= self._equation.order * (self._degree + 20) * bits
        if self._budget < 0:
            raise LimitError("the budget is spent")
        return _unimodular(loop.matrix(self._continuation(bits)))

    def _proved(self, routes: Iterable[Path], bits: int, proof: Callable[[Iterator[acb_mat]], Found]) -> Found | None:
        """The proof needs about so many bits, and the paths lose more the larger the equation is."""
        bits += 8 * self._equation.order + self._degree // 2
        with suppress(LimitError, InputError):
            loops = list(routes)
            for more in (bits, 2 * bits, 4 * bits):
                with working_precision(self._continuation(more).precision), suppress(TooCoarse, ZeroDivisionError):
                    return proof(map(self._matrix, loops, repeat(more)))
        return None

    def _by_first_loops(self, reason: Callable[[Sequence[acb_mat]], str | None], most: int) -> str | None:
        """The reason that the fewest loops give."""

        def proof(matrices: Iterator[acb_mat]) -> str | None:
            generators = list(islice(matrices, 1))
            for g in islice(matrices, most - 1):
                generators.append(g)
                if not all(
                    word.trace().rad() < 1e-6 * (abs(word.trace()) + 1) for word in islice(_words(generators), 8)
                ):
                    raise TooCoarse
                if found := reason(generators):
                    return found
            return None

        return self._proved(self._round(lambda p: not p.is_rational or p.local_order > 1), WORD_BITS, proof)

    def why_infinite(self) -> str | None:
        """A proof in words that the projective monodromy is infinite, if one is found."""
        return self._by_first_loops(_why_infinite, 12)

    def why_not_solvable(self) -> str | None:
        """For an irreducible equation: a proof that the identity component is no torus, if the first loops give one."""
        return self._by_first_loops(_why_not_solvable, 4)

    def projective_order(self, bound: int) -> int | None:
        """That of a finite group in which no element has an order above the bound; or None."""

        def proof(matrices: Iterator[acb_mat]) -> int:
            generators = list(matrices)
            return Chain(_nearly_unitary(generators), bound).order() if generators else 1

        return self._proved(self._round(lambda p: p.local_order > 1), CHAIN_BITS + bound.bit_length(), proof)

    def number_of_conjugates(self, bound: int) -> int | None:
        """For such a group: that of the solution which the loop round 0 fixes, if there is just one; or None."""
        exponents = next((point.levels for point in self._equation.singular_points if point.polynomial == X), [])
        if sum(e.q == 1 for e in exponents) != 1:
            return None

        def proof(matrices: Iterator[acb_mat]) -> int | None:
            local, *_ = generators = _nearly_unitary(list(matrices))
            others = {e - e.floor() for e in exponents if e.q > 1}
            killers = (local - local**0 * acb(e * 2).exp_pi_i() for e in others)
            found = Chain(generators, bound, reduce(mul, killers) * general_vector(local.nrows(), 5))
            return len(found.levels[0].transversal) if found.stabiliser_has_fixed_vector() else None

        at_zero, others = (
            self._round(lambda p: p.polynomial == X),
            self._round(lambda p: p.polynomial != X),
        )
        return self._proved(chain(at_zero, others), CHAIN_BITS + bound.bit_length(), proof)

    def exact_group(self, loops: Sequence[Path], bound: int) -> tuple[list[Entries], int, int] | None:
        """For such a group that is irreducible: matrices for some loops, its order and that of its scalars; or None."""

        def proof(matrices: Iterator[acb_mat]) -> tuple[list[Entries], int, int] | None:
            generators = _nearly_unitary(list(matrices))
            words = chain(generators, islice(_words(generators), WORDS))
            if (found := exact_matrices(generators, words, bound)) is None:
                return None
            order = Chain(generators, bound, found[1]).order()
            return found[0], order, order // Chain(generators, bound).order()

        return self._proved(loops, CHAIN_BITS + bound.bit_length(), proof) if loops else None
