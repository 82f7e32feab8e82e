"""Working something out once."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

T = TypeVar("T")


class Memo:
    """Called with a key and a way to work out its value, it does so only the first time."""

    def __init__(self) -> None:
        self._values: dict[Hashable, Any] = {}

    def __call__(self, key: Hashable, work_out: Callable[[], T]) -> T:
        if key not in self._values:
            self._values[key] = work_out()
        return cast(T, self._values[key])
