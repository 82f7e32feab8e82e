"""The Touchstone data of a bought part, kept as text so that a design can carry them."""

from functools import lru_cache

import numpy as np

from synth.amplifier.device import Device
from synth.amplifier.touchstone import device_and_doubts
from synth.records import record
from synth.units import polar


@record
class DeviceData:
    """A Touchstone file's name and lines. Unlike arrays, these can be compared and hashed."""

    file: str
    lines: tuple[str, ...]

    @staticmethod
    def of(device: Device, name: str = "device") -> "DeviceData":
        """The data of a two-port that is already in memory, without any common lead."""
        lines = ["[Version] 2.0", "# Hz S RI R 50", "[Number of Ports] 2"]
        lines += ["[Two-Port Data Order] 12_21", "[Network Data]"]
        rows = np.column_stack([device.frequency, device.s.reshape(-1, 4).copy().view(float)])
        lines += [" ".join(f"{x:.12g}" for x in row) for row in rows]
        lines += ["[Noise Data]"] * bool(len(device.noise_frequency))
        noise = (device.noise.nf_min, device.noise.gamma_opt, device.noise.rn)
        for frequency, nf_min, best, rn in zip(device.noise_frequency, *noise, strict=False):
            lines.append(" ".join(f"{x:.12g}" for x in (frequency, nf_min, *polar(best), rn)))
        return DeviceData(f"{name}.s2p", (*lines, "[End]"))

    @property
    def device(self) -> Device:
        return _parsed(self)[0]

    @property
    def doubts(self) -> tuple[str, ...]:
        """Warnings about data that are missing or impossible."""
        return _parsed(self)[1]


@lru_cache(maxsize=32)
def _parsed(data: DeviceData) -> tuple[Device, tuple[str, ...]]:
    return device_and_doubts(data.file, None, "\n".join(data.lines))
