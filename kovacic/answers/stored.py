"""Stored JSON answers read back into result objects. Their formulas are parsed, never evaluated as code."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from fractions import Fraction
from json import detect_encoding
from pathlib import Path
from typing import TypeVar

from kovacic.answers.failure import EXIT_STATUS, Failure
from kovacic.galois.group import GaloisGroup, hypergeometric_group
from kovacic.higher.group import WORDS, HigherGroup
from kovacic.monodromy.result import Loop, Monodromy
from kovacic.solution.any_order import Factors
from kovacic.solution.higher import HigherSolution
from kovacic.solution.json_text import FORMAT, decoder, text_file
from kovacic.solution.parts import Parts
from kovacic.solution.solution import Solution
from kovacic.values.loci import Locus, SpecialValues
from pullback.darboux.curve import DarbouxCurve
from pullback.function_field.divisor import as_fraction
from pullback.hypergeometric.evaluation import Evaluation
from pullback.klein.klein_map import KleinPullback
from pullback.third_order.curve import ThirdOrderCurve
from riccati import limits
from riccati.algebra.field import parameter_field
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.systems import System, rational_system
from riccati.cases.groups import ProjectiveGroup
from riccati.equation.second_order import Equation
from riccati.errors import InputError, LimitError, VerificationError
from riccati.formula.special import ARGUMENTS, SPECIAL
from riccati.formula.tree import INFINITY, Formula
from riccati.numbers import shown
from riccati.operators.operator import Operator
from riccati.operators.series_basis import Series
from riccati.reading.operators import order_check
from riccati.reading.reader import Reader, indexed_polynomial
from riccati.reading.statement import parse
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial
from riccati.third_order.decision import RICCATI_DEGREES
from riccati.third_order.riccati_polynomial import ThirdOrderPolynomial

Answer = Solution | Evaluation | Failure
Entry = TypeVar("Entry")
_NAME = r"[^\W\d]\w*"


class DamagedError(InputError, VerificationError):
    """The parts of a stored answer contradict each other."""


_ARGUMENTS = dict.fromkeys(["exp", "log", "sin", "cos", "tan", "atan", "erf", "erfi", "Ei"], 1)
_ARGUMENTS |= {"uppergamma": 2, "Integral": 2, "CRootOf": 2, "RootOf": 2, "hyper": 3}
_ARGUMENTS |= ARGUMENTS | {name: function.arguments for name, function in SPECIAL.items()}


class _Record:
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

    def part(self, key: str) -> _Record:
        return _Record(self.entries.get(key), f"'{key}'")

    def matching(self, key: str, pattern: str) -> str:
        if not re.fullmatch(pattern, value := self.take(key, str)):
            raise InputError(f"'{key}' cannot be {shown(value)}")
        return value

    def texts(self, key: str, length: int | None = None, pattern: str = "(?s).*") -> list[str]:
        values = self.take(key, list)
        if length not in (None, len(values)) or not all(
            isinstance(v, str) and re.fullmatch(pattern, v) for v in values
        ):
            raise InputError(f"'{key}' is not a list of {length or 'such'} {'names' if pattern == _NAME else 'texts'}")
        return values

    def formula(self, key: str) -> Formula:
        return _formula(self.take(key, str))

    def optional(self, key: str) -> Formula | None:
        return self.formula(key) if self.has(key) else None

    def pair(self, key: str) -> tuple[Formula, Formula]:
        first, second = map(_formula, self.texts(key, 2))
        return first, second

    def formulas(self, key: str, length: int | None = None) -> tuple[Formula, ...]:
        return tuple(map(_formula, self.texts(key, length)))

    def rows(self, key: str, length: int | None = None) -> tuple[tuple[Formula, ...], ...]:
        rows = _Record({str(k): row for k, row in enumerate(self.take(key, list))}, f"'{key}'")
        return tuple(rows.formulas(k, length) for k in rows.entries)

    def matrix(self) -> tuple[tuple[Formula, Formula], tuple[Formula, Formula]]:
        rows = _Record({str(k): row for k, row in enumerate(self.take("matrix", list))}, "the matrix")
        return rows.pair("0"), rows.pair("1")

    def triple(self, key: str) -> tuple[Fraction, Fraction, Fraction]:
        a, b, c = map(as_fraction, self.texts(key, 3, "-?[0-9]+(/[0-9]+)?"))
        return a, b, c

    def curve(self, taken: Sequence[str]) -> tuple[int, int, tuple[str, str], Formula | None]:
        t, s = self.texts("variables", 2, _NAME)
        _need_distinct([t, s, *taken])
        return self.take("degree", int), self.take("genus", int), (t, s), self.optional("curve")

    def group(self, generic: bool) -> GaloisGroup:
        order = self.take("order", int) if self.has("order") else None
        a, b, c = (self.take(key, bool) for key in ("liouvillian", "algebraic", "virtually_abelian"))
        return GaloisGroup(ProjectiveGroup.named(self.take("projective", str)).name, order, a, b, c, generic)


def _need_distinct(names: Sequence[str]) -> None:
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


def _equation(record: _Record) -> tuple[Equation, Reader]:
    own = record.part("algebraic_form") if record.has("algebraic_form") else record
    variable, function = own.matching("variable", _NAME), own.take("function", str)
    parameters = record.texts("parameters", None, _NAME)
    _need_distinct([variable, *parameters])
    limits.check(len(parameters), limits.PARAMETERS, "the number of parameters")
    if not function or record.take("generic", bool) != bool(parameters):
        raise InputError("'function' is empty, or 'generic' disagrees with 'parameters'")
    reader = Reader(variable, parameter_field(tuple(parameters)), checked=False)
    coefficients = [reader.function(_formula(c)) for c in own.texts("coefficients")]
    if order_check(len(coefficients) - 1) < 2 or not coefficients[0]:
        raise InputError("there are fewer than three coefficients, or the leading one is 0")
    return Equation.of(coefficients, reader.field, variable, function, record.has("note")), reader


def _origin(record: _Record, equation: Equation) -> tuple[AlgebraicForm | None, System | None]:
    x, form, system = record.matching("variable", _NAME), None, None
    if record.has("algebraic_form"):
        found, (a2, a1, a0) = record.part("algebraic_form"), map(_formula, record.texts("coefficients", 3))
        constants = found.part("constants")
        named = tuple((name, constants.formula(name)) for name in constants.entries)
        change = found.formula("value"), found.formula("factor")
        form = AlgebraicForm(equation, *change, x, record.take("function", str), (a2, a1, a0), named)
    if record.has("matrix"):
        system = System.of(record.matrix(), x)
    return form, system


def _locus(record: _Record, equation: Equation, form: AlgebraicForm | None) -> Locus:
    integers = record.part("integers")
    least = tuple((name, integers.take(name, int) if integers.has(name) else None) for name in integers.entries)
    conditions = tuple(map(_formula, record.texts("conditions")))
    return Locus(equation, conditions, least, record.take("group", str), "", form.constants if form else ())


def _monodromy(record: _Record) -> Monodromy:
    exact, loops = record.take("exact", bool), []
    for entry in record.take("loops", list):
        loop = _Record(entry, "a loop")

        places = max(map(len, re.findall(r"\.([0-9]+)", str(loop.take("matrix", list)))), default=1)
        path = tuple(map(_formula, loop.texts("path")))
        loops.append(Loop(loop.take("point", str), path, loop.matrix(), None if exact else places))
    order, scalars = (record.take(key, int) if exact or record.has(key) else None for key in ("order", "scalars"))
    return Monodromy(tuple(loops), order, scalars, record.take("name", str) if record.has("name") else None)


def _parts_of_any_order(record: _Record, equation: Equation, reader: Reader) -> Parts:
    seconds = record.entries.get("seconds")
    if not isinstance(seconds, (int, float)) or not 0 <= seconds < 1e18:
        raise InputError("'seconds' is not a time")
    parts = Parts(seconds)
    if "factors" in record.entries:
        rows = [list(map(reader.function, row[::-1])) for row in record.rows("factors")]
        if not rows:
            raise InputError("'factors' is empty")
        operators = tuple(Operator.of(row, reader.field, equation.variable) for row in rows)
        parts.factors[None] = Factors(equation.function, operators, record.take("factors_complete", bool))
    if "series" in record.entries:
        found = record.part("series")
        point = INFINITY if found.take("point", str) == str(INFINITY) else found.formula("point")
        series = Series(record.take("function", str), point, found.take("order", int), found.formulas("solutions"))
        parts.series[str(point), series.order] = series
    return parts


def _higher_solution(record: _Record, equation: Equation, reader: Reader) -> Solution:
    n, stated, parts = equation.order, record.part("group"), _parts_of_any_order(record, equation, reader)
    name = stated.matching("projective", "|".join(WORDS)) if stated.has("projective") else None
    order = stated.take("order", int) if stated.has("order") else None
    a, b, c = (
        stated.take(key, bool) if stated.has(key) else None for key in ("liouvillian", "algebraic", "virtually_abelian")
    )
    kept: dict[tuple[str, int | None], object] = {
        ("group", None): HigherGroup(name, order, a, b, c, bool(equation.parameters))
    }
    if record.has("riccati"):
        found = record.part("riccati")
        kept["riccati", found.take("degree", int)] = ThirdOrderPolynomial.read(equation, found.formulas("coefficients"))
    if record.has("darboux"):
        found = record.part("darboux")
        curve = ThirdOrderCurve(
            equation, *found.curve(equation.parameters), found.formula("covering"), found.formulas("solutions")
        )
        kept["darboux", curve.degree] = curve
    if "closed_form" in record.entries:
        kept["closed_form", None] = record.formulas("closed_form", n) if record.has("closed_form") else None
    if record.has("argument"):
        kept["argument", None] = tuple(record.texts("argument"))
    has_polynomial = n == 3 and name in RICCATI_DEGREES
    due = {"riccati": has_polynomial, "darboux": has_polynomial and order is not None}
    _need_due(record, due | dict.fromkeys(("klein", "basis", "values", "monodromy", "algebraic_form"), False))
    if record.has("matrix") and len(record.take("matrix", list)) != n:
        raise InputError("the size of the matrix is not the order")
    system = rational_system(record.rows("matrix", n), equation.variable)[0] if record.has("matrix") else None
    whole = Parts.of(parts.entries() | kept, parts.seconds)
    return HigherSolution(equation, None, whole, deepcopy(dict(record.entries)), system)


def _need_due(record: _Record, due: Mapping[str, bool]) -> None:
    for name, is_due in due.items():
        if name in record.entries and record.has(name) != is_due:
            raise DamagedError(f"this is no stored answer: '{name}' disagrees with the group")


def _solution(record: _Record) -> Solution:
    equation, reader = _equation(record)
    if equation.order > 2:
        return _higher_solution(record, equation, reader)
    group = record.part("group").group(bool(equation.parameters))
    parts, (form, system) = _parts_of_any_order(record, equation, reader), _origin(record, equation)
    if record.has("riccati"):
        found = record.part("riccati")
        formulas = tuple(map(_formula, found.texts("coefficients")))
        coefficients = [reader.function(c) for c in formulas]
        if not coefficients or not coefficients[-1]:
            raise InputError("the Riccati polynomial has no leading coefficient")
        parts.riccati[found.take("degree", int)] = DarbouxPolynomial.of(equation, coefficients, formulas)
    if record.has("klein"):
        found = record.part("klein")
        psi, factor = found.formula("map"), found.formula("factor")
        parts.klein[None] = KleinPullback(
            equation, found.triple("hypergeometric"), psi, factor, found.take("degree", int)
        )
    if record.has("darboux"):
        found = record.part("darboux")
        curve = DarbouxCurve(
            equation, *found.curve(equation.parameters), found.formula("covering"), found.pair("solutions")
        )
        parts.darboux[curve.degree] = curve
    if record.has("basis"):
        parts.basis[None] = record.pair("basis")
    if "closed_form" in record.entries:
        parts.closed_form[None] = record.pair("closed_form") if record.has("closed_form") else None
    if record.has("values"):
        found = record.part("values")
        loci = tuple(_locus(_Record(entry, "a locus"), equation, form) for entry in found.take("loci", list))
        bound = found.take("bound", int)
        parts.values[bound] = SpecialValues(equation, loci, found.take("complete", bool), bound, (), form)
    if record.has("monodromy"):
        parts.monodromy[15] = _monodromy(record.part("monodromy"))
    if record.has("argument"):
        reducible, dihedral, polyhedral = record.texts("argument", 3)
        parts.argument[None] = reducible, dihedral, polyhedral
    due = dict.fromkeys(("klein", "darboux"), group.is_finite) | {
        "values": bool(equation.parameters),
        "monodromy": True,
    }
    _need_due(record, due | dict.fromkeys(("riccati", "basis"), group.projective != "PSL2"))
    return Solution(equation, group, parts, None, deepcopy(dict(record.entries)), form, system)


def _evaluation(record: _Record) -> Evaluation:
    found, parameters = record.part("evaluation"), record.triple("hyp2f1")
    if record.part("group").group(False) != hypergeometric_group(*parameters):
        raise DamagedError("this is no stored answer: its group is not that of the hypergeometric equation")
    return Evaluation(
        parameters, *found.curve(()), found.optional("s0"), found.formula("argument"), found.formula("value")
    )


def _decoded(answer: str | bytes) -> object:
    try:
        return decoder(False).decode(
            answer.decode(detect_encoding(answer)) if isinstance(answer, (bytes, bytearray)) else answer
        )
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"this is no stored answer: {error}") from None


def from_json(answer: str | bytes | Mapping[str, object]) -> Answer:
    """A `Solution`, `Evaluation` or `Failure` from one JSON answer.

    An answer that is damaged in its form gets an `InputError`. What it says is taken on trust until `verify()`.

    INPUT:

    - `answer` -- the text, or the dictionary that it stands for

    EXAMPLES:

    >>> from kovacic import from_json, solve
    >>> airy = solve("y'' = x y")
    >>> from_json(airy.to_json()).group.projective
    'PSL2'
    """
    entries = answer if isinstance(answer, Mapping) else _decoded(answer)
    try:
        record = _Record(entries, "it")
        if (version := record.take("format", int)) != FORMAT:
            raise InputError(f"it has format {shown(version)}, and this version reads format {FORMAT}")
        if (status := record.matching("status", "ok|error|timeout")) != "ok":
            return Failure(status, record.take("error", str), record.matching("cause", "|".join(EXIT_STATUS)))
        if "solutions" in record.entries:
            raise InputError("it is from `kovacic dsolve`, and holds only SymPy's text of the solutions")
        return _evaluation(record) if "evaluation" in record.entries else _solution(record)
    except DamagedError:
        raise
    except (InputError, LimitError, RecursionError) as error:
        raise InputError(f"this is no stored answer: {error}") from None


def load_answers(path: str | Path) -> list[tuple[object, Answer]]:
    """The (id, result) pairs in a file that `kovacic batch --json` wrote.

    INPUT:

    - `path` -- of the file

    ERRORS: `InputError` if it cannot be read, or a line is damaged.

    EXAMPLES:

    >>> from kovacic import load_answers, solve
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "answers.jsonl")
    >>> _ = path.write_text(solve("y'' = x y").to_json())
    >>> [result.group.projective for _, result in load_answers(path)]
    ['PSL2']
    >>> folder.cleanup()
    """
    with text_file(path) as file:
        lines = list(file)
    found = []
    for number, line in enumerate(lines, 1):
        if line.strip("\x1a \t\n"):
            try:
                result = from_json(entries := _Record(_decoded(line), "the line").entries)
            except InputError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
            found.append((entries.get("id"), result))
    return found
