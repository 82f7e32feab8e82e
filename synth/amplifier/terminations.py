"""Choosing the source and the load for a goal."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from synth.amplifier.gain import (
    input_reflection,
    maximum_gain,
    output_reflection,
    stability,
    transducer_gain,
)
from synth.amplifier.noise import Noise, friis
from synth.constants import Complexes, Floats
from synth.errors import UnmakeableError

LARGEST_REFLECTION = 0.9  # beyond this, a network's own loss takes more than it gains
_CLEAR = 0.95  # the most that a port of a conditionally stable device may reflect
_SHARES = np.linspace(1, 0, 41)  # of the conjugate load


@dataclass(frozen=True)
class Goal:
    kind: Literal["noise", "gain", "cascade"] = "noise"
    noise_limit: float | None = None  # dB, for "gain"
    second_stage: float = 0.0  # its noise figure in dB, for "cascade"

    def cost(self, figure: Floats, gain: Floats) -> Floats:
        """Lower is better."""
        if self.kind == "gain":
            over = 0 if self.noise_limit is None else np.maximum(figure - self.noise_limit, 0)
            return np.asarray(1e4 * over - gain)
        return friis(figure, gain, self.second_stage) if self.kind == "cascade" else figure


def choose(
    s: Complexes, noise: Noise | None, goal: Goal, source: complex | None, stabilised: bool = False
) -> tuple[complex, complex]:
    """The best source, unless one is given, and the load that goes with it.

    A device that is `stabilised` by other means need not be kept from its unstable regions.
    """
    wary = not stabilised and bool(stability(s).mu <= 1)
    if source is None:
        source = _best_source(s, noise, goal, wary)
    load, gain = _loads(s, np.array([source]), wary)
    if not np.isfinite(gain[0]):
        raise UnmakeableError(
            "no terminations keep this device clear of its unstable regions. "
            'Use stability = "unconditional".'
        )
    return source, complex(load[0])


def _best_source(s: Complexes, noise: Noise | None, goal: Goal, wary: bool) -> complex:
    """A grid over the chart, drawn finer around its best point."""
    if goal.kind == "gain" and goal.noise_limit is None and wary:
        raise UnmakeableError(
            f"with K = {stability(s).k:.3f} the device has no conjugate match, "
            "and no highest gain. "
            'Use stability = "unconditional", or give a "noise_limit".'
        )
    steps = np.linspace(-1, 1, 31)
    best = complex(noise.gamma_opt) if noise and goal.kind == "noise" else 0j
    for reach in (2 if best else 1, 0.2, 0.03, 0.004, 0.0005):
        sources = best + reach * np.add.outer(steps, 1j * steps).ravel()
        sources = sources[np.abs(sources) <= LARGEST_REFLECTION]
        gain = _loads(s, sources, wary)[1]
        usable = np.isfinite(gain)
        if usable.any():
            figure = noise.figure(sources[usable]) if noise else np.zeros(usable.sum())
            best = complex(sources[usable][np.argmin(goal.cost(figure, gain[usable]))])
    return best


def _loads(s: Complexes, sources: Complexes, wary: bool) -> tuple[Complexes, Floats]:
    """The conjugate loads, drawn towards 50 Ω as far as keeps the input stable, and their gains."""
    looking_back = output_reflection(s, sources)
    loads = np.outer(looking_back.conj(), _SHARES)
    safe = np.abs(loads) <= LARGEST_REFLECTION
    if wary:
        limits = np.maximum(_CLEAR, (1 + np.abs(np.diagonal(s))) / 2).clip(max=0.999)
        safe &= np.abs(input_reflection(s, loads)) <= limits[0]
        safe &= np.abs(looking_back)[:, None] <= limits[1]
        # More than the maximum stable gain comes only from the brink of oscillation.
        safe &= transducer_gain(s, sources[:, None], loads) <= maximum_gain(s)
    chosen = loads[np.arange(len(sources)), np.argmax(safe, axis=1)]
    return chosen, np.where(safe.any(axis=1), transducer_gain(s, sources, chosen), -np.inf)
