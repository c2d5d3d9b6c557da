"""Formulas as LaTeX that needs only amsmath."""

import re
from collections.abc import Sequence

from riccati.formula.tree import HALF, IMAGINARY_UNIT, Formula, fraction, symbol

GREEK = frozenset(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "  # noqa: SIM905
    "omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega ell hbar".split()
)
NOTEBOOK_LENGTH = 1_500
_FUNCTIONS = {"log": r"\log", "sin": r"\sin", "cos": r"\cos", "tan": r"\tan", "atan": r"\arctan", "exp": r"\exp"}
_FUNCTIONS |= {"uppergamma": r"\Gamma"}
_ELLIPSIS = symbol("...")


def latex(formula: Formula) -> str:
    """The formula in LaTeX, without delimiters."""
    kind = formula.kind
    if kind == "symbol":
        return _name(formula.head)
    if kind == "number" and formula.head.q == 1:
        return str(formula.head)
    if kind == "sum":
        terms = [latex(term) for term in formula.args]
        return terms[0] + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
    if kind in ("number", "product"):
        return _product(formula)
    if kind == "power":
        return _power(formula)
    if kind == "list":
        return r",\, ".join(map(_slashed, formula.args))
    return _call(formula)


def aligned(rows: Sequence[tuple[str, Formula | str]]) -> str:
    """Labelled formulas and words, one to a line."""
    lines = [
        (rf"&\text{{{_escaped(label)}:}} && " if label else "& && ")
        + (rf"\text{{{_escaped(content)}}}" if isinstance(content, str) else latex(content))
        for label, content in rows
    ]
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def notebook(rows: Sequence[tuple[str, Formula | str]]) -> str:
    """The rows for Jupyter. Long formulas are abridged, with a note that says how to get them whole."""
    shown: list[tuple[str, Formula | str]] = []
    for label, content in rows:
        long = isinstance(content, Formula) and len(latex(content)) > NOTEBOOK_LENGTH
        shown.append((label, _abridged(content, 3) if long and isinstance(content, Formula) else content))
    if shown != list(rows):
        shown.append(("abridged", "str(), .latex() and .to_sympy() give the whole result"))
    label, content = shown[0]
    lone = len(shown) == 1 and not label and isinstance(content, Formula)
    return rf"$\displaystyle {latex(content) if lone and isinstance(content, Formula) else aligned(shown)}$"


def _escaped(words: str) -> str:
    return re.sub(r"[_&%#]", lambda found: rf"}}\{found[0]}\text{{", words).replace("^", r"}\hat{\ }\text{")


def _abridged(formula: Formula, keep: int) -> Formula:
    if formula.kind == "number" and formula.head.height_bits() > 100:
        parts = [f"{d[:4]}...{d[-4:]}" if len(d) > 14 else d for d in str(abs(formula.head)).split("/")]
        short = symbol("(" + "/".join(parts) + ")")
        return -short if formula.head < 0 else short
    args = formula.args
    if formula.kind in ("sum", "product") and len(args) > keep + (1 if formula.kind == "sum" else 4):
        args = (*args[: keep - 1], _ELLIPSIS, args[-1])
    if not args:
        return formula
    return Formula(formula.kind, formula.head, tuple(_abridged(arg, keep) for arg in args)).substitute({})


def _name(name: str) -> str:
    if "..." in name:
        return name.replace("...", r"\cdots ")
    found = re.fullmatch(r"([^\W\d_]+)_?(\d+|(?<=_)[^\W_]+)?", name)
    if not found:
        return r"\mathit{" + name.replace("_", r"\_") + "}"
    stem = f"\\{found[1]}" if found[1] in GREEK else found[1] if len(found[1]) == 1 else rf"\mathit{{{found[1]}}}"
    return f"{stem}_{{{found[2]}}}" if found[2] else stem


def _slashed(formula: Formula) -> str:
    return str(formula.head) if formula.kind == "number" else latex(formula)


def _bracketed(formula: Formula) -> str:
    return rf"\left({latex(formula)}\right)"


def _power(formula: Formula) -> str:
    base, exponent = formula.args
    if exponent == HALF:
        return "i" if formula == IMAGINARY_UNIT else rf"\sqrt{{{latex(base)}}}"
    if exponent.kind == "number" and exponent.head == -1:
        return _product(formula)
    bare = base.kind == "symbol" or (base.kind == "number" and base.head >= 0 and base.head.q == 1)
    return f"{latex(base) if bare else _bracketed(base)}^{{{_slashed(exponent)}}}"


def _juxtaposed(factors: list[Formula], alone: bool) -> str:
    if alone and len(factors) == 1:
        return latex(factors[0])
    written = ""
    for factor in factors:
        piece = _bracketed(factor) if factor.kind in ("sum", "product") else latex(factor)
        written += (r" \cdot " if piece[0].isdigit() else " ") + piece if written else piece
    return written or "1"


def _product(formula: Formula) -> str:
    negative, above, below = fraction(formula)
    if not below:
        return "-" * negative + _juxtaposed(above, False)
    # Tall functions stand after the bar.
    after = [factor for factor in above if factor.kind == "call" and factor.head in ("hyper", "Integral")]
    above = [factor for factor in above if factor not in after]
    bar = rf"\frac{{{_juxtaposed(above, True)}}}{{{_juxtaposed(below, True)}}}"
    return "-" * negative + r"\, ".join([bar, *map(latex, after)])


def _call(formula: Formula) -> str:
    name, args = formula.head, formula.args
    if name == "Eq":
        return " = ".join(map(latex, args))
    if name == "plus":
        return "{}" + ("" if (term := latex(args[0]))[0] == "-" else "+") + term
    if name == "prime":
        return latex(args[0]) + "'" * int(args[1].head.p)
    if name == "hyper":
        upper, lower, argument = map(latex, args)
        return (
            rf"{{}}_2F_1\!\left(\left.\begin{{matrix}} {upper} \\ {lower} \end{{matrix}}\,\right|\, {argument}\right)"
        )
    if name == "Integral":
        return rf"\int {_juxtaposed([args[0]], False)}\, d{latex(args[1])}"
    if name == "exp" and len(exponent := latex(args[0])) <= 30:
        return f"e^{{{exponent}}}"
    head = _FUNCTIONS.get(name) or (name if len(name) == 1 else rf"\operatorname{{{name}}}")
    return rf"{head}\left({', '.join(map(latex, args))}\right)"
