"""The Touchstone file that comes with a bought part."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

from artwork.core.cell import Mounted
from synth.errors import InputError, located
from synth.text import read_text
from synth.units import rounded

if TYPE_CHECKING:
    from synth.amplifier.data import DeviceData
    from synth.chip_data import ChipData

_UNITS = {"capacitor": "F", "inductor": "H", "resistor": "Ω"}
_LIKE = 0.25  # the share by which a chip's data may differ from its value


def read_data(file: str | None, lines: tuple[str, ...], folder: Path) -> "DeviceData":
    """A part's data, from the `lines` that a design carries or else from its file."""
    from synth.amplifier.data import DeviceData
    from synth.network.touchstone import LARGEST

    if not lines:
        if not file:
            raise InputError('it needs its S-parameters. Name a "touchstone" file.')
        with located(f"touchstone: {file}"):
            text = read_text(folder / file, LARGEST)
        lines = tuple(line.expandtabs(1).rstrip() for line in text.splitlines())
    return DeviceData(PurePath(file or "device.s2p").name, lines)


def frozen_data(data: "DeviceData") -> dict[str, Any]:
    """The keys with which a frozen design carries a part's data, and needs no other file."""
    return {"touchstone": data.file, "data": list(data.lines)}


def measured_chip(chip: Mounted, data: "DeviceData", in_line: bool) -> Mounted:
    """The chip with its maker's data. If its value is zero, it takes that from them."""
    from synth.chip_data import ChipData

    value = chip.value or ChipData(data, chip.part).low_frequency_value
    return replace(chip, value=value, measured=ChipData(data, chip.part, value, in_line))


def frozen_chip(chip: Mounted) -> dict[str, Any]:
    return frozen_data(chip.measured.data) if chip.measured else {}


def measured_chip_warnings(chip: Mounted, measured: "ChipData", frequency: float) -> Iterator[str]:
    file, unit = measured.data.file, _UNITS[chip.part]
    yield from (f"{file}: {doubt}" for doubt in measured.data.doubts)
    if abs((found := measured.low_frequency_value) / chip.value - 1) > _LIKE:
        yield (
            f"its value is {rounded(chip.value, unit)}, but {file} holds {rounded(found, unit)}, "
            "and the prediction follows the file. Correct one of them."
        )
    if chip.part == "inductor" and measured.past_resonance(frequency):
        yield f"by {file} it is past its self-resonance, and no inductor. Use a smaller value."
