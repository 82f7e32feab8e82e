"""A substrate at the frequencies of one analysis."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from synth import microstrip
from synth.constants import Complexes, Floats
from synth.substrate import Substrate

T = TypeVar("T")


class Medium:
    """A substrate and a list of frequencies, with a cache of the line that each width makes."""

    def __init__(self, substrate: Substrate, frequency: ArrayLike) -> None:
        self.substrate = substrate
        self.frequency: Floats = np.atleast_1d(np.asarray(frequency, float))
        self._lines: dict[float, microstrip.Line] = {}
        self._kept: dict[Hashable, Any] = {}

    @cached_property
    def j_omega(self) -> Complexes:
        return np.asarray(2j * np.pi * self.frequency)

    @property
    def lossless(self) -> bool:
        return self.substrate == self.substrate.lossless()

    def kept(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """A model's result, worked out once for each key while the plate around it is adjusted."""
        if key not in self._kept:
            self._kept[key] = work_out()
        return cast(T, self._kept[key])

    def line(self, width: float) -> microstrip.Line:
        if width not in self._lines:
            self._lines[width] = microstrip.line(width, self.substrate, self.frequency)
        return self._lines[width]
