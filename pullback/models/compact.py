"""Radical functions on an elliptic curve as short products of powers that show their divisors.

The divisor is written as a combination of the divisors of short polynomials. A beam search cancels its largest
prime with each polynomial that passes through it, and keeps the partial products that promise the shortest
formula. A function is fixed by its divisor up to a constant, so whatever the search finds is right; if it finds
nothing shorter, the product stays as it was.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import lru_cache, partial
from itertools import compress, count
from math import gcd, lcm
from typing import NamedTuple

from flint import fmpq

from pullback.function_field.field import FunctionField
from pullback.function_field.radical import Radical
from pullback.models.miller import miller_factors
from pullback.models.short_functions import Prime, ShortFunctions
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ, Field
from riccati.algebra.poly import Poly
from riccati.formula.text import printed_length

BEAM = 48  # combinations kept at each step of the search,
DEPTH = 6  # and its spare steps; beyond either, a shorter formula for the same function may be missed
PRIME_DEGREE = 40  # a polynomial with a larger prime is kept as it stands
NORM_DEGREE = 260  # likewise one with a larger norm; with parameters an eighth of this, over an extension a twentieth
WEIGHTS = (0.6, 0.3)  # one search for each: how much the points that a polynomial brings along are feared


class Move(NamedTuple):
    polynomial: Bivariate
    length: int
    zeros: dict[int, int]  # multiplicities, by index of the prime


@lru_cache(maxsize=32)
def _short_functions(cubic: Poly, constants: Field) -> ShortFunctions:
    return ShortFunctions(cubic, constants)


@lru_cache(maxsize=4096)
def _length(f: Bivariate) -> int:
    length = printed_length(f.formula(("t", "s")))
    return length + (3 if length > 1 else 1)


@lru_cache(maxsize=4096)
def _exponent_length(top: int, bottom: int) -> int:
    common = gcd(top, bottom)
    top, bottom = abs(top) // common, bottom // common
    return 0 if top == bottom else 1 + len(str(top)) + (0 if bottom == 1 else 3 + len(str(bottom)))


def compact(radical: Radical, constants: Field) -> Radical:
    """The same function, written shortly, using the points rational over `constants`.

    Integer exponents stay integers, and then the constant is kept too.
    """
    radical = radical.simplified()
    curve = radical.field
    short = _short_functions(-curve.polynomial[0], constants)
    largest = NORM_DEGREE if constants is QQ else NORM_DEGREE // (20 if constants.base else 8)
    divisor: dict[Prime, fmpq] = defaultdict(fmpq)
    kept, changed = [], []
    for f, e in sorted(radical.factors, key=lambda pair: (-pair[0].degree(), pair[0].width())):
        zeros = None
        if constants.contains(f.field) and 2 * f.width() <= largest:
            zeros = short.zeros(f, PRIME_DEGREE) if f.degree() else short.fibre(f[0])
        if not zeros or max(prime.degree for prime in zeros) > PRIME_DEGREE:
            kept.append((f, e))
            continue
        changed.append((f, e))
        for prime, k in zeros.items():
            divisor[prime] += e * k
    cost = sum(_length(f) + _exponent_length(int(e.p), int(e.q)) for f, e in changed)
    found = _search(short, {prime: c for prime, c in divisor.items() if c}, radical.is_rational(), cost)
    if found is None:
        return radical
    result = Radical.build(curve, [*kept, *found])
    if not radical.is_rational():
        return result.scaled(1)
    # The quotient is constant, so the leading terms at infinity give it.
    origin, ratio = curve.place(None), radical / result
    constant = ratio.constant
    for f, e in ratio.factors:
        constant = constant * origin.polynomial_series(f).leading() ** int(e)
    return result.scaled(result.constant * constant)


def with_divisor(curve: FunctionField, divisor: dict[Prime, fmpq]) -> Radical:
    """A radical function with these finite zeros and poles: Miller's, unless the search finds a shorter one."""
    short = _short_functions(-curve.polynomial[0], curve.constants)
    plain = Radical.build(curve, list(miller_factors(short, divisor))).scaled(1)
    if any(prime.degree > PRIME_DEGREE for prime in divisor):
        return plain
    found = _search(short, divisor, False, printed_length(plain.formula()))
    return plain if found is None else Radical.build(curve, found).scaled(1)


class _State(NamedTuple):
    cost: int
    left: tuple[int, ...]  # the divisor still to be matched, by index of the prime
    path: tuple[tuple[Bivariate, int], ...]


def _burdens(moves: list[list[Move]], weight: float) -> list[float]:
    """What each prime is likely to cost: a polynomial through it, and a share for the smaller primes it brings."""
    burdens = [0.0] * len(moves)
    for k in reversed(range(len(moves))):
        descending = (move for move in moves[k] if min(move.zeros) == k)
        costs = (move.length + weight * sum(burdens[j] for j in move.zeros) for move in descending)
        burdens[k] = min(costs, default=min((move.length for move in moves[k]), default=0))
    return burdens


def _beam_search(moves: list[list[Move]], start: _State, unit: int, burdens: list[float], bound: int) -> _State | None:
    beam, best = [start], None
    seen: dict[tuple[int, ...], int] = {}
    least = [min((move.length for move in own), default=bound) for own in moves]  # what each prime is sure to cost
    for _ in range(DEPTH + sum(map(bool, start.left))):
        steps = []
        for number, (cost, left, _) in enumerate(beam):
            pivot = next(compress(count(), left))
            promise = cost + sum(compress(burdens, left))
            for choice, (_, length, zeros) in enumerate(moves[pivot]):
                exponent, remainder = divmod(left[pivot], zeros[pivot])
                if not remainder and cost + length < bound:
                    change = length + _exponent_length(exponent, unit)
                    rest = 0.0
                    for k, multiplicity in zeros.items():
                        rest += burdens[k] if not left[k] else -burdens[k] if left[k] == exponent * multiplicity else 0
                    steps.append((promise + change + rest, cost + change, number, pivot, choice, exponent))
        following: list[_State] = []
        for _, cost, number, pivot, choice, exponent in sorted(steps):
            f, _, zeros = moves[pivot][choice]
            divisor = list(beam[number].left)
            for k, multiplicity in zeros.items():
                divisor[k] -= exponent * multiplicity
            left = tuple(divisor)
            if cost < seen.get(left, bound) and cost + max(compress(least, left), default=0) < bound:
                seen[left] = cost
                state = _State(cost, left, (*beam[number].path, (f, exponent)))
                if not any(left):
                    best, bound = state, cost
                else:
                    following.append(state)
            if len(following) == BEAM:
                break
        beam = following
    return best


@lru_cache(maxsize=1 << 14)
def _move(short: ShortFunctions, numbers: tuple[int, ...]) -> Move | None:
    """With the primes by their own numbers. There is none if a polynomial in t would divide it."""
    f = short.through(zeros := Counter(short.primes[k] for k in numbers))
    if f.degree() and any(prime.v and prime.opposite() in zeros for prime in zeros):
        return None
    return Move(f, _length(f), Counter(numbers))


@lru_cache(maxsize=4096)
def _size(short: ShortFunctions, number: int) -> tuple[int, int, str]:
    return short.primes[number].size()


def _moves(short: ShortFunctions, divisor: dict[Prime, fmpq]) -> tuple[list[Prime], list[list[Move]]]:
    """The primes that may occur, the largest first; and for each, the short functions that vanish there."""
    given = list(map(short.number, divisor))
    options = dict.fromkeys(short.candidates(given))
    numbers = sorted(set(given).union(*options), key=partial(_size, short), reverse=True)
    index = {number: k for k, number in enumerate(numbers)}
    moves: list[list[Move]] = [[] for _ in numbers]
    for f, length, zeros in filter(None, (_move(short, option) for option in options)):
        move = Move(f, length, {index[number]: k for number, k in zeros.items()})
        for k in move.zeros:
            moves[k].append(move)
    return [short.primes[number] for number in numbers], moves


def _search(
    short: ShortFunctions, divisor: dict[Prime, fmpq], integral: bool, bound: int
) -> list[tuple[Bivariate, fmpq]] | None:
    """Short functions and exponents whose product has a divisor, in fewer characters than the bound; or None."""
    if not divisor:
        return []
    primes, moves = _moves(short, divisor)
    unit = 1 if integral else 360 * lcm(*(int(c.q) for c in divisor.values()))  # so that exponents are integers
    start, best = _State(0, tuple(int(divisor.get(prime, 0) * unit) for prime in primes), ()), None
    for weight in WEIGHTS:
        best = _beam_search(moves, start, unit, _burdens(moves, weight), best.cost if best else bound) or best
    return None if best is None else [(f, fmpq(exponent, unit)) for f, exponent in best.path]
