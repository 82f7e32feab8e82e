"""Warnings of what the housing does to the circuit and to its plates."""

import math
from collections.abc import Iterator

import numpy as np

from artwork.design.hardware import CONNECTORS, connector_preset, finer_connector
from artwork.housing.body import Housing
from artwork.housing.cavity import box_resonance
from artwork.housing.chambers import divided
from artwork.housing.connectors import Jack, connector_key
from artwork.housing.launches import band, reflection
from synth.amplifier import Device
from synth.units import engineering

_NEAR_BAND = 1.5  # times the design frequency
_POOR_LAUNCH = 0.12  # |S11|; a little over that of a preset at its max_frequency, on alumina
_WIDEST_CONTACT = 2.0  # times its line


def housing_warnings(housing: Housing, device: Device | None) -> Iterator[str]:
    """`device` is the transistor in the housing, if its data are known."""
    yield from _connectors(housing)
    yield from _ribbons(housing)
    yield from _attachment(housing)
    yield from _resonance(housing, device)


def end_of_gain(device: Device) -> float:
    """The frequency above which |S21| is under 1. Beyond the data it falls by 6 dB an octave."""
    rows = device.frequency
    s21 = np.abs(device.s_at(rows)[:, 1, 0])
    if s21[-1] > 1:
        return float(rows[-1] * s21[-1])
    if not np.any(s21 > 1):
        return 0.0
    last = np.flatnonzero(s21 > 1)[-1]
    return float(np.interp(1, s21[[last + 1, last]], rows[[last + 1, last]]))


def _connectors(housing: Housing) -> Iterator[str]:
    spec = housing.spec
    for key in dict.fromkeys(connector_key(spec, jack) for jack in housing.jacks):
        jacks = [jack for jack in housing.jacks if connector_key(spec, jack) == key]
        connector = jacks[0].connector
        if narrow := [j for j in jacks if connector.contact > _WIDEST_CONTACT * j.port.width]:
            yield (
                f"{key}: its {connector.contact:g} mm contact overhangs the "
                f"{narrow[0].port.width:.2f} mm line at {', '.join(j.name for j in narrow)}, and "
                "adds capacitance. Use a connector with a tab or a smaller pin."
            )
        worst = max(jacks, key=lambda jack: reflection(housing, jack))
        if spec.top_frequency > connector.highest_frequency * (1 + 1e-9):
            better = finer_connector(spec.top_frequency)
            remedy = f'Use "{better}"' if better else "Give the sizes of a finer connector"
            yield (
                f"{key}: {connector.preset} is too coarse above "
                f"{_three_digits(connector.highest_frequency)}, and the band reaches "
                f"{_three_digits(spec.top_frequency)}, so {', '.join(j.name for j in jacks)} will "
                f"reflect too much. {remedy}, or set its max_frequency."
            )
        elif not connector.max_frequency and (size := reflection(housing, worst)) > _POOR_LAUNCH:
            yield (
                f"{key}: {connector.preset} is too coarse for this line: {worst.name} reflects "
                f"{size:.2f} in the band. {_better_launch(housing, worst)}, or set its "
                "max_frequency to accept that."
            )
    for jack in (jack for jack in housing.jacks if jack.port.kind == "device"):
        yield (
            f'housing: the "device" port of {jack.seat.name} faces no other plate, so it gets the '
            f"connector {jack.name}. For a transistor there, list the next plate in housing.plates."
        )


def _better_launch(housing: Housing, jack: Jack) -> str:
    """The remedy for a poor launch: the first preset that is predicted to be good."""
    for name in CONNECTORS:
        launch = connector_preset(name).launch(jack.port.width, jack.seat.margin)
        if (size := launch.reflection(band(housing))) < _POOR_LAUNCH / 2:
            return f'Use "{name}", which reflects {size:.2f}'
    return "End the plate in a 50 Ω feed, lessen the gap to the wall"


def _ribbons(housing: Housing) -> Iterator[str]:
    """Plates that were never listed in an order may not be meant to be joined."""
    for seat, after in zip(housing.seats, housing.seats[1:], strict=False):
        if seat.joint and seat.joint.kind == "ribbon" and housing.spec.table.plates is None:
            yield (
                f'housing: "{seat.name}" is joined to "{after.name}" by a ribbon. If that is '
                "meant, list them from left to right in housing.plates. Otherwise house one alone: "
                f'plates = ["{seat.name}"].'
            )


def _attachment(housing: Housing) -> Iterator[str]:
    if (fixed := housing.attachment).survives or fixed.longest is None:
        return
    seat = max(housing.seats, key=lambda seat: max(seat.layout.size))
    remedy = 'Set housing.attach = "kovar" or "copper-molybdenum", for a subcarrier under it'
    if fixed.joint == "solder":
        remedy = "Leave out housing.attach, to have a compliant epoxy chosen"
    elif housing.spec.has_subcarriers:
        remedy = "Choose a subcarrier whose expansion is nearer to the plate's"
    yield (
        f"housing: {seat.name} is {max(seat.layout.size):g} mm long, and with {fixed.material} on "
        f"{fixed.metal} a plate over {math.floor(fixed.longest)} mm may crack between -55 and "
        f"125 °C. {remedy}, or use a shorter plate."
    )


def _resonance(housing: Housing, device: Device | None) -> Iterator[str]:
    spec, resonance = housing.spec, housing.resonance
    if resonance is None or not housing.resonates_too_low or spec.table.absorber:
        return
    if resonance < _NEAR_BAND * spec.frequency:
        where = f"{'near' if resonance > spec.frequency / _NEAR_BAND else 'below'} the band"
    elif device and (gain := _gain(device, resonance)) > 0:
        where = f"where the transistor has about {gain:.0f} dB of gain and may oscillate"
    else:
        where = f"under the {_three_digits(spec.resonance_above)} that it should clear"
    if housing.absorbers:
        remedy = (
            "The lid is lined with absorber, whose loss is not predicted: set "
            "housing.absorber = true to accept that"
        )
    else:
        remedy = "Set housing.absorber = true to line the lid"
    yield (
        f"housing: the cavity resonates at {_three_digits(resonance)}"
        f"{', even with a partition' * bool(housing.partitioned or housing.bosses)}, {where}. "
        f'{remedy}, or use style = "carrier".{_with_bosses(housing)}{_narrower_plates(housing)}'
    )


def _with_bosses(housing: Housing) -> str:
    """A sentence with the key that would raise the resonance enough, if there is one."""
    if housing.bosses or not (better := divided(housing, list(housing.seats))):
        return ""
    key = "boss" if housing.partitioned or not better.bosses[0].across else "partition"
    if housing.spec.table.partitions is not None or (key == "boss" and better.bosses[-1].across):
        return ""
    return f" With housing.{key} = true the lid divides it enough, on rows of vias in the plate."


def _gain(device: Device, frequency: float) -> float:
    """|S21| in dB. Beyond the data it is taken to fall by 6 dB an octave."""
    known = float(np.clip(frequency, device.frequency[0], device.frequency[-1]))
    return 20 * math.log10(abs(device.s_at(known)[1, 0]) * known / frequency + 1e-12)


def _narrower_plates(housing: Housing) -> str:
    """A sentence with the plates' width that would raise the resonance enough, if there is one."""
    spec, (length, width, height) = housing.spec, housing.cavity
    if housing.partitioned:
        length = max(seat.layout.size[0] for seat in housing.seats) + spec.ridge
    # The reliefs widen a narrow pocket, which the rectangle leaves out.
    reliefs = 0.2 + housing.cutter / 4
    for trial in np.arange(math.floor(min(width, 300)), height, -1.0):
        if box_resonance((length, trial + reliefs, height), spec.substrate) > spec.resonance_above:
            limit = _three_digits(spec.resonance_above)
            return f" Plates up to {trial:g} mm wide would put it above {limit}."
    return ""


def _three_digits(frequency: float) -> str:
    return engineering(float(f"{frequency:.3g}"), "Hz")
