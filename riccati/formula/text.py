"""Formulas as text in SymPy's syntax."""

import keyword
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq

from riccati.formula.node import ONE_HALF, Expansion, Node

_RELATIONS = {"Eq": " = ", "And": ",  ", "AtLeast": " >= ", "AtMost": " <= ", "Above": " > ", "Below": " < "}


def text(formula: Node) -> str:
    """The formula in SymPy's syntax, with no use of SymPy."""
    kind = formula.kind
    if kind == "number":
        return _rational(formula.value)
    if kind == "symbol":
        name = formula.name
        return (
            f"Symbol('{name}')"
            if keyword.iskeyword(name) or name in ("I", "i", "Pi") or not name.isascii()
            else str(name)
        )
    if kind == "sum":
        if isinstance(formula, Expansion):
            return _atom(formula)[1:-1]
        terms = [text(term) for term in formula.args]
        return terms[0] + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
    if kind == "product":
        return _product(formula.args)
    if kind == "power":
        base, exponent = formula.args
        if exponent.kind != "number":
            return f"{_atom(base)}**{_atom(exponent)}"
        return _product([formula]) if (k := _rational(exponent.value)) in ("-1", "-1/2") else _raised(base, k)
    inner = ", ".join(map(text, formula.args))
    if kind == "list":
        return f"[{inner}]"
    if separator := _RELATIONS.get(formula.name):
        return separator.join(map(text, formula.args))
    if formula.head == "plus":  # one line of a long sum
        return f"- {inner[1:]}" if inner[0] == "-" else f"+ {inner}"
    if formula.head == "prime":
        return _atom(formula.args[0]) + "'" * int(formula.args[1].value.p)
    return f"{formula.head}({inner})"


def printed_length(formula: Node) -> int:
    """The characters in print, without spaces and with ^ for a power."""
    written = text(formula)
    return len(written) - written.count(" ") - written.count("**")


def plain(formula: Node) -> str:
    """The formula for a terminal: powers with a caret, and reserved names bare but for I, which is taken."""
    written = text(formula).replace("**", "^")
    for name in formula.names() - {"I"} if "Symbol(" in written else ():
        written = written.replace(f"Symbol('{name}')", name)
    return written


@lru_cache(maxsize=32)
def _powers(x: str, count: int) -> tuple[str, ...]:
    return "", f"*{x}", *[f"*{x}**{k}" for k in range(2, count)]


def _expansion(formula: Expansion) -> str:
    """In brackets."""
    digits = list(map(str, formula.coefficients))
    powers = _powers(text(formula.variable), max(16, 1 << len(digits).bit_length()))
    terms = [f" - {c[1:]}{p}" if c[0] == "-" else f" + {c}{p}" for c, p in zip(digits, powers) if c != "0"]
    if "1" in digits or "-1" in digits:
        terms = [term[:3] + term[5:] if term[3:5] == "1*" else term for term in terms]
    terms[-1] = terms[-1][3:] if terms[-1][1] == "+" else "-" + terms[-1][3:]
    return "".join(["(", *reversed(terms), ")"])


def _rational(c: fmpq) -> str:
    return str(c.p) if c.q == 1 else f"{c.p}/{c.q}"  # FLINT's own text takes twice as long


def _atom(formula: Node) -> str:
    if isinstance(formula, Expansion):
        formula.written = formula.written or _expansion(formula)
        return formula.written
    written, kind = text(formula), formula.kind
    if kind == "symbol":
        return written
    if kind == "number":
        return written if written.isdigit() else f"({written})"
    bare = kind == "call" or (kind == "power" and formula.args[1].is_number(ONE_HALF))
    return written if bare else f"({written})"


def _factor(formula: Node) -> str:
    return text(formula) if formula.kind == "power" else _atom(formula)


def _raised(base: Node, k: str) -> str:
    """A power with a rational exponent."""
    if k == "1/2":
        return "I" if base.is_number(-1) else f"sqrt({text(base)})"
    return f"{_atom(base)}**{k}" if k.isdigit() else f"{_atom(base)}**({k})"


def _product(factors: Sequence[Node]) -> str:
    """One fraction, with its sign in front."""
    negative = False
    above: list[str] = []
    below: list[str] = []
    for factor in factors:
        if isinstance(c := factor.head, fmpq):
            p, q = str(c.p), str(c.q)
            if p[0] == "-":
                negative, p = not negative, p[1:]
            if p != "1":
                above.append(p)
            if q != "1":
                below.append(q)
        elif factor.kind != "power":
            above.append(_atom(factor))
        elif not isinstance(e := factor.args[1].head, fmpq):
            above.append(text(factor))
        elif (k := _rational(e))[0] != "-":
            above.append(_raised(factor.args[0], k))
        else:
            below.append(_factor(factor.args[0]) if k == "-1" else _raised(factor.args[0], k[1:]))
    pieces = ["-" * negative]  # a long factor is copied but once
    for written in above or ["1"]:
        pieces += written, "*"
    pieces[-1] = "/(" if below[1:] else "/"
    for written in below:
        pieces += written, "*"
    pieces[-1] = ")" if below[1:] else ""
    return "".join(pieces)


def printable(words: str) -> str:
    """The words with an escape for each character that could steer a terminal or end a line."""
    return words if words.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in words)
