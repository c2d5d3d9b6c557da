"""The model s² = f(t) of a hyperelliptic plane curve, from its holomorphic differentials.

These are the t^k dt/s. So t is the quotient of two of them, and s is dt over one. The plane coordinates are recognised
as functions of t and s from their series, and then put into the plane curve's equation: a map between two curves of
the same genus above 1 is an isomorphism.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm

from flint import fmpq, nmod_mat, nmod_poly

from pullback.function_field.function import Function
from pullback.function_field.laurent import Laurent
from pullback.function_field.puiseux import Branch
from pullback.function_field.radical import Radical
from pullback.models.coordinates import small_coordinate, square_part
from pullback.models.uniformise import Model, PlaneCurve, most_vanishing, weierstrass_field
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.factorisation import factor, squarefree
from riccati.algebra.field import Field, Scalar
from riccati.algebra.linear import kernel, padded
from riccati.algebra.modular import Specialisation, UnluckyPrime, simple_roots, specialisations
from riccati.algebra.poly import Poly, X, polynomial, product
from riccati.algebra.power_product import PowerProduct

MERGED_INDEX = 24  # the highest root of a single function that a radical is tried as


def may_be_hyperelliptic(
    curve: Bivariate, canonical: Callable[[Specialisation], list[list[nmod_poly]]], constants: Field
) -> bool:
    """False only if the products of the differentials span more than 2g - 1 dimensions, at points modulo a prime."""
    for image in specialisations(constants):
        try:
            whole, system = [image(row) for row in curve.rows], canonical(image)
        except UnluckyPrime:
            continue
        genus, rows = len(system), []
        for x in map(image.sample, range(-1, -8 * curve.degree() * genus, -1)):
            fibre = nmod_poly([row(x) for row in whole], image.prime)
            for y in simple_roots(fibre) if fibre.degree() == curve.degree() else ():
                values = [nmod_poly([row(x) for row in f], image.prime)(y) for f in system]
                rows.append([a * b for k, a in enumerate(values) for b in values[k:]])
            if len(rows) > 2 * genus + 1:
                break
        width = genus * (genus + 1) // 2
        return (
            width - nmod_mat(len(rows), width, [c for row in rows for c in row], image.prime).nullspace()[1] < 2 * genus
        )
    raise AssertionError("unreachable")


def _relation(series: Sequence[Laurent], terms: int, branch: Branch, constants: Field) -> list[Scalar]:
    """The first linear relation over the constants."""
    low = min(f.valuation for f in series)
    parts = (f.window(low, low + terms).coordinates(branch.field, constants) for f in series)
    return kernel(list(zip(*([c for part in column for c in padded(part, terms)] for column in parts))), len(series))[0]


def _raw_model(plane: PlaneCurve, branch: Branch, below: Bivariate, above: Bivariate) -> Model | None:
    curve, genus = plane.polynomial, plane.genus
    along_x, along_y = curve.derivative_y(), -curve.derivative_x()
    slopes = [f.derivative_x() * along_x + f.derivative_y() * along_y for f in (below, above)]
    inverse = below, above, below * slopes[1] - above * slopes[0]
    degrees = curve.degree(), curve.width()
    spread = 2 * max(*degrees, 2 * genus + 2)
    length = 3 * max(*degrees, 2 * genus + 2) // (branch.field.total_degree // plane.constants.total_degree) + 6
    lowest = branch.significant(below, length + spread)
    t, s = branch.significant(above, length + spread) / lowest, branch.significant(inverse[2], length + spread)
    s = s / (lowest * lowest * lowest)
    *f, _ = _relation([*(-g for g in t.powers(2 * genus + 2)), s * s], length + spread // 2, branch, plane.constants)
    field, found = weierstrass_field(polynomial(f), plane.constants), []
    for coordinate, n in zip((Bivariate([X]), Y), degrees):
        powers, target, odd = t.powers(n), branch.significant(coordinate, length + spread), max(n - genus, 0)
        series = [*powers, *(g * s for g in powers[:odd]), *(-target * g for g in powers)]
        weights = _relation(series, length + spread // 2, branch, plane.constants)
        a, b, d = (
            polynomial(part) for part in (weights[: n + 1], weights[n + 1 : n + 1 + odd], weights[n + 1 + odd :])
        )
        found.append(Function(field, Bivariate([a, b]), d))
    model = Model(field, found[0], found[1], inverse, 3)
    return model if field.genus == genus and not model.pulled(curve) else None


def _small(model: Model, special: Sequence[Poly | None]) -> Model:
    """The model with rational special points at 0 and ∞, and the least scale."""
    f, constants = model.cubic, model.curve.constants
    half = (f.degree() + 1) // 2
    points: dict[Poly | None, int] = {g: 1 for g, _ in factor(f, constants)} | ({None: 1} if f.degree() % 2 else {})
    for g in special:
        fibre = model.x.den if g is None else model.x.apply(g).norm().num
        points |= {h: 2 for h, _ in factor(fibre, constants) if h not in points and (g is None or h.degree() == 1)}
    old = small_coordinate(points, None)
    moved = f.homogeneous(old.num, old.den, 2 * half)
    stretch = square_part(moved.leading() / moved.primitive().leading(), fmpq(1))
    curve = weierstrass_field((moved / (stretch * stretch)).lowered(), constants)
    s = curve.y * stretch / old.den**half
    x, y = (curve(g.coefficients[0](old)) + s * g.coefficients[1](old) for g in (model.x, model.y))
    # The new t is top/bottom, and the denominator of the old one there is determinant · below/bottom.
    below, t, s_ = model.inverse
    top, bottom = t * old.den[0] - below * old.num[0], below * old.num[1] - t * old.den[1]
    determinant = old.num[1] * old.den[0] - old.num[0] * old.den[1]
    ordinate = s_ * below ** (half - model.weight) * (determinant**half / stretch)
    return Model(curve, x, y, (bottom, top, ordinate), half)


def hyperelliptic_model(plane: PlaneCurve) -> Model | None:
    """The model of a curve whose `system` is the canonical one: always in genus 2, and else given a rational point."""
    branch = next(plane.rational_branches(plane.special), None) or plane.rational_branch()
    if branch is not None:
        below, above = most_vanishing(plane.system, branch, 2)
    elif plane.genus == 2:
        branch, (below, above) = plane.least_branch(), (f.primitive() for f in plane.system)
    else:
        return None
    try:
        model = _raw_model(plane, branch, below, above)
    except (IndexError, ZeroDivisionError):  # there is no such relation
        return None
    return None if model is None else _small(model, plane.special)


def quadratic_model(curve: Bivariate, constants: Field) -> Model:
    """The model of a curve a(y) x² + b(y) x + c(y) = 0, with t = y and s the root of the discriminant's odd part."""
    c, b, a = (polynomial([row[k] for row in curve.rows]).lowered() for k in range(3))
    discriminant = b * b - a * c * 4
    root = product(f ** (k // 2) for f, k in squarefree(discriminant))
    f = discriminant // (root * root)
    stretch = square_part(f.leading() / f.primitive().leading(), fmpq(1))
    field, root = weierstrass_field((f / (stretch * stretch)).lowered(), constants), root * stretch
    below = Bivariate.in_y(root)
    inverse = below, below * Y, Bivariate.in_y(a) * (X * 2) + Bivariate.in_y(b)
    return Model(field, Function(field, Bivariate([-b, root]), a * 2), field.x, inverse)


def _with_ordinate(radical: Radical) -> Radical:
    """The radical with a power of s for one of f, up to a constant."""
    f = PowerProduct.build([(-radical.field.polynomial[0], 1)]).split()
    exponents = [dict(radical.factors).get(Bivariate([g]), fmpq(0)) for g, _ in f.factors]
    options = (
        radical * Radical.build(radical.field, [(Y, 2 * e)]) / Radical.in_x(radical.field, f**e)
        for e in set(exponents)
        if e
    )
    return min([radical, *(option.scaled(1) for option in options)], key=lambda option: len(str(option)))


def shortened(radical: Radical, merge: bool) -> Radical:
    """A short form of a radical function on s² = f(t). With `merge`, it is tried as a root of one function."""
    if radical.is_rational() and merge:
        return Radical.of(radical.function()).simplified()
    options = [radical.simplified()]
    if radical.is_rational():
        return options[0]
    roots = Radical.build(radical.field, ((f, e - e.floor()) for f, e in options[0].factors if f.degree()))
    if merge and (n := lcm(*(int(e.q) for _, e in roots.factors))) <= MERGED_INDEX:
        line = Radical.build(radical.field, ((f, e) for f, e in options[0].factors if not f.degree()))
        whole = options[0] / line
        for parts in ([whole], [roots, whole / roots]):
            merged = line
            for part in parts:
                k = 1 if part.is_rational() else n
                merged = merged * Radical.of((part**k).function()) ** fmpq(1, k)
            options.append(merged.simplified())
    return min(map(_with_ordinate, options), key=lambda option: len(str(option)))
