"""Places and divisors of a function field."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import fmpq

from pullback.function_field.function import Function
from pullback.function_field.puiseux import Branch
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import Field, Scalar, as_rational, coordinates, scalar_formula
from riccati.algebra.linear import kernel
from riccati.algebra.poly import Poly, polynomial, polynomial_formula
from riccati.algebra.series import Laurent
from riccati.errors import DoesNotExistError, InputError
from riccati.foreign import Sage, SymPy
from riccati.formula.latex import latex
from riccati.formula.text import plain
from riccati.formula.tree import INFINITY, Formula, call, number, symbol
from riccati.homes import upward
from riccati.pickles import Reduced, stored
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader, quoted

if TYPE_CHECKING:
    from pullback.function_field.field import FunctionField
    from pullback.function_field.radical import Radical


def rational_number(c: object) -> fmpq:
    """A rational number given in any form."""
    formula = Converter()(c)
    value = None if formula.names() else as_rational(Reader.of([], "").scalar(formula))
    if value is None:
        raise InputError(f"a rational number is due, not {quoted(formula)}")
    return value


def as_fraction(c: object) -> Fraction:
    value = rational_number(c)
    return Fraction(int(value.p), int(value.q))


class Place:
    """A point of the smooth curve together with its conjugates over the constants.

    It lies above the roots of the irreducible polynomial `below` (None for infinity), with index `ramification`.
    `degree` is the number of complex points.

    EXAMPLES:

    >>> from pullback import plane_curve
    >>> K = plane_curve("s^2 = t^3 + 1")
    >>> [(place.degree, place.ramification) for place in K.places_above("t^3 + 1")]
    [(1, 2), (2, 2)]
    """

    def __init__(self, field: FunctionField, below: Poly | None, index: int, branch: Branch) -> None:
        self.field, self.below, self._index, self._branch = field, below, index, branch
        self.ramification = branch.ramification
        self.degree = branch.field.total_degree // field.constants.total_degree

    def __reduce__(self) -> Reduced:
        return stored(_place, self.field, self.below, self._index)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Place) and (self._index, self.below, self.field) == (
            other._index,
            other.below,
            other.field,
        )

    def __hash__(self) -> int:
        return hash((self._index, self.below))

    @property
    def residue_field(self) -> Field:
        """The field that the coordinates of one of the points generate."""
        return self._branch.field

    def series(self, f: Function, length: int = 1) -> Laurent[Poly]:
        """A nonzero function in a local parameter, with at least `length` significant terms.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + t")
        >>> K.place(0, 0).series(K("t")).valuation
        2
        """
        if not f:
            raise InputError("the zero function has no valuation")
        return self._branch.significant(f.num, length) / self._branch.of_x(f.den, length)

    def polynomial_series(self, f: Bivariate, length: int = 1) -> Laurent[Poly]:
        """The expansion of a polynomial in the two coordinates, by the local parameter."""
        return self._branch.significant(f, length)

    def valuation(self, f: object) -> int:
        """The order of vanishing of a nonzero function.

        INPUT:

        - `f` -- a function, or anything that the field turns into one

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.place("oo").valuation("s")
        -3
        """
        return self.series(self.field(f)).valuation

    def _value(self, f: Function) -> Scalar | None:
        series = self.series(f) if f else None
        return (
            fmpq(0) if series is None or series.valuation > 0 else series.leading() if series.valuation == 0 else None
        )

    def value(self, f: object) -> Formula:
        """The value of a function at one of the conjugate points; `oo` at a pole.

        INPUT:

        - `f` -- a function, or anything that the field turns into one

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.place(2, 3).value("s/t")
        3/2
        """
        value = self._value(self.field(f))
        return INFINITY if value is None else scalar_formula(value)

    @property
    def point(self) -> tuple[Formula, Formula]:
        """The values of the two coordinates.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.place(-1).point
        (-1, 0)
        """
        return self.value(self.field.x), self.value(self.field.y)

    def _description(self) -> list[Formula]:
        """The coordinates of a rational point; otherwise equations that the conjugate points satisfy."""
        if self.degree == 1:
            return list(self.point[: min(self.field.degree, 2)])
        x, y = self.field.variables
        if self.below is None:
            return [call("Eq", symbol(x), INFINITY), *self._ordinate(y, 1)]
        return [call("Eq", polynomial_formula(self.below, x), 0), *self._ordinate(y, self.below.degree())]

    def _ordinate(self, name: str, width: int) -> list[Formula]:
        value, branch = self._value(self.field.y), self._branch
        if self.field.degree == 1 or value is None:
            return [call("Eq", symbol(name), INFINITY)] * (self.field.degree > 1)
        monomials = [
            (branch.centre or fmpq(1)) ** i * value**j for j in range(self.degree // width + 1) for i in range(width)
        ]
        columns = [coordinates(c, branch.field, self.field.constants) for c in monomials]
        first = kernel(list(zip(*columns)), len(columns))[0]
        relation = Bivariate(polynomial(first[k : k + width]) for k in range(0, len(first), width)).primitive()
        return [call("Eq", relation.formula(self.field.variables), 0)]

    def _twin(self) -> int:
        """0, or this place's number among several with the same description."""
        alike = [p for p in self.field.places_above(self.below) if p._description() == self._description()]
        return alike.index(self) + 1 if len(alike) > 1 else 0

    def __repr__(self) -> str:
        return f"({', '.join(map(plain, self._description()))})" + (f"_{k}" if (k := self._twin()) else "")

    def latex(self) -> str:
        r"""The point, or the equations of the conjugate points, in LaTeX.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> print(K.place(2, 3).latex())
        \left(2,\ 3\right)
        """
        inside = r",\ ".join(map(latex, self._description())).replace(r"\mathit{oo}", r"\infty")
        return rf"\left({inside}\right)" + (f"_{{{k}}}" if (k := self._twin()) else "")

    def _latex_(self) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> SymPy:
        """The coordinates of a rational point; otherwise equations that the conjugate points satisfy.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.place(2, 3).to_sympy()
        (2, 3)
        """
        return tuple(f.to_sympy() for f in self._description())

    def to_sage(self) -> Sage:
        """The place of `field.to_sage()`.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> plane_curve("s^2 = t^3 + 1").place(0, 1).to_sage()  # doctest: +SKIP
        Place (t, s - 1)
        """
        return upward("pullback.bridges.sage", "place_to_sage")(self)

    def divisor(self) -> Divisor:
        """The place as a divisor.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.place(2, 3).divisor().degree
        Fraction(1, 1)
        """
        return Divisor(self.field, {self: 1})

    def __add__(self, other: Place | Divisor) -> Divisor:
        return self.divisor() + other

    def __sub__(self, other: Place | Divisor) -> Divisor:
        return self.divisor() - other

    def __neg__(self) -> Divisor:
        return -self.divisor()

    def __mul__(self, c: object) -> Divisor:
        return self.divisor() * c

    __rmul__ = __mul__


def _place(field: FunctionField, below: Poly | None, index: int) -> Place:
    return field.places_above(below)[index]


class Divisor:
    """A finite sum of places with rational coefficients. `divisor[place]` is a `Fraction`.

    EXAMPLES:

    >>> from pullback import plane_curve
    >>> K = plane_curve("s^2 = t^3 + 1")
    >>> D = K.place(0, 1) - K.place("oo")
    >>> D
    (0, 1) - (oo, oo)
    >>> D[K.place("oo")]
    Fraction(-1, 1)
    """

    def __init__(self, field: FunctionField, coefficients: Mapping[Place, object]) -> None:
        self.field = field
        self._coefficients = {place: as_fraction(c) for place, c in coefficients.items() if c}
        if any(place.field != field for place in coefficients):
            raise InputError("the places belong to different curves")

    def __reduce__(self) -> Reduced:
        return stored(Divisor, self.field, self._coefficients)

    def __getitem__(self, place: Place) -> Fraction:
        return self._coefficients.get(place, Fraction(0))

    def items(self) -> Iterator[tuple[Place, Fraction]]:
        """The pairs of a place and its coefficient.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> D = K.place(0, 1) - K.place("oo")
        >>> list(D.items())
        [((0, 1), Fraction(1, 1)), ((oo, oo), Fraction(-1, 1))]
        """
        return iter(self._coefficients.items())

    @property
    def support(self) -> tuple[Place, ...]:
        """The places whose coefficient is not 0.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> D = K.place(0, 1) - K.place("oo")
        >>> D.support
        ((0, 1), (oo, oo))
        """
        return tuple(self._coefficients)

    @property
    def degree(self) -> Fraction:
        """The sum of the coefficients, each times the degree of its place.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> (3 * K.place("oo")).degree
        Fraction(3, 1)
        """
        return sum((c * place.degree for place, c in self.items()), Fraction(0))

    def __add__(self, other: Place | Divisor | int) -> Divisor:
        if not isinstance(other, (Place, Divisor)):
            return self if other == 0 else NotImplemented
        more = other.divisor() if isinstance(other, Place) else other
        return Divisor(self.field, {place: self[place] + more[place] for place in self.support + more.support})

    __radd__ = __add__

    def __mul__(self, c: object) -> Divisor:
        scale = as_fraction(c)
        return Divisor(self.field, {place: n * scale for place, n in self.items()})

    __rmul__ = __mul__

    def __truediv__(self, c: object) -> Divisor:
        return self * (1 / as_fraction(c))

    def __neg__(self) -> Divisor:
        return self * -1

    def __sub__(self, other: Place | Divisor) -> Divisor:
        return self + -other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Divisor) and self._coefficients == other._coefficients

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def riemann_roch(self) -> list[Function]:
        """A basis of L(D), the functions f with div f + D ≥ 0.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> (3 * K.place("oo")).riemann_roch()
        [1, t, s]
        """
        return self.field.riemann_roch(self)

    def is_principal(self) -> bool:
        """Whether this is the divisor of a rational function.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> D = K.place(0, 1) - K.place("oo")
        >>> D.is_principal(), (3 * D).is_principal()
        (False, True)
        """
        return all(c.denominator == 1 for _, c in self.items()) and not self.degree and bool((-self).riemann_roch())

    def function(self) -> Function:
        """The function with this divisor, unique up to a constant.

        ERRORS: `DoesNotExistError` if the divisor is not principal.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> D = K.place(0, 1) - K.place("oo")
        >>> (3 * D).function()
        s - 1
        """
        found = [] if self.degree or any(c.denominator > 1 for _, c in self.items()) else (-self).riemann_roch()
        if not found:
            raise DoesNotExistError("the divisor is not principal")
        return found[0]

    def radical(self) -> Radical:
        """The radical function with this divisor, unique up to a constant.

        ERRORS: `DoesNotExistError` if no multiple of the divisor is principal. Except on a line or on s² = cubic(t),
        that is a `LimitError` unless the degree shows it.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> (K.place(0, 1) - K.place("oo")).radical()
        (1 - s)**(1/3)
        """
        found: Radical = upward("pullback.models.products", "radical_with")(self)
        return found

    def to_sympy(self) -> SymPy:
        """The pairs of a place, as `Place.to_sympy` gives it, and its coefficient.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> D = K.place(0, 1) - K.place("oo")
        >>> D.to_sympy()
        [((0, 1), 1), ((oo, oo), -1)]
        """
        return [(place.to_sympy(), number(c).to_sympy()) for place, c in self.items()]

    def to_sage(self) -> Sage:
        """The divisor of `field.to_sage()`.

        ERRORS: `LimitError` unless the multiplicities are integers.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> plane_curve("s^2 = t^3 + 1")("s").divisor().to_sage().degree()  # doctest: +SKIP
        0
        """
        return upward("pullback.bridges.sage", "divisor_to_sage")(self)

    def _written(self, in_latex: bool) -> str:
        text = ""
        for place, c in sorted(self.items(), key=lambda pair: (pair[1] < 0, pair[0].degree)):
            size = number(fmpq(abs(c.numerator), c.denominator))
            weight = "" if abs(c) == 1 else latex(size) if in_latex else f"{size}*"
            text += (" - " if c < 0 else " + ") + weight + (place.latex() if in_latex else repr(place))
        return text.removeprefix(" + ").strip() or "0"

    def __repr__(self) -> str:
        return self._written(False)

    def latex(self) -> str:
        r"""The sum in LaTeX, without delimiters.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> D = K.place(0, 1) - K.place("oo")
        >>> print(D.latex())
        \left(0,\ 1\right) - \left(\infty,\ \infty\right)
        """
        return self._written(True)

    def _latex_(self) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"
