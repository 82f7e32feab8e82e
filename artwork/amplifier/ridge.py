"""A transistor on the ridge between two plates: whether it can be soldered, and how its common
leads are formed to give an inductance."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from artwork.amplifier.synthesis import Amplifier
from artwork.checks.finding import Finding
from artwork.design.amplifier import AmplifierTable
from artwork.parts.packaged.pinout import transistor_pins
from synth.constants import MU_0
from synth.errors import located
from synth.junctions.discontinuities import guide, strap_impedance
from synth.medium import Medium
from synth.records import record
from synth.substrate import Substrate
from synth.units import engineering, rounded

SOLDERED = 0.7  # mm of each common lead, beyond its arch
# An arch's sizes in mm. The longest span keeps the leads within the margin of the narrowest plate,
# and within the slot of a partition.
_HEIGHTS = (0.1, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0)
_SPANS = np.arange(10, 27) / 20
_ALLOWED = 0.06  # of the inductance
_ON_PLATE = 'amplifier.mount = "plate"'


@record
class Arch:
    """The shape of both common leads. Each rises beside the body, runs level over the ridge, and
    comes down on it."""

    width: float
    height: float
    span: float

    @property
    def inductance(self) -> float:
        """Of the two in parallel. Each is a microstrip in air, with a strap at either end.

        benchmarks/devices.py holds this to the field solver.
        """
        medium = Medium(Substrate(height=self.height).lossless(), 1e8)
        level = MU_0 * self.span / guide(medium, self.width)
        ends = 2 * strap_impedance(medium, self.width) / medium.j_omega
        return (float((level + ends.real).item()) - self._cancelled) / 2

    @property
    def _cancelled(self) -> float:
        """The flux that the two ends of a short arch take from each other. With its image in the
        ridge a lead is a rectangular loop, and this is what that has less than a long one."""
        a, b = math.hypot(self.span, self.width / 2), 2 * self.height
        sides = a * (math.asinh(a / b) - math.log(2 * a / b)) + b * math.asinh(b / a)
        return MU_0 / (2 * math.pi) * (sides - 2 * (math.hypot(a, b) - a))

    @property
    def lead_length(self) -> float:
        """What each lead is cut to, from the body."""
        return self.span + 2 * self.height + SOLDERED


def arch_of(table: AmplifierTable) -> Arch | None:
    """The arch that comes nearest to the common lead's inductance. None if the leads lie flat."""
    package, asked = table.package, table.common_lead_inductance
    if not asked or package.surface_mount or package.wire:
        return None
    return _nearest_arch(package.common_lead_width or package.signal_width, asked)


def can_be_arched(table: AmplifierTable, henries: float) -> bool:
    """Whether its common leads can be given this inductance, if they can be soldered at all."""
    arch = arch_of(table.model_copy(update={"common_lead_inductance": henries}))
    return arch is None or math.isclose(arch.inductance, henries, rel_tol=_ALLOWED)


@cache
def _nearest_arch(width: float, henries: float) -> Arch:
    """Of those that are within half the allowance, the lowest."""
    arches = [Arch(width, height, span) for height in _HEIGHTS for span in _SPANS.tolist()]
    error = {arch: abs(arch.inductance / henries - 1) for arch in arches}
    return min(arches, key=lambda x: (max(error[x], _ALLOWED / 2), x.height, error[x]))


def ridge_findings(amplifier: Amplifier, drawn_before: bool) -> Iterator[Finding]:
    """Why the transistor cannot be mounted as it is predicted.

    In a design that was `drawn_before`, a finding with no waiver is a warning, so that its masks
    can still be made again.
    """
    spec, (first, last) = amplifier.spec, (side.layout for side in amplifier.sides)
    waived = {waiver.finding for waiver in spec.design.waivers}
    leads = (first.ports[-1].at[1], first.size[1]), (last.ports[0].at[1], last.size[1])
    ridge = min(min(y, height - y) for y, height in leads)  # from the lines to its nearer end
    for key, rule, problem, remedy in _faults(spec.table, ridge):
        advisory = drawn_before and f"amplifier:Q1:{rule}" not in waived
        where = f"amplifier.{key}"
        yield Finding("amplifier", "Q1", where, rule, None, problem, remedy, advisory=advisory)


def _faults(table: AmplifierTable, ridge: float) -> Iterator[tuple[str, str, str, str]]:
    package, asked = table.package, table.common_lead_inductance
    drawn = ", which draws its lands, its vias and its common lead."
    if package.wire:
        problem = "a die's bond wires are neither drawn nor predicted on the ridge."
        yield "package", "ridge", problem, f"Use {_ON_PLATE}{drawn}"
    elif package.surface_mount:
        problem = (
            f"the package {package.name} cannot be soldered on the ridge: its signal feet would "
            "touch that ground, or miss the plates."
        )
        yield "package", "ridge", problem, f"Use {_ON_PLATE}{drawn}"
    elif table.pins:
        with located("amplifier: pins"):
            roles = [role for _, role, _ in transistor_pins(table.pins, package.outline)]
        if roles[1::2] != ["common", "common"]:
            problem = "pins 2 and 4 lie on the ridge, and are not both common."
            yield "pins", "ridge", problem, f"Use {_ON_PLATE}{drawn}"
    if not (asked and (arch := arch_of(table))):
        return
    key = "common_lead_inductance"
    if not can_be_arched(table, asked):
        least = arch.inductance > asked
        problem = (
            f"{engineering(asked, 'H')} was asked for, and on the ridge the nearest that an arch "
            f"in its common leads gives is {rounded(arch.inductance, 'H')}."
        )
        other = "remove the key to solder them flat" if least else f"use {_ON_PLATE}"
        yield key, "common-lead", problem, f'Give "{rounded(arch.inductance, "H")}", or {other}.'
    elif (reach := (package.body_width or package.body) / 2 + arch.span + SOLDERED) > ridge:
        problem = (
            f"its common leads reach {reach:.1f} mm along the ridge, which ends at {ridge:.1f} mm."
        )
        yield key, "common-lead", problem, f'Give the plates a taller "size", or use {_ON_PLATE}.'
