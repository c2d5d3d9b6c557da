"""Adjoining algebraic constants to a field, with the complex value of each kept."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import count, islice

from flint import acb, fmpq, fmpz

from riccati import limits
from riccati.algebra.factorisation import factor, least_factor_degree, root_of_linear, square_root
from riccati.algebra.field import (
    QQ,
    Element,
    Field,
    Scalar,
    known_rational,
    lone_formula,
    lowered,
    rational_content,
    scalar_formula,
)
from riccati.algebra.modular import scrambled, small_primes, specialisations
from riccati.algebra.poly import Poly, X, absolute_norm, polynomial, polynomial_formula
from riccati.formula.numeric import ball, working_precision
from riccati.formula.tree import IMAGINARY_UNIT, Formula, call, power


def made_integral(f: Poly, field: Field) -> tuple[Poly, Scalar]:
    """A monic polynomial free of denominators, and the scale by which its roots are larger."""
    monic = f.monic()
    if (below := field(monic.raw).den) is None:
        return monic, fmpq(1)
    scale = Element(field, below)
    return f(X / scale).monic(), scale


def _extended(field: Field, minimal: Poly, root: Formula) -> tuple[Field, Scalar]:
    """The extension by a root of an irreducible polynomial, scaled to be integral over Q[parameters]."""
    limits.check(field.total_degree * minimal.degree(), limits.FIELD_DEGREE, "the degree of the field of constants")
    integral, scale = made_integral(minimal, field)
    if scale == 1:
        larger = field.extension(field(integral.raw), root)
        return larger, larger.generator
    larger = field.extension(field(integral.raw), scalar_formula(scale) * root)
    return larger, larger.generator / scale


def _evident_factors(n: fmpz) -> list[tuple[fmpz, int]]:
    return n.factor() if n.bit_length() <= 100 else n.factor_smooth(16)


def _power_part(n: fmpz, k: int) -> fmpz:
    """A large integer whose k-th power divides n > 0: the largest, unless n is hard to factor."""
    part = fmpz(1)
    for prime, exponent in _evident_factors(n):
        if exponent < k and (root := prime.root(k)) ** k == prime:
            part *= root**exponent
        part *= prime ** (exponent // k)
    return part


def rational_power_part(c: fmpq, k: int) -> fmpq:
    """A positive rational r that makes c / r^k a small integer."""
    return fmpq(_power_part(abs(c.p) * c.q ** (k - 1), k), c.q)


def split_square(c: Scalar) -> tuple[Scalar, Scalar]:
    """(r, d) with c = r² d, where d has no denominator and no evident square factor."""
    c = lowered(c)
    outside: Scalar = fmpq(1)
    if isinstance(c, Element):
        if c.den is not None:
            outside = 1 / Element(c.field, c.den)
        for part, k in (c / outside**2).num.factor_squarefree()[1]:
            outside = outside * Element(c.field, part) ** int(k // 2)
    outside = outside * rational_power_part(rational_content(c / outside**2), 2)
    return lowered(outside), lowered(c / outside**2)


def principal_root(c: Scalar, k: int, field: Field) -> Formula:
    """The formula of c^(1/k), written so that its numerical value is never on the edge of a branch cut."""
    written, exponent = lone_formula(c), fmpq(1, k)
    if field.parameters or not is_negative_real(c):
        if k == 2 and not isinstance(c, Element) and c < 0:
            return power(-written, exponent) * IMAGINARY_UNIT
        return power(written, exponent)
    return power(scalar_formula(-c), exponent) * power(-1, exponent)


def is_negative_real(c: Scalar) -> bool:
    """Decided in balls: an algebraic number is real if its isolated root is."""
    if not isinstance(c, Element):
        return bool(c < 0)
    for precision in _precisions():
        with working_precision(precision):
            value = ball(scalar_formula(c), {})
            if value.real > 0 or not value.imag.contains(0):
                return False
            conjugates = [z for z, _ in absolute_norm(X - c).over_q.complex_roots() if z.overlaps(value)]
            if len(conjugates) == 1 and value.real < 0:
                return bool(conjugates[0].imag.is_zero())
    raise AssertionError("unreachable")


def adjoin_square_root(c: Scalar, field: Field) -> tuple[Field, Scalar]:
    """A square root of c, and the least extension of the field that holds it."""
    root = square_root(c, field)
    if root is not None:
        return field, root
    outside, inside = split_square(c)
    larger, root = _extended(field, polynomial([-inside, 0, 1]), principal_root(inside, 2, field))
    return larger, outside * root


def adjoin_root(f: Poly, field: Field) -> tuple[Field, Scalar]:
    """Some root of an irreducible polynomial, and the extension that it generates."""
    return next(conjugate_roots(f, field))


def conjugate_roots(f: Poly, field: Field) -> Iterator[tuple[Field, Scalar]]:
    """Each root of an irreducible polynomial, in an extension of its own.

    With parameters, a root of degree above 2 is a radical if the polynomial is a binomial, and otherwise an
    anonymous `RootOf`.
    """
    n = f.degree()
    if n == 1:
        yield field, root_of_linear(f)
    elif n == 2:
        larger, root = adjoin_square_root(f[1] * f[1] - 4 * f[0] * f[2], field)
        yield larger, (root - f[1]) / (2 * f[2])
        yield larger, (-root - f[1]) / (2 * f[2])
    elif (shift := lowered(f[n - 1] / (n * f[n]))) and _is_simpler(f(X - shift), f):
        for larger, root in conjugate_roots(f(X - shift), field):
            yield larger, root - shift
    elif is_binomial(f):
        outside = rational_power_part(rational_content(f[0] / f[n]), n)
        sign = -1 if n % 2 and looks_negative(-f[0] / f[n]) else 1
        inside = lowered(-f[0] / f[n] / (sign * outside) ** n)
        for k in range(n):
            radical = principal_root(inside, n, field) * power(-1, fmpq(2 * k if 2 * k <= n else 2 * (k - n), n))
            larger, root = _extended(field, X**n - inside, radical)
            yield larger, root * sign * outside
    elif f.lowered().field is QQ:
        scale = _integral_scale(f.lowered())
        small = f.lowered()(X * scale).monic()
        for k in range(n):
            larger, root = _extended(field, small, call("CRootOf", polynomial_formula(small, "x"), k))
            yield larger, root * scale
    elif field.parameters:
        for k in range(n):
            yield _extended(field, f, anonymous_name(f, field, k))
    else:
        yield from embedded_roots(f, field)


def is_binomial(f: Poly) -> bool:
    return not f.truncated(f.degree()).shifted(-1)


def _integral_scale(f: Poly) -> fmpq:
    """The largest λ for which the roots of a rational polynomial, divided by λ, are algebraic integers."""
    monic, n = f.monic(), f.degree()
    denominator = monic.over_q.denom()
    terms = [known_rational(monic[n - k] * denominator**k).p for k in range(1, n + 1)]

    def is_too_high(p: fmpz, j: int) -> bool:
        return any(c % p ** (j * k) for k, c in enumerate(terms, 1))

    scale = fmpq(1, denominator)
    for p, most in _evident_factors(reduce(fmpz.gcd, terms)):
        scale *= p ** bisect(range(1, most + 1), False, key=partial(is_too_high, p))
    return scale


def _is_simpler(translate: Poly, f: Poly) -> bool:
    if is_binomial(translate) or f.lowered().field is not QQ:
        return is_binomial(translate)
    new, old = (
        g(X * _integral_scale(g)).monic().over_q.numer().height_bits() for g in (translate.lowered(), f.lowered())
    )
    return bool(new < old)


def anonymous_name(f: Poly, field: Field, index: int) -> Formula:
    """The underscore keeps its bound name apart from the equation's variable, which a field does not know."""
    name = next(name for k in count(field.height) if (name := f"_z{k or ''}") not in field.parameters)
    return call("RootOf", polynomial_formula(f.primitive(), name), index)


def residue_field(f: Poly, field: Field) -> tuple[Field, Scalar]:
    """K[x]/(f) and the class of x. Where finding a complex value would cost time, it stays an anonymous `RootOf`."""
    if field is QQ and f.degree() > 4 and not is_binomial(f):  # an integral generator would make all numbers long
        return _extended(field, f, call("CRootOf", polynomial_formula(f.primitive(), "x"), 0))
    anonymous = any(level.root is not None and level.root.is_call("RootOf") for level in field.tower())
    if f.degree() == 1 or field is QQ or (f.degree() == 2 and field.total_degree <= 2 and not anonymous):
        return adjoin_root(f, field)
    return _extended(field, f, anonymous_name(f, field, 0))


def embedded_roots(f: Poly, field: Field) -> Iterator[tuple[Field, Scalar]]:
    """Each root of an irreducible polynomial over a number field, as a `CRootOf` of its norm."""
    rational = absolute_norm(f)
    rational = (rational // rational.gcd(rational.derivative())).primitive()
    cofactor = rational // f
    for k in range(rational.degree()):
        root = call("CRootOf", polynomial_formula(rational, "x"), k)
        if vanishing([f, cofactor], root) == 0:
            yield _extended(field, f, root)


def _precisions() -> Iterator[int]:
    return (64 << k for k in count())


def vanishing(candidates: list[Poly], root: Formula) -> int:
    """The index of the one polynomial among coprime candidates that vanishes at a number, by excluding the rest.

    With parameters, it must be the same one for all their values. A sample at which balls cannot exclude the rest
    is replaced as the precision rises.
    """
    written = [polynomial_formula(f, " ") for f in candidates]
    names = sorted(root.names().union(*(f.names() for f in written)) - {" ", "pi"})
    for precision in _precisions():
        limits.check(precision, 1 << 18, f"the precision needed to place {root} in the field of constants")
        with working_precision(precision):
            point = sample_point(names, precision)
            point[" "] = ball(root, point)
            left = [k for k, f in enumerate(written) if not abs(ball(f, point)) > 0]
        if len(left) == 1:
            return left[0]
    raise AssertionError("unreachable")


def sample_point(names: Sequence[str], seed: int) -> dict[str, acb]:
    """Pseudo-random complex values for the names, with both parts between -2 and 2."""

    def part(*seeds: int) -> fmpq:
        return fmpq(scrambled(seed, *seeds) % (1 << 50), 1 << 48) - 2

    return {name: acb(part(k, 0), part(k, 1)) for k, name in enumerate(names)}


def possible_minimal_polynomials(root: Formula, annihilator: Poly, field: Field) -> list[Poly]:
    """The irreducible factors of a polynomial that the constant `root` satisfies.

    A field that is sure to be too large is refused first, from the degrees of the factors modulo small primes.
    """
    limits.check(annihilator.degree(), 2 * limits.FIELD_DEGREE, f"the degree of the constant {root}")
    size = field.total_degree * annihilator.degree()
    if field.base is not None and size > limits.FIELD_DEGREE:
        least = least_factor_degree(annihilator, islice(specialisations(field, small_primes()), 8))
        limits.check(field.total_degree * least, limits.FIELD_DEGREE, "the least degree of the field of constants")
        limits.check(size, limits.NORM_DEGREE, f"the degree of the norm that places {root} in the field of constants")
    return [f for f, _ in factor(annihilator, field)]


def adjoin_number(root: Formula, minimal: Poly, field: Field) -> tuple[Field, Scalar]:
    """The constant that `root` denotes, given its minimal polynomial, and a field that holds it."""
    return (field, root_of_linear(minimal)) if minimal.degree() == 1 else _extended(field, minimal, root)


def looks_negative(c: Scalar) -> bool:
    """Whether every term of a constant has a minus sign. Only the way of writing depends on it."""
    c = lowered(c)
    return all(c < 0 for c in c.num.coeffs()) if isinstance(c, Element) else bool(c < 0)
