"""A function in terms of a generator u, given a far smaller generator v with u = (αv + β)/(γv + δ).

For the minimal polynomial P of u, the coefficients H_j of P(Y)/(Y - u) are dual under the trace to the u^j/P'(u). For
j ≤ n - 2 these transform as a binary form of degree n - 2. So linear algebra is needed only for the small generator.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function, solve
from riccati.algebra.bivariate import UNITY, Bivariate
from riccati.algebra.poly import ZERO, Poly
from riccati.algebra.rational_function import RationalFunction


def _powers(f: Bivariate, top: int) -> list[Bivariate]:
    found = [UNITY]
    for _ in range(top):
        found.append(found[-1] * f)
    return found


def transported(
    targets: Sequence[Function],
    small: Function,
    moebius: tuple[Bivariate, Bivariate],
    field: FunctionField,
    coordinate: Callable[[RationalFunction], RationalFunction],
    back: Callable[[RationalFunction], RationalFunction],
) -> list[Function]:
    """The targets in `field`, whose generator is the quotient of the two linear polynomials `moebius` at `small`.

    `coordinate` rewrites a function of the targets' abscissa in that of `field`, and `back` undoes it.
    """
    n, large = field.degree, field.polynomial
    tops, bottoms = (_powers(f, n) for f in moebius)
    composed = sum((tops[j] * bottoms[n - j] * row for j, row in enumerate(large.rows)), Bivariate([]))
    content = composed.content()
    horner = [small.field(back(RationalFunction(composed[n] // content)))]
    for row in composed.rows[n - 1 : 0 : -1]:
        horner.append(horner[-1] * small + back(RationalFunction(row // content)))
    determinant = moebius[0][1] * moebius[1][0] - moebius[0][0] * moebius[1][1]
    forms = [tops[j] * bottoms[n - 2 - j] for j in range(n - 1)]
    trace_free = [Bivariate(large.rows[j + 1 :]) * n - large[j + 1] * (j + 1) for j in range(n - 1)]
    found = []
    for target, (weights, below) in zip(targets, solve(horner[::-1], targets)):
        duals, common = Bivariate.cleared([coordinate(RationalFunction(w, below)) for w in weights.padded(n)[:-1]])
        own: list[Poly] = [sum((a * b for a, b in zip(form.rows, duals.rows)), ZERO) for form in forms]
        scale = RationalFunction(determinant, content * common * n)
        top = sum((f * c for f, c in zip(trace_free, own)), Bivariate([]))
        found.append(Function(field, top * scale.num, scale.den) + coordinate(target.trace()) / n)
    return found
