"""The table that every section of a design builds on, whether it comes from a file or Python."""

import pkgutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import CoreSchema, ErrorDetails, core_schema

from synth.errors import InputError, suggestion

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

_A_TABLE = "should be a table. Write it under a [heading] or in {{ braces }}."
_REMEDIES = {
    "missing": "is missing. Add it.",
    "model_type": _A_TABLE,
    "dict_type": _A_TABLE,
    "tuple_type": "should be a list. Write it in [ brackets ].",
    "string_type": 'should be text. Write it in "quotes".',
    "bool_type": "should be true or false, without quotes.",
    "literal_error": "is {input!r}. Use {expected}.",
    "too_short": "has {actual_length} entries. Give at least {min_length}.",
    "too_long": "has too many entries. Give at most {max_length}.",
}

# In a file a bare number is a slip: nobody can tell mm from mil. In Python it is mm or SI.
in_python = ContextVar("in_python", default=False)


@contextmanager
def numbers_allowed() -> Iterator[None]:
    """Inside this, a quantity may be a bare number in millimetres, degrees or SI."""
    token = in_python.set(True)
    try:
        yield
    finally:
        in_python.reset(token)


class _TableType(ModelMetaclass):
    def __call__(self, /, **data: Any) -> Any:
        try:
            with numbers_allowed():
                return super().__call__(**data)
        except ValidationError as failure:
            raise InputError(f"{self.__name__}: {_explained(failure)}") from None


class Table(BaseModel, metaclass=_TableType):
    """A TOML table. It is immutable, and strict about its keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, Mapping) else ():
            if key not in cls.model_fields:
                raise InputError(f'unknown key "{key}". {suggestion(key, cls.model_fields)}')
        return data


T = TypeVar("T", bound=Table)


class OnUse:
    """Marks a key whose table is built only for the designs that have it, which saves most of
    the time that reading a design takes. With a `home` like "module:Class", so is its import."""

    def __init__(self, home: str = "") -> None:
        self._home = home

    def table(self, annotated: type[Table]) -> type[Table]:
        return pkgutil.resolve_name(self._home) if self._home else annotated

    def __get_pydantic_core_schema__(self, annotated: type[Table], _: object) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            lambda data: self.table(annotated).model_validate(data),
            serialization=core_schema.plain_serializer_function_ser_schema(written_keys),
        )


def validate(kind: type[T], data: Mapping[str, Any]) -> T:
    """Read a table, or raise an error that names each wrong key and its remedy."""
    try:
        return kind.model_validate(data)
    except ValidationError as failure:
        raise InputError(_explained(failure)) from None


def written_keys(table: Table, *, exclude: set[str] | None = None) -> dict[str, Any]:
    """The keys that were given, as a design file holds them."""
    return table.model_dump(mode="json", exclude=exclude, exclude_unset=True, exclude_none=True)


def _explained(failure: ValidationError) -> str:
    errors = failure.errors()
    # A list whose entries are wrong is also reported as too short.
    causes = [error for error in errors if error["type"] != "too_short"] or errors
    return "\n  ".join(_explain(error) for error in causes[:10])


def _explain(error: ErrorDetails) -> str:
    steps = [step for step in error["loc"] if step != "[key]"]
    key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)[1:]
    context = error.get("ctx", {})
    if error["type"] == "value_error":
        problem = str(context["error"])
    elif error["type"] in _REMEDIES:
        problem = _REMEDIES[error["type"]].format(input=error["input"], **context)
    else:
        problem = f"{error['msg'].removeprefix('Input ')}. Correct the value."
    return f"{key}: {problem}" if key else problem
