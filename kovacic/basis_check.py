"""Exact substitution of a printed basis into its equation.

A formula is expanded into terms: an algebraic function of x, times formal powers, an exponential, and special
functions that are known only by their derivatives. Every rule used is an identity of principal branches, so a
residual that cancels formally is 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import fmpq

from riccati.algebra.field import Element, Scalar, as_integer, lowered, parameter_field, rational_content
from riccati.equation import Equation
from riccati.errors import InputError, VerificationError
from riccati.formula.tree import HALF, PI, Formula, call, number
from riccati.reading.reader import Reader

_SPECIAL = ("log", "atan", "Integral", "erf", "erfi", "Ei", "uppergamma", "hyper", "hyper'", "cos", "sin")


class _Monomial(NamedTuple):
    exponent: Scalar = fmpq(0)
    powers: frozenset[tuple[Scalar, Scalar]] = frozenset()
    atoms: tuple[Formula, ...] = ()


_Sum = dict[_Monomial, Scalar]


def _total(terms: Iterable[tuple[_Monomial, Scalar]]) -> _Sum:
    total: _Sum = {}
    for monomial, c in terms:
        total[monomial] = total.get(monomial, 0) + c
    return {monomial: c for monomial, c in total.items() if c}


class _Ring:
    def __init__(self, equation: Equation, formulas: Sequence[Formula]) -> None:
        self.x = equation.variable
        names = tuple(dict.fromkeys([self.x, *equation.parameters, "pi"]))
        self.reader = Reader("", parameter_field(names), checked=False)
        self.roots: dict[Scalar, tuple[int, Scalar]] = {}  # radicals that stand inside something, by their base
        self.exponents: dict[Scalar, list[Scalar]] = {}
        for formula in formulas:
            self._adjoin_inner_radicals(formula, False)

    def _adjoin_inner_radicals(self, node: Formula, inside: bool) -> None:
        if node.kind == "power" and node.args[1].kind == "number" and inside and self.x in node.names():
            n, base = int(node.args[1].head.q), self.value(node.args[0])
            if n > self.roots.get(base, (1,))[0]:
                self.roots[base] = n, self.value(node.args[0] ** fmpq(1, n))
        if not node.is_call("Integral") and not node.is_call("CRootOf"):
            for arg in node.args:
                self._adjoin_inner_radicals(arg, inside or node.kind in ("power", "call"))

    def value(self, formula: Formula) -> Scalar:
        return self.reader.scalar(formula)

    def slope(self, c: Scalar) -> Scalar:
        """d/dx of an algebraic function."""
        if not isinstance(c, Element):
            return 0
        total = c.partial(self.x)
        for k, level in enumerate(c.field.tower()[:-1], 1):
            if level.root is not None and self.x in level.root.names():
                base, exponent = (level.root.args[-1] if level.root.kind == "product" else level.root).args
                scale = self.value(level.root / base**exponent)
                rate = self.slope(self.value(base)) / self.value(base) * exponent.head + self.slope(scale) / scale
                total = total + c.over(c.num.derivative(k), c.den) * level.generator * rate
        return total

    def term(
        self, c: Scalar, exponent: Scalar, powers: Iterable[tuple[Scalar, Scalar]], atoms: Iterable[Formula]
    ) -> _Sum:
        """One term, with each exponent replaced by the first one met that differs from it by an algebraic factor."""
        merged: dict[Scalar, Scalar] = {}
        for base, e in powers:
            merged[base] = merged.get(base, 0) + e
        kept = []
        for base, e in merged.items():
            n, root = self.roots.get(base, (1, base))
            known = self.exponents.setdefault(base, [fmpq(0)])
            known.append(lowered(e))
            first, k = next((old, k) for old in known if (k := as_integer((e - old) * n)) is not None)
            c = c * root**k
            kept += [(base, first)] if first else []
        return {_Monomial(lowered(exponent), frozenset(kept), tuple(sorted(atoms, key=str))): c}

    def times(self, first: _Sum, second: _Sum) -> _Sum:
        products = (
            self.term(c * d, a.exponent + b.exponent, [*a.powers, *b.powers], a.atoms + b.atoms)
            for a, c in first.items()
            for b, d in second.items()
        )
        return _total(item for product in products for item in product.items())

    def power(self, base: Formula, exponent: Formula) -> _Sum:
        if self.x not in base.names() and exponent.kind == "number":
            return self.term(self.value(base**exponent), 0, [], [])
        value, e = self.value(base), self.value(exponent)
        content = abs(rational_content(value))
        if not isinstance(value, Element) or content == 1 or value in self.roots:
            return self.term(1, 0, [(value, e)], [])
        return self.times(self.power(number(content), exponent), self.term(1, 0, [(lowered(value / content), e)], []))

    def expanded(self, node: Formula) -> _Sum:
        if node.kind == "sum":
            return _total(item for arg in node.args for item in self.expanded(arg).items())
        if node.kind == "product":
            total = self.term(1, 0, [], [])
            for arg in node.args:
                total = self.times(total, self.expanded(arg))
            return total
        if node.kind == "power" and not node.args[0].is_call("exp"):
            base, exponent = node.args
            if base.kind == "number" and base.head.p == 1:
                base, exponent = number(base.head.q), -exponent
            return self.power(base, exponent)
        if node.is_call("exp") and not _is_root_of_unity(node):
            parts = node.args[0].args if node.args[0].kind == "sum" else node.args
            special = [part for part in parts if any(inner.head in _SPECIAL for inner in part.walk() if inner.args)]
            exponent_value = sum((self.value(part) for part in parts if part not in special), fmpq(0))
            return self.term(1, exponent_value, [], [call("exp", part) for part in special])
        if node.kind == "call" and node.head in _SPECIAL and self.x in node.names():
            return self.term(1, 0, [], [node])
        return _total(self.term(self.value(node), 0, [], []).items())

    def _atom_derivative(self, atom: Formula) -> _Sum:
        name, z = atom.head, atom.args[-1]
        if name == "Integral":
            return self.expanded(atom.args[0])
        if name in ("hyper", "hyper'"):
            (a, b), (c,) = ([entry.head for entry in row.args] for row in atom.args[:2])
            plain, derived = (Formula("call", head, atom.args) for head in ("hyper", "hyper'"))
            outer = derived if name == "hyper" else (plain * (a * b) - derived * (c - z * (a + b + 1))) / (z * (1 - z))
        else:
            outer = {
                "log": lambda: z**-1,
                "atan": lambda: (1 + z * z) ** -1,
                "erf": lambda: call("exp", -z * z) * 2 / PI**HALF,
                "erfi": lambda: call("exp", z * z) * 2 / PI**HALF,
                "Ei": lambda: call("exp", z) / z,
                "uppergamma": lambda: -(z ** atom.args[0]) * call("exp", -z) / z,
                "cos": lambda: -call("sin", z),
                "sin": lambda: call("cos", z),
                "exp": lambda: atom,
            }[name]()
        inner = (
            self.derivative(self.expanded(z))
            if name in ("cos", "sin", "exp")
            else self.term(self.slope(self.value(z)), 0, [], [])
        )
        return self.times(self.expanded(outer), inner)

    def derivative(self, f: _Sum) -> _Sum:
        terms: list[tuple[_Monomial, Scalar]] = []
        for monomial, c in f.items():
            rate = self.slope(monomial.exponent) + sum(self.slope(base) / base * e for base, e in monomial.powers)
            terms.append((monomial, self.slope(c) + c * rate))
            for k, atom in enumerate(monomial.atoms):
                others = monomial._replace(atoms=monomial.atoms[:k] + monomial.atoms[k + 1 :])
                terms += self.times({others: c}, self._atom_derivative(atom)).items()
        return _total(terms)


def _is_root_of_unity(node: Formula) -> bool:
    return node.names() == {"pi"} and any(inner.kind == "power" and inner.args[1] == HALF for inner in node.walk())


def verify_basis(equation: Equation, basis: Sequence[Formula]) -> None:
    """Raises `VerificationError` unless both formulas solve the equation, with a Wronskian that does not cancel."""
    try:
        ring = _Ring(equation, basis)
        p, q = (ring.value(c.formula()) for c in (equation.p, equation.q))
        jets = [(y := ring.expanded(formula), slope := ring.derivative(y), ring.derivative(slope)) for formula in basis]
    except InputError as error:
        raise VerificationError(f"the basis is not of a form that can be substituted: {error}") from None
    for jet in jets:
        if _total((monomial, c * weight) for f, weight in zip(jet, (q, p, 1)) for monomial, c in f.items()):
            raise VerificationError("a function of the basis does not satisfy the equation")
    if ring.times(jets[0][0], jets[1][1]) == ring.times(jets[0][1], jets[1][0]):
        raise VerificationError("the functions of the basis are dependent")
