"""Gauss's connection formulas, for principal values and exponent differences that are not integers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, S, gamma


class ConnectionTerm(NamedTuple):
    """weight · 2F1(a, b; c; z)."""

    weight: Expr
    a: Expr
    b: Expr
    c: Expr
    z: Expr

    @staticmethod
    def of(product: Expr) -> ConnectionTerm | None:
        """A product with one 2F1 among its factors."""
        found = [f for f in sympy.Mul.make_args(product) if is_gauss(f)]
        if len(found) != 1:
            return None
        (a, b), (c,), z = found[0].args
        return ConnectionTerm(product / found[0], a, b, c, z)

    def formula(self) -> Expr:
        return self.weight * sympy.hyper([self.a, self.b], [self.c], self.z)

    def pfaff(self) -> ConnectionTerm:
        weight, a, b, c, z = self
        return ConnectionTerm(weight * (1 - z) ** -a, a, c - b, c, z / (z - 1))

    def euler(self) -> ConnectionTerm:
        weight, a, b, c, z = self
        return ConnectionTerm(weight * (1 - z) ** (c - a - b), c - a, c - b, c, z)

    def at_one(self) -> list[ConnectionTerm]:
        """The same function in the two solutions at z = 1; nothing if these have a logarithm."""
        weight, a, b, c, z = self
        if (d := sympy.expand(c - a - b)).is_integer:
            return []
        return [
            ConnectionTerm(weight * gamma(c) * gamma(d) / (gamma(c - a) * gamma(c - b)), a, b, 1 - d, 1 - z),
            ConnectionTerm(
                weight * gamma(c) * gamma(-d) / (gamma(a) * gamma(b)) * (1 - z) ** d, c - a, c - b, 1 + d, 1 - z
            ),
        ]


def is_gauss(node: Expr) -> bool:
    return isinstance(node, sympy.hyper) and (len(node.ap), len(node.bq)) == (2, 1)


def _rewritings(term: ConnectionTerm) -> Iterator[list[ConnectionTerm]]:
    yield [term]
    for pair in (term.at_one(), term.pfaff().at_one()):
        if pair:
            yield pair
            yield [part.pfaff() for part in pair]


def connection(old: ConnectionTerm, basis: Sequence[ConnectionTerm]) -> list[Expr] | None:
    """The coefficients of a function in a basis, all taken at one point that is off their cuts; or None."""
    for terms in _rewritings(old):
        found = [S.Zero] * len(basis)
        for term in terms:
            matches = (
                (k, form.weight / new.weight)
                for k, new in enumerate(basis)
                for form in (term, term.euler())
                if ({form.a, form.b}, form.c) == ({new.a, new.b}, new.c) and sympy.radsimp(form.z - new.z).expand() == 0
            )
            if (match := next(matches, None)) is None:
                break
            found[match[0]] = match[1]
        else:
            return found
    return None
