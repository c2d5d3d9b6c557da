"""y' = q0 + q1 y + q2 y², through y = -w'/(q2 w) for the solutions w of a linear equation."""

from __future__ import annotations

from typing import NamedTuple

import sympy
from sympy import Expr, S

from kovacic.dsolver.analysis.constants import is_finite, simplified, solved
from kovacic.dsolver.analysis.growth import large_terms, leading_term, splittings
from kovacic.dsolver.analysis.series import Unexpandable
from kovacic.dsolver.conditions.fitting import NO_SOLUTION, Condition, Fit, Fitting, fitted
from kovacic.dsolver.forms.recurrences import in_two_orders, logarithmic_derivative
from kovacic.dsolver.forms.tidy import cancelled, shortest, tidy
from kovacic.dsolver.problem import Basis, Problem
from riccati.errors import InputError
from riccati.operators.riccati_equation import linearised


class RiccatiProblem(NamedTuple):
    x: sympy.Symbol
    q0: Expr
    q1: Expr
    q2: Expr

    def operator(self) -> tuple[Expr, Expr, Expr]:
        """That of w."""
        p, q = linearised(self.q2, self.q1, self.q0, self.q2.diff(self.x) / self.q2)
        return sympy.cancel(q), sympy.cancel(p), S.One

    def solution(self, w: Expr) -> Expr:
        """-w'/(q2 w), factor by factor."""
        x = self.x
        factors = [f for f in sympy.Mul.make_args(tidy(w, x)) if f.has(x)]
        rates = [tidy(-in_two_orders(f.diff(x), f) / self.q2, x) / f for f in factors]
        found = sympy.Add(*(tidy(_with_tangents(rate), x) for rate in rates))
        return shortest(found, tidy(found, x))

    def general(self, basis: Basis, constant: Expr) -> Expr:
        """The shortest of the forms of the general solution. One or two solutions are limits in the constant."""
        x, (first, second) = self.x, basis
        if (phase := self._phase(first)) is not None:
            return self.solution(first.xreplace({f(phase): f(phase + constant) for f in (sympy.cos, sympy.sin)}))
        if sympy.Tuple(*basis).has(sympy.hyper, sympy.meijerg, sympy.besselj, sympy.besseli, sympy.airyai):
            rate = logarithmic_derivative((first, second), constant, x)
            return sympy.Add(*(-term / self.q2 for term in sympy.Add.make_args(rate)))
        # For w = first · (C + ratio), the solution is that of `first` less ratio'/(q2 (C + ratio)).
        ratio = tidy(second / first, x)
        options = [self.solution(first) - tidy(ratio.diff(x) / self.q2, x) / (constant + ratio)]
        options += [cancelled(options[0]), self.solution(constant * first + second)]
        return shortest(*options)

    def _phase(self, w: Expr) -> Expr | None:
        """The angle in a solution with one cosine and sine, to which a constant may then be added."""
        angles = {f.args[0] for f in w.atoms(sympy.cos, sympy.sin) if f.has(self.x)}
        is_rational = all(c.is_rational_function(self.x) for c in self[1:])
        return angles.pop() if len(angles) == 1 and is_rational else None

    def by_tangent(self, constant: Expr, condition: Condition | None) -> Expr | None:
        """A textbook's solution in tan or tanh, if the normal form of w's equation is constant; or None."""
        x, (q, p, _) = self.x, self.operator()
        r = sympy.cancel(p**2 / 4 + p.diff(x) / 2 - q)
        if r.has(x) or r == 0 or not all(c.is_rational_function(x) for c in (p, self.q2)):
            return None
        circular, mean = r.could_extract_minus_sign(), sympy.cancel(p / (2 * self.q2))
        if not circular and mean != 0 and not mean.has(x):  # the logistic equation
            return None
        k = sympy.sqrt(sympy.factor(-r if circular else r))
        k = shortest(k, sympy.powdenest(k, force=True))
        function, scale = (sympy.tan, k / self.q2) if circular else (sympy.tanh, -k / self.q2)
        if condition is None:
            return mean + scale * function(k * x + constant)
        at = condition.at
        start = simplified((condition.value - mean.subs(x, at)) / scale.subs(x, at))
        if at.is_infinite or not is_finite(sympy.Tuple(start, scale.subs(x, at))) or not start.is_comparable:
            return None
        if circular or abs(start) < 1:
            return mean + scale * function(k * (x - at) + (sympy.atan if circular else sympy.atanh)(start))
        return mean + scale * (start if abs(start) == 1 else sympy.coth(k * (x - at) + sympy.acoth(start)))

    def fitted(self, problem: Problem, constant: Expr, condition: Condition) -> Fit:
        """The solution with a value at a point, or with that limit there."""
        at, value = condition.at, condition.value
        if problem.is_degenerate(at):
            fitting = Fitting(problem, [Condition((S.Zero,), S.Zero, at, S.Zero)])
            try:
                fit = fitting.fit(self._weights_for_limit(fitting, constant, value))
            except Unexpandable:
                raise fitting.unknown_limits() from None
        else:
            jet = S.One, -self.q2.subs(self.x, at) * value
            conditions = [Condition.on_derivative(k, at, c) for k, c in enumerate(jet)]
            fit = fitted(problem, sympy.symbols("c:2", cls=sympy.Dummy), conditions)
        return fit._replace(formulas=[self.solution(w) for w in fit.formulas])

    def _weights_for_limit(self, fitting: Fitting, constant: Expr, value: Expr) -> list[Expr]:
        """The solution tends to the value v just if w'/q2 + v w is negligible beside w.

        So w is the larger solution plus a multiple of the smaller one, or else the smaller one.
        """
        x, (at,) = self.x, fitting.points
        basis = fitting.pieces[fitting.index(at)].basis
        start = fitting.problem.point(at, fitting.direction(at))

        def combined(weights: Expr) -> Expr:
            return tidy(weights.dot(sympy.Matrix(basis)), x)

        point, parts = splittings(basis, start)
        (scale, c), (other, d) = (leading_term(part, point) for part in parts)
        large, small = sympy.Matrix([1, 0]), sympy.Matrix([-d / c if scale == other else 0, 1])
        large, small = (small, large) if scale.is_smaller(other) else (large, small)
        for main, added in ((large, small), (small, 0 * small)):
            excesses = [w.diff(x) / self.q2 + value * w for w in map(combined, (added, main))]
            point, (*parts, own) = splittings([*excesses, combined(main)], start)
            rows = large_terms(parts, point, leading_term(own, point)[0])
            if (values := solved(list(rows.values()), [constant])) is not None:
                return list(main + values[0] * added)
        raise InputError(NO_SOLUTION)


def _with_tangents(formula: Expr) -> Expr:
    """The formula with tan u for sin u / cos u, if that is shorter."""
    values = {f: sympy.tan(*f.args) * sympy.cos(*f.args) for f in formula.atoms(sympy.sin)}
    return shortest(formula, cancelled(formula.xreplace(values))) if values else formula
