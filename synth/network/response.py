"""A network's S-parameters and noise over a band, and the figures that follow from them."""

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import Complexes, Floats
from synth.network.nodal import thermal_noise
from synth.records import record


@record
class Response:
    frequencies: Floats
    s: Complexes  # [frequency, port, port]
    # The correlation of the noise waves that leave the ports, over k·290 K; none if it is passive.
    noise: Complexes | None = None

    @property
    def noise_figure(self) -> Floats:
        """From port 1 to port 2, in dB."""
        noise = thermal_noise(self.s) if self.noise is None else self.noise
        gain = np.maximum(np.abs(self.s[:, 1, 0]) ** 2, 1e-30)
        return np.asarray(10 * np.log10(1 + np.maximum(noise[:, 1, 1].real, 0) / gain))

    def at(self, frequencies: Floats) -> "Response":
        """Its rows that are nearest to these frequencies."""
        rows = np.abs(self.frequencies - frequencies[:, None]).argmin(axis=1)
        noise = None if self.noise is None else self.noise[rows]
        return Response(self.frequencies[rows], self.s[rows], noise)

    def terminated(self, reflections: ArrayLike) -> "Response":
        """The same in power waves (Kurokawa, 1965), between terminations that have these
        reflections at 50 Ω: [port] or [frequency, port]."""
        gamma = np.broadcast_to(reflections, self.s.shape[:2])[:, None, :]
        identity, passed = np.eye(self.s.shape[-1]), np.sqrt(1 - np.abs(gamma) ** 2)
        outwards = passed.mT * np.linalg.inv(identity - self.s * gamma)
        s = outwards @ self.s * passed - identity * gamma.conj()
        noise = None if self.noise is None else outwards @ self.noise @ outwards.conj().mT
        return Response(self.frequencies, s, noise)
