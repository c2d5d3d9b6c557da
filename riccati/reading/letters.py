"""Names: Greek letters, subscripts, and the words that mean a function."""

from riccati.formula.latex import GREEK
from riccati.formula.special import CIRCULAR, HYPERBOLIC

# fmt: off
LETTERS = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ϵ": "epsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "µ": "mu", "ν": "nu", "ξ": "xi", "π": "pi",
    "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "phi", "ϕ": "phi", "χ": "chi", "ψ": "psi",
    "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Σ": "Sigma", "Φ": "Phi",
    "Ψ": "Psi", "Ω": "Omega", "ℓ": "ell", "ħ": "hbar", "ℏ": "hbar", "ⅈ": "I", "ⅇ": "e", "ϑ": "vartheta", "℘": "wp",
    "∞": "oo",
}
SPELLINGS = {
    "crootof": "CRootOf", "rootof": "RootOf", "integral": "Integral", "ei": "Ei", "eq": "Eq", "ln": "log",
    "arctan": "atan", "arcsin": "asin", "arccos": "acos", "arctg": "atan", "tg": "tan", "ctg": "cot", "cosec": "csc",
    "cosech": "csch",
}
# The functions of one argument, which print writes without brackets.
ELEMENTARY = frozenset({
    *CIRCULAR, *HYPERBOLIC, "exp", "log", "ln", "sqrt", "cbrt", "abs", "erf", "erfi", "asin", "acos", "atan",
    "arcsin", "arccos", "arctan", "arctg", "tg", "ctg", "cosec", "cosech", "asinh", "acosh", "atanh", "arcsinh",
    "arccosh", "arctanh", "arsinh", "arcosh", "artanh", "acot", "arccot", "sinc", "sgn", "sign",
})
FUNCTIONS = ELEMENTARY | {
    "root", "surd", "ei", "uppergamma", "hyper", "meijerg", "integral", "crootof", "rootof", "diff", "derivative",
    "eq", "rational", "integer",
}
# fmt: on
ELLIPTIC = frozenset({"sn", "cn", "dn", "wp"})
INFINITE = frozenset({"oo", "inf", "Inf", "infinity", "Infinity"})
SIGNS = {"+": "plus", "-": "minus", "*": "star", "±": "pm", ",": "_", "'": "prime"}  # in subscripts
SEPARATORS = ("and", "with", "where", "given", "subject to", "such that")
SAME = str.maketrans(
    "−–—‐·⋅×∗÷∕⁄’‘′´`ʹ″“”＝₀₁₂₃₄₅₆₇₈₉\u200b\ufeff\u2061\u2062", "----****///''''''\"\"\"=0123456789    "
)


def spelled(name: str) -> str:
    """A symbol's name in letters, digits and underscores, with Greek letters spelled out."""
    written = "".join(LETTERS.get(letter, letter) for letter in name.translate(SAME))
    return "".join(letter for letter in written.replace("'", "_prime") if letter.isalpha() or letter in "0123456789_")


def stem(name: str) -> str:
    """The name without its subscript."""
    return name.partition("_")[0].rstrip("0123456789")


def is_letter(name: str) -> bool:
    """Whether the name is one Latin or Greek letter, perhaps with a subscript."""
    return len(letter := stem(name)) == 1 or letter in GREEK or letter.removeprefix("var") in GREEK
