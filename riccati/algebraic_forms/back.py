"""Solutions of an algebraic form, written in the user's variable.

A power of exp(u) or of b^e is taken on the branch that multiplies the exponents, and likewise log(exp(u)) is u and
atan(tan(u)) is u. That is one choice of branch for each function of z, so solutions stay solutions.
"""

from __future__ import annotations

from riccati.algebra.extension import looks_negative
from riccati.algebra.field import lone_formula
from riccati.algebra.poly import Poly, X, polynomial_formula
from riccati.errors import InputError
from riccati.formula.calculus import rebuilt
from riccati.formula.tree import IMAGINARY_UNIT, ONE, Formula, add, call, multiply
from riccati.reading.reader import Reader

# For z = f(u): the polynomials in z that are squares, with the function whose square they are.
_SQUARES: dict[str, list[tuple[Poly, str]]] = {
    "cos": [(1 - X**2, "sin")],
    "sin": [(1 - X**2, "cos")],
    "tan": [(1 + X**2, "sec")],
    "cosh": [(X**2 - 1, "sinh")],
    "sinh": [(1 + X**2, "cosh")],
    "tanh": [(1 - X**2, "sech")],
    "jacobi_sn": [(1 - X**2, "jacobi_cn")],
}
_SQUARES_OF_SQUARES = {"sin": "cos", "cos": "sin", "sech": "tanh", "tanh": "sech", "jacobi_sn": "jacobi_cn"}


def tidy_exponent(e: Formula) -> Formula:
    try:
        return lone_formula(Reader.of([e], "").scalar(e))
    except InputError:
        return e


class Substitution:
    """z := value, in formulas that solve an equation in z."""

    def __init__(self, z: str, value: Formula) -> None:
        self._z, self._value = z, value
        squared = value.kind == "power" and value.args[1].is_number(2)
        inner = value.args[0] if squared else value
        name = inner.name if inner.kind == "call" else ""
        pairs = [(1 - X, _SQUARES_OF_SQUARES[name])] if squared and name in _SQUARES_OF_SQUARES else []
        self._squares = [(f, call(g, *inner.args)) for f, g in (pairs if squared else _SQUARES.get(name, []))]

    def _polynomial(self, formula: Formula) -> Poly | None:
        if formula.names() != {self._z} or any(node.kind == "call" for node in formula.walk()):
            return None
        try:
            f = Reader.of([formula], self._z).function(formula)
        except InputError:
            return None
        return None if f.den.degree() else f.num / f.den[0]

    def _power(self, base: Formula, e: Formula) -> Formula:
        value = self._value
        if base.kind == "symbol" and base.name == self._z and value.is_call("exp"):
            return call("exp", value.args[0] * e)
        if base.kind == "symbol" and base.name == self._z and value.kind == "power":
            return value.args[0] ** tidy_exponent(value.args[1] * e)
        f = self._polynomial(base) if base.kind == "sum" else None
        for square, root in self._squares if f is not None else ():
            if f == square or (f == -square and e.kind == "number" and e.value.q <= 2):
                return (root if f == square else root * IMAGINARY_UNIT) ** tidy_exponent(e * 2)
        return self(base) ** e

    def __call__(self, node: Formula) -> Formula:
        if self._z not in node.names():
            return node
        if node.kind == "symbol":
            return self._value
        if node.kind == "power":
            return self._power(*node.args)
        if node.kind == "sum" and any(self._polynomial(node) in (f, -f) for f, _ in self._squares):
            return self._power(node, ONE)
        inverse = {"log": "exp", "atan": "tan"}.get(str(node.head), "")
        if node.kind == "call" and node.args[0].kind == "symbol" and self._value.is_call(inverse):
            return self._value.args[0]
        if node.is_call("log") and node.args[0].kind == "symbol" and self._value.kind == "power":
            return self._value.args[1] * call("log", self._value.args[0])
        if node.is_call("exp") and node.args[0].kind == "symbol" and self._value.is_call("log"):
            return self._value.args[0]
        return rebuilt(node, self)

    def solution(self, formula: Formula, outside: Formula) -> Formula:
        """outside · formula, up to a constant. Equal powers of z - 1 and z + 1 are taken together."""
        powers, rest = dict[Poly, Formula](), [outside]
        for factor in formula.args if formula.kind == "product" else (formula,):
            base, e = factor.args if factor.kind == "power" else (factor, ONE)
            f = self._polynomial(base) if self._squares and base.kind == "sum" else None
            if f is None:
                rest.append(self(factor))
            else:
                powers[f.primitive()] = powers[f.primitive()] + e if f.primitive() in powers else e
        for square, root in self._squares:
            for parts in ([square.primitive()], [X - 1, X + 1] if square.primitive() == X**2 - 1 else []):
                if parts and all(f in powers and powers[f] == powers[parts[0]] for f in parts):
                    rest.append(root ** tidy_exponent(powers[parts[0]] * 2))
                    powers = {f: e for f, e in powers.items() if f not in parts}
        rest += [
            self(polynomial_formula(-f if looks_negative(f[0]) else f, self._z, looks_negative(f[0]))) ** e
            for f, e in powers.items()
        ]
        return merged(multiply(*rest))


def merged(product: Formula) -> Formula:
    """A product, up to a constant, with the powers of each base and the exponentials taken together."""
    exponents: dict[Formula, Formula] = {}
    arguments = []
    for factor in product.args if product.kind == "product" else (product,):
        base, e = factor.args if factor.kind == "power" else (factor, ONE)
        if base.is_call("exp"):
            arguments.append(base.args[0] * e)
        elif base.names():
            exponents[base] = tidy_exponent(exponents[base] + e) if base in exponents else e
    total = tidy_exponent(add(*arguments)) if arguments[1:] else add(*arguments)
    return multiply(*(base**e for base, e in exponents.items()), ONE if total.is_number(0) else call("exp", total))
