"""What words in the loops prove in balls: that the group is infinite, or the order of a finite one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, count, islice

from flint import acb, acb_mat, arb

from kovacic.monodromy.continuation import Continuation
from kovacic.monodromy.loops import Path, paths
from riccati.algebra.modular import scrambled
from riccati.errors import InputError, LimitError
from riccati.formula.numeric import working_precision
from riccati.operators.equation import Equation

PRECISIONS = (80, 160, 320)
BUDGET = 120_000  # of loops × order × (degree + 20) × bits, about ten seconds; beyond it nothing is decided
LOOPS_TRIED = 4  # for a proof that the group is infinite
WORDS, POWERS = 40, 3000  # that are tried, and the powers of each of the first few
MOST_ELEMENTS = 30_000  # a larger group gets no order
NARROW = 0.26  # n - |trace| is more than this, if two of n numbers on the unit circle are 60° apart


def _branching_loops(equation: Equation) -> list[Path]:
    """Round the points whose exponents do not all differ by integers. In a finite group the others are scalars."""
    return paths(point for point in equation.singular_points if point.local_order > 1)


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


def _generators(equation: Equation, most: int | None = None) -> Iterator[list[acb_mat]]:
    """Ever more precise ones."""
    with suppress(LimitError, InputError, ZeroDivisionError):
        loops = _branching_loops(equation)[:most]
        size = len(loops) * equation.order * (equation.polynomials[-1].degree() + 20)
        for bits in (bits for bits, total in zip(PRECISIONS, accumulate(PRECISIONS)) if size * total <= BUDGET):
            continuation = Continuation(equation, bits)
            with working_precision(continuation.precision):
                matrices = [_unimodular(path.matrix(continuation)) for path in loops]
            yield matrices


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


def _reason(generators: Sequence[acb_mat]) -> str | None:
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


def why_infinite(equation: Equation) -> str | None:
    """A proof in words that the projective monodromy is infinite, if one is found."""
    for generators in _generators(equation, LOOPS_TRIED):
        if not generators[1:]:
            break
        with working_precision(PRECISIONS[-1]), suppress(ZeroDivisionError, ValueError):
            if found := _reason(generators):
                return found
            if all(abs(word.trace()).rad() < 1e-12 for word in islice(_words(generators), 8)):
                break  # more bits would show no more
    return None


def _counted(generators: Sequence[acb_mat], bound: int) -> int | None:
    """The elements are filed by a function of the line through them. The trace of a quotient shows equality."""
    n, inverses = generators[0].nrows(), [g.inv() for g in generators]
    gap = n - 2 * (1 - (arb.pi() / bound).cos())
    probe = acb_mat(n, n, [acb(scrambled(k) % 1009 - 504, scrambled(k, 1) % 1013 - 506) for k in range(n * n)])
    start = generators[0] ** 0
    elements, filed = list[tuple[acb_mat, acb_mat]](), defaultdict[int, list[acb_mat]](list)

    def add(element: acb_mat, inverse: acb_mat, last: acb_mat) -> bool:
        """False if the balls are too coarse."""
        size = abs((element * probe).trace()).log() * 2**13
        if not size.rad() < 0.25:
            return False
        key = round(float(size.mid()))
        for known in (known for k in (key, key - 1, key + 1) for known in filed.get(k, ())):
            if not (trace := abs((element * known).trace())) < n:
                return bool(trace > gap)
        elements.append((element, last * inverse))
        filed[key].append(elements[-1][1])
        return True

    add(start, start, start)
    for element, inverse in elements:
        if not all(add(element * g, inverse, h) for g, h in zip(generators, inverses)):
            return None
        if len(elements) > MOST_ELEMENTS:
            raise LimitError("the group is too large to be listed")
    return len(elements)


def counted_order(equation: Equation, bound: int) -> int | None:
    """That of a group which is known to be finite, and whose exponent divides the bound; or None."""
    for generators in _generators(equation):
        if not generators:
            return 1
        with working_precision(PRECISIONS[-1]):
            try:
                if order := _counted(_nearly_unitary(generators), bound):
                    return order
            except ZeroDivisionError:
                continue
            except LimitError:
                break
    return None
