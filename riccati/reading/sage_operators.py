"""Sage's operators and curves as formulas."""

from __future__ import annotations

from collections.abc import Callable

from riccati.errors import InputError
from riccati.foreign import Sage
from riccati.formula.tree import Formula, add, call, symbol

Convert = Callable[[object], Formula]


def _kinds(value: object) -> set[str]:
    return {kind.__name__ for kind in type(value).__mro__}


def is_operator(value: object) -> bool:
    """Whether it is an Ore polynomial of Sage or of ore_algebra, or an element of a Weyl algebra."""
    return bool(_kinds(value) & {"OrePolynomial", "OreOperator", "DifferentialWeylAlgebraElement"})


def _twists(ring: Sage) -> tuple[Sage, Sage, Sage]:
    """The variable of an Ore ring's coefficients, with its images under the morphism and the derivation."""
    base = ring.base_ring()
    x = base(base.rational_function_field().gen()) if hasattr(base, "rational_function_field") else base.gens()[0]
    is_own = hasattr(ring, "twisting_derivation")
    sigma, delta = (ring.twisting_morphism(), ring.twisting_derivation()) if is_own else (ring.sigma(), ring.delta())
    if delta is not None and any(delta(other) for other in base.gens()[1:]):
        raise InputError("the derivation must act on the first variable alone")
    return x, x if sigma is None else sigma(x), x * 0 if delta is None else delta(x)


def recurrence(value: Sage, convert: Convert) -> Formula | None:
    """For an Ore polynomial with the shift n → n + 1: the operator applied to a(n)."""
    if not _kinds(value) & {"OrePolynomial", "OreOperator"}:
        return None
    n, shifted, derived = _twists(value.parent())
    if shifted != n + 1 or derived:
        return None
    renamed = {convert(n).name: symbol("n")}
    return add(*(convert(c).substitute(renamed) * call("a", symbol("n") + k) for k, c in enumerate(value.list())))


def applied_operator(value: Sage, convert: Convert) -> Formula:
    """The operator applied to an unknown function."""
    if "DifferentialWeylAlgebraElement" in _kinds(value):
        variable, *others = value.parent().polynomial_ring().gens()
        if others:
            raise InputError("a Weyl algebra in one variable is due")
        x, speed = convert(variable), convert(1)
        terms = [(k, convert(c) * x ** int(i)) for ((i,), (k,)), c in value.monomial_coefficients().items()]
    else:
        variable, shifted, derived = _twists(value.parent())
        if shifted != variable or not derived:
            raise InputError("this Ore polynomial is no differential operator: power_series takes one with a shift")
        x, speed, terms = convert(variable), convert(derived), list(enumerate(map(convert, value.list())))
    names = x.names().union(*(c.names() for _, c in terms))
    jet = [call(next(name for name in ("y", "w", "y_") if name not in names), x)]
    for _ in range(max((k for k, _ in terms), default=0)):
        jet.append(speed * call("diff", jet[-1], x, 1))
    return add(*(c * jet[k] for k, c in terms)) if jet[1:] else add(*(c for _, c in terms))


def function_field_of(value: object) -> Sage | None:
    """The function field, other than a rational one, that an element or the coefficients of an operator lie in."""
    parent = getattr(value, "parent", lambda: None)() if type(value).__module__.startswith("sage.") else None
    parent = parent.base_ring() if parent is not None and is_operator(value) else parent
    return parent if "FunctionField_polymod" in _kinds(parent) else None


def curve_relation(curve: Sage, names: tuple[str, str], convert: Convert) -> tuple[Formula, tuple[str, str]] | None:
    """That of a function field or an affine curve in its own names, or of an elliptic curve in the given ones."""
    if "EllipticCurve_generic" in _kinds(curve):
        (a1, a2, a3, a4, a6), (x, s) = map(convert, curve.a_invariants()), map(symbol, names)
        return s**2 + a1 * x * s + a3 * s - x**3 - a2 * x**2 - a4 * x - a6, names
    if "AffinePlaneCurve" in _kinds(curve):
        first, second = map(str, curve.ambient_space().gens())
        return convert(curve.defining_polynomial()), (first, second)
    if "FunctionField_polymod" not in _kinds(curve):
        return None
    if curve.base_field() is not curve.rational_function_field():
        raise InputError("the function field is a tower: pass its simple_model()")
    cleared = curve.polynomial() * curve.polynomial().denominator()
    terms = (
        convert(c.numerator()) / convert(c.denominator()) * symbol(curve.variable_name()) ** k
        for k, c in enumerate(cleared.list())
    )
    return add(*terms), (curve.base_field().variable_name(), curve.variable_name())
