"""Loops with their matrices, and the group that these generate."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING

from flint import acb, acb_mat, arb, fmpq

from kovacic.monodromy.finite import Entries
from kovacic.monodromy.sheets import Matrix, Permutation, actions, cycle_lengths
from riccati.errors import InputError, LimitError
from riccati.foreign import Axes, Sage, SymPy
from riccati.formula.numeric import ball, working_precision
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, listing
from riccati.homes import upward
from riccati.pickles import Stored

if TYPE_CHECKING:
    from pullback.darboux.curve import DarbouxCurve


def decimal(z: Formula, places: int) -> str:
    """A Gaussian rational as a decimal, with this many places after the point."""
    parts = dict.fromkeys((False, True), fmpq(0))
    for term in z.args if z.kind == "sum" else (z,):
        factors = term.args if term.kind == "product" else (term,)
        parts[factors[-1].is_imaginary_unit()] += factors[0].value if factors[0].kind == "number" else 1
    written = []
    for imaginary, c in parts.items():
        if digits := str((abs(c) * 10**places + fmpq(1, 2)).floor()).lstrip("0"):
            digits = digits.rjust(places + 1, "0")
            written.append(f"{'-' if c < 0 else '+'} {digits[:-places]}.{digits[-places:]}" + "*I" * imaginary)
    return " ".join(written).removeprefix("+ ").replace("- ", "-", written[:1] != [] and written[0][0] == "-") or "0"


@dataclass(frozen=True)
class Loop(Stored):
    """Along the closed polygon `path`, once anticlockwise round `point`, the row (y1, y2) becomes (y1, y2) · `matrix`.

    With `places`, the `entries` are decimals that are right to that many places; else they are exact.

    EXAMPLES:

    >>> from kovacic import solve
    >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
    >>> s.monodromy().loops[1].point
    '1'
    """

    point: str
    path: tuple[Formula, ...]
    entries: Entries
    places: int | None = None

    @property
    def matrix(self) -> Entries | acb_mat:
        """Rows of exact formulas, or a FLINT matrix of balls."""
        return self.entries if self.places is None else self.balls()

    def balls(self) -> acb_mat:
        with working_precision(128 + 4 * len(str(self.entries[0][0])) + 4 * (self.places or 0)):
            error = arb(0, 0 if self.places is None else fmpq(1, 10**self.places))
            return acb_mat([[ball(c, {}) + acb(error, error) for c in row] for row in self.entries])

    def texts(self) -> list[list[str]]:
        return [[str(c) if self.places is None else decimal(c, self.places) for c in row] for row in self.entries]


@dataclass(frozen=True, repr=False)
class Monodromy(Report):
    """The product of the `loops`' matrices, from the first to the last, is the inverse of that round infinity.

    If all solutions are algebraic, and beyond order 2 if the group is also irreducible, the matrices are `exact`.
    Their group then has the `order`, so many `scalars`, and perhaps a `name`. Otherwise these three are None, and the
    values (y, y', ...) of the basis at the base point are the unit vectors.

    EXAMPLES:

    >>> from kovacic import solve
    >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
    >>> found = s.monodromy()
    >>> found.order, found.scalars, len(found.loops)
    (48, 4, 2)
    """

    loops: tuple[Loop, ...]
    order: int | None = None
    scalars: int | None = None
    name: str | None = None

    @property
    def exact(self) -> bool:
        """Whether the matrices are exact, as they are if all solutions are algebraic.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.monodromy().exact
        True
        """
        return self.order is not None

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        named = f"{self.name}, " if self.name else ""
        about = f"{named}of order {self.order}, with scalars of order {self.scalars}" if self.exact else "in decimals"
        rows: Rows = [("monodromy", about), *((("base point", self.loops[0].path[0]),) if self.loops else ())]
        for loop in self.loops:
            exact = listing(*(listing(*row) for row in loop.entries))
            rows.append((f"round {loop.point}", exact if self.exact else str(loop.texts()).replace("'", "")))
        return rows

    def permutations(self, curve: DarbouxCurve) -> tuple[Permutation, ...]:
        """For each loop, where it takes the sheets 0, 1, ... of a Darboux curve of the equation.

        INPUT:

        - `curve` -- a `DarbouxCurve` of the same equation

        OUTPUT: a tuple of the sheets' images for each loop

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.monodromy().permutations(s.darboux())
        ((0, 2, 3, 1), (1, 0, 3, 2))
        """
        if curve.equation.order != 2:
            raise LimitError("the permutations of the sheets are computed at order 2 only")
        matrices: list[Matrix] = []
        for loop in self.loops:
            (a, b), (c, d) = (map(complex, row) for row in loop.balls().tolist())
            matrices.append((a, b, c, d))
        if not matrices or curve.degree == 1:
            return ((0,),) * len(matrices)
        for found in actions(matrices, curve.degree):
            whole = reduce(lambda first, second: tuple(first[k] for k in second), found)
            cycles = [cycle_lengths(p) for p in (*found, whole)]
            if sum(curve.degree - len(c) for c in cycles) == 2 * (curve.genus + curve.degree - 1) and self._fits(
                curve, cycles
            ):
                return tuple(found)
        raise InputError("the curve is not a Darboux curve of this equation")

    def _fits(self, curve: DarbouxCurve, cycles: list[list[int]]) -> bool:
        """Only a dihedral group of even degree has orbits of one length that its elements move in different ways."""
        if curve.degree % 2 or (self.order and self.scalars and self.order // self.scalars != 2 * curve.degree):
            return True
        field = curve.function_field
        for pole in (p for p in curve.equation.singular_points if p.polynomial is not None and p.degree == 1):
            assert pole.point is not None
            if cycles[[loop.point for loop in self.loops].index(str(pole.point))] != field.branching(pole.point):
                return False
        return cycles[-1] == field.branching("oo")

    def to_sympy(self, curve: DarbouxCurve | None = None) -> SymPy:
        """The list of the matrices; or for a Darboux curve, the `PermutationGroup` of its sheets.

        INPUT:

        - `curve` -- a `DarbouxCurve` of the same equation, or None

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.monodromy().to_sympy(s.darboux()).order()
        12
        """
        import sympy
        from sympy import combinatorics

        if curve is not None:
            return combinatorics.PermutationGroup([combinatorics.Permutation(p) for p in self.permutations(curve)])
        exact = (
            (sympy.Matrix([[c.to_sympy() for c in row] for row in loop.entries]), loop.places) for loop in self.loops
        )
        return [m if places is None else m.n(places + 1) for m, places in exact]

    def to_sage(self) -> Sage:
        """The `MatrixGroup` over a cyclotomic field.

        The matrices must be exact, and Sage is needed.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.monodromy().to_sage().order()  # doctest: +SKIP
        48
        """
        if not self.exact:
            raise LimitError("Sage needs exact matrices, and they are computed only where all solutions are algebraic")
        return upward("kovacic.bridges.monodromy_outputs", "matrix_group")(self)

    def record(self) -> dict[str, object]:
        """Its object in a JSON answer."""
        loops = [
            {"point": loop.point, "path": list(map(str, loop.path)), "matrix": loop.texts()} for loop in self.loops
        ]
        return {"order": self.order, "exact": self.exact, "scalars": self.scalars, "name": self.name, "loops": loops}

    def plot(self, axes: Axes | None = None) -> Axes:
        """Draws the singular points and the loops.

        INPUT:

        - `axes` -- matplotlib's, to draw on; by default new ones

        OUTPUT: the axes

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> axes = s.monodromy().plot()
        """
        return upward("kovacic.bridges.monodromy_outputs", "plot")(self, axes)
