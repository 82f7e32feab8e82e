"""The parts next to the transistor: its lead's landing, the bias line, the DC block and resistors.

Each stage has alternatives, as parts of a chain and as the two-ports that the parts' own
models give for them, so that the stabiliser can weigh them all without placing any.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from artwork.amplifier.spec import AmplifierSpec
from artwork.amplifier.supply import bias_keys
from artwork.core.component import Component, Primitive, SizingContext
from artwork.core.part import Part, Site
from artwork.parts import Bias, Capacitor, Line, Resistor, Stub
from artwork.parts.bias import width_for_current
from artwork.parts.lands import via_pad_side
from artwork.parts.strips import strip_width
from synth import junctions
from synth.amplifier.gain import input_reflection
from synth.amplifier.stabiliser import Choices
from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.errors import located
from synth.medium import Medium
from synth.network.conversions import from_s
from synth.network.twoport import cascade, reverse, scattering, shunt, strip
from synth.records import record
from synth.stock import nearest_stock_value
from synth.units import Angle

Stage = list[list[Primitive]]  # its alternatives, each a list of parts

_SPACER = 0.5  # mm between neighbouring chips and junctions
_LOWEST_IMPEDANCE = 22.0  # wider strips make poor junctions
_BLOCK_REACTANCE = 0.5  # Ω
_BIAS_IMPEDANCE = 120.0  # or what the thinnest line has, if that is less
_DAMPED_BYPASS = 1e-9  # F; a short down to the lowest frequencies of a data file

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


@record
class BiasSection:
    """The parts next to the transistor on one side, with one alternative chosen for each stage."""

    parts: list[Primitive]  # from the transistor outwards
    sweep: Complexes  # S-parameters over all frequencies, with port 1 at the transistor
    s: Complexes  # at the design frequency
    dc: Mapping[str, Any] = field(default_factory=dict)  # keys of the part that has the DC pad

    @property
    def resistive(self) -> bool:
        return any(isinstance(p, Resistor) or getattr(p, "resistor", None) for p in self.parts)


def bias_ohms(parts: Iterable[Component]) -> float:
    """The resistance in series with the bias lines among these parts."""
    return float(sum(part.resistor or 0 for part in parts if isinstance(part, Bias)))


class BiasSections:
    """All the alternatives for the parts next to the transistor on one side."""

    LANDING = 1.0  # mm of line under the lead

    def __init__(self, spec: AmplifierSpec, side: str) -> None:
        design = spec.design
        self._spec, self._side = spec, side
        self.context = SizingContext(Medium(design.substrate, design.frequency), design.process)
        self._medium = Medium(design.substrate, spec.frequencies)
        self.width = self.width_of(REFERENCE_IMPEDANCE)
        self._two_ports: dict[Primitive, Complexes] = {}
        self.lead_width = spec.table.package.signal_width
        self.spacer = _line(self.width, _SPACER)

    def width_of(self, z0: float) -> float:
        return strip_width(z0, self.context)

    def length(self, z0: float, degrees: float) -> float:
        return float(self.context.medium.line(self.width_of(z0)).length(degrees).item())

    def makeable(self, z0: float) -> bool:
        """Whether a line of this impedance can be etched, with a little room left for trimming."""
        thinnest = max(
            1.1 * self.context.process.min_width, self.context.medium.substrate.height / 50
        )
        return bool(_LOWEST_IMPEDANCE <= z0 <= self.context.medium.line(thinnest).z0.item())

    @cached_property
    def block(self) -> Primitive:
        farads = 1 / (2 * np.pi * self._spec.design.frequency * _BLOCK_REACTANCE)
        return Capacitor(shape="chip", value=float(f"{nearest_stock_value(farads):.6g}"))

    @cached_property
    def landing(self) -> Line:
        width = max(self.width, self.lead_width + 0.1)
        # Long enough for the bias line to run straight, with its via clear of the edge.
        process, height = self.context.process, self.context.medium.substrate.height
        clear = 1.3 * max(process.via_edge_clearance, height) + via_pad_side(process) / 2
        if process.ground == "edge":
            clear = 1.05 * max(height, process.edge_clearance) + process.strap_width / 2
        return Line(name="lead", width=round(width, 9), length=max(self.LANDING, round(clear, 2)))

    @cached_property
    def choices(self) -> Choices:
        return Choices([np.array([self._chain(e) for e in stage]) for stage in self._stages])

    def option(self, option: int) -> BiasSection:
        """The section that an option's number picks. Option 0 has no resistor."""
        picks = np.unravel_index(option, [len(stage) for stage in self._stages])
        chosen = [stage[pick] for stage, pick in zip(self._stages, picks, strict=True)]
        s = scattering(cascade(*map(self._chain, chosen)))
        return BiasSection(
            [part for parts in chosen for part in parts], s, s[self._spec.design_row]
        )

    def s_of(self, parts: list[Primitive]) -> Complexes:
        """The S-parameters of these parts in cascade, at the design frequency."""
        return scattering(self._chain(parts)[self._spec.design_row])

    @cached_property
    def _stages(self) -> list[Stage]:
        spacer, blocked = self.spacer, [self.spacer, self.block]
        ohms: Sequence[float | None] = _BASE_OHMS
        if self._side == "output":
            dc = self._spec.table.bias
            ohms = [r for r in _COLLECTOR_OHMS if not (r and dc and r > dc.spare_ohms)]
        biases = [(r, degrees) for r, degrees in product(ohms, _BIAS_DEGREES) if r or degrees == 90]
        dampers = [
            [
                spacer,
                Stub(
                    name="damper",
                    length=Angle(degrees),
                    end="short",
                    resistor=r,
                    **self._thin_line_keys,
                ),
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

    def _bias(self, ohms: float | None, degrees: float) -> Primitive:
        damping = {"resistor": ohms, "capacitor": _DAMPED_BYPASS} if ohms else {}
        feeds = (ohms or 0.0, 0.0) if self._side == "input" else (0.0, ohms or 0.0)
        with located("bias"):
            dc = getattr(bias_keys(self._spec.table.bias, feeds), self._side)
        keys = self._thin_line_keys
        if not self.carries(keys.get("width") or self.width_of(keys["z0"]), degrees, dc):
            keys = {"width": width_for_current(dc["current"], Angle(degrees), self.context)}
        return Bias(name="bias", length=Angle(degrees), **keys, **damping, **dc)

    def carries(self, width: float, degrees: float, dc: Mapping[str, Any]) -> bool:
        """Whether a strip is wide enough for the current among these keys."""
        current = dc.get("current")
        return not current or width >= width_for_current(current, Angle(degrees), self.context)

    @cached_property
    def _thin_line_keys(self) -> dict[str, Any]:
        """The key that gives a bias line or a damping stub its width."""
        if self.makeable(_BIAS_IMPEDANCE):
            return {"z0": _BIAS_IMPEDANCE}
        thinnest = max(self.context.process.min_width, self.context.medium.substrate.height / 50)
        return {"width": math.ceil(thinnest * 1e3) / 1e3}

    def _chain(self, parts: list[Primitive]) -> Complexes:
        """The chain matrix of these parts between 50 Ω strips, at each frequency."""
        nothing = shunt(np.zeros(len(self._medium.frequency)))
        for part in parts:
            if part not in self._two_ports:
                self._two_ports[part] = self._two_port(part.size(self.context))
        return cascade(nothing, *(self._two_ports[part] for part in parts))

    def _two_port(self, part: Part) -> Complexes:
        medium, main = self._medium, self.width
        if not part.branch:
            if part.body:
                return from_s(part.body.nport(Site(main, main), medium), "abcd")
            assert part.strip
            return strip(medium.line(part.strip.width), part.strip.length)
        assert part.body
        width = part.strip.width if part.strip else part.body.width or main
        before, after, arm = junctions.tee(medium, main, main, width)
        if part.strip:
            # Compensation gives the strip back what the junction takes at the design frequency.
            taken = -junctions.tee(self.context.medium, main, main, width)[2][0, 0, 1].imag
            line = self.context.medium.line(width)
            length = part.strip.length + (taken / (line.z0 * line.phase_constant)).item()
            arm = cascade(arm, strip(medium.line(width), length))
        end = part.body.nport(Site(width if part.strip else main), medium)[:, 0, 0]
        seen = input_reflection(scattering(arm), end)
        return cascade(reverse(before), shunt((1 - seen) / (1 + seen) / REFERENCE_IMPEDANCE), after)


def _line(width: float, length: float) -> Primitive:
    return Line(width=width, length=length)


def _resistor(ohms: float | None, connection: str, spacer: Primitive) -> list[Primitive]:
    if ohms is None:
        return []
    chip = Resistor(shape="chip", value=ohms, connection=connection)
    return [spacer, chip, spacer] if connection == "shunt" else [chip]
