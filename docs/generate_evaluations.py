"""Writes evaluations.md: run `python docs/generate_evaluations.py`. A test keeps the page equal to its output."""

from fractions import Fraction
from pathlib import Path

import kovacic

# The exponent differences at 0, 1 and ∞, with a vertex of the solid at 0, so that the covering is the least.
TYPES = {
    "Tetrahedral": ["1/3 1/2 1/3", "1/3 1/3 2/3"],
    "Octahedral": ["1/4 1/2 1/3", "1/4 1/4 2/3"],
    "Icosahedral, genus 0": ["1/5 1/2 1/3", "2/5 1/2 1/3", "1/5 1/2 2/5"],
    "Icosahedral, genus 1": [
        *("2/5 1/3 1/3", "1/5 1/3 2/3", "1/5 2/3 1/5", "2/5 1/3 3/5"),
        *("1/5 1/3 3/5", "1/5 1/5 4/5", "2/5 2/5 2/5"),
    ],
}
HEAD = """# Darboux evaluations

For each of the 14 Schwarz types, these are the two local solutions at 0 of one equation, as `kovacic hyp2f1 A B C`
computes them. Each identity holds with principal powers for small t > 0, and on a curve near (0, 0) with s > 0.
`python docs/generate_evaluations.py` writes this page.
"""


def section(differences: str) -> str:
    at_zero, at_one, at_infinity = map(Fraction, differences.split())
    a = (1 - at_zero - at_one + at_infinity) / 2
    first, second = (kovacic.hyp2f1(a + e, a - at_infinity + e, 1 - at_zero + 2 * e) for e in (0, at_zero))
    assert (first.curve, first.argument) == (second.curve, second.argument)
    lines = [] if first.curve is None else [f"0 &= {first.curve.latex()}"]
    lines.append(rf"\varphi &= {first.argument.latex()}")
    for found in (first, second):
        lines.append(r"{{}}_2F_1({}, {}; {}; \varphi) &= ".format(*found.parameters) + found.value.latex())
    body = " \\\\\n".join(lines)
    title = ", ".join(map(str, first.schwarz_type.differences))
    return f"### ({title})\n\n```math\n\\begin{{aligned}}\n{body}\n\\end{{aligned}}\n```\n"


def page() -> str:
    return "\n".join(
        [HEAD, *(part for title, types in TYPES.items() for part in (f"## {title}\n", *map(section, types)))]
    )


if __name__ == "__main__":
    Path(__file__).with_name("evaluations.md").write_text(page(), encoding="utf-8")
