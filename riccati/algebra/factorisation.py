"""Factorisation of polynomials: by FLINT over Q(parameters), and by Trager's norm method over extensions."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import count, islice
from math import gcd

from flint import fmpq, fmpq_poly, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from riccati.algebra.field import QQ, Element, Field, Scalar, coordinates, lowered
from riccati.algebra.modular import Specialisation, certainly_coprime, lucky, specialisations
from riccati.algebra.multivariate import prime_powers
from riccati.algebra.poly import Poly, X, polynomial
from riccati.algebra.univariate import univariate

Factors = list[tuple[Poly, int]]


def _by_flint(f: Poly, method: str) -> Factors | None:
    """FLINT's factors, if no generator occurs in the polynomial."""
    raw = f.lowered().raw
    if not isinstance(raw, Element):
        if raw.degree() > 100:  # where FLINT's own gcds are slow
            if method == "factor_squarefree" and certainly_coprime(f, f.derivative(), f.field):
                return [(f.primitive(), 1)]
            if (root := _square_root(f.primitive().over_q.numer())) is not None:
                return [(g, 2 * k) for g, k in _by_flint(Poly(fmpq_poly(root)), method) or ()]
        return [(Poly(fmpq_poly(g)), k) for g, k in getattr(raw.numer(), method)()[1]]
    if raw.is_algebraic():
        return None
    found = [
        (Poly(Element(raw.field, g)), int(k))
        for g, k in (prime_powers(raw.num) if method == "factor" else raw.num.factor_squarefree()[1])
    ]
    return [(g.primitive(), k) for g, k in found if g.degree() > 0]


def _square_root(f: fmpz_poly) -> fmpz_poly | None:
    try:
        return f.sqrt()
    except DomainError:
        return None


def squarefree(f: Poly) -> Factors:
    """Coprime squarefree primitive factors with their multiplicities (Yun's algorithm over extensions)."""
    found = _by_flint(f, "factor_squarefree")
    if found is not None:
        return found
    found = []
    common = f.gcd(f.derivative())
    rest, slope = f // common, f.derivative() // common
    multiplicity = 1
    while rest.degree() > 0:
        slope = slope - rest.derivative()
        common = rest.gcd(slope)
        if common.degree() > 0:
            found.append((common, multiplicity))
        rest, slope, multiplicity = rest // common, slope // common, multiplicity + 1
    return found


def factor(f: Poly, field: Field) -> Factors:
    """The primitive irreducible factors over the field, with their multiplicities."""
    if (degree := f.degree()) <= 1:
        return [(f.primitive(), 1)] if degree == 1 else []
    if field.base is None:
        return _by_flint(f, "factor") or []
    f = f.primitive()
    if f.field is field:
        evident = [(Poly(Element(field, g)), int(k)) for g, k in prime_powers(field(f.raw).num) if g.degrees()[0]]
        if sum(k for _, k in evident) > 1:  # with the generators taken as variables; these factors need no norm
            found = Counter[Poly]()
            for part, k in evident:
                found.update({g: j * k for g, j in factor(part, field)})
            return list(found.items())
        return [(g, k) for part, k in squarefree(f) for g in _trager(part, field)]
    return [
        (g, k)
        for part, k in factor(f, field.base)
        for g in ([part] if gcd(part.degree(), field.degree) == 1 else _trager(part, field))
    ]


INTERPOLATED_DEGREE = 10  # of a number field from which on a norm is interpolated


def norm(f: Poly, field: Field) -> Poly:
    """The norm of a polynomial from an extension to its base, up to a constant."""
    if field.base is not QQ or field.degree < INTERPOLATED_DEGREE:
        return Poly(field(f.raw).norm()).lowered()
    # FLINT's resultant in one variable is modular, and that in several is not. So Newton's formula joins its values.
    modulus = univariate(field.relations[0], 1)
    modulus /= modulus[field.degree]
    found, nodes = fmpq_poly(), fmpq_poly([1])
    rows = [row.over_q for row in f.coordinates(field, QQ)]
    for t in range(f.degree() * field.degree + 1):
        value = modulus.resultant(fmpq_poly([row(t) for row in rows]))
        found, nodes = found + nodes * ((value - found(t)) / nodes(t)), nodes * fmpq_poly([-t, 1])
    return Poly(found)


@lru_cache(maxsize=64)
def _trager(f: Poly, field: Field) -> list[Poly]:
    """The factors of a squarefree polynomial, from those of the norm of a translate."""
    assert field.base is not None
    if f.degree() == 1 or least_factor_degree(f, islice(specialisations(field), 5)) == f.degree():
        return [f]
    for k in count():
        shift = field.generator * k
        moved = f(X - shift)
        below = norm(moved, field)
        if below.gcd(below.derivative()).degree() > 0:
            continue
        parts = sorted((g for g, _ in factor(below, field.base)), key=Poly.degree)
        found = [moved.gcd(g) for g in parts[:-1]]
        for g in found:
            moved = moved // g
        return [g(X + shift).primitive() for g in (*found, moved)]
    raise AssertionError("unreachable")


def least_factor_degree(f: Poly, images: Iterable[Specialisation]) -> int:
    """A lower bound on the degree of a factor: it is a sum of degrees of factors of every image.

    Unlucky images only weaken the bound.
    """
    possible = (2 << f.degree()) - 2
    for _, factors in lucky(lambda image: image.faithful(f).factor()[1], images):
        sums = 1
        for g, k in factors:
            for _ in range(k):
                sums |= sums << g.degree()
        possible &= sums
        if possible == 1 << f.degree():
            break
    return (possible & -possible).bit_length() - 1


def roots(f: Poly, field: Field) -> list[Scalar]:
    """The distinct roots that lie in the field."""
    return [root_of_linear(g) for g, _ in factor(f, field) if g.degree() == 1]


def root_of_linear(f: Poly) -> Scalar:
    return lowered(-f[0] / f[1])


def rational_square_root(c: fmpq) -> fmpq | None:
    """The non-negative square root, if it is rational."""
    p, q = c.p, c.q
    return fmpq(p.isqrt(), q.isqrt()) if (p * q).is_square() else None


def square_root(c: Scalar, field: Field) -> Scalar | None:
    """A square root in the field, or None if there is none."""
    c = lowered(c)
    if not isinstance(c, Element):
        root = rational_square_root(c)
        if root is not None or field.base is None:
            return root
    if field.parameters and field.base is not None and field.total_degree > 4:  # where Trager's gcds would swell
        a, *rest = coordinates(c, field, field.base)
        if field.degree % 2 and not any(rest):
            return square_root(a, field.base)
        if field.degree == 2 and not (square := coordinates(field.generator**2, field, field.base))[1]:
            return _quadratic_root(a, rest[0], square[0], field.generator, field.base)
    return next(iter(roots(polynomial([-c, 0, 1]), field)), None)


def _quadratic_root(a: Scalar, b: Scalar, d: Scalar, g: Scalar, base: Field) -> Scalar | None:
    """A root u + v·g of a + b·g, for g² = d. Then u² is (a ± √(a² - d b²))/2."""
    if not b:
        if (u := square_root(a, base)) is not None:
            return u
        return None if (v := square_root(a / d, base)) is None else lowered(v * g)
    n = square_root(a * a - d * b * b, base)
    for half in () if n is None else ((a + n) / 2, (a - n) / 2):
        if u := square_root(half, base):
            return lowered(u + b / (2 * u) * g)
    return None
