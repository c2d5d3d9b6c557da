"""The series of a solution of u' + u² = r at a pole, by powers of the pole's polynomial."""

from collections.abc import Callable

from riccati.algebra.poly import Poly
from riccati.algebra.rational_function import RationalFunction
from riccati.algebra.series import Ring


def local_riccati(r: RationalFunction, f: Poly, order: int, start: Poly, terms: int, scale: Poly) -> Poly:
    """U modulo f^terms such that U/scale solves u' + u² = r near f, given U modulo f.

    f^order divides `scale` exactly, and r·scale² is regular at f. One power of f is gained at each step. At a
    regular point (order 1), `terms` must not exceed an integer exponent difference.
    """
    modulus = f**terms
    cleared = r * scale * scale
    target = cleared.num * cleared.den.inverse_mod(modulus) % modulus
    return riccati_steps(target, f, order, start, terms, scale, Poly.inverse_mod)


def riccati_steps(
    target: Ring, f: Ring, order: int, start: Ring, terms: int, scale: Ring, inverse: Callable[[Ring, Ring], Ring]
) -> Ring:
    """The same for the `target` r·scale², over the constants or modulo a prime."""
    slope, turn, solution, step = scale.derivative(), scale // f * f.derivative(), start, f
    error = scale * start.derivative() + (start - slope) * start - target  # of the equation for U, over f^(j - 1)
    for j in range(1, terms):
        error = error // f
        rate = start * 2 + slope * (j - 1 if order == 1 else 0)
        change = -(error % f) * inverse(rate, f) % f
        error = error + scale * change.derivative() + (turn * j - slope + solution * 2 + change * step) * change
        solution, step = solution + change * step, step * f
    return solution
