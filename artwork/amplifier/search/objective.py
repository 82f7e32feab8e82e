"""What the search asks of a cascade: its goals, stability, and wishes that break ties."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from artwork.core.goals import Goal
from synth.amplifier.cascade import Cascade
from synth.amplifier.gain import stability
from synth.constants import Floats, Indices
from synth.network.response import Response
from synth.network.twoport import matrix
from synth.records import record

LEAST_K = 1.02
_AIMED_K = 1.08
_AIMED_LOSS = 0.15  # of a loop, as a share of its two ends' own losses and gains
_POINTS = 7  # over a goal's band


@record
class Objective:
    frequencies: Floats  # all at which the amplifier is judged
    goals: tuple[Goal, ...]
    wishes: tuple[Goal, ...]  # with steps so large that they give way to the goals
    unconditional: bool
    centre: int  # the row of the design frequency
    spare: float = 0.3  # steps of each goal that the search aims to have in hand

    @cached_property
    def band_rows(self) -> list[Indices]:
        """The rows at which each goal and each wish is weighed."""
        return [self._rows(goal, _POINTS) for goal in (*self.goals, *self.wishes)]

    @cached_property
    def usual_rows(self) -> Indices:
        """Those of the bands, and enough others to find most instabilities."""
        f, centre = self.frequencies, self.frequencies[self.centre]
        wide = [*np.geomspace(f[0], f[-1], 14), *np.linspace(f[0], f[-1], 22)]
        near = centre * np.array([0.4, 0.55, 0.7, 0.85, 1.15, 1.3, 1.5, 1.75])
        return np.unique(np.concatenate([self._nearest([centre, *wide, *near]), *self.band_rows]))

    def shortfalls(self, cascade: Cascade, rows: Indices) -> Floats:
        """By how many steps each goal and wish falls short at each of its rows: [trial, entry]."""
        found = []
        for number, goal in enumerate((*self.goals, *self.wishes)):
            levels = _levels(goal, cascade, np.searchsorted(rows, self.band_rows[number]))
            spare = self.spare if number < len(self.goals) else 0.0
            if goal.low is not None and goal.high is not None:
                spare = min(spare, (goal.high - goal.low) / goal.step / 3)
            elif goal.figure == "gain_ripple":
                spare = min(spare, (goal.high or 0) / goal.step / 4)
            # A band counts for as much as two frequencies do.
            weight = min(1, np.sqrt(2 / levels.shape[1]))
            found.append(weight * (spare - goal.margins(levels) / goal.step))
        return np.concatenate(found, axis=1)

    def margins(self, cascade: Cascade) -> Floats:
        """The steps that each goal has in hand, for a cascade at all the frequencies."""
        levels = (_levels(goal, cascade, self._rows(goal)) for goal in self.goals)
        return np.array(
            [g.margins(x).min() / g.step for g, x in zip(self.goals, levels, strict=True)]
        )

    def instability(self, cascade: Cascade) -> Floats:
        """Measures that are positive where it is less stable than aimed: [measure, trial, row].

        At each plane the two reflections' squares must sum to under 2. Their product is then under
        1, so that no loop between stages can oscillate.
        """
        one, other = (1 - abs(side) ** 2 for side in (cascade.to_source, cascade.to_load))
        loops = _AIMED_LOSS - (one + other) / (np.hypot(one, other) + 1e-12)
        if not self.unconditional:
            return np.asarray(loops)
        k, mu, _, _ = stability(cascade.s)
        # K keeps its meaning behind a network that reflects nearly all, and μ where K is huge.
        whole = np.array([2 * (_AIMED_K - k), 4 * (1 - mu)])
        return np.concatenate([loops, whole / (1 + abs(whole) / 2)])

    def unstable_rows(self, cascade: Cascade) -> Indices:
        """The rows at which the first trial is not stable enough to be built."""
        unsafe = (abs(cascade.to_source * cascade.to_load)[:, 0] >= 1).any(axis=0)
        if self.unconditional:
            k, mu, _, _ = stability(cascade.s[0])
            unsafe |= (k < LEAST_K) | (mu < 1)
        return np.flatnonzero(unsafe)

    def _rows(self, goal: Goal, most: int | None = None) -> Indices:
        f = goal.frequencies
        # A band of an octave or more needs all its points.
        few = most and len(f) > most and f[-1] < 2 * f[0]
        return self._nearest(f[:: (len(f) - 1) // (most - 1)] if most and few else f)

    def _nearest(self, frequencies: Sequence[float] | Floats) -> Indices:
        apart = np.abs(self.frequencies - np.asarray(frequencies)[:, None])
        return np.asarray(apart.argmin(axis=1))


def _levels(goal: Goal, cascade: Cascade, rows: Indices) -> Floats:
    s = cascade.s[:, rows]
    if goal.figure == "gain_ripple":
        gain = 20 * np.log10(abs(s[..., 1, 0]))
        return np.asarray(gain.max(axis=1, keepdims=True) - gain)
    noise = matrix(0, 0, 0, (cascade.noise_factor[:, rows] - 1) * abs(s[..., 1, 0]) ** 2)
    every = Response(
        np.tile(goal.frequencies[:1], s.size // 4), s.reshape(-1, 2, 2), noise.reshape(-1, 2, 2)
    )
    return goal.level(every).reshape(s.shape[:2])
