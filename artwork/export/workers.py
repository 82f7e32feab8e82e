"""Doing one job in a forked process, which inherits this process's memory."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn, TypeVar, cast

T = TypeVar("T")


@contextmanager
def beside(job: Callable[[], T], wanted: bool = True) -> Iterator[Callable[[], T]]:
    """Start `job` in a second process where that is safe and quicker, and give a function that
    waits for its result. If that process fails in any way, the function does the job here, and so
    raises any error itself."""
    safe = sys.platform == "linux" and threading.active_count() == 1
    if not (wanted and safe and len(os.sched_getaffinity(0)) > 1):
        yield job
        return
    (reading, writing), child = os.pipe(), None
    with suppress(OSError):  # no more processes are allowed
        child = os.fork()
    if child == 0:
        _work(job, reading, writing)
    os.close(writing)

    def result() -> T:
        with suppress(EOFError, pickle.UnpicklingError):
            return cast(T, pickle.load(pipe))
        return job()

    try:
        with os.fdopen(reading, "rb") as pipe:
            yield result
    finally:
        with suppress(ProcessLookupError, ChildProcessError):
            if child:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _work(job: Callable[[], object], reading: int, writing: int) -> NoReturn:
    try:
        os.close(reading)  # so that the write fails if the parent is killed outright
        with os.fdopen(writing, "wb") as pipe:
            pickle.dump(job(), pipe)
    finally:
        os._exit(0)
