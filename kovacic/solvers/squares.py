"""The solutions of an operator of order 3 that is a symmetric square up to a gauge transformation."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from kovacic.verification import classical
from pullback.transformations.equivalence import smallest_equation
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.polynomial_matrices import first_relation
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.errors import InputError
from riccati.factors.symmetric_roots import symmetric_root
from riccati.formula.calculus import derivative, logarithmic_derivative
from riccati.formula.tree import Formula, add, call, multiply
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators import arithmetic
from riccati.operators.arithmetic import Vector
from riccati.operators.equation import Equation
from riccati.reading.reader import Reader
from riccati.third_order.conic import to_symmetric_square
from riccati.third_order.decision import Decision


class Square(NamedTuple):
    """The solutions are a·w² + b·w·w' + c·w'² for the `weights` (a, b, c) and the solutions w of the equation."""

    equation: Equation
    weights: Vector


def as_square(decision: Decision) -> Square | None:
    """With the smallest equation of order 2 that serves."""
    frame = decision.frame
    if decision.conic is None or (gauge := to_symmetric_square(frame, decision.conic)) is None:
        return None
    images = list(islice(arithmetic.remainders(gauge.terms, frame.operator.terms), 4))
    root = symmetric_root(gauge.like(first_relation(images)))
    assert root is not None
    back = first_relation([*images[:3], arithmetic.padded(arithmetic.UNIT, 3)])[:3]
    change = smallest_equation(root)
    small, (r0, r1) = change.source, change.coefficients

    def derive(vector: Vector) -> Vector:
        a, b, c = vector
        return (
            a.derivative() - b * small.q,
            b.derivative() + a * 2 - b * small.p - c * small.q * 2,
            c.derivative() + b - c * small.p * 2,
        )

    start: Vector = r0 * r0, r0 * r1 * 2, r1 * r1
    jets = islice(arithmetic.orbit(start, derive), 3)
    a, b, c = arithmetic.combined([-w for w in back], jets)
    rate = decision.twist / 2  # the frame's w is exp ∫rate times the one that is wanted
    return Square(small.twisted(-rate), (a + b * rate + c * rate * rate, b + c * rate * 2, c))


def _outer(node: Formula) -> Formula:
    """The derivative of a classical function by its argument."""
    z = node.args[-1]
    if node.is_call("elliptic_e"):
        return (node - call("elliptic_k", z)) / (2 * z)
    if (base := classical.base_of(node)) is not None:
        return z * base
    neighbour, u, v = classical.raised(node)
    return u * node + v * neighbour


class _Jet(NamedTuple):
    """w = E·F and w' = E·(rate·F + weight·G), where E'/E is `outside`."""

    outside: RationalFunction
    function: Formula
    rate: RationalFunction
    weight: RationalFunction
    neighbour: Formula

    @staticmethod
    def of(w: Formula, reader: Reader) -> _Jet:
        """E takes the hyperexponential factors. If F is a classical function, G is the next one, and else F'."""
        x, outside, others = reader.variable, NOUGHT, []
        for factor in w.args if w.kind == "product" else (w,):
            try:
                outside += reader.function(logarithmic_derivative(factor, x))
            except (InputError, NotImplementedError):
                others.append(factor)
        f = multiply(*others)
        with suppress(InputError):
            if f.kind == "call" and f.name in classical.NAMES and classical.base_of(f) is None:
                z, (neighbour, u, v) = f.args[-1], classical.raised(f)
                slope = reader.function(logarithmic_derivative(z, x))
                rate = outside + reader.function(u * z) * slope
                with suppress(InputError):
                    return _Jet(outside, f, rate, reader.function(v * z) * slope, neighbour)
                return _Jet(outside, f, rate, slope, v * z * neighbour)
        return _Jet(outside, f, outside, NOUGHT + 1, derivative(f, x, _outer))


def square_basis(square: Square, pair: Sequence[Formula]) -> list[Formula]:
    """The quadratic form at two solutions of its equation, and its polar form between them."""
    (a, b, c), x = square.weights, square.equation.variable
    reader = Reader(x, square.equation.field)
    first, second = (_Jet.of(w, reader) for w in pair)
    found = []
    for s, t in ((first, first), (first, second), (second, second)):
        terms = [
            (a + b * (s.rate + t.rate) / 2 + c * s.rate * t.rate, s.function, t.function),
            ((b / 2 + c * s.rate) * t.weight * (2 if s is t else 1), s.function, t.neighbour),
            ((b / 2 + c * t.rate) * s.weight * (0 if s is t else 1), s.neighbour, t.function),
            (c * s.weight * t.weight, s.neighbour, t.neighbour),
        ]
        cleared, below = Bivariate.cleared([weight for weight, _, _ in terms])
        weights = [rational(f, x).formula() for f in cleared.divided(cleared.content()).primitive().padded(4)]
        total = add(*(weight * (f**2 if f == g else f * g) for weight, (_, f, g) in zip(weights, terms)))
        outside = Hyperexponential.of((s.outside + t.outside).named(x), reader.field)
        found.append(outside.times(RationalFunction(cleared.content(), below, x)).normalised().formula() * total)
    return found
