"""Asymptotic expansions: sums of exponentials times series, as solutions have them at an irregular point.

On a Stokes line the small terms are those of the median sum, which is real for a real function.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import sympy
from sympy import Expr, S

from kovacic.dsolver.analysis.classical import at_infinity
from kovacic.dsolver.analysis.constants import sign_of_real_part, vanishes
from kovacic.dsolver.analysis.numerics import outer_integral
from kovacic.dsolver.analysis.series import CONSTANT, Approach, Key, Unexpandable, is_smaller, level

Parts = dict[Expr, Expr]  # Σ exp(Q)·f, for sums Q of negative powers of the local parameter
HYPERBOLIC = (sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch)
BY_PARTS = 3  # the terms of an integral with an exponential factor


class Scale(NamedTuple):
    """exp(growth) · s^e log(s)^k, for the key (e, k)."""

    growth: Expr
    key: Key

    def is_smaller(self, other: Scale) -> bool:
        sign = _sign_of_growth(self.growth - other.growth)
        return sign < 0 or (sign == 0 and is_smaller(self.key, other.key))


UNIT = Scale(S.Zero, CONSTANT)


def _sign_of_growth(growth: Expr) -> int:
    """1 if exp(growth) tends to infinity, -1 if it tends to 0, and 0 if it oscillates or is constant."""
    weights: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(sympy.expand_mul(growth)) if growth != 0 else ():
        c, power = term.as_independent(Approach.parameter, as_Add=False)
        weights[power.as_base_exp()[1]] = weights.get(power.as_base_exp()[1], S.Zero) + c
    signs = (sign_of_real_part(weights[e]) for e in sorted(weights, key=lambda e: level((e, 0))))
    return next(filter(None, signs), 0)


def _total(pairs: Iterator[tuple[Expr, Expr]]) -> Parts:
    found: Parts = {}
    for growth, f in pairs:
        found[sympy.expand(growth)] = found.get(sympy.expand(growth), S.Zero) + f
    return found


def _product(first: Parts, second: Parts) -> Parts:
    return _total((p + q, f * g) for p, f in first.items() for q, g in second.items())


class _Splitting:
    """Formulas as `Parts` at one point."""

    def __init__(self, point: Approach) -> None:
        self.point = point

    def __call__(self, node: Expr) -> Parts:
        if not node.free_symbols & {self.point.x, self.point.parameter} or node.is_Symbol:
            return {S.Zero: node}
        if node.is_Add:
            return _total(pair for term in node.args for pair in self(term).items())
        if node.is_Mul:
            return reduce(_product, map(self, node.args))
        if node.is_Pow:
            return self._power(*node.args)
        if isinstance(node, sympy.Integral):
            return self._integral(node)
        if not isinstance(node, sympy.Function) or isinstance(node, sympy.Piecewise):
            raise Unexpandable
        return self._function(node)

    def _tame(self, node: Expr) -> Expr:
        """A formula that must have no exponential part."""
        if list(parts := self(node)) != [0]:
            raise Unexpandable
        return parts[S.Zero]

    def _power(self, base: Expr, e: Expr) -> Parts:
        if e.has(self.point.x):
            return self._exponential(e * sympy.log(base))
        parts = self(base)
        if len(parts) == 1:
            return _total((growth * e, f**e) for growth, f in parts.items())
        if not (e.is_Integer and e > 0):
            raise Unexpandable
        return reduce(_product, [parts] * int(e))

    def _exponential(self, argument: Expr) -> Parts:
        argument = self._tame(argument)
        polar = {key: c for key, c in self.point.expansion(argument, 0).terms.items() if sign_of_real_part(key[0]) < 0}
        if any(logarithms for _, logarithms in polar):
            raise Unexpandable
        growth = sympy.Add(*(c * self.point.parameter**e for (e, _), c in polar.items() if not vanishes(c)))
        return {sympy.expand(growth): sympy.exp(argument - growth, evaluate=False)}

    def _function(self, node: Expr) -> Parts:
        if isinstance(node, sympy.exp):
            return self._exponential(node.args[0])
        *fixed, given = node.args
        z = self._tame(given)
        key, c = self.point.expansion(z).leading()
        if is_smaller(CONSTANT, key):
            t = sympy.Dummy()
            if isinstance(node, (sympy.sin, sympy.cos, *HYPERBOLIC)):
                return self(node.func(t).rewrite(sympy.exp).xreplace({t: z}))
            if (form := at_infinity(node, z, lambda: sign_of_real_part(c))) is not None:
                return self(form)
        return {S.Zero: node if z == given else node.func(*fixed, z)}

    def _integral(self, node: Expr) -> Parts:
        """The constant at the point, and for each exponential part the first terms of integration by parts."""
        x, s, (integrand, (t, start, end)) = self.point.x, self.point.parameter, outer_integral(node)
        if end != x:
            raise Unexpandable
        parts = self(integrand.xreplace({t: x}))
        if list(parts) == [0]:
            return {S.Zero: node}
        found, slope = {}, self.point.position.diff(s)
        for growth, f in parts.items():
            if growth == 0:
                raise Unexpandable
            term, terms = f * slope / growth.diff(s), []
            for _ in range(BY_PARTS):
                terms.append(term)
                term = -(term.diff(s) + term.diff(x) * slope) / growth.diff(s)
            found[growth] = sympy.Add(*terms)
        converges = all(Scale(q, self.point.expansion(f).leading()[0]).is_smaller(UNIT) for q, f in found.items())
        constant = sympy.Integral(integrand, (t, start, self.point.at))
        return found | ({S.Zero: constant} if converges and start != self.point.at else {})


def _variants(point: Approach, formulas: Sequence[Expr]) -> Iterator[Approach]:
    """The point; and at infinity the same with the local parameter exp(-|c·x|), for each exp(c·x) that occurs."""
    yield point
    nodes = sympy.ordered(sympy.Tuple(*formulas).atoms(sympy.exp, *HYPERBOLIC)) if not point.is_finite else ()
    rates = (node.args[0].diff(point.x) for node in nodes)
    for c in dict.fromkeys(c for c in rates if c != 0 and not c.has(point.x)):
        if sign := sign_of_real_part(c):
            yield replace(point, rate=c * sign)


def splittings(formulas: Sequence[Expr], point: Approach) -> tuple[Approach, list[Parts]]:
    """The first variant of the point at which all the formulas have an expansion, and their parts there."""
    for variant in _variants(point, formulas):
        with suppress(Unexpandable):
            return variant, list(map(_Splitting(variant), formulas))
    raise Unexpandable


def leading_term(parts: Parts, point: Approach) -> tuple[Scale, Expr]:
    """A term beside which no other is larger."""
    terms = [(Scale(growth, key), c) for growth, f in parts.items() for key, c in [point.expansion(f).leading()]]
    return reduce(lambda best, term: term if best[0].is_smaller(term[0]) else best, terms)


def large_terms(split: Sequence[Parts], point: Approach, floor: Scale = UNIT) -> dict[Scale, list[Expr]]:
    """For each scale that is not negligible beside the floor, its coefficient in each of the formulas.

    An exponential that outgrows the floor has no last such term. There the terms are taken as far as the smallest
    leading one: a combination of solutions that lacks these lacks them all.
    """
    found = {floor: [S.Zero] * len(split)}
    for growth in dict.fromkeys(growth for parts in split for growth in parts):
        if (sign := _sign_of_growth(growth - floor.growth)) < 0:
            continue
        functions = [parts.get(growth, S.Zero) for parts in split]
        last = floor.key
        if sign > 0:
            last = max((point.expansion(f).leading()[0] for f in functions if f != 0), key=level, default=last)
        series = [point.expansion(f, level(last)) for f in functions]
        keys = dict.fromkeys(key for f in series for key in f.terms)
        wanted = (key for key in keys if (level(key) <= level(last) if sign > 0 else not is_smaller(key, last)))
        found |= {Scale(growth, key): [f[key] for f in series] for key in wanted}
    return found
