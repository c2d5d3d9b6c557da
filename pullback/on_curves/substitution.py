"""Exact substitution of printed formulas into an equation on a curve. No algorithm that found them is used."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpq

from pullback.function_field.function import Function
from pullback.klein.standard import standard_covering, standard_parameters
from pullback.on_curves.equation import CurveEquation
from pullback.on_curves.reading import CurveReader
from pullback.transformations.substitution import Calculus, verifying
from riccati.algebra.field import scalar_formula
from riccati.cases.groups import FiniteGroup
from riccati.errors import InputError, VerificationError
from riccati.formula.tree import ONE, ZERO, Formula, add, multiply, symbol
from riccati.reading.monomials import monomials

_QUADRATURES = ("Integral", "log", "atan")


def _factors(y: Formula) -> tuple[Formula, ...]:
    return y.args if y.kind == "product" else (y,)


def _parted(y: Formula, is_special: Callable[[Formula], bool]) -> tuple[Formula, Formula]:
    """The product of the other factors, and that of the special ones."""
    return multiply(*(f for f in _factors(y) if not is_special(f))), multiply(*filter(is_special, _factors(y)))


class CurveCalculus:
    def __init__(self, equation: CurveEquation) -> None:
        self._reader, self._equation = CurveReader(equation.base), equation
        self._p, self._q, self._value = equation.p, equation.q, self._reader.function

    def _slope(self, f: Formula) -> Function:
        """The derivative of a sum of rational functions, and of multiples of integrals, logarithms and arctangents."""
        if f.kind == "sum":
            return sum(map(self._slope, f.args[1:]), self._slope(f.args[0]))
        scale, special = _parted(f, _is_quadrature)
        if special == ONE:
            return self._value(f).derivative()
        if self._value(scale).derivative() or special.args[1:] not in ((), (symbol(self._equation.variable),)):
            raise InputError(f"{f!s:.60} is no constant multiple of a quadrature")
        inner = self._value(special.args[0])
        if special.is_call("Integral"):
            return inner * self._value(scale)
        return inner.derivative() / (inner if special.is_call("log") else inner * inner + 1) * self._value(scale)

    def rate(self, y: Formula) -> Function:
        """y'/y, for a product of constant powers and exponentials."""
        with verifying("a solution"):
            if y.kind == "product":
                return sum(map(self.rate, y.args[1:]), self.rate(y.args[0]))
            if y.kind == "power" and y.args[1].names().isdisjoint(self._equation.base.variables):
                return self.rate(y.args[0]) * self._value(y.args[1])
            return self._slope(y.args[0]) if y.is_call("exp") else self._value(y).derivative() / self._value(y)

    def _need_twist(self, v: Function, p: Function | int, q: Function | int) -> None:
        """exp ∫v times each solution of y'' + p y' + q y = 0 solves the equation."""
        if self._p + v * 2 - p or v.derivative() + v * (v + self._p) + self._q - q:
            raise VerificationError("a stated function does not satisfy the equation on the curve")

    def need_pullback(self, parameters: Sequence[fmpq], argument: Formula, v: Function) -> None:
        """exp ∫v · H(argument) is a solution, for each one of a hypergeometric equation."""
        with verifying("a pull-back"):
            (a, b, c), rho = parameters, self.rate(argument)
            # The pull-back has q = a b ρ τ, for ρ = z'/z and τ = z'/(z - 1). So a long z need not be cancelled.
            q = v.derivative() + v * (v + self._p) + self._q
            tau = q / (rho * (a * b)) if a * b else self.rate(argument - 1)
            top, bottom = self._reader.fraction(argument)
            if not rho or top * (tau - rho).num * tau.den - bottom * tau.num * (tau - rho).den:
                raise VerificationError("a stated map does not pull the hypergeometric equation back to the equation")
            self._need_twist(v, rho * (c - 1) + tau * (a + b + 1 - c) - rho.derivative() / rho, rho * tau * (a * b))

    def _kind(self, y: Formula) -> tuple[str, Formula | None, str]:
        """Checks one solution, and returns what tells it from a multiple of another."""
        rest, gauss = _parted(y, lambda f: f.is_call("hyper"))
        if gauss != ONE:
            parameters = [c.value for row in gauss.args[:2] for c in row.args if c.kind == "number"]
            if len(parameters) != 3 or not gauss.is_call("hyper"):
                raise InputError("it has another function than one 2F1")
            self.need_pullback(parameters, gauss.args[2], self.rate(rest))
            return "series", gauss.args[2], str(parameters[2])
        rest, surd = _parted(y, self._holds_surd)
        if surd != ONE:
            key, exponent, square = self._surd(surd)
            self._need_twist(self.rate(rest), square.derivative() / (square * -2), -square)
            return "surd", key, str(exponent)
        rest, quadrature = _parted(y, lambda f: not f.is_call("exp") and any(map(_is_quadrature, f.outline())))
        v = self.rate(rest)
        if quadrature == ONE:
            self._need_twist(v, self._p + v * 2, 0)
            return "exponential", None, str(v)
        slope = None if quadrature.is_call("Integral") else self._slope(quadrature)
        self._need_twist(v, -self.rate(quadrature.args[0]) if slope is None else -slope.derivative() / slope, 0)
        return "exponential", None, "quadrature"

    def _is_surd(self, f: Formula) -> bool:
        """Whether it has a square root of a function for a factor."""
        roots = (g for g in _factors(f) if g.kind == "power" and g.args[1].kind == "number" and g.args[1].value.q == 2)
        return any(not g.names().isdisjoint(self._equation.base.variables) for g in roots)

    def _holds_surd(self, f: Formula) -> bool:
        if f.is_call("exp"):
            return any(g.is_call("Integral") and self._is_surd(g.args[0]) for g in _factors(f.args[0]))
        return f.kind == "power" and f.args[0].kind == "sum" and any(map(self._is_surd, f.args[0].args))

    def _surd(self, f: Formula) -> tuple[Formula, fmpq, Function]:
        """For f = exp(e ∫√B) or (A + √B)^e with constant A² - B: its base, e, and the square of f'/f."""
        if f.is_call("exp"):
            scale, integral = _parted(f.args[0], _is_quadrature)
            if scale.kind == "number" and integral.is_call("Integral"):
                return integral, scale.value, self._value((scale * integral.args[0]) ** 2)
        elif f.kind == "power" and f.args[0].kind == "sum" and f.args[1].kind == "number":
            plain, root = (add(*(g for g in f.args[0].args if self._is_surd(g) == side)) for side in (False, True))
            a, b, e = self._value(plain), self._value(root**2), f.args[1].value
            if (norm := a * a - b) and not norm.derivative():
                return f.args[0], e, a.derivative() ** 2 / b * (e * e)
        raise InputError(f"{f!s:.60} is no solution of a dihedral equation")

    def need_basis(self, basis: Sequence[Formula]) -> None:
        """Two solutions of one kind and argument are independent if their exponents differ."""
        with verifying("the basis"):
            first, second = map(self._kind, basis)
        if first[:2] != second[:2] or first == second:
            raise VerificationError("the functions of the basis are not shown to be independent")

    def need_covering(self, group: FiniteGroup, degree: int, t: str, curve: Formula, pair: Sequence[Formula]) -> None:
        """The curve is φ(t) = ψ, and the solutions are Klein's factor times two of the standard equation along φ."""
        covering, parameters = standard_covering(group, degree).function, standard_parameters(group)
        with verifying("the Darboux curve"):
            rows = monomials(curve, t, "")[0]
            above = [rows.get((k, 0), ZERO) - scalar_formula(covering.num[k]) for k in range(degree + 1)]
            psi, *others = dict.fromkeys(
                c / scalar_formula(-covering.den[k]) for k, c in enumerate(above) if covering.den[k]
            )
            excess = [*(f - psi for f in others), *(c for k, c in enumerate(above) if not covering.den[k])]
            if any(not 0 <= k <= degree for k, _ in rows) or any(map(self._value, excess)):
                raise VerificationError("the Darboux curve is no fibre product with the standard covering")
            on_line = Calculus(self._equation, [t])
            standard = on_line.gauss_pulled_back(*parameters, covering.named(t).formula())
            parts = [_parted(y, lambda f: t in f.names()) for y in pair]
            rates = [on_line.logarithmic_derivative(radical) for _, radical in parts]
            for factor in dict.fromkeys(factor for factor, _ in parts):
                self.need_pullback(parameters, psi, self.rate(factor))
        if (
            not all(on_line.solves(standard, u) for u in rates)
            or not on_line.total([rates[0], rates[1].scaled(-1)]).top
        ):
            raise VerificationError("the solutions on the Darboux curve are not two independent ones")


def _is_quadrature(f: Formula) -> bool:
    return f.kind == "call" and f.head in _QUADRATURES
