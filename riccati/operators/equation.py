"""An equation as a monic operator with a name for its unknown, and at order 2 its normal form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from riccati.algebra.field import Field
from riccati.algebra.poly import Poly, product
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.errors import InputError
from riccati.foreign import Sage, SymPy
from riccati.formula.tree import Formula, Printable
from riccati.homes import upward
from riccati.operators.arithmetic import UNIT, monic
from riccati.operators.operator import Operator
from riccati.operators.poles import Pole, poles
from riccati.operators.singular_points import Singularities, SingularPoint
from riccati.operators.sources import Linear, understood, written_equation
from riccati.pickles import Reduced, stored
from riccati.reading.convert import Converter
from riccati.reading.linear_form import MatrixEntries, OtherCoefficients, Understood, Unreduced, VectorField


@dataclass
class _NormalData:
    """What has been computed of the normal form. Equations that are known to have the same one share it."""

    r: RationalFunction | None = None
    pole_polynomial: Poly | None = None


class Equation(Linear, Printable):
    """L(y) = 0, for a monic `operator` L with rational functions of `variable` over `field`.

    `source` is text, a SymPy or Sage equation, the coefficients from the highest down, an `Operator` or an `Equation`.
    `variable` names the variable where the source leaves it open. At order 2 it is y'' + p y' + q y = 0. Two equations
    are equal if they differ by a factor.

    ERRORS: `InputError` if the source cannot be read, or is no such equation.

    EXAMPLES:

    >>> from riccati import Equation
    >>> Equation("x y'' + y' = y") == Equation(("x", 1, -1))
    True
    """

    operator: Operator
    variable: str
    function: str
    field: Field
    variable_is_assumed: bool
    base: object = None  # the curve of the coefficients, if that is not the line
    _normal: _NormalData

    def __init__(self, source: object, variable: object = None) -> None:
        convert = Converter()
        name = None if variable is None else convert.name(variable)
        coefficients, name, function, field, assumed = understood(source, convert, name)
        normal = source._normal if isinstance(source, Equation) else _NormalData()
        self._set(Operator.of(monic(coefficients[::-1]), field, name), function, assumed, normal)

    def _set(self, operator: Operator, function: str, assumed: bool, normal: _NormalData) -> Equation:
        vars(self).update(operator=operator, field=operator.field, variable=operator.variable, function=function)
        vars(self).update(variable_is_assumed=assumed, _normal=normal)
        return self

    def _like(self, operator: Operator, normal: _NormalData | None = None) -> Equation:
        return Equation.__new__(Equation)._set(operator, self.function, False, normal or _NormalData())

    def understood(self, variable: str | None, least: int) -> Understood:
        """Its coefficients, if the variable is its own."""
        found = self.operator.understood(variable, least)
        return found._replace(function=self.function, assumed=self.variable_is_assumed)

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
        return Equation.of((*UNIT, p, q), field, variable, function, assumed)

    @staticmethod
    def of(
        coefficients: Sequence[RationalFunction],
        field: Field,
        variable: str,
        function: str = "y",
        assumed: bool = False,
    ) -> Equation:
        """The equation with these coefficients, from the highest down, over a given field."""
        operator = Operator.of(monic(coefficients[::-1]), field, variable)
        return Equation.__new__(Equation)._set(operator, function, assumed, _NormalData())

    @property
    def order(self) -> int:
        """The order of the highest derivative.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("y^(4) = x y").order
        4
        """
        return self.operator.order

    def _of_second_order(self) -> tuple[RationalFunction, ...]:
        if self.order != 2:
            raise InputError(f"the equation has order {self.order}, and this is defined for order 2 only")
        return self.operator.terms

    @cached_property
    def p(self) -> RationalFunction:
        """The coefficient of y' in y'' + p y' + q y = 0.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("x y'' + 2y' = y").p
        2/x
        """
        return self._of_second_order()[1]

    @cached_property
    def q(self) -> RationalFunction:
        """The coefficient of y in y'' + p y' + q y = 0.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("x y'' + 2y' = y").q
        -1/x
        """
        return self._of_second_order()[0]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an Equation is immutable")

    def __reduce__(self) -> Reduced:
        names = self.variable, self.function, self.variable_is_assumed
        return stored(Equation.of, self.operator.coefficients, self.field, *names)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Equation) or other.base is not None:
            return False
        mine, theirs = (Operator.of(equation.operator.terms, equation.field, "") for equation in (self, other))
        return mine == theirs

    def __hash__(self) -> int:
        return hash(self.operator)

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
        return self._like(self.operator.over(field), _NormalData(self._normal.r))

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
            a, d, name = self.p.num / 2, self.p.den, self.p.variable
            square = RationalFunction(a * (a - d.derivative()) + a.derivative() * d, d * d, name)
            self._normal.r = square - self.q if a else -self.q
        return self._normal.r

    def normal_form(self) -> Equation:
        """The equation z'' = r z. It has the same projective Galois group and exponent differences.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("x y'' + 2y' + x y = 0").normal_form()
        y'' + y = 0
        """
        return (
            self._like(Operator.of((-self.r, NOUGHT, *UNIT), self.field, self.variable), self._normal)
            if self.p
            else self
        )

    @cached_property
    def poles(self) -> tuple[Pole, ...]:
        """The poles of r, one for each irreducible factor, and last the point at infinity, singular or not."""
        return poles(self.operator, self.r, self.r.den)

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
        points = poles(self.operator, self.r, self.p.den * self.q.den) if self.order == 2 else None
        return tuple(point for point in points or Singularities(self.operator).points if point.is_singular)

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
        return tuple([rational(c, self.variable) for c in reversed(self.polynomials)])

    @property
    def polynomials(self) -> list[Poly]:
        """The same from the lowest up, as `Poly`s."""
        return self.operator.polynomials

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

        return sympy.Eq(Operator(self).applied(self.function), 0)

    def to_sage(self) -> Sage:
        """The equation in Sage's symbolic ring.

        EXAMPLES:

        >>> from riccati import Equation
        >>> Equation("y'' = x y").to_sage()  # doctest: +SKIP
        -x*y(x) + diff(y(x), x, x) == 0
        """
        return upward("riccati.bridges.sage", "applied")(self.coefficients, self.function, self.variable) == 0

    def composed(self, inner: RationalFunction, field: Field | None = None) -> Equation:
        """The equation of y(inner), in the variable of `inner`."""
        return self._like(self.operator.over(field or self.field).composed(inner))

    def twisted(self, u: RationalFunction | PowerProduct) -> Equation:
        """The equation of θ y, where θ is the given product or θ'/θ the given function."""
        return self._like(self.operator.twisted(u.logarithmic_derivative() if isinstance(u, PowerProduct) else u))


def as_equation(source: object) -> Equation:
    """An `Equation` as it is, with what it has already computed; anything else is read."""
    return source if isinstance(source, Equation) else Equation(source)


Reading = Equation | OtherCoefficients | MatrixEntries | VectorField


def read(source: object, variable: object = None) -> Reading:
    """The equation; or, if it first needs a change of variable or a cyclic vector, what was read. That pickles."""
    if isinstance(source, (OtherCoefficients, MatrixEntries, VectorField)):
        return source
    try:
        return as_equation(source) if variable is None else Equation(source, variable)
    except Unreduced as refusal:
        return refusal.reading


def area(equation: Equation) -> fmpq:
    """2 + Σ (difference - 1): the degree of Klein's map, over half the order of the group."""
    return fmpq(2) + sum((pole.difference - 1) * pole.degree for pole in equation.poles if pole.difference is not None)
