"""Linear differential operators with polynomial coefficients, and their polynomial solutions."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from riccati import limits
from riccati.algebra.factorisation import roots
from riccati.algebra.field import Scalar, as_integer, join
from riccati.algebra.linear import combination, kernel, padded
from riccati.algebra.poly import ONE, ZERO, Poly, X, polynomial

Operator = Sequence[Poly]  # the coefficients of 1, d/dx, d²/dx², ...


def _shift(operator: Operator) -> int:
    """The s for which the operator raises degrees by s, but for finitely many degrees."""
    return max(c.degree() - i for i, c in enumerate(operator) if c)


def _above(f: Poly, k: int) -> Poly:
    return f.shifted(-k).shifted(k) if k > 0 else f


def leading_part(operator: Operator, shift: int) -> list[Poly]:
    """The terms that raise degrees by at least `shift`."""
    return [_above(c, shift + i) for i, c in enumerate(operator)]


def indicial_degrees(operator: Operator) -> list[int]:
    """The degrees that a polynomial solution can have."""
    shift, indicial, falling = _shift(operator), ZERO, ONE
    for i, c in enumerate(operator):
        indicial, falling = indicial + falling * c[shift + i], falling * (X - i)
    found = (as_integer(root) for root in roots(indicial, join(*(c.field for c in operator))))
    return sorted(d for d in found if d is not None and d >= 0)


def _images(operator: Operator, degree: int) -> Iterator[Poly]:
    """L(x^j) / x^(j - order) for j = degree, ..., 0, by a table of differences in j."""
    order = len(operator) - 1
    table = [c.shifted(order - i) for i, c in enumerate(operator)]
    # Σ c_i j(j-1)...(j-i+1) has the forward differences Σ c_i i!/(i-k)! j(j-1)...(j-i+k+1).
    differences = []
    for _ in range(order + 1):
        weights = [1]
        for i in range(len(table) - 1):
            weights.append(weights[-1] * (degree - i))
        differences.append(combination(weights, table))
        table = [c * (i + 1) for i, c in enumerate(table[1:])]
    for _ in range(degree + 1):
        yield differences[0]
        for k in range(order - 1, -1, -1):
            differences[k] = differences[k] - differences[k + 1]


def polynomial_solutions(operator: Operator, degree: int, depth: int | None = None) -> list[Poly]:
    """A basis of the polynomials of at most the given degree that the operator annihilates.

    With `depth`, only that many of the highest coefficients of L(N) are made 0, so the span may be larger.
    """
    return [solution for solution, _ in parametrised_solutions(operator, degree, [], depth)]


def parametrised_solutions(
    operator: Operator, degree: int, sources: Sequence[Poly], depth: int | None = None
) -> list[tuple[Poly, list[Scalar]]]:
    """A basis of the pairs (N, c) with L(N) = Σ cᵢ·sourceᵢ, where `degree` bounds the indicial degrees.

    The coefficients of N follow from the highest down. Each root of the indicial polynomial at infinity frees
    one coefficient and gives one constraint, so the linear algebra at the end is tiny.
    """
    order, shift = len(operator) - 1, _shift(operator)
    degree = max([degree, *(source.degree() - shift for source in sources)])
    limits.check(degree, limits.SOLUTION_DEGREE, "the degree of a polynomial in the answer")
    top = shift + order
    start = max(degree, -1)
    # For each unknown: its coefficients so far, and what is left to cancel, divided by x^(j - order).
    histories: list[list[Scalar]] = [[] for _ in sources]
    residuals = [-source.shifted(order - start) for source in sources]
    constraints: list[list[Scalar]] = []
    for j, image in zip(range(degree, -1, -1), _images(operator, degree)):
        if depth is not None:
            image = _above(image, top + 1 - depth + degree - j)
        if pivot := image[top]:
            for k, residual in enumerate(residuals):
                c = -residual[top] / pivot
                histories[k].append(c)
                residuals[k] = residual + image * c if c else residual
        else:
            constraints.append([residual[top] for residual in residuals])
            residuals = [residual.truncated(top) for residual in residuals] + [image]
            histories = [[*history, fmpq(0)] for history in histories] + [[fmpq(1)]]
        residuals = [residual.shifted(1) for residual in residuals]
        for k, source in enumerate(sources):
            residuals[k] = residuals[k] - source[j - order - 1] if j > order else residuals[k]
    constraints += map(list, zip(*(padded(residual, top + 1) for residual in residuals)))
    width = len(residuals)
    solutions = kernel([row + [fmpq(0)] * (width - len(row)) for row in constraints], width)
    partial = [polynomial(history[::-1]) for history in histories] if solutions else []
    return [(combination(weights, partial), weights[: len(sources)]) for weights in solutions]
