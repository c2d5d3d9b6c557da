"""u' = a u² + b u + c, and the linear equation behind it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from riccati.algebra.rational_function import RationalFunction, rational
from riccati.foreign import Sage, SymPy
from riccati.formula.tree import Formula, Printable, add, call, listing, symbol
from riccati.operators.equation import Equation
from riccati.operators.names import fresh_name
from riccati.operators.sources import Linear
from riccati.reading.linear_form import Understood, understand

Rate = RationalFunction | Formula
Coefficient = TypeVar("Coefficient", bound=Any)


def linearised(a: Coefficient, b: Coefficient, c: Coefficient, growth: Coefficient) -> tuple[Coefficient, Coefficient]:
    """(p, q) such that u = -y'/(a y) for the solutions of y'' + p y' + q y = 0. `growth` is a'/a."""
    return -(b + growth), a * c


@dataclass(frozen=True, repr=False, eq=False)
class RiccatiEquation(Linear, Printable):
    """du/dx = a u² + b u + c, where u is `unknown`, x is `variable`, and (a, b, c) are the `coefficients`.

    These are all `RationalFunction`s, or else all `Formula`s. A vector field has a `time`, and x' = `speed` in it.

    EXAMPLES:

    >>> from kovacic import solve
    >>> solve("u' + u^2 = x^2 + 1").riccati_equation
    u' = -u**2 + x**2 + 1
    >>> solve("x'(t) = x, u'(t) = u^2 - 1").riccati_equation.coefficients
    (1/x, 0, -1/x)
    """

    unknown: str
    variable: str
    coefficients: tuple[Rate, ...]
    time: str | None = None
    speed: Rate | None = None

    @staticmethod
    def of(equation: Equation) -> RiccatiEquation:
        """That of u = y'/y."""
        rates = rational(-1, equation.variable), -equation.p, -equation.q
        return RiccatiEquation(fresh_name("u", equation), equation.variable, rates)

    @cached_property
    def functions(self) -> list[RationalFunction]:
        """The coefficients if they are rational, and else nothing."""
        return [c for c in self.coefficients if isinstance(c, RationalFunction)]

    @cached_property
    def formulas(self) -> list[Formula]:
        """The coefficients as formulas."""
        return [c.formula() for c in self.coefficients]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RiccatiEquation) and self.record() == other.record()

    def __hash__(self) -> int:
        return hash((self.unknown, self.variable))

    def understood(self, variable: str | None, least: int) -> Understood:
        """It is never linear: the refusal holds what `solve` goes on from."""
        t = symbol(self.time or self.variable)
        equations = [call("Eq", call("diff", symbol(name), t, 1), side) for name, side in self._sides()]
        return understand(listing(*equations) if self.time else equations[0], variable, self.unknown, least)

    def in_time(self, rate: Rate) -> Formula:
        """A derivative by x, as one by the time if there is one."""
        if isinstance(rate, RationalFunction) and isinstance(self.speed, RationalFunction):
            return (rate * self.speed).formula()
        return rate.formula() if self.speed is None else rate.formula() * self.speed.formula()

    def slope(self) -> Formula:
        """du/dx."""
        return add(*(c * symbol(self.unknown) ** k for k, c in zip((2, 1, 0), self.formulas)))

    def _sides(self) -> list[tuple[str, Formula]]:
        u = symbol(self.unknown)
        own = self.unknown, add(*(self.in_time(c) * u**k for k, c in zip((2, 1, 0), self.coefficients)))
        return [own] if self.speed is None else [(self.variable, self.speed.formula()), own]

    def formula(self) -> Formula:
        """The equation, or the list of the two of a vector field."""
        equations = [call("Eq", call("prime", symbol(name), 1), side) for name, side in self._sides()]
        return listing(*equations) if self.time else equations[0]

    def to_sympy(self) -> SymPy:
        """A SymPy `Eq` in u(x); for a vector field, the list of two in x(t) and u(t).

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("u' = x + u^2").riccati_equation.to_sympy()
        Eq(Derivative(u(x), x), x + u(x)**2)
        """
        import sympy

        t = symbol(self.time or self.variable).to_sympy()
        unknowns = {symbol(name).to_sympy(): sympy.Function(name)(t) for name, _ in self._sides()}
        sides = (side.to_sympy().xreplace(unknowns) for _, side in self._sides())
        equations = [sympy.Eq(f.diff(t), side) for f, side in zip(unknowns.values(), sides)]
        return equations if self.time else equations[0]

    def to_sage(self) -> Sage:
        """As `to_sympy()`, in Sage's symbolic ring.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("u' = x + u^2").riccati_equation.to_sage()  # doctest: +SKIP
        diff(u(x), x) == u(x)^2 + x
        """
        from riccati.reading.from_sage import sage_name

        t, function = symbol(self.time or self.variable).to_sage(), sage_name("symbolic.function_factory", "function")
        unknowns = {symbol(name).to_sage(): function(name)(t) for name, _ in self._sides()}
        equations = [
            f.diff(t) == side.to_sage().subs(unknowns) for f, (_, side) in zip(unknowns.values(), self._sides())
        ]
        return equations if self.time else equations[0]

    def record(self) -> dict[str, object]:
        """Its object in a JSON answer."""
        names = {"unknown": self.unknown, "variable": self.variable, "time": self.time}
        speed = None if self.speed is None else str(self.speed.formula())
        return {**names, "coefficients": list(map(str, self.formulas)), "speed": speed}
