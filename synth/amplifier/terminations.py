"""Choosing the source and the load for a goal."""

from collections.abc import Callable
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
from synth.records import record

_LARGEST_REFLECTION = 0.9  # beyond this, a network's own loss takes more than it gains
_LARGEST_PORT_REFLECTION = 0.95  # at either port of a conditionally stable device
_NOISE_FOR_GAIN = 0.25  # dB of noise figure given up for each dB of gain
_SHARES = np.linspace(1, 0, 41)  # the fractions of the conjugate load that are tried


@record
class Goal:
    """What an amplifier is designed for: the least noise, the most gain, or the least noise of a
    cascade."""

    kind: Literal["noise", "gain", "cascade"] = "noise"
    noise_limit: float | None = None  # dB, for "gain"
    second_stage: float = 0.0  # its noise figure in dB, for "cascade"
    fair_gain: float = -np.inf  # dB, for "noise": under this, some noise is traded for gain

    def cost(self, figure: Floats, gain: Floats) -> Floats:
        """The cost of a noise figure and a gain, both in dB. Lower is better."""
        if self.kind == "gain":
            over = 0 if self.noise_limit is None else np.maximum(figure - self.noise_limit, 0)
            return np.asarray(1e4 * over - gain)
        if self.kind == "cascade":
            return friis(figure, gain, self.second_stage)
        return figure + _NOISE_FOR_GAIN * np.maximum(self.fair_gain - gain, 0)


def choose(
    s: Complexes,
    noise: Noise | None,
    goal: Goal,
    source: complex | None = None,
    load: complex | None = None,
    stabilised: bool = False,
) -> tuple[complex, complex]:
    """The source and load reflections that best meet the goal. One that is given is kept.

    A device that is `stabilised` by other means need not be kept from its unstable regions.
    """
    avoid_unstable = not stabilised and bool(stability(s).mu <= 1)
    if source is None:
        if goal.kind == "gain" and goal.noise_limit is None and avoid_unstable and load is None:
            raise UnmakeableError(
                f"with K = {stability(s).k:.3f} the device has no conjugate match, and no highest "
                'gain. Use stability = "unconditional", or give a "noise_limit".'
            )
        source = _best_source(
            lambda sources: _loads(s, sources, load, avoid_unstable)[1], noise, goal
        )
    loads, gains = _loads(s, np.array([source]), load, avoid_unstable)
    if not np.isfinite(gains[0]):
        raise UnmakeableError(
            "the terminations cannot be kept clear of the device's unstable regions. "
            'Use stability = "unconditional", or move any gamma_source and gamma_load.'
        )
    return source, complex(loads[0])


def _best_source(gains: Callable[[Complexes], Floats], noise: Noise | None, goal: Goal) -> complex:
    """The source of least cost, from a grid over the Smith chart that is refined around its best
    point."""
    steps = np.linspace(-1, 1, 31)
    best = complex(noise.gamma_opt) if noise and goal.kind == "noise" else 0j
    for reach in (2 if best else 1, 0.2, 0.03, 0.004, 0.0005):
        sources = best + reach * np.add.outer(steps, 1j * steps).ravel()
        sources = sources[np.abs(sources) <= _LARGEST_REFLECTION]
        gain = gains(sources)
        usable = np.isfinite(gain)
        if usable.any():
            figure = noise.figure(sources[usable]) if noise else np.zeros(usable.sum())
            best = complex(sources[usable][np.argmin(goal.cost(figure, gain[usable]))])
    return best


def _loads(
    s: Complexes, sources: Complexes, given: complex | None, avoid_unstable: bool
) -> tuple[Complexes, Floats]:
    """The load for each source, and the transducer gain with it. A load is the conjugate match,
    moved towards 50 Ω as far as is needed to keep the input stable."""
    looking_back = output_reflection(s, sources)
    if given is None:
        loads = np.outer(looking_back.conj(), _SHARES)
    else:
        loads = np.full((len(sources), 1), given)
    safe = (np.abs(loads) <= _LARGEST_REFLECTION) | (given is not None)
    if avoid_unstable:
        limits = np.maximum(_LARGEST_PORT_REFLECTION, (1 + np.abs(np.diagonal(s))) / 2).clip(
            max=0.999
        )
        safe &= np.abs(input_reflection(s, loads)) <= (limits[0] if given is None else 1)
        safe &= np.abs(looking_back)[:, None] <= limits[1]
        # More than the maximum stable gain comes only from the brink of oscillation.
        safe &= (transducer_gain(s, sources[:, None], loads) <= maximum_gain(s)) | (
            given is not None
        )
    chosen = loads[np.arange(len(sources)), np.argmax(safe, axis=1)]
    return chosen, np.where(safe.any(axis=1), transducer_gain(s, sources, chosen), -np.inf)
