"""The timings. In each pass every equation is timed once, from its text, with the library's caches emptied."""

import functools
import gc
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import median
from time import perf_counter

import peers
from ladder import DEMANDING, LADDER, Demanding, Rung, bare_recurrence, decide

import kovacic

Times = dict[str, float]
WARM_UP = "x(1-x) y'' + (2/3 - 7x/6) y' + y/48", "x(1-x) y'' + (1/2 - x) y' + 9y/25", "y'' = (x^2 + a) y"
MEMORY = """
import re, sys
from ladder import DEMANDING, LADDER
from measure import answer
answer({row.name: row for row in (*LADDER, *DEMANDING)}[sys.argv[1]])
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024)
"""


def warm_up() -> list[Callable[[], None]]:
    """Loads the modules and lets the interpreter settle, on other equations. Returns what empties each cache."""
    for text in WARM_UP * 10:
        solution = kovacic.solve(text)
        solution.to_json()
        solution.verify()
    caches = (f for f in gc.get_objects() if isinstance(f, type(functools.cache(len))))
    own = (f for f in caches if re.match("riccati|pullback|kovacic", getattr(f, "__module__", "")))
    return [f.cache_clear for f in own if f.__name__ != "_pattern"]  # that one compiles the tokeniser


def timed(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return perf_counter() - start


def answer(row: Rung | Demanding) -> kovacic.Solution:
    """The five parts as JSON, or the group alone."""
    solution = kovacic.solve(row.text if isinstance(row, Rung) else row.coefficients)
    solution.to_json("group" if row.name.startswith("group") else None)
    if solution.group.projective != row.group:
        sys.exit(f"{row.name}: the group is {solution.group.projective}, not {row.group}")
    return solution


def _to_printed(rung: Rung) -> Times:
    start = perf_counter()
    solution = decide(rung.text)
    decided = perf_counter()
    written = solution.to_json("riccati")
    return {"polynomial": decided - start, "printed": perf_counter() - start, "characters": len(written)}


def _to_verified(row: Rung | Demanding) -> Times:
    start = perf_counter()
    solution = answer(row)
    found = {"parts": perf_counter() - start}
    return found if row.name.startswith("group") else found | {"verify": timed(solution.verify)}


def _giac(rung: Rung) -> Times:
    asked = rung.name.startswith("schwarz") and shutil.which("giac")
    return {"giac": peers.outcome(rung, peers.giac(rung, 10), 10)["seconds"]} if asked else {}


def _recurrence(rung: Rung) -> Times:
    return {"recurrence": timed(bare_recurrence(rung.text))} if rung.group == "A5" else {}


def medians(passes: int) -> dict[str, Times]:
    """For each equation, the median over the passes of each measurement. The slow ones are in every third pass."""
    resets, found = warm_up(), defaultdict(lambda: defaultdict(list))
    stages = [(_giac, LADDER), (_to_printed, LADDER), (_recurrence, LADDER), (_to_verified, LADDER + DEMANDING)]
    for k, (measure, rows) in product(range(passes), stages):
        if measure is _to_verified and k % 3:
            continue
        print(f"pass {k + 1} of {passes}: {measure.__name__.strip('_').replace('_', ' ')}", file=sys.stderr)
        for row in rows:
            for reset in resets:
                reset()
            for key, value in measure(row).items():
                found[row.name][key].append(value)
    return {name: {key: median(values) for key, values in times.items()} for name, times in found.items()}


def peak_memory(name: str) -> str:
    """The megabytes of a fresh process that has written the answer. Linux only."""
    command = [sys.executable, "-c", MEMORY, name]
    return subprocess.run(command, cwd=Path(__file__).parent, capture_output=True, text=True).stdout.strip()


def start_up(*command: object) -> float:
    """The median time of a whole process."""
    return median(timed(lambda: subprocess.run(command, capture_output=True, check=True)) for _ in range(11))


def throughput(jobs: int) -> tuple[int, float]:
    """The size of a batch of Gauss's equations with all five parts, and its time with the workers' start."""
    differences = [f"{k}/{n}" for n in (2, 3, 4, 5) for k in range(1, 2 * n) if k % n]
    batch = [
        f"x*(1-x)*y'' + (1/2 - (3/2 - {m})*x)*y' = ((1/2 - {m})^2 - ({n})^2)/4*y"
        for m, n in product(differences, repeat=2)
    ]
    start = perf_counter()
    found = list(kovacic.solve_many(batch, show="group,riccati,klein,darboux,basis", jobs=jobs))
    if not all(isinstance(result, kovacic.Solution) for result in found):
        sys.exit("an equation of the batch failed")
    return len(batch), perf_counter() - start
