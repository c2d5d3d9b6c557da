"""The differential Galois group, by name."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from flint import fmpz

from pullback.klein.standard import hypergeometric_equation, with_differences
from riccati import limits
from riccati.cases.groups import PSL2, Family, FiniteGroup, ProjectiveGroup
from riccati.errors import DoesNotExistError, LimitError
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.homes import upward
from riccati.integration.wronskian import wronskian_root
from riccati.orbits.minimal_polynomials import RiccatiSolutions, generic_proviso
from riccati.third_order.groups import TERNARY_GROUPS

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
HIGHER_WORDS = {"reducible": "the operator has a factor", "irreducible": "the operator has no factor"}
HIGHER_WORDS |= {name: group.words for name, group in TERNARY_GROUPS.items()}
FIELDS = ("projective", "order", "liouvillian", "algebraic", "virtually_abelian")


@dataclass(frozen=True, repr=False)
class GaloisGroup(Report):
    """The image of the Galois group in PSLn(C), for the `dimension` n, and what follows from it.

    `order` is None for an infinite group. `algebraic` says that all solutions are algebraic, which also needs an
    algebraic Wronskian. `virtually_abelian` says that the identity component is abelian. `generic` says
    that the equation has parameters, for whose special values the group may be smaller. After a change of variable
    all this speaks of the algebraic form, in its `variable`. Beyond order 2, a field that is not decided is None.

    EXAMPLES:

    >>> from kovacic import solve
    >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
    >>> s.group.projective, s.group.order, s.group.algebraic
    ('A4', 12, True)
    """

    projective: str | None
    order: int | None
    liouvillian: bool | None
    algebraic: bool | None
    virtually_abelian: bool | None
    generic: bool = field(default=False, compare=False)
    variable: str | None = field(default=None, compare=False)
    dimension: int = field(default=2, compare=False)

    @staticmethod
    def of(solutions: RiccatiSolutions) -> GaloisGroup:
        """The group that the solutions of the Riccati equation show."""
        group, finite, equation = solutions.projective, solutions.group, solutions.equation
        algebraic = finite is not None and (not equation.p or wronskian_root(equation).is_algebraic())
        return GaloisGroup.of_image(group, algebraic, bool(equation.parameters))

    @staticmethod
    def of_image(group: ProjectiveGroup, algebraic: bool, generic: bool) -> GaloisGroup:
        """The group of an equation of order 2 with this projective image."""
        abelian = group.family not in (Family.FULL, Family.TRIANGULAR)
        order = group.order if isinstance(group, FiniteGroup) else None
        return GaloisGroup(group.name, order, group != PSL2, algebraic, abelian, generic)

    @property
    def image(self) -> ProjectiveGroup:
        """Up to order 2, the group that `projective` names."""
        return ProjectiveGroup.named(self.projective or "")

    @property
    def riccati_degrees(self) -> tuple[int, ...]:
        """Those of the algebraic y'/y; beyond order 2, only those that are computed.

        >>> from kovacic import solve
        >>> solve("y'' = y").group.riccati_degrees
        (1,)
        """
        if self.dimension <= 2:
            return self.image.riccati_degrees
        return TERNARY_GROUPS[self.projective].riccati_degrees if self.projective in TERNARY_GROUPS else ()

    @property
    def is_finite(self) -> bool:
        """Whether the projective group is proved to be finite."""
        return self.order is not None

    @property
    def proviso(self) -> str:
        """Words on generic values, if there are parameters."""
        return generic_proviso(self.generic)

    @property
    def verdict(self) -> str:
        """The name, and for which values of the parameters it holds."""
        return (self.projective or "not decided") + self.proviso

    def record(self) -> dict[str, object]:
        """The group in a JSON answer."""
        return {name: getattr(self, name) for name in FIELDS}

    @property
    def description(self) -> str:
        """The group in a few words."""
        if self.dimension == 2:
            return self._of_second_order()
        whose = f" (for the algebraic form, in {self.variable})" if self.variable else ""
        if self.dimension == 1:
            return f"{self.verdict}; the solutions are{'' if self.algebraic else ' not'} algebraic{whose}"
        return self._of_higher_order() + whose

    def _of_higher_order(self) -> str:
        if self.projective is None:
            return "not decided: no factor was found, and none was excluded"
        size = "" if self.order is None else f"; order {self.order}"
        facts = ["all solutions are algebraic"] if self.algebraic else []
        if not facts and self.liouvillian is not None and not self.projective.startswith("PSL"):
            facts = [f"{'' if self.liouvillian else 'not '}all solutions are Liouvillian"]
            facts += ["not all are algebraic"] if self.liouvillian and self.algebraic is False else []
        return "; ".join([f"{self.projective} ({HIGHER_WORDS[self.projective]}{size}){self.proviso}", *facts])

    def _of_second_order(self) -> str:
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

    def to_sympy(self) -> SymPy:
        """A finite projective group as a SymPy permutation group.

        ERRORS: `DoesNotExistError` if the group is infinite.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.group.to_sympy().order()
        12
        """
        from sympy.combinatorics import named_groups

        if self.dimension > 2:
            raise LimitError(f"the group is {self.verdict}, and beyond order 2 its permutations are not computed")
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

    def to_sage(self) -> Sage:
        """A finite projective group as Sage's `MatrixGroup` of permutation matrices.

        ERRORS: `DoesNotExistError` if the group is infinite.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("48x(1-x) y'' + (32 - 56x) y' + y = 0").group.to_sage().order()  # doctest: +SKIP
        12
        """
        limits.check(self.order or 0, limits.LINEAR_SYSTEM, "the order of a group of permutation matrices")
        generators = [p.array_form for p in self.to_sympy().generators]
        return upward("riccati.bridges.sage", "permutation_group")(generators, self.order)


def hypergeometric_group(a: Fraction, b: Fraction, c: Fraction) -> GaloisGroup:
    """The group of the equation of 2F1(a, b; c; x). If irreducible, it is that of the least contiguous equation."""
    from pullback.hypergeometric.schwarz import is_reducible, least_differences, parameters

    given = parameters(a, b, c)
    small = given if is_reducible(*given) else with_differences(*least_differences(*given))
    return GaloisGroup.of(RiccatiSolutions(hypergeometric_equation(*small)))
