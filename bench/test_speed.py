"""The timings, with pytest-benchmark. Every round starts from text, or from a fresh solution with caches emptied."""

import subprocess
import sys
from pathlib import Path

import pytest
from ladder import LADDER, SOLVABLE, bare_recurrence, decide

from pullback import constructions, standard
from pullback.models import compact

CACHES = [constructions._product_with_model, standard.standard_covering, compact._short_functions, compact._length]
every = pytest.mark.parametrize("rung", LADDER, ids=lambda rung: rung.name)
solvable = pytest.mark.parametrize("rung", SOLVABLE, ids=lambda rung: rung.name)


def later_stage(benchmark, rung, stage):
    def fresh():
        for cache in CACHES:
            cache.cache_clear()
        return (decide(rung.text),), {}

    return benchmark.pedantic(stage, setup=fresh, rounds=3)


@every
def test_riccati(benchmark, rung):
    assert benchmark(decide, rung.text).group.projective == rung.group


@solvable
def test_recurrence(benchmark, rung):
    assert benchmark(bare_recurrence(rung.text)).degree() >= 0


@solvable
def test_klein(benchmark, rung):
    assert later_stage(benchmark, rung, lambda solution: solution.klein()).degree >= 1


@solvable
def test_darboux(benchmark, rung):
    assert later_stage(benchmark, rung, lambda solution: solution.darboux()).degree == 12


@solvable
def test_printing(benchmark, rung):
    written = later_stage(benchmark, rung, lambda solution: str(solution.riccati()))
    benchmark.extra_info["characters"] = len(written)
    assert written.startswith("u**12")


COMMANDS = {
    "kovacic": [Path(sys.executable).with_name("kovacic"), "solve", LADDER[1].text, "--show", "group,riccati,klein"],
    "sympy": [sys.executable, "-c", "import sympy"],
}


@pytest.mark.parametrize("name", COMMANDS)
def test_process(benchmark, name):
    assert benchmark.pedantic(subprocess.run, (COMMANDS[name],), {"capture_output": True}, rounds=10).returncode == 0
