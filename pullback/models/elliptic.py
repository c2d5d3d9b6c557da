"""Elliptic curves s² = cubic(t): the j-invariant, the group law, and torsion over Q."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count
from math import gcd
from operator import add

from pullback.function_field.divisor import Place
from pullback.function_field.field import FunctionField
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.factorisation import roots, square_root
from riccati.algebra.field import QQ, Field, Scalar, lowered, scalar_formula
from riccati.algebra.modular import lucky, small_primes, specialisations
from riccati.algebra.poly import ONE, ZERO, Poly, X, polynomial
from riccati.algebra.powers import square_and_multiply
from riccati.algebra.rational_function import rational
from riccati.errors import InputError
from riccati.foreign import Sage, SymPy
from riccati.formula.tree import INFINITY, Formula, Printable, call, symbol
from riccati.homes import upward
from riccati.numbers import integer
from riccati.pickles import Stored
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader

Coordinates = tuple[Scalar, Scalar] | None  # None is the point at infinity


def monomials(pole: int) -> list[tuple[int, int]]:
    """The exponents (i, j) of the t^i s^j with poles of order up to `pole`."""
    return [(k // 2, 0) if k % 2 == 0 else ((k - 3) // 2, 1) for k in range(pole + 1) if k != 1]


def add_points(cubic: Poly, first: Coordinates, second: Coordinates) -> Coordinates:
    """The chord-and-tangent sum."""
    if first is None or second is None:
        return first or second
    (t1, s1), (t2, s2) = first, second
    if t1 == t2 and s1 == -s2:
        return None
    slope = cubic.derivative()(t1) / (2 * s1) if t1 == t2 else (s2 - s1) / (t2 - t1)
    t = (slope * slope - cubic[2]) / cubic[3] - t1 - t2
    return lowered(t), lowered(-s1 - slope * (t - t1))


@dataclass(frozen=True, repr=False)
class EllipticCurve(Printable):
    """s² = cubic(t) over `constants`, with the point at infinity as zero. `curve(t, s)` is a point.

    EXAMPLES:

    >>> from pullback import elliptic_curve
    >>> E = elliptic_curve("s^2 = t^3 + 1")
    >>> E(2, 3) + E(0, 1)
    (-1, 0)
    """

    cubic: Poly
    constants: Field
    variables: tuple[str, str] = ("t", "s")

    @property
    def function_field(self) -> FunctionField:
        """K(t, s), with its places and divisors.

        EXAMPLES:

        >>> from pullback import elliptic_curve
        >>> E = elliptic_curve("s^2 = t^3 + 1")
        >>> E.function_field.genus
        1
        """
        return FunctionField(Bivariate([-self.cubic, ZERO, ONE]), self.constants, self.variables)

    def formula(self) -> Formula:
        """The curve's equation."""
        t, s = self.variables
        return call("Eq", symbol(s) ** 2, rational(self.cubic, t).formula())

    @property
    def j_invariant(self) -> Formula:
        """The j-invariant, which is 1728 for s² = t³ + t.

        EXAMPLES:

        >>> from pullback import elliptic_curve
        >>> elliptic_curve("s^2 = t^3 + t").j_invariant
        1728
        """
        d, c, b, a = self.cubic.coefficients()
        discriminant = b * b * c * c - 4 * a * c**3 - 4 * b**3 * d - 27 * a * a * d * d + 18 * a * b * c * d
        return scalar_formula(256 * (b * b - 3 * a * c) ** 3 / (a * a * discriminant))

    @property
    def zero(self) -> Point:
        """The point at infinity.

        EXAMPLES:

        >>> from pullback import elliptic_curve
        >>> E = elliptic_curve("s^2 = t^3 + 1")
        >>> E(2, 3) * 6 == E.zero
        True
        """
        return Point(self, None)

    def __call__(self, t: object, s: object) -> Point:
        reader = Reader("", self.constants)
        t0, s0 = (reader.scalar(Converter()(c)) for c in (t, s))
        if s0 * s0 != self.cubic(t0):
            raise InputError(f"({t}, {s}) is not on the curve {self}")
        return Point(self, (t0, s0))

    def torsion_points(self) -> list[Point]:
        """The torsion points over a number field: the roots of the division polynomials that reduction allows.

        ERRORS: `InputError` if the curve has parameters.

        EXAMPLES:

        >>> from pullback import elliptic_curve
        >>> E = elliptic_curve("s^2 = t^3 + 1")
        >>> E.torsion_points()
        [O, (-1, 0), (0, -1), (0, 1), (2, -3), (2, 3)]
        """
        if self.constants.parameters:
            raise InputError("torsion points are computed over number fields, not with parameters")
        bound = self._torsion_bound()
        found: list[Coordinates] = [None]
        for t in roots(_division_polynomial(self.cubic, bound) * self.cubic, self.constants) if bound > 1 else []:
            s = square_root(self.cubic(t), self.constants)
            found += [] if s is None else dict.fromkeys([(t, s), (t, lowered(-s))])
        points = [Point(self, point) for point in found]
        return sorted((point for point in points if point * bound == self.zero), key=lambda p: (p.order(), str(p)))

    def torsion_group(self) -> tuple[int, ...]:
        """The orders of the cyclic factors of the torsion group, largest first.

        EXAMPLES:

        >>> from pullback import elliptic_curve
        >>> E = elliptic_curve("s^2 = t^3 + 1")
        >>> E.torsion_group()
        (6,)
        """
        orders = [point.order() or 0 for point in self.torsion_points()]
        return tuple(n for n in (max(orders), len(orders) // max(orders)) if n > 1)

    def _torsion_bound(self) -> int:
        """A multiple of the order of the torsion group, which injects into the points modulo good odd primes."""
        bound, good = 0, 0
        for image, f in lucky(lambda at: at.faithful(self.cubic), specialisations(self.constants, small_primes())):
            if f.gcd(f.derivative()).degree() == 0:
                p = image.prime
                bound = gcd(bound, p + 1 + sum((pow(int(f(t)), p // 2, p) + 1) % p - 1 for t in range(p)))
                if (good := good + 1) == 12:
                    break
        return bound

    def to_sage(self) -> Sage:
        """Sage's `EllipticCurve`, in the coordinates (a t, a s), where a is the cubic's leading coefficient.

        EXAMPLES:

        >>> from pullback import elliptic_curve
        >>> E = elliptic_curve("s^2 = t^3 + 1")
        >>> E.to_sage()  # doctest: +SKIP
        Elliptic Curve defined by y^2 = x^3 + 1 over Rational Field
        """
        return upward("pullback.bridges.sage", "elliptic_curve_to_sage")(self)


def _division_polynomial(cubic: Poly, n: int) -> Poly:
    """The n-th division polynomial in t, without its factor 2s for even n."""
    d, c, b, a = cubic.coefficients()
    b2, b4, b6 = 4 * b, 2 * a * c, 4 * a * a * d
    b8, square = (b2 * b6 - b4 * b4) / 4, polynomial([b6, 2 * b4, b2, 4]) ** 2
    fourth = polynomial([b4 * b8 - b6 * b6, b2 * b8 - b4 * b6, 10 * b8, 10 * b6, 5 * b4, b2, 2])
    f = [ZERO, ONE, ONE, polynomial([b8, 3 * b6, 3 * b4, b2, 3]), fourth]
    for k in range(5, n + 1):
        m = k // 2
        if k % 2:
            left, right = f[m + 2] * f[m] ** 3, f[m - 1] * f[m + 1] ** 3
            f.append(left - right * square if m % 2 else left * square - right)
        else:
            f.append(f[m] * (f[m + 2] * f[m - 1] ** 2 - f[m - 2] * f[m + 1] ** 2))
    return f[n](X * a)


@dataclass(frozen=True, repr=False)
class Point(Stored):
    """A point of an elliptic curve. Points add, negate and multiply by integers.

    EXAMPLES:

    >>> from pullback import elliptic_curve
    >>> E = elliptic_curve("s^2 = t^3 + 1")
    >>> (E(2, 3) * 2).order()
    3
    """

    curve: EllipticCurve
    coordinates: Coordinates

    def __add__(self, other: Point) -> Point:
        if other.curve != self.curve:
            raise InputError("the points lie on different curves")
        return Point(self.curve, add_points(self.curve.cubic, self.coordinates, other.coordinates))

    def __neg__(self) -> Point:
        return self if self.coordinates is None else Point(self.curve, (self.coordinates[0], -self.coordinates[1]))

    def __sub__(self, other: Point) -> Point:
        return self + -other

    def __mul__(self, n: int) -> Point:
        n = integer(n, "the multiple of a point")
        return square_and_multiply(-self if n < 0 else self, abs(n), self.curve.zero, add)

    __rmul__ = __mul__

    def order(self) -> int | None:
        """The order of a point over the curve's number field, or None if it is infinite."""
        if self.curve.constants.parameters:
            raise InputError("orders are computed over number fields, not with parameters")
        bound = 12 if self.curve.constants is QQ else self.curve._torsion_bound()  # Mazur's theorem
        multiple = self
        for n in count(1):
            if multiple.coordinates is None or n > bound:
                break
            multiple = multiple + self
        return n if n <= bound else None

    def place(self) -> Place:
        field = self.curve.function_field
        return field.place(None) if self.coordinates is None else field.place(*self.coordinates)

    def __repr__(self) -> str:
        return "O" if self.coordinates is None else f"({', '.join(str(scalar_formula(c)) for c in self.coordinates)})"

    def latex(self) -> str:
        if self.coordinates is None:
            return r"\mathcal{O}"
        return r"\left(" + ", ".join(scalar_formula(c).latex() for c in self.coordinates) + r"\right)"

    def _latex_(self) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> SymPy:
        """The two coordinates; both are `oo` at the zero of the group."""
        return tuple(
            f.to_sympy()
            for f in ([INFINITY] * 2 if self.coordinates is None else map(scalar_formula, self.coordinates))
        )

    def to_sage(self) -> Sage:
        """The point on `curve.to_sage()`."""
        return upward("pullback.bridges.sage", "point_to_sage")(self)
