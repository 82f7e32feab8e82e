"""What every specification of a whole circuit has in common."""

import importlib
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from pydantic import PlainValidator

from artwork.core.fields import Table
from synth.errors import InputError, suggestion


class SpecTable(Table):
    """A subclass that gives `circuit` a default is available to design files by that name."""

    kinds: ClassVar[dict[str, type["SpecTable"]]] = {}

    circuit: str

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if isinstance(name := cls.model_fields["circuit"].default, str):
            cls.kinds[name] = cls


def _spec_of(data: Any) -> SpecTable:
    importlib.import_module("artwork.circuits")  # they register themselves; most designs need none
    kind = data.get("circuit") if isinstance(data, Mapping) else None
    if not isinstance(kind, str) or kind not in SpecTable.kinds:
        hint = suggestion(str(kind or ""), sorted(SpecTable.kinds))
        raise InputError(f'it needs the name of a "circuit". {hint}')
    return SpecTable.kinds[kind].model_validate(data)


Spec = Annotated[SpecTable, PlainValidator(_spec_of)]
