"""Settings for a process that runs one command. They shorten its start and its end."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


def start_quickly() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["MKL_NUM_THREADS"] = "1"  # see synth.threads
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it reads every installed package
    gc.set_threshold(500_000)  # nearly all that is allocated lives to the end


@contextmanager
def ending_quickly() -> Iterator[None]:
    """After an orderly exit, and the exit handlers of the libraries that the command imported,
    leave without taking every module apart."""
    status: list[int] = []

    def leave() -> None:
        if status and sys.gettrace() is None:  # a debugger or coverage has its own last work
            with suppress(OSError, ValueError, AttributeError):  # Python then reports it
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(status[0])

    atexit.register(leave)
    try:
        yield
    except SystemExit as end:
        status += [end.code] if isinstance(end.code, int) else []
        raise
