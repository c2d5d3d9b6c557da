"""The special values of a family, as loci with their groups."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from kovacic.values.strata import components, in_powers
from riccati.algebra.extension import adjoin_root
from riccati.algebra.field import Element, as_integer, scalar_formula, summand_formula
from riccati.equation.second_order import Equation
from riccati.errors import InputError
from riccati.foreign import Axes, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, call, listing, symbol
from riccati.lazy import upward
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader


@dataclass(frozen=True, repr=False)
class Locus(Report):
    """The values at which all `conditions` vanish, for some choice of the `integers`.

    `group` is the generic one on the locus, or its family where it varies with the integers.
    """

    family: Equation
    conditions: tuple[Formula, ...]
    least: tuple[tuple[str, int | None], ...]
    group: str
    row: str = field(default="", compare=False)  # its line in Kimura's table

    @property
    def integers(self) -> dict[str, int | None]:
        """Each integer's least value, or None for all of Z."""
        return dict(self.least)

    @property
    def virtually_abelian(self) -> bool | None:
        """Whether the group's identity component is abelian; None if that may depend on the integers."""
        return None if self.group in ("reducible", "Liouvillian") else self.group != "Borel"

    def equations(self, **values: object) -> tuple[Equation, ...]:
        """The equation on each component, generically, for given integers and any parameters given too."""
        given = {name: Converter()(value) for name, value in values.items()}
        if unknown := sorted(set(given) - {*self.family.parameters, *self.integers}):
            raise InputError(f"{unknown[0]} is no parameter or integer of the locus")
        for name, least in self.least:
            k = as_integer(Reader.of([given[name]], "").scalar(given[name])) if name in given else None
            if k is None or (least is not None and k < least):
                raise InputError(
                    f"{name} must be given, as an integer" + ("" if least is None else f" from {least} on")
                )
        conditions = [c.substitute(given) for c in self.conditions]
        coefficients = [c.formula().substitute(given) for c in self.family.coefficients]
        family = Equation(coefficients, symbol(self.family.variable))
        reader = Reader.of([*conditions, *map(symbol, family.parameters)], "")
        if not (left := [c for c in map(reader.scalar, conditions) if c]):
            return (family,)
        if reader.field.parameters and (reader.field.height or family.field.height):
            raise InputError("with an irrational value, all the parameters that the conditions tie must be given")
        found = tuple(filter(None, (s.equation(family) for s in components(reader.field, left, adjoin_root))))
        if not found:
            raise InputError("the locus has no point with these values")
        return found

    def solve(self, **values: object) -> Report:
        """The `Solution` for the first of `equations(**values)`."""
        found: Report = upward("kovacic.solution.solution", "solve")(self.equations(**values)[0])
        return found

    def _solved(self, condition: Formula) -> Formula:
        """The condition as an equation, for a power of a parameter if that stands alone in it."""
        g, names = Reader.of([condition], "").scalar(condition), set(self.family.parameters)
        rows = {n: in_powers(g, n) for n in sorted(names) if n in g.field.parameters} if isinstance(g, Element) else {}
        alone = [
            n for n, cs in rows.items() if cs[1:] and not any(cs[1:-1]) and not names & scalar_formula(cs[-1]).names()
        ]
        if not alone:
            return call("Eq", condition, 0)
        name = min(alone, key=lambda n: len(rows[n]))
        value = -rows[name][0] / rows[name][-1]
        right = min(summand_formula(value), scalar_formula(value), key=lambda f: len(str(f)))
        return call("Eq", symbol(name) ** (len(rows[name]) - 1), right)

    def rows(self) -> Rows:
        ranges = [call("AtLeast", symbol(name), least) for name, least in self.least if least is not None]
        return [(self.group, call("And", *map(self._solved, self.conditions), *ranges))]

    def to_sympy(self) -> list[SymPy]:
        """The conditions."""
        return [c.to_sympy() for c in self.conditions]


@dataclass(frozen=True, repr=False)
class SpecialValues(Report):
    """The `loci` on which the equation has a Riccati solution of lower degree than generically, or one at all.

    If `complete`, it is proved that there are no others. Else all are there whose solution or invariant has a
    polynomial factor of degree at most `bound`. `differences` are those of Gauss's equation, if all three move.
    """

    family: Equation
    loci: tuple[Locus, ...]
    complete: bool
    bound: int
    differences: tuple[Formula, ...] = field(default=(), compare=False)

    def rows(self) -> Rows:
        extent = "complete" if self.complete else f"all with a polynomial factor of degree at most {self.bound}"
        names = ", ".join(dict.fromkeys(name for locus in self.loci for name in locus.integers))
        head = extent if self.loci else "none" if self.complete else extent.replace("all", "none")
        rows: Rows = [("special values", head + (f"; for integers {names}" if names and not self.differences else ""))]
        if self.differences:
            rows += [("differences", listing(*self.differences)), ("", "with any signs, and in any order, they are")]
        for locus in self.loci:
            lines: Rows = [(locus.group, _in_words(locus.row))] if self.differences and locus.row else locus.rows()
            rows += [line for line in lines if line not in rows]
        return rows

    def to_sympy(self) -> list[list[SymPy]]:
        """The conditions of each locus."""
        return [locus.to_sympy() for locus in self.loci]

    def record(self) -> dict[str, object]:
        """Its object in a JSON answer."""
        loci = [
            {"conditions": list(map(str, s.conditions)), "integers": s.integers, "group": s.group} for s in self.loci
        ]
        return {"complete": self.complete, "bound": self.bound, "loci": loci}

    def plot(self, axes: Axes | None = None, window: Sequence[float] = (-10, 10)) -> Axes:
        """Draws the real points of the loci of a family with one or two parameters, each between the two bounds."""
        return upward("kovacic.bridges.loci_pictures", "plot")(self, axes, window)


def _in_words(row: str) -> str:
    if row == "sum":
        return "of odd sum"
    entries = row.split()
    return f"({', '.join([*entries, 'any'][:3])}) plus integers" + ("" if "1/2" in entries else " of even sum")
