"""Worker processes belong to their owner, and end with it."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import flint
import numpy
import pytest
from distributed import Client, LocalCluster

import kovacic
from kovacic.batches.in_order import in_order
from kovacic.workers.process import isolated

SLOW = "y'' = y/(x^9999 + x + 1)"
COMMAND = [sys.executable, "-m", "kovacic"]
linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def children(pid):
    return {int(child) for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()}


def runs(pid):
    try:
        return ") Z" not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def echo(n):
    return isolated(abs, (n,), 60)


def test_forked_processes_get_their_own_answers():
    own = isolated(os.getpid, (), 60)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(echo, range(200), 1) == list(range(200))
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as executor:
        found = kovacic.solve_many([f"y'' + ({n} - x^2) y" for n in range(40)], executor)
        assert [s.group.liouvillian for s in found] == [False, True] * 20
    assert isolated(os.getpid, (), 60) == own


@linux
@pytest.mark.parametrize("arguments", [["solve", SLOW], ["batch", "-"]], ids=["solve", "batch"])
@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)])
def test_workers_end_with_the_command(arguments, number, status):
    with subprocess.Popen(
        [*COMMAND, *arguments],
        stdin=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as owner:
        owner.stdin.write(SLOW.encode())
        owner.stdin.close()
        workers = eventually(lambda: children(owner.pid))
        time.sleep(0.7)
        owner.send_signal(number)
        assert owner.wait(60) == status
    assert eventually(lambda: not any(map(runs, workers)))


def sleepers(executor, folder):
    """Starts a quick call and an endless one, closes the run, and returns the endless one's process."""
    code = f"import os, time; open({str(folder / 'pid')!r}, 'w').write(str(os.getpid())); time.sleep(600)"
    results = in_order(exec, [("import time; time.sleep(0.2)",), (code,)], 2, executor, None, None)
    next(results)
    pid = int(eventually(lambda: (folder / "pid").exists() and (folder / "pid").read_text()))
    results.close()
    return pid


@linux
def test_workers_end_with_a_closed_run(tmp_path):
    with ThreadPoolExecutor(2) as executor:
        pid = sleepers(executor, tmp_path)
        assert eventually(lambda: not runs(pid))


@linux
def test_workers_end_with_a_closed_dask_run(tmp_path):
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        pid = sleepers(client, tmp_path)
        assert eventually(lambda: not runs(pid))


def test_output_at_start_up_is_no_answer(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('hello', end='', flush=True); print('again')")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run([*COMMAND, "batch", "-"], input="y'' + y", env=environment, capture_output=True, text=True)
    assert (done.returncode, "Gm" in done.stdout) == (0, True)


def test_options_are_numbers_of_any_type():
    assert next(kovacic.solve_many([SLOW], timeout=Fraction(1, 4), jobs=numpy.int64(1))).cause == "timeout"
    assert next(kovacic.solve_many(["y''"], timeout=numpy.float32(60), jobs=2.0)).group.order == 1
    for options in ({"timeout": 0}, {"timeout": "1"}, {"timeout": float("nan")}, {"jobs": 1.5}, {"jobs": True}):
        with pytest.raises(kovacic.InputError, match="positive"):
            kovacic.solve_many([], **options)


def test_threads_leave_flints_precision_alone():
    value, interval = kovacic.hyp2f1("1/4", "-1/12", "2/3"), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as threads:
            balls = list(threads.map(lambda k: value.evaluate("1/100", digits=20 + 40 * (k % 5))[1], range(100)))
    finally:
        sys.setswitchinterval(interval)
    assert flint.ctx.prec == 53
    assert all(ball.rel_accuracy_bits() > 3 * (20 + 40 * (k % 5)) for k, ball in enumerate(balls))
