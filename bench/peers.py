"""Times giac, Maxima and odeanalysis on the ladder and checks their answers. A missing one is skipped.

Each time is taken inside the peer's own process, so its start-up is not counted.
"""

import os
import re
import shutil
import signal
import subprocess
import tempfile

from ladder import LADDER, Rung

import kovacic
import riccati
from riccati.reading.curves import read_bivariate
from riccati.reading.reader import Reader
from riccati.reading.statement import parse

START_UP = 1.0  # seconds allowed on top of the time-out
ODEANALYSIS = """
import sys, time, odeanalysis, sympy
x, y = sympy.Symbol("x"), sympy.Function("y")
q = sympy.sympify(sys.argv[1])  # the benchmark's own constant text
start = time.perf_counter()
found = odeanalysis.kovacic_analysis(y(x).diff(x, 2) + q * y(x), y, x)
print("SECONDS", time.perf_counter() - start)
none = found.outcome.value == "no_liouvillian_solution"
answer = found.case3_certificates[0].algebraic_log_derivative if found.case3_certificates else "other"
print("ANSWER", "none" if none else answer)
"""


def output(command: list[str], timeout: float) -> str | None:
    """What a command prints, or None after the time-out."""
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, cwd=folder, start_new_session=True, **options) as process,
    ):
        try:
            return process.communicate(timeout=timeout + START_UP)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return None


def giac(rung: Rung, timeout: float) -> str | None:
    call = f"kovacicsols(y''=-({rung.coefficient})*y)"
    with tempfile.NamedTemporaryFile("w", suffix=".giac") as script:
        print(f'print("ANSWER "+string({call}));', file=script, flush=True)
        first = output(["giac", script.name], timeout)
        print(f'print("SECONDS "+string(flatten([time({call})])[0]));', file=script, flush=True)
        return first and output(["giac", script.name], 3 * timeout)


def maxima(rung: Rung, timeout: float) -> str | None:
    script = (
        "display2d:false$ linel:1000000$ load(kovacicODE)$ start:elapsed_real_time()$"
        f"found:kovacicODE('diff(y,x,2)+({rung.coefficient})*y=0,y,x)$"
        'print("SECONDS",elapsed_real_time()-start)$ print("ANSWER",found)$'
    )
    return output(["maxima", "--very-quiet", f"--batch-string={script}"], timeout)


def verdict(rung: Rung, answer: str) -> str:
    """ "right", "wrong", "partial" (only some coefficients of the polynomial, those right), or "unchecked"."""
    if answer in ("none", "false", "[]"):
        return "right" if rung.group == "PSL2" else "wrong"
    if rung.group == "PSL2":
        return "wrong"
    if "omega" not in answer:
        return "unchecked"
    theirs = read_bivariate(
        parse(re.sub("omega_?", "u", answer), None), Reader("x", riccati.Equation("y''").field), "u"
    )[0]
    ours = kovacic.solve(rung.text).riccati().cleared()
    if any(a * ours[0] != b * theirs[0] for a, b in zip(theirs.rows, ours.rows)):
        return "wrong"
    return "right" if theirs.degree() == 12 else "partial"


def outcome(rung: Rung, printed: str | None, timeout: float) -> dict:
    if printed is None:
        return {"verdict": "time-out", "seconds": timeout}
    seconds, answer = (re.search(rf"^{word} (.+?) *$", printed, re.MULTILINE) for word in ("SECONDS", "ANSWER"))
    if not seconds or not answer:
        return {"verdict": "error", "seconds": None}
    return {"verdict": verdict(rung, answer[1]), "seconds": float(seconds[1])}


def on_the_ladder(python: str, timeout: float) -> dict[str, dict]:
    """odeanalysis is sought in the given interpreter."""
    peers = {
        "giac": (shutil.which("giac"), giac),
        "Maxima": (shutil.which("maxima"), maxima),
        "odeanalysis": (
            output([python, "-c", "import odeanalysis"], 60) == "",
            lambda rung, timeout: output([python, "-c", ODEANALYSIS, rung.coefficient], timeout),
        ),
    }
    results: dict[str, dict] = {}
    for name, (present, run) in peers.items():
        if not present:
            print(f"{name}: not installed, skipped")
            continue
        for rung in LADDER:
            found = results.setdefault(name, {})[rung.name] = outcome(rung, run(rung, timeout), timeout)
            print(name, rung.name, found, flush=True)
    return results
