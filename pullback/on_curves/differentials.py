"""∫g dx and exp ∫g dx for a function g on a curve. The trace of g is integrated on the line."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from flint import fmpq

from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.models.double_covers import square_root_generator
from pullback.on_curves.abelian_integral import AbelianIntegral, signed_length
from pullback.on_curves.residues import (
    exact_part,
    function_with_rate,
    radical_by_series,
    rational_residues,
    simple_residues,
)
from riccati.algebra.field import as_rational
from riccati.algebra.poly import Poly, constant
from riccati.algebra.rational_function import RationalFunction
from riccati.errors import LimitError
from riccati.formula.tree import Formula
from riccati.integration.hyperelliptic import integrate_hyperelliptic
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.torsion import logarithmic_form, logarithms


class Differential:
    """g dx, as a part on the line and one of trace 0. On a double cover the latter is h dx/w, where w² = f(x)."""

    def __init__(self, g: Function) -> None:
        self._curve, self._x = g.field, g.field.variables[0]
        self._even = g.trace() * fmpq(1, g.field.degree)
        self._odd = g - self._even

    def _on_double_cover(self) -> tuple[RationalFunction, Poly, Function]:
        """h, f and w."""
        f, w = square_root_generator(self._curve)
        return (self._odd * w).coefficients[0], f, w

    @cached_property
    def _on_line(self) -> Hyperexponential:
        return Hyperexponential.of(self._even, self._curve.constants)

    @cached_property
    def _odd_radical(self) -> Radical | None:
        found = Radical.of(self._curve(1))
        if not self._odd:
            return found
        if self._curve.degree > 2:
            return radical_by_series(self._odd, self._on_line.powers)
        if rational_residues(self._odd) is None:
            return None
        h, f, w = self._on_double_cover()
        if (form := logarithmic_form(h, f, self._curve.constants)) is None:
            return None
        for term in logarithms(form[1]):
            norm = Radical.of(self._curve(term.norm(f)))
            found = found * (Radical.of(w * term.b + term.a) ** 2 / norm) ** term.coefficient
        return found

    @cached_property
    def radical(self) -> Radical | None:
        """exp ∫g dx, or None with a proof that it is transcendental."""
        if not self._on_line.is_algebraic() or self._odd_radical is None:
            return None
        return (Radical.in_x(self._curve, self._on_line.powers) * self._odd_radical).simplified().scaled(1)

    @cached_property
    def _primitive(self) -> AbelianIntegral:
        found = AbelianIntegral(self._curve(0), (), self._even)
        with suppress(LimitError):  # only the formula is at stake
            if self._odd_radical is not None:
                return found.plus(self._odd_radical, fmpq(1))
            if self._curve.degree > 2:
                return self._by_riemann_roch()
        if self._curve.degree > 2:
            return found._replace(rest=self._odd.formula())
        h, f, w = self._on_double_cover()
        exact, terms, rest = integrate_hyperelliptic(h, f, self._curve.constants)
        found = AbelianIntegral(w * exact, (), self._even, rest.named(self._x).formula() / w.formula())
        for a, b, c in terms:
            found = found.plus(Radical.of(w * b + a) ** 2 / Radical.of(self._curve(a * a - b * b * f)), c)
        return found

    def _by_riemann_roch(self) -> AbelianIntegral:
        """An exact part, and a logarithm if the residues that are left are rational multiples of one constant."""
        exact = exact_part(self._odd) or self._curve(0)
        found, simple = AbelianIntegral(exact, (), self._even), self._odd - exact.derivative()
        residues = (simple_residues(simple) or {}).values() if simple else ()
        units = (c for c in residues if c and self._curve.constants.contains(constant(c).field))
        unit = next((fmpq(1) if as_rational(c) is not None else c for c in units), None)
        if unit is not None and (exact or unit != 1):  # else `_odd_radical` has made this very search
            radical = radical_by_series(simple / unit, self._on_line.powers ** (1 / unit))
            if radical is not None:
                return found.plus(radical, unit)
        return found._replace(rest=simple.formula())

    def _shortest(self, written: Callable[[AbelianIntegral], Formula]) -> Formula:
        """On a double cover each logarithm may give way to its conjugate, and its norm then often cancels."""
        best, formula = self._primitive, written(self._primitive)
        for k in range(len(best.logarithms) if self._curve.degree == 2 else 0):
            other = best.conjugated(k)
            if signed_length(shorter := written(other)) < signed_length(formula):
                best, formula = other, shorter
        return formula

    def function(self) -> Function | None:
        """exp ∫g dx, if it is in the field."""
        if self.radical is None:
            return None
        if self.radical.is_rational():
            return self.radical.function()
        g = self._odd + self._even
        residues = rational_residues(g) or {}
        return function_with_rate(g, residues) if all(c.q == 1 for c in residues.values()) else None

    def exponential(self) -> Formula:
        """exp ∫g dx, up to a constant."""
        found = self._shortest(AbelianIntegral.exponential)
        return found if self.radical is None else min(self.radical.formula(), found, key=signed_length)

    def primitive(self) -> Formula:
        """∫g dx, with an `Integral` for what is not found in closed form."""
        return self._shortest(AbelianIntegral.formula)
