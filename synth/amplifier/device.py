"""A transistor's small-signal data over frequency."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from synth.amplifier.noise import Noise, noise_waves, seen_through
from synth.constants import Complexes, Floats
from synth.errors import InputError
from synth.network.conversions import from_s, to_s
from synth.network.twoport import entries, matrix
from synth.records import public_record
from synth.units import engineering

_CLOSE = 1e-9  # relative; the same frequency, written in other units
_MOST_PASSIVE_GAIN = 1.1


@public_record
class Device:
    """S-parameters, and a two-port's noise. Both are interpolated, and never extrapolated."""

    frequency: Floats
    s: Complexes  # at 50 Ω
    noise_frequency: Floats
    noise: Noise
    common_lead_inductance: float = 0.0
    unmeasured: tuple[str, ...] = ()  # parameters, like "S12", that are not known and stand at zero

    @property
    def ports(self) -> int:
        return int(self.s.shape[-1])

    @cached_property
    def active(self) -> bool:
        """Whether it has more gain, at any frequency, than an error of measurement explains."""
        return bool(np.linalg.matrix_norm(self.s, ord=2).max() > _MOST_PASSIVE_GAIN)

    def covers(self, frequency: ArrayLike) -> NDArray[np.bool_]:
        """Whether each frequency lies within the rows of S-parameters."""
        return _covers(self.frequency, frequency)

    def require(self, frequency: ArrayLike) -> None:
        """Refuse frequencies that lie beyond the rows of S-parameters."""
        _require(self.frequency, frequency, "S-parameters")

    def s_at(self, frequency: ArrayLike) -> Complexes:
        """The S-parameters at 50 Ω, with any common lead."""
        s = self._bare_s(frequency)
        if not self.common_lead_inductance:
            return s
        lead = 2j * np.pi * np.asarray(frequency) * self.common_lead_inductance
        return to_s(_impedances(s) + np.asarray(lead)[..., None, None], "z")

    def has_noise_at(self, frequency: ArrayLike) -> NDArray[np.bool_]:
        """Whether each frequency lies within the noise rows."""
        return _covers(self.noise_frequency, frequency)

    def noise_at(self, frequency: ArrayLike) -> Noise:
        """The noise parameters, with any common lead."""
        _require(self.noise_frequency, frequency, "noise data")
        f, rows = np.asarray(frequency, float), self.noise_frequency
        nf_min, rn = (np.interp(f, rows, values) for values in (self.noise.nf_min, self.noise.rn))
        noise = Noise(nf_min, _between(f, rows, self.noise.gamma_opt), rn)
        if not self.common_lead_inductance:
            return noise
        # A lossless common lead leaves the open-circuit noise voltages as they are.
        z11, _, z21, _ = entries(_impedances(self._bare_s(f)))
        a, _, c, _ = entries(from_s(self.s_at(f), "abcd"))
        change = matrix(1, -a, 0, -c) @ matrix(1, -z11, 0, -z21)
        return Noise.of(seen_through(change, noise.correlation))

    def correlation_at(self, frequency: Floats) -> Complexes:
        """The chain correlation matrix of its noise, which is zero beyond the noise rows."""
        known, rows = np.zeros((len(frequency), 2, 2), complex), self.has_noise_at(frequency)
        if rows.any():
            known[rows] = self.noise_at(frequency[rows]).correlation
        return known

    def noise_waves_at(self, frequency: Floats) -> Complexes | None:
        """The correlation of its noise waves over k·290 K, which is NaN beyond the noise rows.

        None for a passive device with no such rows, whose noise follows from its loss.
        """
        if not (self.active or len(self.noise_frequency)):
            return None
        waves = np.full((len(frequency), self.ports, self.ports), np.nan, complex)
        if (known := self.has_noise_at(frequency)).any():
            f = frequency[known]
            waves[known] = noise_waves(self.s_at(f), self.noise_at(f).correlation)
        return waves

    def with_common_lead(self, inductance: float) -> "Device":
        """The same device with an inductance, in henries, between its common pin and ground."""
        return replace(self, common_lead_inductance=inductance)

    def _bare_s(self, frequency: ArrayLike) -> Complexes:
        self.require(frequency)
        f = np.asarray(frequency, float)
        each = [_between(f, self.frequency, x) for x in self.s.reshape(len(self.s), -1).T]
        return np.stack(each, axis=-1).reshape(*f.shape, self.ports, self.ports)


def _impedances(s: Complexes) -> Complexes:
    """The Z-parameters. An ideal open gate has none, so it is given a trace of loss."""
    return from_s(s * (1 - 1e-9), "z")


def _covers(rows: Floats, frequency: ArrayLike) -> NDArray[np.bool_]:
    low, high = (rows[0], rows[-1]) if len(rows) else (np.inf, 0.0)
    f = np.asarray(frequency)
    return np.asarray((f >= low * (1 - _CLOSE)) & (f <= high * (1 + _CLOSE)))


def _require(rows: Floats, frequency: ArrayLike, what: str) -> None:
    if (outside := np.asarray(frequency)[~_covers(rows, frequency)]).size:
        span = " to ".join(engineering(f, "Hz") for f in dict.fromkeys([*rows[:1], *rows[-1:]]))
        raise InputError(
            f"the device has no {what} at {engineering(float(outside.flat[0]), 'Hz')}"
            f"{f', only at {span}' if span else ''}, and none are extrapolated. "
            "Use data that cover this frequency."
        )


def _between(frequency: Floats, rows: Floats, values: Complexes) -> Complexes:
    """Interpolate magnitude and angle, or along a line where a small value passes the origin."""
    arc = np.interp(frequency, rows, abs(values))
    arc = arc * np.exp(1j * np.interp(frequency, rows, np.unwrap(np.angle(values))))
    before = np.clip(np.searchsorted(rows, frequency) - 1, 0, len(rows) - 1)
    a, b = values[before], values[np.minimum(before + 1, len(rows) - 1)]
    passes_origin = ((a * b.conj()).real < 0) & (abs(a - b) < 0.5)
    return np.asarray(np.where(passes_origin, np.interp(frequency, rows, values), arc))[()]
