"""What the benchmark needs beside its timer: cold caches, the answers, and the figures of whole processes."""

import functools
import gc
import re
import subprocess
import sys
from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import median
from time import perf_counter

from ladder import Demanding, Rung

import kovacic

WARM_UP = "x(1-x) y'' + (2/3 - 7x/6) y' + y/48", "x(1-x) y'' + (1/2 - x) y' + 9y/25", "y'' = (x^2 + a) y"
MEMORY = """
import re, sys
from ladder import DEMANDING, LADDER, PULLBACKS
from measure import answer
answer({row.name: row for row in (*LADDER, *PULLBACKS, *DEMANDING)}[sys.argv[1]])
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024)
"""


def warm_up() -> Callable[[], None]:
    """Loads the modules and lets the interpreter settle, on other equations. Returns what empties the caches."""
    for text in WARM_UP * 10:
        solution = kovacic.solve(text)
        solution.to_json()
        solution.verify()
    caches = (f for f in gc.get_objects() if isinstance(f, type(functools.cache(len))))
    own = (f for f in caches if re.match("riccati|pullback|kovacic", getattr(f, "__module__", "")))
    kept = [f for f in own if f.__name__ != "_pattern"]  # that one compiles the tokeniser

    def empty_caches() -> None:
        for f in kept:
            f.cache_clear()

    return empty_caches


def timed(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return perf_counter() - start


def answer(row: Rung | Demanding) -> kovacic.Solution:
    """The five parts as JSON, or the group alone."""
    solution = kovacic.solve(row.text if isinstance(row, Rung) else row.coefficients)
    solution.to_json("group" if row.name.startswith("group") else None)
    return solution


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
