"""What the housing does to the circuit."""

import math
from collections.abc import Iterator

import numpy as np

from artwork.housing.body import Housing
from artwork.housing.cavity import lowest_resonance
from synth.amplifier import Device
from synth.units import engineering

_NEAR = 1.5  # times the design frequency
_WIDEST_PIN = 2.0  # times its line


def housing_warnings(housing: Housing, frequency: float, device: Device | None) -> Iterator[str]:
    connector = housing.spec.table.connector
    contact = connector.tab_width or connector.pin
    if narrow := [jack for jack in housing.jacks if contact > _WIDEST_PIN * jack.port.width]:
        yield (
            f"housing.connector: its {contact:g} mm contact overhangs the "
            f"{narrow[0].port.width:.2f} mm line at {', '.join(jack.name for jack in narrow)}, and "
            "adds capacitance that is not predicted. Use a connector with a tab or a smaller pin."
        )
    for jack in (jack for jack in housing.jacks if jack.port.kind == "device"):
        yield (
            f'housing: the "device" port of {jack.seat.name} faces no other plate, so it gets the '
            f"connector {jack.name}. For a transistor there, list the next plate in housing.plates."
        )
    resonance = housing.resonance
    if resonance is None or housing.spec.table.absorber:
        return
    gain = _gain(device, resonance) if device else -math.inf
    if resonance < _NEAR * frequency:
        where = f"{'near' if resonance > frequency / _NEAR else 'below'} the band"
    elif gain > 0:
        where = f"where the transistor has about {gain:.0f} dB of gain and may oscillate"
    else:
        return
    safe = max(_NEAR * frequency, _end_of_gain(device) if device else 0)
    yield (
        f"housing: the cavity resonates at {_rough(resonance)}, {where}. Line the lid with "
        f'absorber and set housing.absorber = true, or use style = "carrier".'
        f"{_narrower(housing, safe)}"
    )


def _gain(device: Device, frequency: float) -> float:
    """|S21| in dB. Beyond the data it is taken to fall by 6 dB an octave."""
    known = float(np.clip(frequency, device.frequency[0], device.frequency[-1]))
    return 20 * math.log10(abs(device.s_at(known)[1, 0]) * known / frequency + 1e-12)


def _end_of_gain(device: Device) -> float:
    s21, rows = np.abs(device.s_at(device.frequency)[:, 1, 0]), device.frequency
    if s21[-1] > 1:
        return float(rows[-1] * s21[-1])
    return float(rows[np.flatnonzero(s21 > 1).max(initial=-1) + 1])


def _narrower(housing: Housing, frequency: float) -> str:
    length, width, height = housing.cavity
    for trial in np.arange(math.floor(min(width, 300)), height, -1.0):
        if lowest_resonance((length, trial + 0.2, height), housing.spec.substrate) > frequency:
            return f" Plates up to {trial:g} mm wide would put it above {_rough(frequency)}."
    return ""


def _rough(frequency: float) -> str:
    return engineering(float(f"{frequency:.3g}"), "Hz")
