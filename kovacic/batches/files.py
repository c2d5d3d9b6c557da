"""Batch files: one equation a line, JSON Lines, or a table with an `equation` column."""

from __future__ import annotations

import contextlib
import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from kovacic.batches.questions import Question
from kovacic.solution.failure import Failure
from kovacic.solution.json_text import Record, decoder, dumps
from kovacic.solution.options import Options
from kovacic.workers.process import guarded
from riccati.errors import InputError, KovacicError
from riccati.numbers import exact_integer, from_decimal
from riccati.operators.equation import read

Line = tuple[int, str]  # with its number
_UNDECODED = "\ufffd"
_FORMULA = re.compile(r"['′″{]|d[^/]{0,40}/|diff|=.{2}|D[a-z]\b|\\d")
_JSON, _NEXT_ITEM = re.compile(r'\{\s*["\'}]'), re.compile(r"[\s,]*")
TITLE_LINES = 8  # a table's header is looked for in so many lines
ROW_LINES = 200  # a quote that is not closed within so many lines never is


def _items(text: str) -> Iterator[str]:
    """A line for each object of one JSON array. Where the array is damaged, its rest is the last line."""
    at = text.index("{")
    while not text.startswith("]", at):
        try:
            _, end = decoder(True).raw_decode(text, at)
        except (ValueError, RecursionError):
            end = len(text)
        yield text[at:end]
        at = end + len(_NEXT_ITEM.findall(text, end, end + 10_000)[0])
        if at == len(text):
            return


def _delimiter(text: str) -> str | None:
    """That of a table, if this line names an `equation` column."""
    for delimiter in ",;\t":
        with contextlib.suppress(csv.Error):
            header = next(csv.reader([text], delimiter=delimiter), [])
            if "equation" in (cell.strip().lower() for cell in header) and header[1:]:
                return delimiter
    return "\t" if text.strip('" \t\n').lower() == "equation" else None


def _is_comment(first: str, column: str, cells: dict[str, str]) -> bool:
    """Whether a row is a remark or a fence. One whose id starts with #, and that has an equation, is neither."""
    has_equation = column != "equation" and _FORMULA.search(cells.get("equation", "")) is not None
    return first.startswith("```") or (first.startswith("#") and not has_equation)


def _rows(lines: Iterator[Line], delimiter: str) -> Iterator[tuple[int, list[str] | None]]:
    """Each row with the number of its last line. One with an open quote is None, and takes no other line with it."""
    ahead, spaced = deque[Line](), delimiter != "\t"
    while True:
        ahead.extend(islice(lines, ROW_LINES - len(ahead)))
        if not ahead:
            return
        reader = csv.reader((line for _, line in ahead), delimiter=delimiter, skipinitialspace=spaced, strict=True)
        try:
            row: list[str] | None = next(reader)
            taken = reader.line_num
        except csv.Error:
            first, taken = ahead[0][1], 1
            row = (
                None
                if first.count('"') % 2
                else next(csv.reader([first], delimiter=delimiter, skipinitialspace=spaced))
            )
        yield [ahead.popleft() for _ in range(taken)][-1][0], row


def _table(lines: Iterator[Line], delimiter: str, show: tuple[str, ...] | None) -> Iterator[Question]:
    """A question for each row that is not empty. Its id is in the column `id` or `name`, or else the line's number."""
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 30))
    rows = _rows(lines, delimiter)
    header = [cell.strip().lower() for cell in next(rows)[1] or ()]
    for number, row in rows:
        cells = {name: cell.strip() for name, cell in zip(header, row or ()) if cell.strip()}
        if row is not None and (not "".join(row).strip() or _is_comment(row[0].lstrip(), header[0], cells)):
            continue
        question = Question(cells.get("id") or cells.get("name") or number, show=show)
        try:
            if row is None:
                raise InputError(f"line {number} opens a quote that is never closed")
            if "".join(row[len(header) :]).strip():
                raise InputError(
                    f"the row has more cells than the header: put quotes round a cell that holds {delimiter!r}"
                )
            if "equation" not in cells:
                raise InputError("the cell of the equation is empty")
            record = {key: cells.get(key) for key in ("equation", "variable", "degree", "curve")}
            _check_decoded(str(record), number)
            yield _from_record(record, question)
        except KovacicError as error:
            yield question._replace(refusal=Failure.of(error))


def _check_decoded(text: str, number: int) -> None:
    if _UNDECODED in text:
        raise InputError(f"line {number} is not valid UTF-8 or UTF-16: save the file as UTF-8")


def _is_title(line: str) -> bool:
    """Whether a line above a header is no question."""
    return not _JSON.match(line.strip()) and isinstance(guarded(read, line.partition("#")[0]), Failure)


def questions(text: Iterable[str], show: tuple[str, ...] | None) -> Iterator[Question]:
    """A question for each line that is not blank or a comment, as it is read. Its id is its own, or else its number."""
    lines = enumerate((line.lstrip("\ufeff").rstrip("\x1a") for line in text), 1)
    first = list(islice(lines, TITLE_LINES))
    for k, (_, line) in enumerate(first):
        if (delimiter := _delimiter(line)) and all(_is_title(above) for _, above in first[:k]):
            return _table(chain(first[k:], lines), delimiter, show)
    if re.match(r"\s*\[\s*\{", "".join(line for _, line in first)):
        return _listed(enumerate(_items("".join(line for _, line in chain(first, lines))), 1), show)
    return _listed(chain(first, lines), show)


def _listed(lines: Iterable[Line], show: tuple[str, ...] | None) -> Iterator[Question]:
    for number, whole in lines:
        is_json = _JSON.match(line := whole.strip())
        line = line if is_json else line.partition("#")[0].strip()
        if not line or line.startswith(("//", "```")):
            continue
        question = Question(number, line, show=show)
        try:
            record = _record(line) if is_json else None
            question = question._replace(id=number if record is None else record.get("id", number))
            _check_decoded(line, number)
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
    if (equation is None) == (parameters is None) and (parameters is not None or record.get("terms") is None):
        raise InputError('a JSON line needs one of the keys "equation" and "hyp2f1", or "terms"')
    if parameters is not None and (not isinstance(parameters, list) or len(parameters) != 3):
        raise InputError('"hyp2f1" must be a list [a, b, c]')
    if equation is not None and not isinstance(equation, (str, list)):
        raise InputError('"equation" must be text, or a list [a2, a1, a0]')
    if isinstance(degree, str) and re.fullmatch(r"\s*[0-9]+(\.0*)?\s*", degree):
        degree = from_decimal(degree.strip())
    if degree is not None and (degree := exact_integer(degree)) is None:
        raise InputError(f'"degree" must be an integer, not {dumps(record["degree"]):.40}')
    question = question._replace(variable=record.get("variable"), curve=record.get("curve"), terms=record.get("terms"))
    return question._replace(equation=equation, hyp2f1=parameters, options=Options(degree))
