"""The semi-invariant that is the product of an orbit of lines of solutions.

- For H72 and H216, it is the one invariant of degree 9. The 21 lines of G168 are a covariant of Klein's quartic.
- For A5, F36 and the groups with four triangles, it is a member of a pencil that has nothing but flexes.
- The 36 lines of A6 and the 24 of G168 are the tangents at the flexes of the sextic f. So it is the combination of f
  and its covariants that vanishes on one of them. That is found modulo primes.

Each candidate is proved to be a semi-invariant, and to split into distinct lines.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from typing import Any

from flint import fmpq, fmpq_mat, nmod, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import factor
from riccati.algebra.field import QQ, Scalar, join, known_rational
from riccati.algebra.interpolation import interpolated
from riccati.algebra.lifting import lifted
from riccati.algebra.linear import padded
from riccati.algebra.modular import (
    Specialisation,
    UnluckyPrime,
    inverse_mod,
    modular_relations,
    simple_roots,
    specialisations,
)
from riccati.algebra.poly import Poly, X
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, logarithmic_derivative
from riccati.integration.hyperexponential import Hyperexponential
from riccati.third_order.covariants import (
    AffineForm,
    AnyForm,
    Ternary,
    at_point,
    bordered_hessian,
    hessian,
    jacobian,
    mixed_hessian,
)
from riccati.third_order.decision import THIRDS, Decision
from riccati.third_order.forms import Form, Frame


def _ordinary_points(frame: Frame, form: Form) -> Iterator[fmpq]:
    points = (fmpq(sign * k) for k in count() for sign in (1, -1)[: 1 + bool(k)])
    return (x for x in points if frame.operator.polynomials[-1](x) and form.rate.den(x))


def _is_squarefree(f: Poly, degree: int) -> bool:
    return f.degree() >= degree - 1 and f.gcd(f.derivative()).degree() == 0


def splits(frame: Frame, form: Form) -> bool:
    """Whether a semi-invariant is a product of distinct lines. One ordinary point decides, as it is a constant form."""
    if not (corner := form.layers[0][0]):
        return False
    x = next(x for x in _ordinary_points(frame, form) if corner(x))
    return _is_straight(Bivariate(layer.at_x(x) for layer in form.layers).primitive(), form.degree)


def _is_straight(curve: Bivariate, m: int) -> bool:
    """With X0 = 1, a reduced curve F is straight just if F divides F_1²·F_22 - 2F_1·F_2·F_12 + F_2²·F_11.

    A factor in X1 alone is a product of lines anyway.
    """
    # The point (1, 0, 0) is off the curve, so a reduced one has at most m(m - 1) special lines through it.
    if not any(_is_squarefree(curve(X, X * c), m) for c in range(m * (m - 1) + 1)):
        return False
    return bool(_bend(*_jet(curve)).is_multiple_of(curve))


def _jet(curve: Bivariate) -> tuple[Bivariate, ...]:
    a, b = curve.derivative_x(), curve.derivative_y()
    return a, b, a.derivative_x(), a.derivative_y(), b.derivative_y()


def _bend(a: AnyForm, b: AnyForm, aa: AnyForm, ab: AnyForm, bb: AnyForm) -> AnyForm:
    """From the first and second derivatives of a curve's polynomial. It vanishes at the flexes."""
    return a * (a * bb - b * ab * 2) + b * b * aa


def _reduced(first: Form, second: Form) -> tuple[Form, Form]:
    """Over Q, a short basis of the members whose first layer is integral. It keeps their algebraic constants small."""
    pair = first.layers[0].primitive(), second.layers[0].primitive()
    if any(layer.field is not QQ for layer in pair):
        return first, second
    terms = [(j, k) for j in range(first.degree + 1) for k in range(max(map(Bivariate.width, pair)) + 1)]
    rows = fmpq_mat([[known_rational(form.layers[0][j][k]) for j, k in terms] for form in (first, second)])
    integral, below = rows.numer_denom()
    to_saturated = fmpq_mat(integral.transpose().hnf().tolist()[:2]).transpose().inv() * below
    change = (to_saturated * rows).numer_denom()[0].lll(transform=True)[1] * to_saturated
    f, g = (
        first._replace(layers=[a * c + b * d for a, b in zip(first.layers, second.layers)]) for c, d in change.tolist()
    )
    return g, f


def _of_a_pencil(frame: Frame, first: Form, second: Form) -> Iterator[Form]:
    """The members whose Hessian vanishes where they meet X2 = 0, at one point; the simplest constants first."""
    first, second = _reduced(first, second)
    yield second
    for x in _ordinary_points(frame, first):
        layers = [a + b * X for a, b in zip(at_point(first, x, 3).layers, at_point(second, x, 3).layers)]
        rest, _ = hessian(Ternary(first.degree, layers, 3)).layers[0].remainder(layers[0])
        for f in sorted((f for f, _ in factor(rest.content(), frame.field)), key=Poly.degree):
            c = adjoin_root(f, frame.field)[1]
            yield first._replace(layers=[a + b * c for a, b in zip(first.layers, second.layers)])


def _combination(square: AnyForm, h: AnyForm, last: AnyForm, weights: Sequence[Any]) -> AnyForm:
    """An invariant of degree 24 or 36, by its 4 or 5 weights: a form in f² and h, and f times the third covariant.

    That `last` has as many Hessian determinants in it as the highest power of h.
    """
    first = (square * weights[0] + h * weights[1]) * (square if len(weights) == 4 else square * square)
    second = h * h * (weights[2] if len(weights) == 4 else square * weights[2] + h * weights[3])
    return first + second + last * weights[-1]


def _third(f: AnyForm, h: AnyForm, degree: int) -> AnyForm:
    return mixed_hessian(f, h) if degree == 24 else bordered_hessian(f, h)


def _fibres(f: nmod_mpoly, prime: int) -> Callable[[int], nmod_poly]:
    """With X0 = 1: the polynomial in X2 at each X1."""
    terms, n = f.to_dict(), int(f.total_degree())
    rows = [nmod_poly([terms.get((n - j - k, j, k), 0) for j in range(n - k + 1)], prime) for k in range(n + 1)]
    return lambda a: nmod_poly([int(row(a)) for row in rows], prime)


def _flex(f: nmod_mpoly, h: nmod_mpoly, image: Specialisation) -> tuple[int, int, int]:
    """The resultant is interpolated, as FLINT's in several variables is slow."""
    first, second, start = _fibres(f, image.prime), _fibres(h, image.prime), image.sample(-1)
    values = [nmod(first(start + k).resultant(second(start + k)), image.prime) for k in range(6 * 12 + 1)]
    resultant = nmod_poly(interpolated(values), image.prime)
    for a in (start + root for root in simple_roots(resultant // resultant.gcd(resultant.derivative()))):
        for b, _ in first(a).gcd(second(a)).roots():
            return 1, a % image.prime, int(b)
    raise UnluckyPrime


def _weights(image: Specialisation, sextic: Form, ratio: RationalFunction, degree: int) -> nmod_poly:
    """The combination that vanishes on the tangent at a flex."""
    prime, x = image.prime, image.sample(0)
    terms = ((j, k, image(c)(x)) for k, layer in enumerate(sextic.layers) for j, c in enumerate(layer.rows))
    context = nmod_mpoly_ctx.get(("X0", "X1", "X2"), modulus=prime)
    f = context.from_dict({(6 - j - k, j, k): int(c) for j, k, c in terms})
    h = hessian(f)
    third, flex, scale = _third(f, h, degree), _flex(f, h, image), image(ratio.num)(x) / image(ratio.den)(x)
    _, along_first, along_second = (int(f.derivative(k)(*flex)) for k in range(3))
    line = [(1, (flex[1] + k * along_second) % prime, (flex[2] - k * along_first) % prime) for k in range(1, 9)]
    n = degree // 12
    values = [(f(*p) ** 2, scale * h(*p), scale**n * f(*p) * third(*p)) for p in line]
    units = ([int(i == j) for j in range(n + 2)] for i in range(n + 2))
    found = modular_relations([nmod_poly([_combination(*v, unit) for v in values], prime) for unit in units], len(line))
    if len(found) != 1:
        raise UnluckyPrime
    return found[0]


def _of_flexes(frame: Frame, sextic: Form, degree: int) -> Iterator[Form]:
    """A Hessian is an invariant once it is divided by the squared determinant S³·w of the linear forms."""
    rate = sextic.rate + frame.operator.normal_rate() * 6 - logarithmic_derivative(frame.scale) * 6
    ratio = Hyperexponential.of(rate, frame.field).powers.expand()
    f = Ternary(6, sextic.layers, 5 if degree == 24 else 4)
    h = hessian(f)
    n, x = degree // 12, next(x for x in _ordinary_points(frame, sextic) if ratio.den(x))
    last = (f.cut(1) * _third(f.cut(3), h, degree)).layers[0] * ratio.num**n
    parts = f.layers[0] ** 2 * ratio.den, h.layers[0] * ratio.num, last
    own = sextic.rate * (degree // 6) - logarithmic_derivative(ratio.den) * n
    for (found,) in lifted(lambda image: [_weights(image, sextic, ratio, degree)], frame.field):
        weights = padded(found, n + 2)
        if _has_a_line(Bivariate(layer.at_x(x) for layer in sextic.layers), ratio(x), weights, degree):
            yield Form(degree, own, [_combination(*parts, weights)])


def _has_a_line(sextic: Bivariate, ratio: Scalar, weights: Sequence[Scalar], m: int) -> bool:
    """Whether a combination of the covariants has a line in it. As no line has fewer than m images, it then splits.

    It has one if it meets some line in m flexes of different orbits. For those orbits have at least 1,767 points for
    G168 and 5,763 for A6, and a curve without lines has at most 3m(m - 2) flexes.
    """
    for k in count():
        f = AffineForm(6, sextic(Bivariate([X]), Y + (X * k + 2**k - 1)), 5)  # the line is X2 = 0
        h = hessian(f)
        curve = _combination(
            f.cut(3) * f, h.cut(3) * ratio, f.cut(3) * _third(f, h, m) * ratio ** (m // 12), weights
        ).curve
        if curve[0].degree() == m:
            if _bend(*(g[0] for g in _jet(curve))).quotient(curve[0]) is None:
                return False
            if _separates(h.curve[0], f.curve[0] ** 2, curve[0], k):
                return True
    raise AssertionError("unreachable")


def _separates(top: Poly, below: Poly, points: Poly, attempt: int) -> bool:
    """Whether one prime shows that the roots of `points` are simple, and that top/below differs at all of them."""
    image = next(islice(specialisations(join(points.field, join(top.field, below.field))), attempt, None))
    try:
        modulus = image.faithful(points)
        inverse_mod(modulus.derivative(), modulus)
        value = image(top) * inverse_mod(image(below), modulus)
    except UnluckyPrime:
        return False
    return not modular_relations([value.pow_mod(k, modulus) for k in range(points.degree())], points.degree())


def _of_kleins_quartic(levels: list[fmpq] | None) -> list[fmpq]:
    """Unless an element has order 3, its 28th power is the scalar that is the character's value."""
    assert levels is not None
    return THIRDS if (levels[0] - levels[1]).q == 3 else [levels[0] * 28 - (levels[0] * 28).floor()]


def _of_reflections(decision: Decision) -> Iterator[Form]:
    """The 21 lines of G168 are the Jacobian of Klein's quartic, its Hessian, and their bordered Hessian.

    That has the degree 12 in the coefficients of the quartic, and nine determinants in it.
    """
    frame = decision.frame
    found = decision.with_character(4, 3, _of_kleins_quartic)
    assert found is not None
    quartic = found[0][0]
    f = Ternary(4, quartic.layers, 5)
    h = hessian(f)
    first = jacobian(f.cut(2), h.cut(2), bordered_hessian(f.cut(4), h)).layers[0]
    rate = quartic.rate * 12 + (frame.operator.normal_rate() - logarithmic_derivative(frame.scale)) * 27
    return iter([Form(21, rate, [first])])


def _candidates(decision: Decision, degree: int) -> Iterator[Form]:
    if degree in (24, 36):
        return _of_flexes(decision.frame, decision.invariants(6)[0], degree)
    if degree == 21:
        return _of_reflections(decision)
    if decision.triangle:
        forms = decision.triangle.cubics
    elif decision.name == "F36":  # two triangles have the character that is -1 on the elements of order 4
        points = (p for p in decision.frame.singularities.finite if p.local_order == 4)
        sign = PowerProduct.build((p.polynomial, fmpq(1, 2)) for p in points if p.polynomial)
        forms = decision.search(degree, sign.logarithmic_derivative()).forms()
    else:
        forms = decision.invariants(degree)
    members = _of_a_pencil(decision.frame, *forms) if forms[1:] else forms
    return (form for form in members if splits(decision.frame, form))


def orbit_start(decision: Decision, degree: int) -> Form:
    """For a degree that the group has. Of a covariant, which is a semi-invariant anyway, only the first layer is given.

    By Klein's theorem the Jacobian of degree 21 is a product of lines.
    """
    return next(_candidates(decision, degree))


def completed(frame: Frame, start: Form) -> Form:
    found = start if start.layers[1:] else frame.with_first_layer(start.degree, start.rate, start.layers[0])
    assert found is not None
    return found
