"""Calls made in a separate process, so that a time-out, Ctrl-C or a crash in FLINT costs that call and nothing else.

A long FLINT call cannot be interrupted, only killed. Workers are plain child processes: they need no `__main__`
guard in the caller's script, and can be started from inside Dask's own workers. A worker belongs to one thread of
one process, and ends with it. FLINT is not imported here, since a fork is cheapest before it is loaded.
"""

from __future__ import annotations

import contextlib
import math
import os
import pickle
import signal
import sys
import threading
import time
import weakref
from collections.abc import Callable
from typing import IO, TYPE_CHECKING, TypeAlias, TypeVar

if TYPE_CHECKING:
    import subprocess

    from kovacic.solution.failure import Failure

    Process: TypeAlias = "subprocess.Popen[bytes] | _Fork"

Result = TypeVar("Result")
_START = "import sys; sys.path[:] = sys.argv[2:]; from kovacic.workers.process import serve; serve(int(sys.argv[1]))"
_READY = b"\0kovacic worker ready\n"  # whatever the interpreter printed before this is no reply
_POLL = 0.2  # seconds between looks at whether an answer is still wanted

_local = threading.local()
_workers: weakref.WeakSet[Worker] = weakref.WeakSet()


def guarded(compute: Callable[..., Result], *arguments: object) -> Result | Failure:
    """The result of a call, or the `Failure` that stands for its error."""
    try:
        return compute(*arguments)
    except Exception as error:
        from kovacic.solution.failure import Failure

        return Failure.of(error)


def _send(pipe: IO[bytes], message: bytes) -> None:
    rest = memoryview(len(message).to_bytes(8) + message)
    while rest:
        rest = rest[pipe.write(rest) :]


def _read(pipe: IO[bytes], length: int) -> bytearray:
    data = bytearray()
    while len(data) < length:
        if not (piece := pipe.read(min(length - len(data), 1 << 16))):
            raise EOFError
        data += piece
    return data


def _receive(pipe: IO[bytes]) -> bytearray:
    return _read(pipe, int.from_bytes(_read(pipe, 8)))


def _end_with(lifeline: int) -> None:
    """Makes this process end when its owner's end of a pipe closes: on Linux at once, else between FLINT's calls."""
    if sys.platform == "linux":
        import fcntl

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)

    def watch() -> None:
        os.read(lifeline, 1)
        os._exit(1)

    if lifeline >= 0:
        threading.Thread(target=watch, daemon=True).start()


class _Watch:
    """Kills a process once its time is up or its answer is not wanted any more."""

    def __init__(self, kill: Callable[[], None], timeout: float | None, abandoned: Callable[[], bool] | None) -> None:
        self.fired, self._deadline = False, math.inf
        self._kill, self._timeout, self._abandoned, self._done = kill, timeout, abandoned, threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True) if timeout or abandoned else None

    def _run(self) -> None:
        deadline = self._deadline = time.monotonic() + (self._timeout or math.inf)
        while not self._done.wait(min(_POLL, max(deadline - time.monotonic(), 0))):
            if time.monotonic() >= deadline or (self._abandoned is not None and self._abandoned()):
                self.fired = True
                self._kill()
                return

    def __enter__(self) -> None:
        if self._thread is not None:
            self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._thread is not None:
            self._thread.join()

    def failure(self, code: int | None) -> Failure:
        from kovacic.solution.failure import Failure

        if self.fired and time.monotonic() >= self._deadline:
            return Failure("timeout", f"no answer within the time-out of {self._timeout:g} s", "timeout")
        return Failure("error", f"the worker process crashed (exit code {code})", "crash")


def _close(process: Process, lifeline: IO[bytes]) -> None:
    for pipe in (process.stdin, process.stdout, lifeline):
        with contextlib.suppress(OSError):
            if pipe is not None:
                pipe.close()


def _stop(process: Process, lifeline: IO[bytes]) -> None:
    process.kill()
    process.wait()
    _close(process, lifeline)


class _Fork:
    """A worker's process that starts as a copy of this one, with as much of `Popen` as is needed."""

    def __init__(self, watched: int, held: int) -> None:
        (calls, stdin), (stdout, replies) = os.pipe(), os.pipe()
        self.returncode: int | None = None
        self._pid = os.fork()
        if not self._pid:
            try:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                os.close(held)
                serve(watched, calls, replies)
            finally:
                os._exit(0)
        os.close(calls)
        os.close(replies)
        self.stdin, self.stdout = os.fdopen(stdin, "wb", 0), os.fdopen(stdout, "rb", 0)

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(self._pid, signal.SIGKILL)

    def wait(self) -> None:
        with contextlib.suppress(ChildProcessError):  # where SIGCHLD is ignored, no status is kept
            self.returncode = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])


class Worker:
    """One process, started when first needed and again after each loss. It ends when the object does.

    For a `single` call it is forked where that is safe, which saves starting the interpreter again.
    """

    def __init__(self, single: bool = False) -> None:
        self._forks = single and hasattr(os, "fork") and threading.active_count() == 1
        self._process: Process | None = None
        self._finalise: weakref.finalize[..., Worker] | None = None
        self._closed = False
        _workers.add(self)

    def close(self) -> None:
        """Kills the process for good; safe from any thread."""
        self._closed = True
        if (process := self._process) is not None:
            process.kill()

    def disown(self) -> None:
        """Lets go of the process without ending it: after a fork, it is the parent's."""
        if self._process is not None and self._finalise is not None and (call := self._finalise.detach()):
            _close(*call[2])
            self._process.returncode = 0
        self._process = self._finalise = None

    def call(
        self,
        function: Callable[..., Result],
        arguments: tuple[object, ...],
        timeout: float | None,
        abandoned: Callable[[], bool] | None = None,
    ) -> Result | Failure:
        """The function's result, or a `Failure`. The time starts once the process is ready."""
        message, reply = pickle.dumps((function, arguments, timeout)), None
        watch = _Watch(lambda: process.kill(), timeout, abandoned)
        try:
            if self._process is not None and (isinstance(self._process, _Fork) or self._process.poll() is not None):
                self._discard()
            process = self._process or self._started()
            assert process.stdin is not None and process.stdout is not None
            with watch:
                _send(process.stdin, message)
                reply = _receive(process.stdout)
        except (EOFError, OSError):
            pass
        finally:
            code = self._discard() if reply is None or watch.fired else 0
        return watch.failure(code) if reply is None else guarded(pickle.loads, reply)

    def _spawned(self, watched: int) -> Process:
        import subprocess  # a single command starts sooner without it

        passed = [watched] if os.name == "posix" else []
        command = [sys.executable, "-c", _START, str(watched if passed else -1), *map(str, sys.path)]
        pipe = subprocess.PIPE
        return subprocess.Popen(command, 0, stdin=pipe, stdout=pipe, start_new_session=True, pass_fds=passed)

    def _started(self) -> Process:
        watched, held = os.pipe()
        lifeline = os.fdopen(held, "wb", 0)
        with os.fdopen(watched, "rb", 0):
            process = self._process = _Fork(watched, held) if self._forks else self._spawned(watched)
        self._finalise = weakref.finalize(self, _stop, process, lifeline)
        if self._closed:
            process.kill()
        assert process.stdout is not None
        while not (line := process.stdout.readline()).endswith(_READY):
            if not line:
                raise EOFError
        return process

    def _discard(self) -> int | None:
        process, self._process = self._process, None
        if self._finalise is not None:
            self._finalise()
        return None if process is None else process.returncode


def _disown_all() -> None:
    for worker in list(_workers):
        worker.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)


def own_worker() -> Worker:
    """The calling thread's worker."""
    if not hasattr(_local, "worker"):
        _local.worker = Worker()
    result: Worker = _local.worker
    return result


def isolated(
    function: Callable[..., Result],
    arguments: tuple[object, ...],
    timeout: float | None,
    abandoned: Callable[[], bool] | None = None,
) -> Result | Failure:
    """The call, made by this thread's worker, which is killed as soon as `abandoned` says so."""
    return own_worker().call(function, arguments, timeout, abandoned)


def _answer(message: bytearray) -> object:
    function, arguments, timeout = pickle.loads(message)
    _alarm(0 if timeout is None or timeout > 1e8 else math.ceil(timeout) + 5)
    return function(*arguments)


def serve(lifeline: int, source: int = 0, sink: int = 1) -> None:
    """The worker's side: answers calls until its input closes."""
    _end_with(lifeline)
    calls, replies = os.fdopen(os.dup(source), "rb", 0), os.fdopen(os.dup(sink), "wb", 0)
    os.dup2(2, 1)  # FLINT reports its aborts on the standard output
    with contextlib.suppress(EOFError, BrokenPipeError):
        replies.write(_READY)
        while True:
            result = guarded(_answer, _receive(calls))
            _alarm(0)
            reply = guarded(pickle.dumps, result)
            _send(replies, reply if isinstance(reply, bytes) else pickle.dumps(reply))


def _alarm(seconds: int) -> None:
    """Ends a worker whose caller was killed before it could enforce the time-out."""
    if hasattr(signal, "alarm"):
        signal.alarm(seconds)
