"""The function field K(x, y) of an absolutely irreducible plane curve."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cached_property

from flint import fmpq

from pullback.function_field.divisor import Divisor, Place
from pullback.function_field.function import Function
from pullback.function_field.irreducibility import certainly_irreducible
from pullback.function_field.puiseux import branches
from pullback.function_field.radical import Radical
from pullback.function_field.riemann_roch import by_lagrange, riemann_roch
from pullback.function_field.separated import SeparatedCurve, separated
from pullback.function_field.two_terms import short_formula
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.factorisation import factor
from riccati.algebra.field import Element, Field
from riccati.algebra.poly import Poly, X, constant
from riccati.algebra.power_sums import power_sums
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.errors import InputError
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, call
from riccati.homes import upward
from riccati.operators.equation import Equation
from riccati.pickles import Reduced, stored
from riccati.reading.convert import Converter, is_infinity
from riccati.reading.curves import read_bivariate
from riccati.reading.reader import Reader

ReducedBasis = list[tuple[Function, int]]


class FunctionField(Report):
    """K(x)[y]/(F), with `variables` naming x and y. The line K(x) itself has F = y.

    Calling the field turns text, a SymPy expression or a number into one of its functions. A Riccati polynomial
    comes with `riccati` = (p, q), which gives the derivation at once and confines the branching to their poles.
    `integral` computes the `reduced_basis`, where a smaller model of the field knows it.

    EXAMPLES:

    >>> from pullback import plane_curve
    >>> K = plane_curve("s^2 = t^3 + 1")
    >>> K.degree, K.genus, K("s^2")
    (2, 1, (t + 1)*(t**2 - t + 1))
    """

    def __init__(
        self,
        polynomial: Bivariate,
        constants: Field,
        variables: tuple[str, str],
        riccati: tuple[RationalFunction, RationalFunction] | None = None,
        integral: Callable[[], ReducedBasis] | None = None,
    ) -> None:
        self._integral = integral
        self.polynomial, self.constants, self.variables, self._riccati = polynomial, constants, variables, riccati
        self.degree = polynomial.degree()
        self._places: dict[Poly | None, list[Place]] = {}

    def __reduce__(self) -> Reduced:
        return stored(FunctionField, self.polynomial, self.constants, self.variables, self._riccati)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, FunctionField)
            and (self.polynomial, self.constants) == (other.polynomial, other.constants)
        )

    def __hash__(self) -> int:
        return hash(self.polynomial)

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        x, y = self.variables
        if self.degree == 1:
            return [("function field", f"{self.constants}({x})")]
        relation = call("Eq", self.polynomial.formula(self.variables), 0)
        return [("function field", f"{self.constants}({x}, {y}), of degree {self.degree}"), ("where", relation)]

    def to_sympy(self) -> SymPy:
        """The defining polynomial.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.to_sympy()
        s**2 - t**3 - 1
        """
        return self.polynomial.formula(self.variables).to_sympy()

    def to_sage(self) -> Sage:
        """The field as an extension of Sage's rational `FunctionField`.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.to_sage()  # doctest: +SKIP
        Function field in s defined by s^2 - t^3 - 1
        """
        return upward("pullback.bridges.sage", "field_to_sage")(self)

    def over(self, constants: Field) -> FunctionField:
        """The same curve over a larger field of constants."""
        return FunctionField(self.polynomial, constants, self.variables, self._riccati, self._integral)

    @property
    def x(self) -> Function:
        """The first coordinate, as a function.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.x.degree()
        2
        """
        return self(X)

    @property
    def y(self) -> Function:
        """The second coordinate, as a function.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.y.degree()
        3
        """
        return self(Y)

    def gens(self) -> tuple[Function, Function]:
        """The two coordinates, as functions.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.gens()
        (t, s)
        """
        return self.x, self.y

    def __call__(self, value: object) -> Function:
        if isinstance(value, Function):
            if value.field.polynomial != self.polynomial:
                raise InputError("the functions belong to different curves")
            return value if value.field is self else Function(self, value.num, value.den)
        if isinstance(value, RationalFunction):
            return Function(self, Bivariate([value.num]), value.den)
        if isinstance(value, (int, fmpq, Element, Poly)):
            return Function(self, Bivariate([value if isinstance(value, Poly) else constant(value)]))
        if isinstance(value, Bivariate):
            return Function(self, value)
        if isinstance(value, Radical) and value.field.polynomial == self.polynomial:
            return self._read(value.formula())
        return self._read(Converter()(value))

    def lost_in_formulas(self) -> str | None:
        """What the formula of one of its functions does not say."""
        return "it is a function on a curve, and only those of one variable are taken" if self.degree > 1 else None

    def _read(self, formula: Formula) -> Function:
        reader = Reader(self.variables[0], self.constants)
        top, bottom = read_bivariate(formula, reader, self.variables[1] if self.degree > 1 else "")
        if reader.field is not self.constants:
            raise InputError(f"the constants of {formula!s:.60} do not lie in {self.constants}: use extended()")
        return self(top) / self(bottom)

    def extended(self, *numbers: object) -> FunctionField:
        """The same curve with algebraic numbers, such as "sqrt(5)", adjoined to its constants.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> len(K.places_above(1)), len(K.extended("sqrt(2)").places_above(1))
        (1, 2)
        """
        reader = Reader(self.variables[0], self.constants)
        for value in numbers:
            reader.scalar(Converter()(value))
        return self.over(reader.field)

    def radical(self, *powers: tuple[object, object]) -> Radical:
        """The radical function Π fᵢ^eᵢ, from pairs (fᵢ, eᵢ) with rational eᵢ.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.radical(("s - 1", "1/3")).divisor()
        (0, 1) - (oo, oo)
        """
        total = Radical.of(self(1))
        for f, e in powers:
            total = total * Radical.of(self(f)) ** e
        return total

    @cached_property
    def dual(self) -> Function:
        """1/F_y."""
        return self(self.polynomial.derivative_y()).inverse()

    @cached_property
    def slope(self) -> Function:
        """dy/dx."""
        if self._riccati is not None:
            p, q = self._riccati
            return -(self.y * (self.y + p) + q)
        if self._maps is not None:
            return self.times_slope(rational(1))
        return -self(self.polynomial.derivative_x()) * self.dual

    @cached_property
    def _maps(self) -> tuple[RationalFunction, RationalFunction] | None:
        """(ψ, φ), if the curve is ψ(x) = φ(y) and of degree above 2."""
        pencils = separated(self.polynomial) if self.degree > 2 and self._riccati is None else None
        if pencils is None:
            return None
        # φ is moved to have a pole at ∞, and if it can a zero at 0. Then it has no constants that only ψ needs.
        (a, b), (c, d) = pencils
        k = d.degree()
        if c.degree() >= k:
            (a, b), (c, d), k = (b, a), (d, c), c.degree()
        ratio = c[k] / d[k]
        a, c = a - b * ratio, c - d * ratio
        if c[0]:
            ratio = d[0] / c[0]
            b, d = b - a * ratio, d - c * ratio
        top, bottom = d.primitive(), c.primitive()
        unit = top.leading() / d.leading() * c.leading() / bottom.leading()
        return RationalFunction(b * unit, a), RationalFunction(top, bottom)

    def times_slope(self, f: RationalFunction) -> Function:
        """f(y) dy/dx. Where the variables separate that is ψ'(x) times f(y)/φ'(y), a function on the curve z = φ(y).

        The division is done on that curve, whose polynomial is linear in z.
        """
        if not f or self._maps is None:
            return self.y.apply(f) * self.slope if f else self(0)
        psi, phi = self._maps
        line = FunctionField(Bivariate.in_y(phi.den) * X - Bivariate.in_y(phi.num), self.constants, self.variables)
        quotient = f / phi.derivative()
        below = line(Bivariate.in_y(quotient.num)) / Bivariate.in_y(quotient.den)
        n = max(below.num.width(), below.den.degree())
        *rows, den = (g.homogeneous(psi.num, psi.den, n) for g in (*below.num.rows, below.den))
        return Function(self, Bivariate(rows), den) * psi.derivative()

    @cached_property
    def power_sums(self) -> list[RationalFunction]:
        """The traces of y⁰, ..., y^(n-1), by Newton's identities."""
        rows = self.polynomial.rows
        return power_sums([RationalFunction(row, rows[-1]) for row in reversed(rows)], self.degree)

    @cached_property
    def separated(self) -> SeparatedCurve | None:
        """The curve as f(x) = g(y), if its variables separate."""
        return SeparatedCurve.of(self.polynomial, self.constants) if self.degree > 1 and not self._riccati else None

    def written(self, f: Bivariate, ascending: bool = False) -> Formula:
        """A polynomial in the coordinates. On a curve with separated variables it may be a sum of two products."""
        if self.degree == 2 and self.polynomial.width() > 4:
            return short_formula(f, self.variables, ((), ()), ascending)
        if self.degree <= 2 or f.degree() < 1 or f.width() < 1 or self.separated is None:
            return f.formula(self.variables, ascending)
        in_x, in_y = ([g for pair in self.separated.fibres for g, _ in pair[k] if g is not None] for k in (0, 1))
        return short_formula(f, self.variables, (in_x, in_y), ascending)

    @cached_property
    def reduced_basis(self) -> ReducedBasis | None:
        """Functions bᵢ with degrees dᵢ, 1 first, or None if no quick way to them is known.

        The x^j bᵢ with j + dᵢ ≤ k are a basis of the functions whose poles are at most those of x^k.
        """
        if self._integral is not None:
            return [(self(f), degree) for f, degree in self._integral()]
        if self.separated is None:
            return None
        found = [(Function(self, top, bottom), degree) for top, bottom, degree in self.separated.integral_elements()]
        free = ((f - f.trace() / self.degree, degree) for f, degree in sorted(found, key=lambda pair: pair[1]))
        return [(self(1), 0), *((Function(self, f.num.primitive(), f.den), degree) for f, degree in free)]

    @cached_property
    def critical_points(self) -> tuple[Poly | None, ...]:
        """Irreducible polynomials, and None for infinity, outside which the roots of F are distinct."""
        if self._riccati is not None:
            discriminant = self._riccati[0].den * self._riccati[1].den
        else:
            discriminant = self(self.polynomial.derivative_y()).norm().num * self.polynomial.rows[-1]
        return (*(f for f, _ in factor(discriminant, self.constants)), None)

    def _below(self, point: object) -> list[Poly | None]:
        if point is None or is_infinity(point):
            return [None]
        if isinstance(point, Poly):
            return [point.primitive()]
        f = self(point)
        if f.num.degree() > 0 or f.den.degree() > 0:
            raise InputError(f"a point is a constant, a polynomial in {self.variables[0]} or oo, not {point}")
        return [g for g, _ in factor(f.num[0] if f.num[0].degree() > 0 else X - f.num[0], self.constants)]

    def places_above(self, point: object) -> list[Place]:
        """The places above a constant, above the roots of a polynomial in x, or above infinity ("oo" or None).

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.places_above(2)
        [(2, 3), (2, -3)]
        """
        found = []
        for f in self._below(point):
            if f not in self._places:
                above = branches(self.polynomial, f, self.constants)
                self._places[f] = [Place(self, f, k, branch) for k, branch in enumerate(above)]
            found += self._places[f]
        return found

    def place(self, x: object, y: object = None) -> Place:
        """The one place with the given coordinates; y may be left out where x alone settles it.

        ERRORS: `InputError` unless just one place has these coordinates.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.place(-1).ramification
        2
        """
        found = self.places_above(x)
        if y is not None:
            infinite = is_infinity(y)
            f = 1 / self.y if infinite else self.y - y
            found = [place for place in found if not f or place.valuation(f) > 0]
        if len(found) != 1:
            raise InputError(f"{len(found)} places have these coordinates: places_above() lists them")
        return found[0]

    def branching(self, point: object) -> list[int]:
        """The ramification indices of the complex points above one complex point, largest first.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.branching(0), K.branching("oo")
        ([1, 1], [2])
        """
        first = self._below(point)[0]
        counts = Counter[int]()
        for place in self.places_above(first):
            counts[place.ramification] += place.degree // (1 if first is None else first.degree())
        return sorted(counts.elements(), reverse=True)

    def different(self) -> Divisor:
        """The ramification divisor of x.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.different().degree
        Fraction(4, 1)
        """
        points = self.critical_points
        if (
            self._riccati is not None
        ):  # where the exponent difference is an integer, every Riccati solution is meromorphic
            poles = Equation.monic(*self._riccati, self.constants, self.variables[0]).poles
            points = tuple(pole.polynomial for pole in poles if pole.difference is None or pole.difference.q > 1)
        elif self.separated is not None:
            whole = [
                f for above, below in self.separated.fibres for f, r in above if f and any(r % a for _, a in below)
            ]
            points = (*(g for f in whole for g, _ in factor(f, self.constants)), None)
        return Divisor(self, {p: p.ramification - 1 for f in points for p in self.places_above(f)})

    def canonical_divisor(self) -> Divisor:
        """The divisor of dx.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.canonical_divisor().degree
        Fraction(0, 1)
        """
        return self.different() - Divisor(self, {place: 2 * place.ramification for place in self.places_above(None)})

    @cached_property
    def genus(self) -> int:
        """The genus: from the two maps if the variables separate, else from a reduced basis or the places.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> plane_curve("s^4 + t^4 = 1").genus
        3
        """
        if self.separated is not None:
            return self.separated.genus
        if self._integral is not None and self.reduced_basis is not None:
            return sum(degree for _, degree in self.reduced_basis) - self.degree + 1
        return int(self.different().degree) // 2 - self.degree + 1

    def hyperelliptic(self) -> tuple[FunctionField, tuple[Function, Function]]:
        """A model s² = f(t), and its t and s as functions here. Without a small rational point, constants are added.

        ERRORS: `DoesNotExistError` if the curve has no such model.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> model, (t, s) = plane_curve("s^5 = t^2 - 1").hyperelliptic()
        >>> model.genus, t.degree()
        (2, 2)
        """
        found: tuple[FunctionField, tuple[Function, Function]]
        found = upward("pullback.models.double_covers", "hyperelliptic")(self)
        return found

    def is_irreducible(self) -> bool:
        """Whether the curve is irreducible over C: by a prime, or else by counting the functions without poles."""
        f = self.polynomial
        if certainly_irreducible(f, self.constants):
            return True
        if not f[0] or f.content().degree() > 0 or not self(f.derivative_y()).norm():
            return False
        return len(by_lagrange(Divisor(self, {}))) == 1

    def riemann_roch(self, divisor: Divisor) -> list[Function]:
        """A basis of the functions f with div f + divisor ≥ 0.

        EXAMPLES:

        >>> from pullback import plane_curve
        >>> K = plane_curve("s^2 = t^3 + 1")
        >>> K.riemann_roch(2 * K.place("oo"))
        [1, t]
        """
        return riemann_roch(divisor)

    def divisor_of(self, f: Function) -> Divisor:
        """The zeros and poles lie above the roots of the denominator, the numerator's norm and F's leading term."""
        if not f:
            raise InputError("the zero function has no divisor")
        parts = [f.den, f.num.content()]
        if f.num.degree() > 0:
            parts += [self(f.num.divided(parts[1])).norm().num, self.polynomial.rows[-1]]
        below = dict.fromkeys([*(g for part in parts for g, _ in factor(part, self.constants)), None])
        return Divisor(self, {place: place.valuation(f) for g in below for place in self.places_above(g)})
