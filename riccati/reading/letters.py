"""Names: Greek letters, subscripts, and the words that mean a function."""

from riccati.formula.latex import GREEK
from riccati.formula.special import CIRCULAR, HYPERBOLIC, SPECIAL

# fmt: off
LETTERS = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ϵ": "epsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "µ": "mu", "ν": "nu", "ξ": "xi", "π": "pi",
    "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "phi", "ϕ": "phi", "χ": "chi", "ψ": "psi",
    "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Σ": "Sigma", "Φ": "Phi",
    "Ψ": "Psi", "Ω": "Omega", "ℓ": "ell", "ħ": "hbar", "ℏ": "hbar", "ⅈ": "I", "ⅇ": "e", "ϑ": "vartheta", "℘": "wp",
    "∞": "oo",
}
_INVERSES = {
    f"{prefix}{name}": f"a{name}" for name in (*CIRCULAR, *HYPERBOLIC) for prefix in ("a", "arc", "ar")
    if prefix != "ar" or name in HYPERBOLIC
}
# SymPy's name for each other spelling of a function of one argument, in small letters.
_OF_ONE_ARGUMENT = _INVERSES | {
    "ln": "log", "arctg": "atan", "tg": "tan", "ctg": "cot", "cosec": "csc", "cosech": "csch", "abs": "Abs",
    "sgn": "sign", "signum": "sign",
}
SPELLINGS = _OF_ONE_ARGUMENT | {
    "crootof": "CRootOf", "rootof": "RootOf", "integral": "Integral", "eq": "Eq", "expintegralei": "Ei",
    **dict.fromkeys(("heaviside", "heavisidetheta", "unitstep", "unit_step"), "Heaviside"),
    **dict.fromkeys(("dirac", "diracdelta", "dirac_delta"), "DiracDelta"),
    **{spelling: name for name, special in SPECIAL.items() for spelling in (name.lower(), special.sage.lower())
       if not name.startswith("elliptic")},
}
# The functions of one argument, which print writes without brackets.
ELEMENTARY = frozenset({
    *CIRCULAR, *HYPERBOLIC, *_OF_ONE_ARGUMENT, "exp", "log", "sqrt", "cbrt", "erf", "erfc", "erfi", "sign",
})
FUNCTIONS = ELEMENTARY | set(SPELLINGS) | {
    "root", "surd", "hyper", "meijerg", "diff", "derivative", "rational", "integer",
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
