"""Exact substitution of a printed basis into its equation.

A formula is expanded into terms: an algebraic function of x, times formal powers, an exponential, and special
functions that are known only by their derivatives. Every rule used is an identity of principal branches, so a
residual that cancels formally is 0. Where a relation among radicals depends on the point, every choice is checked.

The terms need not be independent functions, so a Wronskian that does not cancel may still be 0. It is proved not to
be by a ball that excludes 0. A sample or a precision that fails to show this is replaced by another.
With several logarithms, that is shown in a dozen regions of the plane.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import product
from typing import NamedTuple

from flint import acb, acb_mat, fmpq

from kovacic.verification import classical
from kovacic.verification.conjugates import with_traces
from pullback.klein.contiguity import in_derivative_basis
from pullback.klein.standard import Parameters
from pullback.transformations.substitution import verifying
from riccati import limits
from riccati.algebra.extension import sample_point
from riccati.algebra.field import (
    Element,
    Number,
    Scalar,
    as_integer,
    lowered,
    parameter_field,
    rational_content,
    scalar_formula,
)
from riccati.errors import InputError, LimitError, VerificationError
from riccati.formula.numeric import ball, working_precision
from riccati.formula.tree import HALF, PI, Formula, IntegerPolynomial, add, call, multiply, number, symbol
from riccati.operators.equation import Equation
from riccati.reading.reader import Reader

ALGEBRAIC_INDEX = 12  # roots of constants with a higher index stay formal powers
ATTEMPTS = 14  # to show a Wronskian nonzero, with up to 4,096 bits
_WITH_CUTS = ("log", "atan", "Ei")
_REGIONS = [size * 1j**k for size in (0.3 + 0.05j, 1.4 + 0.2j, 9 + 1j) for k in range(4)]
_SPECIAL: tuple[str, ...] = (
    "log",
    "atan",
    "Integral",
    "erf",
    "erfi",
    "Ei",
    "uppergamma",
    "cos",
    "sin",
    *classical.NAMES,
)
_SPECIAL += tuple(name + "'" for name in classical.NAMES)


class _Monomial(NamedTuple):
    exponent: Scalar = fmpq(0)
    powers: frozenset[tuple[Scalar, Scalar]] = frozenset()
    atoms: tuple[Formula, ...] = ()


_Sum = dict[_Monomial, Scalar]


def summed(terms: Iterable[tuple[_Monomial, Scalar]]) -> _Sum:
    total: _Sum = {}
    for monomial, c in terms:
        total[monomial] = total.get(monomial, 0) + c
    return {monomial: c for monomial, c in total.items() if c}


class _EveryBranch(Reader):
    """Follows the `given` choices of branch, then takes the first ones, and notes the choices that it passed over."""

    def __init__(self, names: tuple[str, ...], given: tuple[int, ...]) -> None:
        super().__init__("", parameter_field(names), checked=False)
        self._given, self._made = list(given), list[int]()
        self.passed: list[tuple[int, ...]] = []

    def undecided_branch(self, root: Formula, choices: int) -> int:
        if not self._given:
            self.passed += [(*self._made, k) for k in range(1, choices)]
        self._made.append(self._given.pop(0) if self._given else 0)
        return self._made[-1]


class _Ring:
    def __init__(
        self, variables: Sequence[str], constants: Sequence[str], formulas: Sequence[Formula], branches: tuple[int, ...]
    ) -> None:
        """Derivatives are by the first of the variables."""
        self.x, self._variables = variables[0], set(variables)
        names = tuple(dict.fromkeys([*variables, *constants, "pi"]))
        self.reader = _EveryBranch(names, branches)
        self.roots: dict[Scalar, tuple[int, Scalar]] = {}  # radicals that stand inside something, by their base
        self.hypergeometric: dict[Formula, dict[Formula, Parameters]] = {}  # by their argument
        self.exponents: dict[Scalar, list[Scalar]] = {}
        for formula in formulas:
            self._adjoin_inner_radicals(formula, False)
        calls = (n for f in formulas for n in f.outline() if n.kind == "call" and n.name in classical.NAMES)
        self._bases = self._neighbours(
            [node for node in dict.fromkeys(calls) if self.x in node.names() and not classical.is_generalised(node)]
        )

    def _neighbours(self, nodes: Sequence[Formula]) -> dict[Formula, Formula]:
        """For each classical function that is the raised neighbour of another, that other."""

        def key(node: Formula) -> tuple[object, ...]:
            return node.name, node.args[-1], *(lowered(self.value(c)) for c in classical.entries(node)[:-1])

        lower = {key(classical.raised(n)[0]): n for n in nodes if classical.base_of(n) is None}
        return {n: base for n in nodes if (base := classical.base_of(n) or lower.get(key(n))) is not None}

    def _adjoin_inner_radicals(self, node: Formula, inside: bool) -> None:
        if node.kind == "power" and node.args[1].kind == "number" and inside and self.x in node.names():
            n, base = int(node.args[1].value.q), self.value(node.args[0])
            if n > self.roots.get(base, (1,))[0]:
                self.roots[base] = n, self.value(node.args[0] ** fmpq(1, n))
        if node.is_call("Integral"):
            self._adjoin_inner_radicals(node.args[0], False)
        elif not node.is_call("CRootOf") and not isinstance(node, IntegerPolynomial):
            for arg in node.args:
                self._adjoin_inner_radicals(arg, inside or node.kind in ("power", "call"))

    def value(self, formula: Formula) -> Scalar:
        return self.reader.scalar(formula)

    def slope(self, c: Scalar) -> Scalar:
        """d/dx of an algebraic function."""
        if not isinstance(c, Element):
            return fmpq(0)
        total = c.partial(self.x)
        for k, level in enumerate(c.field.tower()[:-1], 1):
            if level.root is not None and self.x in level.root.names():
                base, exponent = (level.root.args[-1] if level.root.kind == "product" else level.root).args
                scale = self.value(level.root / base**exponent)
                rate = self.slope(self.value(base)) / self.value(base) * exponent.value + self.slope(scale) / scale
                total = total + c.over(c.num.derivative(k), c.den) * level.generator * rate
        return total

    def term(
        self, c: Number, exponent: Number, powers: Iterable[tuple[Scalar, Scalar]], atoms: Iterable[Formula]
    ) -> _Sum:
        """One term, with each exponent replaced by the first one met that differs from it by an algebraic factor."""
        merged: dict[Scalar, Scalar] = {}
        for base, e in powers:
            merged[base] = merged.get(base, 0) + e
        kept = []
        for base, e in merged.items():
            if base == 1:
                continue
            n, root = self.roots.get(base, (1, base))
            known = self.exponents.setdefault(base, [fmpq(0)])
            known.append(lowered(e))
            first, k = next((old, k) for old in known if (k := as_integer((e - old) * n)) is not None)
            c = c * root**k
            kept += [(base, first)] if first else []
        return {_Monomial(lowered(exponent), frozenset(kept), tuple(sorted(atoms, key=str))): lowered(c)}

    def times(self, first: _Sum, second: _Sum) -> _Sum:
        products = (
            self.term(c * d, a.exponent + b.exponent, [*a.powers, *b.powers], a.atoms + b.atoms)
            for a, c in first.items()
            for b, d in second.items()
        )
        return summed(item for term in products for item in term.items())

    def power(self, base: Formula, exponent: Formula) -> _Sum:
        if self.x in exponent.names():
            raise InputError(f"the exponent {exponent!s:.60} is not constant")
        if self.x not in base.names() and exponent.kind == "number" and exponent.value.q <= ALGEBRAIC_INDEX:
            return summed(self.term(self.value(base**exponent), 0, [], []).items())
        value, e = self.value(base), self.value(exponent)
        if not value:
            raise InputError("it has a power of 0")
        if not isinstance(value, Element) and value.q > 1:
            return self.times(self.power(number(value.p), exponent), self.power(number(value.q), -exponent))
        content = abs(rational_content(value))
        if not isinstance(value, Element) or content == 1 or value in self.roots:
            return self.term(1, 0, [(value, e)], [])
        return self.times(self.power(number(content), exponent), self.term(1, 0, [(lowered(value / content), e)], []))

    def expanded(self, node: Formula) -> _Sum:
        if node.kind == "sum" and not isinstance(node, IntegerPolynomial):
            return summed(item for arg in node.args for item in self.expanded(arg).items())
        if node.kind == "product":
            total = self.term(1, 0, [], [])
            for arg in node.args:
                total = self.times(total, self.expanded(arg))
            return total
        if node.kind == "power" and str(node.args[1]).isdigit() and not is_arithmetic(node.args[0], self._variables):
            limits.check(int(node.args[1].value), limits.ORDER, "a power of a solution")
            return reduce(self.times, [self.expanded(node.args[0])] * int(node.args[1].value))
        if node.kind == "power" and not node.args[0].is_call("exp"):
            return self.power(*node.args)
        return self._function(node)

    def _exponential(self, argument: Formula) -> _Sum:
        """The algebraic terms of the argument go into the monomial's exponent, and each other one gives an atom."""
        parts = argument.args if argument.kind == "sum" else (argument,)
        special = [part for part in parts if any(inner.head in _SPECIAL for inner in part.walk() if inner.args)]
        exponent = sum((self.value(part) for part in parts if part not in special), fmpq(0))
        return self.term(1, exponent, [], [call("exp", part) for part in special])

    def _function(self, node: Formula) -> _Sum:
        """A classical function by its neighbour, if it has one; another special one as an atom; else its value."""
        if node.is_call("exp") and not _is_root_of_unity(node):
            return self._exponential(node.args[0])
        if (base := self._bases.get(node)) is not None:
            _, u, v = classical.raised(base)
            slope = self.times(self.derivative(self.expanded(base)), self._reciprocal_slope(base.args[-1]))
            return self.times(summed([*slope.items(), *self.expanded(-u * base).items()]), self.expanded(1 / v))
        if classical.is_generalised(node):
            return self.term(1, 0, [], [node])
        if node.is_call("hyper") and (related := self._by_contiguity(node)) is not None:
            return related
        if node.kind == "call" and node.head in _SPECIAL and not self._variables.isdisjoint(node.names()):
            return self.term(1, 0, [], [node])
        return summed(self.term(self.value(node), 0, [], []).items())

    def _reciprocal_slope(self, z: Formula) -> _Sum:
        return self.term(1 / self.slope(self.value(z)), 0, [], [])

    def _theta(self, atom: Formula) -> Formula:
        """θ applied to a generalised function, or to a power of θ on it."""
        *lower, leading = classical.theta_equation(atom)
        if atom.name.count("'") < len(lower) - 1:
            return classical.derived(atom)
        powers = (Formula("call", atom.name.rstrip("'") + "'" * k, atom.args) for k in range(len(lower)))
        return add(*(-c / leading * power for c, power in zip(lower, powers)))

    def _by_contiguity(self, node: Formula) -> _Sum | None:
        """A 2F1 in terms of an earlier one with the same argument and its derivative, if it is contiguous to one."""
        entries = [entry for row in node.args[:2] for entry in row.args]
        if len(entries) != 3 or any(entry.kind != "number" for entry in entries):
            return None
        (a, b, c), z = (entry.value for entry in entries), node.args[2]
        for known, base in self.hypergeometric.setdefault(z, {}).items():
            if known != node and all((new - old).q == 1 for new, old in zip((a, b, c), base)):
                with suppress(InputError, LimitError):
                    weights = (f(self.value(z)) for f in in_derivative_basis(base, (a, b, c)))
                    atoms = known, Formula("call", "hyper'", known.args)
                    return summed(
                        item for w, atom in zip(weights, atoms) for item in self.term(w, 0, [], [atom]).items()
                    )
        self.hypergeometric[z][node] = a, b, c
        return None

    def _atom_derivative(self, atom: Formula) -> _Sum:
        name, z = atom.name, atom.args[-1]
        if name == "Integral":
            if atom.args[1] != symbol(self.x):
                raise InputError(f"an integral is not by {self.x}")
            return self.expanded(atom.args[0])
        if any(self.x in arg.names() for arg in atom.args[:-1]):
            raise InputError(f"a parameter of {name} is not constant")
        if classical.is_generalised(atom):
            outer = self._theta(atom) / z
        elif name.rstrip("'") in classical.NAMES:
            plain = classical.underived(atom)
            outer = classical.derived(atom) if atom == plain else classical.second_derivative(plain)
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
        return summed(terms)


def is_arithmetic(node: Formula, variables: set[str]) -> bool:
    """Whether it is built from the variables by arithmetic alone."""
    others = (n for n in node.outline() if n.kind == "call" or (n.kind == "power" and not _is_whole(n.args[1])))
    return all(variables.isdisjoint(n.names()) for n in others)


def _is_whole(exponent: Formula) -> bool:
    return exponent.kind == "number" and exponent.value.q == 1


def _is_root_of_unity(node: Formula) -> bool:
    factors = node.args[0].args if node.args[0].kind == "product" else ()
    return sorted(str(f) for f in factors if f.kind != "number") == ["I", "pi"]


def _numerical(node: Formula) -> Formula:
    """An atom in terms that balls can evaluate. An integral has any constant, so it may be 0 at the sample."""
    if node.is_call("Integral"):
        return node.args[2] if len(node.args) > 2 else number(0)
    if classical.is_generalised(node):
        return classical.by_series(node)
    if node.kind == "call" and node.name.endswith("'"):
        neighbour, u, v = classical.raised(plain := classical.underived(node))
        return u * plain + v * neighbour
    return Formula(node.kind, node.head, tuple(map(_numerical, node.args)))


def _over_first(f: _Sum, column: Sequence[_Sum]) -> Formula:
    """A sum in terms for balls. The exponential and the powers that all of a column share are left out."""
    monomials = [monomial for entry in column for monomial in entry]
    shared, scale = frozenset.intersection(*(monomial.powers for monomial in monomials)), next(iter(column[0].values()))
    terms = [
        multiply(
            scalar_formula(c / scale),
            call("exp", scalar_formula(monomial.exponent - monomials[0].exponent)),
            *(scalar_formula(base) ** scalar_formula(e) for base, e in monomial.powers - shared),
            *map(_numerical, monomial.atoms),
        )
        for monomial, c in f.items()
    ]
    return add(*terms)


def _is_regular(columns: Sequence[Sequence[_Sum]], ring: _Ring) -> bool:
    """True only if the determinant is not the zero function."""
    if not all(column[0] for column in columns):
        return False
    monomials = [monomial for column in columns for entry in column for monomial in entry]
    if len(monomials) == 1 and all(atom.is_call("exp") for atom in monomials[0].atoms):
        return True
    matrix = [[_over_first(entry, column) for entry in column] for column in columns]
    names = [name for name in ring.reader.field.parameters if name != "pi"]
    # Two logarithms may differ by a constant that is 0 in one region only, as log x² and 2 log x do.
    has_constants = len({atom for monomial in monomials for atom in monomial.atoms if atom.name in _WITH_CUTS}) > 1
    return all(_is_regular_near(matrix, names, ring.x, centre) for centre in (_REGIONS if has_constants else [None]))


def _is_regular_near(matrix: Sequence[Sequence[Formula]], names: Sequence[str], x: str, centre: complex | None) -> bool:
    for attempt in range(ATTEMPTS):
        with working_precision(64 << attempt // 2):
            point = sample_point(names, attempt)
            if centre is not None:
                point[x] = point[x] / (abs(point[x]).upper() * 64) + acb(centre)
            elif attempt % 2:
                point = classical.with_small_argument(add(*(column[0] for column in matrix)), point, x)
            if abs(acb_mat([[ball(entry, point) for entry in column] for column in matrix]).det()) > 0:
                return True
    return False


def _are_independent(jets: Sequence[Sequence[_Sum]], ring: _Ring) -> bool:
    """The Wronskian of two is first expanded, so that what cancels formally costs no precision."""
    plus, minus = ring.times(jets[0][0], jets[1][1]), ring.times(jets[0][1], jets[1][0])
    return _is_regular([[summed([*plus.items(), *((monomial, -c) for monomial, c in minus.items())])]], ring)


def is_beyond_balls(basis: Sequence[Formula]) -> bool:
    """Whether a function occurs that FLINT has not, so that the caller must show the independence."""
    return any(node.is_call("meijerg") and classical.is_generalised(node) for y in basis for node in y.walk())


def on_every_branch(variables: Sequence[str], constants: Sequence[str], formulas: Sequence[Formula]) -> Iterator[_Ring]:
    """A ring for each choice of the branches that the work in the rings before has passed over."""
    waiting: list[tuple[int, ...]] = [()]
    while waiting:
        yield (ring := _Ring(variables, constants, formulas, waiting.pop()))
        waiting += ring.reader.passed


def _substituted(equation: Equation, formulas: Sequence[Formula]) -> Iterator[tuple[_Ring, list[list[_Sum]]]]:
    """The derivatives of solutions, for each choice of the branches that depend on the parameters."""
    for ring in on_every_branch([equation.variable], equation.parameters, formulas):
        weights = [*(ring.value(c.formula()) for c in equation.operator.terms[:-1]), fmpq(1)]
        jets = [[ring.expanded(f)] for f in formulas]
        for jet in jets:
            for _ in range(equation.order):
                jet.append(ring.derivative(jet[-1]))
            if summed((monomial, c * weight) for f, weight in zip(jet, weights) for monomial, c in f.items()):
                raise VerificationError("a function of the basis does not satisfy the equation")
        yield ring, jets


def verify_basis(equation: Equation, basis: Sequence[Formula]) -> None:
    """Raises `VerificationError` unless the formulas are as many independent solutions as the order.

    Beyond order 2 each is read on its own, so that conjugate constants need no splitting field.
    """
    with verifying("the basis"):
        basis = [with_traces(formula, equation) for formula in basis]
        if equation.order == 2:
            verdicts = [_are_independent(jets, ring) for ring, jets in _substituted(equation, basis)]
        else:
            choices = product(*(_substituted(equation, [y]) for y in basis))
            verdicts = [
                is_beyond_balls(basis) or _is_regular([jet[:-1] for _, (jet,) in choice], choice[0][0])
                for choice in choices
            ]
    if not all(verdicts):
        raise VerificationError("the functions of the basis are dependent")
