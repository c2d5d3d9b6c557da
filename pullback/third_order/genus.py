"""The genus of a Darboux curve, by Hurwitz's formula from the cycles of the local monodromy on the lines."""

from __future__ import annotations

from math import gcd

from pullback.function_field.puiseux import branches
from riccati.algebra.bivariate import Bivariate
from riccati.operators.singular_points import SingularPoint
from riccati.third_order.forms import Form, Frame

# How many of so many lines an element of each projective order fixes, where that is not 0. A reflection of order 3
# in H216 fixes three as well. For 3 and 6 lines the eigenvalues do not tell, and Puiseux series do.
FIXED_LINES = {9: {2: 1, 4: 1, 6: 1}, 21: {2: 5, 4: 1}, 24: {7: 3}, 36: {2: 4, 5: 1}}


def plane_curve(orbit: Form) -> Bivariate:
    """The equation in x and v = S·y'/y."""
    return Bivariate(c * (-1) ** j for j, c in reversed(list(enumerate(orbit.layers[0].padded(orbit.degree + 1)))))


def _fixed_lines(point: SingularPoint, power: int, degree: int) -> int:
    order = point.local_order // gcd(point.local_order, power)
    eigenvalues = {e * power - (e * power).floor() for e in point.levels}
    if order == 1:
        return degree
    return 3 if (degree, order, len(eigenvalues)) == (9, 3, 2) else FIXED_LINES[degree].get(order, 0)


def _cycles(frame: Frame, orbit: Form, point: SingularPoint) -> int:
    """By Burnside's lemma, or from the branches."""
    if orbit.degree in FIXED_LINES:
        return sum(_fixed_lines(point, k, orbit.degree) for k in range(point.local_order)) // point.local_order
    found = branches(plane_curve(orbit), point.polynomial, frame.field)
    return sum(branch.field.total_degree for branch in found) // (frame.field.total_degree * point.degree)


def genus(frame: Frame, orbit: Form) -> int:
    points = (point for point in frame.singularities.points if point.local_order > 1)
    return sum(point.degree * (orbit.degree - _cycles(frame, orbit, point)) for point in points) // 2 - orbit.degree + 1
