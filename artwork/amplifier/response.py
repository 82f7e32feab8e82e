"""The predicted response of a whole amplifier, on a ridge or on one plate."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from artwork.amplifier.spec import AmplifierSpec
from artwork.core.goals import Outcome
from artwork.simulate.outcomes import outcomes
from synth.amplifier import Noise, stability
from synth.amplifier.cascade import oscillating
from synth.amplifier.gain import Stability, input_reflection, output_reflection
from synth.amplifier.noise import input_correlation, noise_waves
from synth.constants import Complexes, Floats
from synth.medium import Medium
from synth.network import response
from synth.network.conversions import decibels
from synth.network.nodal import Network, Solution
from synth.records import record


@record
class Performance(ABC):
    """The figures of a whole amplifier. Each array runs over `spec.frequencies`."""

    spec: AmplifierSpec

    @cached_property
    @abstractmethod
    def s(self) -> Complexes:
        """From connector to connector."""

    @abstractmethod
    def _noise_waves(self, rows: NDArray[np.bool_]) -> Complexes:
        """The correlation of the noise waves that leave it, with its losses at 290 K."""

    @property
    @abstractmethod
    def terminations(self) -> tuple[Complexes, Complexes]:
        """The source that the first transistor sees, and the load that the last one does."""

    @property
    @abstractmethod
    def loops(self) -> Complexes:
        """The product of the reflections each way, at each port of each transistor."""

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
        known = [device.has_noise_at(self.spec.frequencies) for device in self.spec.devices]
        return np.asarray(np.all(known, axis=0))

    @cached_property
    def noise(self) -> Noise:
        """The amplifier's noise parameters, at the frequencies where there are noise data."""
        if not (rows := self.noise_rows).any():
            return Noise.of(self.s[rows])
        return Noise.of(input_correlation(self.s[rows], self._noise_waves(rows)))

    @cached_property
    def noise_figure(self) -> Floats:
        """The noise figure in dB from a 50 Ω source, or NaN where there are no noise data."""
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
        a port of a transistor. The stability factor of the whole cannot see such an inner loop."""
        return oscillating(self.loops)

    @property
    def oscillating_bands(self) -> list[tuple[float, float]]:
        return self._bands(self.oscillating)

    def _bands(self, flags: NDArray[np.bool_]) -> list[tuple[float, float]]:
        edges, f = np.flatnonzero(np.diff(np.r_[0, flags, 0])), self.spec.frequencies
        return [(float(f[a]), float(f[b - 1])) for a, b in edges.reshape(-1, 2)]


@record
class Response(Performance):
    """Two drawn plates with the device between them."""

    input: Complexes
    output: Complexes

    @cached_property
    def s(self) -> Complexes:
        return self._solved(slice(None), None).s

    @property
    def terminations(self) -> tuple[Complexes, Complexes]:
        return self.input[:, 1, 1], self.output[:, 0, 0]

    @property
    def loops(self) -> Complexes:
        s, (source, load) = self.spec.s, self.terminations
        return np.array([input_reflection(s, load) * source, output_reflection(s, source) * load])

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """How it keeps [goals]."""
        noise = np.full_like(self.s, np.nan)
        if (rows := self.noise_rows).any():
            noise[rows] = self._noise_waves(rows)
        whole = response.Response(self.spec.frequencies, self.s, noise)
        return list(outcomes(self.spec.goals, whole.at))

    def _noise_waves(self, rows: NDArray[np.bool_]) -> Complexes:
        own = self.spec.device.noise_at(self.spec.frequencies[rows]).correlation
        return self._solved(rows, noise_waves(self.spec.s[rows], own)).noise

    def _solved(self, rows: slice | NDArray[np.bool_], noise: Complexes | None) -> Solution:
        network = Network(Medium(self.spec.design.substrate, self.spec.frequencies[rows]))
        network.add(self.input[rows], ["source", "base"])
        network.add(self.spec.s[rows], ["base", "collector"], noise)
        network.add(self.output[rows], ["collector", "load"])
        return network.solve(["source", "load"])
