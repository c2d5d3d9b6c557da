"""Linear differential operators as values, with their arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import comb

from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import Field, join
from riccati.algebra.poly import Poly
from riccati.algebra.powers import square_and_multiply
from riccati.algebra.rational_function import NOUGHT, RationalFunction, rational
from riccati.errors import InputError
from riccati.foreign import Sage, SymPy
from riccati.formula.node import is_negative
from riccati.formula.tree import ONE, Formula, Printable, abridged, symbol
from riccati.homes import upward
from riccati.numbers import integer
from riccati.operators import arithmetic
from riccati.operators.arithmetic import Terms
from riccati.operators.sources import Linear, understood, written_equation
from riccati.pickles import Reduced, stored
from riccati.reading.convert import Converter
from riccati.reading.linear_form import Understood, wrong_order
from riccati.reading.operators import NoDerivativeError
from riccati.reading.reader import Reader


class Operator(Linear, Printable):
    """A polynomial in Dx = d/dx with rational functions on its left, over any constants. It is immutable.

    Operators add, multiply and take powers. `divmod`, `//` and `%` divide on the right. The other operand may be
    anything that this class reads. Wherever an equation is due, an operator L stands for L(y) = 0.

    INPUT:

    - `source` -- an equation of any order and in any notation, its coefficients from the highest down, or a function
    - `variable` -- its name, where the source leaves that open

    ERRORS: `InputError` if the source cannot be read, or is not linear with rational coefficients.

    EXAMPLES:

    >>> from riccati import Operator
    >>> D = Operator("y'")
    >>> D * "x"
    x*Dx + 1
    >>> divmod(Operator("y^(3) = x y"), D - 1)
    (Dx**2 + Dx + 1, 1 - x)
    """

    terms: Terms
    field: Field
    variable: str

    def __init__(self, source: object, variable: object = None) -> None:
        convert = Converter()
        name = None if variable is None else convert.name(variable)
        if isinstance(source, RationalFunction):
            found = Understood((source,), name or source.variable, "y", source.field, False)
        else:
            found = _read(source, convert, name)
        self._set(found.coefficients[::-1], found.field, found.variable)
        if isinstance(source, Linear) and not isinstance(source, Operator):  # an equation has polynomial coefficients
            self._set(list(map(rational, self.polynomials)), self.field, self.variable)

    def _set(self, terms: Sequence[RationalFunction], field: Field, variable: str) -> Operator:
        named = arithmetic.trimmed([c.named(variable) for c in terms])
        vars(self).update(terms=named, field=field, variable=variable)
        return self

    @staticmethod
    def of(terms: Sequence[RationalFunction], field: Field, variable: str) -> Operator:
        """The operator with these coefficients of 1, Dx, Dx², ..., over a given field."""
        return Operator.__new__(Operator)._set(terms, field, variable)

    def like(self, terms: Sequence[RationalFunction]) -> Operator:
        """Another operator in the same variable, over a field that holds both."""
        return Operator.of(terms, join(self.field, *(c.field for c in terms)), self.variable)

    def over(self, field: Field) -> Operator:
        """The same operator over a larger field of constants."""
        return self if self.field.contains(field) else Operator.of(self.terms, join(self.field, field), self.variable)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an Operator is immutable")

    def __reduce__(self) -> Reduced:
        return stored(Operator.of, self.terms, self.field, self.variable)

    @property
    def order(self) -> int:
        """The highest power of Dx, or -1 for the operator 0.

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator("x y'' = y").order
        2
        """
        return len(self.terms) - 1

    @property
    def coefficients(self) -> Terms:
        """The rational functions, from the highest down.

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator("x y'' = y").coefficients
        (x, 0, -1)
        """
        return self.terms[::-1]

    @cached_property
    def polynomials(self) -> list[Poly]:
        """The coefficients of 1, Dx, ... of the multiple whose coefficients are coprime polynomials."""
        return list(Bivariate.cleared(arithmetic.monic(self.terms))[0].primitive().rows)

    def understood(self, variable: str | None, least: int) -> Understood:
        """Its coefficients, for an equation of at least an order in this variable."""
        if variable not in (None, self.variable):
            raise InputError(f"the operator's variable is {self.variable}, not {variable}")
        if self.order < least:
            raise wrong_order(self.order, self._function)
        return Understood(self.coefficients, self.variable, self._function, self.field, False)

    @property
    def _function(self) -> str:
        taken = self.variable, *self.field.parameters
        return next(name for k in range(len(taken) + 1) if (name := "y" + "_" * k) not in taken)

    def _with(self, other: object) -> tuple[Operator, Operator]:
        """Both over one field. Constants that were read apart are read again together."""
        theirs = other if isinstance(other, Operator) else Operator(other, self.variable)
        if theirs.variable != self.variable:
            raise InputError(f"the operators have different variables, {self.variable} and {theirs.variable}")
        if self.field.contains(theirs.field) or theirs.field.contains(self.field):
            return self.over(theirs.field), theirs.over(self.field)
        formulas = [[c.formula() for c in operator.terms] for operator in (self, theirs)]
        reader = Reader.of(formulas[0] + formulas[1], self.variable)
        first, second = (list(map(reader.function, row)) for row in formulas)
        return Operator.of(first, reader.field, self.variable), Operator.of(second, reader.field, self.variable)

    def __add__(self, other: object) -> Operator:
        a, b = self._with(other)
        return a.like(arithmetic.total(a.terms, b.terms))

    __radd__ = __add__

    def __neg__(self) -> Operator:
        return self.like([-c for c in self.terms])

    def __sub__(self, other: object) -> Operator:
        return -(-self + other)

    def __rsub__(self, other: object) -> Operator:
        return -self + other

    def __mul__(self, other: object) -> Operator:
        a, b = self._with(other)
        return a.like(arithmetic.product(a.terms, b.terms))

    def __rmul__(self, other: object) -> Operator:
        a, b = self._with(other)
        return b * a

    def __pow__(self, exponent: int) -> Operator:
        k = integer(exponent, "the exponent of an operator", 0)
        limits.check(k * max(self.order, 1), limits.RICCATI_DEGREE, "the order of a power")
        return square_and_multiply(self, k, self.like(arithmetic.UNIT), Operator.__mul__)

    def __divmod__(self, other: object) -> tuple[Operator, Operator]:
        a, b = self._with(other)
        quotient, remainder = arithmetic.right_division(a.terms, b._nonzero())
        return a.like(quotient), a.like(remainder)

    def __floordiv__(self, other: object) -> Operator:
        return divmod(self, other)[0]

    def __mod__(self, other: object) -> Operator:
        return divmod(self, other)[1]

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Operator) or (self.order, self.variable) != (other.order, other.variable):
            return False
        a, b = self._with(other)
        return a.terms == b.terms

    def __hash__(self) -> int:
        return hash(tuple(f.degree() for c in self.terms for f in (c.num, c.den)))

    def _nonzero(self) -> Terms:
        if not self:
            raise InputError("the operator is 0")
        return self.terms

    def monic(self) -> Operator:
        """The multiple whose leading coefficient is 1.

        ERRORS: `InputError` for the operator 0.

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator("x y'' = y").monic()
        Dx**2 - 1/x
        """
        return self.like(arithmetic.monic(self._nonzero()))

    def adjoint(self) -> Operator:
        """Σ (-Dx)^k·a_k. It reverses products.

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator("x y'' = y").adjoint()
        x*Dx**2 + 2*Dx - 1
        """
        return self.like(arithmetic.adjoint(self.terms))

    def gcrd(self, other: object) -> Operator:
        """The monic greatest common right divisor: the operator of the common solutions.

        INPUT:

        - `other` -- an operator, or anything that `Operator` reads

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator("y'' = y").gcrd("x y'' = y' + (x - 1) y")
        Dx - 1
        """
        a, b = self._with(other)
        return a.like(arithmetic.right_gcd(a.terms, b.terms))

    def lclm(self, other: object) -> Operator:
        """The monic least common left multiple: the operator of the sums of solutions.

        INPUT:

        - `other` -- an operator, or anything that `Operator` reads

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator("y' = y").lclm("y'' + y")
        Dx**3 - Dx**2 + Dx - 1
        """
        a, b = self._with(other)
        return a.like(arithmetic.left_lcm(a._nonzero(), b._nonzero()))

    def symmetric_power(self, degree: int) -> Operator:
        """The monic operator of the products of `degree` solutions.

        INPUT:

        - `degree` -- the number of factors

        ERRORS: `LimitError` if its order could pass 400.

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator("y'' = x y").symmetric_power(2)
        Dx**3 - 4*x*Dx - 2
        """
        m, n = integer(degree, "the degree", 1), len(self._nonzero()) - 1
        limits.check(m, limits.RICCATI_DEGREE, "the degree of a symmetric power")
        limits.check(comb(max(m + n - 1, m), m) - 1, limits.RICCATI_DEGREE, "the order of a symmetric power")
        return self.like(arithmetic.symmetric_power(self.terms, m) if n else arithmetic.UNIT)

    def twisted(self, rate: RationalFunction) -> Operator:
        """The operator of θ·y for the solutions y, where θ'/θ is the rate."""
        return self.like(arithmetic.twisted(self.terms, rate)) if rate else self

    def composed(self, inner: RationalFunction) -> Operator:
        """The operator of y(inner), in the variable of `inner`."""
        if not inner.derivative():
            raise InputError("a pull-back needs a map that is not constant")
        return Operator.of(arithmetic.composed(self.terms, inner), join(self.field, inner.field), inner.variable)

    def normal_rate(self) -> RationalFunction:
        """The rate whose twist removes the second coefficient, and so makes the Wronskian constant."""
        return self.terms[-2] / (self.terms[-1] * self.order)

    def __call__(self, f: RationalFunction) -> RationalFunction:
        """The operator applied to a rational function."""
        found = NOUGHT
        for k, c in enumerate(self.terms):
            f = f.derivative() if k else f
            found += c * f
        return found.named(self.variable)

    def equation(self) -> Linear:
        """The equation L(y) = 0, of any order from 1 on.

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator(("x", 0, -1)).equation()
        x*y'' - y = 0
        """
        found: Linear = upward("riccati.operators.equation", "Equation")(self)
        return found

    def formula(self) -> Formula:
        """The operator applied to y."""
        return written_equation([c.formula() for c in self.coefficients or [rational(0)]], self._function).args[0]

    def lost_in_formula(self) -> str:
        """Why its formula is never taken in its place."""
        return "an operator is no function"

    def _written(self, powers: Sequence[str], text: str, brackets: str, times: str) -> str:
        """With each coefficient on the left of its power of Dx, and in brackets if that could be misread."""
        pieces = []
        for c, power in ((c.formula(), power) for c, power in zip(self.terms, powers) if c):
            sign, c = (" - ", -c) if is_negative(c) else (" + ", c)
            written = getattr(c, text)()
            if (power and "/" in written) or (c.kind == "sum" and (power or sign == " - ")):
                written = brackets.format(written)
            pieces.append(sign + (written if not power else power if c == ONE else written + times + power))
        whole = "".join(reversed(pieces)).replace(" + -", " - ")
        return "0" if not whole else whole[3:] if whole.startswith(" + ") else "-" + whole[3:]

    def __str__(self) -> str:
        d = f"D{self.variable}"
        return self._written(["", d, *(f"{d}**{k}" for k in range(2, self.order + 1))], "__str__", "({})", "*")

    def __repr__(self) -> str:
        return abridged(str(self))

    def latex(self) -> str:
        r"""The operator in LaTeX, without delimiters.

        EXAMPLES:

        >>> from riccati import Operator
        >>> print(Operator("x y'' = y").latex())
        x \partial_{x}^{2} - 1
        """
        d = rf"\partial_{{{symbol(self.variable).latex()}}}"
        return self._written(
            ["", d, *(f"{d}^{{{k}}}" for k in range(2, self.order + 1))], "latex", r"\left({}\right)", " "
        )

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> SymPy:
        """The operator applied to y(x), as a SymPy expression.

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator("x y' = y").to_sympy()
        x*Derivative(y(x), x) - y(x)
        """
        return self.applied(self._function)

    def applied(self, function: str) -> SymPy:
        """The same for a function of any name."""
        import sympy

        x = symbol(self.variable).to_sympy()
        y = sympy.Function(function)(x)
        return sympy.Add(*(c.to_sympy() * y.diff(x, k) for k, c in enumerate(self.terms)))

    def to_sage(self) -> Sage:
        """The Ore polynomial in Dx, over Sage's field of rational functions.

        EXAMPLES:

        >>> from riccati import Operator
        >>> Operator("x y' = y").to_sage()  # doctest: +SKIP
        x*Dx - 1
        """
        return upward("riccati.bridges.sage", "ore_polynomial")(self.terms, self.field, self.variable)


def _read(source: object, convert: Converter, variable: str | None) -> Understood:
    """An operator; or else a function, which multiplies."""
    try:
        return understood(source, convert, variable, 0)
    except NoDerivativeError:
        x = variable or convert.own_variable([source]) or "x"
        reader = Reader.of([function := convert(source, x)], x)
        return Understood((reader.function(function),), x, "y", reader.field, False)
