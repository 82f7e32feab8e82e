"""The whole amplifier: both drawn plates with the device between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from artwork.amplifier.spec import AmplifierSpec
from synth.amplifier import Noise, stability
from synth.amplifier.gain import Stability, input_reflection, output_reflection
from synth.amplifier.noise import input_correlation, noise_waves
from synth.constants import Complexes, Floats
from synth.medium import Medium
from synth.network.conversions import decibels
from synth.network.nodal import Network, Solution


@dataclass(frozen=True)
class Response:
    """The predicted response of a whole amplifier. Each array runs over `spec.frequencies`."""

    spec: AmplifierSpec
    input: Complexes
    output: Complexes

    @cached_property
    def s(self) -> Complexes:
        return self._solved(slice(None), None).s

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
        return self.spec.device.has_noise_at(self.spec.frequencies)

    @cached_property
    def noise(self) -> Noise:
        """The amplifier's noise parameters, at the frequencies where the device has noise data. The
        plates' losses add their noise at 290 K."""
        rows = self.noise_rows
        if not rows.any():
            return Noise.of(self.input[rows])
        own = self.spec.device.noise_at(self.spec.frequencies[rows]).correlation
        whole = self._solved(rows, noise_waves(self.spec.s[rows], own))
        return Noise.of(input_correlation(whole.s, whole.noise))

    def _solved(self, rows: slice | NDArray[np.bool_], noise: Complexes | None) -> Solution:
        network = Network(Medium(self.spec.design.substrate, self.spec.frequencies[rows]))
        network.add(self.input[rows], ["source", "base"])
        network.add(self.spec.s[rows], ["base", "collector"], noise)
        network.add(self.output[rows], ["collector", "load"])
        return network.solve(["source", "load"])

    @cached_property
    def noise_figure(self) -> Floats:
        """The noise figure in dB from a 50 Ω source, or NaN where the device has no noise data."""
        figure = np.full(len(self.s), np.nan)
        figure[self.noise_rows] = self.noise.figure(0)
        return figure

    @property
    def unsafe_bands(self) -> list[tuple[float, float]]:
        """The bands in Hz in which some passive source or load could make the amplifier
        oscillate."""
        return self._bands(self.stability.mu < 1)

    @cached_property
    def oscillating(self) -> NDArray[np.bool_]:
        """True at each frequency where, between 50 Ω ends, a wave comes back larger and in phase at
        either port of the device. The stability factor of the whole cannot see such an inner
        loop."""
        source, load = self.input[:, 1, 1], self.output[:, 0, 0]
        loops = np.array(
            [
                input_reflection(self.spec.s, load) * source,
                output_reflection(self.spec.s, source) * load,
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
        edges, f = np.flatnonzero(np.diff(np.r_[0, flags, 0])), self.spec.frequencies
        return [(float(f[a]), float(f[b - 1])) for a, b in edges.reshape(-1, 2)]
