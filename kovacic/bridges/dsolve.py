"""`dsolve`: linear second-order and Riccati equations, in SymPy's own terms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import count, islice

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.polys.polyerrors import BasePolynomialError

from kovacic.answers.failure import Failure
from kovacic.bridges.recurrences import by_wronskians, logarithmic_derivative, slope
from kovacic.conditions.fitting import Condition, fitted, read_conditions, riccati_fitted
from kovacic.conditions.pieces import Basis, Problem
from kovacic.galois.basis import basis, charts
from kovacic.verification import classical
from kovacic.workers.process import isolated
from pullback.closed_forms.classical_pullback import bases
from pullback.closed_forms.search import classical_source
from riccati.cases.argument import failed_cases
from riccati.equation.second_order import Equation
from riccati.equation.wronskian import wronskian_root
from riccati.errors import DoesNotExistError, InputError, KovacicError, LimitError
from riccati.formula.to_sympy import free_constants
from riccati.formula.tree import Formula, symbol
from riccati.numbers import shown
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.convert import Converter, Name

INTEGRATION_SECONDS = 10.0  # then the integrals of variation of parameters stay unevaluated


class UnsupportedError(InputError, NotImplementedError):
    """Also a `NotImplementedError`, which is what callers of `sympy.dsolve` catch."""


class NotLiouvillianError(DoesNotExistError, NotImplementedError):
    """The group is PSL2, so there is no formula for `dsolve` to return."""


class BeyondLimitsError(LimitError, NotImplementedError):
    """A limit on size was reached, so there is no formula for `dsolve` to return."""


def _unknown(expr: Expr, func: Expr) -> Expr:
    if func is None:
        found = {f for derivative in expr.atoms(sympy.Derivative) for f in derivative.atoms(AppliedUndef)}
        if len(found) != 1:
            raise UnsupportedError(f"the equation has derivatives of {len(found)} functions: name the unknown one")
        func = found.pop()
    if not isinstance(func, AppliedUndef) or len(func.args) != 1 or not func.args[0].is_Symbol:
        raise UnsupportedError(f"the unknown must be a function of one variable, such as y(x), not {func}")
    return func


def _in_jets(expr: Expr, func: Expr) -> tuple[Expr, list[Expr]]:
    """The expression with symbols for y, y' and y''."""
    x, jets = func.args[0], sympy.symbols("y:3", cls=sympy.Dummy)
    expr = expr.replace(lambda node: isinstance(node, sympy.Derivative), lambda node: node.doit(deep=False))
    orders = [sympy.S(d.derivative_count) for d in expr.atoms(sympy.Derivative) if d.expr == func]
    if any(order not in (1, 2) for order in orders):
        raise UnsupportedError("the equation must be of second order, or a Riccati equation, but its order is higher")
    expr = expr.xreplace({func.diff(x, k): jet for k, jet in enumerate(jets)})
    if expr.has(func.func):
        raise UnsupportedError(f"{func.func} is applied to something other than {x}")
    return expr, list(jets)


def _ratio(top: Expr, bottom: Expr, x: Expr) -> Expr:
    """top/bottom, with a common factor that is not rational cancelled."""
    ratio = top / bottom
    return ratio if ratio.is_rational_function(x) else sympy.cancel(sympy.expand(top) / sympy.expand(bottom))


def _check_rational(c: Expr, x: Expr) -> None:
    """Refuses a coefficient that is not rational, and names the term as the user wrote it."""
    for node in sympy.preorder_traversal(c):
        plain = node.is_Add or node.is_Mul or node.is_Symbol or (node.is_Pow and node.exp.is_Integer)
        if not plain and x in getattr(node, "free_symbols", ()):
            raise UnsupportedError(f"the coefficients must be rational in {x}, and {node} is not")


class _Linear:
    """The solutions of y'' + p y' + q y = 0 in SymPy's terms."""

    def __init__(self, p: Expr, q: Expr, x: Expr, special: bool) -> None:
        for c in (p, q):
            _check_rational(c, x)
        self.x, self.equation = x, Equation((1, p, q), x)
        self.solutions = RiccatiSolutions(self.equation)
        self.classical = None if self.solutions.degrees else classical_source(self.equation)
        if not self.solutions.degrees and not (special and self.classical):
            names = ", ".join(str(symbol(name).to_sympy()) for name in self.equation.parameters)
            proviso = f" for generic values of {names}" if names else ""
            verdict = f"There is no Liouvillian solution{proviso}: the group is PSL2."
            advice = ["With special=True there is an answer in special functions."] if self.classical else []
            advice += ["No closed form in special functions was found either."] if special else []
            raise NotLiouvillianError(" ".join([verdict, *advice, *failed_cases(self.equation)]))

    def _charts(self) -> Iterator[tuple[Formula, Formula]]:
        if self.classical is None:
            return charts(self.solutions)
        return ((first.solution, second.solution) for first, second in bases(self.equation, self.classical))

    def basis(self) -> tuple[Expr, Expr]:
        first, second = basis(self.solutions) if self.classical is None else next(self._charts())
        return first.to_sympy(), second.to_sympy()

    def problem(self, source: Expr = 0) -> Problem:
        """The same in a variable without assumptions, with which SymPy would turn powers into absolute values."""
        plain, name = _plain_name(), self.equation.variable
        x, formulas, known = plain.original, self._charts(), list[Basis]()

        def converted() -> Iterator[tuple[Expr, ...]]:
            for k in count():
                if k == len(known):
                    known.extend(
                        tuple(y.substitute({name: symbol(plain)}).to_sympy() for y in pair)
                        for pair in islice(formulas, 1)
                    )
                if k == len(known):
                    return
                yield known[k]

        singular = self.equation.coefficients[0].formula().substitute({name: symbol(plain)}).to_sympy()
        return Problem(x, singular, converted, _variation(sympy.S(source), self.x, x))


def _plain_name() -> Name:
    name = Name(" ")
    name.original = sympy.Dummy("x")
    return name


def _variation(source: Expr, given: Expr, x: Expr) -> Expr:
    """Variation of parameters in the variable x, integrated in the user's own, whose assumptions help."""

    @cache
    def particular(functions: tuple[Expr, ...]) -> tuple[list[tuple[Expr, Expr]], Expr]:
        pairs = _variation_pairs([y.xreplace({x: given}) for y in functions], source, given)
        closed = _particular(pairs, given)
        moved = [(y, g.xreplace({given: x})) for y, (_, g) in zip(functions, pairs)]
        open_ended = any(len(integral.limits[0]) == 1 for integral in closed.atoms(sympy.Integral))
        return moved, None if open_ended else closed.xreplace({given: x})

    return None if source == 0 else particular


def _integrated(integrands: Sequence[Expr], x: Expr) -> list[Expr]:
    """SymPy's integrals, each kept only if differentiation confirms it. It runs in a worker, as it may not end."""
    found = []
    for integrand in map(sympy.simplify, integrands):
        integral = sympy.integrate(integrand, x, conds="none")
        right = not integral.has(sympy.Piecewise) and sympy.simplify(integral.diff(x) - integrand) == 0
        found.append(integral if right else sympy.Integral(integrand, x))
    return found


def _integrals(integrands: Sequence[Expr], x: Expr) -> list[Expr]:
    if not sympy.Tuple(*integrands).has(sympy.Integral, *(getattr(sympy, name) for name in classical.NAMES)):
        # Undefined functions do not pickle, and there is nothing to integrate in them.
        simple = sympy.Tuple(*integrands).atoms(AppliedUndef)
        found = None if simple else isolated(_integrated, (integrands, x), INTEGRATION_SECONDS)
        if found is not None and not isinstance(found, Failure):
            return list(found)
    return [sympy.Integral(integrand, x) for integrand in integrands]


def _variation_pairs(functions: Sequence[Expr], source: Expr, x: Expr) -> list[tuple[Expr, Expr]]:
    """The pairs (y, g) for which Σ y ∫g solves the monic equation with this basis and right-hand side."""
    if len(functions) == 1:
        return [(functions[0], source / functions[0])]
    first, second = functions
    wronskian = by_wronskians(first * slope(second, x) - slope(first, x) * second)
    if sympy.count_ops(wronskian) < 60 and not wronskian.has(sympy.hyper):
        wronskian = sympy.trigsimp(sympy.factor_terms(sympy.expand(wronskian)))
    return [(first, -second * source / wronskian), (second, first * source / wronskian)]


def _particular(pairs: Sequence[tuple[Expr, Expr]], x: Expr) -> Expr:
    found = sympy.Add(*(y * integral for (y, _), integral in zip(pairs, _integrals([g for _, g in pairs], x))))
    if found.has(sympy.Integral) or sympy.count_ops(found) > 60:
        return found
    return min(found, sympy.expand(found), sympy.trigsimp(sympy.expand(found)), key=sympy.count_ops)


def _second_order(
    expr: Expr, jets: list[Expr], func: Expr, constants: list[Expr], conditions: list[Condition], special: bool
) -> Expr:
    x = func.args[0]
    a0, a1, a2 = coefficients = [sympy.expand(c) if (c := expr.diff(jet)).has(*jets) else c for jet in jets]
    if any(c.has(*jets) for c in coefficients):
        raise UnsupportedError(f"the equation is not linear in {func}, nor a Riccati equation")
    linear = _Linear(_ratio(a1, a2, x), _ratio(a0, a2, x), x, special)
    source = -expr.xreplace(dict.fromkeys(jets, sympy.S.Zero)) / a2
    if conditions:
        problem = linear.problem(source)
        return fitted(problem, constants, conditions).xreplace({problem.x: x})
    functions = linear.basis()
    particular = _particular(_variation_pairs(functions, source, x), x) if source != 0 else 0
    return constants[0] * functions[0] + constants[1] * functions[1] + particular


def _linear_first_order(q0: Expr, q1: Expr, x: Expr, constant: Expr, conditions: list[Condition]) -> Expr:
    """y' = q0 + q1 y, by an integrating factor."""
    _check_rational(q1, x)
    equation = Equation((1, -2 * q1, 0), x)
    formula = wronskian_root(equation).formula()
    if not conditions:
        homogeneous = formula.to_sympy()
        return homogeneous * (constant + (_integrals([q0 / homogeneous], x)[0] if q0 != 0 else 0))
    plain = _plain_name()
    homogeneous, singular = (
        f.substitute({equation.variable: symbol(plain)}).to_sympy()
        for f in (formula, equation.coefficients[0].formula())
    )
    problem = Problem(plain.original, singular, lambda: iter([(homogeneous,)]), _variation(q0, x, plain.original))
    return fitted(problem, [constant], conditions).xreplace({problem.x: x})


def _first_order(
    expr: Expr, jets: list[Expr], func: Expr, constants: list[Expr], conditions: list[Condition], special: bool
) -> Expr:
    """y' = q0 + q1 y + q2 y², through y = -w'/(q2 w), or by an integrating factor if q2 is 0."""
    x, (y, rate, _), c1 = func.args[0], jets, constants[0]
    leading = sympy.expand(expr.diff(rate))
    right = None if leading.has(rate) else sympy.cancel(-expr.xreplace({rate: sympy.S.Zero}) / leading)
    if right is None or not right.is_polynomial(y) or sympy.degree(right, y) > 2:
        raise UnsupportedError(f"a first-order equation must be a Riccati equation: {func}' quadratic in {func}")
    q0, q1, q2 = (sympy.Poly(right, y).coeff_monomial(y**k) for k in range(3))
    if q2 == 0:
        return _linear_first_order(q0, q1, x, c1, conditions)
    linear = _Linear(sympy.cancel(-q1 - q2.diff(x) / q2), sympy.cancel(q0 * q2), x, special)
    if conditions:
        if [condition.order for condition in conditions] != [0]:
            raise InputError(f"a Riccati equation takes one condition, on {func.func}(a)")
        problem = linear.problem()
        return riccati_fitted(problem, q2.xreplace({x: problem.x}), c1, conditions).xreplace({problem.x: x})
    first, second = linear.basis()
    if linear.classical:
        return sympy.Add(*(-term / q2 for term in sympy.Add.make_args(logarithmic_derivative((first, second), c1, x))))
    u = sympy.cancel(first.diff(x) / first) if sympy.count_ops(first) < 40 else first.diff(x) / first
    ratio = sympy.powsimp(sympy.expand_mul(second / first)) if sympy.count_ops(second) < 60 else second / first
    # With w = first · (C1 + ratio), y = -u/q2 - ratio'/(q2 (C1 + ratio)). C1 = ∞ gives -u/q2.
    return -u / q2 - ratio.diff(x) / q2 / (c1 + ratio)


def _exact(value: Expr) -> Expr:
    """A number or a SymPy object, with its floats as the rational numbers that they stand for."""
    if not isinstance(value, sympy.Basic):
        if isinstance(value, str):
            raise InputError(f"a number or a SymPy expression is due, not the text {shown(value)}")
        return value._sympy_() if hasattr(value, "operator") else Converter()(value).to_sympy()
    return value.xreplace({c: Converter()(c).to_sympy() for c in value.atoms(sympy.Float)})


def _dsolve(eq: Expr, func: Expr, ics: Mapping[Expr, Expr] | None, special: bool) -> Expr:
    if not isinstance(eq, (sympy.Equality, sympy.Expr)) or eq.is_Matrix:
        raise UnsupportedError(f"dsolve takes one SymPy equation, not {type(eq).__name__}: kovacic.solve reads text")
    if ics and not isinstance(ics, Mapping):
        raise InputError("ics must be a dictionary such as {y(0): 1}")
    expr = _exact(eq.lhs) - _exact(eq.rhs) if isinstance(eq, sympy.Equality) else _exact(eq)
    if expr.has(sympy.nan, sympy.zoo):
        raise InputError("the equation is not defined: it divides by zero")
    func = _unknown(expr, func)
    conditions = read_conditions({_exact(key): _exact(value) for key, value in (ics or {}).items()}, func)
    constants = free_constants(sympy.Tuple(expr, *(part for c in conditions for part in c[1:])), 2)
    expr, jets = _in_jets(expr, func)
    for method, jet in ((_second_order, jets[2]), (_first_order, jets[1])):
        if sympy.expand(expr.diff(jet)) != 0:
            return sympy.Eq(func, method(expr, jets, func, constants, conditions, special), evaluate=False)
    raise UnsupportedError(
        f"the equation must be of second order, or a Riccati equation, but it has no derivative of {func}"
    )


def dsolve(eq: Expr, func: Expr = None, ics: Mapping[Expr, Expr] | None = None, *, special: bool = False) -> Expr:
    """Solves an equation as `sympy.dsolve` does, and returns `Eq(y(x), ...)` with constants C1 and C2.

    It takes linear second-order equations with rational coefficients and any right-hand side, and Riccati
    equations. With initial values the formula holds round the point, and with boundary values between them.

    With `special`, a PSL2 equation is solved in Airy, Bessel and hypergeometric functions where that succeeds.
    Else, if it is proved that there is no Liouvillian solution it raises `DoesNotExistError`, and for other
    kinds of equation `InputError`. Every error is a `NotImplementedError` too, as SymPy's own are.
    """
    try:
        return _dsolve(eq, func, ics, special)
    except KovacicError as error:
        if isinstance(error, NotImplementedError):
            raise
        raise (BeyondLimitsError if isinstance(error, LimitError) else UnsupportedError)(str(error)) from None
    except (BasePolynomialError, NotImplementedError) as error:
        raise UnsupportedError(f"SymPy cannot handle a step of the solution: {error}") from None
