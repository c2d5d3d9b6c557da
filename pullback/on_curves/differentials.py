"""∫g dx and exp ∫g dx for a function g on a curve. The trace of g is integrated on the line."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial, reduce
from itertools import count, islice
from typing import NamedTuple

from flint import fmpq, nmod_poly

from pullback.function_field.divisor import Divisor, Place
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.models.double_covers import square_root_generator
from pullback.on_curves.equation import places_of_poles, slope_at
from pullback.on_curves.sections import ModularBranch, Sections, cartier_tests
from riccati.algebra.field import Field, Scalar, as_rational, join, known_rational, lone_formula, lowered
from riccati.algebra.linear import kernel, padded
from riccati.algebra.poly import Poly, constant
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import NOUGHT, RationalFunction, logarithmic_derivative
from riccati.algebra.series import exponential
from riccati.errors import LimitError
from riccati.formula.tree import ZERO, Formula, add, call, multiply, symbol
from riccati.integration.hermite import hermite_reduce
from riccati.integration.hyperelliptic import integrate_hyperelliptic
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.logarithms import logarithmic_terms
from riccati.integration.torsion import logarithmic_form, logarithms


def _length(f: Formula | Radical) -> int:
    """A minus sign counts twice, so that bases tend to be positive."""
    return len(text := str(f)) + text.count("-")


def _residues(g: Function) -> dict[Place, Scalar] | None:
    """None unless all poles of g dx are simple."""
    found: dict[Place, Scalar] = {}
    for place in places_of_poles(g):
        series = place.series(g) * slope_at(place)
        if series.valuation < -1:
            return None
        found[place] = fmpq(0) if series.valuation >= 0 else lowered(series.leading())
    return found


def _rational_residues(g: Function) -> dict[Place, fmpq] | None:
    found = _residues(g)
    if found is None or any(as_rational(c) is None for c in found.values()):
        return None
    return {place: known_rational(c) for place, c in found.items()}


def _exact_part(g: Function) -> Function | None:
    """An f for which g dx - df has only simple poles. It lies in the Riemann–Roch space of the higher poles."""
    curve = g.field
    orders = {place: -(place.series(g) * slope_at(place)).valuation - 1 for place in places_of_poles(g)}
    orders = {place: k for place, k in orders.items() if k > 0}
    space, rows = Divisor(curve, orders).riemann_roch(), list[tuple[Scalar, ...]]()
    for place, k in orders.items():
        polar = [*(place.series(f, k + 1).derivative() for f in space), place.series(g, k) * slope_at(place, k)]
        parts = (f.window(-k - 1, -1).coordinates(place.residue_field, curve.constants) for f in polar)
        rows += zip(*([c for part in column for c in padded(part, k)] for column in parts))
    for *weights, scale in kernel(rows, len(space) + 1):
        if scale:
            return sum((f * (-c / scale) for c, f in zip(weights, space)), curve(0))
    return None


def _power_series(rate: Function, germ: ModularBranch) -> list[nmod_poly]:
    return [exponential(germ(rate), germ.length)]


def _has_rate(rate: Function, f: Function) -> bool:
    return f.derivative() == f * rate


def _function_with_rate(g: Function, residues: dict[Place, fmpq]) -> Function | None:
    """exp ∫g dx if it is in the field, for integer residues."""
    space = Sections(g.field, {place: int(c) for place, c in residues.items()}, partial(_power_series, g), 1)
    return next(iter(space.basis(partial(_has_rate, g))), None)


def _common_powers(residues: dict[Place, fmpq], at_branch_points: PowerProduct | None) -> PowerProduct:
    """The radical function of x that has these residues on most sheets; or at the branch points, given exponents."""
    sheets = defaultdict[Poly, Counter[fmpq]](Counter)
    for place, c in residues.items():
        if place.below is not None:
            sheets[place.below][c / place.ramification] += place.degree * place.ramification
    exponents = {f: max(found, key=lambda c: (found[c], -c)) for f, found in sheets.items()}
    if at_branch_points is not None:
        given = {f: as_rational(e) for f, e in at_branch_points.factors}
        exponents |= {at.below: given.get(at.below) or fmpq(0) for at in residues if at.below and at.ramification > 1}
    return PowerProduct.build(exponents.items())


class _Reduced(NamedTuple):
    """exp ∫g dx = on_line · (exp ∫rate dx)^content, where the `residues` of rate dx are coprime integers."""

    on_line: Radical
    content: fmpq
    rate: Function
    residues: dict[Place, fmpq]

    @staticmethod
    def of(g: Function, powers: PowerProduct) -> _Reduced:
        on_line = Radical.in_x(g.field, powers)
        rate = g - on_line.logarithmic_derivative()
        residues = (_rational_residues(rate) if rate else None) or {}
        content = reduce(fmpq.gcd, residues.values(), fmpq(0)) or fmpq(1)
        return _Reduced(on_line, content, rate / content, {place: c / content for place, c in residues.items()})

    def size(self) -> fmpq:
        return sum((abs(c) * place.degree for place, c in self.residues.items()), fmpq(0))


def _radical_by_series(g: Function, mean: PowerProduct) -> Radical | None:
    """exp ∫g dx, if that is algebraic. It is about to be multiplied by `mean`, and their product should be short.

    The search for a power of it in the field, and that for a prime against it, take turns.
    """
    if (residues := _rational_residues(g)) is None:
        return None
    options = (_Reduced.of(g, _common_powers(residues, given)) for given in (mean**-1, None))
    on_line, content, rate, residues = min(options, key=_Reduced.size)
    if not rate:
        return on_line
    tests = cartier_tests(rate * rate, (), 1)
    for n in count(1):
        if not all(islice(tests, 3)):
            break
        if found := _function_with_rate(rate * n, {place: c * n for place, c in residues.items()}):
            both = (Radical.of(f) ** (sign * content / n) for sign, f in ((1, found), (-1, found.inverse())))
            return min((on_line * power for power in both), key=_length)
    return None


class AbelianIntegral(NamedTuple):
    """exact + Σ c log f + ∫line dx + ∫rest dx, for the pairs (f, c) in `logarithms`, where f is a polynomial."""

    exact: Function
    logarithms: tuple[tuple[Function, Scalar], ...]
    line: RationalFunction
    rest: Formula = ZERO

    def plus(self, radical: Radical, c: Scalar) -> AbelianIntegral:
        """With c log(radical) added."""
        line, logarithms = self.line, self.logarithms
        for f, e in radical.simplified().factors:
            if f.degree():
                logarithms += ((radical.field(f), lowered(c * e)),)
            else:
                line += logarithmic_derivative(f[0]) * (c * e)
        return self._replace(logarithms=logarithms, line=line)

    def conjugated(self, k: int) -> AbelianIntegral:
        """On a double cover: with the k-th logarithm as that of the norm, less that of the conjugate."""
        (f, c), others = self.logarithms[k], self.logarithms[k + 1 :]
        found = self._replace(logarithms=self.logarithms[:k]).plus(Radical.of(f.field(f.norm()) / f), -c)
        found = found.plus(Radical.of(f.field(f.norm())), c)
        return found._replace(logarithms=found.logarithms + others)

    def _field(self) -> Field:
        return join(self.exact.field.constants, self.line.field)

    def _others(self, on_line: RationalFunction) -> Formula:
        """The exact parts and the integral."""
        exact, x = self.exact, self.exact.field.variables[0]
        apart = on_line.named(x).formula() + exact.formula()
        integral = call("Integral", self.rest, symbol(x)) if self.rest != ZERO else ZERO
        return min(apart, (exact + on_line).formula(), key=_length) + integral

    def formula(self) -> Formula:
        exact, simple = hermite_reduce(self.line, self._field())
        on_line = logarithmic_terms(simple.named(self.exact.field.variables[0]), self._field())
        on_curve = (lone_formula(c) * call("log", Radical.of(f).scaled(1).formula()) for f, c in self.logarithms)
        return add(self._others(exact), *(c * f for c, f in on_line), *on_curve)

    def exponential(self) -> Formula:
        """Up to a constant."""
        line = Hyperexponential.of(self.line.named(self.exact.field.variables[0]), self._field())
        powers = (Radical.of(f).scaled(1).formula() ** lone_formula(c) for f, c in self.logarithms)
        exponent, others = self._others(line.exponent), replace(line, exponent=NOUGHT).transcendental_formula()
        on_line = line.powers.shortest().scaled(1).formula()
        return multiply(on_line, *powers, others, 1 if exponent == ZERO else call("exp", exponent))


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
            return _radical_by_series(self._odd, self._on_line.powers)
        if _rational_residues(self._odd) is None:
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
        if self._odd_radical is not None:
            return found.plus(self._odd_radical, fmpq(1))
        if self._curve.degree > 2:
            with suppress(LimitError):
                return self._by_riemann_roch()
            return found._replace(rest=self._odd.formula())
        h, f, w = self._on_double_cover()
        exact, terms, rest = integrate_hyperelliptic(h, f, self._curve.constants)
        found = AbelianIntegral(w * exact, (), self._even, rest.named(self._x).formula() / w.formula())
        for a, b, c in terms:
            found = found.plus(Radical.of(w * b + a) ** 2 / Radical.of(self._curve(a * a - b * b * f)), c)
        return found

    def _by_riemann_roch(self) -> AbelianIntegral:
        """An exact part, and a logarithm if the residues that are left are rational multiples of one constant."""
        exact = _exact_part(self._odd) or self._curve(0)
        found, simple = AbelianIntegral(exact, (), self._even), self._odd - exact.derivative()
        residues = (_residues(simple) or {}).values() if simple else ()
        units = (c for c in residues if c and self._curve.constants.contains(constant(c).field))
        unit = next((fmpq(1) if as_rational(c) is not None else c for c in units), None)
        if unit is not None and (radical := _radical_by_series(simple / unit, self._on_line.powers ** (1 / unit))):
            return found.plus(radical, unit)
        return found._replace(rest=simple.formula())

    def _shortest(self, written: Callable[[AbelianIntegral], Formula]) -> Formula:
        """On a double cover each logarithm may give way to its conjugate, and its norm then often cancels."""
        best = self._primitive
        for k in range(len(best.logarithms) if self._curve.degree == 2 else 0):
            best = min(best, best.conjugated(k), key=lambda found: _length(written(found)))
        return written(best)

    def function(self) -> Function | None:
        """exp ∫g dx, if it is in the field."""
        if self.radical is None:
            return None
        if self.radical.is_rational():
            return self.radical.function()
        g = self._odd + self._even
        residues = _rational_residues(g) or {}
        return _function_with_rate(g, residues) if all(c.q == 1 for c in residues.values()) else None

    def exponential(self) -> Formula:
        """exp ∫g dx, up to a constant."""
        found = self._shortest(AbelianIntegral.exponential)
        return found if self.radical is None else min(self.radical.formula(), found, key=_length)

    def primitive(self) -> Formula:
        """∫g dx, with an `Integral` for what is not found in closed form."""
        return self._shortest(AbelianIntegral.formula)
