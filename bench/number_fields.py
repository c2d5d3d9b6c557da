"""Times polynomial arithmetic over number fields beside PARI's, which needs `pip install cypari`.

python bench/number_fields.py
"""

from statistics import median

from cypari import pari
from measure import timed

from riccati.algebra import factorisation
from riccati.algebra.field import QQ
from riccati.algebra.poly import X
from riccati.reading.reader import Reader
from riccati.reading.statement import parse

FIELDS = {  # the generators, their polynomials, and that of a primitive element
    "Q(√2, √3, √5)": ({f"sqrt({k})": f"x^2 - {k}" for k in (2, 3, 5)}, "y^8 - 40*y^6 + 352*y^4 - 960*y^2 + 576"),
    "Q(ζ₃₁)": ({"exp(2*I*pi/31)": "x - y"}, "polcyclo(31, y)"),
}


def polynomials(generators: list, x: object) -> tuple:
    """Two of degree 19 and 15 with a common factor of degree 11, and one of degree 5 with two factors."""
    g = sum(generators[1:], generators[0]) + generators[0] ** 15  # so that the field's relation hides the factors
    h = generators[0] ** 19 * (generators[-1] + 2)
    f, e = x**3 + x * g + h, x**2 + x * h + 5
    return f**4 * e**3 * (x + g), f**3 * e * (x**4 + h * x + 1), f * e


def row(name: str) -> str:
    generators, modulus = FIELDS[name]
    reader = Reader("x", QQ)
    a, b, c = polynomials([reader.scalar(parse(g)) for g in generators], X)
    roots = [pari(f"nfroots({modulus}, {f})[1] * Mod(1, {modulus})") for f in generators.values()]
    p, q, r = polynomials(roots, pari("x"))

    def factor() -> object:
        factorisation._trager.cache_clear()
        return factorisation.factor(c, reader.field)

    pairs = (lambda: a * b, lambda: p * q), (lambda: a.gcd(b), lambda: p.gcd(q))
    pairs += ((factor, lambda: pari(modulus).nffactor(r.lift())),)
    cells = (" / ".join(f"{1000 * median(timed(f) for _ in range(5)):.1f}" for f in pair) for pair in pairs)
    return f"| {name} | {' | '.join(cells)} |"


if __name__ == "__main__":
    print(*map(row, FIELDS), sep="\n")
