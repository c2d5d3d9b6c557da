"""The semi-invariant that is the product of an orbit of lines of solutions.

- For H72 and H216, it is the one invariant of degree 9. The 21 lines of G168 are a covariant of Klein's quartic.
- For A5, F36 and the groups with four triangles, it is a member of a pencil that has nothing but flexes.
- The 36 lines of A6 and the 24 of G168 are the tangents at the flexes of the sextic f. So it is the combination of f
  and its covariants that vanishes on one of them. That is found modulo primes.

Each candidate is proved to be a semi-invariant, and to split into distinct lines.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count

from flint import fmpq, fmpq_mat, nmod, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import factor
from riccati.algebra.field import QQ, Scalar, known_rational
from riccati.algebra.interpolation import interpolated
from riccati.algebra.lifting import confirmed, lifted
from riccati.algebra.modular import Specialisation, UnluckyPrime, modular_relations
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
    a, b = curve.derivative_x(), curve.derivative_y()
    bend = a * (a * b.derivative_y() - b * a.derivative_y() * 2) + b * b * a.derivative_x()
    return bend.is_multiple_of(curve)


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


def _products(f: AnyForm, h: AnyForm, third: AnyForm, degree: int) -> list[tuple[AnyForm, int]]:
    """A basis of the invariants of degree 24 or 36, each with the number of Hessian determinants in it."""
    square = f * f
    lower = [(square * square, 0), (square * h, 1), (h * h, 2)]
    if degree == 24:
        return [*lower, (f * third, 2)]
    return [*((square * g, k) for g, k in lower), (h * h * h, 3), (f * third, 3)]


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
    for a in (start + int(root) for root, _ in nmod_poly(interpolated(values), image.prime).roots()):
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
    values = [_products(f(*point), h(*point), third(*point), degree) for point in line]
    found = modular_relations(
        [nmod_poly([scale**k * c for c, k in column], prime) for column in zip(*values)], len(line)
    )
    if len(found) != 1:
        raise UnluckyPrime
    return found[0]


def _of_flexes(frame: Frame, sextic: Form, degree: int) -> Iterator[Form]:
    """A Hessian is an invariant once it is divided by the squared determinant S³·w of the linear forms."""
    rate = sextic.rate + frame.operator.normal_rate() * 6 - logarithmic_derivative(frame.scale) * 6
    ratio = Hyperexponential.of(rate, frame.field).powers.expand()
    f = Ternary(6, sextic.layers, 5 if degree == 24 else 4)
    h = hessian(f)
    products = _products(f.cut(1), h.cut(1), _third(f.cut(3), h, degree).cut(1), degree)
    most = products[-1][1]
    terms = [g.layers[0] * (ratio.num**k * ratio.den ** (most - k)) for g, k in products]
    own = sextic.rate * (degree // 6) - logarithmic_derivative(ratio.den) * most
    for (weights,) in confirmed(lifted(lambda image: [_weights(image, sextic, ratio, degree)], frame.field)):
        first = sum((term * weights[k] for k, term in enumerate(terms)), Bivariate([]))
        if corner := first[0]:
            x = next(x for x in _ordinary_points(frame, sextic) if corner(x) and ratio.den(x))
            if _is_straight(_at_point(sextic, x, ratio(x), weights, degree), degree):
                yield Form(degree, own, [first])


def _at_point(sextic: Form, x: fmpq, ratio: Scalar, weights: Poly, degree: int) -> Bivariate:
    """The combination of the covariants at one point, with X0 = 1."""
    f = AffineForm(6, Bivariate(layer.at_x(x) for layer in sextic.layers))
    h = hessian(f)
    products = enumerate(_products(f, h, _third(f, h, degree), degree))
    return sum((g.curve * (weights[k] * ratio**j) for k, (g, j) in products), Bivariate([])).primitive()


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
