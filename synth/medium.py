"""A substrate at the frequencies of one analysis."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from synth import microstrip
from synth.constants import Complexes, Floats
from synth.memo import Memo
from synth.substrate import Substrate


class Medium:
    """A substrate and a list of frequencies, with a cache of the line that each width makes."""

    def __init__(self, substrate: Substrate, frequency: ArrayLike) -> None:
        self.substrate = substrate
        self.frequency: Floats = np.atleast_1d(np.asarray(frequency, float))
        self._lines: dict[float, microstrip.Line] = {}
        self.kept = Memo()  # the results of models, while the plate around them is adjusted

    @cached_property
    def j_omega(self) -> Complexes:
        return np.asarray(2j * np.pi * self.frequency)

    @property
    def lossless(self) -> bool:
        return self.substrate == self.substrate.lossless()

    def line(self, width: float) -> microstrip.Line:
        if width not in self._lines:
            self._lines[width] = microstrip.line(width, self.substrate, self.frequency)
        return self._lines[width]
