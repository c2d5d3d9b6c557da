"""The command, batches and worker processes."""

import json
import os
import pty
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy
from distributed import Client, LocalCluster

import kovacic
from kovacic.batches.in_order import in_order
from kovacic.cli import main

ICOSAHEDRAL = "x*(1-x)*y'' + (4/5 - 13/10*x)*y' + 19/3600*y = 0"
# Quick to solve, but its Riccati polynomial of degree 60 takes minutes.
ENDLESS = "y'' + (3/16/x^2 + 2/9/(x-1)^2 - (3/16 + 2/9 - (1 - (300 + 1/5)^2)/4)/(x*(x-1)))*y"
LINES = (
    "# a scan\n\ny″ + y = 0  # harmonic\ny'' + y^2 = 0\n" + json.dumps({"id": "airy", "equation": "y'' = x*y"}) + "\n"
)
COMMAND = [sys.executable, "-m", "kovacic"]


@pytest.fixture
def run(capsys):
    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return status, captured.out, captured.err

    return call


def test_solve_prints_the_four_parts(run):
    status, out, _ = run("solve", ICOSAHEDRAL)
    assert status == 0
    for words in ("A5", "Klein:", "u^12", "genus 0", "^(-1/20)"):
        assert words in out


def test_solve_options(run):
    status, out, _ = run("solve", ICOSAHEDRAL, "--json", "--show", "riccati", "--degree", "20", "--timeout", "60")
    answer = json.loads(out)
    assert (status, answer["format"], answer["riccati"]["degree"], answer["group"]["order"]) == (0, 1, 20, 60)
    assert "klein" not in answer
    assert json.loads(run("solve", "-y''+t*x^2*y", "--var", "t", "--json")[1])["parameters"] == ["x"]
    assert r"\cos" in run("solve", "y'' + y", "--latex")[1]


def test_hyp2f1_takes_negative_fractions(run):
    status, out, _ = run("hyp2f1", "-1/60", "19/60", "4/5", "--json")
    assert (status, json.loads(out)["evaluation"]["degree"], json.loads(out)["group"]["projective"]) == (0, 12, "A5")
    assert run("hyp2f1", "-1/60", "19/60", "4/5", "--latex")[1].startswith("{}_2F_1")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["solve", "y'' = x y"], 0, ""),
        (["solve", "y'' + y^2"], 2, "not linear"),
        (["solve", ICOSAHEDRAL, "--degree", "5"], 2, "12, 20, 30, 60"),
        (["solve", "y''", "--show", "nothing"], 2, "unknown part"),
        (["solve", "y'' + x^1000000000*y"], 3, "limit"),
        (["solve", ENDLESS, "--degree", "60", "--timeout", "0.2"], 3, "time-out"),
        (["hyp2f1", "1", "1", "2"], 2, "not algebraic"),
        (["batch", "missing.txt"], 2, "cannot read"),
    ],
)
def test_exit_status(run, arguments, status, words):
    found, _, err = run(*arguments)
    assert found == status
    assert words in err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_batch_files_as_they_are_saved(run, tmp_path, encoding):
    (path := tmp_path / "scan.txt").write_bytes(LINES.replace("\n", "\r\n").encode(encoding))
    status, out, _ = run("batch", path, "--json")
    answers = [json.loads(line) for line in out.splitlines()]
    assert [(a["id"], a["status"], a["group"] and a["group"]["projective"]) for a in answers] == [
        (3, "ok", "Gm"),
        (4, "error", None),
        ("airy", "ok", "PSL2"),
    ]
    assert status == 2


def test_a_json_array_and_an_empty_file(run, tmp_path):
    (path := tmp_path / "scan.json").write_text(json.dumps([{"id": "k", "equation": "y''"}], indent=1))
    assert run("batch", path)[1].startswith("k: equation: y'' = 0 | group: C1")
    path.write_text("")
    assert "holds no equation" in run("batch", path)[2]


def test_bad_lines_cost_only_themselves(run, tmp_path):
    lines = [
        b'{"id": 1',
        b'{"id": "k"}',
        b'{"hyp2f1": [1, 2]}',
        b'{"equation": "y\'\'", "degree": "two"}',
        b"y'' + \xb2 y",
        b"y''",
    ]
    (path := tmp_path / "scan.txt").write_bytes(b"\n".join(lines))
    out = run("batch", path)[1].splitlines()
    for line, words in zip(out, ["not valid JSON", "k: error", "[a, b, c]", "integer", "UTF-8", "C1"], strict=True):
        assert words in line


def test_solve_many_keeps_order_and_survives_failures():
    x, y = sympy.Symbol("x"), sympy.Function("y")
    equations = ["y'' + y", "y'' + x sin(x) y", y(x).diff(x, 2) - x * y(x), (1,), ICOSAHEDRAL]
    found = list(kovacic.solve_many(equations, show="riccati"))
    assert [r.cause if isinstance(r, kovacic.Failure) else r.group.projective for r in found] == [
        "Gm",
        "input",
        "PSL2",
        "input",
        "A5",
    ]
    assert found[-1].darboux().genus == 0


def test_solve_many_streams_from_an_endless_source():
    def scan():
        for n in range(10**9):
            yield f"y'' + ({n} - x^2) y"

    with ThreadPoolExecutor(1) as executor:
        results = kovacic.solve_many(scan(), executor)
        assert [next(results).group.projective for _ in range(3)] == ["PSL2", "Borel", "PSL2"]
        results.close()


def test_a_crash_and_a_time_out_cost_one_call_each():
    calls = [("import os; os.abort()",), ("import time; time.sleep(600)",), ("1 + 1",)]
    crashed, late, fine = in_order(exec, calls, 3, None, 2, 1)
    assert (crashed.cause, late.status, fine) == ("crash", "timeout", None)


def test_ctrl_c_keeps_what_was_written(tmp_path):
    (path := tmp_path / "scan.txt").write_text("y'' + y\n" + json.dumps({"equation": ENDLESS, "degree": 60}))
    with subprocess.Popen(
        [*COMMAND, "batch", path, "--json", "--timeout", "60"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it as ignored
    ) as process:
        first = process.stdout.readline()
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        rest, err = process.communicate(timeout=30)
    assert (json.loads(first)["status"], rest, process.returncode) == ("ok", "", 130)
    assert "Traceback" not in err


def test_progress_shows_only_on_a_terminal():
    arguments = {"args": [*COMMAND, "batch", "-"], "input": b"y''\ny'' + y\n", "stdout": subprocess.PIPE, "check": True}
    assert subprocess.run(**arguments, stderr=subprocess.PIPE).stderr == b""
    screen, terminal = pty.openpty()
    subprocess.run(**arguments, stderr=terminal)
    assert b"1/2 done" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)


def test_dask(run, tmp_path):
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        found = kovacic.solve_many(["y'' + y", "y'' + y^2", ICOSAHEDRAL], executor=client, timeout=60)
        assert [type(result).__name__ for result in found] == ["Solution", "Failure", "Solution"]
        (path := tmp_path / "scan.txt").write_text(json.dumps({"equation": ENDLESS, "degree": 60}) + "\ny''")
        status, out, _ = run("batch", path, "--json", "--timeout", "1.5", "--scheduler", cluster.scheduler_address)
    assert (status, [json.loads(line)["status"] for line in out.splitlines()]) == (3, ["timeout", "ok"])
