"""Stored JSON answers read back into result objects. Their formulas are parsed, never evaluated as code."""

from __future__ import annotations

import json
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from kovacic.answers import FORMAT
from kovacic.batch_file import decoded
from kovacic.group import GaloisGroup
from kovacic.questions import Failure
from kovacic.solution import Solution
from pullback.darboux import DarbouxCurve
from pullback.hypergeometric.evaluation import Evaluation
from pullback.klein import KleinPullback
from riccati.algebra.field import parameter_field
from riccati.darboux_polynomial import DarbouxPolynomial
from riccati.equation import Equation
from riccati.errors import InputError, KovacicError
from riccati.formula.tree import Formula
from riccati.reading.parser import parse
from riccati.reading.reader import Reader

Answer = Solution | Evaluation | Failure


def _formula(written: str) -> Formula:
    return parse(written, None).substitute({})


def _optional(written: str | None) -> Formula | None:
    return None if written is None else _formula(written)


def _triple(written: list[str]) -> tuple[Fraction, Fraction, Fraction]:
    a, b, c = map(Fraction, written)
    return a, b, c


def _curve(record: Mapping[str, Any]) -> tuple[int, int, tuple[str, str], Formula | None]:
    t, s = record["variables"]
    return record["degree"], record["genus"], (t, s), _optional(record["curve"])


def _solution(record: Mapping[str, Any]) -> Solution:
    reader = Reader(record["variable"], parameter_field(tuple(record["parameters"])), checked=False)
    a2, a1, a0 = (reader.function(_formula(c)) for c in record["coefficients"])
    equation = Equation.monic(a1 / a2, a0 / a2, reader.field, reader.variable, record["function"])
    parts: dict[tuple[str, int | None], Any] = {}
    if found := record.get("riccati"):
        formulas = tuple(map(_formula, found["coefficients"]))
        polynomial = DarbouxPolynomial.of(equation, [reader.function(c) for c in formulas])
        polynomial.__dict__["coefficient_formulas"] = formulas
        parts["riccati", found["degree"]] = polynomial
    if found := record.get("klein"):
        psi, factor = _formula(found["map"]), _formula(found["factor"])
        parts["klein", None] = KleinPullback(equation, _triple(found["hypergeometric"]), psi, factor, found["degree"])
    if found := record.get("darboux"):
        first, second = map(_formula, found["solutions"])
        curve = DarbouxCurve(equation, *_curve(found), _formula(found["covering"]), (first, second))
        parts["darboux", found["degree"]] = curve
    if found := record.get("basis"):
        parts["basis", None] = tuple(map(_formula, found))
    if found := record.get("argument"):
        parts["argument", None] = tuple(found)
    solution = Solution(equation, GaloisGroup(**record["group"]), parts, record["seconds"])
    solution.__dict__["_stored"] = dict(record)
    return solution


def from_json(answer: str | bytes | Mapping[str, Any]) -> Answer:
    """A `Solution`, `Evaluation` or `Failure` from one JSON answer. It is taken on trust until `verify()` is called."""
    try:
        record = answer if isinstance(answer, Mapping) else json.loads(answer)
        if record["format"] != FORMAT:
            raise InputError(f"the answer has format {record['format']!r}, and this version reads format {FORMAT}")
        if record["status"] != "ok":
            return Failure(record["status"], record["error"], record["cause"])
        if "evaluation" not in record:
            return _solution(record)
        found = record["evaluation"]
        argument, value = _formula(found["argument"]), _formula(found["value"])
        return Evaluation(_triple(record["hyp2f1"]), *_curve(found), _optional(found["s0"]), argument, value)
    except KovacicError:
        raise
    except KeyError as error:
        raise InputError(f"this is no stored answer: it lacks the key {error}") from None
    except (ValueError, TypeError, AttributeError, ZeroDivisionError, RecursionError) as error:
        raise InputError(f"this is no stored answer: {error}") from None


def load_answers(path: str | Path) -> list[tuple[Any, Answer]]:
    """The (id, result) pairs in a file that `kovacic batch --json` wrote."""
    try:
        lines = decoded(Path(path).read_bytes()).split("\n")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    found = []
    for number, line in enumerate(lines, 1):
        if line.strip():
            try:
                result = from_json(line)
            except InputError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
            found.append((json.loads(line).get("id"), result))
    return found
