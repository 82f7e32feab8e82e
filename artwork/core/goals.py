"""What a circuit must do, as limits on figures in dB, and how its prediction keeps them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from synth.constants import Complexes, Floats

Level = Callable[[Complexes], Floats]  # from S-parameters over a band to dB at each frequency

_FLOOR = 1e-6  # of a wave; -120 dB


def level_of(wave: Complexes) -> Floats:
    return np.asarray(20 * np.log10(np.maximum(np.abs(wave), _FLOOR)))


@dataclass(frozen=True)
class Goal:
    figure: str  # like "S21", as [tolerance.limits] names it
    meaning: str  # like "isolation"
    band: tuple[float, float]  # Hz
    level: Level
    low: float | None = None
    high: float | None = None
    # What most likely makes it miss: loss, or junctions and modes that are too large.
    cause: Literal["loss", "parasitics"] = "parasitics"

    @staticmethod
    def on_s(
        ports: tuple[int, int],
        meaning: str,
        band: tuple[float, float],
        low: float | None = None,
        high: float | None = None,
        cause: Literal["loss", "parasitics"] = "parasitics",
    ) -> "Goal":
        """A goal on one S-parameter, whose ports are counted from 1."""
        row, column = ports

        def level(s: Complexes) -> Floats:
            return level_of(s[:, row - 1, column - 1])

        return Goal(f"S{row}{column}", meaning, band, level, low, high, cause)

    def margins(self, levels: Floats) -> Floats:
        """How far each level lies inside the limits; negative outside."""
        low = -np.inf if self.low is None else self.low
        high = np.inf if self.high is None else self.high
        return np.asarray(np.minimum(levels - low, high - levels))


@dataclass(frozen=True)
class Outcome:
    """A goal, and the prediction over its band."""

    goal: Goal
    plate: str
    block: str  # like "filter1/", or empty for the whole plate
    frequencies: Floats
    levels: Floats

    @property
    def figure(self) -> str:
        return f"{self.plate}:{self.block}{self.goal.figure}"

    @property
    def worst(self) -> float:
        return float(self.levels[np.argmin(self.goal.margins(self.levels))])

    @property
    def margin(self) -> float:
        return float(self.goal.margins(self.levels).min())

    @property
    def met(self) -> bool:
        return self.margin >= 0

    def __str__(self) -> str:
        limits = limits_text(self.goal.low, self.goal.high)
        return f"{self.goal.meaning} is {self.worst:.1f} dB, for {limits}"


def limits_text(low: float | None, high: float | None) -> str:
    if low is not None and high is not None:
        return f"{low:.1f} to {high:.1f} dB"
    return f"at least {low:.1f} dB" if high is None else f"at most {high:.1f} dB"
