"""Formulas as text in SymPy's syntax."""

import keyword

from riccati.formula.node import ONE_HALF, Node, fraction


def text(formula: Node) -> str:
    """The formula in SymPy's syntax, with no use of SymPy."""
    kind = formula.kind
    if kind == "number":
        return str(formula.head)
    if kind == "symbol":
        name = formula.name
        return (
            f"Symbol('{name}')" if keyword.iskeyword(name) or name in ("I", "Pi") or not name.isascii() else str(name)
        )
    if kind == "sum":
        terms = [text(term) for term in formula.args]
        return terms[0] + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
    if kind == "product":
        return _product(formula)
    if kind == "power":
        return _power(formula)
    inner = ", ".join(map(text, formula.args))
    if kind == "list":
        return f"[{inner}]"
    if separator := {"Eq": " = ", "And": ",  ", "AtLeast": " >= "}.get(formula.name):
        return separator.join(map(text, formula.args))
    if formula.head == "plus":  # one line of a long sum
        return f"- {inner[1:]}" if inner[0] == "-" else f"+ {inner}"
    if formula.head == "prime":
        return _atom(formula.args[0]) + "'" * int(formula.args[1].value.p)
    return f"{formula.head}({inner})"


def plain(formula: Node) -> str:
    """The formula for a terminal: powers with a caret, and reserved names bare but for I, which is taken."""
    written = text(formula).replace("**", "^")
    for name in formula.names() - {"I"} if "Symbol(" in written else ():
        written = written.replace(f"Symbol('{name}')", name)
    return written


def _atom(formula: Node) -> str:
    written = text(formula)
    bare = (
        formula.kind in ("symbol", "call")
        or (formula.kind == "number" and formula.value >= 0 and formula.value.q == 1)
        or (formula.kind == "power" and formula.args[1].is_number(ONE_HALF))
    )
    return written if bare else f"({written})"


def _factor(formula: Node) -> str:
    return text(formula) if formula.kind == "power" else _atom(formula)


def _power(formula: Node) -> str:
    base, exponent = formula.args
    if exponent.is_number(ONE_HALF):
        return "I" if formula.is_imaginary_unit() else f"sqrt({text(base)})"
    if exponent.kind == "number" and exponent.value < 0 and exponent.value.p == -1 and exponent.value.q <= 2:
        return _product(formula)
    return f"{_atom(base)}**{_atom(exponent)}"


def _product(formula: Node) -> str:
    if len(formula.args) == 2 and formula.kind == "product":  # an integer times x^k, as most terms of long answers are
        c, monomial = formula.args
        if c.kind == "number" and monomial.kind == "power" and monomial.args[0].kind == "symbol":
            k = str(monomial.args[1].head)
            if k.isdigit() and c.value.q == 1 and (digits := str(c.head)) not in ("1", "-1"):
                return f"{digits}*{text(monomial.args[0])}**{k}"
    negative, above, below = fraction(formula)
    written = "-" * negative + ("*".join(map(_factor, above)) or "1")
    if not below:
        return written
    denominator = "*".join(map(_factor, below))
    return f"{written}/({denominator})" if len(below) > 1 else f"{written}/{denominator}"


def printable(words: str) -> str:
    """The words with an escape for each character that could steer a terminal or end a line."""
    return words if words.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in words)
