"""JSON answers read back into result objects."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from json import detect_encoding
from pathlib import Path

from kovacic.galois.group import hypergeometric_group
from kovacic.one_series.result import PowerSeries, restored_series
from kovacic.solution.entries import NAME, Entries, need_distinct
from kovacic.solution.failure import EXIT_STATUS, Failure
from kovacic.solution.json_text import FORMAT, decoder, text_file
from kovacic.solution.parts import PARTS
from kovacic.solution.result import Solution
from kovacic.solvers.choice import solver_for
from pullback.function_field.divisor import rational_number
from pullback.hypergeometric.evaluation import Evaluation
from pullback.on_curves.reading import CurveReader
from riccati import limits
from riccati.algebra.field import QQ, parameter_field
from riccati.algebra.poly import X
from riccati.algebra.rational_function import rational
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.linearisation import with_functions
from riccati.algebraic_forms.problem import large_system
from riccati.algebraic_forms.reduction import Reduction
from riccati.algebraic_forms.systems import System
from riccati.errors import InputError, LimitError, VerificationError
from riccati.numbers import shown
from riccati.operators.equation import Equation
from riccati.operators.operator import Operator
from riccati.operators.riccati_equation import RiccatiEquation
from riccati.reading.operators import order_check
from riccati.reading.reader import Reader

Answer = Solution | Evaluation | PowerSeries | Failure


class DamagedError(InputError, VerificationError):
    """The parts of a stored answer contradict each other."""


def _equation(record: Entries) -> tuple[Equation, Reader]:
    own = record.part("algebraic_form") if record.has("algebraic_form") else record
    variable, function = own.matching("variable", NAME), own.take("function", str)
    parameters = record.texts("parameters", None, NAME)
    need_distinct([variable, *parameters])
    limits.check(len(parameters), limits.PARAMETERS, "the number of parameters")
    if not function or record.take("generic", bool) != bool(parameters):
        raise InputError("'function' is empty, or 'generic' disagrees with 'parameters'")
    reader = Reader(variable, parameter_field(tuple(parameters)), checked=False)
    if record.has("base"):
        base = record.part("base")
        x, s = base.texts("variables", 2, NAME)
        need_distinct([x, s, *parameters])
        on_curve = CurveReader.of(base.formula("curve"), (x, s), tuple(parameters))
        form = dict(zip((2, 1, 0), map(on_curve.function, own.formulas("coefficients", 3))))
        return on_curve.equation(form, function, base.optional("ordinate")), reader
    coefficients = list(map(reader.function, own.formulas("coefficients")))
    if order_check(len(coefficients) - 1) < 1 or not coefficients[0]:
        raise InputError("there are fewer than two coefficients, or the leading one is 0")
    return Equation.of(coefficients, reader.field, variable, function, record.has("note")), reader


def _riccati(found: Entries, equation: Equation, reader: Reader, is_changed: bool) -> RiccatiEquation:
    if equation.order != 2:
        raise InputError("a Riccati equation has a linear equation of order 2")
    time = found.matching("time", NAME) if found.has("time") else None
    names, speed = (found.matching(key, NAME) for key in ("unknown", "variable")), found.optional("speed")
    riccati = RiccatiEquation(next(names), next(names), found.formulas("coefficients", 3), time, speed)
    need_distinct([riccati.unknown, riccati.variable, *equation.parameters])
    riccati = riccati if is_changed else with_functions(riccati, reader)
    if riccati.functions and not riccati.functions[0]:
        raise InputError("the Riccati equation has no quadratic term")
    return riccati


def _given(record: Entries, equation: Equation, reader: Reader) -> Reduction:
    x, n, form, system = record.matching("variable", NAME), equation.order, None, None
    if record.has("algebraic_form"):
        found, given = record.part("algebraic_form"), record.formulas("coefficients", n + 1)
        constants = found.part("constants")
        named = tuple((name, constants.formula(name)) for name in constants.entries)
        change = found.formula("value"), found.formula("factor")
        form = AlgebraicForm(equation, *change, x, record.take("function", str), given, named)
    if record.has("matrix"):
        system = System.of(record.matrix(n), x) if n == 2 else large_system(record.matrix(n), x).system
    if not record.has("riccati_equation"):
        return Reduction(equation, form, system)
    return Reduction(equation, form, system, _riccati(record.part("riccati_equation"), equation, reader, bool(form)))


def _solution(record: Entries) -> Solution:
    equation, reader = _equation(record)
    given, seconds = _given(record, equation, reader), record.entries.get("seconds")
    if not isinstance(seconds, (int, float)) or not 0 <= seconds < 1e18:
        raise InputError("'seconds' is not a time")
    solver = solver_for(given)(given, {}, seconds)
    solver.parts["group",] = solver.described(record.part("group").group(equation.order))
    if record.has("argument"):
        solver.parts["argument",] = tuple(record.texts("argument", 3 if equation.order == 2 else None))
    for name, part in PARTS.items():
        was_omitted = name in ("monodromy", "basis") and equation.order != 2 and not record.has(name)
        if name in record.entries and not was_omitted:
            is_due = solver.computes(name) and part.exists(solver)
            if record.has(name) != is_due and not part.may_be_none:
                raise DamagedError(f"this is no stored answer: '{name}' disagrees with the group")
            if is_due:
                arguments, found = part.read(record, solver, reader)
                solver.parts[name, *arguments] = found
    return Solution(solver, deepcopy(dict(record.entries)))


def _evaluation(record: Entries) -> Evaluation:
    found, parameters = record.part("evaluation"), record.triple("hyp2f1")
    if record.part("group").group(2) != hypergeometric_group(*parameters):
        raise DamagedError("this is no stored answer: its group is not that of the hypergeometric equation")
    return Evaluation(
        parameters, *found.curve(()), found.optional("s0"), found.formula("argument"), found.formula("value")
    )


def _power_series(record: Entries) -> PowerSeries:
    found, reader = record.part("power_series"), Reader(record.matching("variable", NAME), QQ)
    terms, at = list(map(reader.function, found.formulas("operator")[::-1])), record.take("at", str)
    if reader.field is not QQ or not terms[1:] or not terms[-1]:
        raise InputError("'operator' is none over the rational numbers")
    operator = Operator.of(terms, QQ, reader.variable).composed(rational(X + rational_number(at), reader.variable))
    answer = deepcopy(dict(record.entries))
    return restored_series(operator, record.texts("terms"), at, found.take("guessed", bool), answer)


def _decoded(answer: str | bytes) -> object:
    try:
        return decoder(False).decode(
            answer.decode(detect_encoding(answer)) if isinstance(answer, (bytes, bytearray)) else answer
        )
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"this is no stored answer: {error}") from None


def from_json(answer: str | bytes | Mapping[str, object]) -> Answer:
    """A `Solution`, `Evaluation`, `PowerSeries` or `Failure` from one JSON answer.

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
        record = Entries(entries, "it")
        if (version := record.take("format", int)) != FORMAT:
            raise InputError(f"it has format {shown(version)}, and this version reads format {FORMAT}")
        if (status := record.matching("status", "ok|error|timeout")) != "ok":
            return Failure(status, record.take("error", str), record.matching("cause", "|".join(EXIT_STATUS)))
        if "solutions" in record.entries:
            raise InputError("it is from `kovacic dsolve`, and holds only SymPy's text of the solutions")
        if record.has("power_series"):
            return _power_series(record)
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
                result = from_json(entries := Entries(_decoded(line), "the line").entries)
            except InputError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
            found.append((entries.get("id"), result))
    return found
