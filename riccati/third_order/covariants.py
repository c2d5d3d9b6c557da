"""Covariants of ternary forms. Those of semi-invariants are semi-invariants again, with known units.

They are written for anything that has sums, products and `derivative(k)`: two classes here, and FLINT's polynomials.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain, combinations_with_replacement
from operator import add, mul
from typing import Any, TypeAlias

from flint import fmpq

from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.cyclic_vectors import determinant
from riccati.algebra.field import Number
from riccati.algebra.poly import Poly, X, constant, polynomial
from riccati.third_order.forms import Form

AnyForm: TypeAlias = Any


class Ternary:
    """A form of a degree with polynomial coefficients, by its layers in X2. Only so many as `depth` are known."""

    def __init__(self, degree: int, layers: Sequence[Bivariate], depth: int) -> None:
        self.degree, self.depth = degree, depth
        self.layers = [*layers[:depth], *[Bivariate([])] * (depth - len(layers))]

    def derivative(self, k: int) -> Ternary:
        """By X0, X1 or X2. Each loses a layer, as that by X2 must, so that no product has more than is used."""
        m, layers = self.degree, self.layers[:-1]
        if k == 0:
            layers = [Bivariate(c * (m - i - j) for j, c in enumerate(layer.rows)) for i, layer in enumerate(layers)]
        elif k == 1:
            layers = [layer.derivative_y() for layer in layers]
        else:
            layers = [layer * i for i, layer in enumerate(self.layers) if i]
        return Ternary(m - 1, layers, self.depth - 1)

    def __add__(self, other: Ternary) -> Ternary:
        return Ternary(self.degree, [a + b for a, b in zip(self.layers, other.layers)], min(self.depth, other.depth))

    def __neg__(self) -> Ternary:
        return self * -1

    def __mul__(self, other: Ternary | Poly | Number) -> Ternary:
        if not isinstance(other, Ternary):
            return Ternary(self.degree, [layer * other for layer in self.layers], self.depth)
        depth = min(self.depth, other.depth)
        terms = ([self.layers[i] * other.layers[k - i] for i in range(k + 1)] for k in range(depth))
        return Ternary(self.degree + other.degree, [sum(row[1:], row[0]) for row in terms], depth)

    def cut(self, depth: int) -> Ternary:
        return Ternary(self.degree, self.layers, min(depth, self.depth))

    def vector(self) -> Poly:
        """All the known coefficients, if they are constants."""
        return polynomial([c[0] for layer in self.layers for c in layer.padded(self.degree + 1)])


@dataclass(frozen=True)
class AffineForm:
    """A form of a degree with constant coefficients, by its `curve` in X1 and X2 where X0 is 1.

    A product keeps only its terms below X2 to the power `depth`.
    """

    degree: int
    curve: Bivariate
    depth: int

    def derivative(self, k: int) -> AffineForm:
        """That by X0 comes from Euler's identity."""
        by_first, by_second = self.curve.derivative_x(), self.curve.derivative_y()
        by_zeroth = self.curve * self.degree - by_first * X - by_second * Y
        return AffineForm(self.degree - 1, (by_zeroth, by_first, by_second)[k], self.depth)

    def __add__(self, other: AffineForm) -> AffineForm:
        return AffineForm(self.degree, self.curve + other.curve, self.depth)

    def __neg__(self) -> AffineForm:
        return AffineForm(self.degree, -self.curve, self.depth)

    def __mul__(self, other: AffineForm | Number) -> AffineForm:
        if not isinstance(other, AffineForm):
            return AffineForm(self.degree, self.curve * other, self.depth)
        terms = ((self.curve[i] * other.curve[k - i] for i in range(k + 1)) for k in range(self.depth))
        return AffineForm(self.degree + other.degree, Bivariate(reduce(add, row) for row in terms), self.depth)

    def cut(self, depth: int) -> AffineForm:
        return AffineForm(self.degree, self.curve, depth)


def at_point(form: Form, x: fmpq, depth: int) -> Ternary:
    return Ternary(form.degree, [Bivariate(constant(c(x)) for c in layer.rows) for layer in form.layers], depth)


def _gradient(f: AnyForm) -> tuple[AnyForm, ...]:
    return tuple(map(f.derivative, range(3)))


def _second_derivatives(f: AnyForm) -> list[tuple[AnyForm, ...]]:
    return list(map(_gradient, _gradient(f)))


def hessian(f: AnyForm) -> AnyForm:
    return determinant(_second_derivatives(f))


def jacobian(f: AnyForm, g: AnyForm, h: AnyForm) -> AnyForm:
    return determinant(list(map(_gradient, (f, g, h))))


def _cofactors(f: AnyForm) -> list[list[AnyForm]]:
    """Those of the Hessian matrix."""
    h = _second_derivatives(f)
    upper = {
        (i, j): h[i - 2][j - 2] * h[i - 1][j - 1] + -(h[i - 2][j - 1] * h[i - 1][j - 2])
        for i, j in combinations_with_replacement(range(3), 2)
    }
    return [[upper[min(i, j), max(i, j)] for j in range(3)] for i in range(3)]


def _dot(first: Iterable[AnyForm], second: Iterable[AnyForm]) -> AnyForm:
    return reduce(add, map(mul, first, second))


def mixed_hessian(f: AnyForm, g: AnyForm) -> AnyForm:
    """The cofactors of the Hessian matrix of f, applied to the second derivatives of g."""
    return _dot(chain(*_cofactors(f)), chain(*_second_derivatives(g)))


def bordered_hessian(f: AnyForm, g: AnyForm) -> AnyForm:
    """The same cofactors, applied to the squared gradient of g."""
    gradient = _gradient(g)
    return _dot(gradient, (_dot(row, gradient) for row in _cofactors(f)))
