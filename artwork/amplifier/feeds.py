"""The parts next to the transistor: its lead's landing, the bias line, the DC block and resistors.

Each stage has alternatives, as entries of a chain and as the two-ports that the parts' own
models give for them, so that the stabiliser can weigh them all without placing any.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from artwork.amplifier.spec import AmplifierSpec
from artwork.core.fields import millimetres
from artwork.design.part import part_of
from artwork.parts.base import Part, PartSpec, Site, SizingContext
from artwork.parts.lands import via_pad_side
from artwork.parts.strips import strip_width
from synth import junctions
from synth.amplifier.gain import input_reflection
from synth.amplifier.stabiliser import Choices
from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.medium import Medium
from synth.network.conversions import from_s
from synth.network.twoport import cascade, reverse, scattering, shunt, strip
from synth.stock import nearest_stock_value
from synth.units import engineering

Entry = dict[str, Any]
Stage = list[list[Entry]]  # alternatives

_SPACER = 0.5  # mm between neighbouring chips and junctions
_LOWEST_IMPEDANCE = 22.0  # wider strips make poor junctions
_BLOCK_REACTANCE = 0.5  # Ω
_BIAS_IMPEDANCE = 120.0  # or what the thinnest line has, if that is less
_DAMPED_BYPASS = "1 nF"  # a short down to the lowest frequencies of a data file

# The collector's resistor carries its current, so it stays small. None is no resistor.
_BASE_OHMS = (None, 2.2, 4.7, 10, 15, 22, 33, 47, 100)
_COLLECTOR_OHMS = (None, 4.7, 10, 22, 47)
_BIAS_DEGREES = (90, 80, 70, 55, 40, 25)
_SERIES_OHMS = (None, 2.2, 4.7, 6.8, 10, 15, 22, 33, 47, 68, 100)
_SHUNT_OHMS = (None, 2200, 1000, 680, 470, 330, 220, 150, 100, 68, 47, 33)
_DAMPER_OHMS, _DAMPER_DEGREES = (10, 22, 47, 100), (30, 50, 70, 90)
_DELAY_DEGREES = (0, 20, 45, 70, 100, 140)
_INPUT_SERIES_OHMS = (1, 2.2, 4.7, 10, 22)
_PAIRED_BIASES = ((None, 90), (4.7, 90), (10, 90), (22, 80), (4.7, 70), (10, 55), (2.2, 40))


@dataclass(frozen=True)
class Feed:
    """One choice of each stage."""

    entries: list[Entry]  # from the transistor outwards
    sweep: Complexes  # S-parameters over the brief's frequencies, with port 1 at the transistor
    s: Complexes  # at the design frequency

    @property
    def resistive(self) -> bool:
        return any(entry["part"] == "resistor" or "resistor" in entry for entry in self.entries)

    @property
    def bias_ohms(self) -> float:
        return float(
            sum(entry.get("resistor", 0) for entry in self.entries if entry["part"] == "bias")
        )


class Feeds:
    LANDING = 1.0  # mm of line under the lead

    def __init__(self, brief: AmplifierSpec, side: str) -> None:
        design = brief.design
        self._brief, self._side = brief, side
        self.shop = SizingContext(Medium(design.substrate, design.frequency), design.process, str)
        self._medium = Medium(design.substrate, brief.frequencies)
        self.width = self.width_of(REFERENCE_IMPEDANCE)
        self._two_ports: dict[str, Complexes] = {}
        self.lead_width = brief.table.package.lead_width
        self.spacer = _line(self.width, _SPACER)

    def width_of(self, z0: float) -> float:
        return strip_width(z0, self.shop)

    def length(self, z0: float, degrees: float) -> float:
        return float(self.shop.medium.line(self.width_of(z0)).length(degrees).item())

    def makeable(self, z0: float) -> bool:
        """With a little room for trimming."""
        thinnest = max(1.1 * self.shop.process.min_width, self.shop.medium.substrate.height / 50)
        return bool(_LOWEST_IMPEDANCE <= z0 <= self.shop.medium.line(thinnest).z0.item())

    @property
    def block(self) -> Entry:
        farads = 1 / (2 * np.pi * self._brief.design.frequency * _BLOCK_REACTANCE)
        value = engineering(nearest_stock_value(farads), "F")
        return {"part": "capacitor", "shape": "chip", "value": value}

    @property
    def landing(self) -> Entry:
        width = max(self.width, self.lead_width + 0.1)
        # Long enough for the bias line to run straight, with its via clear of the edge.
        process, height = self.shop.process, self.shop.medium.substrate.height
        clear = 1.3 * max(process.via_edge_clearance, height) + via_pad_side(process) / 2
        return _line(width, max(self.LANDING, round(clear, 2))) | {"name": "lead"}

    @cached_property
    def choices(self) -> Choices:
        return Choices([np.array([self._chain(e) for e in stage]) for stage in self._stages])

    def feed(self, option: int) -> Feed:
        """Option 0 has no resistor."""
        picks = np.unravel_index(option, [len(stage) for stage in self._stages])
        chosen = [stage[pick] for stage, pick in zip(self._stages, picks, strict=True)]
        s = scattering(cascade(*map(self._chain, chosen)))
        return Feed(
            [entry for entries in chosen for entry in entries], s, s[self._brief.design_row]
        )

    def s_of(self, entries: list[Entry]) -> Complexes:
        """At the design frequency."""
        return scattering(self._chain(entries)[self._brief.design_row])

    @cached_property
    def _stages(self) -> list[Stage]:
        spacer, blocked = self.spacer, [self.spacer, self.block]
        ohms: Sequence[float | None] = _BASE_OHMS
        if self._side == "output":
            dc = self._brief.table.bias
            ohms = [r for r in _COLLECTOR_OHMS if not (r and dc and r > dc.spare_ohms)]
        biases = [(r, degrees) for r, degrees in product(ohms, _BIAS_DEGREES) if r or degrees == 90]
        dampers = [
            [
                spacer,
                self._thin("stub", "damper", degrees) | {"end": "short", "resistor": r},
                spacer,
            ]
            for r, degrees in product(_DAMPER_OHMS, _DAMPER_DEGREES)
        ]
        if self._side == "input":
            # Few bias lines are tried with a second resistor: each adds noise.
            seconds = [_resistor(r, "series", spacer) for r in _INPUT_SERIES_OHMS] + dampers
            alone = [[self._bias(*bias), *blocked] for bias in biases]
            both = [
                [self._bias(*b), *blocked, *second] for b in _PAIRED_BIASES for second in seconds
            ]
            return [[[self.landing]], alone + both]
        lengths = (self.length(REFERENCE_IMPEDANCE, degrees) for degrees in _DELAY_DEGREES)
        return [
            [[self.landing]],
            [[self._bias(*bias), *blocked] for bias in biases],
            [[_line(self.width, round(length, 2))] if length else [] for length in lengths],
            [_resistor(r, "shunt", spacer) for r in _SHUNT_OHMS] + dampers,
            [_resistor(r, "series", spacer) for r in _SERIES_OHMS],
        ]

    def _bias(self, ohms: float | None, degrees: float) -> Entry:
        entry = self._thin("bias", "bias", degrees)
        return entry | ({"resistor": ohms, "capacitor": _DAMPED_BYPASS} if ohms else {})

    def _thin(self, kind: str, name: str, degrees: float) -> Entry:
        entry: Entry = {"part": kind, "name": name, "length": f"{degrees} deg"}
        if self.makeable(_BIAS_IMPEDANCE):
            return entry | {"z0": _BIAS_IMPEDANCE}
        thinnest = max(self.shop.process.min_width, self.shop.medium.substrate.height / 50)
        return entry | {"width": millimetres(math.ceil(thinnest * 1e3) / 1e3)}

    def _chain(self, entries: list[Entry]) -> Complexes:
        """Between 50 Ω strips."""
        nothing = shunt(np.zeros(len(self._medium.frequency)))
        for entry in entries:
            if (key := repr(entry)) not in self._two_ports:
                self._two_ports[key] = self._two_port(self._sized(entry))
        return cascade(nothing, *(self._two_ports[repr(entry)] for entry in entries))

    def _sized(self, entry: Entry) -> Part:
        spec = part_of(entry)
        assert isinstance(spec, PartSpec)
        return spec.size(self.shop)

    def _two_port(self, part: Part) -> Complexes:
        medium, main = self._medium, self.width
        if not part.branch:
            if part.body:
                return from_s(part.body.response(Site(main, main), medium), "abcd")
            assert part.strip
            return strip(medium.line(part.strip.width), part.strip.length)
        assert part.body
        width = part.strip.width if part.strip else part.body.width or main
        before, after, arm = junctions.tee(medium, main, main, width)
        if part.strip:
            # Compensation gives the strip back what the junction takes at the design frequency.
            taken = -junctions.tee(self.shop.medium, main, main, width)[2][0, 0, 1].imag
            line = self.shop.medium.line(width)
            length = part.strip.length + (taken / (line.z0 * line.phase_constant)).item()
            arm = cascade(arm, strip(medium.line(width), length))
        end = part.body.response(Site(width if part.strip else main), medium)[:, 0, 0]
        seen = input_reflection(scattering(arm), end)
        return cascade(reverse(before), shunt((1 - seen) / (1 + seen) / REFERENCE_IMPEDANCE), after)


def _line(width: float, length: float) -> Entry:
    return {"part": "line", "width": millimetres(width), "length": millimetres(length)}


def _resistor(ohms: float | None, connection: str, spacer: Entry) -> list[Entry]:
    chip = {"part": "resistor", "shape": "chip", "value": ohms, "connection": connection}
    if ohms is None:
        return []
    return [spacer, chip, spacer] if connection == "shunt" else [chip]
