"""Immutable dataclasses that are quick to define.

`dataclass(frozen=True)` compiles six methods for each class, which for the hundred classes of a
small build is a sixth of its time. These share the methods that need no compiling.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """A dataclass of the package's own. Only mypy keeps it from being changed."""
    return _dataclass(cls, frozen=False)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def public_record(cls: type[T]) -> type[T]:
    """A frozen dataclass, for users' programs, which may not be type-checked."""
    return _dataclass(cls, frozen=True)


def _dataclass(cls: type[T], frozen: bool) -> type[T]:
    cls.__doc__ = cls.__doc__ or cls.__name__  # or dataclass would work out a signature for it
    made: Any = dataclass(cls, frozen=frozen, repr=False, eq=False)
    key = _values([each.name for each in fields(made) if each.compare])

    def equal(self: T, other: object) -> Any:
        return key(self) == key(other) if type(other) is type(self) else NotImplemented

    methods = {"__eq__": equal, "__hash__": lambda self: hash(key(self)), "__repr__": _text}
    for name, method in methods.items():
        if vars(cls).get(name) is None:
            setattr(cls, name, method)
    return cls


def _values(names: list[str]) -> Callable[[object], tuple[Any, ...]]:
    """A tuple even of one value, since tuples count a NaN or an array as equal to itself."""
    if len(names) > 1:
        return attrgetter(*names)
    return lambda value: tuple(getattr(value, name) for name in names)


def _text(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"
