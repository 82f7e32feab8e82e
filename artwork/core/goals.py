"""What a circuit must do, as limits on figures over a band, and how its prediction keeps them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

from synth.constants import Complexes, Floats
from synth.network.load import Load
from synth.network.response import Response
from synth.records import record
from synth.sweeps import merged

Level = Callable[[Response], Floats]  # a figure at each frequency

UNIT_SUFFIXES = {"dB": "_db", "deg": "_deg", "%": "_percent", "": ""}  # of keys in design.json

_FLOOR = 1e-6  # of a wave; -120 dB
_WITHIN_REACH = 0.5  # of the Bode-Fano limit in dB: what a few sections give
_POINTS = 37  # over a band: more than two for each ripple of the highest order


def level_of(wave: Complexes) -> Floats:
    return np.asarray(20 * np.log10(np.maximum(np.abs(wave), _FLOOR)))


@record
class Goal:
    figure: str  # like "S21", as [goals] and [tolerance.limits] name it
    meaning: str  # like "isolation"
    band: tuple[float, float]  # Hz
    level: Level
    low: float | None = None
    high: float | None = None
    # What most likely makes it miss: loss, or junctions and modes that are too large.
    cause: Literal["loss", "parasitics"] = "parasitics"
    unit: Literal["dB", "deg", "%", ""] = "dB"
    step: float = 1.0  # a miss by this much weighs as 1 dB of gain does
    asked: bool = False  # it stands in [goals], so that a miss is a finding
    loads: tuple[Load, ...] = ()  # between which `level` takes it, if not 50 Ω
    points: int = _POINTS  # at which its band is judged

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

        def level(response: Response) -> Floats:
            return level_of(response.s[:, row - 1, column - 1])

        # A small wave moves by many decibels for a small change.
        step = max(1.0, -(high or 0) / 4) if low is None else 1.0
        return Goal(f"S{row}{column}", meaning, band, level, low, high, cause, step=step)

    def between(self, loads: Sequence[Load]) -> "Goal":
        """The goal between these terminations of its ports. Its level is still read from a response
        at 50 Ω. μ stays as it is, because it is about all terminations."""
        if self.loads or self.figure == "mu" or all(load == Load() for load in loads):
            return self

        def level(response: Response) -> Floats:
            reflections = [load.reflection(response.frequencies) for load in loads]
            return self.level(response.terminated(np.transpose(reflections)))

        return replace(self, level=level, loads=tuple(loads))

    @property
    def least_return_loss(self) -> float | None:
        """In dB, if it limits the reflection of a port."""
        if self.figure.endswith("return_loss"):
            return self.low
        reflects = self.figure in ("S11", "S22") and self.high is not None
        return -(self.high or 0) if reflects else None

    @cached_property
    def bode_fano(self) -> float | None:
        """The best return loss that its loads allow a lossless two-port, if that is in its way."""
        if not (wanted := self.least_return_loss) or len(self.loads) > 2:
            return None
        best = min((load.bode_fano(self.band) or np.inf for load in self.loads), default=np.inf)
        return best if wanted > _WITHIN_REACH * best else None

    @cached_property
    def frequencies(self) -> Floats:
        """Where it is judged."""
        return merged(np.linspace(*self.band, self.points))

    def margins(self, levels: Floats) -> Floats:
        """How far each level lies inside the limits; negative outside."""
        low = -np.inf if self.low is None else self.low
        high = np.inf if self.high is None else self.high
        return np.asarray(np.minimum(levels - low, high - levels))

    def residuals(self, levels: Floats, spare: float = 0.0) -> Floats:
        """By how many steps each level misses having `spare` steps in hand; zero if it has them."""
        if self.low is not None and self.high is not None:
            spare = min(spare, (self.high - self.low) / 2 / self.step)
        return np.asarray(np.maximum(spare - self.margins(levels) / self.step, 0))


@record
class Aim:
    """The perfect response of a circuit, which tuning draws it towards."""

    frequencies: Floats
    # Smooth, zero for the perfect circuit, and about as large as the error in S.
    residual: Callable[[Response], Floats | Complexes]


@record
class Outcome:
    """A goal, and the prediction over its band."""

    goal: Goal
    plate: str  # or empty for the amplifier
    block: str  # like "filter1/", or empty for the whole plate
    frequencies: Floats
    levels: Floats

    @property
    def figure(self) -> str:
        own = self.block + self.goal.figure
        return f"{self.plate}:{own}" if self.plate else own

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
        goal = self.goal
        limits = limits_text(goal.low, goal.high, goal.unit)
        words = f"{goal.meaning} is {level_text(self.worst, goal.unit)}, for {limits}"
        if self.met or (best := goal.bode_fano) is None:
            return words
        reach = "only endless sections reach"
        if best < (goal.least_return_loss or 0):
            reach = "no lossless network passes"
        limit = f"the Bode-Fano limit of this load over this band is {level_text(best)}"
        return f"{words} ({limit}, which {reach})"


def level_text(level: float, unit: str = "dB") -> str:
    """A level with one decimal, or with two if it is small."""
    return f"{level:.{2 if abs(level) < 5 else 1}f} {unit}".rstrip()


def limits_text(low: float | None, high: float | None, unit: str = "dB") -> str:
    if low is not None and high is not None:
        return f"{level_text(low, '')} to {level_text(high, unit)}"
    if low is not None:
        return f"at least {level_text(low, unit)}"
    return f"at most {level_text(high or 0, unit)}"
