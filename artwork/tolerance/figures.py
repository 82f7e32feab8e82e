"""The figures of merit of each trial, and the limits that they are held to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from artwork.amplifier.response import Response
from artwork.amplifier.spec import AmplifierSpec
from artwork.design.tolerance import Limit
from synth.constants import Complexes, Floats
from synth.errors import InputError, suggestion
from synth.network.conversions import decibels

_FLOOR_DB = -60.0  # a lower level says nothing about a real plate
_DEFAULT_CHANGE = 0.05
_GAIN_LOST, _NOISE_ADDED, _MATCH_LOST, _GOOD_MATCH = 0.5, 0.2, 1.0, 10.0  # dB


@dataclass(frozen=True)
class Figure:
    """One figure of merit, such as gain or S21, in every trial."""

    name: str
    unit: str
    values: Floats  # [trial, frequency]: the nominal trial first, and the design frequency first
    default_limit: Limit | None = None  # when the design gives no limits

    def passes(self, limit: Limit) -> Floats:
        """True for each trial in which the figure is within the limit at every frequency."""
        low = -np.inf if limit.min is None else limit.min
        high = np.inf if limit.max is None else limit.max
        return np.asarray(((self.values >= low) & (self.values <= high)).all(axis=1))


@dataclass(frozen=True)
class _Repeated(AmplifierSpec):
    """An amplifier whose frequencies are repeated for each trial, so that all trials are worked out
    at once."""

    rows: Floats

    @cached_property
    def frequencies(self) -> Floats:
        return self.rows


def amplifier_figures(
    spec: AmplifierSpec, first: Complexes, second: Complexes, frequencies: Floats, in_band: int
) -> Iterator[Figure]:
    """An amplifier's gain, noise figure, return losses and μ, from its two plates' S-parameters in
    each trial. Beyond the first `in_band` frequencies only stability is judged."""
    rows = np.tile(frequencies, len(first))
    repeated = _Repeated(spec.design, spec.table, spec.device, (), rows)
    response = Response(repeated, first.reshape(-1, 2, 2), second.reshape(-1, 2, 2))

    def banded(values: Floats) -> Floats:
        return values.reshape(len(first), -1)[:, :in_band]

    gain = banded(response.gain)
    yield Figure("gain", "dB", gain, _at_least(gain[0].min() - _GAIN_LOST))
    if np.isfinite(noise := banded(response.noise_figure)).all():
        default_limit = Limit(max=round(float(noise[0].max()) + _NOISE_ADDED, 2))
        yield Figure("noise_figure", "dB", noise, default_limit)
    for port, side in enumerate(("input",) if spec.device.unmeasured else ("input", "output")):
        loss = np.minimum(banded(response.return_loss(port)), -_FLOOR_DB)
        default_limit = _at_least(min(loss[0].min() - _MATCH_LOST, _GOOD_MATCH))
        yield Figure(f"{side}_return_loss", "dB", loss, default_limit)
    if spec.device.unmeasured:
        return
    mu = response.stability.mu.reshape(len(first), -1).min(axis=1, keepdims=True)
    yield Figure("mu", "", mu, _at_least(1) if mu[0, 0] >= 1 else None)


def plate_figures(name: str, s: Complexes) -> Iterator[Figure]:
    """A plate's change from its nominal S-parameters, and each S-parameter in dB, in each trial."""
    yield Figure(f"{name}:delta_s", "", np.abs(s - s[0]).max(axis=(2, 3)))
    # The phase through a long filter moves far, and seldom matters.
    moved = np.abs(np.abs(s) - np.abs(s[0])).max(axis=(2, 3))
    yield Figure(f"{name}:delta_magnitude", "", moved, Limit(max=_DEFAULT_CHANGE))
    for driven in range(s.shape[-1]):
        for port in range(driven, s.shape[-1]):
            level = decibels(np.maximum(np.abs(s[..., port, driven]) ** 2, 10 ** (_FLOOR_DB / 10)))
            yield Figure(f"{name}:S{port + 1}{driven + 1}", "dB", level)


def limits(given: Mapping[str, Limit], figures: Sequence[Figure]) -> dict[str, Limit]:
    """The limit on each figure, by the figure's name. A limit that names no plate holds for every
    plate, and the defaults hold if none is given."""
    if not given:
        return {figure.name: figure.default_limit for figure in figures if figure.default_limit}
    found: dict[str, Limit] = {}
    for key, limit in sorted(given.items(), key=lambda entry: ":" in entry[0]):
        names = [f.name for f in figures if key in (f.name, f.name.rpartition(":")[2])]
        if not names:
            hint = suggestion(key, (figure.name for figure in figures))
            raise InputError(f'limits: this design has no figure "{key}". {hint}')
        found |= dict.fromkeys(names, limit)
    return found


def _at_least(value: float) -> Limit:
    return Limit(min=round(float(value), 2))
