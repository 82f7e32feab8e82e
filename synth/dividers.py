"""Synthesis of Wilkinson dividers from ideal lines (Cohn 1968)."""

import math

import numpy as np

from synth import filters
from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.network.twoport import cascade, shorted, shunt, transmission
from synth.optimiser import Trial, by_differences, minimise


def bandwidth(sections: int) -> float:
    """The fractional band that so many sections are designed for: 2:1 for two, 3:1 for three."""
    return 2 * (sections - 1) / (sections + 1)


def steps(first: float, last: float, sections: int) -> list[float]:
    """The impedances of an equal-ripple transformer between these two, over `bandwidth`."""
    load = REFERENCE_IMPEDANCE * last / first
    found = filters.transformer(load, sections, bandwidth(sections) or None)
    return [z * first / REFERENCE_IMPEDANCE for z in found]


def odd_mode_loads(impedances: list[float], output: float) -> list[float]:
    """The resistance to ground after each quarter wave of a line that is shorted at its start, with
    which its far end is matched to `output` over the band."""
    if (sections := len(impedances)) == 1:
        return [output]
    edge = math.sin(math.pi / 4 * bandwidth(sections))
    # These are the nulls of an equal ripple.
    angles = np.arccos(edge * np.polynomial.chebyshev.chebpts1(sections))
    start = np.log(output * (np.arange(sections) + 1.0))

    def reflections(logs: Floats) -> Floats:
        scale, chain = REFERENCE_IMPEDANCE / output, list[Complexes]()
        for z, load in zip(impedances, np.exp(logs), strict=True):
            chain = [shunt(1 / (load * scale)), transmission(z * scale, 1j * angles), *chain]
        return np.asarray(shorted(cascade(*chain)).ravel().view(float))

    def evaluate(x: Floats) -> Trial[Floats]:
        return by_differences(reflections, start + x, 1e-5)

    logs = minimise(evaluate, np.full((sections, 2), [-2.0, 2.0]), most_trials=20, longest_step=0.5)
    assert logs is not None
    return list(np.exp(logs).tolist())
