"""The change of variable, and the factor, that make an equation's coefficients rational."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from riccati.algebraic_forms.back import Substitution, merged
from riccati.algebraic_forms.generators import Generators
from riccati.foreign import SymPy
from riccati.formula.calculus import derivative
from riccati.formula.report import Report, Rows
from riccati.formula.tree import ONE, Formula, call, symbol
from riccati.operators.equation import Equation
from riccati.operators.sources import written_equation


@dataclass(frozen=True, repr=False)
class AlgebraicForm(Report):
    """y(x) = factor · w(value) solves the given equation for the solutions w of `equation`.

    x is `given_variable`, and `given` holds the coefficients in it, from the highest down. `constants` pairs each
    parameter of `equation` that stands for a constant, such as log(2), with that constant.

    EXAMPLES:

    >>> from kovacic import solve
    >>> form = solve("y'' = exp(2x) y").algebraic_form
    >>> form.value, form.equation
    (exp(2*x), 4*z*w'' + 4*w' - w = 0)
    """

    equation: Equation
    value: Formula
    factor: Formula
    given_variable: str
    function: str
    given: tuple[Formula, ...]
    constants: tuple[tuple[str, Formula], ...] = ()

    @property
    def variable(self) -> str:
        """The name of the new variable.

        EXAMPLES:

        >>> from kovacic import solve
        >>> form = solve("y'' = exp(2x) y").algebraic_form
        >>> form.variable
        'z'
        """
        return self.equation.variable

    @property
    def coefficients(self) -> tuple[Formula, ...]:
        """Those of the rational equation, from the highest down.

        EXAMPLES:

        >>> from kovacic import solve
        >>> form = solve("y'' = exp(2x) y").algebraic_form
        >>> form.coefficients
        (4*z, 4, -1)
        """
        return tuple(c.formula() for c in self.equation.coefficients)

    def solutions(self, pair: Sequence[Formula]) -> tuple[Formula, ...]:
        """Solutions of the given equation, from those of the rational one.

        INPUT:

        - `pair` -- formulas in the new variable, at order 2 a pair

        EXAMPLES:

        >>> from kovacic import solve
        >>> form = solve("y'' = exp(2x) y").algebraic_form
        >>> form.solutions(solve(form.equation).closed_form_formulas())
        (besseli(0, exp(x)), besselk(0, exp(x)))
        """
        z, x, constants = self.variable, self.given_variable, dict(self.constants)
        if self.value != symbol(z):
            pair = [Substitution(z, self.value, x).solution(y, self.factor) for y in pair]
        elif self.factor != ONE:
            pair = [merged(self.factor * y) for y in pair]
        return tuple(y.substitute(constants) for y in pair)

    def keeps_identity_component(self) -> bool:
        """Whether the given equation's group has the identity component of the form's.

        So it is if the given coefficients and dz/dx are algebraic over C(z), as for exp x and cos x (Morales-Ruiz and
        Ramis). For log x or x^a the given field has x as a further transcendental, and the group may be smaller.
        """
        x, (leading, *lower) = self.given_variable, self.given
        squares = [f * f for f in (derivative(self.value, x), *(c / leading for c in lower))]
        found = Generators([self.value, *squares], x)
        is_algebraic_in_x = not any(
            found.varies(symbol(name)) and g.kind != "root" for name, g in found.generators.items()
        )
        return is_algebraic_in_x or all(found.in_terms_of(f, found.formulas[0], " z") for f in found.formulas[1:])

    def given_formula(self) -> Formula:
        """The equation as it was given."""
        return written_equation(self.given, self.function)

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        rows: Rows = []
        if self.value != symbol(self.variable):
            rows.append(("new variable", call("Eq", symbol(self.variable), self.value)))
        if self.equation.function != self.function:
            w = call(self.equation.function, symbol(self.variable))
            rows.append(("substitution", call("Eq", symbol(self.function), self.factor * w)))
        rows += [("constant", call("Eq", symbol(name), value)) for name, value in self.constants]
        if self.constants:
            rows.append(("", "taken to be transcendental, and algebraically independent of all else"))
        return [*rows, ("algebraic form", self.equation.formula())]

    def to_sympy(self) -> dict[str, SymPy]:
        """`variable`, `value`, `factor` and `equation` as SymPy expressions.

        EXAMPLES:

        >>> from kovacic import solve
        >>> form = solve("y'' = exp(2x) y").algebraic_form
        >>> form.to_sympy()["value"]
        exp(2*x)
        """
        parts = {
            "variable": symbol(self.variable),
            "value": self.value,
            "factor": self.factor,
            "equation": self.equation,
        }
        return {name: part.to_sympy() for name, part in parts.items()}
