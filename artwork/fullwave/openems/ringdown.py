"""Spectra of signals that were cut off before they died away."""

import numpy as np

from synth.constants import Complexes, Floats
from synth.records import record

_NOISE = 1e-5  # of the largest sample
_MOST_SAMPLES = 400  # from which the modes are found


@record
class Records:
    """Probes that are sampled at one rate."""

    samples: Floats  # [time, probe]
    starts: Floats  # the time of each probe's first sample
    interval: float

    def until(self, count: int) -> "Records":
        return Records(self.samples[:count], self.starts, self.interval)


def spectra(records: Records, quiet: float, frequencies: Floats) -> Complexes:
    """The spectrum of each probe, [frequency, probe], with its ringing carried on to the end.

    From the time `quiet` on, the signals are taken to be sums of damped waves.
    """
    samples, count = records.samples, len(records.samples)
    turn = np.exp(-2j * np.pi * frequencies * records.interval)
    total = turn[:, None] ** np.arange(count) @ samples
    first = int(quiet / records.interval)
    late = samples[max(first + (count - first) // 4, count - _MOST_SAMPLES) :]
    total += turn[:, None] ** count * _tail(late, turn, _NOISE * np.abs(samples).max())
    return np.asarray(total * np.exp(-2j * np.pi * np.outer(frequencies, records.starts)))


def _tail(late: Floats, turn: Complexes, noise: float) -> Complexes:
    """The sum of all samples to come, by the matrix pencil (Hua and Sarkar 1990)."""
    depth = len(late) // 2
    windows = np.lib.stride_tricks.sliding_window_view(late, depth, axis=0).reshape(-1, depth)
    strengths, shapes = np.linalg.eigh(windows.T @ windows)
    basis = shapes[:, strengths > noise**2 * windows.size / 100][:, -(2 * depth // 3) :]
    if not basis.size:
        return np.zeros((len(turn), late.shape[1]), complex)
    poles = np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:])[0]).astype(complex)
    # Each mode is scaled to its largest value, so that none swamps the others in the fit.
    steps = np.arange(len(late) + 1)[:, None] - len(late) * (np.abs(poles) > 1)
    modes = poles**steps
    amplitudes = np.linalg.lstsq(modes[:-1], late.astype(complex))[0]
    return np.asarray(modes[-1] / (1 - np.outer(turn, poles)) @ amplitudes)
