"""The calls that other systems write, in the library's own spelling."""

import re

from riccati.formula.special import ARGUMENTS, SPECIAL
from riccati.formula.tree import HALF, PI, Formula, call, number
from riccati.reading.dialects import MAPLE, Dialect
from riccati.reading.letters import ELEMENTARY, SPELLINGS

MINUS_ONE = number(-1)
_DUE = dict.fromkeys([*ELEMENTARY, "integer", "Abs", "Heaviside", "DiracDelta"], 1)
_DUE |= dict.fromkeys(("root", "rational", "CRootOf", "Eq"), 2)
_DUE |= ARGUMENTS | {name: special.arguments for name, special in SPECIAL.items()}


def raised(base: Formula, exponent: Formula) -> Formula:
    """The power as it was written: nothing is computed."""
    return Formula("power", None, (base, exponent))


def _as_list(item: Formula) -> Formula:
    return item if item.kind == "list" else Formula("list", None, (item,))


def arguments_due(name: str, given: int) -> int:
    """The number of arguments that a function takes; for one that is not known, as many as are given."""
    return given if (key := name.lower()) in ("wp", "wp_prime") else _DUE.get(SPELLINGS.get(key, key), given)


def elliptic(name: str, items: list[Formula], opening: str) -> Formula | None:
    """℘ and Jacobi's functions. Maple's JacobiSN(u, k) and print's sn(u, k) take the modulus, and all others m = k²."""
    plain = name.lower().removeprefix("jacobi").removeprefix("_")
    if plain in ("sn", "cn", "dn") and len(items) == 2:
        by_parameter = name.startswith("jacobi") or (opening == "[" and name.startswith("Jacobi"))
        return call(f"jacobi_{plain}", items[0], items[1] if by_parameter else raised(items[1], number(2)))
    spelling = {"wp": "wp", "weierstrassp": "wp", "wp_prime": "wp_prime", "weierstrasspprime": "wp_prime"}.get(plain)
    return (
        None if spelling is None else call(spelling, items[0], *(c for item in items[1:] for c in _as_list(item).args))
    )


def logarithm(name: str, items: list[Formula]) -> Formula | None:
    """log10(x), log_2(x) and the like."""
    found = re.fullmatch("[Ll]og_?([1-9][0-9]{0,8})", name)
    return call("log", *items) / call("log", int(found[1])) if found and found[1] != "1" and not items[1:] else None


def known_call(name: str, items: list[Formula], dialect: Dialect) -> Formula:
    """The call of one of the `FUNCTIONS`, which has as many arguments as are due."""
    if name in ("sqrt", "cbrt", "root"):
        index = items[1] if name == "root" else number(3)
        return raised(items[0], HALF if name == "sqrt" else raised(index, MINUS_ONE))
    if name == "arccot" and dialect is MAPLE:  # elsewhere it is atan(1/x)
        return PI / 2 - call("atan", *items)
    if name == "rational":
        return Formula("product", None, (items[0], raised(items[1], MINUS_ONE)))
    if name == "hyper":
        items[:2] = map(_as_list, items[:2])
    if name == "meijerg":
        items[:2] = [Formula("list", None, tuple(map(_as_list, _as_list(item).args))) for item in items[:2]]
    return items[0] if name == "integer" else call(SPELLINGS.get(name, name), *items)
