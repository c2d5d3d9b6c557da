"""The languages that equations are pasted from: one record for each, to be read against that system's manual.

Where a text does not show which of two systems wrote it, and they disagree, it is refused.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from riccati.formula.tree import HALF, IMAGINARY_UNIT, PI, Formula, call, number

EULER, GOLDEN_RATIO = call("exp", 1), (1 + number(5) ** HALF) / 2


class Dialect(NamedTuple):
    """A text is in the first dialect whose `marks` it shows.

    `constants` are the names that the system defines. Of the letters that print uses for constants, the `free` ones
    are plain names there, and the `open` ones are refused; any other is told by its use. `towers` says whether a^b^c is
    a^(b^c), as in print; else it is refused. `variable` is the one that the system assumes. In `code`, a word is one
    name.
    """

    marks: str
    constants: Mapping[str, Formula] = {}
    free: str = ""
    open: str = ""
    towers: bool = True
    variable: str | None = None
    code: bool = True


MATHEMATICA = Dialect(
    r"^(?=.*==|[^=]*$).*(?:'|\b[A-Z][a-z]+[A-Za-z]*|\bD)\[(?!0[],])",
    {"E": EULER, "Degree": PI / 180, "GoldenRatio": GOLDEN_RATIO},
    free="ij",
)
MATLAB = Dialect(
    r"dsolve\(.*==|\bjacobi[A-Z]{2}\(|\.[*/^].*==|==.*\.[*/^]", dict.fromkeys("ij", IMAGINARY_UNIT), "I", towers=False
)
QUOTED_MATLAB = MATLAB._replace(marks=r"dsolve\('", variable="t")
MAXIMA = Dialect(r"'diff\(|%[eip]|ode2\(", free="ijI")
SAGE = Dialect(r"desolve\(|^\s*sage:|D\[0", {"e": EULER, "i": IMAGINARY_UNIT, "golden_ratio": GOLDEN_RATIO}, "j")
SAGE_OR_MATLAB = Dialect(r"diff\(.*==|==.*diff\(", {"i": IMAGINARY_UNIT}, towers=False)
SYMPY = Dialect(r"Derivative\(|Eq\(|sympy", {"GoldenRatio": GOLDEN_RATIO}, free="ij")
MAPLE = Dialect(r"\w\$[0-9]|@@|\bD\(\w+\)\(|diff\(\w+\(.*[=;]", free="ij", towers=False)
ANY_SYSTEM = Dialect(r"diff\(", open="i")
PLAIN, LATEX = Dialect("", code=False), Dialect(r"^\s*(?:\$|:?<math)", code=False)

_IN_ORDER = LATEX, MATHEMATICA, QUOTED_MATLAB, MATLAB, MAXIMA, SAGE, SAGE_OR_MATLAB, SYMPY, MAPLE, ANY_SYSTEM
_SHOWN = 2_000  # characters at each end of a text, in which the marks are sought
_UNMARKED = re.compile(r"[-+*/^()=,.'\sa-cx-z0-9]*")


def dialect_of(text: str) -> Dialect:
    if "\\" in text:
        return LATEX
    ends = text if len(text) < 2 * _SHOWN else f"{text[:_SHOWN]} {text[-_SHOWN:]}"
    if _UNMARKED.fullmatch(ends) and "==" not in ends:  # this only saves time
        return PLAIN
    return next((dialect for dialect in _IN_ORDER if re.search(dialect.marks, ends, re.DOTALL)), PLAIN)
