"""A rational point on a curve of genus 0 over Q, given a parametrisation over a number field."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from math import comb

from flint import fmpq

from riccati.algebra.extension import rational_power_part
from riccati.algebra.field import Scalar, known_rational, lowered
from riccati.algebra.linear import combination, relations
from riccati.algebra.poly import ZERO, Poly, polynomial

COEFFICIENT_BITS = 200  # Legendre's method factors the conic's coefficients


def _quadratics(forms: Sequence[Poly]) -> Iterator[Poly]:
    """Transvectants of order n - 1 of binary forms of even degree n. They keep the forms' rational structure."""
    if (len(forms) - 1) % 2:
        forms = [f * g for f, g in combinations_with_replacement(forms, 2)]
    n = max(f.degree() for f in forms)
    for f, g in combinations(forms, 2):
        a, b = ([h[j] / comb(n, j) for j in range(n + 1)] for h in (f, g))
        terms = (
            polynomial(a[n - 1 - i : n + 1 - i]) * polynomial(b[i : i + 2]) * ((-1) ** i * comb(n - 1, i))
            for i in range(n)
        )
        yield sum(terms, ZERO)


def _pairing(f: Poly, g: Poly) -> Scalar:
    """The bilinear form of the discriminant."""
    return f[1] * g[1] - 2 * (f[0] * g[2] + f[2] * g[0])


def _isotropic(diagonal: Sequence[fmpq]) -> list[fmpq] | None:
    """A nonzero rational solution of Σ dᵢ xᵢ² = 0, by SymPy."""
    import sympy
    from sympy.solvers.diophantine.diophantine import diop_ternary_quadratic_normal

    scales = [rational_power_part(d, 2) for d in diagonal]
    weights = [int(d / r**2) for d, r in zip(diagonal, scales)]
    if max(map(abs, weights)).bit_length() > COEFFICIENT_BITS:
        return None
    unknowns = sympy.symbols("a b c", integer=True)
    found = diop_ternary_quadratic_normal(sum(w * z**2 for w, z in zip(weights, unknowns)))
    if None in found or sum(w * z**2 for w, z in zip(weights, found)):
        return None
    return [int(z) / r for z, r in zip(found, scales)]


def rational_parameter(forms: Sequence[Poly]) -> tuple[Scalar, Scalar] | None:
    """The parameter (top : bottom) of a rational point, where the forms are a rational basis of a complete system.

    The rational quadratics in the parameter make up a three-dimensional space, and a rational point is the root
    of a square among them: a point on the conic "discriminant = 0".
    """
    basis: list[Poly] = []
    for f in _quadratics(forms):
        if relations([*basis, f], 3):
            continue
        for g in basis:
            f = f - g * (_pairing(f, g) / _pairing(g, g))
        if not _pairing(f, f):
            return _double_root(f)
        basis.append(f)
        if len(basis) == 3:
            break
    weights = _isotropic([known_rational(_pairing(f, f) / _pairing(basis[0], basis[0])) for f in basis])
    return None if weights is None else _double_root(combination(weights, basis))


def _double_root(f: Poly) -> tuple[Scalar, Scalar]:
    return (lowered(-f[1]), lowered(2 * f[2])) if f[2] else (fmpq(1), fmpq(0))
