"""What every entry of a chain has in common."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from pydantic import PlainValidator

from artwork.core.fields import Name, Table
from synth.errors import InputError, suggestion


class PartTable(Table):
    """A subclass that names its `kind` is available to design files as `part = "<kind>"`."""

    kind: ClassVar[str]
    kinds: ClassVar[dict[str, type["PartTable"]]] = {}

    part: str
    name: Name | None = None

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if "kind" in vars(cls):
            cls.kinds[cls.kind] = cls


def part_of(data: Any) -> PartTable:
    if not isinstance(data, Mapping) or not isinstance(kind := data.get("part"), str):
        raise InputError('each entry needs a "part". Write it like { part = "feed" }.')
    if kind not in PartTable.kinds:
        from importlib.metadata import entry_points

        for plugin in entry_points(group="stripmask.parts", name=kind):
            plugin.load()
    if kind not in PartTable.kinds:
        raise InputError(f'unknown part "{kind}". {suggestion(kind, sorted(PartTable.kinds))}')
    return PartTable.kinds[kind].model_validate(data)


ChainEntry = Annotated[PartTable, PlainValidator(part_of)]
