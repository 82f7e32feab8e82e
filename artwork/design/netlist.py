"""An entry of a plate's `circuit`: a part, and the joints that it lies between."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import PlainValidator

from artwork.core.fields import plain_name
from artwork.core.geometry import Heading
from artwork.design.part import PartTable, part_of
from synth.errors import InputError

MOST_PARTS, MOST_PORTS = 200, 16
WIRING_KEYS = ("from", "to", "heading")

_PORT = re.compile(r"port([1-9]\d*)")


@dataclass(frozen=True)
class Wired:
    table: PartTable
    start: tuple[str, ...]  # none: where the part before it ends
    end: tuple[str, ...]
    heading: Heading | None


def port_joint(index: int) -> str:
    return f"port{index + 1}"


def port_count(entries: Sequence[Wired]) -> int:
    joints = [joint for entry in entries for joint in (*entry.start, *entry.end)]
    numbers = sorted(int(found[1]) for found in map(_PORT.fullmatch, joints) if found)
    if not 0 < len(numbers) <= MOST_PORTS or numbers != list(range(1, len(numbers) + 1)):
        raise InputError(
            f'circuit: name its ports "port1", "port2" and so on, up to {MOST_PORTS}, each in the '
            '"from" or "to" of one part.'
        )
    return len(numbers)


def _wired(data: Any) -> Wired:
    if not isinstance(data, Mapping):
        raise InputError('write each entry like { part = "feed", from = "port1", to = "a" }.')
    table = part_of({key: value for key, value in data.items() if key not in WIRING_KEYS})
    start, end = (_joints(key, data.get(key, [])) for key in ("from", "to"))
    heading = data.get("heading")
    if heading is not None and heading not in [way.word for way in Heading]:
        raise InputError(f'"heading" is {heading!r}. Use "right", "up", "left" or "down".')
    return Wired(table, start, end, heading and Heading[heading.upper()])


def _joints(key: str, value: Any) -> tuple[str, ...]:
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f'"{key}" names a joint, or one for each strip. Write it like "a".')
    return tuple(map(plain_name, names))


CircuitEntry = Annotated[Wired, PlainValidator(_wired)]
