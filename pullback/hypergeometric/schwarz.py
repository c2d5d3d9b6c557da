"""The Schwarz type of a hypergeometric equation with rational parameters."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from pullback.function_field.divisor import rational_number
from pullback.klein.standard import Parameters, hypergeometric_equation, with_differences
from riccati.cases.groups import Family
from riccati.errors import InputError
from riccati.foreign import SymPy
from riccati.formula.tree import listing
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.pickles import Stored


def parameters(a: object, b: object, c: object) -> Parameters:
    """Three rational numbers, given in any form."""
    first, second, third = map(rational_number, (a, b, c))
    return first, second, third


def fractions(values: Parameters) -> tuple[Fraction, Fraction, Fraction]:
    a, b, c = (Fraction(int(value.p), int(value.q)) for value in values)
    return a, b, c


def is_reducible(a: fmpq, b: fmpq, c: fmpq) -> bool:
    return any(value.q == 1 for value in (a, b, c - a, c - b))


def terminating_degree(a: fmpq, b: fmpq, c: fmpq) -> int | None:
    """The degree of the series if it ends; an error if it meets a division by zero first."""
    degree = min((int(-value) for value in (a, b) if value.q == 1 and value <= 0), default=None)
    if c.q == 1 and c <= 0 and (degree is None or degree > -c):
        raise InputError(f"2F1({a}, {b}; {c}; x) is not defined: c is an integer that is not positive")
    return degree


def least_differences(a: fmpq, b: fmpq, c: fmpq, flip_first: tuple[int, ...] = (2, 1, 0)) -> Parameters:
    """The least exponent differences at 0, 1, ∞ of a contiguous equation. The shifts have an even sum."""
    differences = [abs(1 - c), abs(c - a - b), abs(a - b)]
    shifts = [(d - fmpq(1, 2)).ceil() for d in differences]
    least = [abs(d - k) for d, k in zip(differences, shifts)]
    if sum(shifts) % 2:
        i = max(flip_first, key=lambda i: least[i])
        least[i] = 1 - least[i]
    return least[0], least[1], least[2]


@dataclass(frozen=True)
class SchwarzType(Stored):
    """`kind` is "reducible", "dihedral", "tetrahedral", "octahedral", "icosahedral" or "transcendental".

    `differences` are the exponent differences of the main representative (None if reducible), and `group` names
    the projective group where it is irreducible.
    """

    kind: str
    differences: tuple[Fraction, Fraction, Fraction] | None
    group: str | None

    def __str__(self) -> str:
        return (
            self.kind
            if self.differences is None
            else f"{self.kind} ({', '.join(map(str, parameters(*self.differences)))})"
        )

    def latex(self) -> str:
        numbers = "" if self.differences is None else rf"\ \left({listing(*self.differences).latex()}\right)"
        return rf"\text{{{self.kind}}}{numbers}"

    def _latex_(self) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> SymPy:
        """The exponent differences, or None for a reducible equation."""
        return None if self.differences is None else tuple(listing(*self.differences).to_sympy())


def schwarz_type(a: object, b: object, c: object) -> SchwarzType:
    """The type of the equation of 2F1(a, b; c; x), by solving the least contiguous equation: no list is consulted.

    INPUT:

    - `a`, `b`, `c` -- rational numbers

    OUTPUT: the type, with its `kind`, `differences` and `group`

    EXAMPLES:

    >>> from pullback import schwarz_type
    >>> schwarz_type("1/4", "-1/12", "2/3").kind
    'tetrahedral'
    """
    given = parameters(a, b, c)
    if is_reducible(*given):
        return SchwarzType("reducible", None, None)
    least = least_differences(*given)
    solutions = RiccatiSolutions(hypergeometric_equation(*with_differences(*least)))
    family = solutions.projective.family
    kind = "transcendental" if family is Family.FULL else family.name.lower().removeprefix("infinite_")
    first, second, third = sorted(least, key=lambda d: (d.q, d))
    return SchwarzType(kind, fractions((first, second, third)), solutions.projective.name)
