"""The entries of a stored answer, checked as they are taken. Formulas are parsed, never evaluated as code."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar, cast

from kovacic.galois.group import FIELDS, HIGHER_WORDS, GaloisGroup
from pullback.function_field.divisor import as_fraction
from riccati.errors import InputError
from riccati.formula.special import ARGUMENTS, SPECIAL
from riccati.formula.tree import Formula
from riccati.numbers import shown
from riccati.reading.reader import indexed_polynomial
from riccati.reading.statement import parse

NAME = r"[^\W\d]\w*"
_ARGUMENTS = ARGUMENTS | {name: function.arguments for name, function in SPECIAL.items()}
_ARGUMENTS |= {"Integral": 2, "CRootOf": 2, "RootOf": 2, "hyper": 3}

Entry = TypeVar("Entry")


class Entries:
    """A JSON object whose entries are checked as they are taken."""

    def __init__(self, entries: object, what: str) -> None:
        if not isinstance(entries, Mapping):
            raise InputError(f"{what} is not a JSON object")
        self.entries: Mapping[str, object] = entries

    def take(self, key: str, kind: type[Entry]) -> Entry:
        if key not in self.entries:
            raise InputError(f"it lacks the key '{key}'")
        value = self.entries[key]
        if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
            raise InputError(f"'{key}' cannot be {shown(value)}")
        return value

    def has(self, key: str) -> bool:
        return self.entries.get(key) is not None

    def part(self, key: str) -> Entries:
        return Entries(self.entries.get(key), f"'{key}'")

    def objects(self, key: str) -> list[Entries]:
        return [Entries(entry, f"an entry of '{key}'") for entry in self.take(key, list)]

    def matching(self, key: str, pattern: str) -> str:
        if not re.fullmatch(pattern, value := self.take(key, str)):
            raise InputError(f"'{key}' cannot be {shown(value)}")
        return value

    def texts(self, key: str, length: int | None = None, pattern: str = "(?s).*") -> list[str]:
        values = self.take(key, list)
        if length not in (None, len(values)) or not all(
            isinstance(v, str) and re.fullmatch(pattern, v) for v in values
        ):
            raise InputError(f"'{key}' is not a list of {length or 'such'} {'names' if pattern == NAME else 'texts'}")
        return values

    def formula(self, key: str) -> Formula:
        return _formula(self.take(key, str))

    def optional(self, key: str) -> Formula | None:
        return self.formula(key) if self.has(key) else None

    def formulas(self, key: str, length: int | None = None) -> tuple[Formula, ...]:
        return tuple(map(_formula, self.texts(key, length)))

    def rows(self, key: str, length: int | None = None) -> tuple[tuple[Formula, ...], ...]:
        rows = Entries({str(k): row for k, row in enumerate(self.take(key, list))}, f"'{key}'")
        return tuple(rows.formulas(k, length) for k in rows.entries)

    def matrix(self, size: int) -> tuple[tuple[Formula, ...], ...]:
        if len(rows := self.rows("matrix", size)) != size:
            raise InputError("the size of the matrix is not the order")
        return rows

    def triple(self, key: str) -> tuple[Fraction, Fraction, Fraction]:
        a, b, c = map(as_fraction, self.texts(key, 3, "-?[0-9]+(/[0-9]+)?"))
        return a, b, c

    def curve(self, taken: Sequence[str]) -> tuple[int, int, tuple[str, str], Formula | None]:
        t, s = self.texts("variables", 2, NAME)
        need_distinct([t, s, *taken])
        return self.take("degree", int), self.take("genus", int), (t, s), self.optional("curve")

    def group(self, dimension: int) -> GaloisGroup:
        """Beyond order 2, each field may be null."""
        kinds = zip(FIELDS, (str, int, bool, bool, bool))
        given = (
            self.take(k, kind) if self.has(k) or (dimension <= 2 and kind is not int) else None for k, kind in kinds
        )
        group = replace(GaloisGroup(*cast("Iterator[Any]", given)), dimension=dimension)
        if dimension > 2 and group.projective not in (None, *HIGHER_WORDS):
            raise InputError(f"no group has the name {shown(group.projective)}")
        return replace(group, projective=group.image.name) if dimension <= 2 else group


def need_distinct(names: Sequence[str]) -> None:
    if len(set(names)) < len(names):
        raise InputError("one name is used for two things")


def _is_meijers(node: Formula) -> bool:
    """Whether a call has four groups of parameters, the second of them empty, and an argument."""
    groups = [group for row in node.args[:2] if row.kind == "list" for group in row.args if group.kind == "list"]
    parts = [*(entry for group in groups for entry in group.args), *node.args[2:]]
    is_shaped = len(node.args) == 3 and len(groups) == 4 and not groups[1].args and len(node.args[0].args) == 2
    return is_shaped and all(map(_is_written_so, parts))


def _is_written_so(node: Formula, in_hyper: bool = False) -> bool:
    """Whether the library could have written the tree: it has only known functions, with their arguments."""
    if node.is_call("meijerg"):
        return _is_meijers(node)
    if node.kind == "list" and not in_hyper:
        return False
    if node.kind == "call" and _ARGUMENTS.get(node.name) != len(node.args):
        return False
    if node.is_call("hyper") and ([row.kind for row in node.args[:2]] != ["list"] * 2 or not node.args[1].args):
        return False
    if node.is_call("Integral") and node.args[1].kind != "symbol":
        return False
    if node.is_call("CRootOf"):
        indexed_polynomial(node)
    return all(_is_written_so(arg, node.is_call("hyper") and k < 2) for k, arg in enumerate(node.args))


def _formula(written: str) -> Formula:
    tree = parse(written, None)
    if not _is_written_so(tree):
        raise InputError(f"{shown(written)} is no formula of an answer")
    return tree.substitute({})
