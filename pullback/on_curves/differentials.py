"""∫g dx and exp ∫g dx for a function g on a curve. The trace of g is integrated on the line."""

from __future__ import annotations

from functools import cached_property, partial
from itertools import count, islice
from math import lcm

from flint import fmpq, nmod_poly

from pullback.function_field.divisor import Place
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.models.double_covers import square_root_generator
from pullback.on_curves.equation import places_of_poles, slope_at
from pullback.on_curves.sections import ModularBranch, Sections, cartier_tests
from riccati.algebra.field import as_rational, lone_formula
from riccati.algebra.poly import Poly
from riccati.algebra.rational_function import RationalFunction
from riccati.algebra.series import exponential
from riccati.formula.tree import Formula, add, call, multiply, symbol
from riccati.integration.hermite import hermite_reduce
from riccati.integration.hyperelliptic import integrate_hyperelliptic
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.logarithms import logarithmic_terms
from riccati.integration.torsion import logarithmic_form, logarithms


def _rational_residues(g: Function) -> dict[Place, fmpq] | None:
    """None unless all poles of g dx are simple, with rational residues."""
    found = {}
    for place in places_of_poles(g):
        series = place.series(g) * slope_at(place)
        residue = fmpq(0) if series.valuation >= 0 else as_rational(series.leading())
        if series.valuation < -1 or residue is None:
            return None
        found[place] = residue
    return found


def _power_series(rate: Function, germ: ModularBranch) -> list[nmod_poly]:
    return [exponential(germ(rate), germ.length)]


def _has_rate(rate: Function, f: Function) -> bool:
    return f.derivative() == f * rate


def _radical_by_series(g: Function, residues: dict[Place, fmpq]) -> Radical | None:
    """The search for a power of exp ∫g dx in the field, and that for a prime against it, take turns."""
    step = lcm(*(int(c.q) for c in residues.values()))
    tests = cartier_tests(g * g, (), step)
    for n in count(step, step):
        if not all(islice(tests, 3)):
            break
        bounds, rate = {place: int(c * n) for place, c in residues.items()}, g * n
        space = Sections(g.field, bounds, partial(_power_series, rate), 1)
        if found := space.basis(partial(_has_rate, rate)):
            return Radical.of(found[0]) ** fmpq(1, n)
    return None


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
        if not self._odd or (residues := _rational_residues(self._odd)) is None:
            return None if self._odd else found
        if self._curve.degree > 2:
            return _radical_by_series(self._odd, residues)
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

    def _odd_primitive(self) -> tuple[Formula, list[tuple[Formula, Formula]]]:
        """A formula, and the pairs (c, f) of the further terms c log f."""
        if not self._odd or self._curve.degree > 2:
            return self._integral(self._odd.formula()), []
        h, f, w = self._on_double_cover()
        exact, terms, rest = integrate_hyperelliptic(h, f, self._curve.constants)
        quotients = [(lone_formula(c), (w * b + a).formula() / (w * -b + a).formula()) for a, b, c in terms]
        return (w * exact).formula() + self._integral(rest.named(self._x).formula() / w.formula()), quotients

    def _integral(self, g: Formula) -> Formula:
        return g if g.is_number(0) else call("Integral", g, symbol(self._x))

    def exponential(self) -> Formula:
        """exp ∫g dx, up to a constant."""
        if self.radical is not None:
            return self.radical.formula()
        on_line = self._on_line.normalised().formula()
        if self._odd_radical is not None:
            return on_line * self._odd_radical.simplified().scaled(1).formula()
        exponent, quotients = self._odd_primitive()
        return multiply(on_line, *(f**c for c, f in quotients), 1 if exponent.is_number(0) else call("exp", exponent))

    def primitive(self) -> Formula:
        """∫g dx, with an `Integral` for what is not found in closed form."""
        exact, simple = hermite_reduce(self._even, self._curve.constants)
        on_line = (c * f for c, f in logarithmic_terms(simple.named(self._x), self._curve.constants))
        rest, quotients = self._odd_primitive()
        return add(exact.named(self._x).formula(), *on_line, rest, *(c * call("log", f) for c, f in quotients))
