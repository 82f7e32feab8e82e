"""Immutable dataclasses that are quick to define.

`dataclass(frozen=True)` compiles six methods for each class, which for the hundred classes of a
small build is a sixth of its time. These share their methods' code instead.
"""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, MISSING, Field, dataclass, field, fields, is_dataclass
from functools import cache
from operator import attrgetter
from types import CodeType, FunctionType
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
    plain = not frozen and _only_assigns(cls)
    made: Any = dataclass(cls, init=not plain, frozen=frozen, repr=False, eq=False)
    if plain:
        made.__init__ = _assigning(cls.__qualname__, fields(made))
    key = _values([each.name for each in fields(made) if each.compare])

    def equal(self: T, other: object) -> Any:
        return key(self) == key(other) if type(other) is type(self) else NotImplemented

    methods = {"__eq__": equal, "__hash__": lambda self: hash(key(self)), "__repr__": _text}
    for name, method in methods.items():
        if vars(cls).get(name) is None:
            setattr(cls, name, method)
    return cls


def _only_assigns(cls: type) -> bool:
    """Whether its `__init__` need do no more than keep each argument."""
    special = any(isinstance(value, Field) for value in vars(cls).values())
    special |= KW_ONLY in cls.__annotations__.values()
    inherits = is_dataclass(cls)
    return not (special or inherits or hasattr(cls, "__post_init__"))


def _assigning(owner: str, arguments: Sequence[Field[Any]]) -> FunctionType:
    names = tuple(each.name for each in arguments)
    code = _template(len(names)).replace(
        co_names=names, co_varnames=("self", *names), co_qualname=f"{owner}.__init__"
    )
    defaults = tuple(each.default for each in arguments if each.default is not MISSING)
    return FunctionType(code, {}, "__init__", defaults)


@cache
def _template(count: int) -> CodeType:
    """The code of `def __init__(self, a0, a1): self.a0 = a0; self.a1 = a1`, to be renamed."""
    names = [f"a{number}" for number in range(count)]
    body = "; ".join(f"self.{name} = {name}" for name in names) or "pass"
    module = compile(f"def __init__(self, {', '.join(names)}): {body}", "<record>", "exec")
    return next(each for each in module.co_consts if isinstance(each, CodeType))


def _values(names: list[str]) -> Callable[[object], tuple[Any, ...]]:
    """A tuple even of one value, since tuples count a NaN or an array as equal to itself."""
    if len(names) > 1:
        return attrgetter(*names)
    return lambda value: tuple(getattr(value, name) for name in names)


def _text(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"
