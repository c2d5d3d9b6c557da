"""Which names are the unknown functions and the variable, as far as the tokens show it.

The parser needs this for what print leaves open: where the argument of `sin` ends, what d/dx acts on, and whether a
bracket multiplies the letter before it.
"""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from riccati import limits
from riccati.formula.tree import Formula
from riccati.reading.dialects import Dialect
from riccati.reading.letters import FUNCTIONS
from riccati.reading.tokens import CLOSERS, CLOSING, DOT, Token, kinds_of, syntax_error

_NAMES = ("name", "symbol")
_BRACKETED = ["^", "(", "number", ")"]
_ARGUMENTS = (["name", ")"], ["name", "]"])
_DIFFERENTIATING = ("diff", "Diff", "Derivative", "derivative", "D")


class Roles(NamedTuple):
    """`variable` is the likely one if none is stated. The library's own formulas are not `typed`."""

    functions: frozenset[str]
    variable: str
    dialect: Dialect
    constants: Mapping[str, Formula]
    typed: bool = True


def _is_derivative_call(kinds: list[str], tokens: list[Token], at: int) -> bool:
    """Whether the name at an index is the y of diff(y, x), diff(y(x), x), D(y), y(x).diff(x) or Derivative[1][y]."""
    after = at + 4 if kinds[at + 1] in CLOSING and kinds[at + 3] in CLOSERS else at + 1
    if kinds[after] == ".":
        return True
    if at < 2 or kinds[at - 1] not in ("(", "[") or kinds[after] not in (",", ")", "]"):
        return False
    heads = [token.value for token in tokens[max(at - 5, 0) : at - 1]]
    return heads[-1] in _DIFFERENTIATING or (heads[0] in ("D", "Derivative") and kinds[at - 3] == "number")


def _distinct(functions: list[str]) -> list[str]:
    if len(functions) < 2:
        return functions
    found = list(dict.fromkeys(functions))
    limits.check(len(found), limits.PARAMETERS, "the number of unknown functions")
    return found


def differentiated(tokens: list[Token], kinds: list[str], calls: bool) -> list[str]:
    """The names that carry a derivative themselves. `kinds` is padded with "end"."""
    found = [str(tokens[at - 1].value) for at, kind in enumerate(kinds) if kind == "prime" and kinds[at - 1] in _NAMES]
    if (calls or not found) and "D" not in found:  # else D(t) is the unknown
        for at, token in enumerate(tokens):
            if token.kind in _NAMES and str(token.value).lower() not in FUNCTIONS:
                primed = kinds[at + 1 : at + 5] == ["(", "name", ")", "prime"] and tokens[at + 2].value in ("x", "t")
                if primed or (_is_derivative_call(kinds, tokens, at) and (token.value != "D" or kinds[at + 1] != "(")):
                    found.append(str(token.value))
    return _distinct(found)


def operands(tokens: list[Token], variable: str) -> list[str]:
    """For each equation, the unknown where only brackets or d/dx carry a derivative.

    It is y if the first term with a derivative has that letter, and else that term's last name.
    """
    found: list[str] = []
    letters: list[str] = []
    depth, outer, derivative, done = 0, 0, False, False
    for token in [*tokens, Token("=", None, 0)]:
        depth += (token.kind in CLOSING) - (token.kind in CLOSERS)
        outer = depth if token.kind == "=" else outer
        if token.kind in ("=", ",") or (token.kind in ("+", "-") and depth <= outer):
            if derivative and letters and not done:
                found.append("y" if "y" in letters else letters[-1])
                done = True
            letters, derivative, done = [], False, done and token.kind != ","
        elif token.kind in ("d/dx", "prime"):
            letters, derivative = letters if token.kind == "prime" else [], True
        elif token.kind == "name" and token.value != variable and str(token.value).lower() not in FUNCTIONS:
            letters.append(str(token.value))
    return _distinct(found)


def stated_variable(tokens: list[Token], kinds: list[str], functions: list[str]) -> str | None:
    """The argument, or the variable of the call of diff, where an unknown first stands."""
    for at, token in enumerate(tokens):
        if token.kind in _NAMES and token.value in functions:
            at += 1 + (kinds[at + 1] == "prime")
            if kinds[at] in ("(", "[", ",") and kinds[at + 1] == "name" and kinds[at + 2] in (")", "]", ","):
                return str(tokens[at + 1].value)
            if kinds[at] in (")", "]") and kinds[at + 1] in ("(", "[") and kinds[at + 2 : at + 4] in _ARGUMENTS:
                return str(tokens[at + 2].value)
            break
    return None


def usual_variable(names: set[str], functions: list[str]) -> str:
    """x if it occurs; else a lone z or t; else x, or t if the function is x."""
    names = names.difference(functions)
    lone = names & {"z", "t"}
    if "x" not in names and len(lone) == 1:
        return lone.pop()
    return "t" if "x" in functions else "x"


def _spelled_derivatives(tokens: list[Token], source: str) -> dict[str, tuple[str, int, str | None]]:
    """For each name such as MATLAB's D2y or y_xx: the function, the order, and the variable if that is part of it."""
    names = sorted({str(token.value) for token in tokens if token.kind == "name"})
    found: dict[str, tuple[str, int, str | None]] = {}
    if indexed := next((match for name in names if (match := re.fullmatch(r"(\w+)_([a-z])\2+", name))), None):
        matches = (re.fullmatch(rf"{indexed[1]}_({indexed[2]}+)", name) for name in names)
        found |= {match[0]: (indexed[1], len(match[1]), indexed[2]) for match in matches if match}
    if any(re.fullmatch("D[1-9][A-Za-z]", name) for name in names) or "solve('" in source:
        matches = (re.fullmatch("D([1-9]?)([A-Za-z])", name) for name in names)
        found |= {match[0]: (match[2], int(match[1] or 1), None) for match in matches if match}
    return found


def _with_bracketed_orders(tokens: list[Token], kinds: list[str], functions: set[str]) -> str | None:
    """The unknown, if y^(4) is a derivative: the text's first one is written so, and its order is 3 or more.

    As a power, it would make the equation nonlinear beyond Riccati's.
    """
    for at, token in enumerate(tokens):
        if token.kind in ("prime", "d/dx") or str(token.value).lower() in ("diff", "derivative"):
            break
        if token.kind == "name" and token.value in functions and kinds[at + 1 : at + 5] == _BRACKETED:
            order = tokens[at + 3].value
            if isinstance(order, fmpq) and order.q == 1 and order > 2:
                return str(token.value)
    return None


def _name_variables_of_primes(tokens: list[Token]) -> None:
    """In y''_{xx}, and in y'_x beside a bare y, the subscript is the variable of the primes."""
    names = {token.value for token in tokens if token.kind == "name"}
    for name, prime in pairwise(tokens):
        found = re.fullmatch(r"(\w+)_(([a-z])\3*)", str(name.value)) if prime.kind == "prime" else None
        if found and len(found[2]) == prime.value and (found[2][1:] or found[1] in names) and not prime.variable:
            name.value, prime.variable = found[1], found[3]


def with_marked_orders(tokens: list[Token], source: str, variable: str | None) -> list[Token]:
    """The tokens with primes for y^{(n)}; and for MATLAB's D2y or for y_{xx}, in a text with no other derivative."""
    _name_variables_of_primes(tokens)
    kinds = kinds_of(tokens) + ["end"] * 7
    known = set(differentiated(tokens, kinds, True))
    is_unmarked = not known and "d/dx" not in kinds and "prime" not in kinds
    spelled = _spelled_derivatives(tokens, source) if is_unmarked else {}
    has_time = is_unmarked and any(token.kind == "name" and token.value == "t" for token in tokens)
    bracketed = _with_bracketed_orders(tokens, kinds, known or ({"y"} if is_unmarked and not spelled else set()))
    result: list[Token] = []
    at = 0
    while at < len(tokens):
        token, name, place = tokens[at], str(tokens[at].value), tokens[at].position
        at += 1
        if token.kind != "name":
            result.append(token)
        elif name in spelled:
            function, order, by = spelled[name]
            result += [Token("name", function, place), Token("prime", order, place, by)]
        elif _has_raised_order(kinds, at) and (name in known or name != (variable or "x") or has_time):
            _check_raised(name, known, source, place)
            result += [token, Token("prime", tokens[at + 3].value, place)]
            at += 6
        elif name == bracketed and kinds[at : at + 4] == _BRACKETED:
            result += [token, Token("prime", tokens[at + 2].value, place)]
            at += 4
        else:
            result.append(token)
    return result


def _check_raised(name: str, known: set[str], source: str, place: int) -> None:
    if known and not any(name.endswith(function) or function.endswith(name) for function in known):
        raise syntax_error(source, place, "a raised bracket may mean a derivative or a label: give it a name")


def _has_raised_order(kinds: list[str], at: int) -> bool:
    return kinds[at] == "^" and kinds[at + 1] in CLOSING and kinds[at + 2 : at + 5] == ["(", "number", ")"]


def with_time(tokens: list[Token], source: str, variable: str) -> None:
    """Names the variable of the dots. Beside them a prime would be a derivative by something else."""
    for token in tokens:
        if token.kind == "prime" and token.variable is None:
            raise syntax_error(source, token.position, "primes beside dots mean two variables: use one of them")
        if token.variable == DOT:
            token.variable = variable
