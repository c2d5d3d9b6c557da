"""Many equations: answers in order, from worker processes on this machine or behind an executor."""

from __future__ import annotations

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from math import inf
from time import monotonic
from typing import Protocol, TypeVar

from kovacic.batches.questions import Question, computed
from kovacic.solution.failure import Failure
from kovacic.solution.options import chosen_parts
from kovacic.solution.result import Solution
from kovacic.workers.process import Worker, guarded, isolated, own_worker
from riccati.errors import InputError
from riccati.numbers import exact_rational, integer, shown
from riccati.operators.equation import read

LOOK_AHEAD = 512  # questions under way, so that one slow equation does not idle the other workers


Result = TypeVar("Result")


class DaskClient(Protocol):
    def get_executor(self, pure: bool) -> Executor: ...


class Progress:
    """A count on the standard error, shown only on a terminal."""

    def __init__(self, total: int | None) -> None:
        self.total, self.done, self.failed = total, 0, 0
        self._terminal, self._shown, self._start = sys.stderr is not None and sys.stderr.isatty(), False, monotonic()

    def show(self) -> None:
        if self._terminal:
            count = f"{self.done}" + ("" if self.total is None else f"/{self.total}")
            sys.stderr.write(f"\r{count} done, {self.failed} failed, {monotonic() - self._start:.0f} s\x1b[K")
            sys.stderr.flush()
            self._shown = True

    def clear(self) -> None:
        if self._shown:
            sys.stderr.write("\r\x1b[K")
            sys.stderr.flush()
            self._shown = False


@contextmanager
def _local_executor(jobs: int | None) -> Iterator[ThreadPoolExecutor]:
    """Threads that each drive one worker process. Leaving early kills the workers."""
    workers: list[Worker] = []
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(jobs or cores, initializer=lambda: workers.append(own_worker()))
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()


def checked_options(timeout: object, jobs: object) -> tuple[float | None, int | None]:
    """The time-out and the number of jobs as Python's own numbers."""
    seconds = None if timeout is None or timeout == inf else exact_rational(timeout)
    if timeout is not None and timeout != inf and (seconds is None or seconds <= 0):
        raise InputError(f"the time-out must be a positive number of seconds, not {shown(timeout)}")
    return (
        None if seconds is None or seconds > 10**9 else max(float(seconds), 1e-9),
        None if jobs is None else integer(jobs, "the number of jobs", 1),
    )


def _on_dask(function: Callable[..., Result], arguments: tuple[object, ...], timeout: float | None) -> Result | Failure:
    """The isolated call as a Dask task. Dask cannot stop a task that runs, so this looks whether it is still wanted."""
    from distributed import get_client, get_worker

    worker, client = get_worker(), get_client()
    key = worker.get_current_task()

    def is_abandoned() -> bool:
        running = guarded(client.processing, [worker.address])
        return isinstance(running, Failure) or key not in running.get(worker.address, ())

    return isolated(function, arguments, timeout, is_abandoned)


def in_order(
    function: Callable[..., Result | Failure],
    calls: Iterable[tuple[object, ...]],
    total: int | None,
    executor: Executor | DaskClient | None,
    timeout: float | None,
    jobs: int | None,
) -> Generator[Result | Failure, None, None]:
    """The results of the calls, each isolated in a worker process, as soon as all before it are done."""
    if executor is None:
        with _local_executor(jobs) as pool:
            yield from in_order(function, calls, total, pool, timeout, jobs)
        return
    closed = threading.Event()
    run: Callable[..., Result | Failure] = isolated
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if type(executor).__module__.startswith("distributed."):
        run = _on_dask
    elif isinstance(executor, ThreadPoolExecutor):
        run = partial(isolated, abandoned=closed.is_set)
    progress, pending, waiting = Progress(total), deque[Future[Result | Failure]](), iter(calls)
    try:
        while True:
            while len(pending) < LOOK_AHEAD and not (pending and pending[0].done()) and (call := next(waiting, None)):
                pending.append(executor.submit(run, function, call, timeout))
            if not pending:
                return
            progress.show()
            result = guarded(pending[0].result)
            pending.popleft()
            progress.done += 1
            progress.failed += isinstance(result, Failure)
            progress.clear()
            yield result
    finally:
        progress.clear()
        closed.set()
        for future in pending:
            future.cancel()


def solve_many(
    equations: Iterable[object],
    executor: Executor | DaskClient | None = None,
    timeout: float | None = None,
    *,
    show: str | Iterable[str] = "group",
    jobs: int | None = None,
) -> Iterator[Solution | Failure]:
    """Solves each equation in a worker process, and yields its `Solution`, or a `Failure`, in the order given.

    INPUT:

    - `equations` -- each as `solve` takes it
    - `executor` -- a Dask client or a `concurrent.futures` executor; without one, `jobs` processes run here
    - `timeout` -- in seconds for each equation
    - `show` -- the parts that the workers compute within that time

    EXAMPLES:

    >>> from kovacic import solve_many
    >>> [result.group.projective for result in solve_many(["y'' = 0", "y'' = x y"])]
    ['C1', 'PSL2']
    """
    timeout, jobs = checked_options(timeout, jobs)
    parts = chosen_parts(show)
    if isinstance(equations, str) or not isinstance(equations, Iterable):
        raise InputError("solve_many takes a list of equations: use solve for one")

    def question(source: object) -> tuple[Question]:
        # SymPy's and Sage's objects need not pickle, so they are read here.
        equation = source if isinstance(source, str) else guarded(read, source)
        return (Question(refusal=equation) if isinstance(equation, Failure) else Question(None, equation, show=parts),)

    total = len(equations) if isinstance(equations, Sized) else None
    return in_order(computed, map(question, equations), total, executor, timeout, jobs)


@contextmanager
def dask_client(address: str) -> Iterator[DaskClient]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'kovacic[dask]'") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with closing(client):
        yield client
