"""One-sided expansions of SymPy formulas at a point, in powers and logarithms of a local parameter s > 0."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

import sympy
from sympy import Expr, S
from sympy.core.function import AppliedUndef

from kovacic.dsolver.analysis.classical import (
    BESSEL,
    ELLIPTIC,
    as_gauss,
    at_zero,
    bessel_at_zero,
    gauss_at_one,
    tricomi_at_zero,
)
from kovacic.dsolver.analysis.connection import ConnectionTerm
from kovacic.dsolver.analysis.constants import NOT_FINITE, sign_of_real_part, vanishes
from kovacic.dsolver.analysis.numerics import outer_integral

Key = tuple[Expr, int]  # (e, k) stands for s^e log(s)^k
CONSTANT: Key = (S.Zero, 0)
LONGEST = 64  # terms of a series; a value that needs more is refused


class Unexpandable(ArithmeticError):
    """The formula has no such expansion at the point, or none is known."""


class _TooShort(ArithmeticError):
    """More terms are needed."""


def level(key: Key) -> Expr:
    """The rational part of the exponent, by which series are cut off."""
    return key[0].as_coeff_Add()[0]


def is_smaller(key: Key, other: Key) -> bool:
    """Whether the first term is negligible beside the second as s tends to 0."""
    sign = sign_of_real_part(key[0] - other[0])
    return sign > 0 or (sign == 0 and key[1] < other[1])


class LocalSeries:
    """Σ c · s^e log(s)^k, with every term whose exponent has a rational part below `order`."""

    def __init__(self, terms: Iterable[tuple[Key, Expr]], order: Expr = S.Infinity) -> None:
        total: dict[Key, Expr] = {}
        for key, c in terms:
            if level(key) < order:
                total[key] = total.get(key, S.Zero) + c
        self.terms = {key: c for key, c in total.items() if c != 0}
        self.order = order

    @staticmethod
    def constant(c: Expr) -> LocalSeries:
        return LocalSeries([(CONSTANT, c)])

    def __getitem__(self, key: Key) -> Expr:
        return self.terms.get(key, S.Zero)

    @property
    def low(self) -> Expr:
        return min(map(level, self.terms), default=self.order)

    def __add__(self, other: LocalSeries) -> LocalSeries:
        return LocalSeries([*self.terms.items(), *other.terms.items()], min(self.order, other.order))

    def __mul__(self, other: LocalSeries) -> LocalSeries:
        pairs = (((e + f, j + k), c * d) for (e, j), c in self.terms.items() for (f, k), d in other.terms.items())
        return LocalSeries(pairs, min(self.low + other.order, other.low + self.order))

    def scaled(self, c: Expr, e: Expr = S.Zero) -> LocalSeries:
        return self * LocalSeries([((sympy.expand(e), 0), c)])

    def cut(self, length: int) -> LocalSeries:
        order = self.low + length
        exact = self.order is S.Infinity and all(level(key) < order for key in self.terms)
        return self if exact else LocalSeries(self.terms.items(), min(self.order, order))

    def derivative(self) -> LocalSeries:
        terms = [((e - 1, k), c * e) for (e, k), c in self.terms.items()]
        return LocalSeries(terms + [((e - 1, k - 1), c * k) for (e, k), c in self.terms.items() if k], self.order - 1)

    def integral(self) -> LocalSeries:
        """From s = 0."""
        if any(sign_of_real_part(e + 1) <= 0 and not vanishes(c) for (e, _), c in self.terms.items()):
            raise Unexpandable
        if self.order <= -1:
            raise _TooShort
        terms = (
            ((e + 1, k - j), c * sympy.ff(k, j) * (-1) ** j / (e + 1) ** (j + 1))
            for (e, k), c in self.terms.items()
            for j in range(k + 1 if e != -1 else 0)
        )
        return LocalSeries(terms, self.order + 1)

    def stripped(self) -> LocalSeries:
        """The series from its first term that is not 0."""
        keys = sorted(self.terms, key=lambda key: (level(key), -key[1]))
        while keys and vanishes(self.terms[keys[0]]):
            keys.pop(0)
        return LocalSeries(((key, self.terms[key]) for key in keys), self.order)

    def leading(self) -> tuple[Key, Expr]:
        """The term beside which no other is larger."""
        terms = self.stripped().terms
        if not terms:
            raise _TooShort
        best = next(iter(terms))
        for key in terms:
            best = key if is_smaller(best, key) and not vanishes(terms[key]) else best
        return best, terms[best]

    def unit(self) -> tuple[Expr, Expr, LocalSeries]:
        """(m, c, u) with the series equal to c s^m (1 + u), and u small."""
        (m, k), c = self.leading()
        if k:
            raise Unexpandable
        rest = LocalSeries(((key, d) for key, d in self.stripped().terms.items() if key != (m, 0)), self.order)
        return m, c, rest.scaled(1 / c, -m)

    def substituted(self, coefficient: Callable[[int], Expr], length: int) -> LocalSeries:
        """Σ coefficient(k) · self^k, for a small series."""
        small = self.stripped()
        if small.low <= 0:
            for key in small.terms:  # if a sign is all that is missing, this asks for it
                is_smaller(key, CONSTANT)
            raise Unexpandable if small.terms else _TooShort
        total, power = LocalSeries([], S(length)), LocalSeries.constant(S.One)
        for k in count():
            if power.low >= total.order:
                break
            total, power = (
                total + power.scaled(coefficient(k)) + LocalSeries([], power.order),
                (power * small).cut(length),
            )
        return total


@dataclass(frozen=True)
class Approach:
    """x = at + direction · s, or x = direction/s if `at` is infinite. The symbol `parameter` stands for s.

    With a `rate`, infinity is approached as x = -direction · log(s)/rate, so that exponentials of x are powers of s.
    """

    x: sympy.Symbol
    at: Expr
    direction: Expr
    rate: Expr | None = None
    parameter = sympy.Dummy("s", positive=True)

    @property
    def position(self) -> Expr:
        """x in terms of s."""
        if self.is_finite:
            return self.at + self.direction * self.parameter
        return self.direction * (1 / self.parameter if self.rate is None else -sympy.log(self.parameter) / self.rate)

    @property
    def is_finite(self) -> bool:
        return not self.at.has(S.Infinity, S.NegativeInfinity)

    def expansion(self, formula: Expr, reach: Expr | int | None = None) -> LocalSeries:
        """The series with every term up to the power `reach`, or else with its leading term."""
        length = 2
        while length <= LONGEST:
            try:
                found = self._series(formula, length)
                if reach is None:
                    found.leading()
                    return found
                spare = [sympy.re(key[0] - level(key)) for key in found.terms]
                if found.order + min([0, *(c for c in spare if c.is_comparable)]) > reach:
                    return found
            except _TooShort:
                pass
            length *= 2
        raise Unexpandable

    def _series(self, node: Expr, n: int) -> LocalSeries:
        if node == self.parameter:
            return LocalSeries([((S.One, 0), S.One)])
        if node == self.x:
            return self._series(self.position, n + 2)
        if not node.free_symbols & {self.x, self.parameter}:
            return LocalSeries.constant(node)
        if node.is_Add or node.is_Mul:
            total, *rest = (self._series(arg, n) for arg in node.args)
            for other in rest:
                total = total + other if node.is_Add else (total * other).cut(n)
            return total
        if node.is_Pow:
            return self._power(node, n)
        if isinstance(node, sympy.Integral):
            return self._integral(node, n)
        if node == sympy.log(self.parameter):
            return LocalSeries([((S.Zero, 1), S.One)])
        if isinstance(node, sympy.log):
            m, c, small = self._series(node.args[0], n).unit()
            tail = small.substituted(lambda k: -(S.NegativeOne**k) / k if k else sympy.log(c), n)
            return tail + LocalSeries([((S.Zero, 1), m)])
        if not isinstance(node, sympy.Function) or isinstance(node, _NOT_ANALYTIC):
            raise Unexpandable
        return self._function(node, n)

    def _power(self, node: Expr, n: int) -> LocalSeries:
        base, e = node.args
        if e.has(self.x):
            return self._function(sympy.exp(e * sympy.log(base), evaluate=False), n)
        if base == self.parameter:
            return LocalSeries([((sympy.expand(e), 0), S.One)])
        series = self._series(base, n)
        if e.is_Integer and 0 < e < 5:
            total = series
            for _ in range(e - 1):
                total = (total * series).cut(n)
            return total
        m, c, small = series.unit()
        return small.substituted(lambda k: sympy.expand_func(sympy.binomial(e, k)), n).scaled(c**e, m * e)

    def _integral(self, node: Expr, n: int) -> LocalSeries:
        integrand, (dummy, start, end) = outer_integral(node)
        if end != self.x:
            raise Unexpandable
        slope = self._series(self.x, n).derivative()
        rest = (self._series(integrand.xreplace({dummy: self.x}), n) * slope).integral()
        return (
            rest
            if start == self.at
            else rest + LocalSeries.constant(sympy.Integral(integrand, (dummy, start, self.at)))
        )

    def _function(self, node: Expr, n: int) -> LocalSeries:
        if isinstance(node, ELLIPTIC):
            return self._series(as_gauss(node), n)
        *fixed, argument = node.args
        if sympy.Tuple(*fixed).has(self.x):
            raise Unexpandable
        inner = self._series(argument, n).stripped()
        if inner.order <= 0:
            raise _TooShort
        if inner.low < 0:
            return self._series(_at_infinity(node, inner), n)
        start = S.Zero if vanishes(inner[CONSTANT]) else inner[CONSTANT]
        if start == 0 and (found := self._at_zero(node, inner, n)) is not None:
            return found
        if isinstance(node, sympy.hyper) and len(node.ap) > len(node.bq) and vanishes(start - 1):
            return self._at_one(node, n)
        return _taylor(node, inner, start, n)

    def _at_zero(self, node: Expr, inner: LocalSeries, n: int) -> LocalSeries | None:
        """A function that branches where its argument vanishes; None for any other."""
        if (rewritten := at_zero(node)) is not None:
            return self._series(rewritten, n)
        if not isinstance(node, (*BESSEL, sympy.meijerg)) or inner.low == 0:
            return None
        found = self._series((bessel_at_zero if isinstance(node, BESSEL) else tricomi_at_zero)(node, n + 1), n)
        return found + LocalSeries([], found.low + n * inner.low)

    def _at_one(self, node: Expr, n: int) -> LocalSeries:
        if (term := ConnectionTerm.of(node)) is None:
            raise Unexpandable
        if not sympy.expand(term.c - term.a - term.b).is_Integer:
            return self._series(_sum(term.at_one()), n)
        found = self._series(gauss_at_one(node, n + 1), n)
        return found + LocalSeries([], found.low + n)


def _sum(terms: Sequence[ConnectionTerm]) -> Expr:
    if not terms:
        raise Unexpandable
    return sympy.Add(*(term.formula() for term in terms))


def _at_infinity(node: Expr, inner: LocalSeries) -> Expr:
    """A function of a large argument that has no exponential part there, in functions of a small one."""
    z = node.args[-1]
    if isinstance(node, sympy.atan):
        return sign_of_real_part(inner.leading()[1]) * sympy.pi / 2 - sympy.atan(1 / z)
    if isinstance(node, (sympy.asinh, sympy.acosh, sympy.atanh, sympy.acoth)):
        return node.rewrite(sympy.log, deep=False)
    if (term := ConnectionTerm.of(node)) is None:
        raise Unexpandable
    return _sum(term.pfaff().at_one())


def _taylor(node: Expr, inner: LocalSeries, start: Expr, n: int) -> LocalSeries:
    """A function that is analytic at the limit of its argument; or exp, whose argument may have a term log s too."""
    logarithm: Key = (S.Zero, 1)
    power = inner[logarithm] if isinstance(node, sympy.exp) else S.Zero
    taken = [CONSTANT, logarithm] if power != 0 else [CONSTANT]
    small = LocalSeries((term for term in inner.terms.items() if term[0] not in taken), inner.order)
    z = sympy.Dummy()
    outer = node.func(*node.args[:-1], z)

    def coefficient(k: int) -> Expr:
        value = value_at(outer.diff(z, k), z, start) / sympy.factorial(k)
        if value.has(*NOT_FINITE, sympy.Subs, sympy.Derivative):
            raise Unexpandable
        return value

    return small.substituted(coefficient, n).scaled(S.One, power)


_NOT_ANALYTIC = (AppliedUndef, sympy.Abs, sympy.sign, sympy.Heaviside, sympy.DiracDelta, sympy.Piecewise, sympy.floor)


def value_at(formula: Expr, x: sympy.Symbol, at: Expr) -> Expr:
    """The formula at a point, with its empty integrals and its hypergeometric series at 0 evaluated."""
    value = formula.subs(x, at)
    value = value.replace(lambda n: isinstance(n, sympy.Integral) and len(set(n.limits[-1][1:])) == 1, lambda _: S.Zero)
    return value.replace(lambda n: isinstance(n, sympy.hyper) and n.argument == 0, lambda _: S.One)
