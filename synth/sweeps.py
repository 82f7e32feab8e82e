"""Merging the frequency lists of sweeps."""

import numpy as np

from synth.constants import Floats


def merged(*lists: Floats | list[float]) -> Floats:
    """All these frequencies in one sorted array. Those that differ only by rounding appear once."""
    return np.array(sorted({float(f"{f:.11g}") for frequencies in lists for f in frequencies}))
