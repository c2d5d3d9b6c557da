"""Formulas as LaTeX that needs only amsmath."""

import re
from collections import Counter
from collections.abc import Sequence

from flint import fmpq

from riccati.formula.node import ONE_HALF, Infinity, Node
from riccati.formula.special import CLASSICAL, SPECIAL
from riccati.formula.text import printable

GREEK = frozenset(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "  # noqa: SIM905
    "omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega ell hbar".split()
)
_RELATIONS = {"Eq": " = ", "And": r",\quad ", "AtLeast": r" \ge "}
NOTEBOOK_LENGTH = 1_500
_FUNCTIONS = {"log": r"\log", "sin": r"\sin", "cos": r"\cos", "tan": r"\tan", "atan": r"\arctan", "exp": r"\exp"}
_FUNCTIONS |= {name: "\\" + name for name in ("cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "wp")}
_FUNCTIONS |= {f"jacobi_{c}n": rf"\operatorname{{{c}n}}" for c in "scd"} | {"wp_prime": r"\wp'"}
_FUNCTIONS |= {"upright exp": r"\exp"} | {name: function.latex for name, function in SPECIAL.items()}


def latex(formula: Node) -> str:
    """The formula in LaTeX, without delimiters."""
    return _latex(_told_apart([formula])[0])


def _told_apart(formulas: Sequence[Node]) -> list[Node]:
    """The formulas, changed where two things would look alike: a1 and a_1, or a name e or i and the constant."""
    names = set().union(*(formula.names() for formula in formulas))
    looks = Counter(map(_name, names))
    literal = {name for name in names if "_" in name and looks[_name(name)] > 1}
    if not literal and not names & {"e", "i"}:
        return list(formulas)

    def changed(node: Node) -> Node:
        if node.kind == "symbol" and node.head in literal:
            return Node("symbol", _Written(_verbatim(node.name)))
        if "i" in names and node.is_imaginary_unit():
            return Node("symbol", _Written(r"\mathrm{i}"))
        head = "upright exp" if "e" in names and node.is_call("exp") else node.head
        return Node(node.kind, head, tuple(map(changed, node.args)))

    return list(map(changed, formulas))


class _Written(str):
    """A name that is LaTeX already."""


def _latex(formula: Node) -> str:
    kind = formula.kind
    if kind == "symbol":
        return r"\infty" if isinstance(formula.head, Infinity) else _name(formula.name)
    if kind == "number" and formula.value.q == 1:
        return str(formula.head)
    if kind == "sum":
        terms = [_latex(term) for term in formula.args]
        return terms[0] + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
    if kind in ("number", "product"):
        return _product(formula)
    if kind == "power":
        return _power(formula)
    if kind == "list":
        return r",\, ".join(map(_slashed, formula.args))
    return _call(formula)


def aligned(rows: Sequence[tuple[str, Node | str]]) -> str:
    """Labelled formulas and words, one to a line."""
    formulas = _told_apart([content for _, content in rows if isinstance(content, Node)])
    lines = [
        (rf"&\text{{{_escaped(label)}:}} && " if label else "& && ")
        + (rf"\text{{{_escaped(content)}}}" if isinstance(content, str) else _latex(formulas.pop(0)))
        for label, content in rows
    ]
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def notebook(rows: Sequence[tuple[str, Node | str]]) -> str:
    """The rows for Jupyter. Long formulas are abridged, with a note that says how to get them whole."""
    shown: list[tuple[str, Node | str]] = []
    for label, content in rows:
        long = isinstance(content, Node) and len(latex(content)) > NOTEBOOK_LENGTH
        shown.append((label, _abridged(content, 3) if long and isinstance(content, Node) else content))
    if shown != list(rows):
        shown.append(("abridged", "str(), .latex() and .to_sympy() give the whole result"))
    label, content = shown[0]
    lone = len(shown) == 1 and not label and isinstance(content, Node)
    return rf"$\displaystyle {latex(content) if lone and isinstance(content, Node) else aligned(shown)}$"


_SPECIAL = {c: "\\" + c for c in "_&%#{}"} | {"^": r"\hat{\ }", "~": r"\sim ", "\\": r"\backslash "}
_SPECIAL |= {"$": r"\$", "<": r"{<}", ">": r"{>}", "|": r"{|}"}


def _escaped(words: str) -> str:
    """The inside of a \\text. Special characters are set in math mode, which both TeX and MathJax understand."""
    return "".join(rf"}}{_SPECIAL[c]}\text{{" if c in _SPECIAL else c for c in printable(words))


def _verbatim(name: str) -> str:
    return r"\mathit{" + "".join(_SPECIAL.get(c, c) for c in printable(name)) + "}"


def _abridged(formula: Node, keep: int) -> Node:
    if formula.kind == "number" and formula.value.height_bits() > 100:
        parts = [rf"{d[:4]}\cdots {d[-4:]}" if len(d) > 14 else d for d in str(abs(formula.value)).split("/")]
        return Node("symbol", _Written("-" * (formula.value < 0) + "(" + "/".join(parts) + ")"))
    args = formula.args
    if formula.kind in ("sum", "product") and len(args) > keep + (1 if formula.kind == "sum" else 4):
        args = (*args[: keep - 1], Node("symbol", _Written(r"\cdots ")), args[-1])
    if not args:
        return formula
    return Node(formula.kind, formula.head, tuple(_abridged(arg, keep) for arg in args))


def _name(name: str) -> str:
    if isinstance(name, _Written):
        return name
    found = re.fullmatch(r"([^\W\d_]+)(?:_?(\d+)|_([^\W_]+))?", name)
    if not found:
        return _verbatim(name)
    stem = f"\\{found[1]}" if found[1] in GREEK else found[1] if len(found[1]) == 1 else _verbatim(found[1])
    index = found[2] or found[3]
    return f"{stem}_{{{index}}}" if index else stem


def _slashed(formula: Node) -> str:
    return str(formula.head) if formula.kind == "number" else _latex(formula)


def _bracketed(formula: Node) -> str:
    return rf"\left({_latex(formula)}\right)"


def _power(formula: Node) -> str:
    base, exponent = formula.args
    if exponent.is_number(ONE_HALF):
        return "i" if formula.is_imaginary_unit() else rf"\sqrt{{{_latex(base)}}}"
    if exponent.is_number(-1):
        return _product(formula)
    bare = base.kind == "symbol" or (base.kind == "number" and base.value >= 0 and base.value.q == 1)
    return f"{_latex(base) if bare else _bracketed(base)}^{{{_slashed(exponent)}}}"


def _juxtaposed(factors: list[Node], alone: bool) -> str:
    if alone and len(factors) == 1:
        return _latex(factors[0])
    written = ""
    for factor in factors:
        piece = _bracketed(factor) if factor.kind in ("sum", "product") else _latex(factor)
        written += (r" \cdot " if piece[0].isdigit() else " ") + piece if written else piece
    return written or "1"


def _product(formula: Node) -> str:
    negative, above, below = _fraction(formula)
    if not below:
        return "-" * negative + _juxtaposed(above, False)
    # Tall functions stand after the bar.
    after = [
        factor
        for factor in above
        if factor.kind == "call" and factor.head in ("hyper", "meijerg", "Integral", *CLASSICAL)
    ]
    above = [factor for factor in above if factor not in after]
    bar = rf"\frac{{{_juxtaposed(above, True)}}}{{{_juxtaposed(below, True)}}}"
    return "-" * negative + r"\, ".join([bar, *map(_latex, after)])


def _hypergeometric(formula: Node) -> str:
    """A pFq, or the Meijer function of a closed form, whose other two lists are empty."""
    is_hyper, (*lists, z) = formula.name == "hyper", formula.args
    upper, lower = (row if is_hyper else row.args[0] for row in lists)
    p, q = len(upper.args), len(lower.args)
    head = rf"{{}}_{p}F_{q}" if is_hyper else rf"G^{{{q},{p}}}_{{{p},{q}}}"
    matrix = rf"\begin{{matrix}} {_latex(upper)} \\ {_latex(lower)} \end{{matrix}}"
    return rf"{head}\!\left(\left.{matrix}\,\right|\, {_latex(z)}\right)"


def _call(formula: Node) -> str:
    name, args = formula.name, formula.args
    if name in _RELATIONS:
        return _RELATIONS[name].join(map(_latex, args))
    if name == "plus":
        return "{}" + ("" if (term := _latex(args[0]))[0] == "-" else "+") + term
    if name == "prime":
        return _latex(args[0]) + "'" * int(args[1].value.p)
    if name in ("hyper", "meijerg"):
        return _hypergeometric(formula)
    if name in CLASSICAL:
        return CLASSICAL[name].latex % tuple(map(_slashed, args[:-1])) + _bracketed(args[-1])
    if name == "Integral":
        return rf"\int {_juxtaposed([args[0]], False)}\, d{_latex(args[1])}"
    if name in ("exp", "upright exp") and len(exponent := _latex(args[0])) <= 30:
        return f"e^{{{exponent}}}" if name == "exp" else rf"\mathrm{{e}}^{{{exponent}}}"
    head = _FUNCTIONS.get(name) or (rf"\operatorname{{{name}}}" if name.isalpha() and len(name) > 1 else _name(name))
    between = r" \mid " if name.startswith("jacobi_") else ", "  # the bar marks the parameter m
    return rf"{head}\left({between.join(map(_latex, args))}\right)"


def _fraction(formula: Node) -> tuple[bool, list[Node], list[Node]]:
    """A product laid out for printing: whether it is negative, the factors above the bar, those below."""
    negative = False
    above: list[Node] = []
    below: list[Node] = []
    for factor in formula.args if formula.kind == "product" else (formula,):
        if factor.kind == "number":
            negative ^= factor.value < 0
            above += [Node("number", fmpq(abs(factor.value.p)))] if abs(factor.value.p) != 1 else []
            below += [Node("number", fmpq(factor.value.q))] if factor.value.q != 1 else []
        elif factor.kind == "power" and factor.args[1].kind == "number" and factor.args[1].value < 0:
            base, exponent = factor.args[0], Node("number", -factor.args[1].value)
            below.append(base if exponent.is_number(1) else Node("power", None, (base, exponent)))
        else:
            above.append(factor)
    return negative, above, below
