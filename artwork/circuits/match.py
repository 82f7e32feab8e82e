"""Matching any load to its source. The load is connected at port 2."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from artwork.circuits.base import LOSSY, MATCHED, CircuitSpec
from artwork.core.component import Primitive, SizingContext
from artwork.core.fields import Band, Bandwidth, Level
from artwork.core.goals import Goal, level_of
from artwork.core.load import LoadField
from artwork.core.netlist import Netlist
from artwork.core.plate import Sweep
from artwork.core.table import written_keys
from artwork.parts import Feed, Line, Stub
from artwork.parts.lands import via_pad_side
from artwork.parts.strips import strip_width
from synth import filters
from synth.amplifier.matching import REACHABLE, Section, line_and_stub
from synth.constants import REFERENCE_IMPEDANCE as Z0
from synth.constants import Floats
from synth.errors import InputError, UnmakeableError
from synth.ladder import MOST_SECTIONS, MatchingProblem, fewest_sections, suffices
from synth.network.load import Load
from synth.network.response import Response
from synth.sweeps import merged
from synth.units import Angle

_MATCHED = 1e-3
_MOST_STEPS = 12  # of a transformer
_WIDEST = 0.08  # wavelengths; a wider strip's junctions are far from points
_FITTED = 4.5  # substrate heights: the junction models hold to 5, and trimming adds a little
_LINE_LOSS = 0.15  # dB that a limit on the gain leaves for the lines


class Match(CircuitSpec):
    """Lines and stubs that match a load to 50 Ω, at one frequency or over a band."""

    kind = "match"

    load: LoadField | None = None
    """What is connected at port 2. Default: the load of the plate's second port."""
    method: Literal["auto", "stub", "transformer"] = "auto"
    """One stub, or quarter-wave steps. With "auto" it is one stub if that will do, and otherwise
    the fewest lines and stubs that do."""
    end: Literal["open", "short"] = "open"
    """How its stubs end. Default: open for a single stub, and otherwise whichever is better."""
    sections: Annotated[int, Field(ge=1, le=_MOST_STEPS, strict=True)] | None = None
    """How many steps a transformer has, or the most lines and stubs of "auto". Default: as few as
    will do."""
    bandwidth: Bandwidth | None = None
    """The width of the band, around the design frequency. Default: the band of [goals], if any."""
    return_loss: Annotated[Level, Field(gt=0)] | None = None
    """The least return loss in the band. Default: what [goals] asks, or else 20 dB."""

    _source: Load = PrivateAttr(default=Load())
    _asked: tuple[Goal, ...] = PrivateAttr(default=())

    @model_validator(mode="after")
    def _reachable(self) -> Self:
        fixed = self.load and not self.load.frequencies
        if self.load and fixed and abs(self.load.reflection(np.zeros(1))[0]) > REACHABLE:
            raise InputError(
                f'load: it reflects over {REACHABLE:.0%}. Give it in ohms, like "60-j80".'
            )
        return self

    @property
    def pin_names(self) -> tuple[str, ...]:
        return "input", "load"

    @property
    def loads(self) -> tuple[Load, ...]:
        if self.load is None:
            raise InputError('load: is missing. Add it, like load = "60-j80" or "antenna.s1p".')
        return self._source, self.load

    def on_plate(self, loads: Sequence[Load], goals: Sequence[Goal]) -> Self:
        source, load = loads
        if self.load and load not in (Load(), self.load):
            raise InputError("load: port 2 has another one. Give the load once.")
        spec = self.model_copy(update={} if load == Load() else {"load": load})
        spec._source, spec._asked = source, tuple(goals)
        return spec

    def netlist(self, context: SizingContext) -> Netlist:
        frequency = context.medium.frequency.item()
        problem = self._problem(context)
        ohms = problem.source.resistance
        chain: list[Primitive] = [_part(each) for each in self._sections(problem, context)]
        if ohms:
            chain.insert(0, Feed() if ohms == Z0 else Feed(width=strip_width(ohms, context)))
        netlist = replace(Netlist.chain(*chain), port_kinds=("connector", "device"))
        low, high = problem.frequencies[0], problem.frequencies[-1]
        if low == high or self.method != "auto":
            return netlist
        hold_at = tuple(float(f"{f:.6g}") for f in np.linspace(low, high, 5) if f != frequency)
        return replace(netlist, hold_at=hold_at, sweep=Sweep(start=low, stop=high, points=73))

    def alternatives(self) -> list[dict[str, Any]]:
        if self.method == "transformer":
            return [{"sections": (self.sections or 1) + 2}, {"method": "auto"}]
        if self.bandwidth or self._asked:
            more = [{"sections": MOST_SECTIONS}] if self.sections else []
            return [{"method": "auto"}] if self.method == "stub" else more
        return [{"end": "short" if self.end == "open" else "open"}, {"method": "transformer"}]

    def concessions(self) -> list[dict[str, Any]]:
        narrower = [
            written_keys(self.model_copy(update={"bandwidth": Band(b.hertz / n, b.fraction / n)}))[
                "bandwidth"
            ]
            for n in (2, 4)
            if (b := self.bandwidth)
        ]
        return [{"bandwidth": text} for text in narrower]

    def goals(self, frequency: float) -> list[Goal]:
        """Between its source and its load. What [goals] asks of the match takes the place of the
        usual 20 dB, and a transformer is held to its theory if that gives less."""
        fraction = min(self.bandwidth.of(frequency), 1.99) if self.bandwidth else 0.0
        band = frequency * (1 - fraction / 2), frequency * (1 + fraction / 2)
        if self._asked and not fraction:
            band = self._asked[0].band
        least = self.return_loss or MATCHED
        if fraction and self.method == "transformer" and not self.return_loss:
            gamma = abs(self.loads[1].reflection(np.array([frequency]))[0])
            ratio = (1 + gamma) / (1 - gamma)
            ripple = filters.transformer_reflection(ratio, self.sections or 1, fraction)
            least = min(least, -20 * math.log10(max(ripple, 1e-9)) - 3)
        goals = []
        if self.return_loss or not any(map(_allowed_reflection, self._asked)):
            meaning = "return loss with the load"
            goals.append(Goal("input_return_loss", meaning, band, _return_loss, least, step=4))
        if all(goal.figure != "gain" for goal in self._asked):
            at = (frequency if band[0] <= frequency <= band[1] else sum(band) / 2,) * 2
            power = Goal.on_s((2, 1), "power in the load", at, low=-3 * LOSSY, cause="loss")
            goals.append(replace(power, figure="gain"))
        return [goal.between(self.loads) for goal in goals]

    def _problem(self, context: SizingContext) -> MatchingProblem:
        medium, frequency = context.medium, context.medium.frequency.item()
        if self.bandwidth and self.bandwidth.of(frequency) >= 2:
            raise UnmakeableError("bandwidth: it reaches DC. Give under 200 %.")
        goals = [*self._asked, *(goal for goal in self.goals(frequency) if goal.figure != "gain")]
        limits = [(goal, most) for goal in goals if (most := _allowed_reflection(goal))]
        frequencies = merged(*(goal.frequencies for goal, _ in limits))
        allowed = np.ones(len(frequencies))
        for goal, most in limits:
            for load in self.loads:
                load.require(goal.band)
            inside = np.isclose(np.clip(frequencies, *goal.band), frequencies, rtol=1e-9)
            allowed[inside] = np.minimum(allowed[inside], most)

        reference = strip_width(Z0, context)
        wavelength = medium.line(reference).length(360).item()
        widest = _WIDEST * wavelength * frequency / frequencies[-1]
        widest = max(min(widest, _FITTED * medium.substrate.height), 1.3 * reference)
        thinnest = max(1.3 * context.process.min_width, medium.substrate.height / 8)
        low, high = (medium.line(width).z0.item() for width in (widest, thinnest))
        return MatchingProblem(
            self._source,
            self.loads[1],
            frequency,
            tuple(frequencies.tolist()),
            tuple(allowed.tolist()),
            impedances=(low, high),
            # A line must part two stubs, and a stub must stand out from its line.
            shortest=min(360 * (0.75 * widest + medium.substrate.height) / wavelength, 60),
            stubs=(self.end,) if "end" in self.model_fields_set else ("open", "short"),
            most_sections=self.sections or MOST_SECTIONS,
        )

    def _sections(self, problem: MatchingProblem, context: SizingContext) -> Sequence[Section]:
        if problem.source != Load():
            if self.method != "auto":
                raise InputError(f'method: a {self.method} matches to 50 Ω only. Use "auto".')
            return fewest_sections(problem)
        low, high = problem.frequencies[0], problem.frequencies[-1]
        inside = low <= problem.frequency <= high
        centre = problem.frequency if inside else (low + high) / 2
        gamma = complex(problem.load.reflection(np.array([centre]))[0])
        scale = problem.frequency / centre

        def scaled(sections: list[Section]) -> list[Section]:
            return [replace(each, degrees=each.degrees * scale) for each in sections]

        if self.method == "transformer":
            open_ended = not self.sections and (self._asked or self.return_loss)
            counts = range(1, _MOST_STEPS + 1) if open_ended else [self.sections or 1]
            fraction = (high - low) / centre or None
            ladders = [scaled(_transformer(gamma, n, fraction, context)) for n in counts]
            return next((each for each in ladders if suffices(problem, each)), ladders[0])
        stub = scaled(_stub(gamma, self.end, context))
        if self.method == "stub" or low == high or suffices(problem, stub):
            return stub
        return fewest_sections(problem)


def _return_loss(response: Response) -> Floats:
    return -level_of(response.s[:, 0, 0])


def _allowed_reflection(goal: Goal) -> float | None:
    """The largest |Γ| with which a nearly lossless two-port keeps a goal, if that limits it."""
    if goal.figure in ("gain", "S21", "S12") and goal.low is not None:
        return math.sqrt(1 - 10 ** (min(goal.low + _LINE_LOSS, goal.low / 2, -0.001) / 10))
    return None if goal.least_return_loss is None else 10 ** (-goal.least_return_loss / 20)


def _part(section: Section) -> Primitive:
    z0, length = round(section.z0, 3), Angle(round(section.degrees, 3))
    if section.kind == "line":
        return Line(name=section.name, z0=z0, length=length)
    return Stub(name=section.name, z0=z0, length=length, end=section.kind)


def _stub(gamma: complex, end: Literal["open", "short"], context: SizingContext) -> list[Section]:
    """The shorter solution. Half a wave more makes room where a length is too short to draw."""
    if abs(gamma) <= _MATCHED:
        return []
    width, process = strip_width(Z0, context), context.process
    per_mm = 1 / context.medium.line(width).length(1).item()
    room = width / 2 + context.medium.substrate.height
    if end == "short":
        room = max(room, via_pad_side(process) / 2 + 1.3 * process.via_edge_clearance)
    solutions = [
        [replace(s, degrees=s.degrees + 180 * (s.degrees < room * per_mm)) for s in sections[::-1]]
        for sections in line_and_stub(gamma.conjugate(), end)
    ]
    return min(solutions, key=lambda sections: sum(each.degrees for each in sections))


def _transformer(
    gamma: complex, count: int, fraction: float | None, context: SizingContext
) -> list[Section]:
    """A 50 Ω line first turns the load into a resistance: the nearer one that can be made."""
    if abs(gamma) <= _MATCHED:
        return []
    highest = context.medium.line(1.1 * context.process.min_width).z0.item()
    turn, ratio = math.degrees(cmath.phase(gamma)) / 2, (1 + abs(gamma)) / (1 - abs(gamma))
    options = []
    for degrees, ohms in ((turn % 180, Z0 * ratio), ((turn + 90) % 180, Z0 / ratio)):
        impedances = filters.transformer(ohms, count, fraction)
        options.append((max(impedances) > highest, round(degrees, 1) % 180, impedances))
    _, degrees, impedances = min(options)
    steps = [Section("line", f"section{n}", z0, 90) for n, z0 in enumerate(impedances, 1)]
    return [*steps, Section("line", "line", Z0, degrees)] if degrees else steps
