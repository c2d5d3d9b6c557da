"""Factors of polynomials in several variables."""

from flint import fmpq_mpoly


def prime_powers(f: fmpq_mpoly) -> list[tuple[fmpq_mpoly, int]]:
    """The irreducible factors over Q.

    FLINT evaluates at small integers, where the polynomials of a spectrum split completely and cost it exponential
    time. So those in two variables are translated first.
    """
    if sum(k > 0 for k in f.degrees()) != 2 or not 8 <= f.total_degree() <= 60:
        return f.factor()[1]
    there, back = ([v + sign * (101 + 36 * k) for k, v in enumerate(f.context().gens())] for sign in (1, -1))
    return [(g.compose(*back), k) for g, k in f.compose(*there).factor()[1]]
