"""The whole amplifier: both drawn plates with the device between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from artwork.amplifier.spec import AmplifierSpec
from synth.amplifier import Noise, from_s, stability
from synth.amplifier.gain import Stability, input_reflection, joined, output_reflection
from synth.amplifier.noise import behind_passive, passive_correlation, seen_through
from synth.constants import Complexes, Floats
from synth.network.conversions import decibels


@dataclass(frozen=True)
class Response:
    """Arrays run over `brief.frequencies`."""

    brief: AmplifierSpec
    input: Complexes
    output: Complexes

    @cached_property
    def s(self) -> Complexes:
        return joined(joined(self.input, self.brief.s), self.output)

    @cached_property
    def stability(self) -> Stability:
        return stability(self.s)

    @property
    def gain(self) -> Floats:
        return decibels(np.abs(self.s[:, 1, 0]) ** 2)

    def return_loss(self, port: int) -> Floats:
        return -decibels(np.abs(self.s[:, port, port]) ** 2 + 1e-12)

    @cached_property
    def noise_rows(self) -> NDArray[np.bool_]:
        return self.brief.device.has_noise_at(self.brief.frequencies)

    @cached_property
    def noise(self) -> Noise:
        """At the noise rows alone; the plates' losses add theirs at 290 K."""
        rows = self.noise_rows
        first, device, last = (
            from_s(s[rows], "abcd") for s in (self.input, self.brief.s, self.output)
        )
        if not rows.any():
            return Noise.of(first)
        own = self.brief.device.noise_at(self.brief.frequencies[rows]).correlation
        behind = own + seen_through(device, passive_correlation(last))
        return Noise.of(behind_passive(first, behind))

    @cached_property
    def noise_figure(self) -> Floats:
        """From a 50 Ω source; NaN where the device has no noise data."""
        figure = np.full(len(self.s), np.nan)
        figure[self.noise_rows] = self.noise.figure(0)
        return figure

    @property
    def unsafe_bands(self) -> list[tuple[float, float]]:
        """Where some passive source or load could make it oscillate."""
        return self._bands(self.stability.mu < 1)

    @cached_property
    def oscillating(self) -> NDArray[np.bool_]:
        """Where a wave comes back larger and in phase at either port of the device, between 50 Ω
        ends. The stability factor of the whole cannot see such an inner loop."""
        source, load = self.input[:, 1, 1], self.output[:, 0, 0]
        loops = np.array(
            [
                input_reflection(self.brief.s, load) * source,
                output_reflection(self.brief.s, source) * load,
            ]
        )
        before, after = loops[:, :-1], loops[:, 1:]
        crosses = before.imag * after.imag < 0
        rise = np.where(crosses, after.imag - before.imag, 1)
        on_axis = before.real - before.imag * (after.real - before.real) / rise
        return np.append((crosses & (on_axis >= 1)).any(axis=0), False)

    @property
    def oscillating_bands(self) -> list[tuple[float, float]]:
        return self._bands(self.oscillating)

    def _bands(self, flags: NDArray[np.bool_]) -> list[tuple[float, float]]:
        edges, f = np.flatnonzero(np.diff(np.r_[0, flags, 0])), self.brief.frequencies
        return [(float(f[a]), float(f[b - 1])) for a, b in edges.reshape(-1, 2)]
