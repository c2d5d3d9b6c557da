"""Solutions of an algebraic form, written in the user's variable.

A power of exp(u) or of b^e is taken on the branch that multiplies the exponents, and likewise log(exp(u)) is u and
√(1 - cos² u) is sin u. That is one choice of branch for each function of z, so solutions stay solutions.
"""

from __future__ import annotations

from contextlib import suppress

from riccati.algebra.extension import looks_negative
from riccati.algebra.field import lone_formula
from riccati.algebra.poly import Poly, X, polynomial_formula
from riccati.algebraic_forms.generators import Generators, replaced
from riccati.errors import InputError
from riccati.formula.calculus import derivative, rebuilt
from riccati.formula.node import is_negative
from riccati.formula.tree import ONE, Formula, add, call, multiply, power, symbol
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
    """The formula with like terms collected, if that is no longer. Functions and radicals are left as they are."""
    names: dict[Formula, Formula] = {}

    def opaque(node: Formula) -> Formula | None:
        radical = node.kind == "power" and (node.args[1].kind != "number" or node.args[1].value.q > 1)
        return names.setdefault(node, symbol(f" {len(names)}")) if node.kind == "call" or radical else None

    plain = replaced(e, opaque)
    found = lone_formula(Reader.of([plain], "").scalar(plain)).substitute({s.name: node for node, s in names.items()})
    return min(e, found, key=lambda formula: len(str(formula)))


def _powers(product: Formula) -> list[tuple[Formula, Formula]]:
    factors = product.args if product.kind == "product" else (product,)
    return [(f.args[0], f.args[1]) if f.kind == "power" else (f, ONE) for f in factors]


def _is_integer(e: Formula) -> bool:
    return e.kind == "number" and e.value.q == 1


class Substitution:
    """z := value, in formulas that solve an equation in z."""

    def __init__(self, z: str, value: Formula, x: str) -> None:
        self._z, self._value, self._x = z, value, x
        self._paired = False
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
            if f in (square, -square):
                return power(1 if f == square else -1, e) * root ** tidy_exponent(e * 2)
        if (
            base.kind == "product"
            and (value.is_call("exp") or value.kind == "power")
            and base.args[-1] == symbol(self._z)
        ):
            return self(multiply(*base.args[:-1])) ** e * self._power(base.args[-1], e)
        return self(base) ** e

    def __call__(self, node: Formula) -> Formula:
        if self._z not in node.names():
            return node
        if node.kind == "symbol":
            return self._value
        if node.kind == "power":
            return self._power(*node.args)
        if node.is_call("Integral"):
            return call(
                "Integral", merged(self(node.args[0]) * derivative(self._value, self._x), True), symbol(self._x)
            )
        if node.kind == "sum" and any(self._polynomial(node) in (f, -f) for f, _ in self._squares):
            return self._power(node, ONE)
        if self._paired and node.kind == "product" and (pair := self._pair(node)) is not None:
            return merged(pair, True)
        if (linear := self._linear(node)) is not None:
            return linear
        return self._inverted(node) or self._rebuilt(node)

    def _inverted(self, node: Formula) -> Formula | None:
        """log z for a power z, or exp z for a logarithm."""
        if node.is_call("log") and node.args[0].kind == "symbol" and self._value.kind == "power":
            return self._value.args[1] * call("log", self._value.args[0])
        if node.is_call("exp") and node.args[0].kind == "symbol" and self._value.is_call("log"):
            return self._value.args[0]
        return None

    def _rebuilt(self, node: Formula) -> Formula:
        found = rebuilt(node, self)
        if found.head in ("sin", "cos") and is_negative(found.args[0]):
            return call(found.name, -found.args[0]) * (1 if found.head == "cos" else -1)
        return merged(found, True) if found.kind == "product" else found

    def _halves(self, node: Formula) -> dict[Poly, Formula]:
        """The fractional exponents of z - 1 and z + 1 among the factors of a product."""
        found = ((self._polynomial(base), e) for base, e in _powers(node) if not _is_integer(e) and base.kind == "sum")
        return {f: e for f, e in found if f is not None and f in (X - 1, X + 1)}

    def _pair(self, node: Formula) -> Formula | None:
        """A product with (z - 1)^a (z + 1)^b as a power of z² - 1, if a - b is an integer."""
        halves, z = self._halves(node), symbol(self._z)
        if len(halves) < 2 or not _is_integer(excess := tidy_exponent(halves[X - 1] - halves[X + 1])):
            return None
        rest = (base**e for base, e in _powers(node) if _is_integer(e) or self._polynomial(base) not in halves)
        return multiply(*map(self, rest), self._power(z**2 - 1, halves[X + 1]), self(z - 1) ** excess)

    def _all_paired(self, node: Formula) -> bool:
        if self._halves(node):
            rest = (base for base, _ in _powers(node))
            return self._pair(node) is not None and all(map(self._all_paired, rest))
        return all(map(self._all_paired, node.args))

    def _linear(self, node: Formula) -> Formula | None:
        """c·u for a logarithm or an arctangent, or a sum of their multiples, whose derivative by u is a constant c."""
        terms = node.args if node.kind == "sum" else (node,)
        moving = [[f for f, _ in _powers(term) if self._z in f.names()] for term in terms]
        inner = self._value.args[0] if self._value.kind == "power" else self._value
        if inner.kind != "call" or not all(len(fs) == 1 and fs[0].head in ("log", "atan") for fs in moving):
            return None
        u, written = inner.args[0], rebuilt(node, self)
        with suppress(InputError):
            found = Generators([derivative(written, self._x) / derivative(u, self._x)], self._x)
            c = found.in_terms_of(found.formulas[0], symbol(self._x), self._x)
            if c is not None and self._x not in c.names():
                return found.known(c) * u
        return None

    def _as_squares(self, powers: dict[Poly, Formula]) -> list[Formula]:
        """Takes out of the powers those that make up a power of a square, such as 1 - z² = sin² u, and gives these."""
        found = []
        for square, root in self._squares:
            for parts in ([square.primitive()], [X - 1, X + 1] if square.primitive() == X**2 - 1 else []):
                if parts and all(f in powers and powers[f] == powers[parts[0]] for f in parts):
                    found.append(root ** tidy_exponent(powers[parts[0]] * 2))
                    for f in parts:
                        del powers[f]
        return found

    def pairing(self, formula: Formula) -> Substitution:
        """Decides whether equal powers of z - 1 and z + 1 are taken together: everywhere in a formula, or nowhere."""
        has_pair = any(f.degree() == 2 and f[0] * f[2] == -1 for f, _ in self._squares)
        self._paired = has_pair and self._all_paired(formula)
        return self

    def solution(self, formula: Formula, outside: Formula) -> Formula:
        """outside · formula, up to a constant. Equal powers of z - 1 and z + 1 are taken together."""
        self.pairing(formula)
        powers, rest = dict[Poly, Formula](), [outside]
        for factor in formula.args if formula.kind == "product" else (formula,):
            ((base, e),) = _powers(factor)
            f = self._polynomial(base) if self._squares and base.kind == "sum" else None
            if f is None:
                rest.append(_without_unit(self(factor)))
            else:
                powers[f.primitive()] = powers[f.primitive()] + e if f.primitive() in powers else e
        rest += self._as_squares(powers)
        for f, e in powers.items():  # with a positive constant term, so that the power is real near z = 0
            turned = looks_negative(f[0])
            rest.append(self(polynomial_formula(-f if turned else f, self._z, turned)) ** e)
        return merged(multiply(*rest))


def _without_unit(formula: Formula) -> Formula:
    """A sum divided by the power of -1 in its first term, or an integral by the number in its integrand."""
    if formula.is_call("Integral"):
        return call("Integral", merged(formula.args[0]), *formula.args[1:])
    units = [e for base, e in _powers(formula.args[0]) if base.is_number(-1)] if formula.kind == "sum" else []
    return add(*(merged(term * power(-1, -add(*units)), True) for term in formula.args)) if units else formula


def merged(product: Formula, constants: bool = False) -> Formula:
    """A product with the powers of each base and the exponentials taken together; without `constants`, up to one."""
    exponents: dict[Formula, Formula] = {}
    arguments = []
    for base, e in _powers(product):
        if base.head in ("sec", "sech") and base.args and is_negative(e):
            base, e = call("cos" + base.name[3:], *base.args), -e
        if base.is_call("exp"):
            arguments.append(base.args[0] * e)
        elif constants or base.names():
            exponents[base] = tidy_exponent(exponents[base] + e) if base in exponents else e
    total = tidy_exponent(add(*arguments))
    return multiply(*(base**e for base, e in exponents.items()), ONE if total.is_number(0) else call("exp", total))
