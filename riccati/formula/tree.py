"""Expression trees, and the base class of everything that can be written as one."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from flint import acb, fmpq, fmpz

from riccati.foreign import Sage, SymPy
from riccati.formula.latex import latex, notebook
from riccati.formula.node import Expansion, Infinity, Node
from riccati.formula.text import text
from riccati.homes import upward
from riccati.numbers import exact_rational, shown
from riccati.pickles import Reduced, Stored, stored

ABRIDGED_LENGTH = 2_000


class Printable(Stored):
    """A mathematical object with a formula, and through it text, LaTeX, SymPy and numerical forms."""

    __slots__ = ()

    def formula(self) -> Formula:
        """The object as a mathematician would write it."""
        raise NotImplementedError

    def lost_in_formula(self) -> str | None:
        """What the formula does not say, if anything. Then it is never taken in place of the object."""
        return None

    def own_variable(self) -> str | None:
        """The variable that it is a function of, where the object knows that."""
        return None

    def __str__(self) -> str:
        return text(self.formula())

    def __repr__(self) -> str:
        return abridged(str(self))

    def latex(self) -> str:
        r"""The whole formula in LaTeX, without delimiters.

        EXAMPLES:

        >>> from riccati import Equation
        >>> f = Equation("(x^2 - 1) y'' + 2x y' = 6y").p
        >>> print(f.latex())
        \frac{2 x}{\left(x - 1\right) \left(x + 1\right)}
        """
        return latex(self.formula())

    def _latex_(self) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return notebook([("", self.formula())])

    def to_sympy(self) -> SymPy:
        """The formula as a SymPy expression.

        EXAMPLES:

        >>> from riccati import Equation
        >>> f = Equation("(x^2 - 1) y'' + 2x y' = 6y").p
        >>> f.to_sympy()
        2*x/((x - 1)*(x + 1))
        """
        from riccati.formula.to_sympy import to_sympy

        return to_sympy(self.formula())

    @property
    def _sympy_(self) -> Callable[[], SymPy] | None:
        """SymPy converts an operand by this before it lets the operand's own arithmetic act."""
        return None if self.lost_in_formula() else self.to_sympy

    def to_sage(self) -> Sage:
        """The formula in Sage's symbolic ring.

        EXAMPLES:

        >>> from kovacic import solve
        >>> airy = solve("y'' = x y")
        >>> airy.closed_form_formulas()[0].to_sage()  # doctest: +SKIP
        airy_ai(x)
        """
        return upward("riccati.bridges.sage", "symbolic")(self.formula())

    def evaluate(self, values: Mapping[str, object] | None = None, digits: int = 15) -> acb:
        """A FLINT ball (`acb`) around the value at the named numbers, on principal branches.

        INPUT:

        - `values` -- a number for each name in the formula
        - `digits` -- that are wanted

        ERRORS: `InputError` if a name has no value.

        EXAMPLES:

        >>> from riccati import Equation
        >>> f = Equation("(x^2 - 1) y'' + 2x y' = 6y").p
        >>> print(f.evaluate({"x": 2}).real.str(10, radius=False))
        1.333333333
        """
        ball: acb = upward("riccati.reading.values", "evaluate")(self.formula(), values or {}, digits)
        return ball


def abridged(whole: str) -> str:
    """The text itself, or its two ends and a note on how to get the rest."""
    if len(whole) <= ABRIDGED_LENGTH:
        return whole
    return f"{whole[:600]} ... {whole[-200:]}  [abridged from {len(whole):,} characters: str() gives all]"


class Formula(Node, Printable):
    """An immutable expression tree that prints, converts, evaluates, and combines by + - * / **.

    EXAMPLES:

    >>> from kovacic import solve
    >>> cosine, sine = solve("y'' + y = 0").basis_formulas()
    >>> (cosine * 2 + sine).to_sympy()
    sin(x) + 2*cos(x)
    """

    __slots__ = ()

    def formula(self) -> Formula:
        """The formula itself."""
        return self

    def __reduce__(self) -> Reduced:
        return stored(Formula, self.kind, self.head, self.args)

    def __eq__(self, other: object) -> bool:
        """Equality as trees; a rational number also equals the same `int` or `Fraction`."""
        if isinstance(other, Node):
            return self.kind == other.kind and self.head == other.head and self.args == other.args
        if self.kind == "number" and (value := exact_rational(other)) is not None:
            return self.head == value
        return NotImplemented

    __hash__ = Node.__hash__

    def __add__(self, other: Operand) -> Formula:
        return add(self, other)

    def __radd__(self, other: Operand) -> Formula:
        return add(other, self)

    def __neg__(self) -> Formula:
        return multiply(-1, self)

    def __sub__(self, other: Operand) -> Formula:
        return add(self, multiply(-1, other))

    def __rsub__(self, other: Operand) -> Formula:
        return add(other, -self)

    def __mul__(self, other: Operand) -> Formula:
        return multiply(self, other)

    def __rmul__(self, other: Operand) -> Formula:
        return multiply(other, self)

    def __truediv__(self, other: Operand) -> Formula:
        return multiply(self, power(other, -1))

    def __rtruediv__(self, other: Operand) -> Formula:
        return multiply(other, power(self, -1))

    def __pow__(self, other: Operand) -> Formula:
        return power(self, other)

    def substitute(self, values: Mapping[str, Formula]) -> Formula:
        """The formula with the named symbols replaced, rebuilt by the simplifying constructors."""
        if self.kind == "symbol":
            return values.get(self.name, self)
        if not self.args:
            return self
        inner = {} if self.is_call("CRootOf") else values
        args = [arg.substitute(inner) for arg in self.args]
        if self.kind == "sum":
            return add(*args)
        if self.kind == "product":
            return multiply(*args)
        return power(*args) if self.kind == "power" else Formula(self.kind, self.head, tuple(args))


class IntegerPolynomial(Formula, Expansion):
    """The formula of an `Expansion`, by falling degree."""

    variable: Formula

    def __init__(self, coefficients: list[fmpz], variable: Formula) -> None:
        self.kind, self.head, self.coefficients, self.variable = "sum", None, coefficients, variable

    if not TYPE_CHECKING:  # or the type checker would take any attribute

        def __getattr__(self, name):
            if name != "args":
                raise AttributeError(name)
            self.args = self._terms()
            return self.args

    def _terms(self) -> tuple[Formula, ...]:
        return tuple(monomial(fmpq(c), self.variable, k) for k, c in enumerate(self.coefficients) if c)[::-1]

    def _sample(self) -> tuple[object, ...]:
        ends = len(self.coefficients) - 1, next(k for k, c in enumerate(self.coefficients) if c)
        return Formula(
            "sum", None, tuple(monomial(fmpq(self.coefficients[k]), self.variable, k) for k in ends)
        )._sample()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, IntegerPolynomial):
            return self.variable == other.variable and self.coefficients == other.coefficients
        return super().__eq__(other)

    __hash__ = Node.__hash__

    def names(self) -> set[str]:
        return self.variable.names()

    def substitute(self, values: Mapping[str, Formula]) -> Formula:
        value = values.get(self.variable.name, self.variable)
        return IntegerPolynomial(self.coefficients, value) if value.kind == "symbol" else super().substitute(values)


Operand: TypeAlias = "Formula | int | fmpz | fmpq | Fraction"


def number(value: Operand) -> Formula:
    """A rational number as a formula; a formula is returned as it is."""
    if isinstance(value, Formula):
        return value
    found = value if type(value) is fmpq else exact_rational(value)
    if found is None:
        raise TypeError(f"a formula cannot be combined with {shown(value)}")
    return Formula("number", found)


def symbol(name: str) -> Formula:
    return Formula("symbol", name)


def call(name: str, *args: Operand) -> Formula:
    return Formula("call", name, tuple(map(number, args)))


def listing(*args: Operand) -> Formula:
    return Formula("list", None, tuple(map(number, args)))


ZERO, ONE, HALF = number(0), number(1), number(fmpq(1, 2))
IMAGINARY_UNIT = Formula("power", None, (number(-1), HALF))
PI, INFINITY = symbol("pi"), symbol(Infinity("oo"))


def monomial(c: fmpq, variable: Formula, k: int) -> Formula:
    """c·x^k, for a nonzero c."""
    if not k:
        return Formula("number", c)
    raised = variable if k == 1 else Formula("power", None, (variable, Formula("number", fmpq(k))))
    return raised if c == 1 else Formula("product", None, (Formula("number", c), raised))


def add(*operands: Operand) -> Formula:
    """The sum, flattened and without zeros."""
    terms: list[Formula] = []
    for operand in map(number, operands):
        if operand.kind == "sum":
            terms.extend(operand.args)
        elif operand.kind != "number" or operand.value != 0:
            terms.append(operand)
    if all(term.kind == "number" for term in terms):
        return number(sum(term.value for term in terms))
    return terms[0] if len(terms) == 1 else Formula("sum", None, tuple(terms))


def multiply(*operands: Operand) -> Formula:
    """The product, flattened, with its rational factor first."""
    coefficient = None
    factors: list[Formula] = []
    for given in operands:
        operand = given if isinstance(given, Formula) else number(given)
        for factor in operand.args if operand.kind == "product" else (operand,):
            if factor.kind == "number":
                coefficient = factor if coefficient is None else Formula("number", coefficient.value * factor.value)
            else:
                factors.append(factor)
    if coefficient is not None:
        if not coefficient.head or not factors:
            return coefficient
        if coefficient.head != ONE.head:
            factors.insert(0, coefficient)
    return ONE if not factors else factors[0] if len(factors) == 1 else Formula("product", None, tuple(factors))


def power(base: Operand, exponent: Operand) -> Formula:
    """The principal power. Only integer exponents are moved inside, so the branch never changes."""
    b = base if isinstance(base, Formula) else number(base)
    e = exponent if isinstance(exponent, Formula) else number(exponent)
    if (e.kind == "number" and not e.head) or (b.kind == "number" and b.head == ONE.head):
        return ONE
    if e.kind == "number" and e.head == ONE.head:
        return b
    if b.kind not in ("sum", "symbol") and e.kind == "number" and e.value.q == 1:
        return _integer_power(b, e)
    if b.kind == "number" and b.head == -1 and e.kind == "number" and e.value.q == 2:
        return _integer_power(IMAGINARY_UNIT, number(e.value.p))
    return Formula("power", None, (b, e))


def _integer_power(b: Formula, e: Formula) -> Formula:
    """That of a number is computed unless it is huge, and that of a power or a product is taken inside."""
    if b.kind == "number" and b.value != 0 and (e.value == -1 or abs(e.value) * b.value.height_bits() <= 1 << 16):
        return number(b.value ** int(e.value.p))
    if b == IMAGINARY_UNIT:
        return (ONE, b, number(-1), -b)[int(e.value.p) % 4]
    if b.kind == "power":
        return power(b.args[0], multiply(b.args[1], e))
    if b.kind == "product":
        return multiply(*(power(factor, e) for factor in b.args))
    return Formula("power", None, (b, e))
