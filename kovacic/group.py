"""The differential Galois group, by name."""

from __future__ import annotations

import re
from dataclasses import asdict, dataclass, field
from fractions import Fraction

from flint import fmpz

from pullback.klein import wronskian_root
from pullback.standard import hypergeometric_equation, with_differences
from riccati import limits
from riccati.absolute_invariant import FiniteGroup
from riccati.errors import DoesNotExistError
from riccati.formula.report import Report, Rows
from riccati.minimal import RiccatiSolutions, generic_proviso
from riccati.structure import Imprimitive, Reducible

FINITE_NAME = r"A4|S4|A5|C[1-9][0-9]*|D(?:[2-9]|[1-9][0-9]+)"
NAME = rf"{FINITE_NAME}|Gm|Ga|Ga:C[1-9][0-9]*|Borel|Dinf|PSL2"
_WORDS = {
    "A4": "tetrahedral",
    "S4": "octahedral",
    "A5": "icosahedral",
    "Gm": "the multiplicative group",
    "Ga": "the additive group",
    "Borel": "the full triangular group",
    "Dinf": "infinite dihedral",
    "PSL2": "no Liouvillian solution",
}


@dataclass(frozen=True, repr=False)
class GaloisGroup(Report):
    """The image of the Galois group in PSL2(C), and what follows from it.

    `order` is None for an infinite group. `algebraic` says that all solutions are algebraic, which also needs an
    algebraic Wronskian. `virtually_abelian` says that the identity component is abelian. `generic` says
    that the equation has parameters, for whose special values the group may be smaller.
    """

    projective: str
    order: int | None
    liouvillian: bool
    algebraic: bool
    virtually_abelian: bool
    generic: bool = field(default=False, compare=False)

    @staticmethod
    def of(solutions: RiccatiSolutions) -> GaloisGroup:
        found, finite, equation = solutions.structure, solutions.group, solutions.equation
        generic = bool(equation.parameters)
        if finite is not None:
            algebraic = not equation.p or wronskian_root(equation).is_algebraic()
            return GaloisGroup(finite.name, finite.order, True, algebraic, True, generic)
        name = "Dinf" if isinstance(found, Imprimitive) else "PSL2"
        if isinstance(found, Reducible):
            n = found.character_order
            name = "Gm" if len(found.solutions) == 2 else "Borel" if n is None else "Ga" if n == 1 else f"Ga:C{fmpz(n)}"
        return GaloisGroup(name, None, name != "PSL2", False, name not in ("PSL2", "Borel"), generic)

    @property
    def is_finite(self) -> bool:
        return re.fullmatch(FINITE_NAME, self.projective) is not None

    @property
    def proviso(self) -> str:
        return generic_proviso(self.generic)

    @property
    def verdict(self) -> str:
        """The name, and for which values of the parameters it holds."""
        return self.projective + self.proviso

    def record(self) -> dict[str, object]:
        """The group in a JSON answer."""
        return {name: value for name, value in asdict(self).items() if name != "generic"}

    @property
    def description(self) -> str:
        """The group in a few words."""
        name = self.projective
        kinds = {"C": "cyclic", "D": "dihedral", "G": "a finite cyclic extension of the additive group"}
        words = _WORDS.get(name) or kinds[name[0]]
        if self.order is not None:
            algebraic = "all solutions are algebraic" if self.algebraic else "the Wronskian is not algebraic"
            return f"{name} ({words}, order {fmpz(self.order)}){self.proviso}; {algebraic}"
        abelian = "abelian" if self.virtually_abelian else "not abelian"
        return f"{name} ({words}){self.proviso}; the identity component is {abelian}"

    def rows(self) -> Rows:
        return [("group", self.description)]

    def to_sympy(self) -> object:
        """A finite projective group as a SymPy permutation group."""
        from sympy.combinatorics import named_groups

        if not self.is_finite:
            raise DoesNotExistError(f"{self.verdict} is infinite, so it is no permutation group")
        limits.check(FiniteGroup.named(self.projective).order, limits.SEARCH_DEGREE, "the order of a permutation group")
        family = {"C": "Cyclic", "D": "Dihedral", "A": "Alternating", "S": "Symmetric"}[self.projective[0]]
        return getattr(named_groups, family + "Group")(int(self.projective[1:]))


def hypergeometric_group(a: Fraction, b: Fraction, c: Fraction) -> GaloisGroup:
    """The group of the equation of 2F1(a, b; c; x). If irreducible, it is that of the least contiguous equation."""
    from pullback.hypergeometric.schwarz import is_reducible, least_differences, parameters

    given = parameters(a, b, c)
    small = given if is_reducible(*given) else with_differences(*least_differences(*given))
    return GaloisGroup.of(RiccatiSolutions(hypergeometric_equation(*small)))
