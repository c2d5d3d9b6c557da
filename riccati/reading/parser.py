"""A recursive-descent parser for the tokens of formulas and equations.

Every derivative becomes `prime(f, order)` or `diff(f, variable, order)`, but for a bare d/dx, which is a factor.
Products and quotients associate to the left. Where print allows two readings, the text is refused.
"""

from typing import Any

from riccati import limits
from riccati.errors import InputError
from riccati.formula.tree import HALF, Formula, IntegerPolynomial, call, number, symbol
from riccati.reading.calls import MINUS_ONE, arguments_due, elliptic, known_call, logarithm, raised
from riccati.reading.cursor import Cursor
from riccati.reading.dialects import EULER, LATEX, MATHEMATICA
from riccati.reading.layout import SOLVERS
from riccati.reading.letters import ELEMENTARY, ELLIPTIC, FUNCTIONS, INFINITE, is_letter, stem
from riccati.reading.operators import OPERATOR
from riccati.reading.tokens import CLOSERS, CLOSING, INEQUALITIES, STARTS_FACTOR

_BRACKETS = ("(", "[")
_X = symbol("x")


def _product(*factors: Formula) -> Formula:
    return factors[0] if len(factors) == 1 else Formula("product", None, factors)


def _negated(formula: Formula) -> Formula:
    return Formula("product", None, (MINUS_ONE, *(formula.args if formula.kind == "product" else (formula,))))


class Parser(Cursor):
    """One pass over a list of tokens."""

    multiplied: int | None = None  # the index of a bracket that was taken to multiply an unknown function
    is_infinite = False  # whether a name for infinity was met
    applied = False  # whether an unknown function was given the variable as its argument

    def whole(self, several: bool = False) -> Formula:
        if self.kinds[0] == "end":
            raise InputError("the input is empty")
        items = [self.relation()]
        while several and items[0].is_call("Eq") and self.take(","):
            items.append(self.relation())
        if self.kinds[self.at] != "end":
            raise self.unexpected()
        if self.applied and self.multiplied is not None:
            message = "the function is applied to something other than the variable (for a product, write *)"
            raise self.error(message, self.multiplied)
        return Formula("list", None, tuple(items)) if items[1:] else items[0]

    def relation(self) -> Formula:
        """A formula, an equation, or a chain of conditions such as y(0) = y'(0) = 0."""
        start, sides = self.at, [self.sum()]
        if start and (kind := self.kinds[self.at]) in INEQUALITIES:
            self.at += 1
            return call(INEQUALITIES[kind], sides[0], self.sum())
        while self.take("="):
            if sides[1:] and (not start or sides[0].kind != "call"):
                raise self.error("unexpected '='", self.at - 1)
            if self.kinds[self.at + 1] in ("name", "(") and self.tokens[self.at].value == 0:
                raise self.error("a comma or an operator is missing here", self.at + 1)
            sides.append(self.sum())
        if len(sides) < 3:
            return call("Eq", *sides) if sides[1:] else sides[0]
        return Formula("list", None, tuple(call("Eq", side, sides[-1]) for side in sides[:-1]))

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
                self.check_numerator()
                self.at += 1
                factors.append(raised(self.factor(), MINUS_ONE))
                if self.kinds[self.at] in STARTS_FACTOR:
                    self.check_denominator()
            elif kind in STARTS_FACTOR:
                self.check_implied_product()
                factors.append(self.factor())
            elif len(factors) == 1:
                return factors[0]
            else:
                if len(factors) > limits.FACTORS and self.roles.typed:
                    limits.check(len(factors), limits.FACTORS, "the number of factors in a product")
                return Formula("product", None, tuple(factors))

    def check_implied_product(self) -> None:
        before = self.tokens[self.at - 1]
        if self.kinds[self.at] == "number":
            # Where powers are typed, a number after a factor is one that lost its place, as in (x - 1)2 from a PDF.
            is_lost = self.roles.dialect not in (LATEX, MATHEMATICA) and self.kinds[self.at + 1] != "^"
            primed = before.kind == "prime" and before.variable is None
            if is_lost or before.kind == "number" or primed or self.tokens[self.at].value == 0:
                raise self.error("an operator is missing before this number")
        if before.kind in ("prime", *CLOSERS) and self.is_argument():
            self.check_not_argument()
        if self.kinds[self.at : self.at + 4] == ["(", "number", ")", "end"] and self.is_spaced(self.at):
            raise self.error("this may be a factor or the equation's number: write * or leave it out")

    def check_not_argument(self) -> None:
        """Refuses the (x) of (xy)'(x) or (y')(x)."""
        start = self.partner.get(self.at - 1, self.at - 1)
        if self.has_unknown(self.tokens[start : self.at]):
            raise self.error("this may be a factor or an argument: write * or leave it out")

    def factor(self) -> Formula:
        """Signs, an atom with its primes and methods, and an exponent."""
        negative = False
        while (kind := self.kinds[self.at]) in ("+", "-"):
            negative ^= kind == "-"
            self.at += 1
        depth = self.depth
        if kind == "number" and self.kinds[self.at + 1] not in ("prime", ".", "^") and not negative:
            return Formula("number", self.value())
        if not negative and (simple := self.simple_power(kind)) is not None:
            return simple
        self.deeper(1)
        tree = self.atom()
        while self.kinds[self.at] in ("prime", "."):
            self.deeper(1)
            tree = self.method(tree) if self.take(".") else self.primed(tree)
        if self.kinds[self.at] == "^":
            self.at += 1
            tree = self.power(tree)
        self.depth = depth
        return _negated(tree) if negative else tree

    def simple_power(self, kind: str) -> Formula | None:
        """The variable or an expanded polynomial, with any number as its exponent: the most common factors."""
        at, kinds = self.at, self.kinds
        if kind == "(" and kinds[at + 1] == "polynomial":
            end = at + 3
        elif kind == "name" and self.tokens[at].value == self.roles.variable and kinds[at + 1] not in _BRACKETS:
            end = at + 1
        else:
            return None
        powered = kinds[end] == "^" and kinds[end + 1] == "number"
        if kinds[end + 2 * powered] in ("prime", ".", "^"):
            return None
        value: Any = self.tokens[at + (kind == "(")].value
        base = IntegerPolynomial(value.coefficients, _X) if kind == "(" else Formula("symbol", value)
        exponent: Any = self.tokens[end + 1].value if powered else None
        self.at = end + 2 * powered
        return Formula("power", None, (base, Formula("number", exponent))) if powered else base

    def power(self, base: Formula) -> Formula:
        """The base with its exponent. In k²(x) the bracket is an argument."""
        letter, start, exponent = self.tokens[self.at - 2].value, self.at, self.factor()
        last = start + (self.kinds[start] == "-")
        if not self.roles.dialect.towers and self.kinds[after := last + len(self.span(last))] == "^":
            raise self.error("systems differ on a power of a power: write brackets", after)
        if self.kinds[self.at] in STARTS_FACTOR and base.head != self.roles.variable:
            if base.kind == "symbol" and self.is_argument():
                return raised(call(base.name, *self.bracketed()), exponent)
            bare = self.kinds[start] not in CLOSING and not self.has_variable(self.tokens[start : self.at])
            clings = self.kinds[self.at] == "name" and not self.is_spaced(self.at) and not self.starts_unknown(self.at)
            if letter in ("e", "E", "%e") and bare and clings:
                raise self.error("this may be part of the exponent: write brackets or *")
        return call("exp", exponent) if base is EULER else raised(base, exponent)

    def method(self, tree: Formula) -> Formula:
        name = self.value() if self.kinds[self.at : self.at + 2] == ["name", "("] else None
        if name in ("diff", "derivative"):
            if self.kinds[self.at + 1] != ")":
                return self.derivative([tree, *self.bracketed()])
            self.at += 2
            return self.derivative([tree])
        if name != "subs":
            raise self.error("only .diff(...) and .subs(...) may follow a dot")
        return call("subs", tree, *self.bracketed())

    def primed(self, tree: Formula) -> Formula:
        token = self.tokens[self.at]
        if tree.kind == "number":
            raise self.error("a number carries no prime")
        order = self.value()
        if tree.kind == "symbol" and self.kinds[self.at] in _BRACKETS:
            tree = self.with_argument(tree)
        return call("diff", tree, symbol(token.variable), order) if token.variable else call("prime", tree, order)

    def with_argument(self, function: Formula) -> Formula:
        """An unknown function before a bracket, which is its argument or else a factor."""
        if self.lone_argument() or self.is_point() or self.is_mathematica_call():
            self.applied |= self.has_variable(self.tokens[self.at + 1 : self.at + 2])
            return call(function.name, *self.bracketed())
        if not self.has_unknown(self.span(self.at)):
            self.multiplied = self.at
        return function

    def is_mathematica_call(self) -> bool:
        return self.kinds[self.at] == "[" and self.roles.dialect is MATHEMATICA

    def bracketed(self, relations: bool = False) -> list[Formula]:
        """The comma-separated formulas between a pair of brackets."""
        start, opening = self.at, self.kinds[self.at]
        if opening not in CLOSING:
            raise self.error("a bracket is missing")
        self.at += 1
        items: list[Formula] = []
        if opening == "[" and self.kinds[start - 1] in ",([" and self.take("]"):  # a row of hyper or meijerg
            return items
        while not items or self.take(","):
            item = self.relation() if relations else self.sum()
            if relations and opening == "{" and self.take(":"):
                item = call("Eq", item, self.sum())
            items.append(Formula("list", None, (item, self.sum())) if self.take("$") else item)
        if not self.take(CLOSING[opening]):
            if opening != "⟨" and (self.kinds[self.at] in ("end", "=") or self.kinds[self.at] in CLOSERS):
                raise self.error(f"the bracket '{opening}' is never closed by '{CLOSING[opening]}'", start)
            raise self.unexpected()
        return items

    def atom(self) -> Formula:
        kind = self.kinds[self.at]
        if kind == "number":
            return Formula("number", self.value())
        if kind in ("name", "symbol", "function"):
            return self.named(self.value(), kind)
        if kind == "polynomial":
            return IntegerPolynomial(self.value().coefficients, _X)
        if kind in CLOSING:
            return self.bracket()
        if self.take("√"):
            self.deeper(1)
            return raised(self.atom(), HALF)
        if kind == "d/dx":
            return self.operator()
        raise self.unexpected()

    def bracket(self) -> Formula:
        """A formula in brackets, a list, or Maple's (D@@n)(y)."""
        if (
            self.kinds[self.at + 2] == "@@"
            and self.kinds[self.at + 3 : self.at + 5] == ["number", ")"]
            and self.tokens[self.at + 1].value == "D"
        ):
            self.at += 3
            order = number(self.value())
            self.at += 1
            return self.at_argument(self.bracketed()[0], order)
        relations = not self.at or (self.kinds[self.at] in "[{" and self.kinds[self.at - 1] in (",", "=", *CLOSING))
        items = self.bracketed(relations)
        if relations and items and items[0].is_call("Eq"):
            if self.kinds[self.at] not in (",", "end", *CLOSERS):
                raise self.unexpected()
            return Formula("list", None, tuple(items))
        return items[0] if len(items) == 1 else Formula("list", None, tuple(items))

    def operator(self) -> Formula:
        """d/dx. It acts on a bracket that follows it, if that is all or holds the unknown; else it stays a factor."""
        x = symbol(str(self.tokens[self.at].variable))
        order = number(self.value())
        span = self.span(self.at)
        if self.kinds[self.at] not in ("(", "[", "{"):
            return call(OPERATOR, x, order)
        if not any(token.value in self.roles.functions for token in span if token.kind == "name"):
            after = self.at + len(span)
            if "d/dx" in (*self.kinds[self.at : after], self.kinds[after + (self.kinds[after] == "*")]):
                return call(OPERATOR, x, order)
            if self.kinds[after] in STARTS_FACTOR:
                raise self.error("the derivative may or may not act on this factor: write brackets or *", after)
        return call("diff", self.factor(), x, order)

    def at_argument(self, function: Formula, order: Formula) -> Formula:
        """Maple's and Mathematica's derivative of a function, with the argument that may follow it."""
        while function.is_call("prime") and function.args[1].kind == order.kind == "number":
            function, order = function.args[0], order + function.args[1]
        if function.kind == "symbol" and self.kinds[self.at] in _BRACKETS:
            function = call(function.name, *self.bracketed())
        return call("prime", function, order)

    def named(self, name: str, kind: str) -> Formula:
        following = self.kinds[self.at]
        if name in self.roles.functions:
            if following not in _BRACKETS:
                return symbol(name)
            if not (self.lone_argument() or self.is_point()) and self.may_be_argument(name):
                raise self.error(f"{name} is applied to something other than the variable (for a product, write *)")
            return self.with_argument(symbol(name))
        if kind == "name" and name in self.roles.constants and (name[0] == "%" or not self.is_argument()):
            return self.roles.constants[name]
        if following in _BRACKETS:
            return self.before_bracket(name, kind)
        if len(name) > 1 or kind == "function":
            if kind == "function" or (kind == "name" and self.is_bare_function(name)):
                return self.function(name if kind == "function" else name.lower())
            self.is_infinite |= name in INFINITE
        return symbol(name)

    def is_bare_function(self, name: str) -> bool:
        following = self.kinds[self.at]
        if name in ELLIPTIC:
            return following == "^" and self.kinds[self.at + 2] == "("
        return name.lower() in ELEMENTARY and (following in STARTS_FACTOR or following == "^") and self.roles.typed

    def function(self, name: str) -> Formula:
        """A function with a power, or with no brackets. As in print, sin² 2x cos x is sin(2x)² cos(x)."""
        start, exponent = self.at - 1, None
        if self.take("^"):
            if "-" in (self.kinds[self.at], self.kinds[self.at + 1]) or str(self.tokens[self.at].value)[0] == "-":
                raise self.error(f"a negative power of {name} may mean its inverse: write a fraction or arc", start)
            exponent = symbol(self.value()) if self.kinds[self.at] == "name" else self.atom()
        if self.kinds[self.at] in ("(", "[", "{"):
            tree = self.call(name, self.bracketed(), start + 1)
        elif name in ELEMENTARY:
            tree = self.call(name, [self.bare_argument(name)], start)
        else:
            raise self.error(f"the function {name} needs its arguments in brackets", start)
        return tree if exponent is None else raised(tree, exponent)

    def bare_argument(self, name: str) -> Formula:
        """The numbers and letters up to the variable. What follows must be plainly no part of it."""
        start, factors, varies, gap = self.at, list[Formula](), False, False
        while not varies and self.kinds[self.at] in ("number", "name", "symbol", "⟨", "√"):
            if factors and (self.starts_unknown(self.at) or self.starts_function(self.at)):
                break
            first = self.at
            before_bracket = self.kinds[first] == "name" and self.kinds[first + 1] in _BRACKETS
            letter = before_bracket and not self.starts_function(first) and not self.starts_unknown(first)
            factors.append(symbol(self.value()) if letter else self.factor())
            varies = self.has_variable(self.tokens[first : self.at]) or self.has_unknown(self.tokens[first : self.at])
            gap |= first > start and self.is_spaced(first)
        # A space parts the factors of sin a b and of ln 2 x, but hardly those of cos ω t.
        parted = gap and (not varies or (name in ("sqrt", "cbrt", "log", "ln") and factors[0].kind == "number"))
        if not factors or parted or not self.ends_argument(varies):
            raise self.error(f"the function {name} needs brackets round its argument", start - 1)
        return _product(*factors)

    def before_bracket(self, name: str, kind: str) -> Formula:
        """A call, a name with an index, or a name that multiplies the bracket."""
        start, opening = self.at, self.kinds[self.at]
        known = kind != "symbol" and name.lower() in FUNCTIONS
        if kind == "name" and (special := self.in_other_system(name)) is not None:
            return special
        is_indexed = opening == "[" and self.kinds[start + 1] == "number" and self.lone_argument()
        if (
            is_indexed
            and self.kinds[start + 3] == "("
            and not self.is_spaced(start + 3)
            and not self.is_mathematica_call()
        ):
            return self.before_bracket(f"{name}_{self.bracketed()[0]}", kind)  # as Maple's log[2](x) and f[1](x)
        if is_indexed and not known:
            return symbol(f"{name}_{self.bracketed()[0]}")
        named_function = stem(name).lower() in ("gamma", "zeta") and self.is_spelled_out(start - 1)
        if named_function and self.roles.dialect.code:
            raise self.error(f"the function {name} cannot stand in an equation", start - 1)
        letter = is_letter(name) and not (known or named_function or kind == "function" or self.is_mathematica_call())
        if letter and (not self.lone_argument() or self.tokens[start + 1].value == name):
            if self.roles.typed and self.may_be_argument(name):
                raise self.error(f"{name} may be a function that is not known (for a product, write *)", start - 1)
            return symbol(name)
        items = self.bracketed(name.lower() in SOLVERS)
        return self.call(name, items, start, known)

    def in_other_system(self, name: str) -> Formula | None:
        """Derivative[n][y], Subscript[a, 0], and the D of Maple, Mathematica and Sage."""
        square = self.kinds[self.at] == "["
        if name == "Derivative" and square:
            order = self.bracketed()[0]
            return self.at_argument(self.bracketed()[0], order)
        if name == "Subscript" and square:
            parts = self.bracketed()
            if any(part.kind not in ("symbol", "number") or not str(part).isalnum() for part in parts):
                raise self.error("a subscript may hold a name or a natural number", self.at - 1)
            return symbol("_".join(map(str, parts)))
        if name != "D":
            return None
        start, items = self.at, self.bracketed()
        if square and all(item.is_number(0) for item in items) and self.kinds[self.at] == "(":
            return self.at_argument(self.bracketed()[0], number(len(items)))
        if len(items) > 1:
            return self.derivative(items)
        if items[0].kind == "symbol" or items[0].is_call("prime"):
            return self.at_argument(items[0], number(1))
        if self.has_unknown(self.span(start)):
            raise self.error("D may be a constant or a derivative here: write * or diff", start - 1)
        return _product(symbol(name), raised(items[0], self.factor()) if self.take("^") else items[0])

    def call(self, name: str, items: list[Formula], start: int, known: bool = True) -> Formula:
        if known and name.lower() in ("diff", "derivative"):
            return self.derivative(items)
        if (due := arguments_due(name, len(items))) != len(items):
            raise self.error(f"{due} argument(s) are due", start)
        if known and name.lower() in FUNCTIONS:
            return known_call(name.lower(), items, self.roles.dialect)
        return elliptic(name, items, self.kinds[start]) or logarithm(name, items) or call(name, *items)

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
