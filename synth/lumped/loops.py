"""Loop inductors, which have less than one turn."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from synth.constants import Complexes, Floats
from synth.lumped import formulas
from synth.lumped.equivalent import ENTRY, EXIT, Equivalent, metal, with_lines
from synth.lumped.inductor import Inductor, as_points
from synth.lumped.ribbons import Ribbon, flat, path_length
from synth.lumped.shape import Limits, Trial
from synth.records import record
from synth.substrate import Substrate


@record
class Loop(Inductor):
    """A loop shaped like an Ω. Its arc lies on the left of the axis, and joins its leads by bends
    whose inner radius is `gap`."""

    sizing_keys = ("radius", "turns", "width")

    @classmethod
    def given(cls, fixed: Mapping[str, Any], limits: Limits) -> Self:
        width, gap = max(0.1, limits.min_width), max(0.05, limits.min_gap)
        return replace(cls(limits.films, limits.lead, 1.0, 0.75, width, gap), **fixed)

    @classmethod
    def trials(
        cls, value: float, fixed: Mapping[str, Any], limits: Limits, substrate: Substrate
    ) -> Iterator[Trial]:
        usual = cls.given(fixed, limits)
        if "radius" in fixed:
            if "width" not in fixed:
                yield Trial(usual, "width", limits.min_width, usual.radius)
            if "turns" not in fixed:
                yield Trial(usual, "turns", 0.5, 0.9)
            return
        thin, small = {"width": max(0.025, limits.min_width)}, {"width": 0.2, "turns": 0.5}
        for changes in ({}, thin, small):
            loop = cls.given({**changes, **fixed}, limits)
            yield Trial(loop, "radius", loop.width / 2 + loop.gap, limits.wavelength / 15)

    def flaw(self) -> str | None:
        if not 0.5 <= self.turns <= 0.95:
            return 'a loop has 0.5 to 0.95 turns. For more, use shape = "round".'
        opening = 2 * (self._bend_offset - self._bend_radius) - self.width
        if min(opening, self.radius - self.width / 2) < self.gap:
            return "the loop closes on itself. Give it a larger radius or a narrower strip."
        return None

    @property
    def reach(self) -> float:
        return round(2 * (max(self.radius + self.width / 2, self._bend_offset) + self.lead), 4)

    @cached_property
    def track(self) -> Floats:
        sweep, middle = math.pi * self.turns, self.reach / 2
        bend = middle - self._bend_offset + 1j * self._bend_radius * (1 - _arc(0, sweep, 12))
        centre = middle + 1j * (
            self._bend_radius - (self.radius + self._bend_radius) * math.cos(sweep)
        )
        arc = centre + 1j * self.radius * _arc(sweep, 0, 30)
        half = np.r_[0, bend, arc[1:]]
        return as_points(np.r_[half, self.reach - half[-2::-1].conj()])

    def closed_forms(self, substrate: Substrate) -> dict[str, float]:
        arc = 2 * math.pi * self.radius * self.turns
        return {"single turn": formulas.single_turn(arc, self.width, substrate.metal_thickness)}

    def guess(self, substrate: Substrate) -> float:
        """A first guess in H: the strip's own inductance over ground. The single-turn formula is
        far too low for a thin substrate or a small loop."""
        reach = min(2 * substrate.height, 1.2 * self.radius)
        return 2e-10 * path_length(self.track) * math.log(1 + 4 * reach / self.width)

    def solve(self, substrate: Substrate) -> Equivalent:
        nodes = [ENTRY, *range(2, 13), EXIT]
        ribbon = Ribbon(flat(self.track), metal(self.width, substrate, 4), nodes)
        filaments = with_lines([ribbon], self.reach, self.width, substrate)
        return Equivalent.of(filaments, filaments.capacitances(12, 13), substrate)

    @property
    def _bend_radius(self) -> float:
        """The centre-line radius of the two bends."""
        return self.width / 2 + self.gap

    @property
    def _bend_offset(self) -> float:
        """The distance along the axis from the loop's middle to the start of each bend."""
        return (self.radius + self._bend_radius) * math.sin(math.pi * self.turns)


def _arc(start: float, end: float, chords: int) -> Complexes:
    return np.asarray(np.exp(1j * np.linspace(start, end, chords + 1)))
