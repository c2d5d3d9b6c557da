"""The benchmark's equations, and the bare recurrence that they are measured against."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from flint import fmpz_poly

import kovacic


class Rung(NamedTuple):
    name: str
    coefficient: str  # the q of y'' + q y = 0
    group: str

    @property
    def text(self) -> str:
        return f"y'' + ({self.coefficient})*y = 0"


_RECORDS = map(json.loads, (Path(__file__).parent / "ladder.jsonl").read_text().splitlines())
LADDER = [Rung(record["id"], record["a0"], record["projective"]) for record in _RECORDS]
SOLVABLE = [rung for rung in LADDER if rung.group == "A5"]


def decide(text: str) -> kovacic.Solution:
    """From text to the group and, if there is one, the Riccati polynomial."""
    solution = kovacic.solve(text)
    if solution.group.liouvillian:
        solution.riccati()
    return solution


def bare_recurrence(text: str) -> Callable[[], fmpz_poly]:
    """Kovacic's twelve steps from the known invariant, on FLINT's integer polynomials with nothing around them."""
    invariant = kovacic.solve(text)._solutions.structure.forms.invariant
    recurrence = invariant.recurrence
    start, scale, twist, q = (
        f.raw.numer() for f in (invariant.polynomial, recurrence.scale, recurrence.twist, recurrence.q)
    )

    def run() -> fmpz_poly:
        slope, previous, current = scale.derivative(), fmpz_poly(0), start
        for j in range(12):
            following = scale * current.derivative() + (twist - j * slope) * current + j * (13 - j) * q * previous
            previous, current = current, following
        return current

    return run
