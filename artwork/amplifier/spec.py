"""What an amplifier is asked to do, with its device's data at hand."""

import math
import warnings
from contextlib import nullcontext
from dataclasses import field, replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from artwork.core import goals
from artwork.design.amplifier import AmplifierTable
from artwork.design.model import Design
from artwork.simulate.prediction import usual_frequencies
from synth.amplifier import Device, Noise, read_touchstone
from synth.amplifier.terminations import Goal
from synth.constants import Complexes, Floats
from synth.errors import InputError, located
from synth.network.conversions import impedance, ratio
from synth.network.twoport import matrix
from synth.records import record
from synth.sweeps import merged
from synth.units import engineering

HIGHEST_CHECKED = 18e9
MOST_ROWS = 4001
_BETWEEN_ROWS = 360  # further frequencies, so that a resonance cannot hide between sparse rows
_WIDEST_STEP = 0.04  # of a frequency, to the next


@record
class AmplifierSpec:
    design: Design
    table: AmplifierTable
    device: Device
    warnings: tuple[str, ...]
    later: tuple[Device, ...] = field(default=(), kw_only=True)  # of the stages after the first

    @property
    def devices(self) -> tuple[Device, ...]:
        return self.device, *self.later

    @cached_property
    def stages(self) -> list[AmplifierTable]:
        """The table as it holds for each stage. `table` is the first of these."""
        assert self.design.amplifier
        return self.design.amplifier.each_stage

    @cached_property
    def goals(self) -> list[goals.Goal]:
        """Those of [goals] that hold for the whole amplifier."""
        asked = self.design.goals
        return asked.of("amplifier", 2, self.design.frequency) if asked else []

    @property
    def goal(self) -> Goal:
        return Goal(self.table.goal, self.table.noise_limit, self.table.second_stage or 0.0)

    @property
    def device_name(self) -> str:
        return ", ".join(dict.fromkeys(stage.device_name for stage in self.stages))

    def with_common_lead(self, henries: float) -> "AmplifierSpec":
        """The same, as if this inductance had been asked for."""
        if henries == self.device.common_lead_inductance:
            return self
        table = self.table.model_copy(update={"common_lead_inductance": henries})
        design, device = (
            replace(self.design, amplifier=table),
            self.device.with_common_lead(henries),
        )
        return replace(self, design=design, table=table, device=device)

    @cached_property
    def frequencies(self) -> Floats:
        """The frequencies in Hz at which the amplifier is predicted and kept stable."""
        centre, rows = self.design.frequency, [each.frequency for each in self.devices]
        low, high = max(np.min(f[f > 0]) for f in rows), min(f[-1] for f in rows)
        wanted = merged([centre], *rows, self.device.noise_frequency)
        if self.table.on_plate or self.goals:
            asked = (goal.frequencies for goal in self.goals)
            wanted = merged(wanted, usual_frequencies(centre), *asked)
            wanted = merged(wanted, _in_gaps(wanted[(wanted >= low) & (wanted <= high)]))
        else:
            high = min(high, max(HIGHEST_CHECKED, centre))
            in_band = usual_frequencies(centre)[24:75]
            wanted = merged(wanted, in_band, np.linspace(low, high, _BETWEEN_ROWS))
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


def _in_gaps(rows: Floats) -> list[float]:
    """Frequencies that part any two of these rows between which a resonance could hide."""
    found = []
    for low, high in pairwise(rows):
        step = min(high * _WIDEST_STEP, rows[-1] / _BETWEEN_ROWS * 1.2)
        found += np.linspace(low, high, math.ceil((high - low) / step) + 1)[1:-1].tolist()
    return found


def amplifier_spec(design: Design) -> AmplifierSpec:
    assert design.amplifier
    tables, devices, warned = design.amplifier.each_stage, [], []
    for number, (table, own) in enumerate(zip(tables, design.amplifier.stages, strict=True)):
        with located(f"stages[{number}]") if own.touchstone else nullcontext():
            device, doubts = _device(design, table)
        devices.append(device)
        warned += doubts
    spec = AmplifierSpec(
        design, tables[0], devices[0], tuple(dict.fromkeys(warned)), later=tuple(devices[1:])
    )
    return with_data_for_goals(spec)


def with_data_for_goals(spec: AmplifierSpec) -> AmplifierSpec:
    """The specification, unless a goal lies beyond a transistor's data."""
    for goal, device in product(spec.goals, spec.devices):
        with located(f"goals.{goal.figure}"):
            (device.noise_at if goal.figure == "noise_figure" else device.s_at)(goal.band)
    return spec


def _device(design: Design, table: AmplifierTable) -> tuple[Device, list[str]]:
    """One stage's transistor, and the warnings about its data."""
    at = np.array([design.frequency])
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
    if design.goals and not ("goal" in table.model_fields_set or table.fixing_keys):
        seeks_least_noise = False  # [goals] say whether noise matters
    if seeks_least_noise or table.goal == "cascade" or table.noise_limit is not None:
        try:
            device.noise_at(design.frequency)
        except InputError as error:
            raise InputError(
                f'{error} Or add gamma_opt, nf_min and rn, or use goal = "gain".'
            ) from None
    return device, warned


def _typical_rn(table: AmplifierTable) -> float:
    """A typical Rn in Ω, midway between the bounds for a transistor: 1 ≤ 4·Rn·Gopt/(Fmin - 1) ≤
    2."""
    conductance = (1 / impedance(table.gamma_opt or 0)).real
    return max(float(1.5 * (ratio(table.nf_min or 0) - 1) / (4 * conductance)), 1e-3)
