"""The classical functions as solutions of a candidate's normal form, each with the relation for its derivative."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, permutations
from typing import NamedTuple

from flint import fmpq

from pullback.closed_forms.classical_equations import AIRY, Bessel, Candidate, Gauss, Whittaker
from pullback.closed_forms.confluent import root_of
from riccati.algebra.extension import adjoin_square_root, looks_negative, rational_power_part, split_square
from riccati.algebra.field import (
    Field,
    Scalar,
    as_integer,
    as_rational,
    lone_formula,
    lowered,
    rational_content,
    scalar_formula,
    summand_formula,
)
from riccati.algebra.poly import polynomial_formula
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction
from riccati.formula.node import is_negative
from riccati.formula.tidy import with_sign_inside
from riccati.formula.tree import ONE, Formula, add, call, listing, multiply
from riccati.integration.hyperexponential import Hyperexponential

HALF = fmpq(1, 2)


class LocalSolution(NamedTuple):
    """z = powers · exp(exponent) · F solves the normal form, and dF/dx = u·F + v·G for each (u, v, G) in `slopes`."""

    family: str
    parameters: tuple[Formula, ...]
    argument: Formula
    powers: PowerProduct
    exponent: RationalFunction
    function: Formula
    slopes: tuple[tuple[RationalFunction, RationalFunction, Formula], ...]


Chart = tuple[list[LocalSolution], list[LocalSolution]]  # two independent solutions, each in all the ways to write it


def written(f: RationalFunction | PowerProduct, name: str) -> Formula:
    product = f if isinstance(f, PowerProduct) else PowerProduct.of(f).refined()
    options = [with_sign_inside(product.split().named(name).formula())]
    if isinstance(f, RationalFunction) and f.den.degree() == 0:
        options.append(_positive_first(polynomial_formula(f.num / f.den[0], name)))
    return min(options, key=length)


def real_near_zero(theta: Hyperexponential, name: str) -> Formula:
    """A constant multiple in which each fractional power is real near x = 0."""
    powers = theta.powers.split()
    turned = [(f, e) for f, e in powers.factors if as_integer(e) is None and f[0] and looks_negative(f[0])]
    rest = replace(theta, powers=(powers / PowerProduct.build(turned)).scaled(1).named(name))
    roots = (polynomial_formula(-f, name, True) ** lone_formula(e) for f, e in turned)
    return multiply(*roots, rest.formula())


def length(formula: Formula) -> int:
    """The length in print, without the signs."""
    return sum(c not in "+-" for c in str(formula))


def _positive_first(formula: Formula) -> Formula:
    terms = formula.args if formula.kind == "sum" else (formula,)
    first = next((k for k, term in enumerate(terms) if not is_negative(term)), 0)
    return add(terms[first], *terms[:first], *terms[first + 1 :])


def entry(c: Scalar) -> Formula:
    return _positive_first(summand_formula(c))


def _root(c: Scalar, k: int) -> Formula:
    """A k-th root of a constant, real if it can be, with what is evident taken out."""
    sign = -1 if k % 2 and looks_negative(c) else 1
    outside = split_square(c)[0] if k == 2 else rational_power_part(rational_content(c), k)
    inside = lowered(c / (outside * sign) ** k)
    radicand = lone_formula(inside)
    factors = radicand.args if radicand.kind == "product" and k > 2 else (radicand,)
    powers = (f.args if f.kind == "power" and not f.is_imaginary_unit() else (f, ONE) for f in factors)
    return multiply(scalar_formula(outside * sign), *(base ** (e / k) for base, e in powers))


def _order(square: Scalar, field: Field) -> tuple[Field, Scalar]:
    field, root = adjoin_square_root(square, field)
    return field, lowered(-root if looks_negative(root) else root)


def _airy(c: Scalar, g: RationalFunction, name: str) -> Iterator[Chart]:
    scale = _root(c * fmpq(9, 4), 3)
    z, slope = scale * written(g, name), g.derivative()
    powers = PowerProduct.of(slope) ** -HALF
    first, second = (
        [LocalSolution("Airy", (), z, powers, NOUGHT, call(f, z), ((NOUGHT, slope, scale * call(f + "prime", z)),))]
        for f in ("airyai", "airybi")
    )
    yield first, second


def _bessel(h: RationalFunction, square: Scalar, field: Field, name: str) -> Iterator[Chart]:
    """J and Y or I and K, whichever have a real argument for large x; then the other charts, for continuation."""
    nu, whole, rate = _order(square, field)[1], PowerProduct.of(h).refined(), h.derivative() / (h * 2)
    powers, shape = PowerProduct.of(rate) ** -HALF, whole.scaled(1) ** HALF
    plain = PowerProduct.build((f, e.floor()) for f, e in shape.rational_factors)

    def branch(function: str, order: Scalar, sign: int) -> list[LocalSolution]:
        modified = function in ("besseli", "besselk")
        scale = _root(whole.constant if modified else -whole.constant, 2) * sign
        z, rest, slopes = scale * written(shape, name), scale * written(shape / plain, name), []
        for step in (1, -1):
            turn = {"besseli": 1, "besselk": -1}.get(function, -step)
            neighbour = call(function, entry(order + step), z)
            slopes.append((rate * (order * step), rate * plain.expand() * turn, rest * neighbour))
        family, n = "modified Bessel" if modified else "Bessel", entry(order)
        return [LocalSolution(family, (n,), z, powers, NOUGHT, call(function, n, z), tuple(slopes))]

    pairs = [("besseli", "besselk"), ("besselj", "bessely")]
    for regular, other in reversed(pairs) if looks_negative(whole.constant) else pairs:
        for sign in (1, -1):
            yield branch(regular, nu, sign), branch(other, nu, sign)
            if as_integer(nu) is None:
                yield branch(regular, nu, sign), branch(regular, -nu, sign)


def _kummer(g: RationalFunction, source: Whittaker, field: Field, name: str) -> Iterator[Chart]:
    field, root = _order(source.scale, field)
    mu = _order(source.order_squared, field)[1]

    def branch(mu: Scalar, sign: int, tricomi: bool = False) -> LocalSolution:
        f, a, b = g * (2 * sign * root), lowered(HALF + mu - source.weight / (root * sign)), lowered(1 + 2 * mu)
        z, slope = written(f, name), f.derivative()
        powers = PowerProduct.of(g) ** (b / 2) * PowerProduct.of(g.derivative()) ** -HALF

        def kummer(k: int) -> Formula:
            if tricomi:  # U(a, b, z) times Γ(a) Γ(a - b + 1)
                rows = (
                    listing(listing(entry(1 - a - k)), listing()),
                    listing(listing(0, entry(1 - b - k)), listing()),
                )
                return call("meijerg", *rows, z)
            return call("hyper", listing(entry(a + k)), listing(entry(b + k)), z)

        slopes = ((NOUGHT, -slope if tricomi else slope * (a / b), kummer(1)),)
        return LocalSolution("Kummer", (entry(a), entry(b)), z, powers, -f / 2, kummer(0), slopes)

    if as_integer(2 * mu) is None:
        yield [branch(mu, 1), branch(mu, -1)], [branch(-mu, 1), branch(-mu, -1)]
    yield from (([branch(mu, sign)], [branch(mu, sign, True)]) for sign in (1, -1))


def _gauss_branches(f: RationalFunction, e0: Scalar, e1: Scalar, e2: Scalar, name: str) -> list[LocalSolution]:
    """The solution at f = 0 with the exponent (1 + e0)/2, before and after Euler's transformation."""
    z, slope, found = written(f, name), f.derivative(), []
    common = PowerProduct.of(f) ** ((1 + e0) / 2) * PowerProduct.of(slope) ** -HALF
    for e in dict.fromkeys([e1, -e1]):
        a, b, c = (lowered(value) for value in ((1 + e0 + e - e2) / 2, (1 + e0 + e + e2) / 2, 1 + e0))
        a, b = sorted((a, b), key=lambda c: (as_rational(c) or 0, str(entry(c))))
        function, raised = (
            call("hyper", listing(entry(a + k), entry(b + k)), listing(entry(c + k)), z) for k in (0, 1)
        )
        relation = NOUGHT, slope * (a * b / c), raised
        if not (e0 or e1 or e2):
            function, relation = (
                call("elliptic_k", z),
                (-slope / (f * 2), slope / (f * (1 - f) * 2), call("elliptic_e", z)),
            )
        powers, parameters = common * PowerProduct.of(1 - f) ** ((1 + e) / 2), tuple(map(entry, (a, b, c)))
        found.append(LocalSolution("Gauss", parameters, z, powers, NOUGHT, function, (relation,)))
    return found


def _gauss(f: RationalFunction, squares: Gauss, field: Field, name: str) -> Iterator[Chart]:
    """Kummer's six arguments: first those that vanish at x = 0, then polynomials, then short ones."""
    differences = []
    for square in squares:
        field, e = _order(square, field)
        differences.append(e)
    forms = f.num, f.num - f.den, f.den
    options = []
    for i, j, k in permutations(range(3)):
        sign = 1 if {i, k} in ({0, 2}, {0, 1}) else -1
        g = RationalFunction(forms[i] * sign, forms[k], coprime=True)
        options.append(
            (
                (bool(g.num[0]), g.den.degree() > 0, length(written(g, name)), not looks_negative(g.num[1])),
                g,
                [differences[n] for n in (i, j, k)],
            )
        )
    for _, g, (e0, e1, e2) in sorted(options, key=lambda option: option[0]):
        first = _gauss_branches(g, e0, e1, e2, name)
        if as_integer(e0) is None:
            yield first, _gauss_branches(g, -e0, e1, e2, name)
        else:  # the solution at 1 is another one, as the group is irreducible
            others = [e1] if as_integer(e1) is not None else [e1, -e1]
            yield first, [branch for e in others for branch in _gauss_branches(1 - g, e, e0, e2, name)]


def _even_and_odd(f: RationalFunction, squares: Gauss, field: Field, name: str) -> Iterator[Chart]:
    """If two exponent differences are equal, the solutions at the midpoint: those of a quadratic transformation."""
    for g, (i, j, k) in ((2 * f - 1, (0, 1, 2)), ((f + 1) / (f - 1), (0, 2, 1)), (1 - 2 / f, (1, 2, 0))):
        if squares[i] == squares[j]:
            field, equal = _order(squares[i], field)
            field, third = _order(squares[k], field)
            first, second = (_gauss_branches(g * g, e, equal, third / 2, name) for e in (-HALF, HALF))
            yield first, second
            return


def charts(candidate: Candidate, field: Field, name: str) -> Iterator[Chart]:
    """Bases of the candidate's normal form: first the one for a textbook, then those that have other branch cuts."""
    source, f = candidate
    if isinstance(source, Bessel):
        cube = root_of(f, 3) if source == AIRY else None
        return _airy(*cube, name) if cube else _bessel(f, source.order_squared, field, name)
    if isinstance(source, Whittaker):
        return _kummer(f, source, field, name)
    plain = _gauss(f, source, field, name)
    return chain(islice(plain, 1), _even_and_odd(f, source, field, name), plain)
