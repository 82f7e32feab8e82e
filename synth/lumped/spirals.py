"""Round and square spiral inductors, with the bridge or the wire that leads out of them."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
import shapely

from synth.constants import Complexes, Floats
from synth.lumped import MOST_TURNS, formulas
from synth.lumped.equivalent import ENTRY, EXIT, Equivalent, add_capacitor, metal, with_lines
from synth.lumped.inductor import Inductor, as_points
from synth.lumped.ribbons import Ribbon, flat
from synth.lumped.shape import Limits, Trial
from synth.lumped.skin import Section
from synth.records import record
from synth.substrate import GOLD, Substrate

WIRE_DIAMETER, WIRE_HEIGHT, WIRE_PAD = 0.025, 0.1, 0.12


@record
class Spiral(Inductor):
    """A spiral that winds clockwise inwards. A bridge or a wire leads from its inner end to a land
    on the axis."""

    sizing_keys = ("radius", "turns", "width", "gap")
    branches_per_turn: ClassVar[int]

    crossing: Literal["bridge", "wire"] = "bridge"

    @classmethod
    def given(cls, fixed: Mapping[str, Any], limits: Limits) -> Self:
        width, gap = max(0.05, limits.min_width), max(0.05, limits.min_gap)
        return replace(cls(limits.films, limits.lead, 1.0, 1.5, width, gap), **fixed)

    @classmethod
    def trials(
        cls, value: float, fixed: Mapping[str, Any], limits: Limits, substrate: Substrate
    ) -> Iterator[Trial]:
        usual = cls.given(fixed, limits)
        if "radius" in fixed:
            if "turns" not in fixed:
                yield Trial(usual, "turns", 1, MOST_TURNS)
            for key, least in (("width", limits.min_width), ("gap", limits.min_gap)):
                if key not in fixed:
                    yield Trial(usual, key, least, usual.radius)
            return
        thin = {"width": max(0.025, limits.min_width), "gap": max(0.025, limits.min_gap)}
        for changes, fewer in (({}, 0), ({}, 1), (thin, 0)):
            spiral = cls.given({**changes, **fixed}, limits)
            if "turns" not in fixed:
                # An extra half turn gives the shortest crossing. A hollow centre raises the Q.
                choices = [replace(spiral, turns=n + 0.5)._hollow() for n in range(1, 7)]
                count = sum(choice.guess(substrate) < value for choice in choices) - fewer
                spiral = choices[count - 1] if count > 0 else replace(spiral, turns=1.0)
            largest = spiral.turns * spiral._pitch + limits.wavelength / 20 / spiral.turns
            yield Trial(spiral, "radius", spiral._pitch, largest)

    def flaw(self) -> str | None:
        if not 1 <= self.turns <= MOST_TURNS:
            return f'a spiral has 1 to {MOST_TURNS} turns. For fewer, use shape = "loop".'
        least = self.turns * self._pitch + self._pitch + self._hub
        if self.radius < least:
            return f"its turns do not fit. Give a radius of at least {least:.3f} mm."
        return None

    @property
    def pad(self) -> float:
        """The side of the square that each end of the crossing lands on."""
        return max(self.width, WIRE_PAD) if self.crossing == "wire" else self.width

    @property
    def centre(self) -> float:
        """The distance along the axis from the entry to the spiral's centre."""
        return self.lead + self.width + self.radius

    @property
    def land(self) -> float:
        """The distance along the axis at which the exit's metal starts."""
        return self.centre + self.radius + self.width / 2 + max(self.gap, 0.05)

    @property
    def reach(self) -> float:
        return round(self.land + self.pad + self.lead / 2, 4)

    @cached_property
    def track(self) -> Floats:
        inwards = [0] if self.crossing == "wire" else []
        return as_points(np.r_[0, self.centre + np.r_[self._winding(), inwards]])

    @cached_property
    def landings(self) -> Floats:
        """The points at which the two ends of the bridge or the wire land."""
        end = shapely.LineString(self.track).interpolate(-self.width / 2)
        inner = self.track[-1] if self.crossing == "wire" else (end.x, end.y)
        return np.array([inner, (self.land + self.pad / 2, 0)])

    @property
    def centre_line(self) -> Floats:
        return np.array([*self.track[:-1], *self.landings, (self.reach, 0)])

    def solve(self, substrate: Substrate) -> Equivalent:
        count = max(12, min(math.ceil(self.branches_per_turn * self.turns), 56))
        nodes, landed = [ENTRY, *range(2, count + 2)], count + 2
        section = metal(self.width, substrate, 4 if self.turns < 5 else 3)
        ribbons = [
            Ribbon(flat(self.track), section, nodes),
            Ribbon(flat(self.centre_line[-2:]), section, [landed, EXIT]),
            self._crossing(section, [nodes[-1], landed]),
        ]
        filaments = with_lines(ribbons, self.reach, self.width, substrate)
        capacitance = filaments.capacitances(count + 1, count + 3)
        if self.crossing == "bridge":
            films, track = self.films, shapely.LineString(self.track)
            each = formulas.fringed_plates(
                self.width, self.width, films.dielectric_thickness, films.dielectric_er
            )
            crossed = shapely.get_parts(track & shapely.LineString(self.landings))
            for point in shapely.centroid(crossed):
                if point.distance(shapely.Point(self.landings[0])) > self.width / 2:
                    under = nodes[round(count * track.project(point, normalized=True))]
                    add_capacitor(capacitance, under, landed, each)
        return Equivalent.of(filaments, capacitance, substrate)

    def _crossing(self, section: Section, nodes: list[int]) -> Ribbon:
        if self.crossing == "bridge":
            height = section.thickness + self.films.dielectric_thickness
            return Ribbon(flat(self.landings, height), replace(section, filaments=1), nodes)
        start, end = self.landings
        arch = np.c_[start + np.outer([0, 0.01, 0.99, 1], end - start), [0, 1, 1, 0]]
        # The square bar with the wire's inductance; benchmarks/part_constants.py checks it.
        side = 0.85 * WIRE_DIAMETER
        return Ribbon(arch * [1, 1, WIRE_HEIGHT], Section(side, side, GOLD * 1e3, 1), nodes)

    def _hollow(self) -> Self:
        """The same spiral with a radius that leaves its centre open."""
        inner = max(2, 0.6 * self.turns) * self._pitch + self._hub
        return replace(self, radius=self.turns * self._pitch + inner)

    @property
    def _diameters(self) -> tuple[float, float]:
        """The outer and the inner diameter, as the handbook formulas define them."""
        outer = 2 * self.radius + self.width - self._pitch / 2
        return outer, max(outer - 2 * (self.turns * self._pitch - self.gap), 0.0)

    @property
    def _hub(self) -> float:
        """The part of the radius that a bond wire's pad takes up."""
        return (self.crossing == "wire") * (self.pad + self._pitch)

    @property
    def _pitch(self) -> float:
        return self.width + self.gap

    @abstractmethod
    def _winding(self) -> Complexes:
        """The centre line of the turns, as points x + jy about the spiral's centre."""


class RoundSpiral(Spiral):
    branches_per_turn = 8
    _CHORDS = 36  # per turn

    def closed_forms(self, substrate: Substrate) -> dict[str, float]:
        return {
            "Mohan": formulas.mohan(*self._diameters, self.turns, "round"),
            "Wheeler": formulas.wheeler(*self._diameters, self.turns),
        }

    def _winding(self) -> Complexes:
        # Chords, and the spiral's slope, bring the turns closer than their radii differ.
        slope = self._pitch / (2 * math.pi * (self.radius - (self.turns - 0.5) * self._pitch))
        pitch = self._pitch / math.cos(2.4 * math.pi / self._CHORDS + math.atan(slope))
        turned = np.r_[np.arange(round(self.turns * self._CHORDS)) / self._CHORDS, self.turns]
        points = -(self.radius - pitch * turned) * np.exp(-2j * np.pi * turned)
        # The first and the last chord are long, and lean away from the turn beside them.
        first, last, width = points[0], points[-1], self.width
        near = (np.abs(points - first) < width) & (turned < 0.4)
        near |= (np.abs(points - last) < 1.5 * width + self._hub / 2) & (turned > self.turns - 0.2)
        last *= 1 - (0.3 + 0.4 * (self.crossing == "wire")) * width / abs(last)
        return np.asarray(np.r_[first - width / 2, points[~near], last])


class SquareSpiral(Spiral):
    branches_per_turn = 14

    def closed_forms(self, substrate: Substrate) -> dict[str, float]:
        return {
            "Mohan": formulas.mohan(*self._diameters, self.turns, "square"),
            "Siqueira": formulas.square_spiral(self._diameters[0], self.turns),
        }

    def _winding(self) -> Complexes:
        """The corners of the turns, as points x + jy about the spiral's centre. The end is
        interpolated between the middles and ends of the sides, an eighth of a turn apart."""
        radii = self.radius - self._pitch * np.arange(math.floor(self.turns) + 2)
        points = np.outer(radii, [-1, -1 + 1j, 1j, 1 + 1j, 1, 1 - 1j, -1j, -1 - 1j])
        points[:, -1] += self._pitch
        # A wire's pad is reached from the middle of a side.
        eighths = 2 * round(4 * self.turns) if self.crossing == "wire" else 8 * self.turns
        end = np.interp(eighths, np.arange(points.size), points.ravel())
        corners = points.ravel()[[0, *range(1, math.ceil(eighths), 2)]]
        return np.asarray(np.r_[corners, end] if abs(end - corners[-1]) > self.width else corners)
