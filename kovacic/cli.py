"""The `kovacic` command. It loads the mathematics late, and only in the process that computes."""

from __future__ import annotations

import argparse
import contextlib
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import chain, islice, tee
from typing import TYPE_CHECKING, NoReturn

from kovacic import __version__
from kovacic.solution.options import DEFAULT_BOUND, DEFAULT_ORDER, PART_NAMES, Options, chosen_parts
from kovacic.workers.process import Worker
from riccati.errors import InputError

if TYPE_CHECKING:
    from kovacic.solution.failure import Failure

BAD_INPUT, INTERRUPTED = 2, 130
COUNTED = 50_000  # questions are read before the first answer, to show their total; the rest are read as they are due


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if (value := float(text)) > 0:
            return value
    raise argparse.ArgumentTypeError(f"a positive number of seconds is due, not {text.strip()!r}")


def _complain(message: str) -> None:
    from riccati.formula.text import printable

    print("kovacic:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        from riccati.formula.text import printable

        super().error(printable(message))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="kovacic",
        description="The Galois group and the solutions of linear differential equations.",
        epilog="Exit status: 0 answered, 2 bad input, 3 time-out or limit.",
    )
    parser.add_argument("--version", action="version", version=f"kovacic {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    solve = commands.add_parser("solve", help="solve one equation")
    solve.add_argument("equation", help="such as \"x*y'' + y' - y = 0\"")
    solve.add_argument("--degree", type=int, metavar="N", help="of the Riccati polynomial and the Darboux covering")
    solve.add_argument("--curve", metavar="F", help='on which the coefficients are functions, such as "s^2 = x^3 + 1"')
    dsolve = commands.add_parser("dsolve", help="solve an inhomogeneous, Riccati or initial-value problem")
    dsolve.add_argument("equation", help="such as \"y'' + y = x, y(0) = 2, y'(0) = 1\"")
    for command in (solve, dsolve):
        command.add_argument("--var", metavar="X", help="the independent variable")
    hyp2f1 = commands.add_parser("hyp2f1", help="the Darboux evaluation of an algebraic 2F1(A, B; C; x)")
    for name in "abc":
        hyp2f1.add_argument(name, metavar=name.upper(), help="a rational number, such as -1/60")
    series = commands.add_parser("series", help="decide whether a power series is algebraic")
    series.add_argument("terms", help="its first coefficients, such as 1,1,2,5,14")
    series.add_argument("--equation", metavar="E", help="differential, polynomial or a recurrence (default: a guess)")
    batch = commands.add_parser("batch", help="answer each line of a file")
    batch.add_argument("file", help="one equation a line, JSON Lines, CSV or TSV; - for the standard input")
    batch.add_argument("--jobs", type=int, metavar="N", help="worker processes (default: one for each core)")
    batch.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    for command in (solve, batch):
        command.add_argument("--show", metavar="PARTS", help=f"a comma-separated choice of {','.join(PART_NAMES)}")
        command.add_argument("--bound", type=int, default=DEFAULT_BOUND, metavar="N", help="on the degree, for values")
        command.add_argument("--at", default="0", metavar="P", help="the point of the series: a constant, or oo")
        command.add_argument("--order", type=int, default=DEFAULT_ORDER, metavar="N", help="its relative order")
    for command in (solve, dsolve, hyp2f1, series, batch):
        command.add_argument("--timeout", type=_seconds, metavar="S", help="seconds for one answer")
        styles = command.add_mutually_exclusive_group()
        styles.add_argument("--json", dest="style", action="store_const", const="json", help="one JSON object a line")
        if command is not batch:
            styles.add_argument("--latex", dest="style", action="store_const", const="latex", help="LaTeX, for amsmath")
    return parser


def _answer(options: argparse.Namespace) -> str | Failure:
    gc.disable()  # imports make no garbage, and looking for it would take a tenth of a quick run
    from kovacic.batches.questions import Question, written, written_dsolve

    gc.freeze()
    gc.enable()

    if options.command == "dsolve":
        sys.set_int_max_str_digits(0)  # SymPy prints through Python's integers, and the input's are limited already
        return written_dsolve(options.equation.removeprefix(" "), options.var, options.style or "text", _complain)
    if options.command == "hyp2f1":
        return written(Question(hyp2f1=(options.a, options.b, options.c)), options.style or "text")
    if options.command == "series":
        return written(Question(None, options.equation, terms=options.terms), options.style or "text")
    chosen = Options(options.degree, options.bound, options.at, options.order)
    question = Question(None, options.equation.removeprefix(" "), None, chosen, options.var, options.show)
    question = question._replace(curve=options.curve)
    return written(question, options.style or "text")


def _single(options: argparse.Namespace) -> int:
    if options.timeout is not None:
        import_module("kovacic.batches.questions")  # so that loading it does not count
    answer = Worker(single=True).call(_answer, (options,), options.timeout)
    if isinstance(answer, str):
        print(answer)
        return 0
    if options.style == "json":
        print(answer.to_json())
    _complain(answer.error)
    return answer.exit_status


def _batch(options: argparse.Namespace) -> int:
    from kovacic.batches.files import questions
    from kovacic.batches.in_order import checked_options, dask_client, in_order
    from kovacic.batches.questions import Style, written, written_failure
    from kovacic.solution.json_text import text_file
    from riccati.formula.text import printable

    checked_options(options.timeout, options.jobs)
    name = options.file.removeprefix(" ")
    style: Style = options.style or "line"
    show, statuses = options.show or (("group", "riccati", "basis") if style == "json" else ("group",)), set[int]()
    with (
        text_file(sys.stdin.fileno() if name == "-" else name) as file,
        dask_client(options.scheduler) if options.scheduler else contextlib.nullcontext() as client,
    ):
        shared = options.bound, options.at, options.order
        later = (q._replace(options=Options(q.options.degree, *shared)) for q in questions(file, show))
        if not (first := list(islice(later, COUNTED))):
            _complain(f"{printable(name)} holds no equation")
        asked, sent = tee(chain(first, later))
        calls, total = ((question, style) for question in sent), len(first) if len(first) < COUNTED else None
        with contextlib.closing(in_order(written, calls, total, client, options.timeout, options.jobs)) as answers:
            for question, answer in zip(asked, answers):
                if not isinstance(answer, str):
                    statuses.add(answer.exit_status)
                    answer = written_failure(question, answer, style)
                sys.stdout.write(answer + "\n")
                sys.stdout.flush()
    return min(statuses, default=0)


def _run(options: argparse.Namespace) -> int:
    if getattr(options, "show", None) is not None:
        options.show = chosen_parts(options.show)
    return _batch(options) if options.command == "batch" else _single(options)


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command and returns its exit status."""

    given = sys.argv[1:] if arguments is None else arguments
    # A space keeps argparse from taking -1/60 or -y''+y for an option.
    options = _parser().parse_args([f" {a}" if a[:1] == "-" and a[:2] != "--" and a != "-h" else a for a in given])
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _run(options)
        sys.stdout.flush()
    except InputError as error:
        _complain(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        _complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
