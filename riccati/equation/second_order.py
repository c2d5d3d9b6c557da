"""A linear differential equation of any order, and the normal form of a2 y'' + a1 y' + a0 y = 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import Field, join
from riccati.algebra.poly import ONE, Poly, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.equation.singular_points import SingularPoint, singular_points
from riccati.errors import InputError
from riccati.foreign import Sage, SymPy
from riccati.formula.tree import Formula, Printable, add, call, listing, symbol
from riccati.lazy import upward
from riccati.reading.convert import Converter
from riccati.reading.linear_form import MatrixEntries, OtherCoefficients, Understood, Unreduced, understand
from riccati.reading.operators import order_check
from riccati.reading.reader import Reader
from riccati.reading.statement import read_statement


@dataclass
class _NormalData:
    """What has been computed of the normal form. Equations that are known to have the same one share it."""

    r: RationalFunction | None = None
    pole_polynomial: Poly | None = None


class Linear:
    """What stands for an equation without being read, as an operator does."""

    def understood(self, variable: str | None, least: int) -> Understood:
        """Its coefficients, for an equation of at least an order in this variable."""
        raise NotImplementedError


class Equation(Printable):
    """y'' + p y' + q y = 0, with p and q rational functions of `variable` over `field`.

    `source` is text, a SymPy or Sage equation, the coefficients from the highest down, an `Operator` or an `Equation`.
    `variable` names the variable where the source leaves it open. The `order` may be higher than 2; then there is no
    p, q or r. Two equations are equal if they differ by a factor.

    ERRORS: `InputError` if the source cannot be read, or is no such equation.

    EXAMPLES:

    >>> from riccati import Equation
    >>> Equation("x y'' + y' = y") == Equation(("x", 1, -1))
    True
    """

    lower: tuple[RationalFunction, ...]  # the coefficients of the monic equation below the first
    variable: str
    function: str
    field: Field
    variable_is_assumed: bool
    _normal: _NormalData

    def __init__(self, source: object, variable: object = None) -> None:
        convert = Converter()
        name = None if variable is None else convert.name(variable)
        if isinstance(source, Equation):
            if name not in (None, source.variable):
                raise InputError(f"the equation's variable is {source.variable}, not {name}")
            self._set(
                source.lower,
                source.field,
                source.variable,
                source.function,
                source.variable_is_assumed,
                source._normal,
            )
            return
        (leading, *rest), name, function, field, assumed = understood(source, convert, name)
        lower = rest if leading.num == leading.den else [c / leading for c in rest]
        self._set(lower, field, name, function, assumed, _NormalData())

    def _set(
        self,
        lower: Sequence[RationalFunction],
        field: Field,
        variable: str,
        function: str,
        assumed: bool,
        normal: _NormalData,
    ) -> Equation:
        vars(self).update(
            lower=tuple([c.named(variable) for c in lower]), field=field, variable=variable, function=function
        )
        vars(self).update(variable_is_assumed=assumed, _normal=normal)
        return self

    def _like(self, lower: Sequence[RationalFunction], field: Field, normal: _NormalData) -> Equation:
        return Equation.__new__(Equation)._set(lower, field, self.variable, self.function, False, normal)

    @staticmethod
    def monic(
        p: RationalFunction,
        q: RationalFunction,
        field: Field,
        variable: str,
        function: str = "y",
        assumed: bool = False,
    ) -> Equation:
        """The equation y'' + p y' + q y = 0 over a given field."""
        return Equation.__new__(Equation)._set((p, q), field, variable, function, assumed, _NormalData())

    @staticmethod
    def of(
        coefficients: Sequence[RationalFunction],
        field: Field,
        variable: str,
        function: str = "y",
        assumed: bool = False,
    ) -> Equation:
        """The equation with these coefficients, from the highest down, over a given field."""
        lower = [c / coefficients[0] for c in coefficients[1:]]
        return Equation.__new__(Equation)._set(lower, field, variable, function, assumed, _NormalData())

    @property
    def order(self) -> int:
        """The order of the highest derivative.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("y^(4) = x y").order
        4
        """
        return len(self.lower)

    def _of_second_order(self) -> tuple[RationalFunction, ...]:
        if self.order != 2:
            raise InputError(f"the equation has order {self.order}, and this is defined for order 2 only")
        return self.lower

    @cached_property
    def p(self) -> RationalFunction:
        """The coefficient of y' in y'' + p y' + q y = 0.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("x y'' + 2y' = y").p
        2/x
        """
        return self._of_second_order()[0]

    @cached_property
    def q(self) -> RationalFunction:
        """The coefficient of y in y'' + p y' + q y = 0.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("x y'' + 2y' = y").q
        -1/x
        """
        return self._of_second_order()[1]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an Equation is immutable")

    def __reduce__(self) -> tuple[object, ...]:
        return Equation.of, (
            (rational(1), *self.lower),
            self.field,
            self.variable,
            self.function,
            self.variable_is_assumed,
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Equation) or self.order != other.order:
            return False
        if self.field.contains(other.field) or other.field.contains(self.field):
            return self.lower == other.lower
        # The same constants may have been met in another order, so both are read into one field.
        mine, theirs = ([c.named("").formula() for c in equation.lower] for equation in (self, other))
        reader = Reader.of(mine + theirs, "")
        return all(not reader.function(a - b) for a, b in zip(mine, theirs))

    def __hash__(self) -> int:
        return hash(tuple(f.degree() for c in self.lower for f in (c.num, c.den)))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the transcendental constants.

        EXAMPLES:

        >>> from riccati import Equation
        >>> equation = Equation("x^2 y'' + x y' + (x^2 - n^2) y = 0")
        >>> equation.parameters
        ('n',)
        """
        return self.field.parameters

    def over(self, field: Field) -> Equation:
        """The same equation over a larger field of constants."""
        if field is self.field:
            return self
        return self._like(self.lower, join(self.field, field), _NormalData(self._normal.r))

    @property
    def r(self) -> RationalFunction:
        """The coefficient of the normal form z'' = r z, where y = z exp(-∫p/2).

        EXAMPLES:

        >>> from riccati import Equation
        >>> equation = Equation("x^2 y'' + x y' + (x^2 - n^2) y = 0")
        >>> equation.r
        -(4*x**2 - 4*n**2 + 1)/(4*x**2)
        """
        if self._normal.r is None:
            half = self.p * fmpq(1, 2)
            self._normal.r = half * half + half.derivative() - self.q if half else -self.q
        return self._normal.r

    def normal_form(self) -> Equation:
        """The equation z'' = r z. It has the same projective Galois group and exponent differences.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("x y'' + 2y' + x y = 0").normal_form()
        y'' + y = 0
        """
        return self._like((NOUGHT, -self.r), self.field, self._normal) if self.p else self

    @cached_property
    def poles(self) -> tuple[SingularPoint, ...]:
        """The poles of r, one for each irreducible factor, and last the point at infinity, singular or not."""
        return singular_points(self, self.r.den)

    @property
    def finite_poles(self) -> list[Poly]:
        """The irreducible factors of the denominator of r."""
        return [pole.polynomial for pole in self.poles if pole.polynomial is not None]

    @cached_property
    def singular_points(self) -> tuple[SingularPoint, ...]:
        """The singular points of the equation as given, one for each set of conjugates.

        EXAMPLES:

        >>> from riccati import Equation
        >>> equation = Equation("x^2 y'' + x y' + (x^2 - n^2) y = 0")
        >>> equation.singular_points
        (x = 0: exponents -n, n, infinity: irregular)
        """
        return tuple(point for point in singular_points(self, self.p.den * self.q.den) if point.is_singular)

    @property
    def pole_polynomial(self) -> Poly:
        """The least polynomial S for which r S² is a polynomial."""
        if self._normal.pole_polynomial is None:
            powers = (pole.polynomial ** ((pole.order + 1) // 2) for pole in self.poles if pole.polynomial)
            self._normal.pole_polynomial = product(powers)
        return self._normal.pole_polynomial

    @cached_property
    def coefficients(self) -> tuple[RationalFunction, ...]:
        """(a2, a1, a0), or more from the highest down, as polynomials with no common factor.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("y'' + y'/x = y/2").coefficients
        (2*x, 2, -x)
        """
        stacked = Bivariate(operator := self.operator()).stacked()
        scale = stacked.primitive().leading() / stacked.leading()
        return tuple([rational(c * scale, self.variable) for c in reversed(operator)])

    def formula(self) -> Formula:
        """The equation with polynomial coefficients, as a formula."""
        return written_equation([c.formula() for c in self.coefficients], self.function)

    def to_sympy(self) -> SymPy:
        """The equation as a SymPy `Eq` in y(x).

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("y'' = x y").to_sympy()
        Eq(-x*y(x) + Derivative(y(x), (x, 2)), 0)
        """
        import sympy

        x = symbol(self.variable).to_sympy()
        y = sympy.Function(self.function)(x)
        terms = (c.to_sympy() * y.diff(x, self.order - k) for k, c in enumerate(self.coefficients))
        return sympy.Eq(sympy.Add(*terms), 0)

    def to_sage(self) -> Sage:
        """The equation in Sage's symbolic ring.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("y'' = x y").to_sage()  # doctest: +SKIP
        -x*y(x) + diff(y(x), x, x) == 0
        """
        return upward("riccati.bridges.sage", "symbolic_equation")(self)

    def is_riccati_solution(self, u: RationalFunction) -> bool:
        """Whether exp ∫u solves the equation."""
        return not u.derivative() + u * (u + self.p) + self.q

    def composed(self, inner: RationalFunction, field: Field | None = None) -> Equation:
        """The equation of y(inner), in the variable of `inner`."""
        slope = inner.derivative()
        if not slope:
            raise InputError("a pull-back needs a map that is not constant")
        p = self.p(inner) * slope - slope.derivative() / slope
        larger = join(field or self.field, self.field, inner.field)
        return Equation.monic(p, self.q(inner) * slope * slope, larger, inner.variable, self.function)

    def twisted(self, u: RationalFunction | PowerProduct) -> Equation:
        """The equation of θ y, where θ is the given product or θ'/θ the given function."""
        v = u.logarithmic_derivative() if isinstance(u, PowerProduct) else u
        q = self.q - v.derivative() + v * (v - self.p)
        return Equation.monic(self.p - v * 2, q, join(self.field, v.field), self.variable, self.function)

    def operator(self) -> list[Poly]:
        """[a0, a1, a2, ...] as polynomials."""
        common = ONE
        for c in self.lower:
            common = c.den if common is ONE else common.lcm(c.den)
        return [*[c.num * (common // c.den) for c in reversed(self.lower)], common]


def written_equation(coefficients: Sequence[Formula], function: str) -> Formula:
    """a2 y'' + a1 y' + a0 y = 0, or the like of any order."""
    unknowns = _derivatives(symbol(function), len(coefficients) - 1)
    return call("Eq", add(*(c * unknown for c, unknown in zip(coefficients, unknowns))), 0)


def _derivatives(y: Formula, order: int) -> list[Formula]:
    return [*(call("prime", y, k) for k in range(order, 0, -1)), y]


def understood(source: object, convert: Converter, variable: str | None, least: int = 2) -> Understood:
    """What an equation of at least an order says, in whatever form it is given."""
    if isinstance(source, str):
        return _from_text(source, variable, least)
    if (rows := _matrix_rows(source)) is not None:
        variable = variable or convert.own_variable(entry for row in rows for entry in row)
        return understand(listing(*(listing(*map(convert, row)) for row in rows)), variable)
    if isinstance(source, (tuple, list)):
        return _from_coefficients(source, convert, variable, least)
    if isinstance(source, Linear):
        return source.understood(variable, least)
    return understand(convert(source), variable, None, least)


def _matrix_rows(source: object) -> list[list[object]] | None:
    """The rows of nested lists, or of a matrix of SymPy, NumPy or Sage."""
    if not isinstance(source, (tuple, list)) and (bool(getattr(source, "shape", None)) or hasattr(source, "nrows")):
        source = getattr(source, "rows" if hasattr(source, "nrows") else "tolist")()
    if not isinstance(source, (tuple, list)) or not source:
        return None
    rows = [row.list() if hasattr(row, "dot_product") else row for row in source]
    return [list(row) for row in rows] if all(isinstance(row, (tuple, list)) for row in rows) else None


def as_equation(source: object) -> Equation:
    """An `Equation` as it is, with what it has already computed; anything else is read."""
    return source if isinstance(source, Equation) else Equation(source)


def _from_text(source: str, variable: str | None, least: int) -> Understood:
    equations, conditions, functions, variable, signs = read_statement(source, variable)
    if conditions or signs or len(equations) != 1:
        raise InputError("one equation is due: dsolve takes initial values, signs and lists of equations")
    return understand(equations[0], variable, functions[0] if len(functions) == 1 else None, least)


def _from_coefficients(source: Sequence[object], convert: Converter, variable: str | None, least: int) -> Understood:
    if len(source) <= least:
        raise InputError(f"an equation has three coefficients (a2, a1, a0) or more, not {len(source)}")
    order_check(len(source) - 1)
    variable = variable or convert.own_variable(source)
    coefficients = [convert(c, variable or "x") for c in source]
    names = set().union(*(c.names() for c in coefficients))
    y = symbol(next(name for k in range(len(names) + 2) if (name := "y" + "_" * k) not in (*names, variable)))
    unknowns = _derivatives(y, len(source) - 1) if source[1:] else [call("prime", y, 0)]
    terms = tuple(Formula("product", None, pair) for pair in zip(coefficients, unknowns))
    return understand(Formula("sum", None, terms), variable, None, least)


Reading = Equation | OtherCoefficients | MatrixEntries


def read(source: object, variable: object = None) -> Reading:
    """The equation; or, if it first needs a change of variable or a cyclic vector, what was read. That pickles."""
    if isinstance(source, (OtherCoefficients, MatrixEntries)):
        return source
    try:
        return as_equation(source) if variable is None else Equation(source, variable)
    except Unreduced as refusal:
        return refusal.reading
