"""Small spaces of formal solutions that the local Galois group singles out, and the operators that annihilate them.

Take one exponential part and one class of exponents at a point, and in it the coefficients of the highest power of the
logarithm. They span the image E of an element A of the group algebra. So a right factor either has a solution in E,
or A kills all its solutions; and then the like space of the adjoint solves a right factor of the adjoint (Norton).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import NamedTuple

from flint import nmod_poly

from riccati import limits
from riccati.algebra.field import Scalar
from riccati.algebra.hermite_pade import least_relation
from riccati.algebra.interpolation import MOST_PARAMETERS
from riccati.algebra.lifting import lifted, until_repeated
from riccati.algebra.linear import echelon, padded, relations
from riccati.algebra.modular import Specialisation, UnluckyPrime, specialisations
from riccati.algebra.poly import Poly, X, constant, polynomial
from riccati.algebra.rational_function import rational
from riccati.algebra.series import Ring
from riccati.operators.formal_solutions import ExponentialPart, ThetaOperator, continued, frobenius, integer_exponents
from riccati.operators.modular_solutions import theta_solution
from riccati.operators.operator import Operator

SPARE_TERMS = 12  # conditions beyond the unknowns; with too few, a false relation is met and the length is doubled


class Ansatz(NamedTuple):
    """Relations among some vectors of the basis, of at most an order, and of at most a degree in x."""

    vectors: Sequence[int]
    order: int
    degree: int


class Eigenspace(NamedTuple):
    """The space E for an `operator` at a `point`: a basis of it has these first terms, in the frame of the `part`."""

    operator: Operator
    point: Scalar | None
    part: ExponentialPart
    starts: list[list[Scalar]]

    @staticmethod
    def of(operator: Operator, point: Scalar | None, part: ExponentialPart) -> Eigenspace:
        """For a part whose lowest integer exponent is 0."""
        length = max(integer_exponents(part)) + 1
        basis = list(frobenius(part, length))
        highest = max(len(solution) for _, solution in basis)
        leading = [padded(solution[-1].shifted(e), length) for e, solution in basis if len(solution) == highest]
        return Eigenspace(operator, point, part, echelon(leading, length))

    def dual(self, adjoint: Operator) -> Eigenspace:
        """The like space of the adjoint, whose exponential part and exponents are the opposite ones."""
        field, q = self.part.field, self.part.ramification
        plain = ExponentialPart(field, q, X * 0, ThetaOperator.at(adjoint.polynomials, self.point).ramified(q))
        opposite = plain.shifted(field, -self.part.rate)
        return Eigenspace.of(adjoint, self.point, opposite.shifted(field, constant(min(integer_exponents(opposite)))))

    def _derivatives(self, y: Ring, t: Ring, rate: Ring, order: int) -> list[Ring]:
        """y, Dy, ... for a series that stands for its product with the exponential part, all times one power of t.

        D is θ/q over x - a, or -θ/q over x. The part's rate is given as a polynomial in t, times t^p.
        """
        p, q = max(self.part.rate.degree(), 0), self.part.ramification * (-1 if self.point is None else 1)
        found = [y]
        for j in range(order):
            found.append((t ** (p + 1) * found[-1].derivative() + (rate - t**p * ((p + q) * j)) * found[-1]) / q)
        return [f * t ** (max(p + q, 0) * order - (p + q) * j) for j, f in enumerate(found)]

    @property
    def _rate(self) -> Poly:
        return self.part.rate.reversed(self.part.rate.degree())

    def _length(self, ansatz: Ansatz) -> int:
        vectors, order, degree = ansatz
        pole = max(self.part.rate.degree(), 0) + self.part.ramification
        return len(vectors) * (order + 1) * (degree + 1) + order * pole + len(self.starts[0]) + SPARE_TERMS

    def _modulo(self, image: Specialisation, ansatz: Ansatz, length: int) -> list[nmod_poly] | None:
        """The least relation to this length, with coefficients in x."""
        limits.check(length, limits.SERIES_LENGTH, "the length of the series that a factor needs")
        rows, t = list(map(image, self.part.operator.rows)), nmod_poly([0, 1], image.prime)
        starts = ([int(image.scalar(c)) for c in self.starts[k]] for k in ansatz.vectors)
        solutions = (theta_solution(rows, length, start) for start in starts)
        series = [f for y in solutions for f in self._derivatives(y, t, image(self._rate), ansatz.order)]
        if (relation := least_relation(series, ansatz.degree, length, self.part.ramification)) is None:
            return None
        if self.point is not None:
            return [f.compose(image(X - self.point)) for f in relation]
        degree = max(f.degree() for f in relation)
        return [nmod_poly([f[k] for k in range(degree, -1, -1)], image.prime) for f in relation]

    def _exactly(self, ansatz: Ansatz, length: int) -> Iterator[list[Poly]]:
        """The same by linear algebra over the constants, for those with many parameters."""
        starts = (list(map(constant, self.starts[k])) for k in ansatz.vectors)
        solutions = (continued(self.part.operator, 0, start, length)[0] for start in starts)
        series = [f for y in solutions for f in self._derivatives(y, X, self._rate, ansatz.order)]
        columns = [f.shifted(i * self.part.ramification) for i in range(ansatz.degree + 1) for f in series]
        for weights in relations(columns, length)[:1]:
            found = [polynomial(weights[k :: len(series)]) for k in range(len(series))]
            yield [f.reversed(ansatz.degree) if self.point is None else f(X - self.point) for f in found]

    def _candidates(self, ansatz: Ansatz, length: int) -> Iterator[list[Poly]]:
        if len(self.part.field.parameters) > MOST_PARAMETERS:
            image = next(specialisations(self.part.field))
            lengths, whole = range(len(self.starts[0]) + 1, length), self._modulo(image, ansatz, length)
            least = next((k for k in lengths if self._modulo(image, ansatz, k) == whole), length)
            return chain(self._exactly(ansatz, least), self._exactly(ansatz, length))
        return lifted(partial(self._modulo, ansatz=ansatz, length=length), self.part.field, self.operator.field)

    def relations(self, ansatz: Ansatz) -> Iterator[list[Operator]]:
        """Candidates for operators R with Σ Rₖ(vₖ) = 0. They end only where a prime proves that there are none."""
        for effort, image in enumerate(specialisations(self.part.field)):
            with suppress(UnluckyPrime):
                if (relation := self._modulo(image, ansatz, self._length(ansatz) << effort)) is None:
                    return
                small = ansatz._replace(degree=max(f.degree() for f in relation))
                length = self._length(small) << effort
                if any(self._modulo(image, small, terms) != relation for terms in (length, 2 * length)):
                    continue
                for found in until_repeated(self._candidates(small, length)):
                    terms, n = [rational(f.lowered()) for f in found], ansatz.order + 1
                    yield [self.operator.like(terms[k : k + n]) for k in range(0, len(terms), n)]
