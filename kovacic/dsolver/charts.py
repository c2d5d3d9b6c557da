"""The bases of a homogeneous linear equation, from the library's algorithms, in SymPy's terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, count, islice

import sympy
from sympy import Expr

from kovacic.dsolver.errors import NotLiouvillianError
from kovacic.dsolver.forms.real_parts import with_radicals
from kovacic.dsolver.integrals import Integrator
from kovacic.dsolver.problem import Basis
from kovacic.galois.basis import charts
from kovacic.galois.decomposition import Decomposition
from kovacic.solvers.closed_forms import closed_basis
from kovacic.solvers.series import at_point
from pullback.closed_forms.classical_pullback import bases
from pullback.closed_forms.fuchsian import VISIBLE_DEGREE, GaussSearch
from pullback.closed_forms.generalised import bounded_series
from pullback.closed_forms.search import classical_source
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.changes import integrating_factor
from riccati.algebraic_forms.generators import replaced
from riccati.algebraic_forms.problem import reduction
from riccati.cases.argument import failed_cases
from riccati.errors import InputError, LimitError
from riccati.formula.tree import Formula, symbol
from riccati.integration.integrands import by_gauss_functions, without_multiple_poles
from riccati.operators.equation import Equation, read
from riccati.operators.operator import Operator
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.convert import Converter

Pair = tuple[Formula, Formula]
MOST_MIXED = 40  # pairs from different charts, for integer parameters; beyond them the answer keeps an integral
NONE_FOUND = "No closed form in special functions was found either: solve(...).series() gives series at any point."


def _first_order(rate: Expr, integrator: Integrator) -> Iterator[Basis]:
    """exp ∫rate: by a change of variable, by a closed primitive, and last with the integral, which is always right."""
    convert, x = Converter(), integrator.x
    with suppress(InputError):  # it holds a function that only SymPy knows
        found = integrating_factor(convert(rate), convert.name(x)).to_sympy()
        if not found.has(sympy.Integral):
            yield (found,)
    if (closed := integrator(rate)) is not None:
        yield (sympy.exp(closed),)
    yield (sympy.exp(sympy.Integral(rate, x)),)


def _with_integrals(pair: Pair, method: Callable[[Formula, str], Formula | None]) -> Pair:
    def integrated(node: Formula) -> Formula | None:
        return method(node.args[0], node.args[1].name) if node.is_call("Integral") else None

    return replaced(pair[0], integrated), replaced(pair[1], integrated)


def _with_least_map(solutions: RiccatiSolutions) -> Iterator[Pair]:
    """The charts. For A4, S4 and A5, Kummer's solutions at a small map come before those at Klein's."""
    found = charts(solutions)
    yield next(found)
    if solutions.group is not None and solutions.group.is_polyhedral:
        source = GaussSearch(solutions.equation).below_degree(VISIBLE_DEGREE + 1)
        yield from ((a.solution, b.solution) for a, b in (bases(solutions.equation, source) if source else ()))
    yield from found


def _liouvillian(solutions: RiccatiSolutions, special: bool) -> Iterator[Pair]:
    """Each chart with its integrals as 2F1s, if that is allowed; as it is; and with no poles under its integrals."""
    for pair in _with_least_map(solutions):
        yield from dict.fromkeys([_with_integrals(pair, by_gauss_functions), pair] if special else [pair])
        if (reduced := _with_integrals(pair, without_multiple_poles)) != pair:
            yield reduced


def _no_formula(equation: Equation, form: AlgebraicForm | None, advice: str) -> str:
    constants = dict(form.constants) if form else {}
    names = ", ".join(str(constants.get(name, symbol(name)).to_sympy()) for name in equation.parameters)
    proviso = f" for generic values of {names}" if names else ""
    verdict = f"The linear homogeneous equation has no Liouvillian solution{proviso}: the group is PSL2."
    return " ".join([verdict, advice, *failed_cases(equation)])


def _second_order(p: Expr, q: Expr, x: sympy.Symbol, special: bool) -> Iterator[Basis]:
    equation, form, _, _ = reduction(read((1, p, q), x))
    solutions = RiccatiSolutions(equation)
    if solutions.degrees:
        pairs = _liouvillian(solutions, special)
    elif (classical := classical_source(equation)) is None:
        raise (LimitError if special else NotLiouvillianError)(_no_formula(equation, form, NONE_FOUND))
    elif not special:
        raise NotLiouvillianError(
            _no_formula(equation, form, "With special=True there is an answer in special functions.")
        )
    else:
        pairs = ((first.solution, second.solution) for first, second in bases(equation, classical))
    for first, second in pairs if form is None else map(form.solutions, pairs):
        yield first.to_sympy(), second.to_sympy()


def _higher_order(operator: Sequence[Expr], integrator: Integrator) -> Iterator[Basis]:
    """The closed form with the integrals done that can be; and as it is."""
    equation, form, _, _ = reduction(read(operator[::-1], integrator.x))
    structure = Decomposition(Operator(equation))
    if not integrator.special and (group := structure.group).liouvillian is False:
        advice = "With special=True an answer in special functions is sought; solve(...).series() gives series."
        verdict = f"Not all solutions are Liouvillian: the group is {group.verdict}."
        raise NotLiouvillianError(" ".join([verdict, advice, *structure.argument()]))
    found = closed_basis(structure.operator, structure.pieces)
    if found is None:
        raise LimitError("no closed form was found: solve(...).series() gives series at any point")
    basis = tuple(with_radicals(y.to_sympy()) for y in (found if form is None else form.solutions(found)))

    def integrated(node: Expr) -> Expr:
        closed = integrator(sympy.expand_mul(node.function))
        return node if closed is None else closed

    yield from dict.fromkeys(
        [tuple(y.replace(lambda node: isinstance(node, sympy.Integral), integrated) for y in basis), basis]
    )


def single_series(operator: Sequence[Expr], x: sympy.Symbol, at: Expr) -> Expr | None:
    """The solution that is 1 at a singular point, if no other is bounded there and it is one hypergeometric series."""
    with suppress(InputError):
        own, point = at_point(Equation(operator[::-1], x), Converter()(at))
        found = None if point is None else bounded_series(own, point)
        return None if found is None else found.to_sympy()
    return None


def _is_defined(y: Expr) -> bool:
    """False if a series has a lower parameter that is an integer, and is not known to be positive."""
    return not any(b.is_integer and not b.is_positive for node in y.atoms(sympy.hyper) for b in node.bq)


def _at_integers(generic: Iterator[Basis], p: Expr, integrator: Integrator) -> Iterator[Basis]:
    """At integer values of the parameters, the solutions of a generic chart may be infinite or dependent.

    So after the charts come pairs from different ones, and last the second solutions of reduction of order.
    """
    seen: list[Expr] = []
    for chart in generic:
        seen += [y for y in chart if _is_defined(y) and y not in seen]
        yield from [chart] if all(map(_is_defined, chart)) else []
    yield from islice(combinations(seen, 2), MOST_MIXED)
    (wronskian,) = next(_first_order(-p, integrator))
    yield from ((y, y * sympy.Integral(wronskian / y**2, integrator.x)) for y in seen[:2])


def _replayed(known: list[Basis], source: Iterator[Basis]) -> Iterator[Basis]:
    for k in count():
        known += islice(source, int(k == len(known)))
        if k == len(known):
            return
        yield known[k]


def charts_of(operator: Sequence[Expr], integrator: Integrator) -> Callable[[], Iterator[Basis]]:
    """A function that yields bases of a monic operator, a textbook's first. Each is computed once, when it is due."""
    if len(operator) == 2:
        return partial(_replayed, [], _first_order(-operator[0], integrator))
    if len(operator) > 3:
        source = _higher_order(operator, integrator)
        return partial(_replayed, list(islice(source, 1)), source)
    source = _second_order(operator[1], operator[0], integrator.x, integrator.special)
    if any(s.is_integer for s in sympy.Tuple(*operator).free_symbols):
        source = _at_integers(source, operator[1], integrator)
    return partial(_replayed, list(islice(source, 1)), source)
