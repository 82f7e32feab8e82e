"""The `vary` key of a part: which of its values the optimiser may move, and how far."""

from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter

from artwork.core.table import Table
from synth.errors import InputError, suggestion
from synth.units import Angle

Range = tuple[float | Angle, float | Angle]
Vary = dict[str, Range | None]  # by key; with no range, the process and the plate set it


def read_vary(kind: type[Table], value: Any) -> Vary:
    """A list of keys, or a table of each key's lowest and highest value in its own units."""
    if isinstance(value, list | tuple) and all(isinstance(key, str) for key in value):
        value = dict.fromkeys(value)
    if not isinstance(value, Mapping):
        raise InputError('write it like ["length", "z0"], or { length = ["10 deg", "120 deg"] }.')
    for key in value:
        if key not in kind.model_fields:
            raise InputError(f'the part has no key "{key}". {suggestion(key, kind.model_fields)}')
    return {key: _range(kind, key, ends) if ends else None for key, ends in value.items()}


def written_vary(kind: type[Table], vary: Vary) -> Any:
    if not any(vary.values()):
        return list(vary)
    return {
        key: [_adapter(kind, key).dump_python(end, mode="json") for end in ends or ()]
        for key, ends in vary.items()
    }


def _range(kind: type[Table], key: str, ends: Any) -> Range:
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError(f'give "{key}" its lowest and its highest value, in [ brackets ].')
    low, high = map(_adapter(kind, key).validate_python, ends)
    if type(low) is not type(high) or not isinstance(low, float | Angle):
        raise InputError(f'"{key}" needs two quantities of one kind. Correct them.')
    if (low.degrees >= high.degrees) if isinstance(low, Angle) else (low >= high):
        raise InputError(f'"{key}" does not rise from its first value. Put the lower one first.')
    return low, high


def _adapter(kind: type[Table], key: str) -> TypeAdapter[Any]:
    return TypeAdapter(kind.model_fields[key].rebuild_annotation())
