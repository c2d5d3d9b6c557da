"""Tables as spreadsheets save them, and files too long to hold."""

from itertools import islice, repeat

import pytest

from kovacic.batches.files import questions
from kovacic.solution.json_text import text_file


def read(tmp_path, data):
    (path := tmp_path / "table.csv").write_bytes(data)
    with text_file(path) as file:
        return [(q.id, q.refusal.error if q.refusal else q.equation) for q in questions(file, None)]


@pytest.mark.parametrize("title", ["Linear differential equations", "Cases of y'' = r y (draft),,", "d/dx; 2024"])
def test_a_title_above_the_header(tmp_path, title):
    assert read(tmp_path, f"{title}\n\nid,equation\na,y''=y\n".encode()) == [("a", "y''=y")]


def test_an_equation_is_no_title(tmp_path):
    assert read(tmp_path, b"y''=y\n# name, equation\ny''=0\n") == [(1, "y''=y"), (3, "y''=0")]


def test_another_code_page_costs_only_the_equations_that_need_it(tmp_path):
    first, second = read(tmp_path, "id;equation;note\r\na;y'' = y;Lamé\r\nb;y'' = x² y;\r\n".encode("cp1252"))
    assert first == ("a", "y'' = y") and "UTF-8" in second[1]


def test_an_open_quote_costs_one_row(tmp_path):
    found = read(tmp_path, b'id,equation,note\na,"Dx^2\nb,"Dx^3" ,\nc,Dx^4,"two\nlines"\nd,Dx^5\n')
    assert found == [(2, "line 2 opens a quote that is never closed"), ("b", "Dx^3"), ("c", "Dx^4"), ("d", "Dx^5")]


def test_an_array_of_objects(tmp_path):
    data = b'[\n {"id": "a",\n  "equation": "Dx^2"},\n {"equation": "Dx^3"}\n]\n'
    assert read(tmp_path, data) == [("a", "Dx^2"), (2, "Dx^3")]


def test_questions_come_as_the_file_is_read():
    assert [q.id for q in islice(questions(repeat("y''=y\n"), None), 3)] == [1, 2, 3]
