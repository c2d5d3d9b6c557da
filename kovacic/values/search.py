"""The descent through the parameter space, from the whole of it down to points.

On each stratum the equation is solved at the generic point. If that is special, so is every point of the stratum at
which the equation is defined, since a Riccati polynomial specialises. If not, the special points lie on finitely many
hypersurfaces, or in the families of a rigid equation.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count, islice
from time import perf_counter

from flint import fmpq

from kovacic.galois.group import GaloisGroup
from kovacic.values.hypersurfaces import Drop, Hypersurfaces, collisions
from kovacic.values.loci import Locus, SpecialValues
from kovacic.values.rigid import Rigid, degenerations
from kovacic.values.strata import Stratum, denominator, evaluated, in_powers, numerator, prime_factors, symbols, varies
from pullback.closed_forms.exponents import is_apparent
from pullback.closed_forms.search import Found, Search
from riccati import limits
from riccati.algebra.factorisation import square_root
from riccati.algebra.field import Element, Scalar, lone_formula, lowered, scalar_formula, summand_formula
from riccati.equation.second_order import Equation
from riccati.errors import InputError, LimitError
from riccati.formula.tree import HALF, Formula
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.convert import Converter

NO_SOLUTION = 13  # in place of the least degree of a Riccati solution, for PSL2
RIGID_POINTS = 8  # an equation with more singular points is not tried as a pull-back


def _least_degree(solutions: RiccatiSolutions) -> int:
    return min(solutions.degrees, default=NO_SOLUTION)


def _saturated(conditions: Sequence[Scalar], nonzero: Sequence[Scalar]) -> list[Formula]:
    """Equations for the closure of the set where the conditions vanish and the others do not, by a Gröbner basis."""
    written = [min(summand_formula(c), scalar_formula(c), key=lambda f: len(str(f))) for c in conditions]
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
        self.family, self.bound, self.generic = solutions.equation, bound, _least_degree(solutions)
        self.complete = True
        self.differences: tuple[Formula, ...] = ()
        self.special: list[tuple[Stratum, str]] = []
        self.families: list[Locus] = []
        self.crowded: list[Locus] = []
        self._seen: dict[frozenset[Scalar], Stratum] = {}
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

    def _rigid(self, stratum: Stratum, found: Found) -> None:
        rigid = Rigid(stratum, found, self._integers)
        names = symbols(rigid.field)
        own = [evaluated(c, names) for c, _ in stratum.conditions]
        for conditions, group, row in rigid.merged(list(rigid.families())):
            if self.generic == 2 and group != "reducible":
                continue
            least = []
            for name in self._integers:
                if any(isinstance(c, Element) and c.partial(name) for c in conditions):
                    mirrors = (names | {name: -names[name] - shift} for shift in (0, 1))
                    even = any(all(numerator(evaluated(c, values)) == c for c in conditions) for values in mirrors)
                    empty = any(not isinstance(evaluated(c, names | {name: fmpq(0)}), Element) for c in conditions)
                    least.append((name, int(empty) if even else None))
            written = _saturated([*own, *conditions], [*_initials(stratum), *rigid.denominators])
            if not any(c.kind == "number" for c in written):
                self.families.append(Locus(self.family, tuple(written), tuple(least), group, "" if own else row))
        squares = found[0].constants
        if not own and found[0].family == "Gauss" and len(set(filter(varies, squares))) == 3:
            roots = ((c, square_root(c, stratum.field)) for c in squares)
            self.differences = tuple(lone_formula(c) ** HALF if e is None else summand_formula(e) for c, e in roots)

    def _hypersurfaces(self, stratum: Stratum, solutions: RiccatiSolutions) -> Iterator[Scalar]:
        equation, degree = solutions.equation, _least_degree(solutions)
        if solutions.group is not None:  # a finite group stays the same until singular points meet
            yield from collisions(equation)
            return
        points = sum(pole.degree for pole in equation.poles if pole.order)
        tried = points == 3 or (degree == NO_SOLUTION and points <= RIGID_POINTS)
        if tried and (
            found := Search(equation, any(p.order and is_apparent(p) for p in equation.poles)).over_own_field()
        ):
            self._rigid(stratum, found)
            yield from degenerations(found)
            return
        yield from collisions(equation)
        search = Hypersurfaces(equation, self.bound, self.complete)
        for case, least in ((search.reducible, 1), (search.dihedral, 2), (search.polyhedral, 4)):
            for item in case() if least < min(degree, self.generic) else ():
                yield from self._dropped(stratum, equation, item) if isinstance(item, Drop) else [item]
        self.complete &= search.complete

    def _dropped(self, stratum: Stratum, equation: Equation, drop: Drop) -> list[Scalar]:
        """The constants to cut by. Where there are many points, the remainders themselves may state the locus."""
        if not drop.is_crowded() or stratum.field.height or any(map(varies, _initials(stratum))):
            return drop.constants()
        for part in stratum.cut([*drop.pivots, *collisions(equation)]):
            self.visit(part)
            if part.equation(self.family) and not any(_holds(old, part) for old, _ in self.special):
                return drop.constants()
        common = [g for g in prime_factors(drop.remainders[0]) if all(_divides(g, c) for c in drop.remainders)]
        rests = [numerator(reduce(_without, common, c)) for c in drop.remainders]
        if all(isinstance(lowered(c), Element) for c in rests):
            conditions = [*(c for c, _ in stratum.conditions), *dict.fromkeys(rests)]
            self.crowded.append(Locus(self.family, tuple(_saturated(conditions, [])), (), drop.group))
        return list(common)

    def visit(self, stratum: Stratum) -> None:
        key = frozenset(c for c, _ in stratum.conditions)
        if key in self._seen or any(_holds(old, stratum) for old, _ in self.special):
            return
        if stratum.dimension and any(
            _holds(s, stratum) for s in self._seen.values() if s.dimension == stratum.dimension
        ):
            return
        self._seen[key] = stratum
        self._progress()
        if (equation := stratum.equation(self.family)) is None:
            return
        solutions = RiccatiSolutions(equation)
        if _least_degree(solutions) < self.generic:
            self.special = [pair for pair in self.special if not _holds(stratum, pair[0])]
            self.special.append((stratum, GaloisGroup.of(solutions).projective))
        elif stratum.dimension:
            for smaller in stratum.cut(list(self._hypersurfaces(stratum, solutions))):
                self.visit(smaller)

    def result(self) -> SpecialValues:
        if self.generic > 1:
            self.visit(Stratum.whole(self.family.field))
            self._progress(True)
        single = [
            Locus(self.family, tuple(_saturated([c for c, _ in s.conditions], _initials(s))), (), group)
            for s, group in self.special
        ]
        single.sort(key=lambda locus: (len(locus.conditions), len(text := str(locus.conditions)), text))
        loci = tuple(dict.fromkeys([*self.families, *single, *self.crowded]))
        return SpecialValues(self.family, loci, self.complete, self.bound, self.differences)


def _initials(stratum: Stratum) -> list[Scalar]:
    return [in_powers(c, name)[-1] for c, name in stratum.conditions if isinstance(c, Element)]


def _divides(g: Scalar, c: Scalar) -> bool:
    return denominator(numerator(c) / g) == 1


def _without(c: Scalar, g: Scalar) -> Scalar:
    while _divides(g, c):
        c = c / g
    return c


def _holds(large: Stratum, small: Stratum) -> bool:
    """True only if the second variety lies in the first."""
    if large.dimension < small.dimension or (large.dimension == 0 and len(large.basis) != len(small.basis)):
        return False
    if any(small.at(c) for c, _ in large.conditions):
        return False
    return len(large.conditions) < 2 or all(map(small.at, _initials(large)))


def special_values(solutions: RiccatiSolutions, bound: int) -> SpecialValues:
    """Where the least degree of a Riccati solution drops, for a family over Q."""
    limits.check(bound, limits.RICCATI_DEGREE, "the bound")
    if not solutions.equation.parameters:
        raise InputError("the equation has no parameters, so it has no special values")
    if solutions.equation.field.height:
        raise LimitError("special values are found only for families over Q: give each algebraic constant a name")
    return _Descent(solutions, bound).result()
