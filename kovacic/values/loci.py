"""The special values of a family, as loci with their groups."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from kovacic.values.equations import solved_lines
from kovacic.values.labels import BOREL, LEGEND, LIOUVILLIAN, REDUCIBLE
from kovacic.values.membership import Conditions
from kovacic.values.strata import components
from riccati.algebra.extension import adjoin_root
from riccati.algebra.field import as_integer
from riccati.algebra.rational_function import rational
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.errors import InputError
from riccati.foreign import Axes, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.text import plain
from riccati.formula.tree import Formula, call, listing, symbol
from riccati.homes import upward
from riccati.operators.equation import Equation
from riccati.operators.riccati_equation import RiccatiEquation
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader

LONGEST_SOLVED = 600  # characters; longer conditions print as they are


@dataclass(frozen=True, repr=False)
class Locus(Report):
    """The values at which all `conditions` vanish, for some choice of the `integers`.

    `group` is the generic one on the locus, or its family where it varies with the integers.

    EXAMPLES:

    >>> from kovacic import solve
    >>> values = solve("y'' + (e - x^2) y = 0").special_values()
    >>> print(values.loci[0])
    Borel: e = 2*k + 1
    """

    family: Equation
    conditions: tuple[Formula, ...]
    least: tuple[tuple[str, int | None], ...]
    group: str
    row: str = field(default="", compare=False)  # its line in Kimura's table
    constants: tuple[tuple[str, Formula], ...] = field(default=(), compare=False)  # the names that stand for numbers
    riccati_equation: RiccatiEquation | None = field(default=None, compare=False)

    @property
    def integers(self) -> dict[str, int | None]:
        """Each integer's least value, or None for all of Z.

        EXAMPLES:

        >>> from kovacic import solve
        >>> values = solve("y'' + (e - x^2) y = 0").special_values()
        >>> values.loci[0].integers
        {'k': None}
        """
        return dict(self.least)

    @property
    def virtually_abelian(self) -> bool | None:
        """Whether the group's identity component is abelian; None if that may depend on the integers.

        EXAMPLES:

        >>> from kovacic import solve
        >>> values = solve("y'' + (e - x^2) y = 0").special_values()
        >>> values.loci[0].virtually_abelian
        False
        """
        return None if self.group in (REDUCIBLE, LIOUVILLIAN) else self.group != BOREL

    def equations(self, **values: object) -> tuple[Equation, ...]:
        """The equation on each component, generically, for given integers and any parameters given too.

        INPUT:

        - `values` -- a number for each integer, and for any parameters, by name

        ERRORS: `InputError` if a name is unknown, or an integer is missing.

        EXAMPLES:

        >>> from kovacic import solve
        >>> values = solve("y'' + (e - x^2) y = 0").special_values()
        >>> values.loci[0].equations(k=1)
        (y'' + (3 - x**2)*y = 0,)
        """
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
        """The `Solution` for the first of `equations(**values)`, or for the Riccati equation at those values.

        INPUT:

        - `values` -- as for `equations`

        EXAMPLES:

        >>> from kovacic import solve
        >>> values = solve("y'' + (e - x^2) y = 0").special_values()
        >>> values.loci[0].solve(k=1).basis()[0]
        x*exp(-x**2/2)
        """
        source: object = self.equations(**values)[0]
        if (riccati := self.riccati_equation) is not None:
            # The coefficients are specialised together, as those of one linear equation.
            family = Equation.of((rational(1), *riccati.functions), self.family.field, riccati.variable)
            rates = replace(self, family=family).equations(**values)[0].operator.terms[2::-1]
            source = RiccatiEquation(riccati.unknown, riccati.variable, rates)
        found: Report = upward("kovacic.solution.solving", "solve")(source)
        return found

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        constants = dict(self.constants)
        if not self.least and sum(len(str(c)) for c in self.conditions) > LONGEST_SOLVED:
            return [(self.group, call("And", *(call("Eq", c.substitute(constants), 0) for c in self.conditions)))]
        conditions = conditions_of(self)
        names = {name for c in self.conditions for name in c.names()} - {*constants, *self.integers}
        return [(self.group, line.substitute(constants)) for line in solved_lines(conditions, sorted(names))]

    def to_sympy(self) -> list[SymPy]:
        """The conditions, as SymPy expressions that vanish on the locus.

        EXAMPLES:

        >>> from kovacic import solve
        >>> values = solve("y'' + (e - x^2) y = 0").special_values()
        >>> values.loci[0].to_sympy()
        [e - 2*k - 1]
        """
        return [c.to_sympy() for c in self.conditions]


@dataclass(frozen=True, repr=False)
class SpecialValues(Report):
    """The `loci` on which the equation has a Riccati solution of lower degree than generically, or one at all.

    If `complete`, it is proved that there are no others. Else all are there whose solution or invariant has a
    polynomial factor of degree at most `bound`. `differences` are those of Gauss's equation, if all three move.

    EXAMPLES:

    >>> from kovacic import solve
    >>> values = solve("y'' + (e - x^2) y = 0").special_values()
    >>> values.complete, len(values.loci)
    (True, 1)
    """

    family: Equation
    loci: tuple[Locus, ...]
    complete: bool
    bound: int
    differences: tuple[Formula, ...] = field(default=(), compare=False)
    form: AlgebraicForm | None = field(default=None, compare=False)

    def of_riccati(self, riccati: RiccatiEquation | None) -> SpecialValues:
        """The same values, for the Riccati equation with rational coefficients that the family stands for, if any."""
        return replace(self, loci=tuple(replace(locus, riccati_equation=riccati) for locus in self.loci))

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        extent = "complete" if self.complete else f"all with a polynomial factor of degree at most {self.bound}"
        names = ", ".join(dict.fromkeys(name for locus in self.loci for name in locus.integers))
        head = extent if self.loci else "none" if self.complete else extent.replace("all", "none")
        rows: Rows = [("special values", head + (f"; for integers {names}" if names and not self.differences else ""))]
        if self.differences:
            rows += [("differences", listing(*self.differences)), ("", "with any signs, and in any order, they are")]
        for locus in self.loci:
            lines: Rows = [(locus.group, _in_words(locus.row))] if self.differences and locus.row else locus.rows()
            rows += [line for line in lines if line not in rows]
        return rows + [("where", line) for line in self._legend()]

    def _legend(self) -> list[str]:
        words = {word for locus in self.loci for word in locus.group.split()}
        lines = [f'"{word}" is {meaning}' for word, meaning in LEGEND.items() if word in words]
        if any(len(locus.least) > len(self.family.parameters) for locus in self.loci):
            lines.append("a line with more integers than parameters holds for few of them, or for none")
        if self.form is not None and self.loci and not self.form.keeps_identity_component():
            lines.append(f"the groups are those of the algebraic form, in {plain(self.form.value)}")
        constants = [plain(value) for _, value in self.form.constants] if self.form else []
        return lines + ([f"{', '.join(constants)} is taken to be transcendental"] if constants else [])

    def to_sympy(self) -> list[list[SymPy]]:
        """The conditions of each locus.

        EXAMPLES:

        >>> from kovacic import solve
        >>> values = solve("y'' + (e - x^2) y = 0").special_values()
        >>> values.to_sympy()
        [[e - 2*k - 1]]
        """
        return [locus.to_sympy() for locus in self.loci]

    def record(self) -> dict[str, object]:
        """Its object in a JSON answer."""
        loci = [
            {"conditions": list(map(str, s.conditions)), "integers": s.integers, "group": s.group} for s in self.loci
        ]
        return {"complete": self.complete, "bound": self.bound, "loci": loci}

    def plot(self, axes: Axes | None = None, window: Sequence[float] = (-10, 10)) -> Axes:
        """Draws the real points of the loci of a family with one or two parameters, each between the two bounds.

        INPUT:

        - `axes` -- matplotlib's, to draw on; by default new ones
        - `window` -- the two bounds

        OUTPUT: the axes

        EXAMPLES:

        >>> from kovacic import solve
        >>> values = solve("y'' + (e - x^2) y = 0").special_values()
        >>> axes = values.plot(window=(-5, 5))
        """
        return upward("kovacic.bridges.loci_pictures", "plot")(self, axes, window)


def conditions_of(locus: Locus) -> Conditions:
    """Its conditions as polynomials. Where a change of variable degenerates, they have a name that the family lacks."""
    others = {name for c in locus.conditions for name in c.names()} - {*locus.family.parameters, *locus.integers}
    return Conditions.read(locus.conditions, locus.integers, (*locus.family.parameters, *sorted(others)))


def _in_words(row: str) -> str:
    if row == "sum":
        return "of odd sum"
    entries = row.split()
    return f"({', '.join([*entries, 'any'][:3])}) plus integers" + ("" if "1/2" in entries else " of even sum")
