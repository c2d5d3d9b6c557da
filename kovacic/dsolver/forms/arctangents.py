"""Arctangents that do not jump on an interval. Each is changed by a locally constant amount."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr, I, atan, cos, sin, tan
from sympy.integrals.rationaltools import log_to_atan

from kovacic.dsolver.analysis.cuts import Range, RealLine, is_plain_at
from kovacic.dsolver.forms.tidy import cancelled, is_small


def _winding(a: Expr, b: Expr, x: sympy.Symbol) -> Expr | None:
    """The argument of a + ib, for polynomials in the cosine and sine of an angle u; None if its roots are not plain.

    With w = exp(iu), that is a sum over the factors w - α. For |α| < 1, the argument of w - α is u plus that of
    1 - α/w, and else that of 1 - w/α. Both have a positive real part, so their arctangents are continuous.
    """
    angles, w = {f.args[0] for f in (a + b).atoms(sin, cos) if f.has(x)}, sympy.Dummy()
    if len(angles) != 1:
        return None
    (u,) = angles
    whole = sympy.together((a + I * b).xreplace({cos(u): (w + 1 / w) / 2, sin(u): (w - 1 / w) / (2 * I)}))
    top, bottom = sympy.fraction(whole)
    if whole.free_symbols != {w} or not top.is_polynomial(w) or not bottom.is_polynomial(w):
        return None
    (lowest,), polynomial = sympy.Poly(top, w).terms_gcd()
    (step,), polynomial = polynomial.deflate()
    if polynomial.degree() > 2 or not sympy.Poly(bottom, w).is_monomial:
        return None
    total, v = (lowest - sympy.degree(bottom, w)) * u, step * u
    for root, multiplicity in sympy.roots(polynomial).items():
        is_inside = abs(root.evalf()) < 1
        c = sympy.expand(sympy.radsimp(sympy.sqrtdenest(1 / root if is_inside else sympy.conjugate(root))))
        p, q = c.as_real_imag()  # the argument of 1 - exp(-iv)/c is that of |c|² - (p - iq) exp(-iv)
        scale = p or q
        rise, run = (
            sympy.radsimp(f / scale).expand()
            for f in (p * sin(v) + q * cos(v), p * p + q * q - p * cos(v) + q * sin(v))
        )
        angle = atan(rise / run) if run.subs(x, 0) > 0 else -atan(rise / sympy.expand(-run))
        total += multiplicity * (v + angle if is_inside else -angle)
    return total


def _other_forms(node: Expr, x: sympy.Symbol) -> Iterator[Expr]:
    """atan(b/a) is the argument of a + ib, which may keep off another ray, or wind round and round."""
    b, a = sympy.fraction(sympy.together(node.args[0].replace(tan, lambda u: sin(u) / cos(u))))
    yield -atan(cancelled(a / b))
    if (a + b).free_symbols == {x} and a.is_polynomial(x) and b.is_polynomial(x):  # by Rioboo's method
        yield log_to_atan(*sympy.parallel_poly_from_expr((a, b), x, extension=True)[0]) / -2
    elif not node.has(sin, cos, tan):
        root = sympy.sqrt(cancelled(a * a + b * b))
        yield from (2 * atan(cancelled(b / (a + sign * root))) for sign in (1, -1))
    elif is_small(a + b) and (winding := _winding(a, b, x)) is not None:
        yield winding


def without_jumps(formula: Expr, line: RealLine, centre: Expr, interval: Range, closed: bool) -> Expr:
    """The formula with a continuous form of each arctangent that jumps.

    Where there is none, that is the integral of its derivative, unless the formula must stay `closed`.
    """
    x, values = line.x, {}
    for node in formula.atoms(atan):
        if node.has(x) and line.range([node], centre, interval) != interval:
            forms = (f for f in _other_forms(node, x) if line.range([f], centre, interval) == interval)
            forms = (f for f in forms if line.is_singular(centre) or is_plain_at(f, x, centre))
            t = sympy.Dummy("t")
            integral = sympy.Integral(cancelled(node.diff(x)).xreplace({x: t}), (t, centre, x))
            values[node] = next(forms, node if closed else integral)
    return formula.xreplace(values)
