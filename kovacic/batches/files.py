"""Batch files: one equation a line, JSON Lines, or a table with an `equation` column."""

from __future__ import annotations

import contextlib
import csv
import io
import re
from collections.abc import Iterator

from kovacic.answers.encoding import decoded
from kovacic.answers.failure import Failure
from kovacic.batches.questions import Question
from kovacic.solution.json_text import Record, decoder, dumps
from riccati.errors import InputError, KovacicError
from riccati.numbers import exact_integer, from_decimal

_UNDECODED = "\ufffd"
_FORMULA = re.compile(r"['′″{]|d[^/]{0,40}/|diff|=.{2}|D[a-z]\b|\\d")
_NO_TITLE = re.compile(r"['′{]|d[^/]*/|diff|=.{2}")  # narrower, as a title is prose: "Do" is no operator
TITLE_LINES = 8  # a table's header is looked for in so many lines


def _lines(text: str) -> list[str]:
    """The lines; a file that is one JSON array of objects gives a line for each."""
    with contextlib.suppress(ValueError, RecursionError):
        if re.match(r"\s*\[\s*\{", text):
            return [dumps(record) for record in decoder(True).decode(text)]
    return text.split("\n")


def _delimiter(text: str) -> str | None:
    """That of a table, if this line names an `equation` column."""
    for delimiter in ",;\t":
        with contextlib.suppress(csv.Error):
            header = next(csv.reader([text], delimiter=delimiter), [])
            if "equation" in (cell.strip().lower() for cell in header) and header[1:]:
                return delimiter
    return "\t" if text.strip('" \t').lower() == "equation" else None


def _is_comment(first: str, column: str, cells: dict[str, str]) -> bool:
    """Whether a row is a remark or a fence. One whose id starts with #, and that has an equation, is neither."""
    has_equation = column != "equation" and _FORMULA.search(cells.get("equation", "")) is not None
    return first.startswith("```") or (first.startswith("#") and not has_equation)


def _table(text: str, delimiter: str, first: int, show: tuple[str, ...] | None) -> Iterator[Question]:
    """A question for each row that is not empty. Its id is in the column `id` or `name`, or else the line's number."""
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    header = [cell.strip().lower() for cell in next(rows)]
    for row in rows:
        cells = {name: cell.strip() for name, cell in zip(header, row) if cell.strip()}
        if not any(cell.strip() for cell in row) or _is_comment(row[0].lstrip(), header[0], cells):
            continue
        question = Question(cells.get("id") or cells.get("name") or rows.line_num + first, show=show)
        try:
            if any(cell.strip() for cell in row[len(header) :]):
                raise InputError(
                    f"the row has more cells than the header: put quotes round a cell that holds {delimiter!r}"
                )
            if "equation" not in cells or any(_UNDECODED in cell for cell in row):
                raise InputError("the cell of the equation is empty, or the row is not valid UTF-8 or UTF-16")
            yield _from_record({key: cells.get(key) for key in ("equation", "variable", "degree")}, question)
        except KovacicError as error:
            yield question._replace(refusal=Failure.of(error))


def questions(data: bytes, show: tuple[str, ...] | None) -> Iterator[Question]:
    """A question for each line that is not blank or a comment. Its id is the line's number unless it has its own."""
    text = decoded(data)
    lines = text.lstrip("\ufeff").split("\n", TITLE_LINES)
    for k, line in enumerate(lines[:TITLE_LINES]):
        if delimiter := _delimiter(line):
            yield from _table("\n".join(lines[k:]), delimiter, k, show)
            return
        if _NO_TITLE.search(line.partition("#")[0]):
            break
    for number, whole in enumerate(_lines(text), 1):
        line = whole.strip().lstrip("\ufeff")
        is_json = re.match(r'\{\s*["\'}]', line)
        line = line if is_json else line.partition("#")[0].strip()
        if not line or line.startswith(("//", "```")):
            continue
        question = Question(number, line, show=show)
        try:
            record = _record(line) if is_json else None
            question = question._replace(id=number if record is None else record.get("id", number))
            if _UNDECODED in line:
                raise InputError(f"line {number} is not valid UTF-8 or UTF-16: save the file as UTF-8")
            yield question if record is None else _from_record(record, question)
        except KovacicError as error:
            yield question._replace(refusal=Failure.of(error))


def _record(line: str) -> Record:
    try:
        record, end = decoder(True).raw_decode(line)
        if line[end:].strip()[:1] not in ("", "#"):
            raise ValueError(f"more text follows at column {end + 1}")
    except (ValueError, RecursionError) as error:
        raise InputError(f"the line is not valid JSON: {error}") from None
    return dict(record)


def _from_record(record: Record, question: Question) -> Question:
    equation, parameters, degree = record.get("equation"), record.get("hyp2f1"), record.get("degree")
    if equation is None and parameters is None:
        equation = record.get("coefficients")
    if (equation is None) == (parameters is None):
        raise InputError('a JSON line needs one of the keys "equation" and "hyp2f1"')
    if parameters is not None and (not isinstance(parameters, list) or len(parameters) != 3):
        raise InputError('"hyp2f1" must be a list [a, b, c]')
    if equation is not None and not isinstance(equation, (str, list)):
        raise InputError('"equation" must be text, or a list [a2, a1, a0]')
    if isinstance(degree, str) and re.fullmatch(r"\s*[0-9]+(\.0*)?\s*", degree):
        degree = from_decimal(degree.strip())
    if degree is not None and (degree := exact_integer(degree)) is None:
        raise InputError(f'"degree" must be an integer, not {dumps(record["degree"]):.40}')
    return question._replace(equation=equation, hyp2f1=parameters, degree=degree, variable=record.get("variable"))
