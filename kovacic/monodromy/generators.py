"""The monodromy of an equation."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import ceil, log10

from flint import acb, acb_mat, arb, fmpq

from kovacic.monodromy.continuation import continuations, need_numbers
from kovacic.monodromy.finite import Entries, LinearGroup, TooCoarse, identified
from kovacic.monodromy.loops import Path, gaussian, paths
from kovacic.monodromy.result import Loop, Monodromy, decimal
from kovacic.monodromy.rigid import RigidGroup
from kovacic.monodromy.words import Loops
from riccati.algebra.extension import conjugate_roots
from riccati.algebra.field import QQ, Scalar, lowered, scalar_formula
from riccati.algebra.poly import X, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import rational
from riccati.cases.groups import FiniteGroup
from riccati.errors import InputError, LimitError
from riccati.formula.numeric import working_precision
from riccati.formula.tree import IMAGINARY_UNIT, Formula, number
from riccati.gauge.reduction import identity, reduced
from riccati.integration.wronskian import wronskian_root
from riccati.operators.equation import Equation


def _point(path: Path, equation: Equation, origin: Scalar) -> str:
    """Exactly if it is at most quadratic, and else as a decimal."""
    f = path.point.polynomial
    assert f is not None
    if f.degree() > 2:
        return decimal(gaussian(path.at, origin), max(6, 3 - int(log10(abs(path.corners[1] - path.at)))))
    roots = (root for _, root in conjugate_roots(f, equation.field))
    return str(
        scalar_formula(origin + min(roots, key=lambda root: abs(complex(scalar_formula(root).evaluate()) - path.at)))
    )


def _loop(path: Path, equation: Equation, origin: Scalar, entries: Entries, places: int | None = None) -> Loop:
    corners = tuple(gaussian(z, origin) for z in path.corners)
    return Loop(_point(path, equation, origin), corners, entries, places)


def _laid_out(equation: Equation) -> tuple[Equation, Scalar, list[Path]]:
    """The loops. If the points are far from 0 for their distances, they are those of the equation in x - origin."""
    try:
        return equation, fmpq(0), paths(equation.singular_points)
    except LimitError:
        f = product(point.polynomial for point in equation.singular_points if point.polynomial)
        origin = lowered(-f[f.degree() - 1] / (f.leading() * f.degree()))
        if not isinstance(origin, fmpq) and any(point.degree > 2 for point in equation.singular_points):
            raise
        moved = equation.composed(rational(X + origin))
        return moved, origin, paths(moved.singular_points)


def _turns(radical: PowerProduct, path: Path) -> fmpq:
    """The exponent of a radical function at the point of a loop."""
    return sum((e for f, e in radical.rational_factors if not f % (path.point.polynomial or f)), fmpq(0))


def _smaller(equation: Equation) -> tuple[Equation, PowerProduct]:
    """An equation with few apparent singularities, whose solutions times the product have the normal form's monodromy.

    The product branches only at the given singular points, so the loops serve for it as they are.
    """
    gauge = reduced(equation) if equation.field is QQ else identity(equation)
    factors, old = gauge.factor.factored(equation.field).rational_factors, {p.polynomial for p in equation.poles}
    new = PowerProduct.build((f, e - e.floor()) for f, e in factors if f not in old)
    return gauge.equation.twisted(new), PowerProduct.build((f, e) for f, e in factors if f in old)


def _identified(
    small: Equation, signs: PowerProduct, group: FiniteGroup, loops: Sequence[Path], turns: Sequence[fmpq]
) -> LinearGroup:
    for continuation in continuations(small, 22 if len(loops) < 6 else 44):
        with working_precision(continuation.precision):
            matrices = []
            for path in loops:
                d = path.point.levels[1] - path.point.levels[0]
                if d.q > 1:
                    matrices.append(path.matrix(continuation) * (1 if _turns(signs, path).q == 1 else -1))
                else:  # a finite group has no logarithm
                    sign = acb(1 if d.p % 2 else -1)
                    matrices.append(acb_mat([[sign, acb(0)], [acb(0), sign]]))
            with suppress(TooCoarse):
                return identified(matrices, turns, group)
    raise AssertionError("unreachable")


def _exact(equation: Equation, origin: Scalar, loops: Sequence[Path], group: FiniteGroup) -> Monodromy:
    powers = wronskian_root(equation).powers
    turns = [_turns(powers, path) for path in loops]
    try:
        found = _identified(*_smaller(equation), group, loops, turns)
    except InputError:  # a loop runs through a new apparent singularity
        found = _identified(equation.normal_form(), PowerProduct(), group, loops, turns)
    written = tuple(_loop(path, equation, origin, entries) for path, entries in zip(loops, found.generators))
    return Monodromy(written, found.order, found.order // group.order, found.name)


def _decimals(m: acb_mat, digits: int) -> tuple[Entries, int] | None:
    """The entries to so many places that the largest has the digits, if the balls are small enough."""
    entries = [c for row in m.tolist() for c in row]
    if not all(c.is_finite() for c in entries):
        return None
    size = max(float((abs(c).upper() + arb(2) ** -4000).log().mid()) for c in entries) / float(arb(10).log())
    places = max(digits - ceil(size - 1e-9), 1)

    def rounded(part: arb) -> Formula:
        mantissa, exponent = part.mid().man_exp()
        return number(fmpq((mantissa * fmpq(2) ** int(exponent) * 10**places + fmpq(1, 2)).floor(), 10**places))

    if not all(part.rad() < arb(fmpq(1, 4 * 10**places)) for c in entries for part in (c.real, c.imag)):
        return None
    return tuple(tuple(rounded(z.real) + rounded(z.imag) * IMAGINARY_UNIT for z in row) for row in m.tolist()), places


def monodromy(equation: Equation, group: FiniteGroup | RigidGroup | int | None, digits: int) -> Monodromy:
    """Exactly if all solutions are algebraic and the `group` is given.

    That is the projective one at order 2, a rigid one, or for an irreducible one a bound on the orders of its elements.
    """
    need_numbers(equation)
    equation, origin, routes = _laid_out(equation)
    if isinstance(group, RigidGroup):
        if group.orders is not None and not origin:
            matrices = group.matrices([path.point for path in routes])
            return Monodromy(
                tuple(_loop(path, equation, origin, m) for path, m in zip(routes, matrices)), *group.orders
            )
    elif isinstance(group, int):
        branching = [path for path in routes if path.point.branches]
        if (exact := Loops(equation).exact_group(branching, group)) is not None:
            known, size = dict(zip(branching, exact[0])), range(equation.order)
            one = tuple(tuple(number(int(i == j)) for j in size) for i in size)
            return Monodromy(tuple(_loop(path, equation, origin, known.get(path, one)) for path in routes), *exact[1:])
    elif group is not None:
        return _exact(equation, origin, routes, group)
    attempts = continuations(equation, digits * 10 // 3 + 24)
    continuation, loops = next(attempts), []
    for path in routes:
        while True:
            with working_precision(continuation.precision):
                if (found := _decimals(path.matrix(continuation), digits)) is not None:
                    break
            continuation = next(attempts)
        loops.append(_loop(path, equation, origin, *found))
    return Monodromy(tuple(loops))
