"""JSON with exact numbers: decimals stay as they were typed, and integers may have any length."""

from __future__ import annotations

import io
import json
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

from flint import fmpz

from riccati.errors import InputError
from riccati.formula.text import printable

FORMAT = 1  # of answers
Record = dict[str, Any]  # a JSON object


def text_file(source: str | Path | int) -> TextIO:
    """A file, or a descriptor, opened in any encoding that JSON may have. Other bytes become U+FFFD."""
    try:
        file = open(source, "rb", closefd=not isinstance(source, int))  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot read {printable(str(source))}: {error.strerror}") from None
    return io.TextIOWrapper(file, json.detect_encoding(file.peek(4)), "replace")


def _refuse(name: str) -> None:
    raise ValueError(f"{name} is not a number")


def _decimal(written: str) -> Decimal:
    try:
        return Decimal(written)
    except ArithmeticError:
        raise ValueError(f"the exponent of {written:.40} is too large") from None


def decoder(exact: bool) -> json.JSONDecoder:
    """A decoder that gives `Decimal`s if `exact`, and else floats."""
    return json.JSONDecoder(
        parse_float=_decimal if exact else None, parse_int=lambda digits: int(fmpz(digits)), parse_constant=_refuse
    )


def dumps(value: object) -> str:
    """As `json.dumps`, but for `Decimal`s and for integers that are too long for Python to print."""
    try:
        return json.dumps(value)
    except (TypeError, ValueError):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{json.dumps(key)}: {dumps(entry)}" for key, entry in value.items()) + "}"
        if isinstance(value, (list, tuple)):
            return "[" + ", ".join(map(dumps, value)) + "]"
        if isinstance(value, (int, Decimal)):
            return str(fmpz(value) if isinstance(value, int) else value)
        raise


def answer_text(record: Record) -> str:
    """As `dumps`, for an answer that was computed here. Its Riccati coefficients, which may run to megabytes, have no
    control characters, so they are not searched for any."""
    part = record.get("riccati")
    written = part["coefficients"] if part else [""]
    if len(written[0]) < 5_000 or not all(c.isascii() and '"' not in c and "\\" not in c for c in written):
        return dumps(record)
    head, tail = dumps(record | {"riccati": {**record["riccati"], "coefficients": ["\0"]}}).split("\\u0000")
    return "".join([head, *[piece for c in written for piece in (c, '", "')][:-1], tail])
