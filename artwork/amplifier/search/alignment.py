"""The quick model, made to stand in for a placed or a solved plate.

This is space mapping (Bandler and others, 1994). The model's strips are shifted in length, and its
ports in phase, until it responds as the plate does. What still differs is added.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from artwork.amplifier.search.quick import NUDGE, QuickModel
from synth.amplifier.cascade import Cascade
from synth.constants import Complexes, Floats, Indices
from synth.optimiser import descend

_LONGEST_SHIFT = 0.4  # radians
_DAMPING = 0.01


class Aligned:
    """`plate` is the response at every frequency of the row that the `model` starts from."""

    def __init__(self, model: QuickModel, plate: Cascade, rows: Indices, band: Indices) -> None:
        """`rows` are those of the model, and `band` are the ones among them that have goals."""
        spec = model.row.catalogue.spec
        self._model, self._ratios = model, spec.frequencies[rows] / spec.design.frequency
        true = Cascade(
            plate.s[:, rows],
            plate.noise_factor[:, rows],
            plate.to_source[..., rows],
            plate.to_load[..., rows],
        )
        both = self._shift_and_delays(true.s, np.isin(rows, band))
        self.shift, self.here = both[:-2], model.cascade(model.start + both[:-2])
        self.true = replace(true, s=self._delayed(true.s, -both[None, -2:]))

    def corrected(self, cascade: Cascade) -> Cascade:
        """A response of the shifted model, changed by as much as takes it to the plate's."""
        quick, true = self.here, self.true
        s = cascade.s + true.s - quick.s
        s[..., 1, 0] = cascade.s[..., 1, 0] * true.s[..., 1, 0] / quick.s[..., 1, 0]
        return Cascade(
            s,
            cascade.noise_factor + true.noise_factor - quick.noise_factor,
            cascade.to_source + true.to_source - quick.to_source,
            cascade.to_load + true.to_load - quick.to_load,
        )

    def _shift_and_delays(self, wanted: Complexes, in_band: NDArray[np.bool_]) -> Floats:
        model, count = self._model, len(self._model.start) + 2
        weights = np.where(in_band, 1 / np.sqrt(in_band.sum()), 0.5 / np.sqrt(len(in_band)))
        weights = weights[:, None, None] / np.maximum(abs(wanted), 1)

        def residuals(both: Floats, nudged: bool = False) -> Floats:
            s = model.cascade(model.start + both[:-2], nudged).s
            s = np.concatenate([s, s[[0, 0]]]) if nudged else s
            delays = (both + NUDGE * np.eye(len(s), count, -1))[:, -2:]
            apart = (weights * (self._delayed(s, delays) - wanted)).reshape(len(s), -1)
            return np.hstack([apart.real, apart.imag])

        def jacobian(both: Floats) -> Floats:
            each = residuals(both, nudged=True)
            return np.asarray((each[1:] - each[0]).T / NUDGE)

        reach = np.array([_LONGEST_SHIFT] * (count - 2) + [np.pi] * 2)
        bounds = np.column_stack([-reach, reach])
        return descend(
            lambda both: residuals(both)[0],
            bounds,
            damping=_DAMPING,
            most_slopes=5,
            slopes=jacobian,
        )[0]

    def _delayed(self, s: Complexes, delays: Floats) -> Complexes:
        """With so many more radians of line at each port in each trial, at the design frequency."""
        turn = np.exp(-1j * self._ratios[:, None] * delays[:, None])[..., None]
        return np.asarray(turn * s * turn.mT)
