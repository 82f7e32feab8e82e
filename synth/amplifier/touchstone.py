"""A transistor from its Touchstone file."""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path

from synth.amplifier.device import Device
from synth.amplifier.noise import Noise
from synth.errors import ModelWarning
from synth.network.touchstone import read_network
from synth.units import engineering


def read_touchstone(path: str | os.PathLike[str], *, text: str | None = None) -> Device:
    """Read a two-port with its noise rows. Data that are missing or impossible get a warning.

    `text` stands in for the file's content.
    """
    device, doubts = device_and_doubts(path, 2, text)
    for message in doubts:
        warnings.warn(f"{Path(path).name}: {message}", ModelWarning, stacklevel=2)
    return device


def device_and_doubts(
    path: str | os.PathLike[str], ports: int | None, text: str | None
) -> tuple[Device, tuple[str, ...]]:
    """The device of a file, and what is doubtful in it. With no `ports`, it may have any number."""
    data = read_network(path, ports=ports, text=text)
    noise = Noise(data.nf_min, data.gamma_opt, data.rn)
    device = Device(data.frequency, data.s, data.noise_frequency, noise, unmeasured=data.unmeasured)
    return device, (*data.warnings, *(_doubts(device) if device.ports == 2 else ()))


def _doubts(device: Device) -> Iterator[str]:
    if device.unmeasured:
        were = "was" if len(device.unmeasured) == 1 else "were"
        yield (
            f"{' and '.join(device.unmeasured)} {were} not measured: the file holds placeholders, "
            "as a one-path analyser writes them. Stability and the output match are not known. "
            "Measure the device in both directions."
        )
    if abs(device.s[:, 0, 1]).max() > max(abs(device.s[:, 1, 0]).max(), 1.1):
        yield "its gain is in S12, and not in S21. Check the order of its ports and columns."
    if (odd := device.noise_frequency[device.noise.impossible]).size:
        rows = ", ".join(engineering(f, "Hz") for f in odd[:4]) + ", …" * (len(odd) > 4)
        yield (
            f"the noise rows at {rows} break Fmin - 1 ≤ 4·Rn·Gopt, which every real two-port "
            "keeps. Do not trust noise figures there."
        )
