"""Curves ψ(x) = φ(y) with separated variables. Their singular points are known, so no place need be computed.

Above a critical value of φ, each point is x^r = y^a in local coordinates, for the ramification indices r and a.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import gcd

from flint import fmpq

from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import factor, squarefree
from riccati.algebra.field import Field, Scalar
from riccati.algebra.linear import kernel, padded, relations
from riccati.algebra.poly import ONE, ZERO, Poly, X, polynomial
from riccati.algebra.polynomial_matrices import solve_columns

Form = tuple[Scalar, ...]  # a linear form, by its weights
Pencil = tuple[Poly, Poly]  # the numerator and denominator of a map
Fibre = list[tuple[Poly | None, int]]  # squarefree polynomials, or None for infinity, with multiplicities


def separated(f: Bivariate) -> tuple[Pencil, Pencil] | None:
    """((A, B), (C, D)) with f = A(x) D(y) - B(x) C(y), if f has that form."""
    first = f.rows[-1]
    second = next((row for row in f.rows if row.ratio(first) is None), None)
    if second is None:
        return None
    found = [relations([first, second, row], f.width() + 1) for row in f.rows]
    if not all(found):
        return None
    a, b = (polynomial([relation[0][k] for relation in found]) for k in (0, 1))
    return (first, second), (b, -a)


def _fibre(pencil: Pencil, value: Scalar | None) -> Fibre:
    top, bottom = pencil
    f = bottom if value is None else top - bottom * value
    lost = max(top.degree(), bottom.degree()) - f.degree()
    return [*squarefree(f), *([(None, lost)] if lost else [])]


def _size(f: Poly | None) -> int:
    return 1 if f is None else f.degree()


def _functionals(f: Poly | None, order: int, length: int) -> Iterator[Form]:
    """The linear forms, on polynomials with `length` coefficients, that give a derivative at the roots of f."""
    if f is None:
        yield tuple(fmpq(int(k == length - 1 - order)) for k in range(length))
        return
    columns = []
    for k in range(length):
        monomial = ONE.shifted(k)
        for _ in range(order):
            monomial = monomial.derivative()
        columns.append(padded(monomial % f, f.degree()))
    yield from zip(*columns)


def _conditions(fibres: Sequence[tuple[Fibre, Fibre]], width: int, height: int) -> Iterator[tuple[Form, Form]]:
    """At x^r = y^a the adjoints are spanned by the x^i y^j with (i + 1)/r + (j + 1)/a > 1.

    So each condition on them is the product of one on x and one on y.
    """
    limits.check(width * height, limits.LINEAR_SYSTEM, "the number of unknowns for the curve's adjoints")
    for above, below in fibres:
        for (f, r), (g, a) in product(above, below):
            for i, j in product(range(r - 1), range(a - 1)):
                if (i + 1) * a + (j + 1) * r <= a * r:
                    yield from product(_functionals(f, i, width), _functionals(g, j, height))


def adjoints(fibres: Sequence[tuple[Fibre, Fibre]], width: int, height: int) -> list[Bivariate]:
    """A basis of the adjoint curves of degrees below `width` in x and `height` in y, on the product of two lines."""
    rows = [[c * d for d in second for c in first] for first, second in _conditions(fibres, width, height)]
    vectors = kernel(rows, width * height)
    return [Bivariate(polynomial(v[k : k + width]) for k in range(0, len(v), width)) for v in vectors]


@dataclass(frozen=True)
class SeparatedCurve:
    """An irreducible curve, with the fibres of ψ and of φ above each critical value of φ."""

    polynomial: Bivariate
    fibres: list[tuple[Fibre, Fibre]]

    @staticmethod
    def of(curve: Bivariate, constants: Field) -> SeparatedCurve | None:
        """None unless the variables separate, with the critical values of φ among the constants."""
        maps = separated(curve)
        if maps is None:
            return None
        psi, (top, bottom) = maps
        n = curve.degree()
        values: list[Scalar | None] = [None, *([top[n] / bottom[n]] if bottom[n] else [])]
        for g, _ in factor(top.derivative() * bottom - top * bottom.derivative(), constants):
            if bottom % g:
                if (value := (top % g).ratio(bottom % g)) is None:
                    return None
                values += [] if value in values else [value]
        below = ((value, _fibre((top, bottom), value)) for value in values)
        return SeparatedCurve(
            curve, [(_fibre(psi, value), fibre) for value, fibre in below if any(a > 1 for _, a in fibre)]
        )

    @property
    def genus(self) -> int:
        """By Hurwitz's formula: x^r = y^a has gcd(r, a) branches."""
        pairs = ((_size(f) * _size(g), r, a) for above, below in self.fibres for f, r in above for g, a in below)
        return sum(points * (a - gcd(a, r)) for points, r, a in pairs) // 2 - self.polynomial.degree() + 1

    def _adjoint_generators(self) -> list[tuple[Bivariate, int]]:
        """A reduced basis over K[x] of the adjoints of degree n - 2 in y, each with its degree in x as a form."""
        height, layers = self.polynomial.degree() - 1, []
        for width in range(self.polynomial.width(), 0, -1):
            if not (layer := adjoints(self.fibres, width, height)):
                break
            layers.append((width, layer))
        found: list[tuple[Bivariate, int]] = []
        for width, layer in reversed(layers):
            known = [g * X**k for g, degree in found for k in range(width - degree)]
            flat = [sum((row.shifted(j * width) for j, row in enumerate(g.rows)), ZERO) for g in known + layer]
            dependent = {max(k for k, c in enumerate(v) if c) for v in relations(flat, width * height)}
            found += [(g.primitive(), width - 1) for k, g in enumerate(layer, len(known)) if k not in dependent]
        return found

    def integral_elements(self) -> list[tuple[Bivariate, Poly, int]]:
        """Fractions that, less their mean values and together with 1, are a reduced integral basis; and their degrees.

        The adjoints G give the module dual to the integral closure, as G/F_y. The coefficients of F(x, Y)/(Y - y) are
        dual to the y^j/F_y, so the inverse of the adjoints' matrix gives the basis in terms of them.
        """
        curve, generators = self.polynomial, self._adjoint_generators()
        size = len(generators)
        rows = [[*g.padded(size), *(ONE * int(i == k) for k in range(size))] for i, (g, _) in enumerate(generators)]
        columns, determinant = solve_columns(rows)
        horner = [Bivariate(curve.rows[j + 1 :]) for j in range(size)]
        tops = (sum((h * c for h, c in zip(horner, column)), Bivariate([])) for column in columns)
        return [(top, determinant, curve.width() - degree) for top, (_, degree) in zip(tops, generators)]
