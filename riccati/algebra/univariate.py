"""FLINT's rational polynomials in one variable, as constants of a simple number field."""

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly, fmpz, fmpz_poly

from riccati.algebra.display import content


def univariate(f: fmpq_mpoly, index: int) -> fmpq_poly:
    """A nonzero polynomial in which only one variable occurs."""
    unit, found = content(f), [fmpz(0)] * (int(f.degrees()[index]) + 1)
    for monomial, c in (f / unit).terms():
        found[monomial[index]] = c.p
    return fmpq_poly(fmpz_poly(found)) * unit


def inverse_modulo(f: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """The inverse modulo an irreducible polynomial.

    FLINT's extended gcd works up to the resultant. For a long f, p-adic lifting stops far sooner.
    """
    n = modulus.degree()
    if n <= 16 or f.numer().height_bits() <= 64:
        return f.xgcd(modulus)[1]
    multiples = [fmpq_poly(f.numer())]
    while len(multiples) < n:
        multiples.append(multiples[-1].left_shift(1) % modulus)
    matrix = fmpq_mat([[g[k] for g in multiples] for k in range(n)])
    column = matrix.solve(fmpq_mat([[fmpq(int(k == 0))] for k in range(n)]), algorithm="dixon")
    return fmpq_poly([column[k, 0] for k in range(n)]) * f.denom()
