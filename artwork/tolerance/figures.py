"""The figures of merit of each trial, and the limits that they are held to."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from artwork.core.goals import Outcome, level_of
from artwork.design.tolerance import Limit
from artwork.tolerance.model import Trials
from synth.amplifier.gain import stability
from synth.constants import Floats
from synth.errors import InputError, suggestion
from synth.network.response import Response
from synth.records import record

_FLOOR_DB = -60.0  # a lower level says nothing about a real plate
_DEFAULT_CHANGE = 0.05
_GAIN_LOST, _NOISE_ADDED, _MATCH_LOST, _GOOD_MATCH = 0.5, 0.2, 1.0, 10.0  # dB


@record
class Figure:
    """One figure of merit, such as gain or S21, and the limits that it is held to, if any."""

    name: str
    unit: str
    levels: Callable[[Trials], Floats]  # [trial, frequency], with the design frequency first
    low: float | None = None
    high: float | None = None
    outcome: Outcome | None = None  # the goal that it stands for

    @property
    def held(self) -> bool:
        return self.low is not None or self.high is not None

    @property
    def is_stability(self) -> bool:
        return self.outcome is None and self.name.rpartition(":")[2] == "mu"

    def margins(self, levels: Floats) -> Floats:
        """How far each level lies inside the limits; negative outside."""
        low = -np.inf if self.low is None else self.low
        high = np.inf if self.high is None else self.high
        return np.asarray(np.minimum(levels - low, high - levels))


def goal_figure(outcome: Outcome, nominal: Trials | None = None) -> Figure:
    """With `nominal`, whose model is not the one that judged the goal, it is moved to agree."""
    goal = outcome.goal

    def levels(trials: Trials) -> Floats:
        return np.array([goal.level(each) for each in trials.at(outcome.frequencies).each()])

    shift = outcome.worst - replace(outcome, levels=levels(nominal)[0]).worst if nominal else 0.0
    return Figure(
        outcome.figure, goal.unit, lambda t: levels(t) + shift, goal.low, goal.high, outcome
    )


def amplifier_figures(
    prefix: str, nominal: Trials, band: Floats, measured: bool
) -> Iterator[Figure]:
    """Gain, noise figure, return losses and μ, each with its usual limit. μ is the least at all of
    the frequencies. Unless S12 and S22 were `measured`, the output and μ are not known."""

    def banded(level: Callable[[Response], Floats]) -> Callable[[Trials], Floats]:
        return lambda trials: level(trials.at(band).flat).reshape(-1, len(band))

    def return_loss(port: int) -> Callable[[Trials], Floats]:
        return banded(lambda r: np.minimum(-level_of(r.s[:, port, port]), -_FLOOR_DB))

    def least_mu(trials: Trials) -> Floats:
        mu = np.minimum(stability(trials.flat.s).mu, 1e3).reshape(len(trials.s), -1)
        return np.asarray(mu.min(axis=1, keepdims=True))

    gain, noise = banded(lambda r: level_of(r.s[:, 1, 0])), banded(lambda r: r.noise_figure)
    yield Figure(f"{prefix}gain", "dB", gain, _rounded(gain(nominal).min() - _GAIN_LOST))
    if np.isfinite(own := noise(nominal)).all():
        yield Figure(f"{prefix}noise_figure", "dB", noise, high=_rounded(own.max() + _NOISE_ADDED))
    for port, side in enumerate(("input", "output") if measured else ("input",)):
        least = min(return_loss(port)(nominal).min() - _MATCH_LOST, _GOOD_MATCH)
        yield Figure(f"{prefix}{side}_return_loss", "dB", return_loss(port), _rounded(least))
    if measured:
        yield Figure(f"{prefix}mu", "", least_mu, 1.0 if least_mu(nominal).min() >= 1 else None)


def plate_figures(name: str, nominal: Trials, band: Floats) -> Iterator[Figure]:
    """A plate's change from its nominal S-parameters, and each S-parameter in dB."""
    own = nominal.at(band).s

    def change(trials: Trials) -> Floats:
        return np.asarray(np.abs(trials.at(band).s - own).max(axis=(2, 3)))

    def change_of_magnitude(trials: Trials) -> Floats:
        return np.asarray(np.abs(np.abs(trials.at(band).s) - np.abs(own)).max(axis=(2, 3)))

    def level(port: int, driven: int) -> Callable[[Trials], Floats]:
        return lambda t: np.maximum(level_of(t.at(band).s[..., port, driven]), _FLOOR_DB)

    yield Figure(f"{name}:delta_s", "", change)
    # The phase through a long filter moves far, and seldom matters.
    yield Figure(f"{name}:delta_magnitude", "", change_of_magnitude, high=_DEFAULT_CHANGE)
    for driven in range(own.shape[-1]):
        for port in range(driven, own.shape[-1]):
            yield Figure(f"{name}:S{port + 1}{driven + 1}", "dB", level(port, driven))


def unlimited(figure: Figure) -> Figure:
    return replace(figure, low=None, high=None)


def given_limits(given: Mapping[str, Limit], names: Sequence[str]) -> dict[str, Limit]:
    """The limit on each figure, by its name. One that names no plate holds for every plate."""
    found: dict[str, Limit] = {}
    for key, limit in sorted(given.items(), key=lambda entry: ":" in entry[0]):
        if not (meant := [name for name in names if key in (name, name.rpartition(":")[2])]):
            raise InputError(f'limits: this design has no figure "{key}". {suggestion(key, names)}')
        found |= dict.fromkeys(meant, limit)
    return found


def _rounded(value: float) -> float:
    return round(float(value), 2)
