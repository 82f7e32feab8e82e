"""Synthesis of filters and transformers from ideal lines. Lengths are in degrees."""

import math
from itertools import pairwise

import numpy as np

from synth.constants import REFERENCE_IMPEDANCE, Floats
from synth.network.twoport import cascade, scattering, transmission
from synth.optimiser import Trial, by_differences, minimise


def prototype(order: int, ripple: float | None = None) -> list[float]:
    """The element values g0 to g(n+1) of a low-pass prototype. It is Chebyshev with `ripple` dB, or
    maximally flat if there is no ripple."""
    a = [math.sin((2 * k - 1) * math.pi / (2 * order)) for k in range(1, order + 1)]
    if ripple is None:
        return [1.0, *(2 * x for x in a), 1.0]
    beta = -math.log(math.tanh(ripple * math.log(10) / 40))
    gamma = math.sinh(beta / (2 * order))
    g = [1.0, 2 * a[0] / gamma]
    for k in range(1, order):
        g.append(4 * a[k - 1] * a[k] / ((gamma**2 + math.sin(k * math.pi / order) ** 2) * g[-1]))
    return [*g, 1.0 if order % 2 else math.tanh(beta / 4) ** -2]


def attenuation(order: int, ripple: float | None, frequency: float) -> float:
    """The low-pass prototype's loss in dB, at a frequency that is 1 at its cut-off."""
    if ripple is None:
        return 10 * math.log10(1 + frequency ** (2 * order))
    chebyshev = float(np.polynomial.Chebyshev.basis(order)(frequency))
    return 10 * math.log10(1 + (10 ** (ripple / 10) - 1) * chebyshev**2)


def stepped_sections(
    order: int, ripple: float | None, z_low: float, z_high: float
) -> list[tuple[float, float]]:
    """The impedance and length of each section of a stepped-impedance low-pass, starting with a
    wide one. Each short line is taken as a pure capacitor or inductor."""
    return [
        (z_high, math.degrees(g * REFERENCE_IMPEDANCE / z_high))
        if k % 2
        else (z_low, math.degrees(g * z_low / REFERENCE_IMPEDANCE))
        for k, g in enumerate(prototype(order, ripple)[1:-1])
    ]


def fitted_sections(
    order: int, ripple: float | None, z_low: float, z_high: float
) -> list[tuple[float, float]] | None:
    """The sections of a stepped-impedance low-pass, with lengths fitted to the prototype's pass
    band and cut-off, or None if no lengths fit.

    A short line is not a pure element, so the lengths of `stepped_sections` put the cut-off several
    per cent low.
    """
    impedances, degrees = np.transpose(stepped_sections(order, ripple, z_low, z_high))
    f = np.r_[np.sin(np.linspace(0.2, 1.4, 4 * order)), 1]
    wanted = f**order
    if ripple is not None:
        wanted = math.sqrt(10 ** (ripple / 10) - 1) * np.cos(order * np.arccos(f))
    weights = np.r_[np.ones(len(f) - 1), 30]

    def characteristic(logs: Floats) -> Floats:
        angles = np.radians(np.exp(logs))[:, None] * f
        s = scattering(cascade(*transmission(impedances[:, None], 1j * angles)))
        # S11/S21 of a symmetric filter is imaginary, and its sign places the ripples.
        ratio = s[:, 0, 0] / s[:, 1, 0]
        return np.asarray(ratio.imag * (-1) ** (order // 2 + 1) if order % 2 else np.abs(ratio))

    start = np.log(np.minimum(degrees, 60))

    def evaluate(x: Floats) -> Trial[Floats]:
        return by_differences(
            lambda logs: (characteristic(logs) - wanted) * weights, start + x, 1e-5
        )

    anywhere = np.full((order, 2), [-np.inf, np.inf])
    logs = minimise(evaluate, anywhere, most_trials=61, caution=0.05, longest_step=0.2)
    assert logs is not None
    logs = (logs + logs[::-1]) / 2 if order % 2 else logs
    if np.abs(characteristic(logs) - wanted).max() > 0.1 or np.exp(logs).max() > 85:
        return None
    return list(zip(impedances.tolist(), np.exp(logs).tolist(), strict=True))


def coupled_sections(
    order: int, ripple: float | None, bandwidth: float
) -> list[tuple[float, float]]:
    """The even- and odd-mode impedances of each quarter-wave section of a coupled-line band-pass.
    `bandwidth` is a fraction of the centre frequency."""
    x = math.pi * bandwidth / 2
    inverters = [x / math.sqrt(a * b) for a, b in pairwise(prototype(order, ripple))]
    for end in (0, -1):
        inverters[end] /= math.sqrt(x)
    return [
        (REFERENCE_IMPEDANCE * (1 + j + j**2), REFERENCE_IMPEDANCE * (1 - j + j**2))
        for j in inverters
    ]


def transformer_reflection(ratio: float, sections: int, bandwidth: float) -> float:
    """The largest reflection in the band of an equal-ripple transformer of this ratio."""
    edge = math.cos(math.pi / 2 * (1 - bandwidth / 2))
    k = (ratio - 1) ** 2 / (4 * ratio) / math.cosh(sections * math.acosh(1 / edge)) ** 2
    return math.sqrt(k / (1 + k))


def transformer(load: float, sections: int, bandwidth: float | None = None) -> list[float]:
    """The impedances of a quarter-wave transformer from 50 Ω to `load`, by the theory of small
    reflections. It has equal ripple over a fractional `bandwidth`, or is maximally flat if none is
    given."""
    steps = np.array([math.comb(sections, n) for n in range(sections + 1)], float)
    if bandwidth is not None:
        angles = np.pi * np.arange(sections + 1) / (sections + 1)
        edge = math.cos(math.pi / 2 * (1 - bandwidth / 2))
        ripples = np.polynomial.Chebyshev.basis(sections)(np.cos(angles) / edge)
        steps = np.fft.fft(ripples * np.exp(1j * sections * angles)).real
    shares = np.cumsum(steps)[:-1] / steps.sum()
    return list((REFERENCE_IMPEDANCE * (load / REFERENCE_IMPEDANCE) ** shares).tolist())
