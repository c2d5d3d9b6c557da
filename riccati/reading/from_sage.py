"""Sage's objects as formulas. Sage is imported only when one of them is met."""

from __future__ import annotations

from importlib import import_module

from flint import acb, arb

from riccati.errors import InputError
from riccati.foreign import Sage, SymPy
from riccati.formula.numeric import ball, working_precision
from riccati.formula.tree import IMAGINARY_UNIT, Formula, add, number, symbol
from riccati.reading.sage_operators import Convert, applied_operator, is_operator


def sage_name(module: str, name: str) -> Sage:
    """An object of Sage or of passagemath, whose modules must be started from the top."""
    for tops in (["sage.all"], ["passagemath_schemes", "passagemath_symbolics"]):
        try:
            for top in tops:
                import_module(top)
        except ImportError:
            continue
        return getattr(import_module(f"sage.{module}"), name)
    raise InputError("to_sage() needs Sage: pip install 'kovacic[sage]'")


def _agree(formula: Formula, value: Sage, bits: int) -> bool:
    """Whether the balls around a formula and one of Sage's algebraic numbers meet."""
    box = value.interval(sage_name("rings.complex_interval_field", "ComplexIntervalField")(bits))
    with working_precision(2 * bits):
        ends = (
            [arb(number(end.exact_rational()).value) for end in side.endpoints()] for side in (box.real(), box.imag())
        )
        return bool(ball(formula, {}).overlaps(acb(*(low.union(high) for low, high in ends))))


def equal_pair(pairs: list[tuple[Formula, Sage]]) -> tuple[Formula, Sage]:
    """The one pair of equal numbers. The others are excluded in ball arithmetic, at rising precision."""
    bits = 64
    while len(pairs) > 1:
        pairs, bits = [pair for pair in pairs if _agree(*pair, bits)], 2 * bits
    return pairs[0]


def ring_variable(value: Sage) -> Sage:
    """The variable of the univariate polynomial ring or function field that a value lies in, or None."""
    value = value.numerator() if hasattr(value, "numerator") and not hasattr(value, "operator") else value
    return _symbol(value.variable_name()) if hasattr(value, "variable_name") else None


def _symbol(name: str) -> Sage:
    return sage_name("symbolic.ring", "SR").symbol(name)


def _embedded(value: Sage, convert: Convert) -> Formula:
    """An algebraic number as a radical if it is quadratic, and otherwise as a `CRootOf`."""
    import sympy

    coefficients = [sympy.Rational(int(c.numerator()), int(c.denominator())) for c in value.minpoly().list()]
    polynomial = sympy.Poly(coefficients[::-1], sympy.Symbol("x"))

    roots = [
        convert(sympy.rootof(polynomial, k, radicals=polynomial.degree() <= 2)) for k in range(polynomial.degree())
    ]
    return equal_pair([(root, value) for root in roots])[0]


def _with_assumptions(variable: Sage) -> SymPy:
    """The SymPy symbol with what Sage assumes of a variable: its domain, its parity, and any sign."""
    import sympy

    facts = {"real": variable.is_real(), "integer": variable.is_integer(), "positive": variable.is_positive()}
    for assumption in sage_name("symbolic.assumptions", "assumptions")(variable):
        if not hasattr(assumption, "operator"):
            feature = str(assumption).rpartition(" ")[2]
            facts[feature] = feature in ("integer", "even", "odd", "rational", "irrational", "real", "imaginary")
        elif len(assumption.variables()) == 1:
            known = _signs(assumption._sympy_().canonical)
            facts |= dict.fromkeys(known, True)
    return sympy.Symbol(str(variable), **{fact: True for fact, holds in facts.items() if holds})


def _signs(relation: SymPy) -> list[str]:
    """What a relation such as a > 1 or a ≠ 0 says of the sign of its symbol."""
    name, bound, kind = relation.lhs, relation.rhs, relation.rel_op
    if not name.is_Symbol or not bound.is_comparable or kind in ("==", "!="):
        return []
    side = 1 if kind[0] == ">" else -1
    strict, weak = ("positive", "nonnegative") if side > 0 else ("negative", "nonpositive")
    return ["real"] if bound * side < 0 else [weak] if bound == 0 and "=" in kind else [strict]


def sage_to_sympy(expression: Sage, convert: Convert) -> SymPy:
    """A symbolic expression in SymPy, with Sage's assumptions.

    Sage would round its algebraic numbers and typed decimals, and fail on a derivative at a point. So these go across
    as names.
    """
    import sympy

    exact: dict[SymPy, SymPy] = {}

    def named(node: Sage) -> Sage:
        if node.is_numeric():
            if not _is_algebraic(value := node.pyobject()) and type(value).__name__ != "RealLiteral":
                return node
            name = node.parent().symbol(f"exact_number_{len(exact)}")
            exact[name._sympy_()] = convert(value).to_sympy()
            return name
        if hasattr(node.operator(), "parameter_set") and not node.operands()[0].is_symbol():  # a derivative at a point
            (point,), t = node.operands(), sympy.Dummy("t")
            derivative = sympy.Function(str(node.operator().function()))(t).diff(
                t, len(node.operator().parameter_set())
            )
            name = node.parent().symbol(f"exact_number_{len(exact)}")
            exact[name._sympy_()] = derivative.subs(t, sage_to_sympy(point, convert))
            return name
        before = len(exact)
        operands = list(map(named, node.operands()))
        return node.operator()(*operands) if len(exact) > before else node

    converted = named(expression)._sympy_()
    return converted.xreplace(exact | {v._sympy_(): _with_assumptions(v) for v in expression.variables()})


def _embedding(field: Sage) -> Sage:
    """That of a number field in QQbar: its own; else the last one that extends that of its base field."""
    numbers = sage_name("rings.qqbar", "QQbar")
    if numbers.has_coerce_map_from(field):
        return numbers.coerce_map_from(field)
    options, base = field.embeddings(numbers), field.base_field()
    if (own := field.coerce_embedding()) is not None:
        image = own(field.gen())
        if not _is_algebraic(image):  # a real or complex number
            return min(options, key=lambda option: abs(complex(option(field.gen())) - complex(image)))
        return field.hom([_embedding(image.parent())(image)])
    below = _embedding(base)
    return [option for option in options if all(option(field(c)) == below(c) for c in base.gens())][-1]


def _is_algebraic(value: object) -> bool:
    kinds = {kind.__name__ for kind in type(value).__mro__}
    return bool(kinds & {"AlgebraicNumber_base", "NumberFieldElement", "UniversalCyclotomicFieldElement"})


def from_sage(value: Sage, convert: Convert) -> Formula:
    """A symbolic expression, a number, or an element of a polynomial ring, fraction field or number field.

    A number field without an embedding is given the last one over its base: the largest real root, if all are real.
    """
    parent = value.parent() if hasattr(value, "parent") else None
    numbers = sage_name("rings.qqbar", "QQbar")
    kinds = {kind.__name__ for kind in type(value).__mro__}
    if "Expression" in kinds:
        return convert(sage_to_sympy(value, convert))
    if is_operator(value):
        return applied_operator(value, convert)
    if "FunctionFieldElement_polymod" in kinds and parent is not None:
        if not getattr(convert, "is_on_curve", False):
            raise InputError(f"{value} is a function on a curve, and only solve takes those")
        return add(*(convert(c) * symbol(parent.variable_name()) ** k for k, c in enumerate(value.list())))
    if kinds & {"ComplexNumber", "ComplexDoubleElement"}:
        return convert(value.real()) + convert(value.imag()) * IMAGINARY_UNIT
    if kinds & {"AlgebraicNumber_base", "UniversalCyclotomicFieldElement"}:
        return _embedded(numbers(value), convert)
    if "NumberFieldElement" in kinds and parent is not None:
        absolute = parent if parent.is_absolute() else parent.absolute_field("a")
        generator = absolute.gen() if absolute is parent else absolute.structure()[0](absolute.gen())
        value = value if absolute is parent else absolute.structure()[1](value)
        root = _embedded(_embedding(parent)(generator), convert)
        return add(*(convert(c) * root**k for k, c in enumerate(value.list())))
    if kinds & {"FractionFieldElement", "FunctionFieldElement_rational"}:
        return convert(value.numerator()) / convert(value.denominator())
    if kinds & {"Polynomial", "MPolynomial"} and parent is not None and parent.characteristic() == 0:
        total = number(0)
        for exponents, c in value.dict().items():
            term = convert(c)
            for name, k in zip(parent.variable_names(), [exponents] if "Polynomial" in kinds else exponents):
                term = term * convert(_symbol(name)) ** int(k)
            total = total + term
        return total
    raise InputError(f"cannot read an element of {parent or type(value).__name__} as an exact formula")
