"""Settings for a process that runs one command. Together they take a fifth off a small build."""

import atexit
import dataclasses
import gc
import importlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from types import ModuleType
from typing import Any

_PLUGIN_LOADER = "pydantic.plugin._loader"


class _NoPlugins(ModuleType):
    """In the place of pydantic's loader, which imports importlib.metadata even when plugins are
    disabled. Any other name that a release of pydantic asks of it comes from the real one."""

    def get_plugins(self) -> tuple[()]:
        return ()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if sys.modules[_PLUGIN_LOADER] is self:
            del sys.modules[_PLUGIN_LOADER]
        return getattr(importlib.import_module(_PLUGIN_LOADER), name)


def start_quickly() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are too small for threads
    gc.set_threshold(500_000)  # nearly all that is allocated lives to the end
    sys.modules.setdefault(_PLUGIN_LOADER, _NoPlugins(_PLUGIN_LOADER))
    if sys.version_info < (3, 13):
        vars(dataclasses)["_create_fn"] = partial(_on_first_call, vars(dataclasses)["_create_fn"])


def _on_first_call(compile_method: Callable[..., Any], name: str, *code: Any, **names: Any) -> Any:
    """Before Python 3.13, each method of each dataclass is compiled by itself as its module is
    imported. Those that a build calls for few classes can wait."""
    if name not in ("__repr__", "__setattr__", "__delattr__", "__eq__", "__hash__"):
        return compile_method(name, *code, **names)
    compiled = cache(lambda: compile_method(name, *code, **names))

    def method(*arguments: Any) -> Any:
        return compiled()(*arguments)

    method.__name__ = name
    return method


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
