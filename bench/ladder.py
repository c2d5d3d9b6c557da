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


class Demanding(NamedTuple):
    """A small equation by its coefficients. If its name starts with "group", the other parts are too long to print."""

    name: str
    coefficients: list[str]
    group: str


def _records(name: str) -> list[dict]:
    return [json.loads(line) for line in (Path(__file__).parent / name).read_text().splitlines()]


LADDER = [Rung(record["id"], record["a0"], record["projective"]) for record in _records("ladder.jsonl")]
SOLVABLE = [rung for rung in LADDER if rung.group == "A5"]
DEMANDING = [Demanding(*record.values()) for record in _records("demanding.jsonl")]
PULLBACKS = [Demanding(*record.values()) for record in _records("pullbacks.jsonl")]


def decide(text: str) -> kovacic.Solution:
    """From text to the group and, if there is one, the Riccati polynomial."""
    solution = kovacic.solve(text)
    if solution.group.liouvillian:
        solution.riccati()
    return solution


def bare_recurrence(text: str) -> Callable[[], list[str]]:
    """Kovacic's twelve steps from the known invariant on FLINT's integer polynomials, and their output in digits."""
    invariant = kovacic.solve(text).solver.solutions.structure.forms.invariant
    recurrence = invariant.recurrence
    start, scale, twist, q = (
        f.raw.numer() for f in (invariant.polynomial, recurrence.scale, recurrence.twist, recurrence.q)
    )

    def run() -> list[str]:
        slope, terms = scale.derivative(), [fmpz_poly(0), start]
        for j in range(12):
            previous, current = terms[-2:]
            terms.append(scale * current.derivative() + (twist - j * slope) * current + j * (13 - j) * q * previous)
        return [str(c) for term in terms for c in term.coeffs()]

    return run
