"""Polynomials in two variables (x, y), held as polynomials in y over K[x]."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from operator import mul

from flint import fmpq

from riccati.algebra.field import QQ, Field, Number, Scalar, join, scalar_formula, summand_formula
from riccati.algebra.poly import ONE, ZERO, Algebra, Poly, constant, polynomial
from riccati.algebra.powers import square_and_multiply
from riccati.algebra.rational_function import RationalFunction
from riccati.formula.tree import Formula, add, multiply, power, symbol
from riccati.pickles import Reduced, stored

MANY_ROWS = 6  # from which on one long product beats many short ones


class Bivariate:
    """Σ rows[j](x) y^j. A `Poly` operand is a polynomial in x."""

    __slots__ = ("rows",)

    def __init__(self, rows: Iterable[Poly]) -> None:
        kept = list(rows)
        while kept and not kept[-1]:
            kept.pop()
        self.rows = tuple(kept)

    def __reduce__(self) -> Reduced:
        return stored(Bivariate, self.rows)

    def __repr__(self) -> str:
        return repr(self.formula(("x", "y")))

    @staticmethod
    def in_y(f: Poly) -> Bivariate:
        return Bivariate(constant(c).lowered() for c in f.coefficients())

    @staticmethod
    def cleared(coefficients: Sequence[RationalFunction]) -> tuple[Bivariate, Poly]:
        """A polynomial over K(x) as a numerator and its least common denominator."""
        common = ONE
        for c in coefficients:
            common = common.lcm(c.den)
        return Bivariate(c.num * (common // c.den) for c in coefficients), common

    @property
    def field(self) -> Field:
        return join(QQ, *(row.field for row in self.rows))

    def degree(self) -> int:
        """The degree in y."""
        return len(self.rows) - 1

    def width(self) -> int:
        """The degree in x."""
        return max((row.degree() for row in self.rows), default=-1)

    def __getitem__(self, j: int) -> Poly:
        return self.rows[j] if j < len(self.rows) else ZERO

    def column(self, i: int) -> Poly:
        """The coefficient of x^i, as a polynomial in y."""
        return polynomial([row[i] for row in self.rows]).lowered()

    def __bool__(self) -> bool:
        return bool(self.rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Bivariate) and self.rows == other.rows

    def __hash__(self) -> int:
        return hash(self.rows[:2])

    def __add__(self, other: Bivariate | Poly) -> Bivariate:
        rows = other.rows if isinstance(other, Bivariate) else (other,)
        return Bivariate(a + b for a, b in zip_longest(self.rows, rows, fillvalue=ZERO))

    __radd__ = __add__

    def __neg__(self) -> Bivariate:
        return Bivariate(-row for row in self.rows)

    def __sub__(self, other: Bivariate | Poly) -> Bivariate:
        return self + -other

    def __mul__(self, other: Bivariate | Poly | Number) -> Bivariate:
        if not isinstance(other, Bivariate):
            return Bivariate(row * other for row in self.rows)
        if min(len(self.rows), len(other.rows)) >= MANY_ROWS and self.field is other.field is QQ:
            return self._times(other)
        rows = [ZERO] * (len(self.rows) + len(other.rows))
        for i, a in enumerate(self.rows):
            for j, b in enumerate(other.rows if a else ()):
                if b:
                    rows[i + j] = rows[i + j] + a * b
        return Bivariate(rows)

    __rmul__ = __mul__

    def _flat(self, length: int) -> Poly:
        """With x^length for y."""
        if len(self.rows) <= 1:
            return self[0]
        half = len(self.rows) // 2
        return Bivariate(self.rows[:half])._flat(length) + Bivariate(self.rows[half:])._flat(length).shifted(
            half * length
        )

    @staticmethod
    def _from_flat(f: Poly, length: int, rows: int) -> list[Poly]:
        if rows <= 1:
            return [f]
        half = rows // 2
        low, high = f.truncated(half * length), f.shifted(-half * length)
        return Bivariate._from_flat(low, length, half) + Bivariate._from_flat(high, length, rows - half)

    def _times(self, other: Bivariate) -> Bivariate:
        """The product of two with many rows, as one product in one variable (Kronecker's substitution)."""
        length, rows = max(self.width() + other.width() + 1, 1), len(self.rows) + len(other.rows) - 1
        return Bivariate(self._from_flat(self._flat(length) * other._flat(length), length, rows))

    def is_multiple_of(self, divisor: Bivariate) -> bool:
        """Over K(x). By the same substitution, if the quotient's rows are too short to overlap in the product."""
        if not self or self.degree() < divisor.degree():
            return not self
        divisor, length = divisor.divided(divisor.content()).primitive(), self.width() + 1
        if divisor.width() >= length or (quotient := self._flat(length).quotient(divisor._flat(length))) is None:
            return False
        rows = self._from_flat(quotient, length, len(self.rows) - divisor.degree())
        return Bivariate(rows).width() + divisor.width() < length

    def __pow__(self, exponent: int) -> Bivariate:
        return square_and_multiply(self, exponent, UNITY, mul)

    def derivative_x(self) -> Bivariate:
        return Bivariate(row.derivative() for row in self.rows)

    def derivative_y(self) -> Bivariate:
        return Bivariate(row * j for j, row in enumerate(self.rows) if j)

    def at_x(self, value: Scalar) -> Poly:
        """The polynomial in y at a constant x."""
        return polynomial([row(value) for row in self.rows])

    def __call__(self, x: Algebra, y: Algebra) -> Algebra:
        total = x * fmpq(0)
        for row in reversed(self.rows):
            total = total * y + row(x)
        return total

    def content(self) -> Poly:
        """The greatest common divisor of the rows."""
        common = ZERO
        for row in sorted(filter(None, self.rows), key=Poly.degree):
            common = common.gcd(row)
            if common.degree() == 0:
                break
        return common

    def padded(self, length: int) -> list[Poly]:
        return [self[j] for j in range(length)]

    def divided(self, f: Poly) -> Bivariate:
        return Bivariate(row // f for row in self.rows)

    def leading(self) -> Scalar:
        return self.rows[-1].leading()

    def stacked(self) -> Poly:
        """One polynomial with the same coefficients, row after row."""
        length = self.width() + 1
        return sum((row.shifted(j * length) for j, row in enumerate(self.rows)), ZERO)

    def primitive(self) -> Bivariate:
        """The canonical constant multiple, as for `Poly`."""
        if len(self.rows) == 1:
            return Bivariate([self.rows[0].primitive()])
        stacked = self.stacked()
        scale = stacked.primitive().leading() / stacked.leading()
        return Bivariate((row * scale).lowered() for row in self.rows)

    def remainder(self, modulus: Bivariate) -> tuple[Bivariate, Poly]:
        """(R, d) with d(x)·self ≡ R and R of lower degree in y than the modulus."""
        rows, scale, n = list(self.rows), ONE, modulus.degree()
        leading = modulus.rows[-1]
        while len(rows) > n:
            top = rows.pop()
            if not top:
                continue
            if leading.degree() == 0:
                top = top / leading[0]
            else:
                rows, scale = [row * leading for row in rows], scale * leading
            for j, row in enumerate(modulus.rows[:-1], len(rows) - n):
                rows[j] = rows[j] - row * top if row else rows[j]
        return Bivariate(rows), scale

    def formula(self, names: tuple[str, str], ascending: bool = False) -> Formula:
        """The expanded polynomial, with its terms by total degree."""
        x, y = map(symbol, names)
        terms = [(i, j, c) for j, row in enumerate(self.rows) for i, c in enumerate(row.coefficients()) if c]
        terms.sort(key=lambda term: (term[0] + term[1], term[0] if ascending else term[1]), reverse=not ascending)
        return add(
            *(
                multiply(scalar_formula(c), power(x, i), power(y, j)) if i + j else summand_formula(c)
                for i, j, c in terms
            )
        )


UNITY, Y = Bivariate([ONE]), Bivariate([ZERO, ONE])
