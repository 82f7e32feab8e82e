"""Finding the one free dimension at which a part's solved value is the value asked for."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from synth.lumped.shape import Shape, Trial
from synth.substrate import Substrate

Measure = Callable[[Shape], float]  # infinite where the part is too near its resonance

_CLOSE, _ACCEPTABLE = 0.003, 0.02
_MOST_SOLVES = 9  # for one trial


class Sizer:
    """For one kind of shape, with the same dimensions fixed."""

    def __init__(
        self, trials: Callable[[float], Iterable[Trial]], measure: Measure, substrate: Substrate
    ) -> None:
        self._trials, self._measure, self._substrate = trials, measure, substrate
        self._met: dict[Shape, float] = {}

    def shape_for(self, value: float) -> Shape | None:
        for trial in dict.fromkeys(self._trials(value)):
            met = _search(trial, value, self._measure, self._substrate)
            self._met |= {shape: found for shape, found in met.items() if math.isfinite(found)}
            if any(abs(found / value - 1) < _CLOSE for found in met.values()):
                break
        best = min(self._met, key=lambda shape: abs(self._met[shape] - value), default=None)
        return best if best and abs(self._met[best] / value - 1) < _ACCEPTABLE else None

    def reachable(self, tiny: float) -> list[float]:
        """Values that can be made, with the least and nearly the greatest among them."""
        self.shape_for(tiny)
        for _ in range(6 if self._met else 0):
            if not self.shape_for(2.5 * max(self._met.values())):
                break
        return list(self._met.values())


def _search(
    trial: Trial, value: float, measure: Measure, substrate: Substrate
) -> dict[Shape, float]:
    """The secant method on the closed form's value, which the solved one follows closely."""

    def shape_at(size: float) -> Shape:
        change: dict[str, Any] = {trial.key: max(round(float(size), 4), trial.low)}
        return replace(trial.shape, **change)

    sizes = [x for x in np.geomspace(trial.low, trial.high, 48) if not shape_at(x).flaw()]
    if not sizes or trial.high < trial.low:
        return {}
    guesses = np.log([shape_at(size).guess(substrate) for size in sizes])
    order = np.argsort(guesses)
    guesses, log_sizes = guesses[order], np.log(sizes)[order]

    met: dict[Shape, float] = {}
    errors: list[tuple[float, float]] = []
    aim, low, high, slope, beyond = math.log(value), -math.inf, math.inf, 1.0, False
    for _ in range(_MOST_SOLVES):
        aim = min(max(aim, guesses[0]), guesses[-1])
        shape = shape_at(math.exp(np.interp(aim, guesses, log_sizes)))
        if shape in met or high - low < _CLOSE:
            break
        met[shape] = found = measure(shape)
        if abs(error := math.log(found / value)) < _CLOSE:
            break
        low, high = (low, aim) if error > 0 else (aim, high)
        if math.isinf(error):
            beyond, aim = True, aim - 0.4 if math.isinf(low) else (low + high) / 2
        else:
            slope = max((error - errors[-1][1]) / (aim - errors[-1][0]), 0.2) if errors else 1.0
            errors.append((aim, error))
            aim -= error / slope
        # Resonance may bar the way: give up once even a steep rise would not get there.
        if beyond and errors and errors[-1][1] + 1.6 * slope * (high - errors[-1][0]) < 0:
            break
        if not low < aim < high:
            aim = (low + high) / 2
    return met
