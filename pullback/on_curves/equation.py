"""An equation over the function field of a curve, with its local data at the places."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple, NoReturn

from flint import fmpq

from pullback.function_field.divisor import Place
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from riccati.algebra.factorisation import factor, rational_square_root
from riccati.algebra.field import Field, as_rational
from riccati.algebra.poly import Poly, polynomial_formula
from riccati.algebra.series import Laurent
from riccati.errors import LimitError
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Rows
from riccati.formula.tree import ONE, Formula, add, call, symbol
from riccati.operators.equation import Equation
from riccati.operators.sources import written_equation
from riccati.pickles import Reduced, stored


class SingularPlace(NamedTuple):
    """The normal form in a local parameter has a pole of this `order` there, or of a lower one if that is 2.

    `difference` is that of its exponents, if they are regular and it is rational. `slope` is the valuation of dx.
    """

    place: Place
    order: int
    difference: fmpq | None
    slope: int


def slope_at(place: Place, length: int = 1) -> Laurent[Poly]:
    """dx by the local parameter."""
    return place.series(place.field.x, place.ramification + length).derivative()


def _local_data(place: Place, r: Function) -> SingularPlace:
    """Where x is the e-th power of the parameter z, the normal form in z has r x'² + (e² - 1)/(4z²)."""
    slope, e = slope_at(place), place.ramification
    pulled = place.series(r) * slope * slope if r else None
    if pulled is None or pulled.valuation > -2:
        return SingularPlace(place, 2, fmpq(e), slope.valuation)
    square = as_rational(pulled.leading() * 4 + e * e) if pulled.valuation == -2 else None
    return SingularPlace(
        place, -pulled.valuation, None if square is None else rational_square_root(square), slope.valuation
    )


def places_of_poles(f: Function) -> list[Place]:
    """Those above infinity, the branch points and the roots of the denominator. Elsewhere f dx is regular."""
    curve = f.field
    below = dict.fromkeys([*curve.critical_points, *(g for g, _ in factor(f.den, curve.constants))])
    return [place for g in below for place in curve.places_above(g)]


class CurveEquation(Equation):
    """y'' + p y' + q y = 0 for two `Function`s on the curve `base`, where ' is d/dx along it.

    If the curve came from radicals in the coefficients, `ordinate` is its second coordinate in those.

    EXAMPLES:

    >>> from kovacic import solve
    >>> equation = solve("y'' = s y", curve="s^2 = x^3 + 1").equation
    >>> equation.q, equation.base.genus
    (-s, 1)
    """

    base: FunctionField
    p: Function  # type: ignore[assignment]
    q: Function  # type: ignore[assignment]
    ordinate: Formula | None
    order = 2

    def __init__(self, p: Function, q: Function, function: str = "y", ordinate: Formula | None = None) -> None:
        curve = p.field
        vars(self).update(base=curve, p=p, q=q, function=function, ordinate=ordinate)
        vars(self).update(field=curve.constants, variable=curve.variables[0], variable_is_assumed=False)

    @property
    def operator(self) -> NoReturn:  # type: ignore[override]
        """It has none over the line, so whatever needs one is refused here."""
        raise LimitError("this is computed for equations on the line only, and this one is on a curve")

    def __reduce__(self) -> Reduced:
        return stored(CurveEquation, self.p, self.q, self.function, self.ordinate)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CurveEquation) and (self.p, self.q) == (other.p, other.q)

    def __hash__(self) -> int:
        return hash(self.base.degree)

    def over(self, field: Field) -> CurveEquation:
        """The same equation over a larger field of constants."""
        if field is self.field:
            return self
        curve = self.base.over(field)
        return CurveEquation(curve(self.p), curve(self.q), self.function, self.ordinate)

    @cached_property
    def r(self) -> Function:  # type: ignore[override]
        """The coefficient of the normal form z'' = r z."""
        half = self.p * fmpq(1, 2)
        return half * half + half.derivative() - self.q

    @cached_property
    def coefficients(self) -> tuple[Function, ...]:  # type: ignore[override]
        """(1, p, q)."""
        return self.base(1), self.p, self.q

    @cached_property
    def places(self) -> list[SingularPlace]:
        """The local data at each place where the normal form may be singular."""
        return [_local_data(place, self.r) for place in places_of_poles(self.r)]

    def explicit(self, formula: Formula) -> Formula:
        """A formula with the user's radicals for the second coordinate."""
        return formula if self.ordinate is None else formula.substitute({self.base.variables[1]: self.ordinate})

    @cached_property
    def curve_formula(self) -> Formula:
        """The polynomial of the curve."""
        line, s = self.base.polynomial.rows, symbol(self.base.variables[1])
        return add(*reversed([polynomial_formula(row, self.variable) * s**k for k, row in enumerate(line) if row]))

    def formula(self) -> Formula:
        """The equation as a formula."""
        return written_equation((ONE, self.p.formula(), self.q.formula()), self.function)

    def to_sympy(self) -> SymPy:
        """The equation as a SymPy `Eq` in y(x). The second coordinate is a symbol, unless it stands for radicals."""
        import sympy

        y, (p, q) = sympy.Function(self.function)(x := symbol(self.variable).to_sympy()), self.coefficients[1:]
        first, second = (self.explicit(c.formula()).to_sympy() for c in (p, q))
        return sympy.Eq(y.diff(x, 2) + first * y.diff(x) + second * y, 0)

    def to_sage(self) -> Sage:
        """(p, q), in Sage's function field of the curve."""
        return self.p.to_sage(), self.q.to_sage()

    def rows(self) -> Rows:
        """The labelled lines on its curve."""
        s = symbol(self.base.variables[1])
        rows: Rows = [("on the curve", call("Eq", self.curve_formula, 0)), ("", f"of genus {self.base.genus}")]
        return rows + ([] if self.ordinate is None else [("where", call("Eq", s, self.ordinate))])

    def record(self) -> dict[str, object]:
        """The object `base` of a JSON answer."""
        ordinate = None if self.ordinate is None else str(self.ordinate)
        curve = {"curve": str(self.curve_formula), "variables": list(self.base.variables)}
        return {**curve, "genus": self.base.genus, "ordinate": ordinate}
