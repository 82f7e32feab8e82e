"""Finding the one free dimension at which a part's solved value is the value asked for."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from synth.lumped.shape import Shape, Trial
from synth.substrate import Substrate

Measure = Callable[[Shape], float]  # a shape's solved value; infinite too near its resonance

_TOLERANCE, _ACCEPTABLE = 0.003, 0.02  # relative errors: one ends a search, one is accepted
_MOST_SOLVES = 9  # for one trial


class Sizer:
    """Sizes one kind of shape with the same dimensions fixed, and remembers what it has solved."""

    def __init__(
        self, trials: Callable[[float], Iterable[Trial]], measure: Measure, substrate: Substrate
    ) -> None:
        self._trials, self._measure, self._substrate = trials, measure, substrate
        self._solved: dict[Shape, float] = {}

    def shape_for(self, value: float) -> Shape | None:
        """The shape whose solved value is nearest to `value`, or None if none is within 2 %."""
        for trial in dict.fromkeys(self._trials(value)):
            solved = _search(trial, value, self._measure, self._substrate)
            self._solved |= {
                shape: found for shape, found in solved.items() if math.isfinite(found)
            }
            if any(abs(found / value - 1) < _TOLERANCE for found in solved.values()):
                break
        best = min(self._solved, key=lambda shape: abs(self._solved[shape] - value), default=None)
        return best if best and abs(self._solved[best] / value - 1) < _ACCEPTABLE else None

    def reachable(self, tiny: float) -> list[float]:
        """Some values that can be made, including the least and nearly the greatest. `tiny` is a
        value below the least."""
        self.shape_for(tiny)
        for _ in range(6 if self._solved else 0):
            if not self.shape_for(2.5 * max(self._solved.values())):
                break
        return list(self._solved.values())


def _search(
    trial: Trial, value: float, measure: Measure, substrate: Substrate
) -> dict[Shape, float]:
    """The shapes tried in a search for `value`, with their solved values. It is the secant method
    on the handbook value, which the solved one follows closely."""

    def shape_at(size: float) -> Shape:
        change: dict[str, Any] = {trial.key: max(round(float(size), 4), trial.low)}
        return replace(trial.shape, **change)

    sizes = [x for x in np.geomspace(trial.low, trial.high, 48) if not shape_at(x).flaw()]
    if not sizes or trial.high < trial.low:
        return {}
    guesses = np.log([shape_at(size).guess(substrate) for size in sizes])
    order = np.argsort(guesses)
    guesses, log_sizes = guesses[order], np.log(sizes)[order]

    solved: dict[Shape, float] = {}
    errors: list[tuple[float, float]] = []
    aim, low, high, slope, beyond = math.log(value), -math.inf, math.inf, 1.0, False
    for _ in range(_MOST_SOLVES):
        aim = min(max(aim, guesses[0]), guesses[-1])
        shape = shape_at(math.exp(np.interp(aim, guesses, log_sizes)))
        if shape in solved or high - low < _TOLERANCE:
            break
        solved[shape] = found = measure(shape)
        if abs(error := math.log(found / value)) < _TOLERANCE:
            break
        low, high = (low, aim) if error > 0 else (aim, high)
        if math.isinf(error):
            beyond, aim = True, aim - 0.4 if math.isinf(low) else (low + high) / 2
        else:
            slope = max((error - errors[-1][1]) / (aim - errors[-1][0]), 0.2) if errors else 1.0
            errors.append((aim, error))
            aim -= error / slope
        # Give up if even a steep rise would not reach the value before the part resonates.
        if beyond and errors and errors[-1][1] + 1.6 * slope * (high - errors[-1][0]) < 0:
            break
        if not low < aim < high:
            aim = (low + high) / 2
    return solved
