"""What an amplifier is asked to do, with its device's data at hand."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from artwork.design.amplifier import AmplifierTable
from artwork.design.model import Design
from artwork.simulate.prediction import usual_frequencies
from synth.amplifier import Device, Noise, read_touchstone
from synth.amplifier.terminations import Goal
from synth.constants import Complexes, Floats
from synth.errors import InputError, located
from synth.network.conversions import impedance, ratio
from synth.network.twoport import matrix
from synth.sweeps import merged
from synth.units import engineering

HIGHEST_CHECKED = 18e9
MOST_ROWS = 4001
_BETWEEN_ROWS = 360  # further frequencies, so that a resonance cannot hide between sparse rows


@dataclass(frozen=True)
class AmplifierSpec:
    design: Design
    table: AmplifierTable
    device: Device
    warnings: tuple[str, ...]

    @property
    def goal(self) -> Goal:
        return Goal(self.table.goal, self.table.noise_limit, self.table.second_stage or 0.0)

    @property
    def device_name(self) -> str:
        return self.table.device or Path(self.table.touchstone or "transistor").stem

    @cached_property
    def frequencies(self) -> Floats:
        """The frequencies in Hz at which the amplifier is predicted and kept stable."""
        rows, centre = self.device.frequency, self.design.frequency
        low = np.min(rows[rows > 0])
        high = min(rows[-1], max(HIGHEST_CHECKED, centre))
        in_band = usual_frequencies(centre)[24:75]
        wanted = merged(
            [centre],
            rows,
            self.device.noise_frequency,
            in_band,
            np.linspace(low, high, _BETWEEN_ROWS),
        )
        return wanted[(wanted >= min(low, centre)) & (wanted <= max(high, centre))]

    @property
    def design_row(self) -> int:
        return int(np.argmin(np.abs(self.frequencies - self.design.frequency)))

    @cached_property
    def s(self) -> Complexes:
        return self.device.s_at(self.frequencies)

    @cached_property
    def noise(self) -> Noise | None:
        """The device's noise parameters at the design frequency, or None if it has none there."""
        known = self.device.has_noise_at(self.design.frequency)
        return self.device.noise_at(self.design.frequency) if known else None


def amplifier_spec(design: Design) -> AmplifierSpec:
    table, at = design.amplifier, np.array([design.frequency])
    assert table
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        if table.touchstone:
            with located("touchstone"):
                kept = table.frozen and table.frozen.data
                text = "\n".join(kept) if kept else None
                device = read_touchstone(design.folder / table.touchstone, text=text)
        else:
            s = matrix(*(np.array([x]) for x in (table.s11, table.s12, table.s21, table.s22)))
            device = Device(at, s, at[:0], Noise(at[:0], s[:0, 0, 0], at[:0]))
    if (rows := int(np.sum(device.frequency <= HIGHEST_CHECKED))) > MOST_ROWS:
        raise InputError(
            f"touchstone: it has {rows:,} frequencies, and the limit is {MOST_ROWS:,}. "
            "Export it with fewer points."
        )
    warned = [f"amplifier: {warning.message}" for warning in caught]
    if table.gamma_opt is not None:
        rn = table.rn or _typical_rn(table)
        if table.rn is None and (table.goal != "noise" or table.gamma_source is not None):
            raise InputError('a source other than Γopt needs "rn" for its noise figure. Add it.')
        noise = Noise(np.array([table.nf_min]), np.array([table.gamma_opt]), np.array([rn]))
        device = replace(device, noise_frequency=at, noise=noise)
        if table.rn and noise.impossible.any():
            warned.append(
                "amplifier: nf_min, gamma_opt and rn break Fmin - 1 ≤ 4·Rn·Gopt, which every real "
                "two-port keeps. Check that rn is in ohms, and not divided by 50."
            )
    typed = table.s11 is not None or table.gamma_opt is not None
    if typed and table.data_frequency not in (None, design.frequency):
        warned.append(
            f"amplifier: typed data hold at {engineering(table.data_frequency or 0, 'Hz')}, and "
            f"are used unchanged at {engineering(design.frequency, 'Hz')}. Give data for that."
        )
    device = device.with_common_lead(table.common_lead_inductance or 0.0)
    if (
        abs(device.s_at(design.frequency)[1, 0]) < 1e-6
        or not device.s[device.frequency > 0, 1, 0].all()
    ):
        raise InputError("the device's S21 is zero. Check the order of its parameters.")
    seeks_least_noise = table.goal == "noise" and table.gamma_source is None
    if seeks_least_noise or table.goal == "cascade" or table.noise_limit is not None:
        try:
            device.noise_at(design.frequency)
        except InputError as error:
            raise InputError(
                f'{error} Or add gamma_opt, nf_min and rn, or use goal = "gain".'
            ) from None
    return AmplifierSpec(design, table, device, tuple(warned))


def _typical_rn(table: AmplifierTable) -> float:
    """A typical Rn in Ω, midway between the bounds for a transistor: 1 ≤ 4·Rn·Gopt/(Fmin - 1) ≤
    2."""
    conductance = (1 / impedance(table.gamma_opt or 0)).real
    return max(float(1.5 * (ratio(table.nf_min or 0) - 1) / (4 * conductance)), 1e-3)
