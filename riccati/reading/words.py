"""Telling names from run-together products in plain text, such as `xy''`, `ax^2`, `a_1y'`, `xe^x` and `sin2x`."""

import re
from functools import cache

from flint import fmpq

from riccati.formula.latex import GREEK
from riccati.reading.dialects import Dialect
from riccati.reading.letters import ELEMENTARY, FUNCTIONS, is_letter
from riccati.reading.plain_tokens import Expanded
from riccati.reading.tokens import Token, grouped, syntax_error

MOST_FACTORS = 4  # letters in a word that may be a product, as ax is; a longer word is one name
_INNER_INDEX = re.compile("[0-9][A-Za-z]")
_INSIDE = (
    "arcsin|arccos|arctan|Sinh|Cosh|Sin|Cos|Tan|sinh|cosh|tanh|coth|sech|csch|sin|cos|tan|cot|sec|csc|exp|log|ln|sqrt"
)


@cache
def _pattern() -> re.Pattern[str]:
    letters = "|".join(sorted(GREEK, key=len, reverse=True))
    return re.compile(rf"{_INSIDE}|(?:{letters}|[A-Za-z])(?:_?[0-9]+)?|[0-9]{{1,9}}")


def _is_function(name: str) -> bool:
    return name.lower() in FUNCTIONS and name[:4] not in ("Asin", "Acos")


def factors_of(names: set[str], primed: list[str]) -> dict[str, list[str]]:
    """The names that could be products of a few letters, functions and numbers, each with those."""
    words = [name for name in names if not is_letter(name) or _INNER_INDEX.search(name)]
    words = [name for name in words if not _is_function(name) and not name.endswith(("max", "min"))]
    found = {name: _pattern().findall(name) for name in words if len(name) < 40}
    if "mu" in primed and any(name[-1] == "u" and len(name) <= 2 for name in names - {"mu", "nu"}):
        found["mu"] = ["m", "u"]  # as in mu'' + ku
    return {name: parts for name, parts in found.items() if 1 < len(parts) <= MOST_FACTORS and "".join(parts) == name}


def hidden_variables(names: set[str], factors: dict[str, list[str]]) -> set[str]:
    """The x that ends a product such as ax; or the t of wt, where no other variable is in sight."""
    ends = {parts[-1] for parts in factors.values()}
    return ends & {"x"} or (ends & {"t"} if names.isdisjoint("xz") else set())


def unknowns_in(primed: list[str], tokens: list[Token], factors: dict[str, list[str]]) -> list[str]:
    """The unknown functions: of a product that carries primes, the last letter, if other names agree with that."""
    names = {str(token.value) for token in tokens if token.kind == "name"}
    last = {name: factors.get(name, [name])[-1] for name in names | set(primed)}
    if len(ends := {last[name] for name in primed}) == 1:
        shared = ends == {"y"} or any(last[name] in ends for name in names - {primed[0]})
        return list(ends) if shared else primed
    return [last[name] if last[name] in names else name for name in primed]


def split_operators(tokens: list[Token], factors: dict[str, list[str]]) -> list[Token]:
    """The tokens of an operator, with xDx as x·Dx; or, where D also stands alone, with xDy as x·D·y."""
    alone = any(token.value == "D" for token in tokens) or any(parts[-1] == "D" for parts in factors.values())
    alone &= any(token.value == "y" for token in tokens) or any(parts[-1] == "y" for parts in factors.values())
    found: list[Token] = []
    for token in tokens:
        parts = factors.get(str(token.value), []) if token.kind == "name" else []
        if "D" in parts[-2:]:
            found += _tokens(parts if alone else [*parts[:-2], "".join(parts[-2:])], token.position)
        else:
            found.append(token)
    return found


def split_products(
    tokens: list[Token],
    factors: dict[str, list[str]],
    functions: list[str],
    variable: str,
    dialect: Dialect,
    source: str,
) -> list[Token]:
    """The tokens with run-together products split. A word that may be a product as well as a name is refused.

    In a text without `*`, a word is a product if it ends in the variable, an unknown or the e of an exponential, has a
    letter after an index, or echoes names that stand elsewhere, as mg beside m. With a `*` anywhere, only `xy`, `sinx`
    and a product that carries primes are; and in another system's code every other word is a name.
    """
    roles, names = {variable, *functions}, {token.value for token in tokens if token.kind == "name"}
    starred = any(t.kind == "*" or (isinstance(t.value, Expanded) and t.value.starred) for t in tokens)
    found: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], Token("end", None, 0)]):
        parts = factors.get(str(token.value)) if token.kind == "name" and token.value not in roles else None
        if parts is None:
            found.append(token)
            continue
        echoes = names.issuperset(parts) or (_is_pair(parts) and not (names - roles).isdisjoint(parts))
        if _is_product(parts, following.kind, roles, starred) or (echoes and not starred and following.kind != "("):
            _check_split(parts, token, source)
            found += _tokens(parts, token.position)
            if parts[-1].isdigit():  # the whole argument, as in sqrt2
                found[-1:] = grouped(found[-1:], found[-1].position, "(")
        elif following.kind in ("(", "[") or (starred and dialect.code):
            found.append(token)
        elif (echoes and "**" not in source) or _may_be_product(parts, following.kind, variable, roles, starred):
            raise syntax_error(source, token.position, "this may be a name or a product: write * or a subscript")
        else:
            found.append(token)
    return found


def _is_pair(parts: list[str]) -> bool:
    return len(parts) == 2 and all(len(part) == 1 and part.islower() for part in parts)


def _has_inner_index(parts: list[str]) -> bool:
    return any(part[-1].isdigit() for part in parts[:-1])


def _may_be_product(parts: list[str], following: str, variable: str, roles: set[str], starred: bool) -> bool:
    """As kx and kxy may beside a star; and xk, ik and ka² without one."""
    if starred:
        return (parts[-1] in roles and (len(parts) == 2 or parts[-2] in roles)) or _has_inner_index(parts)
    return (len(parts) == 2 and parts[0] in (variable, "i", "y")) or (_is_pair(parts) and following == "^")


def _is_product(parts: list[str], following: str, roles: set[str], starred: bool) -> bool:
    if parts[-1].isdigit() and parts[-2] in ("sqrt", "ln"):
        return following != "("
    if ELEMENTARY.intersection(map(str.lower, parts)):
        return parts[-1] in (*roles, "x", "t", "z", "theta") or parts[-1].lower() in ELEMENTARY
    if following == "(" and len(parts) == 2 and parts[0] in roles and parts[1] in "fghpq":
        return True
    if parts[-1] == "e" and following == "^":
        return not starred or roles.issuperset(parts[:-1])
    if not starred:
        return parts[-1] in roles or _has_inner_index(parts)
    return parts[-1] in roles and (following == "prime" or roles.issuperset(parts))


def _check_split(parts: list[str], token: Token, source: str) -> None:
    if parts[0] == "a" and parts[1] in ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh"):
        raise syntax_error(source, token.position, "this may be a product or an inverse function: write * or arc")


def _tokens(parts: list[str], position: int) -> list[Token]:
    found = []
    for part in parts:
        found.append(Token("number", fmpq(int(part)), position) if part.isdigit() else Token("name", part, position))
        position += len(part)
    return found
