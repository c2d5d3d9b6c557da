"""From text to a formula, or to the statement of a problem: its equations, conditions, unknowns and variable.

Either lexer gives the same tokens. Fractions of differentials and marked orders become primes, the roles of the names
are found, run-together words are split, and one parser builds the tree. What no rule of these steps takes is refused.
"""

from __future__ import annotations

from typing import NamedTuple

from riccati import limits
from riccati.errors import InputError
from riccati.formula.tree import IMAGINARY_UNIT, Formula, call, symbol
from riccati.reading.constants import constants_in
from riccati.reading.dialects import LATEX, MATHEMATICA, PLAIN, Dialect, dialect_of
from riccati.reading.layout import SOLVERS, bare, closed, separated
from riccati.reading.leibniz import with_derivatives
from riccati.reading.letters import INFINITE, is_letter
from riccati.reading.misreadings import check_names
from riccati.reading.operators import derivative_order, is_derivative, with_applied_operators, without_label
from riccati.reading.parser import Parser
from riccati.reading.plain_tokens import normalised, plain_tokens
from riccati.reading.reader import quoted
from riccati.reading.roles import (
    Roles,
    differentiated,
    operands,
    stated_variable,
    usual_variable,
    with_marked_orders,
    with_time,
)
from riccati.reading.tokens import DOT, INEQUALITIES, Token, kinds_of
from riccati.reading.words import factors_of, hidden_variables, split_operators, split_products, unknowns_in

_HARMLESS_OPTIONS = ("hint", "simplify", "contrib_ode", "show_method", "algorithm", "method", "output")
_USUAL_NAMES = frozenset("xyt")


class Statement(NamedTuple):
    """`functions` is empty for an operator or a matrix, and `variable` is None unless a call names it."""

    equations: list[Formula]
    conditions: list[Formula]
    functions: tuple[str, ...]
    variable: str | None
    signs: tuple[Formula, ...] = ()  # inequalities


def _lexed(source: str) -> tuple[list[Token], Dialect]:
    limits.check(len(source), limits.TEXT_LENGTH, "the length of the text")
    text = normalised(source)
    dialect = dialect_of(text)
    text = bare(text, dialect)
    if dialect is LATEX:
        from riccati.reading.latex_tokens import latex_tokens

        return separated(latex_tokens(source, text), source), dialect
    tokens = plain_tokens(source, text, True)
    return separated(tokens, source) if "\n" in text or "," in text else closed(tokens), dialect


def parse(source: str, limit: int | None = limits.TEXT_LENGTH) -> Formula:
    """The tree of a formula whose names are all whole words. With no `limit`, it is one that the library wrote."""
    if limit is None:
        tokens = [token for token in plain_tokens(source, normalised(source), False) if token.kind != "break"]
        return Parser(source, tokens, Roles(frozenset(), "x", PLAIN, {"I": IMAGINARY_UNIT}, False)).whole()
    tokens, dialect = _lexed(source)
    x = usual_variable(names := _names(tokens), [])
    if names & INFINITE:
        raise InputError("infinity cannot stand in a formula")
    return Parser(source, tokens, Roles(frozenset(), x, dialect, constants_in(tokens, dialect, (), x, source))).whole()


def are_alike(first: Formula, second: Formula) -> bool:
    """Whether two formulas are written alike, once each has been stored and read back."""
    return len({str(parse(str(formula), None).substitute({})) for formula in (first, second)}) == 1


def _names(tokens: list[Token]) -> set[str]:
    return {"x" if t.kind == "polynomial" else str(t.value) for t in tokens if t.kind in ("name", "polynomial")}


def _is_operator(tokens: list[Token], kinds: list[str]) -> bool:
    """Whether the first equation has no derivative, unless by a letter such as D."""
    end = kinds.index(",") if "," in kinds and "=" in kinds[: kinds.index(",")] else len(tokens)
    return {"prime", "d/dx"}.isdisjoint(kinds[:end]) and not differentiated(
        tokens[:end], kinds[:end] + ["end"] * 7, True
    )


def _with_primes(source: str, given: str | None) -> tuple[list[Token], Dialect]:
    """The tokens, with every spelling of a derivative as a prime or a d/dx. The tests on the text only save time."""
    tokens, dialect = _lexed(source)
    if dialect is LATEX or "d" in source or "∂" in source:
        tokens = with_derivatives(tokens, source)
    if dialect is LATEX or "D" in source or "_" in source or "{" in source or "^(" in source:
        tokens = with_marked_orders(tokens, source, given)
    return tokens, dialect


class _Names:
    """The roles of the names in a list of tokens, found step by step."""

    def __init__(self, tokens: list[Token], dialect: Dialect, given: str | None) -> None:
        self.tokens, self.kinds, self.names = tokens, kinds_of(tokens) + ["end"] * 7, _names(tokens)
        self.has_words = not self.names <= _USUAL_NAMES and any(len(name) > 1 or name in "dD" for name in self.names)
        self.functions = differentiated(tokens, self.kinds, self.has_words)
        # The ways in which a word may be a product of letters.
        self.factors = (
            factors_of(self.names, self.functions) if self.has_words and dialect not in (LATEX, MATHEMATICA) else {}
        )
        self.dialect = dialect
        self.marked = [token.variable for token in tokens if token.variable]
        self.stated = given or next((x for x in self.marked if x != DOT), None)
        self.stated = self.stated or stated_variable(tokens, self.kinds, self.functions)

    def variable(self) -> str:
        """The stated one; else the time, if there are dots; else the usual one."""
        return (
            self.stated or self.dialect.variable or ("t" if self.marked else usual_variable(self.names, self.functions))
        )

    def add_operands(self) -> None:
        """What d/dx or a prime acts on is unknown too: in a system, or if nothing else is."""
        kinds = self.kinds
        if ("d/dx" in kinds and "," in kinds) or (not self.functions and ("d/dx" in kinds or "prime" in kinds)):
            self.functions += operands(self.tokens, self.variable())

    def look_into_words(self, source: str) -> None:
        """A word such as xy' holds the unknown, and may hold the only x of a text without stars."""
        if self.factors:
            self.functions = unknowns_in(self.functions, self.tokens, self.factors)
            self.names |= set() if "*" in source else hidden_variables(self.names, self.factors)

    def split_words(self, functions: list[str], variable: str, source: str) -> list[Token]:
        tokens, factors = self.tokens, self.factors
        if factors and _is_operator(tokens, self.kinds):
            tokens = split_operators(tokens, factors)
            factors = {name: parts for name, parts in factors.items() if "D" not in parts[-2:]}
        return (
            split_products(tokens, factors, functions or ["y"], variable, self.dialect, source) if factors else tokens
        )


def _with_roles(source: str, given: str | None) -> tuple[list[Token], Roles]:
    """The tokens as the parser takes them, and the roles of their names."""
    tokens, dialect = _with_primes(source, given)
    found = _Names(tokens, dialect, given)
    found.add_operands()
    found.look_into_words(source)
    variable, functions = found.variable(), [name for name in found.functions if name != found.stated]
    if DOT in found.marked:
        with_time(tokens, source, variable)
    tokens = found.split_words(functions, variable, source)
    if found.has_words:
        check_names(tokens, functions, variable, dialect, source)
    constants = constants_in(tokens, dialect, functions, variable, source)
    return tokens, Roles(frozenset(functions), variable, dialect, constants)


def _items(tree: Formula) -> list[Formula]:
    return [part for item in tree.args for part in _items(item)] if tree.kind == "list" else [tree]


def _order(node: Formula) -> int:
    return max(map(_order, node.args), default=0) + (derivative_order(node.args[-1]) if is_derivative(node) else 0)


def _sage_conditions(values: list[Formula], function: str, order: int) -> list[Formula]:
    """Sage's [x0, y0, y0', ...], and at order 2 its [x0, y0, x1, y1]."""
    if order == 2 and len(values) == 4:
        return [call("Eq", call(function, at), value) for at, value in (values[:2], values[2:])]
    if not 1 < len(values) <= order + 1:
        raise InputError("ics must be [x0, y0, y0', ...] below the order, or at order 2 [x0, y0, x1, y1]")
    start = call(function, values[0])
    return [call("Eq", call("prime", start, k) if k else start, value) for k, value in enumerate(values[1:])]


def _conditions_in(solver: Formula, argument: Formula, functions: frozenset[str]) -> list[Formula] | None:
    """The equations and conditions that a later argument of a solver holds; None if it is of another kind."""
    option, value = argument.args if argument.is_call("Eq") else (symbol(""), argument)
    parts = _items(value)
    is_positional = solver.name == "desolve" and argument.kind == "list" and parts[0].head not in functions
    if (option.head == "ics" or is_positional) and not parts[0].is_call("Eq") and len(functions) == 1:
        return _sage_conditions(parts, min(functions), _order(solver.args[0]))
    if option.head in ("ics", "") and all(part.is_call("Eq") for part in parts):
        return parts
    return [argument] if option.kind != "symbol" or option.head in functions else None


def _variables_in(solver: str, argument: Formula, functions: frozenset[str], names: set[str]) -> set[str]:
    """The variables that an argument names, as y(x) or x does. Any other must be an option that changes nothing."""
    option, value = argument.args if argument.is_call("Eq") else (symbol(""), argument)
    parts = _items(value)
    if option.head in ("", "dvar", "func") and all(part.head in functions for part in parts):
        return {x.name for part in parts for x in part.args if x.kind == "symbol"}
    if option.head in ("", "ivar") and parts[0].kind == "symbol" and (is_letter(x := parts[0].name) or x in names):
        return {x}  # with Mathematica's interval, if any, on which the same formula holds
    if option.head not in _HARMLESS_OPTIONS:
        raise InputError(f"the argument {quoted(argument)} of {solver} is not understood")
    return set()


def _solver_call(tree: Formula, functions: frozenset[str], variable: str | None) -> tuple[list[Formula], str | None]:
    """The equations, conditions and variable of DSolve[...], dsolve(...) and the like. No argument is dropped."""
    items, variables = _items(tree.args[0]), {variable} if variable else set()
    for argument in tree.args[1:]:
        if (found := _conditions_in(tree, argument, functions)) is not None:
            items += found
        else:
            variables |= _variables_in(tree.name, argument, functions, tree.args[0].names())
    if len(variables) > 1:
        raise InputError(f"there must be one variable, but {' and '.join(sorted(variables))} are used as it")
    return items, min(variables, default=None)


def _is_condition(item: Formula, roles: Roles) -> bool:
    """Whether an equation's left side is an unknown, or a derivative, at a point."""
    if not item.is_call("Eq"):
        return False
    left = item.args[0]
    while is_derivative(left):
        left = left.args[0]
    if left.is_call("subs"):
        return True
    return left.kind == "call" and left.head in (roles.functions or {"y"}) and roles.variable not in left.names()


def _parts(tree: Formula, roles: Roles, variable: str | None) -> tuple[list[Formula], str | None]:
    """The equations, conditions and signs in a tree, and the variable if it is given or a solver's call names it."""
    if tree.kind == "call" and tree.name.lower() == "matrix":
        tree = tree.args[0] if len(tree.args) == 1 else Formula("list", None, tree.args)
    if tree.kind == "call" and tree.name.lower() in SOLVERS:
        return _solver_call(tree, roles.functions, variable)
    is_several = tree.kind == "list" and any(part.is_call("Eq") for part in tree.args)
    return _items(tree) if is_several else [tree], variable


def read_statement(source: str, variable: str | None) -> Statement:
    """The problem that a text states, alone or as the whole call of another system's solver."""
    tokens, roles = _with_roles(source, variable)
    parser = Parser(source, tokens, roles)
    equations, variable = _parts(parser.whole(several=True), roles, variable)
    variable, conditions, signs = variable or roles.dialect.variable, list[Formula](), list[Formula]()
    if equations[1:]:
        signs = [item for item in equations if item.kind == "call" and item.name in INEQUALITIES.values()]
        conditions = [item for item in equations if _is_condition(item, roles)]
        equations = [item for item in equations if item not in (*signs, *conditions)]
    equations = [without_label(item, roles.functions, roles.variable) for item in equations]
    if "d/dx" in parser.kinds:
        equations = [with_applied_operators(item, roles.functions, roles.variable) for item in equations]
    if parser.is_infinite and any(item.names() & INFINITE for item in equations):
        raise InputError("infinity cannot stand in an equation")
    return Statement(equations, conditions, tuple(sorted(roles.functions)), variable, tuple(signs))
