"""A quick proof that a plane curve is irreducible."""

from __future__ import annotations

from itertools import islice

from flint import nmod_mpoly_ctx, nmod_poly

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import Field
from riccati.algebra.modular import lucky, primes_from, simple_roots, specialisations


def certainly_irreducible(curve: Bivariate, constants: Field) -> bool:
    """True only if the curve is irreducible over C.

    It is if an image of the same degrees is irreducible over the prime field and has a smooth point there, since
    conjugate components would all pass through that point.
    """
    # python-flint cannot sort the factors modulo a prime of more than 31 bits.
    images = islice(specialisations(constants, primes_from(1 << 30)), 3)
    for image, rows in lucky(lambda at: list(map(at.faithful, curve.rows)), images):
        terms = {(i, j): int(c) for j, row in enumerate(rows) for i, c in enumerate(row.coeffs())}
        factors = nmod_mpoly_ctx.get(("x", "y"), modulus=image.prime).from_dict(terms).factor()[1]
        fibres = (nmod_poly([row(image.sample(-k)) for row in rows], image.prime) for k in range(4 * len(rows)))
        if [k for _, k in factors] == [1] and any(fibre and simple_roots(fibre) for fibre in fibres):
            return True
    return False
