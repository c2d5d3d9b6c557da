"""`dsolve`: linear second-order and Riccati equations, in SymPy's own terms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.polys.polyerrors import BasePolynomialError

from kovacic.bridges.expansion import check_expansion
from kovacic.bridges.particular import integrals, of_own_shape, particular_solution, variation
from kovacic.bridges.recurrences import logarithmic_derivative, with_plain_constants
from kovacic.bridges.systems import Elimination
from kovacic.bridges.tangents import by_tangent
from kovacic.bridges.typed_problems import typed_problem
from kovacic.conditions.fitting import Condition, fitted, read_conditions, riccati_fitted
from kovacic.conditions.pieces import Basis, Problem
from kovacic.galois.basis import basis, charts
from pullback.closed_forms.classical_pullback import bases
from pullback.closed_forms.search import classical_source
from riccati.algebraic_forms.changes import integrating_factor
from riccati.algebraic_forms.problem import reduction
from riccati.cases.argument import failed_cases
from riccati.equation.second_order import Equation
from riccati.errors import DoesNotExistError, InputError, KovacicError, LimitError
from riccati.formula.to_sympy import free_constants
from riccati.formula.tree import Formula, symbol
from riccati.numbers import shown
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.convert import Converter, Name
from riccati.reading.from_sage import is_sage, sage_to_sympy
from riccati.reading.linear_form import Unreadable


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


def _singular(coefficients: Sequence[Expr]) -> Expr:
    """A function that vanishes at the poles of coefficients that are not rational."""
    quotients = {sympy.tan: sympy.cos, sympy.sec: sympy.cos, sympy.cot: sympy.sin, sympy.csc: sympy.sin}
    quotients |= {sympy.coth: sympy.sinh, sympy.csch: sympy.sinh, sympy.log: lambda u: u}
    whole = sympy.Tuple(*coefficients)
    zeros = {quotients[f.func](f.args[0]) for f in whole.atoms(*quotients)}
    zeros |= {f.base for f in whole.atoms(sympy.Pow) if not (f.exp.is_Integer and f.exp > 0)}
    return sympy.Mul(*zeros)


class _Linear:
    """The solutions of y'' + p y' + q y = 0 in SymPy's terms."""

    def __init__(self, p: Expr, q: Expr, x: Expr, special: bool) -> None:
        self.x, self.operator = x, (q, p, sympy.S.One)
        try:
            self.equation, self.form = Equation((1, p, q), x), None
        except Unreadable as refusal:
            self.equation, self.form, _ = reduction(refusal)
        self.solutions = RiccatiSolutions(self.equation)
        self.classical = None if self.solutions.degrees else classical_source(self.equation)
        if not self.solutions.degrees and not (special and self.classical):
            constants = dict(self.form.constants) if self.form else {}
            names = ", ".join(str(constants.get(name, symbol(name)).to_sympy()) for name in self.equation.parameters)
            proviso = f" for generic values of {names}" if names else ""
            verdict = f"There is no Liouvillian solution{proviso}: the group is PSL2."
            advice = ["With special=True there is an answer in special functions."] if self.classical else []
            advice += ["No closed form in special functions was found either."] if special else []
            raise NotLiouvillianError(" ".join([verdict, *advice, *failed_cases(self.equation)]))

    def _charts(self, first_only: bool = False) -> Iterator[tuple[Formula, Formula]]:
        if self.classical is None:
            found = iter([basis(self.solutions)]) if first_only else charts(self.solutions)
        else:
            found = ((first.solution, second.solution) for first, second in bases(self.equation, self.classical))
        return found if self.form is None else map(self.form.solutions, found)

    def basis(self) -> tuple[Expr, Expr]:
        first, second = next(self._charts(True))
        return first.to_sympy(), second.to_sympy()

    def problem(self, source: Expr = 0) -> Problem:
        """The same in a variable without assumptions, with which SymPy would turn powers into absolute values."""
        plain, name = _plain_name(), self.equation.variable if self.form is None else self.form.given_variable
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

        if self.form is None:
            singular = self.equation.coefficients[0].formula().substitute({name: symbol(plain)}).to_sympy()
        else:
            singular = _singular(self.operator).xreplace({self.x: x})
        return Problem(x, singular, converted, variation(self.operator, sympy.S(source), self.x, x))


def _plain_name() -> Name:
    name = Name(" ")
    name.original = sympy.Dummy("x")
    return name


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
        found = fitted(problem, constants, conditions).xreplace({problem.x: x})
        return with_plain_constants(found, x) if linear.classical else found
    functions = linear.basis()
    particular = particular_solution(functions, linear.operator, source, x)
    return constants[0] * functions[0] + constants[1] * functions[1] + particular


def _linear_first_order(q0: Expr, q1: Expr, x: Expr, constant: Expr, conditions: list[Condition]) -> Expr:
    """y' = q0 + q1 y, by an integrating factor."""
    convert, operator = Converter(), (-q1, sympy.S.One)
    name = convert.name(x)
    try:
        formula = integrating_factor(convert(q1), name)
    except InputError:  # it holds a function that only SymPy knows
        formula = None
    if formula is None or any(node.is_call("Integral") for node in formula.walk()):
        homogeneous = sympy.exp(integrals([q1], x)[0])
        moved = homogeneous.xreplace({x: (plain := _plain_name()).original})
    else:
        homogeneous = formula.to_sympy()
        moved = formula.substitute({name: symbol(plain := _plain_name())}).to_sympy()
    if not conditions:
        own, rest = of_own_shape(operator, q0, x)
        return homogeneous * (constant + (integrals([rest / homogeneous], x)[0] if rest != 0 else 0)) + own
    singular = _singular([sympy.cancel(q1) if q1.is_rational_function(x) else q1]).xreplace({x: plain.original})
    problem = Problem(plain.original, singular, lambda: iter([(moved,)]), variation(operator, q0, x, plain.original))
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
    if conditions and [condition.order for condition in conditions] != [0]:
        raise InputError(f"a Riccati equation takes one condition, on {func.func}(a)")
    p, q = sympy.cancel(-q1 - q2.diff(x) / q2), sympy.cancel(q0 * q2)
    if (tangent := by_tangent(p, q, q2, x, c1, conditions)) is not None:
        return tangent
    linear = _Linear(p, q, x, special)
    if conditions:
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
        if not hasattr(value, "operator"):
            return Converter()(value).to_sympy()
        value = sage_to_sympy(value, Converter())
    if isinstance(value, sympy.Expr):
        check_expansion(value)
    return value.xreplace({c: Converter()(c).to_sympy() for c in value.atoms(sympy.Float)})


def _expression(eq: Expr) -> Expr:
    eq = _exact(eq) if is_sage(eq) else eq
    if not isinstance(eq, (sympy.Equality, sympy.Expr)) or eq.is_Matrix:
        raise UnsupportedError(f"dsolve takes text or an equation of SymPy or Sage, not {type(eq).__name__}")
    expr = _exact(eq.lhs) - _exact(eq.rhs) if isinstance(eq, sympy.Equality) else _exact(eq)
    if expr.has(sympy.nan, sympy.zoo):
        raise InputError("the equation is not defined: it divides by zero")
    return expr


def _system(
    equations: Sequence[Expr], functions: Sequence[Expr] | None, ics: Mapping[Expr, Expr], special: bool
) -> list[Expr]:
    if functions is None:
        found = (f for e in equations for d in sympy.ordered(e.atoms(sympy.Derivative)) for f in d.atoms(AppliedUndef))
        functions = list(dict.fromkeys(found))
    if not isinstance(functions, (list, tuple)) or len(equations) != 2 or len(functions) != 2:
        raise UnsupportedError("a system must have two equations of first order in two functions")
    x, others = (_unknown(equations[0], f).args[0] for f in functions)
    if x != others or any(not key.has(*(f.func for f in functions)) for key in ics):
        raise UnsupportedError("the functions of a system must have one variable, and the conditions must be on them")
    one, jets = Elimination.of(equations, functions, x), list(sympy.symbols("y:3", cls=sympy.Dummy))
    conditions = one.conditions(
        [read_conditions({k: v for k, v in ics.items() if k.has(f.func)}, f) for f in functions], x
    )
    constants = free_constants(sympy.Tuple(*equations, *ics.values()), 2)
    expr = jets[2] - one.weights[0] * jets[0] - one.weights[1] * jets[1] - one.source
    y = _second_order(expr, jets, functions[0], constants, conditions, special)
    return [sympy.Eq(f, value, evaluate=False) for f, value in zip(functions, one.unknowns(y, x))]


def _from_text(text: str, func: Expr, ics: Mapping[Expr, Expr]) -> tuple[Expr, Expr, Mapping[Expr, Expr]]:
    """The arguments for a text. `func` may name its variable, and `ics` may hold its conditions if it has none."""
    first = func[0] if isinstance(func, (list, tuple)) and func else func
    problem = typed_problem(text, None if first is None else _unknown(sympy.S.Zero, first).args[0].name)
    if first is not None and first not in problem.unknowns:
        raise InputError(f"{first} is not an unknown of the text: its names have no assumptions")
    if ics and problem.ics:
        raise InputError("give the conditions in the text or in ics, not in both")
    ics = ics or {key: _exact(value) for key, value in problem.ics.items()}
    return *problem.posed(), ics


def _dsolve(eq: Expr, func: Expr, ics: Mapping[Expr, Expr] | None, special: bool) -> Expr:
    if ics and not isinstance(ics, Mapping):
        raise InputError("ics must be a dictionary such as {y(0): 1}")
    ics = {_exact(key): _exact(value) for key, value in (ics or {}).items()}
    func = _exact(func) if is_sage(func) else func
    if isinstance(eq, str):
        eq, func, ics = _from_text(eq, func, ics)
    if isinstance(eq, (list, tuple)):
        return _system(list(map(_expression, eq)), func, ics, special)
    expr = _expression(eq)
    func = _unknown(expr, func)
    conditions = read_conditions(ics, func)
    constants = free_constants(sympy.Tuple(expr, *(part for c in conditions for part in c[1:])), 2)
    expr, jets = _in_jets(expr, func)
    for method, jet in ((_second_order, jets[2]), (_first_order, jets[1])):
        if sympy.expand(expr.diff(jet)) != 0:
            return sympy.Eq(func, method(expr, jets, func, constants, conditions, special), evaluate=False)
    raise UnsupportedError(
        f"the equation must be of second order, or a Riccati equation, but it has no derivative of {func}"
    )


def dsolve(
    eq: Expr,
    func: Expr = None,
    ics: Mapping[Expr, Expr] | None = None,
    *,
    special: bool = False,
    hint: str = "default",
    simplify: bool = True,
    **options: object,
) -> Expr:
    """Solves an equation as `sympy.dsolve` does, and returns `Eq(y(x), ...)` with constants C1 and C2.

    `eq` is of SymPy or Sage, or text as `solve` reads it, with any conditions after commas.
    It takes linear second-order equations with any right-hand side, Riccati equations, and a list of two linear
    equations of first order. With initial values the formula holds round the point, and with boundary values between
    them. With a `hint`, the whole call goes to SymPy; without one, `simplify` and SymPy's other options do nothing.

    With `special`, a PSL2 equation is solved in Airy, Bessel and hypergeometric functions where that succeeds.
    Else, if it is proved that there is no Liouvillian solution it raises `DoesNotExistError`, and for other kinds of
    equation `InputError`. Every error is a `NotImplementedError` too, as SymPy's own are.
    """
    if hint != "default":
        if isinstance(eq, str):
            raise UnsupportedError("with a hint the call goes to SymPy, which takes no text")
        return sympy.dsolve(eq, func, hint=hint, simplify=simplify, ics=ics, **options)
    if unknown := sorted(set(options) - {"x0", "n", "xi", "eta", "prep"}):
        raise UnsupportedError(f"dsolve has no option {unknown[0]}")
    try:
        return _dsolve(eq, func, ics, special)
    except KovacicError as error:
        if isinstance(error, NotImplementedError):
            raise
        raise (BeyondLimitsError if isinstance(error, LimitError) else UnsupportedError)(str(error)) from None
    except (BasePolynomialError, NotImplementedError) as error:
        raise UnsupportedError(f"SymPy cannot handle a step of the solution: {error}") from None
