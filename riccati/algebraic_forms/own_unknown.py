"""From the rational equation's z and v = w'/w back to the user's x and u, where the coefficients are not rational."""

from __future__ import annotations

from contextlib import suppress

from flint import fmpq

from riccati.algebraic_forms.back import Substitution, merged
from riccati.algebraic_forms.generators import Generators, replaced
from riccati.algebraic_forms.reduction import Reduction
from riccati.errors import InputError
from riccati.formula.calculus import derivative, logarithmic_derivative
from riccati.formula.tree import ONE, ZERO, Formula, add, call, multiply, power, symbol
from riccati.reading.monomials import monomials

_V = " v"  # no name of the user's


def _is_polynomial(node: Formula) -> bool:
    """Whether it is a sum of multiples of powers of v."""
    terms = node.args if node.kind == "sum" else (node,)
    factors = (f for term in terms for f in (term.args if term.kind == "product" else (term,)) if _V in f.names())
    return all(
        f.kind == "symbol" or (f.kind == "power" and f.args[0].kind == "symbol" and f.args[1].value > 0)
        for f in factors
    )


def _below_two(e: fmpq) -> fmpq:
    return e - (e / 2).floor() * 2


def _turns(term: Formula) -> tuple[fmpq, Formula]:
    """(e, f) such that the term is (-1)^e f, where f has no factor that is a root of -1, in an integrand either."""
    if term.kind == "product":
        parts = list(map(_turns, term.args))
        return sum((e for e, _ in parts), fmpq(0)), multiply(*(f for _, f in parts))
    if term.is_call("Integral"):
        e, integrand = _turns(term.args[0])
        return e, call("Integral", integrand, term.args[1])
    if term.kind == "power" and (k := term.args[1]).kind == "number":
        if term.args[0].is_number(-1):
            return k.value, ONE
        if k.value.q == 1:
            e, base = _turns(term.args[0])
            return e * k.value, base**k
    return fmpq(0), term


class OwnUnknown:
    """With y = F·w(z(x)) and y'/y = -a u, it is v = `scale` · u + `shift`, for scale = -a/z' and shift = -F'/(F z')."""

    def __init__(self, given: Reduction) -> None:
        form, self.z, self.x = given.form, given.equation.variable, given.names[1]
        self._value, factor = (symbol(self.z), ONE) if form is None else (form.value, form.factor)
        self._constants = dict(form.constants if form else ())
        self._slope = derivative(self._value, self.x)
        self.scale = self.simplified((ONE if given.riccati is None else -given.riccati.formulas[0]) / self._slope)
        self.shift = self.simplified(-logarithmic_derivative(factor, self.x) / self._slope)

    def in_x(self, formula: Formula) -> Formula:
        """A function of z."""
        if self._value != symbol(self.z):
            formula = Substitution(self.z, self._value, self.x).pairing(formula)(formula)
        return formula.substitute(self._constants)

    def carried(self, formula: Formula, v: str, u: str) -> Formula:
        """A constant multiple of a function of z and v, in x and u, with each polynomial collected by powers of u."""

        def in_u(node: Formula) -> Formula | None:
            if _V not in node.names():
                return node
            if not _is_polynomial(node):
                return None
            terms = monomials(node.substitute({_V: self.scale * symbol(u) + self.shift}), u, self.x)[0]
            return add(*(self.simplified(terms[key]) * symbol(u) ** key[0] for key in sorted(terms, reverse=True)))

        found = replaced(self.in_x(formula.substitute({v: symbol(_V)})), in_u)
        terms = [_turns(term) for term in (found.args if found.kind == "sum" else (found,))]
        return add(*(power(-1, _below_two(turns - terms[0][0])) * rest for turns, rest in terms))

    def simplified(self, formula: Formula) -> Formula:
        """A function of x, written as R(z), R(z)/z' or R(z) z' for a rational R where that is shorter."""
        options = [formula, merged(formula, True)]
        for unit in (ONE, self._slope, 1 / self._slope) if self.x in formula.names() else ():
            with suppress(InputError):
                found = Generators([formula * unit, self._value], self.x)
                if found.is_zero(found.formulas[0]):
                    return ZERO
                if (rational := found.in_terms_of(found.formulas[0], found.formulas[1], " z")) is not None:
                    in_z = found.known(rational).substitute({" z": symbol(self.z)})
                    options.append(merged(self.in_x(in_z) / unit, True))
                    if unit is ONE:
                        break
        return min(options, key=lambda option: len(str(option)))
