"""A Riccati equation or a vector field, read, and brought to its linear equation."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from riccati.algebra.rational_function import rational
from riccati.algebraic_forms.back import merged
from riccati.algebraic_forms.systems import is_zero
from riccati.errors import InputError, NotRationalError
from riccati.formula.calculus import logarithmic_derivative, rebuilt
from riccati.formula.tree import ONE, ZERO, Formula, call, symbol
from riccati.operators.equation import Equation, Reading, read
from riccati.operators.riccati_equation import RiccatiEquation, linearised
from riccati.operators.sources import written_equation
from riccati.reading.linear_form import FIELD_KIND, OtherCoefficients, VectorField
from riccati.reading.monomials import monomials
from riccati.reading.operators import is_derivative
from riccati.reading.reader import Reader


def _rates(tree: Formula, u: str, x: str) -> list[Formula] | None:
    """(a, b, c), if tree = 0 says that u' = a u² + b u + c."""
    terms = monomials(tree, u, x)[0]
    for _ in range(2):  # the second time without the terms that cancel
        if leads := [i for i, j in terms if j]:
            shifted = {(i - leads[0], j): c for (i, j), c in terms.items()}
            if set(shifted) <= {(0, 1), (2, 0), (1, 0), (0, 0)}:
                return [-shifted.get((i, 0), ZERO) / shifted[0, 1] for i in (2, 1, 0)]
        terms = {key: c for key, c in terms.items() if not is_zero(c, x)}
    return None


def _is_of_first_order(tree: Formula) -> bool:
    derivatives = [node for node in tree.outline() if is_derivative(node)]
    return all(d.args[-1].is_number(1) and not any(map(is_derivative, d.args[0].outline())) for d in derivatives)


def _as_riccati(given: OtherCoefficients) -> RiccatiEquation | None:
    u, x = given.function, given.variable
    if not _is_of_first_order(given.tree):
        return None
    kind = f"an equation of order 1 must be linear, or a Riccati equation {u}' = a {u}² + b {u} + c"
    try:
        rates = _rates(given.tree, u, x)
    except InputError as error:
        raise InputError(f"{kind}: {error}") from None
    if rates is None:
        raise InputError(f"{kind}; this one is not linear in {u}, and not of that form")
    return None if rates[0].is_number(0) else RiccatiEquation(u, x, tuple(rates))


def _autonomous(tree: Formula, names: Sequence[str], t: str) -> tuple[str, Formula] | None:
    """One unknown and its derivative, as a function of both unknowns alone."""
    derivatives = {node for node in tree.outline() if is_derivative(node)}
    heads = {node.args[0].head for node in derivatives}
    if len(heads) != 1 or not heads <= set(names) or not _is_of_first_order(tree):
        return None

    def plain(node: Formula) -> Formula:
        if node in derivatives:
            return call("prime", symbol(" "), 1)
        return symbol(node.name) if node.head in names and node.args == (symbol(t),) else rebuilt(node, plain)

    rates = _rates(plain(tree), " ", t)
    return None if rates is None or t in rates[2].names() else (str(heads.pop()), rates[2])


def _as_orbits(given: VectorField) -> RiccatiEquation:
    """The equation of the orbits. Where either unknown could be the variable, x is."""
    with suppress(InputError):
        sides = dict(filter(None, (_autonomous(tree, given.functions, given.time) for tree in given.trees)))
        for x, u in (
            sorted((list(sides), list(sides)[::-1]), key=lambda pair: pair[0] != "x") if len(sides) == 2 else ()
        ):
            if u not in sides[x].names() and not sides[x].is_number(0):
                rates = _rates(call("prime", symbol(u), 1) - sides[u], u, x)
                if rates is not None and not rates[0].is_number(0):
                    return RiccatiEquation(u, x, tuple(merged(c / sides[x], True) for c in rates), given.time, sides[x])
    raise InputError(FIELD_KIND)


def with_functions(riccati: RiccatiEquation, reader: Reader) -> RiccatiEquation:
    """The same equation with rational functions for its formulas, if they all are that."""
    with suppress(NotRationalError):
        speed = None if riccati.speed is None else reader.function(riccati.speed.formula())
        functions = tuple(map(reader.function, riccati.formulas))
        return RiccatiEquation(riccati.unknown, riccati.variable, functions, riccati.time, speed)
    return riccati


def linear_equation(riccati: RiccatiEquation, reader: Reader, assumed: bool = False) -> Reading:
    """That of y, for u = -y'/(a y)."""
    x, taken = riccati.variable, {riccati.unknown, riccati.variable, *reader.field.parameters}
    y = next(name for name in ("y", "v", "f", *(f"y_{k}" for k in range(len(taken)))) if name not in taken)
    if riccati.functions:
        a, b, c = riccati.functions
        return Equation.of((rational(1), *linearised(a, b, c, a.derivative() / a)), reader.field, x, y, assumed)
    first, second, third = riccati.formulas
    p, q = linearised(first, second, third, logarithmic_derivative(first, x))
    return read(written_equation((ONE, p, merged(q, True)), y), x)


def linearisation(given: OtherCoefficients | VectorField) -> tuple[RiccatiEquation, Reading] | None:
    """None for an equation that is linear, or of higher order."""
    found = _as_orbits(given) if isinstance(given, VectorField) else _as_riccati(given)
    if found is None:
        return None
    reader = Reader.of(found.formulas, found.variable)
    found = with_functions(found, reader)
    if not found.functions[0] if found.functions else is_zero(found.formulas[0], found.variable):
        raise InputError(
            f"the coefficient of {found.unknown}² is 0, so this is no Riccati equation: leave that term out"
        )
    assumed = isinstance(given, OtherCoefficients) and given.is_unnamed and bool(reader.field.parameters)
    return found, linear_equation(found, reader, assumed)
