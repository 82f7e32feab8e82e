"""Reading the Touchstone file that comes with a bought part."""

from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from artwork.core.component import SizingContext
from synth.errors import InputError, located
from synth.text import read_text

if TYPE_CHECKING:
    from synth.amplifier.data import DeviceData


def read_data(file: str | None, lines: tuple[str, ...], context: SizingContext) -> "DeviceData":
    """A part's data, which must cover the design frequency."""
    from synth.amplifier.data import DeviceData
    from synth.network.touchstone import LARGEST

    if not lines:
        if not file:
            raise InputError('it needs its S-parameters. Name a "touchstone" file.')
        with located(f"touchstone: {file}"):
            text = read_text(context.folder / file, LARGEST)
        lines = tuple(line.expandtabs(1).rstrip() for line in text.splitlines())
    data = DeviceData(PurePath(file or "device.s2p").name, lines)
    device = data.device
    with located(data.file):
        device.s_at(context.medium.frequency)
    return data


def frozen_data(data: "DeviceData") -> dict[str, Any]:
    """The keys with which a frozen design carries a part's data, and needs no other file."""
    return {"touchstone": data.file, "data": list(data.lines)}
