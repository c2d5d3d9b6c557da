"""Radical functions on an elliptic curve as short products of powers that show their divisors.

The divisor is written as a combination of the divisors of short polynomials. A beam search cancels its largest
prime with each polynomial that passes through it, and keeps the partial products that promise the shortest
formula. A function is fixed by its divisor up to a constant, so whatever the search finds is right; if it finds
nothing shorter, the product stays as it was.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import lru_cache
from heapq import nsmallest
from math import gcd, lcm

from flint import fmpq

from pullback.function_field.radical import Radical
from pullback.models.short_functions import Prime, ShortFunctions
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import QQ, Field
from riccati.algebra.poly import Poly

BEAM = 48
DEPTH = 12
PRIME_DEGREE = 40  # a polynomial with a larger prime is kept as it stands
NORM_DEGREE = 260  # likewise one with a larger norm; over an extension, a twentieth of this
Move = tuple[Bivariate, int, list[tuple[int, int]]]  # a polynomial, its written length, and its zeros by index


@lru_cache(maxsize=32)
def _short_functions(cubic: Poly, constants: Field) -> ShortFunctions:
    return ShortFunctions(cubic, constants)


def _length(f: Bivariate) -> int:
    written = str(f.formula(("t", "s"))).replace(" ", "").replace("**", "^")
    return len(written) + (3 if len(written) > 1 else 1)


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
    largest = NORM_DEGREE if constants is QQ else NORM_DEGREE // 20
    divisor: dict[Prime, fmpq] = defaultdict(fmpq)
    kept, changed = [], []
    for f, e in sorted(radical.factors, key=lambda pair: (-pair[0].degree(), pair[0].width())):
        zeros = None
        if constants.contains(f.field) and 2 * f.width() <= largest:
            zeros = short.zeros(f) if f.degree() else short.fibre(f[0])
        if zeros is None or max(prime.degree for prime in zeros) > PRIME_DEGREE:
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


def _search(short: ShortFunctions, divisor: dict[Prime, fmpq], integral: bool, bound: int) -> list[tuple[Bivariate, fmpq]] | None:
    options = {frozenset(zeros.items()): zeros for zeros in short.candidates(list(divisor))}
    sizes = {prime: len(repr(prime)) for zeros in (*options.values(), Counter(list(divisor))) for prime in zeros}
    primes = sorted(sizes, key=lambda prime: (-prime.degree, -sizes[prime], repr(prime)))
    index = {prime: k for k, prime in enumerate(primes)}
    moves: list[list[Move]] = [[] for _ in primes]
    for zeros in options.values():
        f = short.through(zeros)
        move = f, _length(f), [(index[prime], k) for prime, k in zeros.items()]
        for prime in zeros:
            moves[index[prime]].append(move)
    # What a prime that is still there is likely to cost.
    burden = [min((cost if p.degree > 1 else cost * 2 // 3 for _, cost, _ in row), default=bound) for p, row in zip(primes, moves)]
    unit = 1 if integral else 360 * lcm(*(int(c.q) for c in divisor.values()))
    start = tuple(int(divisor.get(prime, 0) * unit) for prime in primes)
    beam: list[tuple[int, int, tuple[int, ...], tuple[tuple[Bivariate, int], ...]]] = [(0, 0, start, ())]
    best = None
    for _ in range(DEPTH + sum(prime.degree > 1 for prime in divisor)):
        following: dict[tuple[int, ...], tuple[int, int, tuple[int, ...], tuple[tuple[Bivariate, int], ...]]] = {}
        for _, cost, vector, path in beam:
            pivot = next((k for k, c in enumerate(vector) if c), None)
            if pivot is None:
                best, bound = (path, cost) if cost < bound else (best, bound)
                continue
            left = sum(weight for weight, c in zip(burden, vector) if c)
            for f, length, zeros in moves[pivot]:
                exponent, remainder = divmod(vector[pivot], dict(zeros)[pivot])
                if remainder or (total := cost + length + _exponent_length(exponent, unit)) >= bound:
                    continue
                moved, promise = list(vector), total + left
                for k, multiplicity in zeros:
                    moved[k] -= exponent * multiplicity
                    promise += burden[k] * (bool(moved[k]) - bool(vector[k]))
                if (key := tuple(moved)) not in following or total < following[key][1]:
                    following[key] = promise, total, key, (*path, (f, exponent))
        beam = nsmallest(BEAM, following.values(), key=lambda state: state[:3])
    return None if best is None else [(f, fmpq(exponent, unit)) for f, exponent in best]
