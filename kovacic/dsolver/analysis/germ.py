"""A solution's formula, rewritten so that no branch cut passes through a given point.

A basis solves its equation by the rules of differentiation alone, so any branches of its powers and any constants of
integration serve, as long as equal arguments get equal ones. That fails for a function that the coefficients hold
too, so the caller substitutes the result into the equation. Each argument is written as s^m times a unit, for the
local parameter s, and the unit is turned away from the cut. What is left to branch is s itself. At an ordinary point
the whole is single-valued, so the formula is one solution on both sides.
"""

from __future__ import annotations

import sympy
from sympy import Expr, S

from kovacic.dsolver.analysis.classical import BESSEL, ELLIPTIC, at_zero, bessel_at_zero, branches_at_zero
from kovacic.dsolver.analysis.connection import is_gauss
from kovacic.dsolver.analysis.constants import is_finite, sign_of_real_part, vanishes
from kovacic.dsolver.analysis.cuts import is_plain_at
from kovacic.dsolver.analysis.growth import UNIT, leading_term, splittings
from kovacic.dsolver.analysis.numerics import enclosure, outer_integral
from kovacic.dsolver.analysis.series import Approach, Unexpandable, value_at

_BOUND = sympy.symbols("t:9", cls=sympy.Dummy)  # of integrals, by their depth: equal ones must compare equal
HELD = {function: {"evaluate": False} for function in BESSEL}


def may_be_negative(c: Expr) -> bool:
    """False only if the constant is known to be off the negative axis."""
    if c.is_positive or not c.is_number:
        return not c.is_positive
    z = enclosure(c)
    return not (z.is_finite() and (z.real > 0 or not z.imag.contains(0)))


class Germ:
    """The rewriting at one finite point, which may be `singular` for the equation.

    For a `general` solution, integrals stay indefinite, and an argument whose sign depends on symbols stays as it is.
    With `real_roots`, an odd root of a negative argument is the real one.
    """

    def __init__(self, point: Approach, singular: bool, general: bool, real_roots: bool) -> None:
        self._singular, self._general, self._real_roots = singular, general, real_roots
        self.point, self.x, self.s = point, point.x, point.parameter
        self._in_x = {self.s: (self.x - point.at) / point.direction}

    def __call__(self, solution: Expr) -> Expr:
        """A formula that is analytic round the point, and proportional to the given one if that is a product."""
        if self._local(solution, False) == solution:
            return solution
        found = sympy.powsimp(self._local(solution), combine="exp", deep=True)
        if any(node.base == self.s and not node.exp.is_positive for node in found.atoms(sympy.Pow)):
            found = self._distributed(found)
        return found.xreplace(self._in_x)

    def _must_turn(self, c: Expr) -> bool:
        """Whether an argument with this value is moved away from the cut."""
        return may_be_negative(c) and (c.is_number or bool(c.is_negative) or not self._general)

    def _distributed(self, node: Expr) -> Expr:
        """The formula with its powers of s multiplied into the sums that hold others."""
        if node.is_Add:
            return sympy.Add(*map(self._distributed, node.args))
        inner = next((f for f in node.args if f.is_Add and f.has(self.s)), None) if node.is_Mul else None
        if inner is None:
            return sympy.powsimp(node, combine="exp")
        return sympy.Add(*(self._distributed(node / inner * term) for term in inner.args))

    def _varies(self, node: Expr) -> bool:
        return bool(node.free_symbols & {self.x, self.s})

    def _value(self, unit: Expr) -> Expr:
        c = self._plain_value(unit)
        return self.point.expansion(unit).leading()[1] if c is None else c

    def _plain_value(self, h: Expr) -> Expr | None:
        """h at the point, if that is finite and not 0 as it stands."""
        c = S.NaN if h.has(self.s) else value_at(h, self.x, self.point.at)
        return c if is_finite(c) and not vanishes(c) else None

    def _local(self, node: Expr, thorough: bool = True) -> Expr:
        """If `thorough`, the zeros of plain polynomials are shown too, so that they can cancel."""
        if not self._varies(node):
            return node
        if node.is_polynomial(self.x, self.s):
            m, unit = self._split(node) if thorough else (0, node)
            return self.s**m * unit
        if isinstance(node, sympy.Integral):
            integrand, (_, *ends) = outer_integral(node)
            if ends:
                return node
            g = self._local(integrand, not self._general)
            return sympy.Integral(g.xreplace(self._in_x), self.x) if self._general else self._primitive(g)
        if node.is_Add or node.is_Mul:
            args = [
                self._local(arg, (thorough and node.is_Mul) or (thorough and not arg.is_polynomial(self.x)))
                for arg in node.args
            ]
            return node if args == list(node.args) else node.func(*args)
        if node.is_Pow:
            base, e = node.args
            return (
                self._local(base, thorough) ** e if e.is_Integer and e > 0 else self._power(self._local(base, False), e)
            )
        return self._function(node)

    def _power(self, base: Expr, e: Expr) -> Expr:
        m, unit = self._split(base)
        if not e.is_Integer and self.s in unit.as_powers_dict():  # SymPy would take the positive s out of the root
            unit = unit.xreplace(self._in_x)
        if e.is_Integer or not (self._must_turn(c := self._value(unit)) or (c / sympy.I).is_Rational):
            return self.s ** (m * e) * unit**e
        c = sympy.sign(c) if c.is_negative or (c / sympy.I).is_Rational else c
        is_real_root = self._real_roots and c == -1 and e.is_Rational and e.q % 2
        return self.s ** (m * e) * c ** (e.p if is_real_root else e) * _over(unit, c) ** e

    def _logarithm(self, argument: Expr) -> Expr:
        m, unit = self._split(argument)
        c = self._value(unit)
        unit = unit if not self._must_turn(c) else _over(unit, S.NegativeOne if c.is_negative else c)
        return m * sympy.log(self.s) + (sympy.log(unit) if self._varies(unit) else 0)

    def _function(self, node: Expr) -> Expr:
        if not node.is_Function or isinstance(node, sympy.Piecewise):
            return node
        *fixed, given = node.args
        z = self._local(given, False)
        if isinstance(node, sympy.log):
            return self._logarithm(z)
        if isinstance(node, (*BESSEL, *ELLIPTIC, sympy.meijerg)) or (is_gauss(node) and self._is_at_one(node)):
            return self._classical(node, z)
        moved = None
        if isinstance(node, sympy.atan):
            moved = self._arctangent(z)
        elif isinstance(node, (sympy.Ei, sympy.uppergamma)):
            moved = self._incomplete_gamma(node, z)
        elif is_gauss(node):
            self._require_inside_cut(z)
        return moved if moved is not None else node if z == given else node.func(*fixed, z)

    def _arctangent(self, z: Expr) -> Expr | None:
        """atan z up to a constant, where z is infinite or on the cut."""
        m, unit = self._split(z)
        if m < 0:
            return -sympy.atan(self.s**-m / unit)
        if m == 0 and (c := self._value(unit)).is_number and _is_on_cut(1 + c * c):
            return (self._logarithm(1 - sympy.I * z) - self._logarithm(1 + sympy.I * z)) * sympy.I / 2
        return None

    def _incomplete_gamma(self, node: Expr, z: Expr) -> Expr | None:
        """Ei z or Γ(a, z) up to a constant, where z is 0 or negative. Ei is real there, and is continued by E₁."""
        m, unit = self._split(z)
        negative = (c := self._value(unit)).is_number and may_be_negative(c)
        if isinstance(node, sympy.Ei) and m <= 0 and negative:
            return None if self._general else -sympy.expint(1, -z)
        if m > 0 or (m == 0 and negative):
            whole = at_zero(node)
            assert whole is not None
            return self._local(whole.as_independent(self.x, as_Add=True)[1])
        return None

    def _require_inside_cut(self, z: Expr) -> None:
        """A 2F1 has no other branch to offer, so its argument must be off the cut from 1 to infinity."""
        m, unit = self._split(z)
        c = self._value(unit)
        if m < 0 or (m == 0 and (vanishes(c - 1) or (c.is_number and may_be_negative(1 - c)))):
            raise Unexpandable

    def _is_at_one(self, node: Expr) -> bool:
        """Whether a 2F1 has its logarithm here, where no other chart does better."""
        logarithmic = self._singular and (node.bq[0] - sum(node.ap)).is_Integer
        return bool(logarithmic and self._split(self._local(1 - node.argument, False))[0] > 0)

    def _classical(self, node: Expr, z: Expr) -> Expr:
        """A function with its argument off the cut; the caller has other charts for where it is not."""
        at_zero_branches = isinstance(node, (*BESSEL, sympy.meijerg))
        if not at_zero_branches or branches_at_zero(node):
            m, unit = self._split(z if at_zero_branches else self._local(1 - node.args[-1], False))
            if m > 0 and not self._singular:
                if not isinstance(node, (sympy.besselj, sympy.besseli)):
                    raise Unexpandable
                return self._local(bessel_at_zero(node, 0))
            c = self._value(unit)
            imaginary = isinstance(node, BESSEL) and not m and (c / sympy.I).is_real  # then J serves better than I
            if (m < 0 and not at_zero_branches) or (m <= 0 and c.is_number and (may_be_negative(c) or imaginary)):
                raise Unexpandable
        return node if z == node.args[-1] else node.func(*node.args[:-1], z, **HELD.get(node.func, {}))

    def _primitive(self, g: Expr) -> Expr:
        """An integral of g. Its pole is taken out by parts, so that the rest converges at the point."""
        s, d = self.s, self.point.direction
        if not g.has(s) and is_plain_at(g, self.x, self.point.at):
            return self._integral(g)
        try:
            m, unit = self._split(g)
        except Unexpandable:  # it has a logarithm or an exponential part, and must be integrable as it is
            point, (parts,) = splittings([g * s], self.point)
            if not leading_term(parts, point)[0].is_smaller(UNIT):
                raise
            return self._integral(g)
        if sign_of_real_part(m + 1) > 0:
            return self._integral(g)
        if m == -1:
            c = self._value(unit)
            return d * c * sympy.log(s) + self._integral((unit - c) / s)
        unit = unit.xreplace(self._in_x)
        rate = sympy.factor(sum(sympy.cancel(f.diff(self.x) / f) for f in sympy.Mul.make_args(unit)))
        rest = self._primitive(s ** (m + 1) * unit * self._local(rate)) if rate != 0 else 0
        return (s ** (m + 1) * unit - rest) * d / (m + 1)

    def _integral(self, g: Expr) -> Expr:
        t = next(t for t in _BOUND if not g.has(t))
        c, g = sympy.powsimp(g, combine="exp").as_independent(self.x, self.s, as_Add=False)
        return c * sympy.Integral(g.xreplace(self._in_x).xreplace({self.x: t}), (t, self.point.at, self.x))

    def _split(self, h: Expr) -> tuple[Expr, Expr]:
        """(m, u) with h = s^m u and u finite and nonzero at the point; if that is possible, u is not 0/0 there."""
        if h == self.s:
            return S.One, S.One
        if not self._varies(h):
            return S.Zero, h
        if h.is_Mul:
            orders, units = zip(*map(self._split, h.args))
            return sympy.Add(*orders), sympy.Mul(*units)
        if h.is_Pow and (h.base == self.s or h.exp.is_Integer):
            m, unit = self._split(h.base)
            return m * h.exp, unit**h.exp
        if self._plain_value(h) is not None:
            return S.Zero, h
        (m, logarithms), _ = self.point.expansion(h).leading()
        if logarithms:
            raise Unexpandable
        if m == 0 and not h.has(self.s):
            return m, h
        if h.is_polynomial(self.x, self.s) and m.is_Integer:
            quotient = sympy.Poly(h.xreplace(self._in_x), self.x).all_coeffs()
            for _ in range(m):
                quotient = _horner(quotient, self.point.at)
            return m, sympy.Add(*(c * self.x**k for k, c in enumerate(reversed(quotient)))) * self.point.direction**m
        return m, self._unit_of_sum(h, m) if h.is_Add else h / self.s**m

    def _unit_of_sum(self, h: Expr, m: Expr) -> Expr:
        plain = sympy.Add(*(term for term in h.args if term.is_polynomial(self.x, self.s)))
        parts = [self._split(term) for term in (plain, *sympy.Add.make_args(h - plain)) if term != 0]
        if all((k - m).is_nonnegative for k, _ in parts):
            return sympy.Add(*(self.s ** (k - m) * unit for k, unit in parts))
        # In a + b√D the terms cancel, so they do not in its conjugate, and the norm is rational.
        for root in sympy.ordered(f for f in h.atoms(sympy.Pow) if f.exp == S.Half and self._varies(f)):
            conjugate = h.xreplace({root: -root})
            if (norm := sympy.expand(h * conjugate)).is_polynomial(self.x, self.s):
                (k, _), _ = self.point.expansion(conjugate).leading()
                if k < m:
                    return self._split(sympy.factor_terms(norm))[1] / self._split(conjugate)[1]
        return h / self.s**m


def _horner(coefficients: list[Expr], root: Expr) -> list[Expr]:
    """The quotient of a polynomial, highest term first, by x - root."""
    quotient = [coefficients[0]]
    for c in coefficients[1:-1]:
        quotient.append(sympy.expand(quotient[-1] * root + c))
    return quotient


def _over(unit: Expr, c: Expr) -> Expr:
    """unit/c, with the constant inside a sum."""
    inner = next((f for f in sympy.Mul.make_args(unit) if f.is_Add), None)
    if inner is None or (unit.could_extract_minus_sign() and c == -1):
        return unit / c
    return unit / inner * sympy.Add(*(term / c for term in inner.args))


def _is_on_cut(c: Expr) -> bool:
    return vanishes(c) or may_be_negative(c)
