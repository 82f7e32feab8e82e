"""Interdigital and overlay capacitors."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import count, pairwise
from typing import Any, Self

import numpy as np

from synth.constants import Floats, Indices
from synth.lines import cross_section
from synth.lines.slab import graded
from synth.lumped import MOST_FINGERS, formulas, plates
from synth.lumped.equivalent import ENTRY, EXIT, Equivalent, add_capacitor, metal, with_lines
from synth.lumped.ribbons import Ribbon, flat
from synth.lumped.shape import Limits, Shape, Trial
from synth.records import record
from synth.substrate import Substrate

_MOST_AUTOMATIC_FINGERS = 28  # with more, the longer bus's inductance cancels the gain


@record
class Interdigital(Shape):
    """An interdigital capacitor of two combs. The first finger belongs to the entry's comb, and
    lies on the right of the axis."""

    sizing_keys = ("fingers", "length", "width", "gap")

    fingers: int
    length: float  # over which neighbouring fingers overlap
    width: float
    gap: float
    end_gap: float | None  # the same as `gap`, if none is given
    bus: float
    lead_width: float

    @classmethod
    def given(cls, fixed: Mapping[str, Any], limits: Limits) -> Self:
        width, gap = max(0.025, limits.min_width), max(0.025, limits.min_gap)
        bus, lead_width = round(max(0.15, 2 * width), 4), limits.line_width
        return replace(
            cls(limits.films, limits.lead, 2, 1.0, width, gap, None, bus, lead_width), **fixed
        )

    @classmethod
    def trials(
        cls, value: float, fixed: Mapping[str, Any], limits: Limits, substrate: Substrate
    ) -> Iterator[Trial]:
        # Wide gaps etch more accurately, so they are tried first for a small value.
        roomy = {"width": max(0.05, limits.min_width), "gap": max(0.05, limits.min_gap)}
        for changes in [roomy, {}] if value < 0.6e-12 else [{}]:
            comb = cls.given({**changes, **fixed}, limits)
            for fingers in comb._finger_counts(value, fixed, substrate):
                trial = replace(comb, fingers=fingers)
                if "length" not in fixed:
                    yield Trial(trial, "length", comb.width, limits.wavelength / 5)
                    continue
                for key, least in (("gap", limits.min_gap), ("width", limits.min_width)):
                    if key not in fixed:
                        yield Trial(trial, key, least, 8 * getattr(comb, key))
                if {"gap", "width"} <= set(fixed):
                    yield Trial(trial, "length", comb.length, comb.length)

    def _finger_counts(
        self, value: float, fixed: Mapping[str, Any], substrate: Substrate
    ) -> list[int]:
        """The numbers of fingers to try for `value`, the best first."""
        if "fingers" in fixed:
            return [self.fingers]
        for fingers in range(
            2, (MOST_FINGERS if "length" in fixed else _MOST_AUTOMATIC_FINGERS) + 1
        ):
            comb = replace(self, fingers=fingers)
            if "length" not in fixed:
                comb = replace(comb, length=comb.span)
            if comb.guess(substrate) >= value:
                break
        if "length" in fixed:
            return [n for n in (fingers, fingers + 1, fingers - 1) if 2 <= n <= MOST_FINGERS]
        return [fingers, 2] if 2 < fingers < 6 else [fingers]

    @property
    def span(self) -> float:
        """The width in mm across all the fingers."""
        return self.fingers * (self.width + self.gap) - self.gap

    @property
    def terminal_width(self) -> float:
        return min(self.lead_width, self.span)

    @property
    def finger_length(self) -> float:
        return self.length + (self.end_gap or self.gap)

    @property
    def reach(self) -> float:
        return 2 * (self.lead + self.bus + self.finger_length) - self.length

    @property
    def finger_centres(self) -> Floats:
        return (np.arange(self.fingers) - (self.fingers - 1) / 2) * (self.width + self.gap)

    def closed_forms(self, substrate: Substrate) -> dict[str, float]:
        sizes = (self.fingers, self.length, self.width, self.gap)
        return {"Alley": formulas.alley(*sizes, substrate.er)}

    def solve(self, substrate: Substrate) -> Equivalent:
        numbers = count(2)
        combs = [_Comb(self, terminal, numbers, substrate) for terminal in (ENTRY, EXIT)]
        nodes = next(numbers)
        cells = [pair for comb in combs for pair in comb.cells(np.eye(nodes))]
        volts = np.concatenate([volts for _, volts in cells])
        capacitance = plates.capacitances([patch for patch, _ in cells], volts, substrate)

        walls = _sidewall_capacitance(self.width, self.gap, substrate) * (
            self.finger_length + self.width
        )
        for index in range(self.fingers - 1):
            one, other = (combs[n % 2].fingers[n // 2] for n in (index, index + 1))
            for a, b in zip(one, other[::-1], strict=True):
                add_capacitor(capacitance, a, b, walls / len(one))
        ribbons = [ribbon for comb in combs for ribbon in comb.ribbons]
        filaments = with_lines(ribbons, self.reach, self.terminal_width, substrate)
        return Equivalent.of(filaments, capacitance, substrate)


class _Comb:
    """The mesh of one terminal's lead, bus and fingers: ribbons carry their current, and patches
    their charge. The fingers that lie in line with the lead all start at one node."""

    def __init__(
        self, shape: Interdigital, terminal: int, numbers: Iterator[int], substrate: Substrate
    ) -> None:
        self._shape, self._terminal = shape, terminal
        self._centres = shape.finger_centres[terminal::2]
        hub, half, bus = next(numbers), shape.terminal_width / 2, shape.lead + shape.bus / 2
        self._hub = hub
        roots = [hub if abs(y) < half + shape.width / 2 else next(numbers) for y in self._centres]
        branches = 3 if shape.fingers < 16 else 2
        self.fingers = [[root, *(next(numbers) for _ in range(branches))] for root in roots]

        def ribbon(xs: list[float], ys: list[float], width: float, nodes: list[int]) -> Ribbon:
            return Ribbon(flat(np.c_[self._x(np.array(xs)), ys]), metal(width, substrate), nodes)

        tip = shape.lead + shape.bus + shape.finger_length
        self.ribbons = [ribbon([0, bus], [0, 0], 2 * half, [terminal, hub])]
        for y, nodes in zip(self._centres, self.fingers, strict=True):
            self.ribbons.append(ribbon([bus, tip], [y, y], shape.width, nodes))
        for way in (1, -1):
            beyond = [(y, n) for y, n in zip(self._centres, roots, strict=True) if n != hub]
            stops = [(way * half, hub), *[stop for stop in beyond if stop[0] * way > 0][::way]]
            for (y0, first), (y1, second) in pairwise(stops):
                self.ribbons.append(ribbon([bus, bus], [y0, y1], shape.bus, [first, second]))

    def cells(self, unit: Floats) -> Iterator[tuple[plates.Patch, Floats]]:
        """Each patch of the comb, with the potential of each of its cells for a volt at each
        node."""
        shape = self._shape
        root = shape.lead + shape.bus
        if shape.lead:
            half = shape.terminal_width / 2
            lead = self._patch(graded(0, shape.lead, 3), [graded(-half, half, 6)])
            yield lead, unit[np.full(len(lead.points[0]), self._hub)]
        along_bus = graded(-shape.span / 2, shape.span / 2, max(8, shape.fingers + 4))
        bus = self._patch(graded(shape.lead, root, 3), [along_bus])
        yield bus, unit[np.array(self.fingers)[self._nearest(bus), 0]]

        across = 4 + (shape.fingers < 22) + 2 * (shape.fingers < 16 and shape.gap < shape.width / 2)
        rows = [graded(y - shape.width / 2, y + shape.width / 2, across) for y in self._centres]
        comb = self._patch(graded(root, root + shape.finger_length, 10, 1.5), rows)
        nodes = np.array(self.fingers)[self._nearest(comb)]
        place = (self._x(comb.points[0]) - root) / shape.finger_length * (nodes.shape[1] - 1)
        shares = np.maximum(1 - np.abs(place[:, None] - np.arange(nodes.shape[1])), 0)
        yield comb, np.einsum("cn,cnv->cv", shares, unit[nodes])

    def _x(self, from_terminal: Floats) -> Floats:
        return self._shape.reach - from_terminal if self._terminal == EXIT else from_terminal

    def _patch(self, x: Floats, y: list[Floats]) -> plates.Patch:
        return plates.Patch.of([np.sort(self._x(x))], y)

    def _nearest(self, patch: plates.Patch) -> Indices:
        return np.asarray(np.abs(patch.points[1][:, None] - self._centres).argmin(axis=1))


@lru_cache(maxsize=32)
def _sidewall_capacitance(width: float, gap: float, substrate: Substrate) -> float:
    """The capacitance in F/mm that the metal's thickness adds across one gap, from a cross-section
    of four fingers."""
    strips = [(n * (width + gap), n * (width + gap) + width) for n in range(4)]
    thick, thin = (
        cross_section.capacitances(strips, s)[::2, 1::2].sum()
        for s in (substrate, replace(substrate, metal_thickness=0.0))
    )
    return float(thin - thick) / 3


@record
class Overlay(Shape):
    """An overlay (MIM) capacitor. The entry is its lower plate; the upper plate crosses a gap and
    lands on the exit."""

    sizing_keys = ("width", "length")

    width: float  # of the upper plate
    length: float  # over which the two plates overlap
    gap: float

    @classmethod
    def given(cls, fixed: Mapping[str, Any], limits: Limits) -> Self:
        return replace(cls(limits.films, limits.lead, 1, 1, max(0.05, limits.min_gap)), **fixed)

    @classmethod
    def trials(
        cls, value: float, fixed: Mapping[str, Any], limits: Limits, substrate: Substrate
    ) -> Iterator[Trial]:
        overlay, least = cls.given(fixed, limits), 2 * limits.films.level_overlap
        most = max(limits.wavelength / 10, least)
        if not {"width", "length"} & set(fixed):
            side = math.sqrt(value / overlay.guess(substrate))
            overlay = replace(overlay, width=round(min(max(side, least), most), 3))
        yield Trial(overlay, "width" if "length" in fixed else "length", least, most)

    @property
    def terminal_width(self) -> float:
        return self.width + 2 * self.films.level_overlap

    @property
    def reach(self) -> float:
        return 2 * self.lead + self.length + self.gap

    @property
    def farads(self) -> float:
        return formulas.fringed_plates(*self._sizes)

    def closed_forms(self, substrate: Substrate) -> dict[str, float]:
        return {"parallel plates": formulas.parallel_plates(*self._sizes)}

    def solve(self, substrate: Substrate) -> Equivalent:
        section, middle = metal(self.terminal_width, substrate, 4), self.lead + self.length / 2
        ribbons = [
            Ribbon(flat([(0, 0), (middle, 0)]), section, [ENTRY, 2, 3]),
            Ribbon(flat([(middle, 0), (self.reach, 0)]), section, [4, 5, EXIT]),
        ]
        filaments = with_lines(ribbons, self.reach, self.terminal_width, substrate)
        capacitance = filaments.capacitances(4, 6)
        add_capacitor(capacitance, 3, 4, self.farads)
        return Equivalent.of(filaments, capacitance, substrate)

    @property
    def _sizes(self) -> tuple[float, float, float, float]:
        return self.width, self.length, self.films.dielectric_thickness, self.films.dielectric_er
