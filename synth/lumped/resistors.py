"""Film resistors, straight or meandered."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from synth.constants import Floats
from synth.lumped import MOST_FOLDS
from synth.lumped.equivalent import ENTRY, EXIT, Equivalent, metal, with_lines
from synth.lumped.ribbons import Ribbon, flat
from synth.lumped.shape import Limits, Shape, Trial
from synth.lumped.skin import Section
from synth.records import record
from synth.substrate import Substrate

_CORNER_SQUARES = 1 - 2 * math.log(2) / math.pi  # by the conformal map of a right-angle bend
_LONGEST_STRAIGHT = 20  # squares


@record
class Film(Shape):
    """A film resistor between two lands, each `lead` long. Its folds go left and right in turn."""

    sizing_keys = ("width", "length")

    width: float
    length: float  # along its centre line, from land to land
    folds: int
    gap: float

    @classmethod
    def given(cls, fixed: Mapping[str, Any], limits: Limits) -> Self:
        width = limits.min_resistor_width
        gap = max(fixed.get("width", width), limits.min_gap)
        return replace(cls(limits.films, limits.lead, width, 1.0, 0, gap), **fixed)

    @classmethod
    def trials(
        cls, value: float, fixed: Mapping[str, Any], limits: Limits, substrate: Substrate
    ) -> Iterator[Trial]:
        squares, least = value / limits.films.sheet_resistance, limits.min_resistor_width
        shortest, widest = max(least, limits.min_gap), 4 * limits.line_width
        if "length" in fixed:
            yield Trial(cls.given(fixed, limits), "width", least, widest)
            return
        # About half a millimetre each way: large enough to etch accurately, and small at RF.
        width = min(max(min(0.5 / squares, limits.line_width), shortest / squares, least), widest)
        film = cls.given({"width": math.ceil(round(width * 1e3, 6)) / 1e3, **fixed}, limits)
        if "folds" not in fixed and squares > _LONGEST_STRAIGHT:
            square_outline = math.sqrt(squares * film.width / (film.width + film.gap))
            film = replace(film, folds=min(max(int(square_outline) - 1, 1), MOST_FOLDS))
        yield Trial(film, "length", shortest, 100 * film.width * (1 + film.folds))

    def flaw(self) -> str | None:
        if self.folds and self._fold_depth < 1.5 * self.width:
            return 'it is too short for its folds. Give it fewer "folds".'
        return None

    @property
    def terminal_width(self) -> float:
        return self.width + 2 * self.films.level_overlap

    @property
    def reach(self) -> float:
        return 2 * self.lead + (self._folded_length if self.folds else self.length)

    @property
    def squares(self) -> float:
        """The number of squares of film, with each corner counted as less than one."""
        corners = 2 * self.folds + 2 if self.folds else 0
        return self.length / self.width - corners * (1 - _CORNER_SQUARES)

    @cached_property
    def track(self) -> Floats:
        """The centre line of the film, from land to land."""
        first = self.lead + self.gap + self.width / 2
        levels = (
            [0, *(self._fold_depth * (-1) ** n for n in range(self.folds)), 0] if self.folds else []
        )
        corners = [
            (first + n * (self.width + self.gap), y)
            for n in range(len(levels) - 1)
            for y in levels[n : n + 2]
        ]
        return np.array([(self.lead, 0), *corners, (self.reach - self.lead, 0)])

    def closed_forms(self, substrate: Substrate) -> dict[str, float]:
        return {"counted squares": self.squares * self.films.sheet_resistance}

    def solve(self, substrate: Substrate) -> Equivalent:
        count, land = max(4, 2 * self.folds + 2), metal(self.terminal_width, substrate, 3)
        nodes, thickness = list(range(2, count + 3)), self.width / 1000
        film = Ribbon(flat(self.track), Section(self.width, thickness, 0.0, 2), nodes)
        ribbons = [
            film,
            Ribbon(flat([(0, 0), (self.lead, 0)]), land, [ENTRY, nodes[0]]),
            Ribbon(flat([(self.reach - self.lead, 0), (self.reach, 0)]), land, [nodes[-1], EXIT]),
        ]
        filaments = with_lines(ribbons, self.reach, self.terminal_width, substrate)
        solved = Equivalent.of(filaments, filaments.capacitances(count + 2, count + 3), substrate)
        # A film is far thinner than its skin depth, so its resistance is that at DC.
        shares = filaments.lengths * (np.arange(len(filaments.lengths)) < count)
        ohms = solved.bundles.resistance + self.guess(substrate) * shares / shares.sum()
        return replace(solved, bundles=replace(solved.bundles, resistance=ohms))

    @property
    def _folded_length(self) -> float:
        """The distance from land to land of a folded resistor."""
        return (self.folds + 1) * (self.width + self.gap) + self.gap

    @property
    def _fold_depth(self) -> float:
        """How far each fold reaches from the axis."""
        return round((self.length - self._folded_length) / (2 * self.folds), 6)
