"""Lists of frequencies."""

import numpy as np

from synth.constants import Floats


def merged(*lists: Floats | list[float]) -> Floats:
    """Sorted, with frequencies that differ only by rounding taken once."""
    return np.array(sorted({float(f"{f:.11g}") for frequencies in lists for f in frequencies}))
