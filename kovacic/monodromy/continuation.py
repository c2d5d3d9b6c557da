"""Analytic continuation along a polygon, in balls.

Each step is the diameter of a disc, on which the solutions are approximated by Taylor polynomials. What these leave of
the equation is bounded exactly, and Gronwall's inequality turns it into a bound on the error.
"""

from __future__ import annotations

from cmath import phase
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import cos, prod, sin, sqrt

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from kovacic.monodromy.fixed_point import Gaussian, NearSolution, PackedOperator
from riccati import limits
from riccati.algebra.factorisation import factor
from riccati.algebra.field import QQ, scalar_formula
from riccati.algebra.poly import Poly
from riccati.errors import InputError
from riccati.formula.numeric import ball, working_precision
from riccati.operators.equation import Equation
from riccati.reading.convert import Converter

REACH = 0.5  # the radius of a disc, over the distance from its centre to the nearest singular point
CROWDING = 4.0  # the most for the sum of these ratios over all singular points
BOUNDING_TERMS = 16  # of the series by which the coefficients of the monic equation are bounded
BOUNDING_BITS = 48
GROWTH = 10.0  # beyond the order: the solutions may grow by e to this power in one step


def in_balls(f: Poly) -> acb_poly:
    return acb_poly([ball(scalar_formula(c), {}) for c in f.coefficients()])


def complex_roots(f: Poly) -> list[acb]:
    """Disjoint balls round the roots of a squarefree polynomial, to about the working precision."""
    if f.lowered().field is QQ:
        return [z for z, _ in f.lowered().over_q.complex_roots()]
    bits = wanted = ctx.prec
    while True:
        with working_precision(bits := 2 * bits):
            try:
                return list(in_balls(f).roots(tol=arb(2) ** -wanted, maxprec=4 * bits))
            except ValueError:
                continue


def _norm(f: acb_poly) -> arb:
    return sum(map(abs, f.coeffs()), arb(0))


def _centres(terms: Sequence[acb]) -> acb_poly:
    return acb_poly(acb_mat(1, len(terms), terms).mid().entries())


def _near_inverse(f: acb_poly, length: int) -> acb_poly:
    """1/f by Newton's method, with no claim to accuracy."""
    if length == 1:
        return _centres([1 / f[0]])
    found = _near_inverse(f, (length + 1) // 2)
    return _centres((found * (2 - acb_poly((f * found).coeffs()[:length]))).coeffs()[:length])


def _growth(operator: Sequence[acb_poly], least: arb) -> arb:
    """A bound on the norm of the system on the unit disc, where the leading coefficient is not below `least`.

    With the j-th derivative weighed by λ⁻ʲ, it is at most max(λ, Σ |pₖ| λ^(1 - k)).
    """
    *lower, leading = operator
    reciprocal, sizes = _near_inverse(leading, BOUNDING_TERMS), []
    for f in reversed(lower):
        near = _centres((f * reciprocal).coeffs()[:BOUNDING_TERMS])
        sizes.append(_norm(near) + _norm(f - leading * near) / least)
    if not all(size.is_finite() for size in sizes):
        return arb("inf")
    weight = max([arb(1), *(size.upper().root(k).upper() for k, size in enumerate(sizes, 1) if size.upper() > 1)])
    return max(weight, sum((size / weight**k for k, size in enumerate(sizes)), arb(0)).upper())


def _rounded(f: acb_poly) -> tuple[Gaussian, arb]:
    """Gaussian integers near the coefficients, and a bound on the sum of the errors."""
    terms = f.coeffs()
    parts = [int(part.mid().floor().unique_fmpz()) for c in terms for part in (c.real, c.imag)]
    return parts, sum(map(acb.rad, terms), arb(len(parts)))


def _radius(root: complex) -> float:
    """That of the largest disc with a diameter from 0 to the right which keeps its distance from a root."""
    angle = phase(root)
    return min(abs(root), 1e9) * REACH * (sqrt(1 - (REACH * sin(angle)) ** 2) - REACH * cos(angle)) / (1 - REACH**2)


class Continuation:
    """For an equation without parameters, with a local error near 2^-bits. It is used at the precision `precision`."""

    def __init__(self, equation: Equation, bits: int) -> None:
        self.order, leading = equation.order, equation.polynomials[-1]
        self.bits, self._steps = bits, 0
        self._length = 2 * (bits + 16 * self.order + 64)  # of a Taylor polynomial, at most
        self._places = bits + (self.order + 1) * self._length.bit_length() + 32  # in fixed point
        self.precision = self._places + 2 * leading.degree() + bits // 4
        with working_precision(self.precision):
            self._operator = list(map(in_balls, equation.polynomials))
            self._roots = [(z, k) for f, k in factor(leading, equation.field) for z in complex_roots(f)]

    def _ends(self, y: NearSolution, error: arb) -> list[list[acb]]:
        """Its values (y, y', ...) at -1 and at 1."""
        noise = acb(arb(0, error.upper()), arb(0, error.upper()))
        jets = [(acb(int(a), int(b)), acb(int(c), int(d))) for a, b, c, d in y.jets(self.order)]
        return [[(even + odd * t) * t**k + noise for k, (even, odd) in enumerate(jets)] for t in (-1, 1)]

    def _step(self, centre: acb, h: acb) -> acb_mat | None:
        """The matrix that takes (y, y', ...) from centre - h to centre + h; None if the step is too long."""
        n, unit, radius = self.order, 1 << self._places, abs(h)
        moved = [f(acb_poly([centre, h])) for f in self._operator]
        operator = [f * (h ** (n - k) / moved[n][0]) for k, f in enumerate(moved)]
        with working_precision(BOUNDING_BITS):
            shares = [(1 - radius / abs(centre - root), k) for root, k in self._roots]
            least = prod((share**k for share, k in shares), start=arb(1))
            growth = _growth([f * acb(1) for f in operator], least)
        if not all(share > 0 for share, _ in shares) or not growth < GROWTH + n:
            return None
        rows, errors = zip(*(_rounded(f * acb(unit)) for f in operator))
        rows[n][:2] = unit, 0
        gain = growth.exp() / least  # from the residual to the error
        lost = int((gain.log() / arb(2).log()).upper().floor().unique_fmpz())
        packed = PackedOperator(rows, self._length, self._places + 2 * lost + 2 * n)
        ends = []
        for start in range(n):
            if (y := packed.solution(start, unit**2 >> self.bits + min(lost, 30))) is None:
                return None
            missed = sum((e * (len(y.terms) // 2) ** k for k, e in enumerate(errors)), arb(0))
            ends.append(self._ends(y, (missed * int(sum(map(abs, y.terms))) + int(y.residual)) * gain / unit))
        first, last = (acb_mat(side) for side in zip(*ends))
        step = first.solve(last, nonstop=True, algorithm="precond")
        return acb_mat([[step[j, i] * h ** (j - i) for j in range(n)] for i in range(n)])

    def _segment(self, start: acb, end: acb) -> list[acb_mat]:
        found, done, span, shrink = [], fmpq(0), end - start, 1.0
        if span.contains(0):  # the corners differ by less than the precision shows
            return [acb_mat([[acb("nan")] * self.order] * self.order)]
        roots = [((root - start) / span, k) for root, k in self._roots]
        while done < 1:
            self._steps += 1
            limits.check(self._steps, limits.CONTINUATION_STEPS, "the number of steps along the paths")
            ahead = [(root - done, k) for root, k in roots]
            if not min((float(abs(z).lower()) for z, _ in ahead), default=1) > 2.0 ** (-self.precision // 2):
                raise InputError("the path meets a singular point")
            radii = [(_radius(complex(z)), k) for z, k in ahead]
            crowding = sum(k * REACH / radius for radius, k in radii)
            size = min([0.5, *(radius for radius, _ in radii), *([CROWDING / crowding] if crowding else [])]) * shrink
            part = min(fmpq(*size.as_integer_ratio()), (1 - done) / 2)
            step = self._step(start + span * (done + part), span * part)
            if step is not None:
                found.append(step)
                done += 2 * part
            shrink = shrink * min(float(part) / size, 1) * 0.6 if step is None else min(1.0, shrink * 1.2)
        return found

    def _along(self, path: Sequence[acb]) -> list[acb_mat]:
        return [step for start, end in pairwise(path) for step in self._segment(start, end)]

    def round(self, way: Sequence[acb], circuit: Sequence[acb]) -> acb_mat:
        """The matrix of the loop that follows a way, then a circuit, and then the way back.

        Each product is held as an exact frame times a matrix near 1 (Lohner), and the frames of the way cancel.
        """
        frame = near_one = acb_mat(self.order, self.order) ** 0
        ends = []
        for steps in map(self._along, (way, circuit)):
            for step in steps:
                frame = (moved := step * frame).mid()
                near_one = frame.solve(moved, nonstop=True, algorithm="precond") * near_one
            ends.append((frame, near_one))
        (there, error), _ = ends
        return error.inv(nonstop=True) * (there.inv(nonstop=True) * frame) * near_one

    def along(self, path: Sequence[acb]) -> acb_mat:
        """The matrix that takes (y, y', ...) at the first corner to its value at the last."""
        steps = self._along(path)
        while len(steps) > 1:  # in pairs, so that the balls grow least
            steps = [steps[k + 1] * steps[k] if steps[k + 1 : k + 2] else steps[k] for k in range(0, len(steps), 2)]
        return steps[0] if steps else acb_mat(self.order, self.order) ** 0


def need_numbers(equation: Equation) -> None:
    if equation.parameters:
        raise InputError(f"continuation needs values for the parameters {', '.join(equation.parameters)}")


def continuations(equation: Equation, bits: int) -> Iterator[Continuation]:
    """Ever more precise ones."""
    need_numbers(equation)
    while True:
        limits.check(bits, limits.CONTINUATION_BITS, "the precision of a continuation, in bits")
        yield Continuation(equation, bits)
        bits *= 2


def continued(equation: Equation, values: Sequence[object], path: Sequence[object], digits: int) -> tuple[acb, ...]:
    """(y, y', ...) at the last corner of a polygon, for the solution with the values at the first."""
    if isinstance(values, str) or isinstance(path, str) or len(values) != equation.order or not len(path):
        raise InputError(
            f"as many values (y, y', ...) as the order, {equation.order}, and a list of the path's corners are due"
        )
    start, corners = ([Converter()(c) for c in row] for row in (values, path))
    corners = [z for z, _ in groupby(corners)]
    for continuation in continuations(equation, digits * 10 // 3 + 24):
        with working_precision(continuation.precision):
            found = continuation.along([ball(z, {}) for z in corners]) * acb_mat([[ball(c, {})] for c in start])
            jet = tuple(found.entries())
            if sum((y.rad() for y in jet), arb(0)) <= sum(map(abs, jet), arb(0)).lower() / 10**digits:
                return jet
    raise AssertionError("unreachable")
