"""Sharing work between forked processes, which inherit this process's memory."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

T = TypeVar("T")

_MOST_WORKERS = 3  # more only cost memory
_inherited: dict[str, Callable[[str], Any]] = {}


def shared_map(job: Callable[[str], T], names: Sequence[str]) -> list[T]:
    """Run `job` on each name: in forked processes where that is safe and quicker, or else here."""
    safe = sys.platform == "linux" and threading.active_count() == 1
    count = min(len(os.sched_getaffinity(0)), len(names), _MOST_WORKERS) if safe else 1
    if count < 2:
        return list(map(job, names))

    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    try:
        pool = ProcessPoolExecutor(count, get_context("fork"), _start, (job,))
    except OSError:  # some sandboxes have no semaphores
        return list(map(job, names))
    try:
        return list(pool.map(_run, names))
    except BrokenExecutor:  # the system killed a worker, as it does when memory is short
        return list(map(job, names))
    finally:
        pool.shutdown(cancel_futures=True)


def _start(job: Callable[[str], Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers it
    _inherited["job"] = job
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker would wait for ever for the next job of a parent that was killed outright."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _run(name: str) -> Any:
    return _inherited["job"](name)
