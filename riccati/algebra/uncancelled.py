"""Rational functions that are not kept in lowest terms. Proving that a sum of them is 0 needs no gcd."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint.utils.flint_exceptions import DomainError

from riccati.algebra.field import Element, Number, join
from riccati.algebra.poly import ONE, ZERO, Poly
from riccati.algebra.power_product import PowerProduct


@dataclass(frozen=True)
class Uncancelled:
    """`top` times integer powers of nonzero polynomials."""

    top: Poly
    powers: dict[Poly, int]

    @staticmethod
    def of(f: PowerProduct) -> Uncancelled:
        """A rational function, with its longest simple factor as `top`."""
        powers = dict(f.integer_factors)
        top = max((g for g, k in powers.items() if k == 1), key=Poly.degree, default=ONE)
        return Uncancelled(top * f.constant, {g: k for g, k in powers.items() if g is not top})

    def __mul__(self, other: Uncancelled) -> Uncancelled:
        powers = Counter(self.powers)
        powers.update(other.powers)
        top = self.top if other.top is ONE else other.top if self.top is ONE else self.top * other.top
        return Uncancelled(top, {f: k for f, k in powers.items() if k})

    def scaled(self, k: Number) -> Uncancelled:
        return Uncancelled(self.top * k, self.powers)


def _without(f: Poly, g: Poly) -> tuple[Poly, int]:
    """As `Poly.without`, but with the parameters and generators taken as further variables."""
    if not isinstance(f.raw, Element) and not isinstance(g.raw, Element):
        return f.without(g) if g.degree() > 0 else (f, 0)
    field = join(f.field, g.field)
    a, b = field(f.raw), field(g.raw)
    top, k = a.num, 0
    with suppress(DomainError):
        while b.den is None and not b.num.is_constant():
            top, k = top / b.num, k + 1
    return Poly(Element(field, top, a.den)) if k else f, k


def taken_out(f: Uncancelled, bases: Iterable[Poly]) -> Uncancelled:
    """The same function, with the bases that evidently divide `top` moved to the powers."""
    top, powers = f.top, Counter(f.powers)
    for g in bases if top else ():
        top, k = _without(top, g)
        powers[g] += k
    return Uncancelled(top, {g: k for g, k in powers.items() if k})


class Line:
    """Sums and derivatives of functions of one variable."""

    def _reduced(self, f: Poly) -> Poly:
        return f

    def _power(self, f: Poly, k: int) -> Poly:
        return f**k

    def _slope(self, f: Poly) -> Uncancelled:
        return Uncancelled(f.derivative(), {})

    def total(self, terms: Iterable[Uncancelled]) -> Uncancelled:
        """The sum. By halves, so that a factor which many terms lack multiplies them together."""
        kept = [term for term in terms if term.top]
        if len(kept) > 2:
            kept = [self.total(kept[: len(kept) // 2]), self.total(kept[len(kept) // 2 :])]
            kept = [term for term in kept if term.top]
        tops, common = self.numerators(kept)
        return Uncancelled(self._reduced(sum(tops, ZERO)), common)

    def numerators(self, terms: Sequence[Uncancelled]) -> tuple[list[Poly], dict[Poly, int]]:
        """The terms divided by their least powers, and those."""
        common, tops = {f: min(term.powers.get(f, 0) for term in terms) for term in terms for f in term.powers}, []
        for term in terms:
            cofactor = ONE
            for f, k in common.items():
                if extra := term.powers.get(f, 0) - k:
                    cofactor = self._reduced(cofactor * self._power(f, extra))
            tops.append(term.top if cofactor is ONE else term.top * cofactor)
        return tops, {f: k for f, k in common.items() if k}

    def rate(self, powers: Mapping[Poly, Number]) -> Uncancelled:
        """The logarithmic derivative of a product of powers."""
        return self.total(self._slope(g).scaled(e) * Uncancelled(ONE, {g: -1}) for g, e in powers.items())

    def derivative(self, f: Uncancelled) -> Uncancelled:
        inside = self.total([self._slope(f.top), self.rate(f.powers) * Uncancelled(f.top, {})])
        return inside * Uncancelled(ONE, f.powers)
