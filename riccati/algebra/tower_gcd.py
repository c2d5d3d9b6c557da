"""Greatest common divisors of polynomials with algebraic coefficients."""

from riccati.algebra.factorisation import factor, norm
from riccati.algebra.field import Field
from riccati.algebra.modular import certainly_coprime
from riccati.algebra.poly import ONE, Poly

EUCLID_DEGREE = 3


def _euclid(first: Poly, second: Poly) -> Poly:
    while second:
        second = second.primitive()
        first, second = second, first % second
    return first


def tower_gcd(a: Poly, b: Poly, field: Field) -> Poly:
    """The primitive gcd of two nonconstant polynomials.

    Euclid's remainders swell, with parameters above all, so beyond small degrees it is
    run only modulo the factors that the two norms share.
    """
    if certainly_coprime(a, b, field):
        return ONE
    if field.base is None or min(a.degree(), b.degree()) <= EUCLID_DEGREE * (1 if field.parameters else 4):
        return _euclid(a, b)
    a, b = sorted((a.primitive(), b.primitive()), key=Poly.degree)
    below = (norm(f, field) if f.field is field else f for f in (a, b))
    found = ONE
    for shared, _ in factor(next(below).gcd(next(below)), field.base):
        while (shared := _euclid(_euclid(shared, a % shared), b % shared)).degree() > 0:
            a, b, found = a // shared, b // shared, found * shared
    return found.primitive()
