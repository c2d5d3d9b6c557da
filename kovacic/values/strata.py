"""Irreducible varieties of parameter values, each by its generic point in a tower of fields.

A variety is cut by one more polynomial at a time, which is solved for one of the free parameters. What that misses,
where all its coefficients vanish or the solution is infinite, lies on a further hypersurface; `cut` visits that too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate, repeat
from operator import mul

from flint import fmpq, fmpq_mpoly

from riccati.algebra.extension import residue_field
from riccati.algebra.factorisation import factor
from riccati.algebra.field import (
    Element,
    Field,
    Number,
    Scalar,
    as_rational,
    coordinates,
    lowered,
    parameter_field,
    rational_content,
)
from riccati.algebra.linear import kernel
from riccati.algebra.multivariate import prime_powers
from riccati.algebra.poly import Poly, X, absolute_norm, polynomial
from riccati.algebra.rational_function import RationalFunction
from riccati.operators.equation import Equation

Adjoin = Callable[[Poly, Field], tuple[Field, Scalar]]


def evaluated(c: Number, values: Mapping[str, Scalar]) -> Scalar:
    """A rational function over Q, with values for its parameters."""
    if not isinstance(c := lowered(c), Element):
        return c
    top = _polynomial_at(c.num, c.field, values)
    return lowered(top if c.den is None else top / _polynomial_at(c.den, c.field, values))


def _polynomial_at(f: fmpq_mpoly, field: Field, values: Mapping[str, Scalar]) -> Scalar:
    """By FLINT's composition if the values are polynomials over Q, and else term by term."""
    given = [values[name] if k > 0 else fmpq(0) for name, k in zip(field.parameters, f.degrees()[1:])]
    elements = [c for c in given if isinstance(c, Element)]
    if elements and all(c.field is elements[0].field and c.den is None and not c.field.height for c in elements):
        target = elements[0].field
        return Element(target, f.compose(target.context.gens()[0], *(target(c).num for c in given), ctx=target.context))
    powers = [list(accumulate(repeat(c, max(int(k), 0)), mul, initial=fmpq(1))) for c, k in zip(given, f.degrees()[1:])]
    total: Scalar = fmpq(0)
    for monomial, coefficient in f.terms():
        total = total + reduce(mul, (row[k] for row, k in zip(powers, monomial[1:]) if k), coefficient)
    return total


def numerator(c: Scalar) -> Scalar:
    return Element(c.field, c.num) / rational_content(Element(c.field, c.num)) if isinstance(c, Element) and c else c


def denominator(c: Scalar) -> Scalar:
    return Element(c.field, c.den) if isinstance(c, Element) and c.den is not None else fmpq(1)


def varies(c: Scalar) -> bool:
    """Whether a constant is transcendental."""
    if not isinstance(c := lowered(c), Element) or not c.field.parameters:
        return False
    return any(isinstance(lowered(a), Element) for a in absolute_norm(X - c).monic().coefficients())


def prime_factors(c: Scalar) -> list[Element]:
    """The irreducible polynomials over Q, in the parameters, on which some conjugate of a nonzero constant vanishes."""
    if not isinstance(c := lowered(numerator(c)), Element):
        return []
    f, field = c.num, c.field
    for level, relation in enumerate(field.relations):
        f = f.resultant(relation, 1 + level) if f.degrees()[1 + level] > 0 else f
    found = (lowered(numerator(Element(field, g))) for g, _ in prime_powers(f))
    return [g for g in found if isinstance(g, Element)]


def in_powers(g: Element, name: str) -> list[Scalar]:
    """The coefficients of a polynomial in the parameters, by the powers of one of them."""
    return [lowered(c) for c in g.split(1 + g.field.parameters.index(name))]


def symbols(field: Field) -> dict[str, Scalar]:
    return {name: field.parameter(name) for name in field.parameters}


@dataclass(frozen=True)
class Stratum:
    """`values` is the generic point, in `field`. Each of the `conditions` comes with the name it is solved for.

    `chain` holds the polynomials that were cut by. `basis` is one of the field over the free parameters, in monomials.
    """

    ambient: Field
    chain: tuple[tuple[Element, str], ...]
    field: Field
    values: Mapping[str, Scalar]
    conditions: tuple[tuple[Scalar, str], ...] = ()
    basis: tuple[Scalar, ...] = (fmpq(1),)
    spared: frozenset[str] = frozenset()  # among equals, these parameters are not solved for

    @staticmethod
    def whole(ambient: Field, spared: Iterable[str] = ()) -> Stratum:
        return Stratum(ambient, (), ambient, symbols(ambient), spared=frozenset(spared))

    @property
    def dimension(self) -> int:
        return len(self.field.parameters)

    def at(self, c: Number) -> Scalar:
        return evaluated(c, self.values)

    @property
    def initials(self) -> list[Scalar]:
        """The leading coefficients of the conditions. Where one vanishes, they may have more zeros than the variety."""
        return [in_powers(c, name)[-1] for c, name in self.conditions if isinstance(c, Element)]

    def contains(self, other: Stratum) -> bool:
        """True only if another variety lies in this one."""
        if self.dimension < other.dimension or (self.dimension == 0 and len(self.basis) != len(other.basis)):
            return False
        if any(other.at(c) for c, _ in reversed(self.conditions)):
            return False
        return len(self.conditions) < 2 or all(map(other.at, self.initials))

    @cached_property
    def _columns(self) -> list[list[Scalar]]:
        return [coordinates(self.at(monomial), self.field, self.field.tower()[-1]) for monomial in self.basis]

    def written(self, c: Scalar) -> Scalar:
        """A constant of the field, as a rational function of all the parameters."""
        if (plain := as_rational(c)) is not None:
            return plain
        names, columns = symbols(self.ambient), [*self._columns, coordinates(-c, self.field, self.field.tower()[-1])]
        weights = kernel(list(zip(*columns)), len(columns))[0]
        return lowered(sum((evaluated(w, names) * m for w, m in zip(weights, self.basis)), fmpq(0)))

    def _solved(self, g: Element, name: str, adjoin: Adjoin) -> Iterator[Stratum]:
        f, v = polynomial([self.at(c) for c in in_powers(g, name)]), self.ambient.parameter(name)
        for part, _ in factor(f, self.field) if f.degree() > 0 else ():
            field, root = adjoin(part, self.field)
            monic = sum((self.written(c) * v**k for k, c in enumerate(part.monic().coefficients())), fmpq(0))
            conditions = *self.conditions, (numerator(monic), name)
            basis = tuple(m * v**k for k in range(part.degree()) for m in self.basis)
            yield Stratum(self.ambient, self.chain, field, {**self.values, name: root}, conditions, basis, self.spared)

    def cut(self, constants: Iterable[Scalar], adjoin: Adjoin = residue_field) -> Iterator[Stratum]:
        """Varieties of one dimension less that hold every point where one of the nonzero constants vanishes."""
        waiting = list(dict.fromkeys(g for c in constants for g in prime_factors(c)))
        for g in waiting:
            rows = {name: found for name in g.field.parameters if len(found := in_powers(g, name)) > 1}
            name = min(rows, key=lambda n: (isinstance(rows[n][-1], Element), len(rows[n]), n in self.spared))
            waiting += [h for h in prime_factors(rows[name][-1]) if h not in waiting]
            whole = evaluated(g, symbols(self.ambient))
            assert isinstance(whole, Element)
            chain = (*self.chain, (whole, name))
            free = parameter_field(tuple(n for n in self.field.parameters if n != name))
            strata = [Stratum(self.ambient, chain, free, symbols(free), spared=self.spared)]
            for h, solved in reversed(chain):
                strata = [new for old in strata for new in old._solved(h, solved, adjoin)]
            yield from (s for s in strata if not any(s.at(c) for c, _ in self.conditions))

    def equation(self, family: Equation) -> Equation | None:
        """The family's equation at the generic point, unless its order drops there."""
        rows = [polynomial([self.at(c) for c in (f.num / f.den[0]).coefficients()]) for f in family.coefficients]
        if not rows[0]:
            return None
        terms = [RationalFunction(row, rows[0]).lowered() for row in rows]
        return Equation.of(terms, self.field, family.variable, family.function)


def components(ambient: Field, conditions: Sequence[Scalar], adjoin: Adjoin) -> list[Stratum]:
    """Irreducible varieties whose union is that of the conditions, the largest first."""
    found, waiting = dict[str, Stratum](), [Stratum.whole(ambient)]
    for stratum in waiting:
        if (c := next((c for c in map(stratum.at, conditions) if c), None)) is None:
            found.setdefault(str(sorted(str(c) for c, _ in stratum.conditions)), stratum)
        else:
            waiting += stratum.cut([c], adjoin)
    strata = list(found.values())
    return [s for s in strata if not any(t.dimension > s.dimension and t.contains(s) for t in strata)]
