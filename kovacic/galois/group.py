"""The differential Galois group, by name."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from flint import fmpz

from pullback.klein.standard import hypergeometric_equation, with_differences
from riccati import limits
from riccati.cases.groups import PSL2, Family, FiniteGroup, ProjectiveGroup
from riccati.equation.wronskian import wronskian_root
from riccati.errors import DoesNotExistError
from riccati.formula.report import Report, Rows
from riccati.orbits.minimal_polynomials import RiccatiSolutions, generic_proviso

_WORDS = {
    Family.CYCLIC: "cyclic",
    Family.DIHEDRAL: "dihedral",
    Family.TETRAHEDRAL: "tetrahedral",
    Family.OCTAHEDRAL: "octahedral",
    Family.ICOSAHEDRAL: "icosahedral",
    Family.MULTIPLICATIVE: "the multiplicative group",
    Family.ADDITIVE: "the additive group",
    Family.EXTENDED_ADDITIVE: "a finite cyclic extension of the additive group",
    Family.TRIANGULAR: "the full triangular group",
    Family.INFINITE_DIHEDRAL: "infinite dihedral",
    Family.FULL: "no Liouvillian solution",
}


@dataclass(frozen=True, repr=False)
class GaloisGroup(Report):
    """The image of the Galois group in PSL2(C), and what follows from it.

    `order` is None for an infinite group. `algebraic` says that all solutions are algebraic, which also needs an
    algebraic Wronskian. `virtually_abelian` says that the identity component is abelian. `generic` says
    that the equation has parameters, for whose special values the group may be smaller. After a change of variable
    all this speaks of the algebraic form, in its `variable`.

    EXAMPLES:

    >>> from kovacic import solve
    >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
    >>> s.group.projective, s.group.order, s.group.algebraic
    ('A4', 12, True)
    """

    projective: str
    order: int | None
    liouvillian: bool
    algebraic: bool
    virtually_abelian: bool
    generic: bool = field(default=False, compare=False)
    variable: str | None = field(default=None, compare=False)

    @staticmethod
    def of(solutions: RiccatiSolutions) -> GaloisGroup:
        """The group that the solutions of the Riccati equation show."""
        group, finite, equation = solutions.projective, solutions.group, solutions.equation
        algebraic = finite is not None and (not equation.p or wronskian_root(equation).is_algebraic())
        abelian = group.family not in (Family.FULL, Family.TRIANGULAR)
        order = None if finite is None else finite.order
        return GaloisGroup(group.name, order, group != PSL2, algebraic, abelian, bool(equation.parameters))

    @property
    def image(self) -> ProjectiveGroup:
        """The group that `projective` names."""
        return ProjectiveGroup.named(self.projective)

    @property
    def is_finite(self) -> bool:
        """Whether the projective group is finite."""
        return isinstance(self.image, FiniteGroup)

    @property
    def proviso(self) -> str:
        """Words on generic values, if there are parameters."""
        return generic_proviso(self.generic)

    @property
    def verdict(self) -> str:
        """The name, and for which values of the parameters it holds."""
        return self.projective + self.proviso

    def record(self) -> dict[str, object]:
        """The group in a JSON answer."""
        return {name: value for name, value in vars(self).items() if name not in ("generic", "variable")}

    @property
    def description(self) -> str:
        """The group in a few words."""
        name, words = self.projective, _WORDS[self.image.family]
        whose, in_what = (" of the algebraic form", f" in {self.variable}") if self.variable else ("", "")
        if self.order is not None:
            algebraic = f"all solutions{whose} are" if self.algebraic else f"the Wronskian{whose} is not"
            return f"{name} ({words}, order {fmpz(self.order)}){self.proviso}; {algebraic} algebraic{in_what}"
        abelian = "abelian" if self.virtually_abelian else "not abelian"
        return f"{name} ({words}){self.proviso}; the identity component{whose} is {abelian}"

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        return [("group", self.description)]

    def to_sympy(self) -> object:
        """A finite projective group as a SymPy permutation group.

        ERRORS: `DoesNotExistError` if the group is infinite.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.group.to_sympy().order()
        12
        """
        from sympy.combinatorics import named_groups

        group = self.image
        if not isinstance(group, FiniteGroup):
            raise DoesNotExistError(f"{self.verdict} is infinite, so it is no permutation group")
        limits.check(group.order, limits.SEARCH_DEGREE, "the order of a permutation group")
        build, n = {
            Family.CYCLIC: (named_groups.CyclicGroup, group.n),
            Family.DIHEDRAL: (named_groups.DihedralGroup, group.n),
            Family.TETRAHEDRAL: (named_groups.AlternatingGroup, 4),
            Family.OCTAHEDRAL: (named_groups.SymmetricGroup, 4),
            Family.ICOSAHEDRAL: (named_groups.AlternatingGroup, 5),
        }[group.family]
        return build(n)


def hypergeometric_group(a: Fraction, b: Fraction, c: Fraction) -> GaloisGroup:
    """The group of the equation of 2F1(a, b; c; x). If irreducible, it is that of the least contiguous equation."""
    from pullback.hypergeometric.schwarz import is_reducible, least_differences, parameters

    given = parameters(a, b, c)
    small = given if is_reducible(*given) else with_differences(*least_differences(*given))
    return GaloisGroup.of(RiccatiSolutions(hypergeometric_equation(*small)))
