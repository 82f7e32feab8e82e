"""A plot against frequency, with its limits, laid out for the report's SVG."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from artwork.core.goals import Outcome, limits_text
from synth.constants import Floats
from synth.records import record
from synth.units import spans

COLOURS = ("#1565c0", "#d1620a", "#2e7d32", "#7b3fa0", "#00838f", "#5d4037", "#ad1457", "#616161")

_LEFT, _TOP, _RIGHT, _BOTTOM = 46, 8, 528, 252  # of the axes, in a picture of 540 by 290
_STROKE_OF_A_POINT = 9  # each way, for a limit at one frequency
_ROWS_OF_A_SWEEP = 140  # with fewer, they are a data file's, and may be far apart
_HATCHED = 12  # the depth of the mark on a limit's forbidden side


@record
class Curve:
    label: str
    frequencies: Floats
    values: Floats
    outcomes: tuple[Outcome, ...] = ()  # whose limits hold for it
    dashed: bool = False


@record
class LimitMark:
    """One limit over its band, in the picture's coordinates."""

    left: float
    right: float
    y: float
    hatch_top: float
    colour: str
    met: bool
    curve: str
    words: str
    band: tuple[float, float]  # GHz


@record
class Plot:
    title: str
    unit: str
    curves: tuple[Curve, ...]
    band: tuple[float, float]  # Hz
    span: tuple[float, float]  # the lowest and the highest value that must be seen
    design_frequency: float

    box = (_LEFT, _TOP, _RIGHT - _LEFT, _BOTTOM - _TOP)
    hatched = _HATCHED

    @cached_property
    def _levels(self) -> list[float]:
        low, high = self.span
        middle, least = (low + high) / 2, 0.1 if self.unit else 0.01
        return _ticks(min(low, middle - least), max(high, middle + least), outwards=True)

    @property
    def x_ticks(self) -> list[tuple[float, str]]:
        return [(self.x(f), f"{f / 1e9:g}") for f in _ticks(*self.band, outwards=False)]

    @property
    def y_ticks(self) -> list[tuple[float, str]]:
        return [(self.y(level), f"{level:zg}".replace("-", "−")) for level in self._levels]

    def x(self, frequency: float) -> float:
        low, high = self.band
        return round(_LEFT + (_RIGHT - _LEFT) * (frequency - low) / (high - low), 2)

    def y(self, value: float) -> float:
        low, high = self._levels[0], self._levels[-1]
        return round(_BOTTOM - (_BOTTOM - _TOP) * (value - low) / (high - low), 2)

    @property
    def transform(self) -> str:
        """From GHz and values to the picture. Curves are held so, and the read-out reads them."""
        across = (_RIGHT - _LEFT) * 1e9 / (self.band[1] - self.band[0])
        up = (_TOP - _BOTTOM) / (self._levels[-1] - self._levels[0])
        return f"matrix({across:.9g} 0 0 {up:.9g} {self.x(0)} {self.y(0)})"

    @property
    def paths(self) -> list[tuple[Curve, str, str]]:
        """Each curve with its colour and its path, which breaks where it has no value."""
        found = []
        for number, curve in enumerate(self.curves):
            points = zip((curve.frequencies / 1e9).tolist(), curve.values.tolist(), strict=True)
            text = " ".join(f"{f:.7g},{y:z.3f}" if math.isfinite(y) else "|" for f, y in points)
            pieces = (piece.strip() for piece in text.split("|"))
            path = "".join(f"M{piece}{'h0' * (' ' not in piece)}" for piece in pieces if piece)
            found.append((curve, COLOURS[number % len(COLOURS)], path))
        return found

    @property
    def limits(self) -> list[LimitMark]:
        marks = []
        for number, curve in enumerate(self.curves):
            for each in curve.outcomes:
                goal, colour = each.goal, COLOURS[number % len(COLOURS)]
                left, right = self.x(each.frequencies[0]), self.x(each.frequencies[-1])
                wider = max(_STROKE_OF_A_POINT - (right - left) / 2, 0)
                words = f"{limits_text(goal.low, goal.high, goal.unit)} at {spans([goal.band])}"
                band = goal.band[0] / 1e9, goal.band[1] / 1e9
                for limit, rise in ((goal.low, 0), (goal.high, _HATCHED)):
                    if limit is not None:
                        y, ends = self.y(limit), (left - wider, right + wider)
                        marks.append(
                            LimitMark(
                                *ends, y, y - rise, colour, each.met, curve.label, words, band
                            )
                        )
        return marks


def gaps(frequencies: Floats) -> NDArray[np.intp]:
    """Each row that lies far beyond the one before it, as a goal's band may beyond the sweep."""
    if len(frequencies) < _ROWS_OF_A_SWEEP:
        return np.zeros(0, np.intp)
    return 1 + np.flatnonzero(np.diff(frequencies) > 0.1 * np.ptp(frequencies))


def _ticks(low: float, high: float, outwards: bool) -> list[float]:
    """Round numbers between two values, or with `outwards` from under one to over the other."""
    decade = 10 ** math.floor(math.log10((high - low) / 8))
    step = next(n * decade for n in (1, 2, 5, 10) if (high - low) / (n * decade) <= 8)
    first, last = round(low / step, 6), round(high / step, 6)
    ends = (
        (math.floor(first), math.ceil(last)) if outwards else (math.ceil(first), math.floor(last))
    )
    return [float(f"{n * step:.9g}") for n in np.arange(ends[0], ends[1] + 1)]
