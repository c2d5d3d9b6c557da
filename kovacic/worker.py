"""Calls made in a separate process, so that a time-out or a crash in FLINT costs that call and nothing else.

A long FLINT call cannot be interrupted, only killed. Workers are plain subprocesses: they need no `__main__`
guard in the caller's script, and can be started from inside Dask's own workers.
"""

from __future__ import annotations

import contextlib
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from typing import Any

from kovacic.questions import Failure, guarded

_START = "import sys; sys.path[:] = sys.argv[1:]; from kovacic.worker import serve; serve()"
_local = threading.local()


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in (process.stdin, process.stdout):
        with contextlib.suppress(OSError):
            if pipe is not None:
                pipe.close()


def _expire(expired: threading.Event, process: subprocess.Popen[bytes]) -> None:
    expired.set()
    process.kill()


class Worker:
    """One process, started when first needed and again after each loss. It ends when the object does."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._finalise: Callable[[], Any] = lambda: None
        self._closed = False

    def close(self) -> None:
        """Kills the process for good; safe from any thread."""
        self._closed = True
        if (process := self._process) is not None:
            process.kill()

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...], timeout: float | None) -> Any:
        """The function's result, or a `Failure`. The time starts once the process is ready."""
        expired, timer = threading.Event(), None
        message = pickle.dumps((function, arguments, timeout))
        try:
            process = self._process or self._started()
            assert process.stdin is not None and process.stdout is not None
            if timeout is not None:
                timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), _expire, (expired, process))
                timer.daemon = True
                timer.start()
            process.stdin.write(message)
            process.stdin.flush()
            result, lost = pickle.load(process.stdout), False
        except (EOFError, OSError, pickle.UnpicklingError):
            result, lost = None, True
        except BaseException:
            self._discard()
            raise
        finally:
            if timer is not None:
                timer.cancel()
                timer.join()
        code = self._discard() if lost or expired.is_set() else 0
        if not lost:
            return result
        if expired.is_set():
            return Failure("timeout", f"no answer within the time-out of {timeout:g} s", "timeout")
        return Failure("error", f"the worker process crashed (exit code {code})", "crash")

    def _started(self) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-c", _START, *map(str, sys.path)]
        process = self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        self._finalise = weakref.finalize(self, _stop, process)
        if self._closed:
            process.kill()
        assert process.stdout is not None
        pickle.load(process.stdout)
        return process

    def _discard(self) -> int | None:
        process, self._process = self._process, None
        self._finalise()
        return None if process is None else process.returncode


def own_worker() -> Worker:
    """The calling thread's worker."""
    if not hasattr(_local, "worker"):
        _local.worker = Worker()
    result: Worker = _local.worker
    return result


def isolated(function: Callable[..., Any], arguments: tuple[Any, ...], timeout: float | None) -> Any:
    """The call, made by this thread's worker."""
    return own_worker().call(function, arguments, timeout)


def serve() -> None:
    """The worker's side: answers calls until its input closes."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # FLINT reports its aborts on the standard output
    result = None
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            reply = guarded(pickle.dumps, result)
            replies.write(reply if isinstance(reply, bytes) else pickle.dumps(reply))
            replies.flush()
            function, arguments, timeout = pickle.load(sys.stdin.buffer)
            _alarm(0 if timeout is None or timeout > 1e8 else math.ceil(timeout) + 5)
            result = guarded(function, *arguments)
            _alarm(0)


def _alarm(seconds: int) -> None:
    """Ends a worker whose caller was killed before it could enforce the time-out."""
    if hasattr(signal, "alarm"):
        signal.alarm(seconds)
