"""The differential Galois group, by name."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from pullback.klein import wronskian_root
from pullback.standard import hypergeometric_equation, with_differences
from riccati.errors import DoesNotExistError
from riccati.formula.report import Report, Rows
from riccati.minimal import RiccatiSolutions
from riccati.structure import Imprimitive, Reducible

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
    algebraic Wronskian. `virtually_abelian` says that the identity component is abelian.
    """

    projective: str
    order: int | None
    liouvillian: bool
    algebraic: bool
    virtually_abelian: bool

    @staticmethod
    def of(solutions: RiccatiSolutions) -> GaloisGroup:
        found, finite, equation = solutions.structure, solutions.group, solutions.equation
        if finite is not None:
            return GaloisGroup(
                finite.name, finite.order, True, not equation.p or wronskian_root(equation).is_algebraic(), True
            )
        name = "Dinf" if isinstance(found, Imprimitive) else "PSL2"
        if isinstance(found, Reducible):
            n = found.character_order
            name = "Gm" if len(found.solutions) == 2 else "Borel" if n is None else "Ga" if n == 1 else f"Ga:C{n}"
        return GaloisGroup(name, None, name != "PSL2", False, name not in ("PSL2", "Borel"))

    @property
    def description(self) -> str:
        """The group in a few words."""
        name = self.projective
        kinds = {"C": "cyclic", "D": "dihedral", "G": "a finite cyclic extension of the additive group"}
        words = _WORDS.get(name) or kinds[name[0]]
        if self.order is not None:
            algebraic = "all solutions are algebraic" if self.algebraic else "the Wronskian is not algebraic"
            return f"{name} ({words}, order {self.order}); {algebraic}"
        return f"{name} ({words}); the identity component is {'' if self.virtually_abelian else 'not '}abelian"

    def rows(self) -> Rows:
        return [("group", self.description)]

    def to_sympy(self) -> object:
        """A finite projective group as a SymPy permutation group."""
        from sympy.combinatorics import named_groups

        if self.order is None:
            raise DoesNotExistError(f"{self.projective} is infinite, so it is no permutation group")
        family = {"C": "Cyclic", "D": "Dihedral", "A": "Alternating", "S": "Symmetric"}[self.projective[0]]
        return getattr(named_groups, family + "Group")(int(self.projective[1:]))


def hypergeometric_group(a: Fraction, b: Fraction, c: Fraction) -> GaloisGroup:
    """The group of the equation of 2F1(a, b; c; x). If irreducible, it is that of the least contiguous equation."""
    from pullback.hypergeometric.schwarz import is_reducible, least_differences, parameters

    given = parameters(a, b, c)
    small = given if is_reducible(*given) else with_differences(*least_differences(*given))
    return GaloisGroup.of(RiccatiSolutions(hypergeometric_equation(*small)))
