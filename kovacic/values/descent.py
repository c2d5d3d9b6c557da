"""The descent through the parameter space, from the whole of it down to points.

On each stratum the equation is solved at the generic point. If that is special, so is every point of the stratum at
which the equation is defined, since a Riccati polynomial specialises. If not, the special points lie on finitely many
hypersurfaces, or in the families of a rigid equation.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, reduce
from itertools import count, islice
from time import perf_counter

from flint import fmpq

from kovacic.galois.group import GaloisGroup
from kovacic.values.equations import plain_formula
from kovacic.values.hypersurfaces import Drop, Hypersurfaces, collisions, meetings
from kovacic.values.labels import REDUCIBLE, rank, weakened
from kovacic.values.loci import Locus, SpecialValues, conditions_of
from kovacic.values.membership import Conditions
from kovacic.values.rigid import Rigid, degenerations
from kovacic.values.strata import Stratum, denominator, evaluated, numerator, prime_factors, symbols, varies
from pullback.closed_forms.classical_equations import Bessel, Candidate, Gauss
from pullback.closed_forms.exponents import is_apparent
from pullback.closed_forms.search import rational_source
from riccati.algebra.field import (
    Element,
    Field,
    Scalar,
    as_rational,
    lone_formula,
    lowered,
    scalar_formula,
    summand_formula,
)
from riccati.algebra.rational_function import IDENTITY
from riccati.formula.tree import HALF, Formula, number
from riccati.operators.equation import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.convert import Converter

NO_SOLUTION = 13  # in place of the least degree of a Riccati solution, for PSL2
RIGID_POINTS = 8  # an equation with more singular points is not tried as a pull-back


def least_degree(solutions: RiccatiSolutions) -> int:
    return min(solutions.degrees, default=NO_SOLUTION)


def saturated(conditions: Sequence[Scalar], nonzero: Sequence[Scalar]) -> list[Formula]:
    """Equations for the closure of the set where the conditions vanish and the others do not, by a Gröbner basis."""
    written = list(map(plain_formula, conditions))
    if len(conditions) < 2 or not (factors := {c for c in map(lowered, nonzero) if isinstance(c, Element)}):
        return written
    import sympy
    from sympy.polys.orderings import ProductOrder, grevlex, lex

    t, given = sympy.Dummy(), [f.to_sympy() for f in written]
    unit = 1 - t * sympy.Mul(*(scalar_formula(c).to_sympy() for c in factors))
    names = list(sympy.ordered(sympy.Tuple(unit, *given).free_symbols - {t}))
    order = ProductOrder((lex, lambda m: m[:1]), (grevlex, lambda m: m[1:]))
    basis = [f for f in sympy.groebner([unit, *given], t, *names, order=order).exprs if not f.has(t)]
    known = sympy.groebner(given, *names, order="grevlex", domain="QQ")
    return written + [Converter()(f).substitute({}) for f in basis if not known.contains(f)]


class _Descent:
    def __init__(self, solutions: RiccatiSolutions, bound: int) -> None:
        self.family, self.bound, self.generic = solutions.equation, bound, least_degree(solutions)
        self.complete = True
        self.differences: tuple[Formula, ...] = ()
        self.special: list[tuple[Stratum, str]] = []
        self.families: list[tuple[Stratum, Locus]] = []
        self.crowded: list[Locus] = []
        self._seen: dict[frozenset[Scalar], Stratum] = {}
        # Two strata often have one equation, as for n and -1 - n.
        self._solved = cache(lambda equation, _: RiccatiSolutions(equation))
        self._source = cache(lambda equation, _, thorough: rational_source(equation, thorough))
        taken = {self.family.variable, *self.family.parameters}
        names = (f"{letter}{k or ''}" for k in count() for letter in "kmnjpq")
        self._integers = list(islice((name for name in names if name not in taken), 3))
        self._start = self._shown = perf_counter()

    def _progress(self, last: bool = False) -> None:
        now = perf_counter()
        if sys.stderr and sys.stderr.isatty() and now > self._start + 1 and (last or now > self._shown + 0.2):
            line = "" if last else f"{len(self._seen)} strata searched, {len(self.special)} special"
            print(f"\r{line:60}\r", end="", file=sys.stderr, flush=True)
            self._shown = now

    def _is_reflected(self, conditions: Sequence[Scalar], name: str, names: dict[str, Scalar]) -> bool:
        mirrors = (names | {name: -names[name] - shift} for shift in (0, 1))
        return any(all(numerator(evaluated(c, values)) == numerator(c) for c in conditions) for values in mirrors)

    def _least_values(self, conditions: Sequence[Scalar], field: Field) -> Iterator[tuple[str, int | None]]:
        """An integer starts at 0 if the conditions admit its reflection, or at 1 if they also fail for 0."""
        names = symbols(field)
        for name in self._integers:
            if any(isinstance(c, Element) and c.partial(name) for c in conditions):
                fails = any(as_rational(evaluated(c, names | {name: fmpq(0)})) for c in conditions)
                yield name, int(fails) if self._is_reflected(conditions, name, names) else None

    def _label(self, label: str, conditions: Conditions, exceptional: Sequence[Stratum]) -> str:
        """A family's group, or a weaker label if a whole component on an exceptional hypersurface has another."""
        for part in exceptional:
            if conditions.holds_at(part.values) and (equation := part.equation(self.family)) is not None:
                group = GaloisGroup.of(RiccatiSolutions(equation))
                label = weakened(label, group)
        return label

    def _where_defined(self, constants: Sequence[Scalar]) -> list[Scalar]:
        """Their factors, but those on whose zeros there is no equation: a locus may as well have points there."""
        leading = self.family.coefficients[0].num.coefficients()
        factors = {g for c in set(constants) for g in prime_factors(c)}
        names = symbols(self.family.field)
        return [g for g in factors if not all(_divides(evaluated(g, names), c) for c in leading if c)]

    def _rigid(self, stratum: Stratum, candidate: Candidate, degenerate: Sequence[Scalar]) -> None:
        """Adds the families of a pull-back of a classical equation, which is one but where `degenerate` vanishes."""
        rigid = Rigid(stratum, candidate, self._integers)
        families, differences = rigid.families(), rigid.differences
        own = [evaluated(c, symbols(differences.field)) for c, _ in stratum.conditions]
        exceptional = list(stratum.cut([*degenerate, *rigid.exceptional])) if families else []
        for coset, group, row in families:
            if self.generic == 2 and group != REDUCIBLE:
                continue
            conditions = differences.equations(coset)
            least = dict(self._least_values(conditions, differences.field))
            written = saturated(
                [*own, *conditions], self._where_defined([*stratum.initials, *differences.denominators])
            )
            locus = Locus(self.family, tuple(written), tuple(least.items()), group, "" if own else row)
            if len(conditions) == 1:
                locus = replace(locus, group=self._label(group, conditions_of(locus), exceptional))
            self.families += [(stratum, found) for found in without_fixed_integers(locus)]
        if not own and isinstance(candidate.source, Gauss) and sum(c.moves for c in differences.coordinates) == 3:
            self.differences = tuple(
                lone_formula(square) ** HALF if root is None else summand_formula(root)
                for square, root, _ in differences.coordinates
            )

    def _by_tables(self, stratum: Stratum, equation: Equation, degree: int) -> list[Scalar] | None:
        """If the classical tables settle a stratum, the constants at whose zeros they do not; else None."""
        poles = [pole for pole in equation.poles if pole.order]
        points = sum(pole.degree for pole in poles)
        if points == 3 and all(pole.order <= 2 and pole.difference_squared.degree() <= 0 for pole in poles):
            squares = tuple(lowered(pole.difference_squared[0]) for pole in poles for _ in range(pole.degree))
            # A Möbius map, which may need more constants, makes it Gauss's equation.
            self._rigid(stratum, Candidate(Gauss(*squares), IDENTITY), degenerate := meetings(equation))
            return degenerate
        if degree != NO_SOLUTION or points > RIGID_POINTS:
            return None
        found = self._source(equation, equation.field, any(map(is_apparent, poles)))
        if found is None:
            return None
        degenerate = degenerations(found)
        is_bessel = isinstance(found.candidate.source, Bessel)
        self._rigid(stratum, found.candidate, [*degenerate, *(collisions(equation) if is_bessel else ())])
        return degenerate

    def _hypersurfaces(self, stratum: Stratum, solutions: RiccatiSolutions) -> Iterator[Scalar]:
        equation, degree = solutions.equation, least_degree(solutions)
        if solutions.group is not None:  # a finite group stays the same until singular points meet
            yield from collisions(equation)
            return
        if (degenerate := self._by_tables(stratum, equation, degree)) is not None:
            yield from degenerate
            return
        yield from collisions(equation)
        search = Hypersurfaces(equation, self.bound, self.complete)
        for case, least in ((search.reducible, 1), (search.dihedral, 2), (search.polyhedral, 4)):
            for item in case() if least < min(degree, self.generic) else ():
                yield from self._dropped(stratum, equation, item) if isinstance(item, Drop) else [item]
        self.complete &= search.complete

    def _dropped(self, stratum: Stratum, equation: Equation, drop: Drop) -> list[Scalar]:
        """The constants to cut by. Where there are many points, the remainders themselves may state the locus."""
        if not drop.is_crowded() or stratum.field.height or any(map(varies, stratum.initials)):
            return drop.constants
        for part in stratum.cut([*drop.pivots, *collisions(equation)]):
            self.visit(part)
            if part.equation(self.family) and not any(old.contains(part) for old, _ in self.special):
                return drop.constants
        common = [g for g in prime_factors(drop.remainders[0]) if all(_divides(g, c) for c in drop.remainders)]
        rests = [numerator(reduce(_without, common, c)) for c in drop.remainders]
        if all(isinstance(lowered(c), Element) for c in rests):
            conditions = [*(c for c, _ in stratum.conditions), *dict.fromkeys(rests)]
            self.crowded.append(Locus(self.family, tuple(saturated(conditions, [])), (), drop.group))
        return list(common)

    def visit(self, stratum: Stratum) -> None:
        key = frozenset(c for c, _ in stratum.conditions)
        if key in self._seen or any(old.contains(stratum) for old, _ in self.special):
            return
        if stratum.dimension and any(
            s.contains(stratum) for s in self._seen.values() if s.dimension == stratum.dimension
        ):
            return
        self._seen[key] = stratum
        self._progress()
        if (equation := stratum.equation(self.family)) is None:
            return
        solutions = self._solved(equation, equation.field)
        if least_degree(solutions) < self.generic:
            self.special = [pair for pair in self.special if not stratum.contains(pair[0])]
            self.special.append((stratum, solutions.projective.name))
        elif stratum.dimension:
            for smaller in stratum.cut(list(self._hypersurfaces(stratum, solutions))):
                self.visit(smaller)

    def result(self) -> SpecialValues:
        if self.generic > 1:
            # Singular points that stay rational in the free parameters keep the arithmetic quick.
            moving = {name for f in self.family.finite_poles for name in self.family.parameters if f.partial(name)}
            self.visit(Stratum.whole(self.family.field, moving))
            self._progress(True)
        families = [locus for own, locus in self.families if not any(s.contains(own) for s, _ in self.special)]
        conditions = [(locus.group, conditions_of(locus)) for locus in families]
        single = [
            Locus(self.family, equations_of(s), (), group)
            for s, group in sorted(self.special, key=lambda pair: _place(pair[0]))
            if not any(label == group and known.holds_at(s.values) for label, known in conditions)
        ]
        families.sort(key=lambda locus: rank(locus.group))
        loci = tuple(dict.fromkeys([*families, *single, *self.crowded]))
        return SpecialValues(self.family, loci, self.complete, self.bound, self.differences)


def equations_of(stratum: Stratum) -> tuple[Formula, ...]:
    return tuple(saturated([c for c, _ in stratum.conditions], stratum.initials))


def _place(stratum: Stratum) -> tuple[int, int, list[fmpq], int, str]:
    """In a table: large varieties first, then those of low degree; rational points by their coordinates."""
    values = [c for name in stratum.ambient.parameters if (c := as_rational(stratum.values[name])) is not None]
    text = str([scalar_formula(c) for c, _ in stratum.conditions])
    return -stratum.dimension, len(stratum.basis), values, len(text), text


def without_fixed_integers(locus: Locus) -> list[Locus]:
    """The locus; or if a condition holds nothing but one integer, a locus for each value that it leaves."""
    conditions = conditions_of(locus)
    for c in conditions.polynomials:
        if c and not (names := conditions.names(c)):
            return []
        if c and len(names) == 1 and names[0] in conditions.least:
            least = tuple(pair for pair in locus.least if pair[0] != names[0])
            fixed = (
                [f.substitute({names[0]: number(k)}) for f in locus.conditions]
                for k in conditions.integer_roots(c, names[0], {}) or ()
            )
            return [
                found
                for own in fixed
                for found in without_fixed_integers(replace(locus, conditions=tuple(own), least=least))
            ]
    kept = tuple(f for f, c in zip(locus.conditions, conditions.polynomials) if c)
    return [replace(locus, conditions=kept)]


def _divides(g: Scalar, c: Scalar) -> bool:
    return denominator(numerator(c) / g) == 1


def _without(c: Scalar, g: Scalar) -> Scalar:
    while _divides(g, c):
        c = c / g
    return c


def descent(solutions: RiccatiSolutions, bound: int) -> SpecialValues:
    """The special values of a family over Q, in the coordinates that it comes in."""
    return _Descent(solutions, bound).result()
