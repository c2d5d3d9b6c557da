"""Conversions from and to Sage. Sage is imported only when one of them is called."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from itertools import count
from typing import TYPE_CHECKING, Any

from flint import acb, arb, fmpq, fmpq_mpoly

from riccati.algebra.display import scalar_formula
from riccati.algebra.extension import absolute_norm
from riccati.algebra.field import Element, Field, Scalar, coordinates, lowered
from riccati.algebra.linear import kernel
from riccati.algebra.poly import Poly, X
from riccati.algebra.rational_function import RationalFunction
from riccati.errors import InputError, LimitError
from riccati.formula.numeric import working_precision
from riccati.formula.tree import IMAGINARY_UNIT, Formula, add, number, symbol
from riccati.numbers import exact_rational
from riccati.reading.convert import Converter, is_sage

if TYPE_CHECKING:
    from riccati.equation import Equation


def sage_name(module: str, name: str) -> Any:
    """An object of Sage or of passagemath, whose modules must be started from the top."""
    for tops in (["sage.all"], ["passagemath_schemes", "passagemath_symbolics"]):
        try:
            for top in tops:
                import_module(top)
        except ImportError:
            continue
        return getattr(import_module(f"sage.{module}"), name)
    raise InputError("to_sage() needs Sage: pip install 'kovacic[sage]'")


def symbolic(formula: Formula) -> Any:
    """A formula in the symbolic ring."""
    ring = sage_name("symbolic.ring", "SR")
    if formula.kind == "number":
        return ring(_rational(formula.head))
    if formula.kind == "symbol":
        return ring.pi() if formula.head == "pi" else ring.symbol(str(formula.head))
    if formula.is_call("CRootOf"):
        return ring(_algebraic_number(formula))
    if formula.is_call("RootOf"):
        raise LimitError(f"Sage has no form for {formula}, a root of a polynomial with parameters")
    args = [symbolic(arg) for arg in formula.args]
    if formula.kind == "sum":
        return args[0].add(*args[1:])
    if formula.kind == "product":
        return args[0].mul(*args[1:])
    if formula.kind in ("power", "list"):
        return args[0] ** args[1] if formula.kind == "power" else args
    if formula.head in ("Eq", "Integral"):
        return args[0] == args[1] if formula.head == "Eq" else args[0].integrate(args[1], hold=True)
    names = {"atan": "arctan", "uppergamma": "gamma_inc", "hyper": "hypergeometric"}
    return sage_name("functions.all", names.get(formula.head, formula.head))(*args)


def symbolic_equation(equation: Equation) -> Any:
    x = symbolic(symbol(equation.variable))
    y = sage_name("symbolic.function_factory", "function")(equation.function)(x)
    return sum(symbolic(c.formula()) * y.diff(x, 2 - k) for k, c in enumerate(equation.coefficients)) == 0


def _rational(c: fmpq) -> Any:
    return sage_name("rings.rational_field", "QQ")((int(c.p), int(c.q)))


def _agree(formula: Formula, number: Any, bits: int) -> bool:
    """Whether the balls around a formula and one of Sage's algebraic numbers meet."""
    value = formula.evaluate(digits=bits // 3)
    box = number.interval(sage_name("rings.complex_interval_field", "ComplexIntervalField")(bits))
    with working_precision(2 * bits):
        ends = (
            [arb(exact_rational(end.exact_rational())) for end in side.endpoints()] for side in (box.real(), box.imag())
        )
        return bool(value.overlaps(acb(*(low.union(high) for low, high in ends))))


def _equal_pair(pairs: list[tuple[Formula, Any]]) -> tuple[Formula, Any]:
    """The one pair of equal numbers. The others are excluded in ball arithmetic, at rising precision."""
    bits = 64
    while len(pairs) > 1:
        pairs, bits = [pair for pair in pairs if _agree(*pair, bits)], 2 * bits
    return pairs[0]


def _equal_root(polynomial: Any, formula: Formula) -> Any:
    roots = polynomial.roots(sage_name("rings.qqbar", "QQbar"), multiplicities=False)
    return _equal_pair([(formula, root) for root in roots])[1]


def _algebraic_number(root: Formula) -> Any:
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

    def _number_field(self) -> list[Any]:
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
            [_rational(c) for c in absolute_norm(X - element, field).monic().lowered().coefficients()]
        )
        name = next(name for name in ("a", "alpha", "theta", "a_") if name not in field.parameters)
        embedding = _equal_root(minimal, scalar_formula(element))
        self.parent = sage_name("rings.number_field.number_field", "NumberField")(minimal, name, embedding=embedding)
        columns = ([*powers, coordinates(-level.generator, field, field.tower()[-1])] for level in levels)
        return [self.parent([_rational(c) for c in kernel(list(zip(*cs)), len(cs))[0][:-1]]) for cs in columns]

    def _multivariate(self, f: fmpq_mpoly) -> Any:
        total = self.parent(0)
        for monomial, c in f.terms():
            term = self.parent(_rational(c))
            for generator, k in zip(self._generators, monomial[1:]):
                term *= generator ** int(k)
            total += term
        return total

    def scalar(self, c: Scalar) -> Any:
        c = lowered(c)
        if not isinstance(c, Element):
            return self.parent(_rational(c))
        c = self.field(c)
        return self._multivariate(c.num) / (1 if c.den is None else self._multivariate(c.den))

    def polynomial(self, f: Poly, name: str) -> Any:
        return self._ring(self.parent, str(name))([self.scalar(c) for c in f.coefficients()])

    def line(self, name: str) -> Any:
        """The rational function field."""
        return sage_name("rings.function_field.constructor", "FunctionField")(self.parent, str(name))

    def rational_function(self, f: RationalFunction) -> Any:
        line = self.line(f.variable)
        return line(self.polynomial(f.num, f.variable)) / line(self.polynomial(f.den, f.variable))

    def polynomial_over_line(self, coefficients: Sequence[RationalFunction], name: str) -> Any:
        return self._ring(self.line(coefficients[-1].variable), str(name))(
            [self.rational_function(c) for c in coefficients]
        )


def ring_variable(values: Sequence[Any]) -> str | None:
    """The variable of the univariate polynomial rings or function fields that Sage coefficients lie in, if just one."""
    names = set()
    for value in filter(is_sage, values):
        value = value.numerator() if hasattr(value, "numerator") and not hasattr(value, "operator") else value
        if hasattr(value, "variable_name"):
            names.add(value.variable_name())
    return names.pop() if len(names) == 1 else None


def _embedded(value: Any, convert: Converter) -> Formula:
    """An algebraic number as a radical if it is quadratic, and otherwise as a `CRootOf`."""
    import sympy

    coefficients = [sympy.Rational(int(c.numerator()), int(c.denominator())) for c in value.minpoly().list()]
    polynomial = sympy.Poly(coefficients[::-1], sympy.Symbol("x"))

    roots = [
        convert(sympy.rootof(polynomial, k, radicals=polynomial.degree() <= 2)) for k in range(polynomial.degree())
    ]
    return _equal_pair([(root, value) for root in roots])[0]


def from_sage(value: Any, convert: Converter) -> Formula:
    """A symbolic expression, a number, or an element of a polynomial ring, fraction field or number field.

    A number field without an embedding is given its last one: the largest real root, if all are real.
    """
    parent = value.parent() if hasattr(value, "parent") else None
    numbers = sage_name("rings.qqbar", "QQbar")
    kinds = {kind.__name__ for kind in type(value).__mro__}
    if "Expression" in kinds:
        return convert(value._sympy_())
    if kinds & {"ComplexNumber", "ComplexDoubleElement"}:
        return convert(value.real()) + convert(value.imag()) * IMAGINARY_UNIT
    if "AlgebraicNumber_base" in kinds:
        return _embedded(numbers(value), convert)
    if "NumberFieldElement" in kinds and parent is not None:
        absolute = parent if parent.is_absolute() else parent.absolute_field("a")
        value = value if absolute is parent else absolute.structure()[1](value)
        generator = (
            numbers(absolute.gen())
            if numbers.has_coerce_map_from(absolute)
            else absolute.embeddings(numbers)[-1](absolute.gen())
        )
        root = _embedded(generator, convert)
        return add(*(convert(c) * root**k for k, c in enumerate(value.list())))
    if kinds & {"FractionFieldElement", "FunctionFieldElement_rational"}:
        return convert(value.numerator()) / convert(value.denominator())
    if kinds & {"Polynomial", "MPolynomial"} and parent is not None and parent.characteristic() == 0:
        total = number(0)
        for exponents, c in value.dict().items():
            term = convert(c)
            for name, k in zip(parent.variable_names(), [exponents] if "Polynomial" in kinds else exponents):
                term = term * convert(sage_name("symbolic.ring", "SR").symbol(name)) ** int(k)
            total = total + term
        return total
    raise InputError(f"cannot read an element of {parent or type(value).__name__} as an exact formula")
