"""A recursive-descent parser for formulas and equations, in the notations of people and of other systems.

Every notation for a derivative becomes `prime(f, order)` or `diff(f, variable, order)`. Products, written or
implied, and quotients associate to the left: `1/2x` is x/2.
"""

from typing import Any

from riccati import limits
from riccati.errors import InputError
from riccati.formula.latex import GREEK
from riccati.formula.tree import HALF, IMAGINARY_UNIT, Formula, IntegerPolynomial, call, number, symbol
from riccati.reading.tokens import Token, syntax_error, tokenise
from riccati.reading.words import FUNCTIONS, split_products

_MINUS_ONE = number(-1)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_STARTS_FACTOR = frozenset({"number", "name", "symbol", "leibniz", "(", "[", "{", "√"})
_PREFIXES = ("sin", "cos", "tan", "sinh", "cosh", "log", "ln", "exp", "sqrt")
_SOLVERS = ("dsolve", "dsolvevalue", "ode2", "desolve", "odelin", "contrib_ode", "kovacicsols", "kovacicode")
_SPELLINGS = {"crootof": "CRootOf", "rootof": "RootOf", "integral": "Integral", "ei": "Ei", "eq": "Eq", "ln": "log"}
_SPELLINGS |= {"arctan": "atan", "arcsin": "asin"}


def parse(source: str, limit: int | None = limits.TEXT_LENGTH) -> Formula:
    """The tree of a formula whose names are all whole words."""
    return Parser(source, tokenise(source, limit)).whole()


def parse_equation(source: str, variable: str | None) -> tuple[Formula, set[str], str | None]:
    """The tree of an equation or a list as people type it, the names taken to multiply a bracket, and the variable.

    Of a whole call such as DSolve[...] or ode2(...), the first argument is read, and a third one names the variable.
    """
    limits.check(len(source), limits.TEXT_LENGTH, "the length of the text")
    if "\\" in source or "^{" in source or source.lstrip().startswith("$"):
        from riccati.reading.from_latex import from_latex

        source = from_latex(source, variable)
    parser = Parser(source, split_products(tokenise(source), variable))
    tree = parser.whole(several=True)
    if tree.kind == "call" and tree.name.lower() == "matrix":
        tree = tree.args[0] if len(tree.args) == 1 else Formula("list", None, tree.args)
    if tree.kind == "call" and tree.name.lower() in _SOLVERS:
        tree, *rest = tree.args
        stated = rest[1] if len(rest) > 1 else None
        variable = variable or (stated.name if stated is not None and stated.kind == "symbol" else None)
    return tree, parser.multipliers, variable


def _power(base: Formula, exponent: Formula) -> Formula:
    return Formula("power", None, (base, exponent))


def _negated(formula: Formula) -> Formula:
    return Formula("product", None, (_MINUS_ONE, *(formula.args if formula.kind == "product" else (formula,))))


def _as_list(item: Formula) -> Formula:
    return item if item.kind == "list" else Formula("list", None, (item,))


def _elliptic(name: str, items: list[Formula], opening: str) -> Formula | None:
    """℘ and Jacobi's functions. Mathematica and `jacobi_sn` take the parameter m, and Maple and `sn` the modulus k."""
    plain = name.lower().removeprefix("jacobi").removeprefix("_")
    if plain in ("sn", "cn", "dn") and len(items) == 2:
        by_parameter = name.startswith("jacobi_") or (opening == "[" and name.startswith("Jacobi"))
        return call(f"jacobi_{plain}", items[0], items[1] if by_parameter else _power(items[1], number(2)))
    spelling = {"wp": "wp", "weierstrassp": "wp", "wp_prime": "wp_prime", "weierstrasspprime": "wp_prime"}.get(plain)
    return (
        None if spelling is None else call(spelling, items[0], *(c for item in items[1:] for c in _as_list(item).args))
    )


class Parser:
    """One pass over a list of tokens."""

    def __init__(self, source: str, tokens: list[Token]) -> None:
        self.source = source
        self.tokens = tokens
        self.kinds = [token.kind for token in tokens] + ["end"] * 4
        self.at = 0
        self.depth = 0
        self.multipliers: set[str] = set()

    def error(self, message: str, at: int | None = None) -> InputError:
        return syntax_error(self.source, self.tokens[self.at if at is None else at].position, message)

    def unexpected(self) -> InputError:
        kind = self.kinds[self.at]
        if kind in ")]}":
            return self.error(f"unexpected closing bracket '{kind}'")
        return self.error(
            "the text ends too early" if kind == "end" else f"unexpected {kind if kind.isalpha() else repr(kind)}"
        )

    def take(self, kind: str) -> bool:
        if self.kinds[self.at] != kind:
            return False
        self.at += 1
        return True

    def value(self) -> Any:
        self.at += 1
        return self.tokens[self.at - 1].value

    def deeper(self, levels: int) -> None:
        self.depth += levels
        if self.depth > limits.NESTING:
            limits.check(self.depth, limits.NESTING, "the depth of nesting")

    def whole(self, several: bool = False) -> Formula:
        if self.kinds[0] == "end":
            raise InputError("the input is empty")
        items = [self.relation()]
        while several and items[0].is_call("Eq") and self.take(","):
            items.append(self.relation())
        if self.kinds[self.at] != "end":
            raise self.unexpected()
        return Formula("list", None, tuple(items)) if items[1:] else items[0]

    def relation(self) -> Formula:
        tree = self.sum()
        return call("Eq", tree, self.sum()) if self.take("=") else tree

    def sum(self) -> Formula:
        terms = [self.product()]
        while (kind := self.kinds[self.at]) in ("+", "-"):
            self.at += 1
            terms.append(self.product() if kind == "+" else _negated(self.product()))
        return terms[0] if len(terms) == 1 else Formula("sum", None, tuple(terms))

    def product(self) -> Formula:
        factors = [self.factor()]
        while True:
            kind = self.kinds[self.at]
            if kind == "*":
                self.at += 1
                factors.append(self.factor())
            elif kind == "/":
                self.at += 1
                factors.append(_power(self.factor(), _MINUS_ONE))
            elif kind == "number" and self.kinds[self.at - 1] in ("number", "prime"):
                raise self.error("an operator is missing before this number")
            elif kind in _STARTS_FACTOR:
                factors.append(self.factor())
            else:
                return factors[0] if len(factors) == 1 else Formula("product", None, tuple(factors))

    def factor(self) -> Formula:
        """Signs, an atom with its primes and methods, and an exponent."""
        negative = False
        while (kind := self.kinds[self.at]) in ("+", "-"):
            negative ^= kind == "-"
            self.at += 1
        depth = self.depth
        if kind == "number" and self.kinds[self.at + 1] not in ("prime", ".", "^") and not negative:
            return Formula("number", self.value())
        self.deeper(1)
        tree = self.atom()
        while self.kinds[self.at] in ("prime", "."):
            self.deeper(1)
            tree = self.postfix(tree)
        if self.kinds[self.at] == "^":
            self.at += 1
            tree = _power(tree, self.factor())
        self.depth = depth
        return _negated(tree) if negative else tree

    def lone_argument(self) -> bool:
        """Whether the next tokens are one name or number in brackets."""
        opening, inside, closing = self.kinds[self.at : self.at + 3]
        return opening in ("(", "[") and inside in ("name", "symbol", "number") and closing == _CLOSING[opening]

    def postfix(self, tree: Formula) -> Formula:
        if self.take("."):
            if (
                self.kinds[self.at] != "name"
                or self.value() not in ("diff", "derivative")
                or self.kinds[self.at] != "("
            ):
                raise self.error("only .diff(...) may follow a dot")
            return self.derivative([tree, *self.bracketed()])
        order = self.value()
        if tree.kind == "symbol" and self.kinds[self.at] in ("(", "["):
            if self.lone_argument():
                tree = call(tree.name, *self.bracketed())
            else:
                self.multipliers.add(tree.name)
        return call("prime", tree, order)

    def bracketed(self, relations: bool = False) -> list[Formula]:
        """The comma-separated formulas between a pair of brackets."""
        start, opening = self.at, self.kinds[self.at]
        if opening not in _CLOSING:
            raise self.error("a bracket is missing")
        self.at += 1
        items: list[Formula] = []
        if opening == "[" and self.kinds[start - 1] == "," and self.take("]"):  # a row of meijerg
            return items
        while not items or self.take(","):
            item = self.relation() if relations else self.sum()
            items.append(Formula("list", None, (item, self.sum())) if self.take("$") else item)
        if not self.take(_CLOSING[opening]):
            if self.kinds[self.at] in ("end", "=", ")", "]", "}"):
                raise self.error(f"the bracket '{opening}' is never closed by '{_CLOSING[opening]}'", start)
            raise self.unexpected()
        return items

    def atom(self) -> Formula:
        kind = self.kinds[self.at]
        if kind == "number":
            return Formula("number", self.value())
        if kind in ("name", "symbol"):
            return self.named(self.value(), kind == "symbol")
        if kind == "polynomial":
            return IntegerPolynomial(self.value().coefficients, symbol("x"))
        if kind == "(" and self.kinds[self.at + 1] == "polynomial":
            self.at += 1
            inside = self.atom()
            self.at += 1
            return inside
        if (
            self.kinds[self.at : self.at + 5] == ["(", "name", "@@", "number", ")"]
            and self.tokens[self.at + 1].value == "D"
        ):
            self.at += 3
            order = number(self.value())
            self.at += 1
            return self.applied(call("prime", self.bracketed()[0], order))
        if kind in _CLOSING:
            items = self.bracketed(kind != "(" and (not self.at or self.kinds[self.at - 1] in ("(", "[")))
            return items[0] if len(items) == 1 else Formula("list", None, tuple(items))
        if self.take("√"):
            self.deeper(1)
            return _power(self.atom(), HALF)
        if kind == "leibniz":
            function, variable, order = self.value()
            if function is None:
                self.take("*")
            return call("diff", self.factor() if function is None else symbol(function), symbol(variable), order)
        raise self.unexpected()

    def applied(self, operator: Formula) -> Formula:
        """Maple's and Mathematica's derivative of a function, with the argument that may follow it."""
        if not self.lone_argument():
            return operator
        inner, order = operator.args
        while inner.is_call("prime"):
            inner, order = inner.args[0], order + inner.args[1]
        return call("diff", inner, self.bracketed()[0], order)

    def named(self, name: str, quoted: bool) -> Formula:
        opening = self.kinds[self.at]
        if name == "I" and not quoted:
            return IMAGINARY_UNIT
        if opening not in ("(", "["):
            if name in _PREFIXES and not quoted and opening in ("name", "number", "^"):
                raise self.error(f"the function {name} needs brackets", self.at - 1)
            return symbol(name)
        start, known = self.at, not quoted and name.lower() in FUNCTIONS
        if name == "Derivative" and opening == "[":
            order = self.bracketed()[0]
            return self.applied(call("prime", self.bracketed()[0], order))
        if name == "D" and not quoted:
            items = self.bracketed()
            if len(items) > 1:
                return self.derivative(items)
            if items[0].kind == "symbol" or items[0].is_call("prime"):
                return self.applied(call("prime", items[0], 1))
            self.multipliers.add(name)
            return Formula("product", None, (symbol(name), self.raised(items[0])))
        if opening == "[" and self.kinds[start + 1] == "number" and self.lone_argument() and not known:
            return symbol(f"{name}_{self.bracketed()[0]}")
        stem = name.rstrip("0123456789_")
        short = len(stem) == 1 or (stem in GREEK and stem.lower() not in ("gamma", "zeta"))
        if short and not known and (not self.lone_argument() or self.tokens[start + 1].value == name):
            self.multipliers.add(name)
            return symbol(name)
        items = self.bracketed(name.lower() in _SOLVERS)
        if known:
            return self.function(name.lower(), items, start)
        return _elliptic(name, items, opening) or call(name, *items)

    def raised(self, base: Formula) -> Formula:
        return _power(base, self.factor()) if self.take("^") else base

    def function(self, name: str, items: list[Formula], start: int) -> Formula:
        if name in ("diff", "derivative"):
            return self.derivative(items)
        expected = {"root": 2, "rational": 2, "crootof": 2, "eq": 2, "sqrt": 1, "cbrt": 1, "integer": 1}
        if expected.get(name, len(items)) != len(items):
            raise self.error(f"{expected[name]} argument(s) are due", start)
        if name in ("sqrt", "cbrt", "root"):
            index = items[1] if name == "root" else number(2 if name == "sqrt" else 3)
            return _power(items[0], HALF if name == "sqrt" else _power(index, _MINUS_ONE))
        if name == "rational":
            return Formula("product", None, (items[0], _power(items[1], _MINUS_ONE)))
        if name == "hyper":
            items[:2] = map(_as_list, items[:2])
        if name == "meijerg":
            items[:2] = [Formula("list", None, tuple(map(_as_list, _as_list(item).args))) for item in items[:2]]
        return items[0] if name == "integer" else call(_SPELLINGS.get(name, name), *items)

    def derivative(self, items: list[Formula]) -> Formula:
        """diff(f, x, x), diff(f, x, 2), diff(f, x$2), diff(f, (x, 2)) and diff(f)."""
        tree, rest = items[0], [part for item in items[1:] for part in (item.args if item.kind == "list" else (item,))]
        if not rest or (len(rest) == 1 and rest[0].kind == "number"):
            return call("prime", tree, rest[0] if rest else 1)
        while rest:
            variable = rest.pop(0)
            if variable.kind != "symbol":
                raise self.error("a derivative must be taken with respect to a name", self.at - 1)
            self.deeper(1)
            tree = call("diff", tree, variable, rest.pop(0) if rest and rest[0].kind == "number" else 1)
        return tree
