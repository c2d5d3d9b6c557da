"""What words in the loops prove in balls: that the group is infinite or not solvable, or the order of a finite one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import count, islice, repeat
from operator import mul
from typing import TypeVar

from flint import acb, acb_mat

from kovacic.monodromy.continuation import Continuation
from kovacic.monodromy.finite import TooCoarse
from kovacic.monodromy.loops import Path, paths
from kovacic.monodromy.stabilisers import Chain, general_vector
from riccati.algebra.modular import scrambled
from riccati.algebra.poly import X
from riccati.errors import InputError, LimitError
from riccati.formula.numeric import working_precision
from riccati.operators.equation import Equation
from riccati.operators.singular_points import SingularPoint

BUDGET = 4_000_000  # of loops × order × (degree + 20) × bits, about half a minute; beyond it nothing is decided
CHAIN_BITS = 100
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


def _proved(
    equation: Equation,
    points: Sequence[SingularPoint],
    bits: int,
    proof: Callable[[Sequence[Path], Iterator[acb_mat]], Found | None],
) -> Found | None:
    """What follows from the matrices of the loops round some points, which are computed as they are needed.

    The proof needs about so many bits, and the paths lose more the more singular points there are.
    """
    degree = equation.polynomials[-1].degree()
    budget, cost = BUDGET, equation.order * (degree + 20)

    def matrix(loop: Path, continuation: Continuation) -> acb_mat:
        nonlocal budget
        if (budget := budget - cost * continuation.bits) < 0:
            raise LimitError("the budget is spent")
        return _unimodular(loop.matrix(continuation))

    with suppress(LimitError, InputError):
        loops = paths(points, below=False)
        for continuation in (Continuation(equation, bits + 3 * degree // 2 << k) for k in range(3)):
            with working_precision(continuation.precision), suppress(TooCoarse, ZeroDivisionError, ValueError):
                return proof(loops, map(matrix, loops, repeat(continuation)))
    return None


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
    return next((k for k in range(1, POWERS) if 1e-3 < n - abs(sum(z**k for z in values)) < 0.9 * NARROW), None)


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


def _by_first_loops(
    equation: Equation, points: Sequence[SingularPoint], reason: Callable[[Sequence[acb_mat]], str | None], most: int
) -> str | None:
    """The reason that the fewest loops give."""

    def proof(_: object, matrices: Iterator[acb_mat]) -> str | None:
        generators = list(islice(matrices, 1))
        for g in islice(matrices, most - 1):
            generators.append(g)
            if found := reason(generators):
                return found
        if generators[1:] and not all(word.trace().rad() < 1e-12 for word in islice(_words(generators), 8)):
            raise TooCoarse
        return None

    return _proved(equation, points, 56, proof) if sum(p.degree for p in points if p.polynomial) > 1 else None


def why_infinite(equation: Equation) -> str | None:
    """A proof in words that the projective monodromy is infinite, if one is found.

    If it were finite, a point whose exponents differ by integers would have a scalar matrix.
    """
    return _by_first_loops(equation, [p for p in equation.singular_points if p.local_order > 1], _why_infinite, 8)


def _why_not_solvable(generators: Sequence[acb_mat]) -> str | None:
    """A torus with a dominant eigenvalue has lines as its weight spaces, and the group permutes these n lines."""
    n, words = generators[0].nrows(), list(islice(_words(generators), WORDS))
    probes = [general_vector(n, seed).transpose() for seed in (1, 2)]
    for word in sorted(words, key=lambda word: -abs(complex(word.trace())))[:3]:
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


def why_not_solvable(equation: Equation) -> str | None:
    """For an irreducible equation: a proof that the identity component is no torus, if the first loops give one."""
    branching = [p for p in equation.singular_points if not p.is_rational or p.local_order > 1]
    return _by_first_loops(equation, branching, _why_not_solvable, 3)


def projective_order(equation: Equation, bound: int) -> int | None:
    """That of a finite group in which no element has an order above the bound; or None."""

    def proof(loops: Sequence[Path], matrices: Iterator[acb_mat]) -> int:
        return Chain(_nearly_unitary(list(matrices)), bound).order() if loops else 1

    branching = [point for point in equation.singular_points if point.local_order > 1]
    return _proved(equation, branching, CHAIN_BITS + bound.bit_length(), proof)


def number_of_conjugates(equation: Equation, bound: int) -> int | None:
    """For such a group: that of the solution which the loop round 0 fixes, if there is just one; or None."""
    branching = [point for point in equation.singular_points if any(e.q > 1 for e in point.levels)]
    exponents = next((point.levels for point in branching if point.polynomial == X), [])

    def proof(loops: Sequence[Path], matrices: Iterator[acb_mat]) -> int | None:
        generators = _nearly_unitary(list(matrices))
        local = next(g for loop, g in zip(loops, generators) if loop.point.polynomial == X)
        others = {e - e.floor() for e in exponents if e.q > 1}
        killers = (local - local**0 * acb(e * 2).exp_pi_i() for e in others)
        solution = reduce(mul, killers) * general_vector(equation.order, 5)
        chain = Chain(generators, bound, solution * acb(1 / max(abs(c.mid()) for c in solution.entries()).mid()))
        return len(chain.levels[0].transversal) if chain.stabiliser_has_fixed_vector() else None

    is_single = sum(e.q == 1 for e in exponents) == 1
    return _proved(equation, branching, CHAIN_BITS + bound.bit_length(), proof) if is_single else None
