"""Conversions to Sage. Sage is imported only when one of them is called."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import count

from flint import fmpq, fmpq_mpoly

from riccati.algebra.field import Element, Field, Scalar, coordinates, known_rational, lowered, scalar_formula
from riccati.algebra.linear import kernel
from riccati.algebra.poly import Poly, X, absolute_norm
from riccati.algebra.rational_function import RationalFunction
from riccati.errors import LimitError
from riccati.foreign import Sage
from riccati.formula.special import SPECIAL, tricomi_entries
from riccati.formula.tree import Formula, symbol
from riccati.reading.from_sage import equal_pair, sage_name


def power_series(terms: Sequence[Fraction], variable: str) -> Sage:
    """With as many terms as are given, over Q."""
    ring = sage_name("rings.power_series_ring", "PowerSeriesRing")(sage_name("rings.rational_field", "QQ"), variable)
    return ring([_rational(fmpq(c.numerator, c.denominator)) for c in terms], len(terms))


def symbolic(formula: Formula) -> Sage:
    """A formula in the symbolic ring."""
    ring = sage_name("symbolic.ring", "SR")
    if formula.kind == "number":
        return ring(_rational(formula.value))
    if formula.kind == "symbol":
        return ring.pi() if formula.head == "pi" else ring.symbol(str(formula.head))
    if formula.is_call("CRootOf"):
        return ring(_algebraic_number(formula))
    if formula.is_call("RootOf"):
        raise LimitError(f"Sage has no form for {formula}, a root of a polynomial with parameters")
    if formula.is_call("meijerg") and (entries := tricomi_entries(formula)):
        a, b, gamma = 1 - symbolic(entries[0]), 1 - symbolic(entries[1]), sage_name("functions.all", "gamma")
        return gamma(a) * gamma(a - b + 1) * sage_name("functions.all", "hypergeometric_U")(a, b, symbolic(entries[2]))
    if formula.is_call("meijerg"):
        raise LimitError("Sage has no form for Meijer's function: use to_sympy()")
    args = [symbolic(arg) for arg in formula.args]
    if formula.kind == "sum":
        return args[0].add(*args[1:])
    if formula.kind == "product":
        return args[0].mul(*args[1:])
    if formula.kind in ("power", "list"):
        return args[0] ** args[1] if formula.kind == "power" else args
    if formula.head in ("Eq", "Integral"):
        return args[0] == args[1] if formula.head == "Eq" else args[0].integrate(args[1], hold=True)
    if formula.head in ("wp", "wp_prime"):
        return sage_name("symbolic.function_factory", "function")(formula.name)(*args)
    names = {"atan": "arctan", "asin": "arcsin", "hyper": "hypergeometric"}
    names |= {name: function.sage for name, function in SPECIAL.items()}
    return sage_name("functions.all", names.get(formula.name, formula.name))(*args)


def applied(coefficients: Sequence[RationalFunction], function: str, variable: str) -> Sage:
    """An operator, given from the highest coefficient down, applied to an undefined function."""
    x = symbolic(symbol(variable))
    y = sage_name("symbolic.function_factory", "function")(function)(x)
    return sum(symbolic(c.formula()) * y.diff(x, k) for k, c in enumerate(reversed(coefficients)))


def ore_polynomial(terms: Sequence[RationalFunction], field: Field, variable: str) -> Sage:
    constants = SageConstants(field)
    line = constants.polynomial(X, variable).parent().fraction_field()
    ring = sage_name("rings.polynomial.ore_polynomial_ring", "OrePolynomialRing")
    coefficients = [line(constants.polynomial(c.num, variable)) / constants.polynomial(c.den, variable) for c in terms]
    return ring(line, line.derivation(line.gen()), f"D{variable}")(coefficients)


def permutation_group(generators: Sequence[Sequence[int]], order: int) -> Sage:
    """As the group of the permutation matrices, which Sage has without GAP too."""
    matrix, rationals = sage_name("matrix.constructor", "matrix"), sage_name("rings.rational_field", "QQ")
    return counted_group(
        [matrix(rationals, [[int(j == k) for j in range(len(p))] for k in p]) for p in generators], order
    )


def counted_group(matrices: Sequence[Sage], order: int | None) -> Sage:
    found = sage_name("groups.matrix_gps.finitely_generated", "MatrixGroup")(matrices)
    if not hasattr(found, "gap"):  # without GAP, Sage cannot count the elements; but their number is proved
        found.order = found.cardinality = partial(sage_name("rings.integer", "Integer"), order)
    return found


def _rational(c: Scalar) -> Sage:
    return sage_name("rings.rational_field", "QQ")((int(known_rational(c).p), int(known_rational(c).q)))


def _equal_root(polynomial: Sage, formula: Formula) -> Sage:
    roots = polynomial.roots(sage_name("rings.qqbar", "QQbar"), multiplicities=False)
    return equal_pair([(formula, root) for root in roots])[1]


def _algebraic_number(root: Formula) -> Sage:
    polynomial = symbolic(root.args[0]).polynomial(sage_name("rings.rational_field", "QQ"))
    return _equal_root(polynomial, root)


class SageConstants:
    """A field of constants in Sage: Q or an embedded number field, with the parameters' rational functions over it."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._ring = sage_name("rings.polynomial.polynomial_ring_constructor", "PolynomialRing")
        self.parent = sage_name("rings.rational_field", "QQ")
        self._generators = self._number_field() if field.base else []
        if field.parameters:
            self.parent = self._ring(self.parent, list(map(str, field.parameters))).fraction_field()
            self._generators += self.parent.gens()

    def _number_field(self) -> list[Sage]:
        """Sets `parent` to the field of a primitive element, and returns the tower's generators in it."""
        field = self.field
        levels = field.tower()[:-1]
        if any(level.root is None or level.root.names() or level.root.is_call("RootOf") for level in levels):
            raise LimitError(f"to_sage() has no field for {field}: its algebraic constants depend on the parameters")
        for k in count():
            element = sum(level.generator * k**i for i, level in enumerate(levels))
            powers = [coordinates(element**i, field, field.tower()[-1]) for i in range(field.total_degree)]
            if not kernel(list(zip(*powers)), len(powers)):
                break
        minimal = self._ring(self.parent, "x")(
            [_rational(c) for c in absolute_norm(X - element).monic().lowered().coefficients()]
        )
        name = next(name for name in ("a", "alpha", "theta", "a_") if name not in field.parameters)
        embedding = _equal_root(minimal, scalar_formula(element))
        self.parent = sage_name("rings.number_field.number_field", "NumberField")(minimal, name, embedding=embedding)
        columns = ([*powers, coordinates(-level.generator, field, field.tower()[-1])] for level in levels)
        return [self.parent([_rational(c) for c in kernel(list(zip(*cs)), len(cs))[0][:-1]]) for cs in columns]

    def _multivariate(self, f: fmpq_mpoly) -> Sage:
        total = self.parent(0)
        for monomial, c in f.terms():
            term = self.parent(_rational(c))
            for generator, k in zip(self._generators, monomial[1:]):
                term *= generator ** int(k)
            total += term
        return total

    def scalar(self, c: Scalar) -> Sage:
        c = lowered(c)
        if not isinstance(c, Element):
            return self.parent(_rational(c))
        c = self.field(c)
        return self._multivariate(c.num) / (1 if c.den is None else self._multivariate(c.den))

    def polynomial(self, f: Poly, name: str) -> Sage:
        return self._ring(self.parent, str(name))([self.scalar(c) for c in f.coefficients()])

    def line(self, name: str) -> Sage:
        """The rational function field."""
        return sage_name("rings.function_field.constructor", "FunctionField")(self.parent, str(name))

    def rational_function(self, f: RationalFunction) -> Sage:
        line = self.line(f.variable)
        return line(self.polynomial(f.num, f.variable)) / line(self.polynomial(f.den, f.variable))

    def polynomial_over_line(self, coefficients: Sequence[RationalFunction], name: str) -> Sage:
        return self._ring(self.line(coefficients[-1].variable), str(name))(
            [self.rational_function(c) for c in coefficients]
        )
